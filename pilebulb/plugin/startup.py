"""Importing a command quickly. A short command spends more time on its imports than on its work."""

import atexit
import dataclasses
import gc
import marshal
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import CodeType, ModuleType
from typing import Any

from pilebulb.model import store
from pilebulb.model.lazy import imported


def command_module(name: str) -> ModuleType:
    if (module := f"pilebulb.plugin.commands.{name}") in sys.modules:
        return sys.modules[module]
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # it would search every package for them
    atexit.register(gc.freeze)  # or Python would search all that is left for garbage as it exits
    with _dataclasses_kept(module):
        with _hidden("attr"):  # rich loads it if it is installed, to print what we never give it
            imported("rich.console")
        return imported(module)


@contextmanager
def _dataclasses_kept(module: str) -> Iterator[None]:
    """Keep the bytecode of dataclasses' methods, as Python keeps that of a module.

    `dataclasses` writes each method as text for `exec`, so every run would compile a thousand of
    them. Each is found here by its whole text, so none can be out of date.
    """
    name = store.file_name("dataclasses", (module, sys.version, sys.flags.optimize))
    known: dict[str, CodeType] = marshal.loads(data) if (data := store.read(name)) else {}
    count = len(known)

    def execute(text: str, *scopes: Any) -> None:
        if text not in known:
            known[text] = compile(text, "<string>", "exec")
        exec(known[text], *scopes)

    vars(dataclasses)["exec"] = execute
    try:
        yield
    finally:
        del vars(dataclasses)["exec"]
    if len(known) > count:
        store.write(name, marshal.dumps(known))


@contextmanager
def _hidden(library: str) -> Iterator[None]:
    """Make a library that is not loaded yet seem absent."""
    modules: dict[str, Any] = sys.modules
    modules.setdefault(library, None)
    try:
        yield
    finally:
        if modules[library] is None:
            del modules[library]

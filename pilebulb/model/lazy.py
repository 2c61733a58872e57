"""What is put off until it is first used, so that a command starts quickly."""

import gc
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any, cast


def imported(module: str) -> ModuleType:
    """A command's module. Modules are no garbage, so the collector is kept from searching them."""
    if module not in sys.modules:
        with collecting_later():
            import_module(module)
            gc.freeze()
    return import_module(module)


def on_first_use(
    package: str, homes: Mapping[str, str]
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """The package's `__getattr__` and `__dir__`, as in PEP 562.

    `homes` gives each name's module within the package. A module is its own home. Type checkers
    need the same names imported in the usual way, under `if TYPE_CHECKING`.
    """
    names = vars(sys.modules[package])

    def attribute(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module = import_module(f"{package}.{homes[name]}")
        names[name] = module if homes[name] == name else getattr(module, name)
        return names[name]

    return attribute, lambda: sorted({*names, *homes})


class _Regex:
    def __init__(self, pattern: str, flags: int) -> None:
        self._source = pattern, flags

    def __getattr__(self, name: str) -> Any:
        setattr(self, name, found := getattr(re.compile(*self._source), name))
        return found


def regex(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """`re.compile`, for a long pattern whose methods few cases call."""
    return cast(re.Pattern[str], _Regex(pattern, flags))


@contextmanager
def collecting_later() -> Iterator[None]:
    """Put off the search for garbage, during work that makes many objects and drops few."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()

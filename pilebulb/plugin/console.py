"""Talking to the terminal. Results go to standard output, all else to standard error."""

import sys
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext

from rich.console import Console

from pilebulb.model.errors import CaseWarning


def console(stderr: bool = False) -> Console:
    """A console that prints users' text as it is. Redirected output is 120 columns wide."""
    terminal = (sys.stderr if stderr else sys.stdout).isatty()
    width = None if terminal else 120
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def warn(texts: Iterable[str]) -> None:
    for text in texts:
        warnings.warn(text, CaseWarning, stacklevel=2)


@contextmanager
def gathering_warnings() -> Iterator[None]:
    """Print warnings at the end, where they are seen, and each only once."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CaseWarning)
        try:
            yield
        finally:
            texts = list(dict.fromkeys(str(warning.message) for warning in caught))
            for text in texts:
                if not any(other.endswith(f": {text}") for other in texts):
                    console(stderr=True).print(f"warning: {text}", style="yellow", soft_wrap=True)


def complain(message: str, status: int) -> int:
    for line in message.splitlines():
        console(stderr=True).print(f"error: {line}", style="red", soft_wrap=True)
    return status


@contextmanager
def step(name: str) -> Iterator[None]:
    """Show that a long step is under way, and then how long it took."""
    out, start = console(stderr=True), time.perf_counter()
    if not out.is_terminal:
        out.print(f"{name} ...")
    with out.status(name) if out.is_terminal else nullcontext():
        yield
    if out.is_terminal:
        out.print(f"{name}: {time.perf_counter() - start:.1f} s", style="dim")

"""How far a long computation has got. Nothing is shown unless someone is watching."""

import logging
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

from pilebulb.model import store
from pilebulb.model.message import msg, sentences

Watcher = Callable[[float, float | None], None]
"""Takes the share that is done, and the relative residual if the work is an iteration."""

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_unwanted: ContextVar[Event | None] = ContextVar("unwanted", default=None)
_WAITS = logging.getLogger("pilebulb.compiling")


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def stopped_by(unwanted: Event) -> Iterator[None]:
    """For a thread that Ctrl-C does not reach: once the event is set, `go_on` raises in it."""
    token = _unwanted.set(unwanted)
    try:
        yield
    finally:
        _unwanted.reset(token)


def go_on() -> None:
    """A place where work may be given up."""
    if (unwanted := _unwanted.get()) and unwanted.is_set():
        raise InterruptedError


def done(count: float, total: float) -> None:
    """Say how many of a job's parts are finished. Only the thread that is watched is heard."""
    if watcher := _watcher.get():
        watcher(count / total, None)


def converging(residual: float, tolerance: float) -> None:
    """Say where an iteration stands. Its residual falls from 1, about evenly in its logarithm."""
    if (watcher := _watcher.get()) and residual > 0:
        watcher(min(max(math.log(residual) / math.log(tolerance), 0.0), 1.0), residual)


def compiling() -> None:
    """Say, from any thread, that a kernel is about to be compiled."""
    wait = msg("Compiling the numerical routines for this machine, which takes 10 to 60 s.")
    if store.can_keep():
        later = msg("They are kept, so later runs are quick.")
    else:
        later = msg(
            "No folder can be written to keep them in, so every run waits: set NUMBA_CACHE_DIR "
            "to a folder that can."
        )
    waiting(sentences([wait, later]))


def waiting(why: str) -> None:
    """A Python caller sees this only if it asks for logging at the level INFO."""
    _WAITS.info(why)


@contextmanager
def first_wait_told_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Hear why the block waits, the first time that it does, in the thread that waits."""
    unheard = [listener]

    class Relay(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if unheard:
                unheard.pop()(record.msg)

    relay, level, passed_on = Relay(), _WAITS.level, _WAITS.propagate
    _WAITS.addHandler(relay)
    _WAITS.setLevel(logging.INFO)
    _WAITS.propagate = False
    try:
        yield
    finally:
        _WAITS.removeHandler(relay)
        _WAITS.setLevel(level)
        _WAITS.propagate = passed_on

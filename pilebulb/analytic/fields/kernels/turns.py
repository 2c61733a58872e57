"""Threads whose jobs are part Python and part kernel, and which take turns at the Python.

NumPy lets go of the interpreter in nearly every call. Two threads that both make many short calls
would hand it back and forth thousands of times, and be slower than one alone.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock, local
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

_PATIENCE = 0.1  # seconds. A turn only saves time, so a thread goes on without one, and cannot hang
_THREAD = local()


def in_turns(work: Callable[[T], R]) -> Callable[[T], R]:
    """The same work, for `on_all_cores`. It runs beside others only while `stepping_aside`."""
    turn = Lock()

    def job(given: T) -> R:
        _take(turn)
        try:
            return work(given)
        finally:
            _give_up()

    return job


@contextmanager
def stepping_aside() -> Iterator[None]:
    """Round a long kernel."""
    turn = _give_up()
    try:
        yield
    finally:
        if turn:
            _take(turn)


def _take(turn: "Lock") -> None:
    _THREAD.turn = turn if turn.acquire(timeout=_PATIENCE) else None


def _give_up() -> "Lock | None":
    turn: Lock | None = getattr(_THREAD, "turn", None)
    if turn:
        _THREAD.turn = None
        turn.release()
    return turn

"""Keeping NumPy's BLAS to one thread, while the cores are busy with threads of our own.

OpenBLAS shares out even a small product, and its workers then spin while they wait for the next.
Beside `on_all_cores` they only take its cores away, which about doubles the time.
"""

import ctypes
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import product
from threading import Lock

from numpy.linalg import _umath_linalg

_LOCK = Lock()
_HELD: list[int] = []  # for each holder, the count of threads that there was before the first


@cache
def _controls() -> tuple[Callable[[], int], Callable[[int], object]]:
    """What gets and sets the count. Any other BLAS, or one that is out of reach, is left alone."""
    for prefix, suffix in product(("scipy_openblas", "openblas"), ("64_", "")):
        with suppress(AttributeError, OSError):
            library = ctypes.PyDLL(_umath_linalg.__file__)
            name = f"{prefix}_%s_num_threads{suffix}"
            return library[name % "get"], library[name % "set"]
    return lambda: 1, lambda count: None


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Any number of threads may hold this at once. The last to leave restores the count."""
    get_count, set_count = _controls()
    with _LOCK:
        _HELD.append(_HELD[0] if _HELD else get_count())
        set_count(1)
    try:
        yield
    finally:
        with _LOCK:
            before = _HELD.pop()
            if not _HELD:
                set_count(before)

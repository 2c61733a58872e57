"""How kernels are compiled, and how their work is spread over the cores.

A module of kernels takes its decorators from here, and does not import numba at its top.
"""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

from pilebulb.analytic.fields.kernels.cache import Intrinsic, Kernel
from pilebulb.model import progress

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")
R = TypeVar("R")

# Enough for sums to vectorise, without the flags that assume there is no NaN or infinity.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}


def compiled(function: F, **options: Any) -> F:
    """Compile on first use, and keep the machine code on disk where there is a place for it."""
    return cast(F, Kernel(function, _OPTIONS | options))


def compiled_in_order(function: F) -> F:
    """The same for sums over scattered memory, which are several times slower vectorised."""
    return compiled(function, fastmath={"contract"})


def inlined(function: F) -> F:
    """Compile into each caller, so that the caller's loop can be vectorised."""
    return compiled(function, inline="always")


def bare(function: F, *, expanded: bool = False) -> F:
    """In order, for a kernel that makes no array, and so need not count references to any."""
    return compiled(function, forceinline=expanded, fastmath={"contract"}, _nrt=False)


def expanded(function: F) -> F:
    """`bare`, and put into each caller by LLVM, which is quicker to compile than `inlined`."""
    return bare(function, expanded=True)


def intrinsic(definition: Callable[..., Any]) -> Any:
    """As numba's, for an operation written in LLVM. Import numba only inside the definition."""
    return Intrinsic(definition)


@cache
def cores() -> int:
    """`NUMBA_NUM_THREADS`, or else as many as this process may use."""
    with suppress(KeyError, ValueError):
        return max(1, int(os.environ["NUMBA_NUM_THREADS"]))
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_all_cores(work: Callable[[T], R], jobs: Iterable[T], *, report: bool = False) -> list[R]:
    """Run kernels in threads: unlike numba's own pools, these are safe in any host program.

    The results are in the order of the jobs. With `report`, each counts as progress.
    """
    progress.go_on()
    jobs = list(jobs)
    if len(jobs) == 1:
        return [work(jobs[0])]
    results = []
    with ThreadPoolExecutor(cores()) as pool:
        for result in pool.map(work, jobs):
            results.append(result)
            progress.go_on()
            if report:
                progress.done(len(results), len(jobs))
    return results


def slices(count: int, size: int) -> list[slice]:
    """`range(count)` in pieces of `size`."""
    return [slice(start, start + size) for start in range(0, count, size)]

"""Work that goes on in another thread, on whatever the cores have to spare."""

import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from pilebulb.model import progress

_GLANCE_S = 0.1  # between looks at how far the work has got


@contextmanager
def meanwhile(work: Callable[[], object]) -> Iterator[Callable[[], None]]:
    """Do `work` during the block, which is given a function that waits for it to end.

    It is for getting ahead with what will be done in any case. So its errors are dropped, to be met
    again in their proper place, and it is stopped when the block is left.
    """
    unwanted, share = threading.Event(), [0.0]

    def heard(done: float, _: float | None) -> None:
        share[0] = done

    def run() -> None:
        with suppress(Exception), progress.stopped_by(unwanted), progress.watched_by(heard):
            work()

    def wait() -> None:
        while thread.is_alive():
            thread.join(_GLANCE_S)
            progress.done(share[0], 1)

    thread = threading.Thread(target=run, daemon=True)
    # Warning filters are global. Two threads that change them at once may put back the wrong ones.
    with warnings.catch_warnings():
        try:
            thread.start()
            yield wait
        finally:
            unwanted.set()
            if thread.is_alive():
                thread.join()

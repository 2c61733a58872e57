"""The inside of a worker process: cases come on standard input, and rows leave on its output."""

import os
import pickle
import queue
import sys
import threading
from contextlib import suppress
from typing import Any

import psutil

from pilebulb.model.errors import InputError, ToolError
from pilebulb.model.message import msg
from pilebulb.model.progress import first_wait_told_to
from pilebulb.plugin.sweep.row import compute
from pilebulb.plugin.sweep.study import Study, code_version

_IDLE_S = 120  # on a cluster, nobody may be left to dismiss it


def serve() -> None:
    """Answer each request with a `Row`, or with a `ToolError` if no case could run here.

    An answer may follow a text, which says why it will be slow to come.
    """
    version = code_version()
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    asked, answers = os.dup(0), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what a library prints must not pass for an answer
    threading.Thread(target=_listen, args=(asked, requests), daemon=True).start()

    def send(answer: object) -> None:
        pickle.dump(answer, answers)
        answers.flush()

    with suppress(queue.Empty), first_wait_told_to(send):
        while True:
            study, point = requests.get(timeout=_IDLE_S)
            send(_unfit(study, version) or compute(study, point))


def kill_descendants(pid: int) -> None:
    """End the external solver that a worker may have started."""
    with suppress(psutil.NoSuchProcess):
        for descendant in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                descendant.kill()


def _listen(descriptor: int, requests: queue.SimpleQueue[Any]) -> None:
    """The input closes when the parent ends, however it ends. Then so does this process."""
    stream = os.fdopen(descriptor, "rb")
    try:
        while True:
            requests.put(pickle.load(stream))
    finally:
        kill_descendants(os.getpid())
        os._exit(1)


def _unfit(study: Study, version: str) -> ToolError | None:
    if study.version != version:
        return ToolError(
            msg(
                "A worker has pilebulb {theirs}, and the sweep began with {ours}. Install the "
                "same for {python} on every worker, and run the sweep again.",
                theirs=version,
                ours=study.version,
                python=sys.executable,
            )
        )
    if study.solve:
        from pilebulb.validation.solvers import require, solver_named

        try:
            require(solver_named(study.solve["solver"]))
        except (InputError, ToolError) as error:
            return ToolError(msg("On a worker: {error}", error=str(error)))
    return None

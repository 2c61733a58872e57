"""Worker processes. Each computes one case at a time, so it has gmsh to itself, and a crash is
known to be that case's. The standard library's pool would fail every case when one process dies.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path

from pilebulb.model.errors import ToolError
from pilebulb.model.progress import waiting
from pilebulb.plugin.sweep.axes import Point
from pilebulb.plugin.sweep.row import Row
from pilebulb.plugin.sweep.serve import kill_descendants
from pilebulb.plugin.sweep.study import Study
from pilebulb.validation.pictures.child_process import last_words

_THREADS = ("NUMBA_NUM", "OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM")
_PROGRAM = "from pilebulb.plugin.sweep.serve import serve; serve()"

Outcome = Row | str
"""A row, or how the worker died."""


class _Process:
    def __init__(self, threads: int) -> None:
        self.scratch = tempfile.TemporaryDirectory(prefix="pilebulb-", ignore_cleanup_errors=True)
        self.log = Path(self.scratch.name, "log")
        folders = [*filter(None, sys.path), str(Path(__file__).parents[3])]
        settings = {f"{library}_THREADS": str(threads) for library in _THREADS}
        settings |= {"PYTHONPATH": os.pathsep.join(folders), "TMPDIR": self.scratch.name}
        with self.log.open("wb") as log:
            self.child = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=os.environ | settings,
                start_new_session=True,  # Ctrl-C is for the sweep, which then ends its workers
            )

    def ask(self, study: Study, point: Point) -> Outcome | ToolError:
        child = self.child
        assert child.stdin and child.stdout
        try:
            pickle.dump((study, point), child.stdin)
            child.stdin.flush()
            while isinstance(heard := pickle.load(child.stdout), str):
                waiting(heard)
            answer: Row | ToolError = heard
        except (OSError, EOFError, pickle.UnpicklingError):
            ended = subprocess.CompletedProcess("", child.wait(), b"", self.log.read_bytes())
            return last_words(ended)
        return answer

    def kill(self) -> None:
        if self.child.poll() is None:
            kill_descendants(self.child.pid)
            self.child.kill()

    def close(self) -> None:
        self.kill()
        self.child.wait()
        for pipe in filter(None, (self.child.stdin, self.child.stdout)):
            with suppress(OSError):
                pipe.close()
        self.scratch.cleanup()


class Pool:
    """As many processes as there are threads that ask at once. They start when first needed."""

    def __init__(self, threads: int) -> None:
        self._threads, self._lock, self._closed = threads, threading.Lock(), False
        self._idle: list[_Process] = []
        self._busy: set[_Process] = set()

    def compute(self, study: Study, point: Point) -> Outcome:
        with self._lock:
            if self._closed:
                return "stopped"
            while self._idle and self._idle[-1].child.poll() is not None:
                self._idle.pop().close()
            process = self._idle.pop() if self._idle else _Process(self._threads)
            self._busy.add(process)
        answer = process.ask(study, point)
        with self._lock:
            self._busy.remove(process)
            if isinstance(answer, Row) and not self._closed:
                self._idle.append(process)
            else:
                process.close()
        if isinstance(answer, ToolError):
            raise answer
        return answer

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._busy:
                process.kill()
            while self._idle:
                self._idle.pop().close()


def run_locally(
    study: Study, points: Mapping[str, Point], jobs: int | None
) -> Generator[tuple[str, Outcome], None, None]:
    """Outcomes as they come. The cores are shared out between `jobs` processes."""
    from pilebulb.analytic.fields.kernels.jit import cores

    jobs = min(jobs or min(cores(), _room(study)), len(points))
    pool, threads = Pool(max(1, cores() // jobs)), ThreadPoolExecutor(jobs)
    try:
        futures = {threads.submit(pool.compute, study, at): key for key, at in points.items()}
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        pool.close()
        threads.shutdown(cancel_futures=True)


def _room(study: Study) -> int:
    """How many processes the memory holds, at 3 GB for a solve and 0.5 GB for the methods."""
    from pilebulb.validation.fe.meshing import machine_memory

    return max(1, int(machine_memory() / (3e9 if study.solve else 5e8)))

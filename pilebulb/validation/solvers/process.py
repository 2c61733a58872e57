"""Running a solver's program: its output goes to a log, and it never outlives its time."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil

from pilebulb.validation.solvers.protocol import Command


def run_logged(command: Command, log: Path, timeout: float | None) -> str | None:
    """Run without a shell, appending to `log`. Returns what went wrong, or None."""
    with log.open("ab") as output:
        try:
            child = subprocess.Popen(
                command.arguments,
                cwd=command.folder,
                env={"OMP_NUM_THREADS": str(_cores()), **os.environ, "PYTHONUNBUFFERED": "1"},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        except OSError as error:
            return f"could not be started ({error.strerror})"
        try:
            status = child.wait(timeout)
        except subprocess.TimeoutExpired:
            return f"was stopped after {timeout:g} s. Allow it more time, or use a coarser mesh"
        finally:
            if child.poll() is None:
                _kill(child)
    if status < 0:
        hint = ", as happens when memory runs out" if status == -9 else ""
        return f"was ended by signal {-status}{hint}"
    return f"failed with status {status}" if status else None


def _kill(child: subprocess.Popen[bytes]) -> None:
    """End its children too: the command may be a wrapper around the real program."""
    with suppress(psutil.NoSuchProcess):
        for descendant in psutil.Process(child.pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                descendant.kill()
    child.kill()
    child.wait()


def _cores() -> int:
    """Those that this process may use, which in a container is fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1

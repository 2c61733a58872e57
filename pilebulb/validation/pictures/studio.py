"""A child process that draws pictures on another core, while this one goes on with its job.

A picture is ordered by the name of a function that returns a PNG, and by its arguments, which
must pickle. So this process need load neither matplotlib nor VTK, and outlives a crash of OpenGL.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from typing import Self

from pilebulb.model.errors import ToolError
from pilebulb.model.message import msg
from pilebulb.validation.pictures.child_process import (
    TIMEOUT_S,
    graphics_mend,
    last_words,
    python_for,
)

Translate = Callable[[str], str]
"""From a message to its text in the reader's language. `str` leaves it in English."""

_SERVE = f"from {__name__} import serve; serve()"
_DYING_S = 10  # for a child that has failed to end of itself, with its own status
_SLOW_TO_LOAD = "pilebulb.validation.pictures.bulb_sheet"  # with it come matplotlib and VTK


@dataclass(frozen=True)
class _Order:
    request: bytes
    needs_opengl: bool
    picture: Future[bytes | None]
    """None if the child has died."""


class Studio:
    """The child starts as the block is entered, so that its libraries load before it is needed."""

    def __enter__(self) -> Self:
        self._orders: dict[str, _Order] = {}
        self._log = tempfile.TemporaryFile()
        command, environment = python_for(_SERVE)
        self._child = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=environment | {"OPENBLAS_NUM_THREADS": "1"},
        )
        self._courier = ThreadPoolExecutor(1, initializer=_surviving_broken_pipes)
        return self

    def __exit__(self, *_: object) -> None:
        self._child.kill()
        self._courier.shutdown(cancel_futures=True)
        for stream in (self._child.stdin, self._child.stdout, self._log):
            assert stream
            stream.close()
        self._child.wait()

    def order(self, name: str, drawer: str, *arguments: object, needs_opengl: bool = False) -> None:
        """Have `drawer`, as "module:function", draw the file `name`. A later order replaces it."""
        request = pickle.dumps((drawer, arguments))
        if earlier := self._orders.get(name):
            if earlier.request == request:
                return
            earlier.picture.cancel()
        picture = self._courier.submit(self._exchange, request)
        self._orders[name] = _Order(request, needs_opengl, picture)

    def deliver(self, folder: Path) -> None:
        """Wait for the pictures, and write them. Those that need no OpenGL are drawn come what may.

        Raises `ToolError` for the others, once all that can be is written.
        """
        cause, is_whole = "", True
        while self._orders:
            order = self._orders.pop(name := next(iter(self._orders)))
            try:
                picture = order.picture.result(TIMEOUT_S)
            except TimeoutError:
                self._child.kill()
                picture, cause = None, msg("no answer in {seconds:g} s", seconds=TIMEOUT_S)
            if picture or not order.needs_opengl:
                (folder / name).write_bytes(picture or _drawn(order.request))
            else:
                is_whole = False
        if not is_whole:
            raise ToolError(
                msg(
                    "The stress bulb could not be drawn ({cause}). It needs OpenGL: {mend}. "
                    "`pilebulb doctor` checks the rest.",
                    cause=cause or self._last_words(),
                    mend=graphics_mend(),
                )
            )

    def _exchange(self, request: bytes) -> bytes | None:
        child = self._child
        assert child.stdin and child.stdout
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            left = memoryview(pickle.dumps(request))
            while left:  # past the buffer, which would try a dead child again as it is closed
                left = left[os.write(child.stdin.fileno(), left) :]
            return bytes(pickle.load(child.stdout))
        with suppress(subprocess.TimeoutExpired):
            child.wait(_DYING_S)
        child.kill()
        return None

    def _last_words(self) -> str:
        status = self._child.wait()
        self._log.seek(0)
        return last_words(subprocess.CompletedProcess("", status, b"", self._log.read()))


def serve() -> None:
    """The child's work. It ends when its parent does, since its input then closes."""
    gc.disable()  # its life is short, and collecting garbage would add a fifth to it
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not pass for a picture
    import_module(_SLOW_TO_LOAD)
    while True:
        try:
            request = pickle.load(sys.stdin.buffer)
        except EOFError:
            os._exit(0)
        pickle.dump(_drawn(request), answers)
        answers.flush()


def _drawn(request: bytes) -> bytes:
    drawer, arguments = pickle.loads(request)
    return bytes(resolve_name(drawer)(*arguments))


def _surviving_broken_pipes() -> None:
    """gmsh, started by a host, makes SIGPIPE fatal: writing to a dead child would kill us too."""
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGPIPE])

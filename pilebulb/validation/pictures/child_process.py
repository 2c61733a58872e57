"""Run graphics code in a child process: without OpenGL, VTK crashes instead of raising."""

import os
import re
import subprocess
import sys
from pathlib import Path

from pilebulb.model.files import NO_ROOM
from pilebulb.model.message import msg

DEBIAN_PACKAGES = (
    "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1 libegl1"
)
TIMEOUT_S = 300


def python_for(code: str) -> tuple[list[str], dict[str, str]]:
    """The command and environment that run `code` with our import path, less the working folder."""
    folders = [folder for folder in sys.path if folder]
    folders.append(str(Path(__file__).parents[3]))
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(folders)}
    return [sys.executable, "-P", "-c", code], environment


def run_python(code: str) -> subprocess.CompletedProcess[bytes]:
    """Run `code`. If it dies of a full disk, that is raised here, so that no library is blamed."""
    command, environment = python_for(code)
    child = subprocess.run(
        command,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=TIMEOUT_S,
        env=environment,
        check=False,
    )
    failure = re.match(r"OSError: \[Errno (\d+)\]", last_words(child))
    if child.returncode and failure and (number := int(failure[1])) in NO_ROOM:
        raise OSError(number, os.strerror(number))
    return child


def last_words(child: subprocess.CompletedProcess[bytes]) -> str:
    """Why a child failed, in one line."""
    if child.returncode < 0:
        return msg("crashed with signal {signal}", signal=-child.returncode)
    lines = child.stderr.decode(errors="replace").strip().splitlines()
    return lines[-1] if lines else msg("ended with status {status}", status=child.returncode)


def graphics_mend() -> str:
    """How to get the system libraries that gmsh and off-screen rendering load."""
    if sys.platform == "linux":
        return f"sudo apt-get install {DEBIAN_PACKAGES}"
    return msg("update the graphics driver, then: pip install --force-reinstall gmsh vtk")

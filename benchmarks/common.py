"""What the benchmarks share: a tower's foundation, a stopwatch, and the released package."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import numpy as np

CHECKOUT = Path(__file__).resolve().parents[1]
RELEASED = "2556715"


def tower_layout(folder: Path, count: int = 955) -> Path:
    """Piles about 3 m apart, off the grid, with loads within 20% of 8,400 kN."""
    rng = np.random.default_rng(955)
    side = int(np.ceil(np.sqrt(count)))
    xy = 3.0 * (np.column_stack(np.divmod(np.arange(count), side)) - (side - 1) / 2)
    rows = np.column_stack([xy + rng.uniform(-0.4, 0.4, xy.shape), rng.uniform(6720, 10080, count)])
    path = folder / f"piles_{count}.csv"
    np.savetxt(path, rows, "%.4f", ",", header="x_m,y_m,load_kN", comments="")
    return path


def timed(function, repeats: int = 1):
    """The least wall time of some runs, in seconds, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return min(times), result


def peak_gb() -> float:
    """This process's peak resident memory (Linux)."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


@cache
def released() -> Path:
    """A folder that holds the released package, to measure against where there is no peer.

    It is kept among the temporary files, so that its kernels are compiled only once.
    """
    folder = Path(tempfile.gettempdir()) / f"pilebulb-{RELEASED}"
    if not (folder / "pilebulb").is_dir():
        archive = ["git", "-C", str(CHECKOUT), "archive", RELEASED, "pilebulb"]
        packed = subprocess.run(archive, check=True, capture_output=True).stdout
        folder.mkdir(exist_ok=True)
        subprocess.run(["tar", "-xC", str(folder)], input=packed, check=True)
    return folder


def python_of(package: Path, *arguments: object, cwd: Path | None = None) -> str:
    """Run Python on the pilebulb that is in the folder `package`, and return what it prints."""
    command = [sys.executable, "-P", *map(str, arguments)]
    paths = os.pathsep.join([str(package), str(CHECKOUT / "benchmarks")])
    env = os.environ | {"PYTHONPATH": paths}
    return subprocess.check_output(command, cwd=cwd, env=env, text=True)

"""What the benchmarks share: a tower's foundation, a stopwatch and a memory gauge."""

import resource
import time
from pathlib import Path

import numpy as np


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

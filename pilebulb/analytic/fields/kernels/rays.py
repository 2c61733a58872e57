"""Functions of k·x at eight wavenumbers at once, read from tables.

The wavenumbers are evenly spaced in ln k, so k·x lies on one ray whatever the length x is, and one
set of cubic weights serves all of them. No exponential or Bessel function is then evaluated. A
*block* is eight neighbouring wavenumbers. See "Inverting the transform" in docs/theory.md.
"""

import math
from functools import cache

import numpy as np

from pilebulb.analytic.fields.kernels.hankel import (
    ROWS_PER_STEP,
    Bessel,
    Complexes,
    bessel_table,
    cubic_on_ray,
    ray,
)
from pilebulb.analytic.fields.kernels.jit import expanded
from pilebulb.analytic.fields.kernels.lanes import WIDTH, Lanes, load
from pilebulb.model.arrays import Floats

# NumPy's integers, since numba would compile a function anew for each of Python's.
DECAY, MOMENT, PHASE, BESSELS = np.arange(4)
"""The tables of e^(−y), of ∫ t²·e^(−yt) dt from 0 to 1, and of e^(iy). Then come J and H of each
Bessel function in turn, as `bessel_table` scales them."""
PLACE = 6
"""Numbers that say where a length is in the tables."""

_DECAYED = 50.0  # e^(−50), under 2e-22, is taken as zero, which keeps clear of subnormal numbers
_SERIES_BELOW = 1.0  # |y| under which the closed form of the moment loses digits by cancelling
_SERIES_TERMS = 18  # 1/18! is lost in rounding


@cache
def ray_tables(stride: int, functions: tuple[Bessel, ...]) -> Complexes:
    """(tables, rows, columns). Along a row, the argument grows as the wavenumbers do.

    The first block of columns repeats the least argument, under which nothing changes.
    """
    columns = [*_elementary(), *(half for f in functions for half in bessel_table(f)[..., 0])]
    period, count = ROWS_PER_STEP * stride, len(ray())
    at = np.add.outer(np.arange(period + 3), period * np.arange(-WIDTH, count // period + 1))
    return np.ascontiguousarray(np.array(columns)[:, at.clip(0, count - 1)])


@cache
def _elementary() -> list[Complexes]:
    y = ray()
    decay, phase = (np.exp(-x) * (x.real < _DECAYED) for x in (y, -1j * y))
    moment, small = (2 - decay * (2 + y * (2 + y))) / y**3, abs(y) < _SERIES_BELOW
    series = [1 / (math.factorial(n) * (n + 3)) for n in range(_SERIES_TERMS)]
    moment[small] = np.polyval(series[::-1], -y[small])
    return [decay, moment, phase]


@expanded
def place(length: float, tables: Complexes, places: Floats, n: int) -> None:
    """Set places[n]: the row and the column of k·length at the first k, and the cubic's weights."""
    first, a, b, c, d = cubic_on_ray(length)
    period = tables.shape[1] - 3
    places[n, 0], places[n, 1] = (first - 1) % period, (first - 1) // period + WIDTH
    places[n, 2], places[n, 3], places[n, 4], places[n, 5] = a, b, c, d


@expanded
def along(tables: Complexes, table: int | np.intp, places: Floats, n: int, block: int) -> Lanes:
    """One table's function at the length places[n], for a block of wavenumbers."""
    _, rows, width = tables.shape
    column = min(max(int(places[n, 1]) + WIDTH * block, 0), width - WIDTH)
    at = (table * rows + int(places[n, 0])) * width + column
    low = places[n, 2] * load(tables, at) + places[n, 3] * load(tables, at + width)
    return (
        low
        + places[n, 4] * load(tables, at + 2 * width)
        + places[n, 5] * load(tables, at + 3 * width)
    )

"""Kernels that sort points, rows of (x, y, z, number), into the cells of a tree."""

import numpy as np

from pilebulb.analytic.fields.kernels.jit import bare
from pilebulb.model.arrays import TOUCH, Floats, Ints


@bare
def split(points: Floats, axis: int, at: float) -> int:
    """Reorder points so that those under `at` come first, and return their number."""
    low = np.uint64(0)
    for i in range(len(points)):
        below = points[i, np.uint64(axis)] < at
        x, y, z, number = points[i, 0], points[i, 1], points[i, 2], points[i, 3]
        a, b, c, d = points[low, 0], points[low, 1], points[low, 2], points[low, 3]
        points[i, 0], points[i, 1], points[i, 2], points[i, 3] = a, b, c, d
        points[low, 0], points[low, 1], points[low, 2], points[low, 3] = x, y, z, number
        low += np.uint64(below)
    return int(low)


@bare
def by_depth(points: Floats, z_edges: Floats, guesses: Ints, starts: Ints, out: Ints) -> None:
    """Set out[0] to an order of the points by their panels, and out[1] to each one's panel.

    A table is then read from the cache. `guesses` has the first panel in each of some even steps
    of depth, and `starts` is room for one number at each edge.
    """
    scale, last = (len(guesses) - 1) / (z_edges[-1] - z_edges[0]), len(z_edges) - 2
    for q in range(len(starts)):
        starts[q] = 0
    for i in range(len(points)):
        q = guesses[min(max(int((points[i, 2] - z_edges[0]) * scale), 0), len(guesses) - 1)]
        while q < last and z_edges[np.uint64(q + 1)] <= points[i, 2] + TOUCH:
            q += 1
        out[1, i] = q
        starts[np.uint64(q + 1)] += 1
    for q in range(last):
        starts[q + 1] += starts[q]
    for i in range(len(points)):
        panel = np.uint64(out[1, i])
        out[0, np.uint64(starts[panel])] = i
        starts[panel] += 1


@bare
def number(points: Floats, out: Floats) -> None:
    """Fill `out` with rows of (x, y, z, number)."""
    for i in range(len(points)):
        out[i, 0], out[i, 1], out[i, 2], out[i, 3] = points[i, 0], points[i, 1], points[i, 2], i


@bare
def scatter(points: Floats, values: Floats, out: Floats) -> None:
    """Add each column of `values` to the column of `out` that has its point's number."""
    for channel in range(len(out)):
        for i in range(len(points)):
            out[channel, np.uint64(np.intp(points[i, 3]))] += values[channel, i]


@bare
def bounds(points: Floats) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The least and the greatest of each coordinate."""
    x0, y0, z0 = x1, y1, z1 = points[0, 0], points[0, 1], points[0, 2]
    for i in range(len(points)):
        x, y, z = points[i, 0], points[i, 1], points[i, 2]
        x0, y0, z0, x1, y1, z1 = (
            min(x0, x),
            min(y0, y),
            min(z0, z),
            max(x1, x),
            max(y1, y),
            max(z1, z),
        )
    return (x0, y0, z0), (x1, y1, z1)

"""The walk over a tree of square cells that sums tabulated piles at points.

Points are rows of (x, y, z, number). See "Fast summation" in docs/theory.md.
"""

import numpy as np

from pilebulb.analytic.fields.kernels import local
from pilebulb.analytic.fields.kernels.jit import bare
from pilebulb.analytic.fields.kernels.lanes import ZERO, aligned, load, store, zero
from pilebulb.analytic.fields.kernels.local import HALVES, Cell, Nodes, Pairs, Piles, Series
from pilebulb.analytic.fields.kernels.lookup import BLOCK, ORDER, Singles
from pilebulb.analytic.fields.kernels.sorting import by_depth, scatter, split
from pilebulb.model.arrays import Floats, Ints

SMALLEST_CELL = 1e-3  # m: points closer in plan stand on one vertical, and cannot be parted
_FAR = 1.5  # half-sides from a cell's edge: beyond, interpolation errs by under 1e-4 of the field
_CHUNK = 256  # points whose series stay in the cache while each near pile is added
_GUESSES = 4096  # even steps of depth, by which a point finds its panel
_LEFT_A_POINT = 8  # pairs that there is room for; if more are left, the walk is made again
# Costs, in that of one block of a table read for one point.
_OF_PAIR = 1.5  # finding a pile's panel and azimuth from a point or a node
_OF_BLOCK = 0.6  # a block of a table added to a node
_OF_POINT = 8.0  # reading a channel of the far field at a point
_OF_SORTING = 1.5  # passing a point on to a quarter
_OF_HALVING = 1.3  # passing a node's series on to a quarter
_PANELS_SEEN = 4  # radial panels that the piles of one set lie on, seen from one node


Path = tuple[Ints, Floats, Ints, Singles]
"""From the root down to a cell, level by level: a row of the cuts between its quarters' points and
of the three numbers below; the cell; the piles that were near its parent; and its far field."""
_NEXT, _PILES, _HAS_FAR = 5, 6, 7  # the quarter to visit, the count of those piles, and a flag
Leaf = tuple[Ints, Ints, Ints, Ints, Floats, Singles, Singles]
"""Room for `by_depth`'s three arrays, and for a chunk's panels, places, Lagrange bases and sums."""
Found = tuple[Floats, Ints]
"""The field (channels, points), and rows of the point's number and the pile of the pairs left."""


def add_cell(
    points: Floats,
    root: Cell,
    piles: Piles,
    table: Series,
    clearances: tuple[float, float],
    wants_left: bool,
    out: Floats,
) -> Ints:
    """Add the piles' field at the points of a cell to `out` (channels, all points).

    A pile is far from a cell beyond `_FAR` half-sides plus the first of `clearances`, and never
    within the second. The points are sorted in place. If it `wants_left`, this returns rows of the
    point and the pile of each pair that falls in an untabulated panel.
    """
    (across, down), z_edges, single = table[0].shape[2:4], table[2], np.float32
    (count, terms, modes, _), channels = piles[2].shape, len(out)
    x, y, radii, passed = aligned(4, _CHUNK)
    rows, panels, nodes = aligned(3, _CHUNK, dtype=np.intp)
    turns = aligned(piles[3][:, 2].max() + 1, 2, _CHUNK, dtype=single, make=np.zeros)
    turns[0, 0] = 1
    pairs = radii, passed, panels, aligned(_CHUNK, dtype=single), turns
    moments = aligned(terms, modes, across, BLOCK, ORDER, dtype=single, make=np.zeros)
    at_nodes = x[:BLOCK], y[:BLOCK], nodes, np.zeros((across, BLOCK), bool), moments
    steps = np.linspace(z_edges[0], z_edges[-1], _GUESSES)
    guesses = (z_edges.searchsorted(steps) - 1).clip(0, down - 1)
    starts, order = np.empty(down + 1, np.intp), np.empty((2, len(points)), np.intp)
    bases = aligned(2 * _CHUNK, ORDER, dtype=single)
    sums = aligned(channels, _CHUNK, ORDER, dtype=single)
    leaf = guesses, starts, order, rows, aligned(3, _CHUNK), bases, sums
    levels = 4 + int(np.log2(max(root[2] / SMALLEST_CELL, 1)))
    cells, near = np.empty((levels, 3)), np.empty((levels + 1, count), np.intp)
    cells[0], near[0] = root, np.arange(count)
    far = aligned(levels, channels, down, BLOCK, ORDER, dtype=single)
    values = np.empty((channels, len(points)))
    # Shared panels leave all that is near a pile, and a set's own only what is near its corners.
    each = _LEFT_A_POINT if table[3].all() else min(_LEFT_A_POINT, 1)
    left, wanted = np.empty((0, 2), np.intp), each * len(points) + 1
    while wanted > len(left):
        left, marks = np.empty((wanted, 2), np.intp), np.zeros((levels, 8), np.intp)
        marks[0, _PILES], path = count, (marks, cells, near, far)
        found = values, left[: wanted * wants_left]
        wanted = wants_left * _walk(
            points, piles, table, clearances, path, pairs, at_nodes, leaf, found
        )
    scatter(points, values, out)
    return left[:wanted].copy()


@bare
def _costs(which: Ints, piles: Piles, rows: int) -> tuple[float, float]:
    """Of looking these piles up for one point, and of adding them to a cell's far field."""
    modes, terms = piles[1], len(piles[3])
    each, passes, alike = 0.0, 0, 0
    for i, n in enumerate(which):
        alike = alike + 1 if i and local.are_alike(modes, which[i - 1], n) else 0
        each += _OF_PAIR + terms * modes[n, 1]
        passes += terms * modes[n, 1] * (alike < _PANELS_SEEN)
    return each, BLOCK * (each + _OF_BLOCK * passes * rows)


@bare
def _part(xy: Floats, which: Ints, cell: Cell, reach: float, near: Ints, distant: Ints) -> int:
    """Part these piles into those within `reach` of the cell and the others. Counts the first."""
    count = ZERO
    for i, n in enumerate(which):
        dx, dy = abs(xy[n, 0] - cell[0]) - cell[2], abs(xy[n, 1] - cell[1]) - cell[2]
        near[count] = distant[i - count] = n
        count += max(dx, 0.0) ** 2 + max(dy, 0.0) ** 2 <= reach * reach
    return count


@bare
def _clear(series: Singles) -> None:
    for at in range(0, series.size, ORDER):
        store(series, at, zero(load(series, at)))


@bare
def _leaf(
    points: Floats,
    where: tuple[int, Cell, Ints, Singles],
    piles: Piles,
    table: Series,
    pairs: Pairs,
    room: Leaf,
    found: Found,
    left: int,
) -> int:
    """Interpolate any far field at the points, and look up each near pile in the table.

    `where` is the first point's row, the cell, its near piles and its far field. `left` counts the
    pairs in untabulated panels so far, and is returned.
    """
    (first, cell, which, far), (values, listed), z_edges = where, found, table[2]
    guesses, starts, order, rows, places, bases, sums = room
    by_depth(points, z_edges, guesses, starts, order)
    x, y, t = places[0], places[1], places[2]
    for start in range(0, len(points), _CHUNK):
        count, chunk = min(_CHUNK, len(points) - start), order[0][start:]
        for i in range(count):
            point = np.uint64(chunk[i])
            x[i], y[i], rows[i] = points[point, 0], points[point, 1], order[1, point]
            low, high = z_edges[np.uint64(rows[i])], z_edges[np.uint64(rows[i] + 1)]
            t[i] = (2 * points[point, 2] - low - high) / (high - low)
        targets = x[:count], y[:count], rows[:count]
        if len(far):
            local.local_to_points(targets, cell, far, bases, sums)
        else:
            _clear(sums)
        for n in which:
            if local.add_near(targets, cell, n, piles, table, pairs, sums):
                for i in range(count):
                    if left < len(listed):
                        listed[left, 0], listed[left, 1] = points[chunk[i], 3], n
                    left += pairs[2][i] < 0
        for channel in range(len(values)):
            for i in range(count):
                value = local.at_depth(sums, (channel * _CHUNK + i) * ORDER, t[i])
                values[channel, np.uint64(first + chunk[i])] = value
    return left


@bare
def _walk(
    points: Floats,
    piles: Piles,
    table: Series,
    clearances: tuple[float, float],
    path: Path,
    pairs: Pairs,
    nodes: Nodes,
    leaf: Leaf,
    found: Found,
) -> int:
    """Visit the cells, depth first. Returns the number of pairs left, listed or not."""
    marks, cells, near, far = path
    level, start, end, left = ZERO, ZERO, len(points), ZERO
    channels, rows, distant = far.shape[1], far.shape[2], near[len(near) - 1]
    while level >= 0:
        cell, own = (cells[level, 0], cells[level, 1], cells[level, 2]), points[start:end]
        which, has_far = near[level][: marks[level, _PILES]], marks[level, _HAS_FAR]
        reach = max(_FAR * cell[2] + clearances[0], clearances[1])
        count = _part(piles[0], which, cell, reach, near[level + 1], distant)
        looking, forming = _costs(distant[: len(which) - count], piles, rows)
        if len(own) * (looking - _OF_POINT * channels * (1 - has_far)) > forming:
            if not has_far:
                _clear(far[level])
            shed, has_far = distant[: len(which) - count], 1
            local.piles_to_local(cell, shed, piles, table, pairs, nodes, far[level])
        else:
            count = _part(piles[0], which, cell, np.inf, near[level + 1], distant)
        which = near[level + 1][:count]
        marks[level + 1, _PILES], marks[level + 1, _HAS_FAR] = count, has_far
        # The near piles go with the area that is near, and each quarter takes on about as many.
        looking, forming = _costs(which, piles, rows)
        smaller = max(_FAR * cell[2] / 2 + clearances[0], clearances[1])
        kept = ((cell[2] / 2 + smaller) / (cell[2] + reach)) ** 2
        gain = (1 - kept) * looking - _OF_SORTING - _OF_POINT * channels * (1 - has_far)
        cost = 4 * (forming + _OF_HALVING * channels * rows * BLOCK)
        marks[level, _NEXT] = 0
        if len(own) * gain < cost or cell[2] < SMALLEST_CELL:
            where = start, cell, which, far[level][: channels * has_far]
            left, level = _leaf(own, where, piles, table, pairs, leaf, found, left), level - 1
        else:
            cuts = marks[level]
            cuts[0], cuts[2], cuts[4] = start, start + split(own, ZERO, cell[0]), end
            for i in (1, 3):
                cuts[i] = cuts[i - 1] + split(points[cuts[i - 1] : cuts[i + 1]], ZERO + 1, cell[1])
        while level >= 0:  # on to the next quarter that has points
            quarter = marks[level, _NEXT]
            marks[level, _NEXT] += 1
            if quarter == 4:
                level -= 1
            elif marks[level, quarter] < marks[level, quarter + 1]:
                start, end, half = (
                    marks[level, quarter],
                    marks[level, quarter + 1],
                    cells[level, 2] / 2,
                )
                level += 1
                cells[level, 2] = half
                for axis in range(2):
                    side = quarter >> (1 - axis) & 1
                    cells[level, axis] = cells[level - 1, axis] + (2 * side - 1) * half
                    if marks[level, _HAS_FAR]:
                        local.halve(far[level - 1 + axis], axis, HALVES[side], far[level])
                break
    return left

"""Merge the columns under the piles, where cells would otherwise grow into needles."""

from collections.abc import Callable

import numpy as np

from pilebulb.mesh.cells import SIMPLICES
from pilebulb.mesh.solid.columns import ragged
from pilebulb.model.arrays import Bools, Floats, Ints

_I, _J = np.transpose(SIMPLICES["tetra10"].edges)
_FAIR = 0.3  # a merge may lower the worst shape round a node to this, but no further
_TRIES = 8  # the nearest neighbours that a node may move onto


def merge_nodes(
    points: Floats, cells: Ints, shortest: Floats, sides: Ints, sound: Callable[[Ints], Bools]
) -> tuple[Ints, Ints]:
    """Collapse level edges; the new cells, and the old cell that each one was.

    A node moves onto a neighbour at its own depth that is nearer than its `shortest` (0 to stay)
    and lies on all its `sides` (bits, one for each upright boundary), so every plane is kept.
    A move that would leave a cell that is not `sound` is not made.
    """
    count, rng = len(points), np.random.default_rng(0)
    cells, alive = cells.copy(), np.ones(len(cells), dtype=bool)
    waiting, refused = shortest > 0, np.zeros(0, dtype=np.int64)
    deep = np.flatnonzero(_touch(cells, waiting))
    while waiting.any():
        deep = deep[alive[deep]]
        zone = deep[_touch(cells[deep], waiting)]
        chosen = _apart(cells[zone], waiting, rng.permutation(count))
        waiting &= ~chosen
        zone = zone[_touch(cells[zone], chosen)]
        node, target = _short_edges(points, cells[zone], shortest * chosen, sides)
        untried = ~np.isin(node * count + target, refused, assume_unique=True)
        node, target = _best_moves(points, cells[zone], node[untried], target[untried])
        moved = np.arange(count)
        moved[node] = target
        zone = zone[_touch(cells[zone], moved != np.arange(count))]
        old, new = cells[zone], moved[cells[zone]]
        mover = old[old != new]
        left = (new[:, _I] != new[:, _J]).all(axis=1)
        spoilers = np.unique(mover[left][~sound(new[left])])
        refused = np.r_[refused, spoilers * count + moved[spoilers]]
        made = ~np.isin(mover, spoilers)
        cells[zone[made]], alive[zone[made]] = new[made], left[made]
        again = np.r_[spoilers, new[made].ravel()]
        waiting[again] = shortest[again] > 0
    return cells[alive], np.flatnonzero(alive)


def _touch(cells: Ints, marked: Bools) -> Bools:
    """Which cells have a marked corner: their four flags, read as one number."""
    return np.asarray(marked[cells].view(np.uint32)[:, 0] != 0)


def _apart(cells: Ints, waiting: Bools, tickets: Ints) -> Bools:
    """Waiting nodes of which no two share a cell: each has the least ticket of its neighbours."""
    held = np.where(waiting, tickets, len(tickets))[cells]
    least = np.minimum(np.minimum(held[:, 0], held[:, 1]), np.minimum(held[:, 2], held[:, 3]))
    chosen = waiting.copy()
    chosen[cells[held > least[:, None]]] = False
    return chosen


def _short_edges(points: Floats, cells: Ints, shortest: Floats, sides: Ints) -> tuple[Ints, Ints]:
    a, b = cells[:, np.r_[_I, _J]].ravel(), cells[:, np.r_[_J, _I]].ravel()
    level = (points[a, 2] == points[b, 2]) & (shortest[a] > 0)
    a, b = np.divmod(np.unique(a[level] * len(points) + b[level]), len(points))
    length = np.linalg.norm(points[a] - points[b], axis=1)
    order = np.lexsort((length, a))
    order = order[((length < shortest[a]) & (sides[a] & ~sides[b] == 0))[order]]
    a, b = a[order], b[order]
    nearest = np.arange(len(a)) - np.searchsorted(a, a) < _TRIES
    return a[nearest], b[nearest]


def _best_moves(points: Floats, cells: Ints, node: Ints, target: Ints) -> tuple[Ints, Ints]:
    """For each node that can move without spoiling a cell, the move that leaves the best cells."""
    if not len(node):
        return node, target
    order = np.argsort(cells.ravel(), kind="stable")
    first = np.searchsorted(cells.ravel()[order], np.arange(len(points) + 1))
    counts = np.diff(first)[node]
    move, step = ragged(counts)
    around = order[first[node][move] + step] // 4
    old = cells[around]
    after = _shapes(points, np.where(old == node[move, None], target[move, None], old))
    after[(old == target[move, None]).any(axis=1)] = 1.0
    starts = np.cumsum(counts) - counts
    before = np.minimum.reduceat(_shapes(points, cells)[around], starts)
    after = np.minimum.reduceat(after, starts)
    good = np.flatnonzero(after > np.minimum(0.8 * before, _FAIR))
    good = good[np.lexsort((-after[good], node[good]))]
    best = good[np.unique(node[good], return_index=True)[1]]
    return node[best], target[best]


def _shapes(points: Floats, cells: Ints) -> Floats:
    """The mean ratio, negative for an inverted cell. The third coordinate is depth."""
    corners = points.T[:, cells.T]
    u, v, w = (corners[:, k] - corners[:, 0] for k in (1, 2, 3))
    volume = sum(w[k] * (v[k - 2] * u[k - 1] - v[k - 1] * u[k - 2]) for k in range(3))
    squares = (4 * (u * u + v * v + w * w) - (u + v + w) ** 2).sum(axis=0)
    return np.asarray(6 * np.sign(volume) * np.cbrt(2 * volume**2) / squares)

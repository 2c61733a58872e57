"""Merge the columns under the piles, where cells would otherwise grow into needles."""

from collections.abc import Callable

import numpy as np

from pilebulb.mesh.cells import SIMPLICES
from pilebulb.mesh.solid.columns import ragged
from pilebulb.model.arrays import Bools, Floats, Ints

_I, _J = np.transpose(SIMPLICES["tetra10"].edges)
_FAIR = 0.3  # a merge may lower the worst shape round a node to this, but no further
_ROUNDS = 100


def merge_nodes(
    points: Floats, cells: Ints, shortest: Floats, sides: Ints, sound: Callable[[Ints], Bools]
) -> tuple[Ints, Ints]:
    """Collapse level edges; the new cells, and the old cell that each one was.

    A node moves onto a neighbour at its own depth that is nearer than its `shortest` (0 to stay)
    and lies on all its `sides` (bits, one for each upright boundary), so every plane is kept.
    A move that would leave a cell that is not `sound` is not made.
    """
    rng = np.random.default_rng(0)
    cells, alive = cells.copy(), np.ones(len(cells), dtype=bool)
    active, refused = shortest > 0, np.zeros(0, dtype=np.int64)
    for _ in range(_ROUNDS):
        zone = np.flatnonzero(alive & active[cells].any(axis=1))
        node, target = _short_edges(points, cells[zone], shortest * active, sides)
        untried = ~np.isin(node * len(points) + target, refused)
        node, target = node[untried], target[untried]
        if not len(node):
            break
        node, target = _best_moves(points, cells[zone], node, target)
        active = np.zeros(len(points), dtype=bool)
        active[node] = True
        # Of the nodes that share a cell, only one moves in a round.
        ticket = np.where(active, rng.permutation(len(points)), len(points))
        least = np.full(len(points), len(points))
        np.minimum.at(least, cells[zone], ticket[cells[zone]].min(axis=1, keepdims=True))
        wins = least[node] == ticket[node]
        moved = np.arange(len(points))
        moved[node[wins]] = target[wins]
        changed = zone[(moved[cells[zone]] != cells[zone]).any(axis=1)]
        old, new = cells[changed], moved[cells[changed]]
        mover = old[old != new]
        left = (new[:, _I] != new[:, _J]).all(axis=1)
        spoilers = mover[left][~sound(new[left])]
        refused = np.union1d(refused, spoilers * len(points) + moved[spoilers])
        made = ~np.isin(mover, spoilers)
        changed = changed[made]
        cells[changed], alive[changed] = new[made], left[made]
        active[cells[changed]] = True
        active &= shortest > 0
    return cells[alive], np.flatnonzero(alive)


def _short_edges(points: Floats, cells: Ints, shortest: Floats, sides: Ints) -> tuple[Ints, Ints]:
    a, b = cells[:, np.r_[_I, _J]].ravel(), cells[:, np.r_[_J, _I]].ravel()
    level = (points[a, 2] == points[b, 2]) & (shortest[a] > 0)
    a, b = np.divmod(np.unique(a[level] * len(points) + b[level]), len(points))
    length = np.linalg.norm(points[a] - points[b], axis=1)
    order = np.lexsort((length, a))
    order = order[((length < shortest[a]) & (sides[a] & ~sides[b] == 0))[order]]
    a, b = a[order], b[order]
    nearest = np.arange(len(a)) - np.searchsorted(a, a) < 3
    return a[nearest], b[nearest]


def _best_moves(points: Floats, cells: Ints, node: Ints, target: Ints) -> tuple[Ints, Ints]:
    """For each node that can move without spoiling a cell, the move that leaves the best cells."""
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
    origin = points[cells[:, 0]]
    u, v, w = (points[cells[:, k]] - origin for k in (1, 2, 3))
    volume = np.einsum("ci,ci->c", np.cross(v, u), w)
    squares = 4 * sum(np.einsum("ci,ci->c", e, e) for e in (u, v, w))
    squares -= np.einsum("ci,ci->c", u + v + w, u + v + w)
    return np.asarray(6 * np.sign(volume) * np.cbrt(2 * volume**2) / squares)

"""Edge collapse at depth, where the fine plan would otherwise make cells like needles."""

from collections.abc import Callable

import numpy as np

from pilebulb.mesh.solid.columns import ragged
from pilebulb.model.arrays import Bools, Floats, Ints

# A collapse is allowed if the worst mean ratio round the node stays fair, or hardly gets worse.
_FAIR = 0.3
_SHAPE_KEPT = 0.8  # of the worst mean ratio before the collapse
_TRIES = 8  # the nearest neighbours that a node may move onto


def collapse_edges(
    points: Floats, cells: Ints, shortest: Floats, sides: Ints, valid: Callable[[Ints], Bools]
) -> tuple[Ints, Ints]:
    """Collapse horizontal edges. Returns the cells (cells, 4), and the old index of each.

    `points` is (nodes, 3), and `shortest` and `sides` are (nodes,). A node moves onto a neighbour
    at its own depth that is nearer than its `shortest`, which is 0 for a node that must stay. The
    neighbour must lie on every vertical boundary that the node does (`sides` has a bit for each),
    so every plane is kept. A move that would leave a cell that is not `valid` is not made.

    Each round moves nodes that share no cell, so their moves cannot interfere. The random order is
    seeded, and the mesh is the same every time.
    """
    count, rng, xyz = len(points), np.random.default_rng(0), np.ascontiguousarray(points.T)
    cells, alive = cells.copy(), np.ones(len(cells), dtype=bool)
    waiting, refused = shortest > 0, np.zeros(0, dtype=np.int64)
    deep = np.flatnonzero(_with_corner_in(cells, waiting))
    while waiting.any():
        deep = deep[alive[deep]]
        zone, around = _touching(deep, cells.take(deep, axis=0), waiting)
        chosen = _independent_set(around, waiting, rng.permutation(count))
        waiting &= ~chosen
        zone, around = _touching(zone, around, chosen)
        owner = around[chosen.take(around)]  # each of these cells has one chosen corner
        node, target = _short_edges(xyz, around, owner, shortest, sides)
        untried = ~np.isin(node * count + target, refused, assume_unique=True)
        node, target = _best_moves(xyz, around, owner, node[untried], target[untried])
        moved = np.arange(count)
        moved[node] = target
        zone, old = _touching(zone, around, moved != np.arange(count))
        new = moved.take(old)
        mover = old[old != new]
        left = ~_any_of_four(old == moved[mover, None])
        rejected = np.unique(mover[left][~valid(new[left])])
        refused = np.r_[refused, rejected * count + moved[rejected]]
        made = ~np.isin(mover, rejected)
        cells[zone[made]], alive[zone[made]] = new[made], left[made]
        again = np.r_[rejected, new[made].ravel()]
        waiting[again] = shortest[again] > 0
    return cells[alive], np.flatnonzero(alive)


def _any_of_four(flags: Bools) -> Bools:
    """Which rows of (cells, 4) have a flag set: the four are read as one number."""
    return np.asarray(flags.view(np.uint32)[:, 0] != 0)


def _with_corner_in(cells: Ints, marked: Bools) -> Bools:
    return _any_of_four(marked.take(cells))


def _touching(numbers: Ints, cells: Ints, marked: Bools) -> tuple[Ints, Ints]:
    """The numbers and the corners of those cells that have a marked corner."""
    found = np.flatnonzero(_with_corner_in(cells, marked))
    return numbers.take(found), cells.take(found, axis=0)


def _independent_set(cells: Ints, waiting: Bools, priority: Ints) -> Bools:
    """Waiting nodes of which no two share a cell, as flags (nodes,).

    A node is taken if it comes before all its waiting neighbours in the random order `priority`.
    This is one round of Luby's algorithm (1986, SIAM J. Comput. 15).
    """
    held = np.where(waiting, priority, len(priority)).astype(np.int32).take(cells)
    least = np.minimum(np.minimum(held[:, 0], held[:, 1]), np.minimum(held[:, 2], held[:, 3]))
    first = np.full(len(priority), len(priority), np.int32)
    np.minimum.at(first, cells.ravel(), least.repeat(4))
    return np.asarray(waiting & (first >= priority))


def _short_edges(
    xyz: Floats, cells: Ints, owner: Ints, shortest: Floats, sides: Ints
) -> tuple[Ints, Ints]:
    """The moves that each cell's `owner` may make, as nodes and targets, by node and length."""
    a, b, count = owner.repeat(4), cells.ravel(), len(shortest)
    keys = np.sort((a * count + b)[(xyz[2].take(a) == xyz[2].take(b)) & (a != b)])
    a, b = np.divmod(keys[np.diff(keys, prepend=-1) > 0], count)
    length = np.linalg.norm(xyz.take(a, axis=1) - xyz.take(b, axis=1), axis=0)
    allowed = np.flatnonzero((length < shortest[a]) & (sides[a] & ~sides[b] == 0))
    order = allowed[np.lexsort((length[allowed], a[allowed]))]
    a, b = a[order], b[order]
    nearest = np.arange(len(a)) - np.searchsorted(a, a) < _TRIES
    return a[nearest], b[nearest]


def _best_moves(
    xyz: Floats, cells: Ints, owner: Ints, node: Ints, target: Ints
) -> tuple[Ints, Ints]:
    """For each node that can move without distorting a cell, the move that is best for shape."""
    if not len(node):
        return node, target
    own = np.flatnonzero(np.isin(owner, node, kind="table"))
    own = own[np.argsort(owner[own])]
    cells, owner = cells.take(own, axis=0), owner[own]
    first = np.searchsorted(owner, node)
    counts = np.searchsorted(owner, node, side="right") - first
    move, step = ragged(counts)
    around, starts = first[move] + step, np.cumsum(counts) - counts
    old, onto = cells.take(around, axis=0), target[move, None]
    left = np.flatnonzero(~_any_of_four(old == onto))  # cells on the collapsed edge vanish
    after = np.ones(len(old))
    after[left] = _shapes(xyz, np.where(old == node[move, None], onto, old).take(left, axis=0))
    before = np.minimum.reduceat(_shapes(xyz, cells)[around], starts)
    after = np.minimum.reduceat(after, starts)
    good = np.flatnonzero(after > np.minimum(_SHAPE_KEPT * before, _FAIR))
    good = good[np.lexsort((-after[good], node[good]))]
    best = good[np.unique(node[good], return_index=True)[1]]
    return node[best], target[best]


def _shapes(xyz: Floats, cells: Ints) -> Floats:
    """The mean ratio of `Mesh.shapes`, (cells,), but negative for an inverted cell.

    q = 6·∛(2D²)/Σl², where D is six times the volume. With the edges u, v and w from one corner,
    Σl² = 4(u² + v² + w²) − (u + v + w)². `xyz` is (3, nodes), and its last row is depth.
    """
    origin, u, v, w = (xyz.take(corner, axis=1) for corner in np.ascontiguousarray(cells.T))
    u, v, w = u - origin, v - origin, w - origin
    volume = sum(w[k] * (v[k - 2] * u[k - 1] - v[k - 1] * u[k - 2]) for k in range(3))
    squares = (4 * (u * u + v * v + w * w) - (u + v + w) ** 2).sum(axis=0)
    return np.asarray(6 * np.sign(volume) * np.cbrt(2 * volume**2) / squares)

"""Nested dissection (George 1973, SIAM J. Numer. Anal. 10), by planes.

A separator parts the nodes into two sets that share no block. It is eliminated after both, so that
they never fill each other in, and each set is then parted in turn. Here every plane across a few
directions is tried, and the one with the smallest separator for the product of its two sets is
taken. In a graded mesh, that finds the coarse ground between the piles.
"""

import numpy as np

from pilebulb.model.arrays import Bools, Floats, Ints

_LEAF = 24  # nodes: a smaller set is quicker as one dense block
_SEPARATOR_POWER = 1.3  # over 1, as its cost grows faster than its size: this gave the least work
_DIRECTIONS = np.array([[0, 0, 1], [1, 0, 0], [0, 1, 0], [1, 1, 0], [1, -1, 0]])


def dissect(points: Floats, first: Ints, second: Ints, last: Bools) -> tuple[Ints, Ints]:
    """The nodes in their order of elimination, and where in it each separator or leaf starts.

    `first` and `second` are the ends of the graph's edges. The nodes flagged `last` have neighbours
    everywhere, and go at the end. The starts finish with the number of nodes.
    """
    count = len(points)
    ranks = np.argsort(np.argsort(_DIRECTIONS @ points.T, axis=1, kind="stable"), axis=1)
    place = np.where(last, count - last.sum(), 0)  # where each node's set starts in the order
    active = ~last
    while True:
        active &= np.bincount(place)[place] > _LEAF
        if not len(nodes := np.flatnonzero(active)):
            break
        inside = active[first] & active[second]
        first, second, local = first[inside], second[inside], np.cumsum(active) - 1
        sides = _parted(place[nodes], ranks[:, nodes], local[first], local[second])
        sets = np.unique(place[nodes], return_inverse=True)[1]
        sizes = np.bincount(3 * sets + sides, minlength=3 * sets.max() + 3).reshape(-1, 3)
        place[nodes] += (sizes.cumsum(axis=1) - sizes)[sets, sides]
        active[nodes[sides == 2]] = False
    return np.lexsort((ranks[0], place)), np.r_[np.unique(place), count]


def _parted(sets: Ints, ranks: Ints, first: Ints, second: Ints) -> Ints:
    """For each node 0 or 1, its side, or 2 in its set's separator. All sets are parted at once.

    With a set's nodes in a row along a direction, a cut's separator is the nodes on one side that
    have a neighbour on the other. A set that no cut parts is all separator.
    """
    count = len(sets)
    _, sets, sizes = np.unique(sets, return_inverse=True, return_counts=True)
    starts, at = np.cumsum(sizes) - sizes, np.arange(count)
    before = at - np.repeat(starts, sizes)  # at the cut just before each position
    after = np.repeat(sizes, sizes) - before
    least, sides = np.full(len(sizes), np.inf), np.full(count, 2)
    for rank in ranks:
        position = np.empty(count, np.int64)
        position[np.argsort(sets * (ranks.max() + 1) + rank)] = at
        a, b = position[first], position[second]
        a, b, furthest, nearest = np.minimum(a, b), np.maximum(a, b), at.copy(), at.copy()
        np.maximum.at(furthest, a, b)
        np.minimum.at(nearest, b, a)
        for low, high, own, other in ((at, furthest, before, after), (nearest, at, after, before)):
            change = np.bincount(low, minlength=count) - np.bincount(high, minlength=count)
            cut = np.cumsum(change) - change
            product = (own - cut) * other
            cost = np.where(product > 0, (cut + 1) ** _SEPARATOR_POWER / product.clip(1), np.inf)
            best = np.minimum.reduceat(cost, starts)
            where = np.maximum.reduceat(at * (cost == np.repeat(best, sizes)), starts)[sets]
            parts = np.where(
                (low[position] < where) & (where <= high[position]), 2, position >= where
            )
            sides, least = np.where((best < least)[sets], parts, sides), np.minimum(least, best)
    return sides

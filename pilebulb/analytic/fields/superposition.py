"""The summed field of many piles at many points.

`planning` chooses a way for each load set, `tree` sums what is tabulated, and the rest is
integrated here. See "Many piles at many points" in docs/theory.md.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

import numpy as np

from pilebulb.analytic.fields.harmonics import Channel, harmonic
from pilebulb.analytic.fields.kernels.jit import on_all_cores, slices
from pilebulb.analytic.fields.load_sets import LoadSet
from pilebulb.analytic.fields.loading import Medium
from pilebulb.analytic.fields.planning import batches
from pilebulb.analytic.fields.tree import Tree, terms_of
from pilebulb.model import progress
from pilebulb.model.arrays import Floats, Ints

_MOST_KEPT = 400e6  # bytes of tables that one foundation keeps for later calls
_PAIRS_AT_ONCE = 200_000  # in direct integration, which bounds its memory


def superpose(
    medium: Medium, load_sets: Sequence[LoadSet], points: Floats, channels: Sequence[Channel]
) -> Floats:
    """The field at points (n, 3) of x, y and depth, as (channels, n).

        field = Σ over piles and modes of weight·component(r, z)·harmonic(θ)

    where r and θ are measured from the pile's axis.
    """
    if not len(points):
        return np.zeros((len(channels), 0))
    tree, alike, kept, done = Tree(points, channels), defaultdict(list), 0, 0
    for each in load_sets:
        if terms_of([each], channels):
            alike[each.harmonic].append(each)
    for sets, panels in chain(*(batches(medium, each, tree) for each in alike.values())):
        ends = np.cumsum([0, *(len(each.xy) for each in sets)]).tolist()
        if panels is None:
            step = max(_PAIRS_AT_ONCE // len(points), 1)
            for piles in slices(ends[-1], step):
                each_pile = np.arange(ends[-1])[piles]
                every = np.tile(np.arange(len(points)), len(each_pile))
                _add_direct(medium, sets, ends, every, each_pile.repeat(len(points)), tree)
        else:
            point, pile = tree.add(medium.layers, sets, panels)
            order = np.argsort(pile, kind="stable")
            for some in slices(len(order), _PAIRS_AT_ONCE):
                _add_direct(medium.layers, sets, ends, point[order[some]], pile[order[some]], tree)
            kept += sum(series.nbytes for each in sets for _, series in list(each.tables.values()))
            for each in sets if kept > _MOST_KEPT else ():
                each.tables.clear()
        if (done := done + len(sets)) < len(load_sets):
            progress.done(done, len(load_sets))
    return tree.out


def _add_direct(
    medium: Medium, sets: Sequence[LoadSet], ends: list[int], point: Ints, pile: Ints, tree: Tree
) -> None:
    """Integrate the listed pairs, which are in the order of their piles.

    Piles are counted through the sets, and set n has those from ends[n] to ends[n + 1].
    """
    cuts, values = pile.searchsorted(ends), np.zeros((len(tree.channels), len(point)))

    def fill(n: int) -> None:
        each, pairs = sets[n], slice(cuts[n], cuts[n + 1])
        at, member, parts = (
            tree.points[point[pairs]],
            pile[pairs] - ends[n],
            terms_of([each], tree.channels),
        )
        dx, dy = (at[:, :2] - each.xy[member]).T
        r, used, ring = np.hypot(dx, dy), each.used[member], np.arange(len(at))
        if (used == used[0]).all():  # symmetric points and piles then share their values
            _, first, ring = np.unique(r + 1j * at[:, 2], return_index=True, return_inverse=True)
            r, at, used = r[first], at[first], used[first]
        wanted = sorted({term.component for _, term in parts})
        modes = medium.at(each.modes, r, at[:, 2], wanted, used)[:, ring]
        for number, (component, azimuth, turned, sign) in parts:
            weights = each.turned if turned and each.turned is not None else each.weights
            summed = np.einsum("mp,pm->p", modes[..., wanted.index(component)], weights[member])
            values[number, pairs] += sign * summed * harmonic(azimuth, dx, dy)

    on_all_cores(fill, np.flatnonzero(np.diff(cuts)).tolist())
    for out, added in zip(tree.out, values, strict=True):
        np.add.at(out, point, added)

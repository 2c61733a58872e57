"""The summed field of many piles at many points, by whichever way is the quickest for each set.

A set is integrated directly at every point, or has a table of its own, or shares with other sizes a
table that starts at some distance from them. See "Many piles at many points" in docs/theory.md.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from pilebulb.analytic.fields.harmonics import Channel, harmonic
from pilebulb.analytic.fields.kernels.jit import on_all_cores, slices
from pilebulb.analytic.fields.kernels.lookup import BLOCK
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.load_sets import LoadSet
from pilebulb.analytic.fields.loading import Medium
from pilebulb.analytic.fields.tabulation import Panels
from pilebulb.analytic.fields.tree import Tree, terms_of
from pilebulb.model import progress
from pilebulb.model.arrays import Floats, Ints

# Rough costs in seconds, to choose by.
_OF_TABLE = 1e-2  # laying out a set's own panels, and sorting the points
_OF_OWN_ROW = 1.5e-4  # one mode on one row of its own panels
_OF_SHARED_ROW = 3e-5  # the same on shared panels, with its part in the tree
_OF_PASS = 1e-7  # one more walk of the tree, for each point
_OF_MODE = 0.5  # in direct integration, each mode after the first, as a share of that
_ROWS_AT_ENDS = 30  # rows of a set's own panels, besides those of its bands and the layers
_ROWS_A_LAYER = 6  # those that close in on one boundary, of the few that are followed
_GAPS = 2.0 ** np.arange(-1, 5)  # radii of the widest pile: where shared panels may start from it
_SAMPLE = 2000  # points among which the pairs near piles are counted
_LARGEST_TABLE = 150e6  # bytes: more sets than fit in this are summed in turns
_MOST_KEPT = 400e6  # bytes of tables that one foundation keeps for later calls
_PAIRS_AT_ONCE = 200_000  # in direct integration, which bounds its memory

Batch = tuple[list[LoadSet], Panels | None]
"""Sets that are summed together, on these panels or else directly."""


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
    for sets, panels in chain(*(_batches(medium, each, tree) for each in alike.values())):
        ends = np.cumsum([0, *(len(each.xy) for each in sets)]).tolist()
        if panels is None:
            step = max(_PAIRS_AT_ONCE // len(points), 1)
            for piles in slices(ends[-1], step):
                pile = np.arange(ends[-1])[piles]
                point = np.tile(np.arange(len(points)), len(pile))
                _add_direct(medium, sets, ends, point, pile.repeat(len(points)), tree)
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


def _batches(medium: Medium, sets: list[LoadSet], tree: Tree) -> Iterator[Batch]:
    """Share out sets of one harmonic among the three ways, by what each would cost."""
    points, modes = len(tree.points), np.array([len(each.modes) for each in sets])
    of_pair = 1 + _OF_MODE * (modes - 1)
    direct = medium.seconds_a_point * of_pair * points * [len(each.xy) for each in sets]
    if direct.sum() < _OF_TABLE:
        yield sets, None
        return
    layers = medium.layers
    rows = np.array([_own_rows(layers, each) for each in sets])
    own = _OF_TABLE + _OF_OWN_ROW * modes * rows + _OF_PASS * points
    is_shared = np.zeros(len(sets), bool)
    if len(sets) > 1:
        radii, tops, bottoms = np.transpose([each.extent for each in sets])
        extent = float(radii.max()), float(tops.min()), float(bottoms.max())
        window = tree.window(np.vstack([each.xy for each in sets]))
        gaps = extent[0] * _GAPS if extent[0] else np.zeros(0)
        each_gap = [Panels.beyond(layers, extent, gap, window) for gap in gaps.tolist()]
        least, alone = np.minimum(own, direct).sum(), np.minimum(own, direct)
        for panels, near in zip(each_gap, _near_pairs(sets, tree, extent[0] + gaps), strict=True):
            shared = layers.seconds_a_point * of_pair * near + _OF_SHARED_ROW * modes * len(
                panels.z
            )
            if (cost := np.minimum(shared, alone).sum() + _OF_PASS * points) < least:
                least, is_shared, chosen = cost, shared < alone, panels
        if is_shared.any():
            size = 4 * BLOCK * chosen.untabulated.size * len(terms_of(sets, tree.channels))
            turns = (modes * is_shared).cumsum() * size // _LARGEST_TABLE
            for turn in np.unique(turns[is_shared]):
                yield [sets[n] for n in np.flatnonzero(is_shared & (turns == turn))], chosen
    for n in np.flatnonzero(~is_shared & (own < direct)):
        yield [sets[n]], Panels.cover(layers, sets[n].modes, tree.window(sets[n].xy))
    if rest := [sets[n] for n in np.flatnonzero(~is_shared & (own >= direct))]:
        yield rest, None


def _own_rows(medium: Layered, load_set: LoadSet) -> int:
    """About how many rows of panels `Panels.cover` would lay."""
    followed = medium.main_interfaces(*load_set.extent[1:])
    ends = len(set(load_set.modes[0].bands[:, 4].tolist()))
    return _ROWS_AT_ENDS + max(ends, len(medium.G)) + _ROWS_A_LAYER * len(followed)


def _near_pairs(sets: Sequence[LoadSet], tree: Tree, radii: Floats) -> Floats:
    """About how many points lie within each radius of each set's piles: (radii, sets)."""
    from scipy.spatial import KDTree

    count = len(tree.points)
    sample = np.random.default_rng(0).choice(count, min(count, _SAMPLE), replace=False)
    plan, xy = KDTree(tree.points[sample, :2]), np.vstack([each.xy for each in sets])
    starts = np.cumsum([0, *(len(each.xy) for each in sets[:-1])])
    near = [
        np.add.reduceat(plan.query_ball_point(xy, r, return_length=True), starts) for r in radii
    ]
    return np.array(near) * count / len(sample)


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
        rings, ring = np.unique(np.hypot(dx, dy) + 1j * at[:, 2], return_inverse=True)
        wanted = sorted({term.component for _, term in parts})
        modes = medium.at(each.modes, rings.real, rings.imag, wanted)[:, ring]
        for number, (component, azimuth, turned, sign) in parts:
            weights = each.turned if turned and each.turned is not None else each.weights
            summed = np.einsum("mp,pm->p", modes[..., wanted.index(component)], weights[member])
            values[number, pairs] += sign * summed * harmonic(azimuth, dx, dy)

    on_all_cores(fill, np.flatnonzero(np.diff(cuts)).tolist())
    for out, added in zip(tree.out, values, strict=True):
        np.add.at(out, point, added)

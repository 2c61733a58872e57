"""Which way of summing is the quickest for each load set.

A set is integrated directly at every point, or has a table of its own, or shares with other sizes a
table that starts at some distance from them. See "Choosing the way" in docs/theory.md.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from pilebulb.analytic.fields.kernels.lookup import BLOCK
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.load_sets import LoadSet
from pilebulb.analytic.fields.loading import Medium
from pilebulb.analytic.fields.tabulation import Panels
from pilebulb.analytic.fields.tree import Tree, terms_of
from pilebulb.model.arrays import Bools, Floats

# Rough costs in seconds. A pair is a fixed part, and a part for each component.
_OF_TABLE = 1e-2  # laying out a set's own panels, and sorting the points
_OF_OWN_ROW = 1e-4, 8e-5  # one mode on one row of its own panels
_OF_SHARED_ROW = 1e-5, 1.2e-5  # the same on shared panels, with its part in the tree
_OF_PASS = 1e-7  # one more walk of the tree, for each point
_WORTH_SHARING = 0.05  # less than this would not repay the count of points near piles
# Direct integration, as shares of the medium's `seconds_a_point`.
_OF_POINT, _OF_MODE = (0.66, 0.12), (0.19, 0.03)
_ROWS_AT_ENDS = 30  # rows of a set's own panels, besides those of its bands and the layers
_ROWS_A_LAYER = 6  # those that close in on one boundary, of the few that are followed
_GAPS = 2.0 ** np.arange(-1, 5)  # radii of the widest pile: where shared panels may start from it
_SAMPLE = 2000  # points among which the pairs near piles are counted
_LARGEST_TABLE = 150e6  # bytes: more sets than fit in this are summed in turns

Batch = tuple[list[LoadSet], Panels | None]
"""Sets that are summed together, on these panels or else directly."""


def batches(medium: Medium, sets: Sequence[LoadSet], tree: Tree) -> Iterator[Batch]:
    """Share out sets of one harmonic among the three ways."""
    points, (piles, modes) = len(tree.points), np.array([each.weights.shape for each in sets]).T
    count = np.array([1, len({term.component for _, term in terms_of(sets, tree.channels)})])
    used = np.array([np.diff(each.used).mean() for each in sets])
    of_pair = count @ _OF_POINT + used * (count @ _OF_MODE)
    direct = medium.seconds_a_point * of_pair * points * piles
    if direct.sum() < _OF_TABLE:
        yield list(sets), None
        return

    def those(chosen: Bools) -> list[LoadSet]:
        return [sets[n] for n in np.flatnonzero(chosen).tolist()]

    layers, is_shared, best = medium.layers, np.zeros(len(sets), bool), None
    rows = np.array([_own_rows(layers, each) for each in sets])
    own = _OF_TABLE + count @ _OF_OWN_ROW * modes * rows + _OF_PASS * points
    alone = np.minimum(own, direct)
    least = alone.sum() - _OF_PASS * points
    for panels, near in _shared_panels(layers, sets, tree) if least > _WORTH_SHARING else ():
        shared = layers.seconds_a_point * of_pair * near
        shared += count @ _OF_SHARED_ROW * modes * len(panels.z)
        if (cost := np.minimum(shared, alone).sum()) < least:
            least, is_shared, best = cost, shared < alone, panels
    if best:
        size = np.float32().nbytes * BLOCK * best.untabulated.size * count[1]
        turns = (modes * is_shared).cumsum() * size // _LARGEST_TABLE
        for turn in np.unique(turns[is_shared]):
            yield those(is_shared & (turns == turn)), best
    for each in those(~is_shared & (own < direct)):
        yield [each], Panels.cover(layers, each.modes, tree.window(each.xy))
    if rest := those(~is_shared & (own >= direct)):
        yield rest, None


def _own_rows(medium: Layered, load_set: LoadSet) -> int:
    """About how many rows of panels `Panels.cover` would lay."""
    followed = medium.main_interfaces(*load_set.extent[1:])
    ends = len(set(load_set.modes[0].bands[:, 4].tolist()))
    return _ROWS_AT_ENDS + max(ends, len(medium.G)) + _ROWS_A_LAYER * len(followed)


def _shared_panels(
    medium: Layered, sets: Sequence[LoadSet], tree: Tree
) -> Iterator[tuple[Panels, Floats]]:
    """Panels that the sets could share, and about how many pairs of each they would leave."""
    from scipy.spatial import KDTree

    radii, tops, bottoms = np.transpose([each.extent for each in sets])
    extent, count = (float(radii.max()), float(tops.min()), float(bottoms.max())), len(tree.points)
    sample = np.random.default_rng(0).choice(count, min(count, _SAMPLE), replace=False)
    plan, xy = KDTree(tree.points[sample, :2]), np.vstack([each.xy for each in sets])
    starts = np.cumsum([0, *(len(each.xy) for each in sets[:-1])])
    for gap in (extent[0] * _GAPS).tolist() if extent[0] else ():
        near = plan.query_ball_point(xy, extent[0] + gap, return_length=True)
        panels = Panels.beyond(medium, extent, gap, tree.window(xy))
        yield panels, np.add.reduceat(near, starts) * count / len(sample)

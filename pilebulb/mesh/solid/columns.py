"""Nodes down each column of the plan, and the tetrahedra between the columns."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from pilebulb.mesh.solid.plan import Plan
from pilebulb.mesh.solid.site import Site
from pilebulb.model.arrays import Floats, Ints

_CLEAR = 0.6  # a free node keeps this many cell sizes from the others in its column
_NEIGHBOURS = 6  # the piles that may set a column's sizes


def stack_nodes(site: Site, plan: Plan) -> tuple[Ints, Floats]:
    """Each node's column and depth, sorted by both.

    Every column has a node on each layer boundary, and a pile's columns have one at each depth
    that shapes it. The rest come from one list of depths, so that neighbours' nodes lie level.
    """
    planes = sorted({*site.tops, site.bottom, *((site.head, site.raft_top) if site.raft else ())})
    own = [sorted({*planes, *_features(site, plan, pile)}) for pile in range(len(site.xy))]
    table = np.full((len(plan.points), max(map(len, own))), np.inf)
    table[:, : len(planes)] = planes
    for pile, depths in enumerate(own):
        table[plan.pile == pile, : len(depths)] = depths
    count = np.isfinite(table).sum(axis=1)
    neck, rim, tip, toe = np.array(
        [*((*rings.slope, rings.tip, rings.lower[0]) for rings in plan.rings), (0, 0, 0, 0)]
    )[plan.pile].T
    size = _heights(site, plan)
    features = sorted(set().union(*own))
    corners = sorted({site.head, *(rings.tip for rings in plan.rings)}, reverse=True)
    for z in dict.fromkeys([*corners, *features, *_between(features, size)]):
        shaped = ((neck < z) & (z < rim)) | ((tip < z) & (z < toe))
        takers = np.flatnonzero((np.abs(table - z).min(axis=1) > _CLEAR * size(z)) & ~shaped)
        if count.max() == table.shape[1]:
            table = np.pad(table, ((0, 0), (0, 8)), constant_values=np.inf)
        table[takers, count[takers]] = z
        count[takers] += 1
    table.sort(axis=1)
    return np.repeat(np.arange(len(table)), count), table[np.isfinite(table)]


def _features(site: Site, plan: Plan, pile: int) -> set[float]:
    rings = plan.rings[pile]
    knots = (site.snap(z) for z in site.knots[pile] if site.head < z < rings.tip)
    return {site.head, *rings.upper.tolist(), *rings.lower.tolist(), *knots}


def _heights(site: Site, plan: Plan) -> Callable[[float], Floats]:
    """The height of cells in every column at a depth: least at the piles' ends."""
    grading, count = site.grading, min(_NEIGHBOURS, len(site.xy))
    distance, near = KDTree(site.xy).query(plan.points, list(range(1, count + 1)))
    r, a, tip, length = (site.each(key)[near] for key in ("radius", "base_radius", "tip", "length"))
    out = (distance - a * (1 + 2 * grading.corner)).clip(0)
    shaft = 2 * r * grading.shaft * np.sqrt(length / (40 * r)).clip(1)
    edge = np.abs((np.abs(plan.points) - (plan.raft or 0.0)).max(axis=1))

    def size(z: float) -> Floats:
        def grown(least: Floats, rise: Floats | float) -> Floats:
            return np.asarray(least + grading.growth * np.hypot(out, rise))

        at_tip = grown(2 * a * grading.corner, z - tip)
        at_head = grown(6 * r * grading.corner, z - site.head)
        on_shaft = grown(shaft, z - np.clip(z, site.head, tip))
        at_raft = site.raft_cell + grading.growth * np.hypot(edge, z - site.head)
        return np.asarray(np.minimum(np.min([at_tip, at_head, on_shaft], axis=(0, 2)), at_raft))

    return size


def _between(features: list[float], size: Callable[[float], Floats]) -> Iterator[float]:
    """Depths that halve the gaps between features, in cell counts, from coarse to fine."""
    gaps = deque(pairwise((z, float(size(z).min())) for z in features))
    while gaps:
        (top, above), (bottom, below) = upper, lower = gaps.popleft()
        z = top + (bottom - top) / (1 + math.sqrt(below / above))
        middle = (z, float(size(z).min()))
        if min(z - top, bottom - z) > _CLEAR * min(middle[1], above, below):
            yield z
            gaps += [(upper, middle), (middle, lower)]


def sweep(plan: Plan, column: Ints, depth: Floats) -> tuple[Ints, Ints]:
    """Tetrahedra, and the plan's triangle that each lies under.

    A front of triangles moves down one node at a time, shallowest first, and each step sweeps out
    one cell under every triangle at that column. So cells conform and have volume, however thin a
    layer is. At one depth outer rings go first on a bell and inner ones on a dish, which lays the
    front on the pile's surface.
    """
    tip = np.array([rings.tip for rings in plan.rings])[plan.pile[column]]
    ring = plan.ring[column]
    turn = np.empty(len(column), dtype=np.int64)
    turn[np.lexsort((column, np.where(depth > tip, ring, -ring), depth))] = np.arange(len(column))
    keys = column * len(column) + turn
    first = np.searchsorted(column, np.arange(len(plan.points) + 1))
    corner = plan.triangles.ravel()
    slot, step = ragged(np.diff(first)[corner] - 1)
    node = first[corner[slot]] + 1 + step
    others = [plan.triangles[slot // 3, (slot + k) % 3] for k in (1, 2)]
    front = [np.searchsorted(keys, other * len(column) + turn[node]) - 1 for other in others]
    cells = np.column_stack([node - 1, *front, node])
    a, b, c = plan.points[column[cells[:, :3]]].transpose(1, 0, 2)
    anticlockwise = np.linalg.det(np.stack([b - a, c - a], axis=1)) > 0
    cells[anticlockwise] = cells[anticlockwise][:, [0, 2, 1, 3]]
    return cells, slot // 3


def ragged(counts: Ints) -> tuple[Ints, Ints]:
    """Row and position of every item in rows of these lengths."""
    row = np.repeat(np.arange(len(counts)), counts)
    return row, np.arange(len(row)) - (np.cumsum(counts) - counts)[row]

"""Nodes down each column of the plan, and the tetrahedra between the columns."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from pilebulb.mesh.solid.geometry import Geometry
from pilebulb.mesh.solid.plan import Plan
from pilebulb.mesh.solid.slab import SlabPlan
from pilebulb.model.arrays import Floats, Ints

Heights = Callable[[float], Floats]
_CLEARANCE = 0.6  # cell sizes: an optional node any nearer to another in its column makes slivers
_HEAD_COARSER = 3  # than at the tip, in diameters: stress is less concentrated at the head
# A pile bends within a few diameters of its head. Cells there are at most this high, in diameters,
# and grow no faster than this with depth: else a coarse mesh rotates 10% too little.
_BENT_HEAD, _BENT_GROWTH = 0.2, 0.32
_SLENDER = 20  # l/d beyond which cells on the shaft lengthen as √(l/d), as friction varies slowly
_NEIGHBOURS = 6  # the piles that may set a column's sizes


def stack_nodes(geometry: Geometry, plan: Plan) -> tuple[Ints, Floats]:
    """Each node's column and depth, both (nodes,), sorted by column and then by depth.

    Every column has a node on each layer boundary, and a pile's columns have one at each depth
    that shapes it. The rest come from one list of depths, so that neighbours' nodes lie level.
    """
    raft = (geometry.head, *(top for _, top in plan.slab.parts)) if plan.slab else ()
    planes = sorted({*geometry.tops, geometry.bottom, *raft})
    own = [
        sorted({*planes, *_feature_depths(geometry, plan, pile)})
        for pile in range(len(geometry.xy))
    ]
    # (columns, most nodes in one): each column's depths so far, padded with infinity.
    table = np.full((len(plan.points), max(map(len, [planes, *own]))), np.inf)
    table[:, : len(planes)] = planes
    for pile, depths in enumerate(own):
        table[plan.pile == pile, : len(depths)] = depths
    count = np.isfinite(table).sum(axis=1)
    neck, rim, tip, toe = np.array(
        [*((*rings.slope, rings.tip, rings.lower[0]) for rings in plan.rings), (0, 0, 0, 0)]
    )[plan.pile].T
    size = _heights(geometry, plan)
    features = sorted(set(planes).union(*own))
    corners = sorted({geometry.head, *(rings.tip for rings in plan.rings)}, reverse=True)
    for z in dict.fromkeys([*corners, *features, *_bisections(features, size)]):
        shaped = ((neck < z) & (z < rim)) | ((tip < z) & (z < toe))
        free_columns = np.flatnonzero(
            (np.abs(table - z).min(axis=1) > _CLEARANCE * size(z)) & ~shaped
        )
        if count.max() == table.shape[1]:
            table = np.pad(table, ((0, 0), (0, 8)), constant_values=np.inf)
        table[free_columns, count[free_columns]] = z
        count[free_columns] += 1
    table.sort(axis=1)
    return np.repeat(np.arange(len(table)), count), table[np.isfinite(table)]


def _feature_depths(geometry: Geometry, plan: Plan, pile: int) -> set[float]:
    rings = plan.rings[pile]
    node_depths = (
        geometry.snap(z) for z in geometry.node_depths[pile] if geometry.head < z < rings.tip
    )
    return {geometry.head, *rings.upper.tolist(), *rings.lower.tolist(), *node_depths}


def _heights(geometry: Geometry, plan: Plan) -> Heights:
    """A function from a depth to the height of cells there in every column, (columns,).

    h = size + growth·distance, from the tips, the heads, the shafts and the raft. The least of
    these counts.
    """
    sources = [_pile_heights(geometry, plan)] if plan.rings else []
    sources += [_raft_heights(plan.slab, plan.points, geometry.grading.growth)] if plan.slab else []
    return lambda z: np.min([source(z) for source in sources], axis=0)


def _nearest(geometry: Geometry, plan: Plan) -> tuple[Floats, Ints]:
    """The distances to each column's nearest piles, and which they are: (neighbours, columns)."""
    count = min(_NEIGHBOURS, len(geometry.xy))
    distance, near = KDTree(geometry.xy).query(plan.points, list(range(1, count + 1)))
    return distance.T.copy(), near.T.copy()


def _pile_heights(geometry: Geometry, plan: Plan) -> Heights:
    """Arrays of the nearest piles are (neighbours, columns)."""
    grading, (distance, near) = geometry.grading, _nearest(geometry, plan)
    r, a, tip, length = (
        geometry.each(key)[near] for key in ("radius", "base_radius", "tip", "length")
    )
    out = (distance - a * (1 + 2 * grading.corner)).clip(0)
    shaft = 2 * r * grading.shaft * np.sqrt(length / (_SLENDER * 2 * r)).clip(1)

    def size(z: float) -> Floats:
        def grown(least: Floats, rise: Floats | float) -> Floats:
            return np.asarray(least + grading.growth * np.sqrt(out * out + rise * rise))

        at_tip = grown(2 * a * grading.corner, z - tip)
        at_head = grown(_HEAD_COARSER * 2 * r * grading.corner, z - geometry.head)
        if geometry.bending:
            away = np.hypot(grading.growth * out, _BENT_GROWTH * (z - geometry.head))
            at_head = np.minimum(at_head, _BENT_HEAD * 2 * r + away)
        on_shaft = grown(shaft, z - np.clip(z, geometry.head, tip))
        return np.asarray(np.minimum(np.minimum(at_tip, at_head), on_shaft).min(axis=0))

    return size


def widths(geometry: Geometry, plan: Plan) -> Floats:
    """The width of cells that the piles alone ask for at each column, (columns,)."""
    distance, near = _nearest(geometry, plan)
    chord, reach = np.array([(own.chord, own.reach) for own in plan.rings]).T[:, near]
    return np.asarray((chord + geometry.grading.growth * (distance - reach).clip(0)).min(axis=0))


def _raft_heights(slab: SlabPlan, xy: Floats, growth: float) -> Heights:
    """From a plain rectangle's edge; from any other raft's underside too, and within it."""
    if slab.half:
        beyond = np.abs((np.abs(xy) - slab.half).max(axis=1))
        return lambda z: slab.edge_cell + growth * np.hypot(beyond, z - slab.depth)
    points = shapely.points(xy)
    edge, outside = (shapely.distance(own, points) for own in (slab.plan.boundary, slab.plan))

    def size(z: float) -> Floats:
        at_edge = slab.edge_cell + growth * np.hypot(edge, z - slab.depth)
        least = np.minimum(at_edge, slab.inner_cell + growth * np.hypot(outside, z - slab.depth))
        if slab.top <= z <= slab.depth and slab.top < slab.depth:
            thinnest = min(slab.depth - top for _, top in slab.parts if top <= z)
            least = np.minimum(least, slab.height_ratio * thinnest + growth * outside)
        return np.asarray(least)

    return size


def _bisections(features: list[float], size: Heights) -> Iterator[float]:
    """Depths that halve the gaps between features, in cell counts, from coarse to fine.

    Where the size grows linearly from h₀ to h₁ over a gap L, half of the cells lie within
    L/(1 + √(h₁/h₀)) of its top.
    """
    gaps = deque(pairwise((z, float(size(z).min())) for z in features))
    while gaps:
        (top, above), (bottom, below) = upper, lower = gaps.popleft()
        z = top + (bottom - top) / (1 + math.sqrt(below / above))
        middle = (z, float(size(z).min()))
        if min(z - top, bottom - z) > _CLEARANCE * min(middle[1], above, below):
            yield z
            gaps += [(upper, middle), (middle, lower)]


def sweep(plan: Plan, column: Ints, depth: Floats) -> tuple[Ints, Ints]:
    """Tetrahedra (cells, 4), and the plan's triangle that each lies under, (cells,).

    A front of triangles moves down one node at a time, shallowest first, and each step sweeps out
    one cell under every triangle at that column. So cells conform and have volume, however thin a
    layer is. At one depth outer rings go first on a bell and inner ones on a dish, which lays the
    front on the pile's surface.
    """
    tip = plan.of_piles("tip")[column]
    ring = plan.ring[column]
    # The step at which the front reaches each node. A cell joins a node, the node above it, and the
    # nodes at which the front stands in the triangle's other two columns at that step.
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

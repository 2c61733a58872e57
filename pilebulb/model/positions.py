"""Where things are about a foundation of any kind: its middle, its slab and its pit.

Points are (x, y, depth) in m. A load pattern acts on level ground alone, so a case with
`[transfer]` has no plate and no pit here.
"""

import numpy as np

from pilebulb.model.arrays import Bools, Floats
from pilebulb.model.case import Case
from pilebulb.model.slab import Slab

ROUNDING = 1e-6
"""m: a node this near to a surface is on it."""
_EDGE_POINTS = 4000  # round a raft: the distance to the nearest is the edge's, to 1/2000 of a side
_SPOTS = 200  # about: enough for a mean over a raft that dishes
_WELL_INSIDE = 0.25  # of the greatest distance from a cap's edge


def centre_of(case: Case) -> tuple[float, float]:
    """What planes of symmetry pass through: the middle of the piles, or of a raft with none."""
    x, y = case.piles.centre if case.pile else case.extent.mean(axis=0).tolist()
    return x, y


def central_pile(case: Case) -> int:
    """The pile nearest the middle of the layout."""
    return int(np.argmin(np.linalg.norm(case.piles.xy - case.piles.centre, axis=1)))


def axis_of(case: Case) -> Floats:
    """The (x, y) that profiles and sections pass through: the central pile's.

    With no piles it is the centroid of the largest cap, unless that is near an edge or in an
    opening. It is then the point that is furthest from the edges.
    """
    if case.pile or case.slab is None:
        return np.asarray(case.piles.xy[central_pile(case)])
    import shapely

    cap = max(case.slab.caps, key=lambda cap: round(cap.area, 6))
    radius = shapely.maximum_inscribed_circle(cap)
    inside = cap.contains(cap.centroid.buffer(_WELL_INSIDE * radius.length))
    return np.array((cap.centroid if inside else radius).coords[0]).round(9)


def plate_of(case: Case) -> Slab | None:
    """The raft, if the exact solution has it as a plate."""
    return case.slab if case.has_plate and not case.transfer else None


def floor_of(case: Case) -> float:
    """The depth at which the exact solution's ground begins: a pit's floor, or else 0."""
    return 0.0 if case.transfer else case.pit_depth


def deepest_tip(case: Case) -> float:
    """With no piles, the depth of the raft's underside."""
    return float(case.piles.each("tip").max(initial=case.head_depth))


def breadth_of(slab: Slab) -> float:
    """4·area/perimeter of the broadest cap: a square's side, or a circle's diameter."""
    return float(max(4 * cap.area / cap.length for cap in slab.caps))


def to_edge(slab: Slab, xy: Floats) -> Floats:
    """The distance in plan from each point (n, 2) to the nearest edge, an opening's included."""
    import shapely
    from scipy.spatial import KDTree

    edges = slab.plan.boundary
    marks = shapely.get_coordinates(edges.segmentize(edges.length / _EDGE_POINTS))
    tree = KDTree(marks, leafsize=64, balanced_tree=False, compact_nodes=False)
    return np.asarray(tree.query(xy, workers=-1)[0])


def near_plan(slab: Slab, xy: Floats, distance: float) -> Bools:
    """Which points (n, 2) are under the raft, or within a distance of it."""
    import shapely

    return np.asarray(shapely.contains_xy(slab.plan.buffer(distance), *xy.T))


def to_underside(slab: Slab, points: Floats) -> Floats:
    """The distance from each point (n, 3) to the raft's underside."""
    across, outside = np.zeros(len(points)), ~slab.covers(points[:, :2])
    across[outside] = to_edge(slab, points[outside, :2])
    return np.asarray(np.hypot(across, points[:, 2] - slab.depth))


def spots_on(slab: Slab) -> Floats:
    """Points (n, 2) spread evenly over the plan, with some on every cap."""
    spacing, spots = np.sqrt(slab.area / _SPOTS), []
    for cap in slab.caps:
        low, high = np.reshape(cap.bounds, (2, 2))
        counts = np.ceil((high - low) / spacing).astype(int)
        lines = map(np.linspace, low, high, 2 * counts + 1)
        xy = np.stack(np.meshgrid(*(line[1::2] for line in lines)), axis=-1).reshape(-1, 2)
        spots += [xy[slab.covers(xy, 0.0)], np.array(cap.representative_point().coords)]
    return np.vstack(spots)


def in_slab(case: Case, points: Floats) -> Bools:
    """Which points (n, 3) are in the raft's concrete. Its underside belongs to the ground."""
    inside = np.zeros(len(points), bool)
    if case.slab and case.slab.thickest:
        height = case.head_depth - points[:, 2]
        near = np.flatnonzero((height > ROUNDING) & (height < case.slab.thickest + ROUNDING))
        inside[near] = height[near] < case.slab.thickness_at(points[near, :2], ROUNDING) + ROUNDING
    return inside

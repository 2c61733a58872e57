"""Midside nodes, placed so that quadratic cells follow the piles' round surfaces."""

from dataclasses import replace

import numpy as np

from pilebulb.mesh.cells import SIMPLICES
from pilebulb.mesh.data import Mesh
from pilebulb.mesh.solid.geometry import Geometry
from pilebulb.mesh.solid.plan import Plan, draw_plan
from pilebulb.model.arrays import Bools, Floats, Ints

_MOST_SPLITS = 4  # 16 times the sectors: a plan that is still distorted has some other fault
# Of a curved cell's least Jacobian to its greatest. It leaves a margin over the limit on the
# finished mesh, since a dish or a shrunk raft may distort the same cell further.
LEAST_RATIO = 0.15
_ADJACENT = 1.5  # sectors: spokes are a whole number apart, so this parts neighbours from the rest
_STRAIGHT = 1e-12  # m: a smaller shift of a midside node is rounding


def curvable_plan(geometry: Geometry, least_splits: int = 0) -> Plan:
    """A plan whose triangles stay valid when curved. Piles in tight places get more sectors."""
    triangle, splits = SIMPLICES["triangle6"], np.full(len(geometry.xy), least_splits)
    while True:
        plan = draw_plan(geometry, splits)
        ends = plan.triangles[:, triangle.edges].reshape(-1, 2)
        middles = plan.points[ends].mean(axis=1) + midside_shifts(geometry, plan, ends)
        nodes = np.hstack([plan.points[plan.triangles], middles.reshape(-1, 3, 2)])
        jacobians = np.linalg.det(triangle.jacobians(nodes, triangle.nodes))
        ratios = jacobians / jacobians.mean(axis=1, keepdims=True)
        distorted = plan.pile[plan.triangles[ratios.min(axis=1) < LEAST_RATIO * ratios.max(axis=1)]]
        if not (distorted >= 0).any() or splits.max(initial=0) == _MOST_SPLITS:
            return plan
        splits[np.unique(distorted[distorted >= 0])] += 1


def raise_order(cells: Ints, count: int) -> tuple[Ints, Ints]:
    """Cells (cells, 10) from cells (cells, 4) on `count` nodes, and each edge's ends (edges, 2).

    The midside node of edge i is node `count` + i.
    """
    i, j = np.transpose(SIMPLICES["tetra10"].edges)
    keys = np.minimum(cells[:, i], cells[:, j]) * count + np.maximum(cells[:, i], cells[:, j])
    edges, index = np.unique(keys, return_inverse=True)
    ends = np.column_stack(np.divmod(edges, count))
    return np.hstack([cells, count + index.reshape(-1, 6)]), ends


def midside_shifts(geometry: Geometry, plan: Plan, columns: Ints) -> Floats:
    """The shift in plan of the middle of edges between these columns; both are (edges, 2).

    Between a pile's spokes the middle goes to the mean radius and the mean bearing, so an edge
    on a ring follows its circle. Unit rays an angle θ apart add up to a vector of length 2·cos(θ/2)
    along that bearing. The shift does not depend on depth, so an extruded cell is as valid as the
    curved triangle above it. A square pile's edges stay straight.
    """
    if geometry.is_square:
        return np.zeros((len(columns), 2))
    pile, ring = plan.pile[columns], plan.ring[columns]
    on_rings = (pile[:, 0] == pile[:, 1]) & (ring[:, 0] > 0) & (ring[:, 1] > 0)
    curved = np.flatnonzero(on_rings & (columns[:, 0] != columns[:, 1]))
    rays = plan.points[columns[curved]] - geometry.xy[pile[curved]]
    radii = np.linalg.norm(rays, axis=2, keepdims=True)
    bearing = (rays / radii).sum(axis=1)
    length = np.linalg.norm(bearing, axis=1, keepdims=True)
    sectors = plan.of_piles("sectors")[columns[curved, :1]]
    adjacent = length > 2 * np.cos(_ADJACENT * np.pi / sectors)
    shifts = np.zeros((len(columns), 2))
    shifts[curved] = adjacent * (radii.mean(axis=1) * bearing / length.clip(1) - rays.mean(axis=1))
    return shifts


def valid_when_curved(
    geometry: Geometry, plan: Plan, points: Floats, column: Ints, cells: Ints
) -> Bools:
    """Which of the cells (cells, 4) keep a fair Jacobian ratio when their edges are curved."""
    piles = np.sort(plan.pile[column[cells]], axis=1)
    near = np.flatnonzero(((piles[:, 1:] == piles[:, :-1]) & (piles[:, 1:] >= 0)).any(axis=1))
    ends = column[cells[near]][:, SIMPLICES["tetra10"].edges]
    shifts = midside_shifts(geometry, plan, ends.reshape(-1, 2)).reshape(-1, 6, 2)
    curved = (np.abs(shifts) > _STRAIGHT).any(axis=(1, 2))
    valid, near = np.ones(len(cells), dtype=bool), near[curved]
    valid[near] = curved_ratios(points[cells[near]], shifts[curved]) > LEAST_RATIO
    return valid


def curved_ratios(corners: Floats, shifts: Floats) -> Floats:
    """The Jacobian ratios of cells (cells, 4, 3) whose edges have these shifts, (cells, 6, 2)."""
    nodes = np.hstack([corners, corners[:, SIMPLICES["tetra10"].edges].mean(axis=2)])
    nodes[:, 4:, :2] += shifts
    apart = np.arange(10 * len(nodes)).reshape(-1, 10)
    loose = Mesh(nodes.reshape(-1, 3), apart, "tetra10", apart[:, 0], (), {}, axisymmetric=False)
    return loose.jacobian_ratios()


def dish_offsets(plan: Plan, columns: Ints, depths: Floats) -> Floats:
    """How far down the middle of each edge must go to lie on a dished base's sphere, (edges,).

    `columns` and `depths` are those of the edges' ends, (edges, 2). At radius r, a sphere of radius
    R is √(R² − r²) below its centre.
    """
    pile, ring = plan.pile[columns], plan.ring[columns]
    spheres = [*(own.sphere or (0.0, 0.0) for own in plan.rings), (0.0, 0.0)]
    centre, sphere_radius = np.array(spheres)[pile[:, 0]].T
    rim = plan.of_piles("rim")[columns]
    on = ((depths == plan.of_rings("lower")[columns]) & (ring >= 0) & (ring <= rim)).all(axis=1)
    on &= (sphere_radius > 0) & (ring[:, 0] != ring[:, 1])
    radius = plan.of_rings("radii")[columns[on]].mean(axis=1)
    drops = np.zeros(len(columns))
    drops[on] = centre[on] + np.sqrt(sphere_radius[on] ** 2 - radius**2) - depths[on].mean(axis=1)
    return drops


def add_midside_nodes(
    geometry: Geometry,
    plan: Plan,
    mesh: Mesh,
    drawn: Floats,
    column: Ints,
    ends: Ints,
    bulges: Floats,
) -> Mesh:
    """Add the midside nodes to a mesh whose `points` are only its corners.

    `drawn` is those corners before `shrink_raft`, (corners, 3), and `ends` is from `raise_order`.
    `bulges` are those of the last cells, which were cut: see `cutting.Cells`.
    A node that would distort a cell by following a dish is left on its chord.
    """
    middles, shifts = drawn[ends].mean(axis=1), midside_shifts(geometry, plan, column[ends])
    i, j = np.transpose(SIMPLICES["tetra10"].edges)
    shifts[mesh.cells[len(mesh.cells) - len(bulges) :, 4:] - len(drawn)] = bulges[:, i, j]
    reach = np.pad(shifts, ((0, 0), (0, 1)))
    squeezed = (
        shrink_raft(geometry, plan, middles + reach) - shrink_raft(geometry, plan, middles)
    )[:, :2]
    points = np.vstack([mesh.points, mesh.points[ends].mean(axis=1)])
    points[len(drawn) :, :2] += squeezed
    drops = np.zeros(points.shape)
    drops[len(drawn) :, 2] = dish_offsets(plan, column[ends], drawn[ends, 2])
    dished = mesh.cells[(drops[:, 2] != 0)[mesh.cells].any(axis=1)]
    while True:
        ratios = replace(mesh, points=points - drops, cells=dished).jacobian_ratios()
        distorted = dished[ratios < LEAST_RATIO]
        if not drops[distorted].any():
            return replace(mesh, points=points - drops)
        drops[distorted] = 0.0


def shrink_raft(geometry: Geometry, plan: Plan, points: Floats) -> Floats:
    """Bring a raft that was drawn round the bells in to its true size.

    The ground outside the outermost shafts is squeezed: fully at the raft, and not at all from the
    top of the highest bell down. No surface of a pile moves.
    """
    true, drawn = (slab.half if slab else None for slab in (geometry.slab, plan.slab))
    if true is None or drawn is None or drawn == true:
        return points
    neck = min(own.slope[0] for own in plan.rings)
    share = np.interp(points[:, 2], [geometry.head, neck], [1.0, 0.0])
    shafts = (np.abs(geometry.xy) + geometry.each("radius")[:, None]).max(axis=0)
    moved = points.copy()
    for k in (0, 1):
        stops, shifts = [shafts[k], drawn[k], geometry.reach], [0, true[k] - drawn[k], 0]
        moved[:, k] += share * np.sign(points[:, k]) * np.interp(abs(points[:, k]), stops, shifts)
    return moved

"""Mid-edge nodes, placed so that quadratic cells follow the piles' round surfaces."""

from dataclasses import replace

import numpy as np

from pilebulb.mesh.cells import SIMPLICES
from pilebulb.mesh.data import Mesh
from pilebulb.mesh.solid.plan import Plan, draw_plan
from pilebulb.mesh.solid.site import Site
from pilebulb.model.arrays import Bools, Floats, Ints

_MOST_SPLITS = 4
_LEAST_RATIO = 0.15  # of a curved cell's least Jacobian to its greatest


def curvable_plan(site: Site, least_splits: int = 0) -> Plan:
    """A plan whose triangles stay sound when curved. Piles in tight places get more sectors."""
    triangle, splits = SIMPLICES["triangle6"], np.full(len(site.xy), least_splits)
    while True:
        plan = draw_plan(site, splits)
        ends = plan.triangles[:, triangle.edges].reshape(-1, 2)
        middles = plan.points[ends].mean(axis=1) + bulges(site, plan, ends)
        nodes = np.hstack([plan.points[plan.triangles], middles.reshape(-1, 3, 2)])
        jacobians = np.linalg.det(triangle.jacobians(nodes, triangle.nodes))
        ratios = jacobians / jacobians.mean(axis=1, keepdims=True)
        spoilt = plan.pile[plan.triangles[ratios.min(axis=1) < _LEAST_RATIO * ratios.max(axis=1)]]
        if not spoilt.size or splits.max() == _MOST_SPLITS:
            return plan
        splits[np.unique(spoilt[spoilt >= 0])] += 1


def raise_order(cells: Ints, count: int) -> tuple[Ints, Ints]:
    """Ten-node cells from four-node ones on `count` nodes, and the ends of each new node's edge."""
    i, j = np.transpose(SIMPLICES["tetra10"].edges)
    keys = np.minimum(cells[:, i], cells[:, j]) * count + np.maximum(cells[:, i], cells[:, j])
    edges, index = np.unique(keys, return_inverse=True)
    ends = np.column_stack(np.divmod(edges, count))
    return np.hstack([cells, count + index.reshape(-1, 6)]), ends


def bulges(site: Site, plan: Plan, columns: Ints) -> Floats:
    """The shift in plan of the middle of edges between these columns, (edges, 2).

    Between a pile's spokes the middle goes to the mean radius and the mean bearing. The shift does
    not depend on depth, so a swept cell is as sound as the curved triangle above it.
    """
    pile, ring = plan.pile[columns], plan.ring[columns]
    curved = (pile[:, 0] == pile[:, 1]) & (ring > 0).all(axis=1) & (np.diff(columns)[:, 0] != 0)
    rays = plan.points[columns[curved]] - site.xy[pile[curved]]
    radii = np.linalg.norm(rays, axis=2, keepdims=True)
    bearing = (rays / radii).sum(axis=1)
    length = np.linalg.norm(bearing, axis=1, keepdims=True)
    sectors = np.array([own.sectors for own in plan.rings])[pile[curved, :1]]
    adjacent = length > 2 * np.cos(1.5 * np.pi / sectors)
    shifts = np.zeros((len(columns), 2))
    shifts[curved] = adjacent * (radii.mean(axis=1) * bearing / length.clip(1) - rays.mean(axis=1))
    return shifts


def bear_curving(site: Site, plan: Plan, points: Floats, column: Ints, cells: Ints) -> Bools:
    """Which four-node cells stay sound when their edges bulge."""
    ends = cells[:, SIMPLICES["tetra10"].edges]
    shifts = bulges(site, plan, column[ends].reshape(-1, 2)).reshape(-1, 6, 2)
    curved = (np.abs(shifts) > 1e-12).any(axis=(1, 2))
    nodes = np.hstack([points[cells[curved]], points[ends[curved]].mean(axis=2)])
    nodes[:, 4:, :2] += shifts[curved]
    apart = np.arange(10 * len(nodes)).reshape(-1, 10)
    loose = Mesh(nodes.reshape(-1, 3), apart, "tetra10", apart[:, 0], (), {}, axisymmetric=False)
    sound = np.ones(len(cells), dtype=bool)
    sound[curved] = loose.jacobian_ratios() > _LEAST_RATIO
    return sound


def sags(plan: Plan, columns: Ints, depths: Floats) -> Floats:
    """How far down the middle of each edge must go to lie on a dished base's sphere."""
    pile, ring = plan.pile[columns], plan.ring[columns]
    centre, ball = np.array([own.sphere or (0.0, 0.0) for own in plan.rings])[pile[:, 0]].T
    rim = np.array([len(own.radii) - 2 for own in plan.rings])[pile]
    on = ((depths == plan.of_rings("lower")[columns]) & (ring >= 0) & (ring <= rim)).all(axis=1)
    on &= (ball > 0) & (ring[:, 0] != ring[:, 1])
    radius = plan.of_rings("radii")[columns[on]].mean(axis=1)
    drops = np.zeros(len(columns))
    drops[on] = centre[on] + np.sqrt(ball[on] ** 2 - radius**2) - depths[on].mean(axis=1)
    return drops


def add_middles(
    site: Site, plan: Plan, mesh: Mesh, drawn: Floats, column: Ints, ends: Ints
) -> Mesh:
    """Place the mid-edge nodes of a mesh that has only its corners, `drawn` before `tuck_in`.

    One that would spoil a cell by rounding a dish is left on its chord.
    """
    middles, shifts = drawn[ends].mean(axis=1), bulges(site, plan, column[ends])
    reach = np.pad(shifts, ((0, 0), (0, 1)))
    squeezed = (tuck_in(site, plan, middles + reach) - tuck_in(site, plan, middles))[:, :2]
    points = np.vstack([mesh.points, mesh.points[ends].mean(axis=1)])
    points[len(drawn) :, :2] += squeezed
    drops = np.zeros(points.shape)
    drops[len(drawn) :, 2] = sags(plan, column[ends], drawn[ends, 2])
    dished = mesh.cells[(drops[:, 2] != 0)[mesh.cells].any(axis=1)]
    while True:
        ratios = replace(mesh, points=points - drops, cells=dished).jacobian_ratios()
        spoilt = dished[ratios < _LEAST_RATIO]
        if not drops[spoilt].any():
            return replace(mesh, points=points - drops)
        drops[spoilt] = 0.0


def tuck_in(site: Site, plan: Plan, points: Floats) -> Floats:
    """Bring a raft that was drawn round the bells in to its true size.

    The ground outside the outermost shafts is squeezed: fully at the raft, and not at all from the
    top of the highest bell down. No surface of a pile moves.
    """
    if site.raft is None or plan.raft is None or plan.raft == site.raft:
        return points
    neck = min(own.slope[0] for own in plan.rings)
    share = np.interp(points[:, 2], [site.head, neck], [1.0, 0.0])
    shafts = (np.abs(site.xy) + site.each("radius")[:, None]).max(axis=0)
    moved = points.copy()
    for k in (0, 1):
        stops, shifts = [shafts[k], plan.raft[k], site.reach], [0, site.raft[k] - plan.raft[k], 0]
        moved[:, k] += share * np.sign(points[:, k]) * np.interp(abs(points[:, k]), stops, shifts)
    return moved

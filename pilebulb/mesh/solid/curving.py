"""Mid-edge nodes, placed so that quadratic cells follow the piles' round surfaces."""

import numpy as np

from pilebulb.mesh.cells import SIMPLICES
from pilebulb.mesh.solid.plan import Plan
from pilebulb.mesh.solid.site import Site
from pilebulb.model.arrays import Floats, Ints


def raise_order(cells: Ints, count: int) -> tuple[Ints, Ints]:
    """Ten-node cells from four-node ones on `count` nodes, and the ends of each new node's edge."""
    i, j = np.transpose(SIMPLICES["tetra10"].edges)
    keys = np.minimum(cells[:, i], cells[:, j]) * count + np.maximum(cells[:, i], cells[:, j])
    edges, index = np.unique(keys, return_inverse=True)
    ends = np.column_stack(np.divmod(edges, count))
    return np.hstack([cells, count + index.reshape(-1, 6)]), ends


def bulges(site: Site, plan: Plan, columns: Ints) -> Floats:
    """The shift in plan of the middle of edges between these columns, (edges, 2).

    Within a pile's rings the middle goes to the mean radius and the mean bearing. The shift does
    not depend on depth, so a swept cell is as sound as the curved triangle above it.
    """
    pile, ring = plan.pile[columns], plan.ring[columns]
    curved = (pile[:, 0] == pile[:, 1]) & (ring > 0).all(axis=1) & (np.diff(columns)[:, 0] != 0)
    rays = plan.points[columns[curved]] - site.xy[pile[curved]]
    radii = np.linalg.norm(rays, axis=2, keepdims=True)
    bearing = (rays / radii).sum(axis=1)
    bearing /= np.linalg.norm(bearing, axis=1, keepdims=True)
    shifts = np.zeros((len(columns), 2))
    shifts[curved] = radii.mean(axis=1) * bearing - rays.mean(axis=1)
    return shifts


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

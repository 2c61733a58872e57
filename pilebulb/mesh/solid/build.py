"""From a foundation to its 3D mesh: draw the plan, sweep it down, merge, curve and check."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from pilebulb.mesh.data import Mesh
from pilebulb.mesh.names import RAFT, pile_name, region_name
from pilebulb.mesh.sizing import Domain
from pilebulb.mesh.solid import curving
from pilebulb.mesh.solid.coarsen import merge_nodes
from pilebulb.mesh.solid.columns import stack_nodes, sweep
from pilebulb.mesh.solid.parts import AIR, boundaries_of, regions_of
from pilebulb.mesh.solid.plan import Plan
from pilebulb.mesh.solid.site import Knots, Site, knots_of, survey
from pilebulb.mesh.solid.unfold import unfold
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.errors import InputError, ToolError
from pilebulb.model.foundation import Raft
from pilebulb.model.frames import flip_vectors
from pilebulb.model.ground import Ground
from pilebulb.model.layout import Layout

_LEAST_JACOBIAN_RATIO = 0.05
_SAMPLE = 100  # the most piles whose nodes an estimate counts


def solid_mesh(
    piles: Layout,
    ground: Ground,
    raft: Raft | None,
    *,
    solid: bool = True,
    preset: str = "normal",
    domain: Domain | None = None,
    depths: Knots = (),
    mirror: tuple[bool, bool] = (False, False),
    order: int = 2,
) -> Mesh:
    """Conforming, graded tetrahedra in a box of ground, in the case's plan coordinates with z up.

    With `solid` the piles and the raft are regions of their own. Without, there is only ground,
    and the mesh follows each shaft's cylinder and tip's disc for a load pattern to act on. Shafts
    have rings of nodes at `depths`: one list for all piles, or a list for each pile of the layout.
    `mirror` keeps only x, or y, from the piles' centre up; the caller vouches for the symmetry.
    The domain's radius is half the box's side.

    The regions are the strata, then the piles that are present, then a raft with a thickness.
    """
    _check_order(order)
    folds = _folds(piles, depths, mirror)
    part = mirror[0] or 0 in folds, mirror[1] or 1 in folds
    site = survey(piles, ground, raft, solid, preset, domain, depths, part)
    names = [region_name(stratum) for stratum in ground.strata[: len(site.tops)]]
    names += [pile_name(int(number)) for number in site.numbers if solid]
    names += [RAFT] if site.raft_top < site.head else []
    for splits in range(3):  # narrower sectors bulge less
        plan = curving.curvable_plan(site, splits)
        mesh = _tetrahedra(site, plan, tuple(names), order)
        if _sound(site, mesh):
            for axis, images in folds.items():
                mesh = unfold(mesh, axis, images)
            points = np.add(mesh.points, (*piles.centre, 0.0))
            return replace(mesh, points=points, axis=piles.centre)
    mend = "" if plan.raft == site.raft else ", or a raft that reaches past the bells"
    raise ToolError(f"No sound 3D mesh of this foundation was found. Try another preset{mend}.")


def estimate_nodes(
    piles: Layout,
    ground: Ground,
    raft: Raft | None,
    *,
    solid: bool = True,
    preset: str = "normal",
    domain: Domain | None = None,
    depths: Knots = (),
    mirror: tuple[bool, bool] = (False, False),
    order: int = 2,
) -> int:
    """About how many nodes `solid_mesh` gives, from its plan alone, or from part of a large one."""
    _check_order(order)
    site = survey(piles, ground, raft, solid, preset, domain, depths, mirror)
    kept = np.argsort(np.abs(site.xy - site.xy[0]).max(axis=1), kind="stable")[:_SAMPLE]
    sample = replace(
        site,
        numbers=site.numbers[kept],
        xy=site.xy[kept],
        shapes=tuple(site.shapes[i] for i in kept),
        gaps=site.gaps[kept],
        knots=tuple(site.knots[i] for i in kept),
    )
    plan = curving.curvable_plan(sample)
    column, depth = stack_nodes(sample, plan)
    a, b, c = plan.points[plan.triangles].transpose(1, 0, 2)
    areas = np.abs(np.linalg.det(np.stack([b - a, c - a], axis=1))) / 6
    area = np.bincount(plan.triangles.ravel(), np.repeat(areas, 3))[column]
    shortest = _shortest(plan, column, depth)
    corners = (area / np.maximum(area, shortest**2))[depth >= 0].sum()
    per_corner = 7.6 - 0.3 * sum(mirror) if order == 2 else 1.0
    return round(float(corners) * per_corner * len(site.xy) / len(kept))


def _folds(piles: Layout, depths: Knots, mirror: tuple[bool, bool]) -> dict[int, Ints]:
    """The axes, not already cut, along which the geometry is symmetric, and the piles' images."""
    knots, folds = knots_of(depths, len(piles)), {}
    for axis in (0, 1):
        images = piles.images(axis)
        if not mirror[axis] and images.min() >= 0 and knots == [knots[i] for i in images]:
            folds[axis] = images
    return folds


def _check_order(order: int) -> None:
    if order not in (1, 2):
        raise InputError(f"There are no cells of order {order}. Use 2 (quadratic) or 1 (linear).")


def _below_piles(plan: Plan) -> float:
    """The depth under which cells need not follow the piles."""
    return max(float(own.lower[0] + own.radii[-1]) for own in plan.rings)


def _shortest(plan: Plan, column: Ints, depth: Floats) -> Floats:
    """The shortest level edge worth keeping at each node: a share of the cells' height there."""
    gaps = np.where(np.diff(column) == 0, np.diff(depth), np.inf)
    above, below = np.r_[np.inf, gaps], np.r_[gaps, np.inf]
    return np.where(depth - above / 2 > _below_piles(plan), 0.7 * np.minimum(above, below), 0.0)


def _tetrahedra(site: Site, plan: Plan, names: tuple[str, ...], order: int) -> Mesh:
    """The mesh about the piles' centre."""
    column, depth = stack_nodes(site, plan)
    points = np.column_stack([plan.points[column], depth])
    cells, triangle = sweep(plan, column, depth)
    regions = regions_of(site, plan, column[cells], depth[cells], triangle)
    cells, regions = cells[regions != AIR], regions[regions != AIR]
    walls = np.abs(points[:, :2, None] - [-site.reach, 0.0, site.reach]) < 1e-7
    walls[:, :, 1] &= site.mirror
    sides = walls.reshape(-1, 6) @ (1 << np.arange(6))
    sound = partial(curving.bear_curving, site, plan, flip_vectors(points), column)
    cells, kept = merge_nodes(points, cells, _shortest(plan, column, depth), sides, sound)
    regions = regions[kept]
    used, index = np.unique(cells, return_inverse=True)
    points, column, cells = points[used], column[used], index.reshape(-1, 4)
    if order == 2:
        cells, ends = curving.raise_order(cells, len(points))
    mesh = Mesh(
        points=flip_vectors(curving.tuck_in(site, plan, points)),
        cells=cells,
        cell_type="tetra10" if order == 2 else "tetra",
        regions=regions,
        region_names=names,
        boundaries=boundaries_of(site, plan, points, column, cells, regions),
        axisymmetric=False,
        mirror=site.mirror,
    )
    return curving.add_middles(site, plan, mesh, points, column, ends) if order == 2 else mesh


def _sound(site: Site, mesh: Mesh) -> bool:
    """Whether no cell is inverted, and the cells fill the box and the raft above it."""
    corners = mesh.points[mesh.cells[:, :4]]
    volume = np.linalg.det(corners[:, 1:] - corners[:, :1]).sum() / 6
    box = site.reach**2 * site.bottom + math.prod(site.raft or (0.0,)) * max(-site.raft_top, 0.0)
    filled = math.isclose(volume, 4 * box / 2 ** sum(site.mirror), rel_tol=1e-9)
    return filled and mesh.jacobian_ratios().min() > _LEAST_JACOBIAN_RATIO

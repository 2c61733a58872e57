"""From a foundation to its 3D mesh: draw the plan, sweep it down, merge, curve and check."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from pilebulb.mesh.data import Mesh
from pilebulb.mesh.names import RAFT, pile_name, region_name
from pilebulb.mesh.sizing import Domain
from pilebulb.mesh.solid import curving
from pilebulb.mesh.solid.coarsen import collapse_edges
from pilebulb.mesh.solid.columns import stack_nodes, sweep, widths
from pilebulb.mesh.solid.cutting import Cells, cut_edges
from pilebulb.mesh.solid.geometry import (
    Geometry,
    NodeDepths,
    centre_of,
    depths_per_pile,
    geometry_of,
)
from pilebulb.mesh.solid.parts import (
    AIR,
    ON_PLANE,
    boundaries_of,
    regions_of,
    with_cores,
    with_raft,
)
from pilebulb.mesh.solid.plan import Plan
from pilebulb.mesh.solid.reflection import reflect
from pilebulb.mesh.solid.slab import Spots, is_symmetric
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.errors import InputError, ToolError
from pilebulb.model.frames import Axis, flip_vectors
from pilebulb.model.ground import Ground
from pilebulb.model.layout import Layout
from pilebulb.model.message import msg
from pilebulb.model.outlines import SAME_POINT, place
from pilebulb.model.raft import Raft
from pilebulb.model.slab import Slab, slab_of

_LEAST_JACOBIAN_RATIO = 0.05  # a mesh with a cell that is nearer to inversion is made again
_ATTEMPTS = 3  # each with twice the sectors of the last, whose edges curve a quarter as much
_VOLUME_ROUNDING = 1e-9  # relative: more than this is a gap or an overlap
_SHORT_EDGE = 0.7  # of the cells' height: collapsing shorter edges keeps cells about equilateral
_STEEPEST_MERGED = 0.43  # growth: a mesh that is graded more steeply has fewer cells to spare
# A quadratic mesh has a node on each edge, and about 6.6 edges to a corner. Mirrors lower that.
_NODES_PER_CORNER, _FEWER_PER_MIRROR = 7.6, 0.3
_SAMPLE = 100  # the most piles whose nodes an estimate counts


def solid_mesh(
    piles: Layout,
    ground: Ground,
    raft: Slab | Raft | None,
    *,
    pit: bool = False,
    spots: Spots = (),
    solid: bool = True,
    preset: str = "normal",
    domain: Domain | None = None,
    depths: NodeDepths = (),
    mirror: tuple[bool, bool] = (False, False),
    order: int = 2,
    bending: bool = False,
    cores: bool = False,
) -> Mesh:
    """Conforming, graded tetrahedra in a box of ground, in the case's plan coordinates with z up.

    With `solid` the piles and the raft are regions of their own. Without, there is only ground,
    and the mesh follows each shaft's cylinder and tip's disc for a load pattern to act on. Shafts
    have rings of nodes at `depths`: one list for all piles, or a list for each pile of the layout.
    `mirror` keeps only x, or y, from the box's middle up; the caller vouches for the symmetry.
    That middle is the piles' centre, or the raft's if there are no piles. The domain's radius is
    half the box's side.

    With `pit` the ground over the raft's footprint is gone. Cells are smaller at `spots`, which
    are x, y and width of columns on the raft. The raft shares its nodes with the ground. With
    `bending`, cells are lower under the heads, for piles that are pushed sideways.

    The regions are the strata, then the piles that are present, then a raft with a thickness.
    With `cores`, each hollow pile has a second region, `pile_1_core`: see `rigidity.cored`.
    """
    _check_order(order)
    slab = _slab(piles, raft) if solid else None
    symmetries = _symmetries(piles, slab, depths, mirror)
    part = mirror[0] or 0 in symmetries, mirror[1] or 1 in symmetries
    geometry = geometry_of(piles, ground, slab, pit, spots, solid, preset, domain, depths, part)
    geometry = replace(geometry, bending=bending, cores=cores and solid)
    names = [region_name(stratum) for stratum in ground.strata[: len(geometry.tops)]]
    names += [pile_name(int(number)) for number in geometry.numbers if solid]
    names += [RAFT] if geometry.slab and geometry.slab.top < geometry.head else []
    centre = centre_of(piles, slab)
    for own, plan in _attempts(geometry):
        if mesh := _tetrahedra(own, plan, tuple(names), order):
            mesh = replace(mesh, warnings=_departures(plan, mesh, centre))
            for axis, images in symmetries.items():
                mesh = reflect(mesh, axis, images)
            return replace(mesh, points=np.add(mesh.points, (*centre, 0.0)), axis=centre)
    raise ToolError(msg("No sound 3D mesh of this foundation was found. Try another preset."))


def _slab(piles: Layout, raft: Slab | Raft | None) -> Slab | None:
    head = piles.shapes[0].head if len(piles) else 0.0
    return slab_of(raft, piles, head) if isinstance(raft, Raft) else raft


def _attempts(geometry: Geometry) -> Iterator[tuple[Geometry, Plan]]:
    """Plans to try in turn. A plain rectangle that fails as such is taken as any other plan."""
    for splits in range(_ATTEMPTS if len(geometry.xy) else 1):
        yield geometry, curving.curvable_plan(geometry, splits)
    if geometry.slab and geometry.slab.half:
        yield from _attempts(replace(geometry, slab=replace(geometry.slab, half=None)))


def _departures(plan: Plan, mesh: Mesh, centre: Axis) -> tuple[str, ...]:
    """A warning, if the cells that were cut leave the raft's edges by more than a drawing would."""
    if not (plan.slab and len(plan.cuts)):
        return ()
    named = mesh.boundaries
    floor = np.vstack([named["raft_base"], *(named[n] for n in named if n.endswith("_head"))])
    # On the underside's rim, an edge has only one facet. Linear facets give its first end.
    sides = np.sort(np.stack([floor[:, :3], np.roll(floor[:, :3], -1, axis=1)], axis=2))
    _, first, count = np.unique(sides.reshape(-1, 2), axis=0, return_index=True, return_counts=True)
    rim = floor[:, -3:].ravel()[first[count == 1]]
    rim = rim[~((np.abs(mesh.points[rim, :2]) < ON_PLANE) & mesh.mirror).any(axis=1)]
    upright = (named[name].ravel() for name in ("raft_side", "pit_wall") if name in named)
    xy = mesh.points[np.unique(np.concatenate([rim, *upright])), :2]
    off = shapely.distance(plan.slab.edges, shapely.points(xy))
    if off.max() <= SAME_POINT:
        return ()
    return (
        msg(
            "Where an edge of the raft or of a zone passes over a pile, the mesh leaves it by up "
            "to {distance:.0f} mm, at {place}. A finer preset follows it more closely.",
            distance=1e3 * off.max(),
            place=place(*(xy[off.argmax()] + centre)),
        ),
    )


def estimate_nodes(
    piles: Layout,
    ground: Ground,
    raft: Slab | Raft | None,
    *,
    pit: bool = False,
    spots: Spots = (),
    solid: bool = True,
    preset: str = "normal",
    domain: Domain | None = None,
    depths: NodeDepths = (),
    mirror: tuple[bool, bool] = (False, False),
    order: int = 2,
    bending: bool = False,
    cores: bool = False,
) -> int:
    """About how many nodes `solid_mesh` gives, from its plan alone, or from part of a large one.

    A corner stands for a third of the area A of each triangle at its column. Where edges shorter
    than s will be collapsed, it counts as the share A/s² of a corner, if that is under 1.
    """
    _check_order(order)
    slab = _slab(piles, raft) if solid else None
    geometry = geometry_of(piles, ground, slab, pit, spots, solid, preset, domain, depths, mirror)
    geometry = replace(geometry, bending=bending, cores=cores and solid)
    count = len(geometry.xy)
    nearest = np.argsort(np.abs(geometry.xy - geometry.xy[:1]).max(axis=1), kind="stable")
    corners = _corners(geometry.only(nearest[:_SAMPLE]))
    if count > _SAMPLE:
        graded = geometry.slab and not geometry.slab.half  # such a raft has many cells of its own
        bare = _corners(geometry.only(nearest[:0])) if graded else 0.0
        corners = bare + (corners - bare) * count / _SAMPLE
    per_corner = _NODES_PER_CORNER - _FEWER_PER_MIRROR * sum(mirror) if order == 2 else 1.0
    return round(corners * per_corner)


def _corners(geometry: Geometry) -> float:
    plan = curving.curvable_plan(geometry)
    column, depth = stack_nodes(geometry, plan)
    a, b, c = plan.points[plan.triangles].transpose(1, 0, 2)
    areas = np.abs(np.linalg.det(np.stack([b - a, c - a], axis=1))) / 6
    area = np.bincount(plan.triangles.ravel(), np.repeat(areas, 3))[column]
    top = np.zeros(len(plan.points))
    if plan.slab and not plan.slab.half:
        top = np.minimum(
            geometry.head * plan.slab.in_pit(plan.points), plan.slab.top_at(plan.points)
        )
    shortest = _shortest(geometry, plan, column, depth)
    return float((area / np.maximum(area, shortest**2))[depth >= top[column]].sum())


def _symmetries(
    piles: Layout, slab: Slab | None, depths: NodeDepths, mirror: tuple[bool, bool]
) -> dict[int, Ints]:
    """The axes, not already cut, along which the geometry is symmetric, and the piles' images."""
    node_depths, symmetries = depths_per_pile(depths, len(piles)), {}
    for axis in (0, 1):
        images = piles.images(axis) if len(piles) else piles.kind
        if (
            not mirror[axis]
            and (images >= 0).all()
            and node_depths == [node_depths[i] for i in images]
            and (slab is None or is_symmetric(slab, centre_of(piles, slab), axis))
        ):
            symmetries[axis] = images
    return symmetries


def _check_order(order: int) -> None:
    if order not in (1, 2):
        raise InputError(
            msg(
                "There are no cells of order {order}. Use 2 (quadratic) or 1 (linear).", order=order
            )
        )


def _shortest(geometry: Geometry, plan: Plan, column: Ints, depth: Floats) -> Floats:
    """The shortest horizontal edge worth keeping at each node, (nodes,); 0 where all are kept.

    Under the piles that follows the cells' height. Beside them, only the cells that a raft's edge
    or its columns made small are merged, as far as the piles and the depth allow.
    """
    gaps = np.where(np.diff(column) == 0, np.diff(depth), np.inf)
    above, below = np.r_[np.inf, gaps], np.r_[gaps, np.inf]
    height = np.minimum(above, below)
    toes = max((own.lower[0] + own.radii[-1] for own in plan.rings), default=geometry.head)
    beside = np.zeros(len(column))
    if plan.slab and plan.rings:
        free = (plan.pile[column] < 0) & (depth - above > geometry.head)
        under = plan.slab.edge_cell + geometry.grading.growth * (depth - geometry.head)
        beside = free * np.minimum(np.minimum(height, under), widths(geometry, plan)[column])
        beside *= min(1.0, _STEEPEST_MERGED / geometry.grading.growth)
    return _SHORT_EDGE * np.where(depth - above / 2 > toes, height, beside)


def _tetrahedra(geometry: Geometry, plan: Plan, names: tuple[str, ...], order: int) -> Mesh | None:
    """The mesh about the box's middle; None if it has a gap, an overlap or a distorted cell."""
    swept = cut_edges(geometry, plan, _swept(geometry, plan), curved=order == 2)
    if not _fills_box(geometry, swept):
        return None
    regions = with_raft(geometry, plan, swept.points[swept.corners], swept.regions)
    kept = regions != AIR
    regions, bulges = regions[kept], swept.bulges[kept[len(kept) - len(swept.bulges) :]]
    used, index = np.unique(swept.corners[kept], return_inverse=True)
    points, column = swept.points[used], swept.column[used]
    cells: Ints = index.reshape(-1, 4)
    if order == 2:
        cells, ends = curving.raise_order(cells, len(points))
    mesh = Mesh(
        points=flip_vectors(curving.shrink_raft(geometry, plan, points)),
        cells=cells,
        cell_type="tetra10" if order == 2 else "tetra",
        regions=regions,
        region_names=names,
        boundaries=boundaries_of(geometry, plan, points, column, cells, regions),
        axisymmetric=False,
        mirror=geometry.mirror,
    )
    mesh = with_cores(geometry, plan, mesh, column)
    if order == 2:
        mesh = curving.add_midside_nodes(geometry, plan, mesh, points, column, ends, bulges)
    return mesh if mesh.jacobian_ratios().min() > _LEAST_JACOBIAN_RATIO else None


def _swept(geometry: Geometry, plan: Plan) -> Cells:
    """Cells of ground and piles, and of air up to the raft's top, merged under the piles."""
    column, depth = stack_nodes(geometry, plan)
    points = np.column_stack([plan.points[column], depth])
    cells, triangle = sweep(plan, column, depth)
    regions = regions_of(geometry, plan, column[cells], depth[cells], triangle)
    walls = np.abs(points[:, :2, None] - [-geometry.reach, 0.0, geometry.reach]) < ON_PLANE
    walls[:, :, 1] &= geometry.mirror
    sides = walls.reshape(-1, 6) @ (1 << np.arange(6))  # a bit for each side or mirror it is on
    valid = partial(curving.valid_when_curved, geometry, plan, flip_vectors(points), column)
    shortest = _shortest(geometry, plan, column, depth)
    cells, kept = collapse_edges(points, cells, shortest, sides, valid)
    return Cells(points, column, cells, regions[kept], np.zeros((0, 4, 4, 2)))


def _fills_box(geometry: Geometry, cells: Cells) -> bool:
    """Whether the cells have the volume of the box, from the raft's top down."""
    corners = flip_vectors(cells.points)[cells.corners]
    volume = np.linalg.det(corners[:, 1:] - corners[:, :1]).sum() / 6
    box = 4 * geometry.reach**2 * (geometry.bottom - cells.points[:, 2].min())
    return math.isclose(volume, box / 2 ** sum(geometry.mirror), rel_tol=_VOLUME_ROUNDING)

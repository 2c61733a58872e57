"""The vertical springs between a foundation and the ground, which yield at the limits."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np

from pilebulb.analytic.methods.capacity.limits import bearing_limit, limits_by_shape
from pilebulb.analytic.methods.capacity.unit_resistance import UnitResistance
from pilebulb.mesh.data import Mesh
from pilebulb.mesh.names import pile_part
from pilebulb.model.arrays import Bools, Floats, Ints
from pilebulb.model.case import Case
from pilebulb.validation.fe.meshing import Meshing
from pilebulb.validation.fe.problem import Problem
from pilebulb.validation.fe.tractions import facet_loads

RAFT_OWNER = -1
# A spring's stiffness for each m², over the ground's G/d. The ground's own is 0.5 beside a shaft
# and 4 under a base, so springs add under 0.4% to a settlement. Stiffer ones would be lost in the
# seven digits of CalculiX's displacements.
_STIFFNESS = 1000.0
_LEAST = 1e-6  # of the greater limit: the lesser is never nil, so that no spring starts on a kink
_LEVEL = 1e-6  # m: a facet whose corners' depths, or radii, differ by less is level, or upright


@dataclass(frozen=True, eq=False)
class Springs:
    """Each array is (springs,). A node where two surfaces meet has a spring for each.

    With s the settlement of the foundation's node less that of the ground's, a spring pushes the
    foundation up with the force  t = clip(k·s, −pull, push).
    """

    node: Ints
    """The foundation's."""
    owner: Ints
    """The pile's index in the layout, or `RAFT_OWNER`."""
    on_shaft: Bools
    stiffness: Floats
    """k, kN/m; for the whole ring when axisymmetric."""
    push: Floats
    pull: Floats

    def forces(self, slips: Floats) -> Floats:
        """t in kN, from each spring's s in m."""
        return np.asarray(np.clip(self.stiffness * slips, -self.pull, self.push))


@dataclass(frozen=True, eq=False)
class Surface:
    """Facets that touch the ground, and the limits of each node's force, (nodes of the mesh,)."""

    facets: Ints
    owner: int
    on_shaft: bool
    areas: Floats
    push: Floats
    pull: Floats
    upright: Bools | None = None
    """Of a belled pile's shaft, which facets are not on the bell's slope."""


def surfaces(meshing: Meshing, problem: Problem) -> Iterator[Surface]:
    """Each meshed pile's shaft and base, then the underside of a raft that bears."""
    case, mesh = meshing.case.without_transfer, problem.mesh
    limits = limits_by_shape(case)
    plan = replace(mesh, points=mesh.points * (np.arange(mesh.simplex.dim) < mesh.simplex.dim - 1))
    for pile in meshing.part.present:
        own, share = limits[case.piles.kind[pile]], meshing.part.shares[pile]
        names = [pile_part(pile, "shaft")], pile_part(pile, "base")
        shaft, base = (["pile_shaft", "pile_bell"], "pile_base") if mesh.axisymmetric else names
        facets = np.vstack([mesh.boundaries[name] for name in shaft if name in mesh.boundaries])
        axis = np.zeros(1) if mesh.axisymmetric else case.piles.xy[pile]
        yield _shaft(mesh, facets, pile, axis, own, share)
        facets = mesh.boundaries[base]
        areas = _lumped(plan, facets, 1.0, share * own.shape.base_area)
        yield Surface(facets, pile, False, areas, own.base * areas, 0 * areas)
    if case.slab and case.slab.bears:
        facets = mesh.boundaries.get("raft_bed", mesh.boundaries["raft_base"])
        areas = _lumped(mesh, facets, 1.0)
        yield Surface(facets, RAFT_OWNER, False, areas, bearing_limit(case)[0] * areas, 0 * areas)


def _shaft(
    mesh: Mesh, facets: Ints, pile: int, axis: Floats, limits: UnitResistance, share: float
) -> Surface:
    """Each facet takes the mean limit over its depths. A bell counts as the shaft's cylinder."""
    shape, corners, upright = limits.shape, facets[:, : mesh.simplex.dim], None
    if shape.belled:
        points, nodes = mesh.points.copy(), np.unique(facets)
        radii = np.linalg.norm(points[:, :-1] - axis, axis=1)
        points[nodes, :-1] = axis + (points[nodes, :-1] - axis) * shape.radius / radii[nodes, None]
        mesh, upright = replace(mesh, points=points), np.ptp(radii[corners], axis=1) < _LEVEL
    depths = -mesh.points[corners, -1]
    top, bottom = depths.min(axis=1), depths.max(axis=1)
    tall = bottom - top > _LEVEL

    def limit(tension: bool) -> Floats:
        forces = limits.force_above(bottom, tension) - limits.force_above(top, tension)
        total = limits.tension_kN if tension else limits.shaft_kN
        return _lumped(mesh, facets[tall], forces[tall] / (bottom - top)[tall], share * total)

    areas = _lumped(mesh, facets[tall], 1.0)
    return Surface(facets, pile, True, areas, limit(False), limit(True), upright)


def _lumped(mesh: Mesh, facets: Ints, traction: Floats | float, total: float = 0.0) -> Floats:
    """The nodal forces of a traction that is even on each facet, less those of `is_follower` nodes.

    They are scaled to `total`, if that is given, as facets only approach a round pile.
    """
    each = np.broadcast_to(traction, len(facets))[:, None]
    loads = facet_loads(mesh, facets, lambda points: np.broadcast_to(each, points.shape[:-1]))
    kept = np.where(is_follower(mesh), 0.0, loads)
    return np.asarray(kept * (total or loads.sum()) / (kept.sum() or 1.0))


def is_follower(mesh: Mesh) -> Bools:
    """Which nodes have no area of their own, so that they can have no spring.

    An even traction puts ∫ N dA = 0 on the corners of a flat six-node triangle, and about as
    little, of either sign, on those of a curved one. It puts ∫ N r dr = 0 on a section's axis.
    """
    if mesh.axisymmetric:
        return np.isin(np.arange(len(mesh.points)), mesh.boundaries["axis"])
    corners = mesh.cells[:, : 4 if mesh.simplex.edges else 0]
    return np.isin(np.arange(len(mesh.points)), corners)


def springs_on(touching: list[Surface], case: Case, problem: Problem) -> Springs:
    """A spring at each node that has a limit. One with none is free to slide."""
    ground, parts = case.elastic_ground, []
    shear = np.array([s.E / (2 * (1 + s.poisson)) for s in ground.strata])
    for surface in touching:
        nodes = np.flatnonzero((surface.areas > 0) & (surface.push + surface.pull > 0))
        push, pull = surface.push[nodes], surface.pull[nodes]
        if surface.owner == RAFT_OWNER:
            width = surface.areas.sum() ** 0.5
        else:
            width = case.piles.shape(surface.owner).diameter
        depths = _LEVEL - problem.mesh.points[nodes, -1]
        stiffness = _STIFFNESS * shear[ground.index(depths)] / width * surface.areas[nodes]
        each, least = np.ones(len(nodes), int), _LEAST * np.maximum(push, pull)
        limits = np.maximum(push, least), np.maximum(pull, least)
        parts.append(
            Springs(nodes, surface.owner * each, surface.on_shaft & (each > 0), stiffness, *limits)
        )
    return Springs(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(Springs)))

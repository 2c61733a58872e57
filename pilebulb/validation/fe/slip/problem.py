"""A foundation that may slip, in the terms that any solver can take."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from pilebulb.analytic.methods.capacity.limits import bearing_limit, limits_by_shape
from pilebulb.analytic.results import MissingInput
from pilebulb.mesh.data import Mesh
from pilebulb.mesh.interface import ground_cells, part_ground, shared_nodes
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.errors import InputError
from pilebulb.model.message import msg
from pilebulb.validation.fe.assembly import constraint_matrix
from pilebulb.validation.fe.build import pose
from pilebulb.validation.fe.meshing import Meshing
from pilebulb.validation.fe.problem import Problem
from pilebulb.validation.fe.slip.collapse import collapse_factor
from pilebulb.validation.fe.slip.springs import Springs, Surface, is_follower, springs_on, surfaces
from pilebulb.validation.fe.symmetry import Part


@dataclass(frozen=True, eq=False)
class SlipProblem:
    """An elastic problem whose ground has nodes of its own, and what joins the two again."""

    elastic: Problem
    """Its forces are the service loads. A load step has them all times one factor."""
    part: Part
    ground: Ints
    """(nodes,): the ground's copy of each of the foundation's nodes; else the node itself."""
    springs: Springs
    dependents: Ints
    """The degrees of freedom of the ground's copies that the interface ties."""
    constraints: sparse.csr_array
    """T in u = T v, as `constraint_matrix` gives it, with the interface's ties as well."""
    collapse: float
    """The factor on the loads at which the foundation fails."""
    limits: tuple[str, ...]
    """Where the limits are from."""
    warnings: tuple[str, ...]

    def slip_rows(self, nodes: Ints) -> sparse.csr_array:
        """G in s = G v: the slips of those nodes of the foundation, from the unknowns v."""
        dim, rows = self.elastic.fixed.shape[1], self.constraints
        return sparse.csr_array(
            rows[dim * self.ground[nodes] + dim - 1] - rows[dim * nodes + dim - 1]
        )

    def slips(self, displacement: Floats) -> Floats:
        """m by which each spring's node has moved down past the ground."""
        nodes = self.springs.node
        return np.asarray(displacement[self.ground[nodes], -1] - displacement[nodes, -1])


def pose_slipping(meshing: Meshing) -> SlipProblem:
    """Mesh, support and load a case as `pose` does, and then let the ground go.

    The foundation keeps the old nodes, so its caps, pins, ties and loads stand as they are. Where a
    rigid or a smooth raft held the ground's own nodes, those stay behind, in no cell, as its side.
    """
    case = meshing.case.without_transfer
    limits, warnings = require_limits(meshing)
    bonded = pose(meshing)
    touching = list(surfaces(meshing, bonded))
    doubled = _doubled(bonded)
    count = len(bonded.fixed)
    ground = np.arange(count + len(doubled))
    ground[doubled] = count + np.arange(len(doubled))
    elastic = _parted(bonded, doubled, ground)
    springs = springs_on(touching, case, bonded)
    dependents, ties = _ties(bonded, touching, springs, doubled, ground)
    collapse = collapse_factor(case, meshing.part, elastic, springs)
    constraints = sparse.csr_array(ties @ constraint_matrix(elastic))
    return SlipProblem(
        elastic, meshing.part, ground, springs, dependents, constraints, collapse, limits, warnings
    )


def require_limits(meshing: Meshing) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The limits' sources and warnings. A case that cannot slip is refused, before it is meshed."""
    case = meshing.case.without_transfer
    if meshing.model != "pile":
        raise InputError(msg("Only real piles can slip. Use --model pile, or leave --model out."))
    if case.raft and not case.has_cap:
        raise InputError(
            msg(
                "A raft with no stiffness cannot pass load on from where the ground yields. Give "
                'raft.thickness_m, or group.cap = "rigid".'
            )
        )
    if not case.total_load:
        raise InputError(msg("Slip needs a vertical load to raise in steps. Set load_kN."))
    try:
        piles = limits_by_shape(case)
        found = [(own.source, own.warnings) for own in piles]
        found += [bearing_limit(case)[1:]] if case.slab and case.slab.bears else []
    except MissingInput as lack:
        raise InputError(msg("The model that slips {needs}.", needs=lack.args[0])) from None
    sources = dict.fromkeys(source for source, _ in found)
    return tuple(sources), tuple(dict.fromkeys(text for _, texts in found for text in texts))


def _doubled(bonded: Problem) -> Ints:
    """The ground's nodes that are also the foundation's, or follow a cap or a slab."""
    mesh = bonded.mesh
    held = [cap.nodes for cap in bonded.caps] + ([bonded.ties.other] if bonded.ties else [])
    return np.intersect1d(
        np.concatenate([shared_nodes(mesh), *held]), mesh.cells[ground_cells(mesh)]
    )


def _parted(bonded: Problem, doubled: Ints, ground: Ints) -> Problem:
    mesh, added = part_ground(bonded.mesh, doubled), len(doubled)
    if (bed := bonded.mesh.boundaries.get("raft_bed")) is not None:
        mesh = replace(mesh, boundaries={**mesh.boundaries, "raft_bed": ground[bed]})
    unread = sparse.csr_array((bonded.gauges.shape[0], added))
    return replace(
        bonded,
        mesh=mesh,
        fixed=np.vstack([bonded.fixed, bonded.fixed[doubled]]),
        forces=np.pad(bonded.forces, ((0, added), (0, 0))),
        gauges=sparse.hstack([bonded.gauges, unread], format="csr"),
        raft_gauge=None if bonded.raft_gauge is None else np.pad(bonded.raft_gauge, (0, added)),
    )


def _ties(
    bonded: Problem, touching: list[Surface], springs: Springs, doubled: Ints, ground: Ints
) -> tuple[Ints, sparse.csr_array]:
    """The dependent unknowns, and E in u = E u, which is the identity but for their rows.

    Sideways, the ground's copy of a node moves with it. Vertically, a node without an area slips by
    the mean of its neighbours' slips, s = Σ sᵢ/n, and so hands them its force. Until a limit is
    reached the two sides then move as one, and at the limits the nodal forces are consistent.
    """
    mesh, dim = bonded.mesh, bonded.mesh.simplex.dim
    held = _held_sideways(mesh, touching, doubled)
    masters = (dim * held[:, None] + np.arange(dim - 1))[~bonded.fixed[held, :-1]]
    rows, columns = [dim * ground[masters // dim] + masters % dim], [masters]
    weights = [np.ones(len(masters))]

    facets = np.vstack([surface.facets for surface in touching])
    width = facets.shape[1]
    pairs = np.column_stack([facets.repeat(width, axis=1).ravel(), np.tile(facets, width).ravel()])
    pairs = pairs[is_follower(mesh)[pairs[:, 0]] & np.isin(pairs[:, 1], springs.node)]
    follower, neighbour = np.unique(pairs, axis=0).astype(np.int64).T
    followers, share = np.unique(follower), 1 / np.bincount(follower)[follower]
    for row, column, weight in (
        (followers, followers, np.ones(len(followers))),
        (follower, ground[neighbour], share),
        (follower, neighbour, -share),
    ):
        rows.append(dim * ground[row] + dim - 1)
        columns.append(dim * column + dim - 1)
        weights.append(weight)

    at, size = (np.concatenate(rows), np.concatenate(columns)), dim * len(ground)
    dependents, kept = np.unique(at[0]), np.ones(size)
    kept[dependents] = 0
    ties = sparse.csr_array((np.concatenate(weights), at), shape=(size, size))
    return dependents, sparse.csr_array(ties + sparse.diags_array(kept))


def _held_sideways(mesh: Mesh, touching: list[Surface], doubled: Ints) -> Ints:
    """All but the nodes over a buried head or raft, or a bell's slope, where the ground lets go."""
    held = [s.facets if s.upright is None else s.facets[s.upright] for s in touching]
    held += [mesh.boundaries["raft_side"]] if "raft_side" in mesh.boundaries else []
    in_no_cell = ~np.isin(doubled, mesh.cells[~ground_cells(mesh)])
    return doubled[np.isin(doubled, np.vstack(held)) | in_no_cell]

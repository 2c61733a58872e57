"""What a finite-element solver returns, and the ways to read it in the case's frame."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pilebulb.mesh.data import Mesh
from pilebulb.mesh.locate import locate
from pilebulb.model import frames
from pilebulb.model.arrays import Bools, Floats, Ints
from pilebulb.model.errors import PointsError
from pilebulb.model.message import msg
from pilebulb.validation.fe.elements import cell_weights, stiffness_rule

Model = Literal["loads", "pile"]


@dataclass(frozen=True, eq=False)
class Samples:
    """Fields in the case's frame: x, y, depth; settlement and compression positive."""

    points: Floats
    """(n, 3) m."""
    displacement: Floats
    """(n, 3) m."""
    stress: Floats
    """(n, 6) kPa: xx, yy, zz, xy, yz, xz."""
    regions: Ints
    """(n,) indices into the mesh's `region_names`."""


@dataclass(frozen=True, eq=False)
class Bending:
    """A pile at n depths (m), the first its head's. The rest are (n, 2): along x, and along y."""

    depths: Floats
    deflection: Floats
    """m."""
    rotation: Floats
    """Of its section: ∂w/∂x and ∂w/∂y."""
    shear: Floats
    """kN on the part below."""
    moment: Floats
    """kNm on the part below: My and Mx."""


@dataclass(frozen=True, eq=False)
class Solution:
    """A solved model. Its arrays are in the mesh's frame; its methods give the case's."""

    mesh: Mesh
    model: Model
    displacement: Floats
    """(nodes, dim) m."""
    stress: Floats
    """(cells, nodes of a cell, 6) kPa, tension positive, never averaged across materials."""
    equilibrium_error: float
    """The greatest force that loads and reactions leave unbalanced, over the load."""
    settlement: float
    """m, downward: at the head in the pile model, at the tip's centre in the loads model."""
    pile_loads: Floats
    """kN on each pile."""
    unknowns: int
    pile_settlements: Floats = field(default_factory=lambda: np.zeros(0))
    """m, of which `settlement` is the mean. With no piles, that is the raft's over its area."""
    axial_forces: tuple[tuple[Floats, Floats], ...] = ()
    """In the pile model, depths (m) and the force there (kN) down each pile."""
    raft_share: float | None = None
    """None if there is no raft, or no vertical load to share."""
    head_movements: Floats = field(default_factory=lambda: np.zeros((0, 6)))
    """In the pile model, (piles, 6) in the case's frame: w, ∂w/∂x, ∂w/∂y, ux, uy and spin."""
    head_forces: Floats = field(default_factory=lambda: np.zeros((0, 6)))
    """Likewise: F, My, Mx, Hx, Hy and T on each head, in kN and kNm."""
    bending: tuple[Bending, ...] = ()
    """Of each pile, in the 3D pile model."""

    def quadrature(self) -> tuple[Samples, Floats]:
        """The fields at every Gauss point, and the volume (m3) that each point stands for.

        An axisymmetric section lies along +x from the pile, and its volumes are whole rings.
        """
        local, volumes = stiffness_rule(self.mesh)[0], cell_weights(self.mesh)
        mesh, weights = self.mesh, self.mesh.simplex.values(local)
        points, moved, stress = (
            (weights @ values).reshape(volumes.size, -1)
            for values in (mesh.points[mesh.cells], self.displacement[mesh.cells], self.stress)
        )
        regions = mesh.regions.repeat(len(local))
        return self._in_case_frame(points, moved, stress, regions), volumes.ravel()

    def sample(self, points: ArrayLike) -> Samples:
        """The fields at case points (n, 3). Where stress jumps, the value below or outside."""
        asked = np.atleast_2d(np.asarray(points, dtype=float))
        if asked.ndim != 2 or asked.shape[1] != 3 or not np.isfinite(asked).all():
            raise PointsError(
                msg("Points must be finite, with one row of x, y and depth for each.")
            )
        found, inside = sample_inside(self, asked)
        if not inside.all():
            x, y, depth = asked[np.argmin(inside)]
            raise PointsError(
                msg(
                    "The point x = {x:g}, y = {y:g}, depth = {depth:g} m is outside the mesh. "
                    "Sample within the ground, or mesh a larger domain.",
                    x=x,
                    y=y,
                    depth=depth,
                )
            )
        return found

    def split(self) -> tuple[Mesh, Samples]:
        """A mesh for a VTU file, with nodes doubled wherever stress jumps, and its nodes' fields.

        The doubled mesh has the same cells in the same order, and no named boundaries.
        """
        mesh, width = self.mesh, self.mesh.cells.shape[1]
        nodes, regions = mesh.cells.ravel(), mesh.regions.repeat(width)
        stress = self.stress.reshape(len(nodes), -1)
        # Cells agree to the last digit where stress is smooth, so one number tells the jumps.
        sums = stress.sum(axis=1)
        # Each round takes one cell at every node that has some left, and those that agree with it.
        leaders, left = np.arange(len(nodes)), np.arange(len(nodes))
        chosen = np.empty(len(mesh.points), int)
        while len(left):
            chosen[nodes[left]] = left
            leaders[left] = led = chosen[nodes[left]]
            left = left[
                (led != left) & ((regions[led] != regions[left]) | (sums[led] != sums[left]))
            ]
        kept = np.flatnonzero(leaders == np.arange(len(nodes)))
        kept = kept[np.lexsort((sums[kept], regions[kept], nodes[kept]))]
        numbers = np.empty(len(nodes), int)
        numbers[kept] = np.arange(len(kept))
        points, cells = mesh.points[nodes[kept]], numbers[leaders].reshape(-1, width)
        found = points, self.displacement[nodes[kept]], stress[kept], regions[kept]
        return replace(mesh, points=points, cells=cells, boundaries={}), self._in_case_frame(*found)

    def _at(self, cells: Ints, local: Floats, azimuth: ArrayLike = 0.0) -> Samples:
        mesh = self.mesh
        weights, nodes = mesh.simplex.values(local)[:, None], mesh.cells[cells]
        points, moved, stress = (
            (weights @ values)[:, 0]
            for values in (mesh.points[nodes], self.displacement[nodes], self.stress[cells])
        )
        return self._in_case_frame(points, moved, stress, mesh.regions[cells], azimuth)

    def _in_case_frame(
        self, points: Floats, moved: Floats, stress: Floats, regions: Ints, azimuth: ArrayLike = 0.0
    ) -> Samples:
        mesh = self.mesh
        if mesh.axisymmetric:
            points = frames.from_section(points, mesh.axis, azimuth)
            moved = frames.from_section(moved, azimuth=azimuth)
            stress = frames.stress_from_section(stress, azimuth)
        else:
            points, moved = frames.flip_vectors(points), frames.flip_vectors(moved)
            stress = frames.flip_stress(stress)
        return Samples(points, moved, stress, regions)


def sample_inside(solution: Solution, asked: Floats) -> tuple[Samples, Bools]:
    """The fields at those of the case points (n, 3) that are in the mesh, and which those are."""
    mesh = solution.mesh
    signs = np.ones(asked.shape)
    if mesh.axisymmetric:
        inner, azimuth = frames.to_section(asked, mesh.axis)
    else:
        centre = np.array([*mesh.axis, 0.0])
        signs[(asked < centre) & [*mesh.mirror, False]] = -1
        inner = frames.flip_vectors(centre + signs * (asked - centre))
        azimuth = np.zeros(len(asked))
    cells, local = locate(mesh, inner)
    inside = cells >= 0
    found, signs = solution._at(cells[inside], local[inside], azimuth[inside]), signs[inside]
    # A mirror reverses each component of a vector or a tensor once for each index across it.
    pairs = signs[:, [0, 1, 2, 0, 1, 0]] * signs[:, [0, 1, 2, 1, 2, 2]]
    moved, stress = signs * found.displacement, pairs * found.stress
    return Samples(asked[inside], moved, stress, found.regions), inside

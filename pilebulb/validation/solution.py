"""What a finite-element solver returns, and the ways to read it in the case's frame."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pilebulb.mesh.cells import gauss_rule
from pilebulb.mesh.data import Mesh
from pilebulb.mesh.locate import locate
from pilebulb.model import frames
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.errors import InputError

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
class Solution:
    """A solved model. Its arrays are in the mesh's frame; its methods give the case's."""

    mesh: Mesh
    model: Model
    displacement: Floats
    """(nodes, dim) m."""
    stress: Floats
    """(cells, nodes of a cell, 6) kPa, tension positive, never averaged across materials."""
    equilibrium_error: float
    """The vertical force that loads and reactions leave unbalanced, over the load."""
    settlement: float
    """m, downward: at the head in the pile model, at the tip's centre in the loads model."""
    pile_loads: Floats
    """kN on each pile."""
    unknowns: int

    def quadrature(self) -> tuple[Samples, Floats]:
        """The fields at every Gauss point, and the volume (m3) that each point stands for.

        An axisymmetric section lies along +x from the pile, and its volumes are whole rings.
        """
        local = gauss_rule(self.mesh.simplex.dim)[0]
        count = len(self.mesh.cells)
        cells = np.repeat(np.arange(count), len(local))
        return self._at(cells, np.tile(local, (count, 1))), self.mesh.quadrature()[1].ravel()

    def sample(self, points: ArrayLike) -> Samples:
        """The fields at case points (n, 3). Where stress jumps, the value below or outside."""
        asked = np.atleast_2d(np.asarray(points, dtype=float))
        if asked.ndim != 2 or asked.shape[1] != 3 or not np.isfinite(asked).all():
            raise InputError("Points must be finite, with one row of x, y and depth for each.")
        if self.mesh.axisymmetric:
            inner, azimuth = frames.to_section(asked, self.mesh.axis)
        else:
            inner, azimuth = frames.flip_vectors(asked), np.zeros(len(asked))
        cells, local = locate(self.mesh, inner)
        if (cells < 0).any():
            x, y, depth = asked[np.argmin(cells)]
            raise InputError(
                f"The point x = {x:g}, y = {y:g}, depth = {depth:g} m is outside the mesh. "
                "Sample within the ground, or mesh a larger domain."
            )
        found = self._at(cells, local, azimuth)
        return Samples(asked, found.displacement, found.stress, found.regions)

    def split(self) -> tuple[Mesh, Samples]:
        """A mesh for a VTU file, with nodes doubled wherever stress jumps, and its nodes' fields.

        The doubled mesh has the same cells in the same order, and no named boundaries.
        """
        mesh = self.mesh
        width = mesh.cells.shape[1]
        keys = np.column_stack(
            [mesh.cells.ravel(), np.repeat(mesh.regions, width), self.stress.reshape(-1, 6)]
        )
        _, first, renumbered = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        doubled = Mesh(
            points=mesh.points[mesh.cells.ravel()[first]],
            cells=renumbered.reshape(mesh.cells.shape),
            cell_type=mesh.cell_type,
            regions=mesh.regions,
            region_names=mesh.region_names,
            boundaries={},
            axisymmetric=mesh.axisymmetric,
            axis=mesh.axis,
        )
        return doubled, self._at(first // width, mesh.simplex.nodes[first % width])

    def _at(self, cells: Ints, local: Floats, azimuth: ArrayLike = 0.0) -> Samples:
        mesh = self.mesh
        weights, nodes = mesh.simplex.values(local), mesh.cells[cells]
        points, moved, stress = (
            np.einsum("pn,pnk->pk", weights, values)
            for values in (mesh.points[nodes], self.displacement[nodes], self.stress[cells])
        )
        if mesh.axisymmetric:
            points = frames.from_section(points, mesh.axis, azimuth)
            moved = frames.from_section(moved, azimuth=azimuth)
            stress = frames.stress_from_section(stress, azimuth)
        else:
            points, moved = frames.flip_vectors(points), frames.flip_vectors(moved)
            stress = frames.flip_stress(stress)
        return Samples(points, moved, stress, mesh.regions[cells])

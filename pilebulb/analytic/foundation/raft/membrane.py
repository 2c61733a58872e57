"""The stretching of a plate that is held at its underside.

A node then has five freedoms: the plate's three, and the displacement (ux, uy) of the underside.
The middle plane is half the thickness t higher, so it moves by u − β·t/2. Its strain is constant in
each triangle, and gives the membrane forces, positive in tension:

    (Nx, Ny, Nxy) = E·t/(1 − ν²)·(εx + ν·εy,  εy + ν·εx,  (1 − ν)·γxy/2)

Where the thickness steps, so does the middle plane.

A pile that is cast into the plate also resists the strain ε and the curvature κ of the underside
over its head. For each square metre its energy is that of plane stress in the pile's concrete,
with ε² replaced by c0·a·ε² + 2·c1·a²·ε·κ + c2·a³·κ². The moments that are reported are the plate's.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from pilebulb.analytic.foundation.raft.plan_mesh import PlanMesh
from pilebulb.analytic.foundation.raft.plate import Plate
from pilebulb.model.arrays import Floats, Ints

# c0, c1 and c2 of a long cylinder whose end is stretched and dished, from finite elements.
HEAD_RESTRAINT = np.array([0.217, 0.0348, 0.0206])


@dataclass(frozen=True, eq=False)
class Membrane:
    plate: Plate
    heads: Floats
    """(triangles, 3): E·a, E·a² and E·a³ of any pile cast under each, times the area it covers."""
    lever: float = 0.5
    """From where it is held to its middle plane, in thicknesses: 0 for a shell."""

    @cached_property
    def _freedoms(self) -> Ints:
        """Of each triangle: (triangles, 15)."""
        return (5 * self.plate.mesh.triangles[:, :, None] + np.arange(5)).reshape(-1, 15)

    @cached_property
    def _underside(self) -> tuple[Floats, Floats]:
        """(εx, εy, γxy) of the underside, and the same gradients of β: each (triangles, 3, 15)."""
        slopes = self.plate.mesh.gradients
        strain = np.zeros((len(slopes), 3, 3, 5))
        strain[:, 0, :, 3] = strain[:, 2, :, 4] = slopes[..., 0]
        strain[:, 1, :, 4] = strain[:, 2, :, 3] = slopes[..., 1]
        return strain.reshape(-1, 3, 15), np.roll(strain, -2, axis=3).reshape(-1, 3, 15)

    @cached_property
    def _strain(self) -> Floats:
        """Of the middle plane."""
        strain, curvature = self._underside
        return strain - self.lever * self.plate.thickness[:, None, None] * curvature

    @cached_property
    def _rigidity(self) -> Floats:
        return self.plate.bending_rigidity * (12 / self.plate.thickness**2)[:, None, None]

    def stiffness(self) -> sparse.csr_array:
        """Of stretching and bending together, on five freedoms a node."""
        mesh = self.plate.mesh
        return mesh.assembled(mesh.in_parts(lambda *part: self._part(*part)._blocks()))

    def _part(self, mesh: PlanMesh, triangles: slice) -> "Membrane":
        return Membrane(self.plate.part(mesh, triangles), self.heads[triangles], self.lever)

    def _blocks(self) -> Floats:
        blocks = self._strain.swapaxes(1, 2) @ self._rigidity @ self._strain
        blocks *= self.plate.mesh.areas[:, None, None]
        cast = self.heads.any(axis=1)
        elasticity = self._rigidity[cast] / (self.plate.E * self.plate.thickness[cast, None, None])
        for i, j in np.ndindex(2, 2):
            left, right = self._underside[i][cast], self._underside[j][cast]
            factors = HEAD_RESTRAINT[i + j] * self.heads[cast, i + j, None, None]
            blocks[cast] += factors * (left.swapaxes(1, 2) @ elasticity @ right)
        blocks = np.ascontiguousarray(blocks.reshape(-1, 3, 5, 3, 5).swapaxes(2, 3))
        blocks[..., :3, :3] += self.plate.blocks()
        return blocks

    def resultants(self, displacement: Floats) -> Floats:
        """Nx, Ny and Nxy (kN/m) at the nodes: (nodes, 3)."""
        forces = self.plate.mesh.in_parts(lambda *part: self._part(*part)._forces(displacement))
        return self.plate.at_nodes([forces] * 3)

    def _forces(self, displacement: Floats) -> Floats:
        return self._rigidity @ self._strain @ displacement[self._freedoms][:, :, None]

"""A thick (Reissner-Mindlin) plate, by the discrete Kirchhoff-Mindlin triangle of Katili (1993).

A node has three freedoms, numbered 3·node + (0, 1, 2): the settlement w, and the rotations βx and
βy of the normal, such that the shear strain is γ = ∇w + β. With D = E·t³/(12(1 − ν²)),

    (Mx, My, Mxy) = D·(βx,x + ν·βy,y,  βy,y + ν·βx,x,  (1 − ν)(βx,y + βy,x)/2)
    (Qx, Qy) = κ·G·t·γ,    κ = 5/6

so that a sagging moment is positive. Along each side the tangential rotation has a quadratic term
Δβ, which is fixed by treating the side as a Timoshenko beam of length L:

    Δβ = −(3/2)·γ̄/(1 + φ),    γ = γ̄·φ/(1 + φ),    φ = 12·D/(κ·G·t·L²)

Here γ̄ = (w_j − w_i)/L + (β_i + β_j)·s/2 is the shear strain that linear fields would give. As the
plate thins, φ → 0 and the element becomes the discrete Kirchhoff triangle: it cannot lock.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from pilebulb.analytic.foundation.raft.plan_mesh import PlanMesh
from pilebulb.model.arrays import Floats, Ints

SHEAR_FACTOR = 5 / 6
_SIDES = ((0, 1), (1, 2), (2, 0))
_MIDSIDES = (1 - np.eye(3)) / 2  # area coordinates of a rule that is exact for quadratics


@dataclass(frozen=True, eq=False)
class Plate:
    """`thickness` (m) is that of each triangle, and E is in kPa."""

    mesh: PlanMesh
    thickness: Floats
    E: float
    poisson: float

    @cached_property
    def freedoms(self) -> Ints:
        """Of each triangle: (triangles, 9)."""
        return (3 * self.mesh.triangles[:, :, None] + np.arange(3)).reshape(-1, 9)

    def part(self, mesh: PlanMesh, triangles: slice) -> "Plate":
        """For `PlanMesh.in_parts`."""
        return Plate(mesh, self.thickness[triangles], self.E, self.poisson)

    def stiffness(self) -> sparse.csr_array:
        return self.mesh.assembled(self.mesh.in_parts(lambda *part: self.part(*part).blocks()))

    def blocks(self) -> Floats:
        """K = ∫ (Bᵀ·D·B + κGt·Sᵀ·S) dA, where B gives curvature and S shear strain.

        It is given for each triangle, as `PlanMesh.assembled` takes it.
        """
        blocks = np.zeros((len(self.thickness), 9, 9))
        for point in _MIDSIDES:
            curvature, shear = self._curvature(point), self._shear_strain(point)
            blocks += curvature.swapaxes(1, 2) @ (self.bending_rigidity @ curvature)
            blocks += shear.swapaxes(1, 2) @ (self._shear_rigidity[:, None, None] * shear)
        blocks *= self.mesh.areas[:, None, None] / 3
        return np.ascontiguousarray(blocks.reshape(-1, 3, 3, 3, 3).swapaxes(2, 3))

    def resultants(self, displacement: Floats) -> Floats:
        """Mx, My, Mxy (kNm/m), Qx and Qy (kN/m) at the nodes: (nodes, 5).

        Each is the mean of the values that the triangles round a node have there. A triangle that
        is wide for its thickness has hardly any shear strain, and its shear force is found from
        equilibrium instead, as Qx = Mx,x + Mxy,y. The two are mixed in the ratio φ : 1.
        """
        mesh = self.mesh
        corners = mesh.in_parts(lambda *part: self.part(*part)._at_corners(displacement))
        moments = self.at_nodes(list(corners[..., :3].swapaxes(0, 1)))
        slopes = moments[mesh.triangles].swapaxes(1, 2) @ mesh.gradients
        balancing = np.stack(
            [slopes[:, 0, 0] + slopes[:, 2, 1], slopes[:, 2, 0] + slopes[:, 1, 1]], 1
        )
        side_squared = 4 * mesh.areas / np.sqrt(3)
        phi = (12 * self.bending_rigidity[:, 0, 0] / self._shear_rigidity / side_squared)[:, None]
        shears = (phi * corners[..., 3:].swapaxes(0, 1) + balancing) / (1 + phi)
        return np.hstack([moments, self.at_nodes(list(shears))])

    def _at_corners(self, displacement: Floats) -> Floats:
        """The five, from each triangle's own strains: (triangles, corners, 5)."""
        own = displacement[self.freedoms][:, :, None]
        moments = [self.bending_rigidity @ (self._curvature(at) @ own) for at in np.eye(3)]
        shears = [
            self._shear_rigidity[:, None, None] * self._shear_strain(at) @ own for at in np.eye(3)
        ]
        return np.concatenate([moments, shears], axis=2)[..., 0].swapaxes(0, 1)

    def at_nodes(self, corners: list[Floats]) -> Floats:
        """From the triangles' values at each of their three corners to means weighted by area."""
        nodes, weights = self.mesh.triangles.T.ravel(), np.tile(self.mesh.areas, 3)
        values = np.reshape(corners, (len(nodes), -1))
        sums = np.column_stack([np.bincount(nodes, weights * column) for column in values.T])
        return np.asarray(sums / np.bincount(nodes, weights)[:, None])

    @cached_property
    def bending_rigidity(self) -> Floats:
        """(triangles, 3, 3)."""
        nu, D = self.poisson, self.E * self.thickness**3 / (12 * (1 - self.poisson**2))
        return np.multiply.outer(D, [[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])

    @cached_property
    def _shear_rigidity(self) -> Floats:
        return SHEAR_FACTOR * self.E / (2 * (1 + self.poisson)) * self.thickness

    @cached_property
    def _sides(self) -> list[tuple[Floats, Floats, Floats]]:
        """For each side: its unit tangent (triangles, 2), then Δβ and γ·L as (triangles, 9)."""
        corners, found = self.mesh.points[self.mesh.triangles], []
        for i, j in _SIDES:
            along = corners[:, j] - corners[:, i]
            length = np.linalg.norm(along, axis=1, keepdims=True)
            linear = np.zeros((len(corners), 3, 3))
            linear[:, i] = np.c_[-1 / length, along / length / 2]
            linear[:, j] = np.c_[1 / length, along / length / 2]
            ratio = self.bending_rigidity[:, 0, 0] / self._shear_rigidity
            phi, strain = 12 * ratio[:, None] / length**2, linear.reshape(-1, 9)
            found.append(
                (along / length, -1.5 * strain / (1 + phi), length * strain / (1 + 1 / phi))
            )
        return found

    def _curvature(self, point: Floats) -> Floats:
        """(βx,x, βy,y, βx,y + βy,x) at area coordinates λ: (triangles, 3, 9).

        β = Σ λ_i·β_i + Σ 4·λ_i·λ_j·Δβ·s, the second sum being over the sides.
        """
        slopes = self.mesh.gradients
        gradient = np.zeros((len(slopes), 2, 2, 9))  # of β's component, along an axis
        for axis in (0, 1):
            gradient[:, axis, :, 1 + axis :: 3] = slopes.swapaxes(1, 2)
        for (i, j), (tangent, bulge, _) in zip(_SIDES, self._sides, strict=True):
            slope = 4 * (point[i] * slopes[:, j] + point[j] * slopes[:, i])
            gradient += (tangent[:, :, None] * slope[:, None])[..., None] * bulge[:, None, None]
        twist = gradient[:, 0, 1] + gradient[:, 1, 0]
        return np.stack([gradient[:, 0, 0], gradient[:, 1, 1], twist], axis=1)

    def _shear_strain(self, point: Floats) -> Floats:
        """γ = Σ γ_s·L·(λ_i·∇λ_j − λ_j·∇λ_i), which has each side's own γ_s: (triangles, 2, 9)."""
        slopes, strain = self.mesh.gradients, np.zeros((len(self.thickness), 2, 9))
        for (i, j), (_, _, slip) in zip(_SIDES, self._sides, strict=True):
            strain += (point[i] * slopes[:, j] - point[j] * slopes[:, i])[..., None] * slip[:, None]
        return strain

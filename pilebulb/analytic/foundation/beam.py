"""The pile as a beam that shortens, bends, shears and twists (Timoshenko 1921).

It has the modulus that the ground inside it lacks, E* = E_pile − E_ground. Its forces follow from
the tractions by statics. With b_j(z) the share of shape j that acts under the depth z,

    N = Σ b_j·f_j  over the vertical shapes        V = Σ b_j·f_j  over the lateral ones
    T = Σ b_j·f_j  over the twisting ones          M = Σ b_j·f_j/2  over the rocking ones − ∫ V dz

where the integral is from z down. By Castigliano's theorem its flexibility is then

    B_ij = ∫ (N_i·N_j/(E*·A) + M_i·M_j/(E*·I) + V_i·V_j/(κ·G*·A) + T_i·T_j/(G*·2I)) dz

A square or hollow pile has an E_pile for each force, which gives this solid round beam the true
section's rigidity. Its sections keep their size and shape, except in a `bell`. See "One pile" in
docs/theory.md.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pilebulb.analytic.fields.harmonics import LATERAL, ROCKING, TWISTING, VERTICAL
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.foundation.bell import bell_flexibility, cut_depth
from pilebulb.analytic.foundation.shapes import Shapes
from pilebulb.model.arrays import Floats
from pilebulb.model.rigidity import round_moduli

AXIAL, MOMENT, SHEAR, TORQUE = range(4)
_CARRIES = {
    VERTICAL: (AXIAL, 1.0),
    ROCKING: (MOMENT, 0.5),
    LATERAL: (SHEAR, 1.0),
    TWISTING: (TORQUE, 1.0),
}
_LEAST_CONTRAST = 0.02  # of the pile's modulus: keeps E* positive in rock as stiff as concrete
_STEPS = 400  # down the pile: deformation is summed to their ends, and interpolated between
_X, _W = np.polynomial.legendre.leggauss(4)  # exact for M_i·M_j, which is of degree 6
_ABOVE = 1e-6  # m over the head, where all of every shape acts below


@dataclass(frozen=True, eq=False)
class Beam:
    """A pile under the shapes of one harmonic."""

    medium: Layered
    shapes: Shapes

    def forces(self, depths: Floats) -> dict[int, Floats]:
        """Those of N, M, V and T that a unit of each shape gives: each is (depths, shapes)."""
        elements, found = self.shapes.elements, dict[int, Floats]()
        below = elements.below(depths) if self._is_loaded else np.zeros(0)

        def of(force: int) -> Floats:
            if force not in found:
                found[force] = np.zeros((len(depths), len(self.shapes)))
            return found[force]

        for traction, used, place in self.shapes:
            columns = used if len(used) < len(elements) else slice(None)
            if traction in _CARRIES:
                force, factor = _CARRIES[traction]
                of(force)[:, place] = factor * below[:, columns]
            if traction == LATERAL:
                lowest = np.maximum(depths, elements.shape.head)
                of(MOMENT)[:, place] = -elements.moment_below(lowest)[:, columns]
        return found

    @property
    def _is_loaded(self) -> bool:
        return not _CARRIES.keys().isdisjoint(self.shapes.used)

    @cached_property
    def on_head(self) -> dict[int, Floats]:
        """The same at the head: each is (shapes,)."""
        above = np.array([self.shapes.elements.shape.head - _ABOVE])
        return {force: values[0] for force, values in self.forces(above).items()}

    def contrast(self, depths: Floats, factor: float = 1.0, force: int = AXIAL) -> Floats:
        """E*/E_pile for one of the forces, with the ground's moduli times `factor`."""
        medium, own = self.medium, round_moduli(self.shapes.elements.shape)[force]
        E = factor * (2 * medium.G * (1 + medium.nu))[medium.layer(depths)]
        return np.asarray(np.maximum(1 - E / own, _LEAST_CONTRAST))

    def flexibility(self, factor: float = 1.0) -> Floats:
        """B, of shape (shapes, shapes)."""
        total, shape = np.zeros((len(self.shapes),) * 2), self.shapes.elements.shape
        if not self._is_loaded:
            return total
        z, compliances = self._rule(factor, np.zeros(0))
        if shape.belled and VERTICAL in self.shapes.used:
            compliances *= z < cut_depth(self.shapes)
            total += bell_flexibility(self.shapes, lambda z: shape.E * self.contrast(z, factor))
        for force, values in self.forces(z).items():
            count = np.flatnonzero(values.any(axis=0))[-1] + 1  # the later shapes carry none of it
            total[:count, :count] += (values[:, :count].T * compliances[force]) @ values[:, :count]
        return total

    def deformation(self, depths: Floats) -> dict[int, Floats]:
        """What the pile has lost of the head's movement, down to each depth: (depths, shapes).

        AXIAL is of its settlement, MOMENT of its slope s = ∂w/∂x, and TORQUE of its spin. SHEAR is
        of its deflection, u = u_head − s_head·(z − head) − that, by both bending and shear.
        """
        shape = self.shapes.elements.shape
        if not (self._is_loaded and len(depths)):
            return self.forces(depths)
        step = (shape.tip - shape.head) / _STEPS
        place = ((depths - shape.head) / step).clip(0, _STEPS)
        upper = np.minimum(place.astype(int), _STEPS - 1)
        needed, at = np.unique(np.append(upper, upper + 1), return_inverse=True)
        cuts = np.minimum(shape.head + step * needed, shape.tip)
        z, compliances = self._rule(1.0, cuts)
        forces, above = self.forces(z), z.searchsorted(cuts) // len(_X)

        def summed(force: int, weights: Floats) -> Floats:
            each = forces[force].reshape(-1, len(_X), len(self.shapes))
            sums = np.zeros((len(each) + 1, len(self.shapes)))
            (weights.reshape(-1, 1, len(_X)) @ each)[:, 0].cumsum(axis=0, out=sums[1:])
            return np.asarray(sums[above])

        sums = {force: summed(force, compliances[force]) for force in forces}
        if SHEAR in sums:  # the second moment-area theorem
            sums[SHEAR] -= cuts[:, None] * sums[MOMENT] - summed(MOMENT, z * compliances[MOMENT])
        t, (i, j) = (place - upper)[:, None], at.reshape(2, -1)
        return {force: (1 - t) * each[i] + t * each[j] for force, each in sums.items()}

    def _rule(self, factor: float, cuts: Floats) -> tuple[Floats, Floats]:
        """A Gauss rule down the beam, broken at the elements' ends and at `cuts`.

        Returns its depths (points,), and its weights over each of the four rigidities (4, points).
        """
        elements, shape = self.shapes.elements, self.shapes.elements.shape
        edges = np.union1d(elements.bands[:, 1::3], [shape.head, shape.tip, *cuts.tolist()])
        heights = (edges[1:] - edges[:-1])[:, None]
        z = (edges[:-1, None] + heights * (_X + 1) / 2).ravel()
        radius, nu = shape.radius_at(z), shape.poisson
        E = [own * self.contrast(z, factor, force) for force, own in enumerate(round_moduli(shape))]
        area, inertia, G_over_E = np.pi * radius**2, np.pi * radius**4 / 4, 1 / (2 + 2 * nu)
        kappa = 6 * (1 + nu) / (7 + 6 * nu)  # of a circle (Cowper 1966)
        rigidities = E * np.array([area, inertia, kappa * G_over_E * area, 2 * G_over_E * inertia])
        return z, (heights * _W).ravel() / 2 / rigidities

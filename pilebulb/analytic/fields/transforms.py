"""Loads in the Hankel transform, and the way back from it.

A component of the field is ∫ spectrum(k, z)·weights(k, r) dk. The spectrum depends on the ground
and on how the load is spread in depth (`spectra.py`). The weights, which are here, depend on how it
is spread in plan. See "Layered ground" in docs/theory.md.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pilebulb.analytic.fields.harmonics import HALF, SHIFT, VERTICAL, Traction
from pilebulb.analytic.fields.kernels.hankel import Bessel, Complexes, bessel_table, radial_weights
from pilebulb.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class SeparableLoad:
    """A load that is one distribution in plan times one in depth."""

    sources: Floats
    """The distribution in plan: rows of (1 for a disc or 0 for a ring, radius, force)."""
    spans: Floats
    """The distribution in depth: rows of (top, f at the top, bottom, f at the bottom).

    f is per metre, but in a span of no length it is the whole force.
    """

    traction: Traction = VERTICAL

    @staticmethod
    def unit_disc(radius: float, depth: float, traction: Traction = VERTICAL) -> "SeparableLoad":
        """A unit force spread evenly on a disc, or at a point if the radius is 0."""
        sources = np.array([[bool(radius), radius, 1.0]])
        return SeparableLoad(sources, np.array([[depth, 1, depth, 1.0]]), traction)

    def weights(self, radii: Floats, *functions: Bessel, stride: int = 1) -> Complexes:
        """Bessel functions of kr, each times the load's transform: (functions, radii, K).

        They are J0(kr) and J1(kr)/(kr), unless others are given. `stride` is the medium's.
        """
        table, n = bessel_table(*(functions or ((0, False), (1, True)))), self.traction.order
        of_rings = bessel_table((n, False), (n + 1, True))
        return radial_weights(
            table, of_rings, np.ascontiguousarray(radii, float), self.sources, stride
        )

    def component_weights(
        self, radii: Floats, components: Sequence[int], stride: int = 1
    ) -> list[Complexes]:
        """What multiplies each component's spectrum, as (radii, K).

        That is the load's transform times J_n(kr), where n is the harmonic plus the component's
        `SHIFT`, and for HALF times −J_n(kr).
        """
        each = [bessel_of(component, self.traction.harmonic) for component in components]
        orders = sorted({n for n, _ in each})
        weights = dict(
            zip(
                orders,
                self.weights(radii, *((n, False) for n in orders), stride=stride),
                strict=True,
            )
        )
        return [weights[n] if sign > 0 else -weights[n] for n, sign in each]


def bessel_of(component: int, harmonic: int) -> tuple[int, int]:
    """The order and the sign of the Bessel function that inverts a component. J_(−1) is −J_1."""
    n = harmonic + SHIFT[component]
    return abs(n), -1 if component == HALF or n == -1 else 1


def invert(spectra: Complexes, weights: Complexes) -> Floats:
    """The inverse transform, Re Σ spectra[..., k]·weights[r, k], of shape (..., radii).

    Re(a·b) is the dot product of a and b's conjugate as pairs of reals, so this is one real matrix
    product.
    """
    pairs = np.ascontiguousarray(spectra).view(float)
    return np.asarray(pairs @ np.ascontiguousarray(weights.conj()).view(float).T)

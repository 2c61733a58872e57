"""Loads in the Hankel transform, and the way back from it.

A component of the field is ∫ spectrum(k, z)·weights(k, r) dk. The spectrum depends on the ground
and on how the load is spread in depth (`spectra.py`). The weights, which are here, depend on how it
is spread in plan. See "Layered ground" in docs/theory.md.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pilebulb.analytic.fields.harmonics import HALF, SHIFT, VERTICAL, Traction
from pilebulb.analytic.fields.kernels.hankel import Bessel, Complexes, bessel_table, radial_weights
from pilebulb.analytic.fields.loading import Loading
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
        return replace(next(separable_loads(Loading.disc(radius, depth, 1))), traction=traction)

    @property
    def plan(self) -> tuple[int, bytes]:
        """Loads that are alike in this have the same weights."""
        return self.traction.order, self.sources.tobytes()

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


def separable_loads(loading: Loading) -> Iterator[SeparableLoad]:
    """A loading in parts of one direction: each cylinder, and all the annuli at each depth."""
    cylinders: dict[tuple[float, Traction], list[tuple[float, ...]]] = defaultdict(list)
    levels: dict[tuple[float, Traction], list[tuple[float, ...]]] = defaultdict(list)
    for (s0, c0, f0, s1, c1, f1), way in zip(
        loading.bands.tolist(), loading.directions, strict=True
    ):
        if not (f0 or f1):
            continue
        if c1 > c0:
            cylinders[s0, way].append((c0, f0, c1, f1))
        elif s1 > s0:  # an annulus is a disc, less a smaller disc
            levels[c0, way] += [(1, s1, f1 * s1 / 2), (1, s0, -f0 * s0 / 2)][: 2 if s0 else 1]
        else:
            levels[c0, way].append((0, s0, f0))
    for (radius, way), spans in cylinders.items():
        yield SeparableLoad(np.array([[0, radius, 1.0]]), np.array(spans), way)
    for (depth, way), sources in levels.items():
        yield SeparableLoad(np.array(sources, float), np.array([[depth, 1, depth, 1.0]]), way)


def invert(spectra: Complexes, weights: Complexes) -> Floats:
    """The inverse transform, Re Σ spectra[..., k]·weights[r, k], of shape (..., radii).

    Re(a·b) is the dot product of a and b's conjugate as pairs of reals, so this is one real matrix
    product.
    """
    pairs = np.ascontiguousarray(spectra).view(float)
    return np.asarray(pairs @ np.ascontiguousarray(weights.conj()).view(float).T)

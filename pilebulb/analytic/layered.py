"""Bonded elastic layers over a half-space or a rigid base, solved exactly by Hankel transform."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pilebulb.analytic.axial import HALF, MEAN, RZ, ZZ, Loading, U, W
from pilebulb.analytic.kernels.hankel import STEP, Complexes, K, bessel_table, radial_weights
from pilebulb.analytic.kernels.jit import on_all_cores, slices
from pilebulb.analytic.kernels.waves import carry, decays
from pilebulb.analytic.reflection import Reflection
from pilebulb.model.arrays import TOUCH, Floats
from pilebulb.model.ground import Ground

_CHUNK = 128  # depths: their waves stay in the cache
ALL = (U, W, MEAN, HALF, ZZ, RZ)


@dataclass(frozen=True, eq=False)
class Term:
    """A load that is one distribution in plan times one in depth."""

    sources: Floats
    """Rows of (is a disc, radius, force)."""
    spans: Floats
    """Rows of (top, f at the top, bottom, f at the bottom), per metre; a force if of no length."""

    def weights(self, radii: Floats) -> Complexes:
        """J0(kr) and J1(kr)/(kr), each times the load's transform: (2, radii, K)."""
        return radial_weights(bessel_table(), np.ascontiguousarray(radii, float), self.sources)


def terms(loading: Loading) -> Iterator[Term]:
    """One term for each cylinder, and one for all the evenly loaded annuli at each depth."""
    cylinders: dict[float, list[tuple[float, ...]]] = defaultdict(list)
    levels: dict[float, list[tuple[float, ...]]] = defaultdict(list)
    for s0, c0, f0, s1, c1, f1 in loading.loaded.tolist():
        if c1 > c0:
            cylinders[s0].append((c0, f0, c1, f1))
        elif s1 > s0:
            levels[c0] += [(1, s1, f1 * s1 / 2), (1, s0, -f0 * s0 / 2)][: 2 if s0 else 1]
        else:
            levels[c0].append((0, s0, f0))
    for radius, spans in cylinders.items():
        yield Term(np.array([[0, radius, 1.0]]), np.array(spans))
    for depth, sources in levels.items():
        yield Term(np.array(sources, float), np.array([[depth, 1, depth, 1.0]]))


def invert(spectra: Complexes, weights: Complexes) -> Floats:
    """Re Σ spectra[..., k]·weights[r, k], for every r: one real matrix product."""
    pairs = np.ascontiguousarray(spectra).view(float)
    return np.asarray(pairs @ np.ascontiguousarray(weights.conj()).view(float).T)


class Layered:
    """A `Medium` for any ground. Moduli are multiplied by `factor`."""

    seconds_a_point = 3e-4

    def __init__(self, ground: Ground, factor: float = 1.0) -> None:
        runs = [
            s for i, s in enumerate(ground.strata) if not i or not s.is_like(ground.strata[i - 1])
        ]
        self.tops = np.array([s.top for s in runs])
        self.G = factor * np.array([s.G for s in runs])
        self.nu = np.array([s.poisson for s in runs], float)
        self.bottom = ground.rigid_base or np.inf
        self.interfaces = tuple(self.tops[1:].tolist())
        self.poisson = float(self.nu.max())
        self.reflection = Reflection(np.diff(np.r_[self.tops, self.bottom]), self.G, self.nu)

    def layer(self, z: Floats) -> np.ndarray:
        return np.searchsorted(self.tops, z + TOUCH, side="right") - 1

    def at(self, loading: Loading, r: Floats, z: Floats) -> Floats:
        r, z = loading.off_surfaces(np.array(r, float), np.array(z, float))
        order, out, parts = np.argsort(z), np.zeros((len(r), 6)), list(terms(loading))

        def add(chunk: slice) -> None:
            points = order[chunk]
            levels = Levels(self, z[points], parts)
            for term in parts:
                pairs = zip(levels.spectra(term, ALL), _kernels(term, r[points], ALL), strict=True)
                out[points] += np.array([np.einsum("pk,pk->p", f, w).real for f, w in pairs]).T

        on_all_cores(add, slices(len(r), _CHUNK))
        return out

    def on_grid(self, loading: Loading, r: Floats, z: Floats, components: Sequence[int]) -> Floats:
        out, parts = np.zeros((len(z), len(r), len(components))), list(terms(loading))
        kernels = [_kernels(term, r, components) for term in parts]
        for chunk in slices(len(z), _CHUNK):
            levels = Levels(self, z[chunk], parts)
            for term, weights in zip(parts, kernels, strict=True):
                for i, spectrum in enumerate(levels.spectra(term, components)):
                    out[chunk, :, i] += invert(spectrum, weights[i])
        return out


def _kernels(term: Term, r: Floats, components: Sequence[int]) -> list[Complexes]:
    """What multiplies each component's spectrum at the radii r."""
    even, ratio = term.weights(r)
    odd = ratio * np.outer(r, K) if {U, RZ} & set(components) else ratio
    return [odd if c in (U, RZ) else even - 2 * ratio if c == HALF else even for c in components]


class Levels:
    """Depths in a layered medium, at which the response to some terms is wanted."""

    def __init__(self, medium: Layered, depths: Floats, loads: Sequence[Term]) -> None:
        self._medium = medium
        ends = [self._snapped(term.spans[:, [0, 2]].ravel()) for term in loads]
        wanted, self._order = np.unique(self._snapped(depths), return_inverse=True)
        base = [medium.bottom] if np.isfinite(medium.bottom) else []
        self._z = np.unique(np.concatenate([medium.tops, base, wanted, *ends]))
        self._layer, self._decay = medium.layer(self._z), decays(K, np.diff(self._z))
        self._slots = np.full(len(self._z), -1)
        self._slots[np.searchsorted(self._z, wanted)] = np.arange(len(wanted))
        self._G, self._nu = (v[medium.layer(wanted), None] for v in (medium.G, medium.nu))

    def _snapped(self, depths: Floats) -> Floats:
        medium = self._medium
        return np.clip(depths, medium.tops[medium.layer(depths)], medium.bottom)

    def spectra(self, term: Term, components: Sequence[int]) -> list[Complexes]:
        """Each component, of shape (depths, K), ready to be summed against `Term.weights`."""
        (p, q), (p_up, q_up) = self._waves(term)
        G, nu, first, second = self._G, self._nu, STEP * K, STEP * K * K
        formulas = {
            U: lambda: (p - p_up) * first,
            W: lambda: (p + p_up + (3 - 4 * nu) * (q + q_up)) * first,
            MEAN: lambda: G * (4 * nu * (q - q_up) - (p - p_up)) * second,
            HALF: lambda: G * (p_up - p) * second,
            ZZ: lambda: 2 * G * (p - p_up + (2 - 2 * nu) * (q - q_up)) * second,
            RZ: lambda: 2 * G * (p + p_up + (1 - 2 * nu) * (q + q_up)) * second,
        }
        return [formulas[component]()[self._order] for component in components]

    def _waves(self, term: Term) -> Complexes:
        """(P, Q) going down and going up, of shape (2, 2, depths, K)."""
        medium, z = self._medium, self._z
        loads = np.zeros((len(z), 3))
        ends = np.searchsorted(z, self._snapped(term.spans[:, [0, 2]].ravel())).reshape(-1, 2)
        for (i, j), (top, f0, bottom, f1) in zip(ends.tolist(), term.spans.tolist(), strict=True):
            if top == bottom:
                loads[i, 0] += f0
            else:
                f = f0 + (f1 - f0) * (z[i : j + 1] - top) / (bottom - top)
                loads[i:j, 1:] += np.column_stack([f[:-1], f[1:]])
        loads /= (8 * medium.G * (1 - medium.nu))[self._layer, None]
        out = np.empty((2, len(self._G), 2, len(K)), complex)
        path = K, z, self._decay, self._layer, loads
        none, nowhere = np.zeros((len(medium.G), 2, len(K)), complex), np.full(len(z), -1)
        arrivals = (carry(*path, none, upward, nowhere, out[0]) for upward in (False, True))
        for way, starts in enumerate(medium.reflection.scatter(*arrivals)):
            carry(*path, starts, bool(way), self._slots, out[way])
        return out.swapaxes(1, 2)

"""Loadings round one axis, as the arrays that `kernels.rings` takes."""

import math
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from pilebulb.analytic.fields.amplitudes import is_stress, kelvin, wave_factors
from pilebulb.analytic.fields.harmonics import RADIAL, TWISTING, VERTICAL, Traction
from pilebulb.analytic.fields.kernels.hankel import STEP, Complexes, K
from pilebulb.analytic.fields.kernels.lanes import WIDTH
from pilebulb.analytic.fields.kernels.rays import ray_tables
from pilebulb.analytic.fields.kernels.rings import GRID, POINTS, SPECTRA, ring_field, room_for
from pilebulb.analytic.fields.layer_stack import LayerStack
from pilebulb.analytic.fields.loading import Loading
from pilebulb.analytic.fields.transforms import bessel_of
from pilebulb.model.arrays import Floats, Ints

# Under this k·(the longest length of the problem), the integrand over k or k² is taken as a cubic.
# That errs by about its fifth power, of the field at that length, which is under the error of the
# trapezoid rule at either stride.
_LONG_WAVE = {1: 0.02, 2: 0.1}
_TANGENTIAL = 2  # the last of the three directions: vertical, radial and tangential


class RingLoads:
    """Loadings of one harmonic, in pieces: each is one ring or disc, in one direction.

    radii       of the rings and discs, in rising order
    pieces      rows of: its radius' index, its Bessel function, its field, its direction, and the
                stations at its top and bottom. A field is one loading's waves of one kind
    sizes       rows of: its top, its force there and at its bottom, and its height. The force is
                per metre, unless there is no height
    """

    def __init__(self, medium: LayerStack, loadings: Sequence[Loading]) -> None:
        self._medium, self._modes = medium, len(loadings)
        bands = np.vstack([loading.bands for loading in loadings])
        ways = np.vstack([_as_array(loading.directions) for loading in loadings])
        mode = np.arange(len(loadings)).repeat([len(loading.bands) for loading in loadings])
        self._harmonic = int(ways[0, 0])
        s0, c0, f0, s1, c1, f1 = bands.T
        # An annulus is a disc, less a smaller disc. A disc's transform is 2·J(ks)/(ks).
        is_disc = (c1 <= c0) & (s1 > s0)
        outer = np.where(is_disc, f1 * s1, f0), np.where(c1 > c0, f1, 0)
        forces = np.hstack([outer, (-f0 * s0 * is_disc, 0 * f0)]).T / (2 * np.pi)
        radius, band = (
            np.concatenate([np.where(is_disc, s1, s0), s0]),
            np.arange(2 * len(bands)) % len(bands),
        )
        row, direction = np.nonzero(ways[band, 2:] * forces.any(axis=1)[:, None])
        band, self._kinds = band[row], 1 + bool((direction == _TANGENTIAL).any())
        self._radii, ring = np.unique(radius[row], return_inverse=True)
        codes, function = np.unique(2 * ways[band, 1] + 3 * is_disc[band], return_inverse=True)
        self._functions = [(code // 2, bool(code % 2)) for code in codes.tolist()]
        ends = medium.snapped(bands[band][:, [1, 4]])
        z = np.unique(np.concatenate([medium.tops, ends.ravel(), [medium.bottom]]))
        self._z = z = z[np.isfinite(z)]
        other = medium.tangential_reflection if self._kinds > 1 else medium.reflection
        matrices, heights = (medium.reflection.matrices, other.matrices), np.diff(z, append=z[-1])
        self._ground = z, medium.layer(z), 4 * medium.nu - 3, matrices, heights
        field = self._kinds * mode[band] + (direction == _TANGENTIAL)
        pieces = np.column_stack([ring, function, field, direction, z.searchsorted(ends)])
        forces = forces[row] * ways[band, 2 + direction, None]
        sizes = np.column_stack([c0[band], forces, (c1 - c0)[band]])
        order = np.lexsort((function, ring))
        self._pieces, self._sizes = pieces[order], sizes[order]

    def at(
        self, r: Floats, z: Floats, components: Sequence[int], extent: float, used: Ints | None
    ) -> Floats:
        """The field at points (r[i], z[i]) in rising order of r: (points, loadings, components).

        No radius or depth may be over `extent`. `used` is as in `Medium.at`.
        """
        return self._field(r, z, components, extent, POINTS, 1, used)[..., 0]

    def on_grid(self, r: Floats, z: Floats, components: Sequence[int], extent: float) -> Floats:
        """The same at every (r[j], z[i]): (z, loadings, components, r)."""
        return self._field(r, z, components, extent, GRID, len(r) + WIDTH)[..., : len(r)]

    def spectra(self, z: Floats, components: Sequence[int]) -> Complexes:
        """For loads on the axis, the terms of the sum without the field point's Bessel function.

        They are (z, loadings, components, K).
        """
        width = 2 * len(self._medium.k)
        return self._field(np.zeros(1), z, components, np.inf, SPECTRA, width).view(complex)

    def _field(
        self,
        r: Floats,
        z: Floats,
        components: Sequence[int],
        extent: float,
        form: int,
        width: int,
        used: Ints | None = None,
    ) -> Floats:
        medium, out = self._medium, np.zeros((len(z), self._modes, len(components), width))
        if not (len(self._pieces) and len(r)):
            return out
        assert (r[1:] >= r[:-1]).all(), "the zones are found by bisection"
        each = [(0, 1) if form == SPECTRA else bessel_of(c, self._harmonic) for c in components]
        orders, signs = [(n, False) for n, _ in each], np.array([[sign] for _, sign in each])
        functions = (*self._functions, *sorted(set(orders) - set(self._functions)))
        columns = np.column_stack(
            [list(map(functions.index, orders)), list(map(is_stress, components))]
        )
        factors, compliances = _of_layers(medium, self._harmonic, self._kinds, tuple(components))
        first, rule = _rule(medium, medium.longest_length + extent + self._z[-1] + self._radii[-1])
        loads = self._radii, self._pieces, self._sizes, compliances
        wanted, z = (signs * factors, columns.astype(np.intp), rule), medium.snapped(z)
        rows = np.empty((len(z), 3), np.intp)
        rows[:, 0] = self._z.searchsorted(z, side="right") - 1
        rows[:, 1:] = (0, self._modes) if used is None else used
        room = room_for(self._ground, loads, wanted, len(r), out)
        ring_field(
            self._ground,
            loads,
            wanted,
            ray_tables(medium.stride, functions),
            medium.k,
            first,
            (
                np.ascontiguousarray(r, float),
                np.concatenate([[0], r.searchsorted(self._radii), [len(r)]]),
            ),
            (z, rows),
            room,
            form,
            out,
        )
        return out


def _rule(medium: LayerStack, longest: float) -> tuple[int, Complexes]:
    """The first block that is needed, and the trapezoid rule's weights (2, K).

    The second row is for a stress, which is a derivative, and so has one more k.
    """
    wave, step = _LONG_WAVE[medium.stride], medium.stride * STEP
    first = int(math.log(max(wave / abs(longest * medium.k[0]), 1)) / step) // WIDTH
    return first, _from_block(first, medium.stride)


@cache
def _from_block(first: int, stride: int) -> Complexes:
    k, step, start = K[::stride], stride * STEP, WIDTH * first
    rule = step * np.array([k, k * k])
    if first:
        rule[:, start : start + WIDTH] += rule[:, [start]] * _tail(step)
    return np.asarray(rule)


def _tail(step: float) -> Floats:
    """Weights u on a block that stand for all the wavenumbers under it: (2, WIDTH).

    With x_j = e^(j·step), they are the least for which Σ u_j·x_jⁿ over the block is Σ x_j^(n + p)
    over j < 0, for n up to 3. The rows are for p = 1 and 2.
    """
    n = np.arange(4)
    powers = np.exp(step * np.outer(n, np.arange(WIDTH)))
    return np.asarray(np.linalg.lstsq(powers, 1 / np.expm1(step * np.add.outer(n, [1, 2])))[0].T)


@lru_cache(64)
def _as_array(directions: tuple[Traction, ...]) -> Ints:
    return np.array(directions, np.intp).reshape(-1, len(Traction._fields))


@lru_cache(4)
def _of_layers(
    medium: LayerStack, harmonic: int, kinds: int, components: tuple[int, ...]
) -> tuple[Floats, Floats]:
    """The factors on the waves, (kinds, layers, components, 4).

    Then the k·Q that a unit force in each direction starts, by Kelvin's solution: (3, layers).
    """
    G, nu, ways = medium.G, medium.nu, (False, True)[:kinds]
    factors = [[wave_factors(G, nu, harmonic, c, way) for c in components] for way in ways]
    units = (VERTICAL, False), (RADIAL, False), (TWISTING, True)
    compliances = np.array([kelvin(G, nu, *unit)[:, 1] for unit in units])
    return np.ascontiguousarray(np.swapaxes(factors, 1, 2)), compliances

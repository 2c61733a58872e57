"""Weights that invert a Hankel transform without oscillation.

A ring of radius s, seen from radius r, needs ∫ F(k)·J(ks)·J(kr) dk. The Bessel function of the
larger radius is the real part of a Hankel function, which decays as soon as k leaves the real axis.
F has no pole within 30° of that axis, so the path is turned by 14°, and the integrand then decays
with the distance from the load however small that is. On that ray it is smooth in ln k, where the
trapezoid rule converges exponentially: one set of wavenumbers serves from 1e-7 m to kilometres,
to about 1e-5, and the singular part of the field needs no separate treatment.

Source, for the rule's convergence: Trefethen and Weideman (2014). See "Inverting the transform" in
docs/theory.md. In the shapes of arrays, K stands for the number of wavenumbers.
"""

import cmath
import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from pilebulb.analytic.fields.kernels.fingerprint import fingerprint
from pilebulb.analytic.fields.kernels.jit import compiled_in_order, expanded
from pilebulb.model.arrays import Floats
from pilebulb.model.store import kept

Complexes = NDArray[np.complex128]

# The trapezoid rule errs by about e^(−2π·_ANGLE/STEP), which is 1e-8.
STEP = 0.08  # between wavenumbers, in ln|k|
_ANGLE = 0.24  # radians: about half way from the real axis to the nearest that a pole comes
_FIRST = -21.0  # ln|k| of the first: its wave, 1e9 m long, is far longer than any site
_COUNT = 528  # in blocks of eight. The last is 2e9 per metre, and has died away 1e-7 m from a load
K = np.exp(_FIRST + STEP * np.arange(_COUNT) + 1j * _ANGLE)
"""The wavenumbers, per metre. ∫ f dk is Re Σ STEP·K·f(K)."""

# The table of Bessel functions of x = kr is evenly spaced in ln|x|.
ROWS_PER_STEP = 25  # a whole number, so that one set of cubic weights serves every wavenumber
_LOWEST = -22.0  # ln|x| of its first row: under that, its columns no longer change
_ROWS = 17_000  # enough for the last wavenumber at a radius of 60 km
_ASYMPTOTIC_FROM = 40  # |x| from which Hankel's expansion is good to about 1e-12,
_ASYMPTOTIC_TERMS = 8  # with this many terms
_ON_AXIS = 1e-30  # m: stands in for a radius of 0, which has no logarithm
_NEGLIGIBLE = 36.0  # e^(−36) is lost in rounding
_SMALL_EXPONENT = 2e-4  # under this, three terms of e^x are good to 1e-10, and much quicker


Bessel = tuple[int, bool]
"""J_n(x) as (n, False), and J_n(x)/x as (n, True)."""


@cache
def bessel_table(*functions: Bessel) -> Complexes:
    """J·e^(ix) of each function along the ray, then H·e^(−ix) of each: (2, rows, functions).

    H is J + iY·(1 − e^(−2x))^p: the Hankel function, with Y's pole at 0 faded out. Its real part
    on the real axis is still J. The factors e^(±ix) take out the growth and the oscillation, which
    leaves functions smooth enough to interpolate.
    """
    return np.stack([_of_order(n) / ray() ** divided for n, divided in functions], axis=2)


@cache
def ray() -> Complexes:
    """The arguments x of the tables' rows."""
    return np.exp(_LOWEST + STEP / ROWS_PER_STEP * np.arange(_ROWS) + 1j * _ANGLE)


@cache
def _of_order(n: int) -> Complexes:
    """Kept on disk: with the import of SciPy's functions, it takes longer than a pile's solve."""
    return kept(f"bessel{n}", fingerprint(_tabulated), lambda: _tabulated(n))


def _tabulated(n: int) -> Complexes:
    from scipy.special import hankel1e, jv

    x = ray()
    small, large = x[abs(x) < _ASYMPTOTIC_FROM], x[abs(x) >= _ASYMPTOTIC_FROM]
    # Y has a pole of order n, so p grows with n.
    fade, turn = (-np.expm1(-2 * small)) ** max(4, n + 3), np.exp(1j * small)
    j = jv(n, small)
    h = hankel1e(n, small) * fade + j / turn * (1 - fade)
    first, second = _asymptotic(n, large, 1j), _asymptotic(n, large, -1j)
    far = (first * np.exp(2j * large) + second) / 2
    return np.array([np.r_[j * turn, far], np.r_[h, first]])


def _asymptotic(n: int, x: Complexes, i: complex) -> Complexes:
    """Hankel's expansion, less its oscillation: of the first kind for i = 1j, else the second.

    Source: Abramowitz and Stegun (1964), section 9.2.
    """
    term, total = np.ones_like(x), np.ones_like(x)
    for m in range(1, _ASYMPTOTIC_TERMS):
        term = term * i * (4 * n * n - (2 * m - 1) ** 2) / (8 * m * x)
        total += term
    return np.asarray(np.sqrt(2 / (np.pi * x)) * np.exp(-i * np.pi * (2 * n + 1) / 4) * total)


@expanded
def cubic_on_ray(length: float) -> tuple[int, float, float, float, float]:
    """The row under x = K[0]·length, and the weights of the four rows from the one before it."""
    place = (math.log(max(length, _ON_AXIS)) + _FIRST - _LOWEST) * ROWS_PER_STEP / STEP
    first = math.floor(place)
    t = place - first
    a, b = -t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2
    return first, a, b, -t * (t + 1) * (t - 2) / 2, t * (t + 1) * (t - 1) / 6


@compiled_in_order
def along_ray(table: Complexes, radius: float, stride: int, out: Complexes) -> None:
    """The columns of `table` (rows, n) at x = K·radius, by cubic interpolation: `out` is (n, K)."""
    first, a, b, c, d = cubic_on_ray(radius)
    for n in range(len(out)):
        for j in range(out.shape[1]):
            i = min(max(first + ROWS_PER_STEP * stride * j, 1), _ROWS - 3)
            p, q, r, s = table[i - 1, n], table[i, n], table[i + 1, n], table[i + 2, n]
            out[n, j] = complex(
                a * p.real + b * q.real + c * r.real + d * s.real,
                a * p.imag + b * q.imag + c * r.imag + d * s.imag,
            )


@compiled_in_order
def radial_weights(
    table: Complexes, of_rings: Complexes, radii: Floats, sources: Floats, stride: int
) -> Complexes:
    """Each function of `table` at kr, times R, at K[::stride]: (functions, radii, K).

    R is the transform of the sources, whose rows are (is a disc, radius, force): J_n(ks) for a ring
    and 2·J_(n+1)(ks)/(ks) for a disc, over 2π. `of_rings` is the table of those two. Of the two
    Bessel functions in each product, that of the larger radius is replaced by H. Their factors
    from `bessel_table` then leave e^(ik|r − s|).
    """
    count, k = table.shape[2], K[::stride].copy()
    out = np.zeros((count, len(radii), len(k)), np.complex128)
    of_sources = np.empty((len(sources), 2, 2, len(k)), np.complex128)
    of_point, summed = np.empty((count, len(k)), np.complex128), np.empty(len(k), np.complex128)
    for n in range(len(sources)):
        for kind in range(2):
            along_ray(of_rings[kind], sources[n, 1], stride, of_sources[n, kind])
    for i, r in enumerate(radii):
        for outside in range(2):
            summed[:], reached = 0, 0
            for n in range(len(sources)):
                disc, s = int(sources[n, 0]), sources[n, 1]
                if (r >= s) != outside:
                    continue
                force, gap = sources[n, 2] * (1 + disc) / (2 * math.pi), abs(r - s)
                for j in range(len(k)):
                    if k[j].imag * gap > _NEGLIGIBLE:
                        break
                    x, reached = 1j * k[j] * gap, max(reached, j + 1)
                    phase = 1 + x * (1 + x * 0.5) if -x.real < _SMALL_EXPONENT else cmath.exp(x)
                    summed[j] += force * of_sources[n, 1 - outside, disc, j] * phase
            if reached:
                along_ray(table[outside], r, stride, of_point[:, :reached])
                for m in range(count):
                    for j in range(reached):
                        out[m, i, j] += summed[j] * of_point[m, j]
    return out

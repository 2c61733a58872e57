"""The named pattern that is nearest to a friction curve."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pilebulb.model.arrays import Floats
from pilebulb.model.errors import InputError
from pilebulb.model.message import msg
from pilebulb.model.patterns import TAKES_A1, TAKES_K, Named, a1_range, outline

_SIMPLEST_FIRST: tuple[Named, ...] = (
    "uniform",
    "triangle",
    "trapezoid",
    "inverted_trapezoid",
    "lantern",
    "olive",
    "garlic",
    "peak_valley",
)
_AS_GOOD = 0.005
"""A simpler pattern wins unless another's distance is less by this much."""
_KNEES = np.linspace(0.01, 0.99, 99)
_REFINEMENTS = 6  # each makes the grid of k five times finer, to under 1e-5 in all


@dataclass(frozen=True)
class PatternFit:
    """A pattern with the curve's area. A parameter that the pattern does not take is None."""

    pattern: Named
    a1_kPa: float | None
    k: float | None
    mean_friction_kPa: float
    misfit: float
    """Root-mean-square difference from the curve, over the mean friction."""
    centroid_shift: float
    """How far the pattern's centroid lies below the curve's, over the length."""

    @property
    def distance(self) -> float:
        """What the fit makes least. A tilt adds as much through its centroid as by its shape.

        A tilt b·(x − ½) has a mean square of b²/12 and shifts the centroid by b/12: hence the 12.
        """
        return float(np.sqrt(self.misfit**2 + 12 * self.centroid_shift**2))


def fit_pattern(depths: ArrayLike, friction: ArrayLike) -> PatternFit:
    """Fit a curve of friction (kPa), linear between depths (m) that run from head to tip.

    The area is kept exactly; centroid and shape are made nearest. A repeated depth is a jump.
    """
    z, f = np.asarray(depths, float), np.asarray(friction, float)
    if z.ndim != 1 or z.shape != f.shape or len(z) < 2 or not np.isfinite([z, f]).all():
        raise InputError(
            msg("Give depths and friction as two or more finite numbers, as many of each.")
        )
    if (np.diff(z) < 0).any() or z[-1] == z[0]:
        raise InputError(msg("depths: they must run down from the head to the tip."))
    x = (z - z[0]) / (z[-1] - z[0])
    if (mean := float(np.trapezoid(f, x))) <= 0:
        raise InputError(
            msg("friction: the curve carries no load. Resisting friction is positive.")
        )
    fits = [_best(name, x, f / mean) for name in _SIMPLEST_FIRST]
    least = min(fit.distance for fit in fits)
    fit = next(fit for fit in fits if fit.distance <= least + _AS_GOOD)
    a1 = None if fit.a1_kPa is None else fit.a1_kPa * mean
    return replace(fit, a1_kPa=a1, mean_friction_kPa=mean)


def _best(name: Named, x: Floats, f: Floats) -> PatternFit:
    """Search k on a grid that is refined around its best point."""
    if name not in TAKES_K:
        return _among_knees(name, np.array([0.5]), x, f)
    knees, step = _KNEES, 0.01
    for _ in range(_REFINEMENTS):
        best = _among_knees(name, knees, x, f)
        knees = ((best.k or 0.5) + step * np.linspace(-1, 1, 11)).clip(_KNEES[0], _KNEES[-1])
        step /= 5
    return best


def _among_knees(name: Named, knees: Floats, x: Floats, f: Floats) -> PatternFit:
    """Least squares for a1, in which every pattern is linear. Two Gauss points are exact.

    Each knee has a row of points `at`, and the nearest of their fits is returned.
    """
    edges = np.sort(np.column_stack([np.tile(np.unique(x), (len(knees), 1)), 1 - knees]))
    half = np.diff(edges) / 2
    at = np.hstack([edges[:, :-1] + half * (1 + side / np.sqrt(3)) for side in (-1, 1)])
    weights, rows = np.tile(half, 2), list(zip(at, knees.tolist(), strict=True))
    at_zero, at_one = (
        np.array([np.interp(row, *outline(name, 1.0, a1, k)) for row, k in rows])
        for a1 in (0.0, 1.0)
    )
    error, slope, a1 = at_zero - np.interp(at, x, f), at_one - at_zero, None

    def integral(u: Floats) -> Floats:
        return np.asarray((weights * u).sum(axis=1))

    def inner(u: Floats, v: Floats) -> Floats:
        return integral(u * v) + 12 * integral(at * u) * integral(at * v)

    if name in TAKES_A1:
        least, most = np.transpose([a1_range(name, 1.0, k) for _, k in rows])
        a1 = np.clip(-inner(error, slope) / inner(slope, slope), least, most)
        error = error + a1[:, None] * slope
    i = int(inner(error, error).argmin())
    return PatternFit(
        name,
        None if a1 is None else float(a1[i]),
        float(knees[i]) if name in TAKES_K else None,
        1.0,
        float(np.sqrt(integral(error**2)[i])),
        float(integral(at * error)[i]),
    )

"""Mindlin's vertical stress down each pile's axis, from the pile itself and from its neighbours."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from numpy.typing import ArrayLike

from pilebulb.analytic.fields.halfspace import HalfSpace
from pilebulb.analytic.fields.harmonics import ZZ
from pilebulb.analytic.fields.kernels.jit import compiled, on_all_cores, slices
from pilebulb.analytic.fields.load_sets import LoadSet, load_sets
from pilebulb.analytic.fields.loading import Loading
from pilebulb.analytic.methods.settlement.caps import from_floor
from pilebulb.model.arrays import TOUCH, Floats
from pilebulb.model.errors import InputError
from pilebulb.model.layout import Layout
from pilebulb.model.message import msg
from pilebulb.model.patterns import PileLoad

_TERMS = 28  # of a Chebyshev series in the logarithm of distance: a multiple of 4
_PAIRS_A_JOB = 500_000  # pairs of piles in one thread's job: some 10 ms of work
_DEPTH_STEP = 0.1  # of the gap between piles, the scale on which a neighbour's stress changes
_DEPTH_GROWTH = 0.05  # under the tips, each step is this much longer than the one above


class AxisStress:
    """Stress between the tips and the depth `bottom`. Pile i feels the piles within reach[i].

    A pile's own stress is evaluated exactly. Its neighbours' is smooth along its axis, so it is
    found at a few depths and interpolated by a cubic spline.

    With `as_lines`, loads are Geddes' points and lines in place of discs and cylinders. The
    half-space's surface is at the depth `floor`, which is a pit's.
    """

    def __init__(
        self,
        piles: Layout,
        loads: Sequence[PileLoad],
        poisson: float,
        reach: Floats,
        bottom: float,
        as_lines: bool = False,
        floor: float = 0.0,
    ) -> None:
        piles, bottom, self._floor = from_floor(piles, floor), bottom - floor, floor
        loads = [replace(q, tip=q.tip - floor, depths=(q.depths - floor).clip(0)) for q in loads]
        self._medium, self._neighbours = HalfSpace(1.0, poisson), None
        self._on_axis: dict[tuple[Loading, bytes], Floats] = {}
        sources = load_sets(loads, piles.xy)
        if as_lines:
            sources = [replace(f, modes=tuple(map(Loading.on_axis, f.modes))) for f in sources]
        self._own = {
            pile: list(zip(family.modes, weights, strict=True))
            for family in sources
            for pile, weights in zip(family.members, family.weights, strict=True)
        }
        if len(piles) > 1:
            from scipy.interpolate import CubicSpline

            nearest = piles.nearest
            depths = _depths(piles, nearest, bottom)
            total = np.zeros((len(piles), len(depths)))
            for family in sources:
                total += self._from_neighbours(family, piles, reach, nearest, depths)
            self._neighbours = CubicSpline(depths, total.T)

    def stress(self, pile: int, depths: Floats) -> Floats:
        """kPa on a pile's axis."""
        stress, depths = np.zeros(len(depths)), depths - self._floor
        for mode, weight in self._own.get(pile, ()):
            if (key := (mode, depths.tobytes())) not in self._on_axis:
                self._on_axis[key] = self._medium.at([mode], 0 * depths, depths)[0, :, ZZ].copy()
            stress += weight * self._on_axis[key]
        if (spline := self._neighbours) is not None:
            stress = stress + spline.construct_fast(spline.c[..., pile].copy(), spline.x)(depths)
        return stress

    def _from_neighbours(
        self, family: LoadSet, piles: Layout, reach: Floats, nearest: float, depths: Floats
    ) -> Floats:
        """A family's stress on the axis of every other pile, of shape (piles, depths).

        At each depth, mode m's stress is a Chebyshev series in t, which maps ln r onto −1..1:

            σ_m(r, z) = Σ_k c[m, k, z]·T_k(t)
            σ[i, z] = Σ_m Σ_k c[m, k, z]·Σ_j weight[j, m]·T_k(t_ij)

        The sum over neighbours j does not depend on z, so it is done once for all depths.
        `series` is c, of shape (modes, terms, depths); `moments` is (piles, modes, terms).
        """
        farthest = max(min(reach.max(), np.hypot(np.ptp(piles.x), np.ptp(piles.y))), 2 * nearest)
        span, nodes = np.log(farthest / nearest), chebpts1(_TERMS)
        radii = nearest * np.exp(span * (nodes + 1) / 2)
        values = self._medium.layers.on_grid(family.modes, radii, depths, [ZZ])[:, 0].swapaxes(1, 2)
        series = np.linalg.solve(chebvander(nodes, _TERMS - 1), values)
        moments = np.zeros((len(piles), len(family.modes), _TERMS))
        order = family.xy[:, 0].argsort()
        sources = np.ascontiguousarray(np.column_stack([family.xy, family.weights])[order].T)
        axes = np.column_stack([piles.xy, reach + TOUCH])
        on_all_cores(
            lambda part: _moments(axes[part], sources, nearest, float(span), moments[part]),
            slices(len(piles), 1 + _PAIRS_A_JOB // len(family.xy)),
        )
        return np.asarray(np.tensordot(moments, series))


@compiled
def _moments(axes: Floats, sources: Floats, nearest: float, span: float, out: Floats) -> None:
    """out[i, m, k] = Σ_j weight[j, m]·T_k(t_ij), by T_(k+1) = 2t·T_k − T_(k−1).

    A row of `axes` is x, y and the reach. `sources` is (2 + modes, piles): x, in rising order, y
    and the weights. Those within reach are gathered, so that the recurrence is vectorised.
    """
    count, first = sources.shape[1], 0
    found, ts = np.empty(count, np.intp), np.empty(count)
    before, last = np.empty(count), np.empty(count)
    for i in range(len(axes)):
        x, y, reach, n = axes[i, 0], axes[i, 1], axes[i, 2], 0
        while first > 0 and sources[0, first - 1] >= x - reach:
            first -= 1
        while first < count and sources[0, first] < x - reach:
            first += 1
        for j in range(first, count):
            dx, dy = sources[0, j] - x, sources[1, j] - y
            if dx > reach:
                break
            if 0 < dx * dx + dy * dy <= reach * reach:
                t = math.log((dx * dx + dy * dy) / (nearest * nearest)) / span - 1
                found[n], ts[n], n = j, min(max(t, -1.0), 1.0), n + 1
        for m in range(out.shape[1]):
            for j in range(n):
                last[j] = sources[2 + m, found[j]]
                before[j] = last[j] * ts[j]  # T_(−1) = T_1
            for k in range(0, _TERMS, 4):  # four terms at a pass, since memory is the limit
                s0 = s1 = s2 = s3 = 0.0
                for j in range(n):
                    twice, t0 = 2 * ts[j], last[j]
                    t1 = twice * t0 - before[j]
                    t2 = twice * t1 - t0
                    t3 = twice * t2 - t1
                    s0, s1, s2, s3 = s0 + t0, s1 + t1, s2 + t2, s3 + t3
                    before[j], last[j] = t3, twice * t3 - t2
                out[i, m, k], out[i, m, k + 1], out[i, m, k + 2], out[i, m, k + 3] = s0, s1, s2, s3


def geddes_coefficients(
    z_over_l: ArrayLike, r_over_l: ArrayLike, poisson: float = 0.35
) -> tuple[Floats, Floats, Floats]:
    """I in σz = Q·I/l² for a point load at the tip, a uniform line load and a triangular one."""
    z, r = np.broadcast_arrays(np.asarray(z_over_l, float), np.asarray(r_over_l, float))
    if not (np.isfinite(z + r) & (z >= 0) & (r >= 0)).all() or not 0 <= poisson <= 0.5:
        raise InputError(msg("z/l and r/l must be finite and not negative, and poisson 0 to 0.5."))
    if ((r < 1e-6) & (z < 1 + 1e-6)).any():
        raise InputError(
            msg("Geddes' stress is unbounded on the pile. Take z/l over 1 or r/l over 0.")
        )
    ends, medium = np.array([0.0, 1.0]), HalfSpace(1.0, poisson)
    loads = (
        Loading.disc(0, 1, 1),
        Loading.shaft(0, ends, np.ones(2)),
        Loading.shaft(0, ends, 2 * ends),
    )
    tip, uniform, triangle = medium.at(loads, r.ravel(), z.ravel())[..., ZZ]
    return tip.reshape(z.shape), uniform.reshape(z.shape), triangle.reshape(z.shape)


def _depths(piles: Layout, nearest: float, bottom: float) -> Floats:
    """Close together among the tips, on the scale of the gaps between piles; wider below."""
    tips, radii = piles.each("tip"), piles.each("base_radius")
    step = _DEPTH_STEP * max(nearest - radii.max(), radii.min())
    among = np.arange(tips.min(), tips.max() + 4 * step, step)
    growth = 1 + _DEPTH_GROWTH
    count = int(np.log1p(_DEPTH_GROWTH * max(bottom - among[-1], 0) / step) / np.log(growth)) + 1
    return np.append(among, among[-1] + step * np.cumsum(growth ** np.arange(count)))

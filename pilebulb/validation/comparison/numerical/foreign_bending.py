"""How each pile of someone else's result bends: its deflection, rotation and moment with depth.

A pile's nodes need not lie on sections, so each quantity is fitted round a station at depth z₀, by
moving least squares (Lancaster and Salkauskas, 1981). With (x, y) from the axis,

    f ≈ a(z) + x·b(z) + y·c(z),    where a, b and c are cubics in z − z₀.

    deflection    a, of ux and of uy
    rotation      θ = (b, c) of the settlement; for a beam, −da/dz of ux and uy
    moment        I·(b, c) of the vertical stress; else −EI·dθ/dz, with the case's EI
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from pilebulb.analytic.foundation.bending import Bending
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.positions import centre_of
from pilebulb.model.rigidity import rigidities
from pilebulb.model.shape import PileShape

if TYPE_CHECKING:
    from pilebulb.validation.comparison.numerical.foreign import ForeignResult

STATIONS = 20
"""Down each shaft. They are about half a diameter apart at the head, and further apart below."""
SHEARS = 0.45
"""The `shear_strain` that no pile has: one of concrete has a few hundredths, and ground about 1."""
_EVEN_DEPTH = 3  # diameters: how far down the stations are evenly spaced
_BELOW_HEAD = 0.35  # diameters: nearer to a cap or a load, a section is not that of a beam
_SLACK = 1e-3  # m: what writing a coordinate with few digits may move it by
_TERMS = 4  # of a cubic
_SAME_SECTION = 0.1  # diameters: nodes that differ in depth by less add no level to a fit
_WINDOW = 1.5  # diameters or cells, each way: enough nodes to smooth a solver's own scatter
_CURVATURE_WINDOWS = (3.3, 2.2, 1.5, 1.0)  # the widest that serves is used
_WIDENINGS = (1.0, 1.5, 2.25, 3.4)  # of a window, tried in turn until its nodes fix the cubics
_ILL_POSED = 1e-7  # least over greatest eigenvalue of a fit's equations, below which it is loose
_INSIDE = 0.75  # of the half-width: further out, solvers average the stress with the ground's
_STRESS_SCATTER = 0.1  # of the greatest bending stress: stress that is less plane is not used
_BLURRED = 0.05  # of the greatest moment: what the fit may lose of the exact one, on their nodes
_PUT_BACK = 0.12  # of the same: the most that is restored, so that a difference still shows
_LINEAR_CELLS = 0.15  # diameters: larger linear cells lock in shear, and their curvature is low
_MOST_NODES = 3000  # of one pile: more add time and no accuracy

Source = Literal["stress", "curvature"]


@dataclass(frozen=True, eq=False)
class Curve:
    """One pile, in m and kN. All but `depths` are (stations, 2): along x, and along y."""

    depths: Floats
    deflection: Floats
    rotation: Floats
    moment: Floats | None
    """At `depths[clear:]`. None where the mesh is too coarse to give it."""
    clear: int
    """The first station that is far enough below the head to have a moment."""
    source: Source = "curvature"
    spin: float | None = None
    """Of the head, from x towards y. A beam's nodes do not show it."""
    shear_strain: float | None = None
    """‖du/dz + θ‖ / ‖du/dz‖ down the pile. None for a beam."""


class _Fit(NamedTuple):
    """Of m fields at each station: (stations, parts, m), where the parts are a, or a, b and c."""

    values: Floats
    slopes: Floats
    scatter: Floats
    """(stations, m): the root-mean-square residual."""


def stations(shape: PileShape) -> Floats:
    """Depths down the straight shaft."""
    even, length = _EVEN_DEPTH * shape.diameter, shape.length - shape.bell_height
    return np.asarray(
        shape.head + even * np.sinh(np.linspace(0, np.arcsinh(length / even), STATIONS))
    )


def exact_at(pile: Bending, depths: Floats) -> tuple[Floats, Floats, Floats]:
    """The exact deflection, rotation and moment at any depths, each (depths, 2)."""
    from scipy.interpolate import CubicSpline  # slow to load, and `run` has no use for it

    known, first = np.unique(pile.depths, return_index=True)
    values = np.stack([pile.deflection, pile.rotation, pile.moment])[:, first]
    deflection, rotation, moment = CubicSpline(known, values, axis=1)(depths)
    return deflection, rotation, moment


def curves_of(result: "ForeignResult", exact: Sequence[Bending]) -> tuple[Curve | None, ...]:
    """Each pile's; None for one with too few nodes. `exact` shows what those nodes can resolve."""
    case, observed, piles = result.case, result.observed, result.case.piles
    on_beam = np.zeros(len(observed.points), bool)
    if observed.lines is not None:
        run = np.diff(observed.points[observed.lines], axis=1)[:, 0]
        on_beam[observed.lines[abs(run[:, 2]) > np.hypot(*run[:, :2].T)]] = True
    reach = np.sqrt(2) * piles.each("half_width").max() + _SLACK  # to a square's corners
    near = np.flatnonzero((result.to_piles <= reach) & (on_beam | (observed.volumes > 0)))
    nodes, signs = _with_images(result, near)
    centre = np.array([*centre_of(case), 0.0])
    points = centre + signs * (observed.points[nodes] - centre)
    tree, largest = KDTree(points[:, :2]), max(pile.largest_moment for pile in exact)
    found = []
    for number, xy in enumerate(piles.xy):
        shape = piles.shape(number)
        own = np.array(tree.query_ball_point(xy, shape.half_width + _SLACK, p=piles.norm), int)
        depths = points[own, 2]
        own = own[(depths > shape.head - _SLACK) & (depths < stations(shape)[-1] + _SLACK)]
        if is_beam := on_beam[nodes[own]].sum() >= _TERMS:
            own = own[on_beam[nodes[own]]]
        own = np.random.default_rng(0).permutation(own)[:_MOST_NODES]
        stress = observed.vertical_stress
        pile = _Nodes(
            shape,
            points[own] - [*xy, 0.0],
            signs[own] * observed.displacement[nodes[own]],
            None if stress is None or observed.order == 1 else stress[nodes[own]],
            np.zeros(len(own)) if is_beam else observed.sizes[nodes[own]],
            exact[number],
            largest,
        )
        found.append(pile.as_beam() if is_beam else pile.as_solid(observed.order == 1))
    return tuple(found)


def _with_images(result: "ForeignResult", nodes: Ints) -> tuple[Ints, Floats]:
    """The nodes and their mirror images, with the signs (n, 3) that turn each one's vectors."""
    offsets = result.observed.points[nodes, :2] - centre_of(result.case)
    kept, signs = [], []
    for flips in product(*((1, -1) if cut else (1,) for cut in result.observed.mirror)):
        kept.append(nodes[(abs(offsets[:, np.less(flips, 0)]) > _SLACK).all(axis=1)])
        signs.append(np.tile([*flips, 1.0], (len(kept[-1]), 1)))
    return np.concatenate(kept), np.vstack(signs)


@dataclass(frozen=True, eq=False)
class _Nodes:
    """Those of one pile. `points` (n, 3) are offsets from its axis, and depths."""

    shape: PileShape
    points: Floats
    moved: Floats
    stress: Floats | None
    sizes: Floats
    exact: Bending
    largest: float
    """The greatest exact moment in any pile."""

    def as_solid(self, is_linear: bool) -> Curve | None:
        depths = stations(self.shape)
        if not (fit := self._fit(self.moved, depths)):
            return self.as_beam()
        slope, rotation = fit.slopes[:, 0, :2], fit.values[:, 1:, 2]
        strain = float(np.linalg.norm(slope + rotation) / (np.linalg.norm(slope) or 1.0))
        if strain > SHEARS:  # ground, which may yet move with a beam that the file leaves out
            beam = self.as_beam()
            return beam and replace(beam, shear_strain=strain)
        upper = self.points[:, 2] < self.shape.head + _EVEN_DEPTH * self.shape.diameter
        locks = is_linear and np.median(self.sizes[upper]) > _LINEAR_CELLS * self.shape.diameter
        moment = self._from_stress()
        source: Source = "curvature" if moment is None else "stress"
        if moment is None and not locks:
            moment = self._from_curvature()
        return Curve(
            depths,
            fit.values[:, 0, :2],
            rotation,
            moment,
            self._clear,
            source,
            spin=float(fit.values[0, 1, 1] - fit.values[0, 2, 0]) / 2,
            shear_strain=strain,
        )

    def as_beam(self) -> Curve | None:
        """From the deflection alone.

        Its slope holds a shear strain if the beam is Timoshenko's, which no file says. So up to
        what the exact deflection's slope adds to the exact rotation is taken off again, and half
        of what its curvature adds to the exact moment.
        """
        from scipy.interpolate import CubicSpline

        depths, z = stations(self.shape), self.points[:, 2]
        both = np.column_stack([self.moved[:, :2], exact_at(self.exact, z)[0]])
        if not (fit := self._fit(both, depths, across=False)):
            return None
        slopes, (_, rotation, moment) = -fit.slopes[:, 0], exact_at(self.exact, depths)
        added = slopes[:, 2:] - rotation
        share = (slopes[0, :2] - rotation[0]) @ added[0] / (added[0] @ added[0] or 1.0)
        read = -rigidities(self.shape).bending * CubicSpline(depths, slopes)(depths, 1)
        half = (read[:, 2:] - moment) / 2
        theirs, of_exact = ((each - half)[self._clear :] for each in np.hsplit(read, 2))
        return Curve(
            depths,
            fit.values[:, 0, :2],
            slopes[:, :2] - np.clip(share, 0, 1) * added,
            theirs if self._resolves(of_exact) else None,
            self._clear,
        )

    @property
    def _clear(self) -> int:
        below = self.shape.head + _BELOW_HEAD * self.shape.diameter
        return min(int(np.searchsorted(stations(self.shape), below)), STATIONS - 1)

    def _from_curvature(self) -> Floats | None:
        """A wide window smooths the scatter. What it takes off the exact moment is put back."""
        plane = (self.points[:, :2] * exact_at(self.exact, self.points[:, 2])[1]).sum(axis=1)
        both, depths = np.column_stack([self.moved[:, 2], plane]), stations(self.shape)
        fits = (self._fit(both, depths[self._clear :], window=w) for w in _CURVATURE_WINDOWS)
        reads = [-rigidities(self.shape).bending * fit.slopes[:, 1:] for fit in fits if fit]
        if not any(self._resolves(read[..., 1]) for read in reads):
            return None
        read = next(read for read in reads if self._resolves(read[..., 1], _PUT_BACK))
        return np.asarray(
            read[..., 0] + exact_at(self.exact, depths[self._clear :])[2] - read[..., 1]
        )

    def _from_stress(self) -> Floats | None:
        """A hollow pile may be meshed as a tube or as a solid, whose stresses differ."""
        shape = self.shape
        if self.stress is None or shape.wall:
            return None
        arms = self.points[:, :2]
        inside = abs(arms).max(axis=1) if shape.side else np.hypot(*arms.T)
        kept = np.isfinite(self.stress) & (inside < _INSIDE * shape.half_width)
        kept &= self.points[:, 2] > shape.head + _SLACK
        plane = (arms * exact_at(self.exact, self.points[:, 2])[2]).sum(axis=1) / shape.inertia
        values, depths = np.column_stack([self.stress, plane]), stations(shape)[self._clear :]
        if not (fit := self._fit(values, depths, kept=np.flatnonzero(kept))):
            return None
        moment, of_exact = np.moveaxis(shape.inertia * fit.values[:, 1:], 2, 0)
        at_face = np.hypot(*moment.T).max() * shape.half_width / shape.inertia
        is_plane = fit.scatter[:-1, 0].max(initial=0.0) < _STRESS_SCATTER * at_face
        return moment if is_plane and self._resolves(of_exact) else None

    def _resolves(self, read: Floats, share: float = _BLURRED) -> bool:
        """Whether the exact moment, put on their nodes and read as theirs is, comes back."""
        wanted = exact_at(self.exact, stations(self.shape)[self._clear :])[2]
        return bool(np.hypot(*(read - wanted).T).max() <= share * self.largest)

    def _fit(
        self,
        values: Floats,
        depths: Floats,
        across: bool = True,
        kept: Ints | None = None,
        window: float = _WINDOW,
    ) -> _Fit | None:
        """Of `values` (n, m), with the weights (1 − t²)², t = (z − z₀)/h. None if it is loose."""
        chosen, diameter = slice(None) if kept is None else kept, self.shape.diameter
        points, values, sizes = self.points[chosen], values[chosen], self.sizes[chosen]
        z, step = points[:, 2], _SAME_SECTION * diameter
        if len(levels := step * np.unique(np.round(z / step))) <= _TERMS:
            return None
        to_levels = np.sort(abs(levels - depths[:, None]), axis=1)
        cells = sizes[abs(z - depths[:, None]).argmin(axis=1)]
        if (to_levels[:, 0] > np.maximum(_WINDOW * cells, 2 * np.median(np.diff(levels)))).any():
            return None  # its nodes end short of a station
        half = np.maximum(window * np.maximum(cells, diameter), to_levels[:, _TERMS] + step)
        parts = np.column_stack([np.ones(len(z)), points[:, :2] / self.shape.half_width])
        parts = parts[:, : 3 if across else 1]
        found = []
        for depth, least in zip(depths, half, strict=True):
            for width in least * np.array(_WIDENINGS):
                t = (z - depth) / width
                near = abs(t) < 1
                roots = 1 - t[near, None] ** 2
                basis = parts[near, :, None] * t[near, None, None] ** np.arange(_TERMS)
                basis = roots * basis.reshape(len(roots), -1)
                normal = basis.T @ basis
                if (spectrum := np.linalg.eigvalsh(normal))[0] > _ILL_POSED * spectrum[-1]:
                    break
            else:
                return None
            terms = np.linalg.solve(normal, basis.T @ (roots * values[near]))
            left = ((basis @ terms - roots * values[near]) ** 2).sum(axis=0) / (roots**2).sum()
            terms = terms.reshape(parts.shape[1], _TERMS, -1)
            terms[1:] /= self.shape.half_width
            found.append((terms[:, 0], terms[:, 1] / width, np.sqrt(left)))
        return _Fit(*map(np.array, zip(*found, strict=True)))

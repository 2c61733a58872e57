"""A raft's underside as cells of even traction. See "A raft" in docs/theory.md."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pilebulb.analytic.fields.harmonics import W
from pilebulb.analytic.fields.kernels import cells as kernels
from pilebulb.analytic.fields.kernels.hankel import K
from pilebulb.analytic.fields.kernels.jit import on_all_cores, slices
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.polygons import Polygons
from pilebulb.analytic.fields.spectra import spectra
from pilebulb.analytic.fields.transforms import SeparableLoad, invert
from pilebulb.analytic.foundation.pairs import Within
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.layout import Layout
from pilebulb.model.outlines import SAME_POINT

if TYPE_CHECKING:
    from scipy import sparse

    from pilebulb.analytic.foundation.far_field import FarField

RADIAL_STEP = 0.12  # between the radii tabulated round a pile, in asinh(r/scale)
_SPARE_RADII = 4  # past the farthest cell, so that it has the four rows of a cubic round it
_JOBS = 8  # parts of the piles that are shared among the threads; each has its own sum on the cells
_FEWEST_IN_JOB = 32  # piles: fewer do not repay a thread


class Rule(NamedTuple):
    """Cell n's mean is taken at `points` (m, 2) with `weights`, from bounds[n] to bounds[n + 1]."""

    bounds: Ints
    points: Floats
    weights: Floats


class _Coupling(NamedTuple):
    """Some piles, and their `windows` and `weights` as in `kernels.cells.pile_to_cells`."""

    piles: slice
    windows: tuple[Ints, Ints, Ints, Ints]
    weights: Floats


class Contact(ABC):
    """The cells meet the piles through values at `radii` round each pile.

    A cell's force and displacement have three `components` (z, x, y) if it is bonded, and else only
    z. A pile's field has the first `azimuths` factors of `harmonics`.

    If the cells share in a `far` field, that carries the smooth part of all that they do. Only the
    rest is here, and only between pairs within its `reach`.
    """

    rough_from: tuple[float, float]
    """Sizes of a cell from a pile, from which it is read at four points, and at one."""

    def __init__(
        self,
        medium: Layered,
        piles: Layout,
        depth: float,
        polygons: Polygons,
        bends: bool,
        bonded: bool = False,
        far: "FarField | None" = None,
    ) -> None:
        self.far, self.reach = far, far.reach if far else np.inf
        self.components, self.azimuths = 3 if bonded else 1, 3 + 2 * (bends + bonded)
        self._slopes: dict[bytes, Floats] = {}
        self._medium, self._piles, self.depth, self.polygons = medium, piles, depth, polygons
        self.areas, self.centres = polygons.areas, polygons.centres
        self._diagonal = float(np.hypot(*np.ptp(polygons.edges, axis=(0, 1))))
        # Radii are evenly spaced within this scale, and geometrically beyond it.
        self._scale = float(piles.each("radius").min(initial=self._diagonal)) / 2
        self._farthest = min(self._diagonal, self.reach + 2 * float(polygons.sizes.max()))
        count = int(np.arcsinh(self._farthest / self._scale) / RADIAL_STEP) + _SPARE_RADII
        self.radii = self._scale * np.sinh(RADIAL_STEP * np.arange(count))

    @property
    @abstractmethod
    def flexibility(self) -> Floats:
        """Each cell's mean settlement under a unit force on each: (cells, cells), in m/kN."""

    @property
    def own_flexibility(self) -> Floats:
        """Each cell's mean settlement under a unit force on itself."""
        return self.flexibility.diagonal()

    @property
    @abstractmethod
    def rule(self) -> Rule:
        """For the mean of a pile's field on a cell that is near it."""

    def displacement(self, forces: Floats) -> Floats:
        """Each cell's mean displacement under the cells' forces: both are (components, cells)."""
        return np.asarray(self.flexibility @ forces[0])[None]

    @cached_property
    def _couplings(self) -> list[_Coupling]:
        """A cell lies across a few of a pile's radii, and has weights for those alone."""
        cells, count, rule = self.polygons, len(self.radii), self.rule
        near, shapes = (
            Within(self.centres, self.reach),
            (self.centres, cells.sizes, cells.four_points),
        )
        given = rule[:], self.rough_from, (self._scale, RADIAL_STEP, count), self.azimuths

        def first_row(r: Floats) -> Ints:
            rows = (np.arcsinh(r / self._scale) / RADIAL_STEP).astype(np.int32) - 1
            return np.asarray(rows.clip(0, count - 4))

        def couple(piles: slice) -> _Coupling:
            xy = self._piles.xy[piles]
            pairs = near.of(xy)
            apart = np.hypot(*(self.centres[pairs.others] - xy[pairs.owners]).T)
            spread = self._spreads[pairs.others]
            firsts, lasts = first_row(apart - spread), first_row(apart + spread) + 4
            places = self.azimuths * np.r_[0, np.cumsum(lasts - firsts)]
            windows, weights = (*pairs, self.azimuths * firsts, places), np.zeros(places[-1])
            kernels.pile_to_cells(xy, windows, shapes, *given, weights)
            return _Coupling(piles, windows, weights.astype(np.float32))

        count_of_piles = len(self._piles)
        return on_all_cores(
            couple, slices(count_of_piles, max(count_of_piles // _JOBS + 1, _FEWEST_IN_JOB))
        )

    @cached_property
    def _spreads(self) -> Floats:
        """How far each cell's points are from its centre at most, with room for rounding."""
        rule, four = self.rule, self.polygons.four_points - self.centres[:, None]
        arms = rule.points - self.centres.repeat(np.diff(rule.bounds), axis=0)
        farthest = np.maximum.reduceat(np.hypot(*arms.T), rule.bounds[:-1])
        return np.asarray(np.maximum(farthest, np.hypot(*four.T).max(axis=0)) + SAME_POINT)

    def exchange(self, forces: Floats, round_piles: Floats) -> tuple[Floats, Floats]:
        """The cells' forces gathered onto the radii, and the piles' fields as means on the cells.

        Values on the cells are (components, cells). Those on the radii are (piles, components,
        azimuths, radii), and may come flattened by pile. The two operations are each other's
        transpose.
        """
        shape = len(round_piles), self.components, len(self.radii), self.azimuths
        by_radius = round_piles.reshape(*shape[:2], self.azimuths, -1).swapaxes(2, 3)
        fields = np.ascontiguousarray(by_radius).reshape(*shape[:2], -1)
        gathered = np.zeros(fields.shape)

        def some(coupling: _Coupling) -> Floats:
            (piles, windows, weights), moved = coupling, np.zeros(forces.shape)
            kernels.exchange(windows, weights, forces, fields[piles], gathered[piles], moved)
            return moved

        moved = sum(on_all_cores(some, self._couplings))
        return gathered.reshape(shape).swapaxes(2, 3), np.asarray(moved)

    @abstractmethod
    def precondition(self, settlements: Floats) -> Floats:
        """About the forces that would give the cells these displacements, flattened."""

    @abstractmethod
    def pressure_on(self, x: Floats, y: Floats, forces: Floats) -> Floats:
        """The mean pressure of the cells' forces between a rectangular raft's `grid_lines`."""

    @property
    @abstractmethod
    def head_shares(self) -> "sparse.csr_array":
        """(piles, cells): the share of each cell that is a pile's head."""

    def on_heads(self, forces: Floats) -> Floats:
        """The part of the cells' forces (cells,) that falls on each pile's head: (piles,)."""
        return np.asarray(self.head_shares @ forces)

    def on_ground(self, forces: Floats) -> Floats:
        """The rest of them: (cells,)."""
        return np.asarray(forces * (1 - self.head_shares.sum(axis=0)))

    def slopes(self, depths: Floats) -> Floats:
        """∂w/∂r at a pile, from a unit force on the raft at each radius: (radii, depths).

        It is −∫ spectrum·k·J1(kr) dk. The force is spread on a disc as wide as the slimmest pile,
        which is the same as taking the mean slope over that pile's section.
        """
        if (key := depths.tobytes()) not in self._slopes:
            disc = SeparableLoad.unit_disc(2 * self._scale, self.depth)
            (spectrum,) = spectra(self._medium, disc, depths, [W])
            self._slopes[key] = -invert(spectrum, disc.weights(self.radii, (1, False))[0] * K).T
        return self._slopes[key]

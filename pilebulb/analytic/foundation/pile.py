"""One type of pile, by itself in the ground.

The ground is taken to run on through the pile, and a beam with the difference of their moduli is
bonded to it (Muki and Sternberg 1970). The beam passes a force f_j to the ground through each shape
of traction t_j. The ground's displacement, plus the beam's deformation from the head, must equal
the movement λ of the head as a rigid body. That is asked of the work on each shape (Galerkin's
method):

    (S + B)·f = Rᵀ·λ,        R·f = the forces on the head

S is the ground's flexibility, and B the beam's. Both are symmetric. A round pile's equations fall
apart by the harmonic of the traction round it. See "One pile" in docs/theory.md.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from pilebulb.analytic.fields import harmonics
from pilebulb.analytic.fields.harmonics import RADIAL, VERTICAL, Traction
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.foundation.beam import AXIAL, Beam
from pilebulb.analytic.foundation.elements import FEWEST, Elements
from pilebulb.analytic.foundation.ground_response import GroundResponse
from pilebulb.analytic.foundation.shapes import Shapes
from pilebulb.model.arrays import Floats
from pilebulb.model.shape import PileShape

_STATIONS = 21  # axial force is given at every twentieth of the length, and at every boundary
_STATION_CLEARANCE = 60  # but not within the length over this of a boundary: a third of a step
_NEAR_HEAD = np.r_[0.5, 1:8, 8:24:2]  # radii under the head at which bending is given too,
_CLEARANCE = 0.2  # unless a station is within this many radii
_NONE = np.zeros(0)
_DECIMALS = 9  # of a metre: depths that differ only by rounding are one station
# Added to each radial shape's own flexibility, as a share of it. A pressure in undrained ground
# inside the pile moves nothing, and would otherwise be left undetermined.
_RADIAL_GIVE = 0.01

T = TypeVar("T")


class _unlocked(cached_property[T]):
    """Python 3.11's `cached_property` has one lock for all piles, so threads would take turns."""

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        if instance is None:
            return self
        return vars(instance).setdefault(self.attrname, self.func(instance))


@dataclass(frozen=True, eq=False)
class Harmonic:
    """A pile's equations in one harmonic."""

    shapes: Shapes
    ground: GroundResponse
    beam: Beam

    def flexibility(self, factor: float = 1.0) -> Floats:
        """S + B, of shape (shapes, shapes), with the ground's moduli times `factor`."""
        ground = self.ground.flexibility / factor
        for traction, _, place in self.shapes:
            if traction == RADIAL:
                np.fill_diagonal(
                    ground[place, place], (1 + _RADIAL_GIVE) * ground.diagonal()[place]
                )
        return np.asarray(ground + self.beam.flexibility(factor))


@dataclass(frozen=True, eq=False)
class SinglePile:
    medium: Layered
    shape: PileShape
    covered: bool = False
    """Whether a plate sits on the head, which then touches no ground and needs no rings."""
    fewest: int = FEWEST
    """Elements along the shaft."""

    @cached_property
    def elements(self) -> Elements:
        return Elements.on(self.shape, self.medium, self.covered, self.fewest)

    @cached_property
    def stations(self) -> Floats:
        """Depths from head to tip at which axial force is given."""
        shape = self.shape
        boundaries = self.medium.main_interfaces(shape.head, shape.tip)
        marks = np.array([shape.head, *boundaries, shape.tip - shape.bell_height, shape.tip])
        even = np.linspace(shape.head, shape.tip, _STATIONS)
        return np.union1d(
            marks.round(_DECIMALS),
            even[abs(even[:, None] - marks).min(axis=1) > shape.length / _STATION_CLEARANCE],
        )

    @cached_property
    def bending_stations(self) -> Floats:
        """The same, and more near the head, where the pile bends."""
        added = self.shape.head + self.shape.radius * _NEAR_HEAD
        apart = abs(added[:, None] - self.stations).min(axis=1) > _CLEARANCE * self.shape.radius
        return np.union1d(self.stations, added[apart & (added < self.shape.tip)])

    @cached_property
    def sections(self) -> Floats:
        """The pile's radius at each station."""
        return self.shape.radius_at(self.stations)

    def _harmonic(self, shapes: Shapes, stations: Floats) -> Harmonic:
        ground = GroundResponse(self.medium, shapes, stations)
        return Harmonic(shapes, ground, Beam(self.medium, shapes))

    def _all_over(self, *tractions: Traction, stations: Floats = _NONE) -> Harmonic:
        every = np.arange(len(self.elements))
        return self._harmonic(Shapes(self.elements, dict.fromkeys(tractions, every)), stations)

    @_unlocked
    def axial(self) -> Harmonic:
        """The vertical shapes come first."""
        used = {
            VERTICAL: np.arange(len(self.elements)),
            RADIAL: self.elements.restrained(self.medium),
        }
        return self._harmonic(Shapes(self.elements, used), self.stations)

    @_unlocked
    def bending(self) -> Harmonic:
        tractions = harmonics.LATERAL, harmonics.ROCKING, harmonics.DISTORTING
        return self._all_over(*tractions, stations=self.bending_stations)

    @_unlocked
    def torsion(self) -> Harmonic:
        return self._all_over(harmonics.TWISTING)

    @_unlocked
    def ovalling(self) -> Harmonic:
        """With which the section resists a shear in plan. Only its neighbours load it so."""
        return self._all_over(harmonics.OVALLING)

    def stiffness(self, factor: float = 1.0) -> float:
        """Head load over settlement, kN/m: R·(S + B)⁻¹·Rᵀ."""
        load = self.axial.beam.on_head[AXIAL]
        return float(load @ np.linalg.solve(self.axial.flexibility(factor), load))

    @cached_property
    def axial_force(self) -> Floats:
        """The beam's and the ground's, for a unit of each axial shape: (stations, shapes)."""
        in_ground: Floats = self.axial.ground.section_forces[0]
        return np.asarray(self.axial.beam.forces(self.stations)[AXIAL] + in_ground)

    @cached_property
    def bending_deformation(self) -> dict[int, Floats]:
        """`Beam.deformation` at the bending stations, which serves every combination of loads."""
        return dict(self.bending.beam.deformation(self.bending_stations))

"""A pile's ultimate friction by depth and its ultimate base pressure, from whatever method."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pilebulb.model.arrays import Floats
from pilebulb.model.shape import PileShape


@dataclass(frozen=True, eq=False)
class UnitResistance:
    """Friction is even between `edges`, the depths from the head to the tip. All are m and kPa."""

    shape: PileShape
    edges: Floats
    compression: Floats
    """(edges − 1,): on the true perimeter of a pile that moves down."""
    tension: Floats
    """The same for one that is pulled up."""
    base: float
    """On the whole of the base's outline, even if its end is open."""
    source: str = ""
    """A phrase that says where the values are from."""
    warnings: tuple[str, ...] = ()

    def force_above(self, depths: Floats, tension: bool = False) -> Floats:
        """kN of friction between the head and each depth."""
        friction = self.tension if tension else self.compression
        forces = self.shape.perimeter * friction * (self.edges[1:] - self.edges[:-1])
        return np.asarray(np.interp(depths, self.edges, np.append(0, forces.cumsum())))

    @cached_property
    def shaft_kN(self) -> float:
        return float(self.force_above(self.edges)[-1])

    @property
    def tension_kN(self) -> float:
        """The shaft's, without the pile's weight."""
        return float(self.force_above(self.edges, tension=True)[-1])

    @property
    def base_kN(self) -> float:
        return self.base * self.shape.base_area

    @property
    def ultimate_kN(self) -> float:
        return self.shaft_kN + self.base_kN

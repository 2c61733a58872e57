"""The geometry and material of one pile, as the calculations need them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pilebulb.model.arrays import Floats


@dataclass(frozen=True)
class PileShape:
    """A straight or belled pile, in m and kPa.

    A bell slopes out from `bell_height` above the base to `rim` above it, and is upright from
    there down. A dish is a spherical cap that hangs `dish` below the base.
    """

    radius: float
    base_radius: float
    length: float
    head: float
    E: float
    poisson: float
    bell_height: float = 0.0
    rim: float = 0.0
    dish: float = 0.0

    @property
    def diameter(self) -> float:
        return 2 * self.radius

    @property
    def tip(self) -> float:
        """Depth of the base."""
        return round(self.head + self.length, 9)

    @property
    def belled(self) -> bool:
        return self.base_radius > self.radius

    def radius_at(self, depth: ArrayLike) -> Floats:
        """The radius of the section at each depth; in a dish, the base's."""
        above = self.tip - np.asarray(depth)
        widening = (self.bell_height - above).clip(0) / (self.bell_height - self.rim or 1)
        flare = np.where(above <= self.rim, 1, widening)
        return np.asarray(self.radius + (self.base_radius - self.radius) * flare)

    @property
    def area(self) -> float:
        return math.pi * self.radius**2

    @property
    def base_area(self) -> float:
        return math.pi * self.base_radius**2

    @property
    def perimeter(self) -> float:
        return math.pi * self.diameter

    @property
    def slenderness(self) -> float:
        """l/d, rounded so that a pile on a table's edge is not pushed over it."""
        return round(self.length / self.diameter, 9)

"""The unknowns of one harmonic on a pile: its elements' shapes, each in several directions."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pilebulb.analytic.fields.harmonics import Traction
from pilebulb.analytic.fields.loading import Loading
from pilebulb.analytic.foundation.elements import Elements
from pilebulb.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Shapes:
    """`used` gives, for each direction of traction, which of the elements' shapes carry it.

    The unknown of a shape is ∫ t·rⁿ dA, where t is the traction's size and n its order. So it is
    the force of a vertical or a lateral one, the torque of a twisting one, and twice the moment of
    a rocking one.
    """

    elements: Elements
    used: dict[Traction, Ints]

    def __len__(self) -> int:
        return sum(map(len, self.used.values()))

    def __iter__(self) -> Iterator[tuple[Traction, Ints, slice]]:
        """Each direction, its elements' shapes, and their place among the unknowns."""
        start = 0
        for traction, shapes in self.used.items():
            yield traction, shapes, slice(start, start := start + len(shapes))

    @property
    def harmonic(self) -> int:
        return next(iter(self.used)).harmonic

    @cached_property
    def unit_bands(self) -> tuple[Floats, Ints, tuple[Traction, ...]]:
        """The bands for a unit of every unknown, the unknown of each, and its direction."""
        bands, owners, tractions = [], [], []
        for traction, shapes, place in self:
            own = np.isin(self.elements.owner, shapes)
            bands.append(_of_order(self.elements.bands[own], traction.order))
            owners.append(place.start + np.searchsorted(shapes, self.elements.owner[own]))
            tractions += [traction] * len(bands[-1])
        return np.vstack(bands), np.concatenate(owners), tuple(tractions)

    @cached_property
    def lever_arms(self) -> Floats:
        """About each unknown over its force: the shaft's radius to the power of the order."""
        orders = [traction.order for traction, shapes, _ in self for _ in shapes]
        return np.asarray(self.elements.shape.radius ** np.array(orders, float))

    def loading(self, forces: Floats) -> Loading:
        """The tractions when the unknowns have these values."""
        (bands, owner, tractions), shape = self.unit_bands, self.elements.shape
        bands = bands.copy()
        bands[:, [2, 5]] *= forces[owner, None]
        corners = [(shape.radius, shape.head), (shape.base_radius, shape.tip)]
        corners.append((shape.radius, shape.tip - shape.bell_height))
        return Loading(bands, np.array(corners), tractions)


def _of_order(bands: Floats, n: int) -> Floats:
    """Bands of unit force, changed to those with ∫ t·rⁿ dA = 1. On an annulus t grows as rⁿ."""
    bands, radii, level = bands.copy(), bands[:, [0, 3]], bands[:, 1] == bands[:, 4]
    powers = np.diff(radii[level] ** (2 * n + 2))
    bands[np.ix_(level, [2, 5])] = (2 * n + 2) * radii[level] ** (n + 1) / powers
    bands[np.ix_(~level, [2, 5])] /= radii[~level] ** n
    return bands

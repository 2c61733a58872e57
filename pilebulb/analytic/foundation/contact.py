"""A raft's underside as cells of even traction. See "A raft" in docs/theory.md."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

import numpy as np

from pilebulb.analytic.fields.harmonics import W
from pilebulb.analytic.fields.kernels.hankel import K
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.polygons import Polygons
from pilebulb.analytic.fields.spectra import ResponseAtDepths
from pilebulb.analytic.fields.transforms import SeparableLoad, invert
from pilebulb.model.arrays import Floats

if TYPE_CHECKING:
    from scipy import sparse
from pilebulb.model.layout import Layout

RADIAL_STEP = 0.12  # between the radii tabulated round a pile, in asinh(r/scale)
_SPARE_RADII = 4  # past the raft's diagonal, so that it has the four rows of a cubic round it


class Contact(ABC):
    """The cells meet the piles through values at `radii` round each pile.

    A cell's force and displacement have three `components` (z, x, y) if it is bonded, and else only
    z. A pile's field has the first `azimuths` factors of `harmonics`.
    """

    def __init__(
        self,
        medium: Layered,
        piles: Layout,
        depth: float,
        polygons: Polygons,
        bends: bool,
        bonded: bool = False,
    ) -> None:
        self.components, self.azimuths = 3 if bonded else 1, 3 + 2 * (bends + bonded)
        self._slopes: dict[bytes, Floats] = {}
        self._medium, self._piles, self.depth, self.polygons = medium, piles, depth, polygons
        self.areas, self.centres = polygons.areas, polygons.centres
        self._diagonal = float(np.hypot(*np.ptp(polygons.edges, axis=(0, 1))))
        # Radii are evenly spaced within this scale, and geometrically beyond it.
        self._scale = float(piles.each("radius").min(initial=self._diagonal)) / 2
        count = int(np.arcsinh(self._diagonal / self._scale) / RADIAL_STEP) + _SPARE_RADII
        self.radii = self._scale * np.sinh(RADIAL_STEP * np.arange(count))

    @property
    @abstractmethod
    def flexibility(self) -> Floats:
        """Each cell's mean settlement under a unit force on each: (cells, cells), in m/kN."""

    def displacement(self, forces: Floats) -> Floats:
        """Each cell's mean displacement under the cells' forces: both are (components, cells)."""
        return np.asarray(self.flexibility @ forces[0])[None]

    @abstractmethod
    def exchange(self, forces: Floats, round_piles: Floats) -> tuple[Floats, Floats]:
        """The cells' forces gathered onto the radii, and the piles' fields as means on the cells.

        Values on the cells are (components, cells). Those on the radii are (piles, components,
        azimuths, radii), and may come flattened by pile. The two operations are each other's
        transpose.
        """

    @abstractmethod
    def precondition(self, settlements: Floats) -> Floats:
        """About the forces that would give the cells these displacements, flattened."""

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
            (spectrum,) = ResponseAtDepths(self._medium, depths, [disc]).spectra(disc, [W])
            self._slopes[key] = -invert(spectrum, disc.weights(self.radii, (1, False))[0] * K).T
        return self._slopes[key]

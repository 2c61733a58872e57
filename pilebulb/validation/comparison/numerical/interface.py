"""What a finite-element result must offer to be compared and drawn.

Points are (x, y, depth) in m. Settlement is in m and stress in kPa, compression positive.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from pilebulb.model.arrays import Bools, Floats
from pilebulb.model.case import Case
from pilebulb.model.positions import ROUNDING, centre_of, floor_of, in_slab, plate_of
from pilebulb.model.pushing import push_direction
from pilebulb.validation.comparison.exact import KnownValues, rows
from pilebulb.validation.comparison.zone import Zone
from pilebulb.validation.fe.solution import Model

Quantity = Literal["vertical_stress", "settlement", "horizontal_displacement", "horizontal_stress"]
"""The horizontal ones are along the case's `push_direction`."""
Line = Literal["axis", "surface"]
"""Down the foundation's axis, or from it along +x on the surface or at a pit's floor."""


@dataclass(frozen=True, eq=False)
class WeightedSamples:
    """One quantity at `points` (n, 3), and the volume (m³) that each value stands for."""

    points: Floats
    values: Floats
    volumes: Floats


@dataclass(frozen=True, eq=False)
class LineSamples:
    """Both quantities at `points` (n, 3). `position` is their depth, or distance from the axis."""

    position: Floats
    points: Floats
    settlement: Floats
    vertical_stress: Floats | None


@dataclass(frozen=True, eq=False)
class Heads:
    """The piles' heads, or with no piles the `spots_on` the raft."""

    movements: Floats
    """(n, 3) m: along x, along y and down."""
    rotations: Floats | None = None
    """(n, 2): ∂w/∂x and ∂w/∂y."""
    moments: Floats | None = None
    """(n, 2) kNm: My and Mx."""
    points: Floats | None = None
    """(n, 3): where they were read, if that is in the ground and not on the heads themselves."""
    spins: Floats | None = None
    """(n,): each head's turn from x towards y."""

    @classmethod
    def of(cls, movements: Floats, forces: Floats) -> "Heads":
        """From (w, ∂w/∂x, ∂w/∂y, ux, uy, spin) and (F, My, Mx, Hx, Hy, T), each (n, 6)."""
        return cls(
            movements[:, [3, 4, 0]], movements[:, 1:3], forces[:, 1:3], spins=movements[:, 5]
        )


@dataclass(frozen=True, eq=False)
class Nodes:
    """A mesh's nodes and the result there, for a file of fields."""

    points: Floats
    """(n, 3): where the exact displacement is taken."""
    stress_points: Floats
    """(n, 3): where the exact stress is taken, which may be just to one side of a jump."""
    displacement: Floats | None
    """(n, 3), or (n,) where only the settlement is to be written."""
    stress: Floats | None
    """(n, 6), or (n,) where only the vertical stress is known."""
    flags: dict[str, NDArray[Any]]
    """Arrays that say where the exact values have a meaning."""
    axes: Floats = field(default_factory=lambda: np.eye(3))
    """(3, 3): `vector @ axes` turns a vector of the case to the file's axes."""
    in_plate: Floats | None = None
    """(n,): at a node of a raft that is a plate, its height over the underside; elsewhere NaN."""
    sideways: Floats | None = None
    """(n,): the horizontal displacement, where `displacement` is only the settlement."""

    @classmethod
    def clipped(
        cls,
        case: Case,
        points: Floats,
        settlement: Floats | None = None,
        vertical_stress: Floats | None = None,
        in_raft: Bools | None = None,
    ) -> "Nodes":
        """Any mesh's nodes. One outside the ground takes the exact values of the nearest depth.

        `in_raft` marks the nodes that are known to be the slab's, and not the ground's.
        """
        inside, heights = within_ground(case, points), None
        in_ground = abs(inside[:, 2] - points[:, 2]) < ROUNDING
        if slab := plate_of(case):
            # What stands on the slab goes with it, and so does a slab that is thicker than stated.
            above = (points[:, 2] < floor_of(case) - ROUNDING) & slab.covers(points[:, :2])
            on_plate = in_slab(case, points) | above | (False if in_raft is None else in_raft)
            heights = np.where(on_plate, slab.depth - points[:, 2], np.nan)
            inside[on_plate, 2], in_ground[on_plate] = slab.depth, False
        flags = {"in_ground": in_ground * 1.0}
        return cls(inside, inside, settlement, vertical_stress, flags, in_plate=heights)


class Numerical(ABC):
    """A finite-element result for `case`."""

    case: Case

    @property
    @abstractmethod
    def model(self) -> Model:
        """Whether it is ground under a load pattern, or holds real piles."""

    @property
    @abstractmethod
    def is_section(self) -> bool:
        """Whether it is axisymmetric."""

    @property
    @abstractmethod
    def half_width(self) -> float:
        """How far the domain reaches sideways."""

    @property
    @abstractmethod
    def depth(self) -> float:
        """How far the domain reaches down."""

    @property
    @abstractmethod
    def settlement(self) -> float:
        """The piles' mean: at the heads of real piles, else at the tips' centres.

        With no piles it is the mean over the raft.
        """

    @abstractmethod
    def heads(self) -> Heads | None:
        """Of real piles or a raft. None if the result has no horizontal displacement."""

    @abstractmethod
    def samples(self, quantity: Quantity) -> WeightedSamples | None:
        """Values in the zone, for integrals over it. None if the result lacks the quantity."""

    @abstractmethod
    def along(self, line: Line) -> LineSamples:
        """Values on a line, for a profile."""

    @abstractmethod
    def values_at(self, quantity: Quantity, points: Floats) -> Floats:
        """Values (n,) interpolated at any points (n, 3). NaN marks those beyond the result."""

    @abstractmethod
    def nodes(self) -> Nodes:
        """The nodes of the mesh that `write_vtu` writes."""

    @abstractmethod
    def write_vtu(self, path: Path, arrays: dict[str, NDArray[Any]]) -> None:
        """Write the mesh, with these arrays at its nodes."""

    @property
    def has_stress(self) -> bool:
        return True

    def has(self, quantity: Quantity) -> bool:
        return True

    @property
    def caveats(self) -> list[str]:
        """Known ways in which it models something else than the exact solution does."""
        return []

    @property
    def has_walls(self) -> bool:
        """Whether it has ground beside a pit, above the floor. The exact solution has none."""
        return False

    @property
    def ground_depth(self) -> float:
        """The domain's depth, or the rigid base's if that is less."""
        return min(self.depth, self.case.ground.rigid_base or np.inf)

    @cached_property
    def known(self) -> KnownValues:
        """The case's exact fields, at its samples and its nodes."""
        return KnownValues(self.case)

    @cached_property
    def zone(self) -> Zone:
        return Zone.within(self.case, self.half_width, self.ground_depth, self.model == "loads")


def component(case: Case, quantity: Quantity, values: Floats) -> Floats:
    """A quantity (n,) of displacements (n, 3), or of stresses (n, 6).

    Along the unit vector d, the displacement is u·d and the normal stress is d·σ·d.
    """
    if not quantity.startswith("horizontal"):
        return values[:, 2]
    x, y = push_direction(case)
    return np.asarray(
        values @ ([x * x, y * y, 0, 2 * x * y, 0, 0] if "stress" in quantity else [x, y, 0])
    )


def within_ground(case: Case, points: Floats) -> Floats:
    """Points (n, 3), with those above the surface or a pit's floor, or under the base, clipped."""
    depths = points[:, 2].clip(floor_of(case), case.ground.rigid_base)
    return np.column_stack([points[:, :2], depths])


def by_rings(case: Case, values_at: Callable[[Floats], Floats], points: Floats) -> Floats:
    """An axisymmetric field at points (n, 3), found once for each radius and depth."""
    x, y = centre_of(case)
    radius = np.hypot(points[:, 0] - x, points[:, 1] - y).round(6)
    rings, which = np.unique(radius + 1j * points[:, 2], return_inverse=True)
    return values_at(np.column_stack([x + rings.real, np.full(len(rings), y), rings.imag]))[which]


def by_mirrors(
    case: Case, mirror: tuple[bool, bool], values_at: Callable[[Floats], Floats], points: Floats
) -> Floats:
    """A field at points (n, 3), found once for each point and its mirror images.

    `mirror` says whether the field is symmetric about the foundation's centre along x, and along y.
    """
    centre = np.array([*centre_of(case), 0.0])
    offsets = np.where([*mirror, False], abs(points - centre), points - centre).round(9)
    _, first, which = np.unique(rows(offsets), return_index=True, return_inverse=True)
    return values_at(centre + offsets[first])[which]

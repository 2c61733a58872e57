"""The block of ground that is drawn, and where it is sampled: densely at the piles and tips.

Lattices are (..., 3) arrays of case points. The cut-away quarter is x > x0, y < y0, where
(x0, y0) is the axis of the central pile, or the middle of a raft with none.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from pilebulb.model.arrays import Bools, Floats
from pilebulb.model.case import Case
from pilebulb.model.positions import axis_of, central_pile, centre_of, deepest_tip, floor_of
from pilebulb.validation.comparison.numerical import Numerical, Quantity
from pilebulb.validation.comparison.zone import graded, outline
from pilebulb.validation.fe.symmetry import part_of
from pilebulb.validation.pictures.sampling import is_axisymmetric, panels

HAIR = 1e-3
"""m: how far from a loaded surface its two sides are sampled."""


@dataclass(frozen=True, eq=False)
class Block:
    """Ground from its `top` to `depth`, and `reach` beyond the foundation in plan, in m."""

    case: Case
    reach: float
    depth: float

    @classmethod
    def around(cls, case: Case) -> "Block":
        piles, span = case.piles, float(np.ptp(case.extent, axis=0).max())
        length = float(piles.each("length").max(initial=0.0))
        size = 2 * float(piles.each("base_radius").max(initial=0.0))
        below = max(4.5 * size, 0.6 * length, 1.5 * span)
        depth = min(deepest_tip(case) + below, case.ground.rigid_base or np.inf)
        return cls(case, max(2.5 * size, 0.5 * length, 0.75 * span), float(depth))

    @cached_property
    def axis(self) -> Floats:
        return axis_of(self.case)

    @property
    def top(self) -> float:
        """The surface, or a pit's floor: the exact solution has no ground above that."""
        return floor_of(self.case)

    @property
    def corners(self) -> tuple[Floats, Floats]:
        low, high = self.case.extent
        return low - self.reach, high + self.reach

    def panels(
        self, numerical: Numerical | None, quantity: Quantity, lattice: Floats
    ) -> list[Floats]:
        """Exact values, then a result's and the difference. Piles take the ground's beside them."""
        points = in_ground(self.case, lattice.reshape(-1, 3)).reshape(lattice.shape)
        return panels(self.case, numerical, quantity, points)

    def cut_away(self, points: Floats) -> Bools:
        x, y = self.axis
        return np.asarray((points[..., 0] > x + HAIR / 2) & (points[..., 1] < y - HAIR / 2))

    def volume(self) -> Floats:
        """Rings round a single pile, and a graded box round anything else."""
        if not is_axisymmetric(self.case):
            return _lattice(self._across(0, 45), self._across(1, 45), self._down(50))
        radii = self._across(0, 141) - self.axis[0]
        bearings = np.linspace(0, 2 * np.pi, 49)
        r, bearing, depth = np.moveaxis(
            _lattice(radii[radii >= 0], bearings, self._down(110)), 3, 0
        )
        x, y = self.axis
        return np.stack([x + r * np.cos(bearing), y + r * np.sin(bearing), depth], axis=-1)

    def section(self, y: float) -> Floats:
        return _lattice(self._across(0, 221), np.array([y]), self._down(150))

    def surface(self) -> Floats:
        return _lattice(self._across(0, 61), self._across(1, 61), np.full(1, self.top))

    def _across(self, way: int, count: int) -> Floats:
        low, high = (float(corner[way]) for corner in self.corners)
        case, middle, edges = self.case, float(self.axis[way]), [0.0]
        size = (high - low) / 2 - self.reach
        if case.pile:
            shape = case.piles.shape(central_pile(case))
            size = max(shape.base_radius, size)
            edges += [shape.radius + HAIR, shape.base_radius + HAIR]
        exact = np.union1d(middle + np.array(edges), middle - np.array(edges))
        lines, centre = _merged(graded(low, high, middle, size, count), exact), centre_of(case)[way]
        if abs(middle - centre) < HAIR or not part_of(self.case, "auto").mirror[way]:
            return lines
        # The central pile has a mirror image. With mirrored lines, half the samples are free.
        half = (lines - centre) * np.sign(middle - centre)
        half = half[half > HAIR]
        return np.sort(centre + np.concatenate([-half, [0.0], half]))

    def _down(self, count: int) -> Floats:
        case, piles, top = self.case, self.case.piles, self.top
        if case.pile:
            shape = piles.shape(central_pile(case))
            tip, size = shape.tip, max(shape.base_radius, float(np.ptp(piles.xy, axis=0).max()) / 4)
        else:
            tip, size = case.head_depth, float(np.ptp(case.extent, axis=0).min()) / 8
        lines = graded(top, self.depth, tip, size, count)
        even, step = np.linspace(top, self.depth, count // 2, retstep=True)
        sparse = np.interp(even, lines, np.gradient(lines)) > 1.5 * step
        jumps = np.add.outer([case.head_depth, tip], [-HAIR, HAIR]).ravel()
        return _merged(np.union1d(lines, even[sparse]), jumps)


def in_ground(case: Case, points: Floats) -> Floats:
    """Points (n, 3), with those in a pile moved out to its side: the bulb is the ground's."""
    piles, moved = case.piles, points.copy()
    r, nearest = KDTree(piles.xy).query(points[:, :2])
    for kind, shape in enumerate(piles.shapes):
        radii, depths = outline(shape)[1:].T
        side = np.interp(points[:, 2], depths[:-1], radii[:-1]) + HAIR + 0.02 * shape.radius
        if shape.side:  # clear of both the square and the round pile that stands for it
            across = piles.apart(points[:, :2] - piles.xy[nearest]).clip(HAIR)
            side = np.maximum(side, (1.02 * shape.half_width + HAIR) * r / across)
        beside = (points[:, 2] >= shape.head) & (points[:, 2] < depths[-1])
        inside = (piles.kind[nearest] == kind) & beside & (r < side)
        axes = piles.xy[nearest[inside]]
        east, north = (points[inside, :2] - axes).T
        bearing = np.arctan2(north, east)
        moved[inside, :2] = axes + (side[inside] * [np.cos(bearing), np.sin(bearing)]).T
    return moved


def _lattice(first: Floats, second: Floats, third: Floats) -> Floats:
    return np.stack(np.meshgrid(first, second, third, indexing="ij"), axis=-1)


def _merged(lines: Floats, exact: Floats) -> Floats:
    """Both sets of coordinates within the range of the first, with no near twins."""
    exact = exact[(exact > lines[0]) & (exact < lines[-1])]
    apart = (np.abs(lines[:, None] - exact) > HAIR / 2).all(axis=1)
    return np.union1d(lines[apart], exact)

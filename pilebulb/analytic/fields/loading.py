"""Loads round a vertical axis, and what a model of the ground must offer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

import numpy as np

from pilebulb.analytic.fields.harmonics import AXISYMMETRIC, VERTICAL, Traction
from pilebulb.model.arrays import TOUCH, Bools, Floats, Ints
from pilebulb.model.patterns import PileLoad

if TYPE_CHECKING:
    from pilebulb.analytic.fields.layered import Layered

OFFSET = 1e-7
"""A point on a loaded surface is evaluated this far (m) below or outside it."""
_PAST_OFFSET = 1.5 * OFFSET  # a point already moved by OFFSET still touches, despite rounding


@dataclass(frozen=True, eq=False)
class Loading:
    """Loads of one harmonic around one axis, as bands of rings.

    A row of `bands` is (s0, c0, f0, s1, c1, f1): a disc, annulus or cylinder from radius s0 at
    depth c0 to s1 at c1, whose force per metre of that line runs linearly from f0 to f1. So an
    even traction t has f = 2πs·t. A band of no length is a ring, or a point, of force f0.
    """

    bands: Floats
    singular_corners: Floats | None = None
    """If the bands only approximate a smooth load: the corners at which it is singular."""
    tractions: tuple[Traction, ...] = ()
    """The direction of each band's load, unless all are vertical."""

    @property
    def directions(self) -> tuple[Traction, ...]:
        return self.tractions or (VERTICAL,) * len(self.bands)

    @classmethod
    def disc(cls, radius: float, depth: float, force: float) -> "Loading":
        """A uniform disc, or a point force if it has no radius."""
        f0, f1 = (0.0, 2 * force / radius) if radius else (force, force)
        return cls(np.array([[0.0, depth, f0, radius, depth, f1]]))

    @classmethod
    def shaft(cls, radius: float, depths: Floats, per_metre: Floats) -> "Loading":
        """A cylinder (a line, at radius 0) whose force per metre is linear between depths."""
        nodes = np.column_stack([np.full(len(depths), radius), depths, per_metre])
        return cls(np.hstack([nodes[:-1], nodes[1:]])[np.diff(depths) > 0])

    @classmethod
    def of(cls, load: PileLoad) -> "Loading":
        """A pile's load pattern: friction on its shaft, and a disc at its tip."""
        shaft = cls.shaft(load.radius, load.depths, load.perimeter * load.friction)
        return shaft + cls.disc(load.base_radius, load.tip, load.tip_force)

    def __add__(self, other: "Loading") -> "Loading":
        bands = np.vstack([self.bands, other.bands])
        return Loading(bands, None, self.directions + other.directions)

    def on_axis(self) -> "Loading":
        """The same forces drawn in to the axis, as lines and points: Geddes' idealisation."""
        bands = self.bands.copy()
        flat = bands[:, 1] == bands[:, 4]
        s0, _, f0, s1, _, f1 = bands[flat].T
        bands[flat, 2] = bands[flat, 5] = (f0 + f1) / 2 * np.where(s1 > s0, s1 - s0, 1)
        bands[:, [0, 3]] = 0
        return Loading(bands)

    @property
    def loaded(self) -> Floats:
        """The bands that carry something."""
        return np.ascontiguousarray(self.bands[self.bands[:, [2, 5]].any(axis=1)])

    @property
    def ends(self) -> Floats:
        """(radius, depth) of the circles where bands end."""
        bands = self.loaded
        centre = (bands[:, 0] == 0) & (bands[:, 2] == 0) & (bands[:, 3] > 0)
        return np.unique(np.vstack([bands[~centre, :2], bands[:, 3:5]]), axis=0)

    def corners(self, interfaces: Sequence[float] = ()) -> Floats:
        """The circles where the field is singular, those where a cylinder meets a layer too."""
        bands, depths = self.loaded, np.array(interfaces, float)
        band, level = np.nonzero((bands[:, [1]] <= depths) & (depths <= bands[:, [4]]))
        crossings = np.column_stack([bands[band, 3], depths[level]])
        if self.singular_corners is None:
            return np.vstack([self.ends, crossings])
        # A point force on an interface is no cylinder, and its stated corner stands for it.
        return np.vstack([self.singular_corners, crossings[crossings[:, 0] > 0]])

    def off_surfaces(self, r: Floats, z: Floats) -> tuple[Floats, Floats]:
        """Move points that lie on a loaded surface to just below it or outside it."""
        r, z, surfaces = r.copy(), z.copy(), self.loaded[:, [0, 1, 3, 4]]
        s0, c0, s1, c1 = surfaces.T
        near = np.flatnonzero(_touching_any(r, s0[s0 == s1]) | _touching_any(z, c0[c0 == c1]))
        for s0, c0, s1, c1 in np.unique(surfaces, axis=0).tolist() if len(near) else ():
            on = near[touching(r[near], s0, s1) & touching(z[near], c0, c1)]
            if c0 == c1:
                z[on] = c0 + OFFSET
            if s0 == s1:
                r[on] = s0 + OFFSET
        return r, z


def touching(values: Floats, low: float, high: float) -> Bools:
    """Which coordinates lie on a loaded surface that runs from `low` to `high`."""
    return (values >= low - TOUCH) & (values <= high + _PAST_OFFSET)


def _touching_any(values: Floats, marks: Floats) -> Bools:
    marks = np.sort(marks)
    return marks.searchsorted(values + TOUCH, "right") > marks.searchsorted(values - _PAST_OFFSET)


class Medium(Protocol):
    """Ground that can give the field of a loading, as the components of `harmonics`."""

    @property
    def seconds_a_point(self) -> float:
        """Roughly what `at` costs, to choose between it and a table."""

    @property
    def layers(self) -> "Layered":
        """The same ground for the Hankel transform, which is the quicker for many points."""

    def at(
        self,
        loadings: Sequence[Loading],
        r: Floats,
        z: Floats,
        components: Sequence[int] = AXISYMMETRIC,
        used: Ints | None = None,
    ) -> Floats:
        """Each loading's field at the points (r[i], z[i]): (loadings, points, components).

        If point i has `used` only the loadings from used[i, 0] up to used[i, 1], the others may be
        left at zero.
        """

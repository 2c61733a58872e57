"""The data of a picture of the bulb: a cylinder of ground round the pile, with a wedge cut out.

Plain arrays, so that they can be sent to the process that draws them.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pilebulb.model.arrays import Floats
from pilebulb.validation.pictures.solids import Arrow, Prism

FACES = (np.radians(-150.0), np.radians(-30.0))
"""Bearings of the left and right cut faces from the x axis. The viewer looks along +y."""
DIFFERENCE = 2
"""The panel of the difference. It is speckled at the size of the cells, so it has no contours."""


@dataclass(frozen=True)
class Cutaway:
    """Values on the two cut faces as `panels[panel, face, depth, radius]`; NaN beyond the result.

    `layers` holds the name, the words for its depths, and the top and bottom of each layer in view.
    `outline` is the pile's half section as (radius, depth) rows, and `solid` says that it is
    concrete and not loaded ground; it is empty for a raft with no piles. `slab` is what the cut
    leaves of a raft, about the axis. `note` stands under the panel of the difference.
    """

    radii: Floats
    depths: Floats
    panels: Floats
    layers: list[tuple[str, str, float, float]]
    outline: Floats
    solid: bool
    note: str = ""
    slab: tuple[Prism, ...] = ()
    arrows: tuple[Arrow, ...] = ()
    """The horizontal loads, about the axis too."""
    square: float | None = None
    """If the pile is square, the bearing of a face's normal. `outline` is then seen face on."""

    def stretch(self, bearing: ArrayLike) -> Floats:
        """How far the pile reaches along each bearing, over the radius of `outline`."""
        return stretch(bearing, self.square)


def stretch(bearing: ArrayLike, square: float | None) -> Floats:
    """1 for a round pile, and from 1 at a square's faces to √2 at its corners."""
    if square is None:
        return np.ones(np.shape(bearing))
    angle = np.subtract(bearing, square)
    return np.asarray(1 / np.maximum(abs(np.cos(angle)), abs(np.sin(angle))))


@dataclass(frozen=True)
class Bulb:
    """A whole picture: one row of panels for each view, all on the scale of `levels`."""

    title: str
    headings: tuple[str, ...]
    caption: str
    levels: Floats
    views: list[Cutaway]
    legend: str
    """What the colours stand for, with the unit."""


def place(radius: ArrayLike, bearing: ArrayLike, depth: ArrayLike) -> Floats:
    """Scene coordinates (..., 3), with z up and the pile on the z axis."""
    r, angle, down = np.broadcast_arrays(radius, bearing, depth)
    return np.stack([r * np.cos(angle), r * np.sin(angle), -down], axis=-1).astype(float)


def signed_levels(low: float, high: float) -> Floats:
    """Five to ten 1-2-5 steps up to `high`, reaching down to `low`, and their negatives."""
    if high <= 0:
        return np.array([-1.0, 1.0])
    decades = 10.0 ** (np.floor(np.log10(high)) + np.arange(-3, 1))
    steps = np.outer(decades, [1, 2, 5]).ravel()
    steps = steps[steps <= high]
    steps = steps[-max(5, min(10, int(np.sum(steps >= low)))) :]
    return np.concatenate([-steps[::-1], steps])

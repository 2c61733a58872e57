"""The ground's layers as plain rows, which the process that draws reads without the case."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from pilebulb.model.arrays import TOUCH

if TYPE_CHECKING:
    from pilebulb.model.ground import Ground


class Band(NamedTuple):
    number: int
    name: str
    plain_name: str
    """By its number, for when no font can draw its name."""
    top: float
    bottom: float


def bands_of(ground: "Ground") -> list[Band]:
    from pilebulb.model.ground import named

    return [Band(s.number, s.name, named([s.number]), s.top, s.bottom) for s in ground.strata]


def in_view(bands: Sequence[Band], top: float, bottom: float) -> Iterator[Band]:
    """What lies of each between two depths."""
    cut = (band._replace(top=max(top, band.top), bottom=min(bottom, band.bottom)) for band in bands)
    return (band for band in cut if band.bottom - band.top > TOUCH)

"""The raft, its pit, and the columns and walls on it, as upright prisms in the case's plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pilebulb.model.case import Case
from pilebulb.model.positions import floor_of, plate_of
from pilebulb.validation.pictures.arrows import arrows_of
from pilebulb.validation.pictures.solids import ARROW_COLOUR, Arrow, Prism

_NO_THICKNESS = 0.01  # of its length: how thick a raft that has none is drawn
_STUB = 0.04  # of the picture's depth: how tall the columns and walls are drawn
_ARROW = 0.22  # of the picture's depth: the length of the largest horizontal load's arrow


@dataclass(frozen=True)
class Part:
    name: str
    prisms: Sequence[Prism | Arrow]
    colour: str
    opacity: float
    ink: str = "#202020"


def structure_of(case: Case, depth: float) -> list[Part]:
    """What the case has of each part, the opaque first, for a picture that is `depth` deep."""
    pit = [Prism(case.slab.footprint, 0.0, case.pit_depth, False)] if case.slab else []
    parts = [
        Part("columns", list(_columns(case, _STUB * depth)), "#56616c", 1.0, "#56616c"),
        Part("pushes", arrows_of(case, _ARROW * depth), ARROW_COLOUR, 1.0, ARROW_COLOUR),
        Part("raft", slab_prisms(case), "#b4b7bb", 0.45),
        Part("pit", pit if floor_of(case) else [], "#b9a583", 0.2, "#7d6b4d"),
    ]
    return [part for part in parts if part.prisms]


def slab_prisms(case: Case) -> list[Prism]:
    """One for each thickness."""
    import shapely

    if not (slab := case.slab):
        return []
    prisms, nominal = [], _NO_THICKNESS * float(np.ptp(slab.corners[:, 0]))
    for thickness in sorted({thickness for _, thickness in slab.parts}):
        plan = shapely.union_all([polygon for polygon, t in slab.parts if t == thickness])
        prisms.append(Prism(plan, slab.depth - (thickness or nominal), slab.depth))
    return prisms


def _columns(case: Case, height: float) -> Iterator[Prism]:
    """Each column and wall once, whatever its load cases. They all end at one level."""
    if not (slab := plate_of(case)):
        return
    standing = {a.footprint.wkb: a for a in case.loading.actions if a.kind != "area"}.values()
    thicknesses = slab.thickness_at(np.array([a.at for a in standing]).reshape(-1, 2), 1e-6)
    for action, thickness in zip(standing, thicknesses.tolist(), strict=True):
        yield Prism(action.footprint, slab.depth - slab.thickest - height, slab.depth - thickness)

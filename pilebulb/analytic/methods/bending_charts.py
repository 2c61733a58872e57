"""The four charts of a pile that bends, which every method draws alike."""

from typing import Any, Literal

import numpy as np

from pilebulb.analytic.results import Chart, Series
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.combinations import Applied
from pilebulb.model.message import msg

_DECIMALS = 9  # what is smaller, in mm, kN and kNm, is rounding and not a result
_IN_PLANE = 0.999  # of the largest moment: a curve that shows so much agrees with the tables
_STILL = 1e-3  # a head's deflection, over its pile's greatest, that has no direction worth taking
_CHARTS = (
    ("deflection", msg("Deflection of the pile"), msg("deflection (mm)"), 1e3),
    ("rotation", msg("Rotation of the pile"), msg("rotation (mrad)"), 1e3),
    ("shear_force", msg("Shear force in the pile"), msg("shear force (kN)"), 1.0),
    ("bending_moment", msg("Bending moment in the pile"), msg("bending moment (kNm)"), 1.0),
)


def tidy(values: Any) -> Floats:
    return np.asarray(np.round(values, _DECIMALS) + 0.0)


def drawn_along(deflection: Floats, moment: Floats) -> Floats:
    """The unit vector in plan along which a pile's curves, each (depths, 2), are drawn.

    It is the way of the head's deflection, or that of the largest moment if the head stays in place
    or its way would hide part of that moment.
    """
    way, largest = deflection[0], moment[np.hypot(*moment.T).argmax()]
    if not np.hypot(*way) > _STILL * abs(deflection).max():
        way = largest
    elif abs(way @ largest) < _IN_PLANE * np.hypot(*way) * np.hypot(*largest):
        way = largest if way @ largest >= 0 else -largest
    return np.asarray(way / (np.hypot(*way) or 1.0))


def charts(
    label: str, depths: Floats, profiles: Floats, style: Literal["line", "points"]
) -> tuple[Chart, ...]:
    """`profiles` (depths, 4) are deflection, rotation, shear and moment, in m and kN."""
    return tuple(
        Chart(
            name,
            title,
            axis,
            msg("depth (m)"),
            (Series(label, tidy(factor * values).tolist(), depths.tolist(), style),),
        )
        for (name, title, axis, factor), values in zip(_CHARTS, profiles.T, strict=True)
    )


def curve_label(method: str, case: Case, applied: Applied, pile: int) -> str:
    if len(case.piles) > 1:
        method = msg("{title}, pile {name}", title=method, name=case.piles.names[pile])
    return msg("{name} ({detail})", name=method, detail=applied.name) if applied.name else method

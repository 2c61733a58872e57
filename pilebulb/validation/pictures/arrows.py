"""Arrows for a case's horizontal forces and torsions. z is up."""

import numpy as np

from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.pushing import is_pushed, pushes
from pilebulb.validation.pictures.solids import BARB, Arrow

_POINT = 0.3  # of an arrow's length
_SMALLEST = 0.1  # of the largest load: lesser ones would be specks
_ARC = np.radians(np.linspace(60, 330, 16))  # of a torsion's arrow, which is open at the back


def arrows_of(case: Case, longest: float) -> list[Arrow]:
    """One for each place that is pushed, ending there, and a curved one round each torsion."""
    loads: dict[tuple[float, float], Floats] = {}
    for action in pushes(case) if is_pushed(case) else ():
        loads[action.at] = np.r_[action.horizontal, action.torsion] + loads.get(action.at, 0.0)
    force = max((np.hypot(*load[:2]) for load in loads.values()), default=0.0)
    torsion = max((abs(load[2]) for load in loads.values()), default=0.0)
    top = (case.slab.thickest if case.slab else 0.0) - case.head_depth + BARB * longest
    arrows = []
    for (x, y), (hx, hy, twist) in loads.items():
        if (size := np.hypot(hx, hy)) > _SMALLEST * force:
            length = longest * size / force
            back = np.outer([length, _POINT * length, 0], [hx / size, hy / size, 0])
            arrows.append(Arrow([x, y, top] - back, length))
        # A torsion counts as a force at an arrow's length, so that a slight one is not drawn.
        if abs(twist) > _SMALLEST * max(torsion, force * longest):
            length = longest * abs(twist) / torsion
            angles = np.r_[_ARC, _ARC[-1] + 2 * _POINT] * np.sign(twist)
            round_it = length / 2 * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
            arrows.append(Arrow(np.add([x, y, top], round_it), length))
    return arrows

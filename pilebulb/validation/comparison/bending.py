"""The bending of a finite-element solution's piles, as a row and as curves beside the methods'."""

import numpy as np

from pilebulb.analytic.methods.bending_charts import charts, curve_label, drawn_along
from pilebulb.analytic.results import Chart, Deflection
from pilebulb.model.case import Case
from pilebulb.model.message import msg
from pilebulb.validation.fe.solution import Solution


def bending_of(case: Case, solution: Solution) -> tuple[Deflection, tuple[Chart, ...]]:
    """The greatest values of any pile, and the curves of the pile with the greatest moment."""
    service, heads = case.loading.service, solution.head_movements
    moments = np.array([np.hypot(*pile.moment.T).max() for pile in solution.bending])
    mm, rotation = 1e3 * np.hypot(*heads[:, 3:5].T).max(), np.hypot(*heads[:, 1:3].T).max()
    row = Deflection(float(mm), float(rotation), float(moments.max()), service.name, "fe")
    pile = solution.bending[governing := int(moments.round(6).argmax())]
    along = drawn_along(pile.deflection, pile.moment)
    profiles = np.stack([pile.deflection, pile.rotation, pile.shear, pile.moment], axis=1) @ along
    label = curve_label(msg("Finite elements"), case, service, governing)
    return row, charts(label, pile.depths, profiles, "points")

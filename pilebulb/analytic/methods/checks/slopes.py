"""The slopes that JGJ 94-2008 5.5.4 limits, measured on one elastic solution."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from pilebulb.analytic.foundation.load_sharing import tilt
from pilebulb.analytic.results import NotApplicable
from pilebulb.model.case import Case
from pilebulb.model.combinations import spanned
from pilebulb.model.message import msg

if TYPE_CHECKING:
    from pilebulb.analytic.foundation.solve import Foundation

Measure = Callable[[Case, "Foundation", str], tuple[float, str]]
"""It gives a slope, and adds the place to the note that it is given."""


def of_plane(case: Case, answer: "Foundation", note: str) -> tuple[float, str]:
    """The heads' best plane, or the cap's own tilt if it is rigid or stands on a single row."""
    piles = case.piles
    found = [tilt(piles, 1e3 * answer.settlements), float(np.hypot(*(answer.slope or (0, 0))))]
    is_row = len(spanned(piles.xy, piles.each("radius").min())) < 2
    if answer.raft and (case.rigid_cap or is_row):
        from pilebulb.analytic.methods.settlement.raft_results import RaftResults

        found.append(RaftResults(case, answer.raft, answer).steepest_tilt())
    return max(found), note


def of_head(case: Case, answer: "Foundation", note: str) -> tuple[float, str]:
    """What stands on one pile tilts as its head, or its cap, turns."""
    if case.fixed_heads and not case.has_cap:
        raise NotApplicable(msg('pile.head = "fixed" holds the head level, so it shows no tilt'))
    turned = float(np.hypot(*answer.head_movements[0, 1:3]))
    if not (slope := max(turned, of_plane(case, answer, note)[0])) and not answer.bends:
        raise NotApplicable(msg("the elastic solution does not turn this pile's head"))
    return slope, msg("{note}; rotation of the pile's head", note=note)


def between_neighbours(case: Case, answer: "Foundation", note: str) -> tuple[float, str]:
    """The steepest Δs/l0 between adjacent columns, or else between adjacent piles."""
    from pilebulb.analytic.methods.settlement.raft_results import RaftResults, adjacent

    columns = RaftResults(case, answer.raft, answer).columns() if answer.raft else None
    if columns and len((pairs := columns["pairs"])["slope"]):
        n = int(np.argmax(pairs["slope"]))
        names = {"first": pairs["first"][n], "second": pairs["second"][n]}
        note = msg("{note}; columns {first} and {second}", note=note, **names)
        return float(pairs["slope"][n]), note
    piles, s = case.piles, answer.settlements
    i, j = adjacent(piles.xy)
    slopes = (abs(s[i] - s[j]) / np.hypot(*(piles.xy[i] - piles.xy[j]).T)).round(12)
    n = int(slopes.argmax())
    names = {"pile": piles.names[i[n]], "other": piles.names[j[n]]}
    return float(slopes[n]), msg("{rule}; piles {pile} and {other}", rule=note, **names)

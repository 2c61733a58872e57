"""A static load test's record, sorted into load steps and branches. Units are m and kN."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pilebulb.analytic.results import NotApplicable
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.loadtest import LoadCurve, LoadTest
from pilebulb.model.shape import PileShape

Branch = Literal["loading", "unloading", "reloading", "yielding"]
_HELD = 0.01  # a jack holds its load to about this share of it


@dataclass(frozen=True)
class Trial:
    """The pile that was tested, its rigidity EA (kN) and the working load (kN)."""

    test: LoadTest
    shape: PileShape
    EA: float
    working_load: float
    warnings: tuple[str, ...]


def trial(case: Case) -> Trial:
    """In a group: the shape of the most heavily loaded pile, and the mean load on a pile."""
    if case.load_test is None:
        raise NotApplicable("needs [load_test]")
    test, piles = case.load_test, case.piles
    shape = piles.shape(int(piles.load.argmax()))
    EA = 1e3 * test.EA_MN if test.EA_MN else shape.E * shape.area
    mixed = (
        f"The piles differ in size. The test is taken to be on one {shape.diameter:g} m wide and "
        f"{shape.length:g} m long, like the most heavily loaded."
    )
    warnings = (mixed,) if len(piles.shapes) > 1 else ()
    return Trial(test, shape, EA, float(piles.load.mean()), warnings)


def load_steps(load: Floats, settlement: Floats | None = None) -> list[tuple[int, Branch]]:
    """The last reading of each held load, and its branch.

    Loading is above every earlier load. Yielding is a load that falls as the pile goes on down.
    """
    ends, held = [], load[0]
    for i in range(1, len(load)):
        if abs(load[i] - held) > _HELD * held:
            ends.append(i - 1)
            held = load[i]
    ends.append(len(load) - 1)
    found: list[tuple[int, Branch]] = [(ends[0], "loading")]
    peak = load[ends[0]]
    for i in ends[1:]:
        before, branch = found[-1]
        if load[i] > load[before]:
            branch = "loading" if load[i] > (1 + _HELD) * peak else "reloading"
        elif settlement is not None and load[i] > 0 and settlement[i] > settlement[before]:
            branch = "unloading" if branch == "unloading" else "yielding"
        else:
            branch = "unloading"
        peak = load[i] if branch == "loading" else peak
        found.append((i, branch))
    return found


def first_loading(curve: LoadCurve) -> LoadCurve:
    """The curve without its cycles. Yielding after the largest load is a drop at that load."""
    found = load_steps(curve.load, curve.settlement)
    rows = [i for i, branch in found if branch == "loading"]
    load, settlement = curve.load[rows], curve.settlement[rows]
    if sunk := [curve.settlement[i] for i, b in found if b == "yielding" and i > rows[-1]]:
        return LoadCurve(np.append(load, load[-1]), np.append(settlement, max(sunk)))
    return LoadCurve(load, settlement)


def crossing(curve: LoadCurve, line: Floats | float) -> float | None:
    """The load at which settlement first reaches a line that starts above zero, if it does."""
    over = curve.settlement - line
    if not (reached := over >= -1e-12).any():
        return None
    i = max(1, int(reached.argmax()))
    return float(np.interp(0, over[i - 1 : i + 1], curve.load[i - 1 : i + 1]))


def settlement_at(curve: LoadCurve, load: float) -> float:
    """On a first-loading curve, before any drop at its end."""
    loads, first = np.unique(curve.load, return_index=True)
    return float(np.interp(load, loads, curve.settlement[first]))

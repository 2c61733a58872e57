"""The factor on the loads at which a foundation fails, by the lower-bound theorem.

    maximise μ   subject to   Σ P = μ·F,   Σ P·x = μ·My,   Σ P·y = μ·Mx,   −pulling ≤ P ≤ pushing

for each cap, over the vertical forces P on its piles and cells. The cap is taken as unbreakable.
The piles' bending is not counted on, except across a row, whose axial forces hold no moment.
Under a cap that bears, it is then the row alone that may fail, or the row and the ground with no
help from that bending, whichever takes more: the ground's share must not rest on it.
"""

import numpy as np

from pilebulb.analytic.foundation.system import System
from pilebulb.analytic.results import NotApplicable
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.combinations import Applied, spanned
from pilebulb.model.message import msg

_UNBOUNDED = 3  # the status that linprog gives


def failure_factor(
    case: Case, system: System, pushing: Floats, pulling: Floats, applied: Applied
) -> float:
    """The limits are sizes, of the piles and then the cells. Infinite if nothing presses them."""
    if not case.has_cap:
        loads = case.loading.on_heads(applied)[:, 0] if case.has_combined_loads else case.piles.load
        return _alone(loads, pushing, pulling)
    contact, count = system.contact, system.count
    xy = np.vstack([case.piles.xy, *([contact.centres] if contact else [])])
    caps, homes = np.zeros(len(xy), int), np.zeros(len(applied.actions), int)
    if case.slab and applied.actions:
        inside = [a.footprint.representative_point().coords[0] for a in applied.actions]
        caps, homes = case.slab.cap_of(xy), case.slab.cap_of(np.array(inside))
    factors = [np.inf]
    for cap in np.unique(homes):
        own, middle = caps == cap, xy[caps == cap].mean(axis=0)
        each = zip(applied.actions, homes, strict=True)
        total = np.sum([action.resultant(middle) for action, home in each if home == cap], axis=0)
        ways, piles = [(own, np.eye(2))] if contact else [], own & (np.arange(len(xy)) < count)
        if piles.any() and (system.joint.takes_moment or not contact):
            ways.append((piles, spanned(xy[piles], case.piles.each("radius").min())))
        found = []
        for used, axes in ways:
            arms = np.vstack([np.ones(used.sum()), axes @ (xy[used] - middle).T])
            loads = np.r_[total[0], axes @ total[1:3]]
            found.append(greatest_factor(arms, loads, pushing[used], pulling[used]))
        factors.append(max(found, default=0.0))
    return float(min(factors))


def _alone(loads: Floats, pushing: Floats, pulling: Floats) -> float:
    limits, loaded = np.where(loads > 0, pushing, pulling), loads != 0
    return float(np.min(limits[loaded] / abs(loads[loaded]), initial=np.inf))


def greatest_factor(arms: Floats, loads: Floats, pushing: Floats, pulling: Floats) -> float:
    """The greatest μ with  arms·P = μ·loads  and  −pulling ≤ P ≤ pushing, by linear programming.

    `arms` is (modes, forces). The factor is infinite only with no load, or where limits that are
    infinite carry it. Raises NotApplicable if the programme is not solved.
    """
    from scipy.optimize import linprog

    if not loads.any():
        return np.inf
    bounds = np.column_stack([np.r_[-pulling, 0], np.r_[pushing, np.inf]])
    if not np.isnan(bounds).any():  # linprog would take NaN for no limit
        goal, size = np.r_[np.zeros(len(pushing)), -1], abs(loads).max()
        balance = np.column_stack([arms, -loads / size])
        found = linprog(goal, A_eq=balance, b_eq=np.zeros(len(loads)), bounds=bounds)
        if found.success:
            return float(found.x[-1] / size)
        if found.status == _UNBOUNDED and np.isinf(bounds[:-1]).any():
            return np.inf
    raise NotApplicable(
        msg("The load at which the foundation fails could not be found. Check the piles' limits.")
    )

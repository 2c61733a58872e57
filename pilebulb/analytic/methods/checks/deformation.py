"""Allowable settlement and tilt, by JGJ 94-2008 5.5.1 to 5.5.5."""

import math
from collections.abc import Sequence

import numpy as np

from pilebulb.analytic.methods.arrangement import arrangement
from pilebulb.analytic.methods.checks import slopes
from pilebulb.analytic.methods.checks.groups import blocks, groups
from pilebulb.analytic.methods.checks.outcome import Comparison, Outcome, attempt, worst
from pilebulb.analytic.methods.resultant import require_vertical_load
from pilebulb.analytic.methods.settlement.elastic import require_quick
from pilebulb.analytic.methods.settlement.elastic_model import solved
from pilebulb.analytic.methods.settlement.equivalent_action import EQUIVALENT_TITLE, equivalent_pier
from pilebulb.analytic.methods.settlement.pile_groups import pile_groups
from pilebulb.analytic.methods.settlement.pile_summation import MINDLIN_TITLE, mindlin_summation
from pilebulb.analytic.methods.settlement.real_piles import TITLE
from pilebulb.analytic.results import DoesNotApply, MissingInput, NotApplicable, Result
from pilebulb.model.boreholes import Hole
from pilebulb.model.case import Case
from pilebulb.model.combinations import Applied
from pilebulb.model.message import msg, msg_in

ByHeight = Sequence[tuple[float, float]]
"""Rows of table 5.5.4: a limit for each height, in m, and those under it."""
_BUILDING_TILT = ((24, 0.004), (60, 0.003), (100, 0.0025), (math.inf, 0.002))
_MAST_TILT = ((20, 0.008), (50, 0.006), (100, 0.005), (150, 0.004), (200, 0.003), (250, 0.002))
_MAST_SETTLEMENT = ((100, 350.0), (200, 250.0), (250, 150.0))
_SETTLEMENT = {"bent": 120.0, "shear_wall": 200.0}
_SLOPE = {"frame": 0.002, "infilled_frame": 0.0007, "determinate": 0.005, "masonry": 0.002}
_NO_LIMIT = msg("table 5.5.4 sets no limit for this structure")
_DECIMALS = 6  # of a slope: the rest is the noise of the raft's mesh
_KEY = "methods.pile_checks."


def allowable_settlement(case: Case) -> float:
    """mm. Raises NotApplicable if the case has no such limit."""
    if (limit := case.methods.pile_checks.allowable_settlement_mm) is None:
        if (structure := _structure(case)) == "mast":
            limit = _by_height(case, _MAST_SETTLEMENT, "allowable_settlement_mm")
        elif (limit := _SETTLEMENT.get(structure)) is None:
            raise DoesNotApply(_NO_LIMIT)
    return limit


def settlement(case: Case) -> Comparison:
    """By the code's own method for these piles."""
    require_vertical_load(case)
    limit = allowable_settlement(case)
    mm, method = _by_code(case)
    warnings = []
    try:
        if mm <= limit < (exact := _greatest_exact(case)):
            said = msg(
                "Exact elasticity gives {mm:.4g} mm, over the allowable settlement.", mm=exact
            )
            warnings.append(said)
    except NotApplicable:  # that method gives the reason
        pass
    return Comparison(mm, "<=", limit, "mm", method, warnings=tuple(warnings))


def tilt(case: Case) -> Comparison:
    """Of the plane that fits the heads best, of the steepest rigid cap, or of one pile's head."""
    options, alone = case.methods.pile_checks, len(case.piles) == 1
    if not (_is_turned(case) and (case.total_load or options.structure or options.allowable_tilt)):
        _need_piles(case)
    if (limit := options.allowable_tilt) is None:
        if (structure := _structure(case)) == "bent":
            raise DoesNotApply(_NO_LIMIT)
        rows = _MAST_TILT if structure == "mast" else _BUILDING_TILT
        limit = _by_height(case, rows, "allowable_tilt")
    if alone:
        return _worst_slope(case, slopes.of_head, limit, 1.0, TITLE)
    return _across_holes(case, _worst_slope(case, slopes.of_plane, limit, *_scale(case)))


def differential_settlement(case: Case) -> Comparison:
    """Δs/l0 between adjacent columns; between adjacent piles if there are not two columns."""
    _need_piles(case)
    limit = case.methods.pile_checks.allowable_slope or _SLOPE.get(_structure(case))
    if limit is None:
        raise DoesNotApply(_NO_LIMIT)
    return _across_holes(case, _worst_slope(case, slopes.between_neighbours, limit, *_scale(case)))


def _lasting(case: Case) -> list[Applied]:
    """Every combination for settlement, from the heaviest: a lighter one may tilt more."""
    service = case.loading.service
    others = (each for each in case.loading.applied if each.name != service.name)
    return [service, *(each for each in others if each.use == "settlement")]


def _is_turned(case: Case) -> bool:
    """Whether a combination for settlement puts a moment or a horizontal force on a head."""
    return case.lateral_loads is not None and any(
        case.loading.on_heads(each)[:, 1:5].round(_DECIMALS).any() for each in _lasting(case)
    )


def _worst_slope(
    case: Case, measure: slopes.Measure, limit: float, scale: float, method: str
) -> Comparison:
    require_quick(case)
    service, every = solved(case.without_transfer, "layered"), _lasting(case)

    def under(applied: Applied) -> Comparison:
        answer = service if applied is every[0] else service.solver.under(applied)
        named = msg("{name} ({detail})", name=method, detail=applied.name)
        slope, note = measure(case, answer, named if len(every) > 1 else method)
        return Comparison(round(scale * slope, _DECIMALS), "<=", limit, "", note)

    return worst([attempt(under, applied) for applied in every])


def _across_holes(case: Case, level: Comparison) -> Comparison:
    """Level layers leave out the slope between unlike boreholes, so they cannot give a pass."""
    found: list[Outcome] = [level]
    for first, second in case.unlike_holes:
        why = msg(
            "boreholes {first} and {second} differ, so level layers cannot show that it passes",
            first=first.name,
            second=second.name,
        )
        found += [NotApplicable(why), attempt(_between_holes, case, first, second, level.limit)]
    return worst(found)


def _between_holes(case: Case, level: Hole, other: Hole, limit: float) -> Comparison:
    """Δs/L, with each hole's settlement by the code as if its layers were level.

    L is the distance between the holes, or the piles' extent along that line if it is greater.
    """
    if not (level.at and other.at and (distance := math.dist(level.at, other.at))):
        raise DoesNotApply(msg("the boreholes have no separate places"))
    length = max(distance, np.ptp(case.piles.xy @ np.subtract(level.at, other.at)) / distance)
    site = case.site.model_copy(update={"borehole": other.name})
    moved = case.remembered(f"on {other.name}", lambda: case.model_copy(update={"site": site}))
    here, there = _by_code(case)[0], _by_code(moved)[0]
    note = msg(
        "estimated from {here:.3g} mm at borehole {first} and {there:.3g} mm at {second}, over "
        "{length:.3g} m",
        here=here,
        first=level.name,
        there=there,
        second=other.name,
        length=length,
    )
    slope = float(abs(here - there) / 1e3 / length)
    return Comparison(round(slope, _DECIMALS), "<=", limit, "", note)


def _need_piles(case: Case) -> None:
    require_vertical_load(case)
    if len(case.piles) == 1:
        raise DoesNotApply(msg_in("spacing", "one pile"))


def _structure(case: Case) -> str:
    if (structure := case.methods.pile_checks.structure) is None:
        raise MissingInput(["methods.pile_checks.structure"])
    return structure


def _by_height(case: Case, rows: ByHeight, key: str) -> float:
    if (height := case.methods.pile_checks.height_m) is None:
        raise MissingInput([_KEY + "height_m"])
    if height > rows[-1][0]:
        raise MissingInput([_KEY + key], msg("table 5.5.4 ends at a height of 250 m"))
    return next(limit for highest, limit in rows if height <= highest)


def _by_code(case: Case) -> tuple[float, str]:
    """The greatest, in mm: by 5.5.6 for groups; by 5.5.14 for single piles, rows and sparse ones.

    A case with caps of both sorts, or a cap on three piles, takes the greater of the two.
    """

    def greatest(result: Result) -> float:
        return max(row.mm for row in result.settlement_rows())

    def derive() -> tuple[float, str]:
        close = np.zeros(len(case.piles), bool)
        for block in blocks(case):
            close[block] = True
        caps = pile_groups(case)
        grouped = [
            2 * close[group].sum() > len(group) and not arrangement(case.piles.xy[group]).is_row
            for group in groups(case)
        ]
        as_block = equivalent_pier(case) if any(grouped) or any(g.is_close for g in caps) else None
        found = [(greatest(as_block), EQUIVALENT_TITLE)] if as_block else []
        # Clusters that stand far apart are close, each by itself, but no one block.
        sparse = any(group.is_sparse for group in caps)
        if sparse or not (all(grouped) and as_block and as_block.in_scope):
            found.append((greatest(mindlin_summation(case)), MINDLIN_TITLE))
        return max(found)

    try:
        return case.remembered("settlement by the code", derive)
    except DoesNotApply as reason:  # the check applies, though the method does not
        raise NotApplicable(str(reason)) from None


def _greatest_exact(case: Case) -> float:
    """mm, from the solution that `elastic` or `elastic_pile` remembers."""
    require_quick(case)
    return float((1e3 * solved(case.without_transfer, "layered").settlements).max())


def _scale(case: Case) -> tuple[float, str]:
    """The code's methods give no tilt of a cap, so the shape of the settlement is elasticity's.

    It is scaled up where the code's method settles more, and never down.
    """
    most = _greatest_exact(case)
    try:
        mm, method = _by_code(case)
    except NotApplicable:
        return 1.0, TITLE
    if not 0 < most < mm:
        return 1.0, TITLE
    return mm / most, msg(
        "exact elasticity × {scale:.3g}, to {method}", scale=mm / most, method=method
    )

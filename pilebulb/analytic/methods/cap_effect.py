"""The share of the load that the ground under a cap takes, by JGJ 94-2008, 5.2.3 to 5.2.5."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pilebulb.analytic.methods.arrangement import arrangement
from pilebulb.analytic.methods.capacity.governing_piles import grounds, in_borehole
from pilebulb.analytic.methods.capacity.ground_factors import is_liquefiable
from pilebulb.analytic.methods.capacity.resistance import resistance
from pilebulb.analytic.methods.common import cap_numbers
from pilebulb.analytic.methods.inputs import lacking, require
from pilebulb.analytic.results import DoesNotApply, MissingInput, Step
from pilebulb.model.arrays import Ints
from pilebulb.model.case import Case
from pilebulb.model.ground import Ground, Stratum
from pilebulb.model.message import msg

_SPACINGS = (3, 4, 5, 6)
_BY_WIDTH = ((0.06, 0.14, 0.22, 0.32), (0.08, 0.17, 0.26, 0.38), (0.10, 0.20, 0.30, 0.44))
_WIDTHS = (0.4, 0.8)
_STRIP, _SPARSE = (0.15, 0.25, 0.38, 0.50), 0.50
"""The low ends of table 5.2.5 by sa/d: for Bc/l up to each width and over, a strip, and over 6d."""
_NARROWEST_STRIP = 1.5  # diameters (note 3)
_SOFT = 0.8  # on the low end (note 5)
_DEEPEST = 5.0  # m under the cap, over which fak is averaged
_OVERHANG = 2.5  # thicknesses: a raft that reaches farther past its piles is not counted there
_CLOSE = 4  # diameters: up to here a group in clay carries less than its piles would alone
_FEWEST_PILES = 4  # 5.2.3
END_BEARING = 0.5
"""A pile whose base gives more than this share of its resistance is end-bearing (3.3.1)."""


@dataclass(frozen=True, eq=False)
class CapEffect:
    """For one cap: R = Ra + ηc·fak·Ac, and the ground's pressure on it is pc = ηc·fak."""

    eta_c: float
    fak_kPa: float
    area_m2: float
    """Ac: the net area for each pile."""
    rows: tuple[Step, ...]
    piles: Ints
    plan: Any
    """The part of the cap that counts."""
    warnings: tuple[str, ...] = ()

    @property
    def force_kN(self) -> float:
        """For each pile."""
        return self.eta_c * self.fak_kPa * self.area_m2


def cap_effect(case: Case) -> CapEffect:
    """Of the cap that adds least to each of its piles. It is for friction piles alone."""
    piles = case.piles
    homes = _bearing_slab(case).cap_of(piles.xy)
    least = min((of_cap(case, int(cap)) for cap in np.unique(homes)), key=lambda e: e.force_kN)
    for pile in np.unique(piles.kind, return_index=True)[1].tolist():
        found = resistance(case, pile)
        if found.base_kN > END_BEARING * found.ultimate_kN:
            raise end_bearing()
    return least


def end_bearing() -> DoesNotApply:
    return DoesNotApply(msg("the piles are end-bearing (JGJ 94 5.2.3)"))


def of_cap(case: Case, number: int, borehole: str = "") -> CapEffect:
    """Of one of the raft's separate caps, taking its piles for friction piles.

    The ground is that of the borehole, or with none the level layers.
    """
    ground = grounds(case)[borehole] if borehole else case.ground
    slab, piles, given = _bearing_slab(case), case.piles, case.methods.cap_effect.eta_c
    own, warnings = np.flatnonzero(cap_numbers(case) == number), list[str]()
    if given == 0:
        raise DoesNotApply(msg("methods.cap_effect.eta_c is 0"))
    if len(own) < _FEWEST_PILES:
        if given is None:
            raise DoesNotApply(msg("a cap has fewer than 4 piles (JGJ 94 5.2.3)"))
        warnings.append(
            msg(
                "JGJ 94 5.2.3 allows no cap effect under a column's own cap of fewer than 4 piles. "
                "The case's ηc is taken, which is right only if the cap is part of a raft."
            )
        )
    plan, width = _counted(case, slab.caps[number], own), _width(slab.caps[number])
    depth = min(width / 2, _DEEPEST)
    parts = list(ground.between(slab.depth, slab.depth + depth))
    strata = [stratum for stratum, _, _ in parts]
    if any(stratum.layer.settles or is_liquefiable(stratum) for stratum in strata):
        raise DoesNotApply(msg("the ground under the cap may settle or liquefy (JGJ 94 5.2.5)"))
    if given is None and strata[0].layer.soil == "fill":
        raise DoesNotApply(
            msg(
                "the cap is on fill, which may sink from under it (JGJ 94 5.2.5): if the fill is "
                "old, set methods.cap_effect.eta_c"
            )
        )
    require(in_borehole(lacking(strata, "fak_kPa"), borehole))
    thickness = [bottom - top for _, top, bottom in parts]
    fak = float(np.average([s.layer.fak_kPa or 0.0 for s in strata], weights=thickness))
    area = float(plan.area - piles.each("area")[own].sum()) / len(own)
    eta, rows = given or 0.0, list[Step]()
    if given is None:
        eta, rows = _factor(case, ground, own, plan.area, width, strata, warnings)
    how = msg("low end of table 5.2.5") if given is None else msg("the case")
    rows += [
        (msg("cap effect factor ηc"), eta, "", how),
        ("fak", fak, "kPa", msg("mean over {depth:.3g} m under the cap", depth=depth)),
        (msg("net area for each pile, Ac"), area, "m²", "(A − n·Aps)/n"),
    ]
    return CapEffect(eta, fak, area, tuple(rows), own, plan, tuple(warnings))


def is_precast(case: Case) -> bool:
    """Whether the piles are driven. Square, hollow and steel ones are, unless the case differs."""
    pile = case.typical_pile
    if pile.construction:
        return pile.construction == "driven"
    return bool(pile.side_m or pile.wall_m) or pile.material == "steel"


def in_saturated(case: Case, soils: tuple[str | None, ...]) -> bool:
    """Whether the piles pass through mud, or through any of these soils under the water table."""
    water = np.inf if case.ground.water_table is None else case.ground.water_table
    return any(
        stratum.layer.soil == "mud" or (stratum.layer.soil in soils and bottom > water)
        for stratum, _, bottom in case.ground.between(case.head_depth, case.piles.each("tip").max())
    )


def _bearing_slab(case: Case) -> Any:
    if case.slab is None:
        if len(case.piles) < _FEWEST_PILES and case.methods.cap_effect.eta_c is None:
            raise DoesNotApply(msg("a cap has fewer than 4 piles (JGJ 94 5.2.3)"))
        raise MissingInput(["[raft]"])
    if not case.slab.bears:
        raise DoesNotApply(msg("the cap is clear of the ground"))
    return case.slab


def _width(plan: Any) -> float:
    """Bc: the short side of the rectangle with the plan's area and perimeter, if there is one."""
    half = plan.exterior.length / 2
    return float(min((half - np.sqrt(max(half**2 - 4 * plan.area, 0))) / 2, np.sqrt(plan.area)))


def _counted(case: Case, plan: Any, own: Ints) -> Any:
    """The plan, as far past the outer piles as half a span or 2.5 thicknesses."""
    import shapely
    from scipy.spatial import KDTree

    xy, thickness = case.piles.xy[own], _bearing_slab(case).thickest
    if not thickness or len(own) < _FEWEST_PILES:
        return plan
    span = float(KDTree(xy).query(xy, 2)[0][:, 1].max())
    reach = max(span / 2, _OVERHANG * thickness + case.piles.each("diameter")[own].max() / 2)
    hull = shapely.multipoints(xy).convex_hull
    return plan.intersection(hull.buffer(reach, cap_style="square", join_style="mitre"))


def _factor(
    case: Case,
    ground: Ground,
    own: Ints,
    area: float,
    width: float,
    under: list[Stratum],
    warnings: list[str],
) -> tuple[float, list[Step]]:
    """ηc, linear in sa/d. Under 3d the first slope goes on, to no less than zero."""
    piles, placed = case.piles, arrangement(case.piles.xy[own])
    diameter, length = (float(piles.each(size)[own].mean()) for size in ("diameter", "length"))
    measured = placed.is_square or placed.is_row
    spacing = round((placed.spacings[1] if measured else np.sqrt(area / len(own))) / diameter, 6)
    strip = placed.is_row and round(width / diameter, 6) >= _NARROWEST_STRIP
    row = _STRIP if strip else _BY_WIDTH[int(np.searchsorted(_WIDTHS, round(width / length, 6)))]
    eta = float(np.interp(spacing, _SPACINGS, row, right=_SPARSE))
    eta = max(eta - (row[1] - row[0]) * max(_SPACINGS[0] - spacing, 0), 0.0)
    rows: list[Step] = [
        ("sa/d", spacing, "", msg("the piles' spacing") if measured else "√(A/n)/d"),
        (
            "Bc/l",
            width / length,
            "",
            msg("a strip on one row") if strip else msg("the cap's width"),
        ),
    ]
    beside = list(ground.between(case.head_depth, case.head_depth + length))
    if spacing <= _CLOSE and all(stratum.layer.soil == "clay" for stratum, _, _ in beside):
        warnings.append(
            msg(
                "The commentary to JGJ 94 5.2.5 allows no cap effect for close piles that are "
                "wholly in clay. To leave it out, set methods.cap_effect.eta_c = 0."
            )
        )
    soft = case.methods.cap_effect.soft_ground
    soft = any(stratum.layer.soil == "mud" for stratum in under) if soft is None else soft
    stated = case.methods.pile_checks
    wet = stated.saturated_clay
    if wet is None:  # with no water table, clay is taken as saturated
        water = ground.water_table or 0.0
        wet = any(
            stratum.layer.soil == "mud" or (stratum.layer.soil in ("clay", None) and bottom > water)
            for stratum, _, bottom in ground.between(case.head_depth, piles.each("tip")[own].max())
        )
    driven = wet and (stated.displacement != "none" if stated.displacement else is_precast(case))
    if soft or driven:
        why = msg("soft ground") if soft else msg("displacement piles in saturated clay")
        rows.append((msg("reduction of ηc"), _SOFT, "", why))
    return float(_SOFT * eta if soft or driven else eta), rows

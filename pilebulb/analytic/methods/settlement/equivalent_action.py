"""JGJ 94's equivalent action: the cap's plan as a footing at the level of the tips."""

from dataclasses import replace

import numpy as np

from pilebulb.analytic.methods.common import Table
from pilebulb.analytic.methods.inputs import require
from pilebulb.analytic.methods.resultant import for_settlement
from pilebulb.analytic.methods.settlement.caps import Caps, caps_of, pressing
from pilebulb.analytic.methods.settlement.equivalence import equivalent_factor
from pilebulb.analytic.methods.settlement.footing_summation import FootingSummation, worst_cap
from pilebulb.analytic.methods.settlement.installation import installation_factor
from pilebulb.analytic.methods.settlement.pile_groups import PileGroup, pile_groups
from pilebulb.analytic.methods.settlement.summing import (
    StressProfile,
    column_warnings,
    deepest_stop,
    depth_grid,
    equivalent_modulus,
    given_or_derived,
    ground_needs,
)
from pilebulb.analytic.results import DoesNotApply, steps
from pilebulb.model.case import Case
from pilebulb.model.message import msg

EQUIVALENT_TITLE = msg("JGJ 94 equivalent action")
_PSI = msg("ψ")
_PSI_JGJ94 = Table(
    _PSI, msg("Es (MPa)"), (10, 15, 20, 35, 50), (1.2, 0.9, 0.65, 0.5, 0.4), True, True
)
"""JGJ 94 table 5.5.11."""


@for_settlement
def equivalent_pier(case: Case) -> FootingSummation:
    """JGJ 94: s = ψ·ψe·s′, s′ being summed under the cap's plan placed at the tips."""
    piles, ratio, warnings = case.piles, case.methods.equivalent_pier.stop_ratio, list[str]()
    if len(piles) == 1:
        raise DoesNotApply(msg("for a [group] with more than one pile"))
    every = pile_groups(case)
    if not (groups := {group.cap: group for group in every if group.lines > 1}):
        raise DoesNotApply(
            msg("for more than one row of piles: 5.5.9 leaves the rest to the Mindlin summation")
        )
    top = round(float(piles.each("tip").mean()), 9)
    require(ground_needs(case.ground, top, case.total_load, ratio))
    caps = [group.cap for group in every]
    if case.slab:
        caps += [cap for cap in caps_of(case) if not len(cap.piles)]
    else:
        warnings.append(
            msg(
                "With no [raft], the cap is taken as {length:.4g} m by {width:.4g} m: one "
                "diameter beyond the outer piles' centres.",
                length=caps[0].sides[0],
                width=caps[0].sides[1],
            )
        )
    if others := len(caps) - len(groups):
        warnings.append(
            msg(
                "Caps on one row of piles or less ({count}) load their neighbours, but the method "
                "does not give their own settlement.",
                count=others,
            )
        )
    loads = Caps(caps)
    found = {cap: _settle(case, groups[cap], loads) for cap in pressing(list(groups), warnings)}
    in_scope = any(groups[cap].is_close for cap in found)
    return replace(worst_cap(found, warnings), in_scope=in_scope)


def _settle(case: Case, group: PileGroup, caps: Caps) -> FootingSummation:
    piles, options, warnings = case.piles, case.methods.equivalent_pier, list[str]()
    cap = group.cap
    top, width = cap.top, cap.sides[1]
    if np.ptp(piles.each("tip")[cap.piles]):
        warnings.append(
            msg(
                "The tips differ in depth: the loaded plane is put at their mean, {top:g} m.",
                top=top,
            )
        )
    if not group.is_close:
        warnings.append(
            msg(
                "The piles are {spacing:.3g} d apart. The method is for up to 6 d: beyond that, "
                "JGJ 94 takes the Mindlin summation.",
                spacing=group.spacing,
            )
        )
    bottom = deepest_stop(case.ground, caps.lowest, caps.load, options.stop_ratio)
    depths = depth_grid(top, bottom, width / 2)
    stress = cap.stress(caps, depths)
    column = StressProfile.to_overburden(case.ground, depths, stress, options.stop_ratio)
    Es = equivalent_modulus([column])
    psi, how = given_or_derived(
        options.psi, lambda: _PSI_JGJ94.at(Es, warnings), msg("the table, by Es")
    )
    factor, installation = installation_factor(case, "equivalent_pier", top, warnings)
    psi_e, origin = _equivalence(case, group, warnings)
    settlement = psi * factor * psi_e * column.mm
    sheet = steps(
        msg("Equivalent action"),
        *cap.steps(),
        (
            msg("end of the sum"),
            column.stop,
            "m",
            msg("σz = {stop_ratio:g}·σc, or the rigid base", stop_ratio=options.stop_ratio),
        ),
        ("s′", column.mm, "mm", msg("Σ σz·Δz/Es under the centre")),
        (msg("equivalent Es"), Es, "MPa", "ΣA/Σ(A/Es)"),
        (msg("empirical factor ψ"), psi, "", how),
        *installation,
        *group.rows,
        (msg("equivalent settlement factor ψe"), psi_e, "", origin),
        (msg("settlement"), settlement, "mm", f"{factor:g}·ψ·ψe·s′" if factor != 1 else "ψ·ψe·s′"),
    )
    return FootingSummation(
        source=msg("JGJ 94-2008, 5.5.6 to 5.5.13"),
        working=(
            column.sheet(msg("Slices"), column.widening_cuts(width / 8), options.stop_ratio),
            sheet,
        ),
        warnings=(*warnings, *column_warnings([column])),
        charts=(column.chart(EQUIVALENT_TITLE, options.stop_ratio),),
        settlement_mm=settlement,
        summed_mm=column.mm,
        psi=psi * factor,
        psi_e=psi_e,
        pressure_kPa=cap.pressure,
        equivalent_Es_MPa=Es,
        stop_depth_m=column.stop,
    )


def _equivalence(case: Case, group: PileGroup, warnings: list[str]) -> tuple[float, str]:
    """ψe = C0 + (nb − 1)/(C1·(nb − 1) + C2), or the same computed; and its origin."""
    options, lines = case.methods.equivalent_pier, group.lines
    if options.psi_e:
        return options.psi_e, msg("the case")
    if options.C:
        c0, c1, c2 = options.C
        origin = msg("C0, C1, C2 with nb = {rows:.4g}", rows=lines)
        return c0 + (lines - 1) / (c1 * (lines - 1) + c2), origin
    doubts: list[str] = []
    found = equivalent_factor(group.spacing, group.slenderness, group.elongation, lines, doubts)
    warnings += doubts
    if doubts:
        return found, msg("computed by the commentary's definition, beyond appendix E")
    return found, msg(
        "computed by the commentary's definition and a fitted correction: within {error:.0%} of "
        "appendix E",
        error=0.02 if lines >= 2 else 0.06,
    )

"""The limits at which a pile slips, which boundary elements and finite elements share."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pilebulb.analytic.methods.capacity.bases import bearing_area
from pilebulb.analytic.methods.capacity.governing_piles import (
    LoadedPile,
    grounds,
    grounds_of_piles,
    without_repeats,
)
from pilebulb.analytic.methods.capacity.ground_factors import is_liquefiable, uplift_factor
from pilebulb.analytic.methods.capacity.raft_bearing import bearing_limit
from pilebulb.analytic.methods.capacity.resistance import in_hole
from pilebulb.analytic.methods.capacity.unit_resistance import UnitResistance
from pilebulb.analytic.methods.capacity.whole import recommended as cone
from pilebulb.analytic.methods.capacity.whole.alpha_beta import ALPHA_BETA
from pilebulb.analytic.methods.capacity.whole.decourt import DECOURT
from pilebulb.analytic.methods.capacity.whole.estimate import (
    Estimate,
    PileInGround,
    gap_warnings,
    pile_in_ground,
)
from pilebulb.analytic.methods.inputs import lacking
from pilebulb.analytic.results import MissingInput, NotApplicable
from pilebulb.model.arrays import Bools
from pilebulb.model.case import Case
from pilebulb.model.ground import Stratum, named
from pilebulb.model.message import clauses, msg, sentences

__all__ = ["bearing_limit", "limits_by_shape", "pile_limits"]

_UNKNOWN_SOIL = 0.7  # λ where a layer names no soil: that of clay, and the top of sand's range
_NOTICEABLE = 0.05  # of the limits' sum: another estimate that is less by more is warned of


def pile_limits(case: Case, kind: int) -> UnitResistance:
    """Of the layout's shape number `kind`. Raises MissingInput if nothing gives them.

    Layer by layer, they are the first that the case has of: qsik and qpk, as they stand; the
    sounding, by the recommended rule; su or φ'; and blow counts.
    """
    found, _, lesser = _compared(case, kind)
    return replace(found, warnings=(*found.warnings, lesser)) if lesser else found


def limits_by_shape(case: Case) -> list[UnitResistance]:
    """`pile_limits` of every shape. Only the one that overstates its capacity most warns of it."""
    compared = [_compared(case, kind) for kind in range(len(case.placed.shapes))]
    limits = [found for found, _, _ in compared]
    if over := [(share, kind) for kind, (_, share, lesser) in enumerate(compared) if lesser]:
        worst = min(over)[1]
        said = compared[worst][2]
        if len(over) > 1:
            count = msg("That is the worst of {count} such sizes of pile.", count=len(over))
            said = sentences([said, count])
        limits[worst] = replace(limits[worst], warnings=(*limits[worst].warnings, said))
    return limits


def _compared(case: Case, kind: int) -> tuple[UnitResistance, float, str]:
    """A shape's limits, followed by what `_lesser` makes of their sum."""

    def derive() -> tuple[UnitResistance, float, str]:
        found = _limits(pile_in_ground(case, case.placed.shapes[kind]))
        return found, *_lesser(case, kind, found.ultimate_kN)

    return case.remembered(f"limits of shape {kind}", derive)


def _uplift(stratum: Stratum) -> float:
    layer = stratum.layer
    return (
        uplift_factor(stratum) if layer.soil or layer.uplift_factor is not None else _UNKNOWN_SOIL
    )


def _estimates(pile: PileInGround, missing: list[str]) -> Iterator[tuple[Estimate, bool]]:
    """In order of preference, each with whether it is the cone's. They are made only if needed."""
    layers = [stratum.layer for stratum in pile.ground.strata]
    for rules, is_meant in (
        (None, "qc" in pile.case._cpt),
        (ALPHA_BETA, any(layer.su_kPa or layer.phi_deg for layer in layers)),
        (DECOURT, pile.case._spt or any(layer.spt_n is not None for layer in layers)),
    ):
        try:
            if is_meant:
                yield (pile.estimate(rules), False) if rules else (cone.recommended(pile), True)
        except MissingInput as lack:
            missing += lack.needs


def _limits(pile: PileInGround) -> UnitResistance:
    case, shape, shaft, bearing = pile.case, pile.shape, pile.shaft, pile.bearing
    qsik = shaft.each(lambda stratum: stratum.layer.qsik_kPa)
    is_given = ~np.isnan(qsik)
    grips = shaft.depth < pile.friction_ends(case.methods.pier.frictionless_diameters)
    down = np.where(is_given & grips, qsik, 0.0)
    up, base = down * shaft.each(_uplift), _given_base(pile)
    is_rock = shaft.each(lambda stratum: stratum.layer.soil == "rock") > 0
    wanted = ~is_given & (pile.grips | (is_rock & grips))
    friction_from = [("qsik_kPa", is_given)] * bool(is_given.any())
    base_from, warnings, missing = "qpk_kPa", list[str](), list[str]()
    estimates = _estimates(pile, missing)
    while (wanted.any() or base is None) and (following := next(estimates, None)):
        estimate, is_cone = following
        unit, taken = estimate.unit, wanted & estimate.known
        if taken.any():
            down, up = np.where(taken, unit.compression, down), np.where(taken, unit.tension, up)
            wanted = wanted & ~taken
            friction_from.append((unit.source, taken))
            warnings += [*unit.warnings, *(cone.shaft_doubts(pile) if is_cone else ())]
        if base is None and estimate.lack is None:
            base, base_from = unit.base, unit.source
            warnings += [*estimate.base_warnings, *(cone.base_doubts(pile) if is_cone else ())]
        elif base is None and isinstance(estimate.lack, MissingInput):
            missing += estimate.lack.needs
    # A gap in a sounding counts for nothing, but a layer that nothing describes is an omission.
    is_sounded = bool(case.site.cpt or case.site.spt) and len(friction_from) > is_given.any()
    bare = lacking(shaft.strata(wanted & is_rock if is_sounded else wanted), "qsik_kPa")
    if bare or base is None:
        needs = [*bare, *(lacking([bearing], "qpk_kPa") if base is None else ())]
        why = msg("or instead, {inputs}", inputs=clauses(MissingInput(missing).needs))
        raise MissingInput(needs, why if missing else "")
    warnings += gap_warnings(shaft, wanted)
    if loose := [s.number for s in (*shaft.strata(), bearing) if is_liquefiable(s)]:
        warnings.append(
            msg("The limits are not reduced for liquefaction in {layers}.", layers=named(loose))
        )
    starts = np.r_[True, (np.diff(down) != 0) | (np.diff(up) != 0)]
    edges, source = shaft.edges[np.r_[starts, True]], _source(pile, friction_from, base_from)
    return UnitResistance(
        shape, edges, down[starts], up[starts], base, source, without_repeats(warnings)
    )


def _given_base(pile: PileInGround) -> float | None:
    """qpk, spread over the outline of an open end by JGJ 94's plug factor."""
    if (qpk := pile.bearing.layer.qpk_kPa) is None or not pile.shape.open_end:
        return qpk
    area, _ = bearing_area(LoadedPile(pile.case, pile.ground, pile.bearing, pile.shape, 0.0, ""))
    return qpk * area / pile.shape.base_area


def _source(pile: PileInGround, friction: list[tuple[str, Bools]], base: str) -> str:
    origins = [origin for origin, _ in friction]
    if origins == ["qsik_kPa"] and base == "qpk_kPa":
        return msg("qsik_kPa and qpk_kPa")
    if set(origins) <= {base}:
        return base
    parts = [
        msg(
            "{origin} for friction in {layers}",
            origin=origin,
            layers=named(stratum.number for stratum in pile.shaft.strata(taken)),
        )
        for origin, taken in friction
    ]
    return clauses([*parts, msg("{origin} for the base", origin=base)])


def _lesser(case: Case, kind: int, total: float) -> tuple[float, str]:
    """If JGJ 94's factors or a nearby borehole give much less: what share, and a warning."""
    bears = grounds_of_piles(case)[case.placed.kind == kind].any(axis=0)
    found: list[tuple[float, str]] = []
    for name in (name for name, near in zip(grounds(case), bears, strict=True) if near):
        try:
            what = (
                msg("JGJ 94's Quk in borehole {name}", name=name) if name else msg("JGJ 94's Quk")
            )
            found.append((in_hole(case, kind, name).ultimate_kN, what))
        except NotApplicable:
            pass
        try:
            if name:
                there = _limits(pile_in_ground(case, case.placed.shapes[kind], name))
                found.append((there.ultimate_kN, msg("their sum in borehole {name}", name=name)))
        except NotApplicable:
            pass
    least, lesser = min(found, default=(total, ""))
    if least < (1 - _NOTICEABLE) * total:
        return least / total, msg(
            "The limits on a pile {length:g} m long and {width:g} m wide add up to {total:,.0f} "
            "kN, but {what} is only {least:,.0f} kN. Design for the lesser.",
            length=case.placed.shapes[kind].length,
            width=case.placed.shapes[kind].diameter,
            total=total,
            what=lesser,
            least=least,
        )
    return 1.0, ""

"""The piles' reactions against their capacity, by JGJ 94-2008 5.1.1, 5.2.1 and 5.2.5."""

from collections.abc import Iterator

from pilebulb.analytic.methods.cap_effect import CapEffect, end_bearing, of_cap
from pilebulb.analytic.methods.checks.groups import LikePiles, groups, like_piles
from pilebulb.analytic.methods.checks.measured import measured_Ra
from pilebulb.analytic.methods.checks.outcome import Comparison, attempt, worst
from pilebulb.analytic.methods.common import cap_numbers
from pilebulb.analytic.methods.resultant import (
    PileLoads,
    capacity_loads,
    has_moment_on_heads,
    has_working_loads,
    is_outweighed,
    loads_for,
)
from pilebulb.analytic.results import DoesNotApply, MissingInput, NotApplicable, Step, steps
from pilebulb.model.case import Case
from pilebulb.model.message import msg

ECCENTRIC = 1.2  # on R, for the most loaded pile (5.2.1-2)
_SEISMIC, _SEISMIC_ECCENTRIC = 1.25, 1.5  # 5.2.1-3 and 5.2.1-4
_EVEN = 1e-6  # of the greatest reaction: piles that differ by less carry the same
_SYMBOLS = (("Nkmax", "Nk"), ("NEkmax", "NEk"))
_HEAVY_ENOUGH = msg("a combination for capacity at least as heavy as those for settlement")
NO_LOAD = msg("there is no vertical load")
FOR_CAPACITY = msg('a combination with use = "capacity"')


def mean_reaction(case: Case) -> Comparison:
    """Nk ≤ R. A pile that no cap joins to others answers for its own load."""
    return characteristic(case, _against(case, capacity_loads(case), 1.0, mean=True))


def largest_reaction(case: Case) -> Comparison:
    """Nkmax ≤ 1.2R."""
    return characteristic(case, _against(case, capacity_loads(case), ECCENTRIC))


def seismic_mean(case: Case) -> Comparison:
    """NEk ≤ 1.25R."""
    return _against(case, _seismic_loads(case), _SEISMIC, mean=True, seismic=True)


def seismic_largest(case: Case) -> Comparison:
    """NEkmax ≤ 1.5R."""
    return _against(case, _seismic_loads(case), _SEISMIC_ECCENTRIC, seismic=True)


def characteristic(case: Case, found: Comparison) -> Comparison:
    """3.1.7: other loads than the characteristic ones can show a failure, but never a pass.

    Factored or seismic loads can show neither.
    """
    lacks = case.combination and not loads_for(case, "capacity")
    if lacks and (found.passes or not has_working_loads(case)):
        raise MissingInput([FOR_CAPACITY])
    if found.passes and is_outweighed(case):
        raise MissingInput([_HEAVY_ENOUGH])
    return found


def _seismic_loads(case: Case) -> PileLoads:
    if (loads := loads_for(case, "seismic")) is None:
        raise DoesNotApply(msg('no combination has use = "seismic"'))
    return loads


def _against(
    case: Case, loads: PileLoads, factor: float, mean: bool = False, seismic: bool = False
) -> Comparison:
    if loads.each.max() <= 0:
        raise DoesNotApply(msg("no pile is in compression") if loads.each.any() else NO_LOAD)
    if not mean and (loads.each - loads.mean).max() <= _EVEN * loads.each.max():
        if has_moment_on_heads(case):
            raise DoesNotApply(msg("the moment bends the piles, and adds to no reaction"))
        raise DoesNotApply(msg("no load is eccentric"))
    sets = like_piles(case)
    if counts_cap(case):
        sets = [like for group in groups(case) for like in like_piles(case, group)]
    return worst([attempt(_compared, like, loads, factor, mean, seismic) for like in sets])


def _compared(
    like: LikePiles, loads: PileLoads, factor: float, mean: bool, seismic: bool
) -> Comparison:
    case = like.case
    N, pile, combination = loads.greatest(like.piles, loads.mean if mean else loads.each)
    R, rows, warnings = capacity(like, seismic)
    symbol = _SYMBOLS[seismic][mean]
    limit = "R" if factor == 1 else f"{factor:g}R"
    formula = "(F + G)/n" if mean else "(F + G)/n ± Mx·y/Σy² ± My·x/Σx²"
    count = int((cap_numbers(case) == cap_numbers(case)[pile]).sum())
    note = like.located(f"{symbol} ≤ {limit}", pile, combination)
    sheet = steps(
        note,
        (msg("piles in the group, n"), count, "", ""),
        (symbol, N, "kN", formula if loads.shared else msg("the load on the pile")),
        *rows,
        (msg("limit"), factor * R, "kN", limit),
    )
    return Comparison(N, "<=", factor * R, "kN", note, (sheet,), warnings)


def counts_cap(case: Case) -> bool:
    """5.2.4 allows the cap effect under some buildings only, so the case must ask for it."""
    asked = case.methods.pile_checks.cap_effect
    return bool(case.methods.cap_effect.eta_c) if asked is None else asked


def capacity(like: LikePiles, seismic: bool = False) -> tuple[float, list[Step], tuple[str, ...]]:
    """R = Ra + ηc·fak·Ac, with ζa/1.25 on the last term in an earthquake; working; warnings."""
    options = like.case.methods.pile_checks
    Ra, rows, warnings = _of_pile(like)
    if not counts_cap(like.case):
        return Ra, [*rows, ("R", Ra, "kN", msg("Ra: the cap effect is not counted"))], warnings
    try:
        effect = _cap_effect(like)
    except DoesNotApply as reason:
        said = msg("The cap effect is not counted: {reason}.", reason=str(reason))
        return Ra, [*rows, ("R", Ra, "kN", "Ra")], (*warnings, said)
    rows += effect.rows
    share, formula = 1.0, "Ra + ηc·fak·Ac"
    if seismic:
        share, formula = options.zeta_a / _SEISMIC, "Ra + ζa/1.25·ηc·fak·Ac"
        rows.append(("ζa", options.zeta_a, "", "methods.pile_checks.zeta_a"))
    R = Ra + share * effect.force_kN
    return R, [*rows, ("R", R, "kN", formula)], (*warnings, *effect.warnings)


def _of_pile(like: LikePiles) -> tuple[float, list[Step], tuple[str, ...]]:
    """Ra, from load tests or the layers."""
    tested, is_unknown = measured_Ra(like), isinstance(like.found, NotApplicable)
    if tested and (tested.replaces_layers or (tested.stands_alone and is_unknown)):
        return tested.Ra_kN, list(tested.rows), ()
    Ra = like.resistance.Ra_kN
    rows: list[Step] = [("Ra", Ra, "kN", "Quk/2")]
    if tested:
        Ra = min(Ra, tested.Ra_kN)
        rows += [*tested.rows, ("Ra", Ra, "kN", msg("the lesser of the layers' and the tests'"))]
    return Ra, rows, like.resistance.warnings


def _cap_effect(like: LikePiles) -> CapEffect:
    case = like.case
    if like.is_end_bearing:
        raise end_bearing()
    if any(stratum.layer.settles for stratum, _, _ in like.shaft):
        raise DoesNotApply(msg("the ground settles away from the cap"))
    cap = int(cap_numbers(case)[like.piles[0]])
    effect = case.remembered(
        f"effect of cap {cap} in {like.borehole}", lambda: of_cap(case, cap, like.borehole)
    )
    if case.methods.pile_checks.end_bearing is None and isinstance(like.found, NotApplicable):
        why = msg("only friction piles have a cap effect")
        raise MissingInput(["methods.pile_checks.end_bearing"], why)
    return effect


def cap_effect_notes(case: Case) -> Iterator[str]:
    """What the cap effect would add, if the case has not said whether it counts."""
    if counts_cap(case) or case.methods.pile_checks.cap_effect is not None or not case.slab:
        return
    try:
        sets = (like for group in groups(case) for like in like_piles(case, group))
        added = min(_cap_effect(like).force_kN for like in sets)
    except NotApplicable:
        return
    yield msg(
        "The cap effect would add {added:,.0f} kN to R. If JGJ 94 5.2.4 allows it for this "
        "building, set methods.pile_checks.cap_effect = true.",
        added=added,
    )

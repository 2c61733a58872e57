"""What loads the ground in JGJ 94 5.5.14: each pile's base and shaft, and a cap that bears."""

from dataclasses import dataclass, replace

import numpy as np

from pilebulb.analytic.methods.cap_effect import END_BEARING, of_cap
from pilebulb.analytic.methods.capacity.resistance import resistance
from pilebulb.analytic.methods.common import cap_numbers
from pilebulb.analytic.methods.friction.transfer import pile_loads, transfer_warnings
from pilebulb.analytic.methods.settlement.caps import Cap
from pilebulb.analytic.methods.settlement.pile_groups import PileGroup, pile_groups
from pilebulb.analytic.results import DoesNotApply, MissingInput, NotApplicable, Step
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.message import clauses, msg
from pilebulb.model.patterns import Pattern, PileLoad

_MOSTLY_RAFT = 0.5  # of the load: with more on the ground, it is a raft with settlement reducers


@dataclass(frozen=True, eq=False)
class SparseLoads:
    """Before any relief by a basement."""

    piles: list[PileLoad]
    caps: list[Cap]
    """Those that bear, each at its underside and with the load that the ground takes from it."""
    tip_ratios: Floats
    origin: str
    """Of the tip ratios."""
    rows: dict[int, tuple[Step, ...]]
    """For each pile under a cap that bears, the working of the cap's pressure."""
    warnings: list[str]


def sparse_loads(case: Case) -> SparseLoads:
    """With `[transfer]` the piles have its patterns, and otherwise those of the standard."""
    groups, options = pile_groups(case), case.methods.mindlin_summation
    warnings = _scope(case, groups)
    if case.transfer:
        loads, origin = pile_loads(case), "[transfer]"
        ratios = np.array([load.tip_force / load.force if load.force else 0.0 for load in loads])
        warnings += _about_transfer(case)
    else:
        ratios = _tip_ratios(case)
        origin = "Qpk/Quk" if options.tip_ratio is None else msg("the case")
        loads = [
            Pattern(options.friction, ratio).on(case.piles.shape(i), load)
            for i, (ratio, load) in enumerate(zip(ratios.tolist(), _heads(case), strict=True))
        ]
        if case.has_cap and len(loads) > 1:
            warnings.append(
                msg("The cap's stiffness, which evens the piles' settlements, is left out.")
            )
    loads, caps, rows = list(map(of_equal_area, loads)), [], {}
    for group in groups if case.slab and case.slab.bears else ():
        if group.is_sparse and (found := _bearing(case, group, loads, ratios, warnings)):
            cap, working = found
            caps.append(cap)
            left = 1 - cap.load / sum(loads[i].force for i in cap.piles)
            for i in cap.piles.tolist():
                loads[i], rows[i] = scaled(loads[i], left), working
    if case.transfer:
        warnings += transfer_warnings(case, raft_left_out=not caps)
    return SparseLoads(loads, caps, ratios, origin, rows, list(dict.fromkeys(warnings)))


def scaled(load: PileLoad, share: float) -> PileLoad:
    return replace(load, tip_force=share * load.tip_force, friction=share * load.friction)


def of_equal_area(load: PileLoad) -> PileLoad:
    """A square pile's forces on the round pile of its area, for which the codes' stresses are."""
    if not load.square_perimeter:
        return load
    radius = load.square_perimeter / 4 / np.sqrt(np.pi)
    friction = load.friction * load.square_perimeter / (2 * np.pi * radius)
    return PileLoad(radius, radius, load.tip, load.tip_force, load.depths, friction)


def _scope(case: Case, groups: list[PileGroup]) -> list[str]:
    """Close groups are summed only beside others that are not, or to follow `[transfer]`."""
    close = [group for group in groups if not group.is_sparse]
    if len(close) == len(groups) and not case.transfer:
        raise DoesNotApply(
            msg("for single piles, single rows and piles over 6 d apart (JGJ 94 5.5.14)")
        )
    if not close:
        return []
    return [
        msg(
            "JGJ 94 5.5.14 is for single piles, single rows and piles over 6 d apart, and {count} "
            "piles stand in a group at {spacing:.3g} d. For them this is not the standard's "
            "settlement, and may be far less: take that of the equivalent action.",
            count=sum(len(group.cap.piles) for group in close),
            spacing=min(group.spacing for group in close),
        )
    ]


def _heads(case: Case) -> list[float]:
    """Each pile's load, by 5.1.1 if it is eccentric."""
    eccentric = case.group and case.group.eccentricity_m
    loads = case.loading.on_piles(case.loading.service)[0] if eccentric else case.piles.load
    return list(loads.tolist())


def _tip_ratios(case: Case) -> Floats:
    """α = Qpk/Quk of each pile."""
    piles, given = case.piles, case.methods.mindlin_summation.tip_ratio
    if given is not None:
        return np.full(len(piles), given)
    try:
        found = [resistance(case, pile) for pile in range(len(piles))]
    except MissingInput as lack:
        why = msg(
            "for α = Qpk/Quk, unless methods.mindlin_summation.tip_ratio or [transfer] gives it"
        )
        raise MissingInput(lack.needs, why) from None
    if not all(each.ultimate_kN for each in found):
        raise NotApplicable(msg("a pile has no resistance, so α = Qpk/Quk is unknown"))
    return np.array([each.base_kN / each.ultimate_kN for each in found])


def _about_transfer(case: Case) -> list[str]:
    options, transfer, warnings = case.methods.mindlin_summation, case.transfer, list[str]()
    if options.tip_ratio is not None or options.friction != "triangle":
        warnings.append(
            msg("[transfer] comes before tip_ratio and friction of [methods.mindlin_summation].")
        )
    if transfer and transfer.tip_ratio is None and transfer.pattern != "measured":
        warnings.append(
            msg(
                "The tip ratio is that of Liu's table, while JGJ 94 5.5.14 takes Qpk/Quk. For the "
                "standard's own result, remove [transfer]."
            )
        )
    return warnings


def _bearing(
    case: Case, group: PileGroup, loads: list[PileLoad], ratios: Floats, warnings: list[str]
) -> tuple[Cap, tuple[Step, ...]] | None:
    """The cap under pc = ηc·fak; None if the piles take all its load, as in 5.5.14-1."""
    assert case.slab is not None
    own, stated = group.cap.piles, case.methods.pile_checks
    on_ends = (
        (ratios[own] > END_BEARING).any() if stated.end_bearing is None else stated.end_bearing
    )
    if on_ends or stated.cap_effect is False:
        return None
    try:
        effect = of_cap(case, int(cap_numbers(case)[own[0]]))
    except MissingInput as lack:
        warnings.append(
            msg(
                "The piles are given all the load: the raft's share needs {inputs}.",
                inputs=clauses(lack.needs),
            )
        )
        return None
    except DoesNotApply:
        return None
    force, total = effect.force_kN * len(own), sum(loads[i].force for i in own)
    if force >= total:
        warnings.append(
            msg(
                "At ηc·fak the ground under the cap would take all its load, which 5.5.14 does not "
                "provide for. The piles are given all of it instead."
            )
        )
        return None
    warnings += effect.warnings
    if force > _MOSTLY_RAFT * total:
        warnings.append(
            msg(
                "The ground under the cap takes {share:.0%} of the load, and 5.5.14 counts no "
                "compression above the tips. Compare with methods.cap_effect.eta_c = 0.",
                share=force / total,
            )
        )
    pressure = effect.eta_c * effect.fak_kPa
    rows = (
        *effect.rows,
        (msg("pressure under the cap, pc"), pressure, "kPa", "ηc·fak"),
        (msg("the ground's share of the load"), force / total, "", msg("taken off the piles")),
    )
    return Cap(effect.plan, own, force, case.slab.depth), rows

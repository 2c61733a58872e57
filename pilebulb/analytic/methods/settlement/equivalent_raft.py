"""A group as a raft buried among its piles, after Tomlinson and FHWA's GEC 12."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pilebulb.analytic.methods.cap_effect import END_BEARING
from pilebulb.analytic.methods.capacity.resistance import resistance
from pilebulb.analytic.methods.inputs import require
from pilebulb.analytic.methods.resultant import for_settlement
from pilebulb.analytic.methods.settlement.caps import Cap, Caps, caps_of, dug_step, pressing
from pilebulb.analytic.methods.settlement.footing_summation import FootingSummation, worst_cap
from pilebulb.analytic.methods.settlement.pile_groups import WIDEST_SPACING, assumed_cap, pile_group
from pilebulb.analytic.methods.settlement.summing import (
    StressProfile,
    column_warnings,
    deepest_stop,
    depth_grid,
    equivalent_modulus,
    ground_needs,
)
from pilebulb.analytic.results import DoesNotApply, NotApplicable, Settlement, Step, steps
from pilebulb.model.arrays import TOUCH
from pilebulb.model.case import Case
from pilebulb.model.errors import InputError
from pilebulb.model.message import msg

TITLE = msg("Equivalent raft (Tomlinson, FHWA)")
_DEPTH = 2 / 3  # of the length that carries the load by friction
_WEAK = 3  # ground above a layer this many times as stiff is taken to carry nothing
_SUPPORTS = {
    "friction": msg("friction along the whole shaft"),
    "bearing_layer": msg("friction in a firm layer, under weak ground"),
    "end_bearing": msg("end bearing"),
}


@dataclass(frozen=True, kw_only=True)
class EquivalentRaft(FootingSummation):
    """`settlement_mm` is the cap's: the raft's `base_settlement_mm` and the piles' shortening."""

    base_settlement_mm: float
    shaft_compression_mm: float
    support: str
    raft_depth_m: float
    raft_length_m: float
    raft_width_m: float

    def settlement_rows(self) -> list[Settlement]:
        modulus = f"Es {self.equivalent_Es_MPa:.4g} MPa"
        return [Settlement(self.settlement_mm, msg("head, mean"), modulus)]


@dataclass(frozen=True, eq=False)
class _Raft:
    """`buried` is the plan at its depth, under the load that is new to the ground."""

    cap: Cap
    buried: Cap
    sides: tuple[float, float]
    support: str
    rows: list[Step]
    warnings: list[str]


@for_settlement
def equivalent_raft(case: Case) -> FootingSummation:
    """s = ψ·Σ σz·Δz/Es + Q·l/(EA), with σz = Q/((B + z)(L + z)) under a buried raft."""
    piles, options, warnings = case.piles, case.methods.equivalent_raft, list[str]()
    caps = caps_of(case) if case.slab else [assumed_cap(piles)]
    if all(len(cap.piles) < 2 for cap in caps):
        raise DoesNotApply(msg("for a [group] with more than one pile"))
    tips = float(piles.each("tip").max())
    require(ground_needs(case.ground, tips, case.total_load, options.stop_ratio))
    groups = pressing([cap for cap in caps if len(cap.piles) > 1], warnings)
    if others := sum(len(cap.piles) < 2 for cap in caps):
        warnings.append(
            msg(
                "Caps on one pile or none ({count}) load their neighbours, but the method does not "
                "give their own settlement.",
                count=others,
            )
        )
    rafts = {cap: _bury(case, cap) for cap in groups}
    loads = Caps([rafts[cap].buried if cap in rafts else cap for cap in caps])
    return worst_cap({cap: _settle(case, raft, loads) for cap, raft in rafts.items()}, warnings)


def _bury(case: Case, cap: Cap) -> _Raft:
    options, head, warnings = case.methods.equivalent_raft, case.head_depth, list[str]()
    support, start, why = _support(case, cap, warnings)
    depth, rule = start + _DEPTH * (cap.top - start), msg("2/3 of the way from there to the tips")
    if support == "end_bearing":
        rule = msg("the tips")
    if options.depth_m is not None:
        depth, rule = options.depth_m, msg("the case")
        if not head <= depth <= cap.top + TOUCH:
            raise NotApplicable(
                msg(
                    "methods.equivalent_raft.depth_m is {depth:g} m: give a depth between the "
                    "heads, at {head:g} m, and the tips, at {tip:g} m",
                    depth=depth,
                    head=head,
                    tip=cap.top,
                )
            )
    block = replace(cap, plan=_block(case, cap))
    growth = options.shaft_spread * max(depth - start, 0)
    length, width = (side + 2 * growth for side in block.sides)
    rows: list[Step] = [
        (msg("support"), _SUPPORTS[support], "", why),
        (msg("block of piles"), _sides(*block.sides), "m", msg("to the piles' outer faces")),
        (msg("depth from which the load spreads"), min(start, depth), "m", ""),
        (msg("depth of the raft"), depth, "m", rule),
        (
            msg("size of the raft"),
            _sides(length, width),
            "m",
            msg("{slope:g} outward for each metre down", slope=options.shaft_spread),
        ),
    ]
    load = cap.pressure * cap.plan.area
    if cap.dug:
        rows.append(dug_step(cap.dug))
    over = msg("{load:g} kN over the plan", load=load)
    rows.append((msg("pressure p0"), load / length / width, "kPa", over))
    buried = Cap(block.plan.buffer(growth, join_style="mitre"), cap.piles, load, depth)
    return _Raft(cap, buried, (length, width), support, rows, warnings + _doubts(case, block))


def _sides(length: float, width: float) -> str:
    return f"{length:.4g} × {width:.4g}"


def _block(case: Case, cap: Cap) -> Any:
    """The outline round the piles' bases, less any notch that the cap has."""
    import shapely.affinity

    piles = case.piles
    half = np.where(piles.each("belled"), piles.each("base_radius"), piles.each("diameter") / 2)
    reach, xy = float(half[cap.piles].max()), piles.xy[cap.piles]
    hull = shapely.multipoints(xy).convex_hull.simplify(reach / 10)
    block = hull.buffer(reach, cap_style="square", join_style="mitre", mitre_limit=np.sqrt(2))
    if not case.slab:
        return shapely.affinity.translate(block, *-np.array(piles.centre))
    overhang = reach - float(piles.each("diameter")[cap.piles].min()) / 2  # of a bell
    within = block.intersection(shapely.Polygon(cap.plan.exterior).buffer(overhang))
    return max(shapely.get_parts(within), key=lambda part: part.area)


def _support(case: Case, cap: Cap, warnings: list[str]) -> tuple[str, float, str]:
    """The kind of support, the depth at which the ground begins to carry the load, and why."""
    given, head, tip = case.methods.equivalent_raft.support, case.head_depth, cap.top
    if given == "friction":
        return given, head, msg("the case")
    if given == "end_bearing":
        return given, tip, msg("the case")
    firm, contrast = _firm_layer(case, tip)
    if given:
        return given, firm, msg("the case")
    if case.typical_pile.bell:
        return "end_bearing", tip, msg("the piles have bells")
    try:
        found = resistance(case, int(cap.piles[0]))
        if found.base_kN > END_BEARING * found.ultimate_kN:
            return "end_bearing", tip, msg("the base gives most of the resistance")
    except InputError:
        warnings.append(
            msg(
                "The piles' resistance is not known, so their kind of support is judged by the "
                "moduli alone. Set methods.equivalent_raft.support if they are end-bearing."
            )
        )
    if contrast < _WEAK:
        return "friction", head, msg("no layer is 3 times as stiff as the ground above it")
    why = msg("{contrast:.3g} times as stiff from {depth:g} m down", contrast=contrast, depth=firm)
    return "bearing_layer" if firm < tip - TOUCH else "end_bearing", firm, why


def _firm_layer(case: Case, tip: float) -> tuple[float, float]:
    """The boundary along the shaft at which the mean of E rises most, and by what factor."""
    ground, head = case.ground, case.head_depth

    def mean(top: float, bottom: float) -> float:
        parts = [(s.E, lower - upper) for s, upper, lower in ground.between(top, bottom)]
        return sum(E * thickness for E, thickness in parts) / (bottom - top)

    found = [
        (s.top, (mean(s.top, tip) if s.top < tip - TOUCH else s.E) / mean(head, s.top))
        for s in ground.strata
        if head + TOUCH < s.top <= tip + TOUCH
    ]
    return max(found, key=lambda each: each[1], default=(head, 1.0))


def _doubts(case: Case, block: Cap) -> list[str]:
    piles, own, warnings = case.piles, block.piles, list[str]()
    if np.ptp(piles.each("tip")[own]):
        warnings.append(
            msg("The tips differ in depth: their mean, {top:g} m, is taken.", top=block.top)
        )
    group = pile_group(piles, block)
    if group.spacing > WIDEST_SPACING:
        warnings.append(
            msg(
                "The piles are {spacing:.3g} d apart, too far to act as one block: each also "
                "settles by itself, which the method leaves out.",
                spacing=group.spacing,
            )
        )
    return warnings


def _settle(case: Case, raft: _Raft, loads: Caps) -> FootingSummation:
    piles, ground, options = case.piles, case.ground, case.methods.equivalent_raft
    buried, (length, width), own = raft.buried, raft.sides, raft.cap.piles
    depths = depth_grid(buried.top, _bottom(case, buried.top, loads), width / 2)
    wider = 2 * options.spread * (depths - buried.top)
    stress = buried.load / ((length + wider) * (width + wider)) + options.added_stress_kPa
    stress += loads.stress(buried.centre, depths, but=buried)
    column = StressProfile.to_overburden(ground, depths, stress, options.stop_ratio)
    Es, base = equivalent_modulus([column]), options.psi * column.mm
    free = buried.top - case.head_depth
    shaft = 1e3 * free * float((piles.load / (piles.each("E") * piles.each("area")))[own].mean())
    added: list[Step] = [
        (msg("other added stress"), options.added_stress_kPa, "kPa", msg("the case"))
    ]
    sheet = steps(
        msg("Equivalent raft"),
        *raft.rows,
        (msg("spread under the raft"), options.spread, "", msg("outward for each metre down")),
        *(added if options.added_stress_kPa else []),
        (
            msg("end of the sum"),
            column.stop,
            "m",
            msg("σz = {stop_ratio:g}·σc, or the rigid base", stop_ratio=options.stop_ratio),
        ),
        ("Σ σz·Δz/Es", column.mm, "mm", msg("the slices above")),
        (msg("empirical factor ψ"), options.psi, "", msg("1 unless the case sets it")),
        (msg("shaft compression"), shaft, "mm", msg("Ql/(EA), from the heads to the raft")),
        (msg("settlement"), base + shaft, "mm", msg("ψ·Σ + shaft compression")),
    )
    cuts = column.widening_cuts(width / 8)
    return EquivalentRaft(
        source=msg(
            "FHWA GEC 12, volume 3, appendix D (confirmed against its example); the raft's depth "
            "and size after Tomlinson (recalled)"
        ),
        working=(column.sheet(msg("Slices"), cuts, options.stop_ratio), sheet),
        warnings=(*raft.warnings, *column_warnings([column])),
        charts=(column.chart(TITLE, options.stop_ratio),),
        settlement_mm=base + shaft,
        summed_mm=column.mm,
        psi=options.psi,
        pressure_kPa=buried.load / length / width,
        equivalent_Es_MPa=Es,
        stop_depth_m=column.stop,
        base_settlement_mm=base,
        shaft_compression_mm=shaft,
        support=raft.support,
        raft_depth_m=buried.top,
        raft_length_m=length,
        raft_width_m=width,
    )


def _bottom(case: Case, top: float, loads: Caps) -> float:
    """A depth that the sum cannot pass. At a slope t, σz is under Q/(2tz)²."""
    options, ground = case.methods.equivalent_raft, case.ground
    load = loads.load * (1 + 0.5 / options.spread**2)
    lowest = max(top, loads.lowest)
    return deepest_stop(ground, lowest, load, options.stop_ratio, options.added_stress_kPa)

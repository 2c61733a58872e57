"""Settlement from Boussinesq's stress under a footing: a pier's base, or a raft with no piles."""

from dataclasses import dataclass, replace

import numpy as np

from pilebulb.analytic.methods.common import Table, base_share, governing_pile, single_pile_scope
from pilebulb.analytic.methods.inputs import also_lacking, lacking, require
from pilebulb.analytic.methods.resultant import (
    for_settlement,
    require_vertical_load,
    service_warnings,
)
from pilebulb.analytic.methods.settlement.caps import (
    Cap,
    Caps,
    caps_of,
    dug_step,
    dug_weight,
    no_net_pressure,
    pressing,
)
from pilebulb.analytic.methods.settlement.summing import (
    StressProfile,
    column_warnings,
    depth_grid,
    equivalent_modulus,
    given_or_derived,
    last_crossing,
    moduli_needs,
)
from pilebulb.analytic.results import DoesNotApply, Result, Scope, Settlement, Sheet, Step, steps
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.message import msg

BOUSSINESQ_TITLE = msg("GB 50007 footing summation")
_PSI = msg("ψ")
_PSI_HEAVY = Table(_PSI, msg("Equivalent Es (MPa)"), (2.5, 4, 7, 15, 20), (1.4, 1.3, 1.0, 0.4, 0.2))
_PSI_LIGHT = (1.1, 1.0, 0.7, 0.4, 0.2)
_LIGHT_LOAD = 0.75
"""GB 50007 table 5.3.5 has the heavy row for p0 ≥ fak, and the light one up to this p0/fak."""
_FOOTING_SLENDERNESS = 10  # l/d over which a straight pile carries its load mostly by friction
_LAST_SLICE, _WIDTHS = (0.3, 0.6, 0.8, 1.0), (2, 4, 8)  # m, for a base up to each width, or wider
_DEEPEST_RADII = 400  # at this depth under a disc, σz is 1e-5 of its pressure


@dataclass(frozen=True, kw_only=True)
class FootingSummation(Result):
    """Settlement of the tips, or of a raft with no piles: `summed_mm` times the factors."""

    settlement_mm: float
    summed_mm: float
    psi: float
    """With any factor for grouting or driving."""
    psi_e: float = 1.0
    pressure_kPa: float
    equivalent_Es_MPa: float
    stop_depth_m: float
    scope: Scope = "foundation"
    in_scope: bool = True
    """False if the standard gives this foundation's settlement by another method."""
    caps: tuple[dict[str, float], ...] = ()
    """Of several caps, each one's `x_m`, `y_m` and `settlement_mm`. The rest is the worst one's."""

    def settlement_rows(self) -> list[Settlement]:
        modulus = f"Es {self.equivalent_Es_MPa:.4g} MPa"
        row = Settlement(self.settlement_mm, msg("base, centre"), modulus, self.scope)
        return [replace(row, kind="code") if self.in_scope else row]


def worst_cap(found: dict[Cap, FootingSummation], warnings: list[str]) -> FootingSummation:
    """The result of the cap that settles most, with a sheet of them all."""
    worst = max(found, key=lambda cap: found[cap].settlement_mm)
    result = replace(found[worst], warnings=(*warnings, *found[worst].warnings))
    if len(found) == 1:
        return result
    sheet = Sheet(
        msg("The separate caps"),
        (msg("centre"), msg("load (kN)"), "p0 (kPa)", msg("settlement (mm)")),
        tuple((cap.name, cap.load, cap.pressure, r.settlement_mm) for cap, r in found.items()),
    )
    said = msg(
        "Each of the {count} caps is summed under its own resultant, with the stress that the "
        "others add. The result is that of the cap at {place}, which settles most.",
        count=len(found),
        place=worst.name,
    )
    caps = tuple(
        {"x_m": cap.centre[0], "y_m": cap.centre[1], "settlement_mm": r.settlement_mm}
        for cap, r in found.items()
    )
    return replace(
        result, working=(*result.working, sheet), warnings=(said, *result.warnings), caps=caps
    )


def boussinesq_summation(case: Case) -> FootingSummation:
    """GB 50007: s = ψ·Σ σz·Δz/Es under a pier's base, or under a raft that has no piles."""
    if case.pile:
        return _under_pier(case)
    require_vertical_load(case)
    _require_ground(case, case.head_depth)
    caps, warnings, found = caps_of(case), list(service_warnings(case)), {}
    loads = Caps(caps)
    for cap in pressing(caps, warnings):
        radius = cap.sides[1] / 2
        depths = _depths(case, cap.top, radius)
        found[cap] = _summed(
            case, depths, cap.stress(loads, depths), cap.pressure, radius, cap.steps(), []
        )
    return worst_cap(found, warnings)


@for_settlement
def _under_pier(case: Case) -> FootingSummation:
    """The base as a deep circular footing of radius a: σz = p0·(1 − z³/(z² + a²)^1.5)."""
    pile, warnings = governing_pile(case)
    shape = case.piles.shape(pile)
    if case.typical_pile.bell is None and shape.slenderness > _FOOTING_SLENDERNESS:
        raise DoesNotApply(msg("for belled piles, or l/d of 10 or less"))
    _require_ground(case, shape.tip)
    share, radius = base_share(case, warnings), float(np.sqrt(shape.base_area / np.pi))
    pressure = share * float(case.piles.load[pile]) / shape.base_area
    over = msg("{share:.0%} of the load over the base", share=share)
    rows: list[Step] = [(msg("pressure p0"), pressure, "kPa", over)]
    if dug := dug_weight(case):
        if pressure <= dug:
            raise no_net_pressure(pressure, dug)
        rows = [(msg("pressure p"), pressure, "kPa", over), dug_step(dug)]
        pressure -= dug
        rows.append((msg("pressure p0"), pressure, "kPa", "p − pc"))
    depths = _depths(case, shape.tip, radius)
    z = depths - shape.tip
    stress = pressure * (1 - (z / np.hypot(z, radius)) ** 3)
    result = _summed(case, depths, stress, pressure, radius, rows, warnings)
    return replace(result, scope=single_pile_scope(case))


def _require_ground(case: Case, top: float) -> None:
    ground, dug = case.ground, (s for s, _, _ in case.ground.between(0, case.pit_depth))
    fak = [] if case.methods.boussinesq_summation.psi else lacking([ground.at(top)], "fak_kPa")
    with also_lacking(moduli_needs(ground, top)):
        require(fak + lacking(dug, "unit_weight_kN_m3"))


def _depths(case: Case, top: float, radius: float) -> Floats:
    return depth_grid(top, case.ground.rigid_base or top + _DEEPEST_RADII * radius, radius)


def _summed(
    case: Case,
    depths: Floats,
    stress: Floats,
    pressure: float,
    radius: float,
    rows: list[Step],
    warnings: list[str],
) -> FootingSummation:
    """The sum under a footing at `depths[0]`, which is twice `radius` wide."""
    options, bearing = case.methods.boussinesq_summation, case.ground.at(depths[0])
    thickness = options.slice_m or _LAST_SLICE[np.searchsorted(_WIDTHS, 2 * radius)]
    column = StressProfile(case.ground, depths, stress, depths[-1])
    total = column.compression(depths)
    last = total - column.compression(depths - thickness)
    column = replace(column, stop=last_crossing(depths, last - options.stop_share * total))
    Es, level = equivalent_modulus([column]), pressure / (bearing.layer.fak_kPa or np.inf)
    heavy = float(np.clip((level - _LIGHT_LOAD) / (1 - _LIGHT_LOAD), 0, 1))
    table = replace(
        _PSI_HEAVY, y=tuple(np.add(_PSI_LIGHT, heavy * np.subtract(_PSI_HEAVY.y, _PSI_LIGHT)))
    )
    rule = msg("the table, by Es and p0/fak = {level:.3g}", level=level)
    psi, how = given_or_derived(options.psi, lambda: table.at(Es, warnings), rule)
    sheet = steps(
        msg("The base as a footing") if case.pile else msg("The raft as a footing"),
        *rows,
        (
            msg("last slice"),
            thickness,
            "m",
            msg("the case") if options.slice_m else msg("by the base's width"),
        ),
        (
            msg("end of the sum"),
            column.stop,
            "m",
            msg("last slice adds {stop_share:.1%}, or less", stop_share=options.stop_share),
        ),
        ("s′", column.mm, "mm", msg("Σ σz·Δz/Es under the centre")),
        (msg("equivalent Es"), Es, "MPa", "ΣA/Σ(A/Es)"),
        (msg("empirical factor ψ"), psi, "", how),
        (msg("settlement"), psi * column.mm, "mm", "ψ·s′"),
    )
    return FootingSummation(
        source=msg("GB 50007-2011, 5.3.5 (second-hand; the last slice's thickness recalled)"),
        working=(column.sheet(msg("Slices"), column.widening_cuts(radius / 2)), sheet),
        warnings=(*warnings, *column_warnings([column] if pressure else [])),
        charts=(column.chart(BOUSSINESQ_TITLE),),
        settlement_mm=psi * column.mm,
        summed_mm=column.mm,
        psi=psi,
        pressure_kPa=pressure,
        equivalent_Es_MPa=Es,
        stop_depth_m=column.stop,
    )

"""Settlement of each pile from Mindlin's stress on its axis, as two Chinese codes sum it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, TypeVar

import numpy as np

from pilebulb.analytic.foundation.load_sharing import by_pile, spread_note, tilt
from pilebulb.analytic.methods.cap_effect import END_BEARING
from pilebulb.analytic.methods.common import Table, overburden
from pilebulb.analytic.methods.friction.transfer import pile_loads, transfer_warnings
from pilebulb.analytic.methods.inputs import also_lacking, require
from pilebulb.analytic.methods.resultant import for_settlement
from pilebulb.analytic.methods.settlement.axis_stress import AxisStress
from pilebulb.analytic.methods.settlement.caps import Caps, added_shares
from pilebulb.analytic.methods.settlement.installation import installation_factor
from pilebulb.analytic.methods.settlement.pile_groups import pile_groups
from pilebulb.analytic.methods.settlement.sparse_loads import of_equal_area, scaled, sparse_loads
from pilebulb.analytic.methods.settlement.summing import (
    StressProfile,
    column_warnings,
    deepest_stop,
    depth_grid,
    equivalent_modulus,
    given_or_derived,
    ground_needs,
    moduli_needs,
)
from pilebulb.analytic.results import Result, Settlement, steps
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.message import msg, msg_in
from pilebulb.model.terms import term

T = TypeVar("T")
MINDLIN_TITLE = msg("JGJ 94 Mindlin summation")
GEDDES_TITLE = msg("GB 50007 Geddes summation")
_GEDDES_FACTOR = Table(
    msg("ψ"), msg("Es (MPa)"), (15, 25, 35, 40), (1.0, 0.8, 0.6, 0.3), True, True
)
_XI_SLENDERNESS, _XI_FRICTION = (30, 50), (2 / 3, 1 / 2)
"""JGJ 94 5.5.14: a friction pile's ξ at these l/d, and linear between them."""
_SLICE_RADII = 4  # slices two base diameters thick give about the compression that a disc would
_NOTABLE_HEAVE = 0.01  # of a pile's settlement: less changes no design


@dataclass(frozen=True, kw_only=True)
class PileSummation(Result):
    """`settlement_mm` is the mean over the piles. The depth is that under the worst pile."""

    settlement_mm: float
    base_settlement_mm: float
    shaft_compression_mm: float
    pile_settlements_mm: tuple[float, ...]
    max_settlement_mm: float
    differential_settlement_mm: float
    tilt: float
    psi: float
    equivalent_Es_MPa: float
    stop_depth_m: float
    raft_share: float = 0.0
    """Of the load, that which the ground under the caps takes."""
    in_scope: bool = True
    """False if the standard gives this foundation's settlement by another method."""

    def settlement_rows(self) -> list[Settlement]:
        if self.shaft_compression_mm:
            only, mean, largest = (
                msg_in("settlement", "head"),
                msg("head, mean"),
                msg("head, largest"),
            )
        else:
            only, mean, largest = (
                msg_in("settlement", "base"),
                msg("base, mean"),
                msg("base, largest"),
            )
        modulus = f"Es {self.equivalent_Es_MPa:.4g} MPa"
        rows = [(self.settlement_mm, mean), (self.max_settlement_mm, largest)]
        return [
            Settlement(mm, where, modulus, kind="code" if self.in_scope else "other")
            for mm, where in (rows if len(self.pile_settlements_mm) > 1 else [(rows[0][0], only)])
        ]


@for_settlement
def mindlin_summation(case: Case) -> PileSummation:
    """JGJ 94: s = ψ·Σ (σz + σzc)·Δz/Es + ξe·Ql/(EA), counting the pile's diameter."""
    options, piles = case.methods.mindlin_summation, case.piles
    found = _with_ground(case, options.stop_ratio, sparse_loads)
    shares, warnings = added_shares(case, whole_if_deep=True)
    loads = list(map(scaled, found.piles, shares.tolist()))
    caps = [replace(cap, load=cap.load * shares[cap.piles[0]]) for cap in found.caps]
    bottom = _bottom(case, options.stop_ratio)
    reach = options.reach * piles.each("length")
    field = AxisStress(piles, loads, options.poisson, reach, bottom, floor=case.pit_depth)
    columns, bearing, grid = [], Caps(caps), _grids(case, bottom)
    for i, (load, point) in enumerate(zip(loads, piles.xy, strict=True)):
        depths, weight = grid(load.tip, load.radius)
        stress = field.stress(i, depths) + bearing.stress(point, depths)
        columns.append(
            StressProfile.to_overburden(case.ground, depths, stress, options.stop_ratio, weight)
        )
    end_bearing = found.tip_ratios > END_BEARING
    xi = np.where(
        end_bearing, 1.0, np.interp(piles.each("slenderness"), _XI_SLENDERNESS, _XI_FRICTION)
    )
    xi = xi if options.xi is None else np.full(len(piles), options.xi)
    heads = np.array([load.force for load in found.piles])
    shaft = 1e3 * xi * heads * piles.each("length") / (piles.each("E") * piles.each("area"))
    warnings += found.warnings
    by_tip = {
        tip: installation_factor(case, "mindlin_summation", tip, warnings)
        for tip in sorted({shape.tip for shape in piles.shapes})
    }
    psi, (factor, installation) = options.psi or 1.0, max(by_tip.values(), key=lambda f: f[0])
    values, worst = _shared_fields(case, columns, psi * factor, shaft, warnings)
    column, kind = (
        columns[worst],
        msg("end-bearing") if end_bearing[worst] else msg("friction pile, by l/d"),
    )
    friction = case.transfer.pattern if case.transfer else options.friction
    sheet = steps(
        msg("Pile {pile}", pile=piles.names[worst]),
        *found.rows.get(worst, ()),
        (msg("load on the pile, Q"), heads[worst], "kN", ""),
        (msg("share on the base, α"), found.tip_ratios[worst], "", found.origin),
        (msg("friction along the shaft"), term(friction), "", ""),
        (msg("Poisson ratio"), options.poisson, "", msg("for the stresses")),
        (msg("piles counted within"), reach[worst], "m", f"{options.reach:g}·l"),
        (
            msg("end of the sum"),
            column.stop,
            "m",
            msg("σz = {stop_ratio:g}·σc, or the rigid base", stop_ratio=options.stop_ratio),
        ),
        ("Σ (σz + σzc)·Δz/Es" if caps else "Σ σz·Δz/Es", column.mm, "mm", msg("the slices above")),
        (msg("empirical factor ψ"), psi, "", msg("1 unless the case sets it")),
        *installation,
        (
            msg("shaft compression factor ξe"),
            xi[worst],
            "",
            kind if options.xi is None else msg("the case"),
        ),
        (msg("shaft compression"), shaft[worst], "mm", msg("ξ·Ql/(EA)")),
        (msg("settlement"), values["max_settlement_mm"], "mm", msg("ψ·Σ + shaft compression")),
    )
    cuts = column.widening_cuts(loads[worst].base_radius / 2)
    slices = column.sheet(
        msg("Slices under pile {pile}", pile=piles.names[worst]), cuts, options.stop_ratio
    )
    source = msg("JGJ 94-2008, 5.5.14, 5.5.15 and appendix F")
    if case.transfer and friction not in ("uniform", "triangle"):
        source = msg("JGJ 94-2008, 5.5.14 and 5.5.15, with the patterns of Liu et al. 2014")
    each = np.array(values["pile_settlements_mm"])
    return PileSummation(
        source=source,
        working=(slices, sheet, *by_pile(piles, heads, each)),
        notes=spread_note(MINDLIN_TITLE, piles, each),
        charts=(column.chart(MINDLIN_TITLE, options.stop_ratio),),
        raft_share=sum(cap.load for cap in found.caps) / case.total_load,
        in_scope=any(group.is_sparse for group in pile_groups(case)),
        **values,
    )


@for_settlement
def geddes_summation(case: Case) -> PileSummation:
    """GB 50007: s = ψ·Σ σz·Δz/Es from point and line loads, with σz at each slice's middle."""
    options, piles = case.methods.geddes_summation, case.piles
    loads = list(map(of_equal_area, _with_ground(case, options.stop_ratio, pile_loads)))
    shares, warnings = added_shares(case, whole_if_deep=False)
    loads = list(map(scaled, loads, shares.tolist()))
    thickness = options.slice_m or _SLICE_RADII * max(load.base_radius for load in loads)
    bottom = _bottom(case, options.stop_ratio)
    everywhere = np.full(len(piles), np.inf)
    field = AxisStress(
        piles,
        loads,
        options.poisson,
        everywhere,
        bottom + thickness,
        as_lines=True,
        floor=case.pit_depth,
    )
    columns, grid = [], _grids(case, bottom, slice(1, None, 2))
    for i, load in enumerate(loads):
        depths, weight = grid(load.tip, load.radius)
        smooth = StressProfile.to_overburden(
            case.ground, depths, field.stress(i, depths), options.stop_ratio, weight
        )
        edges = load.tip + thickness * np.arange((smooth.stop - load.tip) // thickness + 2)
        stress = field.stress(i, edges[:-1] + thickness / 2)
        columns.append(replace(smooth, depths=edges.repeat(2)[1:-1], stress=stress.repeat(2)))
    Es = equivalent_modulus(columns)
    psi, how = given_or_derived(
        options.psi, lambda: _GEDDES_FACTOR.at(Es, []), msg("the table, by Es")
    )
    warnings += transfer_warnings(case)
    values, worst = _shared_fields(case, columns, psi, np.zeros(len(piles)), warnings)
    column = columns[worst]
    if (summed := column.stop - column.top) < thickness / 2:
        values["warnings"] += (
            msg(
                "The sum ends {summed:.3g} m under the tip, above the middle of the first slice, "
                "where its stress is read: the result is too low. Rely on JGJ 94's Mindlin "
                "summation.",
                summed=summed,
            ),
        )
    sheet = steps(
        msg("Pile {pile}", pile=piles.names[worst]),
        (msg("Poisson ratio"), options.poisson, "", msg("for the stresses")),
        (
            msg("thickness of the slices"),
            thickness,
            "m",
            msg("the case") if options.slice_m else msg("two base diameters"),
        ),
        (
            msg("end of the sum"),
            column.stop,
            "m",
            msg("σz = {stop_ratio:g}·σc, or the rigid base", stop_ratio=options.stop_ratio),
        ),
        ("Σ σz·Δz/Es", column.mm, "mm", msg("the slices above")),
        (msg("equivalent Es"), Es, "MPa", msg("ΣA/Σ(A/Es), over all piles")),
        (msg("empirical factor ψ"), psi, "", how),
        (msg("settlement"), values["max_settlement_mm"], "mm", "ψ·Σ"),
    )
    title = msg("Slices under pile {pile}", pile=piles.names[worst])
    note = msg(
        "{geddes_title}: the slices are {thickness:g} m thick. The stress is unbounded at the "
        "tip, so thinner slices give more settlement without limit.",
        geddes_title=GEDDES_TITLE,
        thickness=thickness,
    )
    spread = spread_note(GEDDES_TITLE, piles, np.array(values["pile_settlements_mm"]))
    slices = column.sheet(title, np.unique(column.depths), options.stop_ratio)
    return PileSummation(
        source=msg("GB 50007-2011, appendix R (formulas second-hand, factor recalled)"),
        working=(
            slices,
            sheet,
            *by_pile(piles, piles.load, np.array(values["pile_settlements_mm"])),
        ),
        notes=(note, *spread),
        charts=(column.chart(GEDDES_TITLE, options.stop_ratio),),
        **values,
    )


def _with_ground(case: Case, ratio: float, loads: Callable[[Case], T]) -> T:
    """The loads, once they and the ground both have all that the sum needs."""
    piles = case.piles
    missing = ground_needs(case.ground, piles.each("tip").max(), piles.load.sum(), ratio)
    with also_lacking(missing or moduli_needs(case.ground, piles.each("tip").min())):
        found = loads(case)
    require(missing)
    return found


def _bottom(case: Case, ratio: float) -> float:
    """A depth that no pile's sum can pass."""
    piles = case.piles
    return deepest_stop(case.ground, piles.each("tip").max(), piles.load.sum(), ratio)


def _grids(
    case: Case, bottom: float, taken: slice = slice(None)
) -> Callable[[float, float], tuple[Floats, Floats]]:
    """From a pile's tip and radius to depths and their overburden, which like piles share."""

    @cache
    def grid(tip: float, radius: float) -> tuple[Floats, Floats]:
        depths = depth_grid(tip, bottom, radius)[taken]
        depths[-1] = bottom
        return depths, overburden(case.ground, depths)

    return grid


def _shared_fields(
    case: Case, columns: list[StressProfile], psi: float, shaft: Floats, said: list[str]
) -> tuple[dict[str, Any], int]:
    """The fields that both methods fill alike, and the pile that settles most."""
    base = psi * np.array([column.mm for column in columns])
    total, worst = base + shaft, int((base + shaft).argmax())
    warnings = said + column_warnings(columns)
    heave = psi * np.array([column.compressive.mm for column in columns]) - base
    if (lifted := np.flatnonzero(heave > _NOTABLE_HEAVE * abs(total))).size:
        pile = lifted[heave[lifted].argmax()]
        warnings.append(
            msg(
                "Tension above the tips of longer piles is summed as heave: it takes {heave:.3g} "
                "mm off pile {pile}. The method is for tips at one level: a longer neighbour in "
                "fact drags a pile down.",
                heave=heave[pile],
                pile=case.piles.names[pile],
            )
        )
    values = {
        "warnings": tuple(warnings),
        "settlement_mm": float(total.mean()),
        "base_settlement_mm": float(base.mean()),
        "shaft_compression_mm": float(shaft.mean()),
        "pile_settlements_mm": tuple(total.tolist()),
        "max_settlement_mm": float(total[worst]),
        "differential_settlement_mm": float(np.ptp(total)),
        "tilt": tilt(case.piles, total),
        "psi": psi,
        "equivalent_Es_MPa": equivalent_modulus(columns),
        "stop_depth_m": columns[worst].stop,
    }
    return values, worst

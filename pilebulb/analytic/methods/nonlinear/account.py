"""The sheets, charts and notes of `nonlinear`."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pilebulb.analytic.foundation.load_sharing import axial_chart, sharing_note
from pilebulb.analytic.foundation.slip.patches import base_patches
from pilebulb.analytic.methods.nonlinear.analysis import Analysis
from pilebulb.analytic.methods.nonlinear.cautions import cautions
from pilebulb.analytic.methods.nonlinear.result import TITLE, Nonlinear
from pilebulb.analytic.results import Cell, Chart, Series, Sheet, Step, steps
from pilebulb.model.case import Case
from pilebulb.model.message import clauses, msg
from pilebulb.model.terms import term

_TEST_POINTS = 40


def explained(result: Nonlinear, analysis: Analysis) -> Nonlinear:
    return replace(
        result,
        working=(_model(result, analysis), _curve(result), *_piles(result, analysis)),
        notes=tuple(_notes(result, analysis)),
        warnings=tuple(dict.fromkeys(cautions(result, analysis))),
        charts=tuple(_charts(result, analysis)),
    )


def _model(result: Nonlinear, analysis: Analysis) -> Sheet:
    sources = clauses(dict.fromkeys(limits.source for limits in analysis.limits))
    rows: list[Step] = [
        (msg("law"), term(result.law), "", ""),
        (msg("modulus"), result.modulus, "", ""),
    ]
    if analysis.limits:
        rows.append((msg("limit of the shafts"), result.shaft_kN, "kN", sources))
        rows.append((msg("limit of the bases"), result.base_kN, "kN", sources))
        law, (kind, ratios) = (
            analysis.surface.law,
            next(analysis.surface.by_type(analysis.surface.law.ratio)),
        )
        limits, is_base = next(analysis.surface.by_type(law.pushing))[1][0], base_patches(kind.pile)
        for name, part in ((msg("Rf of the shaft"), ~is_base), (msg("Rf of the base"), is_base)):
            if result.law == "hyperbolic" and limits[part].any():
                mean = float(np.average(ratios[0, part], weights=limits[part]))
                rows.append((name, mean, "", msg("limit over asymptote")))
    if analysis.bearing:
        rows.append(
            (
                msg("greatest pressure under the raft"),
                analysis.bearing[0],
                "kPa",
                analysis.bearing[1],
            )
        )
        rows.append((msg("limit of the raft"), result.raft_kN, "kN", ""))
    if fit := result.fit:
        test = msg("fitted to the load test")
        rows.append((msg("factor on the moduli"), fit.modulus_factor, "", test))
        rows.append((msg("factor on the friction"), fit.shaft_factor, "", test))
        rows.append((msg("factor on the base"), fit.base_factor, "", test))
    rows.append((msg("load at failure"), result.capacity_kN, "kN", msg("limit analysis")))
    rows.append((msg("factor of safety"), result.factor_of_safety, "", result.combination or ""))
    return steps(msg("Model"), *rows)


def _curve(result: Nonlinear) -> Sheet:
    curve, loads = result.curve, result.curve_pile_loads_kN
    columns = {msg("load (kN)"): curve["load_kN"], msg("settlement (mm)"): curve["settlement_mm"]}
    if loads.shape[1] > 1:
        columns[msg("least on a pile (kN)")] = loads.min(axis=1)
        columns[msg("most on a pile (kN)")] = loads.max(axis=1)
    if "raft_share" in curve and loads.shape[1]:
        columns[msg("raft's share")] = curve["raft_share"]
    rows = zip(*(values.tolist() for values in columns.values()), strict=True)
    return Sheet(msg("Load against settlement"), tuple(columns), tuple(rows))


def _piles(result: Nonlinear, analysis: Analysis) -> Iterator[Sheet]:
    if not result.pile_loads_kN:
        return
    columns = {
        msg("pile"): analysis.case.piles.names,
        msg("load (kN)"): result.pile_loads_kN,
        msg("on the base (kN)"): result.pile_base_loads_kN,
        msg("capacity (kN)"): result.pile_capacities_kN,
        msg("settlement (mm)"): result.pile_settlements_mm,
        msg("secant spring (MN/m)"): result.pile_springs_MN_m,
    }
    if drag := result.downdrag:
        columns[msg("neutral plane (m)")] = drag["neutral_plane_m"]
        columns[msg("greatest force (kN)")] = drag["max_force_kN"]
    rows: list[tuple[Cell, ...]] = list(zip(*columns.values(), strict=True))
    yield Sheet(msg("Each pile"), tuple(columns), tuple(rows))


def _notes(result: Nonlinear, analysis: Analysis) -> Iterator[str]:
    if result.settlement_mm is None:
        return
    piles = analysis.case.piles
    if result.pile_loads_kN:
        loads, mm = np.array(result.pile_loads_kN), np.array(result.pile_settlements_mm)
        share = result.raft_share if analysis.bearing else None
        yield from sharing_note(TITLE, piles, loads, mm, share)
    if drag := result.downdrag:
        worst = int(np.argmax(drag["max_force_kN"]))
        yield msg(
            "The ground's surface settles {surface:.3g} mm, and takes the foundation from "
            "{before:.3g} to {after:.3g} mm. It drags pile {pile} by {drag:,.0f} kN, to a force of "
            "{force:,.0f} kN at the neutral plane, {depth:.1f} m deep.",
            surface=drag["surface_settlement_mm"],
            before=drag["settlement_before_mm"],
            after=result.settlement_mm,
            pile=piles.names[worst],
            drag=drag["drag_kN"][worst],
            force=drag["max_force_kN"][worst],
            depth=drag["neutral_plane_m"][worst],
        )
    if fit := result.fit:
        yield msg(
            "To follow the load test within {misfit:.1%} of its greatest load, the moduli are "
            "times {moduli:.3g}, the friction times {shaft:.3g} and the base times {base:.3g}.",
            misfit=fit.misfit,
            moduli=fit.modulus_factor,
            shaft=fit.shaft_factor,
            base=fit.base_factor,
        )


def curve_chart(case: Case, *series: Series) -> Chart:
    """One pile's curve is drawn with any load test's. A whole foundation's has another scale."""
    is_alone = len(case.piles) == 1 and not (case.slab and case.slab.bears)
    name = "load_settlement" if is_alone or not case.load_test else "foundation_curve"
    axes = msg("load (kN)"), msg("head settlement (mm)")
    return Chart(name, msg("Load against settlement"), *axes, series, by_depth=False)


def _charts(result: Nonlinear, analysis: Analysis) -> Iterator[Chart]:
    case, curve = analysis.case, result.curve
    is_alone = len(case.piles) == 1 and not analysis.bearing
    series = [Series(TITLE, curve["load_kN"].tolist(), curve["settlement_mm"].tolist())]
    if result.settlement_mm is not None:
        series.append(
            Series(msg("the case's load"), [result.load_kN], [result.settlement_mm], "points")
        )
    yield (chart := curve_chart(case, *series))
    if analysis.tested and not is_alone:
        depths = np.linspace(0, analysis.tested.measured.settlement.max(), _TEST_POINTS)
        loads = np.r_[0, analysis.tested.loads(analysis.fit, depths[1:])]
        fitted = Series(msg("one pile, as fitted"), loads.tolist(), (1e3 * depths).tolist())
        yield replace(
            chart, name="load_settlement", title=msg("Static load test"), series=(fitted,)
        )
    if len(case.piles) and not is_alone:
        yield _sharing_chart(result, analysis)
    if result.axial_forces:
        forces = [(each["depth_m"], each["force_kN"]) for each in result.axial_forces.values()]
        yield from axial_chart(TITLE, case.piles, np.array(result.pile_loads_kN), forces)


def _sharing_chart(result: Nonlinear, analysis: Analysis) -> Chart:
    """The piles that are farthest from the middle and nearest to it, and the raft."""
    piles, loads = analysis.case.piles, result.curve_pile_loads_kN
    mm = result.curve["settlement_mm"].tolist()
    out = np.hypot(*(piles.xy - piles.xy.mean(axis=0)).T).round(6)
    outer, inner = int(out.argmax()), int(out.argmin())
    labels = {outer: msg("outermost pile, {pile}", pile=piles.names[outer])}
    labels.setdefault(inner, msg("innermost pile, {pile}", pile=piles.names[inner]))
    series = [Series(label, loads[:, pile].tolist(), mm) for pile, label in labels.items()]
    if analysis.bearing:
        on_raft = (result.curve["load_kN"] - loads.sum(axis=1)) / len(piles)
        series.append(Series(msg("raft, for each pile"), on_raft.tolist(), mm, "dashed"))
    title, axes = msg("How the load is shared"), (msg("load (kN)"), msg("settlement (mm)"))
    return Chart("load_sharing", title, *axes, tuple(series), by_depth=False)

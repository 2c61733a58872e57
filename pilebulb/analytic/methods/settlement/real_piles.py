"""Real piles, groups and rafts bonded to layered ground, by boundary elements."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pilebulb.analytic.fields.kernels.blas import one_blas_thread
from pilebulb.analytic.foundation.load_sharing import (
    axial_chart,
    by_pile,
    secant,
    sharing_note,
    tilt,
)
from pilebulb.analytic.methods.common import overburden
from pilebulb.analytic.methods.friction.fit import fit_pattern
from pilebulb.analytic.methods.load_test.calibration import calibration
from pilebulb.analytic.methods.settlement.elastic_model import elastic_warnings, solved
from pilebulb.analytic.methods.settlement.elastic_result import Elastic
from pilebulb.analytic.methods.settlement.envelope import envelope
from pilebulb.analytic.methods.settlement.raft_stiffness import empirical_ratio
from pilebulb.analytic.methods.stand_in import stand_in_notes, stand_in_sheets
from pilebulb.analytic.results import (
    Chart,
    NotApplicable,
    Series,
    Sheet,
    steps,
)
from pilebulb.model.actions import spread
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.message import msg, sentences
from pilebulb.model.shape import PileShape
from pilebulb.model.terms import term

if TYPE_CHECKING:
    from pilebulb.analytic.foundation.solve import Foundation

_MM_DECIMALS = 9  # a pile that settles less has only rounding for a spring
TITLE = msg("Exact elasticity")
BESIDE_PATTERN_TITLE = msg("Exact elasticity, real piles")


@one_blas_thread()
def real_piles(case: Case, title: str = TITLE) -> Elastic:
    """Settlement, load sharing, axial force and friction. It ignores `[transfer]`."""
    answer = solved(case, "layered")
    mm, combined = 1e3 * answer.settlements, envelope(case, answer)
    share = (
        float(1 - answer.loads.sum() / case.total_load) if case.raft and case.total_load else None
    )
    result = Elastic(
        source=msg("Linear elasticity: boundary elements on the exact solution for layered ground"),
        working=(_model_sheet(case, answer), *stand_in_sheets(case.piles)),
        notes=stand_in_notes(case.piles),
        warnings=(*elastic_warnings(case, answer), *combined.warnings),
        settlement_mm=1e3 * answer.settlement,
        pile_settlements_mm=tuple(mm.tolist()),
        pile_loads_kN=tuple(answer.loads.tolist()),
        pile_springs_MN_m=tuple(secant(answer.loads, mm.round(_MM_DECIMALS)).tolist()),
        differential_settlement_mm=0.0,
        tilt=0.0,
        raft_share=share if answer.system.contact or share is None else 0.0,
        modulus_factor=calibration(case).factor,
        combination=case.loading.service.name or None,
        combinations=combined.combinations,
        pile_load_envelope=combined.pile_load_envelope,
        raft_envelope=combined.raft_envelope,
        is_pressed=bool(case.total_load),
    )
    result = _with_piles(result, case, answer, title) if case.pile else result
    result = _with_pit(_with_raft(result, case, answer), case, answer)
    result = _extended(result, combined.sheets, combined.notes)
    if answer.bends or (case.holds_heads and not case.pile):
        from pilebulb.analytic.methods.settlement.sideways import sideways_results

        found = sideways_results(case, combined.answers, title)
        charts, warnings = (*result.charts, *found.charts), (*result.warnings, *found.warnings)
        return _extended(
            result, found.sheets, found.notes, charts=charts, warnings=warnings, **found.values
        )
    if len(case.piles) == 1:  # by symmetry it stays upright
        still = dict.fromkeys(("head_deflections_mm", "head_rotations"), ((0.0, 0.0),))
        return _extended(result, (), (), max_moments_kNm=(0.0,), **still)
    return result


def _extended(
    result: Elastic, sheets: Sequence[Sheet], notes: Sequence[str], **values: Any
) -> Elastic:
    working, said = (*result.working, *sheets), (*result.notes, *notes)
    return replace(result, working=working, notes=said, **values)


def _with_raft(result: Elastic, case: Case, answer: "Foundation") -> Elastic:
    if not case.slab:
        return result
    from pilebulb.analytic.foundation.grid_contact import grid_lines
    from pilebulb.analytic.methods.settlement.subgrade import subgrade

    system, forces = answer.system, answer.cell_forces
    if (contact := system.contact) and case.slab.is_centred:
        x, y = grid_lines(case.piles, case.slab)
        on_grid = {"x_m": x, "y_m": y, "pressure_kPa": contact.pressure_on(x, y, forces)}
        result = replace(result, contact_pressure=on_grid)
    if not (raft := answer.raft):
        if not contact:
            return result
        settlement = system.apply_flexibility(answer.forces)[system.cells]
        return replace(result, subgrade=subgrade(contact, forces, settlement))
    from pilebulb.analytic.methods.settlement.raft_account import raft_notes, raft_sheets
    from pilebulb.analytic.methods.settlement.raft_results import RaftResults

    found = RaftResults(case, raft, answer)
    nodes, columns = found.nodes(), found.columns()
    distortions = columns["pairs"]["angular_distortion"] if columns else ()
    if case.rigid_cap or not case.pile:
        result = replace(result, tilt=found.steepest_tilt())
    if not case.pile:
        result = replace(result, differential_settlement_mm=float(np.ptp(nodes["settlement_mm"])))
    return _extended(
        result,
        raft_sheets(raft, nodes, columns),
        raft_notes(case, nodes, columns),
        raft_nodes=nodes,
        raft_triangles=raft.mesh.triangles,
        subgrade=found.subgrade(),
        columns=columns,
        angular_distortion=float(max(distortions)) if len(distortions) else None,
    )


def _with_pit(result: Elastic, case: Case, answer: "Foundation") -> Elastic:
    """The raft is cast on ground that has already heaved, so all its load makes it settle."""
    if not (case.pit_depth and case.slab):
        return result
    notes = [
        msg(
            "The pit's walls are left out, which is on the safe side, and the weight of the ground "
            "dug out is not taken off the load, since that ground heaves before the raft is cast."
        )
    ]
    try:
        relief = float(overburden(case.ground, case.pit_depth))
    except NotApplicable:  # there are no unit weights
        return _extended(result, (), notes)
    service = case.loading.service
    lifted = (spread("", cap, -relief * cap.area) for cap in case.slab.caps)
    try:
        net = answer.solver.under(replace(service, actions=(*service.actions, *lifted))).settlement
    except NotApplicable:
        return _extended(result, (), notes)
    notes.append(msg("With it taken off, the settlement is {net:.3g} mm.", net=1e3 * net))
    return _extended(result, (), [sentences(notes)], net_settlement_mm=1e3 * net)


def _with_piles(result: Elastic, case: Case, answer: "Foundation", title: str) -> Elastic:
    piles, mm, most = case.piles, 1e3 * answer.settlements, int(answer.loads.argmax())
    by_number = sorted(answer.system.axial_forces(answer.forces), key=lambda row: row[0])
    axial = [(depths, forces) for _, depths, forces in by_number]
    result = replace(
        result,
        differential_settlement_mm=float(np.ptp(mm)),
        tilt=float(np.hypot(*answer.slope)) if answer.slope else tilt(piles, mm),
        axial_forces={
            name: {"depth_m": z, "force_kN": n}
            for name, (z, n) in zip(piles.names, axial, strict=True)
        },
    )
    if not case.total_load:
        return _extended(result, by_pile(piles, answer.loads, mm), ())
    depths, friction = _friction(piles.shape(most), *axial[most])
    fit = fit_pattern(depths, friction) if np.trapezoid(friction, depths) > 0 else None
    alone = np.array([kind.springs[0, 0] for kind in answer.system.pile_types])[piles.kind]
    ratio = float(answer.settlements.mean() / (case.total_load / len(piles) / alone).mean())
    usual = empirical_ratio(len(piles)) if len(piles) > 1 else None
    tip_ratio = float(axial[most][1][-1] / answer.loads[most])
    notes = [
        msg(
            "{title}: the tip takes {tip_ratio:.1%} of the load of pile {pile}.",
            title=title,
            tip_ratio=tip_ratio,
            pile=piles.names[most],
        )
        if len(piles) > 1
        else msg(
            "{title}: the tip takes {tip_ratio:.1%} of the load.", title=title, tip_ratio=tip_ratio
        )
    ]
    if fit:
        notes.append(
            msg("Friction is nearest to the {pattern} pattern.", pattern=term(fit.pattern))
        )
    if usual:
        notes.append(
            msg(
                "The group's settlement ratio is {ratio:.3g}, against {usual:.3g} empirically.",
                ratio=ratio,
                usual=usual,
            )
        )
    curve = Series(title, friction.tolist(), depths.tolist())
    share = result.raft_share if answer.system.contact else None
    return _extended(
        result,
        (_pile_sheet(case, most, *axial[most]), *by_pile(piles, answer.loads, mm)),
        (sentences(notes), *sharing_note(title, piles, answer.loads, mm, share)),
        charts=(
            Chart(
                "friction", msg("Shaft friction"), msg("friction (kPa)"), msg("depth (m)"), (curve,)
            ),
            *axial_chart(title, piles, answer.loads, axial),
        ),
        tip_ratio=tip_ratio,
        nearest_pattern=fit,
        friction={"depth_m": depths, "friction_kPa": friction},
        pile_stiffness_MN_m=float(alone[most] / 1e3),
        settlement_ratio=ratio,
        empirical_settlement_ratio=usual,
    )


def _friction(shape: PileShape, depths: Floats, force: Floats) -> tuple[Floats, Floats]:
    """The fall in axial force between stations, over the shaft's surface, as a stepped curve."""
    mean = -np.diff(force) / np.diff(depths) / shape.perimeter
    return depths.repeat(2)[1:-1], mean.repeat(2)


def _model_sheet(case: Case, answer: "Foundation") -> Sheet:
    return steps(
        msg("Model"),
        (msg("layers"), len(answer.system.medium.tops), "", msg("of different stiffness")),
        (
            msg("factor on their moduli"),
            calibration(case).factor,
            "",
            msg("1 unless load_test.calibrate"),
        ),
        (msg("unknown forces"), answer.system.size, "", ""),
        (msg("iterations"), answer.iterations, "", msg("conjugate gradients")),
    )


def _pile_sheet(case: Case, pile: int, depths: Floats, force: Floats) -> Sheet:
    friction = _friction(case.piles.shape(pile), depths, force)[1][::2]
    rows = zip(depths.tolist(), force.tolist(), [*friction.tolist(), None], strict=True)
    headings = (msg("depth (m)"), msg("axial force (kN)"), msg("friction below (kPa)"))
    return Sheet(msg("Down pile {pile}", pile=case.piles.names[pile]), headings, tuple(rows))

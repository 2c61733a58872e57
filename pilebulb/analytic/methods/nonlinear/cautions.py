"""The warnings of `nonlinear`: what it assumes, and where a case strains that."""

from collections.abc import Iterator

import numpy as np

from pilebulb.analytic.methods.checks.deformation import allowable_settlement
from pilebulb.analytic.methods.common import cap_numbers
from pilebulb.analytic.methods.load_test.calibration import calibration
from pilebulb.analytic.methods.nonlinear.analysis import Analysis
from pilebulb.analytic.methods.nonlinear.fitting import EXTRAPOLATION
from pilebulb.analytic.methods.nonlinear.result import Nonlinear
from pilebulb.analytic.methods.settlement.elastic_model import TOO_CLOSE_TO_BEND
from pilebulb.analytic.results import NotApplicable
from pilebulb.model.ground import conversions, named
from pilebulb.model.message import msg

_LOW_SAFETY = 1.5  # under this factor, a tenth less capacity moves the settlement by much more
_AT_LIMIT = 0.995  # of a pile's capacity
_NOTABLE_AREA = 0.05  # of a raft. The very edge of a stiff one always yields
_WHOLE_CURVE = 0.98  # of the capacity
_POOR_FIT = 0.05  # of the greatest test load
_LEAST_FORCE = 1.0  # kN: less would be shown as 0


def cautions(result: Nonlinear, analysis: Analysis) -> Iterator[str]:
    yield from _of_load(result, analysis)
    yield from (warning for limits in analysis.limits for warning in limits.warnings)
    yield from analysis.bearing[2] if analysis.bearing else ()
    yield from _of_moduli(result, analysis)
    yield from _of_fit(result, analysis)
    yield from _of_settlement(result, analysis)
    yield from _of_drag(result, analysis)
    yield from _of_model(result, analysis)
    yield from _of_block(result, analysis)


def _of_load(result: Nonlinear, analysis: Analysis) -> Iterator[str]:
    if result.settlement_mm is None:
        yield msg(
            "The load of {load:,.0f} kN is at or beyond the capacity of {capacity:,.0f} kN, so the "
            "foundation fails and has no settlement. The elastic methods cannot show that.",
            load=result.load_kN,
            capacity=result.capacity_kN,
        )
        return
    if result.factor_of_safety < _LOW_SAFETY:
        yield msg(
            "The capacity is only {factor:.3g} times the load. So near to failure, a small error "
            "in the limits moves the settlement greatly.",
            factor=result.factor_of_safety,
        )
    loads, count = np.array(result.pile_loads_kN), len(analysis.case.piles)
    pushing, pulling = (_AT_LIMIT * limits[:count] for limits in analysis.support_limits)
    if count > 1 and (spent := int(((loads >= pushing) | (-loads >= pulling)).sum())):
        yield msg(
            "Piles at their capacity, which can take no more load: {spent} of {count}.",
            spent=spent,
            count=count,
        )
    if slab := analysis.case.slab:
        lifted, yielded = (
            (a or 0.0) / slab.area for a in (result.lifted_area_m2, result.yielded_area_m2)
        )
        if lifted > _NOTABLE_AREA:
            yield msg("The raft has left the ground over {share:.0%} of its area.", share=lifted)
        if yielded > _NOTABLE_AREA:
            yield msg("The ground is at its limit under {share:.0%} of the raft.", share=yielded)


def _of_moduli(result: Nonlinear, analysis: Analysis) -> Iterator[str]:
    case, small = analysis.case, analysis.stiffness.small_strain
    working = [s for s in case.ground.strata if s.number not in small]
    yield from conversions(working, "E")
    if not (small or result.fit):
        yield from calibration(case).warnings
    if small and working:
        yield msg(
            "There is no G0_MPa in {layers}, so the working modulus is taken there.",
            layers=named(s.number for s in working),
        )
    strata = case.ground.strata
    if growing := [s.number for s in strata if s.number in small and s.layer.E_increase_MPa_m]:
        yield msg(
            "In {layers}, G0_MPa is taken as the value at the layer's top, and grows in proportion "
            "to E. If it is the layer's mean, the ground is too stiff here.",
            layers=named(growing),
        )
    is_wide = len(case.piles) != 1 or analysis.bearing
    if result.settlement_mm is None:
        return
    if (small or result.fit) and is_wide:
        yield msg(
            "Away from the piles the ground keeps its initial modulus, as in a load test. A group "
            "or a raft strains it further and for longer, and may settle several times as much: "
            'for that, see exact elasticity, or set modulus = "working" and fit = false under '
            "[methods.nonlinear]."
        )
    elif small and not result.fit:
        yield msg(
            "This is the settlement in a load test, with no creep or consolidation. Predicted from "
            "small-strain moduli, it is often out by a factor of two."
        )


def _of_fit(result: Nonlinear, analysis: Analysis) -> Iterator[str]:
    if not (fit := result.fit):
        return
    if analysis.case.pit_depth:
        yield msg("The load test is taken to have been made before the pit was dug.")
    if fit.misfit > _POOR_FIT:
        yield msg(
            "The fitted curve misses the load test by {misfit:.0%} of its greatest load. Compare "
            "them on the chart before you rely on it.",
            misfit=fit.misfit,
        )
    if fit.capacity_kN > (EXTRAPOLATION - 0.01) * fit.greatest_load_kN:
        yield msg(
            "The load test stopped at {load:,.0f} kN, well short of failure, so it does not prove "
            "the pile's capacity of {capacity:,.0f} kN.",
            load=fit.greatest_load_kN,
            capacity=fit.capacity_kN,
        )


def _of_settlement(result: Nonlinear, analysis: Analysis) -> Iterator[str]:
    """The design's check of settlement knows nothing of slip or of downdrag."""
    if result.settlement_mm is None:
        return
    try:
        limit = allowable_settlement(analysis.case)
    except NotApplicable:
        return
    if (mm := max(result.pile_settlements_mm or [result.settlement_mm])) > limit:
        yield msg(
            "With slip the foundation settles up to {mm:.4g} mm, over the allowable {limit:g} mm. "
            "The design's check of settlement does not count this.",
            mm=mm,
            limit=limit,
        )


def _of_drag(result: Nonlinear, analysis: Analysis) -> Iterator[str]:
    """A limit of 0 is safe for capacity, but not where the ground moves down past the pile."""
    case, settling = analysis.case, analysis.settling
    if not (settling and result.axial_forces and result.pile_settlements_mm):
        return
    smooth: set[int] = set()
    for kind, limits in enumerate(analysis.limits):
        least = np.array(result.pile_settlements_mm)[case.piles.kind == kind].min() / 1e3
        shape = limits.shape
        for stratum, top, bottom in case.ground.between(shape.head, shape.tip - shape.bell_height):
            has_friction = np.ptp(limits.force_above(np.array([top, bottom]))) > 0
            if not has_friction and settling.at(np.array(top)) > least:
                smooth.add(stratum.number)
    if smooth:
        yield msg(
            "The piles have no friction in {layers}, so no drag is counted from there, though "
            "that ground settles past them. Give its real qsik_kPa.",
            layers=named(smooth),
        )
    pull = -min(each["force_kN"].min() for each in result.axial_forces.values())
    if settling.settlement.min() < 0 and pull >= _LEAST_FORCE:
        yield msg(
            "The ground rises, and a pile is stretched by {pull:,.0f} kN. No check of its "
            "reinforcement counts this.",
            pull=pull,
        )


def _of_model(result: Nonlinear, analysis: Analysis) -> Iterator[str]:
    case, settling = analysis.case, analysis.settling
    if case.has_horizontal_loads or (case.lateral_loads and analysis.bonded.bends):
        yield msg(
            "Only vertical tractions have limits. The ground stays elastic sideways, and the "
            "capacity does not allow for failure by sliding or by the piles' bending."
        )
    if (last := result.curve["load_kN"][-1]) < _WHOLE_CURVE * result.capacity_kN:
        yield msg(
            "The curve could be followed only to {load:,.0f} kN, short of the capacity.", load=last
        )
    if case.raft_bends:
        yield msg("The capacity takes the raft as unbreakable: check its bending and punching.")
    if analysis.bonded.solver.is_simplified:
        yield TOO_CLOSE_TO_BEND
    if settling and settling.left_out_under is not None:
        yield msg(
            "Ground under {depth:.1f} m compresses too, and takes the foundation down with it. "
            "That is left out: to count it, give site.rigid_base_m.",
            depth=settling.left_out_under,
        )
    marked = [s.number for s in case.ground.strata if s.layer.settles]
    if result.downdrag and max(result.downdrag["drag_kN"]) >= _LEAST_FORCE and not marked:
        yield msg(
            "JGJ 94's checks leave this downdrag out, and so does their shaft strength: give "
            "settles = true to the layers above the neutral plane."
        )
    if marked and not settling:
        yield msg(
            "There is no downdrag in this result, though the case has settles = true in {layers}. "
            "Give fill_kPa, water_lowered_m or ground_settlement_mm under [methods.nonlinear].",
            layers=named(marked),
        )


def _of_block(result: Nonlinear, analysis: Analysis) -> Iterator[str]:
    """Terzaghi and Peck's (1948) block: the same limits, on the outline round a cap's piles."""
    case = analysis.case
    if len(case.piles) < 2:
        return
    import shapely

    piles, caps = case.piles, cap_numbers(case)
    per_metre, pressure, alone = np.array(
        [
            (each.shaft_kN / each.shape.perimeter, each.base, each.ultimate_kN)
            for each in analysis.limits
        ]
    )[piles.kind].T
    for own in (caps == cap for cap in np.unique(caps)):
        hull = shapely.convex_hull(shapely.multipoints(piles.xy[own]))
        outline = hull.buffer(piles.each("half_width")[own].mean())
        block = outline.length * per_metre[own].mean() + outline.area * pressure[own].mean()
        if own.sum() > 1 and block < alone[own].sum():
            yield msg(
                "The piles and the ground between them may fail as one block at {block:,.0f} kN, "
                "before the piles reach the sum of their limits, {total:,.0f} kN. This method "
                "cannot show that.",
                block=block,
                total=alone[own].sum(),
            )

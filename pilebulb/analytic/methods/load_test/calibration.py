"""Scaling the ground's moduli so that one elastic pile is as stiff as the load test."""

from dataclasses import dataclass

from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.foundation.pile import SinglePile
from pilebulb.analytic.methods.common import root_between
from pilebulb.analytic.methods.load_test.static_test import pile_stiffness
from pilebulb.analytic.results import NotApplicable
from pilebulb.model.case import Case
from pilebulb.model.message import msg

_LEAST_FACTOR, _GREATEST_FACTOR = (
    1e-3,
    1e3,
)  # beyond these, the test or the moduli are in other units
_STIFFEST_GROUND = 0.5  # of the pile's modulus: the pile is solved as a bar in softer ground


@dataclass(frozen=True)
class Calibration:
    factor: float = 1.0
    warnings: tuple[str, ...] = ()


def calibration(case: Case) -> Calibration:
    """The factor on every layer's modulus: 1 unless `load_test.calibrate` is set."""
    if not (case.load_test and case.load_test.calibrate):
        return Calibration()
    return case.remembered("calibration", lambda: _calibrate(case))


def _calibrate(case: Case) -> Calibration:
    """Solve K(f) = the test's stiffness, where K is one pile's in ground with moduli f·E."""
    measured, how, warnings = pile_stiffness(case)
    tested = case.typical_pile
    shape = tested._shape(tested._width, tested.length_m, case.head_depth)
    ground = case.elastic_ground
    pile = SinglePile(Layered(ground), shape)
    least, most = (
        _LEAST_FACTOR,
        min(_GREATEST_FACTOR, _STIFFEST_GROUND * shape.E / ground.at(shape.head).E),
    )
    if not pile.stiffness(least) < 1e3 * measured < pile.stiffness(most):
        raise NotApplicable(
            msg(
                "load_test.calibrate: no ground makes this pile as stiff as {measured:.4g} MN/m; "
                "it can be {least:.3g} to {most:.4g}. Check the test's units and the pile's "
                "modulus.",
                measured=measured,
                least=pile.stiffness(least) / 1e3,
                most=pile.stiffness(most) / 1e3,
            )
        )
    factor = root_between(lambda f: pile.stiffness(f) - 1e3 * measured, least, most)
    said = msg(
        "The fields, exact elasticity and finite elements use the ground's moduli times "
        "{factor:.3g}, so that one pile has the test's stiffness of {measured:.4g} MN/m "
        "({how}). The test only feels the ground near that pile, while a group also loads "
        "deeper layers.",
        factor=factor,
        measured=measured,
        how=how,
    )
    return Calibration(factor, (said, *warnings))

"""What the report says first: the verdict on the finite elements, and the way there."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from pilebulb.analytic.calculation import Calculation
from pilebulb.analytic.results import Chart
from pilebulb.model.message import msg
from pilebulb.validation.comparison.ladder import Rung, ladder, within_walls
from pilebulb.validation.comparison.profiles import profile_charts
from pilebulb.validation.comparison.results import Agreement, FiniteElements
from pilebulb.validation.comparison.slip import SlippingElements

if TYPE_CHECKING:
    from pilebulb.validation.comparison.check import CheckResult

_SLIPPING = {
    "agrees": msg("The finite elements that slip agree with the boundary elements"),
    "differs": msg("The finite elements that slip differ from the boundary elements"),
    "none": msg("No verdict: the finite elements were not compared"),
}


@dataclass(frozen=True)
class Verdict:
    word: str
    """One of "agrees", "differs" and "none"."""
    headline: str
    sentences: tuple[str, ...]


def verdict(calculation: Calculation) -> Verdict:
    """The verdict of `check` or of `run`, or why there is none."""
    results, skipped = calculation.results, calculation.skipped
    if check := _check_of(calculation):
        return _judged(check.verdict, check.conclusion, *(f.message for f in check.findings))
    if isinstance(found := results.get("comparison"), Agreement):
        judged = found.judgement
        unlike = found.warnings if judged.verdict == "differs" else ()
        return _judged(judged.verdict, judged.conclusion, *unlike, *found.notes)
    if isinstance(slipping := results.get("fe_slip"), SlippingElements):
        return Verdict(slipping.verdict, _SLIPPING[slipping.verdict], slipping.findings)
    if failure := skipped.get("fe") or skipped.get("fe_slip"):
        return Verdict("none", msg("No verdict: the finite-element solve failed"), (failure,))
    why = (skipped["comparison"],) if "comparison" in skipped else ()
    return Verdict("none", msg("No verdict: the finite elements were not compared"), why)


def _check_of(calculation: Calculation) -> "CheckResult | None":
    """Known by its name, since its class brings every diagnosis with it, and `run` needs none."""
    return cast("CheckResult | None", calculation.results.get("check"))


def _judged(word: str, *said: str) -> Verdict:
    if word == "agrees":
        return Verdict(word, msg("The finite elements agree with the exact solution"), said)
    return Verdict(word, msg("The finite elements differ from the exact solution"), said)


def rungs_of(calculation: Calculation) -> tuple[Rung, ...]:
    """The ladder from a code method to the finite elements; empty without a comparison."""
    results = calculation.results
    if check := _check_of(calculation):
        return check.ladder
    if isinstance(fe := results.get("fe"), FiniteElements) and "comparison" in results:
        case, mm = calculation.case, fe.settlement_mm
        walls = within_walls(case.without_transfer, mm) if fe.model == "pile" else []
        start = getattr(results["comparison"], "ladder_start", None)
        return ladder(case, fe.model, mm, start, walls)
    return ()


def comparison_charts(calculation: Calculation) -> tuple[Chart, ...]:
    """A run's profiles. A check's are among its result's own charts."""
    found = calculation.results.get("comparison")
    if not isinstance(found, Agreement):
        return ()
    real_piles = getattr(calculation.results.get("fe"), "model", "") == "pile"
    case = calculation.case.without_transfer if real_piles else calculation.case
    return profile_charts(found.profiles, msg("Finite elements"), case)

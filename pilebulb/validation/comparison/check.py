"""Checking someone else's result: what it is a model of, its verdict, and why it differs."""

import warnings
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from pilebulb.analytic import case_fields as fields
from pilebulb.analytic.results import Result, Settlement, Sheet
from pilebulb.model.case import Case
from pilebulb.model.errors import InputError
from pilebulb.model.message import msg, msg_in, sentences
from pilebulb.model.pushing import is_mostly_vertical, is_pushed
from pilebulb.validation.comparison.compare import Comparison, compare
from pilebulb.validation.comparison.contact import with_contact
from pilebulb.validation.comparison.diagnoses import SIZED, Diagnosis, Finding, diagnose
from pilebulb.validation.comparison.diagnoses.boundary import in_its_box
from pilebulb.validation.comparison.diagnoses.evidence.symptoms import Symptoms
from pilebulb.validation.comparison.diagnoses.sideways import Sideways
from pilebulb.validation.comparison.ladder import Rung, ladder, ladder_sheet, variants_quiet
from pilebulb.validation.comparison.numerical import ForeignResult
from pilebulb.validation.comparison.piles import Piles
from pilebulb.validation.comparison.profiles import profile_charts, profile_columns
from pilebulb.validation.comparison.stages.record import Stages
from pilebulb.validation.comparison.sway import Sway
from pilebulb.validation.comparison.taken import Taken, taken_as
from pilebulb.validation.comparison.verdict import LEAST_NAMED, TOLERANCE, Judgement
from pilebulb.validation.foreign.observed import Observed, Reading


@dataclass(frozen=True, kw_only=True)
class CheckResult(Result):
    """Errors are fractions. Settlement is at the heads of real piles, else at the tips' centres."""

    verdict: Literal["agrees", "differs"]
    conclusion: str
    settlement_ratio: float | None
    """None where the foundation hardly settles."""
    settlement_mm: float
    exact_settlement_mm: float
    tolerance: float
    settlement_l2: float
    vertical_stress_l2: float | None
    spread_error: float
    """Root-mean-square error of settlement in the zone, over the foundation's settlement."""
    zone: str
    model: str
    findings: tuple[Finding, ...]
    ladder: tuple[Rung, ...]
    readings: tuple[Reading, ...]
    profiles: dict[str, dict[str, Any]]
    has_piles: bool = True
    """Without them, settlement is the mean over the raft."""
    sway: Sway | None = None
    horizontal_l2: float | None = None
    piles: Piles | None = None
    """Each of them, and the raft's shape. None for a load pattern."""
    contact: str | None = None
    """Of the cap that it was compared with: the case's, or else the one that it matches."""
    deflection_ladder: tuple[Rung, ...] = ()
    """Of the head that deflects most, under a horizontal load or a moment."""
    stages: Stages | None = None
    """Of a result that has several steps, or that yields."""

    def settlement_rows(self) -> list[Settlement]:
        if not self.has_piles:
            exact, theirs = msg("raft, exact"), msg("raft, the checked result")
        elif self.model == "loads":
            exact, theirs = msg("base, exact"), msg("base, the checked result")
        else:
            exact, theirs = msg("head, exact"), msg("head, the checked result")
        return [
            Settlement(self.exact_settlement_mm, exact, msg("E, by layer"), kind="exact"),
            Settlement(self.settlement_mm, theirs, "", kind="fe"),
        ]


@dataclass(frozen=True)
class Checked:
    """The report of a check, and what its fields file and pictures are made from."""

    result: CheckResult
    numerical: ForeignResult
    comparison: Comparison
    symptoms: Symptoms | None = None


def check(
    case: Case,
    observed: Observed,
    tolerance: float = TOLERANCE,
    model: str | None = None,
    method: str | None = None,
    taken: Taken | None = None,
) -> Checked:
    """`model` overrides what the result is taken for, and `method` where the ladder starts.

    `taken` is what `taken_as` gives for these arguments, if the caller has it.
    """
    require_tolerance(tolerance)
    with variants_quiet():
        theirs, reading = taken or taken_as(case, observed, model)
        stated, (theirs, contact) = theirs, with_contact(theirs)
        found = compare(theirs)
        mm, exact_mm = 1e3 * found.numerical_settlement, 1e3 * found.analytic_settlement
        unseen = _not_compared(case, theirs, found)
        movement = found.movement and 1e3 * found.movement
        judgement = Judgement(
            mm, exact_mm, found.spread_error, tolerance, False, found.sway, movement
        )
        # Once a result differs, smaller causes are worth naming.
        threshold = tolerance if judgement.settlement_agrees else tolerance / 2
        # These diagnoses know only what a vertical load does, so they are given that part alone.
        sideways = Sideways(theirs, found.sway, tolerance) if found.sway else None
        vertical = sideways.vertical if sideways and not movement else theirs
        diagnosis, lead, piles, symptoms = Diagnosis((), []), list[str](), None, None
        if is_mostly_vertical(vertical.case) and not movement:
            symptoms = Symptoms(vertical, max(threshold, LEAST_NAMED), tolerance)
            diagnosis = diagnose(symptoms)
            lead = in_its_box(symptoms, any(f.code != "boundary" for f in diagnosis.findings))
            if theirs.model == "pile":
                piles, unseen = symptoms.piles, [*unseen, *_not_judged(symptoms)]
                unseen += sideways.caveats if sideways else []
        deflections, unexplained = tuple[Rung, ...](), list[str]()
        if sideways:
            diagnosis, deflections, unexplained = sideways.joined(diagnosis)
            lead += sideways.in_its_box
    judgement = replace(judgement, has_findings=bool(diagnosis.findings), piles=piles)
    caveats = [*_warnings_of_exact(case, theirs.model), *found.warnings, *unseen]
    bonding = [(msg("contact"), exact_mm, contact.value if contact else "")]
    stages = [*(bonding if theirs is not stated else ()), *diagnosis.stages]
    rungs = ladder(case, theirs.model, mm, method, stages)
    readings = (*observed.readings, reading, *([contact] if contact else ()))
    profiles = profile_columns(found)
    bending = sideways.sheets(deflections) if sideways else []
    curves = sideways.charts() if sideways else ()
    each_pile = [piles.sheet()] if piles and len(piles.names) > 1 else []
    result = CheckResult(
        source=msg("The result against linear elasticity in layered ground"),
        working=(readings_sheet(readings), ladder_sheet(rungs), *bending, *each_pile),
        warnings=(*observed.warnings, *caveats),
        charts=(*profile_charts(profiles, msg("the result"), theirs.case), *curves),
        verdict=judgement.verdict,
        conclusion=sentences([*lead, _conclusion(judgement, diagnosis, rungs, unexplained)]),
        settlement_ratio=None if movement else mm / exact_mm,
        settlement_mm=mm,
        exact_settlement_mm=exact_mm,
        tolerance=tolerance,
        settlement_l2=found.settlement_l2,
        vertical_stress_l2=found.vertical_stress_l2,
        spread_error=found.spread_error,
        zone=found.zone.description,
        model=theirs.model,
        findings=diagnosis.findings,
        ladder=rungs,
        readings=readings,
        profiles=profiles,
        has_piles=case.pile is not None,
        sway=found.sway,
        horizontal_l2=found.horizontal_l2,
        piles=piles,
        contact=theirs.case.group.contact if theirs.case.group and theirs.case.has_cap else None,
        deflection_ladder=deflections,
    )
    return Checked(result, theirs, found, symptoms)


def _not_judged(symptoms: Symptoms) -> list[str]:
    said: list[str] = []
    piles, slab = symptoms.piles, symptoms.result.case.slab
    unread = [name for name, load in zip(piles.names, piles.load_kN, strict=True) if load is None]
    if unread and piles.has_loads:
        said.append(
            msg(
                "The force is not judged in {count} of the piles, such as {pile}, since the result "
                "has no stress at nodes inside them.",
                count=len(unread),
                pile=unread[0],
            )
        )
    elif len(unread) > 1 or (unread and slab and slab.bears):  # a lone pile's force is its load
        said.append(
            msg(
                "The piles' forces are not judged, since the result has no stress at nodes inside "
                "solid piles."
            )
        )
    if symptoms.has_line_piles:
        said.append(
            msg("The piles are lines on the ground's nodes, so another mesh gives another answer.")
        )
    return said


def _not_compared(case: Case, theirs: ForeignResult, found: Comparison) -> list[str]:
    """Why a case's horizontal loads play no part in the verdict, if they do not."""
    if found.sway or not is_pushed(case.without_transfer):
        return []
    if theirs.model == "loads":
        return [
            msg(
                "A load pattern has no horizontal load, so only settlement is compared. If the "
                "result holds real piles, give --model pile."
            )
        ]
    lacking = msg(
        "The result has no horizontal displacement, so its sideways movement is not checked. "
        "Export all three components."
    )
    if found.movement:
        raise InputError(lacking)
    return [lacking]


def _warnings_of_exact(case: Case, model: str) -> list[str]:
    """What the exact solution for this model warns of, beyond the case's own warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fields.settlement(case.without_transfer if model == "pile" else case, np.empty((0, 3)))
    return [text for warning in caught if (text := str(warning.message)) not in case.warnings]


def require_tolerance(tolerance: float) -> None:
    if not 0 < tolerance < 1:
        raise InputError(
            msg(
                "The tolerance is {tolerance:g}. Give a fraction, such as 0.05, or 5%.",
                tolerance=tolerance,
            )
        )


def readings_sheet(readings: tuple[Reading, ...]) -> Sheet:
    columns = (
        msg_in("a heading of the readings", "what"),
        msg("read as"),
        msg_in("a heading of the readings", "because"),
        msg_in("a heading of the readings", "override"),
    )
    rows = tuple((r.name, r.value, r.why, r.option) for r in readings)
    return Sheet(msg("How the result was read"), columns, rows)


def _conclusion(
    judgement: Judgement, diagnosis: Diagnosis, rungs: tuple[Rung, ...], sideways: list[str]
) -> str:
    """The verdict, and whether a difference is left that no finding could account for."""
    if judgement.verdict == "agrees":
        return judgement.conclusion
    if sideways:
        return sentences([judgement.conclusion, *sideways])
    all_sized = {finding.code for finding in diagnosis.findings} <= SIZED
    left = any(abs(last.mm) > judgement.tolerance * abs(last.total_mm) for last in rungs[-1:])
    if diagnosis.walls_explain and not diagnosis.findings:
        walls = msg(
            "The pit's walls, which the exact solution leaves out, explain that: no mistake was "
            "found in the model."
        )
        return sentences([judgement.conclusion, walls])
    left = left or not diagnosis.findings
    if not (all_sized and left):
        return judgement.conclusion
    unexplained = msg(
        "None of the causes that pilebulb knows fits the rest, so the result does not tell why. "
        "If the model has plasticity, slip or consolidation, that may be the reason."
    )
    return sentences([judgement.conclusion, unexplained])

"""The check of a whole result: its steps, its yielding, and the verdict on its elastic part."""

from dataclasses import replace

from pilebulb.model.case import Case
from pilebulb.model.message import msg, msg_in, sentences
from pilebulb.model.pushing import is_mostly_vertical
from pilebulb.validation.comparison.check import Checked, CheckResult, check
from pilebulb.validation.comparison.compare import compare
from pilebulb.validation.comparison.diagnoses import DIFFERENCES, Finding
from pilebulb.validation.comparison.ladder import Rung, ladder_sheet, variants_quiet
from pilebulb.validation.comparison.numerical import ForeignResult
from pilebulb.validation.comparison.profiles import profile_charts, profile_columns
from pilebulb.validation.comparison.stages.curve import load_steps, steps_chart, steps_sheet
from pilebulb.validation.comparison.stages.judging import Judge, Judged
from pilebulb.validation.comparison.stages.path import LoadPath, Step, load_path
from pilebulb.validation.comparison.stages.record import Stages
from pilebulb.validation.comparison.stages.wording import Account, about_load, path_readings
from pilebulb.validation.comparison.sway import settles
from pilebulb.validation.comparison.taken import taken_as
from pilebulb.validation.comparison.verdict import TOLERANCE
from pilebulb.validation.foreign.observed import Observed


def check_stages(
    case: Case,
    observed: Observed,
    tolerance: float = TOLERANCE,
    model: str | None = None,
    method: str | None = None,
) -> Checked:
    """As `check`, which it is for a result of one step that does not yield."""
    with variants_quiet():
        last, _ = taken = taken_as(case, observed, model)
        if not (0 < tolerance < 1 and is_mostly_vertical(last.case) and _settles(last)):
            return _as_linear(check(case, observed, tolerance, model, method, taken))
        path = load_path(last) if observed.other_step else None
        judge = Judge(case, taken, tolerance, model, method)
        judged = judge.judged(path)
        if not (path or judged.removed):
            return judged.checked
        return _with_stages(judge, judged, path or _one_step(observed))


def _settles(last: ForeignResult) -> bool:
    moves = last.observed.displacement[last.gauges, 2].mean()
    return bool(last.case.total_load and moves and settles(last.case))


def _as_linear(checked: Checked) -> Checked:
    """Under a mostly horizontal load, the last state is judged as it is."""
    strain, result = checked.numerical.observed.plastic_strain, checked.result
    if strain is None or strain.max() <= 0:
        return checked
    warning = msg(
        "The result has plastic strain, up to {strain:.2g}, but is compared with elasticity as it "
        "is: yielding is allowed for only under a mostly vertical load.",
        strain=float(strain.max()),
    )
    return replace(checked, result=replace(result, warnings=(*result.warnings, warning)))


def _one_step(observed: Observed) -> LoadPath:
    strain = None if observed.plastic_strain is None else float(observed.plastic_strain.max())
    return LoadPath((Step(observed.step, 1.0, 1.0, 1.0, 0.0, strain),), (), "stress")


def _with_stages(judge: Judge, judged: Judged, path: LoadPath) -> Checked:
    checked, observed = judged.checked, judge.last.observed
    last = replace(checked.numerical, observed=observed)  # with the contact that was found
    result, is_curve = _with_readings(checked.result, path), len(path.steps) > 1
    is_changed = bool(judged.removed) or judged.share != 1
    stages = Stages(
        last_step=observed.step,
        judged_step=judged.step,
        subtracted_step=observed.subtracted or None,
        other_steps=path.others,
        shares_from=path.shares_from if is_curve else None,
        steps=(),
        capacity_kN=None,
        yielding_mm=None,
        evidence=judged.evidence,
    )
    has_load = any(finding.code == "load" for finding in result.findings)
    if not (is_curve or is_changed or has_load):
        return replace(checked, result=replace(result, stages=stages))
    load = checked.symptoms.scale.load if has_load and checked.symptoms else None
    steps = load_steps(path, last, load or 1.0, judge.reference)
    stages = replace(stages, steps=steps, capacity_kN=judge.reference.capacity_kN)
    if has_load:
        more = about_load(steps, observed.step, observed.subtracted) if load else []
        findings = tuple(
            replace(f, message=sentences([f.message, *more])) if f.code == "load" else f
            for f in result.findings
        )
        result = replace(result, findings=findings)
    if is_changed:
        added = 1e3 * last.settlement - result.settlement_mm
        checked = _of_last(replace(checked, result=result), last)
        account = Account(judged, last, steps, judge.reference, added)
        result = _with_yielding(checked.result, account, judge.least)
        stages = replace(stages, yielding_mm=added if judged.evidence else None)
    if is_curve:
        result = replace(
            result,
            working=(*result.working, steps_sheet(steps)),
            charts=(steps_chart(steps, judge.reference), *result.charts),
        )
    return replace(checked, result=replace(result, stages=stages))


def _with_readings(result: CheckResult, path: LoadPath) -> CheckResult:
    more, (sheet, *others) = path_readings(path), result.working
    rows = (*sheet.rows, *((r.name, r.value, r.why, r.option) for r in more))
    return replace(
        result, readings=(*result.readings, *more), working=(replace(sheet, rows=rows), *others)
    )


def _of_last(checked: Checked, last: ForeignResult) -> Checked:
    """The settlement, the errors, the fields and the pictures are those of the last state."""
    found = compare(last)
    mm, profiles = 1e3 * found.numerical_settlement, profile_columns(found)
    charts = {chart.name: chart for chart in checked.result.charts}
    charts |= {
        chart.name: chart for chart in profile_charts(profiles, msg("the result"), last.case)
    }
    result = replace(
        checked.result,
        settlement_mm=mm,
        settlement_ratio=mm / checked.result.exact_settlement_mm,
        settlement_l2=found.settlement_l2,
        vertical_stress_l2=found.vertical_stress_l2,
        spread_error=found.spread_error,
        profiles=profiles,
        charts=tuple(charts.values()),
    )
    return replace(checked, result=result, numerical=last, comparison=found)


def _with_yielding(result: CheckResult, account: Account, least: float) -> CheckResult:
    """A model whose elastic part agrees, and whose yielding is evidenced, agrees."""
    judged, added = account.judged, account.added_mm
    is_sound = result.verdict == "agrees" and judged.is_sure and bool(judged.evidence)
    is_sound = is_sound and not account.fails_early
    findings, (*rungs, rest) = result.findings, result.ladder
    if not judged.is_sure:  # yielding moves load between the piles, as another raft would
        findings = tuple(finding for finding in findings if finding.code != "raft")
        steps = [each.step for each in DIFFERENCES if each.code == "raft"]
        rungs = [rung for rung in rungs if rung.name not in steps]
    total = sum(rung.mm for rung in rungs)
    if judged.evidence:
        note = msg("what the last step settles beyond its elastic part")
        rungs.append(Rung(msg_in("a step of the ladder", "yielding"), added, total + added, note))
        total += added
    rungs.append(Rung(rest.name, result.settlement_mm - total, result.settlement_mm, rest.note))
    if judged.evidence and abs(added) > least * abs(result.settlement_mm - added):
        findings += (Finding("yielding", account.finding(is_sound)),)
    readings, _, *others = result.working
    return replace(
        result,
        verdict="agrees" if is_sound else "differs",
        conclusion=account.conclusion(is_sound),
        findings=findings,
        ladder=tuple(rungs),
        working=(readings, ladder_sheet(rungs), *others),
        warnings=(*result.warnings, *account.warnings),
    )

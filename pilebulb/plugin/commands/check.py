"""Judge a finite-element result against the exact solution, and say why it differs."""

import shutil
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from pilebulb.analytic.calculation import Calculation, calculate
from pilebulb.analytic.results import Sheet
from pilebulb.model.case import Case
from pilebulb.model.casefile import load_case
from pilebulb.model.errors import InputError, ToolError
from pilebulb.model.files import outputs
from pilebulb.model.message import listed, msg
from pilebulb.plugin.commands.arguments import (
    hints_of,
    keep_inputs,
    require_html,
)
from pilebulb.plugin.locale import spoken
from pilebulb.plugin.summary import method_title, settlement_sheet, settlement_warnings
from pilebulb.plugin.terminal.console import remark, say, step, warn
from pilebulb.plugin.terminal.printing import print_sheet, print_verdict
from pilebulb.plugin.usage.commands import CHECK_OUTPUTS

if TYPE_CHECKING:
    from pilebulb.validation.comparison.check import Checked, CheckResult

_MOST_PILES = 16


def main(arguments: Namespace) -> int:
    from pilebulb.validation.comparison.springs.reading import recognise
    from pilebulb.validation.comparison.stages.staged import check_stages as check
    from pilebulb.validation.foreign.interpret import observe

    case = load_case(arguments.case)
    _refuse_bad_targets(case, arguments)
    with step(msg("Reading the result")):
        hints = hints_of(arguments)
        on_springs = recognise(case, arguments.result, hints, arguments.model)
        seen = None if on_springs else observe(case, arguments.result, hints)
    if on_springs:
        from pilebulb.plugin.commands.check_springs import judge

        return judge(case, on_springs, arguments, CHECK_OUTPUTS)
    assert seen
    with step(msg("Comparing")):
        checked = check(case, seen, arguments.tolerance, arguments.model, arguments.method)
        calculation = calculate(case)
    calculation.results["check"] = result = checked.result
    _write_outputs(calculation, checked, arguments)
    if arguments.json:
        print(calculation.as_json())
    else:
        _print(calculation, result)
    warn([*case.warnings, *result.warnings] if arguments.json else settlement_warnings(calculation))
    return int(result.verdict == "differs")


def _refuse_bad_targets(case: Case, arguments: Namespace) -> None:
    inside = [arguments.out / name for name in CHECK_OUTPUTS] if arguments.out else []
    read: tuple[Path, ...] = arguments.case, arguments.result, Path(arguments.stress_file or "")
    read += tuple(Path(name.strip()) for name in (arguments.displacement_files or "").split(","))
    for target in filter(None, [arguments.fields, arguments.report, *inside]):
        keep_inputs(target, case, *read)
    if arguments.fields and arguments.fields.suffix.lower() != ".vtu":
        raise InputError(msg("--fields {path}: end the name in .vtu.", path=arguments.fields))
    require_html(arguments.report)


def _write_outputs(calculation: Calculation, checked: "Checked", arguments: Namespace) -> None:
    """All of them move into place together, or none does."""
    from pilebulb.validation.comparison.field_file import write_fields
    from pilebulb.validation.comparison.ladder import variants_quiet

    folder = arguments.out
    with outputs() as staged:
        scratch = staged.folder(folder, stale=CHECK_OUTPUTS) if folder else None

        def targets(own: Path | None, name: str) -> list[Path]:
            return [*([staged.file(own)] if own else []), *([scratch / name] if scratch else [])]

        if paths := targets(arguments.fields, "fields.vtu"):
            with step(msg("Writing the fields")), variants_quiet():
                write_fields(paths[0], checked.numerical)
            for path in paths[1:]:
                shutil.copyfile(paths[0], path)
        if paths := targets(arguments.report, "report.html"):
            page = _report(calculation, checked, arguments)
            for path in paths:
                path.write_text(page, "utf-8")
        if scratch:
            (scratch / "results.json").write_text(calculation.as_json() + "\n", "utf-8")
            with step(msg("Drawing")), variants_quiet():
                undrawn = _draw(checked, scratch)
            warn(undrawn)
        written = [name for name in CHECK_OUTPUTS if scratch and (scratch / name).exists()]
    if arguments.report:
        remark(msg("Wrote {path}", path=arguments.report))
    if folder:
        remark(msg("Wrote {files} in {folder}", files=listed(written), folder=folder))


def _report(calculation: Calculation, checked: "Checked", arguments: Namespace) -> str:
    from pilebulb.plugin.report import report_html

    with step(msg("Writing the report")):
        observed = checked.numerical.observed
        return report_html(
            calculation, arguments.lang, observed=observed, result_file=arguments.result
        )


def _draw(checked: "Checked", folder: Path) -> list[str]:
    """Returns why the bulb is missing, if it is: the exit status belongs to the verdict."""
    from pilebulb.plugin.charts import chart_figure
    from pilebulb.validation.comparison.stages.curve import CHART
    from pilebulb.validation.pictures.bulb import save_bulbs
    from pilebulb.validation.pictures.lettering import png
    from pilebulb.validation.pictures.profiles import save_profiles

    save_profiles(folder / "profiles.png", checked.numerical.case, checked.comparison, spoken)
    for chart in (chart for chart in checked.result.charts if chart.name == CHART):
        figure = chart_figure(chart, checked.numerical.case.ground)
        (folder / "steps.png").write_bytes(png(figure, spoken))
    try:
        save_bulbs(folder, checked.numerical, checked.comparison, spoken)
    except ToolError as error:
        return [str(error)]
    return []


def _shortened(sheet: Sheet, result: "CheckResult") -> Sheet:
    """Of many piles, the terminal shows those that are furthest off. The report has them all."""
    if not (result.piles and len(sheet.rows) > _MOST_PILES and sheet == result.piles.sheet()):
        return sheet
    each = zip(result.piles.settlement_errors, result.piles.load_errors, strict=True)
    errors = [max(abs(settlement), abs(load or 0.0)) for settlement, load in each]
    worst = sorted(range(len(errors)), key=errors.__getitem__)[-_MOST_PILES:]
    title = msg("The {count} piles that are furthest off", count=_MOST_PILES)
    return Sheet(title, sheet.columns, tuple(sheet.rows[pile] for pile in sorted(worst)))


def _print(calculation: Calculation, result: "CheckResult") -> None:
    """The verdict and its causes, and then the evidence."""
    headline = msg("Verdict: agrees") if result.verdict == "agrees" else msg("Verdict: differs")
    findings = [f"\n[{finding.code}] " + finding.message for finding in result.findings]
    print_verdict(result.verdict, headline, [result.conclusion, *findings])
    readings, ladder, *sideways = result.working
    steps = tuple((method_title(str(name), calculation.case), *rest) for name, *rest in ladder.rows)
    for sheet in (readings, replace(ladder, rows=steps), settlement_sheet(calculation), *sideways):
        if sheet.rows:
            print_sheet(_shortened(sheet, result))
    if result.settlement_ratio is None:
        errors = msg(
            "L2 error: {error:.1%} on horizontal displacement, in the {zone}.",
            error=result.horizontal_l2,
            zone=result.zone,
        )
    elif result.vertical_stress_l2 is None:
        errors = msg(
            "L2 error: {settlement:.1%} on settlement, in the {zone}.",
            settlement=result.settlement_l2,
            zone=result.zone,
        )
    else:
        errors = msg(
            "L2 error: {settlement:.1%} on settlement and {stress:.1%} on vertical stress, in the "
            "{zone}.",
            settlement=result.settlement_l2,
            stress=result.vertical_stress_l2,
            zone=result.zone,
        )
    say("\n" + errors)

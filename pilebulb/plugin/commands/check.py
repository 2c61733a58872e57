"""Judge a finite-element result against the exact solution, and say why it differs."""

from argparse import Namespace
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from pilebulb.analytic.calculation import Calculation, calculate
from pilebulb.analytic.results import Sheet
from pilebulb.model.case import Case
from pilebulb.model.casefile import load_case
from pilebulb.model.errors import InputError, ToolError
from pilebulb.model.message import msg
from pilebulb.plugin.commands.arguments import (
    hints_of,
    keep_inputs,
    require_html,
)
from pilebulb.plugin.commands.check_outputs import print_findings, write_outputs
from pilebulb.plugin.locale import current_translator
from pilebulb.plugin.summary import method_title, settlement_sheet, settlement_warnings
from pilebulb.plugin.terminal.console import say, step, warn
from pilebulb.plugin.terminal.printing import print_sheet
from pilebulb.plugin.usage.commands import CHECK_OUTPUTS
from pilebulb.validation.pictures.studio import Studio

if TYPE_CHECKING:
    from pilebulb.validation.comparison.check import Checked, CheckResult

_MOST_PILES = 16


def main(arguments: Namespace) -> int:
    with Studio() if arguments.out else nullcontext() as studio:
        return _check(studio, arguments)


def _check(studio: Studio | None, arguments: Namespace) -> int:
    from pilebulb.validation.comparison.springs.reading import read_result
    from pilebulb.validation.comparison.springs.samples import OnSprings
    from pilebulb.validation.comparison.stages.staged import check_stages as check

    case = load_case(arguments.case)
    _refuse_bad_targets(case, arguments)
    with step(msg("Reading the result")):
        seen = read_result(case, arguments.result, hints_of(arguments), arguments.model)
    if isinstance(seen, OnSprings):
        from pilebulb.plugin.commands.check_springs import judge

        return judge(case, seen, arguments, CHECK_OUTPUTS)
    with step(msg("Comparing")):
        checked = check(case, seen, arguments.tolerance, arguments.model, arguments.method)
        calculation = calculate(case)
    calculation.results["check"] = result = checked.result
    _write_outputs(studio, calculation, checked, arguments)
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


def _write_outputs(
    studio: Studio | None, calculation: Calculation, checked: "Checked", arguments: Namespace
) -> None:
    """The pictures are drawn while the fields and the report are written."""
    from pilebulb.validation.comparison.field_file import write_fields
    from pilebulb.validation.comparison.ladder import variants_quiet

    def fields(path: Path) -> None:
        with step(msg("Writing the fields")), variants_quiet():
            write_fields(path, checked.numerical)

    def pictures(folder: Path) -> None:
        assert studio
        try:
            with step(msg("Drawing")):
                studio.deliver(folder)
        except ToolError as error:  # the exit status belongs to the verdict
            warn([str(error)])

    if studio:
        with step(msg("Drawing"), quiet=True), variants_quiet():
            _order_pictures(studio, checked)
    observed = checked.numerical.observed
    write_outputs(calculation, arguments, CHECK_OUTPUTS, fields, pictures, observed)


def _order_pictures(studio: Studio, checked: "Checked") -> None:
    from pilebulb.plugin.charts import order_chart
    from pilebulb.validation.comparison.stages.curve import CHART
    from pilebulb.validation.pictures.bulb import order_bulbs
    from pilebulb.validation.pictures.profiles import order_profiles

    case = checked.numerical.case
    order_profiles(studio, case, checked.comparison, current_translator())
    for chart in (chart for chart in checked.result.charts if chart.name == CHART):
        order_chart(studio, "steps.png", chart, case.ground)
    order_bulbs(studio, checked.numerical, checked.comparison, current_translator())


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
    print_findings(result)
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

"""`pilebulb check`, where the result is a raft on springs."""

from argparse import Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from pilebulb.analytic.calculation import Calculation, calculate
from pilebulb.model.case import Case
from pilebulb.model.message import msg
from pilebulb.plugin.commands.arguments import keep_inputs
from pilebulb.plugin.commands.check_outputs import print_findings, write_outputs
from pilebulb.plugin.exports import EXPORTS, spring_warnings, write_exports
from pilebulb.plugin.locale import spoken
from pilebulb.plugin.terminal.console import step, warn
from pilebulb.plugin.terminal.printing import print_sheet
from pilebulb.validation.comparison.springs.check import CheckedSprings, check_springs
from pilebulb.validation.comparison.springs.field_file import write_fields
from pilebulb.validation.comparison.springs.result import SpringsResult
from pilebulb.validation.comparison.springs.samples import OnSprings
from pilebulb.validation.comparison.springs.sheets import piles_sheet, short_piles_sheet

_MOST_PILES = 16  # more are printed by their place in the group


def judge(case: Case, theirs: OnSprings, arguments: Namespace, stale: Sequence[str]) -> int:
    """`stale` are the files that any `check --out` may have written."""
    stale = [*stale, *EXPORTS]
    for name in stale if arguments.out else ():
        keep_inputs(arguments.out / name, case, arguments.case, arguments.result)
    with step(msg("Comparing")):
        checked = check_springs(case, theirs, arguments.tolerance)
        calculation = calculate(case)
    calculation.results["check"] = result = checked.result
    _write_outputs(calculation, checked, arguments, stale)
    if arguments.json:
        print(calculation.as_json())
    else:
        _print(result)
    warn([*case.warnings, *result.warnings, *spring_warnings(calculation)])
    return int(result.verdict == "differs")


def _write_outputs(
    calculation: Calculation, checked: CheckedSprings, arguments: Namespace, stale: Sequence[str]
) -> None:
    def write_rest(folder: Path) -> None:
        from pilebulb.validation.pictures.springs import save_springs

        write_exports(calculation, folder)
        with step(msg("Drawing")):
            save_springs(folder / "springs.png", checked, spoken)

    # Without settlements there is no field, which is an error only if one was asked for by name.
    has_fields = arguments.fields or checked.beside.theirs.settlement
    fields = partial(write_fields, beside=checked.beside) if has_fields else None
    write_outputs(calculation, arguments, stale, fields, write_rest)


def _print(result: SpringsResult) -> None:
    print_findings(result)
    each = piles_sheet(result.springs)
    for sheet in result.working:
        is_long = sheet == each and len(each.rows) > _MOST_PILES
        print_sheet(short_piles_sheet(result.springs) if is_long else sheet)

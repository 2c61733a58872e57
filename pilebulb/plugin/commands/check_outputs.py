"""What `check` writes and prints, whether the result has ground or is a raft on springs."""

import shutil
from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from pilebulb.analytic.calculation import Calculation
from pilebulb.model.files import outputs
from pilebulb.model.message import listed, msg
from pilebulb.plugin.terminal.console import remark, step
from pilebulb.plugin.terminal.printing import print_verdict

if TYPE_CHECKING:
    from pilebulb.validation.comparison.check import CheckResult
    from pilebulb.validation.foreign.observed import Observed


def write_outputs(
    calculation: Calculation,
    arguments: Namespace,
    stale: Sequence[str],
    write_fields: Callable[[Path], None] | None,
    write_rest: Callable[[Path], None],
    observed: "Observed | None" = None,
) -> None:
    """All of them move into place together, or none does.

    `write_rest` puts the pictures, and all else, in the folder of `--out`. `stale` are the files
    that any `check --out` may have written there.
    """
    folder = arguments.out
    with outputs() as staged:
        scratch = staged.folder(folder, stale=stale) if folder else None

        def write(own: Path | None, name: str, writer: Callable[[Path], object]) -> None:
            paths = [*([staged.file(own)] if own else []), *([scratch / name] if scratch else [])]
            for path in paths[:1]:
                writer(path)
            for path in paths[1:]:
                shutil.copyfile(paths[0], path)

        def write_report(path: Path) -> None:
            from pilebulb.plugin.report import report_html

            with step(msg("Writing the report")):
                page = report_html(
                    calculation, arguments.lang, observed=observed, result_file=arguments.result
                )
            path.write_text(page, "utf-8")

        if write_fields:
            write(arguments.fields, "fields.vtu", write_fields)
        write(arguments.report, "report.html", write_report)
        if scratch:
            (scratch / "results.json").write_text(calculation.as_json() + "\n", "utf-8")
            write_rest(scratch)
        written = [name for name in stale if scratch and (scratch / name).exists()]
    if arguments.report:
        remark(msg("Wrote {path}", path=arguments.report))
    if folder:
        remark(msg("Wrote {files} in {folder}", files=listed(written), folder=folder))


def print_findings(result: "CheckResult") -> None:
    """The verdict and its causes."""
    headline = msg("Verdict: agrees") if result.verdict == "agrees" else msg("Verdict: differs")
    findings = [f"\n[{finding.code}] " + finding.message for finding in result.findings]
    print_verdict(result.verdict, headline, [result.conclusion, *findings])

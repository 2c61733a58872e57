"""Run the analytic methods alone."""

from argparse import Namespace

from pilebulb.analytic.calculation import Calculation, calculate
from pilebulb.model.casefile import load_case
from pilebulb.model.files import outputs
from pilebulb.model.message import listed, msg
from pilebulb.plugin.commands.arguments import keep_inputs, present, require_html
from pilebulb.plugin.exports import EXPORTS, STALE, spring_warnings, write_exports
from pilebulb.plugin.terminal.console import remark, step, warn


def main(arguments: Namespace) -> int:
    require_html(arguments.report)
    case = load_case(arguments.case)
    for name in EXPORTS if arguments.out else ():
        keep_inputs(arguments.out / name, case)
    with step(msg("Analytic methods"), quiet=True):
        calculation = calculate(case)
    present(calculation, arguments)
    written = _write(calculation, arguments)
    if arguments.report:
        remark(msg("Wrote {path}", path=arguments.report))
    if arguments.out:
        warn(spring_warnings(calculation))
        remark(msg("Wrote {files} in {folder}", files=listed(written), folder=arguments.out))
    return 1 if arguments.strict and calculation.design.failed else 0


def _write(calculation: Calculation, arguments: Namespace) -> list[str]:
    """All the files move into place together. Returns the names of those in `--out`."""
    if not (arguments.out or arguments.charts or arguments.report):
        return []
    from pilebulb.plugin.charts import save_charts

    page = _report(calculation, arguments.lang) if arguments.out or arguments.report else ""
    with outputs() as staged:
        if arguments.charts:
            save_charts(calculation, staged.folder(arguments.charts, ["chart-*.png"]))
        if arguments.report:
            staged.file(arguments.report).write_text(page, "utf-8")
        if not arguments.out:
            return []
        scratch = staged.folder(arguments.out, STALE)
        (scratch / "results.json").write_text(calculation.as_json() + "\n", "utf-8")
        (scratch / "report.html").write_text(page, "utf-8")
        save_charts(calculation, scratch)
        write_exports(calculation, scratch)
        return sorted(path.name for path in scratch.iterdir())


def _report(calculation: Calculation, lang: str) -> str:
    from pilebulb.plugin.report import report_html

    with step(msg("Writing the report")):
        return report_html(calculation, lang)

"""Run the analytic methods alone."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pilebulb.analytic.calculation import calculate
from pilebulb.model.casefile import load_case
from pilebulb.model.files import staging
from pilebulb.plugin.commands.arguments import add_case, add_printing, present


def configure(parser: ArgumentParser) -> None:
    add_case(parser)
    add_printing(parser)
    parser.add_argument("--charts", type=Path, metavar="DIR", help="also draw the charts there")


def main(arguments: Namespace) -> int:
    calculation = calculate(load_case(arguments.case))
    present(calculation, arguments)
    if arguments.charts:
        from pilebulb.plugin.charts import save_charts

        with staging(arguments.charts, ["chart-*.png"]) as scratch:
            save_charts(calculation, scratch)
    return 0

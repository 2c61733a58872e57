"""Arguments that several commands share."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pilebulb.analytic.calculation import Calculation
from pilebulb.plugin.console import warn
from pilebulb.plugin.terminal import print_calculation


def add_case(parser: ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="the case file (TOML)")


def add_printing(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON in place of tables")
    parser.add_argument("--working", action="store_true", help="print each calculation sheet")


def present(calculation: Calculation, arguments: Namespace) -> None:
    if arguments.json:
        print(calculation.as_json())
    else:
        print_calculation(calculation, arguments.working)
    warn(calculation.warnings)


def add_model(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--model",
        choices=("loads", "pile"),
        help="ground under the load pattern, or with a real pile in it "
        "(default: loads if the case has [transfer])",
    )
    parser.add_argument("--dim", choices=("axi",), default="axi", help="axisymmetric")
    parser.add_argument(
        "--preset", choices=("coarse", "normal", "fine"), default="normal", help="mesh density"
    )

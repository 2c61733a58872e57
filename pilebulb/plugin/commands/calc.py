"""Run the analytic methods alone."""

from argparse import ArgumentParser, Namespace

from pilebulb.analytic.calculation import calculate
from pilebulb.model.casefile import load_case
from pilebulb.plugin.commands.arguments import add_case, add_printing, present


def configure(parser: ArgumentParser) -> None:
    add_case(parser)
    add_printing(parser)


def main(arguments: Namespace) -> int:
    present(calculate(load_case(arguments.case)), arguments)
    return 0

"""Run the main job: methods, mesh, finite-element solve, comparison, pictures and report."""

from argparse import Namespace
from pathlib import Path

from pilebulb.model.errors import InputError
from pilebulb.model.lazy import imported
from pilebulb.model.message import listed, msg
from pilebulb.validation.pictures.studio import Studio


def main(arguments: Namespace) -> int:
    with Studio() as studio:  # first of all, so that it loads its libraries while we load ours
        imported("pilebulb.plugin.job")
        return _run(studio, arguments)


def _run(studio: Studio, arguments: Namespace) -> int:
    from pilebulb.model.casefile import load_case
    from pilebulb.plugin.commands.arguments import keep_inputs, meshing_of, present
    from pilebulb.plugin.exports import EXPORTS, spring_warnings
    from pilebulb.plugin.job import run_job
    from pilebulb.plugin.report.conclusion import verdict
    from pilebulb.plugin.terminal.console import remark, warn

    if arguments.slip and arguments.method:
        raise InputError(msg("A run with --slip has no ladder. Leave --method out."))
    case = load_case(arguments.case)
    folder = arguments.out or Path(f"{arguments.case.stem}-results")
    for name in EXPORTS:
        keep_inputs(folder / name, case)
    meshing = meshing_of(case, arguments, real_piles=arguments.slip)
    outcome = run_job(
        studio,
        meshing,
        folder,
        arguments.solver,
        arguments.timeout,
        arguments.lang,
        arguments.method,
        arguments.slip,
    )
    present(outcome.calculation, arguments, verdict(outcome.calculation))
    warn(spring_warnings(outcome.calculation))
    remark("\n" + msg("Wrote {files} in {folder}", files=listed(outcome.files), folder=folder))
    if outcome.failure:
        raise outcome.failure
    return 0

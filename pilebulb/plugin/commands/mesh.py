"""Write a mesh of the case, or with --solver a whole model that runs as it is."""

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from pilebulb.model.casefile import load_case
from pilebulb.model.errors import InputError
from pilebulb.model.message import clauses, listed, msg
from pilebulb.plugin.commands.arguments import keep_inputs, meshing_of
from pilebulb.plugin.terminal.console import say, step, warn

if TYPE_CHECKING:
    from pilebulb.mesh.data import Mesh
    from pilebulb.validation.fe.meshing import Meshing
    from pilebulb.validation.fe.problem import Problem
    from pilebulb.validation.solvers import Solver


def main(arguments: Namespace) -> int:
    from pilebulb.mesh.export import check_format, write_mesh
    from pilebulb.mesh.parting import part_raft
    from pilebulb.validation.fe.build import pose
    from pilebulb.validation.solvers import solver_named

    case, out = load_case(arguments.case), arguments.out
    keep_inputs(out, case, arguments.case)
    meshing = meshing_of(case, arguments, real_piles=arguments.interface)
    cautions: list[str] = []
    if arguments.solver:
        solver = solver_named(arguments.solver)
        with step(msg("Meshing")):
            if arguments.interface:
                solver, problem, cautions = _slipping(meshing, solver.name)
            else:
                problem = pose(meshing)
        command, mesh = solver.write(problem, out), problem.mesh
        _describe(str(out), mesh, meshing.part.fraction)
        say(msg("Units are m, kN and kPa. Run it with: {command}", command=command))
    else:
        check_format(out, arguments.format, axisymmetric=meshing.dim == "axi")
        with step(msg("Meshing")):
            mesh = meshing.mesh(interface=arguments.interface)
        if case.slab and not case.slab.bears and not arguments.interface:
            mesh = part_raft(mesh)[0]
        files = write_mesh(mesh, out, arguments.format)
        _describe(listed(map(str, files)), mesh, meshing.part.fraction)
    warn([*case.warnings, *meshing.warnings, *mesh.warnings, *cautions])
    return 0


def _slipping(meshing: "Meshing", solver: str) -> tuple["Solver", "Problem", list[str]]:
    """What writes the deck of piles that slip, its problem, and its warnings."""
    from pilebulb.validation.comparison.slip import left_out
    from pilebulb.validation.fe.slip.problem import pose_slipping
    from pilebulb.validation.solvers.slipping import slipping_deck

    if solver != "ccx":
        raise InputError(
            msg(
                "Only CalculiX has a deck of piles that slip. Use --solver ccx, or leave "
                "--solver out."
            )
        )
    problem = pose_slipping(meshing)
    cautions = [*problem.warnings, *left_out(meshing.case)]
    if problem.collapse < 1:
        cautions.append(
            msg(
                "The load is beyond the capacity of {capacity:,.0f} kN, and the deck's steps stop "
                "short of that.",
                capacity=abs(problem.collapse * meshing.case.total_load),
            )
        )
    return slipping_deck(meshing.case, problem), problem.elastic, cautions


def _describe(files: str, mesh: "Mesh", fraction: float) -> None:
    wrote = msg(
        "Wrote {files}: {nodes:,} nodes, {cells:,} {cell_type}",
        files=files,
        nodes=len(mesh.points),
        cells=len(mesh.cells),
        cell_type=mesh.cell_type,
    )
    part = {1: [], 0.5: [msg("a half model")], 0.25: [msg("a quarter model")]}[fraction]
    say(clauses([wrote, *part]))
    regions, faces = mesh.region_names, tuple(mesh.boundaries)
    say(msg("Regions ({count}): {names}", count=len(regions), names=_some(regions)))
    say(msg("Boundaries ({count}): {names}", count=len(faces), names=_some(faces)))
    quality = mesh.quality
    say(
        msg(
            "Quality (1 is best): shape {worst:.2g} at worst, median {median:.2f}; Jacobian ratio "
            "{ratio:.2f} at worst",
            worst=quality.min_shape,
            median=quality.median_shape,
            ratio=quality.min_jacobian_ratio,
        )
    )


def _some(names: Sequence[str]) -> str:
    return listed(names if len(names) <= 16 else (*names[:12], "...", *names[-3:]))

"""Write a mesh of the case."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pilebulb.model.casefile import load_case
from pilebulb.plugin.commands.arguments import add_case, add_model
from pilebulb.plugin.console import step, warn


def configure(parser: ArgumentParser) -> None:
    add_case(parser)
    parser.add_argument(
        "-o", "--out", type=Path, required=True, metavar="FILE", help=".msh or .vtu"
    )
    add_model(parser)


def main(arguments: Namespace) -> int:
    from pilebulb.mesh.export import write_mesh
    from pilebulb.plugin.job import default_model
    from pilebulb.validation.problem import build_problem

    case = load_case(arguments.case)
    with step("Meshing"):
        mesh = build_problem(case, arguments.model or default_model(case), arguments.preset).mesh
    write_mesh(mesh, arguments.out)
    quality = mesh.quality
    print(
        f"Wrote {arguments.out}: {len(mesh.points):,} nodes, {len(mesh.cells):,} {mesh.cell_type}"
    )
    print(f"Regions: {', '.join(mesh.region_names)}\nBoundaries: {', '.join(mesh.boundaries)}")
    print(
        f"Quality (1 is best): shape {quality.min_shape:.2g} at worst, median "
        f"{quality.median_shape:.2f}; Jacobian ratio {quality.min_jacobian_ratio:.2f} at worst"
    )
    warn(case.warnings)
    return 0

"""Each command's summary and arguments. Its work is `main`, in its module of `plugin.commands`."""

from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from pilebulb.model.message import listed, msg
from pilebulb.model.tables.kinds import KINDS
from pilebulb.plugin.usage.options import (
    add_case,
    add_hints,
    add_model,
    add_printing,
    add_report,
    add_solve,
    add_with,
    count,
    fraction,
    levels,
    seconds,
)

CHECK_OUTPUTS = (
    "report.html",
    "results.json",
    "fields.vtu",
    "profiles.png",
    "bulb.png",
    "bulb-horizontal_displacement.png",
    "steps.png",
    "springs.png",
)
PARAVIEW_PLUGIN = "pilebulb_paraview.py"
_QUANTITIES = ("vertical_stress", "settlement", "horizontal_displacement", "horizontal_stress")


class Command(NamedTuple):
    summary: str
    configure: Callable[[ArgumentParser], None] = lambda _: None


def _example(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help=msg("the example to write"))
    parser.add_argument("--force", action="store_true", help=msg("replace files that differ"))


def _run(parser: ArgumentParser) -> None:
    add_case(parser)
    parser.add_argument(
        "-o", "--out", type=Path, metavar="DIR", help=msg("where to write (default: CASE-results)")
    )
    add_model(parser, symmetry="auto")
    parser.add_argument(
        "--solver", default="builtin", help=msg("builtin (default), ccx, ogs or kratos")
    )
    parser.add_argument(
        "--timeout", type=seconds, metavar="S", help=msg("stop an external solver then")
    )
    parser.add_argument(
        "--method", metavar="ID", help=msg("the code method that the ladder starts from")
    )
    parser.add_argument(
        "--slip",
        action="store_true",
        help=msg("let the piles slip at their limits, in load steps to failure"),
    )
    add_printing(parser)


def _calc(parser: ArgumentParser) -> None:
    add_case(parser)
    add_printing(parser)
    parser.add_argument(
        "-o",
        "--out",
        type=Path,
        metavar="DIR",
        help=msg("also write the results, the report, the charts, the raft and its springs there"),
    )
    parser.add_argument(
        "--charts", type=Path, metavar="DIR", help=msg("also draw the charts there")
    )
    add_report(parser)
    parser.add_argument(
        "--strict", action="store_true", help=msg("exit with status 1 if the design fails a check")
    )


def _mesh(parser: ArgumentParser) -> None:
    add_case(parser)
    parser.add_argument(
        "-o",
        "--out",
        type=Path,
        required=True,
        metavar="FILE",
        help=msg(".msh, .vtu, .xdmf, .inp, .f3grid or .med; with --solver, the deck"),
    )
    target = parser.add_mutually_exclusive_group()
    target.add_argument("--format", help=msg("in place of the suffix's, such as msh41"))
    target.add_argument("--solver", help=msg("ccx, ogs or kratos"))
    parser.add_argument("--order", type=int, choices=(1, 2), default=2, help=msg("of 3D cells"))
    parser.add_argument(
        "--interface",
        action="store_true",
        help=msg(
            "double the nodes where the foundation meets the ground; with --solver ccx, a deck "
            "in which it slips"
        ),
    )
    add_model(parser, symmetry="none")


def _check(parser: ArgumentParser) -> None:
    add_case(parser)
    parser.add_argument("result", type=Path, metavar="RESULT", help=msg("the solver's result file"))
    parser.add_argument("--json", action="store_true", help=msg("print JSON in place of tables"))
    parser.add_argument("--tolerance", type=fraction, default=0.05, help=msg("default: 5%%"))
    parser.add_argument(
        "--fields", type=Path, metavar="VTU", help=msg("write both fields and their difference")
    )
    parser.add_argument(
        "--model", choices=("loads", "pile"), help=msg("what the result is a model of")
    )
    parser.add_argument(
        "--method", metavar="ID", help=msg("the code method that the ladder starts from")
    )
    parser.add_argument(
        "-o",
        "--out",
        type=Path,
        metavar="DIR",
        help=msg("write {files} there", files=listed(CHECK_OUTPUTS[:5])),
    )
    add_report(parser)
    add_hints(parser)


def _view(parser: ArgumentParser) -> None:
    add_case(parser)
    parser.add_argument("result", nargs="?", type=Path, metavar="RESULT", help=msg("an FE result"))
    parser.add_argument(
        "--save", type=Path, metavar="FILE", help=msg(".png or .html, with no window")
    )
    parser.add_argument("--quantity", choices=_QUANTITIES)
    parser.add_argument("--levels", type=levels, metavar="A,B,C", help=msg("in kPa, or mm"))
    parser.add_argument("--model", choices=("loads", "pile"), help=msg("as for `check`"))
    add_hints(parser)


def _sweep(parser: ArgumentParser) -> None:
    add_case(parser)
    parser.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="KEY=VALUES",
        help=msg(
            "such as pile.length_m=20,25,30 or layer.2.E_MPa=20:60:10; repeat it for more keys"
        ),
    )
    parser.add_argument(
        "--together",
        action="store_true",
        help=msg("vary the keys in step, not in every combination"),
    )
    parser.add_argument(
        "-o", "--out", type=Path, metavar="FILE", help=msg(".csv, .tsv or .xlsx (CASE-sweep.csv)")
    )
    parser.add_argument(
        "--plot",
        action="append",
        default=[],
        metavar="COLUMN",
        help=msg(
            "a column to draw, such as elastic.tip_ratio (default: settlements and capacities)"
        ),
    )
    parser.add_argument("--fresh", action="store_true", help=msg("do not resume an earlier sweep"))
    parser.add_argument(
        "-j", "--jobs", type=count, metavar="N", help=msg("cases to compute at once")
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help=msg("run on this Dask cluster"))
    parser.add_argument(
        "--wait",
        type=seconds,
        default=60.0,
        metavar="S",
        help=msg("how long the cluster may have no worker (default: 60)"),
    )
    parser.add_argument("--fe", action="store_true", help=msg("also solve each by finite elements"))
    add_solve(parser)


def _field(parser: ArgumentParser) -> None:
    add_case(parser)
    parser.add_argument(
        "points", type=Path, metavar="POINTS", help=msg("a table of x, y and depth")
    )
    parser.add_argument("-o", "--out", type=Path, required=True, help=msg(".csv, .tsv or .xlsx"))
    parser.add_argument("--theory", choices=("layered", "mindlin"), default="layered")
    add_with(parser)


def _inspect(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=msg("a table, sounding or drawing"))
    parser.add_argument(
        "--kind", choices=tuple(KINDS), help=msg("what it holds (default: by headings)")
    )
    parser.add_argument("--json", action="store_true", help=msg("print JSON, with the values"))
    parser.add_argument(
        "--water-table",
        type=float,
        metavar="M",
        help=msg("its depth in m, for the layers that a sounding gives (default: dry ground)"),
    )
    add_with(parser)


def _paraview(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--out",
        type=Path,
        default=Path(),
        metavar="PATH",
        help=msg("a .py file, or a folder for {name} (default: here)", name=PARAVIEW_PLUGIN),
    )
    parser.add_argument("--force", action="store_true", help=msg("replace a file that differs"))


COMMANDS = {
    "example": Command(msg("List the examples, or write one into this folder."), _example),
    "run": Command(
        msg(
            "Run the main job: methods, mesh, finite-element solve, comparison, pictures and "
            "report."
        ),
        _run,
    ),
    "calc": Command(msg("Run the analytic methods alone."), _calc),
    "mesh": Command(
        msg("Write a mesh of the case, or with --solver a whole model that runs as it is."), _mesh
    ),
    "check": Command(
        msg("Judge a finite-element result against the exact solution, and say why it differs."),
        _check,
    ),
    "view": Command(msg("Show the stress bulb in 3D, in a window or in a file."), _view),
    "sweep": Command(
        msg("Vary keys of the case, and write a table with a row for each variant, and a plot."),
        _sweep,
    ),
    "field": Command(msg("Write stress and settlement at a table of points."), _field),
    "inspect": Command(
        msg(
            "Show what is understood of a table: columns, units, range, soils, and each row left "
            "out."
        ),
        _inspect,
    ),
    "schema": Command(msg("Print the JSON Schema of the case file, for editors.")),
    "paraview": Command(
        msg("Write the ParaView plugin, set to call this installation."), _paraview
    ),
    "doctor": Command(msg("Show what is installed, and the command that mends what is not.")),
}

"""Write stress and settlement at a table of points."""

from argparse import Namespace
from collections.abc import Iterator

import numpy as np

from pilebulb.analytic.case_fields import displacement, stress
from pilebulb.analytic.fields.kernels.jit import slices
from pilebulb.analytic.results import Cell
from pilebulb.model.arrays import Floats
from pilebulb.model.casefile import load_case
from pilebulb.model.errors import InputError, PointsError
from pilebulb.model.message import about, msg
from pilebulb.model.tables import read_table
from pilebulb.plugin.commands.arguments import keep_inputs, table_source
from pilebulb.plugin.spreadsheet import check_destination, write_table
from pilebulb.plugin.terminal.console import say, step, warn

_HEADINGS = (
    *("x_m", "y_m", "depth_m", "ux_m", "uy_m", "settlement_m"),
    *(f"s{pair}_kPa" for pair in ("xx", "yy", "zz", "xy", "yz", "xz")),
)


def main(arguments: Namespace) -> int:
    case = load_case(arguments.case)
    keep_inputs(arguments.out, case, arguments.points)
    table = read_table(table_source(arguments.points, arguments), "points")
    check_destination(arguments.out, len(table))
    points = np.column_stack([table.numbers[name] for name in ("x", "y", "depth")])
    if (above := np.flatnonzero(points[:, 2] < 0)).size:
        raise InputError(
            msg(
                "{path}, row {row}: the point is above the ground ({count} in all). Depth is "
                "positive downward.",
                path=arguments.points,
                row=table.rows[above[0]],
                count=len(above),
            )
        )
    with step(msg("Fields at {count:,} points", count=len(table))):
        try:
            fields = [field(case, points, arguments.theory) for field in (displacement, stress)]
        except PointsError as error:  # these points are the user's own
            raise InputError(about(str(arguments.points), str(error))) from None
    names = table.texts.get("name", [])
    names = names if any(names) else []
    headings = ("name", *_HEADINGS) if names else _HEADINGS
    write_table(arguments.out, headings, _rows(names, np.hstack([points, *fields])))
    say(msg("Wrote {path}: {count:,} points", path=arguments.out, count=len(table)))
    warn([*table.warnings, *case.warnings])
    return 0


def _rows(names: list[str], values: Floats) -> Iterator[list[Cell]]:
    for block in slices(len(values), 10_000):
        rows = values[block].tolist()
        yield from ([n, *row] for n, row in zip(names[block], rows, strict=True)) if names else rows

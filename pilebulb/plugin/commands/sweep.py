"""Vary keys of the case, and write a table with a row for each variant, and a plot."""

import sys
from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pilebulb.model.errors import InputError
from pilebulb.model.files import outputs, staging
from pilebulb.model.message import listed, msg, sentences
from pilebulb.plugin.locale import spoken
from pilebulb.plugin.spreadsheet import check_destination
from pilebulb.plugin.terminal.console import BUG, REPORT_IT, complain, remark, say, warn
from pilebulb.plugin.usage.options import add_solve

if TYPE_CHECKING:
    from pilebulb.plugin.sweep.table import Sweep


def main(arguments: Namespace) -> int:
    from pilebulb.plugin.sweep.axes import points_of, read_axes
    from pilebulb.plugin.sweep.cluster import run_on_cluster
    from pilebulb.plugin.sweep.processes import run_locally
    from pilebulb.plugin.sweep.runner import Backend, run_study
    from pilebulb.plugin.sweep.study import gather
    from pilebulb.plugin.sweep.table import Sweep

    case, axes = arguments.case, read_axes(arguments.vary)
    points = points_of(axes, arguments.together)
    out = arguments.out or Path(f"{case.stem}-sweep.csv")
    check_destination(out, len(points))
    study = gather(case, axes, points, _solve_options(arguments), arguments.lang)
    picture, journal = out.with_suffix(".png"), out.with_name(f"{out.name}.journal")
    _check_outputs([out, picture, journal], [case, *(case.parent / name for name in study.files)])
    warn(study.doubts())
    backend: Backend = run_locally
    if arguments.scheduler is not None:
        backend = partial(run_on_cluster, arguments.scheduler, arguments.wait)
    if arguments.fresh:
        journal.unlink(missing_ok=True)
    try:
        rows = run_study(study, points, backend, arguments.jobs, journal)
        sweep = Sweep(str(study.contents.get("title", "")), axes, points, rows, arguments.together)
        _write(sweep, arguments.plot, out, picture)
        if all(row.settled for row in rows):
            journal.unlink(missing_ok=True)
    finally:
        if journal.exists():
            remark(
                msg(
                    "Finished cases are kept in {path}. The same command resumes from there.",
                    path=journal,
                )
            )
    if len(rows) == 1:
        say(msg("Wrote 1 case to {table}, and {plot}", table=out, plot=picture))
    else:
        say(
            msg(
                "Wrote {count} cases to {table}, and {plot}",
                count=len(rows),
                table=out,
                plot=picture,
            )
        )
    return _conclude(sweep)


def _solve_options(arguments: Namespace) -> dict[str, Any] | None:
    add_solve(bare := ArgumentParser())
    defaults = vars(bare.parse_args([]))
    options = {name: getattr(arguments, name) for name in defaults}
    if not (arguments.fe or arguments.solver):
        if given := [f"--{name}" for name in defaults if options[name] != defaults[name]]:
            raise InputError(
                msg("{options}: only for a finite-element solve. Add --fe.", options=listed(given))
            )
        return None
    from pilebulb.validation.solvers import require, solver_named

    options["solver"] = arguments.solver or "builtin"
    if arguments.scheduler is None:  # a cluster's workers answer for themselves
        require(solver_named(options["solver"]))
    return options


def _check_outputs(targets: list[Path], inputs: list[Path]) -> None:
    for out in filter(Path.exists, targets):
        if out.is_dir():
            raise InputError(msg("{path} is a folder. Move it, or choose another name.", path=out))
        if any(path.exists() and out.samefile(path) for path in inputs):
            raise InputError(
                msg("{path} is an input of this command. Write to another file.", path=out)
            )
    with staging(targets[0].parent):
        pass  # it has made the folder, and found that it can be written


def _write(sweep: "Sweep", chosen: list[str], table: Path, picture: Path) -> None:
    from difflib import get_close_matches

    from pilebulb.plugin.sweep.plot import numeric_columns, sweep_figure
    from pilebulb.validation.pictures.lettering import png

    known = numeric_columns(sweep)
    for column in (column for column in chosen if known and column not in known):
        sweep.write(table)
        nearest = listed(get_close_matches(column, known, cutoff=0))
        raise InputError(
            msg(
                "--plot {column}: the table is written, but has no such column of numbers. The "
                "nearest are {nearest}.",
                column=column,
                nearest=nearest,
            )
        )
    with outputs() as staged:
        sweep.write(staged.file(table))
        staged.file(picture).write_bytes(png(sweep_figure(sweep, chosen if known else ()), spoken))


def _conclude(sweep: "Sweep") -> int:
    """Failed cases are rows, not errors, unless every case failed or one met a bug."""
    rows = sweep.rows
    warn(
        msg(
            "{key} changed no value: another key or a table overrules it, or no method that ran "
            "uses it.",
            key=key,
        )
        for key in sweep.idle_keys()
    )
    if warned := sum(bool(row.warnings) for row in rows):
        warn(
            [
                msg(
                    "{count} of {total} cases have warnings: see the table's last column.",
                    count=warned,
                    total=len(rows),
                )
            ]
        )
    if bugs := [row for row in rows if row.traceback]:
        print(bugs[0].traceback, end="", file=sys.stderr)
        met = msg("{count} of {total} cases met a bug.", count=len(bugs), total=len(rows))
        return complain(sentences([met, BUG, REPORT_IT]), 4)
    failed = [row for row in rows if row.reason]
    if len(failed) == len(rows):
        status = 2 if all(row.settled for row in rows) else 3
        return complain(
            msg("Every case failed. The first: {reason}", reason=failed[0].reason), status
        )
    if failed:
        warn(
            [
                msg(
                    "{count} of {total} cases failed. The first: {reason}",
                    count=len(failed),
                    total=len(rows),
                    reason=failed[0].reason,
                )
            ]
        )
    return 0

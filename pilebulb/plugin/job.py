"""The main job: methods, mesh, solve, comparison, pictures and report, into one folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from pilebulb.analytic.calculation import Calculation, calculate
from pilebulb.analytic.results import NotApplicable
from pilebulb.model.errors import InputError, OutputError, ToolError
from pilebulb.model.files import staging
from pilebulb.model.message import msg
from pilebulb.plugin.aside import meanwhile
from pilebulb.plugin.charts import order_charts
from pilebulb.plugin.exports import STALE, write_exports
from pilebulb.plugin.locale import current_translator
from pilebulb.plugin.report import report_html
from pilebulb.plugin.terminal.console import step
from pilebulb.plugin.terminal.signals import interruption
from pilebulb.validation.comparison.ahead import compute_ahead
from pilebulb.validation.comparison.compare import Comparison, compare
from pilebulb.validation.comparison.exact import KnownValues
from pilebulb.validation.comparison.field_file import write_fields
from pilebulb.validation.comparison.ladder import start_of
from pilebulb.validation.comparison.numerical import OwnSolution
from pilebulb.validation.comparison.results import agreement, finite_elements
from pilebulb.validation.comparison.slip import slipping_elements
from pilebulb.validation.fe.build import pose
from pilebulb.validation.fe.meshing import Meshing
from pilebulb.validation.fe.slip.problem import pose_slipping, require_limits
from pilebulb.validation.pictures.bulb import order_bulbs
from pilebulb.validation.pictures.profiles import order_profiles
from pilebulb.validation.pictures.studio import Studio
from pilebulb.validation.solvers import Solver, require, solver_named
from pilebulb.validation.solvers.slipping import load_path, require_slipping


@dataclass(frozen=True)
class Outcome:
    """`failure` is what stopped the job short, if anything did."""

    calculation: Calculation
    files: list[str]
    failure: Exception | None


def run_job(
    studio: Studio,
    meshing: Meshing,
    folder: Path,
    solver: str,
    timeout: float | None,
    lang: str = "en",
    method: str | None = None,
    slip: bool = False,
) -> Outcome:
    """Nothing in `folder` changes until the end, but for an external solver's own folder.

    Whatever fails after the analytic methods, the numbers computed so far are still written. They
    replace an earlier run's only if the solve succeeded; otherwise they go beside them, as
    `results-partial.json` and `report-partial.html`. The report's ladder starts from `method`.
    With `slip` the piles slip, in load steps, and the result is `fe_slip` in place of `fe`.

    Each picture is ordered from the `studio` as soon as its numbers are known, and collected last.
    """
    engine = solver_named(solver)
    own, deck = "fe_slip" if slip else "fe", folder / f"solver-{engine.name}"
    if slip:
        require_slipping(engine.name)
        require_limits(meshing)
    with step(msg("Analytic methods")):
        if method:
            start_of(meshing.case, method)
        calculation = calculate(meshing.case)
    if meshing.model == "pile" and "elastic_pile" in calculation.results:  # --model overrides
        calculation.results["elastic"] = calculation.results.pop("elastic_pile")
    failures: list[Exception] = []
    with _carrying_on(failures):  # those that the finite elements add to are ordered again
        order_charts(studio, calculation)
    stale = list(STALE)
    with staging(folder, stale) as scratch:
        name, report, solution = "results.json", "report.html", None
        with _carrying_on(failures):
            if slip:
                _slip(studio, calculation, meshing, engine, deck, timeout, scratch)
            else:
                numerical = _solve(meshing, engine, deck, timeout)
                solution = numerical.solution
                calculation.results[own] = finite_elements(meshing, solution, engine.name)
                _compare(studio, calculation, numerical, scratch, method)
        earlier = (folder / name).exists()
        if own in calculation.results or not earlier:  # never beside another run's results
            with _carrying_on(failures):
                write_exports(calculation, scratch)
        if own not in calculation.results:
            known = isinstance(failures[0], InputError | ToolError)
            calculation.skipped[own] = str(failures[0]) if known else repr(failures[0])
            stale.clear()
            name = "results-partial.json" if earlier else name
            report = "report-partial.html" if (folder / report).exists() else report
        (scratch / name).write_text(calculation.as_json() + "\n", "utf-8")
        with _carrying_on(failures), step(msg("Writing the report")):
            page = report_html(calculation, lang, solution=solution)
            (scratch / report).write_text(page, "utf-8")
        if own in calculation.results:
            with _carrying_on(failures), step(msg("Drawing")):
                studio.deliver(scratch)
        files = sorted(path.name for path in scratch.iterdir())
    return Outcome(calculation, files, failures[0] if failures else None)


@contextmanager
def _carrying_on(failures: list[Exception]) -> Iterator[None]:
    """Note a failure and go on, unless files cannot be written or the user has stopped the job."""
    try:
        yield
    except (OutputError, OSError):
        raise
    except Exception as error:
        if interruption(error):
            raise
        failures.append(error)


def _solve(meshing: Meshing, solver: Solver, folder: Path, timeout: float | None) -> OwnSolution:
    """The solution, with the exact values that it will be compared with."""
    require(solver)
    with step(msg("Meshing")):
        problem = pose(replace(meshing, solver=solver.name))
    # Like for like: real piles on both sides.
    known = KnownValues(meshing.case.without_transfer if problem.model == "pile" else meshing.case)
    solving = msg(
        "Solving for {count:,} unknowns ({solver})",
        count=(~problem.fixed).sum(),
        solver=solver.name,
    )
    with meanwhile(partial(compute_ahead, known, problem)) as wait:
        with step(solving):
            solution = solver.solve(problem, folder, timeout)
        with step(msg("Computing the exact fields")):
            wait()
    return OwnSolution(known.case, solution, known)


def _slip(
    studio: Studio,
    calculation: Calculation,
    meshing: Meshing,
    solver: Solver,
    deck: Path,
    timeout: float | None,
    folder: Path,
) -> None:
    """The fields and the bulb are those under the service load, if the foundation carries it."""
    require(solver)
    case = meshing.case.without_transfer
    with step(msg("Meshing")):
        problem = pose_slipping(replace(meshing, solver=solver.name))
    with step(msg("Solving in load steps ({solver})", solver=solver.name)):
        path = load_path(case, problem, solver.name, deck, timeout)
    with step(msg("Comparing")):
        calculation.results["fe_slip"] = slipping_elements(meshing, problem, path, solver.name)
        order_charts(studio, calculation)
        if path.service:
            _show(studio, OwnSolution(case, path.service), None, folder)


def _compare(
    studio: Studio,
    calculation: Calculation,
    numerical: OwnSolution,
    folder: Path,
    method: str | None,
) -> None:
    case, comparison = numerical.case, None
    with step(msg("Comparing")):
        order_charts(studio, calculation)
        try:
            comparison = compare(numerical)
            found = agreement(case, numerical.solution, comparison)
            calculation.results["comparison"] = replace(found, ladder_start=method)
        except NotApplicable as reason:
            calculation.skipped["comparison"] = str(reason)
        _show(studio, numerical, comparison, folder)


def _show(
    studio: Studio, numerical: OwnSolution, comparison: Comparison | None, folder: Path
) -> None:
    """The pictures go first, so that they are drawn while the fields are written."""
    failures: list[Exception] = []
    with _carrying_on(failures):
        if comparison:
            order_profiles(studio, numerical.case, comparison, current_translator())
        order_bulbs(studio, numerical, comparison, current_translator())
    write_fields(folder / "fields.vtu", numerical, "layered" if comparison else None)
    if failures:
        raise failures[0]

"""What pilebulb does to someone else's mesh. VTK is loaded only when one of these is called."""

import dataclasses
import os
import re
import warnings
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.casefile import load_case
from pilebulb.model.errors import CaseWarning, InputError
from pilebulb.model.files import replacing
from pilebulb.model.message import listed, msg

if TYPE_CHECKING:
    import pyvista as pv

    from pilebulb.validation.comparison.check import CheckResult
    from pilebulb.validation.comparison.numerical import Quantity
    from pilebulb.validation.foreign.observed import Observed
    from pilebulb.validation.foreign.options import Hints

CaseLike = Case | str | os.PathLike[str]

_ADDED = re.compile(
    r"(settlement|vertical_stress|horizontal_displacement|horizontal_stress)"
    r"_(analytic|numerical|difference)_\w+|in_ground"
)
_PLACING = {
    "up",
    "origin",
    "ground_level",
    "length_unit",
    "coordinates",
    "sheet",
    "decimal",
    "encoding",
}
_PICTURES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp")


def check(
    case: CaseLike,
    result: Any,
    tolerance: float = 0.05,
    *,
    model: str | None = None,
    method: str | None = None,
    **hints: Any,
) -> "CheckResult":
    """Judge a result (a path, a pyvista dataset or a `meshio.Mesh`) against the exact solution.

    The other arguments are the options of `pilebulb check`, such as `length_unit="mm"`.
    """
    from pilebulb.validation.comparison.springs.check import check_springs
    from pilebulb.validation.comparison.springs.reading import read_result
    from pilebulb.validation.comparison.springs.samples import OnSprings
    from pilebulb.validation.comparison.stages.staged import check_stages as checked

    case = as_case(case)
    seen = read_result(case, result, _hints(hints), model)
    if isinstance(seen, OnSprings):
        return check_springs(case, seen, tolerance).result
    return checked(case, seen, tolerance, model, method).result


def add_fields(case: CaseLike, mesh: Any, *, model: str | None = None, **hints: Any) -> Any:
    """A copy of `mesh` with the exact settlement and vertical stress at its nodes.

    A case that is pushed adds the horizontal displacement and stress along its load.

    If it holds a result, that and its difference are added too. A `meshio.Mesh` or a pyvista
    dataset comes back as its own kind; a path or a `MultiBlock` as one pyvista dataset.
    """
    import meshio
    import pyvista as pv

    from pilebulb.validation.comparison.field_file import field_arrays
    from pilebulb.validation.comparison.numerical import ForeignResult
    from pilebulb.validation.comparison.numerical.interface import Nodes

    case, stated = as_case(case), _hints(hints)
    if seen := _result_in(case, mesh, stated):
        case = modelled(case, seen, model)
        grid, nodes = seen.grid, ForeignResult(case, seen).nodes()
    else:
        grid, case = _dataset(mesh, stated), modelled(case, None, model)
        nodes = Nodes.clipped(case, _placed(case, grid, stated))
    arrays = field_arrays(case, nodes)
    own = isinstance(mesh, meshio.Mesh | pv.DataSet) and len(mesh.points) == len(nodes.points)
    copy = (mesh if own else grid).copy()
    for name in [name for name in copy.point_data if _ADDED.fullmatch(name)]:
        del copy.point_data[name]
    for name, values in arrays.items():
        copy.point_data[name] = values
    return copy


def plot_bulb(
    case: CaseLike,
    result: Any = None,
    *,
    quantity: "Quantity | None" = None,
    levels: Sequence[float] | None = None,
    screenshot: str | os.PathLike[str] | None = None,
    show: bool | None = None,
    off_screen: bool | None = None,
    window_size: Sequence[int] | None = None,
    jupyter_backend: Any = None,
    model: str | None = None,
    **hints: Any,
) -> "pv.Plotter":
    """Show the stress bulb in 3D; with a result, beside its bulb and their difference.

    `screenshot` saves a picture in place of opening a window. With `show=False` the plotter
    comes back unshown, to be added to. `levels` are in kPa, or in mm for a displacement.
    """
    import pyvista as pv

    from pilebulb.plugin.locale import spoken
    from pilebulb.validation.pictures.viewer import scene

    if screenshot and Path(screenshot).suffix.lower() not in _PICTURES:
        raise InputError(
            msg(
                "screenshot: {name} is no picture's name. End it in .png or .jpg.",
                name=str(screenshot),
            )
        )
    case, stated = as_case(case), _hints(hints)
    seen = None if result is None else _result_in(case, result, stated)
    show = not screenshot if show is None else show
    still = bool(off_screen or (screenshot and not show))
    window = {"window_size": list(window_size)} if window_size else {}
    # With no display VTK warns of a "bad X server" before it turns to drawing off the screen.
    with pv.vtk_verbosity("error") if still else nullcontext():
        plotter = scene(
            modelled(case, seen, model),
            seen,
            quantity=quantity,
            levels=levels,
            slider=not still,
            translate=spoken,
            off_screen=True if still else off_screen,
            **window,
        )
    if screenshot:
        with replacing(Path(screenshot)) as scratch:
            if show:
                plotter.show(screenshot=scratch, jupyter_backend=jupyter_backend)
            else:
                plotter.screenshot(scratch)
    elif show:
        plotter.show(jupyter_backend=jupyter_backend)
    return plotter


def as_case(case: CaseLike) -> Case:
    if isinstance(case, Case):
        return case
    if not isinstance(case, str | os.PathLike):
        raise InputError(
            msg("case: a {kind} was given. Give a Case or a case file.", kind=type(case).__name__)
        )
    return load_case(Path(case))


def _hints(given: dict[str, Any]) -> "Hints":
    from pilebulb.validation.foreign.options import Hints

    known = [hint.name for hint in dataclasses.fields(Hints)]
    if unknown := [name for name in given if name not in known]:
        raise InputError(
            msg(
                "There is no option {name!r}. Choose from: {known}.",
                name=unknown[0],
                known=listed(known),
            )
        )
    return Hints(**given)


def _result_in(case: Case, mesh: Any, hints: "Hints") -> "Observed | None":
    """The result that a mesh holds, or None if it has no displacement and none was asked for."""
    from pilebulb.validation.foreign.arrays import NoDisplacement
    from pilebulb.validation.foreign.interpret import observe

    try:
        seen = observe(case, mesh, hints)
    except InputError as error:
        stated = {name for name, value in vars(hints).items() if value is not None}
        if stated - _PLACING or not isinstance(error, NoDisplacement):
            raise
        grid = _dataset(mesh, hints)
        arrays = (*grid.point_data.items(), *grid.cell_data.items())
        if any(a.dtype.kind == "f" and not _ADDED.fullmatch(name) for name, a in arrays):
            warnings.warn(
                msg("Only the exact fields are given. {reason}", reason=str(error)),
                CaseWarning,
                stacklevel=3,
            )
        return None
    for text in seen.warnings:
        warnings.warn(text, CaseWarning, stacklevel=3)
    return seen


def _placed(case: Case, grid: Any, hints: "Hints") -> Floats:
    """The nodes of a mesh with no result. One that could be in the case's coordinates is so."""
    from pilebulb.model.positions import centre_of
    from pilebulb.validation.foreign.interpret import place

    try:
        return place(case, grid, hints)[0]
    except InputError:
        low, high = grid.points.min(axis=0), grid.points.max(axis=0)
        up = 2 if high[2] > low[2] else 1
        origin = centre_of(case)[:up]
        within = (low[:up] <= origin).all() and (high[:up] >= origin).all()
        if hints.up not in (None, "xyz"[up]) or hints.origin or abs(high[up]) > 1e-6 or not within:
            raise
    points, _ = place(case, grid, dataclasses.replace(hints, up="xyz"[up], origin=origin))
    warnings.warn(
        msg(
            "Nothing in the mesh shows the piles, so they are taken to be at the case's "
            "coordinates, with {axis} up. Give `up` and `origin` for another place.",
            axis="xyz"[up],
        ),
        CaseWarning,
        stacklevel=3,
    )
    return points


def _dataset(mesh: Any, hints: "Hints") -> Any:
    from pilebulb.validation.foreign.files import open_steps

    steps = open_steps(mesh, hints)
    return steps.read(steps.count - 1)


def modelled(case: Case, seen: "Observed | None", model: str | None) -> Case:
    """The case as the result models it: real piles, or ground under the load pattern."""
    from pilebulb.validation.comparison.taken import taken_as

    if model not in (None, "loads", "pile") or (model == "loads" and not case.transfer):
        raise InputError(msg("model: use 'pile', or 'loads' with a case that has [transfer]."))
    if seen and case.transfer and not model:
        model = taken_as(case, seen, None)[0].model
    return case.without_transfer if model == "pile" else case

"""Any result, as steps that are read one at a time into unstructured grids."""

import re
import xml.etree.ElementTree as ET
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import meshio
import numpy as np
import pyvista as pv
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow

from pilebulb.model.errors import InputError, ToolError
from pilebulb.model.message import Message, msg
from pilebulb.validation.foreign.expanded import unexpanded
from pilebulb.validation.foreign.options import Hints

Read = Callable[[int], Any]
_TABLES = (".csv", ".tsv", ".txt", ".dat", ".rpt", ".tab", ".xlsx", ".xlsm")
_VTK = (".vtu", ".vtk", ".pvtu", ".vtp", ".vts", ".vtr", ".vti", ".vtm", ".vtkhdf")
_FAULT = re.compile("error|cannot read|premature|unexpected", re.I)
_MESHIO_TYPES = re.compile(rb"vtktypeu?int(8|16|32)\s")  # meshio writes them; VTK knows only 64
_EXODUS = (".e", ".exo", ".ex2", ".exii")


@dataclass(frozen=True)
class Steps:
    name: str
    count: int
    _read: Read
    warnings: Mapping[int, tuple[str, ...]] = field(default_factory=dict)
    """By step, what the reader of a table warned of."""

    def index(self, step: int, option: str) -> int:
        """From 0, for a step that is counted from 1, or back from the last."""
        if not 1 <= abs(step) <= self.count:
            raise InputError(
                msg(
                    "{option} {step}: there is no such step. Choose from 1 to {count}.",
                    option=option,
                    step=step,
                    count=self.count,
                )
            )
        return step - 1 if step > 0 else self.count + step

    def read(self, index: int) -> Any:
        with _reading():
            grid = _as_grid(self._read(index))
        if not grid.n_points:
            raise InputError(msg("it has no nodes. If the file is cut off, write it again."))
        if not np.isfinite(grid.points).all():
            raise InputError(msg("some coordinates are not numbers (NaN). Write the file again."))
        return unexpanded(grid)


Opener = Callable[[], Steps]


def label(result: Any) -> str:
    return str(result) if isinstance(result, str | Path) else msg("The result")


def open_steps(result: Any, hints: Hints) -> Steps:
    """A path, a pyvista dataset or a meshio mesh. None of them is changed."""
    if isinstance(result, pv.DataObject | meshio.Mesh):
        return Steps(label(result), 1, lambda _: result)
    if not isinstance(result, str) and not hasattr(result, "__fspath__"):
        kind = type(result).__name__
        raise InputError(
            msg(
                "a {kind} cannot be read. Give a path, a pyvista dataset or a meshio mesh.",
                kind=kind,
            )
        )
    path = Path(result)
    if not path.is_file():
        raise InputError(msg("no such file. Check the path."))
    if not path.stat().st_size:
        raise InputError(msg("the file is empty. Write it again."))
    with _reading():
        if path.suffix.lower() in _TABLES:
            return _table(path, hints)
        if hints.displacement_files and str(result) != hints.stress_file:
            raise InputError(msg("--displacement-files serves only a table of nodes."))
        return Steps(str(path), *_open(path))


def opener(result: Any, hints: Hints) -> Opener:
    """For two readers of one result: it is opened once, and keeps the step that was read last."""

    @cache
    def opened() -> Steps:
        steps = open_steps(result, hints)

        @lru_cache(1)
        def read(index: int) -> Any:
            try:
                with _reading():
                    return steps._read(index)
            except InputError:
                opened.cache_clear()  # VTK logs a fault only once, so the next reader starts anew
                raise

        return replace(steps, _read=read)

    return opened


def _table(path: Path, hints: Hints) -> Steps:
    from pilebulb.validation.foreign import tables

    grids, warnings = zip(*tables.read(path, hints), strict=True)
    return Steps(str(path), len(grids), grids.__getitem__, dict(enumerate(warnings)))


def _open(path: Path) -> tuple[int, Read]:
    from pilebulb.validation.foreign import msh

    suffix = path.suffix.lower()
    if suffix in _VTK:
        return 1, lambda _: _vtk(path)
    if suffix in _EXODUS:
        return _exodus(path)
    readers = {".frd": _frd, ".pvd": _pvd, ".xdmf": _xdmf, ".xmf": _xdmf, ".msh": msh.read}
    if suffix not in readers:
        raise InputError(
            msg(
                "{suffix} is not a format that is read. Export VTU, VTK, PVD, XDMF, Exodus, frd "
                "or msh, or a table of nodes (csv, txt, rpt, xlsx).",
                suffix=suffix or msg("a file with no suffix"),
            )
        )
    return readers[suffix](path)


@contextmanager
def _reading() -> Iterator[None]:
    """VTK logs a fault and goes on with part of the file, and meshio may exit."""
    cause, log, usual = "", vtkStringOutputWindow(), vtkOutputWindow.GetInstance()
    vtkOutputWindow.SetInstance(log)
    try:
        with pv.vtk_verbosity("off"):
            yield
    except (InputError, ToolError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        cause = str(error) or type(error).__name__
    finally:
        vtkOutputWindow.SetInstance(usual)
    messages = (text for text in log.GetOutput().split("\n\n") if _FAULT.search(text))
    if cause := next((text.strip().split("\n")[-1].split("): ")[-1] for text in messages), cause):
        cause = cause if isinstance(cause, Message) else " ".join(cause.split())[:200]
        raise InputError(
            msg(
                "it cannot be read, and may be cut off or damaged ({cause}). Write or copy it "
                "again.",
                cause=cause,
            )
        )


def _as_grid(data: Any) -> Any:
    if isinstance(data, meshio.Mesh):
        return _from_meshio(data)
    if isinstance(data, pv.MultiBlock):
        blocks = [_as_grid(b) for b in data.recursive_iterator(skip_none=True, skip_empty=True)]
        highest = max((block.max_cell_dimensionality for block in blocks), default=0)
        solid = [block for block in blocks if block.max_cell_dimensionality == highest]
        grid = solid[0] if len(solid) == 1 else pv.MultiBlock(solid).combine()
        members = [
            _with_arrays_of(grid, block)
            for block in blocks
            if 0 < block.max_cell_dimensionality < highest
            and any(a.ndim > 1 and k in block.point_data for k, a in grid.point_data.items())
        ]
        return pv.MultiBlock([grid, *members]).combine() if members else grid
    if isinstance(data, pv.UnstructuredGrid):
        return data.copy(deep=False)
    return data.cast_to_unstructured_grid()


def _with_arrays_of(grid: Any, block: Any) -> Any:
    """A block of beams or shells with just the grid's arrays: joining drops any that it lacks."""
    for data, own, count in (
        (grid.point_data, block.point_data, block.n_points),
        (grid.cell_data, block.cell_data, block.n_cells),
    ):
        given = dict(own.items())
        own.clear()
        for name, like in data.items():
            values = np.zeros((count, *like.shape[1:]), like.dtype)
            if name in given and given[name].shape == values.shape:
                values[:] = given[name]
            elif like.dtype.kind == "f":
                values[:] = np.nan
            own[name] = values
    return block


def _from_meshio(mesh: Any) -> Any:
    def flat(values: Any) -> Any:
        values = np.asarray(values)
        return values.reshape(len(values), -1) if values.ndim > 2 else values

    points = np.pad(np.asarray(mesh.points, float), ((0, 0), (0, 3 - mesh.points.shape[1])))
    bare = meshio.Mesh(points, mesh.cells)
    grid = pv.from_meshio(bare) if mesh.cells else pv.PolyData(points).cast_to_unstructured_grid()
    for name, values in mesh.point_data.items():
        grid.point_data[name] = flat(values)
    for name, blocks in mesh.cell_data.items():
        grid.cell_data[name] = np.concatenate([flat(block) for block in blocks])
    return grid


def _tail(path: Path) -> bytes:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 200, 0))
        return file.read()


def _vtk(path: Path) -> Any:
    if path.suffix.lower() not in (".vtk", ".vtkhdf") and b"</VTKFile>" not in _tail(path):
        raise ValueError(msg("{name} does not end with </VTKFile>", name=path.name))
    if path.suffix.lower() == ".vtk" and re.search(rb"\s[-+.\deE]+\s[-+.\deE]+\Z", _tail(path)):
        raise ValueError(msg("its last line has no end"))
    if path.suffix.lower() == ".vtk" and _MESHIO_TYPES.search(path.read_bytes()):
        return _from_meshio(meshio.vtk.read(path))
    return pv.read(path, force_ext=path.suffix.lower())


def _frd(path: Path) -> tuple[int, Read]:
    from pyvista_frd import FRDReader  # type: ignore[import-untyped]

    if not re.search(rb"\s9999\s*\Z", _tail(path)):
        raise ValueError(
            msg("it lacks the last line, 9999, which CalculiX writes when it finishes")
        )
    return _timed(FRDReader(str(path)))


def _timed(reader: Any) -> tuple[int, Read]:
    def read(index: int) -> Any:
        if reader.number_time_points:
            reader.set_active_time_point(index)
        return reader.read()

    return max(reader.number_time_points, 1), read


def _exodus(path: Path) -> tuple[int, Read]:
    from scipy.io import netcdf_file

    with path.open("rb") as file:
        if file.read(4) in (b"CDF\x01", b"CDF\x02"):  # VTK would read what is missing as zeros
            file.seek(0)
            netcdf_file(file, mmap=False).close()
    reader = pv.ExodusIIReader(path)
    reader.reader.ApplyDisplacementsOff()  # or the nodes would come already moved
    reader.enable_all_point_arrays()
    reader.enable_all_cell_arrays()
    return _timed(reader)


def _pvd(path: Path) -> tuple[int, Read]:
    parts = defaultdict(list)
    for entry in ET.parse(path).iter("DataSet"):
        parts[float(entry.get("timestep") or 0)].append(path.parent / entry.attrib["file"])
    steps = [parts[time] for time in sorted(parts)]
    if not steps:
        raise InputError(msg("it lists no steps. Check that the solver finished."))

    def read(index: int) -> Any:
        if lost := [part for part in steps[index] if not part.is_file()]:
            raise InputError(
                msg("it lists {file}, which is missing. Copy that file too.", file=lost[0])
            )
        return pv.MultiBlock([_vtk(part) for part in steps[index]])

    return len(steps), read


def _xdmf(path: Path) -> tuple[int, Read]:
    """meshio reads the plain layouts, and VTK the rest."""
    root = ET.parse(path).getroot()
    stores = (item.text or "" for item in root.iter("DataItem") if item.get("Format") == "HDF")
    for store in {text.strip().rpartition(":")[0] for text in stores}:
        if not (path.parent / store).is_file():
            raise InputError(
                msg("its numbers are in {file}, which is missing. Copy that file too.", file=store)
            )
        import h5py

        h5py.File(path.parent / store, "r").close()  # raises if it is cut off
    series = [grid for grid in root.iter("Grid") if grid.get("CollectionType") == "Temporal"]

    def step(index: int) -> Any:
        with meshio.xdmf.TimeSeriesReader(path) as reader:
            points, cells = reader.read_points_cells()
            return meshio.Mesh(points, cells, *reader.read_data(index)[1:])

    try:
        if not series:
            mesh = meshio.xdmf.read(path)
            return 1, lambda _: mesh
        if len(series) == 1:
            step(0)
            return len(series[0].findall("Grid")), step
    except (meshio.ReadError, KeyError, ValueError):
        pass
    return _timed(pv.XdmfReader(path))

"""Interpolating in someone else's cells, and writing them out. Importing this loads VTK."""

import re
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pyvista as pv
from numpy.typing import NDArray
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.errors import ToolError
from pilebulb.model.message import msg
from pilebulb.model.positions import centre_of, deepest_tip, floor_of
from pilebulb.validation.comparison.numerical.interface import by_mirrors, by_rings
from pilebulb.validation.foreign.observed import Observed

_INSET = 1e-4  # m: a point on the mesh's boundary is moved this far in, or rounding may lose it
_OFF_MIRROR = 1e-3  # m: the same on a plane of symmetry, whose coordinate may be a site's
_PROBE_TOLERANCE = 1e-6  # m: VTK's default grows with the domain, and extrapolates small cells
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f]")  # not allowed, even in an array's name
_TRIANGULATED = 5  # foundation sizes from its centre: twice as far as any picture reaches


@dataclass(frozen=True, eq=False)
class Interpolator:
    """By the cells' own shape functions, or linearly between the nodes of a table."""

    case: Case
    observed: Observed

    def __call__(self, nodal: Floats, points: Floats) -> Floats:
        """The field with these values at the nodes, at points (n, 3). NaN beyond the mesh."""
        if self.observed.section:
            return by_rings(self.case, partial(self._in_mesh, nodal), points)
        if not any(mirror := self.observed.mirror):
            return self._in_mesh(nodal, points)
        return by_mirrors(self.case, mirror, partial(self._in_meshed_part, nodal), points)

    def _in_meshed_part(self, nodal: Floats, points: Floats) -> Floats:
        folded, centre = points.copy(), centre_of(self.case)
        for axis in np.flatnonzero(self.observed.mirror):
            side = np.sign(self._offsets[:, axis].mean())
            folded[:, axis] = centre[axis] + side * abs(points[:, axis] - centre[axis]).clip(
                _OFF_MIRROR
            )
        return self._in_mesh(nodal, folded)

    def _in_mesh(self, nodal: Floats, points: Floats) -> Floats:
        offsets, bottom = points - [*centre_of(self.case), 0.0], self._offsets[:, 2].max()
        offsets[:, 2] = offsets[:, 2].clip(floor_of(self.case) + _INSET)
        offsets[abs(offsets[:, 2] - bottom) < _INSET, 2] = bottom - _INSET
        if self.observed.order is None:
            kept, triangulation = self._triangulated
            at = offsets[:, ::2] if self.observed.section else offsets
            return np.asarray(LinearNDInterpolator(triangulation, nodal[kept])(at))
        self._cells["values"] = nodal
        # A tree of cells suits a graded mesh, which puts most of them in a few of any even bins.
        probed = pv.PolyData(offsets).sample(
            self._cells, tolerance=_PROBE_TOLERANCE, locator="cell_tree"
        )
        return np.where(probed["vtkValidPointMask"], probed["values"], np.nan)

    @cached_property
    def _offsets(self) -> Floats:
        """The result's nodes from the piles' centre, which keeps site coordinates precise."""
        return np.asarray(self.observed.points - [*centre_of(self.case), 0.0])

    @cached_property
    def _cells(self) -> Any:
        cells = self.observed.grid.cast_to_unstructured_grid().copy()
        cells.clear_data()
        cells.points = self._offsets
        return cells

    @cached_property
    def _triangulated(self) -> tuple[Any, Any]:
        """For a table of nodes: those near the foundation, and their Delaunay cells."""
        case = self.case
        width = np.ptp(case.extent, axis=0).max() + 2 * case.piles.each("base_radius").max(
            initial=0
        )
        size = max(width, deepest_tip(case))
        kept = (abs(self._offsets) < _TRIANGULATED * size).all(axis=1)
        nodes = self._offsets[kept]
        return kept, Delaunay(nodes[:, ::2] if self.observed.section else nodes)


def as_vtu(grid: Any, arrays: dict[str, NDArray[Any]]) -> bytes:
    """A VTU file, made in memory: VTK aborts the process if a write to the disk fails."""
    grid = grid.cast_to_unstructured_grid()
    for name, values in arrays.items():
        grid.point_data[name] = values
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetDataModeToBinary()
    writer.SetCompressionLevel(1)  # doubles shrink no further for the time that others take
    writer.WriteToOutputStringOn()
    if not writer.Write():
        raise ToolError(msg("VTK could not write the fields. `pilebulb doctor` checks it."))
    text: str | bytes = writer.GetOutputString()  # bytes if an array's name is not UTF-8
    text = text if isinstance(text, str) else text.decode(errors="replace")
    return _NOT_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", text).encode()

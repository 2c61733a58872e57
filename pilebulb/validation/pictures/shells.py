"""Surfaces of equal value in a lattice, in few enough triangles for a browser. z is up."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from contourpy import contour_generator

from pilebulb.model import frames
from pilebulb.model.arrays import Floats, Ints

Shell = tuple[float, Floats, Ints]
"""A level, and its surface's points (n, 3) and triangles (m, 3)."""

_MOST_TRIANGLES = 6_000  # in one shell
_SIDES = 48  # of a surface of revolution
_MOST_PIECES = 300  # of a contour: with more specks, 16 bits could not number the points
_FINEST = 1e-4  # of the lattice's depth: an outline's detail that no screen shows


def revolved_shells(lattice: Floats, values: Floats, levels: Floats) -> Iterator[Shell]:
    """Of a field that is the same on every bearing, from a lattice (radii, 1, depths, 3) along +x.

    The lattice starts on the axis. Each contour is simplified, and then turned round it.
    """
    import shapely

    axis, depths = lattice[0, 0, 0, :2], lattice[0, 0, :, 2]
    radii, turn = lattice[:, 0, 0, 0] - axis[0], np.linspace(0, 2 * np.pi, _SIDES, endpoint=False)
    contours: Any = contour_generator(radii, depths, values[:, 0].T, line_type="Separate")
    for level in levels:
        if not (lines := [line for line in contours.lines(level) if len(line) > 1]):
            continue
        lines = sorted(lines, key=len)[-_MOST_PIECES:]
        outline, tolerance = shapely.MultiLineString(lines), _FINEST * np.ptp(depths)
        # A closed piece may keep four points, so a speckled field may stay over the count.
        most = max(_MOST_TRIANGLES // (2 * _SIDES), 4 * len(lines))
        while (
            shapely.get_num_coordinates(
                kept := outline.simplify(tolerance, preserve_topology=False)
            )
            > most
        ):
            tolerance *= 1.5
        corners, piece = shapely.get_coordinates(shapely.get_parts(kept), return_index=True)
        r, depth = corners.T[..., None]
        rings = np.broadcast_arrays(axis[0] + r * np.cos(turn), axis[1] + r * np.sin(turn), -depth)
        first = _SIDES * np.flatnonzero(np.diff(piece) == 0)[:, None]
        a, b = first + np.arange(_SIDES), first + np.roll(np.arange(_SIDES), -1)
        triangles = np.stack([a, b, b + _SIDES, a, b + _SIDES, a + _SIDES], axis=-1)
        yield level, np.stack(rings, axis=-1).reshape(-1, 3), triangles.reshape(-1, 3)


def shells(lattice: Floats, values: Floats, levels: Floats) -> Iterator[Shell]:
    """Of any field, in the cells of a lattice (i, j, k, 3) of case points where it is known.

    This takes VTK's own filters, which load in a fifth of the time that pyvista does.
    """
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkFiltersCore import (
        vtkCleanPolyData,
        vtkContourFilter,
        vtkQuadricDecimation,
        vtkTriangleFilter,
    )

    def through(step: Any, data: Any) -> Any:
        step.SetInputData(data)
        step.Update()
        return step.GetOutput()

    grid = _known_cells(lattice, values)
    for level in levels if grid.GetNumberOfCells() else ():
        contour = vtkContourFilter()
        contour.SetValue(0, level)
        contour.ComputeNormalsOff()
        contour.ComputeScalarsOff()
        if not (shell := through(contour, grid)).GetNumberOfCells():
            continue
        if shell.GetNumberOfCells() > _MOST_TRIANGLES:
            clean, decimate = vtkCleanPolyData(), vtkQuadricDecimation()
            clean.ConvertPolysToLinesOff()
            shell = through(vtkTriangleFilter(), through(clean, shell))
            decimate.SetTargetReduction(max(1 - _MOST_TRIANGLES / shell.GetNumberOfCells(), 0.0))
            decimate.VolumePreservationOn()
            shell = through(decimate, shell)
        points, corners = shell.GetPoints().GetData(), shell.GetPolys().GetConnectivityArray()
        yield level, vtk_to_numpy(points).copy(), vtk_to_numpy(corners).reshape(-1, 3).copy()


def _known_cells(lattice: Floats, values: Floats) -> Any:
    from vtkmodules.util.numpy_support import numpy_to_vtk
    from vtkmodules.vtkCommonCore import vtkPoints
    from vtkmodules.vtkCommonDataModel import vtkStructuredGrid
    from vtkmodules.vtkFiltersCore import vtkThreshold

    grid, points = vtkStructuredGrid(), vtkPoints()
    places = frames.flip_vectors(lattice).transpose(2, 1, 0, 3).reshape(-1, 3)
    points.SetData(numpy_to_vtk(places, deep=True))
    grid.SetDimensions(*values.shape)
    grid.SetPoints(points)
    grid.GetPointData().SetScalars(numpy_to_vtk(values.ravel(order="F"), deep=True))
    if np.isfinite(values).all():
        return grid
    known = vtkThreshold()  # its range is endless, and holds all but NaN
    known.SetInputData(grid)
    known.Update()
    return known.GetOutput()

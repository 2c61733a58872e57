"""The pyvista scene of a cut-away. Importing this loads VTK; rendering needs OpenGL."""

from typing import Any

import numpy as np
import pyvista as pv
from matplotlib import colormaps
from matplotlib.colors import ListedColormap
from numpy.typing import NDArray

from pilebulb.model.arrays import Floats
from pilebulb.validation.pictures.cutaway import DIFFERENCE, FACES, Cutaway, place
from pilebulb.validation.pictures.solids import ARROW_COLOUR, as_meshes, faces

_ELEVATION = np.radians(11.0)
_TO_VIEWER = np.array([0.0, -np.cos(_ELEVATION), np.sin(_ELEVATION)])
_SCREEN = np.array([[1.0, 0.0, 0.0], [0.0, np.sin(_ELEVATION), np.cos(_ELEVATION)]])
_KEPT = np.linspace(FACES[1], FACES[0] + 2 * np.pi, 81)
_SOILS = ("#d8c9a7", "#b9a583", "#cfc8b4", "#a39b84")
_CONCRETE, _INK, _NO_VALUE = "#9a9da1", "#202020", "#cfe3cf"


def project(points: Floats) -> Floats:
    """Where scene points (..., 3) fall in the picture, in metres right and up."""
    return np.asarray(points @ _SCREEN.T)


def extent(view: Cutaway) -> tuple[float, float, float, float]:
    """Left, right, bottom and top of the picture, in the coordinates of `project`."""
    radius = view.radii[-1]
    rise = radius * (np.sin(_ELEVATION) + 0.02)
    top, bottom = -view.depths[[0, -1]] * np.cos(_ELEVATION)
    highest = (
        project(faces([*view.slab, *view.arrows]))[..., 1].max(initial=-np.inf) + 0.02 * radius
    )
    return -1.02 * radius, 1.02 * radius, bottom - rise, max(top + rise, highest)


def band_colours(levels: Floats) -> ListedColormap:
    """One colour for each band, the two open ends included: blue tension, red compression."""
    return ListedColormap(colormaps["RdBu_r"](np.linspace(0.04, 0.96, len(levels) + 1)))


def photographs(view: Cutaway, levels: Floats, width: int) -> list[NDArray[np.uint8]]:
    """An image of each panel, `width` pixels wide and covering `extent(view)`."""
    left, right, bottom, top = extent(view)
    height = round(width * (top - bottom) / (right - left))
    plotter: Any = pv.Plotter(off_screen=True, window_size=[width, height])
    plotter.set_background("white")
    plotter.disable_anti_aliasing()
    add_ground(plotter, view)
    if len(view.outline):
        add_pile(plotter, view)
    if view.slab:
        add_slab(plotter, view)
    if view.arrows:
        solid = as_meshes(view.arrows)[0]
        solid.points = _lifted(solid.points, view, 8)
        plotter.add_mesh(solid, color=ARROW_COLOUR, ambient=0.5, diffuse=0.6)
    centre = _SCREEN[1] * (top + bottom) / 2
    distance = 10 * (view.depths[-1] + view.radii[-1])
    plotter.enable_parallel_projection()
    plotter.camera_position = [centre + distance * _TO_VIEWER, centre, _SCREEN[1]]
    plotter.camera.parallel_scale = (top - bottom) / 2
    images = []
    for index, values in enumerate(view.panels):
        plotter.suppress_rendering = True  # or each mesh that is added draws the whole scene
        add_stress(plotter, view, values, levels, lined=index != DIFFERENCE)
        plotter.suppress_rendering = False
        plotter.render()
        images.append(plotter.screenshot(return_img=True))
    plotter.close()
    return images


def add_stress(plotter: Any, view: Cutaway, values: Floats, levels: Floats, lined: bool) -> None:
    """Colour the cut faces in bands, in place of any stress shown before."""
    # Band i runs from i to i + 1 on this scale, whatever the spacing of the levels.
    knots = np.concatenate([[2 * levels[0]], levels, [2 * levels[-1]]])
    bands = np.interp(values, knots, np.arange(len(knots)))
    for side, bearing in enumerate(FACES):
        face = _sheet(place(view.radii, bearing, view.depths[:, None]))
        face["band"] = bands[side].ravel()
        plotter.add_mesh(
            face,
            name=f"face {side}",
            scalars="band",
            cmap=band_colours(levels),
            n_colors=len(levels) + 1,
            clim=(0, len(levels) + 1),
            nan_color=_NO_VALUE,
            lighting=False,
            show_scalar_bar=False,
        )
        plotter.remove_actor(f"contours {side}", render=False)
        if not (known := np.isfinite(face["band"])).all():
            face = face.extract_points(known, adjacent_cells=False)
        if not (lined and face.n_cells):
            continue
        lines = face.contour(np.arange(1.0, len(levels) + 1), scalars="band")
        if lines.n_points:
            lines.points = _lifted(lines.points, view, 1)
            plotter.add_mesh(lines, name=f"contours {side}", color="#555555", lighting=False)


def add_ground(plotter: Any, view: Cutaway) -> None:
    """The top and the outside of the cylinder, and the layers' boundaries."""
    radius = view.radii[-1]
    lid = _sheet(place([[0.0], [radius]], _KEPT, view.depths[0]))
    plotter.add_mesh(lid, color=_SOILS[0], lighting=False)
    for index, (*_, top, bottom) in enumerate(view.layers):
        wall = _sheet(place(radius, _KEPT, [[top], [bottom]]))
        plotter.add_mesh(wall, color=_SOILS[index % len(_SOILS)], ambient=0.55, diffuse=0.5)
    for depth in [view.depths[0], *(bottom for *_, bottom in view.layers)]:
        axis = place([0.0], 0.0, depth)
        _add_line(
            plotter, view, np.vstack([axis, place(radius, _KEPT, depth), axis]), width=2, lift=2
        )
    for bearing in FACES:
        _add_line(plotter, view, place(radius, bearing, view.depths[[0, -1]]), width=2, lift=2)


def add_pile(plotter: Any, view: Cutaway) -> None:
    """The pile's outline on both faces, filled when it is concrete, and its head."""
    radii, depths = view.outline.T
    depths = np.clip(depths, view.depths[0], view.depths[-1])
    for bearing in FACES:
        _add_line(
            plotter, view, place(radii * view.stretch(bearing), bearing, depths), width=3, lift=4
        )
    if depths.min() == view.depths[0]:
        rim = radii[depths == depths.min()].max() * view.stretch(_KEPT)
        head = place(rim * [[0.0], [1.0]], _KEPT, depths.min())
        plotter.add_mesh(_sheet(_lifted(head, view, 3)), color=_CONCRETE, lighting=False)
        _add_line(plotter, view, head[1], width=3, lift=4)
    if view.solid:
        for bearing in FACES:
            section = place(radii * view.stretch(bearing) * [[0.0], [1.0]], bearing, depths)
            plotter.add_mesh(_sheet(_lifted(section, view, 3)), color=_CONCRETE, lighting=False)


def add_slab(plotter: Any, view: Cutaway) -> None:
    solid, lines = as_meshes(view.slab)
    solid.points, lines.points = _lifted(solid.points, view, 5), _lifted(lines.points, view, 6)
    plotter.add_mesh(solid, color=_CONCRETE, ambient=0.7, diffuse=0.4)
    plotter.add_mesh(lines, color=_INK, line_width=2, lighting=False)


def _sheet(points: Floats) -> Any:
    """A surface through a (rows, columns, 3) lattice of points."""
    grid = pv.StructuredGrid()
    grid.points = points.reshape(-1, 3)
    grid.dimensions = (points.shape[1], points.shape[0], 1)
    return grid


def _add_line(plotter: Any, view: Cutaway, points: Floats, width: int, lift: int) -> None:
    line = pv.lines_from_points(_lifted(points, view, lift))
    plotter.add_mesh(line, color=_INK, line_width=width, lighting=False)


def _lifted(points: Floats, view: Cutaway, steps: int) -> Floats:
    """Move points towards the viewer, so that they are drawn over the face that they lie on."""
    return np.asarray(points + steps * 0.006 * view.radii[-1] * _TO_VIEWER)

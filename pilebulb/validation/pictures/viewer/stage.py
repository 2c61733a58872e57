"""The scene: shells of equal stress, cut open, and a section that slides through them."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvista as pv

from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.errors import CaseWarning
from pilebulb.model.message import msg
from pilebulb.validation.comparison.numerical import ForeignResult, Quantity
from pilebulb.validation.foreign.observed import Observed
from pilebulb.validation.pictures.block import Block
from pilebulb.validation.pictures.choices import checked_levels, chosen_quantity, usual_levels
from pilebulb.validation.pictures.scale import Scale
from pilebulb.validation.pictures.studio import Translate
from pilebulb.validation.pictures.viewer import scenery
from pilebulb.validation.pictures.viewer.scenery import INK, grid_of
from pilebulb.validation.pictures.viewer.wording import Wording

_HEADINGS = (msg("Analytic"), msg("Numerical"), msg("Numerical - analytic"))
_LEGENDS: dict[Quantity, tuple[str, str]] = {
    "vertical_stress": (msg("Vertical stress (kPa)"), msg("Difference (kPa)")),
    "settlement": (msg("Settlement (mm)"), msg("Difference (mm)")),
    "horizontal_displacement": (msg("Horizontal displacement (mm)"), msg("Difference (mm)")),
    "horizontal_stress": (msg("Horizontal stress (kPa)"), msg("Difference (kPa)")),
}
_SLIDER = msg("Section at y (m)")
_TO_VIEWER = np.array([0.42, -0.88, 0.24])


def scene(
    case: Case,
    observed: Observed | None = None,
    *,
    quantity: Quantity | None = None,
    levels: Sequence[float] | None = None,
    slider: bool = True,
    translate: Translate = str,
    **window: Any,
) -> pv.Plotter:
    """The bulb, not yet shown; with a result, analytic, numerical and difference views of it.

    `quantity` is the `usual_quantity` if left out. `levels` are in kPa or mm. `slider`
    adds the handle that drags the section. Other arguments go to `pyvista.Plotter`.
    """
    numerical = ForeignResult(case, observed) if observed else None
    quantity, block = chosen_quantity(case, quantity, numerical), Block.around(case)
    names = [case.title, *(stratum.name for stratum in case.ground.strata)]
    wording = Wording.chosen(translate, [*_HEADINGS, *_LEGENDS[quantity], _SLIDER, *names])
    lattice = block.volume()
    volumes = block.panels(numerical, quantity, lattice)
    chosen = usual_levels(block, lattice, volumes[0]) if levels is None else checked_levels(levels)
    rising = Scale.rising(chosen, any((values < -chosen[0]).any() for values in volumes[:2]))
    scales = [rising, rising, Scale.diverging(chosen)][: len(volumes)]
    troughs = block.panels(numerical, "settlement", block.surface())
    largest = float(np.nanmax(np.abs(troughs)))

    size = [1800, 900] if observed else [1100, 950]
    plotter: Any = pv.Plotter(shape=(1, len(scales)), **{"window_size": size, **window})
    plotter.set_background("white")
    for index, scale in enumerate(scales):
        plotter.subplot(0, index)
        heading = _HEADINGS[index] if observed else case.title or _HEADINGS[0]
        scenery.add_heading(plotter, heading, 0, wording)
        scenery.add_foundation(plotter, block)
        scenery.add_layers(plotter, block, index == 0, wording)
        scenery.add_trough(plotter, block, troughs[index], largest, index == 2, wording)
        _add_shells(plotter, block, grid_of(lattice, volumes[index]), scale)

    def slide(y: float) -> None:
        section = block.section(y)
        for index, values in enumerate(block.panels(numerical, quantity, section)):
            plotter.subplot(0, index)
            # pyvista keeps one colour bar for each title.
            title = wording.say(_LEGENDS[quantity][index == 2]) + " " * index
            _add_section(plotter, grid_of(section, values), scales[index], title, index < 2)
            if title in plotter.scalar_bars:
                wording.set_font(plotter.scalar_bars[title].GetTitleTextProperty())
        plotter.subplot(0, 0)

    slide(float(block.axis[1]))
    _aim(plotter, block)
    if slider:
        _add_slider(plotter, block, slide, wording)
    return plotter  # type: ignore[no-any-return]


def _add_shells(plotter: Any, block: Block, volume: Any, scale: Scale) -> None:
    """Isosurfaces, fainter outward so that the inner ones show through."""
    if not volume.n_cells:
        return
    opacities = np.linspace(0.2, 0.6, len(scale.shells)) if scale.shells[0] > 0 else (0.25, 0.25)
    for level, opacity in zip(scale.shells, opacities, strict=True):
        shell = scenery.cut(block, volume.contour([level], scalars="values"))
        if shell.n_cells:
            colour, name = scale.colour(level), f"shell {level:g}"
            plotter.add_mesh(
                shell, name=name, color=colour, opacity=opacity, smooth_shading=True, ambient=0.35
            )
            if (rim := scenery.edges_of(shell)).n_points:
                plotter.add_mesh(rim, name=f"rim {level:g}", color=0.7 * colour, lighting=False)


def _add_section(plotter: Any, section: Any, scale: Scale, title: str, lined: bool) -> None:
    """Bands and labelled contours on a plane, in place of those drawn before."""
    labels = f"levels {plotter.renderers.active_index}"  # a label's name is shared by all views
    for name in ("contours", labels):
        plotter.renderer.remove_actor(name, render=False)
    if not section.n_cells:
        plotter.renderer.remove_actor("section", render=False)
        return
    quiet = {"lighting": False, "reset_camera": False, "render": False}
    section["band"] = scale.bands(section["values"])
    bar = {
        "title": title,
        "n_labels": 0,
        "color": INK,
        "title_font_size": 15,
        "label_font_size": 13,
    }
    bar |= {"position_x": 0.2, "width": 0.6, "position_y": 0.025, "height": 0.06, "vertical": False}
    plotter.add_mesh(
        section, name="section", scalars="band", scalar_bar_args=bar, **scale.style(), **quiet
    )
    lines = section.contour(scale.edges, scalars="values")
    if lined and lines.n_points:
        plotter.add_mesh(lines, name="contours", color="#444444", **quiet)
        points, texts = _level_labels(lines, scale.edges, section.length / 45)
        scenery.add_labels(plotter, points, texts, labels, shape_opacity=0.75, font_size=12)


def _level_labels(lines: Any, levels: Floats, gap: float) -> tuple[list[Floats], list[str]]:
    """A label low on the right of each contour, unless it would cover the one before."""
    points: list[Floats] = []
    texts = []
    for level in levels:
        if len(on := lines.points[np.isclose(lines["values"], level)]):
            point = on[np.argmax(on[:, 0] - on[:, 2])]
            if not points or np.linalg.norm(point - points[-1]) > gap:
                points.append(point)
                texts.append(f"{level:g}")
    return points, texts


def _aim(plotter: Any, block: Block) -> None:
    """One camera for all views, looking into the cut, with the whole block in sight."""
    low, high = block.corners
    centre, width = np.append((low + high) / 2, -0.42 * block.depth), float((high - low).max())
    views = len(plotter.renderers)
    aspect = plotter.window_size[0] / views / plotter.window_size[1]
    if views > 1:
        plotter.link_views()
    for renderer in plotter.renderers:
        renderer.enable_parallel_projection()
    plotter.camera_position = [centre + 4 * (block.depth + width) * _TO_VIEWER, centre, (0, 0, 1)]
    plotter.camera.parallel_scale = max(0.69 * block.depth + 0.2 * width, 0.92 * width / aspect)
    plotter.reset_camera_clipping_range()


def _add_slider(plotter: Any, block: Block, slide: Any, wording: Wording) -> None:
    low, high = block.corners

    def dragged(y: float) -> None:
        with warnings.catch_warnings():  # they were given when the scene was built
            warnings.simplefilter("ignore", CaseWarning)
            slide(y)

    handle = plotter.add_slider_widget(
        dragged,
        (low[1], high[1]),
        value=block.axis[1],
        title=wording.say(_SLIDER),
        pointa=(0.75, 0.91),
        pointb=(0.96, 0.91),
        color=INK,
        title_height=0.016,
        slider_width=0.02,
        tube_width=0.004,
        fmt="%.1f",
    ).GetRepresentation()
    wording.set_font(handle.GetTitleProperty())
    handle.SetLabelHeight(0.016)
    handle.SetEndCapWidth(0.01)

"""Lay rendered cut-aways out on one sheet, with scales and labels. Needs OpenGL."""

from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator
from PIL import Image

from pilebulb.model.arrays import Floats
from pilebulb.model.message import msg
from pilebulb.validation.pictures.cutaway import (
    DIFFERENCE,
    FACES,
    Bulb,
    Cutaway,
    place,
)
from pilebulb.validation.pictures.cutaway_scene import band_colours, extent, photographs, project
from pilebulb.validation.pictures.lettering import DPI, lettering, png
from pilebulb.validation.pictures.studio import Translate

# Inches.
_PANEL, _GAP, _LEFT, _RIGHT, _HEAD, _BELOW_ROW, _FOOT = 3.5, 0.15, 0.8, 1.45, 0.9, 0.4, 1.3
_LINE, _LETTERS = 0.15, 190  # of the caption: the height of a line, and the letters that fit in one
_OVERSAMPLING = 2
_HALO: dict[str, Any] = {"path_effects": [withStroke(linewidth=2.2, foreground="white")]}


def draw(bulb: Bulb, translate: Translate) -> bytes:
    """The picture as a PNG."""
    boxes = [extent(view) for view in bulb.views]
    rows = [_PANEL * (top - bottom) / (right - left) for left, right, bottom, top in boxes]
    width = _LEFT + 3 * _PANEL + 2 * _GAP + _RIGHT
    foot = _FOOT + _LINE * max(
        sum(len(line) // _LETTERS + 1 for line in bulb.caption.splitlines()) - 2, 0
    )
    height = _HEAD + sum(rows) + _BELOW_ROW * len(rows) + foot
    figure = Figure(figsize=(width, height))

    def axes(x: float, y: float, across: float, up: float) -> Axes:
        return figure.add_axes((x / width, y / height, across / width, up / height))

    y = height - _HEAD
    count = len(bulb.headings)
    lefts = _LEFT + (np.arange(count) + (3 - count) / 2) * (_PANEL + _GAP)
    for view, row in zip(bulb.views, rows, strict=True):
        panels = [axes(left, y - row, _PANEL, row) for left in lefts]
        _fill_row(panels, view, bulb.levels)
        y -= row + _BELOW_ROW
    for panel, heading in zip(figure.axes, bulb.headings, strict=False):
        panel.set_title(heading, fontsize=11)
    _colour_bar(axes(_LEFT + 0.4, foot - 0.3, 3 * _PANEL - 0.5, 0.17), bulb.levels, bulb.legend)
    title = lettering(bulb.title, msg("Stress bulb"), 90)
    figure.text(0.5, 1 - 0.35 / height, ha="center", fontsize=14, **title)
    figure.text(0.5, 0.1 / height, bulb.caption, ha="center", va="bottom", fontsize=9, wrap=True)
    return png(figure, translate)


def _fill_row(panels: list[Axes], view: Cutaway, levels: Floats) -> None:
    images = photographs(view, levels, round(_OVERSAMPLING * _PANEL * DPI))
    for panel, image, values in zip(panels, images, view.panels, strict=True):
        shrunk = Image.fromarray(image).reduce(_OVERSAMPLING)
        panel.imshow(shrunk, extent=extent(view), aspect="auto", interpolation="nearest")
        panel.set(xticks=[], yticks=[], frame_on=False)
        if panels.index(panel) == DIFFERENCE:
            panel.text(
                0.5, -0.01, view.note, ha="center", va="top", fontsize=9, transform=panel.transAxes
            )
        else:
            _label_levels(panel, view, values[1], levels)
        _depth_lines(panel, view)
    _scales(panels[0], view)
    for name, depths, top, bottom in view.layers:
        if bottom - top > 0.12 * view.radii[-1]:
            up = project(place(view.radii[-1], FACES[1], (top + bottom) / 2))[1]
            text = lettering(name, depths, 22)
            panels[-1].text(1.04 * view.radii[-1], up, va="center", fontsize=8.5, **text)


def _scales(panel: Axes, view: Cutaway) -> None:
    """Depth down the outer edge of the left face, and radius along its foot."""
    radius, (top, bottom) = view.radii[-1], view.depths[[0, -1]]
    depths = _ticks(top, bottom, 8)
    ups = project(place(radius, FACES[0], depths))[:, 1]
    panel.set_yticks(ups, [f"{depth:g}" for depth in depths])
    panel.set_ylabel(msg("Depth (m)"))
    for up in ups:
        edge = [-1.02 * radius, radius * np.cos(FACES[0])]
        panel.plot(edge, [up, up], color="0.2", lw=0.6, scalex=False, scaley=False)
    below: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "top"}
    for value in _ticks(0.0, radius, 5):
        at = tuple(project(place(value, FACES[0], bottom)))
        tick = {"arrowstyle": "-", "lw": 0.6, "shrinkA": 0, "shrinkB": 0}
        panel.annotate(f"{value:g}", at, (0, -5), fontsize=9, arrowprops=tick, **below)
    middle = tuple(project(place(radius / 2, FACES[0], bottom)))
    panel.annotate(msg("Radius (m)"), middle, (0, -24), fontsize=9, **below)


def _depth_lines(panel: Axes, view: Cutaway) -> None:
    """Carry the depth scale across the left face, which slopes in the picture."""
    for depth in _ticks(view.depths[0], view.depths[-1], 8):
        line = project(place(view.radii[[0, -1]], FACES[0], depth))
        panel.plot(*line.T, color="0.35", lw=0.6, ls=":", scalex=False, scaley=False)


def _ticks(low: float, high: float, count: int) -> Floats:
    ticks = np.asarray(MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(low, high))
    return np.asarray(ticks[(ticks >= low) & (ticks <= high)])


def _label_levels(panel: Axes, view: Cutaway, values: Floats, levels: Floats) -> None:
    """Write each level on its contour on the right face, clear of the pile and other labels."""
    radius, (top, bottom) = view.radii[-1], view.depths[[0, -1]]
    room = 0.13 * radius
    pile_radius, tip = view.outline.max(axis=0, initial=0.0)
    contours = contour_generator(view.radii, view.depths, values, line_type="Separate")
    taken = [np.array([np.inf, np.inf])]
    for level in sorted(levels, key=lambda level: (abs(level), -level)):
        lines: list[Any] = list(contours.lines(level))
        r, z = np.vstack([np.empty((0, 2)), *(line for line in lines if len(line) > 15)]).T
        free = (r > 0.4 * room) & (r < radius - room) & (z > top + room) & (z < bottom - room / 2)
        free &= (r > pile_radius + 0.6 * room) | (z > tip + 0.4 * room)
        spots = project(place(r, FACES[1], z))
        free &= np.linalg.norm(spots[:, None] - np.array(taken), axis=2).min(axis=1) > room
        if free.any():
            taken.append(spots[free][np.argmax((r + 0.8 * np.abs(z - tip))[free])])
            x, y = taken[-1]
            panel.text(x, y, _number(level), ha="center", va="center", fontsize=8, **_HALO)


def _colour_bar(bar: Axes, levels: Floats, label: str) -> None:
    colours = band_colours(levels)
    scale = ScalarMappable(BoundaryNorm(levels, colours.N, extend="both"), colours)
    bar.figure.colorbar(scale, bar, orientation="horizontal", label=label, extendfrac=0.03)
    bar.set_xticks(levels, [_number(level) for level in levels], fontsize=9)


def _number(value: float) -> str:
    return f"{value:g}".replace("-", "\N{MINUS SIGN}")

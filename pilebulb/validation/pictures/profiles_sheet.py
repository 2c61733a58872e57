"""Draw a comparison's profiles. Needs neither VTK nor OpenGL, and loads matplotlib only to draw."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pilebulb.model.arrays import Floats
from pilebulb.model.message import join, msg, msg_in
from pilebulb.validation.pictures.layers import Band, in_view
from pilebulb.validation.pictures.studio import Translate

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

_LINE: dict[str, Any] = {"color": "#2166ac", "lw": 1.8}
_DOTS: dict[str, Any] = {"color": "#b2182b", "ls": "", "marker": "o", "ms": 4.5, "mfc": "none"}


@dataclass(frozen=True)
class Profiles:
    """`axis` and `surface` are `profile_columns`, and `radius` and `depth` those of the zone."""

    title: str
    axis: dict[str, Floats]
    surface: dict[str, Floats]
    exact_name: str
    trough_title: str
    radius: float
    depth: float
    pile: tuple[float, float] | None
    """The depths of the central pile's head and tip."""
    floor: float
    layers: list[Band]
    warnings: tuple[str, ...]


def draw(profiles: Profiles, translate: Translate) -> bytes:
    """The chart as a PNG."""
    from pilebulb.validation.pictures.lettering import png

    return png(profiles_figure(profiles), translate)


def profiles_figure(profiles: Profiles) -> "Figure":
    """Stress down the axis if the result has it, settlement there, and along the surface."""
    from matplotlib.figure import Figure

    from pilebulb.validation.pictures.lettering import lettering

    axis, line = profiles.axis, profiles.surface
    has_stress = "analytic_vertical_stress_kPa" in axis
    figure = Figure(figsize=(12, 5.6))
    figure.subplots_adjust(left=0.06, right=0.98, top=0.85, bottom=0.22, wspace=0.24)
    *by_depth, surface = figure.subplots(1, 3 if has_stress else 2)
    if has_stress:
        stress = by_depth[0]
        _plot(stress, axis, "vertical_stress_kPa")
        stress.set_title(msg("Stress on the axis"))
        stress.set_xlabel(msg("Vertical stress (kPa), compression positive"))
        stress.axvline(0, color="0.4", lw=0.8)
    settlement, mm = by_depth[-1], msg("Settlement (mm)")
    _plot(settlement, axis, "settlement_mm")
    settlement.set(title=msg("Settlement on the axis"), xlabel=mm)
    settlement.set_xlim(left=min(0, settlement.dataLim.x0))
    exact, marks = _plot(surface, line, "settlement_mm")
    exact.set_label(profiles.exact_name)
    marks.set_label(msg("Finite elements"))
    surface.set(title=profiles.trough_title, ylabel=mm)
    surface.set_xlabel(msg("Distance from the axis (m)"))
    surface.set_xlim(0, line["distance_m"].max(initial=0.0) or profiles.radius)
    surface.set_ylim(surface.get_ylim()[1], min(0, surface.dataLim.y0))
    for axes in by_depth:
        _mark_depths(axes, profiles, labelled=axes is by_depth[0])
    depth, across = profiles.depth, by_depth[0].get_yaxis_transform()
    for layer in in_view(profiles.layers, 0.0, depth):
        if layer.bottom - layer.top > 0.04 * depth:
            text = lettering(layer.name, layer.plain_name, 22) | {"ha": "right", "va": "top"}
            by_depth[0].text(0.98, layer.top + 0.01 * depth, fontsize=8.5, transform=across, **text)
    for axes in figure.axes:
        axes.grid(color="0.92")
    figure.legend(loc="lower center", bbox_to_anchor=(0.5, 0.075), ncols=4, frameon=False)
    caveats, title = join("\n", profiles.warnings), lettering(profiles.title, msg("Profiles"), 90)
    figure.text(0.5, 0.01, caveats, ha="center", va="bottom", fontsize=8, wrap=True)
    figure.text(0.5, 0.94, ha="center", fontsize=14, **title)
    return figure


def _plot(axes: "Axes", columns: dict[str, Floats], quantity: str) -> list["Line2D"]:
    """The exact line and the finite elements' marks. With no node on the line, it says so."""
    upright = "depth_m" in columns
    position = columns["depth_m" if upright else "distance_m"]
    if not len(position):
        note = msg("No nodes lie on this line")
        axes.text(0.5, 0.5, note, ha="center", transform=axes.transAxes)
    # Marks are thinned along the curve, which needs one of some length.
    marks = _DOTS | ({"markevery": 0.025} if len(position) > 1 else {})
    lines = []
    for side, style in (("analytic", _LINE), ("numerical", marks)):
        values = columns[f"{side}_{quantity}"]
        lines += axes.plot(*((values, position) if upright else (position, values)), **style)
    return lines


def _mark_depths(axes: "Axes", profiles: Profiles, labelled: bool) -> None:
    axes.set(ylabel=msg("Depth (m)"), ylim=(profiles.depth, 0))
    if profiles.pile:
        label = msg_in("a legend", "Pile") if labelled else ""
        axes.axhspan(*profiles.pile, label=label, color="0.5", alpha=0.12, lw=0)
    if profiles.floor:
        label = msg_in("a legend", "Pit") if labelled else ""
        axes.axhspan(0, profiles.floor, fc="none", ec="0.8", hatch="//", label=label)
    for layer in in_view(profiles.layers, 0.0, profiles.depth):
        axes.axhline(layer.top, color="0.4", lw=0.8, ls="--")

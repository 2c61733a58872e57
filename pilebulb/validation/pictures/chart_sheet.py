"""Draw one of the methods' charts. Needs neither VTK nor OpenGL."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pilebulb.analytic.results import Chart
from pilebulb.model.message import msg
from pilebulb.validation.pictures.layers import Band, in_view
from pilebulb.validation.pictures.lettering import lettering, png
from pilebulb.validation.pictures.studio import Translate

_STYLES: dict[str, dict[str, Any]] = {
    "line": {},
    "dashed": {"linestyle": "--"},
    "points": {"linestyle": "", "marker": "o"},
    "joined": {"marker": "o", "markersize": 4},
}


def draw(chart: Chart, layers: Sequence[Band], translate: Translate) -> bytes:
    """The chart as a PNG."""
    return png(chart_figure(chart, layers), translate)


def chart_figure(chart: Chart, layers: Sequence[Band]) -> Figure:
    figure = Figure(figsize=(7, 6.5), layout="constrained")
    axes = figure.subplots()
    lines: dict[str, Any] = {}
    for series in chart.series:  # curves of one label share a colour and a legend entry
        colour = lines[series.label].get_color() if series.label in lines else None
        x, y = np.array(series.x, float), np.array(series.y, float)
        lines[series.label] = axes.plot(x, y, color=colour, **_STYLES[series.style])[0]
    axes.set(title=chart.title, xlabel=chart.x_label, ylabel=chart.y_label)
    axes.set_xlim(left=min(0.0, axes.dataLim.xmin * 1.05))
    axes.set_ylim(axes.get_ylim()[1], max(axes.get_ylim()[0], min(0.0, axes.dataLim.ymin)))
    axes.grid(alpha=0.3)
    if chart.by_depth:
        _add_layers(axes, layers)
    legend = figure.legend(lines.values(), [""] * len(lines), loc="outside lower center", ncols=2)
    for number, (text, label) in enumerate(zip(legend.get_texts(), lines, strict=True), 1):
        style = lettering(label, msg("curve {number}", number=number), 60)
        text.set(text=style.pop("s"), fontsize="small", **style)
    return figure


def _add_layers(axes: Axes, layers: Sequence[Band]) -> None:
    bottom, top = axes.get_ylim()
    for number, name, plain_name, upper, lower in in_view(layers, top, bottom):
        if number % 2 == 0:
            axes.axhspan(upper, lower, color="tan", alpha=0.15, linewidth=0)
        if lower - upper > 0.025 * (bottom - top):
            text = lettering(name, plain_name, 20)
            place: dict[str, Any] = {"transform": axes.get_yaxis_transform(), "va": "center"}
            axes.text(1.02, (upper + lower) / 2, **text, **place, fontsize="small")

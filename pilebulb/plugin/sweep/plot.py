"""A finished sweep as a plot, against its first key."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pilebulb.model.message import join, listed, msg, msg_in
from pilebulb.plugin.sweep.axes import spelt
from pilebulb.plugin.sweep.table import Sweep, is_number
from pilebulb.validation.pictures.lettering import lettering

_USUAL = {
    "settlement_mm": msg("settlement (mm)"),
    "max_deflection_mm": msg("deflection (mm)"),
    "max_moment_kNm": msg("bending moment (kNm)"),
    "shaft_capacity_kN": msg("ultimate shaft capacity (kN)"),
    "Ra_kN": msg("characteristic capacity (kN)"),
    "capacity_kN": msg("characteristic capacity (kN)"),
}
# A whole foundation's ultimate load, whose key is also that of one pile's characteristic capacity.
_OWN_PANEL = {"nonlinear.capacity_kN": msg("the foundation's load at failure (kN)")}
_FAILED = msg("failed case")
_MARKERS = "osD^vP"
_MOST_LABELS = 12
_NOTHING = 1e-9  # smaller values, such as settlement under no vertical load, are worth no panel


def numeric_columns(sweep: Sweep) -> list[str]:
    return [c for c in sweep.columns if any(is_number(row.values.get(c)) for row in sweep.rows)]


def sweep_figure(sweep: Sweep, chosen: Sequence[str] = ()) -> Figure:
    """One key: a panel for each quantity, and a curve for each method. Several keys: a panel for
    each column, and a curve for each combination of the other keys."""
    usual = [c for c in numeric_columns(sweep) if _key(c) in _USUAL]
    usual = [c for c in usual if any(_is_something(row.values.get(c)) for row in sweep.rows)]
    columns = list(chosen) or [c for c in usual if not c.startswith("measured.")]
    families: dict[str, list[int]] = {}
    for n, point in enumerate(sweep.points):
        families.setdefault("" if sweep.together else ", ".join(map(spelt, point[1:])), []).append(
            n
        )
    panels: dict[str, list[str]] = {}
    for column in columns:
        panels.setdefault(column if len(families) > 1 else _quantity(column), []).append(column)
    across = max(1, min(len(panels), 2 if len(panels) == 4 else 3))
    down = max(1, math.ceil(len(panels) / across))
    figure = Figure(figsize=(max(7.5, 4.8 * across), 1.4 + 3.8 * down), layout="constrained")
    title = lettering(sweep.title, msg("Parameter study"), 70)
    figure.suptitle(title.pop("s"), **title)
    shared: dict[str, Axes] = {}
    for n, members in enumerate(panels.values(), 1):
        quantity = _quantity(members[0])
        axes = figure.add_subplot(down, across, n, sharey=shared.get(quantity), ylabel=quantity)
        shared[quantity] = axes
        if len(families) > 1:
            _by_family(axes, sweep, members[0], families)
        else:
            _by_method(axes, sweep, members)
        _frame(axes, sweep)
    for axes in shared.values():  # from zero, so that a slight change looks slight
        if axes.get_ylim()[0] > 0:
            axes.set_ylim(0, axes.get_ylim()[1] * 1.03)
    if not panels:
        figure.text(0.5, 0.5, msg("No case gave a value to draw: see the table."), ha="center")
    elif len(families) > 1:
        _family_legend(figure, sweep, list(families))
    return figure


def _is_something(value: Any) -> bool:
    return is_number(value) and abs(value) > _NOTHING


def _key(column: str) -> str:
    return column.partition(".")[2]


def _quantity(column: str) -> str:
    return _OWN_PANEL.get(column) or _USUAL.get(_key(column), _key(column))


def _label(sweep: Sweep, column: str) -> str:
    """The method, and which settlement it gives: a base's is not to be taken for a head's."""
    method = column.partition(".")[0]
    if any(row.values.get(f"{method}.complete") == "false" for row in sweep.rows):
        return msg("{method} (some cover only part of the shaft)", method=method)
    places = dict.fromkeys(row.places[column] for row in sweep.rows if column in row.places)
    where = join(msg_in("between alternatives", " or "), places)
    return msg("{name} ({detail})", name=method, detail=where) if places else method


def _categories(sweep: Sweep) -> list[str]:
    """The first key's values, unless all are numbers."""
    values = sweep.axes[0].values
    return [] if all(map(is_number, values)) else list(dict.fromkeys(map(spelt, values)))


def _positions(sweep: Sweep, cases: Sequence[int]) -> list[float]:
    names, values = _categories(sweep), [sweep.points[n][0] for n in cases]
    return [names.index(spelt(value)) for value in values] if names else values


def _curve(axes: Axes, sweep: Sweep, column: str, cases: Sequence[int], **style: Any) -> None:
    """A case with no value leaves a gap. Words have no order, so their points are not joined."""
    x = np.array(_positions(sweep, cases), float)
    y = np.array([sweep.rows[n].values.get(column) for n in cases], float)
    order, line = np.argsort(x, kind="stable"), "" if _categories(sweep) else "-"
    size = 6 if len(x) < 30 else 2
    axes.plot(x[order], y[order], linestyle=line, markersize=size, fillstyle="none", **style)


def _by_method(axes: Axes, sweep: Sweep, columns: Sequence[str]) -> None:
    for n, column in enumerate(columns):
        style = {"marker": _MARKERS[n % len(_MARKERS)]}
        _curve(axes, sweep, column, range(len(sweep.rows)), label=_label(sweep, column), **style)


def _by_family(axes: Axes, sweep: Sweep, column: str, families: dict[str, list[int]]) -> None:
    colours = colormaps["viridis"](np.linspace(0, 0.88, len(families)))
    for n, cases in enumerate(families.values()):
        _curve(axes, sweep, column, cases, color=colours[n], marker=_MARKERS[n % len(_MARKERS)])
    axes.set_title(_label(sweep, column), fontsize="medium")


def _frame(axes: Axes, sweep: Sweep) -> None:
    """The x axis, the marks of failed cases, and the legend of methods."""
    first, *others = (axis.name for axis in sweep.axes)
    along = "\n" + msg("(with {keys})", keys=listed(others)) if sweep.together and others else ""
    axes.set_xlabel(first + along)
    axes.grid(alpha=0.3)
    if names := _categories(sweep):
        styles = [
            lettering(name, msg("value {number}", number=n), 30) for n, name in enumerate(names, 1)
        ]
        slant = 30 if len("".join(names)) > 36 else 0
        axes.set_xticks(range(len(names)), [style.pop("s") for style in styles], rotation=slant)
        axes.set_xlim(-0.5, len(names) - 0.5)
        for text, style in zip(axes.get_xticklabels(), styles, strict=True):
            text.set(**style)
    elif all(isinstance(value, int) for value in sweep.axes[0].values):
        axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    if x := _positions(sweep, [n for n, row in enumerate(sweep.rows) if row.reason]):
        place: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False}
        axes.plot(x, [0] * len(x), "x", color="crimson", label=_FAILED, **place)
    if axes.get_legend_handles_labels()[0] and not axes.get_title():
        axes.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.2), frameon=False)


def _family_legend(figure: Figure, sweep: Sweep, labels: Sequence[str]) -> None:
    """Of many curves, an even sample is named: their colours run in order."""
    shown = sorted({*np.linspace(0, len(labels) - 1, _MOST_LABELS).round().astype(int).tolist()})
    lines = figure.axes[0].get_lines()
    handles = [*(lines[n] for n in shown), *lines[len(labels) :]]
    names = [*(labels[n] for n in shown), _FAILED][: len(handles)]
    title = ", ".join(axis.name for axis in sweep.axes[1:])
    if len(shown) < len(labels):
        title = msg(
            "{keys} ({count} of {total} curves named)",
            keys=title,
            count=len(shown),
            total=len(labels),
        )
    legend = figure.legend(handles, names, title=title, loc="outside lower center", ncols=4)
    for number, (text, name) in enumerate(zip(legend.get_texts(), names, strict=True), 1):
        style = lettering(name, msg("curve {number}", number=number), 30)
        text.set(text=style.pop("s"), **style)

"""Plans of a raft on springs: the result on the left, and the exact solution on the right."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.message import about, msg
from pilebulb.validation.comparison.springs.check import CheckedSprings
from pilebulb.validation.pictures.lettering import png
from pilebulb.validation.pictures.studio import Translate

_MOST_LABELLED = 36  # piles
_PEAKS = 99.5  # the percentile at which the moments' colours end, so that peaks do not use them up


@dataclass(frozen=True, eq=False)
class _Row:
    title: str
    xy: Floats
    found: Floats
    exact: Floats
    are_piles: bool = False
    is_signed: bool = False
    side: str = msg("the result")


def save_springs(path: Path, checked: CheckedSprings, translate: Translate | None = None) -> None:
    case, rows = checked.beside.case, _rows(checked)
    length, width = np.ptp(case.extent, axis=0)
    height = float(np.clip(4.0 * width / length, 1.6, 4.0)) + 0.75
    figure = Figure(figsize=(10, height * len(rows)), layout="constrained")
    for pair, row in zip(figure.subplots(len(rows), 2, squeeze=False), rows, strict=True):
        both = np.r_[row.found, row.exact]
        most = float(np.nanpercentile(abs(both), _PEAKS))
        scale = (
            Normalize(-most, most) if row.is_signed else Normalize(np.nanmin(both), np.nanmax(both))
        )
        for axes, values, side in zip(
            pair, (row.found, row.exact), (row.side, msg("exact")), strict=True
        ):
            drawn = _draw(axes, case, row, values, scale)
            axes.set_title(about(row.title, side), fontsize=10)
        figure.colorbar(drawn, ax=pair, shrink=0.85)
    path.write_bytes(png(figure, translate))


def _rows(checked: CheckedSprings) -> list[_Row]:
    beside, rows = checked.beside, []
    if beside.nodes:
        xy, found, exact = beside.nodes
        rows.append(_Row(msg("settlement (mm)"), xy, 1e3 * found, 1e3 * exact))
    for key, title in (
        ("settlement_mm", msg("settlement (mm)")),
        ("load_kN", msg("load (kN)")),
        ("spring_MN_m", msg("spring (MN/m)")),
    ):
        found, exact = (
            np.array(checked.result.springs.piles[k], float) for k in (key, f"exact_{key}")
        )
        if np.isfinite(found).any() and not (key == "settlement_mm" and beside.nodes):
            rows.append(_Row(title, beside.case.piles.xy, found, exact, are_piles=True))
    if field := checked.moments:
        side = msg("the result") if field.source == "result" else msg("on the implied springs")
        axis = int(abs(field.found - field.exact).mean(axis=0).argmax())
        both = field.found[:, axis], field.exact[:, axis]
        rows.append(_Row(f"M{'xy'[axis]} (kN·m/m)", field.xy, *both, is_signed=True, side=side))
    if not rows and (reaction := beside.theirs.reaction) and reaction.xy is not None:
        blank = np.full(len(reaction.values), np.nan)
        rows.append(_Row(msg("load (kN)"), reaction.xy, reaction.values, blank, are_piles=True))
    return rows


def _draw(axes: Axes, case: Case, row: _Row, values: Floats, scale: Normalize) -> Any:
    style: dict[str, Any] = {"norm": scale, "cmap": "RdBu_r" if row.is_signed else "viridis_r"}
    for ring in shapely.get_rings(case.slab.caps) if case.slab else ():
        axes.plot(*shapely.get_coordinates(ring).T, color="0.2", linewidth=0.8)
    if row.are_piles:
        size = float(np.clip(9000 / len(values), 6, 130))
        drawn: Any = axes.scatter(
            row.xy[:, 0], row.xy[:, 1], size, values, edgecolors="0.3", linewidths=0.3, **style
        )
        for xy, value in zip(row.xy, values, strict=True) if len(values) <= _MOST_LABELLED else ():
            text = (
                "—" if np.isnan(value) else f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
            )
            axes.annotate(text, xy, (0, -15), textcoords="offset points", ha="center", fontsize=8)
    else:
        mesh = Triangulation(*row.xy.T)
        if case.slab:
            mesh.set_mask(~case.slab.covers(row.xy[mesh.triangles].mean(axis=1)))
        drawn = axes.tripcolor(mesh, values, shading="gouraud", **style)
        axes.plot(*case.piles.xy.T, "o", markersize=3, fillstyle="none", color="0.2", mew=0.5)
    low, high = case.extent + 0.07 * np.ptp(case.extent, axis=0).max() * np.array([[-1], [1]])
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.set_xlabel(msg("x (m)"), fontsize=8)
    axes.set_ylabel(msg("y (m)"), fontsize=8)
    axes.tick_params(labelsize=8)
    return drawn

"""Contour plots of a plate's results over the plan."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely
from markupsafe import Markup
from matplotlib import colormaps

from pilebulb.analytic.methods.settlement.elastic_result import Elastic
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.case import Case
from pilebulb.model.message import Message, msg
from pilebulb.model.outlines import place
from pilebulb.plugin.exports.springs import subgrade_at
from pilebulb.plugin.report.plan import Plan
from pilebulb.plugin.report.svg import INK, hex_colour, picture, tag, ticks
from pilebulb.plugin.report.words import Figure, Words
from pilebulb.plugin.summary import show

if TYPE_CHECKING:
    from matplotlib.tri import Triangulation
from pilebulb.plugin.summary.raft import has_moments

_PEAKS = 0.01  # of the area, at each end of the scale: the peaks at piles and columns
_EDGE = 0.05  # of the area: the strip along the edge, where elastic pressure has no bound
_BANDS = 9  # at most, between the two open ends: as many as can be labelled
_MOST_LETTERS = 38  # that fit along the bar of colours
_TENSION = "#9ecae1"
_UNSEEN = 0.2  # units of the picture by which a contour may be straightened
_LEVEL = 1e-4  # of a value: a smaller variation is the iteration's error


@dataclass(frozen=True)
class Scale:
    """Bands of colour. The first is for all that is under the edges, and the last all over."""

    edges: Floats
    colours: list[str]

    @classmethod
    def rising(cls, low: float, high: float, colours: str) -> "Scale":
        marks = ticks((low, high), _BANDS + 1)
        edges = marks[1:-1] if high - low > _LEVEL * max(abs(low), abs(high)) else marks[:0]
        shades = colormaps[colours](np.linspace(0.05, 0.8, len(edges) + 1))
        return cls(edges, [hex_colour(shade) for shade in shades])

    @classmethod
    def hogging(cls, low: float) -> "Scale":
        """Blue under zero, and white for all that never hogs."""
        if low >= 0:
            return cls(np.zeros(1), [_TENSION, "white"])
        under = cls.signed(low, 0.0)
        return cls(np.r_[under.edges, 0.0], [*under.colours, "white"])

    def with_tension(self) -> "Scale":
        """The same, with all that is under zero in one cold colour."""
        kept = self.edges[self.edges > 0]
        return Scale(np.r_[0.0, kept], [_TENSION, *self.colours[-len(kept) - 1 :]])

    @classmethod
    def signed(cls, low: float, high: float) -> "Scale":
        """Blue under zero and red over it, equally deep at equal sizes."""
        marks = ticks((min(low, 0), max(high, 0)), _BANDS + 1)
        middles = (marks[1:] + marks[:-1]) / 2
        shades = colormaps["RdBu_r"](0.5 + 0.42 * middles / abs(middles).max())
        return cls(marks[1:-1], [hex_colour(shade) for shade in shades])


@dataclass(frozen=True, eq=False)
class Contours:
    plan: Plan
    nodes: dict[str, Floats]
    triangles: Ints

    @cached_property
    def _xy(self) -> Floats:
        return np.column_stack([self.nodes["x_m"], self.nodes["y_m"]])

    @cached_property
    def _triangulation(self) -> "Triangulation":
        from matplotlib.tri import Triangulation

        return Triangulation(self.nodes["x_m"], self.nodes["y_m"], self.triangles)

    def usual(self, *fields: Floats, spared: float = _PEAKS) -> tuple[float, float]:
        """The range of the values, less the highest and the lowest on a share of the area."""
        values, areas = np.concatenate(fields), np.tile(self.nodes["area_m2"], len(fields))
        low, high = np.quantile(values, [spared, 1 - spared], weights=areas, method="inverted_cdf")
        return float(low), float(high)

    def figure(self, title: str, values: Floats, scale: Scale) -> Figure:
        plan, parts, legend = self.plan, self._bands(values, scale), []
        parts += plan.overlay
        ends = (values.argmax(), values.argmin()) if len(scale.edges) else ()
        for node, is_largest in zip(ends, (True, False), strict=False):
            value, at = show(values[node]), place(*self._xy[node].round(1))
            x, y = plan.at(self._xy[node])
            parts.append(_pointer(x, y, is_largest))
            key = picture(24, 12, "", [_pointer(16, 6, is_largest)])
            legend.append((key, plan.t(msg("{value} at {place}", value=value, place=at))))
        count = len(scale.colours)
        marks = [(i / count, f"{round(e, 9) + 0:,.7g}") for i, e in enumerate(scale.edges, 1)]
        if sum(len(words) for _, words in marks) > _MOST_LETTERS:
            marks = marks[int(np.abs(scale.edges).argmin()) % 2 :: 2]
        bar = plan.colour_bar(scale.colours, marks or [(0.5, show(values.mean()))])
        return plan.figure(title, parts, bar, legend)

    def _bands(self, values: Floats, scale: Scale) -> list[Markup]:
        """A colour is painted on all that exceeds its lower edge, so a line is written once."""
        from matplotlib.figure import Figure as Canvas  # slow to load, and only a plate needs it

        plan, axes = self.plan, Canvas().add_subplot()
        assert plan.case.slab
        parts = [plan.shapes(plan.case.slab.plan, fill=scale.colours[0])]
        for edge, colour in zip(scale.edges, scale.colours[1:], strict=True):
            if edge < values.max():
                above = [edge, 2 * values.max() - edge]
                (path,) = axes.tricontourf(self._triangulation, values, above).get_paths()
                starts = np.flatnonzero(path.codes == path.MOVETO)
                rings = map(shapely.LineString, np.split(np.asarray(path.vertices), starts[1:]))
                lines = shapely.simplify(list(rings), _UNSEEN / plan.scale, preserve_topology=False)
                parts.append(plan.rings(map(shapely.get_coordinates, lines), fill=colour))
        return parts


def _pointer(x: float, y: float, up: bool) -> Markup:
    way = 1 if up else -1
    d = f"M{x:.1f} {y - 4.5 * way:.1f}l4 {7 * way}h-8z"
    return tag("path", d=d, fill=INK, stroke="white", stroke_width=0.8)


def raft_contours(case: Case, result: Elastic, t: Words) -> tuple[list[Figure], list[Figure]]:
    """The results under the loads for settlement, and the envelope of the moments."""
    nodes, triangles = result.raft_nodes, result.raft_triangles
    if nodes is None or triangles is None:
        return [], []
    contours, mm = Contours(Plan(case, t), nodes, triangles), nodes["settlement_mm"]
    scale = Scale.rising(mm.min(), mm.max(), "YlGnBu")
    figures = [contours.figure(msg("Settlement (mm)"), mm, scale)]
    on_ground = {
        msg("Contact pressure (kPa)"): nodes["pressure_kPa"],
        msg("Subgrade modulus (MN/m³)"): subgrade_at(nodes),
    }
    for title, values in on_ground.items() if result.subgrade else ():
        scale = Scale.rising(*contours.usual(values, spared=_EDGE), "YlOrBr")
        scale = scale.with_tension() if values.min() < 0 else scale
        figures.append(contours.figure(title, values, scale))
    if not has_moments(case):
        return figures, []
    twist = {msg("Twisting moment Mxy (kNm/m)"): nodes["Mxy_kNm_m"]}
    moments = {
        msg("Moment Mx, for bars along x (kNm/m)"): nodes["Mx_kNm_m"],
        msg("Moment My, for bars along y (kNm/m)"): nodes["My_kNm_m"],
    }
    shears = {msg("Shear {name} (kN/m)", name=q): nodes[f"{q}_kN_m"] for q in ("Qx", "Qy")}
    figures += [f for fields in (twist, moments, shears) for f in _on_one_scale(contours, fields)]
    if not (envelope := result.raft_envelope) or len(result.combinations or ()) < 2:
        return figures, []
    bottom = {
        msg("Largest Mx: bottom bars along x (kNm/m)"): envelope["max_Mx_kNm_m"],
        msg("Largest My: bottom bars along y (kNm/m)"): envelope["max_My_kNm_m"],
    }
    top = {
        msg("Least Mx: top bars along x (kNm/m)"): envelope["min_Mx_kNm_m"],
        msg("Least My: top bars along y (kNm/m)"): envelope["min_My_kNm_m"],
    }
    hogging = Scale.hogging(contours.usual(*top.values())[0])
    least = [contours.figure(title, values, hogging) for title, values in top.items()]
    return figures, [*_on_one_scale(contours, bottom), *least]


def _on_one_scale(contours: Contours, fields: dict[Message, Floats]) -> list[Figure]:
    scale = Scale.signed(*contours.usual(*fields.values()))
    return [contours.figure(title, values, scale) for title, values in fields.items()]

"""The axisymmetric fields of piles, computed once and kept as piecewise Chebyshev series.

Panels end at every loaded surface and layer boundary, so jumps are kept exactly, and shrink
towards the corners of the loading, where the field is singular. The few panels that are still
too near a corner are left to direct integration. Piles of many sizes share panels that start
at some distance from them all. See "Tables" in docs/theory.md.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from pilebulb.analytic.fields.kernels.jit import on_all_cores
from pilebulb.analytic.fields.kernels.lanes import aligned
from pilebulb.analytic.fields.kernels.lookup import NODES, ORDER, Singles, to_blocks
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.load_sets import LoadSet
from pilebulb.analytic.fields.loading import Loading
from pilebulb.model.arrays import Bools, Floats

_RATIO = 0.7  # a panel's greatest size over its distance from a corner: series then err by 1e-6
_SLACK = 1.01  # a panel made to just that ratio passes, whatever the rounding
_FINEST = 0.25  # the smallest panel over the smallest radius
_INCOMPRESSIBLE = 0.46  # over this Poisson ratio, stress near the surface and a disc is very small
_UNDER_SURFACE = 0.25 ** np.arange(-1, 6)  # edges are then added at these shares of the tip's depth
_BESIDE_TIP = 0.2 ** np.arange(4)  # and this many of the finest panel over and under the tip

Window = tuple[float, float, float]
"""The greatest radius, and the least and the greatest depth, at which a table is wanted."""


def graded_edges(
    low: float, high: float, stops: Floats, singular: Floats, finest: float, until: float = np.inf
) -> Floats:
    """Edges of panels from low to high, which include `stops` and close in on `singular` points.

    A panel's size is `_RATIO` times its distance from the nearest of those, or `finest` if that is
    more. The edges end early, with the first that is past `until`.
    """
    edges = [low]
    singular = np.r_[-np.inf, np.unique(singular), np.inf]
    for end in np.unique([*stops[(stops > low) & (stops < high)], high]).tolist():
        while (x := edges[-1]) < end and x <= until:
            ahead = int(np.searchsorted(singular, x, side="right"))
            room = min(x - singular[ahead - 1], (singular[ahead] - x) / (1 + _RATIO))
            size = max(_RATIO * room, finest)
            edges.append(end if end - x <= size else x + min(size, (end - x) / 2))
    return np.array(edges)


def nodes_of(edges: Floats) -> Floats:
    """The Chebyshev nodes of every panel, in order: (ORDER·panels,)."""
    return np.ravel(edges[:-1, None] + np.diff(edges)[:, None] * (NODES + 1) / 2)


def _gaps(edges: Floats, values: Floats) -> Floats:
    """Distance from each panel to each value."""
    return np.asarray(np.maximum(edges[:-1, None] - values, values - edges[1:, None]).clip(0))


@dataclass(frozen=True, eq=False)
class Panels:
    """Where a table's panels lie: a window on one endless set, whatever the points asked for."""

    r: Floats
    """The panels' edges in radius."""
    z: Floats
    """Their edges in depth."""
    first: int
    """How many rows of panels lie above the window."""
    untabulated: Bools
    """The panels too near a load for a series to serve: (radial panels, depth panels)."""
    radius: float
    """Beyond which the field is smooth, but for the layers."""
    name: Hashable
    """Of the endless set, among those of one load set."""

    @classmethod
    def cover(cls, medium: Layered, modes: Sequence[Loading], window: Window) -> "Panels":
        """Panels that follow one set's loads."""
        bands = Loading(np.vstack([mode.bands for mode in modes]), modes[0].singular_corners)
        ends = bands.ends
        followed = medium.main_interfaces(ends[:, 1].min(), ends[:, 1].max())
        corners = np.unique(bands.corners(followed), axis=0)
        radii, depths = corners.T
        finest, radius = _FINEST * float(radii.min()), float(radii.max())
        reach = max(window[0], 2 * radius)
        r = graded_edges(0.0, np.inf, np.r_[radii, ends[:, 0]], radii, finest, reach)
        z, first = _depth_edges(medium, ends[:, 1], depths, finest, window)
        size = np.maximum(np.diff(r)[:, None], np.diff(z))
        gaps = np.hypot(_gaps(r, radii)[:, None], _gaps(z, depths)).min(axis=2)
        return cls(r, z, first, size > _SLACK * _RATIO * gaps, radius, None)

    @classmethod
    def beyond(
        cls, medium: Layered, extent: tuple[float, float, float], gap: float, window: Window
    ) -> "Panels":
        """Panels for any loads within an `extent`, as of a load set, from `gap` outside it on."""
        (radius, top, bottom), finest = extent, _RATIO * gap
        start, none = radius + gap, np.zeros(0)
        r = graded_edges(start, np.inf, none, np.array([radius]), finest, max(window[0], start))
        all_along = np.linspace(top, bottom, 2 + int((bottom - top) / finest))
        z, first = _depth_edges(medium, none, all_along, finest, window)
        untabulated = np.zeros((len(r), len(z) - 1), bool)
        untabulated[0] = True
        return cls(np.r_[0, r], z, first, untabulated, radius, (extent, gap))


def _depth_edges(
    medium: Layered, stops: Floats, singular: Floats, finest: float, window: Window
) -> tuple[Floats, int]:
    """The edges of the rows of panels in the window, and the number of rows above them."""
    stops = np.r_[stops, medium.interfaces]
    if medium.poisson > _INCOMPRESSIBLE:
        # All stresses then nearly vanish on the surface and in the plane beside a disc.
        # Thin panels there keep the error small against so small a field.
        tip, beside = singular.max(), finest * _BESIDE_TIP
        stops = np.r_[stops, tip * _UNDER_SURFACE, tip + np.r_[-beside, 0, beside]]
    z = graded_edges(0.0, medium.bottom, stops, singular, finest, window[2] + finest)
    first = max(int(np.searchsorted(z, window[1] - finest)) - 1, 0)
    return z[first:], first


@dataclass(frozen=True, eq=False)
class Table:
    """Series for some components of the modes of some load sets, as `kernels.lookup` has them."""

    panels: Panels
    components: Sequence[int]
    coef: Singles
    """(components, the sets' modes in turn, radial panels, depth panels, ORDER, ORDER)."""

    @classmethod
    def build(
        cls, medium: Layered, sets: Sequence[LoadSet], panels: Panels, components: Sequence[int]
    ) -> "Table":
        """What a set has kept is used as it is. What is made is kept, unless it covers less."""
        ends = np.cumsum([0, *(len(each.modes) for each in sets)])
        across, down = panels.untabulated.shape
        shape = len(components), int(ends[-1]), across, down, ORDER, ORDER
        coef = aligned(*shape, dtype=np.float32, make=np.zeros)
        skipped = int(panels.untabulated.all(axis=1).argmin())
        r, z = nodes_of(panels.r[skipped:]), nodes_of(panels.z)

        def fill(n: int) -> None:
            own, known, lacking = coef[:, ends[n] : ends[n + 1]], sets[n].tables, []
            for series, component in zip(own, components, strict=True):
                first, kept = known.get(key := (medium, panels.name, component), (0, own[0, :, :0]))
                part = kept[:, :across, panels.first - first :][:, :, :down]
                if first <= panels.first and part.shape == series.shape:
                    series[:] = part
                else:
                    lacking.append((component, series, key, kept.size))
            if lacking:
                values = medium.on_grid(sets[n].modes, r, z, [each[0] for each in lacking])
                for i, (_, series, key, size) in enumerate(lacking):
                    to_blocks(values[:, i], skipped, series)
                    if series.size >= size:
                        known[key] = panels.first, series

        on_all_cores(fill, range(len(sets)))
        return cls(panels, components, coef)

"""A pile type's axisymmetric field, computed once and kept as piecewise Chebyshev series.

Panels end at every loaded surface and layer boundary, so jumps are kept exactly, and shrink
towards the corners of the loading, where the field is singular. The few panels that are still
too near a corner are left to direct integration.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pilebulb.analytic.axial import Loading, Medium
from pilebulb.analytic.kernels.jit import on_all_cores
from pilebulb.analytic.kernels.lookup import NODES, ORDER, TO_SERIES
from pilebulb.model.arrays import Bools, Floats

_RATIO = 0.7  # a panel's greatest size over its distance from a corner
_FINEST = 0.25  # the smallest panel over the smallest radius
_SECONDS_A_LINE = 2e-4  # roughly, for each radius and each depth of a table
_INCOMPRESSIBLE = 0.46  # Poisson ratio


def graded_edges(low: float, high: float, stops: Floats, sharp: Floats, finest: float) -> Floats:
    """Edges from low to high that include `stops` and close in on `sharp`, down to `finest`."""
    edges = [low]
    sharp = np.r_[-np.inf, np.unique(sharp), np.inf]
    for end in np.unique([*stops[(stops > low) & (stops < high)], high]).tolist():
        while (x := edges[-1]) < end:
            ahead = int(np.searchsorted(sharp, x, side="right"))
            room = min(x - sharp[ahead - 1], (sharp[ahead] - x) / (1 + _RATIO))
            size = max(_RATIO * room, finest)
            edges.append(end if end - x <= size else x + min(size, (end - x) / 2))
    return np.array(edges)


def nodes_of(edges: Floats) -> Floats:
    return np.ravel(edges[:-1, None] + np.diff(edges)[:, None] * (NODES + 1) / 2)


def _gaps(edges: Floats, values: Floats) -> Floats:
    """Distance from each panel to each value."""
    return np.asarray(np.maximum(edges[:-1, None] - values, values - edges[1:, None]).clip(0))


@dataclass(frozen=True, eq=False)
class Panels:
    """Where a table's panels lie."""

    r: Floats
    z: Floats
    corners: Floats

    @classmethod
    def cover(
        cls, medium: Medium, modes: Sequence[Loading], reach: float, top: float, bottom: float
    ) -> "Panels":
        """Panels out to the radius `reach`, between two depths."""
        corners = np.unique(np.vstack([mode.corners(medium.interfaces) for mode in modes]), axis=0)
        (radii, depths), ends = corners.T, np.vstack([mode.ends for mode in modes])
        finest = (_FINEST if medium.seconds_a_point < 1e-4 else _FINEST / 8) * float(radii.min())
        r = graded_edges(0.0, max(reach, 2 * radii.max()), np.r_[radii, ends[:, 0]], radii, finest)
        top, bottom = max(top - finest, 0.0), min(bottom + finest, medium.bottom)
        stops = np.array(medium.interfaces, float)
        if medium.poisson > _INCOMPRESSIBLE:
            # All stresses then nearly vanish on the surface and in the plane beside a disc.
            # Thin panels there keep the error small against so small a field.
            steps = depths.max() * 0.25 ** np.arange(-1, 6), finest * 0.2 ** np.arange(4)
            stops = np.r_[stops, steps[0], depths.max() + np.r_[-steps[1], 0, steps[1]]]
        z = graded_edges(top, bottom, np.r_[ends[:, 1], stops], depths, finest)
        return cls(r, z, corners)

    def worth(self, medium: Medium, pairs: int) -> bool:
        """Whether a table is cheaper than integrating for so many pairs of point and pile."""
        rows, columns = ORDER * (len(self.r) - 1), ORDER * (len(self.z) - 1)
        return pairs * medium.seconds_a_point > _SECONDS_A_LINE * (rows + columns)

    @property
    def untabulated(self) -> Bools:
        """The panels too near a corner for a series to serve."""
        across, down = np.diff(self.r)[:, None], np.diff(self.z)
        size = np.maximum(across, down)
        near = np.zeros(size.shape, bool)
        for r, z in self.corners:
            gap = np.hypot(_gaps(self.r, r), _gaps(self.z, z).T)
            near |= size > 1.01 * _RATIO * gap
        return np.asarray(near)


@dataclass(frozen=True, eq=False)
class Table:
    """Series for some components of a set of loadings, as `kernels.lookup` reads them."""

    edges: tuple[Floats, Floats]
    untabulated: Bools
    coef: dict[int, Floats]

    @classmethod
    def build(
        cls, medium: Medium, modes: Sequence[Loading], panels: Panels, components: Sequence[int]
    ) -> "Table":
        r, z = nodes_of(panels.r), nodes_of(panels.z)
        jobs = [(mode, part) for mode in modes for part in np.array_split(z, 2)]
        grids = on_all_cores(lambda j: medium.on_grid(j[0], r, j[1], components), jobs)
        values = np.concatenate(grids).reshape(len(modes), len(z), len(r), -1)
        series = np.stack([to_series(mode) for mode in values], axis=1)
        coef = dict(zip(components, np.ascontiguousarray(series), strict=True))
        return cls((panels.r, panels.z), panels.untabulated, coef)


def to_series(values: Floats) -> Floats:
    """From values (depth nodes, radial nodes, components) to coefficients, in the reverse order."""
    depths, radii, count = values.shape
    values = TO_SERIES @ values.reshape(-1, ORDER, radii * count)
    values = TO_SERIES @ values.reshape(-1, ORDER, count)
    return np.ascontiguousarray(values.reshape(depths, radii, count).T)

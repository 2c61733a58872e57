"""A pile type's axisymmetric field, computed once and kept as piecewise Chebyshev series.

Panels end at every loaded surface and layer boundary, so jumps are kept exactly, and shrink
towards the corners of the loading, where the field is singular. The few panels that are still
too near a corner are left to direct integration.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from pilebulb.analytic.axial import Loading, Medium
from pilebulb.analytic.kernels.jit import on_all_cores
from pilebulb.analytic.kernels.lookup import NODES, ORDER, TO_SERIES
from pilebulb.model.arrays import Bools, Floats

_RATIO = 0.7  # a panel's greatest size over its distance from a corner
_FINEST = 0.15  # the smallest panel over the smallest radius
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
    stops: Floats
    finest: float

    @classmethod
    def cover(
        cls, medium: Medium, modes: Sequence[Loading], reach: float, top: float, bottom: float
    ) -> "Panels":
        """Panels out to the radius `reach`, between two depths."""
        corners = np.unique(np.vstack([mode.corners(medium.interfaces) for mode in modes]), axis=0)
        (radii, depths), ends = corners.T, np.vstack([mode.ends for mode in modes])
        finest = (
            _FINEST * float(radii.min()) / (5 if medium.separable else 1)
        )  # direct is slow there
        r = graded_edges(0.0, max(reach, 2 * radii.max()), np.r_[radii, ends[:, 0]], radii, finest)
        top, bottom = max(top - finest, 0.0), min(bottom + finest, medium.bottom)
        stops = np.array(medium.interfaces, float)
        if medium.poisson > _INCOMPRESSIBLE:
            # All stresses then nearly vanish on the surface and in the plane beside a disc.
            # Thin panels there keep the error small against so small a field.
            steps = depths.max() * 0.25 ** np.arange(-1, 6), finest * 0.2 ** np.arange(4)
            stops = np.r_[stops, steps[0], depths.max() + np.r_[-steps[1], 0, steps[1]]]
        z = graded_edges(top, bottom, np.r_[ends[:, 1], stops], depths, finest)
        return cls(r, z, corners, stops, finest)

    def worth(self, medium: Medium, pairs: int) -> bool:
        """Whether a table is cheaper than integrating for so many pairs of point and pile."""
        rows, columns = ORDER * (len(self.r) - 1), ORDER * (len(self.z) - 1)
        return pairs > (2 * (rows + columns) if medium.separable else rows * columns // 2)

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
        if medium.separable:
            r, z = nodes_of(panels.r), nodes_of(panels.z)
            tables = on_all_cores(
                lambda m: to_series(medium.on_grid(m, r, z)[..., components]), modes
            )
            series = np.stack(tables, axis=1)
        else:
            jobs = [(mode, p) for mode in modes for p in range(len(panels.r) - 1)]
            rings = on_all_cores(lambda job: _ring(medium, *job, panels, components), jobs)
            shape = len(components), len(modes), -1, rings[0].shape[-1]
            series = np.stack(rings, axis=1).reshape(shape)
        coef = dict(zip(components, np.ascontiguousarray(series), strict=True))
        return cls((panels.r, panels.z), panels.untabulated, coef)


def to_series(values: Floats) -> Floats:
    """From values (depth nodes, radial nodes, components) to coefficients, in the reverse order."""
    depths, radii, count = values.shape
    values = TO_SERIES @ values.reshape(-1, ORDER, radii * count)
    values = TO_SERIES @ values.reshape(-1, ORDER, count)
    return np.ascontiguousarray(values.reshape(depths, radii, count).T)


def _ring(medium: Medium, mode: Loading, p: int, panels: Panels, wanted: Sequence[int]) -> Floats:
    """The series on radial panel p, of shape (components, ORDER, depth terms).

    Away from the shaft the field is smooth in depth, so it is computed on coarser panels and
    interpolated to the table's.
    """
    r = panels.r[p : p + 2]
    radii, depths = panels.corners.T
    finest = 0.65 * _RATIO * float(_gaps(r, radii).min())
    z = panels.z
    if finest > 2 * panels.finest:
        inside = r[0] < radii.max()  # a disc's face lies across this panel
        stops = np.r_[depths if inside else [], panels.stops]
        z = graded_edges(z[0], z[-1], stops, depths, finest)
    values = medium.on_grid(mode, nodes_of(r), nodes_of(z))[..., wanted]
    if z is not panels.z:
        series, fine = TO_SERIES @ values.reshape(len(z) - 1, ORDER, -1), nodes_of(panels.z)
        q = np.searchsorted(z, fine) - 1
        basis = chebvander((2 * fine - z[q] - z[q + 1]) / (z[q + 1] - z[q]), ORDER - 1)
        values = (basis[:, None] @ series[q]).reshape(len(fine), ORDER, -1)
    return to_series(values)

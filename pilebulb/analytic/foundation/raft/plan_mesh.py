"""A raft's plan as triangles, and the overlaps of other shapes with them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy import sparse

from pilebulb.analytic.fields.kernels.clipping import overlap
from pilebulb.analytic.fields.kernels.jit import on_all_cores, slices
from pilebulb.analytic.fields.polygons import Polygons
from pilebulb.model.arrays import Floats, Ints

_PAIRS = 50_000  # of a shape and a triangle, in one thread's job
_SLIVER = 1e-11  # of a triangle: a smaller overlap is rounding


@dataclass(frozen=True, eq=False)
class Overlaps:
    """The pieces into which a mesh cuts some shapes. Piece n is part of the shape `owner[n]`."""

    owner: Ints
    areas: Floats
    centres: Floats
    weights: sparse.csr_array
    """(pieces, nodes): from values at the nodes to their mean over each piece."""
    triangle: Ints
    """The one that each piece is in."""

    def means(self, count: int, weights: sparse.csr_array | None = None) -> sparse.csr_array:
        """(shapes, nodes): the same over each of `count` shapes; or that of other `weights`."""
        weights = self.weights if weights is None else weights
        shares = self.areas / np.bincount(self.owner, self.areas, count)[self.owner]
        place = self.owner, np.arange(len(shares))
        return sparse.csr_array((shares, place), (count, len(shares))) @ weights


@dataclass(frozen=True, eq=False)
class PlanMesh:
    """Anticlockwise triangles in the case's plan coordinates. Values are linear on each."""

    points: Floats
    triangles: Ints
    cap: Ints
    """The separate cap that each node is in."""

    @cached_property
    def areas(self) -> Floats:
        corners = self.points[self.triangles]
        (ax, ay), (bx, by) = (corners[:, 1:] - corners[:, :1]).transpose(1, 2, 0)
        return np.asarray((ax * by - ay * bx) / 2)

    @cached_property
    def node_areas(self) -> Floats:
        """A third of each triangle that meets at a node."""
        return np.asarray(np.bincount(self.triangles.ravel(), self.areas.repeat(3) / 3), float)

    @cached_property
    def centres(self) -> Floats:
        return np.asarray(self.points[self.triangles].mean(axis=1))

    @cached_property
    def gradients(self) -> Floats:
        """∇λ of the three area coordinates: (triangles, 3, 2)."""
        corners = self.points[self.triangles]
        opposite = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
        return np.asarray(opposite[..., ::-1] * [-1, 1] / (2 * self.areas[:, None, None]))

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.polygons(self.points[self.triangles]))

    def overlaps(self, shapes: Any) -> Overlaps:
        """Cut polygons by the triangles. A linear function's mean is its value at the centroid."""
        parts, shape_of = shapely.get_parts(np.asarray(shapes, object), return_index=True)
        polygons, pairs = Polygons.of(parts), np.ascontiguousarray(self._tree.query(parts).T)
        given, found = (self.centres, self.gradients), np.empty((len(pairs), 3))
        on_all_cores(
            lambda some: overlap(polygons.edges, polygons.first, pairs[some], *given, found[some]),
            slices(len(pairs), _PAIRS),
        )
        kept = found[:, 0] > _SLIVER * self.areas[pairs[:, 1]]
        owner, triangle, areas = shape_of[pairs[kept, 0]], pairs[kept, 1], found[kept, 0]
        centres = self.centres[triangle] + found[kept, 1:] / areas[:, None]
        return Overlaps(owner, areas, centres, self._weights(triangle, centres), triangle)

    def at(self, points: Floats) -> sparse.csr_array:
        """(points, nodes): from values at the nodes to those at points, by the nearest cell."""
        return self._weights(self._tree.nearest(shapely.points(points)), points)

    def spin(self, triangle: Ints) -> sparse.csr_array:
        """(triangles, 5·nodes): (∂uy/∂x − ∂ux/∂y)/2 from the freedoms of a `Membrane`."""
        columns = 5 * self.triangles[triangle, :, None] + [4, 3]
        values = self.gradients[triangle] * [0.5, -0.5]
        place = np.arange(len(triangle)).repeat(6), columns.ravel()
        return sparse.csr_array((values.ravel(), place), (len(triangle), 5 * len(self.points)))

    def _weights(self, triangle: Ints, points: Floats) -> sparse.csr_array:
        offsets = points - self.centres[triangle]
        weights = 1 / 3 + np.einsum("pnk,pk->pn", self.gradients[triangle], offsets)
        place = np.arange(len(points)).repeat(3), self.triangles[triangle].ravel()
        return sparse.csr_array((weights.ravel(), place), (len(points), len(self.points)))

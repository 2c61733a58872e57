"""A raft's plan as triangles, and the overlaps of other shapes with them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from pilebulb.analytic.fields.kernels.clipping import overlap
from pilebulb.analytic.fields.kernels.jit import on_all_cores, slices
from pilebulb.analytic.fields.polygons import Polygons
from pilebulb.model.arrays import Floats, Ints

_SHAPES = 1000  # in one thread's job
_TRIANGLES = 4000  # in one part of a mesh: its elements' matrices then stay in the cache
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

    @cached_property
    def _boxes(self) -> tuple[KDTree, Floats, float]:
        """The middles of the boxes round the triangles, half their sides, and the most of those."""
        corners = self.points[self.triangles]
        low, high = corners.min(axis=1), corners.max(axis=1)
        return (
            KDTree((low + high) / 2, balanced_tree=False),
            (high - low) / 2,
            (high - low).max() / 2,
        )

    def _meeting(self, boxes: Floats) -> Ints:
        """Rows of (box, triangle), for boxes (n, low or high, 2) that meet those of triangles."""
        (tree, halves, most), at = self._boxes, boxes.mean(axis=1)
        reach = boxes[:, 1] - at
        near = tree.query_ball_point(at, reach.max(axis=1) + most, np.inf, return_sorted=True)
        box = np.arange(len(boxes)).repeat(list(map(len, near)))
        triangle = np.fromiter(chain.from_iterable(near), np.int64, len(box))
        meets = (abs(tree.data[triangle] - at[box]) < halves[triangle] + reach[box]).all(axis=1)
        return np.column_stack([box[meets], triangle[meets]])

    def in_parts(self, work: Callable[["PlanMesh", slice], Floats]) -> Floats:
        """Something for each triangle, worked out on all cores for a slice of them at a time."""

        def some(part: slice) -> Floats:
            return work(PlanMesh(self.points, self.triangles[part], self.cap), part)

        return np.concatenate(on_all_cores(some, slices(len(self.triangles), _TRIANGLES)))

    def assembled(self, blocks: Floats) -> sparse.csr_array:
        """The sum of the triangles' matrices, which are given as (triangles, 3, 3, n, n).

        Those axes are the corner of the row, that of the column, and their n freedoms.
        """
        count, n = len(self.points), blocks.shape[-1]
        keys = (count * self.triangles[:, :, None] + self.triangles[:, None]).ravel()
        order = np.argsort(keys)
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1, append=-1))
        sums = sparse.csr_array((np.ones(len(keys)), order, starts)) @ blocks.reshape(-1, n * n)
        rows, columns = np.divmod(keys[order[starts[:-1]]], count)
        places = (
            columns.astype(np.int32),
            np.searchsorted(rows, np.arange(count + 1)).astype(np.int32),
        )
        return sparse.bsr_array((sums.reshape(-1, n, n), *places), (n * count,) * 2).tocsr()

    def overlaps(self, shapes: Any) -> Overlaps:
        """Cut polygons by the triangles. A linear function's mean is its value at the centroid."""
        parts, shape_of = shapely.get_parts(np.asarray(shapes, object), return_index=True)
        polygons, boxes = Polygons.of(parts), shapely.bounds(parts).reshape(-1, 2, 2)
        given, least = (self.centres, self.gradients), _SLIVER * self.areas

        def cut(some: slice) -> tuple[Ints, Floats]:
            pairs = self._meeting(boxes[some]) + np.array([some.start, 0])
            found = np.empty((len(pairs), 3))
            overlap(polygons.edges, polygons.first, pairs, *given, found)
            kept = found[:, 0] > least[pairs[:, 1]]
            return pairs[kept], found[kept]

        pairs, found = map(
            np.vstack, zip(*on_all_cores(cut, slices(len(parts), _SHAPES)), strict=True)
        )
        owner, triangle, areas = shape_of[pairs[:, 0]], pairs[:, 1].copy(), found[:, 0].copy()
        centres = self.centres[triangle] + found[:, 1:] / areas[:, None]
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

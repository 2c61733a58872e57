"""A mesh as plain arrays, free of gmsh and of any solver."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from pilebulb.mesh.cells import SIMPLICES, Simplex, gauss_rule
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.frames import Axis

_CHUNK = 300  # cells whose Jacobians fit in the cache


@dataclass(frozen=True)
class Quality:
    """How well the cells are shaped.

    A cell's shape is its mean ratio: 1 when equilateral, 0 when flat. Its Jacobian ratio is the
    least determinant over the greatest: 1 when the edges are straight, negative when inverted.
    """

    min_shape: float
    median_shape: float
    min_jacobian_ratio: float


@dataclass(frozen=True, eq=False)
class Mesh:
    """One block of cells in the mesh's frame (see `pilebulb.model.frames`), in metres."""

    points: Floats
    """(nodes, 2) radius and up when axisymmetric, else (nodes, 3) with z up."""
    cells: Ints
    """(cells, nodes of a cell), in meshio's order."""
    cell_type: str
    regions: Ints
    """For each cell, an index into `region_names`."""
    region_names: tuple[str, ...]
    boundaries: Mapping[str, Ints]
    """Named outer and inner surfaces, each (facets, nodes of a facet)."""
    axisymmetric: bool
    axis: Axis = (0.0, 0.0)
    """Where an axisymmetric mesh's axis, or the middle of a 3D one, stands in the case's plan."""
    mirror: tuple[bool, bool] = (False, False)
    """Whether only x >= the axis's x, and only y >= its y, is meshed."""
    warnings: tuple[str, ...] = ()
    """Where the mesh departs from the geometry that it was asked for."""

    @property
    def simplex(self) -> Simplex:
        """The reference cell."""
        return SIMPLICES[self.cell_type]

    def boundary_nodes(self, name: str) -> Ints:
        """The nodes of a named boundary, sorted."""
        return np.unique(self.boundaries[name])

    def quadrature(self) -> tuple[Floats, Floats]:
        """Gauss points (cells, points, dim) and their volumes: whole rings when axisymmetric."""
        local, weights = gauss_rule(self.simplex.dim)
        nodes = self.points[self.cells]
        points = self.simplex.values(local) @ nodes
        volumes = np.linalg.det(self.simplex.jacobians(nodes, local)) * weights
        return points, volumes * 2 * np.pi * points[..., 0] if self.axisymmetric else volumes

    def jacobian_ratios(self) -> Floats:
        """Each cell's least Jacobian over its greatest, at its nodes and Gauss points."""
        local = np.vstack([self.simplex.nodes, gauss_rule(self.simplex.dim)[0]])
        gradients = np.ascontiguousarray(self.simplex.gradients(local).transpose(2, 0, 1))
        ratios, by_axis = np.empty(len(self.cells)), np.ascontiguousarray(self.points.T)
        for start in range(0, len(ratios), _CHUNK):
            nodes = by_axis.take(self.cells[start : start + _CHUNK].T, axis=1)
            jacobians = _determinants(gradients @ (nodes - nodes[:, :1])[:, None])
            greatest = np.abs(jacobians).max(axis=0).clip(1e-300)
            ratios[start : start + _CHUNK] = jacobians.min(axis=0) / greatest
        return ratios

    def shapes(self) -> Floats:
        """Each cell's mean ratio, (cells,): 1 when equilateral, 0 when flat.

        q = (V/V₁)^(2/dim) / mean(l²), where l are the edges, V is the volume between the corners,
        and V₁ is that of the regular simplex with edges of 1 (Liu and Joe 1994, BIT 34).
        """
        dim = self.simplex.dim
        corners = self.points.T.take(self.cells[:, : dim + 1].T, axis=1)
        pairs = list(combinations(range(dim + 1), 2))
        squares = (((corners[:, i] - corners[:, j]) ** 2).sum(axis=0) for i, j in pairs)
        mean_square = sum(squares) / len(pairs)
        size = _determinants(corners[:, 1:] - corners[:, :1]) / np.sqrt((dim + 1) / 2**dim)
        return np.asarray(np.abs(size) ** (2 / dim) / mean_square)

    @cached_property
    def quality(self) -> Quality:
        """The worst and the typical cell."""
        shape = self.shapes()
        return Quality(
            float(shape.min()), float(np.median(shape)), float(self.jacobian_ratios().min())
        )


def _determinants(m: Floats) -> Floats:
    """Determinants of (2, 2, ...) or (3, 3, ...), by cofactors: far quicker than factorising."""
    if len(m) == 2:
        return np.asarray(m[0, 0] * m[1, 1] - m[0, 1] * m[1, 0])
    minors = (m[1, k - 2] * m[2, k - 1] - m[1, k - 1] * m[2, k - 2] for k in range(3))
    return np.asarray(sum(m[0, k] * minor for k, minor in enumerate(minors)))

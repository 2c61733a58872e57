"""Shape functions and quadrature of lines, triangles and tetrahedra, in meshio's node order."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import roots_jacobi

from pilebulb.model.arrays import Floats


@dataclass(frozen=True)
class Simplex:
    """A reference cell: corners at the origin and the unit points, then a node on each edge."""

    dim: int
    edges: tuple[tuple[int, int], ...] = ()

    @property
    def nodes(self) -> Floats:
        """Local coordinates of the nodes, (nodes, dim)."""
        corners = np.vstack([np.zeros(self.dim), np.eye(self.dim)])
        return np.vstack([corners, *((corners[i] + corners[j]) / 2 for i, j in self.edges)])

    def values(self, local: Floats) -> Floats:
        """Lagrange shape functions at local points (points, dim), as (points, nodes).

        With barycentric coordinates b, a linear cell has Nᵢ = bᵢ. A quadratic one has
        Nᵢ = bᵢ(2bᵢ − 1) at corner i, and 4·bᵢ·bⱼ at the middle of the edge from i to j.
        """
        b = barycentric(local)
        if not self.edges:
            return b
        i, j = np.transpose(self.edges)
        return np.hstack([b * (2 * b - 1), 4 * b[:, i] * b[:, j]])

    def gradients(self, local: Floats) -> Floats:
        """Their derivatives by the local coordinates, (points, nodes, dim)."""
        b = barycentric(local)[:, :, None]
        db = np.vstack([-np.ones(self.dim), np.eye(self.dim)])
        if not self.edges:
            return np.tile(db, (len(local), 1, 1))
        i, j = np.transpose(self.edges)
        return np.hstack([(4 * b - 1) * db, 4 * (b[:, i] * db[j] + b[:, j] * db[i])])

    def jacobians(self, nodes: Floats, local: Floats) -> Floats:
        """dx/dlocal of cells (cells, nodes, space) at local points: (cells, points, space, dim)."""
        offsets = nodes - nodes[:, :1]  # keeps the digits of small cells far from the origin
        return np.asarray(offsets.transpose(0, 2, 1)[:, None] @ self.gradients(local))


SIMPLICES = {
    "line3": Simplex(1, ((0, 1),)),
    "triangle": Simplex(2),
    "triangle6": Simplex(2, ((0, 1), (1, 2), (2, 0))),
    "tetra": Simplex(3),
    "tetra10": Simplex(3, ((0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3))),
}
FACET_TYPES = {"triangle6": "line3", "tetra": "triangle", "tetra10": "triangle6"}


def barycentric(local: Floats) -> Floats:
    """The weights of the corners at local points, (points, dim + 1)."""
    return np.column_stack([1 - local.sum(axis=1), local])


def cofactors(m: Floats) -> Floats:
    """Of matrices (2, 2, ...) or (3, 3, ...): the determinant times the inverse's transpose."""
    if len(m) == 2:
        return np.array([[m[1, 1], -m[1, 0]], [-m[0, 1], m[0, 0]]])
    found = np.empty(m.shape)
    for i, k in np.ndindex(3, 3):
        found[i, k] = m[i - 2, k - 2] * m[i - 1, k - 1] - m[i - 2, k - 1] * m[i - 1, k - 2]
    return found


@cache
def gauss_rule(dim: int, order: int = 3) -> tuple[Floats, Floats]:
    """Local points (orderᵈⁱᵐ, dim) and weights on a simplex, exact to degree 2·order − 1.

    This is the conical product rule (Stroud 1971, Approximate Calculation of Multiple Integrals).
    A simplex is a cone on the one of a dimension less, whose section at height t is scaled by
    (1 − t)^power. Gauss-Jacobi points in t take that factor as their weight function.
    """
    points, weights = np.zeros((1, 0)), np.ones(1)
    for power in range(dim):
        roots, factors = roots_jacobi(order, power, 0)
        heights = (roots + 1) / 2
        points = np.vstack([np.c_[points * (1 - t), np.full(len(points), t)] for t in heights])
        weights = np.outer(factors / 2 ** (power + 1), weights).ravel()
    return points, weights

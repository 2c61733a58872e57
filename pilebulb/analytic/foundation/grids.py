"""B-splines on square grids in plan, which have nodes only where there is something near them.

The B-spline of the even order p is a piecewise polynomial of degree p − 1, p steps wide:

    B(t) = Σ (−1)^k·C(p, k)·max(t + p/2 − k, 0)^(p − 1)/(p − 1)!

One of twice the width is exactly Σ C(p, k)·B(t + p/2 − k)/2^(p − 1) (Unser 1999).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb, factorial
from typing import Self

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from scipy import sparse

from pilebulb.model.arrays import Floats, Ints

_ROW = 1 << 32  # node (i, j) has the key i·_ROW + j, which keeps keys in order and offsets additive


@dataclass(frozen=True, eq=False)
class Grid:
    """Node (i, j) is at (i, j)·`spacing`, and has the B-spline of this `order` each way."""

    spacing: float
    order: int
    keys: Ints

    @classmethod
    def round(cls, points: Floats, spacing: float, order: int) -> Self:
        """The nodes whose splines cover these points (n, 2)."""
        return cls(spacing, order, _keys_round(np.floor(points / spacing), order))

    def __len__(self) -> int:
        return len(self.keys)

    @property
    def nodes(self) -> Ints:
        """(nodes, 2): i and j."""
        i = (self.keys + _ROW // 2) // _ROW
        return np.column_stack([i, self.keys - i * _ROW])

    def weights(self, points: Floats, slopes: bool = False) -> sparse.csr_array:
        """Each node's spline at points: (points, nodes).

        With `slopes`, each point has three rows: the value, and its slopes along x and y.
        """
        squares, within = np.divmod(points / self.spacing, 1)
        t = within.T[..., None] - _steps(self.order)
        x, y = spline(t, self.order)
        if not slopes:
            return self._products(squares, [(x, y)])
        rise = np.subtract(spline(t + 0.5, self.order - 1), spline(t - 0.5, self.order - 1))
        dx, dy = rise / self.spacing
        return self._products(squares, [(x, y), (dx, y), (x, dy)])

    def coarser(self) -> tuple["Grid", sparse.csr_array]:
        """The grid of twice the spacing, and its splines as sums of these: (these, those)."""
        (squares, odd), p = np.divmod(self.nodes, 2), self.order
        width = 2 * (p // 4 + 1)
        grid = Grid(2 * self.spacing, p, _keys_round(squares, width))
        halves = p // 2 + np.arange(2)[:, None] - 2 * _steps(width)
        shares = np.array([[comb(p, k) if k >= 0 else 0 for k in row] for row in halves])
        x, y = shares[odd.T] / 2 ** (p - 1)
        return grid, grid._products(squares, [(x, y)])

    def _products(
        self, squares: np.ndarray, factors: Sequence[tuple[Floats, Floats]]
    ) -> sparse.csr_array:
        """For each square, a row for each pair of factors (squares, width) along x and y."""
        stencil = _stencil(factors[0][0].shape[1])
        values = np.stack([x[:, :, None] * y[:, None] for x, y in factors], axis=1).ravel()
        columns = np.searchsorted(self.keys, _keys(squares)[:, None] + stencil).astype(np.int32)
        columns = columns.repeat(len(factors), axis=0)
        starts = np.arange(0, len(values) + 1, len(stencil), dtype=np.int32)
        return sparse.csr_array((values, columns.ravel(), starts), (len(columns), len(self)))


def spline(t: np.ndarray, order: int) -> Floats:
    """B(t). It is even, and its left half needs only half of the terms."""
    left = order / 2 - abs(t)
    each = (
        (-1) ** k * comb(order, k) * (left - k).clip(0) ** (order - 1)
        for k in range((order + 1) // 2)
    )
    return np.asarray(sum(each) / factorial(order - 1))


def sharpening(order: int, reach: int) -> Floats:
    """The filter, `reach` nodes each way, that undoes the splines' smoothing of force and field.

    They multiply a wave e^(ikn) by b(k) = Σ B(n)·cos kn each. This is the start of the series of
    1/b² in s = sin²(k/2), so it is exact for polynomials up to the degree 2·reach + 1.
    """
    n, series = np.arange(order // 2), [1.0]
    b = Chebyshev(spline(1.0 * n, order) * np.where(n, 2, 1))(Polynomial([1, -2]))
    squared = np.pad((b * b).coef, (0, reach))
    for m in range(1, reach + 1):
        series.append(-float(np.dot(squared[m:0:-1], series).real))
    weights = np.array(series[-1:])
    for term in series[-2::-1]:
        weights = np.convolve(weights, [-0.25, 0.5, -0.25])
        weights[len(weights) // 2] += term
    return weights


def closed_up(places: Ints, widest: int) -> Ints:
    """Whole places along an axis, counted from 0, with no gap between them wider than this."""
    distinct, each = np.unique(places, return_inverse=True)
    return np.asarray(np.r_[0, np.cumsum(np.minimum(np.diff(distinct), widest))][each])


def _keys(nodes: np.ndarray) -> Ints:
    return np.asarray(nodes.astype(np.int64) @ [_ROW, 1])


def _keys_round(squares: np.ndarray, width: int) -> Ints:
    return np.unique(np.unique(_keys(squares))[:, None] + _stencil(width))


def _steps(width: int) -> Ints:
    """From the low corner of a square to the nodes round it, along one axis."""
    return np.arange(width) - (width // 2 - 1)


def _stencil(width: int) -> Ints:
    return np.add.outer(_ROW * _steps(width), _steps(width)).ravel()

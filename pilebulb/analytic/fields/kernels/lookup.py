"""Piecewise Chebyshev series of an axisymmetric field, and how a point finds its place in them.

A table is `coef[mode, p, q, i, j]`, in single precision: the coefficient of t^i·T_j(z) on the panel
between `r_edges[p:p + 2]` and `z_edges[q:q + 2]`, where t runs from −1 to 1 across it in radius.
`azimuth` is one of the factors in `harmonics`.

See "Many piles at many points" in docs/theory.md.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.polynomial.polynomial import polyvander
from numpy.typing import NDArray

from pilebulb.analytic.fields.harmonics import COS, COS2, FLAT, SIN
from pilebulb.analytic.fields.kernels.jit import compiled_in_order, expanded, inlined
from pilebulb.analytic.fields.kernels.lanes import WIDTH, Lanes, load, store, zero
from pilebulb.model.arrays import TOUCH, Floats

ORDER = WIDTH  # terms in each series: they fill a vector register, and the kernels assume eight
BLOCK = ORDER * ORDER
NODES = -np.cos(np.pi * (np.arange(ORDER) + 0.5) / ORDER)
# From values at NODES to the coefficients of the Chebyshev series through them, and of its powers.
TO_SERIES = np.asarray(np.linalg.inv(chebvander(NODES, ORDER - 1)), np.float64)
_TO_POWERS = np.asarray(np.linalg.inv(polyvander(NODES, ORDER - 1)), np.float64)
_OF_EACH_NODE = np.ascontiguousarray(TO_SERIES.T)
Singles = NDArray[np.float32]


@inlined
def chebyshev(t: float) -> tuple[float, ...]:
    """The Chebyshev polynomials T_0(t) to T_7(t), from T_(m+n) = 2·T_m·T_n − T_(m−n)."""
    t2 = 2 * t * t - 1
    t3, t4 = 2 * t * t2 - t, 2 * t2 * t2 - 1
    return 1.0, t, t2, t3, t4, 2 * t2 * t3 - t, 2 * t3 * t3 - 1, 2 * t3 * t4 - t


@inlined
def locate(edges: Floats, value: float) -> tuple[int, float]:
    """The panel that holds a value, and where in it, from −1 to 1.

    A value that touches an edge belongs to the panel beyond: outside a shaft, below a tip.
    """
    p, span = 0, len(edges) - 1
    while span > 1:
        half = span >> 1
        p += half * (edges[np.uint64(p + half)] <= value + TOUCH)
        span -= half
    low, high = edges[np.uint64(p)], edges[np.uint64(p + 1)]
    return p, (2 * value - low - high) / (high - low)


@inlined
def harmonic(azimuth: int, dx: float, dy: float, r: float) -> float:
    """`harmonics.harmonic` for one direction (dx, dy), whose length is r."""
    if azimuth == FLAT:
        return 1.0
    if r == 0:
        return 0.0
    if azimuth == COS:
        return dx / r
    if azimuth == SIN:
        return dy / r
    cos, sin = (dx * dx - dy * dy) / (r * r), 2 * dx * dy / (r * r)
    for _ in range((azimuth - COS2) // 2):
        cos, sin = (cos * dx - sin * dy) / r, (sin * dx + cos * dy) / r
    return cos if azimuth % 2 else sin


@expanded
def at_radius(coef: Floats | Singles, at: int, t: float) -> Lanes:
    """The series in depth of the block that starts at coef.flat[at], by Horner's rule in t."""
    series = load(coef, at + BLOCK - ORDER)
    for i in range(ORDER - 2, -1, -1):
        series = series * t + load(coef, at + ORDER * i)
    return series


@compiled_in_order
def to_blocks(values: Floats, first: int, coef: Singles) -> None:
    """From values (modes, depth nodes, radial nodes) to a table's panels from p = `first` on."""
    by_node, block = np.empty((ORDER, ORDER)), np.empty(ORDER)
    for mode in range(len(values)):
        for q in range(values.shape[1] // ORDER):
            for p in range(values.shape[2] // ORDER):
                for i in range(ORDER):
                    series = zero(load(block, 0))
                    for j in range(ORDER):
                        value = values[mode, ORDER * q + j, ORDER * p + i]
                        series += value * load(_OF_EACH_NODE, ORDER * j)
                    store(by_node, ORDER * i, series)
                for i in range(ORDER):
                    series = zero(load(block, 0))
                    for j in range(ORDER):
                        series += _TO_POWERS[i, j] * load(by_node, ORDER * j)
                    store(block, 0, series)
                    for j in range(ORDER):
                        coef[mode, first + p, q, i, j] = block[j]

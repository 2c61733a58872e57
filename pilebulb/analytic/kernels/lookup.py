"""Kernels that sum a tabulated axisymmetric field over many piles.

A table is `coef[mode, 8·p + i, 8·q + j]`: the coefficient of T_i(r)·T_j(z) on the panel between
`r_edges[p:p + 2]` and `z_edges[q:q + 2]`. Pile n's field is Σ weights[n, mode]·table[mode].
Points are rows of (x, y, z, number). A square cell is (x, y, half its side). The field of the
piles that are far from a cell is `far[8·a + b, 8·q + j]`: at the Chebyshev node (a, b) of the
cell, the coefficient of T_j(z).
"""

import math

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from pilebulb.analytic.axial import COS, COS2, FLAT, SIN
from pilebulb.analytic.kernels.jit import compiled, inlined
from pilebulb.analytic.kernels.simd import bilinear
from pilebulb.model.arrays import TOUCH, Bools, Floats, Ints

ORDER = 8
NODES = -np.cos(np.pi * (np.arange(ORDER) + 0.5) / ORDER)
TO_SERIES = np.asarray(np.linalg.inv(chebvander(NODES, ORDER - 1)), np.float64)
# From values at a cell's nodes to values at the nodes of its lower and upper halves.
HALVES = [chebvander((NODES + side) / 2, ORDER - 1) @ TO_SERIES for side in (-1, 1)]
_MOST_TOUCHED = 16  # more sources than piles can put beside one point
Cell = tuple[float, float, float]


@inlined
def chebyshev(t: float) -> tuple[float, ...]:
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
def _harmonic(kind: int, dx: float, dy: float, r: float) -> float:
    if kind == FLAT:
        return 1.0
    if r == 0:
        return 0.0
    if kind == COS:
        return dx / r
    if kind == SIN:
        return dy / r
    return (dx * dx - dy * dy if kind == COS2 else 2 * dx * dy) / (r * r)


@compiled
def split(points: Floats, axis: int, at: float) -> int:
    """Reorder points so that those under `at` come first, and return their number."""
    flat, low = points.reshape(-1), np.uint64(0)
    for i in range(len(points)):
        a, b = np.uint64(4 * i), np.uint64(4) * low
        below = flat[a + np.uint64(axis)] < at
        for j in (np.uint64(0), np.uint64(1), np.uint64(2), np.uint64(3)):
            flat[a + j], flat[b + j] = flat[b + j], flat[a + j]
        low += np.uint64(below)
    return int(low)


@compiled
def _combine(weights: Floats, rows: Floats, first: int, step: int, out: Floats) -> None:
    """out += Σ weights[i]·rows[first + i·step], for eight rows."""
    w0, w1, w2, w3 = weights[0], weights[1], weights[2], weights[3]
    w4, w5, w6, w7 = weights[4], weights[5], weights[6], weights[7]
    r0, r1, r2 = rows[first], rows[first + step], rows[first + 2 * step]
    r3, r4, r5 = rows[first + 3 * step], rows[first + 4 * step], rows[first + 5 * step]
    r6, r7 = rows[first + 6 * step], rows[first + 7 * step]
    for j in range(len(out)):
        low = w0 * r0[j] + w1 * r1[j] + w2 * r2[j] + w3 * r3[j]
        out[j] += low + w4 * r4[j] + w5 * r5[j] + w6 * r6[j] + w7 * r7[j]


@compiled
def transform(far: Floats, axis: int, matrix: Floats) -> Floats:
    """Apply an 8 × 8 matrix to every channel of a cell's far field, along x (0) or y (1)."""
    out = np.zeros_like(far)
    step, across = (ORDER, 1) if axis == 0 else (1, ORDER)
    for channel in range(len(far)):
        for b in range(ORDER):
            for a in range(ORDER):
                node = a * step + b * across
                _combine(matrix[a], far[channel], b * across, step, out[channel, node])
    return out


@compiled
def absorb(
    cell: Cell,
    piles: Floats,
    weights: Floats,
    coef: Floats,
    r_edges: Floats,
    kind: int,
    far: Floats,
) -> None:
    """Add piles to a cell's far field. Those on one radial panel share one pass over the table."""
    modes, panels = coef.shape[0], len(r_edges) - 1
    moments = np.zeros((modes, panels, ORDER))
    for node in range(ORDER * ORDER):
        x = cell[0] + cell[2] * NODES[node // ORDER]
        y = cell[1] + cell[2] * NODES[node % ORDER]
        first, last = panels, 0
        for n in range(len(piles)):
            dx, dy = x - piles[n, 0], y - piles[n, 1]
            r = math.sqrt(dx * dx + dy * dy)
            p, t = locate(r_edges, r)
            first, last = min(first, p), max(last, p)
            series, factor = chebyshev(t), _harmonic(kind, dx, dy, r)
            for mode in range(modes):
                weight = factor * weights[n, mode]
                for i in range(ORDER):
                    moments[mode, p, i] += weight * series[i]
        for mode in range(modes):
            for p in range(first, last + 1):
                _combine(moments[mode, p], coef[mode], ORDER * p, 1, far[node])
                moments[mode, p] = 0.0


@compiled
def add_far(points: Floats, cell: Cell, series: Floats, z_edges: Floats, out: Floats) -> None:
    """Add a cell's far field, transformed by TO_SERIES along x and y, at its points."""
    width, scale = series.shape[1], 1 / cell[2]
    for i in range(len(points)):
        tx = chebyshev((points[i, 0] - cell[0]) * scale)
        ty = chebyshev((points[i, 1] - cell[1]) * scale)
        q, t = locate(z_edges, points[i, 2])
        tz, total = chebyshev(t), 0.0
        for a in range(ORDER):
            total += tx[a] * bilinear(series, ORDER * (a * width + q), width, ty, tz)
        out[i] += total


@compiled
def add_near(
    points: Floats,
    piles: Floats,
    weights: Floats,
    coef: Floats,
    edges: tuple[Floats, Floats],
    untabulated: Bools,
    kind: int,
    out: Floats,
) -> Ints:
    """Add each pile's field at each point. Returns the pairs (point, pile) that have no series."""
    (r_edges, z_edges), (modes, rows, width) = edges, coef.shape
    count = len(piles)
    xs, ys = piles[:, 0].copy(), piles[:, 1].copy()
    radii, panels, places = np.empty(count), np.empty(count, np.intp), np.empty(count)
    left_out, left = np.empty((len(points) * min(count, _MOST_TOUCHED), 2), np.intp), 0
    for i in range(len(points)):
        x, y = points[i, 0], points[i, 1]
        for n in range(count):
            radii[n] = math.sqrt((x - xs[n]) ** 2 + (y - ys[n]) ** 2)
            panels[n], places[n] = locate(r_edges, radii[n])
        q, t = locate(z_edges, points[i, 2])
        tz, total = chebyshev(t), 0.0
        for n in range(count):
            if untabulated[np.uint64(panels[n]), np.uint64(q)]:
                if left == len(left_out):
                    raise RuntimeError("a point touches too many piles")
                left_out[left, 0], left_out[left, 1], left = i, n, left + 1
                continue
            tr, value = chebyshev(places[n]), 0.0
            for mode in range(modes):
                at = (mode * rows + ORDER * panels[n]) * width + ORDER * q
                value += weights[n, mode] * bilinear(coef, at, width, tr, tz)
            total += value * _harmonic(kind, x - xs[n], y - ys[n], radii[n])
        out[i] += total
    return left_out[:left]

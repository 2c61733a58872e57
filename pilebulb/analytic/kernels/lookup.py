"""Kernels that sum a tabulated axisymmetric field over many piles.

A table is `coef[mode, 8·p + i, 8·q + j]`: the coefficient of T_i(r)·T_j(z) on the panel between
`r_edges[p:p + 2]` and `z_edges[q:q + 2]`. Pile n's field is Σ weights[n, mode]·table[mode].
Points are rows of (x, y, z, number). A square cell is (x, y, half its side). The field of the
piles that are far from a cell is `far[8·a + b, 8·q + j]`: at the Chebyshev node (a, b) of the
cell, the coefficient of T_j(z).
"""

import math

import numpy as np

from pilebulb.analytic.axial import COS, COS2, FLAT, SIN
from pilebulb.analytic.kernels.jit import compiled, inlined
from pilebulb.model.arrays import Bools, Floats, Ints

ORDER = 8
NODES = -np.cos(np.pi * (np.arange(ORDER) + 0.5) / ORDER)
TO_SERIES = np.linalg.inv(np.polynomial.chebyshev.chebvander(NODES, ORDER - 1))
_LAGRANGE = np.ascontiguousarray(TO_SERIES.T)
# From values at a cell's nodes to values at the nodes of its lower and upper halves.
_HALVES = np.stack(
    [np.polynomial.chebyshev.chebvander((NODES + s) / 2, ORDER - 1) @ TO_SERIES for s in (-1, 1)]
)
Cell = tuple[float, float, float]


@inlined
def _chebyshev(t: float) -> tuple[float, ...]:
    t2 = 2 * t * t - 1
    t3, t4 = 2 * t * t2 - t, 2 * t2 * t2 - 1
    return 1.0, t, t2, t3, t4, 2 * t2 * t3 - t, 2 * t3 * t3 - 1, 2 * t3 * t4 - t


@inlined
def _dot(t: tuple[float, ...], a: Floats, at: int) -> float:
    k = np.uint64(at)  # unsigned, or each index is tested for wrapping round
    u = np.uint64
    low = t[0] * a[k] + t[1] * a[k + u(1)] + t[2] * a[k + u(2)] + t[3] * a[k + u(3)]
    high = t[4] * a[k + u(4)] + t[5] * a[k + u(5)] + t[6] * a[k + u(6)] + t[7] * a[k + u(7)]
    return float(low + high)


@inlined
def _locate(edges: Floats, value: float) -> tuple[int, float]:
    """The panel that holds a value, and where in it, from −1 to 1. It bisects without branches."""
    p, span = 0, len(edges) - 1
    while span > 1:
        half = span >> 1
        p += half * (edges[np.uint64(p + half)] <= value)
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
def halve(far: Floats, axis: int, side: int) -> Floats:
    """The far field of a cell, at the nodes of its lower (0) or upper (1) half along an axis."""
    out = np.zeros_like(far)
    step, across = (ORDER, 1) if axis == 0 else (1, ORDER)
    for channel in range(len(far)):
        for b in range(ORDER):
            for a in range(ORDER):
                node = a * step + b * across
                _combine(_HALVES[side, a], far[channel], b * across, step, out[channel, node])
    return out


@compiled
def absorb(
    cell: Cell, piles: Floats, weights: Floats, coef: Floats, r_edges: Floats, kind: int, far: Floats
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
            p, t = _locate(r_edges, r)
            first, last = min(first, p), max(last, p)
            series, factor = _chebyshev(t), _harmonic(kind, dx, dy, r)
            for mode in range(modes):
                weight = factor * weights[n, mode]
                for i in range(ORDER):
                    moments[mode, p, i] += weight * series[i]
        for mode in range(modes):
            for p in range(first, last + 1):
                _combine(moments[mode, p], coef[mode], ORDER * p, 1, far[node])
                moments[mode, p] = 0.0


@compiled
def add_far(points: Floats, cell: Cell, far: Floats, z_edges: Floats, out: Floats) -> None:
    """Add a cell's far field at its points."""
    by_depth = np.ascontiguousarray(far.T)
    lagrange, along_y, plan = _LAGRANGE.ravel(), np.empty(ORDER), np.empty(ORDER * ORDER)
    for i in range(len(points)):
        tx = _chebyshev((points[i, 0] - cell[0]) / cell[2])
        ty = _chebyshev((points[i, 1] - cell[1]) / cell[2])
        for b in range(ORDER):
            along_y[b] = _dot(ty, lagrange, ORDER * b)
        for a in range(ORDER):
            along_x = _dot(tx, lagrange, ORDER * a)
            for b in range(ORDER):
                plan[ORDER * a + b] = along_x * along_y[b]
        q, t = _locate(z_edges, points[i, 2])
        tz, rows, total = _chebyshev(t), by_depth[ORDER * q :], 0.0
        for n in range(rows.shape[1]):
            low = rows[0, n] + tz[1] * rows[1, n] + tz[2] * rows[2, n] + tz[3] * rows[3, n]
            high = tz[4] * rows[4, n] + tz[5] * rows[5, n] + tz[6] * rows[6, n] + tz[7] * rows[7, n]
            total += plan[n] * (low + high)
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
    """Add each pile's field at each point. Returns point·len(piles) + pile where there is none."""
    r_edges, z_edges = edges
    flat, (modes, rows, width) = coef.reshape(-1), coef.shape
    left_out = [0 for _ in range(0)]
    for i in range(len(points)):
        q, t = _locate(z_edges, points[i, 2])
        tz, total = _chebyshev(t), 0.0
        for n in range(len(piles)):
            dx, dy = points[i, 0] - piles[n, 0], points[i, 1] - piles[n, 1]
            r = math.sqrt(dx * dx + dy * dy)
            p, t = _locate(r_edges, r)
            if untabulated[p, q]:
                left_out.append(i * len(piles) + n)
                continue
            tr, value = _chebyshev(t), 0.0
            for mode in range(modes):
                at, part = (mode * rows + ORDER * p) * width + ORDER * q, 0.0
                for j in range(ORDER):
                    part += tr[j] * _dot(tz, flat, at + j * width)
                value += weights[n, mode] * part
            total += value * _harmonic(kind, dx, dy, r)
        out[i] += total
    return np.array(left_out, np.int64)

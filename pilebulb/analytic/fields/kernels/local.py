"""The two ways in which piles reach points: through a cell's nodes, or straight from a table.

A square cell is (x, y, half its side). The field of the piles that are far from it is
`far[channel, q, 8·a + b, j]`: at the Chebyshev node (a, b) of the cell, the coefficient of T_j(z)
on the panel q. The fast multipole method calls that the cell's local expansion (Fong and Darve
2009). Pile n adds to a channel, for each of the channel's terms,

    Σ over its modes of (weights[n, term, mode, 0]·cos νθ + weights[n, term, mode, 1]·sin νθ)·table

where ν is the term's order. Tables are as in `lookup`. See "Fast summation" in docs/theory.md.
"""

import math

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from pilebulb.analytic.fields.kernels.jit import bare, expanded
from pilebulb.analytic.fields.kernels.lanes import ZERO, Lanes, load, store, total, zero
from pilebulb.analytic.fields.kernels.lookup import (
    BLOCK,
    NODES,
    ORDER,
    TO_SERIES,
    Singles,
    at_radius,
    locate,
)
from pilebulb.model.arrays import TOUCH, Bools, Floats, Ints

Cell = tuple[float, float, float]
Piles = tuple[Floats, Ints, Singles, Ints]
"""Their places (piles, 2); each one's first mode in the table and number of modes; their weights;
and the terms, as rows of channel, component in the table, and order."""
Series = tuple[Singles, Floats, Floats, Bools]
"""The table's components, its edges in radius and in depth, and its untabulated panels, as far
out as there are any."""
Targets = tuple[Floats, Floats, Ints]
"""Their x, their y, and their panels in depth."""
Pairs = tuple[Floats, Floats, Ints, Singles, Singles]
"""One pile seen from some targets: their radii, how many panels they have passed, their panels,
their places t in those, and (cos νθ, sin νθ) as (orders, 2, targets)."""
Nodes = tuple[Floats, Floats, Ints, Bools, Singles]
"""Room for a cell's nodes: their x, y, and a list of them; which lie on each radial panel, (panels,
64); and moments (terms, modes, panels, 64, ORDER). The last two are kept at zero between uses."""

# From values at a cell's nodes to values at the nodes of its lower and upper halves.
HALVES = np.array(
    [chebvander((NODES + side) / 2, ORDER - 1) @ TO_SERIES for side in (-1, 1)], np.float32
)
# Each node's Lagrange polynomial is a constant times the product of t less each other node.
_OTHERS = np.array([np.roll(NODES, shift) for shift in range(1, ORDER)])
_FACTORS = np.array([1 / (NODES - _OTHERS).prod(axis=0), *_OTHERS], np.float32)
# Row b says which powers of t have the binary digit b.
_DIGITS = np.array([np.arange(ORDER) >> b & 1 for b in range(3)], np.float32)
# T_j(t) is the product of j factors t less a root, and a constant. The other factors are 1.
_IS_ROOT = np.arange(ORDER - 1)[:, None] < np.arange(ORDER)
_ROOTS = np.cos(np.pi * (np.arange(ORDER - 1)[:, None] + 0.5) / np.arange(ORDER).clip(1))
_DOUBLED = np.r_[1, [2] * (ORDER - 2)][:, None]
_CHEBYSHEV = np.array([_IS_ROOT * _DOUBLED, np.where(_IS_ROOT, -_ROOTS * _DOUBLED, 1)], np.float32)
_STEP = ZERO + ORDER  # not a literal
_LEAST_RADIUS = 1e-300  # m: on a pile's axis, cos νθ and sin νθ are then 0


@bare
def _see(
    x: Floats, y: Floats, cell: Cell, pile: tuple[float, float], edges: Floats, pairs: Pairs
) -> tuple[int, int]:
    """Fill `pairs` for targets in a cell. Returns the first and last panel that they may be on.

    The shares of the panels that a radius has passed are summed, which is vectorised, as a search
    would not be. One that touches an edge belongs to the panel beyond, as in `locate`.
    """
    radii, passed, panels, places, turns = pairs
    dx, dy = abs(pile[0] - cell[0]), abs(pile[1] - cell[1])
    nearest = math.sqrt(max(dx - cell[2], 0.0) ** 2 + max(dy - cell[2], 0.0) ** 2)
    first = locate(edges, nearest - TOUCH)[0]
    last = locate(edges, math.sqrt((dx + cell[2]) ** 2 + (dy + cell[2]) ** 2) + TOUCH)[0]
    for i in range(len(x)):
        radii[i], passed[i] = math.sqrt((x[i] - pile[0]) ** 2 + (y[i] - pile[1]) ** 2), first
    for p in range(first, last + 1):
        edge, scale = edges[p] - TOUCH, 1 / (edges[p + 1] - edges[p])
        for i in range(len(x)):
            share = (radii[i] - edge) * scale
            share = share if share > 0 else 0.0
            passed[i] += share if share < 1 else 1.0
    for i in range(len(x)):
        whole = min(np.int32(passed[i]), np.int32(last))
        panels[i], places[i] = whole, 2 * (passed[i] - whole) - 1
    for i in range(len(x) if len(turns) > 1 else 0):
        scale = 1 / max(radii[i], _LEAST_RADIUS)
        turns[1, 0, i], turns[1, 1, i] = (x[i] - pile[0]) * scale, (y[i] - pile[1]) * scale
    for n in range(2, len(turns)):
        for i in range(len(x)):
            cos, sin = turns[n - 1, 0, i], turns[n - 1, 1, i]
            turns[n, 0, i] = cos * turns[1, 0, i] - sin * turns[1, 1, i]
            turns[n, 1, i] = sin * turns[1, 0, i] + cos * turns[1, 1, i]
    return first, last


@expanded
def _powers(t: float) -> Lanes:
    """t⁰ to t⁷, as products of t, t² and t⁴."""
    digit = load(_DIGITS, 0)
    powers = digit * t + (1 - digit)
    for b in range(1, 3):
        t, digit = t * t, load(_DIGITS, ORDER * b)
        powers *= digit * t + (1 - digit)
    return powers


@expanded
def _lagrange(t: np.float32) -> Lanes:
    values = load(_FACTORS, 0)
    for i in range(1, ORDER):
        values *= t - load(_FACTORS, ORDER * i)
    return values


@expanded
def _chebyshev(t: np.float32) -> Lanes:
    values = zero(load(_CHEBYSHEV, 0)) + 1
    for i in range(ORDER - 1):
        values *= load(_CHEBYSHEV, ORDER * i) * t + load(_CHEBYSHEV, ORDER * (ORDER - 1 + i))
    return values


@expanded
def _eight(values: Singles, at: int, step: int) -> tuple[Lanes, ...]:
    """Eight series, `step` apart, to be held in registers."""
    a, b, c = load(values, at), load(values, at + step), load(values, at + 2 * step)
    d, e = load(values, at + 3 * step), load(values, at + 4 * step)
    f, g = load(values, at + 5 * step), load(values, at + 6 * step)
    return a, b, c, d, e, f, g, load(values, at + 7 * step)


@expanded
def _plus(total: Lanes, series: tuple[Lanes, ...], weights: Singles, n: np.uint64) -> Lanes:
    """total + Σ weights[n, i]·series[i]."""
    total = total + series[0] * weights[n, 0] + series[1] * weights[n, 1]
    total = total + series[2] * weights[n, 2] + series[3] * weights[n, 3]
    total = total + series[4] * weights[n, 4] + series[5] * weights[n, 5]
    return total + series[6] * weights[n, 6] + series[7] * weights[n, 7]


@bare
def halve(far: Singles, axis: int, matrix: Singles, out: Singles) -> None:
    """A cell's far field at the nodes of one half of it, along x (axis 0) or y. `out` may be `far`.

    `matrix` is one of HALVES.
    """
    along, across = (ORDER, BLOCK) if axis else (BLOCK, ORDER)
    for start in range(0, far.size, BLOCK * ORDER):
        for line in range(start, start + ORDER * across, across):
            series = _eight(far, line, along)
            for a in range(ORDER):
                store(out, line + a * along, _plus(zero(series[0]), series, matrix, np.uint64(a)))


@expanded
def are_alike(modes: Ints, pile: int, other: int) -> bool:
    """Whether two piles have the same modes of a table."""
    return bool(modes[pile, 0] == modes[other, 0] and modes[pile, 1] == modes[other, 1])


@bare
def piles_to_local(
    cell: Cell, which: Ints, piles: Piles, table: Series, pairs: Pairs, room: Nodes, far: Singles
) -> None:
    """Add some piles, in rising order, to a cell's far field.

        far[q, node] += Σ over modes, panels p and powers i of moments·coef[mode, p, q, i]
        moments[mode, p, node, i] = Σ over the piles on panel p of weight·t^i

    So the piles of one set that are on one radial panel share one pass over the table.
    """
    (xy, modes, weights, terms), (coef, r_edges, _, _) = piles, table
    (x, y, nodes, touched, moments), (_, _, panels, places, turns) = room, pairs
    for node in range(BLOCK):
        x[node] = cell[0] + cell[2] * NODES[node // ORDER]
        y[node] = cell[1] + cell[2] * NODES[node % ORDER]
    low, high = len(touched), -1
    for index, n in enumerate(which):
        first, last = _see(x, y, cell, (xy[n, 0], xy[n, 1]), r_edges, pairs)
        low, high = min(low, first), max(high, last)
        for node in range(BLOCK):
            touched[np.uint64(panels[node]), node] = True
        for term in range(len(terms)):
            order = np.uint64(terms[term, 2])
            for mode in range(modes[n, 1]):
                cos, sin = weights[n, term, mode, 0], weights[n, term, mode, 1]
                start = (term * moments.shape[1] + mode) * len(touched) * BLOCK
                for node in range(BLOCK):
                    at = ORDER * (start + BLOCK * panels[node] + node)
                    weight = cos * turns[order, 0, node] + sin * turns[order, 1, node]
                    store(moments, at, load(moments, at) + _powers(places[node]) * weight)
        if index + 1 < len(which) and are_alike(modes, n, which[index + 1]):
            continue
        for p in range(low, high + 1):
            count = 0
            for node in range(BLOCK):
                nodes[count], count = node, count + touched[p, node]
                touched[p, node] = False
            for term in range(len(terms) if count else 0):
                for mode in range(modes[n, 1]):
                    series = coef[terms[term, 1], modes[n, 0] + mode, p]
                    _spend(moments[term, mode, p], nodes[:count], series, far[terms[term, 0]])
        low, high = len(touched), -1


@bare
def _spend(moments: Singles, nodes: Ints, coef: Singles, far: Singles) -> None:
    """far[q, node] += Σ moments[node, i]·coef[q, i], and then those moments are cleared.

    Two blocks of the table are held in registers, so that each moment is read once for both.
    """
    for q in range(0, len(coef), 2):
        last = min(q + 1, len(coef) - 1)
        one, other = _eight(coef, BLOCK * q, _STEP), _eight(coef, BLOCK * last, _STEP)
        for node in nodes:
            to, next_to, n = (
                ORDER * (BLOCK * q + node),
                ORDER * (BLOCK * last + node),
                np.uint64(node),
            )
            sums = (
                _plus(load(far, to), one, moments, n),
                _plus(load(far, next_to), other, moments, n),
            )
            store(far, to, sums[0])
            store(far, next_to, sums[1])
    for node in nodes:
        store(moments, ORDER * node, zero(load(moments, 0)))


@bare
def local_to_points(
    targets: Targets, cell: Cell, far: Singles, bases: Singles, sums: Singles
) -> None:
    """Set sums[channel, i] to the series Σ L_a(x)·L_b(y)·far[channel, q, 8·a + b].

    L are the Lagrange polynomials of NODES. `bases` is room for them, (2·targets, ORDER).
    """
    (x, y, rows), scale = targets, 1 / cell[2]
    for i in range(len(x)):
        store(bases, 2 * ORDER * i, _lagrange(np.float32((x[i] - cell[0]) * scale)))
        store(bases, 2 * ORDER * i + ORDER, _lagrange(np.float32((y[i] - cell[1]) * scale)))
    for channel in range(len(far)):
        for i in range(len(x)):
            at, series = (channel * far.shape[1] + rows[i]) * BLOCK * ORDER, zero(load(far, 0))
            for a in range(ORDER):
                line = _eight(far, at + BLOCK * a, _STEP)
                line = _plus(zero(series), line, bases, np.uint64(2 * i + 1))
                series += line * bases[np.uint64(2 * i), a]
            store(sums, (channel * sums.shape[1] + i) * ORDER, series)


@bare
def add_near(
    targets: Targets, cell: Cell, n: int, piles: Piles, table: Series, pairs: Pairs, sums: Singles
) -> int:
    """Add pile n to the series `sums` (channels, targets, ORDER).

    Returns how many fall in untabulated panels. Their panels in `pairs` are then negative.
    """
    (x, y, rows), (xy, modes, weights, terms), (coef, r_edges, _, untabulated) = (
        targets,
        piles,
        table,
    )
    first, _ = _see(x, y, cell, (xy[n, 0], xy[n, 1]), r_edges, pairs)
    (_, _, blocks, places, turns), (across, down), left = pairs, coef.shape[2:4], 0
    for i in range(len(x) if first < len(untabulated) else 0):
        p = np.uint64(min(blocks[i], len(untabulated) - 1))
        is_left = untabulated[p, np.uint64(rows[i])] & (blocks[i] < len(untabulated))
        blocks[i], left = blocks[i] | -np.intp(is_left), left + is_left
    for i in range(len(x)):
        blocks[i] = BLOCK * (blocks[i] * down + rows[i])
    for term in range(len(terms)):
        to, order = terms[term, 0] * sums.shape[1] * ORDER, np.uint64(terms[term, 2])
        for mode in range(modes[n, 1]):
            cos, sin = weights[n, term, mode, 0], weights[n, term, mode, 1]
            start = (terms[term, 1] * coef.shape[1] + modes[n, 0] + mode) * across * down * BLOCK
            for i in range(len(x)):
                if blocks[i] >= 0:
                    weight = cos * turns[order, 0, i] + sin * turns[order, 1, i]
                    series = at_radius(coef, start + blocks[i], places[i])
                    store(sums, to + ORDER * i, load(sums, to + ORDER * i) + series * weight)
    return left


@expanded
def at_depth(sums: Singles, at: int, t: float) -> float:
    """The value of the Chebyshev series that starts at sums.flat[at]."""
    return float(total(load(sums, at) * _chebyshev(np.float32(t))))

"""What one interval of depth does to the waves of `probes`, and what a probe in it takes of them.

The symbols are those of `probes`. Scratch arrays hold complex lanes in slots, as in `sweeps`, for
each block of the `Spectrum`. Amplitudes `waves` are (loads, blocks, P or Q, SLOT).
"""

import numpy as np

from pilebulb.analytic.fields.kernels.hankel import Complexes
from pilebulb.analytic.fields.kernels.jit import bare, expanded
from pilebulb.analytic.fields.kernels.lanes import WIDTH, ZERO, Lanes, load, total, zero
from pilebulb.analytic.fields.kernels.plans import Spectrum
from pilebulb.analytic.fields.kernels.rays import place
from pilebulb.analytic.fields.kernels.sweeps import (
    PROPAGATOR,
    REFLECT_DOWN,
    REFLECT_UP,
    TRANSMIT_DOWN,
    TRANSMIT_UP,
    Crossing,
    Wave,
    crossing,
    get,
    pair,
    put,
)
from pilebulb.model.arrays import Floats

INTERVAL = 24
"""Slots for an interval: R·Λ and X·Λ; the matrices on what its loads start, before and after the
probes read; that which carries a wave across it; and the four starting factors of `crossing`."""
_REBOUNDS, _, BEFORE, AFTER, _ACROSS, _STARTING = np.arange(0, INTERVAL, 4)
DEPTH = 8
"""Slots for a depth: e^(−y) and y·e^(−y) from above, the same from below, and the four factors."""

Matrix = tuple[Lanes, Lanes, Lanes, Lanes]


@expanded
def _matrix(array: Floats, slot: int | np.intp) -> Matrix:
    at = int(slot)
    return get(array, at), get(array, at + 1), get(array, at + 2), get(array, at + 3)


@expanded
def _put_matrix(array: Floats, slot: int | np.intp, matrix: Matrix) -> None:
    for i in range(4):
        put(array, int(slot) + i, matrix[i])


@expanded
def _of_layer(matrices: Complexes, which: np.intp, layer: int, block: int) -> Matrix:
    """One of `Reflection.matrices`."""
    n = matrices.shape[4]
    at = (which * matrices.shape[1] + layer) * 4 * n + WIDTH * block
    upper = load(matrices, at), load(matrices, at + n)
    return upper[0], upper[1], load(matrices, at + 2 * n), load(matrices, at + 3 * n)


@expanded
def _product(left: Matrix, right: Matrix) -> Matrix:
    (a, b, c, d), (e, f, g, h) = left, right
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h


@expanded
def _propagator(e: Lanes, ye: Lanes) -> Matrix:
    return e, ye, zero(e), e


@expanded
def _crossed(
    spectrum: Spectrum, places: Floats, n: int, b: int, h: float, loaded: bool
) -> Crossing:
    """`crossing` for loads that are already multiplied by h, so that h may be 0."""
    k, tables, first, _ = spectrum
    y = load(k, WIDTH * (first + b)) * h
    return crossing(tables, places, ZERO + n, first + b, y, 1.0, bool(loaded))


@bare
def from_above(spectrum: Spectrum, matrices: Complexes, out: Floats) -> None:
    """Fill `out` (layers, blocks, 4, SLOT) with X: all that comes back down from a layer's top.

    R_U leaves out what the boundaries higher up send back. With ′ for the layer above,

        X = R_U + T_D′·Λ′·X′·Λ′·T_U
    """
    _, _, first, count = spectrum
    for i in range(len(out)):
        for b in range(count):
            own = _of_layer(matrices, REFLECT_UP, i, first + b)
            if i:
                across = _of_layer(matrices, PROPAGATOR, i - 1, first + b)
                back = _product(across, _of_layer(matrices, TRANSMIT_UP, i, first + b))
                back = _product(across, _product(_matrix(out, 4 * ((i - 1) * count + b)), back))
                back = _product(_of_layer(matrices, TRANSMIT_DOWN, i - 1, first + b), back)
                own = own[0] + back[0], own[1] + back[1], own[2] + back[2], own[3] + back[3]
            _put_matrix(out, 4 * (i * count + b), own)


@expanded
def enter(
    spectrum: Spectrum,
    reflections: tuple[Complexes, Floats],
    places: Floats,
    lengths: Floats,
    where: tuple[int, int, bool],
    out: Floats,
) -> None:
    """Fill an interval's slots. `where` is the way, its layer, and whether the next has another."""
    _, tables, first, count = spectrum
    (matrices, above), (way, layer, is_last) = reflections, where
    for n in range(3):
        place(lengths[n], tables, places, n)
    for b in range(count):
        block, at = first + b, INTERVAL * b
        over = _crossed(spectrum, places, 0, b, lengths[0], True)
        lower = _crossed(spectrum, places, 1, b, lengths[1], False)
        upper = _crossed(spectrum, places, 2, b, lengths[2], False)
        across, none = _propagator(over[0], over[1]), zero(over[0])
        down, up = _propagator(lower[0], lower[1]), _propagator(upper[0], upper[1])
        R = _product(down, _product(_of_layer(matrices, REFLECT_DOWN, layer, block), down))
        X = _product(up, _product(_matrix(above, 4 * (layer * count + b)), up))
        rebound, after = _product(X, across), (none + 1, none, none, none + 1)
        if not way:
            echo = _product(across, _product(rebound, R))
            after = echo[0] + 1, echo[1], echo[2], echo[3] + 1
        _put_matrix(out, at + _REBOUNDS, _product(R, across))
        _put_matrix(out, at + _REBOUNDS + 4, rebound)
        _put_matrix(out, at + BEFORE, R if way else X)
        if is_last:
            onward = _of_layer(matrices, TRANSMIT_DOWN + way, layer, block)
            after, across = _product(onward, after), _product(onward, across)
        _put_matrix(out, at + AFTER, after)
        _put_matrix(out, at + _ACROSS, across)
        _put_matrix(out, at + _STARTING, (over[2], over[3], over[4], over[5]))


@expanded
def start(interval: Floats, slot: np.intp, force: Floats, waves: Floats, i: int) -> None:
    """Add to waves[i] a matrix times what a load (near, far, ratio) on the interval starts."""
    near, far, ratio, count = force[0], force[1], force[2], len(interval)
    for b in range(count):
        q_near, q_far, p_near, p_far = _matrix(interval, INTERVAL * b + _STARTING)
        q = q_near * near + q_far * far
        p, at = p_near * near + p_far * far + q * ratio, 2 * (i * count + b)
        matrix = _matrix(interval, INTERVAL * b + slot)
        put(waves, at, get(waves, at) + matrix[0] * p + matrix[1] * q)
        put(waves, at + 1, get(waves, at + 1) + matrix[2] * p + matrix[3] * q)


@expanded
def carry(interval: Floats, waves: Floats, i: int, blocks: int) -> None:
    """Take the first blocks of waves[i] across the interval, and into the next."""
    for b in range(blocks):
        across, at = _matrix(interval, INTERVAL * b + _ACROSS), 2 * (i * len(interval) + b)
        p, q = pair(waves, at)
        put(waves, at, across[0] * p + across[1] * q)
        put(waves, at + 1, across[2] * p + across[3] * q)


@expanded
def reach_probe(
    spectrum: Spectrum, places: Floats, lengths: tuple[float, float], way: int, out: Floats
) -> None:
    """Fill a depth's slots, from its distances under its interval's top and over its bottom."""
    _, tables, _, count = spectrum
    for side in range(2):
        place(lengths[side], tables, places, side)
        for b in range(count):
            over, at = _crossed(spectrum, places, side, b, lengths[side], side == way), DEPTH * b
            put(out, at + 2 * side, over[0])
            put(out, at + 2 * side + 1, over[1])
            if side == way:
                _put_matrix(out, at + 4, (over[2], over[3], over[4], over[5]))


@expanded
def _taken(decay: Wave, on_p: float, on_q: float) -> Wave:
    """(on_p, on_q)·Λ."""
    return decay[0] * on_p, decay[1] * on_p + decay[0] * on_q


@expanded
def _added(row: Wave, other: Wave, m: Matrix) -> Wave:
    """row + other·m."""
    return row[0] + other[0] * m[0] + other[1] * m[2], row[1] + other[0] * m[1] + other[1] * m[3]


@expanded
def aim(interval: Floats, depth: Floats, factors: Floats, way: int, gauge: Floats) -> None:
    """Put a probe's row in `gauge`, from its `wave_factors`."""
    for b in range(len(interval)):
        alpha = _taken(pair(depth, DEPTH * b), factors[0], factors[1])
        beta = _taken(pair(depth, DEPTH * b + 2), factors[2], factors[3])
        row = _added(alpha, beta, _matrix(interval, INTERVAL * b + _REBOUNDS))
        if way:
            row = _added(beta, row, _matrix(interval, INTERVAL * b + _REBOUNDS + 4))
        put(gauge, 2 * b, row[0])
        put(gauge, 2 * b + 1, row[1])


@expanded
def inverted(depth: Floats, weights: Floats, at: int) -> tuple[float, float, float, float]:
    """A depth's four starting factors, each summed against the weights from the slot `at` on."""
    a = b = c = d = zero(get(depth, 0))
    for n in range(len(depth)):
        weight, each = get(weights, at + n), _matrix(depth, DEPTH * n + 4)
        a, b, c, d = (
            a + weight * each[0],
            b + weight * each[1],
            c + weight * each[2],
            d + weight * each[3],
        )
    return total(a), total(b), total(c), total(d)

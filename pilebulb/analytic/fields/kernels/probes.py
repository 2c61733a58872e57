"""Many loads on one axis, read at many depths, in one sweep down and one sweep up.

At one wavenumber, all that the ground under a depth knows of a load above it is two amplitudes.
So each load's amplitudes are carried from interval to interval, each probe is a row that acts on
them, and a reading is one sum over the wavenumbers. No wave is stored by depth.

Take an interval with the propagator Λ, whose bottom reflects by R and whose top by X. A load in it
starts the waves d at its bottom and u at its top. A probe in it takes α of a wave that comes in at
the top, and β of one that comes in at the bottom. Then

                                     going down         going up
    the probe's row                  ρ = α + β·R·Λ      β + ρ·X·Λ
    added before the probe reads     X·u                R·d
    added after crossing by Λ        d + Λ·X·Λ·R·d      u

and the probe also reads Kelvin's solution for the part of the load that is behind it. See "All of a
pile's shapes at once" in docs/theory.md. Scratch arrays hold complex lanes in slots, as in
`sweeps`, for each block of the `Spectrum`.
"""

import numpy as np

from pilebulb.analytic.fields.kernels.hankel import Complexes
from pilebulb.analytic.fields.kernels.jit import compiled_in_order, expanded
from pilebulb.analytic.fields.kernels.lanes import WIDTH, Lanes, load, total, zero
from pilebulb.analytic.fields.kernels.plans import DIED_AWAY, Spectrum
from pilebulb.analytic.fields.kernels.rays import PLACE, place
from pilebulb.analytic.fields.kernels.sweeps import SLOT, Wave, crossing, get, pair, put
from pilebulb.model.arrays import Floats, Ints

_PROPAGATOR, _REFLECT_DOWN, _TRANSMIT_DOWN, _TRANSMIT_UP, _REFLECT_UP = range(5)
# An interval's slots: R·Λ and X·Λ; the matrices on what its loads start, before and after the
# probes read; that which carries a wave across it; and the four starting factors of `crossing`.
_REBOUNDS, _BEFORE, _AFTER, _ACROSS, _STARTING, _INTERVAL = 0, 8, 12, 16, 20, 24
# A depth's: e^(−y) and y·e^(−y) from above, the same from below, and the starting factors.
_DEPTH = 8

Matrix = tuple[Lanes, Lanes, Lanes, Lanes]


@expanded
def _matrix(array: Floats, slot: int) -> Matrix:
    return get(array, slot), get(array, slot + 1), get(array, slot + 2), get(array, slot + 3)


@expanded
def _put_matrix(array: Floats, slot: int, matrix: Matrix) -> None:
    for i in range(4):
        put(array, slot + i, matrix[i])


@expanded
def _of_layer(matrices: Complexes, which: int, layer: int, block: int) -> Matrix:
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


@compiled_in_order
def _from_above(spectrum: Spectrum, matrices: Complexes, layers: int) -> Floats:
    """X at the top of each of the first layers: all that comes back down of a wave that reaches it.

    R_U leaves out what the boundaries higher up send back. With ′ for the layer above,

        X = R_U + T_D′·Λ′·X′·Λ′·T_U
    """
    _, _, first, count = spectrum
    out = np.empty((layers, count, 4, SLOT))
    for i in range(layers):
        for b in range(count):
            own = _of_layer(matrices, _REFLECT_UP, i, first + b)
            if i:
                across = _of_layer(matrices, _PROPAGATOR, i - 1, first + b)
                back = _product(across, _of_layer(matrices, _TRANSMIT_UP, i, first + b))
                back = _product(across, _product(_matrix(out, 4 * ((i - 1) * count + b)), back))
                back = _product(_of_layer(matrices, _TRANSMIT_DOWN, i - 1, first + b), back)
                own = own[0] + back[0], own[1] + back[1], own[2] + back[2], own[3] + back[3]
            _put_matrix(out, 4 * (i * count + b), own)
    return out


@expanded
def _enter(
    spectrum: Spectrum,
    reflections: tuple[Complexes, Floats],
    places: Floats,
    lengths: tuple[float, float, float],
    where: tuple[int, int, bool],
    out: Floats,
) -> None:
    """Fill an interval's slots. `where` is the way, its layer, and whether the next has another."""
    (k, tables, first, count), (matrices, above), (way, layer, is_last) = (
        spectrum,
        reflections,
        where,
    )
    for n in range(3):
        place(lengths[n], tables, places, n)
    for b in range(count):
        block, at = first + b, _INTERVAL * b
        numbers = load(k, WIDTH * block)
        over = crossing(tables, places, 0, block, numbers * lengths[0], 1.0, True)
        lower = crossing(tables, places, 1, block, numbers, lengths[1], False)
        upper = crossing(tables, places, 2, block, numbers, lengths[2], False)
        across, none = _propagator(over[0], over[1]), zero(numbers)
        down, up = _propagator(lower[0], lower[1]), _propagator(upper[0], upper[1])
        R = _product(down, _product(_of_layer(matrices, _REFLECT_DOWN, layer, block), down))
        X = _product(up, _product(_matrix(above, 4 * (layer * count + b)), up))
        rebound, after = _product(X, across), (none + 1, none, none, none + 1)
        if not way:
            echo = _product(across, _product(rebound, R))
            after = echo[0] + 1, echo[1], echo[2], echo[3] + 1
        _put_matrix(out, at + _REBOUNDS, _product(R, across))
        _put_matrix(out, at + _REBOUNDS + 4, rebound)
        _put_matrix(out, at + _BEFORE, R if way else X)
        if is_last:
            onward = _of_layer(matrices, _TRANSMIT_DOWN + way, layer, block)
            after, across = _product(onward, after), _product(onward, across)
        _put_matrix(out, at + _AFTER, after)
        _put_matrix(out, at + _ACROSS, across)
        _put_matrix(out, at + _STARTING, (over[2], over[3], over[4], over[5]))


@expanded
def _start(
    interval: Floats, slot: int, force: tuple[float, float, float], waves: Floats, i: int
) -> None:
    """Add to waves[i] a matrix times what a load (near, far, ratio) on the interval starts."""
    (near, far, ratio), count = force, len(interval)
    for b in range(count):
        q_near, q_far, p_near, p_far = _matrix(interval, _INTERVAL * b + _STARTING)
        q = q_near * near + q_far * far
        p, at = p_near * near + p_far * far + q * ratio, 2 * (i * count + b)
        matrix = _matrix(interval, _INTERVAL * b + slot)
        put(waves, at, get(waves, at) + matrix[0] * p + matrix[1] * q)
        put(waves, at + 1, get(waves, at + 1) + matrix[2] * p + matrix[3] * q)


@expanded
def _reach_probe(
    spectrum: Spectrum, places: Floats, lengths: tuple[float, float], way: int, out: Floats
) -> None:
    """Fill a depth's slots, from its distances under its interval's top and over its bottom."""
    k, tables, first, count = spectrum
    for side in range(2):
        place(lengths[side], tables, places, 0)
        for b in range(count):
            y, at = load(k, WIDTH * (first + b)) * lengths[side], _DEPTH * b
            over = crossing(tables, places, 0, first + b, y, 1.0, side == way)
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
def _aim(interval: Floats, depth: Floats, factors: Floats, i: int, way: int, gauge: Floats) -> None:
    """Put the row of probe i in `gauge`."""
    for b in range(len(interval)):
        alpha = _taken(pair(depth, _DEPTH * b), factors[i, 0], factors[i, 1])
        beta = _taken(pair(depth, _DEPTH * b + 2), factors[i, 2], factors[i, 3])
        row = _added(alpha, beta, _matrix(interval, _INTERVAL * b + _REBOUNDS))
        if way:
            row = _added(beta, row, _matrix(interval, _INTERVAL * b + _REBOUNDS + 4))
        put(gauge, 2 * b, row[0])
        put(gauge, 2 * b + 1, row[1])


@expanded
def _inverted(depth: Floats, weights: Floats, at: int) -> tuple[float, float, float, float]:
    """A depth's four starting factors, each summed against the weights from the slot `at` on."""
    a = b = c = d = zero(get(depth, 0))
    for n in range(len(depth)):
        weight, each = get(weights, at + n), _matrix(depth, _DEPTH * n + 4)
        a, b, c, d = (
            a + weight * each[0],
            b + weight * each[1],
            c + weight * each[2],
            d + weight * each[3],
        )
    return total(a), total(b), total(c), total(d)


@compiled_in_order
def read_probes(
    spectrum: Spectrum,
    matrices: Complexes,
    intervals: Ints,
    lengths: Floats,
    owner: Ints,
    forces: Floats,
    plan: Ints,
    probes: Ints,
    shares: Floats,
    factors: Floats,
    weights: Floats,
    out: Floats,
) -> None:
    """Add to `out` (probes, loads) what each probe reads of each load's waves of one kind.

    intervals  (intervals + 1, 3): the layer, the first piece of load, and the first probe
    lengths    (intervals, 3): its own, and from it to its layer's bottom and to its layer's top
    owner      (pieces,): the load that each piece is part of
    forces     (pieces, down or up, 3): the interval's length times the Q that is started for each
               metre, at the end that the wave leaves and at the other; and Kelvin's P/Q
    plan       (loads,): that of each load
    probes     (probes, 3): its plan, the first load that it reads, and its row of `out`
    shares     (probes,): the share of its interval that is above it
    factors    (probes, 4): from `wave_factors`
    weights    (probes' plans, loads' plans, count, SLOT): from `plan_weights`
    """
    k, _, first, count = spectrum
    reflections = matrices, _from_above(spectrum, matrices, intervals[-1, 0] + 1)
    interval, depth = np.empty((count, _INTERVAL, SLOT)), np.empty((count, _DEPTH, SLOT))
    gauge, places = np.empty((count, 2, SLOT)), np.empty((3, PLACE))
    for way in range(2):
        waves, left = np.zeros((len(plan), count, 2, SLOT)), len(probes)
        reach, travelled = np.zeros(len(plan), np.int64), np.zeros(len(plan))
        for step in range(len(lengths)):
            m = len(lengths) - 1 - step if way else step
            layer, h = intervals[m, 0], lengths[m, 0]
            where = way, layer, intervals[m + 1 - 2 * way, 0] != layer
            _enter(
                spectrum, reflections, places, (h, lengths[m, 1], lengths[m, 2]), where, interval
            )
            pieces, share = range(intervals[m, 1], intervals[m + 1, 1]), -1.0
            for j in pieces:
                reach[owner[j]], travelled[owner[j]] = count, -h
                force = forces[j, 1 - way, 0], forces[j, 1 - way, 1], forces[j, 1 - way, 2]
                _start(interval, _BEFORE, force, waves, owner[j])

            for i in range(intervals[m, 2], intervals[m + 1, 2]):
                if shares[i] != share:
                    share = shares[i]
                    _reach_probe(spectrum, places, (h * share, h * (1 - share)), way, depth)
                _aim(interval, depth, factors, i, way, gauge)
                plans, row, left = probes[i, 0] * weights.shape[1], probes[i, 2], left - 1
                for n in range(probes[i, 1], len(plan)):
                    if reach[n]:
                        summed, at = zero(get(gauge, 0)), (plans + plan[n]) * count
                        for b in range(reach[n]):
                            (on_p, on_q), (p, q) = (
                                pair(gauge, 2 * b),
                                pair(waves, 2 * (n * count + b)),
                            )
                            summed += get(weights, at + b) * (on_p * p + on_q * q)
                        out[row, n] += total(summed)
                t, known, unit = 1 - share if way else share, -1, (0.0, 0.0, 0.0, 0.0)
                for j in pieces:
                    if owner[j] < probes[i, 1]:
                        continue
                    if plan[owner[j]] != known:
                        known = plan[owner[j]]
                        unit = _inverted(depth, weights, (plans + known) * count)
                    far = t * forces[j, way, 1]
                    near = t * t * forces[j, way, 0] + (1 - t) * far
                    Q = near * unit[0] + far * unit[1]
                    P = near * unit[2] + far * unit[3] + forces[j, way, 2] * Q
                    out[row, owner[j]] += factors[i, 2 * way] * P + factors[i, 2 * way + 1] * Q
            if not left:
                break

            for n in range(len(plan)):
                for b in range(reach[n]):
                    across, at = _matrix(interval, _INTERVAL * b + _ACROSS), 2 * (n * count + b)
                    p, q = pair(waves, at)
                    put(waves, at, across[0] * p + across[1] * q)
                    put(waves, at + 1, across[2] * p + across[3] * q)
                travelled[n] += h
                while (
                    reach[n] and k[WIDTH * (first + reach[n] - 1)].real * travelled[n] > DIED_AWAY
                ):
                    reach[n] -= 1
            for j in pieces:
                force = forces[j, way, 0], forces[j, way, 1], forces[j, way, 2]
                _start(interval, _AFTER, force, waves, owner[j])

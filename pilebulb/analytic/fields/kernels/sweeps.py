"""The field of layered ground as waves that only ever decay, for one block of wavenumbers.

In a layer, with x = k·(distance travelled), the downgoing solutions of Navier's equations are

    (U, W, S, T)/e^(−x) = P·(1, 1, −2Gk, −2Gk)
                          + Q·(x, 3 − 4ν + x, −2Gk(2 − 2ν + x), −2Gk(1 − 2ν + x))

for radial and vertical displacement and for normal and shear stress on level planes. The upgoing
ones have U and S negated. Travel by y turns (P, Q) into e^(−y)·(P + yQ, Q), and a unit force starts
Q = 1/(8Gk(1 − ν)) both ways, which is Kelvin's solution. A radial one starts
P = −(3 − 4ν)·Q with that Q negated going down. Amplitudes here are multiplied by k.

Tangential displacement obeys an equation of its own, whose waves are plain exponentials. They are
carried by the same kernels, as Q alone.

The problem is static. A "wave" is a solution that decays away from its source, and has that name
because the algebra is that of seismic waves in layers (Kennett and Kerry 1979). See "Layered
ground" in docs/theory.md.

Waves are known at *stations*, which are the layers' boundaries and the ends of the loads. Interval
i runs down from station i, and the last has no length. Loads are already multiplied by their
transforms in plan, so that any number of rings and discs make one field. Scratch arrays hold
complex lanes, each in a last axis of `SLOT` floats.

A load has an *even* part, which starts the same Q both ways, and an *odd* part, which is radial: it
starts −Q going down and Q going up, each with P = (4ν − 3)·Q.
"""

import numpy as np

from pilebulb.analytic.fields.kernels.hankel import Complexes
from pilebulb.analytic.fields.kernels.jit import bare, expanded
from pilebulb.analytic.fields.kernels.lanes import WIDTH, Lanes, load, load_complex, store, zero
from pilebulb.analytic.fields.kernels.rays import DECAY, MOMENT, along
from pilebulb.model.arrays import Floats, Ints

SLOT = 2 * WIDTH
CROSSING = 6
"""Slots for what `crossing` gives."""
LOADS = 6
"""Slots at a station: even and odd, for the force there, then for the force per metre at the top
and at the bottom of the interval under it."""
WAVES = 4
"""Slots at a station: P and Q going down at its interval's top, then going up at its bottom."""
AT_STATION, IN_INTERVAL = 1, 2  # bits that say where there are loads

PROPAGATOR, REFLECT_DOWN, TRANSMIT_DOWN, TRANSMIT_UP, REFLECT_UP = np.arange(5)
_FLOOR = 1e-100  # added to amplitudes, or many thin layers would make them subnormal and slow
Crossing = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]
Wave = tuple[Lanes, Lanes]


@expanded
def get(array: Floats, slot: int) -> Lanes:
    return load_complex(array, SLOT * slot)


@expanded
def put(array: Floats, slot: int, value: Lanes) -> None:
    store(array, SLOT * slot, value)


@expanded
def crossing(
    tables: Complexes, places: Floats, n: int, block: int, k: Lanes, h: float, loaded: bool
) -> Crossing:
    """What carries a wave over the length h, which is at places[n], and adds that of its load.

    With y = kh and m_n = ∫ tⁿ·e^(−yt) dt from 0 to 1, these are e^(−y) and y·e^(−y); then the Q of
    a unit load at the near and at the far end, h·(m_0 − m_1) and h·m_1; then their P,
    h·y·(m_1 − m_2) and h·y·m_2. The recurrence n·m_(n−1) = y·m_n + e^(−y) never cancels.
    """
    y, e = k * h, along(tables, DECAY, places, n, block)
    if not loaded:
        return e, y * e, zero(e), zero(e), zero(e), zero(e)
    y_m2 = y * along(tables, MOMENT, places, n, block)
    m1 = (y_m2 + e) * 0.5
    y_m1 = y * m1
    return e, y * e, (y_m1 + e - m1) * h, m1 * h, (y_m1 - y_m2) * h, y_m2 * h


@bare
def cross_intervals(
    tables: Complexes, places: Floats, block: int, k: Complexes, heights: Floats, out: Floats
) -> None:
    """Each interval's `crossing`, into `out` (stations, CROSSING, SLOT)."""
    for i, h in enumerate(heights):
        over = crossing(tables, places, i, block, load(k, WIDTH * block), h, h > 0)
        for n in range(0, CROSSING, 2):
            _put_pair(out, CROSSING * i + n, over[n], over[n + 1])


@expanded
def started(over: Crossing, near: Wave, far: Wave, way: float, ratio: float) -> Wave:
    """(P, Q) from a load that is (even, odd) at each end. `way` is −1 going down and 1 going up."""
    odd_near, odd_far = near[1] * way, far[1] * way
    odd = odd_near * over[2] + odd_far * over[3]
    p = (near[0] + odd_near) * over[4] + (far[0] + odd_far) * over[5] + odd * ratio
    return p, near[0] * over[2] + far[0] * over[3] + odd


@expanded
def pair(array: Floats, slot: int) -> Wave:
    return get(array, slot), get(array, slot + 1)


@expanded
def _put_pair(array: Floats, slot: int, p: Lanes, q: Lanes) -> None:
    put(array, slot, p)
    put(array, slot + 1, q)


@expanded
def _times(matrices: Complexes, which: np.intp, layer: int, block: int, wave: Wave) -> Wave:
    """One of the matrices of `Reflection`, (5, layers, 2, 2, K), times (P, Q)."""
    count = matrices.shape[4]
    at = (which * matrices.shape[1] + layer) * 4 * count + WIDTH * block
    p = load(matrices, at) * wave[0] + load(matrices, at + count) * wave[1]
    return p, load(matrices, at + 2 * count) * wave[0] + load(matrices, at + 3 * count) * wave[1]


@bare
def _own_waves(
    stations: tuple[Ints, Floats, Ints],
    crossings: Floats,
    loads: Floats,
    waves: Floats,
    sent: Floats,
) -> None:
    """The waves that the loads start in their own layers, and what is `sent` to the boundaries."""
    (layer, ratios, loaded), nothing = stations, zero(load_complex(loads, 0))
    for up in range(2):
        p, q, way = nothing, nothing, 2.0 * up - 1
        for step in range(len(layer)):
            i = len(layer) - 1 - step if up else step
            n, at, ratio = CROSSING * i, LOADS * i, ratios[layer[i]]
            if loaded[i] & AT_STATION and not up:
                p, q = p - get(loads, at + 1) * ratio, q + get(loads, at) - get(loads, at + 1)
            _put_pair(waves, WAVES * i + 2 * up, p, q)
            e, ye = pair(crossings, n)
            p, q = e * p + ye * q, e * q + _FLOOR
            if loaded[i] & IN_INTERVAL:
                over = (e, ye) + pair(crossings, n + 2) + pair(crossings, n + 4)  # noqa: RUF005
                near, far = pair(loads, at + 4 - 2 * up), pair(loads, at + 2 + 2 * up)
                added = started(over, near, far, way, ratio)
                p, q = p + added[0], q + added[1]
            if loaded[i] & AT_STATION and up:
                p, q = p + get(loads, at + 1) * ratio, q + get(loads, at) + get(loads, at + 1)
            if step == len(layer) - 1 or layer[i + 1 - 2 * up] != layer[i]:
                _put_pair(sent, WAVES * layer[i] + 2 * up, p, q)
                p, q = nothing, nothing


@bare
def _reflect(matrices: Complexes, block: int, sent: Floats, incoming: Floats) -> None:
    """What comes into each layer at its top and at its bottom.

    One sweep goes up to the surface, and a second goes down: together they are the substitution
    that follows the elimination in `Reflection`.
    """
    nothing = zero(load_complex(sent, 0))
    p, q = nothing, nothing
    for i in range(matrices.shape[1] - 1, -1, -1):
        _put_pair(incoming, WAVES * i + 2, p, q)
        back = _times(matrices, REFLECT_DOWN, i, block, pair(sent, WAVES * i))
        p, q = _times(matrices, PROPAGATOR, i, block, (p + back[0], q + back[1]))
        rising = p + get(sent, WAVES * i + 2), q + get(sent, WAVES * i + 3)
        p, q = _times(matrices, REFLECT_UP, i, block, rising)
        _put_pair(incoming, WAVES * i, p, q)
        p, q = _times(matrices, TRANSMIT_UP, i, block, rising)
    p, q = nothing, nothing
    for i in range(matrices.shape[1]):
        p, q = p + get(incoming, WAVES * i), q + get(incoming, WAVES * i + 1)
        _put_pair(incoming, WAVES * i, p, q)
        p, q = _times(matrices, PROPAGATOR, i, block, (p, q))
        falling = p + get(sent, WAVES * i), q + get(sent, WAVES * i + 1)
        p, q = _times(matrices, REFLECT_DOWN, i, block, falling)
        at = WAVES * i + 2
        _put_pair(incoming, at, p + get(incoming, at), q + get(incoming, at + 1))
        p, q = _times(matrices, TRANSMIT_DOWN, i, block, falling)


@bare
def sweep(
    stations: tuple[Ints, Floats, Ints],
    matrices: Complexes,
    block: int,
    crossings: Floats,
    loads: Floats,
    waves: Floats,
    at_layers: Floats,
) -> None:
    """Fill `waves` (stations, WAVES, SLOT) from `loads` (stations, LOADS, SLOT).

    `stations` is each one's layer, each layer's 4ν − 3, and the bits that say where the loads are.
    `crossings` is (stations, CROSSING, SLOT), for the intervals. `at_layers` is room for
    (2, layers, WAVES, SLOT).
    """
    layer, sent, incoming = stations[0], at_layers[0], at_layers[1]
    _own_waves(stations, crossings, loads, waves, sent)
    _reflect(matrices, block, sent, incoming)
    for up in range(2):
        p, q = pair(incoming, up)
        for step in range(len(layer)):
            i = len(layer) - 1 - step if up else step
            if step == 0 or layer[i - 1 + 2 * up] != layer[i]:
                p, q = pair(incoming, WAVES * layer[i] + 2 * up)
            at = WAVES * i + 2 * up
            _put_pair(waves, at, p + get(waves, at), q + get(waves, at + 1))
            e, ye = pair(crossings, CROSSING * i)
            p, q = e * p + ye * q, e * q + _FLOOR

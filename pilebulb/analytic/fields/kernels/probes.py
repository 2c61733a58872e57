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
pile's shapes at once" in docs/theory.md.
"""

import numpy as np

from pilebulb.analytic.fields.kernels import intervals
from pilebulb.analytic.fields.kernels.hankel import Complexes
from pilebulb.analytic.fields.kernels.jit import bare, expanded
from pilebulb.analytic.fields.kernels.lanes import WIDTH, ZERO, aligned, total, zero
from pilebulb.analytic.fields.kernels.plans import DIED_AWAY, Spectrum
from pilebulb.analytic.fields.kernels.rays import PLACE
from pilebulb.analytic.fields.kernels.sweeps import SLOT, get, pair, put
from pilebulb.model.arrays import Floats, Ints

Ground = tuple[Complexes, Ints, Floats]
"""`Reflection.matrices`; for each interval and one more, its layer, its first piece of load and its
first probe; and each interval's length, and its distances from its layer's bottom and top."""
Senders = tuple[Ints, Floats, Ints]
"""The load that each piece is part of; the pieces' forces; and each load's plan.

The forces are (pieces, down or up, 3): the interval's length times the Q that is started for each
metre, at the end that the wave leaves and at the other; and then Kelvin's P/Q."""
Readers = tuple[Ints, Floats, Floats]
"""Each probe's plan, the first load that it reads, and its row of the result; the share of its
interval that is above it; and its `wave_factors`."""


def read_probes(
    spectrum: Spectrum,
    ground: Ground,
    loads: Senders,
    probes: Readers,
    weights: Floats,
    out: Floats,
) -> None:
    """Add to `out` (probes, loads) what each probe reads of each load's waves of one kind.

    `weights` are from `plan_weights`. Making the scratch arrays here spares compiling that.
    """
    blocks, count, layers = spectrum[3], out.shape[1], int(ground[1][-1, 0]) + 1
    interval, depth, gauge = (
        aligned(blocks, n, SLOT) for n in (intervals.INTERVAL, intervals.DEPTH, 2)
    )
    room = aligned(layers, blocks, 4, SLOT), interval, depth, gauge, np.empty((3, PLACE))
    state = aligned(count, blocks, 2, SLOT), np.empty(count, np.intp), np.empty(count)
    _sweep(spectrum, ground, loads, probes, weights, room, state, out)


@bare
def _sweep(
    spectrum: Spectrum,
    ground: Ground,
    loads: Senders,
    probes: Readers,
    weights: Floats,
    room: tuple[Floats, Floats, Floats, Floats, Floats],
    state: tuple[Floats, Ints, Floats],
    out: Floats,
) -> None:
    """`state` is each load's amplitudes, the blocks that they reach, and how far they have come."""
    (k, _, first, blocks), (matrices, firsts, lengths), (owner, forces, plan) = (
        spectrum,
        ground,
        loads,
    )
    (rows, shares, factors), (waves, reach, travelled) = probes, state
    above, interval, depth, gauge, places = room
    intervals.from_above(spectrum, matrices, above)
    for way in range(2):
        for n in range(len(reach)):
            reach[n], travelled[n] = 0, 0.0
        left = len(rows)
        for step in range(len(lengths)):
            m = len(lengths) - 1 - step if way else step
            layer, h, pieces = firsts[m, 0], lengths[m, 0], (firsts[m, 1], firsts[m + 1, 1])
            where = way, layer, firsts[m + 1 - 2 * way, 0] != layer
            intervals.enter(spectrum, (matrices, above), places, lengths[m], where, interval)
            for j in range(*pieces):
                for at in range(
                    2 * (owner[j] * blocks + reach[owner[j]]), 2 * (owner[j] + 1) * blocks
                ):
                    put(waves, at, zero(get(waves, at)))
                reach[owner[j]], travelled[owner[j]] = blocks, -h
                intervals.start(interval, intervals.BEFORE, forces[j, 1 - way], waves, owner[j])

            share = -1.0
            for i in range(firsts[m, 2], firsts[m + 1, 2]):
                if shares[i] != share:
                    share = shares[i]
                    intervals.reach_probe(
                        spectrum, places, (h * share, h * (1 - share)), way, depth
                    )
                own, least, row = weights[rows[i, 0]], rows[i, 1], out[rows[i, 2]]
                intervals.aim(interval, depth, factors[i], way, gauge)
                _read_waves(gauge, waves, reach, own, plan, least, row)
                passed = way, 1 - share if way else share
                _read_kelvin(depth, loads, pieces, passed, factors[i], own, least, row)
                left -= 1
            if not left:
                break

            for n in range(len(reach)):
                intervals.carry(interval, waves, n, reach[n])
                travelled[n] += h
                while (
                    reach[n] and k[WIDTH * (first + reach[n] - 1)].real * travelled[n] > DIED_AWAY
                ):
                    reach[n] -= 1
            for j in range(*pieces):
                intervals.start(interval, intervals.AFTER, forces[j, way], waves, owner[j])


@expanded
def _read_waves(
    gauge: Floats, waves: Floats, reach: Ints, weights: Floats, plan: Ints, least: int, out: Floats
) -> None:
    """out[n] += Re Σ weights[plan[n]]·gauge·waves[n], for the loads from `least` on."""
    blocks = len(gauge)
    for n in range(least, len(out)):
        if reach[n]:
            summed = zero(get(gauge, ZERO))
            for b in range(reach[n]):
                (on_p, on_q), (p, q) = pair(gauge, 2 * b), pair(waves, 2 * (n * blocks + b))
                summed += get(weights, plan[n] * blocks + b) * (on_p * p + on_q * q)
            out[n] += total(summed)


@expanded
def _read_kelvin(
    depth: Floats,
    loads: Senders,
    pieces: tuple[int, int],
    passed: tuple[int, float],
    factors: Floats,
    weights: Floats,
    least: int,
    out: Floats,
) -> None:
    """The same for the share t of the probe's own interval that the sweep has `passed`."""
    (owner, forces, plan), (way, t) = loads, passed
    known, unit = -1, (0.0, 0.0, 0.0, 0.0)
    for j in range(*pieces):
        if owner[j] < least:
            continue
        if plan[owner[j]] != known:
            known = plan[owner[j]]
            unit = intervals.inverted(depth, weights, known * len(depth))
        far = t * forces[j, way, 1]
        near = t * t * forces[j, way, 0] + (1 - t) * far
        q = near * unit[0] + far * unit[1]
        p = near * unit[2] + far * unit[3] + forces[j, way, 2] * q
        out[owner[j]] += factors[2 * way] * p + factors[2 * way + 1] * q

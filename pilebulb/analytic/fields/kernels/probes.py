"""Many loads on one axis, read at many depths, in one sweep down and one sweep up.

At one wavenumber, all that the ground under a depth knows of a load above it is two amplitudes.
So each load's amplitudes are carried from interval to interval, each probe is a row that acts on
them, and a reading is one sum over the wavenumbers. Nothing is stored by depth.

Take an interval with the propagator Λ, whose bottom reflects by R and whose top by X, as in
`Reflection`. A load in it starts the waves d at its bottom and u at its top. A probe in it takes α
of a wave that comes in at the top, and β of one that comes in at the bottom. Then

                                     going down         going up
    the probe's row                  ρ = α + β·R·Λ      β + ρ·X·Λ
    added before the probe reads     X·u                R·d
    added after crossing by Λ        d + Λ·X·Λ·R·d      u

and the probe also reads Kelvin's solution for the part of the load that is behind it. See "All of a
pile's shapes at once" in docs/theory.md. Arrays of functions of k are laid out below.
"""

import numpy as np

from pilebulb.analytic.fields.kernels import wave_algebra
from pilebulb.analytic.fields.kernels.jit import compiled_in_order
from pilebulb.analytic.fields.kernels.wave_algebra import MATRIX, ONE, PAIR, TRAVEL, WIDTH
from pilebulb.model.arrays import Floats, Ints

GROUP = 8
"""Wavenumbers are taken this many at a time, which fills the widest vectors."""
_DIED_AWAY = 24.0  # Re(k·distance) at which a wave is dropped, at 1e-9 of its size


@compiled_in_order
def plan_weights(
    wavenumbers: Floats,
    n: int,
    radii: Floats,
    bessels: Floats,
    plan: Ints,
    of_loads: int,
    out: Floats,
) -> None:
    """out[a, b] += the product of the probes' plan a and the loads' plan b.

    Each term of a plan has a radius, its `bessels` J and H, and the number of its `plan`. The first
    `of_loads` terms are the loads'. H is taken for the larger radius, as in `radial_weights`.
    """
    for i in range(of_loads, len(radii)):
        for j in range(of_loads):
            inner, outer = (j, i) if radii[i] >= radii[j] else (i, j)
            gap, total = radii[outer] - radii[inner], out[plan[i], plan[j]]
            wave_algebra.add_weight(
                wavenumbers, gap, bessels[inner, 0], bessels[outer, 1], total, n
            )


@compiled_in_order
def sweep(
    way: int,
    wavenumbers: Floats,
    n: int,
    layers: Floats,
    intervals: Ints,
    lengths: Floats,
    owner: Ints,
    forces: Floats,
    probes: Ints,
    places: Floats,
    factors: Floats,
    weights: Floats,
    plan: Ints,
    out: Floats,
) -> None:
    """Add to `out` (probes, loads) what the sweep down (`way` 0) or the sweep up (1) reads.

    layers     (layers, 4, …): the matrices R_D, X, T_D and T_U of each
    intervals  (intervals + 1, 3): the layer, the first piece of load, and the first probe
    lengths    (intervals, 3): its own, and from it to its layer's bottom and to its layer's top
    owner      (pieces,): the load that each piece is part of
    forces     (pieces, down or up, 3): near, far and ratio, as in `wave_algebra.travel`
    probes     (probes, 3): its plan, the first load that it reads, and its row of `out`
    places     (probes, down or up): the share of its interval that a wave has crossed to reach it
    factors    (probes, down or up, 2): its value for a unit of P and of Q
    weights    (probes' plans, loads' plans, …): from `plan_weights`
    plan       (loads,): that of each load
    """
    waves, gauge = np.zeros((len(plan), PAIR)), np.zeros(PAIR)
    reach, travelled = np.zeros(len(plan), np.int64), np.zeros(len(plan))
    travels, matrices = np.zeros((3, TRAVEL)), np.zeros((8, MATRIX))
    across, to_probe, unit, spare = travels[0], travels[1:], matrices[0], matrices[1]
    reflections, rebounds, leaving = matrices[2:4], matrices[4:6], matrices[6:]
    unit[:WIDTH] = unit[3 * ONE : 3 * ONE + WIDTH] = 1
    count, left = len(lengths), len(probes)
    for step in range(count):
        m = count - 1 - step if way else step
        layer, h = intervals[m, 0], lengths[m, 0]
        pieces = range(intervals[m, 1], intervals[m + 1, 1])
        wave_algebra.travel(wavenumbers, h, across, n)
        for side in range(2):  # R and X, then R·Λ and X·Λ
            wave_algebra.travel(wavenumbers, lengths[m, 1 + side], to_probe[0], n)
            wave_algebra.product(layers[layer, side], to_probe[0], 0.0, spare, n)
            wave_algebra.product(to_probe[0], spare, 0.0, reflections[side], n)
            wave_algebra.product(reflections[side], across, 0.0, rebounds[side], n)
        for i in pieces:
            reach[owner[i]], travelled[owner[i]] = n, -h
            wave_algebra.add_started(
                reflections[1 - way], across, forces[i, 1 - way], waves[owner[i]], n
            )

        place = -1.0
        for i in range(intervals[m, 2], intervals[m + 1, 2]):
            if places[i, 0] != place:
                place = places[i, 0]
                for side in range(2):
                    wave_algebra.travel(wavenumbers, h * places[i, side], to_probe[side], n)
            gauge[:] = 0
            for turn in range(2 + way):  # β, then ρ, then the row going up
                side = 1 - turn % 2
                wave_algebra.step_back(rebounds[side], factors[i, side], to_probe[side], gauge, n)
            own, first, row = weights[probes[i, 0]], probes[i, 1], out[probes[i, 2]]
            wave_algebra.add_readings(gauge, waves, reach, own, plan, first, row)
            t, known = places[i, way], -1
            q_near = q_far = p_near = p_far = 0.0
            for j in pieces:
                if owner[j] < first:
                    continue
                if plan[owner[j]] != known:
                    known = plan[owner[j]]
                    q_near, q_far, p_near, p_far = wave_algebra.inverted(
                        to_probe[way], own[known], n
                    )
                far = t * forces[j, way, 1]
                near = t * t * forces[j, way, 0] + (1 - t) * far
                q = near * q_near + far * q_far
                p = near * p_near + far * p_far + forces[j, way, 2] * q
                row[owner[j]] += factors[i, way, 0] * p + factors[i, way, 1] * q
            left -= 1
        if not left:
            break

        is_boundary = intervals[m + 1 - 2 * way, 0] != layer
        onward = layers[layer, 2 + way] if is_boundary else unit
        wave_algebra.product(onward, across, 0.0, leaving[0], n)
        wave_algebra.carry(leaving[0], waves, reach)
        if not way:
            wave_algebra.product(rebounds[1], reflections[0], 0.0, leaving[0], n)
            wave_algebra.product(across, leaving[0], 1.0, spare, n)
            wave_algebra.product(onward, spare, 0.0, leaving[1], n)
            onward = leaving[1]
        for i in pieces:
            wave_algebra.add_started(onward, across, forces[i, way], waves[owner[i]], n)
        for i in range(len(plan)):
            travelled[i] += h
            while reach[i] > GROUP and wavenumbers[reach[i] - GROUP] * travelled[i] > _DIED_AWAY:
                reach[i] -= GROUP

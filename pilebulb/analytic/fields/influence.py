"""What each of many loads on one axis does at each of many probes round that axis.

A probe is a component of the field at one depth, summed over a ring or a disc. See "All of a pile's
shapes at once" in docs/theory.md.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pilebulb.analytic.fields.amplitudes import is_stress, kelvin, wave_factors
from pilebulb.analytic.fields.harmonics import Traction
from pilebulb.analytic.fields.kernels.hankel import STEP, Bessel
from pilebulb.analytic.fields.kernels.lanes import WIDTH
from pilebulb.analytic.fields.kernels.plans import Spectrum, plan_weights
from pilebulb.analytic.fields.kernels.probes import read_probes
from pilebulb.analytic.fields.kernels.rays import ray_tables
from pilebulb.analytic.fields.kernels.sweeps import SLOT
from pilebulb.analytic.fields.kernels.turns import stepping_aside
from pilebulb.analytic.fields.layer_stack import LayerStack
from pilebulb.analytic.fields.spans import interval_edges, pieces
from pilebulb.model.arrays import Floats, Ints

# Between these two wavenumbers the integrand is summed. Beyond them it goes as k and as 1/k, so
# the trapezoid rule's tails are geometric series. Readings then move by about 1e-7.
_LEAST = 1e-2  # over the longest length: the ground's own,
_BEYOND = 30  # or this many times the greatest depth or radius
_GREATEST = 1e3  # over the shortest distance between the ends of the loads, in depth or in radius

Plan = tuple[tuple[float, Bessel, float], ...]
"""A distribution in plan, as its transform: the sum of terms (size, function of kr, r)."""


class Loads(NamedTuple):
    """Loads of one direction. Load i has the transform `plans[plan[i]]`/(2π).

    `spans` are as in `SeparableLoad`, and span j is a part of the load `owner[j]`.
    """

    traction: Traction
    spans: Floats
    owner: Ints
    plans: Sequence[Plan]
    plan: Ints


class Probes(NamedTuple):
    """Probes of one component. Probe i is just under `depths[i]`, and has `plans[plan[i]]`.

    The loads before `first` are not read, and are given as 0.
    """

    component: int
    depths: Floats
    plans: Sequence[Plan]
    plan: Ints
    first: int = 0


def influence(medium: LayerStack, loads: Sequence[Loads], probes: Sequence[Probes]) -> list[Floats]:
    """For each set of probes, Re Σ spectrum·(its plan)·(the load's plan): (probes, all the loads).

    The loads are of one harmonic. The medium's `rough` wavenumbers are used.
    """
    medium, harmonic = medium.rough, loads[0].traction.harmonic
    spans = np.concatenate([each.spans for each in loads])
    ends = medium.snapped(spans[:, ::2])
    depths = medium.snapped(np.concatenate([each.depths for each in probes]))
    top, bottom = min(ends.min(), depths.min()), max(ends.max(), depths.max())
    boundaries = medium.tops[(medium.tops > top) & (medium.tops < bottom)]
    edges = interval_edges(ends, [top, bottom, *boundaries.tolist()])
    heights, layer = np.diff(edges), medium.tops.searchsorted(edges[:-1], "right") - 1
    bottoms = np.append(medium.tops[1:], medium.bottom)[layer]
    under = np.where(np.isfinite(bottoms), bottoms - edges[1:], 0)  # a half-space reflects nothing
    lengths = np.column_stack([heights, under, edges[:-1] - medium.tops[layer]])

    # The pieces of the loads, and then the probes, are put in order of depth.
    span, in_interval, forces = pieces(spans, ends, edges)
    owner = _joined([(each.owner, len(each.plan)) for each in loads])[span]
    plan = _joined([(each.plan, len(each.plans)) for each in loads])
    direction = np.arange(len(loads)).repeat([len(each.spans) for each in loads])[span]

    order = depths.argsort(kind="stable")
    group = np.arange(len(probes)).repeat([len(each.depths) for each in probes])[order]
    at = np.minimum(edges.searchsorted(depths[order], "right"), len(heights)) - 1
    share = np.divide(
        depths[order] - edges[at], heights[at], out=np.ones(len(at)), where=heights[at] > 0
    )
    own = _joined([(each.plan, len(each.plans)) for each in probes])[order]
    rows = np.column_stack([own, np.array([each.first for each in probes])[group], order])

    spectrum, weights = _weights(medium, loads, probes, edges)
    G, nu, numbers = medium.G[layer], medium.nu[layer], np.arange(len(edges))
    out = np.zeros((len(depths), len(plan)))
    for tangential in (False, True):
        started = np.array([kelvin(G, nu, each.traction, tangential) for each in loads])
        if not started.any():
            continue
        started = started[direction, in_interval]
        taken = [wave_factors(G, nu, harmonic, each.component, tangential) for each in probes]
        factors = np.array(taken)[group, at]
        loaded, read = started[:, 0] != 0, factors.any(axis=1)
        sent = np.empty((len(started), 2, 3))
        sent[:, 0, :2], sent[:, 1, :2] = forces[:, ::-1] * started[:, :1], forces * started[:, 1:2]
        sent[:, :, 2] = started[:, 2:]
        firsts = in_interval[loaded].searchsorted(numbers), at[read].searchsorted(numbers)
        intervals = np.column_stack([np.append(layer, layer[-1]), *firsts])
        matrices = (medium.tangential_reflection if tangential else medium.reflection).matrices
        senders = owner[loaded], sent[loaded], plan
        readers = rows[read], share[read], factors[read]
        with stepping_aside():
            read_probes(spectrum, (matrices, intervals, lengths), senders, readers, weights, out)
    return np.split(out, np.cumsum([len(each.depths) for each in probes[:-1]], dtype=int))


def _joined(parts: list[tuple[Ints, int]]) -> Ints:
    """Several lists of numbers, each with the count of what it numbers, as one numbering."""
    start, found = 0, []
    for numbers, count in parts:
        found.append(numbers + start)
        start += count
    return np.concatenate(found)


def _weights(
    medium: LayerStack, loads: Sequence[Loads], probes: Sequence[Probes], edges: Floats
) -> tuple[Spectrum, Floats]:
    """The wavenumbers that are needed, and the weights for each probe's plan and each load's."""
    sent = [(plan, False) for each in loads for plan in each.plans]
    read = [(plan, is_stress(each.component)) for each in probes for plan in each.plans]
    of_loads, of_probes = (
        [(i, row, *term) for i, (plan, row) in enumerate(each) for term in plan]
        for each in (sent, read)
    )
    plans, rows, sizes, functions, radii = zip(*of_loads, *of_probes, strict=True)
    distinct = tuple(sorted(set(functions)))
    terms = np.array([plans, list(map(distinct.index, functions)), rows]).T.copy()

    k, step = medium.k, medium.stride * STEP
    gaps = np.append(np.diff(edges), np.diff(sorted({0.0, *radii[: len(of_loads)]})))
    longest = max(medium.longest_length, _BEYOND * max(edges[-1], *radii))
    first, last = k.real.searchsorted([_LEAST / longest, _GREATEST / gaps[gaps > 0].min()]) // WIDTH
    count = min(last + 1, len(k) // WIDTH) - first
    # The trapezoid rule's weights. A stress is a derivative, so it has one more k.
    rule = step / (2 * np.pi) * k[WIDTH * first : WIDTH * (first + count)] ** np.array([[1], [2]])
    rule[:, [0, -1]] /= -np.expm1(-step)

    spectrum = k, ray_tables(medium.stride, distinct), int(first), int(count)
    out = np.zeros((len(read), len(sent), count, SLOT))
    plan_weights(spectrum, rule, terms, np.column_stack([sizes, radii]), len(of_loads), out)
    return spectrum, out

"""What each of many loads on one axis does at each of many probes round that axis.

A probe is a component of the field at one depth, summed over a ring or a disc. See "All of a pile's
shapes at once" in docs/theory.md.
"""

from collections.abc import Sequence
from functools import lru_cache
from threading import Lock
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from pilebulb.analytic.fields.amplitudes import is_stress, kelvin, wave_factors
from pilebulb.analytic.fields.harmonics import Traction
from pilebulb.analytic.fields.kernels import wave_algebra
from pilebulb.analytic.fields.kernels.hankel import STEP, Bessel, K, along_ray, bessel_table
from pilebulb.analytic.fields.kernels.probes import GROUP, plan_weights, sweep
from pilebulb.analytic.fields.layer_stack import LayerStack
from pilebulb.analytic.fields.reflection import Reflection
from pilebulb.analytic.fields.spans import interval_edges, pieces
from pilebulb.model.arrays import Floats, Ints

# Between these two wavenumbers the integrand is summed. Beyond them it goes as k and as 1/k, so
# the trapezoid rule's tails are geometric series. Readings then move by about 1e-7.
_LEAST = 1e-2  # over the ground's longest scale: its depth times its greatest ratio of moduli,
_DEEP = 200.0  # m: with this for the depth, if its boundaries are all higher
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
    places = np.column_stack([share, 1 - share])
    own = _joined([(each.plan, len(each.plans)) for each in probes])[order]
    rows = np.column_stack([own, np.array([each.first for each in probes])[group], order])

    wavenumbers, n, weights = _weights(medium, loads, probes, heights)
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
        ground = wavenumbers, n, _layers(medium, tangential), intervals, lengths
        senders = owner[loaded], sent[loaded]
        readers = rows[read], places[read], factors[read].reshape(-1, 2, 2)
        for way in range(2):
            sweep(way, *ground, *senders, *readers, weights, plan, out)
    return np.split(out, np.cumsum([len(each.depths) for each in probes[:-1]], dtype=int))


def _joined(parts: list[tuple[Ints, int]]) -> Ints:
    """Several lists of numbers, each with the count of what it numbers, as one numbering."""
    start, found = 0, []
    for numbers, count in parts:
        found.append(numbers + start)
        start += count
    return np.concatenate(found)


def _weights(
    medium: LayerStack, loads: Sequence[Loads], probes: Sequence[Probes], heights: Floats
) -> tuple[Floats, int, Floats]:
    """The wavenumbers, how many of them are needed, and the weights that `sweep` takes."""
    first = _first_wavenumber(medium)
    k, step = medium.k[first:], medium.stride * STEP
    of_loads = [(i, *term) for i, plan in enumerate(_plans(loads)) for term in plan]
    of_probes = [(i, *term) for i, plan in enumerate(_plans(probes)) for term in plan]
    plan, sizes, functions, radii = zip(*of_loads, *of_probes, strict=True)
    gaps = np.append(heights[heights > 0], np.diff(sorted({0.0, *radii[: len(of_loads)]})))
    n = min(GROUP * (int(k.real.searchsorted(_GREATEST / gaps.min())) // GROUP + 1), len(k))
    rule = step / (2 * np.pi) * k[:n]
    rule[[0, -1]] /= -np.expm1(-step)
    values = [_bessel(*each, medium.stride) for each in zip(functions, radii, strict=True)]
    bessels = np.array(values)[:, :, first : first + n] * np.array(sizes)[:, None, None]
    bessels[: len(of_loads)] *= rule
    start = len(of_loads)
    for each in probes:
        end = start + sum(map(len, each.plans))
        if is_stress(each.component):  # a derivative, which has one more k
            bessels[start:end] *= k[:n]
        start = end
    (wavenumbers,) = wave_algebra.packed(np.array([[k, 1 / k]]))
    out = np.zeros((of_probes[-1][0] + 1, of_loads[-1][0] + 1, wave_algebra.ONE))
    terms = np.array(radii), wave_algebra.packed(bessels).reshape(len(radii), 2, -1), np.array(plan)
    plan_weights(wavenumbers, n, *terms, len(of_loads), out)
    return wavenumbers, n, out


def _plans(sets: Sequence[Loads] | Sequence[Probes]) -> list[Plan]:
    return [plan for each in sets for plan in each.plans]


@lru_cache(maxsize=512)  # piles of different lengths have the same radii
def _bessel(function: Bessel, radius: float, stride: int) -> np.ndarray:
    """J and H of `bessel_table` at each wavenumber times the radius: (2, K)."""
    out = np.empty((2, 1, len(K[::stride])), complex)
    for table, values in zip(bessel_table(function), out, strict=True):
        along_ray(table, radius, stride, values)
    return out[:, 0]


def _first_wavenumber(medium: LayerStack) -> int:
    depth = max(_DEEP, medium.bottom if np.isfinite(medium.bottom) else medium.tops[-1])
    return int(medium.k.real.searchsorted(_LEAST * medium.G.min() / (depth * medium.G.max())))


_PACKED: WeakKeyDictionary[Reflection, Floats] = WeakKeyDictionary()
_PACKING = Lock()


def _layers(medium: LayerStack, tangential: bool) -> Floats:
    """The layers' matrices as `sweep` takes them, which are found once for each ground.

    R_U leaves out what the boundaries higher up send back. With that, and ′ for the layer above,

        X = R_U + T_D′·Λ′·X′·Λ′·T_U
    """
    with _PACKING:
        reflection = medium.tangential_reflection if tangential else medium.reflection
        if reflection not in _PACKED:
            own = np.array(reflection.matrices)[..., _first_wavenumber(medium) :]
            across, reflect_down, down, up, above = own
            for i in range(1, len(above)):
                back = up[i]
                for matrix in (across[i - 1], above[i - 1], across[i - 1], down[i - 1]):
                    back = matrix[:, :1] * back[:1] + matrix[:, 1:] * back[1:]
                above[i] += back
            each = [wave_algebra.packed(matrices) for matrices in (reflect_down, above, down, up)]
            _PACKED[reflection] = np.stack(each, axis=1)
        return _PACKED[reflection]

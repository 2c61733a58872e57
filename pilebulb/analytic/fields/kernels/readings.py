"""From one block's waves at the stations to the field at points, on a grid, or as spectra.

Scratch arrays are as in `sweeps`. See "Inverting the transform" in docs/theory.md.
"""

from pilebulb.analytic.fields.kernels.hankel import Complexes
from pilebulb.analytic.fields.kernels.jit import bare, expanded
from pilebulb.analytic.fields.kernels.lanes import WIDTH, load, store, total, zero
from pilebulb.analytic.fields.kernels.rays import BESSELS, PHASE, along
from pilebulb.analytic.fields.kernels.sweeps import (
    IN_INTERVAL,
    LOADS,
    SLOT,
    WAVES,
    crossing,
    get,
    pair,
    put,
    started,
)
from pilebulb.model.arrays import Floats, Ints

Ground = tuple[Floats, Ints, Floats, tuple[Complexes, Complexes], Floats]
"""The stations' depths and layers, each layer's 4ν − 3, `Reflection.matrices` of each kind, and
the intervals' heights."""
Rows = Ints
"""For each depth: its interval, and the start and the end of the modes that are wanted there."""
Wanted = tuple[Floats, Ints, Complexes]
"""For each component: the factors on P and Q, down and up, as (kinds, layers, components, 4); its
Bessel function and which of the rules' weights it takes; and those weights, (2, K)."""


@bare
def weights_at(
    wanted: Wanted, tables: Complexes, places: Floats, side: int, block: int, out: Floats
) -> None:
    """What multiplies each component's spectrum at some radii: (radii, components, SLOT).

    `places` has three for each radius: of r, and of its distance from each side's edge.
    """
    _, functions, rule = wanted
    for j in range(len(places) // 3):
        phase = along(tables, PHASE, places, 3 * j + 1 + side, block)
        for c in range(len(functions)):
            bessel = along(tables, BESSELS + 2 * functions[c, 0] + 1 - side, places, 3 * j, block)
            scale = load(rule, functions[c, 1] * rule.shape[1] + WIDTH * block)
            put(out, j * len(functions) + c, bessel * phase * scale)


@bare
def spectra_at(
    ground: Ground,
    factors: Floats,
    tables: Complexes,
    k: Complexes,
    block: int,
    state: tuple[Ints, Floats, Floats],
    depths: tuple[Floats, Rows, Floats],
    out: Floats,
) -> None:
    """The spectra at some depths, from the waves at the stations on either side of each.

    `depths` is their values, rows and places (2·depths, PLACE), from above and from below.
    `out` is (depths, modes, components, SLOT).
    """
    (z, layer, ratios, _, _), (loaded, loads, waves), (values, rows, places) = (
        ground,
        state,
        depths,
    )
    kinds, components, numbers = len(factors), factors.shape[2], load(k, WIDTH * block)
    for n in range(len(values)):
        i = rows[n, 0]
        own, is_loaded = layer[i], loaded[i] & IN_INTERVAL != 0
        above, below = values[n] - z[i], max(z[min(i + 1, len(z) - 1)] - values[n], 0.0)
        down = crossing(tables, places, 2 * n, block, numbers, above, is_loaded)
        up = crossing(tables, places, 2 * n + 1, block, numbers, below, is_loaded)
        for mode in range(rows[n, 1], rows[n, 2]):
            for kind in range(kinds):
                station = (mode * kinds + kind) * len(z) + i
                (p, q), (p_up, q_up) = (
                    pair(waves, WAVES * station),
                    pair(waves, WAVES * station + 2),
                )
                p, q = down[0] * p + down[1] * q, down[0] * q
                p_up, q_up = up[0] * p_up + up[1] * q_up, up[0] * q_up
                if is_loaded:
                    top, bottom = pair(loads, LOADS * station + 2), pair(loads, LOADS * station + 4)
                    t = above / (above + below)
                    here = top[0] + (bottom[0] - top[0]) * t, top[1] + (bottom[1] - top[1]) * t
                    falling = started(down, here, top, -1.0, ratios[own])
                    rising = started(up, here, bottom, 1.0, ratios[own])
                    p, q, p_up, q_up = (
                        p + falling[0],
                        q + falling[1],
                        p_up + rising[0],
                        q_up + rising[1],
                    )
                for c in range(components):
                    at = (n * out.shape[1] + mode) * components + c
                    value = p * factors[kind, own, c, 0] + q * factors[kind, own, c, 1]
                    value += p_up * factors[kind, own, c, 2] + q_up * factors[kind, own, c, 3]
                    put(out, at, value + get(out, at) if kind else value)


@bare
def add_to_points(spectra: Floats, weights: Floats, rows: Rows, out: Floats) -> None:
    """out[point, mode, component, 0] += Re Σ spectrum·weight."""
    points, modes, components, _ = out.shape
    for n in range(points):
        for mode in range(rows[n, 1], rows[n, 2]):
            for c in range(components):
                spectrum = get(spectra, (n * modes + mode) * components + c)
                out[n, mode, c, 0] += total(spectrum * get(weights, n * components + c))


@bare
def add_to_spectra(spectra: Floats, weights: Floats, block: int, out: Floats) -> None:
    """Set a block of out[depth, mode, component], which are pairs of reals, to spectrum·weight."""
    depths, modes, components, _ = out.shape
    for n in range(depths):
        for mode in range(modes):
            for c in range(components):
                at = (n * modes + mode) * components + c
                put(spectra, at, get(spectra, at) * get(weights, c))
                for i in range(SLOT):
                    out[n, mode, c, SLOT * block + i] = spectra[n, mode, c, i % 2 * WIDTH + i // 2]


@bare
def transpose(weights: Floats, count: int, out: Floats) -> None:
    """The conjugates of the weights of `count` radii, as (components, radii/8, SLOT, 8)."""
    for c in range(len(out)):
        for j in range(-(-count // WIDTH) * WIDTH):
            for i in range(SLOT):
                value = weights[j, c, i] if j < count else 0.0
                out[c, j // WIDTH, i, j % WIDTH] = value if i < WIDTH else -value


@bare
def add_to_grid(spectra: Floats, across: Floats, start: int, count: int, out: Floats) -> None:
    """out[depth, mode, component, start + j] += Re Σ spectrum·weight[j], for `count` radii.

    That is a real matrix product, with the weights `across` as `transpose` gives them.
    """
    depths, modes, components, width = out.shape
    for c in range(components):
        for n in range(depths):
            for mode in range(modes):
                row = ((n * modes + mode) * components + c) * width + start
                reals, imaginaries = (
                    _eight(spectra[n, mode, c]),
                    _eight(spectra[n, mode, c][WIDTH:]),
                )
                for j in range(-(-count // WIDTH)):
                    at, one = (c * across.shape[1] + j) * SLOT * WIDTH, load(out, row + WIDTH * j)
                    other = zero(one)
                    for i in range(WIDTH):
                        one += reals[i] * load(across, at + WIDTH * i)
                        other += imaginaries[i] * load(across, at + WIDTH * (WIDTH + i))
                    store(out, row + WIDTH * j, one + other)


@expanded
def _eight(values: Floats) -> tuple[float, ...]:
    """The first eight, to be held in registers."""
    return values[0], values[1], values[2], values[3], values[4], values[5], values[6], values[7]

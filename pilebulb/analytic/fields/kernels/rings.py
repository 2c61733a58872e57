"""The field of loads on rings and discs in layered ground, at points or on a grid.

The loads' radii part the ground into *zones*. In one zone, all the loads inside it share the weight
H(kr), and all those outside it share J(kr), as in `hankel.radial_weights`. So each of these two
*sides* is one field of waves, however many loads it has. Each point takes only the wavenumbers that
have not died away at its distance. See "Inverting the transform" in docs/theory.md.
"""

import math

import numpy as np

from pilebulb.analytic.fields.kernels import readings
from pilebulb.analytic.fields.kernels.hankel import Complexes
from pilebulb.analytic.fields.kernels.jit import bare, expanded
from pilebulb.analytic.fields.kernels.lanes import WIDTH, ZERO, aligned, load_complex, zero
from pilebulb.analytic.fields.kernels.rays import BESSELS, PHASE, PLACE, along, place
from pilebulb.analytic.fields.kernels.readings import Ground, Wanted
from pilebulb.analytic.fields.kernels.sweeps import (
    AT_STATION,
    CROSSING,
    IN_INTERVAL,
    LOADS,
    SLOT,
    WAVES,
    cross_intervals,
    get,
    put,
    sweep,
)
from pilebulb.model.arrays import Floats, Ints

POINTS, GRID, SPECTRA = range(3)
"""What `ring_field` may be asked for."""

_DIED_AWAY = 30.0  # e^(−30) is under 1e-13, and under 1e-8 with the k³ that a stress may carry
_OUTSIDE, _INSIDE = range(2)  # the point is so, of a side's loads
_RUN = 16  # points or depths that are worked on together

Pieces = tuple[Floats, Ints, Floats, Floats]
"""The loads, as `ring_loads.RingLoads` describes them: its radii, pieces, sizes and compliances."""
Room = tuple[
    tuple[Floats, Floats, Floats, Floats],
    tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats],
    Ints,
    Ints,
]


def room_for(ground: Ground, loads: Pieces, wanted: Wanted, radii: int, out: Floats) -> Room:
    """The scratch arrays of `ring_field`. Making them here spares compiling that."""
    (depths, modes, components, width), kinds = out.shape, len(wanted[0])
    stations, rings, longest = len(ground[0]), len(loads[0]), max(_RUN, min(radii, width))
    counts = rings * (rings + 1), stations, 3 * radii, 2 * depths
    of_rings, of_stations, of_radii, of_depths = (np.empty((n, PLACE)) for n in counts)
    lanes = (
        aligned(stations, CROSSING, SLOT),
        aligned(modes * kinds, stations, LOADS, SLOT),
        aligned(modes * kinds, stations, WAVES, SLOT),
        aligned(2, len(ground[2]), WAVES, SLOT),
        aligned(_RUN, modes, components, SLOT),
        aligned(longest, components, SLOT),
        aligned(components, longest // WIDTH + 1, SLOT, WIDTH),
    )
    runs = np.empty((2 * (radii // _RUN + rings + 1), 5), np.intp)
    return (of_rings, of_stations, of_radii, of_depths), lanes, runs, np.empty(stations, np.intp)


@bare
def _gather(
    loads: Pieces,
    ground: Ground,
    tables: Complexes,
    places: Floats,
    where: tuple[int, int, int],
    loaded: Ints,
    out: Floats,
) -> None:
    """One side's loads at the stations, `out` (fields, stations, LOADS, SLOT), with their bits.

    Each is multiplied by its transform, J(ks) or H(ks), and by the part of e^(ik|r − s|) that lies
    between its radius and the zone's edge. `places` has those of every |s − s′|, then of every s.
    """
    (radii, pieces, sizes, compliances), z, layer = loads, ground[0], ground[1]
    (edge, side, block), count = where, len(radii)
    ring, function, transform = -1, -1, zero(load_complex(out, 0))
    for at in range(out.size // SLOT):
        put(out, at, transform)
    for i in range(len(z)):
        loaded[i] = 0
    for n in range(len(pieces)):
        if (pieces[n, 0] < edge) if side == _INSIDE else (pieces[n, 0] > edge):
            continue
        if pieces[n, 0] != ring or pieces[n, 1] != function:
            ring, function = pieces[n, 0], pieces[n, 1]
            bessel = along(
                tables, BESSELS + 2 * function + side, places, count * count + ring, block
            )
            transform = bessel * along(tables, PHASE, places, count * edge + ring, block)
        field, direction, first, last = pieces[n, 2], pieces[n, 3], pieces[n, 4], pieces[n, 5]
        for i in range(first, max(last, first + (sizes[n, 3] == 0))):
            at = LOADS * (field * len(z) + i) + direction % 2
            unit = transform * compliances[direction, layer[i]]
            if sizes[n, 3] == 0:
                put(out, at, get(out, at) + unit * sizes[n, 1])
                loaded[i] |= AT_STATION
                continue
            slope = (sizes[n, 2] - sizes[n, 1]) / sizes[n, 3]
            for end in range(2):
                per_metre, slot = sizes[n, 1] + slope * (z[i + end] - sizes[n, 0]), at + 2 + 2 * end
                put(out, slot, get(out, slot) + unit * per_metre)
            loaded[i] |= IN_INTERVAL


@expanded
def _last_block(k: Complexes, across: float, down: float) -> int:
    """The last block that matters at these distances from a load, in radius and in depth."""
    rate = max(k[0].imag * across + k[0].real * down, 1e-300)
    return int(math.log(_DIED_AWAY / rate) / math.log(k[WIDTH].real / k[0].real))


@bare
def _lay_runs(
    z: Floats,
    loads: Pieces,
    tables: Complexes,
    k: Complexes,
    radii: tuple[Floats, Ints],
    depths: Floats,
    places: Floats,
    runs: Ints,
) -> int:
    """Put the radii in runs, each within a zone, find their `places`, and count the runs.

    A row of `runs` is its two ends, the radius at the zone's edge, the side and the last block.
    `depths` are the points', and are empty on a grid, where a run is a whole zone.
    """
    (rings, pieces, _, _), (r, zones), filled = loads, radii, 0
    for zone in range(len(rings) + 1):
        for side in range(2):
            edge, top, bottom, end = zone - 1 + side, np.inf, -np.inf, zones[zone]
            for n in range(len(pieces)):
                if (pieces[n, 0] >= edge) if side == _INSIDE else (pieces[n, 0] <= edge):
                    top, bottom = min(top, z[pieces[n, 4]]), max(bottom, z[pieces[n, 5]])
            while top <= bottom and end < zones[zone + 1]:
                start, last = end, 0
                end = min(start + _RUN, zones[zone + 1]) if len(depths) else zones[zone + 1]
                for j in range(start, end):
                    place(r[j], tables, places, 3 * j)
                    place(abs(r[j] - rings[edge]), tables, places, 3 * j + 1 + side)
                    down = max(top - depths[j], depths[j] - bottom, 0.0) if len(depths) else 0.0
                    last = max(last, _last_block(k, abs(r[j] - rings[edge]), down))
                for i, value in enumerate((start, end, edge, side, last)):
                    runs[filled, i] = value
                filled += 1
    return filled


@bare
def ring_field(
    ground: Ground,
    loads: Pieces,
    wanted: Wanted,
    tables: Complexes,
    k: Complexes,
    first_block: int,
    radii: tuple[Floats, Ints],
    depths: tuple[Floats, Ints],
    room: Room,
    form: int,
    out: Floats,
) -> None:
    """Add the field to `out` (depths, modes, components, …), from `first_block` on.

    `radii` is their values, in rising order, and the index at which each zone starts. `depths` is
    their values and `readings.Rows`. For POINTS the two run together, and the last axis of `out`
    has one entry. For a GRID it has the radii and eight more. For SPECTRA, which are the terms of
    the sum at one radius, it has each wavenumber's real and imaginary part.
    """
    (z, layer, ratios, matrices, heights), rings, factors = ground, loads[0], wanted[0]
    (r, zones), (values, rows), (places, lanes, runs, loaded) = radii, depths, room
    of_rings, of_stations, of_radii, of_depths = places
    crossings, at_stations, waves, at_layers, spectra, weights, across = lanes
    for n in range(len(of_rings)):
        other = rings[n // len(rings)] if n // len(rings) < len(rings) else 0.0
        place(abs(rings[n % len(rings)] - other), tables, of_rings, n)
    for i in range(len(z)):
        place(heights[i], tables, of_stations, i)
    for n in range(len(of_depths)):
        station = min(rows[n // 2, 0] + n % 2, len(z) - 1)
        place(abs(values[n // 2] - z[station]), tables, of_depths, n)
    of_points = values[: len(values) * (form == POINTS)]
    count = _lay_runs(z, loads, tables, k, radii, of_points, of_radii, runs)
    for block in range(first_block, len(k) // WIDTH):
        swept = -1
        for run in range(count):
            start, end, edge, side = runs[run, 0], runs[run, 1], runs[run, 2], runs[run, 3]
            if runs[run, 4] < block:
                continue
            if swept < 0:
                cross_intervals(tables, of_stations, block, k, heights, crossings)
            if swept != 2 * edge + side:
                swept, stations = 2 * edge + side, (layer, ratios, loaded)
                _gather(loads, ground, tables, of_rings, (edge, side, block), loaded, at_stations)
                first, last = out.shape[1], ZERO
                low, high = (start, zones[edge + 2 - side]) if form == POINTS else (0, 1)
                for n in range(low, high):
                    first, last = min(first, rows[n, 1]), max(last, rows[n, 2])
                for n in range(first * len(factors), last * len(factors)):
                    own = matrices[n % len(factors)]
                    sweep(stations, own, block, crossings, at_stations[n], waves[n], at_layers)
            if form == GRID and side == _OUTSIDE:
                while end - start > 1 and _last_block(k, r[end - 1] - rings[edge], 0.0) < block:
                    end -= 1
            readings.weights_at(wanted, tables, of_radii[3 * start : 3 * end], side, block, weights)
            if form == GRID:
                readings.transpose(weights, end - start, across)
            low, high = (start, end) if form == POINTS else (0, len(values))
            for n in range(low, high, _RUN):
                m, state = min(n + _RUN, high), (loaded, at_stations, waves)
                some = values[n:m], rows[n:m], of_depths[2 * n : 2 * m]
                readings.spectra_at(ground, factors, tables, k, block, state, some, spectra)
                if form == POINTS:
                    readings.add_to_points(spectra, weights, rows[n:m], out[n:m])
                elif form == GRID:
                    readings.add_to_grid(spectra, across, start, end - start, out[n:m])
                else:
                    readings.add_to_spectra(spectra, weights, block, out[n:m])

"""Sums over the cells of a raft's underside: on each other, and on the piles."""

import math

import numpy as np

from pilebulb.analytic.fields.kernels.jit import compiled, compiled_in_order, inlined
from pilebulb.analytic.fields.kernels.lookup import harmonic
from pilebulb.analytic.fields.kernels.neighbours import cubic
from pilebulb.model.arrays import Floats, Ints

_X, _W = (values / 2 for values in np.polynomial.legendre.leggauss(4))


@inlined
def _read(table: Floats, least: float, step: float, r: float) -> float:
    """A function that is tabulated at the radii least·e^(step·n), by linear interpolation."""
    place = min(max(math.log(r / least) / step, 0.0), len(table) - 1.000001)
    n = int(place)
    return float(table[n] + (place - n) * (table[n + 1] - table[n]))


@compiled
def cell_flexibility(
    top: int,
    pairs: tuple[Ints, Ints],
    polygons: tuple[Floats, Ints, Floats, Floats],
    quadrature: tuple[Floats, Floats],
    measures: Floats,
    rough_from: tuple[float, float],
    tables: Floats,
    least: float,
    step: float,
    azimuth: int,
    out: Floats,
) -> None:
    """The mean of w(r)·h(θ) over each cell from `top` on, under a unit force on each of others.

    `pairs` are as in `foundation.pairs`, and `out` has a value for each. Cells that are
    `rough_from` sizes apart meet as four points each, and then as one.
    `measures` has each cell's area and size. w(r) is a displacement under a point force, and h its
    factor of `azimuth`. The rows of `tables` are r·w and Ψ/r, where Ψ = ∫ w·r dr: both tend to a
    constant at r = 0. A neighbour's effect at a point is then ∮ Ψ·h dθ over its area. Along an edge
    at a distance d, the substitution r = d·cosh s makes that the smooth integral d·∫ h·Ψ/r ds.
    """
    (edges, first, centres, four), (points, weights) = polygons, quadrature
    starts, others = pairs
    for i in range(top, top + len(starts) - 1):
        for pair in range(starts[i - top], starts[i - top + 1]):
            j = others[pair]
            size, total = max(measures[i, 1], measures[j, 1]), 0.0
            dx, dy = centres[i, 0] - centres[j, 0], centres[i, 1] - centres[j, 1]
            r = math.sqrt(dx * dx + dy * dy)
            if r > rough_from[1] * size:
                total = _read(tables[0], least, step, r) / r * harmonic(azimuth, dx, dy, r)
            elif r > rough_from[0] * size:
                for a in range(4):
                    for b in range(4):
                        dx, dy = four[i, a, 0] - four[j, b, 0], four[i, a, 1] - four[j, b, 1]
                        r = math.sqrt(dx * dx + dy * dy)
                        total += (
                            _read(tables[0], least, step, r) / r / 16 * harmonic(azimuth, dx, dy, r)
                        )
            else:
                for e in range(first[j], first[j + 1]):
                    sx, sy = edges[e, 1, 0] - edges[e, 0, 0], edges[e, 1, 1] - edges[e, 0, 1]
                    length = math.sqrt(sx * sx + sy * sy)
                    for own in range(first[i], first[i + 1]):
                        for g in range(points.shape[1]):
                            x = edges[e, 0, 0] - points[own, g, 0]
                            y = edges[e, 0, 1] - points[own, g, 1]
                            d, start = (x * sy - y * sx) / length, (x * sx + y * sy) / length
                            edge = d, start, length, sx / length, sy / length
                            along = _along_edge(tables[1], least, step, edge, azimuth)
                            total += weights[own, g] * d * along / measures[j, 0]
            out[pair] = total


@compiled
def _along_edge(
    table: Floats, least: float, step: float, edge: tuple[float, ...], azimuth: int
) -> float:
    """`edge` is its distance d to the right of the point, then its start, length and direction."""
    d, start, length, sx, sy = edge
    gap = abs(d)
    if gap < least:
        return 0.0
    # e^s at the two ends, and then at the Gauss points, which lie in pairs about the middle.
    low, high = _grown(start / gap), _grown((start + length) / gap)
    middle, width, total = math.sqrt(low * high), math.log(high / low), 0.0
    for g in range(len(_X) // 2):
        aside = math.exp(width * _X[g])
        for grown in (middle * aside, middle / aside):
            r, along = gap * (grown + 1 / grown) / 2, gap * (grown - 1 / grown) / 2
            factor = harmonic(azimuth, -along * sx - d * sy, d * sx - along * sy, r)
            total += _W[g] * factor * _read(table, least, step, r)
    return total * width


@inlined
def _grown(t: float) -> float:
    """e^(asinh t), in a form that loses no digits."""
    larger = abs(t) + math.sqrt(1 + t * t)
    return larger if t > 0 else 1 / larger


@compiled_in_order
def pile_to_cells(
    xy: Floats,
    windows: tuple[Ints, Ints, Ints, Ints],
    cells: tuple[Floats, Floats, Floats],
    rule: tuple[Ints, Floats, Floats],
    rough_from: tuple[float, float],
    radii: tuple[float, float, int],
    azimuths: int,
    out: Floats,
) -> None:
    """The weights that give a cell's mean of a field that is tabulated round a pile at `xy`.

    The field is (radii, azimuths), flattened, and `radii` is the scale, the step and the number of
    scale·sinh(step·n). `windows` is the pairs of pile and cell as in `foundation.pairs`, then where
    each pair's weights start in the field, and in `out`. `cells` is their centres, sizes and four
    points. A cell is read at those from `rough_from[0]` sizes away, and at its centre from
    `rough_from[1]`. A nearer one has the points and weights `rule[1:]`, from `rule[0][cell]` on.
    """
    (starts, others, firsts, places), (centres, sizes, four) = windows, cells
    (bounds, points, weights), (scale, step, count) = rule, radii
    for pile in range(len(xy)):
        x, y = xy[pile, 0], xy[pile, 1]
        for pair in range(starts[pile], starts[pile + 1]):
            i = others[pair]
            apart = math.sqrt((x - centres[i, 0]) ** 2 + (y - centres[i, 1]) ** 2) / sizes[i]
            is_rough = apart > rough_from[0]
            many = 1 if apart > rough_from[1] else 4 if is_rough else bounds[i + 1] - bounds[i]
            for n in range(many):
                if many == 1:
                    dx, dy, weight = centres[i, 0] - x, centres[i, 1] - y, 1.0
                elif is_rough:
                    dx, dy, weight = four[i, n, 0] - x, four[i, n, 1] - y, 0.25
                else:
                    m = bounds[i] + n
                    dx, dy, weight = points[m, 0] - x, points[m, 1] - y, weights[m]
                r = math.sqrt(dx * dx + dy * dy)
                row, a, b, c, d = cubic(math.asinh(r / scale) / step, count)
                for azimuth in range(azimuths):
                    share = weight * harmonic(azimuth, dx, dy, r)
                    at = places[pair] + row * azimuths - firsts[pair] + azimuth
                    out[at] += a * share
                    out[at + azimuths] += b * share
                    out[at + 2 * azimuths] += c * share
                    out[at + 3 * azimuths] += d * share


@compiled
def exchange(
    windows: tuple[Ints, Ints, Ints, Ints],
    weights: Floats,
    forces: Floats,
    fields: Floats,
    gathered: Floats,
    moved: Floats,
) -> None:
    """Both ways between some piles and the cells, by the `weights` of `pile_to_cells`.

    The cells' `forces` (components, cells) are added to `gathered` (piles, components, radii and
    azimuths), and the piles' `fields`, of that shape, to the cells' `moved`. Each is the other's
    transpose.
    """
    (starts, others, firsts, places), u = windows, np.uint64
    for pile in range(len(fields)):
        for part in range(len(forces)):
            field, sums = fields[pile, part], gathered[pile, part]
            for pair in range(starts[pile], starts[pile + 1]):
                total, force = 0.0, forces[part, others[pair]]
                first, place = firsts[pair], places[pair]
                for m in range(places[pair + 1] - place):
                    weight = weights[u(place + m)]
                    total += weight * field[u(first + m)]
                    sums[u(first + m)] += weight * force
                moved[part, others[pair]] += total

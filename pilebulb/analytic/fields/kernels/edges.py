"""The field of evenly pressed polygons, as integrals of potentials round their edges.

Polygon n has the sides `edges[first[n]:first[n + 1]]`, as in `fields.polygons`.
"""

import math

import numpy as np

from pilebulb.analytic.fields.harmonics import COS, FLAT, SIN
from pilebulb.analytic.fields.kernels.jit import compiled_in_order, expanded, inlined
from pilebulb.analytic.fields.kernels.lanes import load, store, zero
from pilebulb.analytic.fields.kernels.lookup import ORDER, chebyshev, harmonic, locate
from pilebulb.analytic.fields.kernels.mindlin import MOST_NODES, graded_rule
from pilebulb.model.arrays import TOUCH, Floats, Ints

_LEAST_GAP = 1e-6  # m: the rule is graded no finer than this, since the table of g is not


@inlined
def _factor(azimuth: int, dx: float, dy: float, r: float, nx: float, ny: float) -> float:
    if azimuth == FLAT:
        return -dx * nx - dy * ny
    if azimuth in (COS, SIN):
        return nx if azimuth == COS else ny
    lower = 2 * ((azimuth + 1) // 2 - 1)
    cos, sin = harmonic(lower - 1, dx, dy, r), harmonic(lower, dx, dy, r)
    return cos * nx - sin * ny if azimuth % 2 else sin * nx + cos * ny


@compiled_in_order
def _at_depth(coef: Floats, z: float, edges: Floats, out: Floats) -> None:
    """From a table (depth panels, ORDER, radial terms) to its series in radius at the depth z."""
    q, t = locate(edges, z)
    factors = chebyshev(t)
    for at in range(0, len(out), ORDER):
        series = zero(load(out, at))
        for j in range(ORDER):
            series += factors[j] * load(coef, (q * ORDER + j) * len(out) + at)
        store(out, at, series)


@expanded
def _at_radius(series: Floats, edges: Floats, r: float) -> float:
    p, t = locate(edges, r)
    factors, value = chebyshev(t), 0.0
    for i in range(ORDER):
        value += factors[i] * series[np.uint64(ORDER * p + i)]
    return value


@compiled_in_order
def polygons_field(
    points: Floats,
    beside: tuple[Ints, Ints],
    polygons: tuple[Floats, Ints, Floats, Floats],
    loads: Floats,
    coef: tuple[Floats, Floats],
    panels: tuple[Floats, Floats],
    where: tuple[float, float, float],
    azimuth: int,
) -> Floats:
    """What the polygons beside each of the points (points, 3) add to one channel.

    Point i has the polygons beside[1][beside[0][i, 0] : beside[0][i, 1]]. `polygons` is their
    edges, `first`, centres and four points. A row of `loads` is a polygon's pressure, its force,
    and the distance in plan within which it is integrated round its edges:

        Σ over edges of pressure·∫ factor·g(|d|, z) dl

    n is an edge's outward normal, and d runs from the edge to the point. By the divergence theorem
    the factor is −d·n for FLAT. For cos nθ and sin nθ it is the real and the imaginary part of
    e^(i(n − 1)θ)·(nx + i·ny), where θ is the direction of d. Further off it is four point forces.

    `where` is the polygons' depth, how far over or under it any is integrated, and the radius from
    which the point forces have been summed already: only the difference from that is returned.
    `coef` holds the tables of g and of a point force's field on the `panels` of r and z. See
    "Polygons" in docs/theory.md.
    """
    (ranges, listed), (edges, first, centres, four), (r_edges, z_edges) = beside, polygons, panels
    (depth, reach, summed), out, rule = where, np.zeros(len(points)), np.empty((2, MOST_NODES))
    potential, of_point = np.empty(coef[0].shape[2]), np.empty(coef[0].shape[2])
    for i in range(len(points)):
        x, y, below = points[i, 0], points[i, 1], abs(points[i, 2] - depth)
        if ranges[i, 0] < ranges[i, 1]:
            _at_depth(coef[1], points[i, 2], z_edges, of_point)
            if below <= reach:
                _at_depth(coef[0], points[i, 2], z_edges, potential)
        for n in listed[ranges[i, 0] : ranges[i, 1]]:
            apart = (x - centres[n, 0]) ** 2 + (y - centres[n, 1]) ** 2
            is_near = below <= reach and apart < loads[n, 2] ** 2
            for m in range(4):
                dx, dy = x - four[n, m, 0], y - four[n, m, 1]
                r = math.sqrt(dx * dx + dy * dy)
                if (summed - TOUCH <= r) == is_near:
                    value = _at_radius(of_point, r_edges, r) * harmonic(azimuth, dx, dy, r)
                    out[i] += loads[n, 1] / 4 * (-value if is_near else value)
            for e in range(first[n], first[n + 1] if is_near else 0):
                sx, sy = edges[e, 1, 0] - edges[e, 0, 0], edges[e, 1, 1] - edges[e, 0, 1]
                length = math.sqrt(sx * sx + sy * sy)
                sx, sy, ex, ey = sx / length, sy / length, x - edges[e, 0, 0], y - edges[e, 0, 1]
                gap = max(math.sqrt((ex * sy - ey * sx) ** 2 + below**2), _LEAST_GAP)
                along = 0.0
                for m in range(graded_rule(length, ex * sx + ey * sy, gap, rule)):
                    dx, dy = ex - sx * rule[0, m], ey - sy * rule[0, m]
                    r = math.sqrt(dx * dx + dy * dy)
                    g = _at_radius(potential, r_edges, r)
                    along += rule[1, m] * _factor(azimuth, dx, dy, r, sy, -sx) * g
                out[i] += loads[n, 0] * along
    return out

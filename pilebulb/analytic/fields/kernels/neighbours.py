"""Sums over pairs of piles, through a table of their interaction against distance.

A table G(r) is read by cubic interpolation, G(r) = Σ L_n(r)·G(r_n). These kernels apply only the
weights L_n, which moves each force onto the table's radii r_n. What is left of the sum is one
matrix product with the table. See "Interaction between piles" in docs/theory.md.
"""

import math

import numpy as np

from pilebulb.analytic.fields.kernels.jit import compiled, inlined
from pilebulb.analytic.fields.kernels.lookup import harmonic
from pilebulb.model.arrays import Floats, Ints


@inlined
def cubic(place: float, count: int) -> tuple[int, float, float, float, float]:
    """The first of four neighbouring rows of a table, and their Lagrange weights at a place."""
    first = min(max(int(place) - 1, 0), count - 4)
    t = place - first - 1
    a, b = -t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2
    return first, a, b, -t * (t + 1) * (t - 2) / 2, t * (t + 1) * (t - 1) / 6


@inlined
def add_three(
    rows: Floats,
    first: int,
    length: int,
    matrix: tuple[float, ...],
    out: Floats,
    at: int,
    apart: int,
) -> None:
    """Add a 3 × 3 matrix times three consecutive rows to three rows of `out`. Both are flat."""
    u = np.uint64  # an index that cannot be negative lets the loop be vectorised
    for m in range(length):
        p, mx, my = rows[u(first + m)], rows[u(first + length + m)], rows[u(first + 2 * length + m)]
        out[u(at + m)] += matrix[0] * p + matrix[1] * mx + matrix[2] * my
        out[u(at + apart + m)] += matrix[3] * p + matrix[4] * mx + matrix[5] * my
        out[u(at + 2 * apart + m)] += matrix[6] * p + matrix[7] * mx + matrix[8] * my


@compiled
def piles_onto_radii(
    receivers: Floats,
    starts: Ints,
    others: Ints,
    xy: Floats,
    forces: Floats,
    terms: Ints,
    nearest: float,
    step: float,
    out: Floats,
) -> None:
    """Gather other piles' forces onto the radii nearest·e^(step·n) round each receiver.

    Receiver i meets the piles `others[starts[i]:starts[i + 1]]`, which stand at `xy`.
    `forces` is (piles, components, 3, depths): a force, and its moments as a dipole along x and y.
    A row of `terms` is (slot, component, azimuth, sign): that component has the field
    φ = sign·G(r)·h(θ), where h is the factor of azimuth and G is the slot's table. `out` is (slots,
    receivers, 3, radii, depths). Against the tables, its three parts give

        field = φ·p − ∇φ·μ,        slopes = ∇φ·p − ∇∇φ·μ

    Along and across the line from the pile, with h of the order n,

        ∇φ = (G′·h, G·h′/r)        ∇∇φ = (G″·h, (G′ − G/r)·h′/r, (G′ − n²·G/r)·h/r)
    """
    count, depths, rows = out.shape[3], forces.shape[3], np.empty((3, 4))
    sources, sums, apart = forces.reshape(-1), out.reshape(-1), count * depths
    for i in range(len(receivers)):
        for j in others[starts[i] : starts[i + 1]]:
            dx, dy = receivers[i, 0] - xy[j, 0], receivers[i, 1] - xy[j, 1]
            r = math.sqrt(dx * dx + dy * dy)
            if r == 0:  # the receiver itself
                continue
            place, over, ex, ey = math.log(r / nearest) / step, 1 / r, dx / r, dy / r
            first, a, b, c, d = cubic(place, count)
            t, scale = place - first - 1, over / step
            s = 3 * t * t
            by_place = (6 * t - s - 2) / 6, (s - 4 * t - 1) / 2, (2 * t - s + 2) / 2, (s - 1) / 6
            values, twice = (a, b, c, d), (1 - t, 3 * t - 2, 1 - 3 * t, t)
            for q in range(4):  # each row's weight in G, G′ and G″
                rows[0, q], rows[1, q] = values[q], by_place[q] * scale
                rows[2, q] = twice[q] * scale * scale - rows[1, q] * over
            for term in range(len(terms)):
                slot, part, azimuth, sign = (
                    terms[term, 0],
                    terms[term, 1],
                    terms[term, 2],
                    terms[term, 3],
                )
                n, h, turn = (azimuth + 1) // 2, sign * harmonic(azimuth, ex, ey, 1.0), 0.0
                if n:  # h′/r: a cosine's derivative is −n times the sine after it
                    way = 1 if azimuth % 2 else -1
                    turn = -way * n * sign * over * harmonic(azimuth + way, ex, ey, 1.0)
                for q in range(4):
                    value, along, across = rows[0, q] * h, rows[1, q] * h, rows[0, q] * turn
                    gx, gy = ex * along - ey * across, ey * along + ex * across
                    rr, rt = rows[2, q] * h, rows[1, q] * turn - across * over
                    tt = (along - n * n * value * over) * over
                    xx = ex * ex * rr - 2 * ex * ey * rt + ey * ey * tt
                    xy_, yy = ex * ey * (rr - tt) + (ex * ex - ey * ey) * rt, rr + tt - xx
                    source = 3 * depths * (j * forces.shape[1] + part)
                    at = 3 * apart * (slot * len(receivers) + i) + (first + q) * depths
                    add_three(
                        sources,
                        source,
                        depths,
                        (value, -gx, -gy, gx, -xx, -xy_, gy, -xy_, -yy),
                        sums,
                        at,
                        apart,
                    )

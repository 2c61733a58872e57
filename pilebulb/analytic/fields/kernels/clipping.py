"""The overlap of any polygon with a triangle, edge by edge.

Polygon n has the sides `edges[first[n]:first[n + 1]]`, as in `fields.polygons`.
"""

import numpy as np

from pilebulb.analytic.fields.kernels.jit import compiled_in_order
from pilebulb.model.arrays import Floats, Ints


@compiled_in_order
def overlap(
    edges: Floats, first: Ints, pairs: Ints, centres: Floats, gradients: Floats, out: Floats
) -> None:
    """For each row (polygon, triangle) of `pairs`: the area, and its moments about the centroid.

    Seen from the triangle's centroid, a point p is g = max(1, −3·∇λ_i·p) times as far out as the
    triangle reaches, where λ are the area coordinates. So p/g draws the polygon's outline in to the
    triangle, and then encloses the overlap. Where one of those four terms is the greatest, an edge
    stays straight, and adds the signed triangle between itself and the centroid.
    """
    start, end = np.ones(4), np.ones(4)
    for n in range(len(pairs)):
        shape, t = pairs[n, 0], pairs[n, 1]
        area = mx = my = 0.0
        for e in range(first[shape], first[shape + 1]):
            ax, ay = edges[e, 0, 0] - centres[t, 0], edges[e, 0, 1] - centres[t, 1]
            bx, by = edges[e, 1, 0] - centres[t, 0], edges[e, 1, 1] - centres[t, 1]
            for i in range(3):
                start[i] = -3 * (gradients[t, i, 0] * ax + gradients[t, i, 1] * ay)
                end[i] = -3 * (gradients[t, i, 0] * bx + gradients[t, i, 1] * by)
            for i in range(4):
                low, high = 0.0, 1.0
                for j in range(4):
                    u, v = start[i] - start[j], end[i] - end[j]
                    if u <= 0 and v <= 0:  # of two that are equal all along, the first is taken
                        high = high if u == v == 0 and i <= j else -1.0
                    elif u < 0:
                        low = max(low, u / (u - v))
                    elif v < 0:
                        high = min(high, u / (u - v))
                if low < high:
                    g, h = (
                        start[i] + low * (end[i] - start[i]),
                        start[i] + high * (end[i] - start[i]),
                    )
                    px, py = (ax + low * (bx - ax)) / g, (ay + low * (by - ay)) / g
                    qx, qy = (ax + high * (bx - ax)) / h, (ay + high * (by - ay)) / h
                    fan = (px * qy - py * qx) / 2
                    area, mx, my = area + fan, mx + fan * (px + qx) / 3, my + fan * (py + qy) / 3
        out[n, 0], out[n, 1], out[n, 2] = area, mx, my

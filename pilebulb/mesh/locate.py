"""Find the cell that holds a point, in meshes whose cells span many orders of size."""

import numpy as np

from pilebulb.mesh.cells import Simplex, barycentric, cofactors
from pilebulb.mesh.data import Mesh
from pilebulb.model.arrays import Bools, Floats, Ints

_NUDGE = np.array([1e-10, -1e-8])  # m, outward and down: settles which side of a facet is meant
_CHUNK = 40_000  # points at a time, which bounds the memory that their candidate cells take
# These are in local coordinates, so that they hold for cells of any size.
_OUTSIDE = 1e-4  # a point this little outside the mesh, as after the nudge, is on its boundary
_NEAR = 1e-3  # the wider margin within which a cell stays a candidate
_STRAIGHT = 1e-7  # midside nodes this close to their chords are off them by rounding alone
_CONVERGED = 1e-5  # Newton's last step; the error that it leaves is about its square
_NEWTON_STEPS = 8  # from the straight cell's answer, a point inside the cell needs only a few
_MIDSIDE_SUM = 1.5  # the most that a tetrahedron's midside shape functions add up to


def locate(mesh: Mesh, points: Floats) -> tuple[Ints, Floats]:
    """The cell (-1 outside the mesh) and local coordinates of points in the mesh's frame.

    `points` is (points, dim), and the results are (points,) and (points, dim).

    A point on a facet goes to the cell below it, or else to the one at greater x.
    """
    nudge = np.zeros(mesh.simplex.dim)
    nudge[[0, -1]] = _NUDGE
    cells, local = np.full(len(points), -1), np.zeros(points.shape)
    low, high = _boxes(mesh)
    for start in range(0, len(points), _CHUNK):
        chunk = points[start : start + _CHUNK] + nudge
        point, cell, found = _invert(mesh, chunk, *_candidates(low, high, chunk))
        inside = barycentric(found).min(axis=1)
        order = np.lexsort((-inside, point))
        best = order[np.unique(point[order], return_index=True)[1]]
        best = best[inside[best] > -_OUTSIDE]
        cells[start + point[best]], local[start + point[best]] = cell[best], found[best]
    return cells, local


def _boxes(mesh: Mesh) -> tuple[Floats, Floats]:
    """The least and the greatest coordinates (dim, cells) of each cell, with a margin.

    A quadratic cell lies within the hull of its Bézier control points: its corners, and
    2m − (a + b)/2 for the midside node m between the corners a and b.
    """
    simplex, low, high = mesh.simplex, [], []
    for coordinate in np.ascontiguousarray(mesh.points.T):
        hull = coordinate[mesh.cells.T]
        for middle, (a, b) in enumerate(simplex.edges, simplex.dim + 1):
            hull[middle] = 2 * hull[middle] - (hull[a] + hull[b]) / 2
        low.append(hull.min(axis=0))
        high.append(hull.max(axis=0))
    margin = _NEAR * np.subtract(high, low)
    return low - margin, high + margin


def _candidates(low: Floats, high: Floats, points: Floats) -> tuple[Ints, Ints]:
    """Indices (pairs,) of a point and of a cell whose box holds it, sorted by cell.

    The points are dealt into upright columns, which are narrow where they are dense, and sorted
    by height in each. So a box holds one run of the points in each column that it meets.
    """
    count, (*plan, up) = len(points), np.ascontiguousarray(points.T)
    heights, level = np.unique(up, return_inverse=True)
    bottom, top = np.searchsorted(heights, low[-1]), np.searchsorted(heights, high[-1], "right")
    cell = np.flatnonzero(top > bottom)
    column, met = np.zeros(count, int), np.zeros(len(cell), int)
    strips = int(2 * count ** (1 / len(low)))
    for at, least, most in zip(plan, low, high, strict=False):
        ordered = np.sort(at)
        starts = np.unique(ordered[:: max(count // strips, 1)])
        ends = ordered[np.r_[np.searchsorted(ordered, starts[1:]), count] - 1]
        column = column * len(starts) + np.searchsorted(starts, at, "right") - 1
        own, strip = _runs(
            np.searchsorted(ends, least[cell]), np.searchsorted(starts, most[cell], "right")
        )
        cell, met = cell[own], met[own] * len(starts) + strip
    occupied = np.isin(met, column)
    cell, met = cell[occupied], met[occupied] * len(heights)
    keys = column * len(heights) + level
    order = np.argsort(keys)
    own, place = _runs(*np.searchsorted(keys[order], [met + bottom[cell], met + top[cell]]))
    point, cell = order[place], cell[own]
    for at, least, most in zip(plan, low, high, strict=False):
        within = (at[point] >= least[cell]) & (at[point] <= most[cell])
        point, cell = point[within], cell[within]
    return point, cell


def _runs(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Every `range(start, stop)`, end to end: the number of each value's range, and the values."""
    sizes = (stops - starts).clip(0)
    own = np.repeat(np.arange(len(sizes)), sizes)
    return own, np.arange(len(own)) + (starts + sizes - sizes.cumsum())[own]


def _invert(mesh: Mesh, points: Floats, point: Ints, cell: Ints) -> tuple[Ints, Ints, Floats]:
    """The pairs that may match, and their local coordinates ξ, (pairs, dim).

    This inverts the isoparametric map x(ξ) = Σ Nᵢ(ξ)·xᵢ. In a straight cell it is linear, and the
    corners give ξ. In a curved one that ξ is off by Σ Nₘ·δₘ, where δₘ is midside node m's offset
    from its chord, which bounds how far outside the corners a point of the cell can be.
    """
    simplex, is_first = mesh.simplex, np.diff(cell, prepend=-1) > 0
    nodes, own = mesh.points[mesh.cells[cell[is_first]]], is_first.cumsum() - 1
    offsets = nodes - nodes[:, :1]
    inverse, is_flat = _inverses(offsets[:, 1 : simplex.dim + 1])
    shifts = np.ascontiguousarray((offsets @ inverse - simplex.nodes).T)
    is_curved = is_flat | (abs(shifts).max(axis=(0, 1)) > _STRAIGHT)
    reach = _MIDSIDE_SUM * np.vstack([-shifts.sum(axis=0)[None], shifts]).min(axis=1) - _NEAR
    reach[:, is_flat] = -np.inf
    targets = [points[:, i][point] - nodes[:, 0, i][own] for i in range(simplex.dim)]
    ways = [sum(t * row[own] for t, row in zip(targets, way, strict=True)) for way in inverse.T]
    weights = np.array([1 - sum(ways), *ways])
    near = np.flatnonzero((weights > reach[:, own]).all(axis=0))
    weights, curved = weights[:, near], is_curved[own[near]]
    settled = np.zeros(len(points), bool)  # well inside a straight cell, and so in no other
    settled[point[near[~curved & (weights.min(axis=0) > _NEAR)]]] = True
    kept = ~(curved & settled[point[near]])
    near, local, curved = near[kept], weights[1:, kept].T.copy(), curved[kept]
    wanted = np.column_stack([target[near[curved]] for target in targets])
    local[curved] = _newton(simplex, offsets[own[near[curved]]], wanted, local[curved].clip(0, 1))
    return point[near], cell[near], local


def _newton(simplex: Simplex, nodes: Floats, targets: Floats, local: Floats) -> Floats:
    """ξ ← ξ + J⁻¹(x − x(ξ)) with J = dx/dξ, in cells (pairs, nodes, dim), from a guess `local`.

    A pair that does not converge gets ξ = −1, which is outside the cell.
    """
    # The gradients of the shape functions are linear in ξ, so those at the corners give J anywhere.
    corners = simplex.gradients(simplex.nodes[: simplex.dim + 1])
    slopes = np.tensordot(nodes, corners, (1, 1)).transpose(0, 2, 3, 1).copy()
    active = np.arange(len(local))
    for _ in range(_NEWTON_STEPS):
        guess, at_corners = local[active], slopes[active]
        jacobian = np.einsum("pc,pcij->pij", barycentric(guess), at_corners)
        # The map is quadratic, so the mean of its slopes at 0 and at ξ gives x(ξ) exactly.
        residual = targets[active] - np.einsum("pi,pij->pj", guess / 2, jacobian + at_corners[:, 0])
        step = np.einsum("pi,pij->pj", residual, _inverses(jacobian)[0])
        local[active] = (guess + step).clip(-1, 2)  # far outside its cell, the map may fold over
        moving = abs(local[active] - guess).max(axis=1, initial=0) > _CONVERGED**2
        if not len(active := active[moving]):
            return local
    local[active[abs(step[moving]).max(axis=1) >= _CONVERGED]] = -1.0
    return local


def _inverses(matrices: Floats) -> tuple[Floats, Bools]:
    """Of (n, 2, 2) or (n, 3, 3), by cofactors; and which are singular, and so get none."""
    m = np.ascontiguousarray(matrices.transpose(1, 2, 0))
    adjugate = cofactors(m).swapaxes(0, 1)
    determinant = (m[0] * adjugate[:, 0]).sum(axis=0)
    is_flat = determinant == 0
    inverse = np.where(is_flat, np.eye(len(m))[..., None], adjugate / (determinant + is_flat))
    return inverse.transpose(2, 0, 1), is_flat

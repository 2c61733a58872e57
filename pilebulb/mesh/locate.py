"""Find the cell that holds a point, in meshes whose cells span many orders of size."""

import numpy as np
from scipy.spatial import KDTree

from pilebulb.mesh.cells import barycentric
from pilebulb.mesh.data import Mesh
from pilebulb.model.arrays import Floats, Ints

_NUDGE = np.array([1e-10, -1e-8])  # m, outward and down: settles which side of a facet is meant
_CHUNK = 20_000


def locate(mesh: Mesh, points: Floats) -> tuple[Ints, Floats]:
    """The cell (-1 outside the mesh) and local coordinates of points in the mesh's frame.

    A point on a facet goes to the cell below it, or else to the one at greater x.
    """
    nudge = np.zeros(mesh.simplex.dim)
    nudge[[0, -1]] = _NUDGE
    cells, local = np.full(len(points), -1), np.zeros(points.shape)
    for start in range(0, len(points), _CHUNK):
        chunk = points[start : start + _CHUNK] + nudge
        point, cell = _candidates(mesh, chunk)
        point, cell, found = _invert(mesh, chunk, point, cell)
        inside = barycentric(found).min(axis=1)
        order = np.lexsort((-inside, point))
        best = order[np.unique(point[order], return_index=True)[1]]
        best = best[inside[best] > -1e-4]
        cells[start + point[best]], local[start + point[best]] = cell[best], found[best]
    return cells, local


def _candidates(mesh: Mesh, points: Floats) -> tuple[Ints, Ints]:
    """Pairs of a point and a cell whose box holds it, from one search for each class of box."""
    nodes = mesh.points[mesh.cells]
    low, high = nodes.min(axis=1), nodes.max(axis=1)
    centres, halves = (low + high) / 2, 0.6 * (high - low)  # a curved edge passes its nodes
    kept = np.flatnonzero(
        (abs(centres - centres.clip(points.min(0), points.max(0))) <= halves).all(1)
    )
    sizes, classes = np.unique(np.ceil(np.log2(halves[kept]) / 2), axis=0, return_inverse=True)
    point, cell = [np.zeros(0, int)], [np.zeros(0, int)]
    for number in range(len(sizes)):
        members = kept[classes.ravel() == number]
        scale = halves[members].max(axis=0)
        close = np.flatnonzero(
            (
                (points >= centres[members].min(0) - scale)
                & (points <= centres[members].max(0) + scale)
            ).all(1)
        )
        pairs = KDTree(points[close] / scale).sparse_distance_matrix(
            KDTree(centres[members] / scale), 1.0, p=np.inf, output_type="ndarray"
        )
        i, j = close[pairs["i"]], members[pairs["j"]]
        inside = (abs(points[i] - centres[j]) <= halves[j]).all(axis=1)
        point.append(i[inside])
        cell.append(j[inside])
    return np.concatenate(point), np.concatenate(cell)


def _invert(mesh: Mesh, points: Floats, point: Ints, cell: Ints) -> tuple[Ints, Ints, Floats]:
    """The pairs that may match, with local coordinates: by the corners, then by Newton's method."""
    simplex = mesh.simplex
    corners = mesh.points[mesh.cells[:, : simplex.dim + 1]]
    inverse = np.linalg.inv(corners[:, 1:] - corners[:, :1])
    local = np.einsum("pi,pij->pj", points[point] - corners[cell, 0], inverse[cell])
    # A curved cell reaches past its corners by a few times what its mid-edge nodes do.
    offsets = mesh.points[mesh.cells] - corners[:, :1]
    bulge = 4 * abs(offsets @ inverse - simplex.nodes).sum(axis=2).max(axis=1)
    near = barycentric(local).min(axis=1) > -1e-3 - bulge[cell]
    point, cell, local = point[near], cell[near], local[near]
    curved = np.flatnonzero(bulge[cell] > 1e-7)
    nodes, target = offsets[cell[curved]], points[point[curved]] - corners[cell[curved], 0]
    guess = local[curved].clip(0, 1)
    for _ in range(8):
        miss = target - np.einsum("pn,pni->pi", simplex.values(guess), nodes)
        jacobian = np.einsum("pni,pnj->pij", nodes, simplex.gradients(guess))
        jacobian[np.linalg.det(jacobian) == 0] = np.eye(simplex.dim)
        step = np.linalg.solve(jacobian, miss[..., None])[..., 0]
        guess = (guess + step).clip(-1, 2)
    local[curved] = np.where(abs(step).max(axis=1, keepdims=True) < 1e-5, guess, -1.0)
    return point, cell, local

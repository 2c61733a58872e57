"""Nodal stress from the strain at Gauss points, smoothed only where the true stress is smooth.

This is the global least-squares smoothing of Hinton and Campbell (1974). The nodal values s that
minimise ∫ (N s − σ)² dV solve M s = ∫ Nᵀσ dV, where M = ∫ NᵀN dV is the mass matrix.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from pilebulb.analytic.fields.kernels.jit import compiled_in_order, on_all_cores, slices
from pilebulb.mesh.cells import barycentric, gauss_rule
from pilebulb.mesh.data import Mesh
from pilebulb.model.arrays import Floats, Ints
from pilebulb.validation.fe.elements import (
    TRACE,
    TWICE_TENSOR,
    assemble,
    factorised,
    stiffness_rule,
)

# Over its diagonal, the mass matrix of any mesh of tetrahedra has eigenvalues from 0.24 to 4.4,
# since those of its cells bound them (Wathen, 1987). These are that range's middle and half-width.
_MIDDLE, _HALF_WIDTH = 2.32, 2.08
_CHEBYSHEV_STEPS = 24  # each leaves 0.62 of the error over that range, and all of them 2e-5


def nodal_stress(
    mesh: Mesh, strain: Floats, volumes: Floats, lame: Floats, shear: Floats, jumps: Sequence[str]
) -> Floats:
    """Stress (cells, nodes of a cell, 6), by least squares within each material.

    `strain` is (cells, Gauss points, 6), `volumes` are those of the points, and `lame` and `shear`
    are λ and G of each cell. Of σ = λ tr(ε) I + 2G ε, the second part is fitted by the cells' own
    shape functions, and the first by linear ones. Near a Poisson ratio of 0.5 the first swings
    wildly inside each cell, but the swings are orthogonal to continuous linear functions, so the
    fit removes them.
    """
    simplex, labels = mesh.simplex, _smooth_nodes(mesh, jumps)
    local, corners = gauss_rule(simplex.dim)[0], _compact(labels[:, : simplex.dim + 1])
    trace = strain[..., 0] + strain[..., 1] + strain[..., 2]
    pressure = (lame[:, None] * trace)[..., None] * np.ones(3)
    linear = _fit(pressure, barycentric(local), corners, volumes, mesh)[:, 0]
    sheared = shear[:, None, None] * TWICE_TENSOR * strain
    stress = _fit(sheared, simplex.values(local), labels, volumes, mesh)
    # One value goes to all the cells at a node, so that they agree to the last digit.
    at_nodes = np.empty(len(stress))
    at_nodes[labels] = linear[corners] @ barycentric(simplex.nodes).T
    return np.asarray((stress + at_nodes[:, None] * TRACE)[labels])


def _compact(labels: Ints) -> Ints:
    """The same labels, numbered from 0 with no gaps."""
    return np.asarray(np.cumsum(np.bincount(labels.ravel()) > 0) - 1)[labels]


def _fit(values: Floats, basis: Floats, index: Ints, volumes: Floats, mesh: Mesh) -> Floats:
    """The L2 projection (labels, k) of values (cells, points, k) on a basis (points, n).

    `index` (cells, n) has the label of each cell's functions. Components go in threes.
    """
    slots = np.ones(index.size), index.ravel(), np.arange(index.size + 1)
    total = sparse.csc_array(slots, shape=(index.max() + 1, index.size))
    if mesh.axisymmetric:
        weighted = basis.T * volumes[:, None]
        solve = factorised(assemble(weighted @ basis, index))
        return solve(total @ (weighted @ values).reshape(index.size, -1))
    # The four values define a linear field, and a cell's Jacobian is all but constant.
    local, weights = gauss_rule(3)
    linear = barycentric(local) @ np.linalg.inv(barycentric(stiffness_rule(mesh)[0]))
    sizes, weighted = volumes.sum(axis=1), basis.T * weights
    moments = total @ (weighted @ linear @ (sizes[:, None, None] * values)).reshape(index.size, -1)
    return _chebyshev(weighted @ basis, sizes, index.astype(np.uint32), moments)


def _chebyshev(mass: Floats, sizes: Floats, index: Ints, moments: Floats) -> Floats:
    """Solve M s = moments (labels, k) by Chebyshev iteration, scaled by the diagonal.

    M is the sum of one matrix, `mass`, times each cell's size. The recurrence is that of Saad
    (2003), Iterative Methods for Sparse Linear Systems. Unlike conjugate gradients it converges at
    every node alike, however small its cells.
    """
    middle, half = _MIDDLE, _HALF_WIDTH
    diagonal = np.bincount(index.ravel(), np.outer(sizes, mass.diagonal()).ravel())[:, None]

    def solved(load: Floats) -> Floats:
        step, ratio = load / diagonal / middle, half / middle
        solution, scale = step.copy(), np.repeat(2 / half / diagonal, 3, axis=1)
        for _ in range(_CHEBYSHEV_STEPS):
            before, ratio, residual = ratio, 1 / (2 * middle / half - ratio), load.copy()
            _subtract_product(mass, sizes, index, solution, residual)
            residual *= scale
            step *= before
            step += residual
            step *= ratio
            solution += step
        return np.asarray(solution)

    threes = [moments[:, part].copy() for part in slices(moments.shape[1], 3)]
    return np.hstack(on_all_cores(solved, threes))


@compiled_in_order
def _subtract_product(mass: Floats, sizes: Floats, index: Ints, x: Floats, out: Floats) -> None:
    """Take M x from `out`, cell by cell. Both are (labels, 3)."""
    for cell in range(len(index)):
        for a in range(len(mass)):
            p = q = r = 0.0
            for b in range(len(mass)):
                weight, j = mass[a, b], index[cell, b]
                p, q, r = p + weight * x[j, 0], q + weight * x[j, 1], r + weight * x[j, 2]
            i = index[cell, a]
            out[i, 0] -= sizes[cell] * p
            out[i, 1] -= sizes[cell] * q
            out[i, 2] -= sizes[cell] * r


def _smooth_nodes(mesh: Mesh, jumps: Sequence[str]) -> Ints:
    """Labels (cells, nodes of a cell), equal where cells share a node and no jump parts them."""
    keys = mesh.cells.astype(np.int64) * len(mesh.region_names) + mesh.regions[:, None]
    if jumps:
        facets = np.vstack([mesh.boundaries[name] for name in jumps])
        on_jump = np.isin(mesh.cells, facets)
        near = on_jump.any(axis=1)
        sides = _sides(mesh.cells[near], mesh.regions[near], facets, mesh.simplex.dim)
        keys[near] = np.where(on_jump[near], keys.max() + 1 + sides, keys[near])
    return np.unique(keys, return_inverse=True)[1].reshape(keys.shape)


def _sides(cells: Ints, regions: Ints, cuts: Ints, dim: int) -> Ints:
    """Labels that join cells' nodes across the faces within one material that are not `cuts`."""
    faces = cells[:, list(combinations(range(dim + 1), dim))].reshape(-1, dim)
    corners = np.sort(np.vstack([faces, cuts[:, :dim]]), axis=1)
    names = np.unique(corners, axis=0, return_inverse=True)[1].ravel()
    names, cut = names[: len(faces)], names[len(faces) :]
    order = np.argsort(names, kind="stable")
    twin = np.flatnonzero((np.diff(names[order]) == 0) & ~np.isin(names[order][1:], cut))
    a, b = order[twin] // (dim + 1), order[twin + 1] // (dim + 1)
    shared = (cells[a, :, None] == cells[b, None]) & (regions[a] == regions[b])[:, None, None]
    pair, here, there = np.nonzero(shared)
    slots = a[pair] * cells.shape[1] + here, b[pair] * cells.shape[1] + there
    links = sparse.coo_array((np.ones(len(pair)), slots), shape=(cells.size,) * 2)
    return np.asarray(connected_components(links, directed=False)[1], np.int64).reshape(cells.shape)

"""Nodal stress from the strain at Gauss points, smoothed only where the true stress is smooth."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from pilebulb.mesh.cells import barycentric, gauss_rule
from pilebulb.mesh.data import Mesh
from pilebulb.model.arrays import Floats, Ints
from pilebulb.validation.elements import TRACE, TWICE_TENSOR, assemble, solve_positive


def nodal_stress(
    mesh: Mesh, strain: Floats, lame: Floats, shear: Floats, jumps: Sequence[str]
) -> Floats:
    """Stress (cells, nodes of a cell, 6), by least squares within each material.

    The shear modulus's part is fitted by the cells' own shape functions. The part lame x tr(e) is
    fitted by linear ones: near a Poisson ratio of 0.5 it swings wildly inside each cell, but the
    swings are orthogonal to continuous linear functions, so the fit removes them.
    """
    simplex, volumes = mesh.simplex, mesh.quadrature()[1]
    local, labels = gauss_rule(simplex.dim)[0], _smooth_nodes(mesh, jumps)
    pressure = (lame[:, None] * (strain @ TRACE))[..., None]
    corners = _fit(pressure, barycentric(local), labels[:, : simplex.dim + 1], volumes)
    stress = np.zeros((*mesh.cells.shape, 6))
    stress[..., : len(TRACE)] = barycentric(simplex.nodes) @ corners * TRACE + _fit(
        shear[:, None, None] * strain * TWICE_TENSOR, simplex.values(local), labels, volumes
    )
    # Copy one value to all the cells at a node, so that they agree to the last digit.
    shared = np.zeros((labels.max() + 1, 6))
    shared[labels] = stress
    return shared[labels]


def _fit(values: Floats, basis: Floats, labels: Ints, volumes: Floats) -> Floats:
    """The L2 projection of values (cells, points, k) on a basis (points, n): (cells, n, k)."""
    index = np.unique(labels, return_inverse=True)[1].reshape(labels.shape)
    weighted = basis.T * volumes[:, None]
    mass = assemble(weighted @ basis, index)
    moments = np.zeros((mass.shape[0], values.shape[-1]))
    np.add.at(moments, index, weighted @ values)
    return solve_positive(mass, moments)[index]


def _smooth_nodes(mesh: Mesh, jumps: Sequence[str]) -> Ints:
    """Labels (cells, nodes of a cell), equal where cells share a node and no jump parts them."""
    width = mesh.cells.shape[1]
    cell, edge = (i.ravel() for i in np.indices((len(mesh.cells), 3)))
    middles = mesh.cells[:, 3:].ravel()  # a mid-edge node names its edge
    order = np.argsort(middles, kind="stable")
    twin = np.flatnonzero(np.diff(middles[order]) == 0)
    a, b = order[twin], order[twin + 1]
    joined = mesh.regions[cell[a]] == mesh.regions[cell[b]]
    for name in jumps:
        joined &= ~np.isin(middles[a], mesh.boundaries[name])
    a, b = a[joined], b[joined]
    slots = np.array([[0, 1, 3], [1, 2, 4], [2, 0, 5]])  # neighbours walk an edge opposite ways
    here = (cell[a, None] * width + slots[edge[a]]).ravel()
    there = (cell[b, None] * width + slots[edge[b]][:, [1, 0, 2]]).ravel()
    links = sparse.coo_array((np.ones(len(here)), (here, there)), shape=(mesh.cells.size,) * 2)
    labels = connected_components(links, directed=False)[1]
    return np.asarray(labels, dtype=np.int64).reshape(mesh.cells.shape)

"""Axisymmetric linear elasticity on isoparametric cells, all cells at once.

Strain is ordered radial, axial, hoop, shear (engineering). Unknowns go node by node.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pilebulb.mesh.cells import gauss_rule
from pilebulb.mesh.data import Mesh
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.errors import ToolError

TRACE = np.array([1.0, 1.0, 1.0, 0.0])
TWICE_TENSOR = np.array([2.0, 2.0, 2.0, 1.0])  # stress = lame tr(e) TRACE + shear TWICE_TENSOR e


def strain_operator(mesh: Mesh) -> Floats:
    """B (cells, Gauss points, 4, unknowns of a cell): du/dr, dw/dz, u/r, du/dz + dw/dr."""
    simplex, nodes = mesh.simplex, mesh.points[mesh.cells]
    local = gauss_rule(simplex.dim)[0]
    values = simplex.values(local)
    slopes = simplex.gradients(local) @ np.linalg.inv(simplex.jacobians(nodes, local))
    b = np.zeros((*slopes.shape[:2], 4, values.shape[1], 2))
    b[:, :, 0, :, 0] = b[:, :, 3, :, 1] = slopes[..., 0]
    b[:, :, 1, :, 1] = b[:, :, 3, :, 0] = slopes[..., 1]
    b[:, :, 2, :, 0] = values / (values @ nodes)[..., :1]
    return b.reshape(*b.shape[:3], -1)


def stiffness(mesh: Mesh, b: Floats, lame: Floats, shear: Floats) -> sparse.csr_array:
    """K = the integral of B' D B dV, from each cell's Lamé constants; kN/m for whole rings."""
    d = np.multiply.outer(lame, np.outer(TRACE, TRACE))
    d += np.multiply.outer(shear, np.diag(TWICE_TENSOR))
    stresses = d[:, None] @ b * mesh.quadrature()[1][..., None, None]
    rows = (len(b), -1, b.shape[-1])
    blocks = b.reshape(rows).transpose(0, 2, 1) @ stresses.reshape(rows)
    dim = mesh.simplex.dim
    return assemble(blocks, (mesh.cells[..., None] * dim + np.arange(dim)).reshape(len(b), -1))


def assemble(blocks: Floats, index: Ints) -> sparse.csr_array:
    """Sum square blocks (cells, n, n) into a matrix at their indices (cells, n)."""
    n = index.shape[1]
    rows, columns = np.repeat(index, n, axis=1).ravel(), np.tile(index, n).ravel()
    return sparse.coo_array((blocks.ravel(), (rows, columns))).tocsr()


def solve_positive(matrix: sparse.csr_array, rhs: Floats) -> Floats:
    """Solve a positive definite system, which needs no pivoting and so keeps its sparsity."""
    try:
        factors = splu(
            matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )
    except RuntimeError as error:
        raise ToolError(f"The equations have no solution ({error}). Check the supports.") from error
    return np.asarray(factors.solve(rhs))

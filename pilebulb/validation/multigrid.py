"""Conjugate gradients with a two-level preconditioner, for meshes of tetrahedra.

Gauss-Seidel smooths on the quadratic mesh. What it leaves is smooth, and is solved on the cells'
corners by pyamg's smoothed aggregation, which is told the six rigid-body modes.
"""

from collections.abc import Callable

import numpy as np
import pyamg
from pyamg.relaxation.relaxation import block_gauss_seidel
from pyamg.util.utils import get_block_diag
from scipy import sparse

from pilebulb.mesh.data import Mesh
from pilebulb.model.arrays import Floats
from pilebulb.model.errors import ToolError
from pilebulb.validation.assembly import moduli
from pilebulb.validation.caps import rigid_modes
from pilebulb.validation.definition import Problem
from pilebulb.validation.elements import stiffness

Operator = Callable[[Floats], Floats]
_TOLERANCE = 1e-7  # on the error in the energy norm, over the solution's
_MOST_ITERATIONS = 2000


def solve_iteratively(problem: Problem, spread: sparse.csr_array) -> Floats:
    """The independent unknowns, which `spread` takes to all; zero at the others."""
    independent = spread.diagonal() != 0
    matrix = _reduced(stiffness(problem.mesh, *moduli(problem)), spread, independent)
    precondition = _two_level(problem.mesh, matrix, spread, independent)
    return _conjugate_gradients(matrix, spread.T @ problem.forces.ravel(), precondition)


def _blocked(matrix: sparse.sparray) -> sparse.bsr_array:
    blocks = sparse.bsr_array(matrix, blocksize=(3, 3))
    blocks.indices, blocks.indptr = blocks.indices.astype(np.int32), blocks.indptr.astype(np.int32)
    return blocks


def _reduced(matrix: sparse.bsr_array, basis: sparse.sparray, used: Floats) -> sparse.bsr_array:
    """basisᵀ·matrix·basis, with 1 on the diagonal of the unknowns that are not used."""
    basis = _blocked(basis)
    matrix = basis.T @ (matrix @ basis)
    return _blocked(matrix + _blocked(sparse.diags_array(1.0 - used)))


def _two_level(
    mesh: Mesh, matrix: sparse.bsr_array, spread: sparse.csr_array, independent: Floats
) -> Operator:
    corners = np.unique(mesh.cells[:, :4])
    dofs = (3 * corners[:, None] + np.arange(3)).ravel()
    parents = np.tile(np.arange(len(mesh.points))[:, None], 2)
    for k, edge in enumerate(mesh.simplex.edges, 4):
        parents[mesh.cells[:, k]] = mesh.cells[:, list(edge)]
    at = np.arange(len(parents)).repeat(2), parents.ravel()
    linear = sparse.csr_array((np.full(parents.size, 0.5), at), shape=(len(parents),) * 2)
    up = _blocked(
        sparse.diags_array(independent * 1.0)
        @ sparse.kron(linear, sparse.eye_array(3), "csr")
        @ spread[:, dofs]
    )
    coarse = _reduced(matrix, up, independent[dofs])
    modes = rigid_modes(mesh.points[corners]) * independent[dofs, None]
    cycle = pyamg.smoothed_aggregation_solver(
        coarse, B=modes, max_coarse=300, coarse_solver="splu"
    ).aspreconditioner()
    inverse, down = get_block_diag(matrix, 3, inv_flag=True), up.T

    def precondition(residual: Floats) -> Floats:
        x = np.zeros_like(residual)
        block_gauss_seidel(matrix, x, residual, 1, "forward", 3, inverse)
        x += up @ (cycle @ (down @ (residual - matrix @ x)))
        block_gauss_seidel(matrix, x, residual, 1, "backward", 3, inverse)
        return x

    return precondition


def _conjugate_gradients(matrix: sparse.bsr_array, load: Floats, precondition: Operator) -> Floats:
    x, residual = np.zeros_like(load), load.copy()
    direction = precondition(residual)
    size = first = residual @ direction
    for _ in range(_MOST_ITERATIONS):
        if not size > _TOLERANCE**2 * first:
            return x
        pushed = matrix @ direction
        length = size / (direction @ pushed)
        x += length * direction
        residual -= length * pushed
        smoothed = precondition(residual)
        size, before = residual @ smoothed, size
        direction = smoothed + size / before * direction
    raise ToolError("The embedded solver did not converge.")

"""The embedded solver: axisymmetric linear elasticity by a sparse direct solve."""

import numpy as np
from scipy import sparse

from pilebulb.model.arrays import Floats
from pilebulb.model.errors import InputError, ToolError
from pilebulb.validation.elements import solve_positive, stiffness, strain_operator
from pilebulb.validation.problem import Problem
from pilebulb.validation.recovery import nodal_stress
from pilebulb.validation.solution import Solution

_MAX_EQUILIBRIUM_ERROR = 1e-3


def solve(problem: Problem) -> Solution:
    """Displacement, stress and the equilibrium error. A result out of balance is refused."""
    mesh = problem.mesh
    if not mesh.axisymmetric:
        raise InputError("The embedded solver takes axisymmetric meshes only.")
    lame, shear = np.array([material.lame for material in problem.materials])[mesh.regions].T
    b = strain_operator(mesh)
    k, spread = stiffness(mesh, b, lame, shear), _spread(problem)
    free = solve_positive(spread.T @ k @ spread, spread.T @ problem.forces.ravel())
    displacement = (spread @ free).reshape(mesh.points.shape)
    error = _equilibrium_error(problem, (k @ displacement.ravel()).reshape(mesh.points.shape))
    if not error <= _MAX_EQUILIBRIUM_ERROR:
        raise ToolError(
            f"The reactions miss the load by {error:.2g} of it, so the solution is not sound. "
            "Check the supports, and look for an extreme modulus or a layer under 1 mm thick."
        )
    strain = np.einsum("cqij,cj->cqi", b, displacement[mesh.cells].reshape(len(b), -1))
    return Solution(
        mesh=mesh,
        model=problem.model,
        displacement=displacement,
        stress=nodal_stress(mesh, strain, lame, shear, problem.jumps),
        equilibrium_error=error,
        settlement=0.0 - float(displacement[problem.gauges, -1].mean()),
        pile_loads=problem.pile_loads,
        unknowns=len(free),
    )


def _spread(problem: Problem) -> sparse.csr_array:
    """The matrix that takes the free unknowns to all: supports drop out, and a tie shares one."""
    owner = np.arange(problem.fixed.size).reshape(problem.fixed.shape)
    for nodes in problem.ties:
        owner[nodes, -1] = owner[nodes[0], -1]
    rows = np.flatnonzero(~np.isin(owner, owner[problem.fixed]))
    kept, columns = np.unique(owner.ravel()[rows], return_inverse=True)
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(owner.size, len(kept)))


def _equilibrium_error(problem: Problem, internal: Floats) -> float:
    """|vertical load + vertical reactions| over the load; 0 when nothing is loaded."""
    applied = problem.forces[:, -1]
    reactions = (internal[:, -1] - applied)[problem.fixed[:, -1]]
    load = np.abs(applied).sum()
    return float(abs(applied.sum() + reactions.sum()) / load) if load else 0.0

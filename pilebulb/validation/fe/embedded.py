"""The embedded solver: direct for an axisymmetric mesh, conjugate gradients in 3D."""

import numpy as np

from pilebulb.validation.fe.assembly import constraint_matrix, moduli, solution_from
from pilebulb.validation.fe.elements import factorised, stiffness
from pilebulb.validation.fe.problem import Problem
from pilebulb.validation.fe.solution import Solution


def solve(problem: Problem) -> Solution:
    """Solve Tᵀ K T v = Tᵀ f, with T the constraint matrix, for the displacements u = T v.

    Raises ToolError rather than return an unsound result.
    """
    mesh, constraints = problem.mesh, constraint_matrix(problem)
    if mesh.axisymmetric:
        constraints = constraints[:, np.flatnonzero(constraints.diagonal())]
        matrix = constraints.T @ stiffness(mesh, *moduli(problem)) @ constraints
        free = factorised(matrix)(constraints.T @ problem.forces.ravel())
    else:
        from pilebulb.validation.fe.multigrid import Equations

        free = Equations.of(problem, constraints).solve()
    return solution_from(problem, (constraints @ free).reshape(mesh.points.shape))

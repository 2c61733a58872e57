"""The exact side of a comparison, which needs only the mesh, and so need not wait for the solve."""

import numpy as np

from pilebulb.validation.comparison.compare import norms_of
from pilebulb.validation.comparison.exact import KnownValues
from pilebulb.validation.comparison.field_file import field_arrays
from pilebulb.validation.comparison.numerical import OwnSolution
from pilebulb.validation.fe.problem import Problem
from pilebulb.validation.fe.solution import Solution


def compute_ahead(known: KnownValues, problem: Problem) -> None:
    """Compare a solution that is at rest, which asks for the same exact values as the real one.

    Only the nodes that are doubled on a loaded surface, where stress jumps, are left for later.
    """
    mesh = problem.mesh
    moved, stress = np.zeros(mesh.points.shape), np.zeros((*mesh.cells.shape, 6))
    at_rest = Solution(mesh, problem.model, moved, stress, 0.0, 0.0, np.zeros(0), 0)
    numerical = OwnSolution(known.case, at_rest, known)
    norms_of(numerical, "layered")
    field_arrays(known.case, numerical.nodes(), "layered", known)

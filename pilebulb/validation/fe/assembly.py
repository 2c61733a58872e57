"""From any solver's displacements to a whole solution: stress, pile forces and equilibrium."""

import numpy as np
from scipy import sparse

from pilebulb.analytic.fields.kernels.jit import on_all_cores, slices
from pilebulb.model.arrays import Floats
from pilebulb.model.errors import ToolError
from pilebulb.model.message import msg
from pilebulb.validation.fe.bending import bending, heads
from pilebulb.validation.fe.elements import CHUNK, Mapped, stress_of
from pilebulb.validation.fe.heads import Body
from pilebulb.validation.fe.problem import Problem
from pilebulb.validation.fe.solution import Solution
from pilebulb.validation.fe.stress_recovery import nodal_stress

_MAX_EQUILIBRIUM_ERROR = 1e-3  # sound solves leave far less, even read back from printed digits
_STATIONS = 21  # at which axial force is given: the head, and each twentieth of the length
_AT_HEAD = 1e-6  # m: a node this near to a pile's top is on its head


def moduli(problem: Problem) -> Floats:
    """Lamé's first constant and the shear modulus of each cell, of shape (2, cells)."""
    return np.array([material.lame for material in problem.materials])[problem.mesh.regions].T


def constraint_matrix(problem: Problem) -> sparse.csr_array:
    """T in u = T v, which takes the independent unknowns v to all of them; (nodes·dim, nodes·dim).

    A free unknown has 1 on the diagonal, a supported one an empty row, and one that follows a cap
    or a tie its weights. Then Tᵀ K T v = Tᵀ f is the transformation method of Cook, Malkus, Plesha
    and Witt (2002), Concepts and Applications of Finite Element Analysis, 4th edition. T is kept
    square, so the columns of unknowns that are not independent are empty.
    """
    free = ~problem.fixed.ravel()
    matrix = sparse.csr_array((free.size, free.size))
    for joint in problem.joints:
        dependents, masters, weights = joint.equations()
        free[dependents] = False
        rows, columns = np.nonzero(weights)
        at = dependents[rows], masters[columns]
        matrix = matrix + sparse.csr_array((weights[rows, columns], at), shape=matrix.shape)
    if ties := problem.ties:
        dependents, masters = ties.equations()
        free[dependents] = False
        at = dependents, masters
        matrix = matrix + sparse.csr_array((np.ones(len(masters)), at), shape=matrix.shape)
    return sparse.csr_array(matrix + sparse.diags_array(free * 1.0))


def solution_from(problem: Problem, displacement: Floats) -> Solution:
    """The solution that nodal displacements (nodes, dim) imply. One out of balance is refused.

    Each cell's nodal forces are f = ∫ Bᵀσ dV. They give the reactions and the forces in the
    piles. These balance the load exactly, which stress integrated over a section would not.
    """
    mesh, (lame, shear) = problem.mesh, moduli(problem)

    def chunk(cells: slice) -> tuple[Floats, Floats, Floats]:
        mapped = Mapped(mesh, cells)
        strain = mapped.strain(displacement[mesh.cells[cells]])
        return strain, mapped.forces(stress_of(strain, lame[cells], shear[cells])), mapped.volumes

    parts = on_all_cores(chunk, slices(len(mesh.cells), CHUNK))
    strain, forces, volumes = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    error = _equilibrium_error(problem, forces)
    if not error <= _MAX_EQUILIBRIUM_ERROR:
        raise ToolError(
            msg(
                "The reactions miss the load by {error:.2g} of it, so the solution is not sound. "
                "Check the supports, and look for an extreme modulus or a layer under 1 mm thick.",
                error=error,
            )
        )
    down = {body: _axial_force(problem, body, forces[..., -1]) for body in problem.meshed}
    axial = tuple(down[body] for body in problem.bodies)
    movements, on_heads = heads(problem, displacement, forces)
    loads, share = problem.pile_loads, None
    is_shared = problem.has_raft or any(cap.tilts or cap.pinned for cap in problem.caps)
    if is_shared and not problem.is_limp:
        loads = on_heads[:, 0].copy()
    elif problem.bodies:
        on_heads[:, 0] = loads
    total = problem.pile_loads.sum() if problem.total_load is None else problem.total_load
    if problem.has_raft and total:
        share = float(1 - loads.sum() / total) if problem.bears else 0.0
    settlements, gauge = 0.0 - problem.gauges @ displacement[:, -1], problem.raft_gauge
    return Solution(
        mesh=mesh,
        model=problem.model,
        displacement=displacement,
        stress=nodal_stress(mesh, strain, volumes, lame, shear, problem.jumps),
        equilibrium_error=error,
        settlement=float(settlements.mean() if gauge is None else -gauge @ displacement[:, -1]),
        pile_loads=loads,
        unknowns=int((constraint_matrix(problem).diagonal() != 0).sum()),
        pile_settlements=settlements,
        axial_forces=axial,
        raft_share=share,
        head_movements=movements,
        head_forces=on_heads,
        bending=bending(problem, displacement, forces, (movements, on_heads)),
    )


def _equilibrium_error(problem: Problem, forces: Floats) -> float:
    """The most, along any axis, of |load + reactions| over the load; 0 when nothing is loaded.

    Across a plane of symmetry, and along a radius, the whole model balances whatever the solution.
    """
    mesh, applied = problem.mesh, problem.forces
    if not (load := np.abs(applied).sum()):
        return 0.0
    errors = []
    for axis in [1] if mesh.axisymmetric else np.flatnonzero(~np.array([*mesh.mirror, False])):
        internal = np.bincount(mesh.cells.ravel(), forces[..., axis].ravel())
        reactions = (internal - applied[:, axis])[problem.fixed[:, axis]]
        errors.append(abs(applied[:, axis].sum() + reactions.sum()))
    return float(np.max(errors) / load)


def _axial_force(problem: Problem, body: Body, vertical: Floats) -> tuple[Floats, Floats]:
    """Depths down a pile, and the force there: N(z) = Σ f over its own cells' nodes above z.

    The first value is at the head. Each other is the mean of N over a twentieth of the length, in
    which a node's force counts by the share of that length that lies below the node.
    """
    mesh = problem.mesh
    cells = body.holds(mesh.regions)
    depth, down = -mesh.points[mesh.cells[cells].ravel(), -1], -vertical[cells].ravel() / body.share
    edges = np.linspace(depth.min(), depth.max(), _STATIONS)
    step = edges[1] - edges[0]
    means = [down @ ((bottom - depth) / step).clip(0, 1) for bottom in edges[1:]]
    head = down[depth < edges[0] + _AT_HEAD].sum()
    return np.r_[edges[0], edges[1:] - step / 2], np.r_[head, means]

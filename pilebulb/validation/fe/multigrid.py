"""Conjugate gradients with a two-level preconditioner, for meshes of tetrahedra.

    M⁻¹ = (UᵀU)⁻¹ + P (Pᵀ A P)⁻¹ Pᵀ.

The incomplete factor U deals with error that varies from node to node. The rest is smooth, and is
solved for exactly on the cells' corners, which P interpolates. The two terms are added (Toselli and
Widlund, 2005, Domain Decomposition Methods), so each has a core to itself, and M is positive
definite however they are rounded. Vectors are (3·nodes,).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from pilebulb.analytic.fields.kernels.jit import on_all_cores
from pilebulb.mesh.data import Mesh
from pilebulb.model import progress
from pilebulb.model.arrays import Bools, Floats, Ints
from pilebulb.model.errors import ToolError
from pilebulb.model.message import msg
from pilebulb.validation.fe.assembly import moduli
from pilebulb.validation.fe.elements import solid_stiffness, unsolvable
from pilebulb.validation.fe.linear.blocks import NotDefinite, Symmetric, in_blocks, incidence, links
from pilebulb.validation.fe.linear.cholesky import Cholesky, unknowns_of
from pilebulb.validation.fe.linear.incomplete import Incomplete
from pilebulb.validation.fe.problem import Problem

Operator = Callable[[Floats], Floats]
_TOLERANCE = 1e-6  # on the error in the energy norm, over the solution's
_MOST_ITERATIONS = 3000  # far more than any sound model takes, so reaching it means failure
_FLAT = 0.08  # a cell's shape, where 1 is equilateral: in flatter cells the smoother is slow
_HUB = 30  # nodes: one that more than these follow is a master of a cap
_SHIFT = 1e-14  # of the diagonal: outweighs rounding in the flattest cells, and no more


@dataclass(frozen=True, eq=False)
class Equations:
    """Tᵀ K T v = Tᵀ f, in the solver's order of nodes. An unused unknown's equation is v = 0."""

    mesh: Mesh
    order: Ints
    """The mesh's node at each place."""
    hubs: Bools
    """Which of the mesh's nodes are masters of caps."""
    constraints: sparse.csr_array
    """T, in the mesh's order."""
    matrix: Symmetric
    load: Floats

    @classmethod
    def of(cls, problem: Problem, constraints: sparse.csr_array) -> "Equations":
        mesh, follows = problem.mesh, links(in_blocks(constraints))
        hubs = np.bincount(follows.indices, minlength=len(mesh.points)) > _HUB
        order = _banded(mesh, follows, hubs)
        unknowns = unknowns_of(order)
        basis = constraints[:, unknowns]
        lame, shear = moduli(problem)
        matrix = solid_stiffness(mesh, lame, shear, basis)
        matrix.add_to_diagonal(1.0 * (constraints.diagonal()[unknowns] == 0))
        return cls(mesh, order, hubs, constraints, matrix, basis.T @ problem.forces.ravel())

    def solve(self) -> Floats:
        """The independent unknowns v in the mesh's order; zero at the others."""
        try:
            terms = on_all_cores(lambda make: make(), [self._on_corners, self._smoother])
        except NotDefinite as error:
            raise unsolvable(msg("the matrix is not positive definite")) from error

        def precondition(load: Floats) -> Floats:
            smooth, rough = on_all_cores(lambda term: term(load), terms)
            return np.asarray(smooth + rough)

        found = np.empty_like(self.load)
        found[unknowns_of(self.order)] = _conjugate_gradients(
            self.matrix.times, self.load, precondition
        )
        return found

    def _smoother(self) -> Operator:
        return Incomplete(self.matrix).solve

    def _on_corners(self) -> Operator:
        """P (Pᵀ A P)⁻¹ Pᵀ.

        A mid-edge node takes the mean of its edge's ends, and P also obeys the supports, the caps
        and the ties. The mid-edge nodes of flat cells, such as a thin layer has far from the piles,
        keep their own unknowns, as the corners do.
        """
        mesh, used = self.mesh, self.constraints.diagonal() != 0
        parents, count = _parents(mesh), len(mesh.points)
        flat = mesh.cells[mesh.shapes() < _FLAT]
        parents[flat] = flat[..., None]
        kept = np.flatnonzero(parents[:, 0] == np.arange(count))
        ends = unknowns_of(parents[self.order].T.ravel()).reshape(2, -1)
        given = self.constraints[:, unknowns_of(kept)]
        weights = sparse.diags_array(used[unknowns_of(self.order)] / 2)
        prolongation = weights @ (given[ends[0]] + given[ends[1]])
        coarse = self.matrix.projected(prolongation)
        coarse.add_to_diagonal(_SHIFT * coarse.diagonal() + ~used[unknowns_of(kept)])
        factor = Cholesky(coarse, mesh.points[kept], self.hubs[kept])
        return lambda load: np.asarray(prolongation @ factor.solve(prolongation.T @ load))


def _parents(mesh: Mesh) -> Ints:
    """(nodes, 2): the ends of a mid-edge node's edge, and a corner itself twice."""
    parents = np.tile(np.arange(len(mesh.points))[:, None], 2)
    for k, edge in enumerate(mesh.simplex.edges, 4):
        parents[mesh.cells[:, k]] = mesh.cells[:, list(edge)]
    return parents


def _banded(mesh: Mesh, follows: sparse.csr_array, hubs: Bools) -> Ints:
    """The nodes in an order that keeps neighbours together, and the hubs last.

    The corners are in reverse Cuthill-McKee order, and a mid-edge node is beside its earlier end.
    A node that `follows` another, as across a smooth contact, counts as its neighbour.
    """
    count = len(mesh.points)
    joined = sparse.eye_array(count, dtype=bool) + follows @ sparse.diags_array(~hubs, dtype=bool)
    corners = incidence(mesh.cells[:, :4], count) @ joined
    rank = np.argsort(reverse_cuthill_mckee(corners.T.tocsr() @ corners, symmetric_mode=True))
    a, b = rank[_parents(mesh).T]
    return np.argsort((hubs * count + np.minimum(a, b)) * count - np.maximum(a, b))


def _conjugate_gradients(times: Operator, load: Floats, precondition: Operator) -> Floats:
    """Solve A x = b by preconditioned conjugate gradients (Hestenes and Stiefel, 1952).

    With the residual r, z = M⁻¹ r and the direction p, each step is

        α = r·z / p·Ap,    x ← x + α p,    r ← r − α Ap,    p ← z + (r·z / its last value) p.

    Since M is close to A, √(r·z) estimates the error in the energy norm. A step α that is not
    positive shows that A or M is not positive definite.
    """
    x, residual = np.zeros_like(load), load.copy()
    direction = precondition(residual)
    size = first = (residual * direction).sum()
    for _ in range(_MOST_ITERATIONS):
        if abs(size) <= _TOLERANCE**2 * first:
            return x
        progress.converging(float(np.sqrt(abs(size / first))), _TOLERANCE)
        product = times(direction)
        alpha = size / (direction * product).sum()
        if not alpha > 0:
            break
        x += alpha * direction
        residual -= alpha * product
        z = precondition(residual)
        size, before = (residual * z).sum(), size
        direction = z + size / before * direction
    raise ToolError(
        msg(
            "The embedded solver did not converge, so there is no result. Look for a Poisson "
            "ratio over 0.49 or an extreme modulus, or use a direct solver: --solver ccx."
        )
    )

"""The ground's long waves as part of the preconditioner, so that iterations do not grow with size.

Piles that are loaded alike over a width B settle about B over their spacing times as much as one
alone. A preconditioner M that knows only single piles thus errs more the wider the foundation is.
So the piles and cells are stood on ground that moves at the nodes of a coarse grid:

    A ≈ M + Z·C·Zᵀ

Zᵀ gathers forces onto the nodes, as a few profiles in depth, and C = L·Lᵀ is the smooth part of the
ground's flexibility between them. Let P be the inverse of M among the forces that the cap allows,
and W = Zᵀ·P·Z. By Woodbury's identity the same inverse of the sum is

    P·(r − Z·y),    y = L·(I + Lᵀ·W·L)⁻¹·Lᵀ·Zᵀ·P·r

It changes the path of the iteration, and not its end. See "Distant piles" in docs/theory.md.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse
from scipy.linalg import blas, cho_factor, cho_solve, cholesky

from pilebulb.analytic.foundation.far_field import FarField
from pilebulb.analytic.foundation.force_tables import MET
from pilebulb.analytic.foundation.grids import Grid
from pilebulb.analytic.foundation.iteration import Operator
from pilebulb.analytic.foundation.pile_type import PileType
from pilebulb.model.arrays import Floats

if TYPE_CHECKING:
    from pilebulb.analytic.foundation.system import System

_SPACING = 1.0  # between the nodes, in cores of the far field: about five of the piles' spacings
_CORE = 1.0  # of the smooth part that C is made from, in spacings of the nodes
_WEAKEST = 0.5  # of their own movement: a profile is kept if a node's piles move each other so much
_MOST_UNKNOWNS = 3500  # C and W are dense, and then take 0.1 GB each and a second or two in all
_WIDER = 1.15  # the step by which the spacing grows until there are that few


class CoarseGround:
    """Z and L. The raft's cells take part if they take part in the far field."""

    def __init__(self, system: "System", far: FarField, xy: Floats) -> None:
        self._system, contact, tables = system, system.contact, far.tables
        depths, cells, springs = np.eye(len(tables.depths)), np.zeros((0, 2)), np.zeros((0, 0))
        if contact and contact.far:
            cells, ones = contact.centres, np.ones((contact.components, len(contact.areas)))
            springs = contact.precondition(ones.ravel()).reshape(ones.shape)
        self._cell_springs, points = springs.ravel(), np.vstack([xy, cells])
        points -= (points.min(axis=0) + points.max(axis=0)) / 2
        # Each unknown's forces at the tables' depths, without its dipoles, and the same for a cell.
        to_forces = np.kron(np.eye(tables.components), np.kron(np.eye(3, 1), depths[tables.shared]))
        forces = {kind: kind.to_shared @ to_forces for kind in system.pile_types}
        at_head = np.kron(np.eye(len(springs), tables.components), depths[-1])
        stiffness = at_head.T * springs.sum(axis=1) @ at_head
        for kind, each in forces.items():
            stiffness += len(kind.members) * each.T @ kind.stiffness @ each
        spacing = _SPACING * far.radius
        while True:
            grid = Grid.round(points, spacing, 2)
            core = max(int(np.searchsorted(far.tables.radii, _CORE * spacing)), MET)
            profiles, dual = _profiles(far, core, stiffness / len(grid))
            if len(grid) * profiles.shape[1] <= _MOST_UNKNOWNS:
                break
            spacing *= _WIDER
        self._root = _root(_flexibility(far, grid, core, dual))
        self._of_type = {kind: each @ profiles for kind, each in forces.items()}
        weights, self._count = grid.weights(points), profiles.shape[1]
        self._at_piles = sparse.kron(weights[: len(xy)], sparse.eye_array(self._count), "csr")
        rows = [sparse.kron(weights[len(xy) :], row[None], "csr") for row in at_head @ profiles]
        self._at_cells = sparse.vstack(rows, "csr") if rows else self._at_piles[:0]
        self._cells = slice(system.raft.start, system.raft.start + len(self._cell_springs))

    def _blocks(self, matrix: Callable[[PileType], Floats], rows: int) -> sparse.csr_array:
        """Each pile's matrix(type)·Z, one under another."""
        shape = rows, self._count
        blocks = self._system.diagonal(lambda kind: matrix(kind) @ self._of_type[kind], shape)
        return sparse.csr_array(blocks @ self._at_piles)

    def on_piles(self, stiffness: Callable[[PileType], Floats]) -> Floats:
        """Zᵀ·P·Z of the piles alone, where each type's part of P is its `stiffness`."""
        blocks = self._blocks(lambda kind: self._of_type[kind].T @ stiffness(kind), self._count)
        return np.asarray((self._at_piles.T @ blocks).toarray())

    def held(self) -> Floats:
        """Zᵀ·M⁻¹·Z, which is W if every support is held still."""
        cells = self._at_cells.T @ (sparse.diags_array(self._cell_springs) @ self._at_cells)
        return np.asarray(self.on_piles(lambda kind: kind.stiffness) + cells.toarray())

    def on_supports(self) -> sparse.csr_array:
        """E·M⁻¹·Z."""
        system, heads = self._system, self._blocks(lambda kind: kind.on_head.T @ kind.stiffness, 6)
        cells = sparse.diags_array(self._cell_springs) @ self._at_cells
        others = sparse.csr_array((system.size - self._cells.stop, heads.shape[1]))
        return sparse.csr_array(sparse.vstack([heads, cells, others], "csr"))

    def improved(self, W: Floats) -> Callable[[Operator], Operator]:
        """What turns the step −P·r, followed by any movement of the cap, into the better one."""
        system, root = self._system, self._root
        inner = blas.dtrmm(1.0, root, W.T, side=1, lower=1, overwrite_b=1)
        inner = blas.dtrmm(1.0, root, inner, lower=1, trans_a=1, overwrite_b=1)
        inner[np.diag_indices_from(inner)] += 1
        factor = cho_factor(inner, overwrite_a=True, check_finite=False)

        def better(correction: Operator) -> Operator:
            def step(residual: Floats) -> Floats:
                forces = correction(residual)
                gathered = (
                    self._at_piles.T @ system.by_pile(forces, self._of_type.__getitem__).ravel()
                )
                gathered += self._at_cells.T @ forces[self._cells]
                y = root @ cho_solve(factor, gathered @ root, check_finite=False)
                rest = residual.copy()
                at_piles = (self._at_piles @ y).reshape(system.count, -1)
                system.add_by_pile(at_piles, self._of_type.__getitem__, rest)
                rest[self._cells] += self._at_cells @ y
                return correction(rest)

            return step

        return better


def _profiles(far: FarField, core: int, stiffness: Floats) -> tuple[Floats, Floats]:
    """The profiles of movement V in which the piles at a node move each other most, and K·V.

    They solve G·K·V = V·Λ with Vᵀ·K·V = I, where K is the `stiffness` of a node's piles and cells
    at the shared depths, and G the smooth flexibility at no distance.
    """
    tables, every = far.tables, np.eye(len(far.tables.depths))
    G = tables.matrices(tables.displacements, np.zeros((1, 2)), core, every, every)
    sizes, vectors = np.linalg.eigh(G.reshape(stiffness.shape))
    root = vectors * np.sqrt(sizes.clip(0))
    shares, vectors = np.linalg.eigh(root.T @ stiffness @ root)
    kept = shares >= min(_WEAKEST, shares[-1])
    profiles = root @ vectors[:, kept] / np.sqrt(shares[kept])
    return profiles, stiffness @ profiles


def _flexibility(far: FarField, grid: Grid, core: int, forces: Floats) -> Floats:
    """C, between the profiles of force (components·shared depths, profiles) at all the nodes."""
    tables, count = far.tables, forces.shape[1]
    apart = (grid.nodes - grid.nodes[:, None]).reshape(-1, 2)
    offsets, pairs = np.unique(apart @ [1, 1j], return_inverse=True)
    offsets = grid.spacing * np.column_stack([offsets.real, offsets.imag])
    each = np.hstack(np.split(forces, tables.components))
    found = tables.matrices(tables.displacements, offsets, core, each, each)
    found = found.reshape(len(offsets), *(tables.components, tables.components, count) * 2)
    blocks = np.einsum("naaibbj->nij", found)[pairs.reshape(len(grid), -1)]
    return np.asarray(blocks.swapaxes(1, 2).reshape(len(grid) * count, -1))


def _root(matrix: Floats) -> Floats:
    """L. A smoothed table need not be positive definite, so its diagonal is raised until it is."""
    diagonal, share = matrix.diagonal().copy(), 0.01
    while True:
        try:
            return np.asarray(cholesky(matrix, lower=True))
        except np.linalg.LinAlgError:
            np.fill_diagonal(matrix, diagonal + share * abs(diagonal))
            share *= 3

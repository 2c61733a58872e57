"""A plate on independent springs: (K + Tᵀ·k·T)·u = b.

T gives the mean movement of each support, and k is the supports' stiffness. A thick raft is
so much stiffer than its springs that their part of that matrix would be lost in rounding. So
each cap's movement is split, u = R·a + v: R is its rigid modes, on which K does no work,
and v is zero at one node. With H the matrix of the other nodes and S = Tᵀ·k·T,

    Y = H⁻¹·S·R,    Φ = R − Y,    (Φᵀ·S·Φ + Yᵀ·K·Y)·a = Φᵀ·b,    u = Φ·a + H⁻¹·b
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from pilebulb.analytic.foundation.joint import rigid_motion
from pilebulb.analytic.foundation.raft.cholesky import Cholesky
from pilebulb.analytic.foundation.raft.plan_mesh import PlanMesh
from pilebulb.model.arrays import Floats


def node_motion(arms: Floats, freedoms: int) -> Floats:
    """A node's 3 or 5 freedoms in each of the 3 or 6 rigid modes: (nodes, freedoms, modes)."""
    motion = rigid_motion(arms)[:, :freedoms, : 3 if freedoms == 3 else 6]
    motion[:, 1:3] *= -1  # β = −∇w
    return motion


class PlateOnSprings:
    """`resisted` holds, for each cap, the rigid movements that its supports resist: (n, 6).

    `border` is any number of loads B, as columns that are each local in the plan. `condensed` is
    then Bᵀ·(K + S)⁻¹·B.
    """

    def __init__(
        self,
        mesh: PlanMesh,
        stiffness: sparse.csr_array,
        supports: sparse.csr_array,
        springs: sparse.csr_array,
        resisted: Sequence[Floats],
        border: sparse.csr_array | None = None,
    ) -> None:
        freedoms = stiffness.shape[0] // len(mesh.points)
        free, arms = np.ones(stiffness.shape[0], bool), mesh.points.copy()
        self._cuts = freedoms * (np.flatnonzero(np.diff(mesh.cap)) + 1)  # between the caps
        for cap in range(len(resisted)):
            nodes = np.flatnonzero(mesh.cap == cap)
            arms[nodes] -= arms[nodes].mean(axis=0)
            free.reshape(-1, freedoms)[nodes[np.hypot(*arms[nodes].T).argmin()]] = False
        self.rigid_modes = node_motion(arms, freedoms).reshape(len(free), -1)
        on_springs = sparse.csr_array(supports.T @ (springs @ supports))
        on_springs.indices, on_springs.indptr = (  # their sum then takes a quarter less memory
            each.astype(np.int32) for each in (on_springs.indices, on_springs.indptr)
        )
        places = mesh.points.repeat(freedoms, axis=0)
        self._factors = Cholesky(stiffness + on_springs, free, places, border)
        bent = np.column_stack([self._factors.solve(b) for b in (on_springs @ self.rigid_modes).T])
        self._modes = self.rigid_modes - bent
        energy = self._by_cap(self._modes, on_springs @ self._modes)
        energy += self._by_cap(bent, stiffness @ bent)
        self._flexibility = _inverses(energy, resisted)
        of_rigid = self._by_cap(self.rigid_modes, on_springs @ self.rigid_modes)
        self._rigid_flexibility = _inverses(of_rigid, resisted)
        self.condensed = self._factors.condensed
        if border is not None:
            modes = sparse.block_diag(np.split(self._modes, self._cuts), "csr")
            work = sparse.csr_array(modes.T @ border)
            self.condensed += work.T @ (sparse.block_diag(self._flexibility) @ work).toarray()

    def solve(self, loads: Floats) -> Floats:
        return self._in_modes(self._modes, self._flexibility, loads) + self._factors.solve(loads)

    def solve_as_rigid(self, loads: Floats) -> Floats:
        """The same if the caps could not bend."""
        return self._in_modes(self.rigid_modes, self._rigid_flexibility, loads)

    def _in_modes(self, modes: Floats, flexibility: Floats, loads: Floats) -> Floats:
        amplitudes = flexibility @ self._by_cap(modes, loads[:, None])
        each = zip(np.split(modes, self._cuts), amplitudes[..., 0], strict=True)
        return np.concatenate([own @ sizes for own, sizes in each])

    def _by_cap(self, left: Floats, right: Floats) -> Floats:
        """leftᵀ·right over each cap's freedoms, which are consecutive."""
        each = zip(np.split(left, self._cuts), np.split(right, self._cuts), strict=True)
        return np.array([a.T @ b for a, b in each])


def _inverses(stiffness: Floats, resisted: Sequence[Floats]) -> Floats:
    """Of each cap's stiffness, on the movements that are resisted."""
    each = zip(stiffness, (kept[:, : stiffness.shape[1]] for kept in resisted), strict=True)
    return np.array([kept.T @ np.linalg.solve(kept @ k @ kept.T, kept) for k, kept in each])

"""A cap on supports that do not interact, whose vertical springs change from step to step."""

from functools import cached_property
from typing import TYPE_CHECKING, Protocol

import numpy as np

from pilebulb.analytic.foundation.caps import FlexibleCap, RigidCap
from pilebulb.model.arrays import Floats

if TYPE_CHECKING:
    from scipy import sparse

    from pilebulb.analytic.foundation.raft.coupled import Raft


class OnSprings(Protocol):
    """The cap's movement under loads on its freedoms; and the same if it could not bend."""

    def solve(self, loads: Floats) -> Floats: ...

    def solve_as_rigid(self, loads: Floats) -> Floats: ...


class _Bodies:
    """Rigid bodies, from their stiffnesses (bodies, n, n): one cap, or each pile's free head."""

    def __init__(self, stiffness: Floats) -> None:
        self._flexibility = np.linalg.inv(stiffness)

    def solve(self, loads: Floats) -> Floats:
        return np.asarray(self._flexibility @ loads.reshape(len(self._flexibility), -1, 1)).ravel()

    solve_as_rigid = solve


class _Diagonal:
    """A diagonal matrix. One pile then needs no SciPy, whose import takes longer than its curve."""

    def __init__(self, entries: Floats) -> None:
        self._entries, self.T = entries, self

    def __matmul__(self, vector: Floats) -> Floats:
        return self._entries * vector


class Sprung:
    """`supports` is T, which gives the supports' freedoms from the cap's."""

    def __init__(self, cap: "RigidCap | FlexibleCap | Raft") -> None:
        self.cap, system = cap, cap.system
        count, cells = system.count, system.cells.stop - system.cells.start
        self._vertical = np.r_[: 6 * count : 6, 6 * count + np.arange(cells)]
        self._heads = np.zeros((count, 6, 6))
        for kind in system.pile_types:
            self._heads[kind.members] = kind.springs
        self._heads[:, 0, 0] = 0
        self.shear_springs = np.zeros(system.size - system.cells.stop)
        """Of a bonded raft's cells, along x and then y."""
        if len(self.shear_springs):
            self.shear_springs = system.precondition(np.ones(system.size))[system.cells.stop :]
        self.supports: Floats | sparse.csr_array | _Diagonal
        if isinstance(cap, FlexibleCap):
            self._is_free = np.isin(range(6), cap.free)
            self.supports = _Diagonal(np.tile(1.0 * self._is_free, count))
        else:
            self.supports = cap.supports
        self.supports_transposed = self.supports.T

    @cached_property
    def _unchanging(self) -> "sparse.csr_array":
        from scipy import sparse

        cells = len(self._vertical) - len(self._heads)
        others = sparse.diags_array(np.r_[np.zeros(cells), self.shear_springs])
        springs = sparse.csr_array(sparse.block_diag([*self._heads, others], "csr"))
        springs.eliminate_zeros()
        return springs

    def on(self, vertical: Floats) -> OnSprings:
        """With these vertical springs, in kN/m: the piles', and then the cells'."""
        cap = self.cap
        if isinstance(cap, FlexibleCap):
            heads = np.where(np.outer(self._is_free, self._is_free), self._heads, np.eye(6))
            heads[:, 0, 0] = vertical
            return _Bodies(heads)
        if isinstance(cap, RigidCap):
            T, down = cap.supports, cap.supports[self._vertical]
            return _Bodies((T.T @ (self._unchanging @ T) + down.T * vertical @ down)[None])
        from scipy import sparse

        diagonal = np.zeros(self._unchanging.shape[0])
        diagonal[self._vertical] = vertical
        return cap.on_springs(self._unchanging + sparse.diags_array(diagonal))

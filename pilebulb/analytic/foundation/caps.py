"""Caps that are rigid or have no stiffness: the forces of least complementary energy under them.

    minimise ½·fᵀ·A·f    subject to    C·f = d

A is the flexibility of `System`, and C·f = d is equilibrium. At the minimum A·f = Cᵀ·λ: the
displacements are a movement that the cap allows, and the Lagrange multipliers λ are that movement.
See "The whole foundation" in docs/theory.md.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pilebulb.analytic.foundation.iteration import Operator, conjugate_gradients, off_the_line
from pilebulb.analytic.foundation.joint import SETTLEMENT, SIDEWAYS, SLOPES, SPIN, rigid_motion
from pilebulb.analytic.foundation.system import System
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.combinations import Applied, spanned

if TYPE_CHECKING:
    from pilebulb.analytic.foundation.coarse_ground import CoarseGround

_TOLERANCE = 1e-7  # on the relative residual in the energy norm: far under the elements' own error
_SLOPE_DECIMALS = 12  # a smaller tilt is rounding error, and is given as 0


class Cap(ABC):
    """With M⁻¹ the preconditioner and s = A·f,

    starting forces      f = M⁻¹·Cᵀ·(C·M⁻¹·Cᵀ)⁻¹·d
    the cap's movement   λ = (C·M⁻¹·Cᵀ)⁻¹·C·M⁻¹·s, the weighted best fit to the settlements
    residual             r = s − Cᵀ·λ

    C·M⁻¹·r is then 0, so a step along M⁻¹·r keeps equilibrium.
    """

    system: System

    @abstractmethod
    def _start(self, loads: Floats) -> Floats:
        """Forces that balance the loads."""

    @abstractmethod
    def _fit(self, settlements: Floats) -> tuple[Floats, Floats]:
        """λ, and the residual that it leaves."""

    @abstractmethod
    def _condensed(self, ground: "CoarseGround") -> Floats:
        """W of `coarse_ground`."""

    @cached_property
    def _step(self) -> Operator:
        """The forces that would about remove a residual, and keep equilibrium."""
        system = self.system
        if not (ground := system.coarse_ground):
            return lambda residual: -system.precondition(residual)
        improved = ground.improved(self._condensed(ground))
        return improved(lambda residual: -system.precondition(self._fit(residual)[1]))

    def solve(self, loads: Floats) -> tuple[Floats, Floats, int]:
        """The forces f, the cap's movement λ, and the number of iterations."""
        system, forces = self.system, self._start(loads)
        settled = system.apply_flexibility(forces)
        moved, residual = self._fit(settled)

        def level(state: Floats, residual: Floats) -> tuple[Floats, Floats]:
            more, left = self._fit(residual)
            return state + np.r_[np.zeros(system.size), more], left

        state, _, count = conjugate_gradients(
            np.r_[forces, moved],
            residual,
            float(forces @ settled),
            lambda step: system.apply_flexibility(step[: system.size]),
            lambda residual: np.r_[self._step(residual), 0 * moved],
            level,
            _TOLERANCE,
        )
        return state[: system.size], state[system.size :], count


def supports_moving(system: System, offsets: Floats) -> Floats:
    """Every support's freedoms in the six movements of a rigid cap: (freedoms, 6).

    `offsets` (n, 2) from the cap's origin are those of the piles, and then of the cells.
    """
    motion = rigid_motion(offsets)
    along = [SETTLEMENT, *SIDEWAYS][: system.contact.components if system.contact else 0]
    cells = motion[system.count :, along].swapaxes(0, 1)
    return np.vstack([motion[: system.count].reshape(-1, 6), cells.reshape(-1, 6)])


def resisted_movements(case: Case, system: System, xy: Floats) -> Floats:
    """(n, 6): the movements that are resisted of a cap whose piles stand at `xy`.

    A row of piles that take no moment does not resist a tilt across itself.
    """
    tilts, unit = np.eye(2), np.eye(6)
    if not (system.contact or system.joint.takes_moment):
        tilts = spanned(xy, case.piles.each("radius").min())
    sideways = unit[[*SIDEWAYS, SPIN] if case.holds_heads else []]
    return np.vstack([unit[SETTLEMENT], tilts @ unit[list(SLOPES)], sideways])


class RigidCap(Cap):
    """C·f is the six resultants, and λ the six movements, less any that nothing resists."""

    def __init__(self, case: Case, system: System) -> None:
        self.system, piles = system, case.piles
        self._origin = piles.xy.mean(axis=0)
        self._offsets = piles.xy - self._origin
        cells = system.contact.centres - self._origin if system.contact else np.zeros((0, 2))
        self._resisted = resisted_movements(case, system, piles.xy)
        self.supports = (
            supports_moving(system, np.vstack([self._offsets, cells])) @ self._resisted.T
        )
        """T: (the supports' freedoms, the cap's)."""
        self._equilibrium = np.array([system.with_supports(motion) for motion in self.supports.T])
        # M⁻¹·Cᵀ: the forces for a unit movement of the cap, if nothing interacted.
        self._unit_forces = np.column_stack([system.precondition(row) for row in self._equilibrium])
        self._flexibility = np.linalg.inv(self._equilibrium @ self._unit_forces)

    def loads(self, applied: Applied) -> Floats:
        """d."""
        total, gross = applied.resultant(self._origin), sum(abs(a.force) for a in applied.actions)
        off_the_line(self._resisted[:, SLOPES], gross, total[list(SLOPES)])
        return np.asarray(self._resisted @ total)

    def _start(self, loads: Floats) -> Floats:
        return np.asarray(self._unit_forces @ self._flexibility @ loads)

    def _fit(self, settlements: Floats) -> tuple[Floats, Floats]:
        moved = self._flexibility @ (self._unit_forces.T @ settlements)
        return moved, settlements - self._equilibrium.T @ moved

    def _condensed(self, ground: "CoarseGround") -> Floats:
        on_cap = ground.on_supports().T @ self.supports
        return np.asarray(ground.held() - on_cap @ self._flexibility @ on_cap.T)

    def heads(self, moved: Floats) -> Floats:
        return np.asarray(rigid_motion(self._offsets)[:, SETTLEMENT] @ (moved @ self._resisted))

    def rigid_movements(self, moved: Floats, origins: Floats) -> Floats:
        """(1, 6)."""
        return np.asarray(rigid_motion(origins - self._origin) @ (moved @ self._resisted))

    def slope(self, moved: Floats) -> tuple[float, float]:
        along_x, along_y = (moved @ self._resisted)[list(SLOPES)].round(_SLOPE_DECIMALS) + 0.0
        return float(along_x), float(along_y)  # never −0


class FlexibleCap(Cap):
    """C has rows for each pile, whose forces sum to its own loads, and λ is the heads' movement.

    A head that is held level has no rows for its moments. Under a raft the cells' forces are
    instead fixed at an even pressure, and each pile's forces sum to 0: it gathers load from the
    ground and returns it lower down.
    """

    def __init__(self, case: Case, system: System) -> None:
        self._case, self.system = case, system
        self.free = [i for i in system.joint.freedoms if not (case.fixed_heads and i in SLOPES)]
        """The freedoms in which a head moves."""
        self._fits = {kind: kind.head_fit(self.free) for kind in system.pile_types}

    def loads(self, applied: Applied) -> Floats:
        """d, as (piles, 6) flattened."""
        case = self._case
        if case.has_combined_loads:
            return case.loading.on_heads(applied).ravel()
        return np.outer(case.piles.load, np.eye(6)[SETTLEMENT]).ravel()

    def _start(self, loads: Floats) -> Floats:
        system, start = self.system, np.zeros(self.system.size)
        if contact := system.contact:
            start[system.cells] = loads[::6].sum() * contact.areas / contact.areas.sum()
        else:
            system.add_by_pile(loads.reshape(-1, 6), self._fits.__getitem__, start)
        return start

    def _fit(self, settlements: Floats) -> tuple[Floats, Floats]:
        system, raft = self.system, settlements[self.system.raft]
        heads = system.by_pile(settlements, self._fits.__getitem__).ravel()
        return heads, settlements - system.with_supports(np.r_[heads, raft])

    def _condensed(self, ground: "CoarseGround") -> Floats:
        return ground.on_piles(
            lambda kind: kind.stiffness - kind.stiffness @ kind.on_head @ self._fits[kind].T
        )

    def heads(self, moved: Floats) -> Floats:
        return moved[::6]

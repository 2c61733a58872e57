"""Solving a foundation under its cap or raft, for any combination of its loads."""

from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pilebulb.analytic.fields.kernels.blas import one_blas_thread
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.load_sets import LoadSet
from pilebulb.analytic.fields.patches import Patches
from pilebulb.analytic.foundation.bending import Bending, bending_of
from pilebulb.analytic.foundation.caps import FlexibleCap, RigidCap
from pilebulb.analytic.foundation.elements import FEWEST
from pilebulb.analytic.foundation.iteration import UNSOLVED
from pilebulb.analytic.foundation.joint import CROWDED, SIDEWAYS, Joint
from pilebulb.analytic.foundation.system import System
from pilebulb.analytic.results import NotApplicable
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.combinations import Applied

if TYPE_CHECKING:
    from pilebulb.analytic.foundation.raft.coupled import Raft

_IN_SPAN = 1e-9  # loads that earlier ones make up to within this share need no solve of their own
_UNBALANCED = 1e-6  # of all the forces: more on a pin, and rounding has spoilt the solve


@dataclass(frozen=True, eq=False)
class Foundation:
    """A solved foundation, in m and kN."""

    solver: "Solver"
    forces: Floats
    """The system's unknowns."""
    movement: Floats
    """The cap's: for a plate, the three or five freedoms of each node."""
    settlements: Floats
    """Of each pile's head."""
    head_forces: Floats
    """(piles, 6): F, My, Mx, Hx, Hy and T on each pile's head."""
    slope: tuple[float, float] | None
    """A plain rigid cap's settlement per metre along x and y."""
    iterations: int
    sources: list[LoadSet | Patches] = field(default_factory=list, repr=False)
    """The tractions as sources of a field, once that has been asked for."""

    @property
    def system(self) -> System:
        return self.solver.cap.system

    @property
    def loads(self) -> Floats:
        """The vertical force on each pile's head."""
        return self.head_forces[:, 0]

    @property
    def bends(self) -> bool:
        """Whether the piles were let bend. If not, they have no sideways results."""
        return self.system.joint.bends

    @cached_property
    def head_movements(self) -> Floats:
        """(piles, 6): w, ∂w/∂x, ∂w/∂y, ux, uy and the spin of each pile's head."""
        system = self.system
        if not self.bends:
            return np.outer(self.settlements, np.eye(6)[0])
        moved = system.displacements(self.forces)
        return system.by_pile(moved, lambda kind: kind.head_fit(system.joint.freedoms))

    def bending(self) -> list[Bending]:
        """Down each pile, if they bend."""
        found: dict[int, Bending] = {}
        for kind, own in self.system.by_type(self.forces) if self.bends else ():
            heads = self.head_movements[kind.members], self.head_forces[kind.members]
            found.update(zip(kind.members.tolist(), bending_of(kind, own, *heads), strict=True))
        return [found[pile] for pile in sorted(found)]

    @property
    def raft(self) -> "Raft | None":
        """The plate, if the raft was solved as one."""
        cap = self.solver.cap
        return None if isinstance(cap, RigidCap | FlexibleCap) else cap

    @property
    def cell_forces(self) -> Floats:
        return self.forces[self.system.cells]

    @property
    def cell_shears(self) -> Floats | None:
        """(cells, 2): their forces along x and y, if the raft is bonded to the ground."""
        shears = self.forces[self.system.cells.stop :]
        return shears.reshape(2, -1).T if len(shears) else None

    @property
    def settlement(self) -> float:
        """The mean of the piles' heads; with no piles, the mean over the raft's area."""
        if len(self.settlements) or self.raft is None:
            return float(self.settlements.mean())
        return float(
            np.average(self.movement[:: self.raft.freedoms], weights=self.raft.mesh.node_areas)
        )


class Solver:
    """A case's foundation in a ground. It is linear, so solutions are reused by superposition."""

    @one_blas_thread()
    def __init__(self, case: Case, medium: Layered, joint: Joint, fewest: int = FEWEST) -> None:
        slab, self.is_simplified = case.slab, False
        """Whether its piles should have bent, but stand too close for that to be solved."""
        self.cap: RigidCap | FlexibleCap | Raft
        if slab and (case.has_plate or case.is_bonded):
            from pilebulb.analytic.foundation.raft import coupled

            self.cap = coupled.Raft(case, slab, medium, joint, fewest)
        else:
            system = _without_plate(case, medium, joint, fewest)
            self.cap = (RigidCap if case.rigid_cap else FlexibleCap)(case, system)
        self._loads: list[Floats] = []
        self._states: list[Floats] = []

    def with_cap(self, cap: "RigidCap | FlexibleCap | Raft") -> "Solver":
        """The same system under another mesh of its raft."""
        other = copy(self)
        other.cap, other._loads, other._states = cap, [], []
        return other

    @one_blas_thread()
    def under(self, applied: Applied) -> Foundation:
        """Raises NotApplicable, and gives no number, if the iteration does not converge."""
        cap, system = self.cap, self.cap.system
        state, count = self._state(cap.loads(applied))
        forces, moved = state[: system.size], state[system.size :]
        heads = system.by_pile(forces, lambda kind: kind.on_head)
        if abs(heads[:, system.joint.released]).sum() > _UNBALANCED * abs(forces).sum():
            raise NotApplicable(UNSOLVED)
        if contact := system.contact:
            on_cells = forces[system.raft].reshape(contact.components, -1)
            heads[:, [0, *SIDEWAYS][: len(on_cells)]] += contact.on_heads(on_cells.T)
        slope = cap.slope(moved) if isinstance(cap, RigidCap) else None
        return Foundation(self, forces, moved, cap.heads(moved), heads, slope, count)

    def _state(self, loads: Floats) -> tuple[Floats, int]:
        if self._loads:
            earlier = np.column_stack(self._loads)
            factors = np.linalg.lstsq(earlier, loads)[0]
            if np.linalg.norm(earlier @ factors - loads) <= _IN_SPAN * np.linalg.norm(loads):
                return np.column_stack(self._states) @ factors, 0
        forces, moved, count = self.cap.solve(loads)
        self._loads.append(loads)
        self._states.append(np.r_[forces, moved])
        return self._states[-1], count


def _without_plate(case: Case, medium: Layered, joint: Joint, fewest: int) -> System:
    """The piles, and any plain rectangle that is rigid or has no thickness."""
    piles, slab = case.piles, case.slab
    if not slab:
        return System(piles, medium, joint, None, fewest=fewest)
    from pilebulb.analytic.foundation.grid_contact import MOST_PILES, GridContact

    if len(piles) <= MOST_PILES:
        contact = GridContact(medium, piles, slab, joint.bends)
        return System(piles, medium, joint, contact, fewest=fewest)
    from pilebulb.analytic.foundation.raft.discretisation import Discretisation
    from pilebulb.analytic.foundation.raft.on_cells import system_on_cells

    sizes = Discretisation(slab, piles, (), np.inf, 1.0)
    return system_on_cells(case, medium, joint, sizes, False, fewest)[1]


def solve_foundation(case: Case, medium: Layered, fewest: int = FEWEST) -> Foundation:
    """The case's foundation in this ground, under the loads that are for settlement.

    `fewest` is the least number of elements along a shaft.
    """
    joint = Joint.of(case, medium)
    try:
        return Solver(case, medium, joint, fewest).under(case.loading.service)
    except NotApplicable:
        crowded = joint.bends and len(case.piles) > 1 and case.piles.crowding.min() < CROWDED
        if not (crowded and case.group) or case.lateral_loads:
            raise
    smooth = case.group.model_copy(update={"contact": "smooth"})
    solver = Solver(case.model_copy(update={"group": smooth}), medium, Joint(), fewest)
    solver.is_simplified = True
    return solver.under(case.loading.service)

"""All the patches of a foundation, and a state of it. `equations` has the notation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pilebulb.analytic.foundation.pile_type import PileType
from pilebulb.analytic.foundation.slip.law import Law
from pilebulb.analytic.foundation.system import System
from pilebulb.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class State:
    forces: Floats
    moved: Floats
    """The cap's freedoms."""
    factor: float
    """μ."""
    slips: Floats
    """Of each patch, in m."""
    settled: float = 0.0
    """The share of the ground's own settlement that has happened."""

    def towards(self, other: "State", share: float) -> "State":
        """On the line through both, where equilibrium still holds."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return State(*(own + share * (theirs - own) for own, theirs in pairs))


class Slot(NamedTuple):
    """Where the piles of one type are: among the forces (piles, axial shapes), and the patches."""

    kind: PileType
    forces: Ints
    patches: slice
    hollow: Floats
    bent_to_head: Floats
    """(size, 6): from displacements to the head's forces, by the shapes that have no limits."""


class Surface:
    """The patches of a whole foundation: its piles', type by type, and then its raft's cells.

    `laws` and `hollows` are for one pile of each type. `bonded` is f_e, and `free_field` is w.
    """

    def __init__(
        self,
        system: System,
        laws: Sequence[Law],
        hollows: Sequence[Floats],
        contact: Law | None,
        bonded: Floats,
        free_field: Floats | None = None,
    ) -> None:
        self.system, self.bonded, self.slots = system, bonded, list[Slot]()
        self.free_field = np.zeros(system.size) if free_field is None else free_field
        parts, shapes, patches, count = [], [], [], 0
        each = zip(system.by_type(np.arange(system.size)), laws, hollows, strict=True)
        for (kind, places), law, hollow in each:
            patch, piles, start = kind.pile.elements.patch, len(places), count
            count += piles * len(law.ratio)
            axial = places[:, : len(hollow)].astype(int)
            bent = kind.stiffness[:, len(hollow) :] @ kind.on_head[len(hollow) :]
            self.slots.append(Slot(kind, axial, slice(start, count), hollow, bent))
            parts += [law] * piles
            shapes.append(axial[:, : len(patch)].ravel())
            patches.append((np.arange(start, count, len(law.ratio))[:, None] + patch).ravel())
        self.cells = slice(count, None)
        self._shapes = np.r_[*shapes, system.cells].astype(int)
        self._patches = np.r_[*patches, count + np.arange(system.cells.stop - system.cells.start)]
        self._sizes = np.bincount(self._patches)
        self.law = Law.joined([*parts, *([contact] if contact else [])])

    def on_patches(self, forces: Floats) -> Floats:
        """L·forces."""
        return np.asarray(np.bincount(self._patches, forces[self._shapes]), float)

    def movement(self, state: State) -> Floats:
        """c·t + s on each patch, which tells where it is on its law."""
        return np.asarray(self.law.compliance * self.on_patches(state.forces) + state.slips)

    def over_patches(self, displacements: Floats) -> Floats:
        return np.asarray(self.on_patches(displacements) / self._sizes)

    def by_support(self, values: Floats) -> Floats:
        """Values on the patches, summed over each pile; then each cell's own."""
        piles = np.zeros(self.system.count)
        for kind, own in self.by_type(values):
            piles[kind.members] = own.sum(axis=1)
        return np.append(piles, values[self.cells])

    def by_type(self, values: Floats) -> Iterator[tuple[PileType, Floats]]:
        """Each type of pile, and its part of values on the patches: (members, patches)."""
        for slot in self.slots:
            yield slot.kind, values[slot.patches].reshape(len(slot.forces), -1)

    def displacements(self, forces: Floats, beyond_bonded: Floats, slips: Floats) -> Floats:
        """A·forces + Δ·beyond_bonded + Lᵀ·slips."""
        out = self.system.apply_flexibility(forces)
        for slot in self.slots:
            out[slot.forces] += beyond_bonded[slot.forces] @ slot.hollow
        out[self._shapes] += slips[self._patches]
        return out

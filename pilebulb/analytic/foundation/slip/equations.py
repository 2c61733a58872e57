"""The equations of a foundation that slips, and one linear step towards their solution.

With the forces f, the flexibility A and the cap's movement u of the bonded foundation,

    A·f + Δ·(f − μ·f_e) + Lᵀ·s + w = Eᵀ·T·u        the ground, and the slip, follow the cap
    K·u + Tᵀ·E·f = μ·q                             the cap is in equilibrium
    s = law(L·f)

L sums the forces on each patch, w is what the ground would settle with no piles, and μ is the
factor on the loads q. Either μ is given, or the displacement qᵀ·u. Δ is that of `core`: the bonded
forces f_e already allow for the core, so it acts on the rest alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pilebulb.analytic.foundation.iteration import conjugate_gradients
from pilebulb.analytic.foundation.slip.springs import Sprung
from pilebulb.analytic.foundation.slip.surface import State, Surface
from pilebulb.model import progress
from pilebulb.model.arrays import Floats


class _Tangent:
    """The foundation with the compliances C = ds/dt on its patches, as if nothing interacted."""

    def __init__(self, surface: Surface, sprung: Sprung, compliance: Floats) -> None:
        self._surface, self._sprung, system = surface, sprung, surface.system
        self._inverses, self._to_heads = list[np.ndarray](), list[np.ndarray]()
        piles = np.zeros(system.count)
        for slot, (kind, own) in zip(surface.slots, surface.by_type(compliance), strict=True):
            size, patch = len(slot.hollow), kind.pile.elements.patch
            blocks = np.tile(kind.flexibility[:size, :size] + slot.hollow, (len(own), 1, 1))
            blocks[:, : len(patch), : len(patch)] += own[:, patch, None] * (patch[:, None] == patch)
            self._inverses.append(np.linalg.inv(blocks))
            self._to_heads.append(kind.on_head[:size].T @ self._inverses[-1])
            piles[kind.members] = self._to_heads[-1][:, 0] @ kind.on_head[:size, 0]
        cells = 1 / (surface.law.compliance + compliance)[surface.cells]
        self._cells = np.r_[cells, sprung.shear_springs]
        self.cap = sprung.on(np.r_[piles, cells])

    def forces(self, displacements: Floats) -> Floats:
        """M⁻¹·displacements."""
        system, parts = self._surface.system, []
        for (kind, own), inverse in zip(system.by_type(displacements), self._inverses, strict=True):
            axial = (inverse @ own[:, : inverse.shape[1], None])[..., 0]
            parts.append(np.hstack([axial, own @ kind.stiffness[:, inverse.shape[1] :]]).ravel())
        return np.concatenate([*parts, self._cells * displacements[system.raft]])

    def pushed(self, displacements: Floats) -> Floats:
        """Tᵀ·E·M⁻¹·displacements."""
        surface, system = self._surface, self._surface.system
        heads = np.empty((system.count, 6))
        each = zip(surface.slots, system.by_type(displacements), self._to_heads, strict=True)
        for slot, (kind, own), to_heads in each:
            axial = (to_heads @ own[:, : len(slot.hollow), None])[..., 0]
            heads[kind.members] = axial + own @ slot.bent_to_head
        on_supports = np.append(heads, self._cells * displacements[system.raft])
        return np.asarray(self._sprung.supports_transposed @ on_supports)


@dataclass(frozen=True, eq=False)
class Slipping:
    """A `surface` under a cap that carries the `loads` q."""

    surface: Surface
    sprung: Sprung
    loads: Floats

    def energy(self, state: State) -> float:
        """Σ c·t², the norm in which errors are measured."""
        return float(self.surface.law.compliance @ self.surface.on_patches(state.forces) ** 2)

    def displacement(self, state: State) -> float:
        """qᵀ·u."""
        return float(self.loads @ state.moved)

    def misfit(self, state: State) -> float:
        """How far the forces are from the law's, relative to themselves."""
        surface, law = self.surface, self.surface.law
        excess = surface.on_patches(state.forces) - law.at(surface.movement(state))[0]
        return float(np.sqrt(law.compliance @ excess**2 / self.energy(state)))

    def adopted(self, state: State, bonded: bool = False) -> State:
        """A state that was found under another mesh of the cap, brought into equilibrium."""
        surface, law, movement = self.surface, self.surface.law, self.surface.movement(state)
        tangent = _Tangent(surface, self.sprung, 0 * movement if bonded else law.at(movement)[2])
        ground = self._ground(state, state.slips)
        carried = self.sprung.supports_transposed @ surface.system.on_supports(state.forces)
        moved = tangent.cap.solve(state.factor * self.loads - carried + tangent.pushed(ground))
        forces = state.forces + tangent.forces(self._followed(moved) - ground)
        return replace(state, forces=forces, moved=moved)

    def _ground(self, state: State, slips: Floats) -> Floats:
        surface = self.surface
        beyond = state.forces - state.factor * surface.bonded
        return (
            surface.displacements(state.forces, beyond, slips) + state.settled * surface.free_field
        )

    def _followed(self, moved: Floats) -> Floats:
        return self.surface.system.with_supports(self.sprung.supports @ moved)

    def step(
        self, state: State, about: Sequence[Floats], holds_load: bool, tolerance: float
    ) -> State:
        """Solve with the law made straight: s = ŝ + C·(t − t̂), where `about` is (t̂, ŝ, C).

        If not `holds_load`, the displacement is held. `state` is in equilibrium, and the step keeps
        it so. The conjugate gradients are those of the bonded raft, on (f, u, μ).
        """
        surface, q, size = self.surface, self.loads, self.surface.system.size
        at_force, at_slip, compliance = about
        tangent = _Tangent(surface, self.sprung, compliance)
        bent, rigid = tangent.cap.solve, tangent.cap.solve_as_rigid
        under_q, rigid_under_q = (None, None) if holds_load else (bent(q), rigid(q))

        def held(moved: Floats, unit: Floats | None) -> Floats:
            """(u, μ), with the load that keeps the displacement as it is, if that is given."""
            if unit is None:
                return np.append(moved, 0.0)
            factor = -(q @ moved) / (q @ unit)
            return np.append(moved + factor * unit, factor)

        def misfit(step: Floats) -> Floats:
            forces = step[:size]
            slips = compliance * surface.on_patches(forces)
            return surface.displacements(forces, forces, slips) - self._followed(step[size:-1])

        def correction(residual: Floats) -> Floats:
            cap = held(bent(tangent.pushed(residual)), under_q)
            return np.append(tangent.forces(self._followed(cap[:-1]) - residual), cap)

        def level(vector: Floats, residual: Floats) -> tuple[Floats, Floats]:
            moved = held(rigid(tangent.pushed(residual)), rigid_under_q)[:-1]
            vector[size:-1] += moved
            return vector, residual - self._followed(moved)

        def slips(forces: Floats) -> Floats:
            return np.asarray(at_slip + compliance * (surface.on_patches(forces) - at_force))

        residual = self._ground(state, slips(state.forces)) - self._followed(state.moved)
        start = np.concatenate([state.forces, state.moved, [state.factor]])
        with progress.watched_by(lambda *_: None):
            found, residual, _ = conjugate_gradients(
                start, residual, self.energy(state), misfit, correction, level, tolerance
            )
        # A yielded patch has no energy in the norm, so its slip is taken from the gap that is left.
        left = surface.over_patches(residual - self._followed(correction(residual)[size:-1]))
        slipped = slips(found[:size]) - left * compliance / (compliance + surface.law.compliance)
        return State(found[:size], found[size:-1], float(found[-1]), slipped, state.settled)

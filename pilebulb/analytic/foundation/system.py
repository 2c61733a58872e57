"""A whole foundation's flexibility matrix A, which is applied to forces but never formed.

The unknowns are the forces f on the piles' shapes of traction, and the forces q on a raft's cells.
A is symmetric:

    [ S + B + other piles   raft on piles ] [f]
    [ piles on raft         raft on raft  ] [q]

S + B is a single pile's flexibility. A pile's rows of A·x must be a rigid movement of its head, and
a cell's rows are its displacement. See "The whole foundation" in docs/theory.md.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pilebulb.analytic.fields.harmonics import (
    COS,
    FLAT,
    LATERAL,
    SIN,
    VERTICAL,
    ZZ,
    Channel,
    Traction,
)
from pilebulb.analytic.fields.kernels.jit import on_all_cores, slices
from pilebulb.analytic.fields.kernels.turns import in_turns
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.spectra import spectra
from pilebulb.analytic.fields.transforms import SeparableLoad, invert
from pilebulb.analytic.foundation.blocks import Blocks
from pilebulb.analytic.foundation.contact import Contact
from pilebulb.analytic.foundation.elements import FEWEST
from pilebulb.analytic.foundation.force_tables import STRESS
from pilebulb.analytic.foundation.interaction import Interaction
from pilebulb.analytic.foundation.joint import Joint
from pilebulb.analytic.foundation.pile import SinglePile
from pilebulb.analytic.foundation.pile_type import PileType
from pilebulb.model.arrays import Floats
from pilebulb.model.layout import Layout

if TYPE_CHECKING:  # one pile is solved in less time than SciPy takes to import
    from scipy import sparse

    from pilebulb.analytic.foundation.coarse_ground import CoarseGround

OfType = Callable[[PileType], Floats | Blocks]


class _Products(NamedTuple):
    """A type's matrices, in the form that is quickest for a product."""

    flexibility: Blocks
    stiffness: Blocks
    to_shared: Blocks

    @classmethod
    def of(cls, kind: PileType, interaction: Interaction) -> "_Products":
        middle = (kind.dipoles.start + kind.size) // 2
        own = [block.place for block in kind.blocks]
        own += [slice(kind.dipoles.start, middle), slice(middle, kind.size)]
        shared = slices(kind.to_shared.shape[1], len(interaction.depths))
        flexibility, stiffness = (
            Blocks.of(m, own, own) for m in (kind.flexibility, kind.stiffness)
        )
        return cls(flexibility, stiffness, Blocks.of(kind.to_shared, own, shared))


class System:
    """The operator A, on vectors of `size` unknowns.

    The piles' come first, type by type. `raft` is the slice that follows: the cells' vertical
    forces, which are `cells`, and then if the raft is bonded those along x and along y.

    A *support* is a head, with six freedoms, or a cell, with one or three. They are in that order.
    An `interaction` is given if the cells share in its far field.
    """

    def __init__(
        self,
        piles: Layout,
        medium: Layered,
        joint: Joint,
        contact: Contact | None,
        covered: bool = False,
        fewest: int = FEWEST,
        interaction: Interaction | None = None,
    ) -> None:
        self.medium, self.joint, self.contact, self.count = medium, joint, contact, len(piles)
        if interaction is None and len(piles) > 1:
            interaction = Interaction(medium, piles, joint.bends)
        self.interaction, self._piles = interaction, piles

        def pile_type(kind: int) -> PileType:
            pile = SinglePile(medium, piles.shapes[kind], covered, fewest)
            members = np.flatnonzero(piles.kind == kind)
            return PileType(pile, members, joint, self.interaction, contact)

        self.pile_types = on_all_cores(in_turns(pile_type), range(len(piles.shapes)), report=True)
        if contact and contact.far:  # the cells are left only what the far field does not give
            smooth = self._smooth_round_pile(contact.far.tables.displacements)
            for kind in self.pile_types:
                kind.at_head_level -= kind.to_shared @ smooth
        self._products = (
            {kind: _Products.of(kind, interaction) for kind in self.pile_types}
            if interaction
            else {}
        )
        self._ends = np.cumsum([0, *(len(t.members) * t.size for t in self.pile_types)]).tolist()
        cells = len(contact.areas) if contact else 0
        self.cells = slice(self._ends[-1], self._ends[-1] + cells)
        self.size = self._ends[-1] + cells * (contact.components if contact else 0)
        self.raft = slice(self._ends[-1], self.size)

    def _smooth_round_pile(self, channels: Sequence[Channel]) -> Floats:
        """The far field at a pile's shared depths from the forces on its radii, as a matrix."""
        contact = self.contact
        assert contact and contact.far
        smooth = contact.far.round_pile(channels, contact.radii, contact.azimuths)
        return smooth[:, :, :, : contact.components].reshape(smooth[..., 0, 0, 0].size, -1)

    @cached_property
    def coarse_ground(self) -> "CoarseGround | None":
        """For the preconditioner, if there are piles enough to need it."""
        if not (self.interaction and self.interaction.far):
            return None
        from pilebulb.analytic.foundation.coarse_ground import CoarseGround

        return CoarseGround(self, self.interaction.far, self._piles.xy)

    def by_type(self, values: Floats) -> Iterator[tuple[PileType, Floats]]:
        """Each type of pile, and a view of its part of a vector: (members, unknowns of a pile)."""
        for kind, start, end in zip(self.pile_types, self._ends, self._ends[1:], strict=False):
            yield kind, values[start:end].reshape(-1, kind.size)

    def by_pile(self, values: Floats, matrix: OfType) -> Floats:
        """Each pile's part of a vector, times a matrix of its type: (piles, columns)."""
        parts = [own @ matrix(kind) for kind, own in self.by_type(values)]
        if len(parts) == 1:
            return np.asarray(parts[0])
        return np.vstack(parts)[self._order] if parts else np.zeros((0, 6))

    def add_by_pile(self, rows: Floats, matrix: OfType, out: Floats) -> None:
        """The transpose of `by_pile`, added to `out`."""
        for kind, own in self.by_type(out):
            mine = rows if len(own) == len(rows) else rows[kind.members]
            own += mine.reshape(len(own), -1) @ matrix(kind).T

    def _to_shared(self, kind: PileType) -> Blocks:
        return self._products[kind].to_shared

    @cached_property
    def _order(self) -> np.ndarray:
        return np.argsort(np.concatenate([kind.members for kind in self.pile_types]))

    def on_supports(self, forces: Floats) -> Floats:
        """E·forces: the force on each freedom of each support."""
        return np.append(self.by_pile(forces, _on_head), forces[self.raft])

    def with_supports(self, moved: Floats) -> Floats:
        """Eᵀ·moved: what `apply_flexibility` must give, if the supports move so."""
        out = np.append(np.zeros(self.raft.start), moved[6 * self.count :])
        self.add_by_pile(moved[: 6 * self.count].reshape(-1, 6), _on_head, out)
        return self._less_released(out)

    def diagonal(
        self, block: Callable[[PileType], Floats], shape: tuple[int, int]
    ) -> "sparse.csr_array":
        """The matrix with each pile's block, which has this shape, down its diagonal."""
        from scipy import sparse

        blocks, places = np.empty((self.count, *shape)), np.arange(self.count + 1)
        for kind in self.pile_types:
            blocks[kind.members] = block(kind)
        whole = self.count * shape[0], self.count * shape[1]
        return sparse.bsr_array((blocks, places[:-1], places), whole).tocsr()

    def springs(self) -> "sparse.csr_array":
        """E·M⁻¹·Eᵀ, for cells that the preconditioner takes as springs of their own."""
        from scipy import sparse

        heads = self.diagonal(lambda kind: kind.springs, (6, 6))
        cells = sparse.diags_array(self.precondition(np.ones(self.size))[self.raft])
        springs = sparse.csr_array(sparse.block_diag([heads, cells], "csr"))
        springs.eliminate_zeros()
        return springs

    def displacements(self, forces: Floats) -> Floats:
        """A·forces. For a dipole it is the slope left across the pile, which is to be 0."""
        out = np.zeros(self.size)
        for (kind, own), (_, moved) in zip(self.by_type(forces), self.by_type(out), strict=True):
            moved += own @ self._products.get(kind, kind).flexibility
        contact, from_afar = self.contact, None
        on_cells = forces[self.raft].reshape(contact.components if contact else 1, -1)
        if interaction := self.interaction:
            channels, shared = (
                interaction.tables.displacements,
                self.by_pile(forces, self._to_shared),
            )
            others, from_afar = interaction.field(channels, shared, on_cells)
            self.add_by_pile(others, self._to_shared, out)
        if contact:
            moved = contact.displacement(on_cells) + (0 if from_afar is None else from_afar)
            if self.count:  # each is the other's transpose, by reciprocity
                gathered, from_piles = contact.exchange(on_cells, self.by_pile(forces, _at_level))
                self.add_by_pile(gathered, _at_level, out)
                moved += from_piles
            out[self.raft] = moved.ravel()
        return out

    def apply_flexibility(self, forces: Floats) -> Floats:
        """`displacements`, less any movement that the heads are free to make apart from the cap."""
        return self._less_released(self.displacements(forces))

    def _less_released(self, moved: Floats) -> Floats:
        """Left in a residual, that movement would not shrink, and would stall the solve."""
        if self.joint.released:
            self.add_by_pile(-self.by_pile(moved, lambda kind: kind.to_released), _on_head, moved)
        return moved

    def precondition(self, displacements: Floats) -> Floats:
        """M⁻¹·displacements, where M is A without the interactions: a block Jacobi preconditioner.

        These are the forces that each pile, and the raft, would need by itself. They leave no force
        on a released freedom.
        """
        parts = [
            (own @ self._products.get(kind, kind).stiffness).ravel()
            for kind, own in self.by_type(displacements)
        ]
        if self.contact:
            parts.append(self.contact.precondition(displacements[self.raft]))
        return np.concatenate(parts)

    def axial_forces(self, forces: Floats) -> Iterator[tuple[int, Floats, Floats]]:
        """Each pile's index, depths down it, and the axial force (kN) there.

        It is the force from the pile's own tractions, plus the vertical stress from the other piles
        and the raft times the section's area.
        """
        interaction, contact = self.interaction, self.contact
        on_cells = forces[self.raft].reshape(contact.components if contact else 1, -1)
        if interaction:
            others = interaction.field(STRESS, self.by_pile(forces, self._to_shared), on_cells)[0]
            others = others[:, 0, 0]
        if contact and self.count:
            gathered = contact.exchange(on_cells, 0 * self.by_pile(forces, _at_level))[0]
            if contact.far:  # the nearby cells are counted in full below
                smooth = self._smooth_round_pile(STRESS)[: others.shape[1]]
                others = others - gathered.reshape(self.count, -1) @ smooth.T
            from_raft = {VERTICAL: gathered[:, 0, FLAT]}
            if contact.components > 1:  # the shear that points at the pile
                from_raft[LATERAL] = -gathered[:, 1, COS] - gathered[:, 2, SIN]
        for kind, own in self.by_type(forces):
            pile, members = kind.pile, kind.members
            axial = own[:, kind.blocks[0].place] @ pile.axial_force.T
            areas = np.pi * pile.sections**2
            if interaction:
                axial += others[members] @ interaction.interpolation(pile.stations).T * areas
            for traction, loads in from_raft.items() if contact else ():
                axial += loads[members] @ self._under_raft(pile, traction).T * areas
            for number, row in zip(members.tolist(), axial, strict=True):
                yield number, pile.stations, row

    def _under_raft(self, pile: SinglePile, traction: Traction) -> Floats:
        """Mean vertical stress on a pile's sections from a unit raft force: (stations, radii)."""
        assert self.contact
        disc = SeparableLoad.unit_disc(pile.shape.radius, pile.shape.head, traction)
        (spectrum,) = spectra(self.medium, disc, pile.stations, [ZZ])
        return invert(spectrum, disc.component_weights(self.contact.radii, [ZZ])[0])


def _on_head(kind: PileType) -> Floats:
    return kind.on_head


def _at_level(kind: PileType) -> Floats:
    return kind.at_head_level

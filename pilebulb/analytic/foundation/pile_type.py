"""The piles of one size among a foundation's unknowns, and the matrices that they share."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pilebulb.analytic.fields import harmonics
from pilebulb.analytic.fields.harmonics import COS, DISPLACEMENTS, Term, terms
from pilebulb.analytic.foundation.beam import AXIAL, MOMENT, SHEAR, TORQUE
from pilebulb.analytic.foundation.contact import Contact
from pilebulb.analytic.foundation.interaction import Interaction
from pilebulb.analytic.foundation.joint import SETTLEMENT, SIDEWAYS, SLOPES, SPIN, Joint
from pilebulb.analytic.foundation.pile import Harmonic, SinglePile
from pilebulb.model.arrays import Floats, Ints

_HEAD_FREEDOM = {AXIAL: SETTLEMENT, MOMENT: SLOPES[0], SHEAR: SIDEWAYS[0], TORQUE: SPIN}
_Z, _X, _Y = range(3)
# A unit of a shape as seen from afar, by its direction and whether it is turned. Each entry is a
# component of force, then 0 for the force itself or the axis of its first moment, then the size.
_MULTIPOLES = {
    (harmonics.VERTICAL, False): [(_Z, 0, 1.0)],
    (harmonics.RADIAL, False): [(_X, _X, 0.5), (_Y, _Y, 0.5)],
    (harmonics.TWISTING, True): [(_X, _Y, -0.5), (_Y, _X, 0.5)],
    (harmonics.LATERAL, False): [(_X, 0, 1.0)],
    (harmonics.LATERAL, True): [(_Y, 0, 1.0)],
    (harmonics.ROCKING, False): [(_Z, _X, 0.5)],
    (harmonics.ROCKING, True): [(_Z, _Y, 0.5)],
    (harmonics.OVALLING, False): [(_X, _X, 0.5), (_Y, _Y, -0.5)],
    (harmonics.OVALLING, True): [(_X, _Y, 0.5), (_Y, _X, 0.5)],
}


class Block(NamedTuple):
    """A harmonic's shapes, turned or not, and their place among a pile's unknowns."""

    harmonic: Harmonic
    turned: bool
    place: slice


class PileType:
    """Each pile has `size` unknowns: those of its `blocks`, and then any dipoles.

    members         (piles,): their indices in the layout
    flexibility     (size, size): S + B of a single pile, and 1/κ for the dipoles
    stiffness       (size, size): its inverse, among the forces that the joint lets the head have
    on_head         (size, 6): the forces on the head, R transposed
    to_shared       (size, …): its multipoles at the shared depths of `Interaction`, flattened
    at_head_level   (size, …): its displacement at the radii of `Contact`, flattened

    A pile that does not bend has only its axial block. Dipoles then keep its sections level: they
    are (along x or y, `dipole_depths`), flattened.
    """

    def __init__(
        self,
        pile: SinglePile,
        members: Ints,
        joint: Joint,
        interaction: Interaction | None,
        contact: Contact | None,
    ) -> None:
        self.pile, self.members, self.blocks = pile, members, list[Block]()
        start = 0
        for harmonic, turned in _harmonics(pile, joint.bends, bool(interaction or contact)):
            place = slice(start, start := start + len(harmonic.shapes))
            self.blocks.append(Block(harmonic, turned, place))
        kappa = np.zeros(0)
        if interaction and not joint.bends:
            kappa = interaction.rotational_stiffness(pile.medium, pile.shape)
        self.dipole_depths = np.flatnonzero(kappa)  # under the tip there are none
        kappa = np.tile(kappa[self.dipole_depths], 2)
        self.size = start + len(kappa)
        self.dipoles = slice(start, self.size)
        each = [block.harmonic for block in self.blocks]  # a turned block shares its twin's matrix
        own = {harmonic: harmonic.flexibility() for harmonic in dict.fromkeys(each)}
        inverses = {harmonic: np.linalg.inv(matrix) for harmonic, matrix in own.items()}
        self.flexibility = _block_diagonal(*(own[h] for h in each), np.diag(1 / kappa))
        self.on_head = np.zeros((self.size, 6))
        for harmonic, turned, place in self.blocks:
            for force, values in harmonic.beam.on_head.items():
                self.on_head[place, _HEAD_FREEDOM[force] + (turned and force != TORQUE)] = values
        inverse = _block_diagonal(*(inverses[h] for h in each), np.diag(kappa))
        self._moving_head = inverse @ self.on_head
        self.to_released = self.head_fit(joint.released)
        self.stiffness = inverse - self.to_released @ self._moving_head.T
        if interaction:
            self.to_shared = self._multipoles(interaction).reshape(self.size, -1)
        if contact:
            self.at_head_level = self._at_head_level(contact, interaction).reshape(self.size, -1)

    @property
    def springs(self) -> Floats:
        """(6, 6): the stiffness of the head of a pile that stands alone, in its joint."""
        return np.asarray(self.on_head.T @ self.stiffness @ self.on_head)

    def head_fit(self, freedoms: Sequence[int]) -> Floats:
        """X = M⁻¹·Rᵀ·(R·M⁻¹·Rᵀ)⁻¹ on some of the head's freedoms, as (size, 6).

        X·d is the forces that balance the loads d on a lone pile. Xᵀ·s is the movement of the head
        that best fits the displacements s.
        """
        fit, kept = np.zeros((self.size, 6)), list(freedoms)
        forces = self._moving_head[:, kept]
        fit[:, kept] = forces @ np.linalg.inv(self.on_head[:, kept].T @ forces)
        return fit

    def _multipoles(self, interaction: Interaction) -> Floats:
        """(size, components, 3, shared depths), as `Interaction.displacement` takes them."""
        depths, means = self.pile.elements.samples
        in_depth = means @ interaction.interpolation(depths)
        out = np.zeros((self.size, interaction.components, 3, len(interaction.depths)))
        for harmonic, turned, place in self.blocks:
            for traction, used, own in harmonic.shapes:
                for component, axis, size in _MULTIPOLES.get((traction, turned), ()):
                    if component < interaction.components:
                        out[place][own, component, axis] = size * in_depth[used]
        count = len(self.dipole_depths)
        axes, levels = np.repeat([_X, _Y], count), np.tile(self.dipole_depths, 2)
        out[self.dipoles][np.arange(2 * count), _Z, axes, levels] = 1
        return out

    def _at_head_level(self, contact: Contact, interaction: Interaction | None) -> Floats:
        """(size, components, azimuths, radii), as `Contact.exchange` takes them."""
        out = np.zeros((self.size, contact.components, contact.azimuths, len(contact.radii)))
        tables: dict[Harmonic, Floats] = {}
        for harmonic, turned, place in self.blocks:
            each: list[tuple[int, Term]] = [
                (number, term)
                for number, channel in enumerate(DISPLACEMENTS[: contact.components])
                for term in terms(channel, harmonic.shapes.harmonic)
            ]
            wanted = sorted({term.component for _, term in each})
            if harmonic not in tables:
                tables[harmonic] = harmonic.ground.at_head_level(contact.radii, wanted)
            for number, term in each:
                if term.turned == turned:
                    table = tables[harmonic][wanted.index(term.component)]
                    out[place, number, term.azimuth] += term.sign * table
        if interaction and len(self.dipole_depths):  # a dipole μ has the field −μ·∇w
            slopes = contact.slopes(interaction.depths)[:, self.dipole_depths].T
            for axis, rows in enumerate(np.split(out[self.dipoles], 2)):
                rows[:, _Z, COS + axis] = -slopes
        return out


def _harmonics(pile: SinglePile, bends: bool, in_company: bool) -> Iterator[tuple[Harmonic, bool]]:
    yield pile.axial, False
    if bends:
        yield from ((pile.bending, False), (pile.bending, True), (pile.torsion, True))
    if bends and in_company:
        yield from ((pile.ovalling, False), (pile.ovalling, True))


def _block_diagonal(*squares: np.ndarray) -> Floats:
    """As SciPy's `block_diag`, whose import takes longer than one pile's solve."""
    ends = np.cumsum([len(square) for square in squares])
    out = np.zeros((ends[-1], ends[-1]))
    for square, end in zip(squares, ends, strict=True):
        out[end - len(square) : end, end - len(square) : end] = square
    return out

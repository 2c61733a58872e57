"""Deflection, rotation, shear and moment down the piles of a solved foundation."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pilebulb.analytic.foundation.beam import MOMENT, SHEAR
from pilebulb.analytic.foundation.joint import SIDEWAYS, SLOPES
from pilebulb.analytic.foundation.pile import SinglePile
from pilebulb.analytic.foundation.pile_type import PileType
from pilebulb.model.arrays import Floats

_STIFF = 0.02  # of the pile's modulus: ground from which the shear inside the pile is counted
_SEARCHED = 400  # more depths, crowded at the head, among which the largest moment is sought


@dataclass(frozen=True, eq=False)
class Bending:
    """One pile, in m and kN. All but `depths` are (depths, 2): along x, and along y.

    `rotation` is the slope ∂w/∂x of a section. `shear` and `moment` are what the pile above a
    section puts on the pile below, in the sense of H and of (My, Mx).
    """

    depths: Floats
    deflection: Floats
    rotation: Floats
    shear: Floats
    moment: Floats
    largest_moment: float
    largest_moment_depth: float


def lateral_forces(kind: PileType, own: Floats) -> Floats:
    """From the unknowns (piles, size), those of bending: (piles, along x or y, shapes)."""
    places = [block.place for block in kind.blocks if block.harmonic is kind.pile.bending]
    return np.stack([own[:, place] for place in places], axis=1)


def section_forces(pile: SinglePile) -> tuple[Floats, Floats]:
    """The real pile's shear and moment for a unit of each shape: (bending stations, shapes).

    They are the beam's, and those of the ground inside it. In soft ground that is hardly sheared at
    all, because its neighbours' shear cancels the pile's own, so there its shear is left out.
    """
    beam, depths = pile.bending.beam, pile.bending_stations
    own, (moment, shear) = beam.forces(depths), pile.bending.ground.section_forces
    counted = ((1 - beam.contrast(depths)) / _STIFF).clip(0, 1)[:, None]
    return own[SHEAR] + counted * shear, own[MOMENT] + moment


def bending_of(kind: PileType, own: Floats, moved: Floats, loads: Floats) -> Iterator[Bending]:
    """Each member's, from its unknowns, and the six movements and forces of its head."""
    pile, shape, forces = kind.pile, kind.pile.shape, lateral_forces(kind, own).swapaxes(1, 2)
    depths, beam = pile.bending_stations, pile.bending.beam
    lost = pile.bending_deformation
    slope, deflection = moved[:, None, SLOPES], moved[:, None, SIDEWAYS]
    deflection = deflection - slope * (depths - shape.head)[:, None] - lost[SHEAR] @ forces
    shear, moment = (each @ forces for each in section_forces(pile))
    shear[:, 0], moment[:, 0] = loads[:, SIDEWAYS], loads[:, SLOPES]
    fine = np.r_[depths, shape.head + shape.length * np.linspace(0, 1, _SEARCHED)[1:] ** 2]
    between = beam.forces(fine[len(depths) :])[MOMENT] @ forces
    sizes = np.linalg.norm(np.hstack([moment, between]), axis=2)
    largest = sizes.max(axis=1).tolist(), fine[sizes.argmax(axis=1)].tolist()
    each = zip(deflection, slope - lost[MOMENT] @ forces, shear, moment, *largest, strict=True)
    return (Bending(depths, *row) for row in each)

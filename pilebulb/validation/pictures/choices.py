"""Which quantity the 3D bulb shows, and at which levels."""

import warnings
from collections.abc import Sequence

import numpy as np

from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.errors import CaseWarning, InputError
from pilebulb.model.message import listed, msg
from pilebulb.model.pushing import is_pushed
from pilebulb.validation.comparison.numerical import Numerical, Quantity
from pilebulb.validation.pictures.block import Block
from pilebulb.validation.pictures.sampling import UNITS, usual_quantity
from pilebulb.validation.pictures.scale import round_levels


def chosen_quantity(case: Case, asked: Quantity | None, numerical: Numerical | None) -> Quantity:
    if asked not in (None, *UNITS):
        raise InputError(
            msg(
                "quantity: there is no {asked!r}. Choose from: {known}.",
                asked=asked,
                known=listed(UNITS),
            )
        )
    usual = usual_quantity(case, numerical)
    if asked and (not numerical or numerical.has(asked)):
        return asked
    if not asked and usual != "settlement":
        return usual
    if asked == "horizontal_stress":
        raise InputError(
            msg("Only vertical stress is read from a result. Leave it out to draw the exact one.")
        )
    if asked == "horizontal_displacement":
        raise InputError(msg("The result has no horizontal displacement. Export all of it."))
    if asked:
        raise InputError(msg("The result has no stress. Export it, or draw quantity='settlement'."))
    warnings.warn(
        msg("The result has no stress, so settlement is drawn."), CaseWarning, stacklevel=3
    )
    return "settlement"


def checked_levels(levels: Sequence[float]) -> Floats:
    chosen = np.unique(np.asarray(levels, float))
    if not (len(chosen) and chosen[0] > 0 and np.isfinite(chosen).all()):
        raise InputError(
            msg(
                "levels: {levels} cannot be drawn. Give one or more positive numbers.",
                levels=str(levels),
            )
        )
    return chosen


def usual_levels(block: Block, lattice: Floats, values: Floats) -> Floats:
    """From the lowest shell that closes within the block, to the values just under the tips."""
    piles = block.case.piles
    depth = lattice[..., 2]
    if len(piles):
        clear = np.abs(depth - piles.each("tip").min()) > 0.3 * piles.each("base_radius").max()
        clear &= depth > block.top + is_pushed(block.case) * piles.each("radius").min()
    else:  # stress is unbounded at the raft's edge
        clear = depth > block.top + 0.05 * block.reach
    if is_pushed(block.case):  # the load may point any way, and so reach any side first
        low = max(
            abs(face).max() for face in (values[[0, -1]], values[:, [0, -1]], values[..., -1])
        )
        return round_levels(float(low), float(abs(values[clear]).max()) or 1.0)
    foot = 0.0 if block.depth == block.case.ground.rigid_base else values[..., -1].max()
    return round_levels(float(max(foot, values[-1].max())), float(values[clear].max()))

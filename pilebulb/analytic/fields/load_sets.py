"""Piles in sets that load the ground alike, so that a few modes serve them all."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pilebulb.analytic.fields.kernels.lookup import Singles
from pilebulb.analytic.fields.loading import Loading
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.patterns import PileLoad

_ROUNDING = 1e-10  # a mode this weak beside the first is only rounding error


@dataclass(frozen=True, eq=False)
class LoadSet:
    """Piles of one type: pile n stands at xy[n] and loads the ground by Σ weights[n]·modes."""

    modes: tuple[Loading, ...]
    xy: Floats
    """(piles, 2)."""
    weights: Floats
    """(piles, modes)."""
    members: Sequence[int] = ()
    """Their numbers in the case."""
    turned: Floats | None = None
    """(piles, modes): the weights of the same modes turned from cos mθ to sin mθ, if any are."""
    tables: dict[Hashable, tuple[int, Singles]] = field(
        default_factory=dict, init=False, repr=False
    )
    """What has been tabulated so far, each with the number of its first row of panels."""

    @property
    def harmonic(self) -> int:
        return self.modes[0].directions[0].harmonic

    @cached_property
    def used(self) -> Ints:
        """(piles, 2): the start and the end of the run of modes in which each pile has weight."""
        held = (self.weights != 0) | (self.turned is not None and self.turned != 0)
        return np.column_stack(
            [held.argmax(axis=1), len(self.modes) - held[:, ::-1].argmax(axis=1)]
        )

    @cached_property
    def extent(self) -> tuple[float, float, float]:
        """The greatest radius of its loads, and their least and greatest depth."""
        bands = np.vstack([mode.bands for mode in self.modes])
        return float(bands[:, 3].max()), float(bands[:, 1].min()), float(bands[:, 4].max())


def load_sets(loads: Sequence[PileLoad], xy: Floats) -> list[LoadSet]:
    """Group piles of one geometry, and find the fewest modes that make up all their tractions.

    Tractions that are proportional to the load need one mode. A head friction that stays the
    same under unequal loads needs two. The modes are the right singular vectors of the matrix
    (piles, tractions), and the weights are each pile's components along them.
    """
    alike = defaultdict(list)
    for i, load in enumerate(loads):
        if load.tip_force or load.friction.any():
            alike[load.radius, load.base_radius, load.tip, load.depths.tobytes()].append(i)
    found = []
    for members in alike.values():
        first = loads[members[0]]
        area = np.pi * first.base_radius**2
        friction = np.array([loads[i].friction for i in members])
        tractions = np.column_stack([friction, [loads[i].tip_force / area for i in members]])
        _, singular_values, shapes = np.linalg.svd(tractions, full_matrices=False)
        shapes = shapes[singular_values > _ROUNDING * singular_values[0]] * tractions.any(axis=0)
        modes = (replace(first, friction=s[:-1], tip_force=s[-1] * area) for s in shapes)
        weights = tractions @ shapes.T
        found.append(LoadSet(tuple(map(Loading.of, modes)), xy[members], weights, members))
    return found

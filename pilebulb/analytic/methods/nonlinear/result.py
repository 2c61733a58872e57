"""The result of `nonlinear`."""

from dataclasses import dataclass, field
from typing import Any

from pilebulb.analytic.methods.nonlinear.fitting import Fit
from pilebulb.analytic.results import Check, Result, Settlement, mean_of
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.message import msg

TITLE = msg("Piles that slip")


@dataclass(frozen=True, kw_only=True)
class Nonlinear(Result):
    """`settlement_mm` is the mean of the heads, or of a raft with no piles.

    Under a load beyond the capacity it is None, as is all else that describes the loaded state.
    """

    settlement_mm: float | None = None
    load_kN: float
    capacity_kN: float
    """The load at failure, if all the loads grow in proportion."""
    factor_of_safety: float
    law: str
    modulus: str
    shaft_kN: float
    """The sum of the limits in compression on all the shafts; and likewise the next two."""
    base_kN: float
    raft_kN: float
    pile_capacities_kN: tuple[float, ...]
    curve: dict[str, Floats]
    """`load_kN` and `settlement_mm`, from rest to failure, and under a raft its `raft_share`."""
    curve_pile_loads_kN: Floats = field(repr=False)
    """At each point of the curve, the load on each pile."""
    pile_settlements_mm: tuple[float, ...] | None = None
    pile_loads_kN: tuple[float, ...] | None = None
    pile_base_loads_kN: tuple[float, ...] | None = None
    pile_springs_MN_m: tuple[float, ...] | None = None
    """Secants: each pile's load over its settlement, with all its neighbours loaded."""
    differential_settlement_mm: float | None = None
    tilt: float | None = None
    raft_share: float | None = None
    lifted_area_m2: float | None = None
    yielded_area_m2: float | None = None
    """Of the raft's underside: where it has left the ground, and where it is at its limit."""
    axial_forces: dict[str, dict[str, Floats]] | None = field(default=None, repr=False)
    """For each pile by name, `depth_m` and `force_kN`."""
    raft_nodes: dict[str, Floats] | None = field(default=None, repr=False)
    raft_triangles: Ints | None = field(default=None, repr=False)
    subgrade: dict[str, Any] | None = field(default=None, repr=False)
    """These three are as in `elastic`."""
    downdrag: dict[str, Any] | None = None
    """For each pile, `neutral_plane_m`, `drag_kN` and `max_force_kN`. Also the ground's
    `surface_settlement_mm`, and the foundation's `settlement_before_mm`."""
    fit: Fit | None = None
    combination: str | None = None
    """The one that all the above are for."""
    factors_of_safety: dict[str, float] | None = None
    """Of each combination that presses or pulls."""
    overloads: tuple[Check, ...] = ()
    """A failed check for each combination that is beyond the capacity."""

    def settlement_rows(self) -> list[Settlement]:
        if self.settlement_mm is None:
            return []
        where = mean_of(len(self.pile_capacities_kN))
        return [Settlement(self.settlement_mm, where, self.modulus)]

    def check_rows(self) -> list[Check]:
        return list(self.overloads)

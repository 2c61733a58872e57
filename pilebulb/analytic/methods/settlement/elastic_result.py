"""The result of `elastic` for real piles and rafts."""

from dataclasses import dataclass, field
from typing import Any

from pilebulb.analytic.methods.friction.fit import PatternFit
from pilebulb.analytic.results import Deflection, Result, Settlement, mean_of
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.message import msg

Pairs = tuple[tuple[float, float], ...]


@dataclass(frozen=True, kw_only=True)
class Elastic(Result):
    """`settlement_mm` is the mean of the heads, or of a raft with no piles.

    Friction is that of the most loaded pile. What needs a pile, or a plate, is None without one.
    """

    settlement_mm: float
    pile_settlements_mm: tuple[float, ...]
    pile_loads_kN: tuple[float, ...]
    differential_settlement_mm: float
    tilt: float
    tip_ratio: float | None = None
    nearest_pattern: PatternFit | None = None
    friction: dict[str, Floats] = field(default_factory=dict)
    """`depth_m` and `friction_kPa`, in steps."""
    axial_forces: dict[str, dict[str, Floats]] = field(default_factory=dict)
    """For each pile by name, `depth_m` and `force_kN`."""
    pile_stiffness_MN_m: float | None = None
    """Of the most loaded pile, standing alone."""
    settlement_ratio: float | None = None
    """Mean settlement over that of the piles standing alone under the mean load."""
    empirical_settlement_ratio: float | None = None
    raft_share: float | None
    contact_pressure: dict[str, Floats] | None = None
    """Under a rectangle: `pressure_kPa[i][j]` acts between `x_m[i:i + 2]` and `y_m[j:j + 2]`."""
    modulus_factor: float
    model: str = "pile"
    pile_springs_MN_m: tuple[float, ...] = ()
    """Each pile's load over its settlement, with all its neighbours loaded."""
    raft_nodes: dict[str, Floats] | None = field(default=None, repr=False)
    """Of a plate: places, settlement, contact pressure, moments and shears."""
    raft_triangles: Ints | None = field(default=None, repr=False)
    """The nodes of each triangle, counted from 0."""
    subgrade: dict[str, Any] | None = field(default=None, repr=False)
    """The cells of contact: their outlines, and the modulus of subgrade reaction in each."""
    columns: dict[str, Any] | None = field(default=None, repr=False)
    """The columns' settlements, and under `pairs` how adjacent ones differ."""
    angular_distortion: float | None = None
    """The greatest between adjacent columns."""
    net_settlement_mm: float | None = None
    """In a basement: the settlement if the weight of the ground dug out is taken off the load."""
    combination: str | None = None
    """The one that all the above are for."""
    combinations: dict[str, dict[str, Any]] | None = field(default=None, repr=False)
    pile_load_envelope: dict[str, Any] | None = field(default=None, repr=False)
    raft_envelope: dict[str, Floats] | None = field(default=None, repr=False)
    head_deflections_mm: Pairs | None = None
    """Of each pile, along [x, y]. This and what follows are None unless the piles were let bend."""
    head_rotations: Pairs | None = None
    """Settlement for each metre along [x, y]."""
    head_shears_kN: Pairs | None = None
    head_moments_kNm: Pairs | None = None
    """[Mx, My]."""
    head_torsions_kNm: tuple[float, ...] | None = None
    max_moments_kNm: tuple[float, ...] | None = None
    bending: dict[str, dict[str, Floats]] | None = field(default=None, repr=False)
    """By pile name: `depth_m`, `deflection_mm`, `rotation`, `shear_kN` and `moment_kNm`."""
    lateral_envelope: dict[str, Any] | None = field(default=None, repr=False)
    cap_movement: list[dict[str, Any]] | None = None
    """For each cap, about `at_m`: `settlement_mm`, `rotation`, `deflection_mm` and `spin`."""
    cap_stiffness: list[dict[str, Any]] | None = field(default=None, repr=False)
    """For each cap that holds its heads, about `at_m`: `freedoms`, and `matrix` in kN and m."""
    governing_deflection: Deflection | None = None
    """The greatest sizes among the piles, under the combination that governs sideways."""
    worst_bending: Deflection | None = None
    """The same under another combination, if that gives a pile a greater moment."""
    is_pressed: bool = True
    """Whether there is any vertical load."""

    def deflection_rows(self) -> list[Deflection]:
        return [row for row in (self.governing_deflection, self.worst_bending) if row]

    def settlement_rows(self) -> list[Settlement]:
        if not self.is_pressed:
            return []
        where = mean_of(len(self.pile_loads_kN))
        return [
            Settlement(self.settlement_mm, where, modulus_used(self.modulus_factor), kind="exact")
        ]


def modulus_used(factor: float) -> str:
    return msg("E, by layer") if factor == 1 else f"E × {factor:.3g}"

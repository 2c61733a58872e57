"""The errors of a finite-element result against the exact solution, and profiles of both."""

from dataclasses import dataclass

import numpy as np

from pilebulb.analytic import case_fields as fields
from pilebulb.analytic.case_fields import Theory, reference_settlement
from pilebulb.analytic.methods.settlement.elastic_model import ground_of
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.errors import InputError
from pilebulb.model.message import msg, msg_in
from pilebulb.model.pushing import is_pushed
from pilebulb.validation.comparison.exact import KnownValues
from pilebulb.validation.comparison.numerical import Numerical, Quantity
from pilebulb.validation.comparison.numerical.interface import Line, component
from pilebulb.validation.comparison.sway import Sway, movement_scale, settles, sway_of
from pilebulb.validation.comparison.walls import walls_caveats
from pilebulb.validation.comparison.zone import Zone

_NIL = 1e-9  # of its error: an exact field that is so small is zero but for rounding


@dataclass(frozen=True, eq=False)
class Pair:
    """One quantity at the same points, by both methods."""

    analytic: Floats
    numerical: Floats


@dataclass(frozen=True, eq=False)
class Profile:
    """Settlement (m) and vertical stress (kPa) along a line."""

    position: Floats
    """m: depth on the axis, or distance from the axis on the surface."""
    settlement: Pair
    vertical_stress: Pair | None


@dataclass(frozen=True, eq=False)
class Comparison:
    """How far a result is from the exact solution. Settlements are in m, errors are fractions."""

    theory: Theory
    analytic_settlement: float
    numerical_settlement: float
    settlement_l2: float
    vertical_stress_l2: float | None
    """None if the result has no stress."""
    spread_error: float
    """Root-mean-square error of settlement in the zone, over the foundation's settlement."""
    zone: Zone
    """Where these errors were taken."""
    axis: Profile
    surface: Profile
    warnings: tuple[str, ...]
    """Reasons why the two should differ, even on a perfect mesh."""
    sway: Sway | None = None
    """None unless the foundation is pushed or tilted."""
    horizontal_l2: float | None = None
    """Of the horizontal displacement, if it is pushed."""
    movement: float | None = None
    """Where the foundation hardly settles, its largest movement, which errors are set against."""

    @property
    def settlement_error(self) -> float:
        """Numerical over analytic, less one: negative when the FE model is too stiff."""
        difference = self.numerical_settlement - self.analytic_settlement
        return difference / (self.movement or self.analytic_settlement)


def compare(numerical: Numerical, theory: Theory = "layered") -> Comparison:
    """Compare in the zone, down the foundation's axis and along the surface.

    With f the finite-element value, e the exact one and V the volume that a sample stands for,

        rms(x) = √(Σ V x² / Σ V)
        L2 error = rms(f − e) / rms(e)
        spread error = rms(f − e) of settlement / the foundation's exact settlement.

    A foundation that hardly settles has its largest movement in place of its settlement, and the
    larger of the errors of settlement and of horizontal displacement.
    """
    case = numerical.case
    if not (case.total_load or case.piles.load.any() or is_pushed(case)):
        raise InputError(
            msg("The piles carry no load, so there is nothing to compare. Set load_kN.")
        )
    norms = norms_of(numerical, theory)
    settlement, stress = norms["settlement"], norms["vertical_stress"]
    assert settlement, "every result has displacement"
    exact = reference_settlement(case, numerical.model, theory)
    walls = walls_caveats(case, exact) if numerical.has_walls and theory == "layered" else []
    scale, movement, spread = movement_scale(case, numerical.model, theory), None, settlement.error
    sideways = norms.get("horizontal_displacement")
    if not settles(case, theory):
        movement, spread = scale, max(spread, sideways.error if sideways else 0.0)
    return Comparison(
        theory=theory,
        analytic_settlement=exact,
        numerical_settlement=numerical.settlement,
        settlement_l2=settlement.relative,
        vertical_stress_l2=stress.relative if stress else None,
        spread_error=spread / scale,
        zone=numerical.zone,
        axis=_profile(numerical, "axis", theory),
        surface=_profile(numerical, "surface", theory),
        warnings=(*_theory_caveats(case, theory), *numerical.caveats, *walls),
        sway=sway_of(numerical, theory),
        horizontal_l2=sideways.relative if sideways else None,
        movement=movement,
    )


def exact_values(exact: KnownValues, quantity: Quantity, points: Floats, theory: Theory) -> Floats:
    """Displacement (m) or stress (kPa) at points (n, 3)."""
    if quantity.startswith("horizontal"):
        whole = fields.stress if "stress" in quantity else fields.displacement
        return component(exact.case, quantity, exact.at(whole, points, theory))
    field = fields.settlement if quantity == "settlement" else fields.vertical_stress
    return exact.at(field, points, theory)


def analytic_name(case: Case, theory: Theory) -> str:
    """What to call the analytic side."""
    if not case.transfer:
        return msg("Boundary elements")
    if ground_of(case, theory).is_half_space:
        return msg_in("a solution", "Mindlin")
    return msg("Layered elasticity")


@dataclass(frozen=True)
class _Norms:
    """Volume-weighted root mean squares over the zone."""

    error: float
    exact: float

    @property
    def relative(self) -> float:
        """Under a torsion alone nothing settles, and all that is found is then error."""
        return self.error / self.exact if self.exact > _NIL * self.error else float(self.error > 0)


def norms_of(numerical: Numerical, theory: Theory) -> dict[Quantity, _Norms | None]:
    """Of each quantity that is compared. None marks one that the result lacks."""
    quantities: list[Quantity] = ["settlement", "vertical_stress"]
    if is_pushed(numerical.case):
        quantities.append("horizontal_displacement")
    return {quantity: _norms(numerical, quantity, theory) for quantity in quantities}


def _norms(numerical: Numerical, quantity: Quantity, theory: Theory) -> _Norms | None:
    if (samples := numerical.samples(quantity)) is None:
        return None
    exact = exact_values(numerical.known, quantity, samples.points, theory)
    squares = np.average([(samples.values - exact) ** 2, exact**2], 1, samples.volumes)
    return _Norms(*np.sqrt(squares).tolist())


def _profile(numerical: Numerical, line: Line, theory: Theory) -> Profile:
    found = numerical.along(line)

    def paired(quantity: Quantity, values: Floats) -> Pair:
        exact = exact_values(KnownValues(numerical.case), quantity, found.points, theory)
        return Pair(exact, values)

    settlement, stress = paired("settlement", found.settlement), found.vertical_stress
    return Profile(
        found.position, settlement, None if stress is None else paired("vertical_stress", stress)
    )


def _theory_caveats(case: Case, theory: Theory) -> list[str]:
    if theory != "mindlin" or case.elastic_ground.is_half_space:
        return []
    return [
        msg(
            "Mindlin's solution takes the bearing layer as a half-space, while the FE model has "
            "the case's layers and base: the differences are not errors of the mesh."
        )
    ]

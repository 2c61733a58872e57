"""The values that every picture draws: exact, finite-element, and their difference."""

from functools import partial

from pilebulb.analytic.case_fields import Theory
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.pushing import is_mostly_vertical, is_pushed
from pilebulb.validation.comparison.compare import exact_values
from pilebulb.validation.comparison.exact import KnownValues
from pilebulb.validation.comparison.numerical import Numerical, Quantity
from pilebulb.validation.comparison.numerical.interface import by_mirrors, by_rings
from pilebulb.validation.fe.symmetry import part_of

UNITS: dict[Quantity, str] = {
    "vertical_stress": "kPa",
    "settlement": "mm",
    "horizontal_displacement": "mm",
    "horizontal_stress": "kPa",
}


def panels(
    case: Case,
    numerical: Numerical | None,
    quantity: Quantity,
    points: Floats,
    theory: Theory | None = "layered",
) -> list[Floats]:
    """Values in `UNITS` at points (..., 3): exact, numerical, and numerical less exact.

    Without a result there is only the first, and without a theory only the second. NaN marks the
    points that are beyond the result.
    """
    flat, found = points.reshape(-1, 3), []
    if theory:
        exact = partial(exact_values, KnownValues(case), quantity, theory=theory)
        if quantity.startswith("horizontal"):  # which symmetry may turn round
            found.append(exact(flat))
        elif is_axisymmetric(case):
            found.append(by_rings(case, exact, flat))
        else:
            found.append(by_mirrors(case, part_of(case, "auto").mirror, exact, flat))
    if numerical:
        found.append(numerical.values_at(quantity, flat))
    if len(found) == 2:
        found.append(found[1] - found[0])
    factor = 1e3 if UNITS[quantity] == "mm" else 1.0
    return [factor * values.reshape(points.shape[:-1]) for values in found]


def is_axisymmetric(case: Case) -> bool:
    """Whether the exact field is: that of one pile with no raft, under a vertical load."""
    is_alone = len(case.piles) == 1 and case.raft is None
    return is_alone and (bool(case.transfer) or case.lateral_loads is None)


def usual_quantity(case: Case, numerical: Numerical | None) -> Quantity:
    """Vertical stress, unless the load is mostly sideways or the result has no stress."""
    if not is_mostly_vertical(case) and (not numerical or numerical.has("horizontal_displacement")):
        return "horizontal_displacement"
    return "settlement" if numerical and not numerical.has_stress else "vertical_stress"


def further_quantities(numerical: Numerical) -> list[Quantity]:
    """What a foundation that is pushed gets pictures of, beside the usual one."""
    case = numerical.case
    both: tuple[Quantity, ...] = ("horizontal_displacement", "horizontal_stress")
    usual = usual_quantity(case, numerical)
    return [q for q in both if is_pushed(case) and numerical.has(q) and q != usual]

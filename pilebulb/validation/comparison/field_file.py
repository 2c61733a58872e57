"""The analytic, numerical and difference fields at a mesh's nodes, and their VTU file."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pilebulb.analytic import case_fields as fields
from pilebulb.analytic.case_fields import Theory
from pilebulb.analytic.methods.settlement.elastic_model import solved
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.files import replacing
from pilebulb.model.positions import ROUNDING
from pilebulb.model.pushing import is_pushed
from pilebulb.validation.comparison.exact import KnownValues
from pilebulb.validation.comparison.numerical.interface import Nodes, Numerical, Quantity, component

_BENDING_FREEDOMS = 3  # at a node of a plate: w, βx and βy


def write_fields(path: Path | str, numerical: Numerical, theory: Theory | None = "layered") -> None:
    """Write the arrays that docs/comparison.md lists; with no theory, the numerical ones alone."""
    arrays = field_arrays(numerical.case, numerical.nodes(), theory, numerical.known)
    with replacing(path) as scratch:
        numerical.write_vtu(scratch, arrays)


def field_arrays(
    case: Case, nodes: Nodes, theory: Theory | None = "layered", known: KnownValues | None = None
) -> dict[str, NDArray[Any]]:
    """Arrays by name. Whole vectors and tensors are given where the nodes have them."""
    moved = stress = None
    pushed, known = is_pushed(case), known or KnownValues(case)
    if theory:
        exact = (
            fields.displacement if pushed or _is_whole(nodes.displacement) else fields.settlement
        )
        moved = known.at(exact, nodes.points, theory)
        if nodes.in_plate is not None:
            _move_with_plate(case, nodes.points, nodes.in_plate, theory, moved)
        exact = fields.stress if pushed or _is_whole(nodes.stress) else fields.vertical_stress
        stress = known.at(exact, nodes.stress_points, theory)
    sideways = _horizontal(case, nodes, moved, stress) if pushed else {}
    if moved is not None and not _is_whole(nodes.displacement):
        moved = _vertical(moved)
    if stress is not None and not _is_whole(nodes.stress):
        stress = _vertical(stress)
    arrays: dict[str, NDArray[Any]] = {}
    for side, values in _sides(moved, nodes.displacement).items():
        arrays[f"settlement_{side}_mm"] = 1e3 * _vertical(values)
        if _is_whole(values):
            arrays[f"displacement_{side}_m"] = values @ nodes.axes
    for side, values in _sides(stress, nodes.stress).items():
        arrays[f"vertical_stress_{side}_kPa"] = _vertical(values)
        if _is_whole(values):
            arrays[f"stress_{side}_kPa"] = values
    return arrays | sideways | (nodes.flags if theory else {})


def _horizontal(
    case: Case, nodes: Nodes, moved: Floats | None, stress: Floats | None
) -> dict[str, Floats]:
    """Displacement and normal stress along the push, from the exact vectors and tensors."""

    def along(quantity: Quantity, values: Floats | None) -> Floats | None:
        return (
            component(case, quantity, values) if values is not None and _is_whole(values) else None
        )

    exact, found = (along("horizontal_displacement", v) for v in (moved, nodes.displacement))
    movements = _sides(exact, nodes.sideways if found is None else found)
    stresses = _sides(*(along("horizontal_stress", v) for v in (stress, nodes.stress)))
    return {
        **{f"horizontal_displacement_{side}_mm": 1e3 * v for side, v in movements.items()},
        **{f"horizontal_stress_{side}_kPa": v for side, v in stresses.items()},
    }


def _move_with_plate(
    case: Case, points: Floats, heights: Floats, theory: Theory, moved: Floats
) -> None:
    """Where a node has a height in the slab, put the plate's displacement into `moved`.

    A normal stays straight: at z under the slab's middle it moves sideways by z·(βx, βy). A plate
    that holds the heads has its own (ux, uy) at the underside, and z is then measured from there.
    """
    answer, inside = solved(case, theory), np.isfinite(heights)
    if answer.raft is None or not inside.any():
        return
    xy = points[inside, :2]
    plate = answer.raft.mesh.at(xy) @ answer.movement.reshape(len(answer.raft.mesh.points), -1)
    _vertical(moved)[inside] = plate[:, 0]
    if _is_whole(moved) and plate.shape[1] > _BENDING_FREEDOMS:
        moved[inside, :2] = plate[:, 3:5] - heights[inside, None] * plate[:, 1:3]
    elif _is_whole(moved):
        under_middle = answer.raft.slab.thickness_at(xy, ROUNDING) / 2 - heights[inside]
        moved[inside, :2] = under_middle[:, None] * plate[:, 1:]


def _sides(analytic: Floats | None, numerical: Floats | None) -> dict[str, Floats]:
    difference = None if analytic is None or numerical is None else numerical - analytic
    sides = {"analytic": analytic, "numerical": numerical, "difference": difference}
    return {side: values for side, values in sides.items() if values is not None}


def _is_whole(values: Floats | None) -> bool:
    return values is not None and values.ndim == 2


def _vertical(values: Floats) -> Floats:
    return values[:, 2] if _is_whole(values) else values

"""Each pile, the differential settlement and the raft's shape, against the exact solution."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from pilebulb.analytic import case_fields as fields
from pilebulb.analytic.methods.settlement.elastic_model import solved
from pilebulb.analytic.results import Cell, Sheet
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.case import Case
from pilebulb.model.message import msg
from pilebulb.model.positions import ROUNDING, spots_on
from pilebulb.validation.comparison.diagnoses.evidence.images import Confined
from pilebulb.validation.comparison.numerical.foreign import SAME_LEVEL, ForeignResult
from pilebulb.validation.comparison.numerical.foreign_piles import ForeignPiles, Outline

_INSIDE = 0.75  # half-widths: a solver averages the stress of a node on the face with the ground's
_UPPER_SHAFT = 0.45  # of the length. Above this, and two diameters under the head, force is read
_MOST_NODES = 24  # in one pile
_CONCRETE = (
    0.3  # of the exact stress: less in most piles is the ground's, round a beam or in a bore
)
FOR_FORCES = 1.5
"""Times the tolerance: stress is a derivative, and an ordinary mesh gives it less well."""
# The raft's shape may be off by the tolerance times these shares, of the exact differential
# settlement and of the mean. Sound shells, solids and plates differ by about half of that.
_OF_DIFFERENCE, _OF_MEAN = 1.2, 0.6


@dataclass(frozen=True, kw_only=True)
class Piles:
    """Lists have a value for each pile, and errors are fractions. What is not known is None.

    Forces and differences are set against the exact solution in the model's own box.
    """

    names: tuple[str, ...]
    x_m: tuple[float, ...]
    y_m: tuple[float, ...]
    settlement_mm: tuple[float, ...]
    exact_settlement_mm: tuple[float, ...]
    boxed_settlement_mm: tuple[float, ...]
    """The exact one in the model's own box."""
    settlement_errors: tuple[float, ...]
    """Over the pile's exact settlement, or the mean if that is more; and likewise for loads."""
    load_kN: tuple[float | None, ...]
    exact_load_kN: tuple[float, ...]
    load_errors: tuple[float | None, ...]
    differential_mm: float
    exact_differential_mm: float
    """The greatest less the least, over the piles and the raft."""
    shape_error_mm: float
    """The same of theirs less the exact one: 0 if they differ only by an even settlement."""
    allowed_shape_error_mm: float
    tolerance: float

    def _worst(self, errors: tuple[float | None, ...]) -> tuple[int, float]:
        known = [(n, error) for n, error in enumerate(errors) if error is not None]
        return max(known, key=lambda row: round(abs(row[1]), 6), default=(0, 0.0))

    @property
    def has_loads(self) -> bool:
        return any(load is not None for load in self.load_kN)

    @property
    def shape_agrees(self) -> bool:
        return self.shape_error_mm <= self.allowed_shape_error_mm

    @property
    def loads_agree(self) -> bool:
        return abs(self._worst(self.load_errors)[1]) <= FOR_FORCES * self.tolerance

    def share_alike(self, margin: float, settlement_mm: float) -> bool:
        """Whether the shape and the forces agree, given `margin` more of the settlement or load."""
        return (
            self.shape_error_mm <= self.allowed_shape_error_mm + margin * abs(settlement_mm)
            and abs(self._worst(self.load_errors)[1]) <= FOR_FORCES * self.tolerance + margin
        )

    @property
    def agree(self) -> bool:
        settle = abs(self._worst(self.settlement_errors)[1]) <= self.tolerance
        return settle and self.shape_agrees and self.loads_agree

    @property
    def sentences(self) -> list[str]:
        said: list[str] = []
        if len(self.names) > 1:
            pile, error = self._worst(self.settlement_errors)
            said.append(
                msg(
                    "Of the piles, {pile} is furthest off in settlement, by {error:+.1%}.",
                    pile=self.names[pile],
                    error=error,
                )
            )
        if len(self.names) != 1 or not self.shape_agrees:
            said.append(
                msg(
                    "The differential settlement is {found:.3g} mm against {exact:.3g} mm, and the "
                    "shape is off by {error:.2g} mm, where {allowed:.2g} mm is allowed.",
                    found=round(self.differential_mm, 2),
                    exact=round(self.exact_differential_mm, 2),
                    error=round(self.shape_error_mm, 2),
                    allowed=self.allowed_shape_error_mm,
                )
            )
        if self.has_loads and (len(self.names) > 1 or not self.loads_agree):
            pile, error = self._worst(self.load_errors)
            said.append(
                msg(
                    "The force in pile {pile} is furthest off, by {error:+.1%}, where "
                    "{allowed:.1%} is allowed.",
                    pile=self.names[pile],
                    error=error,
                    allowed=FOR_FORCES * self.tolerance,
                )
            )
        return said

    def sheet(self) -> Sheet:
        def percent(errors: tuple[float | None, ...]) -> list[Cell]:
            return [None if error is None else round(100 * error, 1) + 0.0 for error in errors]

        exact, off = msg("exact"), msg("off (%)")
        columns = [
            *((msg("pile"), self.names), (msg("x (m)"), self.x_m), (msg("y (m)"), self.y_m)),
            *((msg("settlement (mm)"), self.settlement_mm), (exact, self.exact_settlement_mm)),
            (off, percent(self.settlement_errors)),
        ]
        if self.has_loads:
            columns += [(msg("load (kN)"), self.load_kN), (exact, self.exact_load_kN)]
            columns.append((off, percent(self.load_errors)))
        rows = tuple(zip(*(values for _, values in columns), strict=True))
        return Sheet(
            msg("Each pile, against the exact solution"), tuple(h for h, _ in columns), rows
        )


def piles_of(modelled: ForeignPiles, confined: Confined, tolerance: float) -> Piles:
    result, boxed = modelled.result, confined.case
    case, piles, moved = result.case, result.case.piles, 1e3 * result.observed.displacement[:, 2]
    gauges, under = result.gauges[: len(piles)], underside_nodes(result)
    exact, in_box = (1e3 * _at_gauges(result, each)[: len(piles)] for each in (case, boxed))
    sides = 1e3 * (confined.at_gauges - confined.over_base)
    mean = abs(1e3 * result.exact_settlement)
    found = moved[np.r_[gauges, under]]
    expected = np.r_[in_box, 1e3 * underside_settlement(result, boxed, under)]
    if not len(found):  # a pressure on the ground, with neither piles nor stiffness
        found, expected = (
            moved[result.gauges],
            1e3 * fields.settlement(boxed, result.at(result.gauges)),
        )
    exact_loads = solved(boxed, "layered").loads
    excess, where_read = _excess_force(modelled, boxed) if len(piles) else np.zeros((2, 0))
    # Under a limp raft a pile gathers nearly all its force below the head.
    scale = np.maximum(abs(exact_loads), abs(where_read))
    scale = np.maximum(scale, scale.sum() / max(len(piles), 1))
    return Piles(
        names=piles.names,
        x_m=tuple(piles.x.tolist()),
        y_m=tuple(piles.y.tolist()),
        settlement_mm=tuple(moved[gauges].tolist()),
        exact_settlement_mm=tuple(exact.tolist()),
        boxed_settlement_mm=tuple((in_box + sides).tolist()),
        settlement_errors=tuple(((moved[gauges] - exact) / np.maximum(abs(exact), mean)).tolist()),
        load_kN=_known(exact_loads + excess),
        exact_load_kN=tuple(exact_loads.tolist()),
        load_errors=_known(excess / scale),
        differential_mm=float(np.ptp(found)),
        exact_differential_mm=float(np.ptp(expected)),
        shape_error_mm=float(np.ptp(found - expected)),
        allowed_shape_error_mm=float(
            tolerance * (_OF_DIFFERENCE * np.ptp(expected) + _OF_MEAN * mean)
        ),
        tolerance=tolerance,
    )


def _known(values: Floats) -> tuple[float | None, ...]:
    return tuple(None if np.isnan(value) else value for value in values.tolist())


def _at_gauges(result: ForeignResult, case: Case) -> Floats:
    if result.gauges_on_heads:
        return solved(case, "layered").settlements
    return fields.settlement(case, result.at(result.gauges))


def underside_nodes(result: ForeignResult) -> Ints:
    """Nodes that are spread evenly over a raft that has stiffness, and move with it."""
    case, observed = result.case, result.observed
    if not (case.slab and case.has_cap):
        return np.zeros(0, int)
    if case.rigid_cap and case.slab.depth > 0 and not case.slab.bears:
        return np.zeros(0, int)  # it needs no cells, so those in its place may be the ground's
    heights = case.slab.depth - observed.points[:, 2]
    near = (heights > -SAME_LEVEL) & (heights < case.slab.thickest + SAME_LEVEL)
    own = (heights > SAME_LEVEL) | (False if observed.in_raft is None else observed.in_raft)
    near &= own | (case.slab.bears & (observed.volumes > 0))
    nodes = np.flatnonzero(near)
    nodes = nodes[case.slab.covers(observed.points[nodes, :2], ROUNDING)]
    if not len(nodes):
        return nodes
    spots = np.vstack([spots_on(case.slab), case.slab.corners])
    spots = np.column_stack([spots, np.full(len(spots), case.slab.depth)])
    return np.unique(nodes[KDTree(observed.points[nodes]).query(spots)[1]])


def underside_settlement(result: ForeignResult, case: Case, nodes: Ints) -> Floats:
    """The exact one at those nodes, for the case or a variant of it."""
    if not len(nodes):
        return np.zeros(0)
    answer, xy = solved(case, "layered"), result.observed.points[nodes, :2]
    if raft := answer.raft:
        return np.asarray(raft.mesh.at(xy) @ answer.movement[:: raft.freedoms])
    return np.asarray(
        answer.settlement + (xy - case.piles.xy.mean(axis=0)) @ (answer.slope or (0, 0))
    )


def _excess_force(modelled: ForeignPiles, case: Case) -> Floats:
    """kN by which each pile's force exceeds the exact one in its upper shaft, and that: (2, piles).

    Their force is the mean stress inside the pile, times the area that it was meshed with. Where it
    is not known, the two are NaN and 0.
    """
    result, piles, outline = modelled.result, case.piles, modelled.outline
    stress, excess = result.observed.vertical_stress, np.outer([np.nan, 0], np.ones(len(piles)))
    if stress is None or modelled.are_embedded or (outline and not outline.half_width):
        return excess
    # A width whose outline is not seen is taken as the case's, meshed as the others are.
    usual = replace(outline, half_width=1.0) if outline else Outline(1.0, piles.is_square)
    inside, meshed = dict[int, Ints](), np.ones(len(piles))
    for pile in np.unique(modelled.original).tolist():
        shape = piles.shape(pile)
        own = modelled.outlines.get(shape.diameter, usual)
        as_round = (4 / np.pi) ** (own.square - piles.is_square)
        meshed[pile] = own.half_width**2 * own.fullness * as_round
        top = shape.head + min(2 * shape.diameter, shape.length / 5)
        bottom = shape.head + _UPPER_SHAFT * (shape.length - shape.bell_height)
        # A hollow pile is read only if it was modelled as a solid one, which fills its bore.
        reach = min(_INSIDE * shape.half_width, 0.9 * shape.bore / 2 or np.inf)
        nodes = modelled.around(modelled.xy[pile], min(own.half_width, 1) * reach, top, bottom)
        if own.half_width and len(nodes := nodes[np.isfinite(stress[nodes])]):
            inside[pile] = nodes[:: len(nodes) // _MOST_NODES + 1]
    if not inside:
        return excess
    every, counts = np.concatenate(list(inside.values())), list(map(len, inside.values()))
    found, exact = (
        np.add.reduceat(values, np.cumsum(counts) - counts) / counts
        for values in (stress[every], fields.vertical_stress(case, result.at(every)))
    )
    if np.median(abs(found)) < _CONCRETE * np.median(abs(exact)) * min(
        abs(result.settlement_ratio), 1
    ):
        return excess
    read = list(inside)
    excess[:, read] = np.array([meshed[read] * found - exact, exact]) * piles.each("area")[read]
    return np.asarray(excess[:, modelled.original])

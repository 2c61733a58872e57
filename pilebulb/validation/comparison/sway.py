"""The sideways movement and the moments of the piles' heads, against the exact solution."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pilebulb.analytic import case_fields as fields
from pilebulb.analytic.case_fields import Theory, reference_settlement
from pilebulb.analytic.methods.settlement.elastic_model import solved
from pilebulb.analytic.results import Cell, Sheet
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.message import msg
from pilebulb.model.positions import centre_of, spots_on
from pilebulb.model.pushing import is_pushed, is_tilted
from pilebulb.validation.comparison.numerical.foreign_heads import ReadHeads
from pilebulb.validation.comparison.numerical.interface import Heads, Numerical
from pilebulb.validation.comparison.sway_piles import PileSway, largest, pile_sway, piles_said

# Where a quantity is next to nothing, its difference is set against a floor and not against itself.
_LEAST_DEFLECTION = 0.1  # of the settlement: a vertical load alone draws the ground in by so much
_BENDING_LENGTH = 5  # diameters: a free head's deflection over its rotation is about this
_LEAST_ECCENTRICITY = 1 / 30  # diameters: the accidental one of GB 50010 and Eurocode 2
FOR_MOMENTS = 2
"""Times the tolerance: a moment is a curvature, which a mesh gives less well."""
_NOTICEABLE = 0.005  # of the deflection: a lesser effect of the boundary is not worth a sentence
_DECIMALS = 6  # of a millimetre: what is smaller is the solver's rounding
_SETTLES = 0.1  # of the largest movement: a lesser mean settlement is no measure of an error


@dataclass(frozen=True, kw_only=True)
class Sway:
    """Each error is the largest difference at a head, over the largest exact value of any head.

    Differences are those of vectors, so a head that moves the wrong way counts in full. With no
    piles the heads are points spread over the raft. What the result does not give is None.
    """

    deflection_mm: float
    """The largest of any head."""
    exact_deflection_mm: float
    deflection_error: float
    rotation_error: float | None
    moment_error: float | None
    """Over the largest exact moment anywhere down a pile. In `check` it is taken down the piles."""
    cap_deflection_mm: tuple[float, float]
    """The heads' mean, along x and y."""
    exact_cap_deflection_mm: tuple[float, float]
    cap_tilt: tuple[float, float] | None
    """The mean rotation of the heads of a cap that they are fixed into."""
    exact_cap_tilt: tuple[float, float] | None
    boundary_effect: float
    """About how much of the deflection the model's sides and bottom take away."""
    shape_error: float | None = None
    """In `check`: the error of deflection anywhere down a pile."""
    piles: tuple[PileSway, ...] = ()
    """In `check`: each pile that has enough nodes to be read."""
    unread: tuple[str, ...] = ()
    """The names of the others."""

    def agrees(self, tolerance: float) -> bool:
        moment = (self.moment_error or 0.0) / FOR_MOMENTS
        others = self.shape_error or 0.0, self.rotation_error or 0.0
        return max(self.deflection_error, moment, *others) <= tolerance

    def said(self, tolerance: float) -> list[str]:
        """The verdict's sentences."""
        said: list[str] = [
            msg(
                "Sideways it moves up to {found:.4g} mm against {exact:.4g} mm, and is off by up "
                "to {error:.1%}.",
                found=self.deflection_mm,
                exact=self.exact_deflection_mm,
                error=self.deflection_error,
            )
        ]
        if self.piles or self.unread:
            return [*said, *piles_said(self.piles, self.unread, FOR_MOMENTS * tolerance)]
        if self.rotation_error is not None and self.moment_error is not None:
            said.append(
                msg(
                    "The heads' rotations are off by up to {rotation:.1%}, where {tolerance:.1%} "
                    "is allowed, and their moments by up to {moment:.1%}, where {allowed:.1%} is.",
                    rotation=self.rotation_error,
                    tolerance=tolerance,
                    moment=self.moment_error,
                    allowed=FOR_MOMENTS * tolerance,
                )
            )
        if self.boundary_effect > _NOTICEABLE:
            said.append(
                msg(
                    "The model's sides and bottom take about {share:.1%} off its deflection, "
                    "which a larger model would not.",
                    share=self.boundary_effect,
                )
            )
        return said


def exact_heads(case: Case, theory: Theory = "layered") -> Heads:
    if not case.pile:
        assert case.slab
        xy = spots_on(case.slab)
        points = np.column_stack([xy, np.full(len(xy), case.head_depth)])
        return Heads(fields.displacement(case, points, theory))
    answer = solved(case, theory)
    return Heads.of(answer.head_movements, answer.head_forces)


def sways(case: Case, theory: Theory = "layered") -> bool:
    """Whether there is a sideways movement to compare."""
    if not case.pile:
        return is_pushed(case)
    return (is_pushed(case) or is_tilted(case)) and solved(case, theory).bends


def movement_scale(case: Case, model: str, theory: Theory = "layered") -> float:
    """What errors of displacement are set against, in m: the settlement, if it `settles`."""
    if settles(case, theory):
        return reference_settlement(case, model, theory)
    heads = exact_heads(case, theory)
    most = largest(heads.movements)
    if case.pile:  # a lone pile under torsion moves only round its axis
        spins = solved(case, theory).head_movements[:, 5] * case.piles.each("radius")
        most = max(most, float(abs(spins).max()))
    return most


def settles(case: Case, theory: Theory = "layered") -> bool:
    """Whether the mean settlement is large enough for its relative error to have a meaning."""
    if not is_pushed(case):
        return True
    if not case.total_load:
        return False
    most = largest(exact_heads(case, theory).movements)
    return reference_settlement(case, "pile", theory) > _SETTLES * most


def sway_of(numerical: Numerical, theory: Theory = "layered") -> Sway | None:
    """None if the foundation does not sway, or the result does not show it."""
    case = numerical.case
    if numerical.model != "pile" or not sways(case, theory) or not (found := numerical.heads()):
        return None
    exact = exact_heads(case, theory)
    if found.points is not None:
        exact = Heads(fields.displacement(case, found.points, theory))
    ours, theirs = exact.movements[:, :2], found.movements[:, :2]
    scale, missed = deflection_scale(case, ours, theory), largest(theirs - ours)
    if found.spins is not None and exact.spins is not None:  # a spin moves a head's rim
        radii = case.piles.each("radius")
        missed = max(missed, float(abs((found.spins - exact.spins) * radii).max()))
    rotation = moment = None
    tilts: list[tuple[float, float] | None] = [None, None]
    if found.rotations is not None and exact.rotations is not None:
        rotation = largest(found.rotations - exact.rotations) / rotation_scale(case, scale, theory)
        if case.has_cap and case.fixed_heads:
            tilts = [_mean(found.rotations), _mean(exact.rotations)]
    if found.moments is not None and exact.moments is not None:
        moment = largest(found.moments - exact.moments) / moment_scale(case, theory)
    curves = dict(enumerate(found.curves)) if isinstance(found, ReadHeads) else {}
    piles: list[PileSway] = []
    if any(curves.values()):
        scales = scale, rotation_scale(case, scale, theory), moment_scale(case, theory)
        bent, names = solved(case, theory).bending(), case.piles.names
        piles = [pile_sway(names[i], c, bent[i], scales) for i, c in curves.items() if c]
        rotation = max(pile.rotation_error for pile in piles)
        moment = max((p.moment_error for p in piles if p.moment_error is not None), default=None)
    return Sway(
        deflection_mm=round(1e3 * largest(theirs), _DECIMALS),
        exact_deflection_mm=round(1e3 * largest(ours), _DECIMALS),
        deflection_error=missed / scale,
        rotation_error=rotation,
        moment_error=moment,
        cap_deflection_mm=_mean(1e3 * theirs),
        exact_cap_deflection_mm=_mean(1e3 * ours),
        cap_tilt=tilts[0],
        exact_cap_tilt=tilts[1],
        boundary_effect=_held_at_boundary(numerical, ours.mean(axis=0), theory) / scale,
        shape_error=max((pile.shape_error for pile in piles), default=None),
        piles=tuple(piles),
        unread=tuple(case.piles.names[i] for i, curve in curves.items() if not curve),
    )


def deflection_scale(case: Case, exact: Floats, theory: Theory = "layered") -> float:
    """What errors of the `exact` deflections (n, 2) are set against, in m."""
    scale = max(largest(exact), _LEAST_DEFLECTION * movement_scale(case, "pile", theory))
    if not case.pile:
        return scale
    rims = solved(case, theory).head_movements[:, 5] * case.piles.each("radius")
    return max(scale, float(abs(rims).max()))


def rotation_scale(case: Case, deflection: float, theory: Theory = "layered") -> float:
    least = deflection / (_BENDING_LENGTH * case.piles.each("diameter").max())
    return max(largest(solved(case, theory).head_movements[:, 1:3]), float(least))


def moment_scale(case: Case, theory: Theory = "layered") -> float:
    answer, diameters = solved(case, theory), case.piles.each("diameter")
    accidental = _LEAST_ECCENTRICITY * (abs(answer.loads) * diameters).max()
    most = max(largest(pile.moment) for pile in answer.bending())
    return float(max(most, accidental, abs(answer.head_forces[:, 5]).max()))


def _held_at_boundary(numerical: Numerical, deflection: Floats, theory: Theory) -> float:
    """How far, in m along the deflection, the exact ground moves where the model holds it.

    Holding a far surface takes about its own movement away from everything inside it. So this is
    the larger of that at the bottom's middle, and that at the two sides which face the push.
    """
    if not (size := float(np.hypot(*deflection))):
        return 0.0
    case, along = numerical.case, deflection / size
    xy = centre_of(case) + np.outer([1, -1, 0], numerical.half_width * along)
    depths = [case.head_depth, case.head_depth, numerical.ground_depth]
    moved = fields.displacement(case, np.column_stack([xy, depths]), theory)[:, :2] @ along
    return float(max(moved[:2].mean(), moved[2], 0.0))


def sway_sheet(numerical: Numerical, theory: Theory = "layered") -> Sheet:
    """Each head and the cap: the finite elements' values, each beside the exact one."""
    case, found, exact = numerical.case, numerical.heads(), exact_heads(numerical.case, theory)
    assert found
    if found.points is not None:
        exact = Heads(fields.displacement(case, found.points, theory))
    pairs = [(("ux (mm)", "uy (mm)"), 1e3 * found.movements[:, :2], 1e3 * exact.movements[:, :2])]
    if found.rotations is not None and exact.rotations is not None:
        pairs.append((("θx (mrad)", "θy (mrad)"), 1e3 * found.rotations, 1e3 * exact.rotations))
    if found.moments is not None and exact.moments is not None:
        pairs.append((("My (kNm)", "Mx (kNm)"), found.moments, exact.moments))
    shown = [(names[i], a[:, i], b[:, i]) for names, a, b in pairs for i in (0, 1)]
    columns = [text for name, _, _ in shown for text in (name, msg("exact"))]
    values = np.column_stack([column for _, *both in shown for column in both])
    rows: list[tuple[Cell, ...]] = [
        (name, *row) for name, row in zip(case.piles.names, _tidy(values), strict=False)
    ]
    if len(values) > 1:
        rows.append((msg("mean"), *_tidy(values.mean(axis=0))))
    return Sheet(msg("Sideways response of the heads"), ("", *columns), tuple(rows))


def _tidy(values: Floats) -> list[Any]:
    return list((values.round(3) + 0.0).tolist())


def _mean(vectors: Floats) -> tuple[float, float]:
    x, y = vectors.mean(axis=0).tolist()
    return x, y

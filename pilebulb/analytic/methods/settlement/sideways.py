"""The sideways results of `elastic`: how the piles bend, and how their caps move."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from pilebulb.analytic.foundation.bending import Bending
from pilebulb.analytic.foundation.caps import FlexibleCap
from pilebulb.analytic.foundation.joint import SIDEWAYS, SLOPES, SPIN
from pilebulb.analytic.foundation.solve import Foundation
from pilebulb.analytic.foundation.stiffness import cap_stiffness, origins
from pilebulb.analytic.methods.bending_charts import charts, curve_label, drawn_along
from pilebulb.analytic.methods.settlement.yielding import yield_warnings
from pilebulb.analytic.results import Cell, Chart, Deflection, Sheet
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.combinations import Applied
from pilebulb.model.message import msg, sentences

_MANY = 300  # piles: for more, the six solves of a cap's stiffness take longer than all the rest
_DECIMALS = 3  # in a sheet, of mm, mrad, kN and kNm
_WORSE = 1.02  # another combination is quoted too if it bends a pile this many times as much
_NO_COUPLING = 1e-4  # of the diagonal terms: a smaller stiffness is within the solve's tolerance
FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
# From those freedoms of a structural program, right-handed with z up, to a cap's six.
_FROM_STRUCTURAL = np.eye(6)[[2, 4, 3, 0, 1, 5]] * np.array([-1, 1, -1, 1, 1, 1])[:, None]


@dataclass(frozen=True, eq=False)
class Sideways:
    """A foundation under one combination."""

    case: Case
    answer: Foundation
    applied: Applied

    @cached_property
    def piles(self) -> list[Bending]:
        return self.answer.bending()

    @cached_property
    def greatest(self) -> dict[str, Floats]:
        """The sizes for each pile. Deflection and rotation are its head's."""
        moved = self.answer.head_movements
        return {
            "deflection_mm": 1e3 * np.linalg.norm(moved[:, SIDEWAYS], axis=1),
            "rotation": np.linalg.norm(moved[:, SLOPES], axis=1),
            "shear_kN": np.array([np.hypot(*pile.shear.T).max() for pile in self.piles]),
            "moment_kNm": np.array([pile.largest_moment for pile in self.piles]),
        }

    def of_piles(self) -> dict[str, Any]:
        """Fields of `Elastic`. Moments are turned to the case's order, [Mx, My]."""
        moved, forces = self.answer.head_movements, self.answer.head_forces
        down = {
            name: {
                "depth_m": pile.depths,
                "deflection_mm": 1e3 * pile.deflection,
                "rotation": pile.rotation,
                "shear_kN": pile.shear,
                "moment_kNm": pile.moment[:, ::-1],
            }
            for name, pile in zip(self.case.piles.names, self.piles, strict=True)
        }
        return {
            "head_deflections_mm": _pairs(1e3 * moved[:, SIDEWAYS]),
            "head_rotations": _pairs(moved[:, SLOPES]),
            "head_shears_kN": _pairs(forces[:, SIDEWAYS]),
            "head_moments_kNm": _pairs(forces[:, SLOPES[::-1]]),
            "head_torsions_kNm": tuple(forces[:, SPIN].tolist()),
            "max_moments_kNm": tuple(self.greatest["moment_kNm"].tolist()),
            "bending": down,
        }

    def cap_movement(self) -> list[dict[str, Any]] | None:
        """A smooth cap that nothing pushes has no place sideways."""
        cap, held = self.answer.solver.cap, self.case.holds_heads
        if isinstance(cap, FlexibleCap):
            return None
        at = origins(self.case)
        return [
            {
                "at_m": origin,
                "settlement_mm": 1e3 * float(moved[0]),
                "rotation": moved[1:3],
                "deflection_mm": 1e3 * moved[3:5] if held else None,
                "spin": float(moved[SPIN]) if held else None,
            }
            for origin, moved in zip(at, cap.rigid_movements(self.answer.movement, at), strict=True)
        ]

    def note(self, title: str) -> str:
        """The piles' bending in a sentence or two."""
        sizes, names = self.greatest, self.case.piles.names
        worst = int(sizes["moment_kNm"].round(6).argmax())
        moment, depth = sizes["moment_kNm"][worst], self.piles[worst].largest_moment_depth
        said = [
            msg(
                "{title}: the largest moment is {moment:,.4g} kNm, in pile {pile} at a depth of "
                "{depth:.1f} m.",
                title=title,
                moment=moment,
                pile=names[worst],
                depth=depth,
            )
        ]
        if self.applied.name:
            said.append(msg("That is under {name}.", name=self.applied.name))
        return sentences(said)

    def _worst(self) -> tuple[int, Floats, Floats]:
        """The pile with the largest moment, its depths, and its curves (depths, 4) as drawn."""
        worst = int(self.greatest["moment_kNm"].round(6).argmax())
        pile = self.piles[worst]
        curves = np.stack([pile.deflection, pile.rotation, pile.shear, pile.moment], axis=1)
        return worst, pile.depths, curves @ drawn_along(pile.deflection, pile.moment)

    def charts(self, title: str) -> tuple[Chart, ...]:
        worst, depths, curves = self._worst()
        return charts(curve_label(title, self.case, self.applied, worst), depths, curves, "line")

    def sheets(self) -> list[Sheet]:
        worst, depths, curves = self._worst()
        headings = (
            *(msg("depth (m)"), msg("deflection (mm)"), msg("rotation (mrad)")),
            *(msg("shear force (kN)"), msg("bending moment (kNm)")),
        )
        rows = (np.c_[depths, curves * [1e3, 1e3, 1, 1]].round(_DECIMALS) + 0.0).tolist()
        title = msg("Bending of pile {pile}", pile=self.case.piles.names[worst])
        found = [Sheet(self._titled(title), headings, tuple(map(tuple, rows)))]
        moved, forces = self.answer.head_movements, self.answer.head_forces
        columns = {
            "ux (mm)": 1e3 * moved[:, SIDEWAYS[0]],
            "uy (mm)": 1e3 * moved[:, SIDEWAYS[1]],
            msg("twist (mrad)"): 1e3 * moved[:, SPIN],
            **dict(zip(("Hx (kN)", "Hy (kN)"), forces[:, SIDEWAYS].T, strict=True)),
            **dict(zip(("My (kNm)", "Mx (kNm)"), forces[:, SLOPES].T, strict=True)),
            "T (kNm)": forces[:, SPIN],
            msg("greatest moment (kNm)"): self.greatest["moment_kNm"],
        }
        title = msg("Each head, sideways, with the signs of the loads")
        return [*found, _by_pile(self.case, self._titled(title), columns)]

    def _titled(self, title: str) -> str:
        name = self.applied.name
        return msg("{name} ({detail})", name=title, detail=name) if name else title

    def row(self) -> Deflection:
        keys = "deflection_mm", "rotation", "moment_kNm"
        mm, rotation, moment = (float(self.greatest[key].max()) for key in keys)
        return Deflection(mm, rotation, moment, self.applied.name, "exact")


def _by_pile(case: Case, title: str, columns: dict[str, Floats]) -> Sheet:
    values = np.column_stack(list(columns.values())).round(_DECIMALS) + 0.0
    rows = zip(case.piles.names, values.tolist(), strict=True)
    return Sheet(title, (msg("pile"), *columns), tuple((name, *row) for name, row in rows))


def lateral_envelope(each: Sequence[Sideways]) -> dict[str, Any]:
    """Each pile's greatest sizes among the combinations, and the one of its greatest moment."""
    sizes = {key: np.array([one.greatest[key] for one in each]) for key in each[0].greatest}
    names = [each[n].applied.name for n in sizes["moment_kNm"].argmax(axis=0)]
    return {f"max_{key}": values.max(axis=0) for key, values in sizes.items()} | {
        "max_moment_combination": names
    }


def _pairs(values: Floats) -> tuple[tuple[float, float], ...]:
    return tuple((x, y) for x, y in (values + 0.0).tolist())


def stiffness_of_caps(case: Case, answer: Foundation) -> list[dict[str, Any]]:
    """Each cap's 6 × 6 matrix in kN, m and radians, on the axes of a structural program."""
    matrices = _FROM_STRUCTURAL.T @ cap_stiffness(case, answer.system) @ _FROM_STRUCTURAL
    each = zip(origins(case), matrices + 0.0, strict=True)
    return [{"at_m": at, "freedoms": FREEDOMS, "matrix": matrix} for at, matrix in each]


def stiffness_sheets(caps: Sequence[dict[str, Any]]) -> list[Sheet]:
    found = []
    for cap in caps:
        matrix, (x, y) = cap["matrix"], cap["at_m"].round(3) + 0.0
        scales = np.sqrt(abs(matrix.diagonal()))
        shown = np.where(abs(matrix) > _NO_COUPLING * np.outer(scales, scales), matrix / 1e3, 0.0)
        rows: list[tuple[Cell, ...]] = [
            (name, *row) for name, row in zip(FREEDOMS, shown.tolist(), strict=True)
        ]
        title = msg(
            "Stiffness of the cap as a rigid body at ({x:.10g}, {y:.10g}): MN, m and radians, on "
            "right-handed axes with z up",
            x=x,
            y=y,
        )
        if len(caps) > 1:
            title = msg("{name} ({detail})", name=title, detail=msg("all the caps moving alike"))
        found.append(Sheet(title, ("", *FREEDOMS), tuple(rows)))
    return found


@dataclass
class SidewaysResults:
    """`values` are fields of `Elastic`; the rest is added to what it has."""

    values: dict[str, Any] = field(default_factory=dict)
    sheets: list[Sheet] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    charts: tuple[Chart, ...] = ()


def _bends_heads(applied: Applied) -> bool:
    return any(action.is_horizontal or any(action.moment) for action in applied.actions)


def _envelope_sheet(case: Case, envelope: dict[str, Any]) -> Sheet:
    columns: dict[str, Floats] = {
        msg("deflection (mm)"): envelope["max_deflection_mm"],
        msg("rotation (mrad)"): 1e3 * envelope["max_rotation"],
        msg("shear force (kN)"): envelope["max_shear_kN"],
        msg("greatest moment (kNm)"): envelope["max_moment_kNm"],
    }
    sheet = _by_pile(case, msg("Envelope of the piles' bending"), columns)
    rows = zip(sheet.rows, envelope["max_moment_combination"], strict=True)
    return Sheet(sheet.title, (*sheet.columns, msg("under")), tuple((*r, name) for r, name in rows))


def _joint_notes(case: Case, shown: Sideways) -> Iterator[str]:
    """What the reader must know to use the moments."""
    if case.has_cap and not case.holds_heads:
        yield msg(
            "The cap is smooth, so the heads slide under it. For one cast on them, set "
            'contact = "bonded".'
        )
    push = shown.applied.resultant((0, 0))[3:5]
    if shown.answer.cell_shears is not None and push.round(_DECIMALS).any():
        share = 1 - shown.answer.head_forces[:, SIDEWAYS].sum(axis=0) @ push / (push @ push)
        yield msg(
            "The ground under the raft takes {share:.0%} of the horizontal load.", share=share
        )
    if case.lateral_loads:
        yield msg(
            "This response is elastic. Real ground yields early near the surface, and adds to it."
        )


def sideways_results(
    case: Case, answers: Sequence[tuple[Applied, Foundation]], title: str
) -> SidewaysResults:
    """Values are for the service combination, and what is shown for the one that governs."""
    each = {applied: Sideways(case, answer, applied) for applied, answer in answers}
    service, found = each[case.loading.service], SidewaysResults()
    found.values["cap_movement"] = service.cap_movement()
    if case.pile:
        worst = max(each.values(), key=lambda one: round(one.row().moment_kNm or 0.0, 6))
        shown = each.get(case.lateral_loads, worst) if case.lateral_loads else worst
        found.values |= service.of_piles()
        found.sheets += shown.sheets()
        found.notes += [worst.note(title), *_joint_notes(case, shown)]
    if case.pile and case.combination:
        found.values["lateral_envelope"] = envelope = lateral_envelope(list(each.values()))
        found.sheets.append(_envelope_sheet(case, envelope))
    if case.pile and shown.applied is case.lateral_loads:
        found.values["governing_deflection"], found.charts = shown.row(), shown.charts(title)
        if worst.greatest["moment_kNm"].max() > _WORSE * shown.greatest["moment_kNm"].max():
            found.values["worst_bending"] = worst.row()
        loaded = (one for one in each.values() if one is shown or _bends_heads(one.applied))
        found.warnings += yield_warnings(case, {one.applied.name: one.piles for one in loaded})
    if case.holds_heads and (len(case.piles) <= _MANY or case.methods.elastic.always):
        found.values["cap_stiffness"] = caps = stiffness_of_caps(case, service.answer)
        found.sheets += stiffness_sheets(caps)
    elif case.holds_heads:
        found.notes.append(
            msg(
                "The cap's stiffness matrix is slow for over {many} piles, so it is left out. Ask "
                "for it with methods.elastic.always = true.",
                many=_MANY,
            )
        )
    return found

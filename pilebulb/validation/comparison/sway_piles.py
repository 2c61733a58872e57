"""Each pile of someone else's result beside the exact one: its deflection, rotation and moment."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pilebulb.analytic.foundation.bending import Bending
from pilebulb.analytic.methods.bending_charts import charts, curve_label, drawn_along
from pilebulb.analytic.results import Cell, Chart, Sheet
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.message import listed, msg, msg_in
from pilebulb.validation.comparison.numerical.foreign_bending import Curve, Source, exact_at

_MOST_LISTED = 30  # piles in a sheet: the JSON has them all
_MOST_NAMED = 5  # piles in a sentence
_SOURCES = {
    "stress": msg_in("what a moment was read from", "stress"),
    "curvature": msg_in("what a moment was read from", "curvature"),
}


@dataclass(frozen=True, kw_only=True)
class PileSway:
    """Sizes of vectors. Each error is the largest difference, over the scale of its `Sway`."""

    pile: str
    deflection_mm: float
    """Of the head, as the rotation is."""
    exact_deflection_mm: float
    shape_error: float
    """Of the deflection, anywhere down the pile."""
    rotation_mrad: float
    exact_rotation_mrad: float
    rotation_error: float
    moment_kNm: float | None
    """The greatest, from about half a diameter below the head. None if the mesh cannot give it."""
    exact_moment_kNm: float
    moment_error: float | None
    moment_from: Source | None


def largest(vectors: Floats) -> float:
    return float(np.linalg.norm(vectors, axis=-1).max())


def pile_sway(name: str, curve: Curve, exact: Bending, scales: Sequence[float]) -> PileSway:
    """`scales` are those of deflection, rotation and moment."""
    deflection, rotation, moment = exact_at(exact, curve.depths)
    moment, read = moment[curve.clear :], curve.moment
    return PileSway(
        pile=name,
        deflection_mm=1e3 * largest(curve.deflection[0]),
        exact_deflection_mm=1e3 * largest(deflection[0]),
        shape_error=largest(curve.deflection - deflection) / scales[0],
        rotation_mrad=1e3 * largest(curve.rotation[0]),
        exact_rotation_mrad=1e3 * largest(rotation[0]),
        rotation_error=largest(curve.rotation[0] - rotation[0]) / scales[1],
        moment_kNm=None if read is None else largest(read),
        exact_moment_kNm=largest(moment),
        moment_error=None if read is None else largest(read - moment) / scales[2],
        moment_from=None if read is None else curve.source,
    )


def some_of(names: Sequence[str]) -> str:
    return listed([*names[:_MOST_NAMED], *["…"][: len(names) > _MOST_NAMED]])


def piles_said(piles: Sequence[PileSway], unread: Sequence[str], allowed: float) -> list[str]:
    """The errors down the piles, and what could not be judged. `allowed` is for moments."""
    said: list[str] = []
    if piles:
        said.append(
            msg(
                "The deflected shapes are off by up to {shape:.1%}, and the heads' rotations by "
                "up to {rotation:.1%}.",
                shape=max(pile.shape_error for pile in piles),
                rotation=max(pile.rotation_error for pile in piles),
            )
        )
    if errors := [pile.moment_error for pile in piles if pile.moment_error is not None]:
        said.append(
            msg(
                "The bending moments are off by up to {moment:.1%}, where {allowed:.1%} is "
                "allowed.",
                moment=max(errors),
                allowed=allowed,
            )
        )
    coarse = [pile.pile for pile in piles if pile.moment_error is None]
    if coarse and not errors:
        said.append(msg("Bending moments were not judged: the mesh is too coarse to give them."))
    elif coarse:
        said.append(
            msg(
                "The moments of some piles ({piles}) were not judged: their mesh is too coarse.",
                piles=some_of(coarse),
            )
        )
    if unread:
        said.append(
            msg(
                "Some piles ({piles}) have too few nodes down their length, so their shapes, "
                "rotations and moments were not judged.",
                piles=some_of(unread),
            )
        )
    return said


def _worst(pile: PileSway) -> float:
    return max(pile.shape_error, pile.rotation_error, pile.moment_error or 0.0)


def bending_sheet(piles: Sequence[PileSway]) -> Sheet:
    title, shown = msg("Bending of the piles"), list(piles)
    if len(piles) > _MOST_LISTED:
        title = msg("Bending of the {count} piles that differ most", count=_MOST_LISTED)
        shown = sorted(piles, key=_worst, reverse=True)[:_MOST_LISTED]
    columns = (
        *(msg("pile"), msg("shape off by (%)"), msg("greatest moment (kNm)"), msg("exact")),
        *(msg("moment off by (%)"), msg("read from")),
    )

    def row(pile: PileSway) -> tuple[Cell, ...]:
        start, exact = (pile.pile, round(100 * pile.shape_error, 1)), pile.exact_moment_kNm
        if pile.moment_kNm is None or pile.moment_error is None or not pile.moment_from:
            return *start, "", round(exact, 1), "", msg("not judged")
        figures = pile.moment_kNm, exact, 100 * pile.moment_error
        return *start, *(round(value, 1) for value in figures), _SOURCES[pile.moment_from]

    return Sheet(title, columns, tuple(map(row, shown)))


def bending_charts(
    case: Case, curves: Sequence[Curve | None], exact: Sequence[Bending]
) -> tuple[Chart, ...]:
    """Their pile whose exact moment is greatest, in the exact plane, for the methods' charts."""
    read = [number for number, curve in enumerate(curves) if curve]
    number = max(read, key=lambda i: round(exact[i].largest_moment, 6), default=None)
    if number is None or not (curve := curves[number]):
        return ()
    along = drawn_along(exact[number].deflection, exact[number].moment)
    label = curve_label(msg("the result"), case, case.loading.service, number)

    def chart(column: int, depths: Floats, values: Floats) -> Chart:
        return charts(label, depths, np.outer(values @ along, np.ones(4)), "points")[column]

    drawn = chart(0, curve.depths, curve.deflection), chart(1, curve.depths, curve.rotation)
    if curve.moment is None:
        return drawn
    return *drawn, chart(3, curve.depths[curve.clear :], curve.moment)

"""Whether a result is a raft on springs; and if so, its values in the case's units and signs."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pilebulb.model.case import Case
from pilebulb.model.errors import InputError
from pilebulb.model.message import about, listed, msg, msg_in
from pilebulb.model.outlines import place as shown_place
from pilebulb.validation.comparison.springs import plate, table
from pilebulb.validation.comparison.springs.exact import Exact
from pilebulb.validation.comparison.springs.placing import Unplaced, place
from pilebulb.validation.comparison.springs.samples import OnSprings, Samples
from pilebulb.validation.foreign.files import Opener, label, opener
from pilebulb.validation.foreign.interpret import observe
from pilebulb.validation.foreign.observed import Observed, Reading
from pilebulb.validation.foreign.options import METRES, Hints

_TABLES = (".csv", ".tsv", ".txt", ".dat", ".rpt", ".tab", ".out", ".xlsx", ".xlsm")
_LIKELY = 20.0  # springs are seldom wrong by more than this factor, and units differ by 1,000
_REPEATED = 1e-3  # of the largest value: two rows at one place that differ by more are two states


def read_result(case: Case, result: Any, hints: Hints, model: str | None) -> OnSprings | Observed:
    """A raft on springs, or else a model that has ground. Its file is read once."""
    opened = opener(result, hints)
    return recognise(case, result, hints, model, opened) or observe(case, result, hints, opened)


def recognise(
    case: Case, result: Any, hints: Hints, model: str | None = None, opened: Opener | None = None
) -> OnSprings | None:
    """None for a model that has ground, and for anything that cannot be read as either."""
    found = _recognised(case, result, hints, model, opened or opener(result, hints))
    if hints.load_case is not None and (found is None or found.grid is not None):
        raise InputError(
            msg("--load-case is for a table of a raft on springs. For this result, use --step.")
        )
    return found


def _recognised(
    case: Case, result: Any, hints: Hints, model: str | None, opened: Opener
) -> OnSprings | None:
    if model == "loads" or hints.stress_file or hints.stress not in (None, "none"):
        return None
    case = case.without_transfer
    try:
        if (found := _read(case, result, hints, opened)) is None:
            return None
        if not any(each.values.any() for each in (found.settlement, found.reaction) if each):
            if found.is_sure and (found.moments or not found.given):
                raise InputError(msg("it has neither settlements nor reactions. Export either."))
            return None
        try:
            place(case, found, hints)
        except Unplaced:
            if found.is_sure:
                raise
            return None
        _settle(case, found, hints)
    except InputError as error:
        name, text = label(result), str(error)
        raise InputError(text if text.startswith(name) else about(name, text)) from None
    return found


def _read(case: Case, result: Any, hints: Hints, opened: Opener) -> OnSprings | None:
    if isinstance(result, str | os.PathLike):
        if not (path := Path(result)).is_file():
            return None
        if path.suffix.lower() in _TABLES:
            return table.read(case, path, hints)
    return plate.read(opened, hints) if case.slab or len(case.piles) > 1 else None


def _settle(case: Case, found: OnSprings, hints: Hints) -> None:
    if not case.total_load:
        raise InputError(
            msg("a raft on springs is judged under vertical load, and the case has none.")
        )
    exact = Exact(case)
    for each in (found.settlement, found.reaction) if found.grid is None else ():
        if each:
            _refuse_repeats(each)
    if found.settlement:
        found.settlement = _settlement(found.settlement, exact, found, hints)
    if reaction := found.reaction:
        if not reaction.has_unit:
            sizes = {"kN": 1.0, "N": 1e-3}
            total = abs(reaction.values.sum() / case.total_load)
            reaction = _in_likely_unit(reaction, sizes, total, found, "")
        found.reaction = _signed(reaction, case.total_load, msg_in("a reading", "reaction"), found)
    what = listed(str(each.heading) for each in found.given)
    why = msg("it has {headings} on the foundation's plan, and no ground", headings=what)
    first = Reading(msg_in("a reading", "model"), msg("a raft on springs"), why, "")
    found.readings.insert(0, first)


def _refuse_repeats(samples: Samples) -> None:
    assert samples.xy is not None
    _, first, group = np.unique(samples.xy.round(3), axis=0, return_index=True, return_inverse=True)
    apart = abs(samples.values - samples.values[first][group])
    if apart.max() > _REPEATED * abs(samples.values).max():
        raise InputError(
            msg(
                "it has several values of {heading} at {place}. If they are of several load "
                "cases, keep one, or name them in a column headed 'load case'.",
                heading=samples.heading,
                place=shown_place(*samples.xy[apart.argmax()].round(3)),
            )
        )


def _settlement(samples: Samples, exact: Exact, found: OnSprings, hints: Hints) -> Samples:
    expected, name = exact.result.settlement_mm / 1e3, msg_in("a reading", "settlement")
    if not samples.has_unit and hints.displacement_unit:
        samples = replace(samples, values=METRES[hints.displacement_unit] * samples.values)
    elif not samples.has_unit:
        ratio = abs(samples.values.mean() / expected)
        samples = _in_likely_unit(
            samples, {"m": 1.0, "mm": 1e-3}, ratio, found, "--displacement-unit"
        )
    if not (found.is_upward or hints.displacement_sign):
        return _signed(samples, expected, name, found)
    sign = 1 if hints.displacement_sign == "settlement" else -1
    if sign * samples.values.mean() * expected < 0:
        raise InputError(
            msg(
                "by {heading}, the foundation moves against its load. Check the load's sign, or "
                "give --displacement-sign {other}.",
                heading=samples.heading,
                other="axis" if sign > 0 else "settlement",
            )
        )
    stated = msg_in("why a result was read so", "stated")
    why = stated if hints.displacement_sign else msg("the axis points up")
    found.readings.append(Reading(name, _minus(samples, sign), why, "--displacement-sign"))
    return replace(samples, values=sign * samples.values)


def _in_likely_unit(
    samples: Samples, sizes: dict[str, float], ratio: float, found: OnSprings, option: str
) -> Samples:
    """`ratio` is that of the values as they are written to the exact ones."""
    unit = next((u for u, size in sizes.items() if 1 / _LIKELY < size * ratio < _LIKELY), None)
    if unit is None:
        raise InputError(
            msg(
                "{heading} has no unit, and its size does not tell. Put the unit in its heading.",
                heading=samples.heading,
            )
        )
    name = msg("unit of {heading}", heading=samples.heading)
    found.readings.append(Reading(name, unit, msg("its size"), option))
    found.warnings.append(
        msg(
            "{heading} has no unit, and is read in {unit}, going by its size.",
            heading=samples.heading,
            unit=unit,
        )
    )
    return replace(samples, values=sizes[unit] * samples.values)


def _signed(samples: Samples, expected: float, name: str, found: OnSprings) -> Samples:
    """Programs differ in the sign, but on the whole a foundation goes the way of its load."""
    sign = -1 if samples.values.sum() * expected < 0 else 1
    found.readings.append(Reading(name, _minus(samples, sign), msg("the sign of the load"), ""))
    return replace(samples, values=sign * samples.values)


def _minus(samples: Samples, sign: int) -> str:
    return samples.heading if sign > 0 else "−" + samples.heading

"""The answer in sentences: how much it moves, whether it passes, and what more could be run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pilebulb.analytic.calculation import Calculation
from pilebulb.analytic.catalogue import METHODS
from pilebulb.analytic.needs import combined, key_of
from pilebulb.analytic.results import Check, Deflection, Settlement
from pilebulb.model.message import clauses, listed, msg, sentences
from pilebulb.plugin.summary.cells import method_title, show
from pilebulb.plugin.summary.raft import slipping_foundation
from pilebulb.plugin.summary.sheets import deflections_of, settlements_of

_MOST_SUGGESTED = 3  # sets of inputs: as many as fit on a line


@dataclass(frozen=True)
class Answer:
    """The conclusion on the design. Whether a numerical model is right is a `Verdict`."""

    settlement: str
    """How it moves: down, and sideways if it is pushed."""
    checks: str
    """One sentence, which is said first."""
    failed: tuple[Check, ...]


def answer(calculation: Calculation) -> Answer:
    design = calculation.design
    return Answer(_moving(calculation), design.sentence, design.failed)


def _moving(calculation: Calculation) -> str:
    """Sideways comes first if that is all, or is the greater load or the greater movement."""
    case = calculation.case
    if (applied := case.lateral_loads) is None or not len(case.piles):
        return _settling(calculation)
    rows = [(name, d) for name, d in deflections_of(calculation) if name in METHODS]
    rows = [(name, d) for name, d in rows if d.combination == applied.name]
    deflecting = _deflecting(calculation, rows)
    if not case.total_load:
        return deflecting
    if not (rows or case.has_horizontal_loads):
        return _settling(calculation)
    force, _, _, *push, _ = applied.resultant(case.piles.centre)
    settles = max((s.mm for _, s in settlements_of(calculation, "foundation")), default=0.0)
    leads = math.hypot(*push) > force or any(d.mm > settles for _, d in rows)
    settling = _settling(calculation)
    return sentences([deflecting, settling] if leads else [settling, deflecting])


def _deflecting(calculation: Calculation, rows: Sequence[tuple[str, Deflection]]) -> str:
    """Quote the code's method, or else the quick one, and the exact solution."""
    if not rows:
        return msg("No method gave the deflection of the piles.")
    formulas = sorted((r for r in rows if r[1].kind != "exact"), key=lambda r: r[1].kind != "code")
    quoted = [*formulas[:1], *[r for r in rows if r[1].kind == "exact"][:1]]
    first, *second = (
        msg("{mm} mm by {method}", mm=show(row.mm), method=method_title(name, calculation.case))
        for name, row in quoted
    )
    said = msg("The heads move sideways {first}.", first=first)
    if second:
        said = msg("The heads move sideways {first}, and {second}.", first=first, second=second[0])
    bending = [*quoted, *(r for r in rows if r[1].kind == "exact")]  # under other combinations too
    moments = sorted(row.moment_kNm for _, row in bending if row.moment_kNm is not None)
    if not moments:
        return said
    if (least := show(moments[0])) == (most := show(moments[-1])):
        return sentences([said, msg("The greatest moment in a pile is {most} kNm.", most=most)])
    bent = msg("The greatest moment in a pile is {least} to {most} kNm.", least=least, most=most)
    return sentences([said, bent])


def _settling(calculation: Calculation) -> str:
    """A foundation that fails has no settlement, whatever the elastic methods give."""
    slipping = slipping_foundation(calculation)
    if slipping is None:
        return _elastic_settling(calculation)
    if slipping.settlement_mm is None:
        return msg(
            "The foundation fails at {capacity} kN, so it cannot carry its {load} kN and has no "
            "settlement.",
            capacity=show(slipping.capacity_kN),
            load=show(slipping.load_kN),
        )
    said = msg(
        "With slip it settles {mm} mm, and fails at {capacity} kN.",
        capacity=show(slipping.capacity_kN),
        mm=show(slipping.settlement_mm),
    )
    if drag := slipping.downdrag:
        dragged = msg(
            "That includes downdrag, which raises the force in a pile to {force} kN.",
            force=show(max(drag["max_force_kN"])),
        )
        said = sentences([said, dragged])
    return sentences([_elastic_settling(calculation), said])


def _elastic_settling(calculation: Calculation) -> str:
    """Quote a code method and the exact solution, and the range if others lie outside those."""
    rows = [(name, s) for name, s in settlements_of(calculation, "foundation") if name in METHODS]
    rows = [row for row in rows if row[0] != "nonlinear"] or rows
    if not rows:
        return msg("No method gave the settlement of the foundation.")
    quoted = _quoted(rows)
    first, *second = (
        msg("{mm} mm by {method}", mm=show(row.mm), method=method_title(name, calculation.case))
        for name, row in quoted
    )
    if second:
        said = msg("The foundation settles {first}, and {second}.", first=first, second=second[0])
    else:
        said = msg("The foundation settles {first}.", first=first)
    if quoted[0][1].mm == 0 and any(row.mm > 0 for _, row in rows):
        nothing = msg("The 0 mm is no prediction: that method counts no ground as compressed.")
        said = sentences([said, nothing])
    least, most = _extremes(rows)
    if (least, most) == _extremes(quoted):
        return said
    spread = msg("The methods give {least} to {most} mm.", least=least, most=most)
    return sentences([said, spread])


def _quoted(rows: Sequence[tuple[str, Settlement]]) -> list[tuple[str, Settlement]]:
    """A code method, or else another formula, at the exact solution's point if it gives that."""
    exact = [(name, row) for name, row in rows if row.kind == "exact"][:1]
    codes = [(name, row) for name, row in rows if row.kind == "code"]
    codes = codes or [(name, row) for name, row in rows if row.kind == "other"]
    own = [(name, row) for name, row in codes if name == codes[0][0]]
    alike = [(name, row) for name, row in own if exact and row.where == exact[0][1].where]
    return [*(alike or own)[:1], *exact]


def _extremes(rows: Sequence[tuple[str, Settlement]]) -> tuple[str, str]:
    values = [row.mm for _, row in rows]
    return show(min(values)), show(max(values))


def unchecked(calculation: Calculation) -> list[str]:
    """A line for each set of inputs that checks are waiting for."""
    waiting: dict[tuple[str, ...], list[str]] = {}
    for check in calculation.design.not_checked:
        if check.needs:
            waiting.setdefault(check.needs, []).append(check.title)
    return [
        msg(
            "Not checked: {checks}, for want of {inputs}.",
            checks=clauses(titles),
            inputs=listed(needs),
        )
        for needs, titles in waiting.items()
    ]


def _worth(choice: tuple[frozenset[str], list[str]]) -> tuple[float, int]:
    """Methods unlocked for each input that must be found; of equals, the one that unlocks more."""
    inputs, methods = choice
    return len(methods) / len(inputs), len(methods)


def unlocking(calculation: Calculation) -> str:
    """The inputs that would let the most methods run. A method counts only if they are enough."""
    lacking = {name: frozenset(map(key_of, needs)) for name, needs in calculation.needs.items()}
    suggested: list[list[str]] = []
    while lacking and len(suggested) < _MOST_SUGGESTED:
        unlocked = {keys: [m for m in lacking if lacking[m] <= keys] for keys in lacking.values()}
        _, best = max(unlocked.items(), key=_worth)
        suggested.append(best)
        lacking = {name: keys for name, keys in lacking.items() if name not in best}
    parts = []
    for methods in sorted(suggested, key=len, reverse=True):
        inputs = listed(combined(need for name in methods for need in calculation.needs[name]))
        parts.append(msg("{inputs} unlocks {count}", inputs=inputs, count=len(methods)))
    return msg("More methods: {inputs}. See --verbose.", inputs=clauses(parts)) if parts else ""

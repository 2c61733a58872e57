"""What a heading says: a name, a unit, and the quantities that these could stand for."""

import difflib
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from pilebulb.model.tables import units
from pilebulb.model.tables.kinds import KINDS, Quantity

_BRACKETS = re.compile(r"[(\[{【〔]([^)\]}】〕]*)[)\]}】〕]")
_BREAK = re.compile(r"\s+in\s+|[\s_/,:-]+|(?<=[\u4e00-\u9fff])(?=[A-Za-z])")
_AT = re.compile(r"(?:\bat\s*|@\s*)?(?<![\d.,])(\d+(?:[.,]\d+)?)[\s_]*(m|ft)(?![a-z/])处?", re.I)
_LONGEST = 120
VAGUE, CLEAR = 1, 2


@dataclass(frozen=True)
class Heading:
    text: str
    name: str
    """Without its unit, case, spaces and punctuation."""
    unit: str = ""
    unit_from: str = ""
    at: float | None = None
    """The depth in m of a column that holds one gauge."""


def squash(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text).casefold().replace("∆", "δ")
    return re.sub(r"[\W_]", "", plain)


@lru_cache(4096)
def parse(text: str, below: str, kind: str) -> Heading:
    """Split "qc (MPa)", "qc_MPa", "qc/MPa" or "qc in MPa". `below` is from the row of units."""
    plain, at = unicodedata.normalize("NFKC", text[:_LONGEST]).strip(), None
    if KINDS[kind].wide and (place := _AT.search(plain)):
        at = float(place[1].replace(",", ".")) * units.UNITS["length"][place[2].lower()]
        plain = plain.replace(place[0], " ").strip(" _-")
    name, unit = _split(plain, kind)
    heading = Heading(text, squash(name), unit, "heading" if unit else "", at)
    below = unicodedata.normalize("NFKC", below).strip(" ()[]【】")
    if units.is_blank(below) or units.spelling(below) == units.spelling(unit):
        return heading
    return replace(heading, unit=f"{unit} or {below}" if unit else below, unit_from="units row")


def _split(text: str, kind: str) -> tuple[str, str]:
    brackets = list(_BRACKETS.finditer(text))
    for found in reversed(brackets):
        unit, name = found[1].strip(), text[: found.start()] + text[found.end() :]
        if units.is_blank(unit):
            return name, ""
        if units.is_unit(unit) and not (unit == "N" and _known(text, kind)):
            return name, unit
    if _known(text, kind):
        return text, ""
    for gap in _BREAK.finditer(text):
        if gap.start() and units.is_unit(text[gap.end() :]):
            return text[: gap.start()], text[gap.end() :]
    if brackets:
        return text[: brackets[-1].start()] + text[brackets[-1].end() :], brackets[-1][1].strip()
    return text, ""


def _known(text: str, kind: str) -> bool:
    return any(squash(text) in _names(q) for q in KINDS[kind].quantities)


@cache
def _names(quantity: Quantity) -> dict[str, int]:
    """Every name of a quantity, alone or in pairs such as 锥尖阻力qc, and how clear it is."""
    single = {squash(name): CLEAR for name in (quantity.name, *quantity.headings.split(","))}
    single |= {squash(name): VAGUE for name in quantity.vague.split(",")}
    single.pop("", None)
    pairs = {
        a + b: max(single[a], single[b])
        for a in single
        for b in single
        if a != b and (len(a) > 2 or not a.isascii())
    }
    return pairs | single


@lru_cache(4096)
def meanings(heading: Heading, kind: str) -> dict[str, int]:
    """The quantities that a heading names, each with how clearly."""
    found = {}
    if heading.text.strip() in KINDS[kind].cased:
        return {}
    for q in KINDS[kind].quantities:
        clarity, fits = _names(q).get(heading.name, 0), units.fits(heading.unit, q.measure)
        if heading.at is not None:
            by_unit = fits and (q.measure == "strain" or not heading.name)
            clarity = CLEAR if q.name in KINDS[kind].wide and (clarity or by_unit) else 0
        foreign = units.is_unit(heading.unit) and not fits
        if clarity and not (foreign and (clarity == VAGUE or q.measure == "text")):
            found[q.name] = clarity
    return found


def resembles(heading: Heading, quantity: Quantity) -> bool:
    """Whether a heading looks like a misspelling or a variety of a quantity's."""
    if units.is_unit(heading.unit) and not units.fits(heading.unit, quantity.measure):
        return False
    names = [squash(name) for name in (quantity.name, *quantity.headings.split(",")) if name]
    within = any(n in heading.name for n in names if len(n) > (3 if n.isascii() else 1))
    jumbled = any(sorted(n) == sorted(heading.name) for n in names)
    return within or jumbled or bool(difflib.get_close_matches(heading.name, names, 1, 0.75))

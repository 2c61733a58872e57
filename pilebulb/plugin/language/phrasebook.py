"""Translation of finished sentences, by finding the templates that they were built from."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

PLACEHOLDER = re.compile(r"\{(\d+)(!s)?\}")
_WORD = re.compile(
    r"(?<![\w.\-\[])(?:[A-Za-z][a-z]{2,}|a[st]|by|i[fnst]|no|o[fnr]|to|up)(?![\w\[]|\.\w)"
)
"""A word of English, as against a key, an option, an id or a short symbol."""
_SYMBOLS = frozenset({"fak", "faz", "pcz", "qpk", "qsik", "Kpr", "Qpk", "Qsk", "Quk", "tan"})
_NUMBER_OR_WORD = re.compile(r"\d[.,]\d|\de[-+]\d|[A-Za-z]{2}|\d\d")
_CLAUSES = re.compile(r"[.:;] ")
_NUMBERED = re.compile(r"layer \d+")
"""The name of a layer that the user did not name."""
_OPENING = re.compile(r"[,;]? ")
_IDS = re.compile(r"[a-z0-9_]+(?:, [a-z0-9_]+)*: ")
_BREAKS = ((re.compile(r"(?<=[.?]) +"), ""), (re.compile("; "), "；"), (re.compile(": "), "："))
_LISTS = ((re.compile(", "), "，"),)
_LONGEST_RUN = 5
"""The most sentences or clauses that one template is taken to span."""
_CUTS = 16
"""The most ways to fit one template to one text that are tried."""
_EFFORT = 3000
"""The most fragments of one text that are looked up, so that no text takes long."""
_DEPTH = 12


class _Rendering(NamedTuple):
    text: str
    english: int
    """How many words were left as they were."""


@dataclass(frozen=True)
class _Template:
    literals: tuple[str, ...]
    slots: tuple[str, ...]
    target: str

    def fits(self, text: str) -> Iterator[tuple[str, ...]]:
        """The values that would make `text` of this template."""
        first, *inner, last = self.literals
        start, end = len(first), len(text) - len(last)
        if start <= end and text.startswith(first) and text.endswith(last):
            yield from islice(_cuts(text, inner, start, end, [_EFFORT]), _CUTS)


def _cuts(
    text: str, literals: list[str], start: int, end: int, effort: list[int]
) -> Iterator[tuple[str, ...]]:
    if not literals:
        if _is_whole(text, start, end):
            yield (text[start:end],)
        return
    for at in _places(text, literals[0], start, end):
        effort[0] -= 1
        if effort[0] < 0:
            return
        if _is_whole(text, start, at):
            for rest in _cuts(text, literals[1:], at + len(literals[0]), end, effort):
                yield (text[start:at], *rest)


def _places(text: str, literal: str, start: int, end: int) -> Iterator[int]:
    """Where a literal stands. Between two values that touch, the second is an optional clause."""
    if not literal:
        yield end
        yield from reversed([mark.start() for mark in _OPENING.finditer(text, start, end)])
        return
    at = text.find(literal, start, end)
    while at >= 0:
        yield at
        at = text.find(literal, at + 1, end)


def _is_whole(text: str, start: int, end: int) -> bool:
    """Whether a value closes its brackets, and parts no number or word."""
    if text.count("(", start, end) != text.count(")", start, end):
        return False
    for cut in (start, end) if start < end else ():
        for at in range(max(cut - 3, 0), cut):
            if (token := _NUMBER_OR_WORD.match(text, at)) and token.end() > cut:
                return False
    return True


def _words(text: str) -> int:
    return sum(word not in _SYMBOLS for word in _WORD.findall(text))


def _as_name(text: str) -> _Rendering:
    """A value kept as it is. One with clauses is hardly a name, and one with a comma may not be."""
    return _Rendering(text, _words(text) if _CLAUSES.search(text) else int(", " in text))


class Phrasebook:
    """Pairs of templates, such as "layer {0} lacks {1}" and its translation.

    A value is translated in its turn, unless the translation writes it as `{0!s}`, which is for
    keys, ids and the user's own names. Of the ways to read a text, the one that leaves least
    English is taken, and of those the one by the longest template. Values are only ever moved,
    so a number cannot change. A full stop, a first capital and lists need no templates.
    """

    def __init__(self, pairs: Mapping[str, str]) -> None:
        self._exact = {key: value for key, value in pairs.items() if not PLACEHOLDER.search(key)}
        templates = [
            _Template(tuple(parts[::3]), tuple(parts[1::3]), target)
            for key, target in pairs.items()
            if len(parts := PLACEHOLDER.split(key)) > 1
        ]
        templates.sort(key=lambda template: -sum(map(len, template.literals)))
        self._templates = [(max(t.literals, key=len), t) for t in templates]

    def translate(self, text: str) -> str:
        return self._render(text, {}, 0).text

    def _render(self, text: str, seen: dict[str, _Rendering], depth: int) -> _Rendering:
        if text in self._exact:
            return _Rendering(self._exact[text], 0)
        if text in seen:
            return seen[text]
        best = seen[text] = _Rendering(text, _words(text))
        if not best.english or len(seen) > _EFFORT or depth > _DEPTH:
            return best
        for rendering in self._readings(text, seen, depth + 1):
            if rendering.english < best.english:
                best = rendering
            if not best.english:
                break
        seen[text] = best
        return best

    def _readings(self, text: str, seen: dict[str, _Rendering], depth: int) -> Iterator[_Rendering]:
        if (bare := text.strip()) != text:
            yield self._render(bare, seen, depth)
            return
        for clue, template in self._templates:
            if clue in text:
                for values in template.fits(text):
                    yield from self._filled(template, values, seen, depth)
        if ids := _IDS.match(text):
            rest = self._render(text[ids.end() :], seen, depth)
            if rest.text != text[ids.end() :]:
                yield _Rendering(f"{ids[0][:-2]}：{rest.text}", rest.english)
        for mark, joint in _BREAKS + _LISTS:
            if mark.search(text):
                joined = self._piecewise(text, mark, joint, seen, depth)
                if not joined.english or not joint:
                    yield joined
        if text.endswith("."):
            clause = self._render(text[:-1], seen, depth)
            yield _Rendering(clause.text + "。", clause.english)
        if text[0].isupper() and text[1:2].islower():
            yield from self._in_lower_case(text, seen, depth)

    def _in_lower_case(
        self, text: str, seen: dict[str, _Rendering], depth: int
    ) -> Iterator[_Rendering]:
        """A phrase that was given a capital to begin a sentence."""
        lower = self._render(text[0].lower() + text[1:], seen, depth)
        if not lower.english:
            yield lower

    def _filled(
        self, template: _Template, values: tuple[str, ...], seen: dict[str, _Rendering], depth: int
    ) -> Iterator[_Rendering]:
        """The translation, unless the values hold more English than names would."""
        kept = {slot for slot, verbatim in PLACEHOLDER.findall(template.target) if verbatim}
        parts = {
            slot: _as_name(value)
            if slot in kept and not _NUMBERED.fullmatch(value)
            else self._render(value, seen, depth)
            for slot, value in zip(template.slots, values, strict=True)
        }
        english = sum(part.english for part in parts.values())
        if english <= _words(" ".join(template.literals)) // 2:
            yield _Rendering(PLACEHOLDER.sub(lambda m: parts[m[1]].text, template.target), english)

    def _piecewise(
        self, text: str, mark: re.Pattern[str], joint: str, seen: dict[str, _Rendering], depth: int
    ) -> _Rendering:
        """The best way to read a text as runs of the pieces between its marks."""
        marks = list(mark.finditer(text))
        starts, ends = [0, *(m.end() for m in marks)], [*(m.start() for m in marks), len(text)]
        best: list[tuple[int, tuple[str, ...]]] = [(0, ())]
        for last, end in enumerate(ends):
            options = []
            for first in range(last, max(last - _LONGEST_RUN, -1), -1):
                if (first, end) != (0, len(text)):
                    run = self._render(text[starts[first] : end], seen, depth)
                    options.append((best[first][0] + run.english, (*best[first][1], run.text)))
                    if not options[-1][0]:
                        break
            best.append(min(options, key=lambda option: option[0], default=(_words(text), (text,))))
        english, runs = best[-1]
        spaced = [run + " " if not joint and run.endswith((".", "?")) else run for run in runs]
        return _Rendering(joint.join(spaced).rstrip(), english)

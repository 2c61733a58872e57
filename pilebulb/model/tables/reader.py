"""From a source to a table of one kind.

`formats.recognise` names a module here with `read(source, kind) -> RawTable`. It raises `Unsettled`
for what a key of the source would mend, `WrongKind` for a kind that the file does not hold,
`InputError` for a bad file, and `ToolError` for a missing library.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from pydantic import ValidationError

from pilebulb.model.causes import os_cause, requirement
from pilebulb.model.errors import InputError
from pilebulb.model.message import about, join, listed, msg
from pilebulb.model.tables.formats import recognise
from pilebulb.model.tables.header import Header
from pilebulb.model.tables.headings import parse
from pilebulb.model.tables.interpret import interpret
from pilebulb.model.tables.kinds import KINDS
from pilebulb.model.tables.matching import fit
from pilebulb.model.tables.source import SeveralHoles, TableLike, TableSource, Unsettled, WrongKind
from pilebulb.model.tables.table import RawTable, Table

MOST_BYTES = 200_000_000
_GUESSED = [name for name, kind in KINDS.items() if kind.guessed]

# The module of each format, which is imported only when a file needs it.
_READERS = {
    "delimited": "delimited",
    "workbook": "excel.workbook",
    "dxf": "dxf.piles",
    **{name: f"site.{name}" for name in ("ags", "bro", "gef")},
}


def read_table(
    source: TableLike, kind: str, key: str | None = None, *, construction: str | None = None
) -> Table:
    """Read a table of one of the `KINDS`. `key` is the case's key that names it, if one does.

    `construction` is the pile's, and chooses among columns for several types of pile.
    """
    source = _checked(source)
    try:
        return interpret(_raw(source, kind), source, kind, key, construction)
    except Unsettled as doubt:
        raise doubt.explained(source, key) from None


def holes_in(source: TableSource, key: str | None, construction: str | None) -> list[str]:
    """The holes in a table of boreholes, or the one that is chosen. [""] if it names none."""
    try:
        table = interpret(_raw(source, "boreholes"), source, "boreholes", key, construction)
    except Unsettled as doubt:
        if isinstance(doubt, SeveralHoles) and source.hole is None:
            return doubt.holes
        raise doubt.explained(source, key) from None
    return [table.about.get("hole", "")]


def guess_kinds(source: TableLike) -> list[str]:
    """The kinds whose needed headings the file has, the best fit first.

    A kind counts even if reading it needs a choice of sheet or hole. A file that cannot be read
    as any kind raises `InputError`.
    """
    source = _checked(source)
    scores: dict[str, int] = {}
    doubtful: dict[str, int] = {}
    errors = []
    try:
        headers = _headers(source)
    except Unsettled as doubt:
        raise doubt.explained(source, None) from None
    for kind in _GUESSED:
        if KINDS[kind].only_if_best and scores and not headers:
            continue
        try:
            raw = headers.get(kind) or _first_choice(source, kind)
        except InputError as error:
            errors.append(error)
            continue
        below = raw.units or [""] * len(raw.headings)
        headings = [parse(*pair, kind) for pair in zip(raw.headings, below, strict=True)]
        enough, count = fit(headings, kind, source)
        if enough and not (
            KINDS[kind].only_if_best and count <= max((scores | doubtful).values(), default=0)
        ):
            sure = [h for h in headings if h.name not in KINDS[kind].doubtful]
            (scores if fit(sure, kind, source)[0] else doubtful)[kind] = count
    best = max(scores.values(), default=0)
    scores |= {kind: count for kind, count in doubtful.items() if count > best}
    faults = [error for error in errors if not isinstance(error, WrongKind)]
    if not scores and (faults or len(errors) == len(_GUESSED)):
        first = (faults or errors)[0]
        raise first.explained(source, None) if isinstance(first, Unsettled) else first
    return sorted(scores, key=lambda kind: -scores[kind])


def _headers(source: TableSource) -> dict[str, Header]:
    """A workbook's or a text table's headings for each kind. Other formats give none."""
    with _opening():
        module = import_module(f"{__package__}.{_READERS[_format(source)]}")
        return module.headers(source, _GUESSED) if hasattr(module, "headers") else {}


def _first_choice(source: TableSource, kind: str) -> RawTable:
    """The cells, from the first sheet, hole or layer that is offered if none is chosen."""
    try:
        return _raw(source, kind)
    except Unsettled as doubt:
        unsaid = {key for key in ("sheet", "hole", "layer") if getattr(source, key) is None}
        if not unsaid & doubt.keys.keys():
            raise
        return _first_choice(source.model_copy(update=doubt.keys), kind)


def _checked(source: TableLike) -> TableSource:
    try:
        return TableSource.model_validate(source)
    except ValidationError as error:
        faults = (about(".".join(map(str, e["loc"])), requirement(e)) for e in error.errors())
        keys = msg("A table's keys are {keys}.", keys=listed(TableSource.model_fields))
        raise InputError(join("\n", [*faults, keys])) from None


def _raw(source: TableSource, kind: str) -> RawTable:
    with _opening():
        raw: RawTable = import_module(f"{__package__}.{_READERS[_format(source)]}").read(
            source, kind
        )
    return raw


@contextmanager
def _opening() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Unsettled(
            msg("cannot be read ({cause}). Check the path.", cause=os_cause(error))
        ) from None


def _format(source: TableSource) -> str:
    if (size := source.file.stat().st_size) > MOST_BYTES:
        raise Unsettled(
            msg(
                "{size:.0f} MB is over the limit of {limit} MB. Thin it out or split it.",
                size=size / 1000000.0,
                limit=MOST_BYTES // 10**6,
            )
        )
    module = recognise(source.file)
    with source.file.open("rb") as file:
        if module is None and file.read(4) == b"PK\x03\x04":
            return "workbook"
    if source.sheet is not None:
        raise Unsettled(msg("not a workbook, so it has no sheets. Remove the key sheet."))
    return module or "delimited"

"""From a source to a table of one kind.

A suffix in `_FORMATS` names a module here with `read(source, kind) -> RawTable`. It raises
`Unsettled` for what a key of the source would mend, `InputError` for a bad file or a kind that
the file does not hold, and `ToolError` for a missing library.
"""

from importlib import import_module

from pydantic import ValidationError

from pilebulb.model.errors import InputError
from pilebulb.model.tables.headings import parse
from pilebulb.model.tables.interpret import interpret
from pilebulb.model.tables.kinds import KINDS
from pilebulb.model.tables.matching import fit
from pilebulb.model.tables.source import TableLike, TableSource, Unsettled
from pilebulb.model.tables.table import RawTable, Table

MOST_BYTES = 200_000_000
_FORMATS = {".gef": "gef", ".xml": "gef", ".ags": "ags", ".dxf": "dxf"}


def read_table(source: TableLike, kind: str, key: str | None = None) -> Table:
    """Read a table of one of the `KINDS`. `key` is the case's key that names it, if one does."""
    source = _checked(source)
    try:
        return interpret(_raw(source, kind), source, kind, key)
    except Unsettled as doubt:
        raise doubt.explained(source, key) from None


def guess_kinds(source: TableLike) -> list[str]:
    """The kinds whose needed headings the file has, the best fit first.

    A kind counts even if reading it needs a choice of sheet or hole. A file that cannot be read
    as any kind raises `InputError`.
    """
    source = _checked(source)
    scores: dict[str, int] = {}
    doubtful: dict[str, int] = {}
    errors = []
    for kind in KINDS:
        try:
            raw = _first_choice(source, kind)
        except InputError as error:
            errors.append(error)
            continue
        below = raw.units or [""] * len(raw.headings)
        headings = [parse(*pair, kind) for pair in zip(raw.headings, below, strict=True)]
        enough, count = fit(headings, kind, source)
        if enough:
            sure = [h for h in headings if h.name not in KINDS[kind].doubtful]
            (scores if fit(sure, kind, source)[0] else doubtful)[kind] = count
    best = max(scores.values(), default=0)
    scores |= {kind: count for kind, count in doubtful.items() if count > best}
    if not scores and len(errors) == len(KINDS):
        first = errors[0]
        raise first.explained(source, None) if isinstance(first, Unsettled) else first
    return sorted(scores, key=lambda kind: -scores[kind])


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
        faults = (f"{'.'.join(map(str, e['loc']))}: {e['msg']}." for e in error.errors())
        keys = f"A table's keys are {', '.join(TableSource.model_fields)}."
        raise InputError("\n".join([*faults, keys])) from None


def _raw(source: TableSource, kind: str) -> RawTable:
    try:
        module = _format(source)
        raw: RawTable = import_module(f"{__package__}.{module}").read(source, kind)
    except OSError as error:
        raise Unsettled(f"cannot be read ({error.strerror}). Check the path.") from None
    return raw


def _format(source: TableSource) -> str:
    if (size := source.file.stat().st_size) > MOST_BYTES:
        limit = f"the limit of {MOST_BYTES // 10**6} MB"
        raise Unsettled(f"{size / 1e6:.0f} MB is over {limit}. Thin it out or split it.")
    with source.file.open("rb") as file:
        start = file.read(4)
    if start == b"\xd0\xcf\x11\xe0":
        raise Unsettled("an old (xls) or locked workbook. Save it as xlsx with no password.")
    if start == b"PK\x03\x04":
        return "workbook"
    if source.sheet is not None:
        raise Unsettled("not a workbook, so it has no sheets. Remove the key sheet.")
    return _FORMATS.get(source.file.suffix.lower(), "delimited")

"""Finding the headings among titles, and gathering the rows under them into columns."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

import numpy as np

from pilebulb.model.tables import units
from pilebulb.model.tables.cells import Cell, looks_numeric
from pilebulb.model.tables.headings import parse
from pilebulb.model.tables.matching import Fit, fit
from pilebulb.model.tables.source import TableSource, Unsettled
from pilebulb.model.tables.table import RawTable

Row = tuple[int, Sequence[Cell]]
HEAD = 200  # rows that are searched for the headings
MOST_ROWS = 2_000_000
MOST_COLUMNS = 1_000
_CHUNK = 100  # rows: too few to start the garbage collector, which would walk every column
_GROUND = re.compile(
    r"(?:ground (?:level|elevation)|孔口[标高][高程]|地面[标高][高程])[\s:：=]*"
    r"(?:[(（]m[)）][\s:：=]*([-+]?\d+(?:\.\d+)?)(?![\d,.])|([-+]?\d+(?:\.\d+)?)\s*m\b)",
    re.I,
)


@dataclass(frozen=True)
class Header:
    start: int
    end: int
    """The headings and their units are the rows `head[start:end]`."""
    headings: list[str]
    units: list[str]
    fit: Fit


def find_header(head: Sequence[Row], kind: str, source: TableSource) -> Header:
    """The row that names most quantities, or else the last one above the numbers."""
    rows = [["" if cell is None else str(cell).strip() for cell in row] for _, row in head]
    if max(map(len, rows), default=0) > MOST_COLUMNS:
        raise Unsettled(f"over {MOST_COLUMNS:,} columns. Give each quantity a column, not a row.")
    best: Header | None = None
    for i, row in enumerate(rows):
        if _is_data(row):
            if best and best.fit[0]:
                break
        elif i >= (best.end if best and best.fit[0] else 0):
            for header in _headers_at(rows, i, kind, source):
                later = best and header.fit == best.fit and i > best.start and not best.fit[0]
                if best is None or header.fit > best.fit or (later and _above_data(rows, header)):
                    best = header
            if best and best.fit[0] and _above_data(rows, best):
                break
    first = next((i for i, row in enumerate(rows) if _is_data(row)), None)
    if first is not None and (best is None or (not best.fit[0] and best.start > first)):
        blank = [""] * len(rows[first])
        return Header(first, first, blank, blank, _fit(blank, blank, kind, source))
    return best or Header(0, 0, [], [], (False, 0))


def _is_data(row: list[str]) -> bool:
    numbers = sum(map(looks_numeric, row))
    return numbers > 1 or 0 < numbers == sum(map(bool, row))


def _above_data(rows: list[list[str]], header: Header) -> bool:
    return header.end < len(rows) and _is_data(rows[header.end])


def _headers_at(rows: list[list[str]], i: int, kind: str, source: TableSource) -> Iterable[Header]:
    """Headings in one row, and in two where the upper spans several of the lower."""
    choices = [(rows[i], i + 1)]
    if i + 1 < len(rows) and not any(map(looks_numeric, rows[i + 1])):
        pairs, above = [], ""
        for upper, lower in zip_longest(rows[i], rows[i + 1], fillvalue=""):
            above = upper or (above if lower else "")
            pairs.append(f"{above} {lower}".strip())
        if sum(map(bool, rows[i])) > 1 and not _is_units(rows[i + 1]):
            choices.append((pairs, i + 2))
    for headings, end in choices:
        below = [""] * len(headings)
        if end < len(rows) and _is_units(rows[end]):
            below, end = (rows[end] + below)[: len(headings)], end + 1
        yield Header(i, end, headings, below, _fit(headings, below, kind, source))


def _is_units(row: list[str]) -> bool:
    cells = [cell for cell in row if not units.is_blank(cell)]
    known = sum(units.is_unit(cell) or cell[0] in "([（" for cell in cells)
    return known > 0 and 3 * known >= len(cells) and not any(map(looks_numeric, cells))


def _fit(headings: list[str], below: list[str], kind: str, source: TableSource) -> Fit:
    parsed = [parse(text, unit, kind) for text, unit in zip(headings, below, strict=True)]
    return fit(parsed, kind, source)


def gather(
    header: Header, head: Sequence[Row], body: Iterable[Row], about: dict[str, str]
) -> RawTable:
    """Turn the rows under the headings into columns, a few at a time to spare memory."""
    columns: list[list[Cell]] = [[] for _ in header.headings]
    numbers: list[int] = []
    rest = iter(body)
    while chunk := list(islice(rest, _CHUNK)):
        cells = zip_longest(*(row for _, row in chunk), fillvalue="")
        for column in columns:
            column.extend(next(cells, ()) or [""] * len(chunk))
        numbers.extend(number for number, _ in chunk)
        check_rows(len(numbers))
    titles = [(n, " ".join(str(c) for c in row if c)) for n, row in head[: header.start]]
    levels = {float(m[1] or m[2]) for _, title in titles for m in _GROUND.finditer(title)}
    return RawTable(
        header.headings,
        columns,
        header.units,
        np.array(numbers, int),
        [(n, f"above the headings: {title[:60]}") for n, title in titles],
        [
            f"row {n} has numbers but is above the headings, and is left out."
            for n, row in head[: header.start]
            if all(looks_numeric(str(c)) for c in row if c not in ("", None))
        ][:1],
        about,
        levels.pop() if len(levels) == 1 else None,
    )


def check_rows(count: int) -> None:
    if count > MOST_ROWS:
        raise Unsettled(f"over {MOST_ROWS:,} rows, which is the limit. Thin it out or split it.")

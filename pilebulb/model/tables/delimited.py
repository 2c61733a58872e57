"""CSV, TSV and text in columns."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from pilebulb.model.tables.cells import looks_numeric
from pilebulb.model.tables.encoding import decode
from pilebulb.model.tables.header import HEAD, Header, Row, check_rows, find_header, gather
from pilebulb.model.tables.source import TableSource, Unsettled
from pilebulb.model.tables.table import RawTable

_NAMES = {
    ",": "comma",
    ";": "semicolon",
    "\t": "tab",
    "|": "bar",
    "，": "full-width comma",
    "；": "full-width semicolon",
    "  ": "spaces",
    " ": "spaces",
}
_CELLS = {
    "  ": re.compile(r'"[^"]*"|\S+(?: \S+)*'),
    " ": re.compile(r'"[^"]*"|\S+(?: [(\[（][^)\]）]*[)\]）](?!\S))?'),
}
_WORDS = re.compile(r'"[^"]*"|\S+')
_REMARKS = re.compile(r"notes?|remarks?|comments?|description|备注|说明", re.I)


def read(source: TableSource, kind: str) -> RawTable:
    data = source.file.read_bytes()
    check_rows(max(data.count(b"\n"), data.count(b"\r")) - HEAD)
    text, encoding = decode(data, source.encoding)
    del data
    if "\0" in text:
        raise Unsettled("not a text file. Save it as CSV or xlsx.")
    declared = re.match(r'"?sep=(.)"?\n', text, re.I)
    given = source.delimiter or (declared[1] if declared else None)
    marks = [mark for mark in _NAMES if mark[0] == given] or ([given] if given else list(_NAMES))
    trials = []
    for mark in marks:
        head = _head(text, mark)
        header = find_header(head, kind, source)
        below = [row for _, row in head[header.end : header.end + 20]]
        width = len(header.headings)
        even = sum(
            len(row) == width > 1 and any(map(looks_numeric, map(str, row))) for row in below
        )
        trials.append(((header.fit, even), mark, head, header))
    _, mark, head, header = max(trials, key=lambda trial: trial[0])
    if mark in _CELLS:
        body = _aligned(text, mark, head, header, source)
    else:
        body = islice(_split(text, mark), header.end, None)
        skipped = set(source.skip_rows)
        body = ((n, row[:1] if n in skipped else row) for n, row in body)
        body = _unshifted(body, head, header) if mark == "," else _within(body, header, mark)
    about = {"format": "text", "encoding": encoding, "delimiter": _NAMES.get(mark, mark)}
    return gather(header, head, body, about)


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r"[^\n]*\n|[^\n]+", text))


def _head(text: str, mark: str) -> list[Row]:
    head: list[Row] = []
    with suppress(Unsettled):  # quotes that are faulty under the right delimiter are met again
        head.extend(islice(_split(text, mark), HEAD))
    return head


def _split(text: str, mark: str) -> Iterator[Row]:
    """The rows that hold anything, each with the number of its first line."""
    if mark in _CELLS:
        for number, line in enumerate(_lines(text), 1):
            if not line.isspace():
                cells = _CELLS[mark].findall(line.lstrip("# "))
                yield number, [cell.strip('"') for cell in cells]
        return
    reader, number = csv.reader(_lines(text), delimiter=mark, skipinitialspace=True), 1
    try:
        for row in reader:
            if reader.line_num > number and _swallows(row, mark):
                raise csv.Error
            if any(row) and not "".join(row).isspace():
                yield number, row
            number = reader.line_num + 1
    except csv.Error:
        raise Unsettled(f'row {number} opens a quote (") and does not close it. Mend it.') from None


def _swallows(row: list[str], mark: str) -> bool:
    """Whether a cell of several lines has taken in rows of numbers."""
    lines = (line for cell in row for line in cell.split("\n")[1:])
    return any(sum(map(looks_numeric, line.split(mark))) > 1 for line in lines)


def _is_note(cells: Sequence[str]) -> bool:
    first = next(filter(None, cells), "")
    if first.startswith("#") and not re.fullmatch(r"#\d+", first):
        return True
    numbers = sum(map(looks_numeric, cells))
    return not looks_numeric(first) and (numbers < 2 or 3 * numbers < len(cells))


def _within(body: Iterable[Row], header: Header, mark: str) -> Iterator[Row]:
    """Refuse numbers beyond the last heading: the row may have slipped sideways."""
    width = len(header.headings)
    for number, row in body:
        if len(row) > width and any(looks_numeric(str(cell)) for cell in row[width:]):
            row = _as_note(number, [str(cell) for cell in row], width, mark)
        yield number, row


def _unshifted(body: Iterable[Row], head: list[Row], header: Header) -> Iterator[Row]:
    """Refuse rows that a comma inside a number has lengthened."""
    width = len(header.headings)
    padded = all(len(row) > width for _, row in head[header.end :] if len(row) > 1)
    for number, row in body:
        if len(row) > width:
            cells = [str(cell).strip() for cell in row]
            split = re.search(r"(?:^|,)[-+]?\d+,\d", ",".join(cells))
            slipped = split and looks_numeric(cells[width - 1]) and not padded
            if slipped or any(map(looks_numeric, cells[width:])):
                row = _as_note(number, cells, width, ",")
        yield number, row


def _as_note(number: int, cells: list[str], width: int, mark: str) -> list[str]:
    if _is_note(cells):
        return [mark.join(cells)]
    mend = {
        ",": "Put quotes round a number with a comma in it, or separate the cells by semicolons",
        " ": "Line the cells up under their headings, or write - in an empty one",
    }.get(mark, "Give every column a heading")
    raise Unsettled(f"row {number} has {len(cells)} cells under {width} headings. {mend}.")


def _aligned(
    text: str, mark: str, head: list[Row], header: Header, source: TableSource
) -> Iterator[Row]:
    """Rows of text in columns. Where cells are missing, their places say which."""
    width, spans = len(header.headings), []
    top = head[header.start][0] if head else 0
    last = head[header.end - 1][0] if header.end else 0
    remarks = bool(width and _REMARKS.fullmatch(header.headings[-1]))
    for number, line in enumerate(_lines(text), 1):
        if number == top:
            spans = [cell.span() for cell in _CELLS[mark].finditer(line)][-width:]
        if number <= last or not line.strip(" \t\n-=_+|\u3000"):
            continue
        cells = line.split()
        if len(cells) != width or '"' in line or (mark == "  " and line.strip().count("  ") > 0):
            cells = _placed(line, spans, remarks) or cells
        if len(cells) != width:
            cells = (
                [line.strip()]
                if number in source.skip_rows
                else _as_note(number, cells, width, " ")
            )
        yield number, cells


def _placed(line: str, spans: list[tuple[int, int]], remarks: bool) -> list[str] | None:
    wide, words = list(_CELLS["  "].finditer(line)), list(_WORDS.finditer(line))
    for found in (wide, words):
        cells = [cell[0].strip('"') for cell in found]
        if any(" " in cell and all(map(looks_numeric, cell.split())) for cell in cells):
            continue
        if len(cells) == len(spans):
            return cells
        under = [
            [i for i, (a, b) in enumerate(spans) if a < c.end() and c.start() < b] for c in found
        ]
        places = [over[0] for over in under if len(over) == 1]
        if len(set(places)) == len(cells) > 1 and "  " in line:
            placed = dict(zip(places, cells, strict=True))
            return [placed.get(i, "") for i in range(len(spans))]
    last = len(spans) - 1
    if remarks and len(cells) >= last and not any(map(looks_numeric, cells[last : last + 1])):
        return [*cells[:last], " ".join(cells[last:])]
    return None

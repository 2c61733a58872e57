"""Excel workbooks."""

import datetime
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import cache
from itertools import islice
from typing import Any

from pilebulb.model.errors import InputError
from pilebulb.model.tables.cells import DATE, UNCALCULATED, Cell
from pilebulb.model.tables.header import HEAD, Row, find_header, gather
from pilebulb.model.tables.source import TableSource, Unsettled
from pilebulb.model.tables.table import RawTable

MOST_UNPACKED = 500_000_000


def read(source: TableSource, kind: str) -> RawTable:
    try:
        with zipfile.ZipFile(source.file) as archive:
            if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED:
                limit = f"{MOST_UNPACKED // 10**6} MB"
                raise Unsettled(f"unpacks to over {limit}, the limit. Save the one sheet as CSV.")
        with warnings.catch_warnings(), ExitStack() as files:
            warnings.simplefilter("ignore")  # openpyxl's, about styles and extensions
            return _read(source, kind, files)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails anywhere in zipfile, XML or openpyxl
        raise Unsettled(f"not a sound xlsx workbook ({error}). Save it again as xlsx.") from None


def _read(source: TableSource, kind: str, files: ExitStack) -> RawTable:
    import openpyxl

    @cache
    def book(values: bool) -> Any:
        file = files.enter_context(source.file.open("rb"))
        opened = openpyxl.load_workbook(file, read_only=True, data_only=values, keep_links=False)
        return files.enter_context(closing(opened))

    def cells(name: str, values: bool) -> Iterator[Any]:
        sheet = book(values)[name]
        sheet.reset_dimensions()  # some programs state them wrongly
        yield from sheet.iter_rows()

    def rows(name: str) -> Iterator[Row]:
        """Formulas are read first, since as values those never calculated look empty."""
        results, done = None, 0
        for number, row in enumerate(cells(name, False), 1):
            if any(cell.data_type == "f" for cell in row):
                results = results or cells(name, True)
                saved, done = next(islice(results, number - done - 1, None)), number
                values = [_result(a, b) for a, b in zip(row, saved, strict=True)]
            else:
                values = [_value(cell) for cell in row]
            while values and values[-1] == "":
                values.pop()
            if values:
                yield number, values

    heads = {name: list(islice(rows(name), HEAD)) for name in _sheets(book(False), source)}
    headers = {name: find_header(head, kind, source) for name, head in heads.items()}
    fitting = [name for name, header in headers.items() if header.fit[0]]
    filled = [name for name in fitting if len(heads[name]) > headers[name].end]
    if len(filled) > 1:
        doubt = f"the sheets {', '.join(map(repr, filled))} could each be the table. Choose one"
        raise Unsettled(doubt, sheet=filled[0])
    name = max(filled or headers, key=lambda name: (headers[name].fit, len(heads[name])))
    body = islice(rows(name), headers[name].end, None)
    return gather(headers[name], heads[name], body, {"format": "xlsx", "sheet": name})


def _sheets(book: Any, source: TableSource) -> list[str]:
    names = [sheet.title for sheet in book.worksheets]
    if source.sheet is None:
        return [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"] or names
    if found := [n for n in names if n.strip().casefold() == source.sheet.strip().casefold()]:
        return found
    doubt = f"no sheet {source.sheet!r}. Choose one of {', '.join(map(repr, names))}"
    raise Unsettled(doubt, sheet=names[0])


def _result(written: Any, saved: Any) -> Cell:
    if written.data_type == "f" and saved.value is None and saved.data_type not in ("s", "str"):
        return UNCALCULATED
    return _value(saved)


def _value(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return f"{DATE}{value}".removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{100 * value:.12g}%" if "%" in (cell.number_format or "") else value
    return "" if value is None else str(value).strip()

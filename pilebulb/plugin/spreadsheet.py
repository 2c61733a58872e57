"""Writing tables. A user's text stays text: a spreadsheet never takes it for a formula."""

import csv
import errno
import os
import re
import tempfile
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import Any

from pilebulb.analytic.results import Cell
from pilebulb.model.causes import os_cause
from pilebulb.model.errors import InputError
from pilebulb.model.files import cannot_write, replacing
from pilebulb.model.message import listed, msg

Rows = Iterable[Sequence[Cell]]
_SUFFIXES = (".csv", ".tsv", ".xlsx")
_XLSX_ROWS = 1_048_576
_SHEET_END = b"</worksheet>"
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")


def check_destination(path: Path, rows: int = 0) -> None:
    """Refuse, before the work is done, a table that could not be written."""
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(
            msg(
                "{path}: unknown format. End the name in {endings}.",
                path=path,
                endings=listed(_SUFFIXES),
            )
        )
    if path.suffix.lower() == ".xlsx" and rows >= _XLSX_ROWS:
        raise InputError(
            msg(
                "{path}: a worksheet cannot hold {rows:,} rows. Write a .csv.", path=path, rows=rows
            )
        )


def write_table(path: Path, headings: Sequence[str], rows: Rows) -> None:
    """Write CSV, TSV or xlsx by the suffix, with every digit of each number."""
    check_destination(path)
    with replacing(path) as scratch:
        if path.suffix.lower() == ".xlsx":
            scratch.write_bytes(_workbook(path, {"Sheet": (headings, rows)}))
        else:
            _write_text(scratch, headings, rows)


def write_workbook(path: Path, sheets: Mapping[str, tuple[Sequence[str], Rows]]) -> None:
    """Write xlsx with a sheet for each name, from its headings and rows."""
    with replacing(path) as scratch:
        scratch.write_bytes(_workbook(path, sheets))


def _write_text(path: Path, headings: Sequence[str], rows: Rows) -> None:
    def guarded(row: Sequence[Cell]) -> list[Cell]:
        return [f"'{c}" if isinstance(c, str) and _FORMULA.match(c) else c for c in row]

    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t" if path.suffix.lower() == ".tsv" else ",")
        writer.writerow(guarded(headings))
        writer.writerows(map(guarded, rows))
    if not (content := path.read_bytes()).isascii():  # Excel needs the mark to see UTF-8
        path.write_bytes(b"\xef\xbb\xbf" + content)


def _workbook(path: Path, sheets: Mapping[str, tuple[Sequence[str], Rows]]) -> bytes:
    """The file's bytes. openpyxl drafts each sheet in the temporary folder, which may be full."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book = Workbook(write_only=True)

    def typed(sheet: Any, value: Cell) -> object:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\N{REPLACEMENT CHARACTER}", value))
        cell.data_type = "s"
        return cell

    image = BytesIO()
    try:
        for name, (headings, rows) in sheets.items():
            sheet = book.create_sheet(name)
            for row in chain([headings], rows):
                sheet.append([typed(sheet, value) for value in row])
        book.save(image)
        for sheet in book.worksheets:
            _require_end(image, sheet.path.lstrip("/"))
    except Exception as error:
        # lxml, which openpyxl uses if it is there, gives only the error's name, as in IO_ENOSPC;
        # or IO_WRITE, if it has lost the cause.
        name = str(error).replace("IO_WRITE", "EIO").removeprefix("IO_")
        number = getattr(error, "errno", None) or vars(errno).get(name)
        if not isinstance(number, int):
            raise
        for sheet in book.worksheets:
            with suppress(Exception):  # left open, it would fail again when it is collected
                sheet.close()
        cause = msg(
            "{cause}, for its draft in {folder}",
            cause=os_cause(OSError(number, os.strerror(number))),
            folder=tempfile.gettempdir(),
        )
        raise cannot_write(path, OSError(number, cause)) from error
    return image.getvalue()


def _require_end(image: BytesIO, name: str) -> None:
    """lxml does not report a failure to write a draft's last block."""
    with zipfile.ZipFile(image) as archive, archive.open(name) as sheet:
        sheet.seek(-len(_SHEET_END), os.SEEK_END)
        if sheet.read() != _SHEET_END:
            raise OSError(errno.ENOSPC, "the sheet is cut short")

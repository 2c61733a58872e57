"""From a source to a table of one kind.

A suffix in `_FORMATS` names a module here with `read(source, kind) -> RawTable`. It raises
`Unsettled` for what a key of the source would mend, `InputError` for a bad file or a kind that
the file does not hold, and `ToolError` for a missing library.
"""

import numpy as np

from pilebulb.model.errors import InputError
from pilebulb.model.tables import plain
from pilebulb.model.tables.source import TableLike, TableSource
from pilebulb.model.tables.table import Table

_FORMATS = {".gef": "gef", ".xml": "gef", ".ags": "ags", ".dxf": "dxf"}


def read_table(source: TableLike, kind: str, key: str | None = None) -> Table:
    """Read a table of one of the `KINDS`. `key` is the case's key that names it, if one does."""
    read = plain.read_table(TableSource.model_validate(source).file, kind)
    rows = np.arange(len(read.texts["name"])) + 2
    return Table(kind, read.numbers, read.texts, rows, (), (), (), {})


def guess_kinds(source: TableLike) -> list[str]:
    """The kinds whose needed headings the file has, the best fit first."""
    kinds = []
    for kind in plain._KINDS:
        try:
            kinds.append(read_table(source, kind).kind)
        except InputError:
            continue
    return kinds

"""The one reader of every table: it takes a file as it was saved, and never guesses."""

from typing import TYPE_CHECKING

from pilebulb.model.lazy import on_first_use

# Neither `--help` nor a case that names no table needs the reader. The modules that every case
# loads call it as `tables.read_table`, so as not to import it.
if TYPE_CHECKING:
    from pilebulb.model.tables.encoding import decode
    from pilebulb.model.tables.kinds import KINDS
    from pilebulb.model.tables.reader import guess_kinds, holes_in, read_table
    from pilebulb.model.tables.source import TableSource, Unsettled
    from pilebulb.model.tables.table import Column, RawTable, Table
else:
    __getattr__, __dir__ = on_first_use(
        __name__,
        {
            "Column": "table",
            "KINDS": "kinds",
            "RawTable": "table",
            "Table": "table",
            "TableSource": "source",
            "Unsettled": "source",
            "decode": "encoding",
            "guess_kinds": "reader",
            "holes_in": "reader",
            "read_table": "reader",
        },
    )

__all__ = [
    "KINDS",
    "Column",
    "RawTable",
    "Table",
    "TableSource",
    "Unsettled",
    "decode",
    "guess_kinds",
    "holes_in",
    "read_table",
]

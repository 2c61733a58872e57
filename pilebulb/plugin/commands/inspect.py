"""Show what is understood of a table: columns, units, range, soils, and each row left out."""

import json
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pilebulb.analytic.results import Cell, Sheet, plain
from pilebulb.model.arrays import Floats
from pilebulb.model.cone import interpret
from pilebulb.model.cone_layers import completed
from pilebulb.model.errors import InputError
from pilebulb.model.ground import Ground, Stratum
from pilebulb.model.layertable import Log
from pilebulb.model.load_table import understood
from pilebulb.model.message import clauses, listed, msg, msg_in
from pilebulb.model.outline_table import rings_of
from pilebulb.model.outlines import place, polygons_of
from pilebulb.model.site import Site
from pilebulb.model.soils import Described, classify
from pilebulb.model.soundings import cone_soundings
from pilebulb.model.tables import KINDS, Column, Table, TableSource, guess_kinds, read_table
from pilebulb.model.tables.reader import holes_in
from pilebulb.model.terms import term
from pilebulb.plugin.commands.arguments import table_source
from pilebulb.plugin.summary.derived_layers import derived_sheet
from pilebulb.plugin.terminal.console import say, warn
from pilebulb.plugin.terminal.printing import print_sheet

_ROUNDING = 1e-12  # of the terms' sizes: what a sum in double precision cannot resolve
# The units that tables hold inside, by measure.
_HELD_IN = {
    "length": "m",
    "force": "kN",
    "moment": "kNm",
    "stress": "kPa",
    "weight": "kN/m³",
    "subgrade": "kN/m⁴",
}
# How a file was read, by the keys of `Table.about`.
_FACTS = {
    "format": msg_in("file", "format"),
    "encoding": msg_in("file", "encoding"),
    "delimiter": msg_in("file", "delimiter"),
    "sheet": msg_in("file", "sheet"),
    "group": msg_in("file", "group"),
    "hole": msg_in("file", "hole"),
    "depth": msg_in("file", "depth"),
    "ground level": msg_in("file", "ground level"),
    "layer": msg_in("file", "layer"),
}
# Words that programs compare, in `Column.unit_from` and `Table.about`.
_ORIGINS = {
    "heading": msg("heading"),
    "units row": msg_in("file", "units row"),
    "cells": msg_in("file", "cells"),
    "stated": msg_in("file", "stated"),
}
_FORMATS = {"text": msg_in("file", "text")}
# For a kind of table that is summed up: the key in JSON, the title and the headings.
_SUMMARY_SHEETS = {
    "loads": (
        "cases",
        msg("Sums by load case. Down is positive, Mx presses +y down, and My +x"),
        (
            msg("load case"),
            msg_in("of a building", "columns"),
            msg("load (kN)"),
            "Mx (kNm)",
            "My (kNm)",
            "Hx (kN)",
            "Hy (kN)",
            msg("torsion (kNm)"),
        ),
    ),
    "outline": (
        "outlines",
        msg("Outlines"),
        (msg("centroid (m)"), msg("corners"), msg("openings"), msg("area (m²)")),
    ),
}


def main(arguments: Namespace) -> int:
    source = table_source(arguments.file, arguments)
    kind, *others = [arguments.kind] if arguments.kind else guess_kinds(source) or [""]
    if not kind:
        raise InputError(
            msg(
                "{path}: its headings fit no kind of table. Add --kind, one of {kinds}, to see "
                "which columns are missing.",
                path=str(source),
                kinds=listed(KINDS),
            )
        )
    if kind == "boreholes" and source.hole is None and not arguments.json:
        holes = holes_in(source, None, None)
        if len(holes) > 1:
            for hole in holes:
                _show(source.model_copy(update={"hole": hole}), kind, [], arguments)
                say("")
            return 0
    _show(source, kind, others, arguments)
    return 0


def _show(source: TableSource, kind: str, others: list[str], arguments: Namespace) -> None:
    table = read_table(source, kind)
    summary, said = _SUMMARIES[kind](table, source) if kind in _SUMMARIES else ([], [])
    strata, doubts = _derived(table, source, arguments.water_table)
    table = replace(table, warnings=(*table.warnings, *said, *doubts))
    if arguments.json:
        extra = {_SUMMARY_SHEETS[kind][0]: summary} if summary else {}
        if strata:
            extra["layers"] = [
                {"top_m": s.top, **s.layer.model_dump(exclude_none=True)} for s in strata
            ]
        print(json.dumps(_as_dict(table) | extra, indent=1, allow_nan=False))
    else:
        _print(table, arguments.file, others)
        if summary:
            _, title, headings = _SUMMARY_SHEETS[kind]
            print_sheet(Sheet(title, headings, tuple(tuple(row.values()) for row in summary)))
        if strata:
            print_sheet(derived_sheet(strata))
    warn(table.warnings)


def _derived(
    table: Table, source: TableSource, water: float | None
) -> tuple[tuple[Stratum, ...], tuple[str, ...]]:
    """The layers that a case with only this sounding would have, and its warnings."""
    if water is not None and not (table.kind == "cpt" and 0 <= water < np.inf):
        raise InputError(
            msg("--water-table is for a cone sounding, and is a depth of 0 m or more.")
        )
    if table.kind != "cpt":
        return (), ()
    try:
        cone = interpret(cone_soundings(table, source), table, Site(water_table_m=water))
    except InputError as fault:  # the table is still shown, since it helps to find the cause
        return (), (msg("A case would refuse this sounding: {fault}", fault=str(fault)),)
    if cone is None:
        return (), ()
    log = completed(Log(()), cone)
    dry = (msg("Here, --water-table stands for site.water_table_m."),) if water is None else ()
    return Ground.stack(log.layers, None, water).strata, (*log.warnings, *dry)


def _load_cases(table: Table, source: TableSource) -> tuple[list[dict[str, Cell]], list[str]]:
    """Each load case's sums, with the signs that a case would give them."""
    loads, said = understood(table, source, None)
    of_case = {case: np.array(loads.cases) == case for case in loads.cases}
    keys = {"vertical_kN": "vertical", "Mx_kNm": "Mx", "My_kNm": "My"}
    keys |= {"Hx_kN": "Fx", "Hy_kN": "Fy", "torsion_kNm": "Mz"}
    return [
        {
            "case": case,
            "columns": int(rows.sum()),
            **{key: _net(loads.numbers[name][rows]) for key, name in keys.items()},
        }
        for case, rows in of_case.items()
    ], said


def _net(values: Floats) -> float:
    """Their sum, which is 0 if they cancel but for rounding, as the wind's vertical forces do."""
    total = float(values.sum())
    return 0.0 if abs(total) <= _ROUNDING * abs(values).sum() else total


def _outlines(table: Table, source: TableSource) -> tuple[list[dict[str, Cell]], list[str]]:
    """The separate parts of the plan that a case would make of the table."""
    rings, said = rings_of(table, source, None)
    drawn = tuple(tuple(map(tuple, ring.tolist())) for ring in rings)
    return [
        {
            "centroid": place(*part.centroid.coords[0]),
            "corners": len(part.exterior.coords) - 1,
            "openings": len(part.interiors),
            "area_m2": part.area,
        }
        for part in polygons_of(drawn, str(source), said)
    ], said


_SUMMARIES = {"loads": _load_cases, "outline": _outlines}


def _print(table: Table, path: Path, others: list[str]) -> None:
    read = {key: _FORMATS.get(v, v) if key == "format" else v for key, v in table.about.items()}
    facts = clauses(_FACTS.get(key, key) + " " + value for key, value in read.items())
    say(
        msg(
            "{path}: {kind}, {count:,} rows ({facts})",
            path=path,
            kind=table.kind,
            count=len(table),
            facts=facts,
        )
    )
    if others:
        say(msg("It also fits: {kinds}. Choose with --kind.", kinds=listed(others)))
    headings = "", msg("heading"), msg("read as"), msg("unit"), msg("unit from")
    print_sheet(Sheet(msg_in("file", "Columns"), headings, tuple(map(_column_row, table.columns))))
    print_sheet(_ranges(table))
    if classes := _classes(table):
        print_sheet(_class_sheet(classes))
    say("\n" + msg("Rows left out: {count}", count=len(table.left_out) or msg_in("rows", "none")))
    for row, reason in table.left_out:
        say("  " + msg("row {row}: {reason}", row=row, reason=reason))


def _ranges(table: Table) -> Sheet:
    rows: list[tuple[str, int, str]] = []
    for name, values in table.numbers.items():
        known, kind, span = values[~np.isnan(values)], KINDS[table.kind], ""
        unit = _HELD_IN.get(kind[name].measure, "") if name in kind else ""
        if len(known):
            span = msg(
                "{least:.12g} to {most:.12g} {unit}", least=known.min(), most=known.max(), unit=unit
            )
        rows.append((name, len(known), span))
    for name, texts in table.texts.items():
        distinct = list(dict.fromkeys(filter(None, texts)))
        more = ["..."] if len(distinct) > 4 else []
        rows.append((name, sum(map(bool, texts)), listed([*distinct[:4], *more])))
    headings = msg_in("working", "quantity"), msg("filled"), msg_in("values", "range")
    return Sheet(msg("Values"), headings, tuple(rows))


def _class_sheet(classes: list[tuple[int, str, Described]]) -> Sheet:
    rows = tuple(
        (row, name, term(soil) if soil else msg("(unclear)"), *(term(w) if w else "" for w in rest))
        for row, name, (soil, *rest) in classes
    )
    headings = msg_in("file", "row"), msg("name"), msg("soil"), msg("grain"), msg("density")
    return Sheet(msg("Layers"), headings, rows)


def _classes(table: Table) -> list[tuple[int, str, Described]]:
    """Each layer's row, name and class, as a case reads them before its `[[layer]]` entries."""
    if table.kind not in ("layers", "boreholes"):
        return []
    empty = [""] * len(table)
    columns = (table.texts.get(name, empty) for name in ("name", "soil", "grain", "density"))
    return [
        (int(row), name or soil, classify(name, soil, grain, density))
        for row, name, soil, grain, density in zip(table.rows, *columns, strict=True)
    ]


def _column_row(column: Column) -> tuple[int, str, str, str, str]:
    quantity = column.quantity or msg("(ignored)")
    origin = _ORIGINS.get(column.unit_from, column.unit_from)
    return column.number, column.heading, quantity, column.unit, origin


def _as_dict(table: Table) -> dict[str, Any]:
    numbers = {k: np.ma.masked_invalid(v).tolist() for k, v in table.numbers.items()}
    classes = [
        {"row": row, "name": name, **found._asdict()} for row, name, found in _classes(table)
    ]
    return {
        "format": 1,
        "kind": table.kind,
        "rows": len(table),
        "about": table.about,
        "columns": plain(table.columns),
        "values": numbers | table.texts,
        **({"classes": classes} if classes else {}),
        "left_out": [{"row": int(row), "reason": reason} for row, reason in table.left_out],
        "warnings": list(table.warnings),
    }

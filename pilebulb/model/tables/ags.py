"""One hole's layers (GEOL), blow counts (ISPT) or cone sounding (SCPT) in AGS4."""

import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from pilebulb.model.errors import InputError
from pilebulb.model.soils import describe
from pilebulb.model.tables.encoding import decode
from pilebulb.model.tables.extras import library, parsing
from pilebulb.model.tables.source import TableSource, Unsettled
from pilebulb.model.tables.table import RawTable

Row = dict[str, str]

# For each kind: its group, and the heading of each quantity, a depth first.
_GROUPS = {
    "layers": ("GEOL", {"top": "GEOL_TOP", "bottom": "GEOL_BASE", "name": "GEOL_DESC"}),
    "spt": ("ISPT", {"depth": "ISPT_TOP", "spt_n": "ISPT_NVAL"}),
    "cpt": ("SCPT", {"depth": "SCPT_DPTH", "qc": "SCPT_RES", "fs": "SCPT_FRES"}),
}
_SHORT = {"layers": 0.05, "cpt": 0.25, "spt": 3.0}  # m above the hole's end that pass unremarked
_LINE = re.compile(r'"?(GROUP|HEADING|UNIT|TYPE|DATA)"?,')


@dataclass(frozen=True)
class _Group:
    units: Row
    rows: list[Row]


def read(source: TableSource, kind: str) -> RawTable:
    if kind not in _GROUPS:
        raise InputError(f"{source}: AGS4 is read for site.layers, site.spt and site.cpt only.")
    name, headings = _GROUPS[kind]
    groups, encoding = _groups(source)
    if name not in groups or not groups[name].rows:
        raise InputError(f"{source}: no {name} rows. Its groups are {', '.join(groups)}.")
    group, depth = groups[name], next(iter(headings.values()))
    if lacking := [h for h in ("LOCA_ID", depth) if h not in group.rows[0]]:
        raise InputError(f"{source}: {name} has no heading {' or '.join(lacking)}. Add it.")
    hole = _hole(source, name, group)
    rows = _from_top([row for row in group.rows if row["LOCA_ID"] == hole], depth)
    location = _location(source, groups, hole)
    warnings = _ends_short(kind, rows, location, groups["LOCA"].units, group.units.get(depth))
    left_out = []
    if kind == "spt":
        rows = [{**row, "ISPT_NVAL": _blows(row)} for row in rows]
        for row in (row for row in rows if not row["ISPT_NVAL"]):
            remark = row.get("ISPT_REM") or row.get("ISPT_REP") or "no remark"
            reason = f"the test at {row[depth]} {group.units.get(depth, '')} has no N ({remark})"
            left_out.append((int(row["line_number"]), reason))
            warnings.append(f"Row {row['line_number']} is left out: {reason}.")
        if not (rows := [row for row in rows if row["ISPT_NVAL"]]):
            raise InputError(f"{source}: no test in {hole} has a blow count. Fill in ISPT_NVAL.")
    if kind == "layers":
        warnings += _classify(rows, groups)
        headings = {**headings, "soil": "soil"}
    headings = {quantity: h for quantity, h in headings.items() if h in rows[0]}
    level = _number(location.get("LOCA_GL"))
    return RawTable(
        list(headings),
        [[row[h] for row in rows] for h in headings.values()],
        ["" if h == "ISPT_NVAL" else group.units.get(h, "") for h in headings.values()],
        [int(row["line_number"]) for row in rows],
        left_out,
        warnings,
        {"format": "AGS4", "encoding": encoding, "group": name, "hole": hole},
        level if math.isfinite(level) and groups["LOCA"].units.get("LOCA_GL") == "m" else None,
    )


def _groups(source: TableSource) -> tuple[dict[str, _Group], str]:
    ags4 = library("python_ags4.AGS4", "ags", source)
    text, encoding = decode(source.file.read_bytes(), source.encoding)
    lines = [line.strip() for line in text.split("\n")]
    _check_lines(source, lines)
    # A blank line would end its group; one that holds a dash is passed over, and still counted.
    stream = io.StringIO("\n".join(line or "-" for line in lines))
    with parsing(source, "AGS4"):
        tables = ags4.AGS4_to_dict(stream, get_line_numbers=True)[0]
    groups = {}
    for name, table in tables.items():
        cells = ([str(cell).strip() for cell in column] for column in table.values())
        rows = [dict(zip(table, row, strict=True)) for row in zip(*cells, strict=True)]
        units = next((row for row in rows if row["HEADING"] == "UNIT"), {})
        groups[name] = _Group(units, [row for row in rows if row["HEADING"] == "DATA"])
    return groups, encoding


def _check_lines(source: TableSource, lines: Sequence[str]) -> None:
    """python-ags4 passes over a line that it does not know, and takes half of one as whole."""
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip(',"')]
    if any(line.startswith('"**') for _, line in filled[:5]):
        raise InputError(f"{source}: this is AGS 3. Export it as AGS4.")
    start = next((i for i, (_, line) in enumerate(filled) if _LINE.match(line)), None)
    if start is None:
        raise InputError(f'{source}: no line starts with "GROUP", so it is not AGS4.')
    for number, line in filled[start:]:
        if not _LINE.match(line):
            raise InputError(
                f"{source}, row {number}: {line[:30]!r} does not start with GROUP, HEADING, UNIT, "
                "TYPE or DATA. Mend or remove the line; if the file is cut off, fetch it again."
            )
        is_cut = line.count('"') % 2 or (line.startswith('"') and line.endswith('",'))
        if is_cut and number == filled[-1][0]:
            raise InputError(f"{source}, row {number}: cut off in a row. Fetch the whole file.")


def _hole(source: TableSource, name: str, group: _Group) -> str:
    holes = list(dict.fromkeys(row["LOCA_ID"] for row in group.rows))
    if source.hole in holes or (source.hole is None and len(holes) == 1):
        return source.hole or holes[0]
    alike = [hole for hole in holes if hole.casefold() == (source.hole or "").strip().casefold()]
    if source.hole and len(alike) == 1:
        return alike[0]
    absent = f"no hole {source.hole}, only" if source.hole else "the holes"
    raise Unsettled(f"{name} has {absent} {', '.join(holes)}. Choose one", hole=holes[0])


def _location(source: TableSource, groups: dict[str, _Group], hole: str) -> Row:
    for row in groups["LOCA"].rows if "LOCA" in groups else ():
        if row.get("LOCA_ID") == hole:
            return row
    raise InputError(
        f"{source}: {hole} has no row in LOCA, which AGS4 requires, so the file may be cut off. "
        "Fetch the whole file, or add the row."
    )


def _number(cell: str | None) -> float:
    """For ordering and checking only: the reader reports a cell that is no number."""
    try:
        return float((cell or "").replace(",", "."))
    except ValueError:
        return math.inf


def _from_top(rows: list[Row], depth: str) -> list[Row]:
    """AGS4 leaves the order free. A cone's pushes stay apart, so that an overlap is noticed."""
    pushes: dict[str | None, list[Row]] = {}
    for row in sorted(rows, key=lambda row: _number(row[depth])):
        pushes.setdefault(row.get("SCPG_TESN"), []).append(row)
    return [row for push in pushes.values() for row in push]


def _ends_short(kind: str, rows: list[Row], hole: Row, units: Row, unit: str | None) -> list[str]:
    heading = {"layers": "GEOL_BASE", "spt": "ISPT_TOP", "cpt": "SCPT_DPTH"}[kind]
    last, end = _number(rows[-1].get(heading)), _number(hole.get("LOCA_FDEP"))
    if units.get("LOCA_FDEP") != unit or not last + _SHORT[kind] < end < math.inf:
        return []
    return [
        f"{heading[:4]} stops at {last:g} {unit}, but {hole['LOCA_ID']} is {end:g} {unit} deep. "
        "Check that the file is whole."
    ]


def _blows(row: Row) -> str:
    """N, or a refusal as blows/mm. A report that is neither goes on to be named as a bad cell."""
    if row.get("ISPT_NVAL"):
        return row["ISPT_NVAL"]
    drive = [_number(row[h]) for i in range(3, 7) if row.get(h := f"ISPT_PEN{i}")]
    if row.get("ISPT_MAIN") and drive and math.isfinite(sum(drive)):
        return row["ISPT_MAIN"] + (f"/{sum(drive):g}" if sum(drive) < 300 else "")
    report = row.get("ISPT_REP", "")
    if found := re.search(r"(?:^|^N\s*=|/)\s*(\d+)\s*(?:for|/)\s*(\d+)\s*mm\)?$", report, re.I):
        return f"{found[1]}/{found[2]}"
    if found := re.fullmatch(r"N\s*=\s*(\d+)\s*(?:\([\d,/ ]*\))?", report, re.I):
        return found[1]
    return report if re.search(r"\d", report) else ""


def _classify(rows: list[Row], groups: dict[str, _Group]) -> list[str]:
    """Give a row the soil of its legend code where its description leaves that open."""
    listed = groups["ABBR"].rows if "ABBR" in groups else []
    legends = {
        row.get("ABBR_CODE"): row.get("ABBR_DESC", "")
        for row in listed
        if row.get("ABBR_HDNG") == "GEOL_LEG"
    }
    warnings = []
    for row in rows:
        legend, row["soil"] = legends.get(row.get("GEOL_LEG", ""), ""), ""
        if not describe(row.get("GEOL_DESC", "")).soil and (soil := describe(legend).soil):
            row["soil"] = soil
            warnings.append(
                f"Row {row['line_number']} is taken as {soil} from its legend, {legend!r}: its "
                "description names no single soil."
            )
    return warnings

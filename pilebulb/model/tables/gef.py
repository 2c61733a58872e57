"""Cone soundings in GEF and BRO-XML, through pygef.

pygef sorts the scans, drops some without a word and numbers none. So each scan is checked here
first, and pygef's rows are matched back to the file's.
"""

import io
import re
from collections.abc import Sequence
from typing import Any
from xml.etree import ElementTree

import numpy as np

from pilebulb.model.arrays import TOUCH, Floats, Ints
from pilebulb.model.errors import InputError
from pilebulb.model.tables.encoding import decode
from pilebulb.model.tables.extras import library, parsing
from pilebulb.model.tables.source import TableSource, Unsettled
from pilebulb.model.tables.table import RawTable

Records = Sequence[tuple[int, Sequence[str]]]
Header = dict[str, list[list[str]]]

_LENGTH, _QC, _FS, _TILT, _DEPTH = 1, 2, 3, 8, 11  # GEF's quantity numbers
_NAMES = {"qc": "coneResistance", "fs": "localFriction"}
_GEF_VOID, _BRO_VOID = -9999.0, -999999.0
_FORMS = {"COLUMNINFO": r"\d+\s*,.*,\s*\d+", "COLUMNVOID": r"\d+\s*,.+", "LASTSCAN": r"\d+"}
_SHORT = 0.25  # m: how far above its stated end a whole sounding may stop


def read(source: TableSource, kind: str) -> RawTable:
    pygef = library("pygef", "gef", source)
    data = source.file.read_bytes()
    try:
        text, encoding = decode(data, source.encoding)
    except Unsettled:
        if source.encoding:
            raise
        text, encoding = decode(data, "latin-1")  # every word that is used is ASCII
    is_xml = text.lstrip().startswith("<")
    with parsing(source, "BRO-XML" if is_xml else "GEF"):
        table = (_bro if is_xml else _gef)(pygef, source, text)
    if kind != "cpt":  # after reading, so that damage is named whatever kind is tried
        raise InputError(f"{source}: GEF and BRO-XML are read as cone soundings only (site.cpt).")
    table.about["encoding"] = encoding
    return table


def _gef(pygef: Any, source: TableSource, text: str) -> RawTable:
    header, records = _split(source, text)
    info = sorted(header.get("COLUMNINFO", []), key=lambda values: int(values[0]))
    place = {int(values[-1]): i for i, values in enumerate(info)}
    if _LENGTH not in place or not {_QC, _FS} & set(place):
        raise InputError(
            f"{source}: no #COLUMNINFO for penetration length (quantity 1) with cone resistance "
            "(2) or friction (3). Give the GEF file of a cone sounding."
        )
    if len(place) < len(info) and any(
        sum(int(values[-1]) == q for values in info) > 1 for q in (_LENGTH, _QC, _FS, _DEPTH)
    ):
        raise InputError(f"{source}: two #COLUMNINFO lines name one quantity. Remove or mend one.")
    stated = int(header["LASTSCAN"][0][0]) if "LASTSCAN" in header else None
    if stated is not None and len(records) < stated:
        raise InputError(
            f"{source}: cut off: #LASTSCAN promises {stated} scans, and there are {len(records)}. "
            "Fetch the whole file, or correct #LASTSCAN if scans were removed on purpose."
        )
    rows, scans = _scans(source, records, len(info))
    voids = {int(values[0]) - 1: float(values[1]) for values in header.get("COLUMNVOID", [])}
    scans[scans == [voids.get(i, _GEF_VOID) for i in range(len(info))]] = np.nan
    placed = ~np.isnan(scans[:, place[_LENGTH]])
    left_out = [(int(row), "its penetration length is void") for row in rows[~placed]]
    used = [q for q in (_LENGTH, _QC, _FS, _DEPTH, _TILT) if q in place]
    columns = {q: scans[placed, place[q]] for q in used if not np.isnan(scans[:, place[q]]).all()}
    warnings = []
    if _DEPTH in columns:
        columns.pop(_TILT, None)
    elif _TILT in columns and (void := np.isnan(tilt := columns[_TILT])).any():
        tilt[void] = np.interp(np.flatnonzero(void), np.flatnonzero(~void), tilt[~void])
        warnings.append(f"Void inclinations ({void.sum()}) are interpolated to correct the depth.")
    cpt = pygef.read_cpt(
        io.BytesIO(_plain_gef(header, columns).encode()),
        engine="gef",
        replace_column_voids=False,
        remove_pre_excavated_rows=False,
    )
    unit = {q: re.sub(r"\(.*\)", "", info[place[q]][1]).strip() for q in used}
    if any(unit[q].lower() != "m" for q in (_LENGTH, _DEPTH) if q in unit):
        raise InputError(f"{source}: #COLUMNINFO: GEF has lengths and depths in m. Convert them.")
    if stated is None:
        _check_end(source, cpt)
    how = "corrected depth" if _DEPTH in columns else "penetration length"
    return _table(
        cpt,
        rows[placed],
        abs(columns[_LENGTH]),
        RawTable(
            ("depth", "qc", "fs"),
            (),
            ("m", unit.get(_QC, ""), unit.get(_FS, "")),
            left_out=left_out,
            warnings=warnings,
            about={
                "format": "GEF",
                "hole": ", ".join(header.get("TESTID", [[]])[0]),
                "depth": how + (", corrected for inclination" if _TILT in columns else ""),
            },
            ground_level=float(header["ZID"][0][1]) if "ZID" in header else None,
        ),
    )


def _split(source: TableSource, text: str) -> tuple[Header, Records]:
    """The header's values by keyword, and each scan's line number and cells."""
    end = re.search(r"^\s*#EOH\s*=?.*\n?", text, re.M | re.I)
    if not end:
        raise InputError(f"{source}: no #EOH line: it is cut off, or not GEF. Export it again.")
    lines = re.findall(r"^[ \t]*#(\w+)[ \t]*=(.*)", text[: end.start()], re.M)
    header: Header = {}
    for key, values in lines:
        if not re.fullmatch(_FORMS.get(key.upper(), ".*"), values.strip()):
            raise InputError(f"{source}: #{key}={values}: a number is missing or damaged. Mend it.")
        header.setdefault(key.upper(), []).append([value.strip() for value in values.split(",")])
    between, after = (
        ",".join(header.get(key, [[]])[0]) for key in ("COLUMNSEPARATOR", "RECORDSEPARATOR")
    )
    records, body = [], text[end.end() :]
    for number, line in enumerate(body.split("\n"), text.count("\n", 0, end.end()) + 1):
        for record in line.split(after) if after else [line]:
            if record := record.strip().removesuffix(between).strip():
                records.append((number, record.split(between or None)))
    if after and after in body:
        unfinished = not body.rstrip().endswith(after)
    else:  # with no mark after it, a last number that is shorter than the one above was cut
        decimals = [len(cells[-1].partition(".")[2]) for _, cells in records[-4:]]
        unfinished = body[-1:].strip() != "" and decimals[-1] < min(decimals[:-1], default=0)
    if unfinished:
        raise InputError(f"{source}, row {records[-1][0]}: cut off in a scan. Fetch it again.")
    return header, records


def _plain_gef(header: Header, columns: dict[int, Floats]) -> str:
    """The checked scans in the one form of GEF that pygef reads whole. A void is NaN."""
    lines = ["#GEFID= 1, 1, 0", "#REPORTCODE= GEF-CPT-Report", "#ZID= 31000, 0"]
    lines += [f"#COLUMNINFO= {i}, -, -, {q}" for i, q in enumerate(columns, 1)]
    wanted = [values for values in header.get("MEASUREMENTVAR", []) if values[0] in ("13", "16")]
    lines += [f"#MEASUREMENTVAR= {values[0]}, {values[1]}, m, -" for values in wanted]
    scans = (" ".join(f"{v:.12e}" for v in scan) for scan in zip(*columns.values(), strict=True))
    return "\n".join([*lines, "#EOH=", "\n".join(scans).replace("nan", "NaN"), ""])


def _bro(pygef: Any, source: TableSource, text: str) -> RawTable:
    text = re.sub(r"^\s*<\?xml[^>]*\?>", "", text)
    found = ElementTree.fromstring(text).findall("{*}dispatchDocument/*")
    tests = {test.findtext("{*}broId", "").strip(): test for test in found}
    holes = [name for name, test in tests.items() if test.find(".//{*}cptResult") is not None]
    if not holes:
        raise InputError(f"{source}: no cone sounding. Give a CPT as the BRO dispatches it.")
    hole = source.hole or holes[0]
    if hole not in holes or (len(holes) > 1 and not source.hole):
        raise Unsettled(f"it has the soundings {', '.join(holes)}. Choose one", hole=holes[0])
    test = tests[hole]
    marks = test.findall(".//{*}cptResult//{*}TextEncoding")[0].attrib
    blocks = test.findtext(".//{*}cptResult/{*}values", "").split(marks["blockSeparator"])
    cells = [block.strip().split(marks["tokenSeparator"]) for block in blocks if block.strip()]
    names = [column.tag.rpartition("}")[2] for column in test.findall(".//{*}parameters/*")]
    rows, scans = _scans(source, list(enumerate(cells, 1)), len(names), comma=False)
    # pygef reads the first document only, so the others are taken out of its sight.
    documents = r"<(\w+:|)dispatchDocument\b.*?</\1dispatchDocument>"
    text = re.sub(documents, lambda m: m[0] if hole in m[0] else "", text, flags=re.S)
    cpt = pygef.read_cpt(io.BytesIO(text.encode()), engine="xml")
    _check_end(source, cpt)
    kept = scans[:, names.index("coneResistance")] != _BRO_VOID
    length = scans[kept, names.index("penetrationLength")]
    how = "corrected depth" if "depth" in cpt.data.columns else "penetration length"
    return _table(
        cpt,
        rows[kept],
        np.where(length == _BRO_VOID, -np.inf, length),
        RawTable(
            ("depth", "qc", "fs"),
            (),
            ("m", "MPa", "MPa"),
            left_out=[(int(row), "its cone resistance is void") for row in rows[~kept]],
            about={"format": "BRO-XML", "hole": hole, "depth": how},
            ground_level=cpt.delivered_vertical_position_offset,
        ),
    )


def _scans(
    source: TableSource, records: Records, width: int, comma: bool = True
) -> tuple[Ints, Floats]:
    """Row numbers and values, once every scan is known to be whole."""
    if not records:
        raise InputError(f"{source}: no scans. Fetch the whole file.")
    scans = np.empty((len(records), width))
    for scan, (row, cells) in zip(scans, records, strict=True):
        if len(cells) != width:
            raise InputError(
                f"{source}, row {row}: {len(cells)} values where the header lists {width}. The "
                "file is damaged or cut off: mend the row, or fetch the file again."
            )
        for i, cell in enumerate(cells):
            try:
                scan[i] = float(cell.replace(",", ".") if comma else cell)
            except ValueError:
                raise InputError(
                    f"{source}, row {row}, column {i + 1}: {cell.strip()!r} is not a number. "
                    "Write the reading, or the column's void value."
                ) from None
    return np.array([row for row, _ in records]), scans


def _check_end(source: TableSource, cpt: Any) -> None:
    last = cpt.data["penetrationLength"].max()
    if cpt.final_depth and last < cpt.final_depth - _SHORT:
        raise InputError(
            f"{source}: cut off: the scans stop at {last:g} m, and the header says "
            f"{cpt.final_depth:g} m. Fetch the whole file, or correct its final depth."
        )


def _table(cpt: Any, rows: Ints, length: Floats, known: RawTable) -> RawTable:
    """Add pygef's readings, back in the file's order, to what is known of the file."""
    frame = cpt.data
    if len(frame) != len(rows):
        raise ValueError(f"pygef read {len(frame)} of {len(rows)} scans")
    back = np.argsort(np.argsort(length, kind="stable"))
    names = {"depth": "depth" if "depth" in frame.columns else "penetrationLength", **_NAMES}
    columns = {
        name: frame[theirs].cast(float).to_numpy()[back]
        for name, theirs in names.items()
        if theirs in frame.columns
    }
    drilled = cpt.predrilled_depth or 0.0
    reasons = {
        "its depth is void": np.isnan(columns["depth"]),
        f"above the pre-drilled depth of {drilled:g} m": length < drilled - TOUCH,
        "its readings are void": np.isnan([*columns.values()][1:]).all(axis=0),
    }
    kept, left_out = np.ones(len(rows), bool), list(known.left_out)
    for reason, out in reasons.items():
        left_out += [(int(row), reason) for row in rows[out & kept]]
        kept &= ~out
    warnings = list(known.warnings)
    if left_out:
        why = "; ".join(dict.fromkeys(reason for _, reason in left_out))
        warnings.append(f"Scans left out: {len(left_out)} ({why}).")
    return RawTable(
        list(columns),
        [column[kept] for column in columns.values()],
        [known.units[known.headings.index(name)] for name in columns],
        rows[kept],
        sorted(left_out),
        warnings,
        known.about,
        known.ground_level,
    )

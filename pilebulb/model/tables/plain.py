"""The tables that a case refers to, as CSV files whose headings carry their units."""

import csv
import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pilebulb.model.arrays import Floats
from pilebulb.model.errors import InputError

# For each kind of table: heading -> (required, least value allowed).
_KINDS = {
    "layout": {
        "x_m": (True, -math.inf),
        "y_m": (True, -math.inf),
        "load_kN": (False, 0.0),
        "length_m": (False, 1e-3),
        "diameter_m": (False, 1e-3),
    },
    "friction": {"depth_m": (True, 0.0), "friction_kPa": (True, -math.inf)},
    "cpt": {"depth_m": (True, 0.0), "qc_MPa": (False, -math.inf), "fs_kPa": (False, -math.inf)},
    "spt": {"depth_m": (True, 0.0), "spt_n": (True, 0.0)},
    "load_test": {"load_kN": (True, 0.0), "settlement_mm": (True, -math.inf)},
    "gauges": {
        "depth_m": (True, 0.0),
        "load_kN": (True, 0.0),
        "settlement_mm": (False, -math.inf),
        "strain_ue": (False, -math.inf),
        "force_kN": (False, -math.inf),
    },
}
_RECORDS = {"cpt", "spt", "load_test", "gauges"}  # these may hold other columns too
_SCALES = {"qc_MPa": 1e3, "settlement_mm": 1e-3, "strain_ue": 1e-6}
_GAUGE = re.compile(r"(strain_ue|force_kN)_(\d+(?:\.\d+)?)m")


@dataclass(frozen=True)
class Table:
    """Columns by name, in m, kN and kPa. An empty cell of an optional column is NaN."""

    numbers: dict[str, Floats]
    texts: dict[str, list[str]]


def read_table(path: Path, kind: str) -> Table:
    try:
        reader = csv.DictReader(path.read_text("utf-8-sig").splitlines(), skipinitialspace=True)
    except (OSError, UnicodeError) as error:
        raise InputError(f"{path}: cannot be read as UTF-8 text ({error}).") from None
    rows = [(reader.line_num, row) for row in reader]
    headings, columns = list(reader.fieldnames or []), _KINDS[kind]
    faults = [f"column {h} twice" for h in dict.fromkeys(headings) if h and headings.count(h) > 1]
    if kind == "gauges" and (wide := [m for h in headings if (m := _GAUGE.fullmatch(h))]):
        rows = [(n, {**row, "depth_m": m[2], m[1]: row[m[0]]}) for n, row in rows for m in wide]
        headings += ["depth_m", *{m[1] for m in wide}]
    if kind not in _RECORDS:
        faults += [f"unknown column {h!r}" for h in headings if h not in {*columns, "name"}]
    faults += [f"no column {h}" for h, (need, _) in columns.items() if need and h not in headings]
    if faults or not rows:
        raise InputError(f"{path}: {', '.join(faults) or 'no rows'}. Use {', '.join(columns)}.")
    numbers = {}
    for heading in (h for h in headings if h in columns):
        required, least = columns[heading]
        values = np.full(len(rows), np.nan)
        for i, (line, row) in enumerate(rows):
            cell = row.get(heading) or ""
            if cell or required:
                try:
                    values[i] = float(cell)
                except ValueError:
                    values[i] = np.nan
                if not (np.isfinite(values[i]) and values[i] >= least):
                    faults.append(f"{path}, row {line}, {heading}: mend the value {cell!r}.")
        numbers[heading.rsplit("_", 1)[0]] = values * _SCALES.get(heading, 1.0)
    if faults:
        raise InputError("\n".join(faults))
    return Table(numbers, {"name": [row.get("name") or "" for _, row in rows]})

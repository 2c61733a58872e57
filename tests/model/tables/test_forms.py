"""One table, written in many seeded forms, reads back the same."""

import csv
import io
import random

import numpy as np
import openpyxl
import pytest

from pilebulb.model.tables import read_table

LENGTH = {"m": 1, "mm": 1e-3, "ft": 0.3048, "in": 0.0254}
FORCE = {"kN": 1, "MN": 1e3, "tonnes": 9.80665, "kips": 4.448222}
STRESS = {"kPa": 1, "MPa": 1e3, "kN/m2": 1, "tsf": 95.76052}
DEPTH = (["Depth", "深度"], LENGTH, 0.5, 60)
X, Y = (["X", "Easting"], LENGTH, 5e5, 6e5), (["Y", "Y坐标"], LENGTH, 3e6, 4e6)
LOAD = (["Load", "荷载", "Applied load"], FORCE, 100, 3e4)
# For each quantity: headings, units, and its range.
TABLES = {
    "cpt": {
        "depth": DEPTH,
        "qc": (["qc", "锥尖阻力", "Cone resistance"], STRESS, 500, 3e4),
        "fs": (["fs", "侧壁摩阻力"], STRESS, 5, 300),
    },
    "spt": {"depth": DEPTH, "spt_n": (["SPT N", "标贯击数"], {"blows": 1}, 1, 50)},
    "load_test": {"load": LOAD, "settlement": (["Settlement", "累计沉降"], LENGTH, 1e-3, 0.1)},
    "layout": {"x": X, "y": Y, "load": LOAD, "diameter": (["Diameter", "桩径"], LENGTH, 0.4, 2)},
    "layers": {
        "thickness": (["Thickness", "层厚"], LENGTH, 1, 9),
        "Es": (["Es", "压缩模量"], STRESS, 2e3, 5e4),
        "E": (["Young's modulus", "弹性模量"], STRESS, 2e3, 5e4),
    },
    "gauges": {"depth": DEPTH, "load": LOAD, "force": (["Force", "轴力"], FORCE, 10, 3e4)},
    "friction": {"depth": DEPTH, "friction": (["Skin friction", "侧摩阻力"], STRESS, 5, 200)},
    "points": {"x": X, "y": Y, "depth": DEPTH},
}
WIDE = str.maketrans("0123456789.-", "０１２３４５６７８９．－")


def write(path, kind, rng):
    """Write a table in a random form, and return its values in m, kN and kPa."""
    form = rng.choice([",", ";", "\t", " ", "xlsx"])
    mark, grouped, wide = rng.choice(".,"), rng.random() < 0.3, rng.random() < 0.2
    style = rng.choice(["{} ({})", "{}（{}）", "{} [{}]", "{}_{}", "{}/{}", None])
    case = rng.choice([str, str.upper, str.lower])
    columns, expected = [], {}

    def cell(value):
        if form == "xlsx" and not wide:
            return value
        text = f"{value:{',' * grouped}.4f}"
        text = text.translate(str.maketrans(".,", ",.")) if mark == "," else text
        return text.translate(WIDE) if wide else text

    for name, (headings, units, low, high) in TABLES[kind].items():
        heading, unit = rng.choice(headings), rng.choice(list(units))
        values = sorted(round(rng.uniform(low, high) / units[unit], 4) for _ in range(6))
        expected[name] = np.array(values) * units[unit]
        sign = rng.choice([1, -1]) if name == "settlement" else 1
        top = [style.format(heading, unit)] if style else [heading, unit]
        columns.append([*map(case, top), *(cell(sign * value) for value in values)])
    if rng.random() < 0.5:
        columns.append(["Operator", *["-"] * (not style), *"ABCDEF"])
    rng.shuffle(columns)
    rows = [list(row) for row in zip(*columns, strict=True)]
    rows.insert(rng.randint(2, 6), [])
    rows = [["Site 12, phase 2"], []] * rng.randint(0, 1) + rows
    rows += [[], ["Checked on site"]] * rng.randint(0, 1)
    if form == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
        return expected
    text, end = io.StringIO(), rng.choice(["\n", "\r\n", "\r"])
    if form == " ":
        text.writelines("".join(f"{cell:>28}" for cell in row) + end for row in rows)
    else:
        csv.writer(text, delimiter=form, lineterminator=end).writerows(rows)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "gb18030"])
    path.write_bytes(text.getvalue().encode(encoding))
    return expected


@pytest.mark.parametrize("kind", TABLES)
def test_every_form_gives_the_same_numbers(kind, tmp_path):
    for seed in range(40):
        expected = write(tmp_path / "table", kind, random.Random(f"{kind}{seed}"))
        numbers = read_table(tmp_path / "table", kind).numbers
        assert numbers.keys() == expected.keys(), seed
        for name, values in expected.items():
            np.testing.assert_allclose(numbers[name], values, rtol=2e-7, err_msg=f"seed {seed}")

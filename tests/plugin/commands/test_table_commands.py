"""`pilebulb field` and `pilebulb inspect`."""

import csv
import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from cases import worst

NAMED = "name,x (m),y (m),depth (m)\n=A1,0,0,45\n@SUM(1),3,0,20\n桩3,0,3,20\n"


def test_field_reproduces_the_reference(cli, data):
    reference = data / "field_olive.csv"
    assert cli("field", data / "field_olive.toml", reference, "-o", "out.csv")[0] == 0
    found, expected = (np.loadtxt(p, delimiter=",", skiprows=1) for p in ("out.csv", reference))
    assert Path("out.csv").read_text().split()[0] == reference.read_text().split()[0]
    assert (found[:, :3] == expected[:, :3]).all()
    assert worst(found[:, 3:6], expected[:, 3:6]) < 1e-4
    assert worst(found[:, 6:], expected[:, 6:]) < 1e-4


def test_names_stay_text(cli, data):
    Path("points.csv").write_text(NAMED, "utf-8")
    for out in ("out.csv", "out.xlsx"):
        cli("field", data / "field_olive.toml", "points.csv", "-o", out)
    rows = csv.reader(Path("out.csv").read_text("utf-8-sig").splitlines())
    assert [row[0] for row in rows] == ["name", "'=A1", "'@SUM(1)", "桩3"]
    cell = openpyxl.load_workbook("out.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=A1", "s")


@pytest.mark.parametrize(
    ("points", "out", "message"),
    [
        (NAMED, "points.csv", "is an input"),
        (NAMED, "out.doc", "unknown format"),
        (NAMED.replace("45", "-4"), "out.csv", "row 2"),
    ],
)
def test_field_refuses(cli, data, points, out, message):
    Path("points.csv").write_text(points, "utf-8")
    status, _, err = cli("field", data / "field_olive.toml", "points.csv", "-o", out)
    assert status == 2 and message in err
    assert Path("points.csv").read_text("utf-8") == points


def test_inspect_shows_columns_ranges_and_rows_left_out(cli):
    text = "CPT 7\n深度 (m);锥尖阻力 (MPa);remark\n0,5;1,25;a\n1,0;2,5;b\nEnd of test\n"
    Path("cpt.csv").write_bytes(text.encode("gb18030"))
    status, out, _ = cli("inspect", "cpt.csv")
    assert status == 0
    for part in ("cpt, 2 rows", "MPa", "1250 to 2500 kPa", "(ignored)", "row 1:", "row 5:"):
        assert part in out


def test_inspect_shows_how_to_state_a_unit(cli):
    Path("cpt.csv").write_text("depth_m,qc\n1,2\n2,3\n")
    status, _, err = cli("inspect", "cpt.csv")
    assert status == 2 and "--with" in err
    out = cli("inspect", "cpt.csv", "--with", 'units = { qc = "MPa" }', "--json")[1]
    assert json.loads(out)["values"]["qc"] == [2000, 3000]
    assert cli("inspect", "cpt.csv", "--with", "unit = 3")[0] == 2


def test_inspect_shows_every_borehole_of_a_file(cli):
    Path("holes.csv").write_text(
        "hole,x_m,y_m,soil,thickness_m,cu (kPa)\nBH1,0,0,clay,12,35\nBH2,9,0,clay,14,60\n"
    )
    status, out, _ = cli("inspect", "holes.csv")
    assert status == 0 and "35 to 35 kPa" in out and "60 to 60 kPa" in out


def test_inspect_sums_forces_that_cancel_to_nothing(cli):
    rows = "".join(f"C{x},{x},0,wind,{kN}\n" for x, kN in enumerate((0.1, 0.2, -0.3)))
    Path("loads.csv").write_text(f"name,x_m,y_m,case,vertical_kN\nC0,0,0,dead,9\n{rows}")
    sums = json.loads(cli("inspect", "loads.csv", "--kind", "loads", "--json")[1])["cases"]
    assert [case["vertical_kN"] for case in sums] == [9, 0]

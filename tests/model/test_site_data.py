"""Real soundings, boreholes and load tests, from file to result, against their raw text."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pilebulb
from pilebulb.model.tables import read_table

DATA = Path(__file__).parents[3] / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="../shared/data is absent")


def calculate(length, diameter=0.6, layer=None, **sections):
    ground = {"soil": "sand", "E_MPa": 40.0, "unit_weight_kN_m3": 19.0}
    pile = {"diameter_m": diameter, "length_m": length, "load_kN": 500.0}
    case = pilebulb.Case(layer=layer or [ground], pile=pile, **sections)
    return case, pilebulb.calculate(case).as_dict()["results"]


def raw_cone(name):
    """Depth in m, and qc and fs in kPa, with voids as NaN."""
    text = (DATA / name).read_text("latin-1")
    if name.endswith(".csv"):
        return np.loadtxt(text.splitlines()[1:], delimiter=",")[:, :3] * [1, 1e3, 1]
    if name.endswith(".gef"):
        scans = np.loadtxt(text.split("#EOH=")[1].splitlines(), delimiter=";", usecols=(9, 1, 3))
    else:
        blocks = re.search("values>(.*?)<", text)[1].split(";")
        scans = np.loadtxt(blocks, delimiter=",", usecols=(1, 3, 18))
    return np.where(scans == -999999, np.nan, scans) * [1, 1e3, 1e3]


@pytest.mark.parametrize(
    ("name", "length"), [("cpt_voorne.gef", 18.0), ("cpt_bro.xml", 6.0), ("cpt_sand.csv", 15.0)]
)
def test_soundings(name, length):
    if not name.endswith(".csv"):
        pytest.importorskip("pygef")
    raw, table = raw_cone(name), read_table(DATA / name, "cpt")
    assert len(table) + len(table.left_out) == len(raw)
    found = np.column_stack([table.numbers[key] for key in ("depth", "qc", "fs")])
    assert_allclose(found, raw[~np.isnan(raw[:, 1:]).all(axis=1)], rtol=1e-12)
    _, results = calculate(length, site={"cpt": DATA / name, "water_table_m": 1.0})
    capacities = [r["shaft_capacity_kN"] for key, r in results.items() if "shaft_cpt" in key]
    assert capacities
    assert min(capacities) > 0


def raw_group(name, hole):
    text = (DATA / "boreholes_norwich.ags").read_text("utf-8").split(f'"GROUP","{name}"')[1]
    rows = csv.reader(text.split('"GROUP"')[0].splitlines())
    return [row[2:] for row in rows if row[:2] == ["DATA", hole]]


@pytest.mark.parametrize("hole", ["BH1", "BH2", "BH3", "BH4", "BH5"])
def test_boreholes(hole):
    pytest.importorskip("python_ags4")
    source = {"file": DATA / "boreholes_norwich.ags", "hole": hole}
    tests, strata = raw_group("ISPT", hole), raw_group("GEOL", hole)
    table = read_table(source, "spt")
    assert len(table) + len(table.left_out) == len(tests)
    expected = np.array([row[:2] for row in tests if row[1]], float)
    assert_allclose(np.column_stack([table.numbers["depth"], table.numbers["spt_n"]]), expected)

    entries = [{"soil": "rock", "E_MPa": 200.0}, {"E_MPa": 20.0}]
    # A row with two principal soils and no legend is for the engineer to class.
    entries += [{"name": r[2], "soil": "mud", "E_MPa": 2.0} for r in strata if not r[3]]
    case, results = calculate(15.0, layer=entries, site={"layers": source, "spt": source})
    assert_allclose([s.top for s in case.ground.strata], [float(row[0]) for row in strata])
    by_legend = {"1": "fill", "2": "clay", "4": "sand", "5": "gravel", "6": "mud", "8": "rock"}
    soils = [by_legend.get(row[3][:1], "mud") for row in strata]
    assert [s.layer.soil for s in case.ground.strata] == soils
    capacities = [r["shaft_capacity_kN"] for key, r in results.items() if "shaft_spt" in key]
    assert capacities
    assert min(capacities) > 0


@pytest.mark.parametrize(
    ("name", "diameter", "length"),
    [("load_test_texas.csv", 1.0, 10.7), ("load_test_emirates.csv", 0.9, 40.0)],
)
def test_load_tests(name, diameter, length):
    load, settlement = np.loadtxt(DATA / name, delimiter=",", skiprows=1).T
    numbers = read_table(DATA / name, "load_test").numbers
    assert_allclose([numbers["load"], 1e3 * numbers["settlement"]], [load, settlement])
    _, results = calculate(length, diameter, load_test={"file": DATA / name})
    secants = load[1:] / settlement[1:]
    assert secants.min() <= results["load_test"]["stiffness_MN_m"] <= 1.001 * secants.max()

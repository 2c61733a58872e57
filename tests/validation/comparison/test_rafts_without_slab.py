"""Rafts that the mesh has no slab for: one with no thickness, and a buried, rigid, smooth cap."""

import json

import numpy as np
from pytest import approx

CASE = """
layer = [{ E_MPa = 20.0 }]
pile = { diameter_m = 1.0, length_m = 8.0, load_kN = 3600.0 }
group = { grid = { nx = 1, ny = 1, spacing_m = 3.0 } }
raft = { length_m = 6.0, width_m = 6.0 }
"""


def test_a_head_takes_the_pressure_on_it_and_check_accepts_the_force_below(cli, tmp_path):
    case, out = tmp_path / "case.toml", tmp_path / "out"
    case.write_text(CASE)
    cli("run", case, "--preset", "coarse", "--out", out)
    results = json.loads((out / "results.json").read_text("utf-8"))["results"]
    for method in ("fe", "elastic"):
        assert results[method]["pile_loads_kN"] == approx([100 * np.pi / 4], rel=0.01)
    _, said, _ = cli("check", case, out / "fields.vtu", "--json", "--tolerance", 0.08)
    found = json.loads(said)["results"]["check"]
    assert found["piles"]["load_errors"][0] is not None
    assert found["verdict"] == "agrees"


def test_the_ground_over_a_buried_cap_is_not_taken_for_the_cap(cli, tmp_path):
    case, out = tmp_path / "case.toml", tmp_path / "out"
    buried = CASE.replace("load_kN", "head_depth_m = 2.0, load_kN")
    rigid = buried.replace("group = {", 'group = { cap = "rigid", contact = "smooth",')
    case.write_text(rigid.replace("raft = {", "raft = { thickness_m = 1.0, bears = false,"))
    cli("run", case, "--preset", "coarse", "--out", out)
    _, said, _ = cli("check", case, out / "fields.vtu", "--json", "--tolerance", 0.08)
    assert json.loads(said)["results"]["check"]["piles"]["differential_mm"] == approx(0, abs=1e-3)

"""A raft with no thickness, whose piles take little at their heads and gather the rest below."""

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

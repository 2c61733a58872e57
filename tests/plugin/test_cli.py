import json
from functools import cache
from pathlib import Path

import meshio
import pytest
from pytest import approx

from pilebulb import ToolError
from pilebulb.plugin import job
from pilebulb.plugin.commands import calc

EXAMPLES = sorted(path.stem for path in (Path(job.__file__).parent / "examples").glob("*.toml"))
QUICK = ("run", "hefei.toml", "--out", "out", "--preset", "coarse")


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


def test_the_main_job(cli):
    cli("example", "hefei")
    status, out, _ = cli("run", "hefei.toml", "--out", "out")
    results = json.loads(Path("out/results.json").read_text())["results"]
    assert status == 0
    assert results["belled_table"]["base_settlement_mm"] == approx(10.68, abs=0.005)
    assert results["belled_mindlin"]["base_settlement_mm"] == approx(15.2, abs=0.05)
    assert results["fe"]["settlement_mm"] == approx(15.17, rel=0.005)
    assert results["elastic"]["settlement_mm"] == approx(15.17, abs=0.005)
    assert results["comparison"]["vertical_stress_l2"] < 0.02
    assert all(text in out for text in ("10.68", "15.17", "10.5", "42% more"))
    assert {path.name for path in Path("out").iterdir()} >= {"bulb.png", "fields.vtu"}


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_listed_and_calculates(cli, name, monkeypatch):
    monkeypatch.setattr(calc, "load_case", cache(calc.load_case))  # a case remembers its solution
    assert name in cli("example")[1]
    cli("example", name)
    assert "ASSUMED" in Path(f"{name}.toml").read_text("utf-8")
    status, out, _ = cli("calc", f"{name}.toml", "--json")
    assert status == 0
    assert json.loads(out).keys() >= {"format", "results", "skipped", "warnings"}
    status, out, _ = cli("calc", f"{name}.toml", "--working")
    assert status == 0
    if name == "tower":
        assert out.startswith("The design passes") and "angular distortion" in out


def test_an_edited_example_is_not_overwritten(cli):
    Path("hefei.toml").write_text("mine")
    assert cli("example", "hefei")[0] == 2
    assert Path("hefei.toml").read_text() == "mine"


def test_bad_input_exits_with_2(cli):
    Path("bad.toml").write_text("[pile]\ndiameter_m = -1")
    status, out, err = cli("calc", "bad.toml")
    assert (status, out) == (2, "")
    assert "bad.toml: pile.diameter_m" in err and "bad.toml: layer: missing" in err
    assert cli("calc", "absent.toml")[0] == 2


def test_mesh(cli):
    cli("example", "hefei")
    assert cli("mesh", "hefei.toml", "-o", "m.msh", "--model", "pile", "--preset", "coarse")[0] == 0
    assert {"pile", "pile_head", "axis"} <= meshio.read("m.msh", "gmsh").field_data.keys()


def test_with_no_graphics_the_numbers_are_still_written(cli, undrawn, monkeypatch):
    cli("example", "hefei")
    Path("out").mkdir()
    Path("out/bulb.png").write_text("from another case")
    monkeypatch.setattr(job, "order_bulbs", failing(ToolError("install libgl1")))
    status, out, err = cli(*QUICK)
    assert status == 3 and "libgl1" in err and "10.68" in out
    assert "fe" in json.loads(Path("out/results.json").read_text())["results"]
    assert not Path("out/bulb.png").exists()


@pytest.mark.parametrize(
    ("stage", "error", "status"),
    [("order_bulbs", KeyboardInterrupt(), 130), ("_solve", ToolError("failed"), 3)],
)
def test_a_failed_run_leaves_earlier_outputs_whole(cli, undrawn, monkeypatch, stage, error, status):
    cli("example", "hefei")
    earlier = [Path("out", name) for name in ("results.json", "fields.vtu", "bulb.png")]
    Path("out").mkdir()
    for path in earlier:
        path.write_text("earlier")
    monkeypatch.setattr(job, stage, failing(error))
    assert cli(*QUICK)[0] == status
    assert [path.read_text() for path in earlier] == ["earlier"] * 3
    assert not list(Path("out").glob(".*"))

"""Our solution and someone else's result are compared, judged and drawn by the same code."""

import json
import tomllib
from functools import cache
from pathlib import Path

import meshio
import numpy as np
import pytest
from matplotlib.image import imread
from pytest import approx

import pilebulb
from pilebulb.mesh.sizing import Domain
from pilebulb.model import progress
from pilebulb.plugin.report.bulb import bulb as report_bulb
from pilebulb.plugin.report.words import Words
from pilebulb.validation.comparison.compare import compare
from pilebulb.validation.comparison.field_file import write_fields
from pilebulb.validation.comparison.numerical import ForeignResult, OwnSolution
from pilebulb.validation.comparison.verdict import Judgement
from pilebulb.validation.fe import multigrid
from pilebulb.validation.fe.build import build_problem
from pilebulb.validation.fe.embedded import solve
from pilebulb.validation.foreign.interpret import observe
from pilebulb.validation.foreign.options import Hints

TEXT = """
layer = [{ E_MPa = 30.0, poisson = 0.3 }]
site = { rigid_base_m = 30.0 }
pile = { diameter_m = 1.0, length_m = 10.0, load_kN = 1000.0 }
transfer = { pattern = "uniform", tip_ratio = 0.3 }
"""


@cache
def solved(text):
    case = pilebulb.Case(**tomllib.loads(text))
    return OwnSolution(case, solve(build_problem(case, "loads", "coarse")))


@pytest.fixture
def ours(tmp_path):
    """Our solution, which is also in `result.vtu` as another program might have written it."""
    (tmp_path / "case.toml").write_text(TEXT)
    write_fields(tmp_path / "result.vtu", solved(TEXT), theory=None)
    return solved(TEXT)


def test_one_result_gives_one_answer_by_either_path(ours, tmp_path):
    theirs = ForeignResult(ours.case, observe(ours.case, tmp_path / "result.vtu", Hints()))
    assert theirs.zone == ours.zone
    assert compare(theirs).settlement_error == approx(compare(ours).settlement_error, abs=1e-6)
    points = np.array([[1.0, 2.0, 12.0], [-3.0, 0.5, 4.0], [0.0, 0.0, 30.0], [1e5, 0.0, 5.0]])
    for quantity in ("settlement", "vertical_stress"):
        values = ours.values_at(quantity, points)
        assert np.isnan(values).tolist() == [False, False, False, True]
        slack = 1e-3 * np.nanmax(abs(values))
        assert theirs.values_at(quantity, points) == approx(values, abs=slack, nan_ok=True)


@pytest.mark.parametrize(
    ("judgement", "verdict"),
    [
        (Judgement(9.51, 10.0, 0.049), "agrees"),
        (Judgement(9.49, 10.0, 0.01), "differs"),
        (Judgement(10.1, 10.0, 0.051), "differs"),
        (Judgement(10.0, 10.0, 0.0, has_findings=True), "differs"),
    ],
)
def test_the_verdict_is_at_five_per_cent(judgement, verdict):
    assert judgement.verdict == verdict
    assert verdict in judgement.conclusion


def test_check_draws_a_result_that_has_no_stress(cli, ours, tmp_path):
    grid = meshio.read(tmp_path / "result.vtu")
    grid.point_data = {"displacement": grid.point_data["displacement_numerical_m"]}
    grid.write("bare.vtu")
    status, out, _ = cli("check", tmp_path / "case.toml", "bare.vtu", "--out", "out")
    assert status == 0 and out.startswith("Verdict: agrees")
    assert all(imread(Path("out", name)).std() > 0.05 for name in ("bulb.png", "profiles.png"))


def test_a_result_with_gaps_in_its_stress_and_no_nodes_on_the_axis_is_drawn(cli, ours, tmp_path):
    grid = meshio.read(tmp_path / "result.vtu")
    (r, up, _), data = grid.points.T, grid.point_data
    stress = np.where((r > 2) & (up > -5), np.nan, data["vertical_stress_numerical_kPa"])
    rows = np.column_stack([r, up, data["settlement_numerical_mm"], stress])[r > 0.3]
    heading = "x,y,settlement_mm,vertical_stress_kPa"
    np.savetxt("nodes.csv", rows, delimiter=",", header=heading, comments="")
    status, _, err = cli(
        "check", tmp_path / "case.toml", "nodes.csv", "--origin", "0", "--out", "out"
    )
    assert status == 0 and "has no value at" in err
    no_value = np.array([0xCF, 0xE3, 0xCF]) / 255
    assert (abs(imread("out/bulb.png")[..., :3] - no_value).max(axis=2) < 0.01).mean() > 0.01


def test_a_runs_report_has_the_three_views_even_of_a_small_domain():
    case = solved(TEXT).case
    small = solve(build_problem(case, "loads", "coarse", Domain(4.0, 14.0)))
    views = report_bulb(case, Words(case, "en"), solution=small).scene["views"]
    assert [view["name"] for view in views] == [
        "Exact elasticity",
        "Finite elements",
        "Finite elements less exact",
    ]
    assert all(view["shells"] and view["trough"] for view in views)


def test_without_opengl_check_keeps_its_verdict_and_no_stale_picture(
    cli, ours, tmp_path, monkeypatch
):
    (tmp_path / "pyvista.py").write_text("raise OSError('install libgl1')")  # met by the child
    monkeypatch.syspath_prepend(tmp_path)
    Path("out").mkdir()
    Path("out/bulb.png").write_text("from another case")
    status, _, err = cli("check", tmp_path / "case.toml", tmp_path / "result.vtu", "--out", "out")
    assert status == 0 and "libgl1" in err
    assert not Path("out/bulb.png").exists() and Path("out/profiles.png").exists()
    assert (
        json.loads(Path("out/results.json").read_text())["results"]["check"]["verdict"] == "agrees"
    )


def test_conjugate_gradients_report_a_falling_residual():
    diagonal, seen = np.linspace(1, 50, 200), []
    with progress.watched_by(lambda share, residual: seen.append((share, residual))):
        x = multigrid._conjugate_gradients(lambda v: diagonal * v, np.ones(200), np.copy)
    assert x == approx(1 / diagonal, rel=1e-4)
    assert seen[0] == (0, 1) and seen[-1][0] > 0.9 and seen[-1][1] < 1e-5

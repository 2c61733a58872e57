"""`run` keeps what it has computed whatever fails, and blames the right party."""

import json
import threading
from pathlib import Path

import meshio
import numpy as np
import psutil
import pytest

import pilebulb
from pilebulb.analytic import case_fields as fields
from pilebulb.plugin import job
from pilebulb.validation.comparison.field_file import write_fields
from pilebulb.validation.comparison.numerical import OwnSolution
from pilebulb.validation.fe.build import build_problem
from pilebulb.validation.fe.embedded import solve

CASE = """
layer = [{ E_MPa = 30.0, poisson = 0.3 }]
pile = { diameter_m = 1.0, length_m = 10.0, load_kN = 1000.0, concrete = "C30" }
"""


def results_of(cli, text=CASE):
    Path("case.toml").write_text(text)
    status, _, err = cli("run", "case.toml", "--out", "out", "--preset", "coarse")
    return status, err, json.loads(Path("out/results.json").read_text())


def test_points_of_our_own_outside_the_ground_are_our_fault(cli, undrawn, monkeypatch):
    monkeypatch.setattr(job, "compare", lambda ours: fields.stress(ours.case, [[0, 0, -1]]))
    status, err, written = results_of(cli)
    assert status == 4
    assert "fault in pilebulb" in err
    assert {"elastic", "fe"} <= written["results"].keys()


def test_a_case_that_cannot_be_meshed_keeps_its_analytic_results(cli, undrawn):
    status, err, written = results_of(cli, CASE.replace("poisson = 0.3", "poisson = 0.5"))
    assert status == 2
    assert "poisson = 0.49" in err
    assert "elastic" in written["results"]
    assert "lock" in written["skipped"]["fe"]


def test_a_report_that_fails_leaves_the_numbers(cli, undrawn, monkeypatch):
    monkeypatch.setattr(job, "report_html", lambda *_, **__: 1 / 0)
    status, _, written = results_of(cli)
    assert status == 4
    assert "comparison" in written["results"]


def test_a_failed_solve_leaves_no_picture_thread_or_child(cli, monkeypatch):
    monkeypatch.setattr(job, "pose", lambda _: 1 / 0)
    monkeypatch.setattr(job, "report_html", lambda *_, **__: "")
    before = threading.active_count(), psutil.Process().children()
    assert results_of(cli)[0] == 4
    assert not list(Path("out").glob("*.png"))
    assert (threading.active_count(), psutil.Process().children()) == before


@pytest.mark.parametrize("head", [0.0, 2.0])
def test_a_slab_is_not_compared_and_settles_with_its_underside(tmp_path, head, monkeypatch):
    def stress(case, points, theory):
        """Exact stress under a raft is slow. Here it is only asked for, at points in the ground."""
        return np.zeros((len(fields.checked_points(points, case.ground.rigid_base)), 6))

    def displacement(case, points, theory, exact=fields.displacement):
        """Likewise, but for the level of the underside."""
        moved, level = stress(case, points, theory)[:, :3], abs(points[:, 2] - head) < 1e-6
        moved[level] = exact(case, points[level], theory)
        return moved

    monkeypatch.setattr(fields, "stress", stress)
    monkeypatch.setattr(fields, "displacement", displacement)
    case = pilebulb.Case(
        layer=[{"E_MPa": 30.0, "poisson": 0.3}],
        site={"rigid_base_m": 12.0},
        pile={"diameter_m": 0.8, "length_m": 6.0, "load_kN": 800.0, "head_depth_m": head},
        group={"grid": {"nx": 2, "ny": 1, "spacing_m": 2.4}, "cap": "rigid", "contact": "bonded"},
        raft={"length_m": 4.4, "width_m": 2.0, "thickness_m": 1.0},
    )
    problem = build_problem(case, "pile", "coarse")  # a group, with no `dim`
    write_fields(tmp_path / "fields.vtu", OwnSolution(case, solve(problem)))
    grid = meshio.read(tmp_path / "fields.vtu")
    in_raft = grid.cell_data["region"][0] == problem.mesh.region_names.index("raft")
    nodes = np.unique(grid.cells[0].data[in_raft])
    assert not grid.point_data["compared"][nodes].any()
    exact = grid.point_data["settlement_analytic_mm"][nodes]
    assert np.median(exact) == pytest.approx(pilebulb.methods.elastic(case).settlement_mm, rel=0.02)

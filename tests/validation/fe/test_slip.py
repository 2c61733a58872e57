"""Finite elements that slip, against an independent solution, statics and the bonded model."""

import json
import tomllib
from math import pi
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize
from solver_tools import installed

from pilebulb import Case
from pilebulb.analytic.foundation.slip.collapse import greatest_factor
from pilebulb.analytic.methods.capacity.limits import pile_limits
from pilebulb.analytic.results import NotApplicable
from pilebulb.mesh.sizing import Domain
from pilebulb.model.errors import InputError, ToolError
from pilebulb.validation.comparison.slip import slipping_elements
from pilebulb.validation.fe.build import pose
from pilebulb.validation.fe.embedded import solve
from pilebulb.validation.fe.meshing import Meshing, usual_dim
from pilebulb.validation.fe.slip import embedded
from pilebulb.validation.fe.slip.path import path_from
from pilebulb.validation.fe.slip.problem import pose_slipping
from pilebulb.validation.solvers.slipping import load_path

REFERENCE = json.loads((Path(__file__).parents[2] / "data" / "slipping_piles.json").read_text())
LAYER = {"E_MPa": 30.0, "poisson": 0.3, "qsik_kPa": 50.0, "qpk_kPa": 1500.0, "fak_kPa": 100.0}
PILE = {"diameter_m": 0.8, "length_m": 5.0, "E_MPa": 3e4}
LIMITS = 50 * pi * 0.8 * 5 + 1500 * pi * 0.4**2
RAFT = {"length_m": 4.0, "width_m": 3.0, "thickness_m": 0.6}
TOML = (
    "[site]\nrigid_base_m = 9\n"
    "[[layer]]\nE_MPa = 30\npoisson = 0.3\nqsik_kPa = 50\nqpk_kPa = 1500\n"
    "[pile]\ndiameter_m = 0.8\nlength_m = 5\nE_MPa = 30000\nload_kN = {load}\n"
)


def small(pile=None, dim=None, order=2, **tables):
    case = Case(layer=[LAYER], pile=PILE | {"load_kN": 900.0} | (pile or {}), **tables)
    return Meshing(case, "pile", dim or usual_dim(case), "coarse", Domain(9, 9), order=order)


def under(problem, *factors):
    factors = np.array(factors)
    return path_from(problem, factors, embedded.solve_in_steps(problem, factors))


@pytest.mark.parametrize("reference", REFERENCE)
def test_the_load_at_each_settlement(reference):
    case = Case.model_validate(tomllib.loads(reference["case"] + "load_kN = 1000\n"))
    path = load_path(case, pose_slipping(Meshing(case, "pile", preset="coarse")), "builtin", Path())
    loads = np.interp(reference["settlement_mm"], 1e3 * path.settlement, 1000 * path.factors)
    assert loads == pytest.approx(reference["load_kN"], rel=0.005)


@pytest.mark.parametrize("dim", ["axi", "3d"])
def test_with_no_limit_reached_it_is_bonded(dim):
    meshing = small(dim=dim)
    found = under(pose_slipping(meshing), 1e-3).settlement[0] / 1e-3
    assert found == pytest.approx(solve(pose(meshing)).settlement, rel=2e-3)


@pytest.mark.parametrize("dim", ["axi", "3d"])
def test_the_plateau_is_the_sum_of_the_limits(dim):
    problem = pose_slipping(small(dim=dim))
    assert 900 * problem.collapse == pytest.approx(LIMITS)
    path = under(problem, 0.9999 * LIMITS / 900)
    assert path.base_loads[0] == pytest.approx(1500 * pi * 0.4**2, rel=1e-3)
    with pytest.raises(ToolError, match="no result"):
        under(problem, 1.001 * LIMITS / 900)


def test_the_step_does_not_matter():
    problem = pose_slipping(small())
    once, by_steps = under(problem, 1.4), under(problem, *np.linspace(0.05, 1.4, 30))
    assert once.settlement[-1] == pytest.approx(by_steps.settlement[-1], rel=1e-5)
    assert once.settlement[-1] > 2 * 1.4 * by_steps.settlement[0] / 0.05


def test_the_ground_over_a_buried_head_and_under_the_base_takes_no_tension():
    meshing = small({"head_depth_m": 2.0})
    problem, shaft = pose_slipping(meshing), pile_limits(meshing.case, 0).tension_kN
    assert under(problem, -0.99 * shaft / 900).base_loads[0] == pytest.approx(0, abs=0.01)
    with pytest.raises(ToolError, match="no result"):
        under(problem, -1.01 * shaft / 900)


@pytest.mark.parametrize("contact", ["bonded", "smooth"])
@pytest.mark.parametrize("cap", ["flexible", "rigid"])
def test_a_raft_adds_its_bearing(cap, contact):
    group = {"grid": {"nx": 1, "ny": 1, "spacing_m": 3.0}, "cap": cap, "contact": contact}
    options = {"nonlinear": {"bearing_kPa": 250.0}}
    problem = pose_slipping(small(order=1, raft=RAFT, group=group, methods=options))
    # Linear cells make the head a polygon, which leaves the raft a little more.
    assert 900 * problem.collapse == pytest.approx(LIMITS + 250 * (12 - pi * 0.4**2), rel=5e-3)
    assert under(problem, 0.9999 * problem.collapse).pile_loads[0] == pytest.approx(LIMITS, 1e-3)


def test_an_eccentric_raft_fails_on_meyerhofs_effective_width():
    load = {"at": [0.8, 0.0], "vertical_kN": 500.0, "size_m": [0.6, 0.6]}
    case = Case(layer=[LAYER], raft=RAFT, load=[load], methods={"nonlinear": {"bearing_kPa": 250}})
    problem = pose_slipping(Meshing(case, "pile", "3d", "coarse", Domain(9, 9), order=1))
    assert 500 * problem.collapse == pytest.approx(250 * 3 * (4 - 2 * 0.8), rel=0.02)
    assert under(problem, 0.98 * problem.collapse).settlement[0] > 0


def test_calculix_agrees_with_the_boundary_elements_and_keeps_each_step(tmp_path):
    installed("ccx")
    case = Case.model_validate(
        tomllib.loads(TOML.format(load=900) + "[methods.nonlinear]\nsteps = 4\n")
    )
    meshing = Meshing(case, "pile", preset="coarse")
    problem = pose_slipping(meshing)
    path = load_path(case, problem, "ccx", tmp_path)
    assert path.settlement == pytest.approx(under(problem, *path.factors).settlement, rel=0.015)
    found = slipping_elements(meshing, problem, path, "ccx")
    assert found.verdict == "agrees" and abs(found.load_error) < 0.02
    assert (tmp_path / "model.frd").read_text().count(" -4  DISP") == len(path.factors) == 5


def test_a_load_beyond_the_capacity_has_no_settlement(cli):
    Path("case.toml").write_text(TOML.format(load=2000))
    status, out, _ = cli("run", "case.toml", "--slip", "--preset", "coarse")
    found = json.loads(Path("case-results/results.json").read_text())["results"]["fe_slip"]
    assert status == 0 and f"capacity of {LIMITS:,.0f} kN" in out
    assert found["settlement_mm"] is found["pile_loads_kN"] is None
    assert found["capacity_kN"] == pytest.approx(found["boundary_elements"]["capacity_kN"])
    assert "Finite elements that slip" in Path("case-results/report.html").read_text()


@pytest.mark.parametrize(
    ("words", "left_out", "mend"),
    [
        ("run --slip --solver ogs", "", "--solver ccx"),
        ("run --slip --method equivalent_raft", "", "Leave --method out"),
        ("run --slip", "qpk_kPa = 1500\n", "qpk_kPa"),
        ("mesh --interface --solver kratos -o deck.py", "", "--solver ccx"),
    ],
)
def test_what_cannot_slip_is_refused(cli, words, left_out, mend):
    Path("case.toml").write_text(TOML.format(load=900).replace(left_out, ""))
    command, *options = words.split()
    status, _, error = cli(command, "case.toml", *options)
    assert status == 2 and mend in error


def test_mesh_writes_the_interface_and_the_deck(cli):
    Path("case.toml").write_text(TOML.format(load=900))
    options = "case.toml", "--interface", "--preset", "coarse"
    assert "pile_shaft_ground" in cli("mesh", *options, "-o", "mesh.vtu")[1]
    assert cli("mesh", *options, "--solver", "calculix", "-o", "deck.inp")[0] == 0
    assert Path("deck.inp").read_text().count("*END STEP") == 11


def test_a_large_model_is_sent_to_calculix(monkeypatch):
    monkeypatch.setattr(embedded, "MOST_UNKNOWNS", 100)
    with pytest.raises(InputError, match="--solver ccx"):
        under(pose_slipping(small(dim="3d", order=1)), 1.0)


LEVER = np.array([[1.0, 1.0], [-1.0, 1.0]])  # the force and the moment of piles at x = −1 and 1


def test_a_capacity_is_infinite_only_with_no_load_or_no_limit():
    push, pull, loads = np.array([100.0, 60.0]), np.zeros(2), np.array([40.0, 20.0])
    assert greatest_factor(LEVER, loads, push, pull) == pytest.approx(60 / 30)
    assert greatest_factor(LEVER, loads, np.array([100, np.inf]), pull) == pytest.approx(100 / 10)
    assert greatest_factor(LEVER, loads, push + np.inf, pull) == np.inf
    assert greatest_factor(LEVER, 0 * loads, push, pull) == np.inf
    for unsound in (np.nan, -5.0):
        with pytest.raises(NotApplicable, match="could not be found"):
            greatest_factor(LEVER, loads, np.full(2, unsound), pull)


@pytest.mark.parametrize("status", [1, 2, 3, 4])
def test_a_linear_programme_that_fails_gives_no_capacity(status, monkeypatch):
    failed = optimize.OptimizeResult(success=False, status=status, x=None)
    monkeypatch.setattr(optimize, "linprog", lambda *_, **__: failed)
    with pytest.raises(NotApplicable, match="could not be found"):
        pose_slipping(small())

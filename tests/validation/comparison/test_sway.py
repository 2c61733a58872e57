"""A pushed pile, solved once: against the exact solution, and as someone else's result."""

import json
from dataclasses import replace

import numpy as np
import pytest
import pyvista as pv
from pytest import approx

import pilebulb
from pilebulb.analytic.results import plain
from pilebulb.model.errors import InputError
from pilebulb.model.pushing import crosses_middle, push_direction
from pilebulb.validation.comparison.compare import compare
from pilebulb.validation.comparison.field_file import write_fields
from pilebulb.validation.comparison.numerical import ForeignResult, OwnSolution
from pilebulb.validation.comparison.results import agreement, finite_elements
from pilebulb.validation.comparison.sway import sway_of
from pilebulb.validation.fe.build import pose
from pilebulb.validation.fe.embedded import solve
from pilebulb.validation.fe.meshing import Meshing
from pilebulb.validation.foreign.interpret import observe
from pilebulb.validation.pictures.arrows import arrows_of
from pilebulb.validation.pictures.bulb import sample_bulb
from pilebulb.validation.pictures.sampling import further_quantities, panels, usual_quantity

COARSE = 0.08  # what the coarse mesh is held to


def pushed(**load):
    return pilebulb.Case(
        layer=[{"E_MPa": 30.0, "poisson": 0.3}],
        pile={"diameter_m": 1.0, "length_m": 6.0, "concrete": "C30"},
        site={"rigid_base_m": 12.0},
        load=[load],
    )


CASE = pushed(horizontal_kN=[0.0, -200.0])


@pytest.fixture(scope="module")
def meshing():
    return Meshing(CASE, "pile", "3d", "coarse", None, "auto", 2)


@pytest.fixture(scope="module")
def solution(meshing):
    return solve(pose(meshing))


@pytest.fixture(scope="module")
def written(solution, tmp_path_factory):
    path = tmp_path_factory.mktemp("pushed") / "fields.vtu"
    write_fields(path, OwnSolution(CASE, solution))
    return pv.read(path)


def theirs(written, turn=None, factor=1.0):
    grid, turn = written.copy(), np.eye(3) if turn is None else turn
    grid.clear_data()
    grid.points, grid["U"] = grid.points @ turn, factor * written["displacement_numerical_m"] @ turn
    return grid


def judged(solution):
    found = agreement(CASE, solution, compare(OwnSolution(CASE, solution)))
    json.dumps(plain(found), allow_nan=False)
    return replace(found.judgement, tolerance=COARSE)


def test_it_agrees_with_no_vertical_load(solution):
    judgement = judged(solution)
    assert judgement.verdict == "agrees" and "hardly settles" in judgement.conclusion
    assert judgement.sway.cap_deflection_mm[1] < 0


@pytest.mark.parametrize("wrong", ["rotation", "deflection", "moment"])
def test_one_wrong_quantity_of_the_heads_differs(solution, wrong):
    movements, forces = solution.head_movements.copy(), solution.head_forces.copy()
    movements[:, 2] *= 1.2 if wrong == "rotation" else 1
    movements[:, 4] *= -1 if wrong == "deflection" else 1
    forces[:, 2] += 60 * (wrong == "moment")
    spoilt = replace(solution, head_movements=movements, head_forces=forces)
    assert judged(spoilt).verdict == "differs"


def test_its_curves_are_along_the_deflection(meshing, solution):
    result = finite_elements(meshing, solution, "builtin")
    curves = {chart.name: chart.series[0].x for chart in result.charts}
    assert curves["shear_force"][0] == approx(200, rel=0.01)
    assert curves["deflection"][0] == approx(result.deflection_rows()[0].mm)
    assert max(curves["bending_moment"]) == approx(result.deflection_rows()[0].moment_kNm)


def test_the_fields_and_pictures_are_along_the_load(solution, written):
    assert written["horizontal_displacement_analytic_mm"] == approx(
        -1e3 * written["displacement_analytic_m"][:, 1]
    )
    ahead_and_behind = np.array([[0.0, -1.2, 1.0], [0.0, 1.2, 1.0]])
    exact, found, _ = panels(
        CASE, OwnSolution(CASE, solution), "horizontal_stress", ahead_and_behind
    )
    assert exact[0] > 0 > exact[1] and found == approx(exact, rel=0.25)
    assert usual_quantity(CASE, None) == "horizontal_displacement"
    [arrow] = arrows_of(CASE, 2.0)
    assert arrow.path[-1] - arrow.path[0] == approx([0, -2, 0])


def test_the_bulbs_are_seen_from_the_side_of_the_load(solution):
    ours = OwnSolution(CASE, solution)
    assert further_quantities(ours) == ["horizontal_stress"]
    [view] = sample_bulb(ours, None, "horizontal_stress").views
    behind, ahead = view.panels[0][:, view.depths < 2].mean(axis=(1, 2))
    assert behind < 0 < ahead
    assert view.arrows[0].path[0, 0] < 0 == approx(view.arrows[0].path[0, 1])


def test_check_places_it_with_y_up_and_in_millimetres(solution, written):
    result = pilebulb.check(CASE, theirs(written, 1e3 * np.eye(3)[[0, 2, 1]] * [1, 1, -1]), COARSE)
    assert (result.verdict, result.settlement_ratio, result.ladder) == ("agrees", None, ())
    assert result.sway.deflection_mm == approx(-1e3 * solution.head_movements[0, 4], rel=0.02)


def test_a_half_that_is_cut_across_the_load_is_refused(written):
    across = pushed(horizontal_kN=[200.0, 0.0])
    with pytest.raises(InputError, match="cut along the load"):
        ForeignResult(across, observe(across, theirs(written)))


def test_the_direction_of_a_moment_or_a_torsion_alone():
    moment, torsion = pushed(moment_kNm=[0.0, -50.0]), pushed(torsion_kNm=50.0)
    assert (push_direction(moment), crosses_middle(moment)) == (approx([-1, 0]), (True, False))
    assert (push_direction(torsion), crosses_middle(torsion)) == (approx([0, 1]), (True, True))
    (x, y, _), (next_x, next_y, _) = arrows_of(torsion, 2.0)[0].path[:2]
    assert x * next_y - y * next_x > 0


def test_a_head_that_twists_differs(solution):
    twisted = solution.head_movements + 1e-3 * np.eye(6)[5]
    assert judged(replace(solution, head_movements=twisted)).verdict == "differs"


def test_the_verdict_states_the_limit_that_a_rotation_is_held_to(solution):
    sway = replace(sway_of(OwnSolution(CASE, solution)), rotation_error=0.093, moment_error=0.035)
    assert not replace(sway, deflection_error=0.0).agrees(0.05)
    assert "9.3%, where 5.0% is allowed" in " ".join(sway.said(0.05))

"""Rafts that bend, in a pit or clear of the ground, compared as `run` and `check` do."""

from functools import cache

import numpy as np
import pytest
import pyvista as pv
from pytest import approx

import pilebulb
from pilebulb import Case
from pilebulb.validation.comparison.compare import compare
from pilebulb.validation.comparison.diagnoses import raft
from pilebulb.validation.comparison.diagnoses.evidence.symptoms import Symptoms
from pilebulb.validation.comparison.field_file import field_arrays
from pilebulb.validation.comparison.ladder import ladder, within_walls
from pilebulb.validation.comparison.numerical import ForeignResult, OwnSolution
from pilebulb.validation.comparison.results import agreement
from pilebulb.validation.comparison.walls import backfilled
from pilebulb.validation.comparison.zone import Zone
from pilebulb.validation.fe.build import build_problem
from pilebulb.validation.fe.embedded import solve
from pilebulb.validation.foreign.interpret import observe
from pilebulb.validation.pictures.solids import faces
from pilebulb.validation.pictures.structure import structure_of

CLAY = {"E_MPa": 20.0, "poisson": 0.3, "unit_weight_kN_m3": 18.0, "fak_kPa": 150.0}
SQUARE = [[50, 70], [56, 70], [56, 76], [50, 76]]
BASEMENT = Case(
    layer=[CLAY],
    site={"excavation_m": 3.0, "rigid_base_m": 15.0},
    raft={"outline": SQUARE, "thickness_m": 0.8, "concrete": "C30"},
    load=[{"pressure_kPa": 200.0}],
)
CLEAR = Case(
    layer=[CLAY],
    site={"rigid_base_m": 10.0},
    pile={"diameter_m": 0.8, "length_m": 5.0, "concrete": "C30"},
    group={"grid": {"nx": 2, "ny": 2, "spacing_m": 3.0}},
    raft={"length_m": 4.6, "width_m": 4.6, "thickness_m": 0.6, "bears": False},
    load=[{"at": [0, 0], "vertical_kN": 3000.0, "size_m": 0.8}],
)
PRESSURE = Case(
    layer=[CLAY],
    site={"rigid_base_m": 15.0},
    raft={"length_m": 6.0, "width_m": 6.0},
    load=[{"pressure_kPa": 200.0}],
)
CASES = {"basement": BASEMENT, "clear": CLEAR, "pressure": PRESSURE}


@cache
def solved(name):
    case = CASES[name]
    return OwnSolution(
        case, solve(build_problem(case, "pile", "coarse", dim="3d", symmetry="auto"))
    )


def exported(name, settlement=1.0, stress=1.0):
    mesh, found = solved(name).solution.split()
    grid = pv.UnstructuredGrid({pv.CellType.QUADRATIC_TETRA: mesh.cells}, mesh.points)
    grid["U"] = settlement * found.displacement * [1, 1, -1]
    grid["szz"] = stress * found.stress[:, 2]
    return grid


def test_the_zone_leaves_out_the_slab_the_pit_and_the_ground_beside_it():
    points = {
        (53, 73, 1.0): False,
        (53, 73, 2.6): False,
        (57, 73, 2.0): False,
        (56, 73, 3.05): False,
        (53, 73, 3.0): True,
        (58, 73, 4.0): True,
        (60, 73, 4.0): False,
    }
    held = Zone.within(BASEMENT, 100, 15, False).holds(BASEMENT, np.array(list(points)))
    assert held.tolist() == list(points.values())


def test_a_real_pit_lies_between_the_wide_pit_and_the_backfilled_one():
    found = compare(solved("basement"))
    least = backfilled(BASEMENT).settlement
    assert least < found.numerical_settlement < 0.9 * found.analytic_settlement
    assert ["pit's walls" in text for text in found.warnings] == [True]
    mm = 1e3 * found.numerical_settlement
    rungs = {r.name: r for r in ladder(BASEMENT, "pile", mm, faults=within_walls(BASEMENT, mm))}
    assert rungs["unexplained"].mm == approx(0)
    net, whole = rungs["cut-off depth"].total_mm, rungs["ground dug out"].total_mm
    assert net / whole == approx((200 - 3 * 18) / 200)


def test_a_correct_basement_is_not_blamed_for_its_walls():
    found = pilebulb.check(BASEMENT, exported("basement"))
    assert not found.findings
    assert "walls, which the exact solution leaves out, explain that" in found.conclusion
    assert found.settlement_mm == approx(1e3 * solved("basement").settlement, rel=0.005)


def test_walls_that_hold_up_a_rafts_edge_are_not_taken_for_a_thinner_raft():
    grid = exported("basement")
    r2 = ((grid.points[:, :2] - (53, 73)) ** 2).sum(axis=1)
    in_raft = abs(abs(grid.points[:, 2]) - 2.6) < 0.401
    in_raft &= (abs(grid.points[:, :2] - (53, 73)) < 3.001).all(axis=1)
    # A further dish of 7% of the settlement, which is less than the walls take off it.
    grid["U"][:, 2] *= 1 + 0.07 * in_raft * (1 / 3 - r2 / 18)
    symptoms = Symptoms(ForeignResult(BASEMENT, observe(BASEMENT, grid)), 0.025, 0.05)
    assert not symptoms.piles.shape_agrees and symptoms.shares_alike
    assert raft.amend(symptoms) is None


def test_a_pressure_with_neither_piles_nor_stiffness_is_judged_on_its_dish():
    found = pilebulb.check(PRESSURE, exported("pressure"))
    assert found.verdict == "agrees"
    assert found.piles.differential_mm > 0.2 * found.settlement_mm


@pytest.mark.parametrize(("stress", "code"), [(1.25, "load"), (1.0, "modulus")])
def test_the_walls_do_not_hide_a_mistake_that_cancels_them(stress, code):
    found = pilebulb.check(BASEMENT, exported("basement", 1.25, stress))
    assert [finding.code for finding in found.findings] == [code]


def test_a_cap_clear_of_the_ground_settles_as_the_plate_and_not_as_the_ground():
    own = solved("clear")
    nodes = own.nodes()
    arrays, slab = field_arrays(CLEAR, nodes), np.isfinite(nodes.in_plate)
    assert not arrays["compared"][slab].any()
    exact, found = (arrays[f"settlement_{side}_mm"] for side in ("analytic", "numerical"))
    assert exact[slab] == approx(found[slab], rel=0.05)
    theirs = pilebulb.add_fields(CLEAR, exported("clear"))
    free = slab & (np.hypot(*nodes.points[:, :2].T) < 1.0)
    assert theirs["settlement_analytic_mm"][free] == approx(exact[free])
    assert not theirs["in_ground"][free].any()
    ground = 1e3 * own.values_at("settlement", np.zeros((1, 3)))
    assert ground != approx(exact[free].min(), rel=0.05)
    assert 1e3 * pilebulb.displacement(CLEAR, [0, 0, 0])[:, 2] == approx(ground, rel=0.05)


def test_the_largest_differences_of_the_piles_are_given():
    own = solved("clear")
    found = agreement(CLEAR, own.solution, compare(own))
    assert found.pile_load_error == approx(0, abs=1e-3)  # by symmetry each has a quarter
    assert found.pile_settlement_error == approx(found.settlement_error, abs=1e-3)
    assert found.judgement.verdict == "agrees"
    assert not found.warnings


def test_the_view_has_the_real_plan_the_pit_and_each_column_once():
    zones = [
        {"outline": [[50, 70], [52, 70], [52, 72], [50, 72]], "thickness_m": 1.6},
        {"outline": [[53, 73], [55, 73], [55, 75], [53, 75]], "thickness_m": 0},
    ]
    column = {"at": [51, 71], "vertical_kN": 900.0, "size_m": 0.5}
    wall = {"line": [[51, 73], [51, 75]], "vertical_kN_m": 100.0, "size_m": 0.2}
    case = BASEMENT.model_copy(
        update={
            "raft": {"outline": SQUARE, "thickness_m": 0.8, "zone": zones},
            "load": [column | {"case": "dead"}, column | {"case": "live"}, wall | {"case": "dead"}],
        }
    )
    drawn = {part.name: faces(part.prisms) for part in structure_of(case, 15.0)}

    def area(name, top=None):
        a, b, c = drawn[name].swapaxes(0, 1)
        normals = np.cross(b - a, c - a) / 2
        return (
            np.linalg.norm(normals, axis=1).sum()
            if top is None
            else abs(normals[np.isclose(a[:, 2], -top), 2]).sum()
        )

    assert (area("raft", 2.2), area("raft", 1.4)) == approx((36 - 4 - 4, 4))
    assert area("pit") == approx(24 * 3)
    assert area("columns", -drawn["columns"][..., 2].max()) == approx(0.25 + 0.4)


def test_the_ladder_of_one_belled_pier_under_a_basement_reaches_the_exact_settlement():
    bell = {"diameter_m": 2.0, "height_m": 1.5}
    pier = {"diameter_m": 1.0, "length_m": 6.0, "concrete": "C30", "bell": bell}
    raft = {"length_m": 3.0, "width_m": 3.0, "thickness_m": 0.8}
    case = BASEMENT.model_copy(update={"pile": pier, "raft": raft})
    rungs = ladder(case, "pile", 0.0)
    assert rungs[0].name == "belled_table"
    assert rungs[-2].total_mm == approx(pilebulb.methods.elastic(case).settlement_mm)

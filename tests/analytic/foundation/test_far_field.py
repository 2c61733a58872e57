"""Many piles: the far field against the sum over every pair, and the preconditioner."""

import numpy as np
import pytest
from pytest import approx

import pilebulb
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.foundation import grid_contact, interaction
from pilebulb.analytic.foundation.force_tables import STRESS
from pilebulb.analytic.foundation.joint import Joint
from pilebulb.analytic.foundation.raft.cell_contact import CellContact
from pilebulb.analytic.foundation.solve import solve_foundation
from pilebulb.analytic.foundation.stiffness import cap_stiffness

LAYERS = [{"thickness_m": 2, "E_MPa": 15}, {"E_MPa": 45}]


def lattice(nx, ny):
    rng = np.random.default_rng(nx)
    return 2.0 * np.indices((nx, ny)).reshape(2, -1).T + rng.uniform(-0.2, 0.2, (nx * ny, 2))


def case_of(folder, xy, group=None, site=None, **sections):
    """Stubs of two lengths under unequal loads."""
    rng, layout = np.random.default_rng(1), folder / "piles.csv"
    rows = np.c_[xy, rng.uniform(200, 400, len(xy)), rng.choice([3.0, 4.0], len(xy))]
    np.savetxt(layout, rows, "%.4f", ",", header="x_m,y_m,load_kN,length_m", comments="")
    group = {"layout": layout} | (group or {})
    return pilebulb.Case(
        layer=LAYERS,
        site=site or {},
        pile={"diameter_m": 0.5, "length_m": 3.0},
        group=group,
        **sections,
    )


def solve(case):
    return solve_foundation(case, Layered(case.elastic_ground))


PLANS = {
    "a block": lattice(36, 30),
    "two distant blocks": np.vstack([lattice(12, 12), lattice(11, 12) + np.array([900, 700])]),
    "a slanting strip": lattice(200, 2) @ np.array([[0.8, 0.6], [-0.6, 0.8]]),
    "a row on site coordinates": np.c_[2.0 * np.arange(250), np.zeros(250)] + np.array([5e5, 3e6]),
}


@pytest.mark.parametrize("plan", PLANS)
@pytest.mark.parametrize("site", [{}, {"rigid_base_m": 9.0}], ids=["deep", "on a base"])
def test_the_grids_give_what_the_sum_over_all_pairs_gives(tmp_path, monkeypatch, plan, site):
    case = case_of(tmp_path, PLANS[plan], site=site)
    given = Layered(case.elastic_ground), case.piles, len(case.piles) < 300
    quick = interaction.Interaction(*given)
    monkeypatch.setattr(interaction, "FEW_PILES", np.inf)
    direct = interaction.Interaction(*given)
    assert quick.far
    assert not direct.far
    shape = len(case.piles), quick.components, 3, len(quick.depths)
    forces, others = np.random.default_rng(2).uniform(0, 1, (2, *shape))
    forces[:, :, 1:] *= 0.25  # a dipole's arm is within the pile
    for channels in (quick.tables.displacements, STRESS):
        found, exact = (each.field(channels, forces)[0] for each in (quick, direct))
        errors = abs(found - exact).max(axis=(0, 1, 3)) / abs(exact).max(axis=(0, 1, 3))
        assert errors[0] < 2e-4
        assert errors[1:].max() < 2e-3  # a spline's slope is an order less accurate than its value
    moved, by_others = (quick.field(quick.tables.displacements, f)[0] for f in (forces, others))
    assert np.vdot(others, moved) == approx(np.vdot(forces, by_others), rel=1e-9)


RAFT = {"length_m": 25, "width_m": 25, "thickness_m": 1.0}
COARSE = {"elastic": {"raft_refinement": 0.5}}
FOUNDATIONS = {
    "no cap": {},
    "a rigid cap, pushed": {"group": {"cap": "rigid"}, "load": [{"horizontal_kN": [4e3, 1e3]}]},
    "a raft that bends": {"raft": RAFT, "methods": COARSE},
    "a bonded raft": {"raft": RAFT, "group": {"contact": "bonded"}, "methods": COARSE},
}


@pytest.mark.parametrize("name", FOUNDATIONS)
def test_a_foundation_is_solved_alike_with_a_far_field_and_without(tmp_path, monkeypatch, name):
    case = case_of(tmp_path, lattice(11, 10), **FOUNDATIONS[name])
    with monkeypatch.context() as finer:  # so that the direct sum takes no cell as one point
        finer.setattr(CellContact, "rough_from", (1.3, np.inf))
        direct = solve(case)
    monkeypatch.setattr(interaction, "FEW_PILES", 100)
    monkeypatch.setattr("pilebulb.analytic.foundation.far_field._NEIGHBOURS", 30)
    quick = solve(case)
    assert quick.system.interaction.far.reach < 10  # so most pairs are distant
    assert quick.settlements == approx(direct.settlements, rel=3e-4)
    assert quick.head_forces == approx(direct.head_forces, abs=2e-3 * direct.loads.mean())
    assert quick.cell_forces.sum() == approx(direct.cell_forces.sum(), abs=1e-3 * case.total_load)
    found, exact = ([n for _, _, n in s.system.axial_forces(s.forces)] for s in (quick, direct))
    assert np.concatenate(found) == approx(np.concatenate(exact), abs=2e-3 * direct.loads.mean())
    if name == "a rigid cap, pushed":
        found, exact = (cap_stiffness(case, s.system)[0] for s in (quick, direct))
        assert found.diagonal() == approx(exact.diagonal(), rel=3e-4)


@pytest.mark.parametrize("cap", ["rigid", "flexible"])
def test_iterations_do_not_grow_with_the_piles(tmp_path, cap):
    few, many = (solve(case_of(tmp_path, lattice(n, n), {"cap": cap})) for n in (15, 45))
    assert many.iterations <= few.iterations + 2


def test_a_wide_plain_rectangle_on_cells_of_its_own_agrees_with_the_grid(tmp_path, monkeypatch):
    def elastic():
        raft = {"length_m": 12, "width_m": 10}
        return pilebulb.methods.elastic(
            case_of(tmp_path, lattice(5, 4), {"cap": "rigid"}, raft=raft)
        )

    grid = elastic()
    monkeypatch.setattr(grid_contact, "MOST_PILES", 10)
    cells = elastic()
    assert len(cells.subgrade["x_m"]) != len(grid.subgrade["x_m"])
    assert cells.settlement_mm == approx(grid.settlement_mm, rel=5e-3)
    assert cells.raft_share == approx(grid.raft_share, abs=0.01)
    x, y, pressure = cells.contact_pressure.values()
    x_grid, y_grid, on_grid = grid.contact_pressure.values()
    assert np.diff(x) @ pressure @ np.diff(y) == approx(
        np.diff(x_grid) @ on_grid @ np.diff(y_grid), rel=0.02
    )


def test_piles_that_bend_under_a_limp_plate_are_free_at_their_heads(tmp_path):
    """A basement makes a plate of a raft with no thickness. It can hold nothing sideways."""
    given = {"site": {"excavation_m": 1.0}, "raft": {"length_m": 6, "width_m": 6}}
    upright = solve(case_of(tmp_path, lattice(2, 2), **given))
    bent = solve(case_of(tmp_path, lattice(2, 2), methods={"elastic": {"bending": True}}, **given))
    assert bent.bends
    assert bent.head_forces[:, 1:] == approx(0, abs=1e-6)
    assert bent.settlements == approx(upright.settlements, rel=0.01)


def test_a_fixed_head_under_a_limp_plate_is_held_level(tmp_path):
    given = {"site": {"excavation_m": 1.0}, "raft": {"length_m": 6, "width_m": 6}}
    case = case_of(tmp_path, lattice(2, 2), methods={"elastic": {"bending": True}}, **given)
    fixed = case.model_copy(update={"pile": case.pile.model_copy(update={"head": "fixed"})})
    free, held = (abs(solve(each).head_movements[:, 1:3]).max() for each in (case, fixed))
    assert held < 1e-2 * free


@pytest.mark.parametrize(("poisson", "bends"), [(0.3, False), (0.5, True)])
def test_many_piles_under_a_raft_bend_in_undrained_ground(tmp_path, poisson, bends):
    case = case_of(tmp_path, lattice(15, 15), raft=RAFT | {"length_m": 32, "width_m": 32})
    ground = pilebulb.Case(
        layer=[{"E_MPa": 30, "poisson": poisson}], pile=case.pile, group=case.group
    )
    assert Joint.of(case, Layered(ground.elastic_ground)).bends == bends

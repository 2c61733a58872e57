import numpy as np
import pytest
import pyvista as pv
from foreign_fields import BOTH, CASE, DOWN, LAYER, OUT, PILE, model, said, section

from pilebulb import Case
from pilebulb.model.errors import InputError
from pilebulb.validation.foreign.interpret import observe, place
from pilebulb.validation.foreign.options import Hints

PARTS = {(True, True): (OUT, OUT), (False, True): (BOTH, OUT), (False, False): (BOTH, BOTH)}


@pytest.mark.parametrize("mirror", PARTS)
@pytest.mark.parametrize("up", ["z", "y", "z-down"])
@pytest.mark.parametrize(
    ("metre", "kPa", "at"),
    [(1, 1, (0, 0, 0)), (1, 1e3, (512340.5, 4200100.0, 41.2)), (1e3, 1e-3, (60, 70, 70))],
)
def test_every_frame_and_unit_gives_the_same_result(mirror, up, metre, kPa, at):
    x, y = PARTS[mirror]
    made = model(x=x, y=y, up=up, metre=metre, kPa=kPa, at=at)
    seen = observe(CASE, made.grid)
    made.check(seen)
    assert (seen.mirror, seen.section, seen.order, seen.round_plan) == (mirror, False, 1, False)
    assert seen.volumes.sum() == pytest.approx(np.ptp(x) * np.ptp(y) * 70)
    assert not seen.warnings
    grid = made.grid.copy()
    grid.clear_data()
    np.testing.assert_allclose(place(CASE, grid)[0], made.points, atol=1e-6)


@pytest.mark.parametrize("x", [OUT, BOTH])
def test_a_section_stands_for_whole_rings(x):
    seen = observe(CASE, section(x=x, at=(3, 40, 0)).grid)
    assert seen.section
    assert seen.points[:, 0].min() == 0
    assert (seen.displacement[:, 0] <= 0).all()
    assert seen.volumes.sum() == pytest.approx(np.pi * 60**2 * 70)


def test_a_sector_and_a_slab_are_sections():
    slab = model(y=[-0.5, 0.5], up="y").grid
    sector = slab.copy()
    radius, angle = slab.points[:, 0], np.radians(2 * slab.points[:, 2])
    sector.points = np.c_[radius * np.cos(angle), slab.points[:, 1], radius * np.sin(angle)]
    for grid in (slab, sector):
        seen = observe(CASE, grid)
        assert seen.section
        assert seen.volumes.sum() == pytest.approx(np.pi * 60**2 * 70, rel=1e-3)


@pytest.mark.parametrize("factor", [1e3, 1e-3, -1])
def test_displacement_is_never_rescaled(factor):
    made = model()
    made.grid["U"] = made.grid["U"] * factor
    seen = observe(CASE, made.grid)
    np.testing.assert_allclose(seen.displacement, made.moved * factor)
    assert any("moves up" in warning for warning in seen.warnings) == (factor < 0)


@pytest.mark.parametrize(
    "wrong",
    [
        {"weight": 19.0},
        {"weight": 9.0, "kPa": 1e3, "x": BOTH},
        {"z": DOWN[:9]},
        {"x": OUT[:5], "y": OUT[:5]},
        {"x": [0, 3, 9, 30], "y": [0, 3, 9, 30], "z": [0, 7, 16, 25, 60], "metre": 1e3},
    ],
)
def test_wrong_models_are_read_as_they_are(wrong):
    made = model(**wrong)
    made.check(observe(CASE, made.grid))


def test_a_pile_that_stands_above_the_ground():
    made = model(z=np.r_[-1.5, DOWN], at=(0, 0, 70))
    centres = made.grid.cell_centers().points
    grid = made.grid.extract_cells((centres[:, 2] < 70) | (centres[:, :2].max(axis=1) < 0.5))
    seen = observe(CASE, grid)
    assert seen.points[:, 2].min() == -1.5
    assert seen.volumes.sum() == pytest.approx(60 * 60 * 70)


def test_a_pile_away_from_the_middle():
    made = model(x=BOTH[2:], y=BOTH[:-1], at=(123.4, 56.7, 8))
    made.check(observe(CASE, made.grid))


def test_loads_tell_a_layout_from_its_mirror_image(tmp_path):
    (tmp_path / "piles.csv").write_text("x_m,y_m,load_kN\n0,-1.5,1000\n0,1.5,3000\n")
    case = Case(layer=LAYER, pile=PILE, group={"layout": tmp_path / "piles.csv"})
    made = model(case, x=BOTH, y=np.union1d(BOTH, [-1.5, 1.5]), up="y")
    made.check(observe(case, made.grid))


def test_feet_need_the_unit_of_stress():
    made = model(metre=1 / 0.3048, kPa=20.885434)
    with pytest.raises(InputError, match="--stress-unit"):
        observe(CASE, made.grid)
    made.check(observe(CASE, made.grid, Hints(stress_unit="psf")))


def test_a_stress_between_two_units_is_not_guessed():
    with pytest.raises(InputError, match="--stress-unit"):
        observe(CASE, model(kPa=100).grid)


@pytest.mark.parametrize("up", ["y", "z"])
@pytest.mark.parametrize(
    "order", [[0, 3, 5, 1, 4, 2], [0, 3, 1, 5, 4, 2], [0, 3, 5, 3, 1, 4, 5, 4, 2]]
)
def test_the_tensor_order_and_sign_are_found(order, up):
    made = model(up=up)
    made.grid["S"] = -made.grid["S"][:, order]
    made.check(observe(CASE, made.grid))


def test_cell_stress_keeps_concrete_out_of_the_ground():
    grid = section().grid
    radius, height, _ = grid.cell_centers().points.T
    del grid.point_data["S"]
    grid.cell_data["sigma_yy"] = np.where((radius < 0.5) & (height > -15), -2500.0, -20.0)
    seen = observe(CASE, grid)
    inside = (seen.points[:, 0] < 0.5) & (seen.points[:, 2] < 15)
    np.testing.assert_allclose(seen.vertical_stress, np.where(inside, 2500, 20))


@pytest.mark.parametrize("up", ["z", "y"])
def test_settlement_alone_in_a_named_unit(up):
    made = model(up=up)
    made.grid.clear_data()
    made.grid["settlement_mm"] = 1e3 * made.moved[:, 2]
    seen = observe(CASE, made.grid)
    np.testing.assert_allclose(seen.displacement[:, 2], made.moved[:, 2])
    assert seen.vertical_stress is None


def test_options_override_and_are_reported():
    made = model(at=(5, 6, 7))
    hints = Hints(up="z", origin="5,6", ground_level=7, length_unit="m", displacement_unit="mm")
    seen = observe(CASE, made.grid, hints)
    np.testing.assert_allclose(seen.displacement, made.moved / 1e3)
    assert said(seen)["origin"] == "5,6"
    assert sum(reading.why == "as given" for reading in seen.readings) == 5


def test_two_displacements_are_not_chosen_between():
    grid = model().grid
    grid["displacement"] = 2 * grid["U"]
    with pytest.raises(InputError, match="Choose with --displacement"):
        observe(CASE, grid)
    assert said(observe(CASE, grid, Hints(displacement="U")))["displacement"] == "U"


@pytest.mark.parametrize("metre", [1, 1e3])
def test_a_mesh_without_the_pile(metre):
    with pytest.raises(InputError, match=r"(?s)does not contain the pile.*U \(3\)"):
        observe(CASE, model(z=DOWN[:5], metre=metre).grid)


def test_blocks_are_joined_and_left_unchanged():
    grid = model().grid
    upper = grid.cell_centers().points[:, 2] > -15
    parts = [grid.extract_cells(upper), grid.extract_cells(~upper), pv.Line()]
    seen = observe(CASE, pv.MultiBlock(parts))
    assert seen.volumes.sum() == pytest.approx(60 * 60 * 70)
    before = grid.copy()
    observe(CASE, grid)
    assert grid == before

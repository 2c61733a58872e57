import subprocess
import sys
from dataclasses import replace
from functools import cache

import meshio
import numpy as np
import pytest
from matplotlib import font_manager
from matplotlib.image import imread

from pilebulb.model.case import Case
from pilebulb.model.errors import ToolError
from pilebulb.validation.comparison.compare import compare
from pilebulb.validation.comparison.field_file import write_fields
from pilebulb.validation.comparison.numerical import OwnSolution
from pilebulb.validation.comparison.zone import Zone
from pilebulb.validation.fe.build import build_problem
from pilebulb.validation.fe.embedded import solve
from pilebulb.validation.pictures import bulb_sheet, cutaway_scene
from pilebulb.validation.pictures.bulb import order_bulbs, sample_bulb
from pilebulb.validation.pictures.child_process import graphics_mend
from pilebulb.validation.pictures.cutaway import FACES, place, signed_levels
from pilebulb.validation.pictures.lettering import lettering
from pilebulb.validation.pictures.profiles import order_profiles, profiles_of
from pilebulb.validation.pictures.profiles_sheet import draw, profiles_figure
from pilebulb.validation.pictures.studio import Studio

PRESSURE = 451.3  # kPa under the base of Hefei pile 65
BELLED = {
    "diameter_m": 1.2,
    "length_m": 12.01,
    "load_kN": PRESSURE * np.pi * 1.2**2,
    "bell": {"diameter_m": 2.4, "height_m": 1.7},
}
TIP_ONLY = {"pattern": "uniform", "tip_ratio": 1.0}
LAYERS = [{"thickness_m": 8, "E_MPa": 8, "poisson": 0.4}, {"E_MPa": 60, "poisson": 0.3}]
CASES = {
    "belled": Case(layer=[{"E_MPa": 31.68, "poisson": 0.35}], pile=BELLED, transfer=TIP_ONLY),
    "long": Case(
        layer=[{"E_MPa": 25, "poisson": 0.35}],
        pile={"diameter_m": 1.0, "length_m": 40.0, "load_kN": 6000},
        transfer={"pattern": "olive", "tip_ratio": 0.1, "a1_kPa": 15, "k": 0.4},
    ),
    "buried": Case(
        layer=[{"E_MPa": 12, "poisson": 0.45}],
        pile={"diameter_m": 0.6, "length_m": 30.0, "head_depth_m": 5.0, "load_kN": 2500},
        transfer={"pattern": "peak_valley", "tip_ratio": 0.15, "a1_kPa": 40, "k": 0.3},
    ),
    "layered": Case(title="合肥 $x^$", layer=LAYERS, pile=BELLED, transfer=TIP_ONLY),
}


@cache
def solved(name, model="loads", preset="normal"):
    return OwnSolution(CASES[name], solve(build_problem(CASES[name], model, preset)))


@cache
def compared(name, preset="normal"):
    return compare(solved(name, preset=preset))


@pytest.mark.parametrize("name", ["belled", "long", "buried"])
def test_the_default_mesh_agrees_with_mindlin_and_refining_helps(name):
    coarse, normal, fine = (compared(name, preset) for preset in ("coarse", "normal", "fine"))
    assert abs(normal.settlement_error) <= 0.005
    assert normal.settlement_l2 <= 0.005
    assert normal.vertical_stress_l2 <= 0.02
    assert fine.vertical_stress_l2 < normal.vertical_stress_l2 < coarse.vertical_stress_l2
    assert abs(fine.settlement_error) < abs(coarse.settlement_error)
    assert not normal.warnings


def test_a_planted_error_is_reported_at_its_size():
    case, good = CASES["belled"], solved("belled").solution
    bad = replace(
        good,
        displacement=0.9 * good.displacement,
        settlement=0.9 * good.settlement,
        stress=1.2 * good.stress,
    )
    found = compare(OwnSolution(case, bad))
    assert found.settlement_error == pytest.approx(-0.1, abs=0.005)
    assert found.settlement_l2 == pytest.approx(0.1, abs=0.005)
    assert found.vertical_stress_l2 == pytest.approx(0.2, abs=0.005)


def test_errors_are_weighted_by_volume_and_not_by_the_count_of_cells():
    case, good = CASES["belled"], solved("belled").solution
    zone, (samples, volumes) = solved("belled").zone, good.quadrature()
    held = zone.holds(case, samples.points)
    torus = 2 * np.pi**2 * 1.2 * zone.rim**2
    assert volumes[held].sum() == pytest.approx(np.pi * 7.2**2 * 19.21 - torus, rel=0.02)
    # An offset c everywhere has the norm c √V.
    size = np.sqrt(volumes[held] @ samples.displacement[held, 2] ** 2 / volumes[held].sum())
    sunk = replace(good, displacement=good.displacement - [0, 0.5 * size])
    assert compare(OwnSolution(case, sunk)).settlement_l2 == pytest.approx(0.5, abs=0.005)


def test_the_pile_model_leaves_out_exactly_the_concrete():
    case, solution = CASES["belled"], solved("belled", "pile").solution
    samples, _ = solution.quadrature()
    everywhere = Zone(np.inf, np.inf, 0.0, holds_piles=False)
    concrete = samples.regions == len(solution.mesh.region_names) - 1
    assert np.array_equal(everywhere.holds(case, samples.points), ~concrete)


def test_unlike_models_are_said_to_be_unlike():
    assert "concrete pile" in compare(solved("belled", "pile")).warnings[0]
    assert "half-space" in compare(solved("layered"), "mindlin").warnings[0]


def test_profiles_show_the_jump_at_the_base_and_a_free_surface():
    found = compared("belled")
    tip = np.flatnonzero(found.axis.position == 12.01)[0]
    for stress in (found.axis.vertical_stress.analytic, found.axis.vertical_stress.numerical):
        assert stress[tip] - stress[tip - 1] == pytest.approx(PRESSURE, rel=0.01)
    assert np.abs(found.surface.vertical_stress.numerical).max() < 1e-3 * PRESSURE
    surface = found.surface.settlement
    assert surface.numerical == pytest.approx(surface.analytic, rel=0.02)


def test_the_chart_plots_millimetres(tmp_path):
    case, found = CASES["belled"], compared("belled")
    for line in profiles_figure(profiles_of(case, found)).axes[1].lines[:2]:
        assert line.get_xdata().max() == pytest.approx(1e3 * found.analytic_settlement, rel=0.005)
    (tmp_path / "profiles.png").write_bytes(draw(profiles_of(CASES["layered"], found), str))
    assert imread(tmp_path / "profiles.png").std() > 0


def test_the_field_file_keeps_both_sides_of_a_jump(tmp_path):
    write_fields(tmp_path / "fields.vtu", solved("belled"))
    grid = meshio.read(tmp_path / "fields.vtu")
    data = grid.point_data
    assert all(np.isfinite(values).all() for values in data.values())
    centre = np.linalg.norm(grid.points - [0, -12.01, 0], axis=1) < 1e-9
    assert np.ptp(data["vertical_stress_analytic_kPa"][centre]) == pytest.approx(PRESSURE, rel=1e-3)
    assert np.abs(data["vertical_stress_difference_kPa"][centre]).max() < 0.01 * PRESSURE
    settled = data["settlement_numerical_mm"]
    assert data["settlement_difference_mm"] == pytest.approx(
        settled - data["settlement_analytic_mm"]
    )
    assert data["displacement_numerical_m"][:, 1] == pytest.approx(-settled / 1e3)


def test_the_field_file_does_not_average_across_materials(tmp_path):
    write_fields(tmp_path / "fields.vtu", solved("layered", "pile"), theory=None)
    grid = meshio.read(tmp_path / "fields.vtu")
    side = np.isclose(grid.points[:, 0], 0.6) & (np.abs(grid.points[:, 1] + 4) < 1)
    stress = grid.point_data["vertical_stress_numerical_kPa"][side]
    assert np.all((stress > 1000) | (np.abs(stress) < 50))
    assert stress.max() > 1000 > stress.min()


def test_the_numbers_and_the_chart_do_not_load_vtk():
    modules = ", ".join(
        f"pilebulb.validation.{m}"
        for m in ("pictures.bulb", "comparison.field_file", "pictures.profiles")
    )
    code = (
        f"import sys, {modules}; sys.exit(bool({{'vtkmodules', 'matplotlib'}} & {{*sys.modules}}))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_slender_pile_gets_a_close_view_of_its_tip():
    assert len(sample_bulb(solved("belled"), compared("belled")).views) == 1
    whole, close = sample_bulb(solved("long"), compared("long")).views
    assert whole.depths[0] == 0 < close.depths[0] < 40 < close.depths[-1] < whole.depths[-1]


def test_each_panel_has_the_scale_s_colour_where_its_stress_is():
    bulb = sample_bulb(solved("belled"), compared("belled"))
    view, colours = bulb.views[0], cutaway_scene.band_colours(bulb.levels)
    left, right, bottom, top = cutaway_scene.extent(view)
    images = cutaway_scene.photographs(view, bulb.levels, 600)
    for image, values in zip(images, view.panels, strict=True):
        for radius, depth in [(0.3, 13.2), (0.3, 15.0), (1.0, 9.6), (6.0, 2.0)]:
            i, j = np.searchsorted(view.depths, depth), np.searchsorted(view.radii, radius)
            x, y = cutaway_scene.project(place(view.radii[j], FACES[1], view.depths[i]))
            row = int((top - y) / (top - bottom) * image.shape[0])
            pixel = image[row, int((x - left) / (right - left) * image.shape[1])]
            band = int(np.searchsorted(bulb.levels, values[1, i, j]))
            assert pixel[:3] / 255 == pytest.approx(colours(band)[:3], abs=0.02)


@pytest.mark.filterwarnings("error:Glyph")
def test_a_numerical_bulb_alone_is_drawn_whatever_its_title():
    assert bulb_sheet.draw(sample_bulb(solved("layered", "pile"), None), str).startswith(b"\x89PNG")


def test_a_crash_names_the_packages_and_keeps_the_earlier_picture(tmp_path, monkeypatch):
    def save(*, profiles):
        with Studio() as studio:
            order_bulbs(studio, solved("belled"), compared("belled"))
            if profiles:
                order_profiles(studio, CASES["belled"], compared("belled"))
            studio.deliver(path.parent)

    (path := tmp_path / "out" / "bulb.png").parent.mkdir()
    save(profiles=False)
    earlier = path.read_bytes()
    assert imread(path).std() > 0.05
    (tmp_path / "pyvista.py").write_text("import os; os.abort()")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(ToolError) as fault:
        save(profiles=True)
    assert graphics_mend() in str(fault.value) and "crashed with signal" in str(fault.value)
    assert sorted(p.name for p in path.parent.iterdir()) == ["bulb.png", "profiles.png"]
    assert path.read_bytes() == earlier and imread(path.with_name("profiles.png")).std() > 0


def test_words_that_no_font_has_are_replaced(monkeypatch):
    monkeypatch.setattr(font_manager, "findSystemFonts", list)
    assert lettering("合肥", "Stress bulb", 90)["s"] == "Stress bulb"
    assert lettering("Свая 5", "Stress bulb", 90)["s"] == "Свая 5"


def test_levels_are_round_and_symmetric():
    assert list(signed_levels(4, 240)) == [-200, -100, -50, -20, -10, -5, 5, 10, 20, 50, 100, 200]

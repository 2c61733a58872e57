"""The 3D scene: what is drawn must be where the field has those values."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import pyvista as pv

import pilebulb
from pilebulb.validation.comparison.numerical import ForeignResult
from pilebulb.validation.foreign.observed import Observed
from pilebulb.validation.pictures.block import Block, in_ground
from pilebulb.validation.pictures.sampling import panels
from pilebulb.validation.pictures.scale import round_levels
from pilebulb.validation.pictures.viewer import scene

EXAMPLES = Path(pilebulb.__file__).parent / "plugin" / "examples"
HEFEI = pilebulb.load_case(EXAMPLES / "hefei.toml")


def linear_result(x, y, depth=40.0, order=1, stress=True):
    """A result whose stress, depth + |x| + 2|y|, any cell interpolates exactly."""
    grid = pv.RectilinearGrid(x, y, np.linspace(0, depth, 9)).cast_to_unstructured_grid()
    points, section = np.array(grid.points), len(y) == 1
    values, ones = np.abs(points) @ [1, 2, 1], np.ones(len(points))
    moved, mirror = np.outer(1e-4 * values, [0, 0, 1]), (not section,) * 2
    known = values if stress else None
    return Observed(
        points,
        moved,
        ones,
        ones,
        known,
        section,
        order,
        mirror,
        section,
        1,
        (),
        (),
        grid,
        np.eye(3),
        1.0,
    )


def drawn(plotter, name, view=0):
    mapper = plotter.renderers[view].actors[name].mapper
    mapper.Update()
    return pv.wrap(mapper.GetInput())


def test_shells_lie_at_their_levels_with_a_quarter_cut_away():
    plotter = scene(HEFEI, levels=[10, 50], off_screen=True)
    for level in (10, 50):
        points = drawn(plotter, f"shell {level}").points * [1, 1, -1]
        under = points[points[:, 2] > 12.3]
        assert pilebulb.vertical_stress(HEFEI, under) == pytest.approx(level, rel=0.02)
        assert not ((points[:, 0] > 0.01) & (points[:, 1] < -0.01)).any()
        assert ((points[:, 0] < -1) & (points[:, 1] < -1)).any()
    plotter.close()


def test_dragging_the_slider_moves_the_section_in_every_view():
    plotter = scene(HEFEI, linear_result([0.0, 30.0], [0.0]), levels=[5, 10], off_screen=True)
    slider = plotter.widgets.slider_widgets[0]
    slider.GetRepresentation().SetValue(2.0)
    slider.InvokeEvent("EndInteractionEvent")
    exact, theirs, difference = (drawn(plotter, "section", view) for view in range(3))
    x, y, z = theirs.points.T
    assert y == pytest.approx(2.0)
    assert exact["values"] == pytest.approx(
        pilebulb.vertical_stress(HEFEI, exact.points * [1, 1, -1]), abs=0.05
    )
    assert theirs["values"] == pytest.approx(np.hypot(x, y) - z, abs=1e-3)
    assert difference["values"] == pytest.approx(theirs["values"] - exact["values"])
    for view in (0, 1):
        assert {"contours", f"levels {view}-labels"} <= set(plotter.renderers[view].actors)
    assert plotter.renderers[0].camera is plotter.renderers[2].camera
    plotter.close()


@pytest.mark.parametrize("order", [1, None], ids=["cells", "table"])
def test_a_quarter_is_mirrored_and_nothing_is_made_up_beyond_it(order):
    result = linear_result([-5.0, 0.0], [0.0, 5.0], order=order)
    points = np.array([[3.0, -4.0, 15.0], [-2.0, 1.0, 20.0], [5.5, 0.0, 15.0]])
    _, theirs, _ = Block.around(HEFEI).panels(
        ForeignResult(HEFEI, result), "vertical_stress", points
    )
    assert theirs == pytest.approx([26.0, 24.0, np.nan], nan_ok=True)


def test_a_result_without_stress_shows_settlement():
    result = linear_result([0.0, 4.0], [0.0], depth=15.0, stress=False)
    with pytest.warns(pilebulb.CaseWarning, match="settlement is drawn"):
        plotter = scene(HEFEI, result, off_screen=True)
    assert "Settlement (mm)" in plotter.scalar_bars
    assert drawn(plotter, "section", 1).bounds.z_min >= -15.0
    plotter.close()
    with pytest.raises(pilebulb.InputError, match="no stress"):
        scene(HEFEI, result, quantity="vertical_stress")


@pytest.mark.parametrize("loads", [[900, 900, 900, 900], [900, 300, 900, 300], [900, 300, 100, 50]])
def test_symmetry_saves_work_only_where_the_loads_have_it(tmp_path, loads):
    xy = [[10, 20], [13, 20], [10, 24], [13, 24]]
    rows = [f"{x},{y},{load}" for (x, y), load in zip(xy, loads, strict=True)]
    (tmp_path / "piles.csv").write_text("\n".join(["x_m,y_m,load_kN", *rows]))
    case = pilebulb.Case(
        layer=[{"E_MPa": 30.0, "poisson": 0.3}],
        pile={"diameter_m": 0.8, "length_m": 10.0},
        group={"layout": str(tmp_path / "piles.csv")},
        transfer={"pattern": "uniform", "tip_ratio": 0.3},
    )
    points = np.array([[x, y, 11.0] for x, y in xy])
    (drawn,) = panels(case, None, "vertical_stress", points)
    assert drawn == pytest.approx(pilebulb.vertical_stress(case, points), rel=1e-6)


def test_points_in_concrete_take_the_ground_beside_them():
    moved = in_ground(HEFEI, np.array([[0.1, 0, 5.0], [0, 0.1, 11.9], [0.1, 0, 12.5]]))
    assert moved == pytest.approx(np.array([[0.6, 0, 5], [0, 1.2, 11.9], [0.1, 0, 12.5]]), abs=0.02)


@pytest.mark.parametrize(("low", "high"), [(3, 400), (90, 100), (0, 1e-3), (-5, 2), (710, 1400)])
def test_levels_are_few_and_within_the_field(low, high):
    levels = round_levels(low, high)
    assert 3 <= len(levels) <= 7
    assert 0 < levels[0] < levels[-1] <= high


@pytest.mark.parametrize("levels", [[], [0, 5], [np.nan], [-1]])
def test_bad_levels_are_refused(levels):
    with pytest.raises(pilebulb.InputError, match="positive"):
        scene(HEFEI, levels=levels)


@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="needs xvfb-run")
def test_the_mouse_drags_the_section_in_a_window():
    code = f"""
import pilebulb
plotter = pilebulb.plot_bulb({str(EXAMPLES / "hefei.toml")!r}, show=False, off_screen=False)
plotter.show(interactive_update=True)
mouse, (width, height) = plotter.iren.interactor, plotter.window_size
for event, x in (("LeftButtonPress", 0.855), ("MouseMove", 0.9), ("LeftButtonRelease", 0.9)):
    mouse.SetEventPosition(int(x * width), int(0.91 * height))
    mouse.InvokeEvent(event + "Event")
print(plotter.render_window.GetClassName(), plotter.actors["section"].center[1])
"""
    done = subprocess.run(
        ["xvfb-run", "-a", sys.executable, "-c", code], capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    window, y = done.stdout.split()
    assert window == "vtkXOpenGLRenderWindow"
    assert float(y) > 1

"""Exact values that are computed ahead, or once, are those that would have been computed."""

import numpy as np
import pytest
import pyvista as pv

import pilebulb
from pilebulb.analytic import case_fields as fields
from pilebulb.analytic.methods.settlement.elastic_model import solved
from pilebulb.validation.comparison.ahead import compute_ahead
from pilebulb.validation.comparison.compare import norms_of
from pilebulb.validation.comparison.exact import KnownValues
from pilebulb.validation.comparison.field_file import field_arrays
from pilebulb.validation.comparison.numerical import OwnSolution
from pilebulb.validation.comparison.slip import as_modelled
from pilebulb.validation.fe.build import build_problem
from pilebulb.validation.fe.embedded import solve
from pilebulb.validation.foreign import files
from pilebulb.validation.foreign.options import Hints

CASE = pilebulb.Case(
    layer=[{"E_MPa": 30.0, "poisson": 0.3}],
    pile={"diameter_m": 1.0, "length_m": 6.0, "load_kN": 1000.0},
    transfer={"pattern": "uniform", "tip_ratio": 0.5},
)


def test_each_point_is_computed_once_in_whatever_order_it_is_asked_for():
    asked, points = [], np.random.default_rng(0).random((9, 3))

    def doubled(_case, at, _theory):
        asked.extend(map(tuple, at))
        return 2 * at

    known = KnownValues(CASE)
    for chosen in ([0, 1, 2, 3], [0, 1], [7, 2, 5, 0], [8, 7, 6, 5, 4, 3], [0, 1, 2, 3]):
        found = known.at(doubled, points[chosen], "layered")
        assert (found == 2 * points[chosen]).all()
        found[:] = np.nan
    assert sorted(asked) == sorted(map(tuple, points))


def test_after_the_solve_only_the_nodes_on_loaded_surfaces_are_left(monkeypatch):
    problem, known, asked = build_problem(CASE, "loads", "coarse"), KnownValues(CASE), []
    for name in ("settlement", "vertical_stress", "displacement", "stress"):

        def heard(case, points, theory, field=getattr(fields, name)):  # noqa: B008
            asked.append(points)
            return field(case, points, theory)

        monkeypatch.setattr(fields, name, heard)
    compute_ahead(known, problem)
    asked.clear()
    ours = OwnSolution(CASE, solve(problem), known)
    norms_of(ours, "layered")
    arrays = field_arrays(CASE, nodes := ours.nodes(), "layered", known)
    r, _, depth = np.vstack(asked).T
    assert ((abs(r - 0.5) < 1e-4) | (abs(depth - 6) < 1e-4)).all()
    direct = fields.stress(CASE, nodes.stress_points, "layered")
    assert arrays["stress_analytic_kPa"] == pytest.approx(direct, rel=1e-3, abs=0.02)


def test_the_case_that_slips_keeps_the_bonded_solution():
    case = CASE.without_transfer
    assert solved(case, "layered") is solved(as_modelled(case), "layered")


def test_two_readers_of_a_result_read_its_file_once(tmp_path):
    pv.ImageData(dimensions=(2, 2, 2)).save(path := tmp_path / "result.vti")
    opened = files.opener(path, Hints())
    opened().read(0)
    path.unlink()
    assert opened().read(0).n_points == 8


def test_damage_that_vtk_only_logs_stops_the_second_reader_too(tmp_path):
    grid = pv.ImageData(dimensions=(3, 3, 3)).cast_to_unstructured_grid()
    grid["U"] = np.ones((27, 3))
    grid.save(path := tmp_path / "result.vtk", binary=False)
    path.write_text(path.read_text().rstrip()[:-60] + "\n")
    opened = files.opener(path, Hints())
    for _ in range(2):
        with pytest.raises(pilebulb.InputError, match="cut off or damaged"):
            opened().read(0)

"""The solver table, its entry points, and what `pilebulb doctor` says of each entry."""

import pytest
from solver_tools import EXTERNAL, installed

from pilebulb.model.errors import InputError, ToolError
from pilebulb.plugin import doctor
from pilebulb.validation.solvers import solver_named, solver_names, trial

PACKAGE = """
from dataclasses import replace
from pilebulb.validation.solvers.builtin import Builtin

class Doubling(Builtin):
    name, install = "doubling", "pip install other"
    def solve(self, problem, folder, timeout=None):
        return super().solve(replace(problem, forces=2 * problem.forces), folder)
"""


@pytest.fixture
def other_package(tmp_path, monkeypatch):
    info = tmp_path / "other-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: other\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(
        "[pilebulb.solvers]\ndoubling = other_solver:Doubling\nccx = other_solver:Doubling\n"
        "broken = no_such_module:Solver\nempty = builtins:object\n"
    )
    (tmp_path / "other_solver.py").write_text(PACKAGE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))


def test_an_unknown_name_lists_the_known():
    with pytest.raises(InputError, match="builtin, ccx, ogs, kratos"):
        solver_named("abaqus")


def test_another_package_adds_solvers_but_cannot_replace_ours(other_package, tmp_path):
    assert solver_names() == ["builtin", *EXTERNAL, "broken", "doubling", "empty"]
    assert solver_named("ccx").name == "ccx"
    solution = solver_named("doubling").solve(trial.one_cell(), tmp_path)
    assert solution.settlement == pytest.approx(12e-4)


@pytest.mark.parametrize(("name", "match"), [("broken", "no_such_module"), ("empty", "lacks")])
def test_a_broken_entry_is_a_tool_error(other_package, name, match):
    with pytest.raises(ToolError, match=match):
        solver_named(name)
    assert match in doctor._solver(name).detail


def test_doctor_passes_a_working_solver():
    installed("ccx")
    assert doctor._solver("ccx").ok


def test_doctor_finds_a_wrong_answer(other_package):
    finding = doctor._solver("doubling")
    assert not finding.ok
    assert "settled 2 times" in finding.detail


def test_doctor_mends_a_missing_solver(monkeypatch):
    monkeypatch.setenv("PILEBULB_CCX", "no-such-program")
    finding = doctor._solver("ccx")
    assert (finding.ok, finding.required) == (False, False)
    assert "calculix-ccx" in finding.mend


@pytest.mark.parametrize(("ci", "outcome"), [("true", pytest.fail), ("", pytest.skip)])
def test_a_missing_solver_fails_its_tests_only_in_ci(monkeypatch, ci, outcome):
    monkeypatch.setenv("PILEBULB_CCX", "no-such-program")
    monkeypatch.setenv("CI", ci)
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception)) as caught:
        installed("ccx")
    assert caught.type is outcome.Exception

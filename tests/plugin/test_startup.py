"""A short command loads only what it needs, and one that has to compile says so."""

import ast
import logging
import subprocess
import sys
from pathlib import Path

import pytest

import pilebulb
from pilebulb.analytic.fields.kernels.jit import compiled, on_all_cores
from pilebulb.model import progress, tables
from pilebulb.plugin.commands import calc
from pilebulb.plugin.sweep import processes

NEVER = {"gmsh", "vtk", "vtkmodules", "pyvista", "meshio", "matplotlib", "jinja2", "babel"}
NOT_FOR_ONE_PILE = NEVER | {"numba", "scipy", "chardet", "openpyxl"}
NOT_FOR_HELP = NOT_FOR_ONE_PILE | {"numpy", "pydantic", "pydantic_core", "llvmlite", "shapely"}
PROGRAM = """
import contextlib, sys
from pilebulb.plugin.cli import main
for line in sys.argv[1:]:
    with contextlib.suppress(SystemExit):
        assert main(line.split()) == 0
print("\\n", *sys.modules)
"""


def loaded_by(*lines):
    done = subprocess.run([sys.executable, "-c", PROGRAM, *lines], capture_output=True, check=True)
    modules = done.stdout.decode().splitlines()[-1].split()
    return {name.partition(".")[0] for name in modules}, done.stderr.decode()


def test_help_and_usage_errors_load_no_library():
    lines = ["--version", "--help", "check --help", "inspect --help", "calc", "run --dim 4d"]
    assert not loaded_by(*lines)[0] & (NOT_FOR_HELP | {"rich"})


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere numba loads the kernels")
def test_one_pile_needs_neither_numba_nor_scipy_once_its_kernels_are_stored(cli):
    """Between them these have a load pattern, a bell, a sounding and a pile that slips."""
    lines = ["calc hefei.toml", "calc pier.toml --lang zh", "calc sounding.toml --json"]
    for line in lines:
        cli("example", Path(line.split()[1]).stem)
        assert cli(*line.split())[0] == 0
    loaded, said = loaded_by(*lines)
    assert not loaded & NOT_FOR_ONE_PILE
    assert "Compiling" not in said and "编译" not in said


@pytest.mark.parametrize("package", [pilebulb, tables])
def test_type_checkers_see_the_names_that_are_imported_on_first_use(package):
    nodes = ast.walk(ast.parse(Path(package.__file__).read_text("utf-8")))
    (checked,) = (node for node in nodes if isinstance(node, ast.If))
    exec(ast.unparse(checked.body), seen := {})
    del seen["__builtins__"]
    assert seen == {name: getattr(package, name) for name in package.__all__}
    assert set(package.__all__) <= set(dir(package))


@pytest.mark.parametrize(("lang", "words"), [("en", "later runs are quick"), ("zh", "编译数值")])
def test_a_command_says_once_that_it_compiles(cli, monkeypatch, tmp_path, lang, words):
    def main(_):
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
        kernels = [compiled(lambda x: x + 1), compiled(lambda x: x + 2)]
        print(on_all_cores(lambda kernel: kernel(1), kernels))
        return 0

    monkeypatch.setattr(calc, "main", main)
    status, out, err = cli("calc", "case.toml", "--json", "--lang", lang)
    assert (status, out, err.count(words), err.count("\n")) == (0, "[2, 3]\n", 1, 1)
    assert cli("calc", "case.toml") == (0, "[2, 3]\n", "")


def test_a_python_caller_hears_of_it_only_by_asking(capsys, caplog):
    progress.compiling()
    assert capsys.readouterr() == ("", "") and not caplog.records
    with caplog.at_level(logging.INFO, "pilebulb"):
        progress.compiling()
    assert "Compiling" in caplog.text


def test_a_sweep_hears_it_from_its_workers(monkeypatch):
    program = """
from pilebulb.model import progress
from pilebulb.plugin.sweep import serve
serve._unfit = lambda *_: progress.compiling() or progress.compiling() or ["a row"]
serve.serve()
"""
    monkeypatch.setattr(processes, "_PROGRAM", program)
    worker, heard = processes._Process(1), []
    try:
        with progress.first_wait_told_to(heard.append):
            assert worker.ask(None, None) == ["a row"]
    finally:
        worker.close()
    assert [text[:9] for text in heard] == ["Compiling"]

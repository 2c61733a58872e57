"""A small case with a data file, and a solver that dies where a test tells it to."""

import csv
from pathlib import Path

import pytest

CASE = """
title = "Two piles"
[[layer]]
thickness_m = 8.0
E_MPa = 20.0
poisson = 0.3
[[layer]]
E_MPa = 60.0
poisson = 0.3
[pile]
diameter_m = 1.0
length_m = 12.0
load_kN = 1000.0
[group]
layout = "../tables/piles.csv"
"""

SOLVER = """
import os, signal, time
from pathlib import Path
from pilebulb.plugin.sweep import row
from pilebulb.validation.solvers.builtin import Builtin

HERE, calculate = Path(__file__).parent, row.calculate

def fated(case):
    length = f"{case.pile.length_m:g}"
    with (HERE / "tries").open("a") as file:
        print(length, os.getpid(), os.environ["NUMBA_NUM_THREADS"], file=file)
    print("noise from a library", flush=True)
    for order in HERE.glob(f"{length}.*"):
        if "once" in order.name:
            order.unlink()
        if "hang" in order.name:
            time.sleep(60)
        if "dask" in order.name and "SWEEP_TEST_WORKER" in os.environ:
            os.kill(os.getppid(), signal.SIGKILL)
        os.kill(os.getpid(), signal.SIGKILL)
    return calculate(case)

row.calculate = fated
Mortal = Builtin
"""


@pytest.fixture
def case(tmp_path):
    for name, text in (("cases/case.toml", CASE), ("tables/piles.csv", "x_m,y_m\n0,0\n3,0\n")):
        (tmp_path / "job" / name).parent.mkdir(parents=True)
        (tmp_path / "job" / name).write_text(text)
    return tmp_path / "job/cases/case.toml"


@pytest.fixture
def single(case):
    case.write_text(CASE.partition("[group]")[0])
    return case


@pytest.fixture
def table():
    return lambda path: list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


@pytest.fixture(scope="module")
def fates(tmp_path_factory):
    """The solver `mortal` obeys files here, such as `12.once`, named by the pile's length."""
    folder = tmp_path_factory.mktemp("fates")
    (folder / "mortal.py").write_text(SOLVER)
    (info := folder / "mortal-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: mortal\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[pilebulb.solvers]\nmortal = mortal:Mortal\n")
    return folder

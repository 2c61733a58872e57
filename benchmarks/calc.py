"""Short commands as a user runs them, against the released package; and `calc` on a large job.

With --cold it also times a first run of each package, which compiles.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import CHECKOUT, python_of, released, timed, tower_layout

LAYER = "[[layer]]\nthickness_m = 15\nEs_MPa = {0}\nE_MPa = {1}\nunit_weight_kN_m3 = 19\n"
LIMITS = 'soil = "clay"\nqsik_kPa = 60\nqpk_kPa = 2000\n'
PILE = "[pile]\ndiameter_m = 1\nlength_m = 88\nload_kN = 8400\n"
PATTERN = """
[transfer]
pattern = "olive"
tip_ratio = 0.05
a1_kPa = 10
k = 0.4
[load_test]
stiffness_MN_m = 1050
"""
EXAMPLES = CHECKOUT / "pilebulb" / "plugin" / "examples"
# Reading the case, every method that needs no boundary elements, and the JSON.
WITHOUT_ELASTIC = """
import json, sys, time
import scipy.interpolate, scipy.spatial, shapely
from common import peak_gb
from pilebulb import load_case
from pilebulb.analytic import calculation
for name in ("elastic", "elastic_pile", "nonlinear"):
    calculation.METHODS.pop(name, None)
start = time.perf_counter()
calculation.calculate(load_case(sys.argv[1])).as_json()
print(json.dumps([time.perf_counter() - start, peak_gb()]))
"""


def ground(limits=""):
    return "".join(LAYER.format(10 + 8 * i, 20 + 16 * i) + limits for i in range(10))


def written(path, text):
    path.write_text(text)
    return path


def seconds(package, arguments, repeats):
    command = [sys.executable, "-P", "-m", "pilebulb", *map(str, arguments)]
    env = os.environ | {"PYTHONPATH": str(package)}
    return timed(
        lambda: subprocess.run(command, env=env, check=True, capture_output=True), repeats
    )[0]


def compare(name, *arguments, repeats=3):
    now, then = (
        seconds(CHECKOUT, arguments, repeats),
        seconds(released(), arguments, min(repeats, 2)),
    )
    print(f"{name}: {now:.2f} s, released {then:.2f} s: {then / now:.1f} times faster", flush=True)


def short_commands(folder):
    pattern = written(folder / "pattern.toml", ground() + PILE + PATTERN)
    slipping = written(folder / "slipping.toml", ground(LIMITS) + PILE)
    compare("--version", "--version")
    compare("check --help", "check", "--help")
    compare("one pile, under a pattern and as a real pile", "calc", pattern, "--json")
    compare("one pile that slips", "calc", slipping)
    compare("the same in Chinese", "calc", slipping, "--lang", "zh")
    compare("the hefei example", "calc", EXAMPLES / "hefei.toml")
    sounding = seconds(CHECKOUT, ("calc", EXAMPLES / "sounding.toml"), 3)
    print(f"the sounding example, which the released package cannot read: {sounding:.2f} s")
    return pattern


def large_jobs(folder):
    table = np.loadtxt(tower_layout(folder, 300), delimiter=",", skiprows=1)
    lengths = (80 + 0.1 * (np.arange(300) // 3))[:, None]
    sloping, heading = folder / "sloping.csv", "x_m,y_m,load_kN,length_m"
    np.savetxt(sloping, np.hstack([table, lengths]), "%.4f", ",", header=heading, comments="")
    layouts = {f"{count:,} piles": tower_layout(folder, count) for count in (1000, 4000, 10_000)}
    for name, layout in ({"300 piles of 100 lengths": sloping} | layouts).items():
        text = ground(LIMITS) + PILE + PATTERN + f'[group]\nlayout = "{layout.name}"'
        program = "-c", WITHOUT_ELASTIC, written(folder / "group.toml", text)
        if layout == sloping:
            python_of(CHECKOUT, *program)  # it may have kernels to compile
        now, gb = json.loads(python_of(CHECKOUT, *program))
        line = f"{name}, without elastic: {now:.1f} s, {gb:.2f} GB"
        if name in ("300 piles of 100 lengths", "4,000 piles"):
            line += f"; {json.loads(python_of(released(), *program))[0] / now:.1f} times faster"
        print(line, flush=True)


def main():
    for package in (CHECKOUT, released()):  # as an installation does
        python_of(package, "-m", "compileall", "-q", package / "pilebulb")
    with tempfile.TemporaryDirectory() as folder:
        case = short_commands(Path(folder))
        large_jobs(Path(folder))
        if "--cold" in sys.argv:
            os.environ["NUMBA_CACHE_DIR"] = folder
            compare("one pile's first run", "calc", case, repeats=1)


if __name__ == "__main__":
    main()

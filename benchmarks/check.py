"""`pilebulb check` on a result of 1,000,000 nodes, against reading the same file."""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyvista
from common import timed

import pilebulb

CASE = """
[[layer]]
thickness_m = 8
E_MPa = 12
poisson = 0.35

[[layer]]
E_MPa = 40
poisson = 0.3

[pile]
diameter_m = 1
length_m = 15
concrete = "C30"
load_kN = 2000

[group]
grid = { nx = 3, ny = 3, spacing_m = 3 }

[site]
rigid_base_m = 60
"""
MISTAKE = 1.3


def write_result(case, path: Path, side: int) -> None:
    """Graded hexahedra that hold the exact fields of too large a load, so the diagnosis runs."""
    plan = 300 * np.sinh(np.linspace(-6, 6, side)) / np.sinh(6)
    depths = np.r_[np.linspace(0, 20, side - side // 4), np.geomspace(21, 60, side // 4)]
    grid = pyvista.RectilinearGrid(plan, plan, -depths[::-1]).cast_to_unstructured_grid()
    points = grid.points * [1, 1, -1]
    grid["displacement"] = MISTAKE * pilebulb.displacement(case, points) * [1, 1, -1]
    grid["stress"] = MISTAKE * pilebulb.stress(case, points) * [-1, -1, -1, -1, 1, 1]
    grid.save(path)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=100, help="nodes along each edge")
    side = parser.parse_args().side
    with tempfile.TemporaryDirectory() as folder:
        case, result = Path(folder, "case.toml"), Path(folder, "result.vtu")
        case.write_text(CASE)
        write_result(pilebulb.load_case(case), result, side)
        reading, _ = timed(lambda: pyvista.read(result))
        command = [sys.executable, "-m", "pilebulb", "check", case, result, "--json"]
        seconds, done = timed(lambda: subprocess.run(command, capture_output=True, text=True))
    if done.returncode != 1:
        sys.exit(f"check gave status {done.returncode}: {done.stderr}")
    found = json.loads(done.stdout)["results"]["check"]
    codes = ", ".join(finding["code"] for finding in found["findings"])
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak, busy = used.ru_maxrss / 1e6, used.ru_utime + used.ru_stime
    print(f"{side**3:,} nodes: {seconds:.1f} s, {seconds / reading:.1f} times reading the file")
    print(f"Processor time {busy:.1f} s; peak memory {peak:.1f} GB")
    print(f"Settlement ratio {found['settlement_ratio']:.3f}; findings: {codes}")


if __name__ == "__main__":
    main()

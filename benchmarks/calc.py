"""`pilebulb calc` as a user runs it, on one pile and on 955, against Python's own start-up."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from common import timed, tower_layout

LAYER = "[[layer]]\nthickness_m = 15\nEs_MPa = {0}\nE_MPa = {1}\nunit_weight_kN_m3 = 19\n"
REST = """
[pile]
diameter_m = 1
length_m = 88
load_kN = 8400
[transfer]
pattern = "olive"
tip_ratio = 0.05
a1_kPa = 10
k = 0.4
[load_test]
stiffness_MN_m = 1050
"""


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], check=True, capture_output=True).stdout


def main():
    start_up, _ = timed(lambda: python("-c", "import numpy, numba, pydantic"), 3)
    print(f"importing NumPy, numba and pydantic: {start_up:.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        text = "".join(LAYER.format(10 + 8 * i, 20 + 16 * i) for i in range(10)) + REST
        group = f'[group]\nlayout = "{tower_layout(Path(folder)).name}"'
        for name, extra in (("1 pile", ""), ("955 piles", group)):
            case = Path(folder, "case.toml")
            case.write_text(text + extra)
            seconds, out = timed(lambda c=case: python("-m", "pilebulb", "calc", c, "--json"), 2)
            ran = ", ".join(json.loads(out)["results"])
            print(f"{name}: {seconds:.1f} s, {seconds / start_up:.1f} times that ({ran})")


if __name__ == "__main__":
    main()

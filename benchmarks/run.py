"""The main job, beside the released package's: `run` on the `group` example, and the demo's run.

Name examples to time others. With --cold, both packages compile their kernels anew, as a first
run does.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import CHECKOUT, released

COMMAND = "import sys; from pilebulb.plugin.cli import main; sys.exit(main())"
STAGES = {
    "Analytic": "methods",
    "Meshing": "mesh",
    "Solving": "solve",
    "Computing": "compare",
    "Comparing": "compare",
    "Drawing": "draw",
    "Writing": "report",
}
QUICK = 20  # seconds: a shorter run is repeated, and the least time taken


def run(package, name, folder, *options, cold=False):
    """The seconds of the whole command, those of each stage, and its results."""
    env = os.environ | {"PYTHONPATH": str(package)}
    env.pop("PYTHONDONTWRITEBYTECODE", None)
    if cold:
        env["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(dir=folder)
    case = package / "pilebulb/plugin/examples" / f"{name}.toml"
    command = [sys.executable, "-P", "-c", COMMAND, "run", case, "--out", folder / "out", *options]
    stages, stage = dict.fromkeys(["start", *STAGES.values()], 0.0), "start"
    start = last = time.perf_counter()
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, env=env, text=True, **streams) as child:
        for line in child.stderr:
            if began := re.match(r"(\w+).* \.\.\.$", line):
                stages[stage] += (now := time.perf_counter()) - last
                stage, last = STAGES[began[1]], now
    assert child.returncode == 0, line
    stages[stage] += (now := time.perf_counter()) - last
    return now - start, stages, json.loads((folder / "out/results.json").read_text())["results"]


def main(names, cold):
    for name in names:
        print(f"{name}:")
        times = []
        for label, package in (("released", released()), ("this", CHECKOUT)):
            with tempfile.TemporaryDirectory() as scratch:
                folder = Path(scratch)
                if not cold:
                    run(package, name, folder, "--preset", "coarse")  # compiles what it must
                runs = [run(package, name, folder, cold=cold)]
                if runs[0][0] < QUICK and not cold:
                    runs.append(run(package, name, folder))
            seconds, stages, results = min(runs, key=lambda each: each[0])
            found = results["fe"]["settlement_mm"]
            exact = results["comparison"]["analytic_settlement_mm"]
            times.append(seconds)
            each = ", ".join(f"{stage} {value:.1f}" for stage, value in stages.items())
            print(f"  {label:8} {seconds:5.1f} s ({each})")
            print(f"  {'':8} {found:.3f} against {exact:.3f} mm, {found / exact - 1:+.2%}")
        print(f"  {times[0] / times[1]:.2f} times faster", flush=True)


if __name__ == "__main__":
    given = [word for word in sys.argv[1:] if word != "--cold"]
    main(given or ["hefei", "group"], "--cold" in sys.argv)

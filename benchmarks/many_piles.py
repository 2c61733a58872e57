"""How the time and memory of `elastic` grow with the piles, under a rigid cap and under rafts.

Each foundation is solved in a process of its own, so that its peak memory is its own.
"""

import argparse
import json
import tempfile
import warnings
from pathlib import Path

import numpy as np
from common import CHECKOUT, peak_gb, python_of, released, timed, tower_layout

import pilebulb

LAYERS = [{"E_MPa": E, "poisson": 0.3, "thickness_m": 10.0} for E in (12.0, 20.0, 35.0, 60.0, 90.0)]
KINDS = {"cap": "A rigid cap", "rigid": "A rigid raft", "raft": "A 2 m raft that bends"}


def square(folder: Path, count: int, kind: str) -> pilebulb.Case:
    """Piles 1 m by 40 m, about 3 m apart, with a load over each."""
    side = 3.0 * np.ceil(np.sqrt(count))
    raft = {"length_m": side, "width_m": side, "thickness_m": 2.0}
    return pilebulb.Case(
        layer=LAYERS,
        pile={"diameter_m": 1.0, "length_m": 40.0, "concrete": "C35"},
        group={
            "layout": tower_layout(folder, count),
            "cap": "flexible" if kind == "raft" else "rigid",
        },
        raft=None if kind == "cap" else raft,
    )


def measure(kind: str, count: int) -> None:
    warnings.simplefilter("ignore", pilebulb.CaseWarning)
    with tempfile.TemporaryDirectory() as name:
        pilebulb.methods.elastic(square(Path(name), 4, kind))  # compile, or load the kernels
        seconds, found = timed(lambda: pilebulb.methods.elastic(square(Path(name), count, kind)))
    rows = (row for sheet in found.working for row in sheet.rows)
    iterations = next(row[1] for row in rows if row[0] == "iterations")
    print(json.dumps([seconds, peak_gb(), iterations, found.settlement_mm]))


def in_process(package: Path, kind: str, count: int) -> list[float]:
    return json.loads(python_of(package, __file__, "--measure", kind, "--piles", count))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--piles", type=int, default=10_000, help="in the larger foundation")
    parser.add_argument("--kinds", nargs="*", choices=KINDS, default=list(KINDS))
    parser.add_argument("--measure", choices=KINDS, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        return measure(arguments.measure, arguments.piles)
    for kind in arguments.kinds:
        counts, times = (arguments.piles // 8, arguments.piles), []
        for count in counts:
            seconds, memory, iterations, mm = in_process(CHECKOUT, kind, count)
            times.append(seconds)
            print(
                f"{KINDS[kind]}, {count:,} piles: {seconds:.1f} s, {seconds / times[0]:.1f} times "
                f"the first; {iterations} iterations, {memory:.2f} GB; settles {mm:.2f} mm"
            )
        if kind == "cap":
            seconds, _, _, mm = in_process(released(), kind, counts[0])
            print(
                f"As released, {counts[0]:,} piles: {seconds:.1f} s, {seconds / times[0]:.1f} "
                f"times as long; settles {mm:.2f} mm"
            )
    return None


if __name__ == "__main__":
    main()

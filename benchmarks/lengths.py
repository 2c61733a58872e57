"""300 real piles in ten layers, equal and of about 100 lengths: the solve, and the field."""

import argparse
import json
import tempfile
import warnings
from pathlib import Path

import numpy as np
from common import peak_gb, python_of, released, timed

import pilebulb

LAYERS = [{"thickness_m": 4, "E_MPa": 10 + 8 * i, "poisson": 0.3} for i in range(10)]
POINTS = np.random.default_rng(2).uniform([-32, -32, 0], [32, 32, 50], (100_000, 3))
KINDS = ("equal", "many lengths", "belled, of many lengths and three diameters")


def case(folder, kind, count=300):
    """Piles about 3 m apart under a rigid cap. Unequal ones are dug to a sloping stratum."""
    rng, side = np.random.default_rng(1), int(np.ceil(np.sqrt(count)))
    xy = 3.0 * (np.column_stack(np.divmod(np.arange(count), side)) - (side - 1) / 2)
    xy += rng.uniform(-0.3, 0.3, xy.shape)
    columns, pile = {"x_m": xy[:, 0], "y_m": xy[:, 1]}, {"diameter_m": 1, "length_m": 30}
    if kind != KINDS[0]:
        columns["length_m"] = np.round(30 + xy @ [0.2, 0.04] + rng.uniform(-0.3, 0.3, count), 1)
    if kind == KINDS[2]:
        columns["diameter_m"] = rng.choice([0.8, 1.0, 1.2], count)
        pile["bell"] = {"diameter_m": 1.6, "height_m": 1.2}
    rows, path = np.column_stack(list(columns.values())), folder / "piles.csv"
    np.savetxt(path, rows, "%.4f", ",", header=",".join(columns), comments="")
    group = {"layout": path, "cap": "rigid"}
    return pilebulb.Case(layer=LAYERS, pile=pile | {"load_kN": 4000}, group=group)


def seconds(kind, repeats):
    """The number of sizes, and the least times of the solve and of the vertical stress."""
    times = []
    with tempfile.TemporaryDirectory() as folder:
        pilebulb.vertical_stress(case(Path(folder), kind, 4), POINTS)  # compile, or load the code
        for _ in range(repeats):
            one = case(Path(folder), kind)  # a case remembers its solution and its tables
            solve, _ = timed(lambda one=one: pilebulb.methods.elastic(one))
            times.append((solve, timed(lambda one=one: pilebulb.vertical_stress(one, POINTS))[0]))
    return len(one.piles.shapes), *np.min(times, axis=0).tolist()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=2)
    parser.add_argument("--json", action="store_true", help="only the equal piles' times, as JSON")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", pilebulb.CaseWarning)
    if arguments.json:
        print(json.dumps(seconds(KINDS[0], arguments.repeats)))
        return
    found = {kind: seconds(kind, arguments.repeats) for kind in KINDS}
    _, equal_solve, equal_field = found[KINDS[0]]
    for kind, (sizes, solve, field) in found.items():
        print(
            f"{kind} ({sizes}): solve {solve:.2f} s, field {field:.2f} s, together "
            f"{(solve + field) / (equal_solve + equal_field):.1f} times the equal piles'"
        )
    print(f"peak memory: {peak_gb():.2f} GB")
    said = python_of(released(), __file__, "--json", "--repeats", arguments.repeats)
    _, solve, field = json.loads(said)
    print(
        f"released, equal: solve {solve:.2f} s, field {field:.2f} s; this field is "
        f"{field / equal_field:.1f} times faster"
    )


if __name__ == "__main__":
    main()

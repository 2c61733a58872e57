"""Piles of many lengths, as on a sloping stratum, beside equal piles of their mean length."""

import argparse
import tempfile
import warnings
from pathlib import Path

import numpy as np
from common import peak_gb, timed

import pilebulb

SPACING = 3.5
SCATTER = np.random.default_rng(0).lognormal(0, 0.4, 300)
LAYERS = [{"thickness_m": 7, "E_MPa": 20 + 15 * i + 25 * (i % 2)} for i in range(10)]
SOUNDING = [{"thickness_m": 0.15, "E_MPa": (15 + i / 5) * each} for i, each in enumerate(SCATTER)]
PILE = {"diameter_m": 1, "length_m": 40, "load_kN": 3000}
BELL = {"diameter_m": 2, "height_m": 1.8, "rim_m": 0.2}
# For each: the shortest and the longest pile, the ground, and more keys of the pile and the group.
KINDS = {
    "piles": ((20, 60), LAYERS, {}, {}),
    "belled": ((12, 30), LAYERS, {"bell": BELL}, {}),
    "sounding": ((18, 32), SOUNDING, {}, {}),
    "bending": ((18, 32), LAYERS, {}, {"contact": "bonded"}),
}


def case(folder, kind, count, sizes):
    """Under a rigid cap. Piles grow longer along x, and belled piers differ in diameter too."""
    (shortest, longest), layers, pile, group = KINDS[kind]
    rng, side = np.random.default_rng(count), int(np.ceil(np.sqrt(count)))
    xy = SPACING * np.column_stack(np.divmod(np.arange(count), side))
    size = np.arange(count) * sizes // count
    lengths = shortest + (longest - shortest) * (size + 0.5) / sizes
    diameters = 1 + 0.1 * np.sin(size) * bool(pile)
    rows = np.column_stack([xy + rng.uniform(-0.3, 0.3, xy.shape), lengths, diameters])
    path = folder / "piles.csv"
    np.savetxt(path, rows, "%.4f", ",", header="x_m,y_m,length_m,diameter_m", comments="")
    group = {"layout": path, "cap": "rigid"} | group
    return pilebulb.Case(layer=layers, pile=PILE | pile, group=group)


def seconds(case, points):
    """Of `elastic`, and of the vertical stress among and under the piles."""
    corner = [*case.piles.xy.max(axis=0), 1.3 * case.piles.each("tip").mean()]
    places = np.random.default_rng(0).uniform(0, corner, (points, 3))
    solving, _ = timed(lambda: pilebulb.methods.elastic(case))
    return solving, timed(lambda: pilebulb.vertical_stress(case, places))[0] if points else 0.0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=["piles"])
    parser.add_argument("--piles", type=int, default=300)
    parser.add_argument("--sizes", type=int, default=100)
    parser.add_argument("--points", type=int, default=100_000, help="0 for the solve alone")
    given = parser.parse_args()
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as name:
        for kind in given.kinds:
            seconds(case(Path(name), kind, given.piles, 2), given.points // 5)  # load compiled code
            equal, varied = (
                seconds(case(Path(name), kind, given.piles, sizes), given.points)
                for sizes in (1, given.sizes)
            )
            print(
                f"{kind}: solve and field {equal[0]:.2f} + {equal[1]:.2f} s if equal, and "
                f"{varied[0]:.2f} + {varied[1]:.2f} s in {given.sizes} sizes: "
                f"{sum(varied) / sum(equal):.1f} times; {peak_gb():.1f} GB"
            )


if __name__ == "__main__":
    main()

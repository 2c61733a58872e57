"""Sampling, building and drawing the 3D bulb of one pile and of 955."""

import tempfile
from pathlib import Path

from common import peak_gb, timed, tower_layout

import pilebulb

CASE = {
    "layer": [{"thickness_m": 30, "E_MPa": 20, "poisson": 0.4}, {"E_MPa": 80, "poisson": 0.3}],
    "pile": {"diameter_m": 1, "length_m": 88, "load_kN": 8400},
}
PATTERN = {"transfer": {"pattern": "triangle", "tip_ratio": 0.1}}


def main():
    with tempfile.TemporaryDirectory() as folder:

        def draw(**sections):
            case, picture = pilebulb.Case(**CASE | sections), Path(folder, "bulb.png")
            return timed(lambda: pilebulb.plot_bulb(case, screenshot=picture).close())[0]

        draw(**PATTERN)  # compile, or load compiled code
        one, group = draw(**PATTERN), {"layout": tower_layout(Path(folder))}
        print(f"one pile: {one:.1f} s")
        for name, sections in (("under a pattern", PATTERN), ("as real piles", {})):
            seconds = draw(group=group, **sections)
            print(f"955 piles {name}: {seconds:.1f} s, {seconds / one:.1f} times one pile")
    print(f"peak memory: {peak_gb():.1f} GB")


if __name__ == "__main__":
    main()

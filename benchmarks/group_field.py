"""Vertical stress of 955 piles at a million scattered points, against NumPy point loads."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from common import peak_gb, timed, tower_layout

import pilebulb
from pilebulb.analytic.fields.harmonics import ZZ
from pilebulb.analytic.fields.loading import Loading
from pilebulb.analytic.methods.friction.transfer import pile_loads
from pilebulb.analytic.methods.settlement.elastic_model import medium_of

NU, LENGTH = 0.35, 88.0
# A fixed a1 does not scale with the load, so the piles' tractions then have two modes.
PATTERNS = {
    "triangle": {},
    "olive": {"a1_kPa": 10, "k": 0.4},
    "garlic": {"a1_kPa": 10, "k": 0.2},
    "peak_valley": {"a1_kPa": 10, "k": 0.4},
}


def numpy_point_loads(piles, points, chunk=16_384):
    """Mindlin's σz for one point load at each tip, in chunks that stay in the cache."""
    out, c = np.zeros(len(points)), LENGTH
    for start in range(0, len(points), chunk):
        x, y, z = points[start : start + chunk].T.copy()
        m, p, total = z - c, z + c, out[start : start + chunk]
        mm, pp, a3, a5 = m * m, p * p, (1 - 2 * NU) * m, 3 * m**3
        b5, b7 = 3 * p * ((3 - 4 * NU) * z * p - c * (5 * z - c)), 30 * c * z * p**3
        for px, py, load in zip(piles.x, piles.y, piles.load, strict=True):
            rr = (x - px) ** 2 + (y - py) ** 2
            a, b = 1 / (rr + mm), 1 / (rr + pp)
            total += load * (
                a * np.sqrt(a) * (a3 + a5 * a) + b * np.sqrt(b) * (b * (b5 + b7 * b) - a3)
            )
    return out / (8 * np.pi * (1 - NU))


def error(case, points, values):
    """The largest error against direct integration, over the summed magnitudes of the piles."""
    medium, total, size = medium_of(case, "layered"), 0.0, 0.0
    for load, xy in zip(pile_loads(case), case.piles.xy, strict=True):
        r = np.hypot(*(points[:, :2] - xy).T)
        part = medium.at([Loading.of(load)], r, points[:, 2])[0, :, ZZ]
        total, size = total + part, size + abs(part)
    return (abs(values - total) / size).max()


def groundhog_seconds(piles, points):
    """groundhog has no Mindlin solution: this is its Boussinesq load, scaled from ten piles."""
    try:
        from groundhog.shallowfoundations.stressdistribution import stresses_pointload
    except ImportError:
        return None

    def ten():
        for x, y, load in zip(piles.x[:10], piles.y, piles.load, strict=False):
            r = np.hypot(points[:, 0] - x, points[:, 1] - y)
            stresses_pointload(load, points[:, 2], r, NU, validate=False)

    return timed(ten)[0] * len(piles) / 10


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=1_000_000)
    count = parser.parse_args().points
    points = np.random.default_rng(1).uniform([-60, -60, 0], [60, 60, 150], (count, 3))
    with tempfile.TemporaryDirectory() as folder:
        group = pilebulb.Group(layout=tower_layout(Path(folder)))
        pile = pilebulb.Pile(diameter_m=1, length_m=LENGTH)
        layers = [pilebulb.Layer(E_MPa=60, poisson=NU)]
        cases = {  # several of each, since a case keeps the tables made for it
            name: [
                pilebulb.Case(layer=layers, pile=pile, group=group, transfer=transfer)
                for transfer in [pilebulb.Transfer(pattern=name, tip_ratio=0.1, **keys)] * 6
            ]
            for name, keys in PATTERNS.items()
        }
    piles = cases["olive"][0].piles
    pairs = count * len(piles)
    baseline, _ = timed(lambda: numpy_point_loads(piles, points))
    print(f"NumPy, one point load a pile: {baseline:.2f} s, {1e9 * baseline / pairs:.1f} ns a pair")
    for name, (case, *fresh) in cases.items():
        pilebulb.vertical_stress(case, points[:100_000])  # compile, or load compiled code
        seconds, values = timed(lambda c=fresh: pilebulb.vertical_stress(c.pop(), points), 5)
        print(
            f"pilebulb, {name}, tables included: {seconds:.2f} s, {baseline / seconds:.1f} times "
            f"faster, error {error(case, points[:500], values[:500]):.1e}"
        )
    print(f"peak memory: {peak_gb():.2f} GB")
    other = groundhog_seconds(piles, points)
    print("groundhog: " + ("not installed" if other is None else f"{other:.0f} s (from ten piles)"))


if __name__ == "__main__":
    main()

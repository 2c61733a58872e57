"""Seeded random cases that are valid, and lean towards the edges of what is allowed."""

import copy
import math
import random

PATTERNS = (
    *("uniform", "triangle", "trapezoid", "inverted_trapezoid", "olive", "lantern"),
    *("garlic", "peak_valley", "measured", "auto"),
)
SOILS = ("fill", "mud", "clay", "clay", "silt", "sand", "sand", "gravel", "rock")


def random_case(seed, folder):
    """A case's keys. The tables that it names are written into `folder`."""
    rng = random.Random(seed)
    pile = _pile(rng)
    case = {"pile": pile, "site": {}}
    piles = [(pile["load_kN"], pile["length_m"], pile["diameter_m"])]
    pattern = PATTERNS[seed % len(PATTERNS)]
    if rng.random() < 0.5:
        piles = _group(rng, case, folder / f"piles{seed}.csv", pattern != "measured")
    toe = pile["head_depth_m"] + max(length for _, length, _ in piles)
    case["layer"] = _layers(rng, toe)
    if rng.random() < 0.4:
        case["site"]["rigid_base_m"] = toe + rng.choice([0.001, 0.05, 1, 20])
    if rng.random() < 0.6:
        case["site"]["water_table_m"] = rng.choice([0, 2, toe, toe + 1])
    if rng.random() < 0.5:
        rows = [f"{z / 2},{rng.uniform(0, 20)},{rng.uniform(0, 200)}" for z in range(1, 80)]
        (path := folder / f"cpt{seed}.csv").write_text("\n".join(["depth_m,qc_MPa,fs_kPa", *rows]))
        case["site"]["cpt"] = str(path)
    if rng.random() < 0.5:
        case["load_test"] = _load_test(rng, pile["load_kN"], folder / f"test{seed}.csv")
    case["transfer"] = _transfer(rng, pattern, pile, piles)
    return case


def cut_in_two(case):
    """The same case with every layer given as two."""
    case, layers = copy.deepcopy(case), []
    for layer in case["layer"]:
        thickness = layer.get("thickness_m")
        upper = round(0.37 * thickness, 4) if thickness else 1.3
        layers.append({**layer, "thickness_m": upper})
        layers.append({**layer, "thickness_m": thickness - upper} if thickness else layer)
    return {**case, "layer": layers}


def _pile(rng):
    d = rng.choice([0.3, 0.8, 1.0, 1.2, 2.0])
    length = round(d * rng.choice([2, 4, 10, 20, 30, 45, 70]), 3)
    pile = {"diameter_m": d, "length_m": length, "head_depth_m": rng.choice([0, 0, 1.5, 12])}
    pile["load_kN"] = rng.choice([20, 1000, 4000, 12000]) * d * d
    if rng.random() < 0.4:
        height = min(1.5 * d, 0.5 * length)
        pile["bell"] = {"diameter_m": d * rng.choice([1, 1.5, 3]), "height_m": height}
        pile["bell"]["rim_m"] = rng.choice([0, 0.2, height])
    return pile


def _group(rng, case, path, varied):
    pile, nx, ny = case["pile"], rng.choice([1, 2, 3]), rng.choice([1, 2])
    spacing = pile.get("bell", pile)["diameter_m"] * rng.choice([1, 3, 8])
    piles, lines = [], ["x_m,y_m,load_kN,length_m,diameter_m"]
    for i in range(nx * ny):
        load = pile["load_kN"] * (rng.choice([0, 0.5, 1, 1.4]) if i else 1)
        length = pile["length_m"] * (rng.choice([1, 1, 0.7, 1.3]) if varied else 1)
        piles.append((load, length, pile["diameter_m"] * rng.choice([1, 1, 0.8])))
        lines.append(",".join(map(str, (i % nx * spacing, i // nx * spacing, *piles[-1]))))
    path.write_text("\n".join(lines))
    case["group"] = {"layout": str(path), "cap": rng.choice(["flexible", "rigid"])}
    if rng.random() < 0.5:
        case["raft"] = {"length_m": (nx + 0.5) * spacing, "width_m": (ny + 0.5) * spacing}
    return piles


def _layers(rng, toe):
    layers, sparse = [], rng.choice([0, 0, 0, 0.2])
    for number in range(rng.randint(1, 5)):
        optional = {
            "soil": rng.choice(SOILS),
            "unit_weight_kN_m3": rng.uniform(15, 23),
            "qsik_kPa": rng.choice([0, 20, 60, 120, 350]),
            "qpk_kPa": rng.choice([0, 800, 5000]),
            "fak_kPa": rng.choice([30, 90, 140, 200, 300, 900]),
            "spt_n": rng.choice([0, 4, 20, 60]),
        }
        layer = {key: value for key, value in optional.items() if rng.random() >= sparse}
        moduli = rng.choice([["E_MPa"], ["Es_MPa"], ["E_MPa", "Es_MPa"]])
        layer |= {key: 10 ** rng.uniform(0.3, 2.5) for key in moduli}
        layer["poisson"] = rng.choice([0, 0.2, 0.35, 0.49, 0.5 if "E_MPa" in layer else 0.3])
        thickness = round(toe * rng.choice([0.1, 0.25, 0.5, 1]), 3)
        layers.append({**layer, "name": f"soil {number}", "thickness_m": thickness})
    del layers[-1]["thickness_m"]
    return layers


def _load_test(rng, load, path):
    if rng.random() < 0.3:
        return {"stiffness_MN_m": rng.choice([20, 1000])}
    top, bend = load * rng.choice([0.5, 2]), rng.choice([0, 0.5, 0.97])
    rows = [f"{top * i / 8},{i / (1 - bend * i / 8)}" for i in range(9)]
    path.write_text("\n".join(["load_kN,settlement_mm", *rows, "0,3"]))
    return {"file": str(path)}


def _transfer(rng, pattern, pile, piles):
    ratio = rng.choice([0, 0.1, 0.6, 1, None])
    transfer = {"pattern": pattern} | ({} if ratio is None else {"tip_ratio": ratio})
    if pattern == "measured":
        depths = [pile["head_depth_m"] + pile["length_m"] * t for t in (0, 0.4, 0.4, 1)]
        transfer["friction"] = [[z, rng.uniform(1, 60)] for z in depths]
    if pattern in ("olive", "lantern", "garlic", "peak_valley") and rng.random() < 0.7:
        transfer["k"] = rng.choice([0.02, 0.4, 0.98])
    means = [(1 - (ratio or 0)) * Q / (math.pi * d * length) for Q, length, d in piles if Q]
    if pattern in ("trapezoid", "olive", "garlic", "peak_valley") and rng.random() < 0.8:
        transfer["a1_kPa"] = min(means) * rng.choice([0, 0.5, 1])
    if pattern == "inverted_trapezoid" and max(means) <= 2 * min(means):
        transfer["a1_kPa"] = max(means)
    return transfer

"""Small cases for the tests of meshes and finite elements."""

from pilebulb.model.case import Case

BELL = {"diameter_m": 2.4, "height_m": 1.7, "rim_m": 0.2, "dish_m": 0.4}


def make_case(tops=(), moduli=None, poisson=0.3, pile=None, **tables):
    """A pile 1.2 m by 12 m under 2,000 kN, in ground with a new layer at each of `tops`."""
    depths = [0.0, *tops]
    moduli = moduli or [30.0] * len(depths)
    layers = [{"E_MPa": modulus, "poisson": poisson} for modulus in moduli]
    for layer, top, bottom in zip(layers, depths, tops, strict=False):
        layer["thickness_m"] = bottom - top
    pile = {"diameter_m": 1.2, "length_m": 12.0, "E_MPa": 3e4, "load_kN": 2000.0, **(pile or {})}
    return Case.model_validate({"layer": layers, "pile": pile, **tables})

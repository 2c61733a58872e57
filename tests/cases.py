"""Small cases for tests."""

import numpy as np

from pilebulb import Case


def friction_case(poisson=0.35, transfer=None, **sections):
    """A 1 m by 40 m pile under 6,000 kN in uniform ground."""
    pile = {"diameter_m": 1.0, "length_m": 40.0, "load_kN": 6000.0} | sections.pop("pile", {})
    olive = {"pattern": "olive", "tip_ratio": 0.1, "a1_kPa": 15.0, "k": 0.4}
    defaults = {"layer": [{"E_MPa": 25.0, "poisson": poisson}], "transfer": transfer or olive}
    return Case(pile=pile, **defaults | sections)


def worst(found, expected):
    """The largest error in any row, over that row's largest component."""
    return (np.abs(found - expected).max(axis=1) / np.abs(expected).max(axis=1)).max()

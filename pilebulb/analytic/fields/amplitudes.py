"""The amplitudes (P, Q) that a force starts, and the field that amplitudes make.

Tangential waves are carried as Q alone. See "Within one layer" and "Horizontal loads" in
docs/theory.md.
"""

import numpy as np

from pilebulb.analytic.fields.harmonics import HALF, LOW, MEAN, RZ, U_LOW, ZZ, Traction, U, W
from pilebulb.model.arrays import Floats

_HIGH = {low: high for high, low in LOW.items()}
# For each component: the factor on P, that on Q as a + b·ν, and the sign that both take going up.
# Those of a stress are times G, and it is positive in compression. The second kind is tangential.
_FORMULAS = {
    False: {
        U: (1, 0, 0, -1),
        W: (1, 3, -4, 1),
        MEAN: (-1, 0, 4, -1),
        HALF: (-1, 0, 0, -1),
        ZZ: (2, 4, -4, -1),
        RZ: (2, 2, -4, 1),
    },
    True: {U: (0, 1, 0, 1), HALF: (0, -1, 0, 1), RZ: (0, 1, 0, -1)},
}


def is_stress(component: int) -> bool:
    return component not in (U, U_LOW, W)


def kelvin(G: Floats, nu: Floats, traction: Traction, tangential: bool) -> Floats:
    """What a unit force starts in each material: kQ going down, kQ going up, and P/Q.

    vertical      kQ = 1/(8G(1 − ν)) both ways
    radial        kQ = ∓1/(8G(1 − ν)) going down and up, with P = −(3 − 4ν)·Q
    tangential    kQ = 1/(2G) both ways
    """
    if tangential:
        return np.multiply.outer(traction.tangential / (2 * G), [1, 1, 0])
    vertical, radial = traction.vertical, traction.radial
    out = np.multiply.outer(1 / (8 * G * (1 - nu)), [vertical - radial, vertical + radial, 0])
    out[:, 2] = bool(radial) * (4 * nu - 3)
    return out


def wave_factors(G: Floats, nu: Floats, harmonic: int, component: int, tangential: bool) -> Floats:
    """A component in each material, for a unit of P and of Q going down, and then going up.

    With U the radial part of a horizontal quantity and V the tangential, its component is
    (U − V)/2, and its low one −(U + V)/2. At the harmonic 0 the first is U − V.
    """
    high = _HIGH.get(component, component)
    p, q, q_nu, sign = _FORMULAS[tangential].get(high, (0, 0, 0, 0))
    share = 0.5 if harmonic and high in LOW else 1.0
    size = -share if tangential or high != component else share
    out = np.multiply.outer(nu, [0, q_nu, 0, sign * q_nu]) + np.array([p, q, sign * p, sign * q])
    return np.asarray(out * (size * G[:, None] if is_stress(component) else size))

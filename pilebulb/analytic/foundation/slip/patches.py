"""The patches on which a foundation can slip or yield, each with its law."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pilebulb.analytic.foundation.contact import Contact
from pilebulb.analytic.foundation.pile import SinglePile
from pilebulb.analytic.foundation.slip.law import Law
from pilebulb.model.arrays import Bools, Floats

# The movements, in diameters, at which the limits are defined to be reached: a shaft's as in
# API RP 2GEO and the Unified method, and a base's as in nearly every rule for capacity.
SHAFT_PEAK, BASE_PEAK = 0.01, 0.1
LEAST_RATIO = 0.5  # Rf where the modulus is already a working one (Poulos 1989, for shafts)
GREATEST_RATIO = 0.95
_SAMPLES = (np.arange(16) + 0.5) / 16  # along a band, for the mean of the force above


class Limits(Protocol):
    """What a pile's surface can take, in kN."""

    def force_above(self, depths: Floats, tension: bool = False) -> Floats: ...

    @property
    def base_kN(self) -> float: ...


@dataclass(frozen=True)
class Softening:
    """Rf of the shaft and of the base. None puts a hyperbola through its limit at its peak."""

    shaft: float | None = 0.0
    base: float | None = 0.0


def base_patches(pile: SinglePile) -> Bools:
    elements = pile.elements
    is_base = np.zeros(elements.patch[-1] + 1, bool)
    is_base[elements.patch[elements.owner[elements.bands[:, 1] >= pile.shape.tip]]] = True
    return is_base


def pile_law(pile: SinglePile, limits: Limits, softening: Softening, factor: float = 1.0) -> Law:
    """The law of each patch of a pile, in ground with moduli times `factor`.

    A hat h takes ∫ h dF, where F is the limiting force above a depth; so the hats' limits sum to
    the shaft's. The compliances are Randolph and Wroth's (1978), for a patch of area A:

        shaft    c = a·ζ/(G·A),    ζ = ln(5 + 2.5·(1 − ν)·L/a)
        base     c = π·b·(1 − ν)/(4·G·A)

    Where a hyperbola is to reach its limit at the movement w, Rf = 1 − c·t_limit/w.
    """
    elements, shape, medium = pile.elements, pile.shape, pile.medium
    plain = np.isin(elements.owner, np.unique(elements.patch, return_index=True)[1])
    s0, c0, f0, s1, c1, f1 = elements.bands[plain].T
    patch, is_base = elements.patch[elements.owner[plain]], base_patches(pile)
    highest = np.zeros(len(is_base))
    np.maximum.at(highest, patch, np.maximum(f0, f1))
    h0, h1 = f0 / highest[patch], f1 / highest[patch]

    def friction(tension: bool) -> Floats:
        mean = limits.force_above(c0[:, None] + np.outer(c1 - c0, _SAMPLES), tension).mean(axis=1)
        top, bottom = limits.force_above(c0, tension), limits.force_above(c1, tension)
        return np.bincount(patch, (c1 > c0) * (h0 * (mean - top) + h1 * (bottom - mean))).clip(0)

    a, b = shape.radius, shape.base_radius
    areas = np.pi * (s0 * (c1 - c0) * (h0 + h1) + s1**2 - s0**2)
    area, layer = np.bincount(patch, areas), medium.layer((c0 + c1) / 2)
    zeta = np.log(5 + 2.5 * (1 - medium.mean(medium.nu, shape.head, shape.tip)) * shape.length / a)
    under = medium.mean((1 - medium.nu) / medium.G, shape.tip, shape.tip + 2 * b)
    of_shaft = a * zeta / np.bincount(patch, areas * medium.G[layer])
    compliance = np.where(is_base, np.pi * b * under / (4 * area), of_shaft) / factor
    pushing = np.where(is_base, limits.base_kN * area / (np.pi * b**2), friction(False))
    base_width = 2 * b if shape.belled else shape.diameter
    peak = np.where(is_base, BASE_PEAK * base_width, SHAFT_PEAK * shape.diameter)
    ratio = (1 - compliance * pushing / peak).clip(LEAST_RATIO, GREATEST_RATIO)
    for part, stated in ((~is_base, softening.shaft), (is_base, softening.base)):
        if stated is not None:
            ratio[part] = stated
    return Law(pushing, friction(True), compliance, ratio)


def contact_law(contact: Contact, bearing: float) -> Law:
    """A raft's cells are elastic up to the pressure `bearing`, in kPa, and take no tension."""
    limits = bearing * contact.on_ground(contact.areas).clip(0)
    return Law(limits, 0 * limits, contact.own_flexibility, 0 * limits)

"""The ground as arrays of bonded elastic layers, over a half-space or a rigid base."""

from copy import copy
from functools import cached_property
from typing import Self

import numpy as np

from pilebulb.analytic.fields.kernels.hankel import K
from pilebulb.analytic.fields.reflection import Reflection
from pilebulb.model.arrays import TOUCH, Floats
from pilebulb.model.ground import Ground

_FEW_INTERFACES = 40  # up to this many, elements and panels follow every change of layer
_STRONGEST = 18  # among more, they follow this many of the greatest contrasts,
_LOWEST = 4  # and this many above a tip, where traction is concentrated


class LayerStack:
    """Layers from the top down, with neighbours of one material merged and moduli times `factor`.

    `tops` (m), the shear moduli `G` (kPa) and the Poisson ratios `nu` are (layers,). `bottom` is
    the depth of the rigid base, or infinite. `k` are the wavenumbers.
    """

    def __init__(self, ground: Ground, factor: float = 1.0) -> None:
        runs = [
            s for i, s in enumerate(ground.strata) if not i or not s.is_like(ground.strata[i - 1])
        ]
        self.tops = np.array([s.top for s in runs])
        self.G = factor * np.array([s.G for s in runs])
        self.nu = np.array([s.poisson for s in runs], float)
        self.bottom = ground.rigid_base or np.inf
        self.interfaces = tuple(self.tops[1:].tolist())
        self.poisson = float(self.nu.max())
        self._thickness = np.diff(np.r_[self.tops, self.bottom])
        self.stride, self.k = 1, K

    @cached_property
    def rough(self) -> Self:
        """The same ground at every second wavenumber: twice as quick, and good to about 1e-4.

        That serves for a pile's elements, whose own error is greater, but not for a field that is
        to be differentiated.
        """
        other = copy(self)
        for name in ("reflection", "tangential_reflection"):
            vars(other).pop(name, None)
        other.stride, other.k = 2, K[::2].copy()
        return other

    @cached_property
    def reflection(self) -> Reflection:
        return Reflection(self.k, self._thickness, self.G, self.nu)

    @cached_property
    def tangential_reflection(self) -> Reflection:
        """Of the waves that only horizontal loads start."""
        return Reflection(self.k, self._thickness, self.G, self.nu, tangential=True)

    @cached_property
    def longest_length(self) -> float:
        """A bound on how far in plan the layering is felt.

        A stiff sheet spreads a load, and a soft one lets what is over it slide, for at most their
        depth times the ratio of the moduli.
        """
        depth = self.bottom if np.isfinite(self.bottom) else self.tops[-1]
        return float(depth * self.G.max() / self.G.min())

    def layer(self, z: Floats) -> np.ndarray:
        """The index of the layer at each depth. A boundary belongs to the layer under it."""
        return np.searchsorted(self.tops, z + TOUCH, side="right") - 1

    def main_interfaces(self, top: float, bottom: float) -> tuple[float, ...]:
        """The changes of layer between two depths; of very many, the strongest and the lowest.

        See "Thin layers" in docs/theory.md.
        """
        inside = np.flatnonzero((self.tops[1:] >= top) & (self.tops[1:] <= bottom))
        if len(inside) > _FEW_INTERFACES:
            contrast = abs(np.diff(np.log(self.G)))[inside]
            strongest = inside[np.argsort(-contrast, kind="stable")[:_STRONGEST]]
            inside = np.union1d(strongest, inside[-_LOWEST:])
        return tuple(self.tops[1:][inside].tolist())

    def mean(self, values: Floats, top: float, bottom: float) -> float:
        """The mean between two depths of something that has one value in each layer."""
        thickness = np.diff(np.r_[self.tops, np.inf].clip(top, max(bottom, top + 2 * TOUCH)))
        return float(values @ thickness / thickness.sum())

    def snapped(self, depths: Floats) -> Floats:
        """Depths that are a rounding error above a boundary, or under the base, put on it."""
        return np.clip(depths, self.tops[self.layer(depths)], self.bottom)

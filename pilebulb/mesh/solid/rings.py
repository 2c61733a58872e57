"""The circles that a pile draws in plan, and the depths at which they meet its surface."""

import math
from dataclasses import dataclass

import numpy as np

from pilebulb.mesh.section import SNAP
from pilebulb.mesh.solid.site import Site
from pilebulb.model.arrays import Floats
from pilebulb.model.shape import PileShape


@dataclass(frozen=True, eq=False)
class Rings:
    """Circles from the axis (ring 0) to a collar just outside the base (the last)."""

    radii: Floats
    sectors: int
    shaft: int
    """The ring that is the shaft's cylinder. The base's rim is the last but one."""
    upper: Floats
    """The depth at which each ring enters the pile: the head, or the bell's slope."""
    lower: Floats
    """The depth at which it leaves: the base, flat or dished."""
    tip: float
    sphere: tuple[float, float] | None
    """The depth of a dish's centre of curvature, and its radius."""

    @property
    def slope(self) -> tuple[float, float]:
        """The depths between which the bell widens."""
        return float(self.upper[self.shaft]), float(self.upper[-1])

    @property
    def chord(self) -> float:
        """The length of a cell's edge on the collar."""
        return 2 * math.pi * float(self.radii[-1]) / self.sectors


def rings_of(site: Site, shape: PileShape, gap: float, splits: int) -> Rings:
    """A pile's rings. There is one wherever a layer boundary cuts its bell or its dish.

    `gap` is the clear distance round its base, and its sectors are halved `splits` times.
    """
    r, tip = shape.radius, site.snap(shape.tip)
    a = shape.base_radius if shape.base_radius - r > SNAP else r
    belled = site.solid and a > r
    neck, rim = (tip - shape.bell_height, tip - shape.rim) if belled else (tip, tip)
    dish = shape.dish if site.solid and shape.dish > SNAP else 0.0
    ball = (a * a + dish * dish) / (2 * dish) if dish else 0.0
    centre = tip + dish - ball

    radii = [0.0, r, *([a] if a > r else [])]
    for z in site.tops:
        if neck + SNAP < z < rim - SNAP:
            _add(radii, r + (a - r) * (z - neck) / (rim - neck), 1e-9)
        if tip + SNAP < z < tip + dish - SNAP:
            _add(radii, math.sqrt(ball**2 - (z - centre) ** 2), 1e-9)
    corner = 2 * a * site.grading.corner
    inward = corner
    while inward < a:
        step = corner + site.grading.growth * inward
        _add(radii, a - inward, 0.45 * step)
        inward += step
    rings = np.array([*sorted(radii), a + min(corner, gap / 3)])
    lower = centre + np.sqrt((ball**2 - rings**2).clip(0)) if dish else np.full(len(rings), tip)
    lower[-2:] = tip
    upper = np.interp(rings, [r, a], [neck, rim])
    # A curved edge must bulge far less than the gap to its neighbour is wide.
    sectors = max(site.grading.sectors, 4 * math.ceil(math.pi / 4 * math.sqrt(5 * a / gap)))
    return Rings(
        radii=rings,
        sectors=sectors << splits,
        shaft=int(np.searchsorted(rings, r)),
        upper=np.array([site.snap(z) for z in upper]),
        lower=np.array([site.snap(z) for z in lower]),
        tip=tip,
        sphere=(centre, ball) if dish else None,
    )


def _add(radii: list[float], radius: float, clearance: float) -> None:
    if all(abs(radius - known) > clearance for known in radii):
        radii.append(radius)

"""Caps as evenly loaded areas, and Boussinesq's stress under them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pilebulb.analytic.methods.common import overburden
from pilebulb.analytic.results import NotApplicable, Step
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.case import Case
from pilebulb.model.layout import Layout
from pilebulb.model.message import msg
from pilebulb.model.outlines import place

_RECTANGULAR = 1 - 1e-6  # a plan that fills this share of the rectangle round it is one
_TRIAL_DEPTHS = np.linspace(0.05, 1, 12)  # in widths: the ground that settles most
DEEP_BASEMENT = 5.0  # m, in JGJ 94 5.5.14
_FAR = 4  # diagonals: from here a cap acts as a point force, to 1% of its stress at the greatest
_NEIGHBOUR_STRIDE = 8  # a neighbour's stress is smooth, and is found at one depth in this many


@dataclass(frozen=True, eq=False)
class Cap:
    """A plan that carries `load` (kN) to the depth `top`, less the ground that was dug out."""

    plan: Any
    piles: Ints
    load: float
    top: float
    dug: float = 0.0
    """kPa: the effective weight of that ground. The load is already net of water."""

    @cached_property
    def pressure(self) -> float:
        """The net pressure p0, in kPa."""
        return float(self.load / self.plan.area - self.dug)

    @cached_property
    def as_point(self) -> tuple[float, ...]:
        """Its centroid's x, y and depth, its net force, and the diagonal of its extent."""
        size = np.hypot(*np.ptp(np.reshape(self.plan.bounds, (2, 2)), axis=0))
        return *self.plan.centroid.coords[0], self.top, self.pressure * self.plan.area, size

    @cached_property
    def _edges(self) -> tuple[Floats, Floats]:
        """Each edge's start and end, (n, 2) from the centroid, with the plan on its left."""
        from shapely.geometry.polygon import orient

        plan = orient(self.plan)
        rings = [
            np.array(r.coords) - plan.centroid.coords[0] for r in (plan.exterior, *plan.interiors)
        ]
        a, b = np.vstack([r[:-1] for r in rings]), np.vstack([r[1:] for r in rings])
        return a[(a != b).any(axis=1)], b[(a != b).any(axis=1)]

    @cached_property
    def sides(self) -> tuple[float, float]:
        """The length and width of the equivalent rectangle (JGJ 94 5.5.13).

        It has the plan's area, and the same ratio of principal second moments: I1/I2 = (L/B)².
        """
        a, b = self._edges
        twice = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
        least, most = np.linalg.eigvalsh(sum((v.T * twice) @ v for v in (a, b, a + b)))
        ratio = np.sqrt(most / least)
        length, width = np.sqrt(self.plan.area * np.array([ratio, 1 / ratio])).round(12).tolist()
        return length, width

    @property
    def is_rectangle(self) -> bool:
        import shapely.affinity

        near = shapely.affinity.translate(self.plan, *-np.array(self.plan.centroid.coords[0]))
        return bool(near.area > _RECTANGULAR * near.minimum_rotated_rectangle.area)

    @cached_property
    def centre(self) -> Floats:
        """Where the ground under it is stressed most. An L's centroid may be off the plan."""
        centroid = np.array(self.plan.centroid.coords[0])
        if self.is_rectangle:
            return centroid
        from scipy.optimize import minimize
        from shapely.ops import polylabel

        width = self.sides[1]
        start = (polylabel(self.plan, width / 100).coords[0] - centroid) / width
        found = minimize(
            lambda p: -self.influence(centroid + width * p, width * _TRIAL_DEPTHS).mean(),
            start,
            method="Nelder-Mead",
            options={"initial_simplex": start + np.eye(3, 2) / 10},
        )
        return np.asarray(centroid + width * found.x)

    @property
    def name(self) -> str:
        return place(*self.centre.round(2))

    def influence(self, point: Floats, z: Floats) -> Floats:
        """σz over the pressure, at the depths z under a point of the loaded plane (Boussinesq)."""
        return np.asarray(_under_edges(*self.edges_from(point), z).sum(axis=0))

    def edges_from(self, point: Floats) -> tuple[Floats, Floats]:
        start, end = self._edges
        return start - (offset := point - self.as_point[:2]), end - offset

    def stress(self, caps: "Caps", depths: Floats) -> Floats:
        """kPa under its centre, with what the other caps add (JGJ 94 5.5.12)."""
        own = self.pressure * self.influence(self.centre, depths - self.top)
        return own + caps.stress(self.centre, depths, but=self)

    def steps(self) -> list[Step]:
        """The rows of a sheet that lead to its pressure."""
        length, width = self.sides
        sides, depth = f"{length:.4g} × {width:.4g}", msg("at a depth of {top:g} m", top=self.top)
        rows: list[Step] = [(msg("plan"), sides, "m", depth)]
        if not self.is_rectangle:
            rows = [
                (msg("plan"), float(self.plan.area), "m²", depth),
                (msg("equivalent rectangle"), sides, "m", msg("of the same area and elongation")),
                (msg("centre"), self.name, "m", msg("where the stress under the plan is greatest")),
            ]
        over = msg("{load:g} kN over the plan", load=self.load)
        if not self.dug:
            return [*rows, (msg("pressure p0"), self.pressure, "kPa", over)]
        return [
            *rows,
            (msg("pressure p"), self.pressure + self.dug, "kPa", over),
            dug_step(self.dug),
            (msg("pressure p0"), self.pressure, "kPa", "p − pc"),
        ]


def _under_edges(a: Floats, b: Floats, z: Floats) -> Floats:
    """Each edge's part in `Cap.influence`: (edges, depths). `z` is (depths,) or of that shape.

    An edge from a to b, (edges, 2) from the point, makes a triangle with it. With h the point's
    distance from the edge's line, t the distance along it from the foot of h, and
    R = √(h² + t² + z²), that adds

        [atan(t/h) − atan(tz/(hR)) + htz/((h² + z²)·R)]/2π, taken between the edge's ends.
    """
    along = (b - a) / np.hypot(*(b - a).T)[:, None]
    h = (a[:, 0] * along[:, 1] - a[:, 1] * along[:, 0])[:, None]
    t = np.array([(a * along).sum(axis=1), (b * along).sum(axis=1)])[..., None]
    h, has_area = np.where(h != 0, h, 1.0), h != 0
    R = np.sqrt(h * h + t * t + z * z)
    swept = np.arctan(t / h) - np.arctan(t * z / (h * R)) + h * t * z / ((h * h + z * z) * R)
    return np.asarray(has_area * (swept[1] - swept[0]) / (2 * np.pi))


class Caps:
    """All the caps that load the ground, as neighbours of a pile or of each other."""

    def __init__(self, caps: Sequence[Cap]) -> None:
        self.load = sum(max(cap.load, 0) for cap in caps)
        self.lowest = max((cap.top for cap in caps), default=0.0)
        self._pressing = [cap for cap in caps if cap.pressure > 0]
        self._numbers = {cap: number for number, cap in enumerate(self._pressing)}
        self._as_points = np.array([cap.as_point for cap in self._pressing]).reshape(-1, 5).T

    def stress(self, point: Floats, depths: Floats, but: Cap | None = None) -> Floats:
        """kPa under a point of the plan, from caps that are far enough off for it to be smooth."""
        if len(self._pressing) == (but in self._numbers):
            return np.zeros(len(depths))
        few = np.append(depths[:-1:_NEIGHBOUR_STRIDE], depths[-1])
        x, y, top, force, length = self._as_points
        r = np.hypot(x - point[0], y - point[1])
        others = np.arange(len(r)) != (self._numbers.get(but, -1) if but else -1)
        far = others & (r > _FAR * length)
        z = (few[:, None] - top[far]).clip(0)
        R2 = r[far] ** 2 + z * z
        total = 1.5 / np.pi * (z * z * z / (R2 * R2 * np.sqrt(R2)) @ force[far])
        if near := [self._pressing[i] for i in np.flatnonzero(others & ~far)]:
            starts, ends = zip(*(cap.edges_from(point) for cap in near), strict=True)
            of_caps = [(cap.top, cap.pressure) for cap in near]
            tops, pressures = np.repeat(of_caps, list(map(len, starts)), axis=0).T
            z = (few - tops[:, None]).clip(0)
            total += pressures @ _under_edges(np.vstack(starts), np.vstack(ends), z)
        return np.asarray(np.interp(depths, few, total))


def dug_step(dug: float) -> Step:
    return msg("ground dug out, pc"), dug, "kPa", msg("its effective weight")


def dug_weight(case: Case) -> float:
    """kPa: the effective overburden that a basement's pit takes off."""
    return float(overburden(case.ground, case.pit_depth)) if case.pit_depth else 0.0


def caps_of(case: Case) -> list[Cap]:
    """Each cap of the raft under its resultant, at its piles' tips or else at its underside."""
    slab, piles, dug = case.slab, case.piles, dug_weight(case)
    assert slab is not None
    homes = slab.cap_of(piles.xy) if len(piles) else np.zeros(0, int)
    caps = []
    for number, plan in enumerate(slab.caps):
        if len(own := np.flatnonzero(homes == number)):
            load, top = piles.load[own].sum(), round(float(piles.each("tip")[own].mean()), 9)
        else:
            actions = case.loading.service.actions
            inside = np.array([a.footprint.representative_point().coords[0] for a in actions])
            load = np.array([a.force for a in actions])[slab.cap_of(inside) == number].sum()
            top = slab.depth
        caps.append(Cap(plan, own, float(load), top, dug))
    return caps


def pressing(caps: Sequence[Cap], warnings: list[str]) -> list[Cap]:
    """The caps whose net pressure is over zero. Raises `NotApplicable` if there is none."""
    if not (found := [cap for cap in caps if cap.pressure > 0]):
        most = max(caps, key=lambda cap: cap.pressure)
        raise no_net_pressure(most.pressure + most.dug, most.dug)
    warnings += [
        msg(
            "The cap at {place} has a net pressure of {pressure:.4g} kPa, and is left out.",
            place=cap.name,
            pressure=cap.pressure,
        )
        for cap in caps
        if cap.pressure <= 0
    ]
    return found


def no_net_pressure(pressure: float, dug: float) -> NotApplicable:
    return NotApplicable(
        msg(
            "the net pressure is {net:.4g} kPa: the load gives {pressure:.4g} kPa, and the ground "
            "dug out weighed {dug:.4g} kPa. The ground is only recompressed, which the method "
            "does not calculate",
            net=pressure - dug,
            pressure=pressure,
            dug=dug,
        )
    )


def added_shares(case: Case, whole_if_deep: bool) -> tuple[Floats, list[str]]:
    """The share of each pile's load that is new to the ground in a basement, and a warning."""
    if not case.pit_depth:
        return np.ones(len(case.piles)), []
    if whole_if_deep and case.pit_depth > DEEP_BASEMENT:
        return np.ones(len(case.piles)), [
            msg(
                "The basement is over 5 m deep, so the piles' whole load counts as added, to cover "
                "recompression (JGJ 94 5.5.14)."
            )
        ]
    shares, warnings = np.zeros(len(case.piles)), list[str]()
    for cap in pressing([cap for cap in caps_of(case) if len(cap.piles)], warnings):
        shares[cap.piles] = cap.pressure / (cap.pressure + cap.dug)
    said = msg(
        "The ground dug out weighed {dug:.4g} kPa, so only {share:.0%} of the piles' load adds "
        "stress to the ground.",
        dug=dug_weight(case),
        share=shares @ case.piles.load / case.piles.load.sum(),
    )
    return shares, [said, *warnings]


def from_floor(piles: Layout, pit: float) -> Layout:
    """The piles with depths from a pit's floor, which is the half-space's surface."""
    shapes = tuple(replace(shape, head=shape.head - pit) for shape in piles.shapes)
    return replace(piles, shapes=shapes) if pit else piles

"""Randolph's closed forms for long piles under horizontal load and moment, alone or in groups.

M. F. Randolph 1981, The response of flexible piles to lateral loading, Géotechnique 31(2).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from pilebulb.analytic.methods.bending_charts import charts, curve_label
from pilebulb.analytic.methods.common import root_between
from pilebulb.analytic.methods.lateral.response import (
    Heads,
    LateralResponse,
    governing_loads,
    load_warnings,
)
from pilebulb.analytic.methods.lateral.rigid_cap import caps, from_pairs, lateral_pairs, solve_cap
from pilebulb.analytic.methods.resultant import needs_piles
from pilebulb.analytic.methods.settlement.randolph import axial_stiffness
from pilebulb.analytic.methods.stand_in import stand_in_sheets
from pilebulb.analytic.results import Deflection, NotApplicable, Sheet, steps
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.case import Case
from pilebulb.model.ground import Ground, conversions
from pilebulb.model.message import msg
from pilebulb.model.rigidity import round_moduli
from pilebulb.model.shape import PileShape

TITLE = msg("Randolph, lateral")
_SOURCE = msg(
    "Randolph 1981, Géotechnique 31(2): G*, Gc and ρ (paper's notation and a textbook); the head's "
    "movement and the interaction of fixed heads (second-hand, one source); the greatest moment, "
    "and the interaction of free heads and along the axis (recalled)"
)
_MOST_PILES = 3000  # every pile acts on every other, so time and memory grow as the square or more
_STEADY_RHO = (0.49, 1.01)  # from stiffness that grows from zero to uniform ground, with rounding
_LEAST_RATIO = 500  # Ep/Gc: at 200 the rotation is 11% from that of three-dimensional elements
_FREE_OVER_FIXED = 0.8  # the interaction factor of free heads over that of fixed ones
_REINFORCING = 0.5  # the share of the ground's settlement beside a pile that a long neighbour has


@dataclass(frozen=True, kw_only=True)
class RandolphLateral(LateralResponse):
    critical_length_m: float
    """Of the pile that bends most. What lies deeper hardly moves."""

    def deflection_rows(self) -> list[Deflection]:
        return [self.row("other")]


@dataclass(frozen=True)
class LongPile:
    """A pile that is longer than its critical length `lc`, in m and kPa."""

    shape: PileShape
    lc: float
    Gc: float
    found_rho: float

    @property
    def Ep(self) -> float:
        """EI/(πr⁴/4)."""
        return round_moduli(self.shape).bending

    @property
    def rho(self) -> float:
        """A stiff crust is taken as uniform ground, which is on the safe side."""
        return min(self.found_rho, 1.0)

    @cached_property
    def relative_stiffness(self) -> float:
        return float((self.Ep / self.Gc) ** (1 / 7))

    @cached_property
    def flexibility(self) -> Floats:
        """u = C(0.27H/a + 0.3M/a²) and θ = C(0.3H/a² + 0.8√ρ·M/a³), with a = lc/2."""
        a, C = self.lc / 2, self.relative_stiffness / (self.rho * self.Gc)
        coupling, turning = 0.3 * C / a**2, 0.8 * math.sqrt(self.rho) * C / a**3
        return np.array([[0.27 * C / a, coupling], [coupling, turning]])


def mean_modulus(ground: Ground, top: float, length: float) -> float:
    """The mean of G* = G(1 + 3ν/4) over a length below `top`."""
    parts = []
    for s, upper, lower in ground.between(top, top + length):
        E = s.E + 1e3 * (s.layer.E_increase_MPa_m or 0.0) * ((upper + lower) / 2 - s.top)
        parts.append((E / (2 + 2 * s.poisson) * (1 + 0.75 * s.poisson), lower - upper))
    moduli, thicknesses = np.transpose(parts)
    return float(np.average(moduli, weights=thicknesses))


def long_pile(ground: Ground, shape: PileShape) -> LongPile:
    """lc = 2r(Ep/Gc)^(2/7), where Gc is the mean of G* over lc. As lc·Gc grows, it has one root.

    ρ = G*(lc/4)/Gc. In layers, the mean over lc/2 stands for the value at its middle.
    """

    def excess(length: float) -> float:
        ratio = round_moduli(shape).bending / mean_modulus(ground, shape.head, length)
        return float(length - 2 * shape.radius * ratio ** (2 / 7))

    lc = root_between(excess, 1e-2 * shape.diameter, 1e4 * shape.diameter)
    if shape.length < lc:
        raise NotApplicable(
            msg(
                "a pile of {length:g} m is shorter than its critical length of {lc:.3g} m, so it "
                "moves more than these formulas give. Use elastic or m_method",
                length=shape.length,
                lc=lc,
            )
        )
    Gc = mean_modulus(ground, shape.head, lc)
    return LongPile(shape, lc, Gc, mean_modulus(ground, shape.head, lc / 2) / Gc)


def interaction(xy: Floats, reach: Floats, direction: Floats) -> Floats:
    """(n, n) for fixed heads: α = reach/s·(1 + cos²ψ), or 1 − 2/√(27α) if that is over 1/3.

    `reach` (n,) is 0.6ρ(Ep/Gc)^(1/7)·r, and ψ is the angle from `direction` to the other pile.
    """
    offsets = xy[:, None] - xy
    s = np.linalg.norm(offsets, axis=2) + np.eye(len(xy))
    alpha = np.sqrt(np.outer(reach, reach)) / s * (1 + (offsets @ direction / s) ** 2)
    alpha = np.where(alpha > 1 / 3, 1 - 2 / np.sqrt(27 * alpha), alpha)
    np.fill_diagonal(alpha, 1.0)
    return np.asarray(alpha)


class _Group:
    """Piles that act on each other. Arrays of pairs are (piles, 2, 2, ...), as `lateral_pairs`."""

    def __init__(self, case: Case, sizes: list[LongPile], members: Ints, shared: Floats) -> None:
        self.case, self.kind = case, case.piles.kind[members]
        self.xy = case.piles.xy[members]
        own = [sizes[kind] for kind in self.kind]
        self.own = np.array([size.flexibility for size in own])
        reach = np.array([0.6 * p.rho * p.relative_stiffness * p.shape.radius for p in own])
        push = shared[:, 3:5].sum(axis=0)
        x, y = push if push.any() else shared[:, 1:3].sum(axis=0)
        x, y = math.cos(angle := math.atan2(y, x)), math.sin(angle)
        self.axes = np.array([[x, y], [-y, x]])  # along the load, and across it
        self.alpha = [interaction(self.xy, reach, axis) for axis in self.axes]

    def _spread(self, own: Floats, alpha: Floats) -> Floats:
        return np.asarray(np.sqrt(np.outer(own, own)) * alpha)

    def _free(self, axis: int, row: int, column: int) -> Floats:
        """Free heads interact by 0.8α for u from H, its square for the coupling, and its cube."""
        alpha = _FREE_OVER_FIXED * self.alpha[axis]
        np.fill_diagonal(alpha, 1.0)
        return self._spread(self.own[:, row, column], alpha ** (1 + row + column))

    def _fixed(self, axis: int) -> tuple[Floats, Floats]:
        """The flexibility (n, n) of level heads, and each one's δHM/δMM as a column."""
        arm = self.own[:, 0, 1] / self.own[:, 1, 1]
        level = self.own[:, 0, 0] - arm * self.own[:, 0, 1]
        return self._spread(level, self.alpha[axis]), arm[:, None]

    def _turned(self, pairs: Floats, back: bool = False) -> Floats:
        return np.asarray(np.einsum("ab,pkb...->pka...", self.axes.T if back else self.axes, pairs))

    def under(self, forces: Floats) -> tuple[Floats, Floats]:
        """The forces and movements of heads with no cap. Level heads ignore the moments given."""
        forces, movements = self._turned(forces), np.zeros_like(forces)
        for axis in range(2):
            H, M = forces[:, :, axis].T
            if self.case.fixed_heads:
                flexibility, arm = self._fixed(axis)
                movements[:, 0, axis], forces[:, 1, axis] = flexibility @ H, -arm[:, 0] * H
            else:
                for row in range(2):
                    movements[:, row, axis] = self._free(axis, row, 0) @ H
                    movements[:, row, axis] += self._free(axis, row, 1) @ M
        return self._turned(forces, True), self._turned(movements, True)

    def stiffness(self, axial: Floats, movements: Floats) -> Floats:
        """The forces (n, 5, k) for movements of a cap: u − θ·δHM/δMM is that of level heads."""
        pairs = self._turned(lateral_pairs(movements))
        forces = np.zeros_like(pairs)
        for axis in range(2):
            u, turn = pairs[:, 0, axis], pairs[:, 1, axis]
            if self.case.fixed_heads:
                flexibility, arm = self._fixed(axis)
                forces[:, 0, axis] = H = np.linalg.solve(flexibility, u - arm * turn)
                forces[:, 1, axis] = turn / self.own[:, 1, 1, None] - arm * H
            else:
                forces[:, 0, axis] = np.linalg.solve(self._free(axis, 0, 0), u)
        loads = np.asarray(np.linalg.solve(axial, movements[:, 0]), float)
        return from_pairs(loads, self._turned(forces, True))

    def axial(self) -> Floats:
        """(n, n): Randolph and Wroth's flexibility, with α = 0.5·ln(rm/s)/ln(rm/r) out to rm."""
        if len(self.xy) == 1:  # it only settles, which bends nothing
            return self.own[:, :1, 0]
        kinds, which = np.unique(self.kind, return_inverse=True)
        sizes = [axial_stiffness(self.case, self.case.piles.shapes[kind]) for kind in kinds]
        k, rm, zeta = np.array([(a.stiffness, a.reach, a.zeta) for a in sizes])[which].T
        s = np.linalg.norm(self.xy[:, None] - self.xy, axis=2) + np.eye(len(k))
        alpha = self._spread(1 / zeta, np.log(self._spread(rm, 1 / s)).clip(0)) * _REINFORCING
        np.fill_diagonal(alpha, 1.0)
        return self._spread(1 / k, alpha)


def _heads(case: Case, sizes: list[LongPile], shared: Floats) -> Heads:
    """H alone bends a free pile by 0.1·H·lc/ρ. The greatest of that, M and their sum is a bound."""
    forces = lateral_pairs(shared)
    movements = np.zeros_like(forces)
    if not case.has_cap:
        forces, movements = _Group(case, sizes, np.arange(len(shared)), shared).under(forces)
    for members, _ in caps(case) if case.has_cap else ():
        group = _Group(case, sizes, members, shared[members])
        found = solve_cap(case, members, shared[members], partial(group.stiffness, group.axial()))
        forces[members], movements[members] = map(lateral_pairs, found)
        if not case.fixed_heads:
            movements[members] = group.under(forces[members])[1]
    arm = np.array([0.1 * size.lc / size.rho for size in sizes])[case.piles.kind, None]
    span, M = arm * forces[:, 0], forces[:, 1]
    return Heads(forces, movements, np.linalg.norm([span, M, span + M], axis=2).max(axis=0))


@needs_piles
def randolph_lateral(case: Case) -> RandolphLateral:
    """The heads' deflection and rotation, and the greatest moment, in elastic ground."""
    applied, piles = governing_loads(case), case.piles
    if len(piles) > _MOST_PILES:
        raise NotApplicable(msg("for {count:,} piles or fewer", count=_MOST_PILES))
    sizes = [long_pile(case.ground, shape) for shape in piles.shapes]
    shared = case.loading.on_heads(applied)
    heads = _heads(case, sizes, shared)
    pile = heads.governing
    at_head = np.vstack([heads.movements[pile], heads.forces[pile]]) @ heads.along
    label, size = curve_label(TITLE, case, applied, pile), sizes[piles.kind[pile]]
    return RandolphLateral(
        source=_SOURCE,
        working=(*stand_in_sheets(piles), _sheet(size), heads.sheet(piles.names)),
        warnings=tuple(dict.fromkeys([*load_warnings(case, shared), *_warnings(case, sizes)])),
        charts=charts(label, np.array([case.head_depth]), at_head[None], "points"),
        critical_length_m=size.lc,
        **heads.values(applied),
    )


def _warnings(case: Case, sizes: list[LongPile]) -> Iterator[str]:
    for size in sizes:
        if not _STEADY_RHO[0] <= size.found_rho <= _STEADY_RHO[1]:
            yield msg(
                "ρ = {found:.3g}, but the formulas are for stiffness that grows steadily with "
                "depth (0.5 to 1). They are used with {used:.3g}, and are rough here.",
                found=size.found_rho,
                used=size.rho,
            )
        if (ratio := size.Ep / size.Gc) < _LEAST_RATIO:
            yield msg(
                "Ep/Gc = {ratio:.3g}: in ground so stiff, the formulas may be 10% out or more.",
                ratio=ratio,
            )
        strata = case.ground.between(size.shape.head, size.shape.head + size.lc)
        yield from conversions((stratum for stratum, _, _ in strata), "E")
    if case.slab and case.slab.bears and case.has_cap:
        yield msg("The ground under the cap is left out, in bearing and in friction.")
    if case.has_cap and any(len(members) > 2 for members, _ in caps(case)):
        yield msg(
            "Interaction factors give the inner piles far too little shear and moment. Design "
            "every pile for the greatest."
        )
    if case.has_cap and case.slab and len(case.slab.caps) > 1:
        yield msg("Piles under separate caps are taken not to act on each other.")


def _sheet(pile: LongPile) -> Sheet:
    (sway, coupling), (_, turning) = 1e6 * pile.flexibility
    return steps(
        msg("One pile with a free head"),
        ("Ep", pile.Ep / 1e3, "MPa", "EI/(πr⁴/4)"),
        (msg("critical length lc"), pile.lc, "m", "2r·(Ep/Gc)^(2/7)"),
        ("Gc", pile.Gc / 1e3, "MPa", msg("the mean of G(1 + 3ν/4) over lc, from the head down")),
        ("ρ", pile.rho, "", msg("its mean over lc/2, divided by Gc; 1 at most")),
        ("u/H", sway, "mm/MN", "0.27·C/a; a = lc/2, C = (Ep/Gc)^(1/7)/(ρ·Gc)"),
        ("u/M = θ/H", coupling, "mrad/MN", "0.3·C/a²"),
        ("θ/M", turning, "mrad/MNm", "0.8·√ρ·C/a³"),
        (msg("greatest moment over H"), 0.1 * pile.lc / pile.rho, "m", "0.1·lc/ρ"),
    )

"""A cap's piles as JGJ 94 5.5 measures them, which decides the method that gives its settlement."""

from dataclasses import dataclass

import numpy as np

from pilebulb.analytic.methods.arrangement import arrangement
from pilebulb.analytic.methods.settlement.caps import Cap, caps_of
from pilebulb.analytic.results import Step
from pilebulb.model.case import Case
from pilebulb.model.layout import Layout
from pilebulb.model.message import msg

WIDEST_SPACING = 6
"""In diameters: 5.5.6 is for closer piles, and 5.5.14 for those farther apart."""
_FEW = 3  # piles under a column, which the commentary to 5.5.14 takes one by one
_EVEN = 0.05  # piles are evenly staggered if their nearest neighbours differ by less than this
_TURNED = 0.95  # a grid is turned in plan if it fills less than this of its extent in x and y


@dataclass(frozen=True, eq=False)
class PileGroup:
    """A square pile's d is that of the circle of its area, as in 5.5.10."""

    cap: Cap
    spacing: float
    """sa/d."""
    slenderness: float
    lines: float
    """nb."""
    rows: tuple[Step, ...]

    @property
    def elongation(self) -> float:
        return self.cap.sides[0] / self.cap.sides[1]

    @property
    def is_close(self) -> bool:
        """Whether the equivalent action of 5.5.6 is meant for it."""
        return self.lines > 1 and self.spacing <= WIDEST_SPACING

    @property
    def is_sparse(self) -> bool:
        """Whether the summation of 5.5.14 is meant for it."""
        return not self.is_close or len(self.cap.piles) <= _FEW


def pile_groups(case: Case) -> list[PileGroup]:
    """One for each cap that has piles. With no raft, all the piles are under one cap."""

    def derive() -> list[PileGroup]:
        caps = caps_of(case) if case.slab else [assumed_cap(case.piles)]
        return [pile_group(case.piles, cap) for cap in caps if len(cap.piles)]

    return case.remembered("pile groups", derive)


def assumed_cap(piles: Layout) -> Cap:
    """The rectangle that reaches one diameter beyond the outer piles' centres (4.2.1)."""
    import shapely

    centres, edge = shapely.multipoints(piles.xy - piles.centre), piles.each("diameter").max()
    plan = shapely.box(*np.add(centres.bounds, [-edge, -edge, edge, edge]))
    if arrangement(piles.xy).lines:
        turned = centres.minimum_rotated_rectangle
        turned = turned.buffer(edge, cap_style="square", join_style="mitre")
        plan = turned if turned.area < _TURNED * plan.area else plan
    top = round(float(piles.each("tip").mean()), 9)
    return Cap(plan, np.arange(len(piles)), float(piles.load.sum()), top)


def pile_group(piles: Layout, cap: Cap) -> PileGroup:
    xy, (length, width) = piles.xy[cap.piles], cap.sides
    diameter = float(np.sqrt(4 / np.pi * piles.each("area")[cap.piles]).mean())
    counted: str
    spaced: str
    if (placed := arrangement(xy)).lines:
        lines, counted = float(placed.lines[0]), msg("piles on the grid's short side (5.5.9)")
        spacing = placed.spacings[1] if placed.is_row else np.sqrt(np.prod(placed.spacings))
        spaced = msg("the piles' spacing")
    else:
        from scipy.spatial import KDTree

        lines, counted = float(np.sqrt(len(xy) * width / length)), "√(n·Bc/Lc) (5.5.9)"
        spacing, spaced = np.sqrt(cap.plan.area / len(xy)), "√(A/n)/d (5.5.10)"
        nearest = KDTree(xy).query(xy, 2)[0][:, 1]
        if np.ptp(nearest) <= _EVEN * nearest.min() and nearest.mean() > spacing:
            spacing, spaced = nearest.mean(), msg("the piles' spacing")
    ratio = round(float(spacing) / diameter, 6)
    slenderness = float(piles.each("length")[cap.piles].mean()) / diameter
    square = msg("d is that of the circle of equal area") if piles.shapes[0].side else ""
    rows = (
        ("sa/d", ratio, "", spaced),
        ("l/d", slenderness, "", square),
        ("Lc/Bc", length / width, "", ""),
        ("nb", lines, "", counted),
    )
    return PileGroup(cap, ratio, slenderness, lines, rows)

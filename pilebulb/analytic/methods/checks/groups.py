"""How the checks divide the piles: by size and borehole, by cap, and into blocks."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pilebulb.analytic.methods.cap_effect import END_BEARING
from pilebulb.analytic.methods.capacity.governing_piles import (
    LoadedPile,
    grounds,
    grounds_of_piles,
    in_borehole,
    unloaded,
)
from pilebulb.analytic.methods.capacity.ground_factors import is_liquefiable, liquefied_spans
from pilebulb.analytic.methods.capacity.resistance import Resistance, in_hole
from pilebulb.analytic.methods.common import cap_numbers
from pilebulb.analytic.methods.inputs import lacking, require
from pilebulb.analytic.results import NotApplicable
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.case import Case
from pilebulb.model.ground import Ground, Stratum
from pilebulb.model.message import msg
from pilebulb.model.shape import PileShape

CLOSE = 6  # diameters: JGJ 94 takes piles up to this far apart as one block (5.4.1, 5.5.6)
_RE_ENTRANT = 0.85  # an outline that fills less of its convex hull has a notch, as an L does


@dataclass(frozen=True, eq=False)
class LikePiles:
    """Piles of one size in one borehole. A pile between boreholes is in several such sets."""

    case: Case
    shape: PileShape
    ground: Ground
    borehole: str
    piles: Ints
    found: Resistance | NotApplicable

    @property
    def resistance(self) -> Resistance:
        if isinstance(self.found, NotApplicable):
            raise self.found
        return self.found

    @cached_property
    def kind(self) -> int:
        return int(self.case.piles.kind[self.piles[0]])

    @property
    def bearing(self) -> Stratum:
        return self.ground.at(self.shape.tip)

    @property
    def shaft(self) -> list[tuple[Stratum, float, float]]:
        """The strata beside the pile, each with its top and bottom there."""
        return list(self.ground.between(self.shape.head, self.shape.tip))

    @property
    def liquefies(self) -> bool:
        return any(is_liquefiable(stratum) for stratum, _, _ in self.shaft)

    def friction(self) -> list[tuple[Stratum, float, float, float]]:
        """`shaft` with ψl·qsik in kPa, for rules that take no size factor and no grouting."""
        self.require(lacking((stratum for stratum, _, _ in self.shaft), "qsik_kPa"))
        spans = liquefied_spans(self.case, self.ground, self.shape.head, self.shape.tip, [])
        return [
            (stratum, a, b, left * (stratum.layer.qsik_kPa or 0.0))
            for stratum, top, bottom in self.shaft
            for a, b, left in [s for s in spans if top <= s[0] < bottom] or [(top, bottom, 1.0)]
        ]

    def require(self, missing: Iterable[str]) -> None:
        """Stop if this ground lacks any of these inputs."""
        require(in_borehole(missing, self.borehole))

    @property
    def is_end_bearing(self) -> bool:
        """By 3.3.1. If its resistance is not known, it is taken as a friction pile."""
        if (given := self.case.methods.pile_checks.end_bearing) is not None:
            return given
        found = self.found
        return isinstance(found, Resistance) and found.base_kN > END_BEARING * found.ultimate_kN

    @property
    def unloaded(self) -> LoadedPile:
        """For the rules of detailing, which take no load."""
        return unloaded(self.case, self.shape, self.borehole)

    def among(self, piles: Ints) -> "LikePiles":
        return replace(self, piles=np.intersect1d(self.piles, piles))

    def located(self, note: str, pile: int | None = None, combination: str = "") -> str:
        """A check's note, with where and under what it governs."""
        if combination:
            note = msg("{name} ({detail})", name=note, detail=combination)
        if self.borehole:
            note = msg("{note}; borehole {name}", note=note, name=self.borehole)
        if pile is not None and len(self.case.piles) > 1:
            note = msg("{note}; pile {name}", note=note, name=self.case.piles.names[pile])
        return note


def like_piles(case: Case, among: Ints | None = None) -> list[LikePiles]:
    """All the sets, or what is left of them among some piles."""
    sets = case.remembered("like piles", lambda: list(_like_piles(case)))
    if among is None:
        return sets
    kinds = set(case.piles.kind[among].tolist())
    alike = (like for like in sets if like.kind in kinds)
    return [left for like in alike if len((left := like.among(among)).piles)]


def _like_piles(case: Case) -> Iterator[LikePiles]:
    for (borehole, ground), bears in zip(
        grounds(case).items(), grounds_of_piles(case).T, strict=True
    ):
        for kind in np.unique(case.piles.kind[bears]).tolist():
            found: Resistance | NotApplicable
            try:
                found = in_hole(case, kind, borehole)
            except NotApplicable as reason:
                found = reason.with_traceback(None)
            own = np.flatnonzero(bears & (case.piles.kind == kind))
            yield LikePiles(case, case.piles.shapes[kind], ground, borehole, own, found)


def groups(case: Case) -> list[Ints]:
    """The piles of each cap."""
    return _split(cap_numbers(case))


def blocks(case: Case, reach: float = CLOSE) -> list[Ints]:
    """Two or more piles of one cap, each within `reach` diameters of another."""
    if len(case.piles) < 2:
        return []
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    piles, caps = case.piles, cap_numbers(case)
    d = piles.each("diameter")
    i, j, distance = piles.pairs(1.001 * reach * d.max())
    near = ((distance / np.maximum(d[i], d[j])).round(6) <= reach) & (caps[i] == caps[j])
    links = coo_matrix((np.ones(near.sum()), (i[near], j[near])), shape=(len(d), len(d)))
    return [block for block in _split(connected_components(links)[1]) if len(block) > 1]


def _split(labels: Ints) -> list[Ints]:
    order = labels.argsort(kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


def aligned(xy: Floats) -> Floats:
    """Two or more points, (n, 2), along the sides of the least rectangle that holds them."""
    import shapely

    xy = xy - xy.mean(axis=0)
    corners = shapely.get_coordinates(shapely.multipoints(xy).minimum_rotated_rectangle)
    x, y = max(np.diff(corners, axis=0), key=np.linalg.norm)
    return np.asarray(xy @ np.array([[x, -y], [y, x]]) / np.hypot(x, y))


@dataclass(frozen=True)
class Outline:
    """Of a block, to its piles' outer faces, in m."""

    length: float
    width: float
    """These two are of the rectangle round it, shrunk to its area if it has a notch."""
    area: float
    perimeter: float


def outline(case: Case, block: Ints, reach: float = CLOSE) -> Outline:
    """A gap between piles that is over `reach` diameters wide is a notch."""
    import shapely

    xy, d = aligned(case.piles.xy[block]), case.piles.each("diameter")[block]
    half = case.piles.each("base_half_width")[block, None]
    hull = shapely.multipolygons(shapely.box(*(xy - half).T, *(xy + half).T)).convex_hull
    grown = half + (gap := reach / 2 * d.max())
    filled = shapely.union_all(shapely.box(*(xy - grown).T, *(xy + grown).T))
    area = filled.buffer(-gap, join_style="mitre").area
    width, length = sorted(((xy + half).max(axis=0) - (xy - half).min(axis=0)).tolist())
    if area > _RE_ENTRANT * hull.area:
        return Outline(length, width, hull.area, hull.length)
    scale = (area / (length * width)) ** 0.5
    return Outline(scale * length, scale * width, area, hull.length)

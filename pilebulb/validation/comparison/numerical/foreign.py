"""Someone else's result: sampled at its nodes, since its Gauss points are not known."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from pilebulb.analytic import case_fields as fields
from pilebulb.analytic.case_fields import reference_settlement
from pilebulb.model.arrays import Bools, Floats, Ints
from pilebulb.model.case import Case
from pilebulb.model.errors import InputError
from pilebulb.model.message import msg
from pilebulb.model.positions import (
    ROUNDING,
    axis_of,
    central_pile,
    centre_of,
    floor_of,
    plate_of,
    spots_on,
    to_underside,
)
from pilebulb.model.pushing import crosses_middle, is_mostly_vertical, push_direction
from pilebulb.validation.comparison.numerical.foreign_heads import heads_of, mirrored
from pilebulb.validation.comparison.numerical.interface import (
    Heads,
    Line,
    LineSamples,
    Nodes,
    Numerical,
    Quantity,
    WeightedSamples,
    component,
    within_ground,
)
from pilebulb.validation.fe.solution import Model
from pilebulb.validation.foreign.observed import Observed

if TYPE_CHECKING:
    from pilebulb.validation.comparison.numerical.foreign_grid import Interpolator

FEWEST_NODES = 4
"""Fewer than one tetrahedron's corners say nothing about a field."""
SAME_LEVEL = 1e-3
"""m: depths that differ by less are one level, written with few digits."""
_GAUGE_SEARCH = 4  # base radii from an axis: nodes further out are not searched for a gauge
_OFF_HEAD = 1.5  # radii from a pile's axis: beyond the corners of even a square head
_ON_LINE = 0.3  # of a cell: a node further from a profile's line is in the next row of nodes
_BESIDE_RAFT = 0.1  # of the zone's radius: no more is left out under a raft, however coarse a mesh
_PROFILE_BINS = 80  # one node is kept in each, so that a fine mesh's marks stay apart


@dataclass(frozen=True, eq=False)
class ForeignResult(Numerical):
    """`case` has `[transfer]` if, and only if, the result is taken for a loads model.

    Arrays of nodes hold indices into `observed.points`.
    """

    case: Case
    observed: Observed

    def __post_init__(self) -> None:
        crossed, observed = np.array(crosses_middle(self.case)), self.observed
        if (crossed & (np.array(observed.mirror) | observed.section)).any():
            raise InputError(
                msg(
                    "The result is a section, or ends at a plane through the foundation's middle, "
                    "but the case's horizontal load or moment is not symmetric so. Check a whole "
                    "3D model, or a half that is cut along the load."
                )
            )

    @property
    def model(self) -> Model:
        return "loads" if self.case.transfer else "pile"

    @property
    def is_section(self) -> bool:
        return self.observed.section

    @property
    def has_stress(self) -> bool:
        return self.observed.vertical_stress is not None

    def has(self, quantity: Quantity) -> bool:
        return self._nodal(quantity) is not None

    @cached_property
    def depth(self) -> float:
        return float(self.observed.points[:, 2].max())

    @cached_property
    def middle(self) -> Floats:
        """Of the domain in plan."""
        centre, observed = np.array(centre_of(self.case)), self.observed
        if observed.section:
            return centre
        plan = observed.points[observed.volumes > 0, :2]
        return np.where(observed.mirror, centre, (plan.min(axis=0) + plan.max(axis=0)) / 2)

    @cached_property
    def half_widths(self) -> Floats:
        """How far the domain reaches from its middle, along x and along y."""
        reach = abs(self.observed.points[:, :2] - self.middle).max(axis=0)
        return np.full(2, reach.max()) if self.observed.round_plan else reach

    @property
    def half_width(self) -> float:
        return float(self.half_widths.min())

    @cached_property
    def has_walls(self) -> bool:
        observed, slab = self.observed, plate_of(self.case)
        above = (observed.points[:, 2] < floor_of(self.case) - SAME_LEVEL) & (observed.volumes > 0)
        return bool(slab and not slab.covers(observed.points[above, :2], self.zone.rim).all())

    @property
    def caveats(self) -> list[str]:
        if self.case.is_bonded or not self.shares_underside:
            return []
        return [
            msg(
                "The result's raft shares its nodes with the ground, so it is bonded, while the "
                'case\'s is smooth. To compare like with like, set contact = "bonded" under '
                "[group]."
            )
        ]

    @property
    def shares_underside(self) -> bool:
        """Whether most nodes of the slab's underside, off the piles' heads, are the ground's."""
        observed, slab = self.observed, plate_of(self.case)
        if slab is None or observed.in_raft is None:
            return False
        under = observed.in_raft & (abs(observed.points[:, 2] - slab.depth) < SAME_LEVEL)
        under &= self.to_piles > _OFF_HEAD * self.case.piles.each("radius").max(initial=0.0)
        return bool(under.any() and np.median(observed.volumes[under]) > 0)

    def at(self, nodes: Ints) -> Floats:
        """The nodes' places, kept within the ground against rounding."""
        return within_ground(self.case, self.observed.points[nodes])

    @cached_property
    def in_ground(self) -> Bools:
        """Nodes of the case's ground: not above it, under its base, in a pile or in a raft."""
        whole = replace(self.zone, radius=np.inf, depth=self.case.ground.rigid_base or np.inf)
        return whole.holds(self.case, self.observed.points) & (self.observed.volumes > 0)

    @cached_property
    def distance(self) -> Floats:
        """From each node to the nearest pile, or to the underside of a plate that bears."""
        if (slab := plate_of(self.case)) and slab.bears:
            return np.minimum(self.to_piles, to_underside(slab, self.observed.points))
        return self.to_piles

    @cached_property
    def to_piles(self) -> Floats:
        """From each node to the nearest pile's axis, between its head and its tip."""
        piles, points = self.case.piles, self.observed.points
        if not len(piles):
            return np.full(len(points), np.inf)
        r, pile = KDTree(piles.xy).query(points[:, :2], workers=-1)
        along = points[:, 2].clip(piles.shapes[0].head, piles.each("tip")[pile])
        return np.asarray(np.hypot(r, points[:, 2] - along))

    @cached_property
    def in_zone(self) -> Ints:
        nodes = np.flatnonzero(self.in_ground & self.zone.holds(self.case, self.observed.points))
        if len(nodes) < FEWEST_NODES:
            raise InputError(
                msg(
                    "The result has only {count} nodes in the {zone}. Export the ground round the "
                    "piles too.",
                    count=len(nodes),
                    zone=self.zone.description,
                )
            )
        return nodes

    def samples(self, quantity: Quantity) -> WeightedSamples | None:
        nodes, values = self.in_zone, self._nodal(quantity)
        if values is None:
            return None
        if quantity == "vertical_stress":
            nodes = nodes[self._clear_of_jumps(nodes) & np.isfinite(values[nodes])]
        if len(nodes) < FEWEST_NODES:
            return None
        return WeightedSamples(self.at(nodes), values[nodes], self.observed.volumes[nodes])

    def _nodal(self, quantity: Quantity) -> Floats | None:
        observed = self.observed
        if "stress" in quantity:
            return observed.vertical_stress if quantity == "vertical_stress" else None
        is_known = quantity == "settlement" or observed.has_horizontal
        return component(self.case, quantity, observed.displacement) if is_known else None

    def _clear_of_jumps(self, nodes: Ints) -> Bools:
        """Which nodes are a cell away from where stress jumps, since solvers average there.

        It jumps across a loaded tip, and across the whole surface of a real pile or a plate.
        """
        observed, clear = self.observed, np.ones(len(nodes), bool)
        if slab := plate_of(self.case):
            reach = np.minimum(observed.sizes[nodes], _BESIDE_RAFT * self.zone.radius)
            clear = to_underside(slab, observed.points[nodes]) > reach
        return clear & self._clear_of_piles(nodes) if self.case.pile else clear

    def _clear_of_piles(self, nodes: Ints) -> Bools:
        observed, piles = self.observed, self.case.piles
        r, pile = KDTree(piles.xy).query(observed.points[nodes, :2], workers=-1)
        z, tip = observed.points[nodes, 2], piles.each("tip")[pile]
        top = tip if self.model == "loads" else piles.shapes[0].head
        bottom = tip + (self.model == "pile") * piles.each("dish")[pile]
        beside_bell = z > tip - piles.each("bell_height")[pile] - ROUNDING
        radius = np.where(beside_bell, piles.each("base_radius")[pile], piles.each("radius")[pile])
        gap = np.hypot((r - radius).clip(0), z - z.clip(top, bottom))
        return np.asarray(gap > np.minimum(observed.sizes[nodes], radius))

    @cached_property
    def gauges(self) -> Ints:
        """For each pile, the node where its settlement is read.

        That is the one nearest to its tip's centre or its head's, in a mirror image if need be.
        A raft with no piles is read at the ground's nodes that are nearest to even spots under it.
        """
        case, points, centre = self.case, self.observed.points, np.array(centre_of(self.case))
        piles, slab = case.piles, None if case.pile else case.slab
        xy = spots_on(slab) if slab else piles.xy
        if slab and self.observed.section:
            xy = centre + np.outer(np.hypot(*(xy - centre).T), [1, 0])
        mirrored = centre + abs(xy - centre) * np.sign(points[:, :2].mean(axis=0) - centre)
        xy = np.where(self.observed.mirror, mirrored, xy)
        if slab:
            wanted = np.column_stack([xy, np.full(len(xy), slab.depth)])
            near = np.flatnonzero((self.observed.volumes > 0) & (points[:, 2] >= slab.depth))
        else:
            wanted = np.column_stack([xy, piles.each("tip" if self.model == "loads" else "head")])
            reach = max(_GAUGE_SEARCH * piles.each("base_radius").max(), 2 * self.to_piles.min())
            near = np.flatnonzero(self.to_piles < reach)
            if self.model == "pile" and (lines := self.observed.lines) is not None:
                beams = np.intersect1d(lines, near[self.to_piles[near] < ROUNDING + SAME_LEVEL])
                gaps, nearest = KDTree(points[beams]).query(wanted)
                if (gaps < SAME_LEVEL).all():  # an embedded beam may slip in the ground round it
                    return np.asarray(beams[nearest])
        return np.asarray(near[KDTree(points[near]).query(wanted)[1]])

    @cached_property
    def gauges_on_heads(self) -> bool:
        """Whether each gauge is on a real pile's head, and so settles as the head does."""
        piles, gauges = self.case.piles, self.gauges
        if self.model == "loads" or not len(piles):
            return False
        in_pile = self.to_piles[gauges] <= piles.each("radius").min() + ROUNDING
        level = abs(self.observed.points[gauges, 2] - piles.shapes[0].head) < SAME_LEVEL
        return bool((in_pile & level).all())

    def heads(self) -> Heads | None:
        return self._heads

    @cached_property
    def _heads(self) -> Heads | None:
        return heads_of(self)

    def exact_at_gauges(self, case: Case) -> float:
        """The exact mean settlement at the gauges, for the case or a variant of it."""
        if self.gauges_on_heads:
            return reference_settlement(case, "pile")
        return float(fields.settlement(case, self.at(self.gauges)).mean())

    @cached_property
    def exact_settlement(self) -> float:
        return reference_settlement(self.case, self.model)

    @cached_property
    def settlement_ratio(self) -> float:
        """Their settlement over the exact one, both at the gauges."""
        theirs = self.observed.displacement[self.gauges, 2].mean()
        return float(theirs / self.exact_at_gauges(self.case))

    @property
    def settlement(self) -> float:
        """By the ratio, so that a gauge which misses the pile's centre is not taken for error.

        Where it is pushed, the exact one may be nil, and so it is by the difference.
        """
        if not is_mostly_vertical(self.case):
            theirs = self.observed.displacement[self.gauges, 2].mean()
            return float(self.exact_settlement + theirs - self.exact_at_gauges(self.case))
        return self.settlement_ratio * self.exact_settlement

    def along(self, line: Line) -> LineSamples:
        """The nodes that are nearest to the line, with their own values."""
        case, observed, end = self.case, self.observed, self.zone.depth
        if case.pile:
            gauge = self.gauges[central_pile(case)]
        else:
            gaps = np.hypot(*(observed.points[:, :2] - axis_of(case)).T)
            gauge = np.where(self.in_ground, gaps + self.distance, np.inf).argmin()
        centre = observed.points[gauge, :2]
        (x, y), depth = (observed.points[:, :2] - centre).T, observed.points[:, 2]
        if line == "axis":
            position, off_line = depth, np.hypot(x, y)
        elif plate_of(case):  # to one side, since the other need not be its image
            end += case.extent[1, 0] - centre[0]
            position, off_line = (
                x.clip(0),
                np.hypot(np.hypot(y, x.clip(max=0)), depth - self.zone.floor),
            )
        else:
            position, off_line, end = abs(x), np.hypot(y, depth), end + np.ptp(self.case.piles.x)
        on_line = (position <= end) & (off_line <= _ON_LINE * observed.sizes)
        nodes = np.flatnonzero(self.in_ground & on_line)
        nodes = nodes[np.argsort(off_line[nodes], kind="stable")]
        bins = (_PROFILE_BINS * position[nodes] / end).astype(int)
        nodes = nodes[np.unique(bins, return_index=True)[1]]
        stress = observed.vertical_stress
        if stress is not None and observed.stress_doubt and line == "axis":
            known = nodes[np.isfinite(stress[nodes])]  # it is not known on the concrete's face
            nodes = known if 2 * len(known) > len(nodes) else nodes
        stress = stress[nodes] if stress is not None and np.isfinite(stress[nodes]).all() else None
        return LineSamples(position[nodes], self.at(nodes), observed.displacement[nodes, 2], stress)

    def values_at(self, quantity: Quantity, points: Floats) -> Floats:
        values = self._nodal(quantity)
        if values is None:
            return np.full(len(points), np.nan)
        if quantity != "horizontal_displacement":
            return self._interpolator(values, points)
        weights = mirrored(self.case, self.observed, points[:, :2]) * push_direction(self.case)
        if self.observed.section:  # its one horizontal component is radial
            bearings = np.angle((points[:, :2] - centre_of(self.case)) @ [1, 1j])
            weights = np.outer(np.cos(bearings), [1, 0])
        parts = (self._interpolator(u, points) for u in self.observed.displacement.T[:2])
        return np.asarray(sum(weight * part for weight, part in zip(weights.T, parts, strict=True)))

    @cached_property
    def _interpolator(self) -> "Interpolator":
        from pilebulb.validation.comparison.numerical.foreign_grid import Interpolator

        return Interpolator(self.case, self.observed)

    def nodes(self) -> Nodes:
        observed = self.observed
        settlement = observed.displacement[:, 2]
        parted = None if observed.in_raft is None else observed.in_raft & (observed.volumes == 0)
        nodes = Nodes.clipped(
            self.case, observed.points, settlement, observed.vertical_stress, parted
        )
        return replace(nodes, sideways=self._nodal("horizontal_displacement"))

    def write_vtu(self, path: Path, arrays: dict[str, NDArray[Any]]) -> None:
        """Their own mesh and arrays, in their axes and units, with ours added."""
        from pilebulb.validation.comparison.numerical.foreign_grid import as_vtu

        path.write_bytes(as_vtu(self.observed.grid, arrays))

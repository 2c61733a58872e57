"""The exact solution in a model's own domain, by the method of images.

The bottom is a rigid base, which the layered solution holds exactly. Each side is a mirror. With
half-widths a and b, and w₀ the foundation's field over that base,

    w(x, y, z) = Σᵢⱼ sᵢⱼ w₀(x − 2ia, y − 2jb, z).

On rollers sᵢⱼ = 1: the images settle with the foundation, and no shear crosses a side. At fixed
sides sᵢⱼ = (−1)^(i+j): alternate images rise, so that the side does not settle. That is only an
approximation, since the side is still free to move outward. A cylinder counts as the square of the
same area.

An image is the foundation's resultant, as forces on one vertical line. A raft may be nearly as wide
as its model, and off its middle, so its image is four such lines, each truly mirrored.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pilebulb.analytic import case_fields as fields
from pilebulb.analytic.fields.harmonics import FLAT, ZZ, W
from pilebulb.analytic.fields.load_sets import LoadSet
from pilebulb.analytic.fields.loading import Loading, Medium
from pilebulb.analytic.fields.superposition import superpose
from pilebulb.analytic.foundation.field import foundation_field
from pilebulb.analytic.methods.friction.transfer import pile_loads
from pilebulb.analytic.methods.settlement.elastic_model import medium_of, solved
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.case import Case
from pilebulb.model.positions import ROUNDING, deepest_tip, plate_of
from pilebulb.validation.comparison.numerical.foreign import SAME_LEVEL, ForeignResult
from pilebulb.validation.comparison.numerical.interface import within_ground
from pilebulb.validation.comparison.walls import backfilled

_MOST_IMAGES = 60  # each way along an axis, which bounds the work in a very narrow model
_REACH = 7  # depths of the base: settlement over a base dies away exponentially, and is nil by then
_CONTRAST_POWER = 0.25  # a stiff crust bends as a plate on springs, over a length that grows so
_ON_SIDE = 0.9999  # of the half-width: a node this far out is on the model's side
_HELD = 1e-12  # of the greatest displacement: a support leaves no more than rounding
_SHAFT_FORCES = 6  # images are far away, and from there a shaft looks like this many point forces
_PILES_SAMPLED = 20  # enough to give the group's mean shape of friction
_FRICTION_STEPS = 240  # of the midpoint rule down a shaft, 40 to each force
_FINEST_DETAIL = 8  # parts of the half-width: an image's field needs no finer table


@dataclass(frozen=True, eq=False)
class Confined:
    """The exact solution for `ground`, a case like the result's, in the result's own domain.

    A pit's walls are stood for by the share `walls` of the change that backfilling it would make.
    """

    result: ForeignResult
    ground: Case
    walls: float = 0.0

    @cached_property
    def case(self) -> Case:
        """The same over a rigid base at the result's bottom."""
        case, depth = self.ground, self.result.depth
        toe = max((shape.tip + shape.dish for shape in case.piles.shapes), default=case.head_depth)
        if abs(depth - (case.ground.rigid_base or np.inf)) < SAME_LEVEL:
            return case
        site = case.site.model_copy(update={"rigid_base_m": max(depth, toe + SAME_LEVEL)})
        return case.remembered(f"over a base at {depth}", lambda: case.on_ground(site=site))

    @cached_property
    def fixed_sides(self) -> bool:
        """Whether the domain's sides are held from settling."""
        observed, result = self.result.observed, self.result
        offsets = abs(observed.points[:, :2] - result.middle) / result.half_widths
        out = np.hypot(*offsets.T) if observed.round_plan else offsets.max(axis=1)
        return bool(
            abs(observed.displacement[out > _ON_SIDE, 2]).max()
            <= _HELD * abs(observed.displacement).max()
        )

    @cached_property
    def resultant(self) -> tuple[Floats, Floats]:
        """The whole foundation's load as forces (kN) at a few depths: depths first, then forces.

        The first is a raft's pressure on the ground, and the last is the load on the bases.
        """
        case, edges = self.case, np.linspace(0, 1, _SHAFT_FORCES + 1)
        head, tip = case.head_depth, deepest_tip(case)
        if not case.pile:
            return np.array([head]), np.array([case.total_load])
        cuts = head + (tip - head) * edges
        if case.transfer:
            shares, on_top = _pattern_forces(case, cuts), 0.0
        else:
            answer = solved(case, "layered")
            below = sum(
                kind.pile.elements.below(cuts - ROUNDING)
                @ own[:, : len(kind.pile.elements)].sum(axis=0)
                for kind, own in answer.system.by_type(answer.forces)
            )
            shares, on_top = -np.diff(np.r_[below, 0]), case.total_load - np.asarray(below)[0]
        forces = np.r_[on_top, shares]
        depths = np.r_[head, (cuts[1:] + cuts[:-1]) / 2, tip]
        return depths, forces * case.total_load / forces.sum()

    @cached_property
    def lines(self) -> Floats:
        """Where in plan the resultant acts, as (n, 2), in equal parts.

        A raft's four have the centroid and the second moments of the forces on the ground.
        """
        case = self.case
        if not plate_of(case):
            return np.array([case.load_point])
        answer = solved(case, "layered")
        xy, forces = case.piles.xy, answer.loads
        if contact := answer.system.contact:
            xy, forces = (
                np.vstack([xy, contact.polygons.centres]),
                np.r_[forces, answer.cell_forces],
            )
        offsets = xy - case.load_point
        variances, axes = np.linalg.eigh(offsets.T * forces @ offsets / forces.sum())
        arms = (axes * np.sqrt(2 * variances.clip(0))).T
        return np.asarray(np.vstack([arms, -arms]) + case.load_point)

    def copies(
        self,
        offsets: Floats,
        weights: Floats,
        points: Floats,
        component: int,
        load: tuple[Floats, Floats] | None = None,
    ) -> Floats:
        """Σ weight·field of copies of the resultant, or of `load`, at points (n, 3).

        `offsets` (m, 2) shift each copy in plan, and `weights` (m,) scale it.
        """
        medium = medium_of(self.case, "layered")
        places = offsets + self.case.load_point
        return self._field(medium, places, weights, points, component, load or self.resultant)

    def _field(
        self,
        medium: Medium,
        places: Floats,
        weights: Floats,
        points: Floats,
        component: int,
        load: tuple[Floats, Floats],
    ) -> Floats:
        depths, forces = load
        radius = float(
            self.case.piles.each("radius").min() if self.case.pile else self.result.zone.rim
        )
        bands = np.vstack(
            [Loading.disc(radius, z, f).bands for z, f in zip(depths, forces, strict=True)]
        )
        loading = Loading(
            bands, np.array([[max(radius, self.result.half_width / _FINEST_DETAIL), depths[-1]]])
        )
        family = LoadSet((loading,), places, weights[:, None])
        points = within_ground(self.case, points)
        return np.asarray(superpose(medium, [family], points, [(component, FLAT)])[0])

    @cached_property
    def reach(self) -> float:
        """The distance beyond which a load over the base moves nothing."""
        contrast = self.case.elastic_ground.contrast
        return float(_REACH * self.result.depth * contrast**_CONTRAST_POWER)

    def images(self, points: Floats, component: int = W, filled: bool = False) -> Floats:
        """What the sides add at the points; if `filled`, with the pit backfilled."""
        result = self.result
        periods = result.half_widths * (np.sqrt(np.pi) if result.observed.round_plan else 2)
        counts = np.minimum(np.ceil(self.reach / periods), _MOST_IMAGES).astype(int)
        i, j = (n.ravel() for n in np.meshgrid(*(np.arange(-c, c + 1) for c in counts)))
        i, j = i[(i != 0) | (j != 0)], j[(i != 0) | (j != 0)]
        signs = (-1.0) ** (i + j) if self.fixed_sides else np.ones(len(i))
        steps, case = np.column_stack([i, j]), self.case
        mirrored = (-1.0) ** steps[:, None] * (self.lines - result.middle)
        places = (result.middle + (steps * periods)[:, None] + mirrored).reshape(-1, 2)
        weights = signs.repeat(len(self.lines)) / len(self.lines)
        medium = backfilled(case).system.medium if filled else medium_of(case, "layered")
        return self._field(medium, places, weights, points, component, self.resultant)

    def settlement(self, nodes: Ints) -> Floats:
        points = self.result.at(nodes)
        return self._walled(fields.settlement(self.case, points) + self.images(points), points, W)

    def stress(self, nodes: Ints) -> Floats:
        points = self.result.at(nodes)
        bare = fields.vertical_stress(self.case, points) + self.images(points, ZZ)
        return self._walled(bare, points, ZZ)

    def _walled(self, bare: Floats, points: Floats, component: int) -> Floats:
        if not self.walls:
            return bare
        filled = self._backfilled(points, component) + self.images(points, component, filled=True)
        return bare + self.walls * (filled - bare)

    def _backfilled(self, points: Floats, component: int) -> Floats:
        answer, piles = backfilled(self.case), self.case.piles
        return np.asarray(foundation_field(answer, piles, points, [(component, FLAT)])[0])

    @cached_property
    def over_base(self) -> float:
        """Settlement at the gauges with the result's depth, but no sides."""
        return self.result.exact_at_gauges(self.case)

    @cached_property
    def within_sides(self) -> float:
        """The same with the sides."""
        return self.over_base + self._of_sides(filled=False)

    @cached_property
    def backfilled_at_gauges(self) -> float:
        """The same with the pit backfilled."""
        result = self.result
        if result.gauges_on_heads:
            return backfilled(self.case).settlement + self._of_sides(filled=True)
        own = float(self._backfilled(result.at(result.gauges), W).mean())
        return own + self._of_sides(filled=True)

    @property
    def at_gauges(self) -> float:
        """With the bottom, the sides and a pit's walls."""
        change = self.backfilled_at_gauges - self.within_sides if self.walls else 0.0
        return self.within_sides + self.walls * change

    def _of_sides(self, filled: bool) -> float:
        """What the sides add at the gauges.

        By Betti's reciprocal theorem (1872), a real pile follows the mean of the images' settlement
        along it, weighted by the forces that it passes to the ground.
        """
        result = self.result
        if result.model == "loads":
            return float(self.images(result.at(result.gauges)).mean())
        (depths, forces), count = self.resultant, len(self.lines)
        points = np.column_stack([self.lines.repeat(len(depths), axis=0), np.tile(depths, count)])
        return float(np.average(self.images(points, W, filled), weights=np.tile(forces, count)))


def _pattern_forces(case: Case, cuts: Floats) -> Floats:
    """A load pattern's force between each pair of `cuts`, then on the tips, to some scale."""
    forces = np.zeros(len(cuts))
    for load in pile_loads(case)[:: max(1, len(case.piles) // _PILES_SAMPLED)]:
        z = np.linspace(load.depths[0], load.tip, _FRICTION_STEPS + 1)
        middles = (z[1:] + z[:-1]) / 2
        friction = np.interp(middles, load.depths, load.friction) * np.diff(z)
        forces[:-1] += load.perimeter * np.histogram(middles, cuts, weights=friction)[0]
        forces[-1] += load.tip_force
    return forces

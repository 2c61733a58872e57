"""A pile's surface as shapes of traction, each carrying a unit force.

Along the shaft they are hat functions, broken at each layer. The base, a buried head, a bell and a
dish are rings of even traction: level annuli, or short cylinders where the surface is steep.

Among hundreds of thin layers the hats are broken only at the greatest contrasts. Each then has a
twin that is multiplied by the layers' shear modulus, so that stiff layers can draw more friction.

See "One pile" and "Thin layers" in docs/theory.md.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.spans import interval_edges, pieces, runs
from pilebulb.analytic.fields.tabulation import graded_edges
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.shape import PileShape

_X, _W = np.polynomial.legendre.leggauss(3)  # Gauss points at which a band's settlement is sampled
_X, _W = (_X + 1) / 2, _W / 2  # on [0, 1]
RINGS = np.array([0, 0.4, 0.68, 0.85, 0.94, 0.982, 1])  # crowded at the rim, as traction is
_HEAD_RINGS = RINGS[::2]  # a buried head takes little load, so half as many serve
_BELL_STEPS = 8  # rings on a bell's slope, crowded at its foot
_RIM_CUT = 0.7  # of the way down a bell's rim: the shorter ring is next to the base's singular edge
_THINNEST = 1e-6  # m: a boundary this near to an element's end would only cut off a sliver

# Lengths of the shaft's elements. docs/verification.md has the accuracy that they give.
_LONGEST = 6  # radii: away from the ends and from boundaries, friction varies slowly
FEWEST = 6  # elements along a pile, however short it is
_SHORTEST = 0.1  # radii, at the head and the tip, where friction is singular
_LEAST_GRADING = 8  # the longest element over the shortest, so that a stub is graded too
_THICK_LAYER = 3  # radii: a thicker layer has room for a node beside each of its boundaries,
_BESIDE_BOUNDARY = 0.5  # this many radii from it, where friction changes quickly,
_NODE_CLEARANCE = 0.3  # unless there is already a node within this many radii
_UNEVEN = 0.02  # a hat gets a twin if the shear modulus along it varies by this share of its mean
_RADIAL_REACH = 3  # radii from the pile's ends, and a third of that from a change of layer
_DRAINED = 0.42  # the Poisson ratio up to which ground's constrained modulus is under 2.6·E

_Band = tuple[float, float, float, float, float, float]


@dataclass(frozen=True, eq=False)
class Elements:
    """The shapes of traction on one pile.

    `bands` (bands, 6) are as in `Loading`, and band i belongs to the shape of traction `owner[i]`.
    `shape` is the pile's geometry. `patch` numbers the part of the surface that each shape of
    traction is on: a hat and its twin share one.
    """

    shape: PileShape
    bands: Floats
    owner: Ints
    patch: Ints

    @classmethod
    def on(
        cls, shape: PileShape, medium: Layered, covered: bool = False, fewest: int = FEWEST
    ) -> "Elements":
        """Shapes for the shaft, the bell, the base and a buried head, scaled to unit forces."""
        interfaces = medium.main_interfaces(shape.head, shape.tip)
        hats, owner, patch = _hats(shape.radius, *_shaft(shape, interfaces, fewest), medium)
        rings = [*_bell(shape, interfaces), *_base(shape)]
        if shape.head > 0 and not covered:
            rings += _annuli(shape.radius * _HEAD_RINGS, np.full(3, shape.head))
        bands, numbers = np.concatenate([hats, rings]), np.arange(1, len(rings) + 1)
        owner, patch = np.append(owner, owner[-1] + numbers), np.append(patch, patch[-1] + numbers)
        forces = np.bincount(owner, _lengths(bands) * (bands[:, 2] + bands[:, 5]) / 2)
        bands[:, 2::3] /= forces[owner, None]
        return cls(shape, bands, owner, patch)

    def __len__(self) -> int:
        return int(self.owner[-1]) + 1

    def restrained(self, medium: Layered) -> Ints:
        """The shapes that take radial traction: those near the ends, or near a change of layer.

        Along the rest of the shaft, friction moves no ground radially. Nearly undrained ground is
        restrained only at the ends: shut inside a long pile, it would stiffen it.
        """
        shape, reach = self.shape, _RADIAL_REACH * self.shape.radius
        tops, bottoms = self.bands[:, 1], self.bands[:, 4]
        near = (bottoms < shape.head + reach) | (tops > shape.tip - shape.bell_height - reach)
        changes = medium.layer(bottoms + reach / 3) > medium.layer((tops - reach / 3).clip(0))
        is_drained = medium.nu[medium.layer((tops + bottoms) / 2)] <= _DRAINED
        return np.flatnonzero(np.bincount(self.owner, ~(near | (changes & is_drained))) == 0)

    @cached_property
    def samples(self) -> tuple[Floats, Floats]:
        """Depths, and weights (shapes, depths) that average a function of depth over each shape."""
        _, c0, f0, _, c1, f1 = self.bands.T[..., None]
        depths, at = np.unique(c0 + (c1 - c0) * _X, return_inverse=True)
        shares = _lengths(self.bands)[:, None] * _W * (f0 + (f1 - f0) * _X)
        weights = np.zeros((len(self), len(depths)))
        np.add.at(weights, (self.owner.repeat(len(_X)), at.ravel()), shares.ravel())
        return depths, weights

    @cached_property
    def outlines(self) -> tuple[list[tuple[float, float]], Ints]:
        """The distinct (inner, outer) radii of the shapes in plan, and the number of each's."""
        own = self.bands[self.owner.searchsorted(np.arange(len(self))), ::3].tolist()
        numbers: dict[tuple[float, float], int] = {}
        each = [numbers.setdefault((inner, outer), len(numbers)) for inner, outer in own]
        return list(numbers), np.array(each)

    def spans(self, shapes: Ints) -> tuple[Floats, Ints]:
        """Some shapes in depth, as the spans of `SeparableLoad`, and the place of each's owner."""
        place = np.full(len(self), -1)
        place[shapes] = np.arange(len(shapes))
        owner = place[self.owner]
        spans = self.bands[owner >= 0][:, [1, 2, 4, 5]]
        spans[spans[:, 0] == spans[:, 2], 1::2] = 1
        return spans, owner[owner >= 0]

    def below(self, depths: Floats) -> Floats:
        """b_j(z), the share of shape j's force that acts under the depth z: (depths, shapes).

        The beam's axial force at z is Σ b_j(z)·f_j. Traction is linear in each interval, so where
        the share s of one is left under z, b = under + s·bottom + s²·(top − bottom)/2.
        """
        i, s, _ = self._placed(depths)
        return np.asarray(s[:, None, None] ** np.arange(3) @ self._by_interval[1][i, :3])[:, 0]

    def moment_below(self, depths: Floats) -> Floats:
        """∫ b_j dz from each depth down, which is shape j's moment about it: (depths, shapes)."""
        i, s, left = self._placed(depths)
        factors = np.column_stack([left, left * s / 2, left * s * s / 3, np.ones(len(i))])
        return np.asarray(factors[:, None] @ self._by_interval[1][i])[:, 0]

    def _placed(self, depths: Floats) -> tuple[Ints, Floats, Floats]:
        """Each depth's interval, the share of it that is lower, and the length of that share."""
        edges = self._by_interval[0]
        i = edges.searchsorted(depths, "right")
        lower = edges[np.minimum(i, len(edges) - 1)]
        left, height = np.maximum(lower - depths, 0), lower - edges[np.maximum(i - 1, 0)]
        return i, left / np.where(height > 0, height, np.inf), left

    @cached_property
    def _by_interval(self) -> tuple[Floats, Floats]:
        """The depths at which bands end, and an array (intervals, 4, shapes).

        It holds the three terms of `below`, and `moment_below` at the interval's bottom. The outer
        intervals are endless.
        """
        spans, owner = self.spans(np.arange(len(self)))
        edges = interval_edges(spans[:, ::2])
        span, interval, forces = pieces(spans, spans[:, ::2], edges)
        table = np.zeros((len(edges) + 1, 4, len(self)))
        under, bottom, slope, moment = table.swapaxes(0, 1)
        at = interval + 1, owner[span]
        bottom[at], slope[at] = forces[:, 1], (forces[:, 0] - forces[:, 1]) / 2
        under[-2::-1] = (bottom + slope)[:0:-1].cumsum(axis=0)
        whole = (edges[1:] - edges[:-1])[:, None] * (under + bottom / 2 + slope / 3)[1:-1]
        moment[-3::-1] = whole[::-1].cumsum(axis=0)
        return edges, table


def _lengths(bands: Floats) -> Floats:
    return np.asarray(np.hypot(bands[:, 3] - bands[:, 0], bands[:, 4] - bands[:, 1]))


def _cuts(top: float, bottom: float, interfaces: tuple[float, ...]) -> list[float]:
    """The two depths, and the boundaries between them."""
    return [top, *(z for z in interfaces if top + _THINNEST < z < bottom - _THINNEST), bottom]


def _shaft(shape: PileShape, interfaces: tuple[float, ...], fewest: int) -> tuple[Floats, Ints]:
    """The depths of the shaft's nodes, and the number of the hat at each element's top.

    A node on a boundary has half a hat on each side, so that friction can jump there.
    """
    a, bell_height = shape.radius, shape.bell_height if shape.belled else 0.0
    cuts = np.array(_cuts(shape.head, shape.tip - bell_height, interfaces))
    longest = min(_LONGEST * a, shape.length / fewest)
    finest = min(_SHORTEST * a, longest / _LEAST_GRADING)
    # Traction is singular at the pile's ends, and less so where layers meet.
    graded = graded_edges(float(cuts[0]), float(cuts[-1]), cuts, cuts[[0, -1]], finest)
    thick = cuts[1:] - cuts[:-1] > _THICK_LAYER * a
    beside = np.append(
        cuts[:-1][thick] + _BESIDE_BOUNDARY * a, cuts[1:][thick] - _BESIDE_BOUNDARY * a
    )
    is_clear = abs(beside[:, None] - graded).min(axis=1) > _NODE_CLEARANCE * a
    graded = np.sort(np.append(graded, beside[is_clear]))
    heights = graded[1:] - graded[:-1]
    counts = np.ceil(heights / longest).astype(int)
    part, place = runs(counts)
    tops = graded[part] + place * (heights / counts)[part]
    return np.append(tops, cuts[-1]), np.arange(len(tops)) + cuts.searchsorted(tops, "right") - 1


def _hats(a: float, nodes: Floats, upper: Ints, medium: Layered) -> tuple[Floats, Ints, Ints]:
    """The shaft's bands, the shape that each belongs to, and the hat of each shape.

    A hat is cut at any layers that it crosses, and is followed by its twin if they differ enough.
    """
    crossed = medium.tops[(medium.tops > nodes[0]) & (medium.tops < nodes[-1])]
    under = nodes.searchsorted(crossed)
    is_clear = (nodes[under - 1] + _THINNEST < crossed) & (crossed < nodes[under] - _THINNEST)
    z = np.sort(np.append(nodes, crossed[is_clear]))
    element = nodes.searchsorted(z[:-1], "right") - 1
    ends, top = np.column_stack([z[:-1], z[1:]]), nodes[element, None]
    halves = np.full((2, len(ends), 6), float(a))  # the rising ones, and then the falling ones
    halves[..., 1::3], halves[0, :, 2::3] = ends, (ends - top) / (nodes[element + 1, None] - top)
    halves[1, :, 2::3] = 1 - halves[0, :, 2::3]
    bands, hat = halves.reshape(-1, 6), np.append(upper[element] + 1, upper[element])
    G = medium.G[medium.layer((bands[:, 1] + bands[:, 4]) / 2)]
    weights = _lengths(bands) * (bands[:, 2] + bands[:, 5])
    weights /= np.bincount(hat, weights)[hat]
    scatter = (G / np.bincount(hat, weights * G)[hat] - 1) ** 2
    has_twin = np.bincount(hat, weights * scatter) >= _UNEVEN**2
    twinned, counts = has_twin[hat], 1 + has_twin
    twins = bands[twinned]
    twins[:, 2::3] *= G[twinned, None]
    plain = (counts.cumsum() - counts)[hat]
    owner = np.append(plain, plain[twinned] + 1)
    order = owner.argsort(kind="stable")
    return np.concatenate([bands, twins])[order], owner[order], runs(counts)[0]


def _bell(shape: PileShape, interfaces: tuple[float, ...]) -> Iterator[_Band]:
    """The bands of a bell: annuli if its slope is flatter than 45°, else cylinders; its rim."""
    if not shape.belled:
        return
    top, foot, b = shape.tip - shape.bell_height, shape.tip - shape.rim, shape.base_radius
    steps = np.sin(np.linspace(0, np.pi / 2, _BELL_STEPS + 1))
    if foot - top < b - shape.radius:
        middles = top + (foot - top) * (steps[1:] + steps[:-1]) / 2
        yield from _annuli(shape.radius + (b - shape.radius) * steps, middles)
    else:
        z = np.union1d(top + (foot - top) * steps[1:-1], _cuts(top, foot, interfaces))
        radii = shape.radius_at((z[:-1] + z[1:]) / 2).tolist()
        for s, (upper, lower) in zip(radii, pairwise(z.tolist()), strict=True):
            yield s, upper, 1, s, lower, 1
    if shape.rim:
        cuts = {foot + _RIM_CUT * shape.rim, *_cuts(foot, shape.tip, interfaces)}
        for upper, lower in pairwise(sorted(cuts)):
            yield b, upper, 1, b, lower, 1


def _base(shape: PileShape) -> list[_Band]:
    """The base's annuli, each at the depth of the dish under its middle."""
    b, dish = shape.base_radius, shape.dish
    middles, drop = b * (RINGS[1:] + RINGS[:-1]) / 2, np.zeros(len(RINGS) - 1)
    if dish:
        # The dish is a cap of the sphere through the rim, which has this radius.
        sphere = (b * b + dish * dish) / (2 * dish)
        drop = dish - sphere + np.sqrt(sphere**2 - middles**2)
    return _annuli(b * RINGS, shape.tip + drop)


def _annuli(radii: Floats, depths: Floats) -> list[_Band]:
    """Evenly pressed annuli between the radii: their force per metre grows as the radius."""
    rings = zip(pairwise(radii.tolist()), depths.tolist(), strict=True)
    return [(inner, z, inner, outer, z, outer) for (inner, outer), z in rings]

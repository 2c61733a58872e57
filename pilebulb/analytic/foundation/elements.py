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
from itertools import chain, pairwise

import numpy as np

from pilebulb.analytic.fields.layered import Layered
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
        hats = [_by_layers(hat, medium) for hat in _shaft(shape, interfaces, fewest)]
        parts = [*chain(*hats), *_bell(shape, interfaces), *_base(shape)]
        if shape.head > 0 and not covered:
            parts += _annuli(shape.radius * _HEAD_RINGS, np.full(3, shape.head))
        bands, owner = np.vstack(parts), np.repeat(np.arange(len(parts)), [len(p) for p in parts])
        forces = np.bincount(owner, _lengths(bands) * (bands[:, 2] + bands[:, 5]) / 2)
        bands[:, [2, 5]] /= forces[owner, None]
        shapes = [*map(len, hats), *[1] * (len(parts) - sum(map(len, hats)))]
        return cls(shape, bands, owner, np.arange(len(shapes)).repeat(shapes))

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
        return np.setdiff1d(self.owner, self.owner[~(near | (changes & is_drained))])

    @cached_property
    def samples(self) -> tuple[Floats, Floats]:
        """Depths, and weights (shapes, depths) that average a function of depth over each shape."""
        _, c0, f0, _, c1, f1 = self.bands.T[..., None]
        depths, at = np.unique(c0 + (c1 - c0) * _X, return_inverse=True)
        shares = _lengths(self.bands)[:, None] * _W * (f0 + (f1 - f0) * _X)
        weights = np.zeros((len(self), len(depths)))
        np.add.at(weights, (self.owner[:, None], at.reshape(shares.shape)), shares)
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

        The beam's axial force at z is Σ b_j(z)·f_j. Traction is linear in each interval, so at the
        share t of the way down one, b = under + (1 − t)·(top·(1 − t) + bottom·(1 + t))/2.
        """
        edges, under, top, bottom = self._by_interval
        i = np.searchsorted(edges, depths, side="right")
        share = np.r_[0, 1 / np.diff(edges), 0][i] * (depths - edges[(i - 1).clip(0)])
        t = share[:, None]
        return np.asarray(under[i] + (1 - t) * (top[i] * (1 - t) + bottom[i] * (1 + t)) / 2)

    def moment_below(self, depths: Floats) -> Floats:
        """∫ b_j dz from each depth down, which is shape j's moment about it: (depths, shapes)."""
        edges, under, top, bottom = self._by_interval
        i, heights = np.searchsorted(edges, depths, side="right"), np.r_[0, np.diff(edges), 0]
        whole = heights[:, None] * (under + top / 6 + bottom / 3)
        lower = np.cumsum(whole[::-1], axis=0)[::-1] - whole
        left = (edges[i.clip(None, len(edges) - 1)] - depths).clip(0)[:, None]
        s = left * np.r_[0, 1 / np.diff(edges), 0][i, None]
        within = under[i] + s * (bottom[i] / 2 + s * (top[i] - bottom[i]) / 6)
        return np.asarray(lower[i] + left * within)

    @cached_property
    def _by_interval(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The depths at which bands end, then three arrays of shape (intervals, shapes).

        They hold the force that acts from an interval's bottom down, and the force in it if that
        had its top's, or its bottom's, intensity throughout. The outer intervals are endless.
        """
        edges = np.unique(self.bands[:, [1, 4]])
        level, top, bottom = np.zeros((3, len(edges) + 1, len(self)))
        spans = np.searchsorted(edges, self.bands[:, [1, 4]]).tolist()
        for (i, j), (s0, c0, f0, s1, c1, f1), n in zip(spans, self.bands, self.owner, strict=True):
            if i == j:
                level[i, n] += (s1 - s0) * (f0 + f1) / 2
            else:
                z = edges[i : j + 1]
                f = f0 + (f1 - f0) * (z - c0) / (c1 - c0)
                top[i + 1 : j + 1, n] += f[:-1] * np.diff(z)
                bottom[i + 1 : j + 1, n] += f[1:] * np.diff(z)
        within = (top + bottom) / 2
        return edges, np.cumsum((level + within)[::-1], axis=0)[::-1] - within, top, bottom


def _lengths(bands: Floats) -> Floats:
    return np.asarray(np.hypot(bands[:, 3] - bands[:, 0], bands[:, 4] - bands[:, 1]))


def _cuts(top: float, bottom: float, interfaces: tuple[float, ...]) -> list[float]:
    """The two depths, and the boundaries between them."""
    return [top, *(z for z in interfaces if top + _THINNEST < z < bottom - _THINNEST), bottom]


def _shaft(shape: PileShape, interfaces: tuple[float, ...], fewest: int) -> Iterator[Floats]:
    """The bands of each hat function on the shaft.

    A node on a boundary has half a hat on each side, so that friction can jump there.
    """
    a, bell_height = shape.radius, shape.bell_height if shape.belled else 0.0
    cuts = np.array(_cuts(shape.head, shape.tip - bell_height, interfaces))
    longest = min(_LONGEST * a, shape.length / fewest)
    finest = min(_SHORTEST * a, longest / _LEAST_GRADING)
    for top, bottom in pairwise(cuts.tolist()):
        # Traction is singular at the pile's ends, and less so where layers meet.
        graded = graded_edges(top, bottom, cuts, cuts[[0, -1]], finest)
        if bottom - top > _THICK_LAYER * a:
            beside = (top + _BESIDE_BOUNDARY * a, bottom - _BESIDE_BOUNDARY * a)
            graded = np.union1d(
                graded, [z for z in beside if abs(graded - z).min() > _NODE_CLEARANCE * a]
            )
        steps = (
            np.linspace(u, v, int(np.ceil((v - u) / longest)) + 1)[:-1] for u, v in pairwise(graded)
        )
        z = [*np.concatenate(list(steps)).tolist(), bottom]
        for i in range(len(z)):
            rising = [[a, z[i - 1], 0, a, z[i], 1]] if i else []
            falling = [[a, z[i], 1, a, z[i + 1], 0]] if i + 1 < len(z) else []
            yield np.array(rising + falling, float)


def _by_layers(hat: Floats, medium: Layered) -> list[Floats]:
    """A hat, cut at any layers that it crosses, and its twin if they differ enough."""
    pieces = []
    for a, top, f0, _, bottom, f1 in hat.tolist():
        z = np.array(_cuts(top, bottom, medium.interfaces))
        nodes = np.column_stack([np.full(len(z), a), z, np.interp(z, [top, bottom], [f0, f1])])
        pieces.append(np.hstack([nodes[:-1], nodes[1:]]))
    plain = np.vstack(pieces)
    G = medium.G[medium.layer(plain[:, [1, 4]].mean(axis=1))]
    weights = _lengths(plain) * (plain[:, 2] + plain[:, 5])
    mean = np.average(G, weights=weights)
    if np.average((G / mean - 1) ** 2, weights=weights) < _UNEVEN**2:
        return [plain]
    twin = plain.copy()
    twin[:, [2, 5]] *= G[:, None]
    return [plain, twin]


def _bell(shape: PileShape, interfaces: tuple[float, ...]) -> Iterator[Floats]:
    """The bands of a bell: annuli if its slope is flatter than 45°, else cylinders; its rim."""
    if not shape.belled:
        return
    top, foot, b = shape.tip - shape.bell_height, shape.tip - shape.rim, shape.base_radius
    steps = np.sin(np.linspace(0, np.pi / 2, _BELL_STEPS + 1))
    if foot - top < b - shape.radius:
        middles = top + (foot - top) * (steps[1:] + steps[:-1]) / 2
        yield from _annuli(shape.radius + (b - shape.radius) * steps, middles)
    else:
        for upper, lower in pairwise(
            np.union1d(top + (foot - top) * steps[1:-1], _cuts(top, foot, interfaces))
        ):
            s = float(shape.radius_at((upper + lower) / 2))
            yield np.array([[s, upper, 1, s, lower, 1]])
    if shape.rim:
        for upper, lower in pairwise(
            np.union1d([foot + _RIM_CUT * shape.rim], _cuts(foot, shape.tip, interfaces))
        ):
            yield np.array([[b, upper, 1, b, lower, 1]])


def _base(shape: PileShape) -> list[Floats]:
    """The base's annuli, each at the depth of the dish under its middle."""
    b, dish = shape.base_radius, shape.dish
    middles, drop = b * (RINGS[1:] + RINGS[:-1]) / 2, np.zeros(len(RINGS) - 1)
    if dish:
        # The dish is a cap of the sphere through the rim, which has this radius.
        sphere = (b * b + dish * dish) / (2 * dish)
        drop = dish - sphere + np.sqrt(sphere**2 - middles**2)
    return _annuli(b * RINGS, shape.tip + drop)


def _annuli(radii: Floats, depths: Floats) -> list[Floats]:
    """Evenly pressed annuli between the radii: their force per metre grows as the radius."""
    rings = zip(radii[:-1], radii[1:], depths, strict=True)
    return [np.array([[inner, z, inner, outer, z, outer]]) for inner, outer, z in rings]

"""What each pile does to every other.

A neighbour's field is smooth along a pile, so all piles, whatever their sizes, meet through point
forces at one set of depths. One table then serves every pair, and no matrix of pairs is stored.
Among many piles, only neighbours are summed here, and `far_field` does the rest.

See "Interaction between piles" and "Dipoles" in docs/theory.md.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial.legendre import leggauss

from pilebulb.analytic.fields.harmonics import Channel
from pilebulb.analytic.fields.kernels.jit import on_all_cores, slices
from pilebulb.analytic.fields.kernels.neighbours import piles_onto_radii
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.polygons import Polygons
from pilebulb.analytic.foundation.force_tables import STEP, ForceTables, Key
from pilebulb.analytic.foundation.pairs import Within
from pilebulb.model.arrays import TOUCH, Floats
from pilebulb.model.layout import Layout
from pilebulb.model.shape import PileShape

if TYPE_CHECKING:
    from pilebulb.analytic.foundation.far_field import FarField

FEW_PILES = 200  # up to this many, summing every pair is as quick as a far field is
# A neighbour's field varies along a pile on the scale of their spacing. In the closest spacings:
_LONGEST_SPAN = 1.5  # the longest span of depth that one polynomial covers
_MORE_POINTS_OVER = (0.2, 0.7)  # a span has two Gauss points, and one more if over each of these
_RULES = {order: leggauss(order) for order in (2, 3, 4)}
_UNDER_TIPS = 1e-3  # m: the last span goes this far on, so that a tip on a boundary has one below
_BLOCK = 32  # piles in one thread's job, which also bounds the memory


class Interaction:
    """Displacement and vertical stress between the piles.

    `depths` are the shared depths: the Gauss points of spans that end at the layers' boundaries.
    Forces and displacements have three `components` (z, x, y) if `horizontal`, and else only z.
    `far` is the far field, if there are piles enough for one. Any `cells` of a raft share in it.
    """

    def __init__(
        self, medium: Layered, piles: Layout, horizontal: bool, cells: Polygons | None = None
    ) -> None:
        self._xy, self.components = piles.xy, 3 if horizontal else 1
        self._nearest = piles.nearest
        top, bottom = piles.shapes[0].head, max(shape.tip + shape.dish for shape in piles.shapes)
        cuts = [top, *medium.main_interfaces(top + TOUCH, bottom + TOUCH)]
        cuts.append(min(bottom + _UNDER_TIPS, medium.bottom))
        pieces = (
            np.linspace(u, v, int(np.ceil((v - u) / (_LONGEST_SPAN * self._nearest))) + 1)[:-1]
            for u, v in pairwise(cuts)
        )
        self._edges = np.r_[*pieces, cuts[-1]]
        orders = 2 + np.searchsorted(_MORE_POINTS_OVER, np.diff(self._edges) / self._nearest)
        self._span = np.arange(len(orders)).repeat(orders)
        self._x, self._w = np.hstack([_RULES[order] for order in orders])
        # Each shared depth's Lagrange polynomial in its span, by powers: (4, shared).
        inverses = {n: np.linalg.inv(np.vander(x, increasing=True)) for n, (x, _) in _RULES.items()}
        self._lagrange = np.hstack([np.eye(4, order) @ inverses[order] for order in orders])
        u, v = self._edges[self._span], self._edges[self._span + 1]
        self.depths = u + (v - u) * (self._x + 1) / 2
        given = medium, self.depths, piles.each("radius").min()
        self.far: FarField | None = None
        if len(piles) <= FEW_PILES:
            diagonal = float(np.hypot(*np.ptp(self._xy, axis=0)))
            self.tables = ForceTables(*given, (self._nearest, diagonal), horizontal)
            self._near_tables, reach = self.tables.tables, np.inf
        else:
            from pilebulb.analytic.foundation import far_field

            plan = np.vstack([self._xy, *([cells.centres] if cells else [])])
            radius = far_field.core_radius(self._xy, cells)
            reach = far_field.REACH * max(float(np.hypot(*np.ptp(plan, axis=0))), radius)
            span, level = (self._nearest, reach), top if cells else None
            self.tables = tables = ForceTables(*given, span, horizontal, level)
            self.far = far = far_field.FarField(tables, radius, self._xy, cells)
            self._near_tables = {key: tables.rest(key, far.core) for key in tables.tables}
            reach = far.reach
        self._pairs = Within(self._xy, reach).of(self._xy)

    @property
    def panels(self) -> tuple[Floats, Floats]:
        """The edges of the spans that hold the shared depths, and the matrix that sums by span."""
        return self._edges, np.eye(len(self._edges) - 1)[self._span]

    def interpolation(self, depths: Floats) -> Floats:
        """Lagrange interpolation from the shared depths to these, span by span: (these, shared).

        Its transpose moves forces to the shared depths, which keeps the flexibility symmetric.
        """
        panel = np.searchsorted(self._edges[1:-1], depths + TOUCH)
        u, v = self._edges[panel], self._edges[panel + 1]
        powers = np.vander(((2 * depths - u - v) / (v - u)).clip(-1, 1), 4, increasing=True)
        return np.asarray(powers @ self._lagrange * (panel[:, None] == self._span))

    def rotational_stiffness(self, medium: Layered, shape: PileShape) -> Floats:
        """The moment (kN·m) with which a pile resists a unit slope, at each shared depth.

        A neighbour's settlement slopes across a pile, whose section stays level. The pile then
        pushes the ground up on one side and down on the other: a force dipole. For a cylinder of
        radius a and shear modulus Gp in antiplane shear, its moment for each metre is

            2πa²·G·(Gp − G)/(Gp + G)

        Each span's whole is shared among its depths by their Gauss weights.
        """
        pile_G, G, span = shape.E / (2 + 2 * shape.poisson), medium.G, self._span
        resistance, ends = (
            G * (pile_G - G).clip(0) / (pile_G + G),
            self._edges.clip(None, shape.tip),
        )
        tops = np.append(medium.tops, medium.tops[-1] + shape.tip)
        summed = np.interp(ends, tops, np.append(0, np.cumsum(resistance * np.diff(tops))))
        radii = shape.radius_at(ends[span] + np.diff(ends)[span] * (self._x + 1) / 2)
        squares = np.bincount(span, radii**2) / np.bincount(span)
        return np.asarray(np.pi * (squares * np.diff(summed))[span] * self._w)

    def field(
        self, channels: Sequence[Channel], forces: Floats, on_cells: Floats | None = None
    ) -> tuple[Floats, Floats | None]:
        """What the other piles give on each pile's axis, and the slopes of that along x and y.

            field[i, z] = Σ over piles j ≠ i and depths c of (p − μ·∇)·table(x_i − x_j, c, z)

        `forces` is (piles, components, 3, shared depths), or that flattened by pile: the force p,
        and the dipole μ along x and along y. The result has those four axes, with `channels` for
        the components. If cells share in the far field, their part of it is added, and the far
        field on them comes second.
        """
        forces = forces.reshape(len(forces), self.components, 3, -1)
        if self.far:
            out, on_cells = self.far.field(channels, forces, on_cells)
        else:
            out, on_cells = np.zeros((len(forces), len(channels), *forces.shape[2:])), None
        # A slot gathers all that one table adds to one channel.
        slots: dict[tuple[int, Key], int] = {}
        parts = np.array(
            [
                (slots.setdefault((channel, key), len(slots)), force, azimuth, sign)
                for channel, key, force, azimuth, sign in self.tables.parts(channels)
            ]
        )
        (starts, others), shape = self._pairs, next(iter(self._near_tables.values())).shape
        given = others, self._xy, forces, parts, self._nearest, STEP

        def add(piles: slice) -> None:
            receivers = self._xy[piles]
            by_radius = np.zeros((len(slots), len(receivers), 3, *shape[:2]))
            piles_onto_radii(receivers, starts[piles.start :], *given, by_radius)
            for (number, key), gathered in zip(slots, by_radius, strict=True):
                table = self._near_tables[key].reshape(-1, shape[2])
                values = gathered.reshape(3 * len(receivers), -1) @ table
                out[piles, number] += values.reshape(len(receivers), 3, -1)

        on_all_cores(add, slices(len(forces), _BLOCK))
        return out, on_cells

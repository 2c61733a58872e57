"""The field of tractions on polygons within layered ground: "Polygons" in docs/theory.md."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pilebulb.analytic.fields.harmonics import LATERAL, VERTICAL, Channel, Traction, terms
from pilebulb.analytic.fields.kernels.edges import polygons_field
from pilebulb.analytic.fields.kernels.hankel import K
from pilebulb.analytic.fields.kernels.jit import on_all_cores, slices
from pilebulb.analytic.fields.kernels.lookup import ORDER, TO_SERIES
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.load_sets import LoadSet
from pilebulb.analytic.fields.loading import Loading
from pilebulb.analytic.fields.polygons import Polygons
from pilebulb.analytic.fields.spectra import spectra
from pilebulb.analytic.fields.tabulation import Panels, graded_edges, nodes_of
from pilebulb.analytic.fields.transforms import SeparableLoad, bessel_of, invert
from pilebulb.analytic.fields.tree import Tree, terms_of
from pilebulb.model.arrays import Floats, Ints

_FEW_EDGES = 64  # with fewer, integrating round them is quick at every point
_FAR = 1.5  # from this many of a polygon's sizes away, four point forces are good to 1e-3
_FINEST = 2e-6  # m: the scale on which an edge is resolved
_MARGIN = 1e-3  # m over and under the points, so that points at one depth still have a panel
_UNSUMMED = 0.5  # of the polygons' mean size: the tree leaves out point forces within this radius
_CHUNK = 2048  # points in one thread's job


@dataclass(frozen=True, eq=False)
class Patches:
    """An even `pressure` (kPa) on each of some polygons at one depth, and perhaps a shear."""

    polygons: Polygons
    depth: float
    pressure: Floats
    shear: Floats | None = None
    """(polygons, 2): kPa along x and y."""

    @property
    def _loads(self) -> dict[Traction, Floats]:
        """The traction in each direction, and turned: (1 or 2, polygons)."""
        return {
            VERTICAL: self.pressure[None],
            **({} if self.shear is None else {LATERAL: self.shear.T}),
        }

    def field(self, medium: Layered, points: Floats, channels: Sequence[Channel]) -> Floats:
        """The field at points (n, 3), as (channels, n).

        Every cell is first summed as four point forces. Those beside a point are then put right.
        """
        cells, count = self.polygons, len(points)
        if not count:
            return np.zeros((len(channels), 0))
        if len(cells.edges) < _FEW_EDGES:
            every = np.tile([0, len(cells)], (count, 1)), np.arange(len(cells))
            sides = np.ptp(np.vstack([points[:, :2], cells.edges[:, 0]]), axis=0)
            return self._beside(medium, points, channels, every, float(np.hypot(*sides)), np.inf)
        tree, radius = Tree(points, channels), _UNSUMMED * self._mean_size
        window = tree.window(cells.four_points.reshape(-1, 2))
        panels = Panels.beyond(medium, (0.0, self.depth, self.depth), radius, window)
        for forces in self._point_forces:
            if terms_of([forces], channels):
                tree.add(medium, [forces], panels, wants_left=False)
        ranges, listed = self._bins.around(points[:, :2])
        near = np.flatnonzero(ranges[:, 1] > ranges[:, 0])
        farthest = (_FAR + 0.5) * float(cells.sizes.max())
        tree.out[:, near] += self._beside(
            medium, points[near], channels, (ranges[near], listed), farthest, radius
        )
        return tree.out

    @cached_property
    def _mean_size(self) -> float:
        return float(np.sqrt(np.mean(self.polygons.sizes**2)))

    @cached_property
    def _bins(self) -> "_Bins":
        sizes = self.polygons.sizes
        reach = np.maximum(_FAR * sizes, _UNSUMMED * self._mean_size + sizes / 2)
        return _Bins(self.polygons.centres, reach, self._mean_size / 2)

    @cached_property
    def _point_forces(self) -> list[LoadSet]:
        bands, found = Loading.disc(0, self.depth, 0.25).bands, []
        places = self.polygons.four_points.reshape(-1, 2)
        for traction, values in self._loads.items():
            forces, *turned = (values * self.polygons.areas).repeat(4, axis=1)[..., None]
            found.append(LoadSet((Loading(bands, None, (traction,)),), places, forces, (), *turned))
        return found

    def _beside(
        self,
        medium: Layered,
        points: Floats,
        channels: Sequence[Channel],
        listed: tuple[Ints, Ints],
        farthest: float,
        summed: float,
    ) -> Floats:
        """What the `listed` polygons add to their point forces beyond the radius `summed`.

        If that is infinite, all are integrated round their edges.
        """
        if not len(points):
            return np.zeros((len(channels), 0))
        level, none = np.array([self.depth]), np.zeros(0)
        r = graded_edges(0.0, farthest, none, np.zeros(1), _FINEST)
        top = max(points[:, 2].min() - _MARGIN, 0)
        bottom = min(points[:, 2].max() + _MARGIN, medium.bottom)
        z = graded_edges(top, bottom, np.r_[level, medium.interfaces], level, _FINEST)
        reach = self.polygons.sizes * (_FAR if np.isfinite(summed) else np.inf)
        where = float(self.depth), float(reach.max()), summed
        cells, parts = self.polygons, []
        for traction, values in self._loads.items():
            each = [
                (number, term)
                for number, channel in enumerate(channels)
                for term in terms(channel, traction.harmonic)
                if term.turned < len(values)
            ]
            force = SeparableLoad.unit_disc(0, self.depth, traction)
            tables = _tables(medium, force, r, z, sorted({term.component for _, term in each}))
            for number, (component, azimuth, turned, sign) in each:
                load = sign * values[int(turned)]
                loads = np.column_stack([load, load * cells.areas, reach])
                parts.append((number, loads, tables[component], azimuth))
        shapes = cells.edges, cells.first, cells.centres, cells.four_points

        def at_chunk(chunk: slice) -> Floats:
            at = np.ascontiguousarray(points[chunk])
            out, own = np.zeros((len(channels), len(at))), (listed[0][chunk], listed[1])
            for number, loads, table, azimuth in parts:
                out[number] += polygons_field(at, own, shapes, loads, table, (r, z), where, azimuth)
            return out

        return np.hstack(on_all_cores(at_chunk, slices(len(points), _CHUNK)))


class _Bins:
    """Circles in plan, listed by the squares of a grid that they may touch."""

    def __init__(self, centres: Floats, radii: Floats, side: float) -> None:
        self._origin, self._side = (centres - radii[:, None]).min(axis=0), side
        low, high = (self._square(centres + way * radii[:, None]) for way in (-1, 1))
        self._last, spans = high.max(axis=0), high - low + 1
        counts = spans.prod(axis=1)
        circle = np.arange(len(centres)).repeat(counts)
        within = np.arange(len(circle)) - (counts.cumsum() - counts)[circle]
        squares = low[circle] + np.column_stack(np.divmod(within, spans[circle, 1]))
        gaps = abs(self._origin + side * (squares + 0.5) - centres[circle]) - side / 2
        touches = np.hypot(*gaps.clip(0).T) <= radii[circle]
        keys = self._key(squares[touches])
        order = np.argsort(keys, kind="stable")
        self._keys, self._circles = keys[order], circle[touches][order]

    def _square(self, xy: Floats) -> Ints:
        return np.asarray(np.floor((xy - self._origin) / self._side), np.intp)

    def _key(self, squares: Ints) -> Ints:
        return np.asarray(squares[:, 0] * (self._last[1] + 1) + squares[:, 1])

    def around(self, xy: Floats) -> tuple[Ints, Ints]:
        """A list of circles, after the start and the end (places, 2) of each place's part of it."""
        squares = self._square(xy)
        inside = ((squares >= 0) & (squares <= self._last)).all(axis=1)
        keys = np.where(inside, self._key(squares), -1)
        return self._keys.searchsorted(keys[:, None] + np.arange(2)), self._circles


def _series(values: Floats) -> Floats:
    """From values (depth nodes, radial nodes) to series (depth panels, ORDER, radial terms)."""
    by_depth = TO_SERIES @ values.reshape(-1, ORDER, values.shape[1])
    return np.asarray(by_depth.reshape(-1, ORDER) @ TO_SERIES.T).reshape(by_depth.shape)


def _tables(
    medium: Layered, force: SeparableLoad, r: Floats, z: Floats, components: Sequence[int]
) -> dict[int, tuple[Floats, Floats]]:
    """For each component, the potential to integrate round an edge, and a point force's field.

    Where the field is inverted with J_n(kr), the potential is inverted with J_(n−1)(kr)/k, or with
    J1(kr)/(kr) if n = 0. Both are series on the panels between the edges `r` and `z`.
    """
    each, tables = spectra(medium, force, nodes_of(z), components), {}
    for component, spectrum in zip(components, each, strict=True):
        n, sign = bessel_of(component, force.traction.harmonic)
        lower, own = force.weights(nodes_of(r), (n - 1, False) if n else (1, True), (n, False))
        kernels = lower / K if n else lower, own
        potential, of_point = (_series(sign * invert(spectrum, k)) for k in kernels)
        tables[component] = potential, of_point
    return tables

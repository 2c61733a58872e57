"""The smooth part of what every pile and cell does to every other, in time linear in their number.

This is multilevel summation (Brandt and Lubrecht 1990). With S_l the smooth part of the tables for
a core that doubles from each level l to the next,

    S_0 = (S_0 − S_1) + (S_1 − S_2) + … + S_top

Each bracket is smooth on the scale of its first core, and ends at its second. So forces are moved
to a grid of that scale, on which each node meets only those near it, and the field is interpolated
back. The same weights serve both ways, so the flexibility stays symmetric. In depth, each level
keeps only the profiles that its part needs. See "Distant piles" in docs/theory.md.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from pilebulb.analytic.fields.harmonics import Channel, harmonic
from pilebulb.analytic.fields.polygons import Polygons
from pilebulb.analytic.foundation.convolution import Convolution
from pilebulb.analytic.foundation.force_tables import MET, STEP, STRESS, ForceTables, Key
from pilebulb.analytic.foundation.grids import Grid, closed_up
from pilebulb.model.arrays import Floats

# With these, pile loads are within about 4e-4 of their mean of those from the sum over all pairs.
_NEIGHBOURS = 60  # piles that a pile meets directly, where they are close
_NODES_A_CORE = 6.0  # along its radius: the error goes as about the sixth power of their spacing
_ORDER = 6  # of the splines: quintic
_WEAKEST_PROFILE = 1e-5  # beside a level's strongest

_CLOSE = 0.25  # the share of the piles that are taken as close
_CELLS_A_CORE = 4  # diameters of the largest cell: four points then give a cell's mean to 1e-5
_TOP = 24  # steps of a grid across the foundation, at which every node meets every other
REACH = 10  # diagonals of the foundation, or cores: the top grid's margins are within this
_NUDGE = 0.01  # cores, between the forces that stand for a dipole: errors go as its square
_BEARINGS = 8  # round a pile: enough to part the harmonics up to the third
_NODES_A_PILE = 8  # in the box round the first grid, at most: a plan that leaves most of its box
_FEW_NODES = 6000  # empty gets a wider core, unless the box is as small as this anyway


def core_radius(xy: Floats, cells: Polygons | None) -> float:
    """About the radius of the first level's core, for piles at `xy`."""
    apart = KDTree(xy).query(xy, [_NEIGHBOURS + 1])[0]
    radius = float(np.quantile(apart, _CLOSE) * np.exp(STEP * (MET - 1)))
    if cells:
        radius = max(radius, _CELLS_A_CORE * float(cells.sizes.max()))
    plan, widest = np.vstack([xy, cells.centres]) if cells else xy, int(3 * _NODES_A_CORE)
    while True:
        places = np.floor(plan * _NODES_A_CORE / radius).astype(np.int64)
        box = np.prod([closed_up(along, widest).max() + _ORDER for along in places.T])
        if box <= max(_NODES_A_PILE * len(xy), _FEW_NODES):
            return radius
        radius *= float(np.exp(STEP))


class FarField:
    """Of piles at `xy`, and any `cells`. Those are at the last of the tables' depths.

    Pairs within `reach` are left the rest of their tables to sum for themselves.
    """

    def __init__(
        self,
        tables: ForceTables,
        radius: float,
        xy: Floats,
        cells: Polygons | None,
    ) -> None:
        self.tables = tables
        self.core = max(int(np.searchsorted(tables.radii, radius)), MET + 1)
        self.radius, self.reach = tables.radii[[self.core, self.core - MET + 1]].tolist()
        points = np.vstack([xy, *([cells.four_points.reshape(-1, 2)] if cells else [])])
        middle, extent = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0).max()
        self._grids = [grid := Grid.round(points - middle, self.radius / _NODES_A_CORE, _ORDER)]
        self._at_piles = grid.weights(xy - middle, slopes=True)
        self._at_cells = None
        if cells:
            means = sparse.kron(sparse.eye_array(len(cells)), np.full((1, 4), 0.25), "csr")
            self._at_cells = means @ grid.weights(points[len(xy) :] - middle)
        self._from_coarser = []
        while extent > _TOP * grid.spacing:
            grid, weights = grid.coarser()
            self._grids.append(grid)
            self._from_coarser.append(weights)
        self._levels: dict[Sequence[Channel], tuple[list[Convolution], Floats]] = {}

    def field(
        self, channels: Sequence[Channel], forces: Floats, on_cells: Floats | None
    ) -> tuple[Floats, Floats | None]:
        """On each pile from all but itself, and the mean on each cell from all.

        `forces` is (piles, components, 3, shared depths), as in `Interaction`, and `on_cells` is
        (components, cells), perhaps of the vertical alone. The results have the same axes.
        """
        if channels not in self._levels:
            levels = [self._level(channels, n) for n in range(len(self._grids))]
            self._levels[channels] = levels, self._on_itself(channels, levels[0])
        (levels, on_itself), count = self._levels[channels], len(forces)
        first, components = levels[0], self.tables.components
        own = _times(forces, first.forces[self.tables.shared]).swapaxes(1, 2).reshape(3 * count, -1)
        at_nodes = [(self._at_piles.T @ own).reshape(len(self._grids[0]), components, -1)]
        if (at_cells := self._at_cells) is not None and on_cells is not None:
            spread = at_cells.T @ on_cells.T
            at_nodes[0][:, : len(on_cells)] += spread[..., None] * first.forces[-1]
        steps = list(zip(levels, levels[1:], self._from_coarser, strict=False))
        for fine, coarse, weights in steps:
            at_nodes.append(_moved(weights.T, _times(at_nodes[-1], fine.forces.T @ coarse.forces)))
        field = levels[-1].field(at_nodes.pop())
        for fine, coarse, weights in reversed(steps):
            field = _times(_moved(weights, field), coarse.points.T @ fine.points)
            field += fine.field(at_nodes.pop())
        at_piles = _moved(self._at_piles, field).reshape(count, -1)
        at_piles -= own.reshape(count, -1) @ on_itself
        by_channel = at_piles.reshape(count, 3, len(channels), -1).swapaxes(1, 2)
        if at_cells is not None and on_cells is not None:
            on_cells = (at_cells @ (field[:, : len(on_cells)] @ first.points[-1])).T
        at_depths = _times(by_channel, first.points[self.tables.shared].T)
        return at_depths, None if at_cells is None else on_cells

    def _level(self, channels: Sequence[Channel], number: int) -> Convolution:
        cores = [self.core + round(n * np.log(2) / STEP) for n in range(len(self._grids))]
        profiles, grid = self._profiles(channels, cores[number]), self._grids[number]
        return Convolution(self.tables, channels, grid, cores[number : number + 2], *profiles)

    def _profiles(self, channels: Sequence[Channel], core: int) -> tuple[Floats, Floats]:
        """The singular vectors of the smooth tables on each side, at distances that double.

        Each is weighed by its distance, as the number of piles at that distance is.
        """
        radii = self.tables.radii
        r = radii[core] * np.r_[0, 2.0 ** np.arange(-1, np.log2(radii[-1] / radii[core]))]
        keys = {part.key: None for part in self.tables.parts(channels)}
        weights = np.maximum(r, radii[core])[:, None, None]
        samples = np.vstack([weights * self.tables.smooth(key, r, core) for key in keys])
        found = []
        for side in (samples.swapaxes(1, 2), samples)[: 2 if channels == STRESS else 1]:
            rows = side.reshape(-1, side.shape[2])
            squares, vectors = np.linalg.eigh(rows.T @ rows)
            found.append(vectors[:, squares >= _WEAKEST_PROFILE**2 * squares[-1]])
        return found[0], found[-1]  # by reciprocity, displacements have the forces' profiles

    @property
    def _dipoles(self) -> tuple[Floats, Floats]:
        """Five points about a pile, and the weights (3, 5) that give a value and its two slopes."""
        nudge = _NUDGE * self.radius
        points = np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])
        return nudge * points, np.vstack([np.eye(5)[0], points.T / (2 * nudge)])

    def _on_itself(self, channels: Sequence[Channel], level: Convolution) -> Floats:
        """What the grids give a pile from its own forces."""
        points, weights = self._dipoles
        offsets = (points - points[:, None]).reshape(-1, 2)
        each = self.tables.matrices(channels, offsets, self.core, level.forces, level.points)
        each = each.reshape(5, 5, -1, len(channels) * level.points.shape[1])
        matrix = np.einsum("as,bp,spij->aibj", weights, weights, each, optimize=True)
        return np.asarray(matrix.reshape(3 * each.shape[2], -1))

    def round_pile(self, channels: Sequence[Channel], radii: Floats, azimuths: int) -> Floats:
        """What the grids give a pile from forces on the raft, gathered as in `Contact.exchange`.

        Returns (channels, 3, shared depths, components, azimuths, radii).
        """
        turns = np.exp(2j * np.pi * np.arange(_BEARINGS) / _BEARINGS)
        bearings, (points, weights) = np.column_stack([turns.real, turns.imag]), self._dipoles
        series = np.array([harmonic(n, *bearings.T) * (2 if n else 1) for n in range(azimuths)])
        offsets = points[:, None, None] - bearings[:, None] * radii[:, None]
        every = np.eye(len(self.tables.depths))
        profiles = every[:, -1:], every[:, self.tables.shared]
        each = self.tables.matrices(channels, offsets.reshape(-1, 2), self.core, *profiles)
        each = each.reshape(*offsets.shape[:3], self.tables.components, len(channels), -1)
        found = np.einsum("ap,nb,pbrfcz->cazfnr", weights, series / _BEARINGS, each, optimize=True)
        return np.asarray(found)

    def between_cells(self, key: Key, r: Floats) -> Floats:
        """What the grids give at the raft's level, from a unit force at that level."""
        at_level = self.tables.tables[key][:, -1, -1]
        return np.asarray(self.tables.smooth_weights(key, r, self.core) @ at_level)


def _times(values: Floats, matrix: Floats) -> Floats:
    """A product along the last axis, as one matrix product."""
    return np.asarray(values.reshape(-1, len(matrix)) @ matrix).reshape(*values.shape[:-1], -1)


def _moved(weights: sparse.sparray, values: Floats) -> Floats:
    """A product along the first axis."""
    return np.asarray(weights @ values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])

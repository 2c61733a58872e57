"""How finely a raft is divided: into the plate's triangles, and into cells of contact."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from pilebulb.analytic.foundation.raft.cap_frame import CapFrame
from pilebulb.analytic.foundation.raft.contact_cells import cells_of, merged_at_heads, seeds_of
from pilebulb.analytic.foundation.raft.plan_mesh import PlanMesh
from pilebulb.analytic.foundation.raft.triangulation import Sizes, triangulate
from pilebulb.model.actions import Action
from pilebulb.model.arrays import Floats
from pilebulb.model.layout import Layout
from pilebulb.model.slab import Slab

# Halving all of these sizes moves settlements by about 0.2% and peak moments by 2%.
_TRIANGLES_ACROSS = 32  # the raft
_TRIANGLES_A_SPACING = 4  # of the piles
_TRIANGLES_A_RADIUS = 1.8  # of a pile or a column, whose moment peaks there
_MANY_PILES = 300  # beyond this a pile has one triangle to its radius, and three to the spacing
_CELLS_ACROSS = 22
_CELLS_A_SPACING = 3
_CELLS_A_BENDING_LENGTH = 1.5
_MOST_INNER_CELLS = 3600  # their matrix is dense; the strips along the edges come on top
_MOST_CELLS = 8000  # in all, however fine the case asks for: 0.5 GB
# Many piles have a far field, and the matrix is then sparse. Those limits then grow with the piles,
_PILES_AT_LIMITS = 1000  # from this many, which have about two cells to their spacing


@dataclass(frozen=True, eq=False)
class Discretisation:
    """`bending_length` is the distance over which the raft spreads a column's load, in m."""

    slab: Slab
    piles: Layout
    actions: tuple[Action, ...]
    bending_length: float
    refinement: float

    @property
    def _spacing(self) -> float:
        return float(np.sqrt(self.slab.area / max(len(self.piles), 1)))

    @property
    def _allowance(self) -> float:
        return max(len(self.piles) / _PILES_AT_LIMITS, 1.0)

    def mesh(self) -> PlanMesh:
        slab, many = self.slab, len(self.piles) > _MANY_PILES
        usual = min(
            np.sqrt(slab.area) / _TRIANGLES_ACROSS, self._spacing / (_TRIANGLES_A_SPACING - many)
        )
        spots, walls = self._spots(many), self._walls()
        homes = slab.cap_of(spots[:, :2])
        inside = [part.representative_point().coords[0] for part, _ in slab.parts]
        parts, cap_of_part = np.array([p for p, _ in slab.parts]), slab.cap_of(np.array(inside))
        points, triangles, caps, count = [], [], [], 0
        for number, cap in enumerate(slab.caps):
            frame, own = CapFrame.of(cap), spots[homes == number]
            size = round(min(usual, _half_width(cap) / 3) / self.refinement, 6)
            finest = np.minimum(own[:, 3] / self.refinement, size)
            sizes = Sizes(size, np.c_[frame.local(own[:, :2]), own[:, 2].round(6), finest.round(6)])
            edges = shapely.union_all(
                shapely.boundary(frame.local_shape(parts[cap_of_part == number]))
            )
            near = frame.local_shape(walls[shapely.intersects(walls, cap)])
            nodes, cells = triangulate(frame.local_shape(cap), edges, near, sizes)
            points.append(frame.on_site(nodes))
            triangles.append(count + cells)
            caps.append(np.full(len(nodes), number))
            count += len(nodes)
        return PlanMesh(np.vstack(points), np.vstack(triangles), np.concatenate(caps))

    def _spots(self, many: bool) -> Floats:
        """Columns, then piles, as rows of (x, y, radius, size of the triangles there)."""
        columns = dict.fromkeys(
            (*action.at, float(np.sqrt(action.footprint.area / np.pi)))
            for action in self.actions
            if action.kind == "column"
        )
        first, radii = np.reshape(list(columns), (-1, 3)), self.piles.each("half_width")
        on_piles = np.c_[self.piles.xy, radii, radii / (1 if many else _TRIANGLES_A_RADIUS)]
        fine = 1 if len(first) > _MANY_PILES else _TRIANGLES_A_RADIUS
        return np.vstack([np.c_[first, first[:, 2] / fine], on_piles])

    def _walls(self) -> Any:
        lines = dict.fromkeys(action.line for action in self.actions if action.line)
        return np.array([shapely.LineString(line) for line in lines], object)

    @property
    def wanted_cell_size(self) -> float:
        area = self.slab.area
        size = min(np.sqrt(area) / _CELLS_ACROSS, self._spacing / _CELLS_A_SPACING)
        if any(action.kind != "area" for action in self.actions):
            size = min(size, self.bending_length / _CELLS_A_BENDING_LENGTH)
        return float(
            max(size, np.sqrt(area / _MOST_INNER_CELLS / self._allowance)) / self.refinement
        )

    @cached_property
    def _seeded(self) -> tuple[list[CapFrame], list[Any], list[Floats], float]:
        """Each cap's axes, outline and seeds, and how much the cells had to grow to fit memory."""
        frames = [CapFrame.of(cap) for cap in self.slab.caps]
        caps = [frame.local_shape(cap) for frame, cap in zip(frames, self.slab.caps, strict=True)]
        narrow = [_half_width(cap) / 2 / self.refinement for cap in caps]
        sizes, growth = np.minimum(self.wanted_cell_size, narrow), 1.0
        while True:
            each = zip(caps, (growth * sizes).round(6), strict=True)
            seeds = [seeds_of(cap, size) for cap, size in each]
            if sum(map(len, seeds)) <= _MOST_CELLS * self._allowance:
                return frames, caps, seeds, growth
            growth *= 1.1

    @property
    def cell_size(self) -> float:
        return self.wanted_cell_size * self._seeded[3]

    def cells(self) -> Any:
        """The cells of contact, as an array of polygons."""
        each = zip(*self._seeded[:3], strict=True)
        cells = np.concatenate([shapely.transform(cells_of(c, s), f.on_site) for f, c, s in each])
        return merged_at_heads(cells, self.heads)

    @cached_property
    def heads(self) -> Any:
        """The piles' sections, as an array of polygons."""
        places = enumerate(self.piles.xy.tolist())
        return np.array([self.piles.footprint(i, (x, y)) for i, (x, y) in places], object)


def _half_width(cap: shapely.Polygon) -> float:
    """2·area/perimeter: half a square's side, and the width of a long strip."""
    return float(2 * cap.area / cap.length)

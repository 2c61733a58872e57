"""Every pile of a case: where it stands, its shape and its load."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pilebulb.model import tables
from pilebulb.model.arrays import TOUCH, Floats, Ints
from pilebulb.model.errors import InputError
from pilebulb.model.foundation import Grid, Group, Pile
from pilebulb.model.message import msg
from pilebulb.model.shape import PileShape
from pilebulb.model.tables import Table
from pilebulb.model.tables.limits import MOST_PILES

_CIRCLE_SIDES = 8  # to a quadrant


@dataclass(frozen=True, eq=False)
class Layout:
    """Piles as arrays, in m and kN. Pile i has the shape `shapes[kind[i]]`."""

    x: Floats
    y: Floats
    load: Floats
    kind: Ints
    shapes: tuple[PileShape, ...]
    names: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    listed_loads: bool = False
    """Whether the layout's table gives loads."""

    def __len__(self) -> int:
        return len(self.x)

    def shape(self, pile: int) -> PileShape:
        return self.shapes[int(self.kind[pile])]

    def each(self, attribute: str) -> Floats:
        """An attribute of the shapes, for each pile."""
        if attribute not in self._of_shapes:
            values = [getattr(shape, attribute) for shape in self.shapes]
            self._of_shapes[attribute] = np.array(values, float)
        return self._of_shapes[attribute][self.kind]

    @cached_property
    def _of_shapes(self) -> dict[str, Floats]:
        return {}

    def beside(self, x: float) -> Ints:
        """In order, the piles whose heads may reach the line at this x."""
        order, xs, reach = self._along_x
        return np.sort(order[slice(*np.searchsorted(xs, [x - reach, x + reach]))])

    @cached_property
    def _along_x(self) -> tuple[Ints, Floats, float]:
        order = self.x.argsort()
        return order, self.x[order], self.each("half_width").max(initial=0) + TOUCH

    def offsets(self, piles: Ints, point: tuple[float, float]) -> Floats:
        """How far a point is from some piles' axes, in the layout's norm."""
        return self.apart(np.column_stack([self.x[piles], self.y[piles]]) - point)

    @cached_property
    def is_square(self) -> bool:
        return any(shape.side for shape in self.shapes)

    @property
    def norm(self) -> float:
        """The p of the p-norm in which a pile's outline is `half_width` from its axis all round."""
        return np.inf if self.is_square else 2.0

    def apart(self, offsets: Floats) -> Floats:
        """The lengths of offsets in plan (..., 2), in that norm."""
        return np.asarray(np.linalg.norm(offsets, self.norm, axis=-1))

    def footprint(self, pile: int, at: tuple[float, float] | None = None) -> Any:
        """A pile's head as a polygon, where it stands or else `at`."""
        import shapely

        (x, y), half = at or (self.x[pile], self.y[pile]), self.shape(pile).half_width
        if self.is_square:
            return shapely.box(x - half, y - half, x + half, y + half)
        return shapely.Point(x, y).buffer(half, quad_segs=_CIRCLE_SIDES)

    @property
    def xy(self) -> Floats:
        return np.column_stack([self.x, self.y])

    @property
    def centre(self) -> tuple[float, float]:
        """The middle of the rectangle that holds the piles' axes; the origin if there are none."""
        if not len(self):
            return 0.0, 0.0
        return float(self.x.min() + self.x.max()) / 2, float(self.y.min() + self.y.max()) / 2

    @cached_property
    def nearest(self) -> float:
        """The least distance between two piles' axes."""
        from scipy.spatial import KDTree

        return float(KDTree(self.xy).query(self.xy, 2)[0][:, 1].min())

    @property
    def crowding(self) -> Floats:
        """Each pile's distance from the nearest, over the sum of their radii: 1 if they touch."""
        from scipy.spatial import KDTree

        (distances, nearest), radii = KDTree(self.xy).query(self.xy, [2]), self.each("radius")
        return np.asarray(distances[:, 0] / (radii + radii[nearest[:, 0]]))

    def images(self, axis: int) -> Ints:
        """For each pile, the like one where a mirror through the centre shows it; else −1."""
        from scipy.spatial import KDTree

        offsets = self.xy - self.centre
        distance, image = KDTree(offsets).query(offsets * np.where(np.arange(2) == axis, -1, 1))
        return np.where((distance < 1e-6) & (self.kind == self.kind[image]), image, -1)

    def pairs(self, reach: float) -> tuple[Ints, Ints, Floats]:
        """Pairs i < j of piles whose axes are within `reach`, and their distances."""
        from scipy.spatial import KDTree

        i, j = KDTree(self.xy).query_pairs(reach, output_type="ndarray").T
        order = np.lexsort((j, i))
        i, j = i[order], j[order]
        return i, j, np.hypot(self.x[i] - self.x[j], self.y[i] - self.y[j])

    def overlaps(self) -> Iterator[tuple[int, int, float, float]]:
        """Pairs i < j that overlap in plan, with their distance and the least that would do.

        For squares both are along x or y, whichever is more.

        If any overlap their nearest neighbours, only those pairs are given: a mistyped spacing
        makes nearly all pairs overlap, and there may be a hundred million.
        """
        if len(self) < 2:
            return
        from scipy.spatial import KDTree

        tree, radius, own = KDTree(self.xy), self.each("base_half_width"), np.arange(len(self))

        def overlapping(i: Ints, j: Ints) -> list[tuple[int, int, float, float]]:
            i, j = np.unique(np.sort([i, j], axis=0), axis=1)
            distance, least = self.apart(self.xy[i] - self.xy[j]), radius[i] + radius[j]
            found = (i != j) & (distance < least - TOUCH)
            return list(zip(*(a[found].tolist() for a in (i, j, distance, least)), strict=True))

        if neighbours := overlapping(own.repeat(2), tree.query(self.xy, 2)[1].ravel()):
            yield from neighbours
        else:  # of two piles that overlap, the wider has the other's axis within its diameter
            near = tree.query_ball_point(self.xy, 2 * radius, self.norm)
            yield from overlapping(own.repeat(list(map(len, near))), np.concatenate(near))


def lay_out(pile: Pile | None, group: Group | None, head: float, loaded: bool) -> Layout:
    """Place the piles. A value in the layout table comes before the one under `[pile]`.

    The heads are `head` deep. If the case is `loaded` otherwise, the piles need no loads.
    """
    if pile is None:
        return Layout(np.zeros(0), np.zeros(0), np.zeros(0), np.zeros(0, np.int64), (), ())
    columns: dict[str, Floats] = {"x": np.zeros(1), "y": np.zeros(1)}
    names: list[str] = []
    warnings: tuple[str, ...] = ()
    if group and group.grid:
        columns = _grid(group.grid)
    elif group and group.layout:
        table = tables.read_table(group.layout, "layout", "group.layout")
        warnings = (*table.warnings, *_gaps(table))
        columns, names = table.numbers, table.texts.get("name", [])
    count, width = len(columns["x"]), _width_column(pile, columns)

    def column(name: str, default: float) -> Floats:
        values = columns.get(name, np.full(count, np.nan))
        return np.where(np.isnan(values), default, values)

    sizes = np.column_stack([column(width, pile._width), column("length", pile.length_m)])
    unique, kind = np.unique(sizes, axis=0, return_inverse=True)
    return Layout(
        columns["x"],
        columns["y"],
        _loads(column("load", np.nan), pile.load_kN, group.load_kN if group else None, loaded),
        kind.ravel(),
        tuple(pile._shape(diameter, length, head) for diameter, length in unique.tolist()),
        tuple(name or str(i + 1) for i, name in enumerate(names or [""] * count)),
        warnings,
        listed_loads=not np.isnan(column("load", np.nan)).all(),
    )


def _width_column(pile: Pile, columns: dict[str, Floats]) -> str:
    """Which column may give the piles' widths. A layout does not mix round and square piles."""
    own, other = ("side", "diameter") if pile.side_m else ("diameter", "side")
    if pile._width and not np.isnan(columns.get(other, np.nan)).all():
        raise InputError(
            msg(
                "group.layout: the table gives {other}_m, but [pile] has {own}_m. Give the same in "
                'both, or leave the column out with columns = {{ {other} = "" }}.',
                own=own,
                other=other,
            )
        )
    return own


def _gaps(table: Table) -> Iterator[str]:
    for name, values in table.numbers.items():
        if len(empty := table.rows[np.isnan(values)]):
            if len(empty) == 1:
                yield msg(
                    "group.layout: no {name} in row {row}: the case's own is taken.",
                    name=name,
                    row=empty[0],
                )
            else:
                yield msg(
                    "group.layout: no {name} in row {row} and {count} more: the case's own is "
                    "taken.",
                    name=name,
                    row=empty[0],
                    count=len(empty) - 1,
                )


def _grid(grid: Grid) -> dict[str, Floats]:
    if grid.nx * grid.ny > MOST_PILES:
        raise InputError(
            msg(
                "group.grid: {count:,} piles, and the limit is {limit:,}. Check nx and ny, which "
                "count piles.",
                count=grid.nx * grid.ny,
                limit=MOST_PILES,
            )
        )
    x, y = np.meshgrid(*((np.arange(n) - (n - 1) / 2) * grid.spacing_m for n in (grid.nx, grid.ny)))
    return {"x": x.ravel(), "y": y.ravel()}


def _loads(listed: Floats, each: float | None, total: float | None, loaded: bool) -> Floats:
    missing = np.isnan(listed)
    if missing.all() and total is not None:
        return np.full(len(listed), total / len(listed))
    if missing.all() and each is None and loaded:
        return np.zeros(len(listed))
    if missing.all() and each is None:
        raise InputError(msg("pile.load_kN: missing. Add the working load on each pile."))
    if missing.any() and each is None:
        raise InputError(
            msg(
                "pile.load_kN: missing for {count} piles of the layout. Add the working load on "
                "each pile.",
                count=missing.sum(),
            )
        )
    loads = np.where(missing, each or 0.0, listed)
    if not (loads.any() or loaded):
        raise InputError(
            msg("group.layout: every load is zero. Give the working load on each pile.")
        )
    if total is not None and abs(loads.sum() - total) > 1e-3 * total:
        raise InputError(
            msg(
                "group.load_kN: {total:g} kN, but the loads of the layout sum to {summed:g} kN. "
                "Remove one of the two, or make them agree.",
                total=total,
                summed=loads.sum(),
            )
        )
    return loads

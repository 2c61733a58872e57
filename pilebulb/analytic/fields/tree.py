"""The summed field of many tabulated piles at many points, in memory linear in the points.

The plan is split into a tree of square cells. Piles far from a cell are summed at its 8 × 8
Chebyshev nodes and interpolated, so each point visits only the few piles beside it. These are
the local expansions of the black-box fast multipole method (Fong and Darve 2009), formed straight
from the piles. See "Fast summation" in docs/theory.md.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import numpy as np

from pilebulb.analytic.fields.harmonics import Channel, Term, terms
from pilebulb.analytic.fields.kernels import sorting
from pilebulb.analytic.fields.kernels.jit import on_all_cores, slices
from pilebulb.analytic.fields.kernels.local import Cell, Piles
from pilebulb.analytic.fields.kernels.quadtree import SMALLEST_CELL, add_cell
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.load_sets import LoadSet
from pilebulb.analytic.fields.tabulation import Panels, Table, Window
from pilebulb.model.arrays import Floats, Ints

_CLEARANCE = 1.7  # radii of the load, added to the distance from a cell at which a pile is far
_SMALLEST_JOB = 2000  # points: fewer do not repay a thread
_LARGEST_JOB = 1 / 12  # of the points, so that the cores finish together


def terms_of(sets: Sequence[LoadSet], channels: Sequence[Channel]) -> list[tuple[int, Term]]:
    """What makes up each channel, with its number. Terms with no weight are left out."""
    plain = any(each.weights.any() for each in sets)
    turned = any(each.turned is not None and each.turned.any() for each in sets)
    return [
        (number, term)
        for number, channel in enumerate(channels)
        for term in terms(channel, sets[0].harmonic)
        if (turned if term.turned else plain)
    ]


class Tree:
    """Some points (n, 3) of x, y and depth, and the field `out` (channels, n) summed at them."""

    def __init__(self, points: Floats, channels: Sequence[Channel]) -> None:
        self.points, self.channels = np.ascontiguousarray(points), channels
        self.out = np.zeros((len(channels), len(points)))
        low, high = sorting.bounds(self.points)
        half = max(high[0] - low[0], high[1] - low[1], SMALLEST_CELL) / 2
        self._root = (low[0] + high[0]) / 2, (low[1] + high[1]) / 2, half
        self._depths = low[2], high[2]

    def window(self, xy: Floats) -> Window:
        """What a table must cover for piles at these places."""
        farthest = np.hypot(*(abs(xy - self._root[:2]) + self._root[2]).T).max()
        return float(farthest), *self._depths

    def add(
        self, medium: Layered, sets: Sequence[LoadSet], panels: Panels, wants_left: bool = True
    ) -> tuple[Ints, Ints]:
        """Add the field of sets of one harmonic, as far as the panels have series.

        Returns the points and the piles, counted through the sets, of the pairs that are left.
        """
        parts = terms_of(sets, self.channels)
        components = sorted({term.component for _, term in parts})
        with ThreadPoolExecutor(1) as aside:  # the points are sorted while the table is made
            parted = aside.submit(lambda: self._jobs)
            coef = Table.build(medium, sets, panels, components).coef
            piles, jobs = _piles(sets, parts, components), parted.result()
        inner = int(np.flatnonzero(panels.untabulated.any(axis=1)).max(initial=-1)) + 1
        table = coef, panels.r, panels.z, panels.untabulated[:inner]
        clearances = _CLEARANCE * panels.radius, float(panels.r[inner])
        left = on_all_cores(
            lambda job: add_cell(*job, piles, table, clearances, wants_left, self.out), jobs
        )
        point, pile = np.concatenate(left).T
        return point, pile

    @cached_property
    def _jobs(self) -> list[tuple[Floats, Cell]]:
        sorting.number(self.points, numbered := np.empty((len(self.points), 4)))
        most = max(_SMALLEST_JOB, int(_LARGEST_JOB * len(numbered)))
        return sorted(_cells(numbered, self._root, most), key=lambda job: -len(job[0]))


def _cells(points: Floats, cell: Cell, most: int) -> Iterator[tuple[Floats, Cell]]:
    """Cells small enough to share out among the cores. The points are sorted in place."""
    x, y, half = cell
    if half < SMALLEST_CELL:
        yield from ((points[part], cell) for part in slices(len(points), most))
    elif len(points) > most:
        for east, strip in enumerate(np.split(points, [sorting.split(points, 0, x)])):
            for north, part in enumerate(np.split(strip, [sorting.split(strip, 1, y)])):
                quarter = x + (east - 0.5) * half, y + (north - 0.5) * half, half / 2
                yield from _cells(part, quarter, most)
    elif len(points):
        yield points, cell


def _piles(
    sets: Sequence[LoadSet], parts: Sequence[tuple[int, Term]], components: list[int]
) -> Piles:
    """The sets as the kernels take them. The cosine and the sine of one order are one term."""
    modes = np.array([len(each.modes) for each in sets])
    counts, (starts, ends) = [len(each.xy) for each in sets], np.vstack([s.used for s in sets]).T
    most, row = int((ends - starts).max()), 0
    given = np.zeros((2, len(starts), most))
    for each in sets:
        rows, own = slice(row, row := row + len(each.xy)), each.used[:, :1] + np.arange(most)
        for way, values in enumerate((each.weights, each.turned)):
            if values is not None:  # what lies past a pile's own modes is never read
                given[way, rows] = np.take_along_axis(values, own.clip(0, len(each.modes) - 1), 1)
    keys = [(n, components.index(term.component), (term.azimuth + 1) // 2) for n, term in parts]
    distinct = sorted(set(keys))
    weights = np.zeros((len(starts), len(distinct), most, 2), np.float32)
    for key, (_, term) in zip(keys, parts, strict=True):
        is_sine = int(term.azimuth > 0 and term.azimuth % 2 == 0)
        weights[:, distinct.index(key), :, is_sine] += term.sign * given[int(term.turned)]
    of_piles = np.column_stack([(modes.cumsum() - modes).repeat(counts) + starts, ends - starts])
    xy = np.ascontiguousarray(np.vstack([each.xy for each in sets]), float)
    return xy, of_piles, weights, np.array(distinct, np.intp)

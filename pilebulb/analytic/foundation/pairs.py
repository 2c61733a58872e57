"""The pairs of points in plan that are near each other."""

from typing import NamedTuple

import numpy as np

from pilebulb.model.arrays import Floats, Ints


class Pairs(NamedTuple):
    """Point i meets `others[starts[i]:starts[i + 1]]`, which are in ascending order."""

    starts: Ints
    others: Ints

    @property
    def owners(self) -> Ints:
        return np.arange(len(self.starts) - 1).repeat(np.diff(self.starts))


class Within:
    """Finds those of `points` (n, 2) that are within `reach` of others. That may be infinite."""

    def __init__(self, points: Floats, reach: float) -> None:
        self._count, self._reach, self._tree = len(points), reach, None
        if np.isfinite(reach):
            from scipy.spatial import KDTree

            self._tree = KDTree(points)

    def of(self, points: Floats) -> Pairs:
        starts = self._count * np.arange(len(points) + 1)
        if self._tree is None:
            return Pairs(starts, np.tile(np.arange(self._count, dtype=np.int32), len(points)))
        tree = type(self._tree)(points)
        found = tree.sparse_distance_matrix(self._tree, self._reach, output_type="ndarray")
        keys = np.sort(self._count * found["i"] + found["j"])
        return Pairs(np.searchsorted(keys, starts), (keys % self._count).astype(np.int32))

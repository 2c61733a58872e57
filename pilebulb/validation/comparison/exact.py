"""Values of the exact fields, each computed once however often its point is asked for."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pilebulb.analytic.case_fields import Theory
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case

Field = Callable[[Case, Floats, Theory], Floats]
"""One of the functions of `case_fields`."""


@dataclass(frozen=True, eq=False)
class KnownValues:
    """Of one case. `run` fills it while it solves, and `check` with the nodes of its zone."""

    case: Case
    _known: dict[tuple[Field, Theory], tuple[Floats, Floats]] = field(default_factory=dict)

    def at(self, of: Field, points: Floats, theory: Theory) -> Floats:
        """The field at points (n, 3), in an array that the caller may change."""
        if (of, theory) not in self._known:
            self._known[of, theory] = points.copy(), of(self.case, points, theory)
        known, values = self._known[of, theory]
        if np.array_equal(known[: len(points)], points):
            return values[: len(points)].copy()
        _, first, which = np.unique(rows(np.vstack([known, points])), True, True)
        places = first[which[len(known) :]]
        if (is_new := places >= len(known)).any():
            places[is_new] = len(known) + np.arange(is_new.sum())
            values = np.concatenate([values, of(self.case, points[is_new], theory)])
            self._known[of, theory] = np.vstack([known, points[is_new]]), values
        return np.asarray(values[places])


def rows(points: Floats) -> NDArray[np.void]:
    """Each point (n, 3) as one item (n,), which `np.unique` sorts far faster than a row."""
    return np.ascontiguousarray(points).view(f"V{3 * points.itemsize}").ravel()

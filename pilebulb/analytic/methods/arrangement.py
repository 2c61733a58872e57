"""How the piles of one cap stand in plan: in a row, on a rectangular grid, or irregularly."""

from dataclasses import dataclass

import numpy as np

from pilebulb.model.arrays import Floats

_IN_LINE = 0.05  # of the least spacing: a pile this far off its line is only set out roughly


@dataclass(frozen=True)
class Arrangement:
    """`lines` counts a grid's piles along its short and its long side; None if it is no grid."""

    lines: tuple[int, int] | None
    spacings: tuple[float, float] = (0.0, 0.0)
    """m: the mean spacing along each of those sides, and 0 along a side of one pile."""

    @property
    def is_row(self) -> bool:
        return self.lines is not None and self.lines[0] == 1

    @property
    def is_square(self) -> bool:
        """Whether it is a grid with one spacing both ways."""
        least, most = sorted(self.spacings)
        return least > 0 and most - least <= _IN_LINE * least


def arrangement(xy: Floats) -> Arrangement:
    """Of the piles at `xy`, (n, 2). A grid may be turned in plan, but has a pile at every node."""
    if len(xy) == 1:
        return Arrangement((1, 1))
    import shapely
    from scipy.spatial import KDTree

    xy = xy - xy.mean(axis=0)
    tolerance = _IN_LINE * KDTree(xy).query(xy, 2)[0][:, 1].min()
    corners = shapely.get_coordinates(shapely.multipoints(xy).minimum_rotated_rectangle)
    x, y = max(np.diff(corners, axis=0), key=np.linalg.norm)
    turned = np.sort(xy @ np.array([[x, -y], [y, x]]) / np.hypot(x, y), axis=0)
    sides = []
    for along in turned.T:
        lines = np.split(along, np.flatnonzero(np.diff(along) > 2 * tolerance) + 1)
        if max(map(np.ptp, lines)) > 2 * tolerance:
            return Arrangement(None)
        sides.append((round(float(lines[-1].mean() - lines[0].mean()), 6), len(lines)))
    (width, short), (length, long) = sorted(sides)
    if short * long != len(xy):
        return Arrangement(None)
    return Arrangement((short, long), (width / max(short - 1, 1), length / (long - 1)))

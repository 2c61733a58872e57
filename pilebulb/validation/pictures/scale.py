"""Contour levels in round numbers, and the colours of the bands between them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap

from pilebulb.model.arrays import Floats

_SLIGHT, _NEGATIVE = (0.97, 0.96, 0.93, 1.0), (0.72, 0.82, 0.92, 1.0)


@dataclass(frozen=True, eq=False)
class Scale:
    """Band i lies under `edges[i]`, and the last above them all. `shells` are drawn in 3D."""

    edges: Floats
    colours: Floats
    shells: Floats

    @classmethod
    def rising(cls, levels: Floats, negative: bool) -> "Scale":
        """Light to dark, evenly in lightness; with a blue band for tension or heave."""
        ramp = colormaps["inferno_r"](np.linspace(0.08, 0.8, len(levels)))
        if negative:
            return cls(np.append(-levels[0], levels), np.vstack([_NEGATIVE, _SLIGHT, ramp]), levels)
        return cls(levels, np.vstack([_SLIGHT, ramp]), levels)

    @classmethod
    def diverging(cls, levels: Floats) -> "Scale":
        """Blue where a result is too low, red where too high; white under a tenth of a level."""
        steps = round_levels(levels[0] / 10, levels[-1])[:5]
        edges = np.concatenate([-steps[::-1], steps])
        colours = colormaps["RdBu_r"](np.linspace(0.04, 0.96, len(edges) + 1))
        return cls(edges, colours, np.array([-levels[0], levels[0]]))

    def bands(self, values: Floats) -> Floats:
        """Values on a scale where band i runs from i to i + 1."""
        widths = np.diff(self.edges) if len(self.edges) > 1 else self.edges
        knots = np.hstack([self.edges[0] - widths[0], self.edges, self.edges[-1] + widths[-1]])
        return np.asarray(np.interp(values, knots, np.arange(len(knots))))

    def colour(self, level: float) -> Floats:
        """That of the band which the level encloses."""
        side: Any = "right" if level > 0 else "left"
        return np.asarray(self.colours[np.searchsorted(self.edges, level, side), :3])

    def style(self) -> dict[str, Any]:
        """Arguments of `add_mesh` for an array of `bands`."""
        count = len(self.colours)
        return {
            "cmap": ListedColormap(self.colours),
            "n_colors": count,
            "clim": (0, count),
            "annotations": {i + 1.0: f"{edge:g}" for i, edge in enumerate(self.edges)},
        }


def round_levels(low: float, high: float) -> Floats:
    """Up to seven levels from `low` towards `high`: 1-2-5 steps, or finer where those are few."""
    low = min(max(low, high / 1000), high / 4)
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    for series in ([1, 2, 5], [1, 2, 3, 5], [1, 1.5, 2, 3, 5, 7]):
        steps = np.outer(decades, series).ravel()
        steps = steps[(steps >= low * (1 - 1e-9)) & (steps <= high)]
        if len(steps) >= 5:
            break
    return np.asarray(steps[:7])

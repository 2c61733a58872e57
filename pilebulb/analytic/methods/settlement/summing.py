"""What the summation methods share: where the sum stops, s = Σ σz·Δz/Es, its sheet and chart."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from pilebulb.analytic.methods.common import overburden
from pilebulb.analytic.methods.inputs import lacking, lacking_oedometer, require_oedometer
from pilebulb.analytic.results import Chart, MissingInput, Series, Sheet
from pilebulb.model.arrays import TOUCH, Floats
from pilebulb.model.ground import Ground, Stratum, conversions
from pilebulb.model.message import msg

_GRID_STEP = 0.005  # in asinh(z/radius); the trapezoid rule's error goes with its square
_POINT_LOAD = 0.5  # Boussinesq's σz is at most 3/(2π) = 0.48 of P/h², and Mindlin's is less
_SEARCH_GROWTH = 1.2  # each trial depth in the search for the end of the sum is this much deeper
_SLICE_GROWTH = 1.4  # each slice on the sheet is this much thicker, as stress changes more slowly
_THINNEST_SLICE = 1e-3  # m: a cut nearer than this to a layer's boundary is not shown


def depth_grid(top: float, bottom: float, radius: float) -> Floats:
    """Depths so close that the trapezoid rule errs by about 1e-5 under a base of this radius."""
    stretch = np.arcsinh((bottom - top) / radius)
    depths = top + radius * np.sinh(np.linspace(0, stretch, int(stretch / _GRID_STEP) + 8))
    depths[-1] = bottom
    return np.asarray(depths)


def deepest_stop(ground: Ground, top: float, load: float, ratio: float, even: float = 0.0) -> float:
    """A depth under which no stress from `load` above `top` can reach `ratio` of the overburden.

    `even` is a further stress, the same at every depth.
    """
    base, below = ground.rigid_base or np.inf, 1.0
    while top + below < base and even + _POINT_LOAD * load / below**2 > ratio * overburden(
        ground, top + below
    ):
        below *= _SEARCH_GROWTH
    return min(top + below, base)


def ground_needs(ground: Ground, top: float, load: float, ratio: float) -> list[str]:
    """What the layers lack for a sum that ends at `ratio` of the overburden.

    Where the sum ends depends on the weights, so if one is lacking, all layers are asked for.
    """
    try:
        overburden(ground, deepest_stop(ground, top, load, ratio))
    except MissingInput:
        return lacking(ground.strata, "unit_weight_kN_m3") + moduli_needs(ground, top)
    return []


def moduli_needs(ground: Ground, top: float) -> list[str]:
    """The Es that a sum from `top` may need, to be named with other inputs that are lacking."""
    return lacking_oedometer(stratum for stratum in ground.strata if stratum.bottom > top + TOUCH)


def last_crossing(depths: Floats, excess: Floats) -> float:
    """The depth under which `excess` is nowhere positive."""
    over = np.flatnonzero(excess > 0)
    if not len(over) or over[-1] == len(depths) - 1:
        return float(depths[-1 if len(over) else 0])
    i = over[-1]
    return float(np.interp(0, -excess[i : i + 2], depths[i : i + 2]))


@dataclass(frozen=True, eq=False)
class StressProfile:
    """Added stress down one vertical, linear between `depths`, to be summed as far as `stop`."""

    ground: Ground
    depths: Floats
    stress: Floats
    stop: float

    @classmethod
    def to_overburden(
        cls,
        ground: Ground,
        depths: Floats,
        stress: Floats,
        ratio: float,
        weight: Floats | None = None,
    ) -> "StressProfile":
        """Stop where the stress has fallen, for good, to `ratio` of the effective overburden.

        `weight` is that overburden, if it is known already.
        """
        excess = stress - ratio * (overburden(ground, depths) if weight is None else weight)
        return cls(ground, depths, stress, last_crossing(depths, excess))

    @property
    def top(self) -> float:
        return float(self.depths[0])

    @cached_property
    def strata(self) -> list[Stratum]:
        return [stratum for stratum, _, _ in self.ground.between(self.top, self.stop)]

    def area(self, depths: Floats) -> Floats:
        """∫ σz dz from the top to each depth, in kPa·m."""
        z, s = self.depths, self.stress
        whole = np.zeros(len(z))
        np.cumsum((z[1:] - z[:-1]) * (s[1:] + s[:-1]) / 2, out=whole[1:])
        i = np.searchsorted(z[1:-1], depths, side="right")
        part = depths - z[i]
        slope = (s[i + 1] - s[i]) / np.maximum(z[i + 1] - z[i], TOUCH)
        return np.asarray(whole[i] + part * (s[i] + slope * part / 2))

    def compression(self, depths: Floats) -> Floats:
        """∫ σz/Es dz from the top to each depth, in mm."""
        total = np.zeros(len(depths))
        parts = list(self.ground.between(self.top, float(depths.max())))
        require_oedometer(stratum for stratum, _, _ in parts)
        for stratum, top, bottom in parts:
            areas = self.area(np.r_[top, depths.clip(top, bottom)])
            total += 1e3 * (areas[1:] - areas[0]) / stratum.Es
        return total

    @cached_property
    def _areas(self) -> Floats:
        """The area of stress in each of the `strata`."""
        bottoms = [bottom for _, _, bottom in self.ground.between(self.top, self.stop)]
        areas = self.area(np.array([self.top, *bottoms]))
        return np.asarray(areas[1:] - areas[:-1])

    @property
    def summed_area(self) -> float:
        return float(self._areas.sum())

    @cached_property
    def mm(self) -> float:
        require_oedometer(self.strata)
        return float(1e3 * (self._areas / [stratum.Es for stratum in self.strata]).sum())

    @cached_property
    def compressive(self) -> "StressProfile":
        """The same without its tension, which a longer neighbour's tip causes above itself."""
        return replace(self, stress=self.stress.clip(0)) if self.stress.min() < 0 else self

    def sheet(self, title: str, cuts: Floats, ratio: float | None = None) -> Sheet:
        """Slice by slice, cut at the layers and at `cuts`. Mean stresses are exact integrals."""
        rows = []
        for stratum, top, bottom in self.ground.between(self.top, self.stop):
            inside = cuts[(cuts > top + _THINNEST_SLICE) & (cuts < bottom - _THINNEST_SLICE)]
            edges = np.array([top, *inside, bottom])
            areas = np.diff(self.area(edges)).tolist()
            weights = overburden(self.ground, edges[1:]).tolist() if ratio else []
            for n, (upper, lower) in enumerate(pairwise(edges.tolist())):
                area, limit = areas[n], [ratio * weights[n]] if ratio else []
                mean, mm = area / (lower - upper), 1e3 * area / stratum.Es
                rows.append((stratum.name, upper, lower, mean, *limit, stratum.Es / 1e3, mm))
        limits = [msg("{ratio:g}·σc at bottom (kPa)", ratio=ratio)] if ratio else []
        columns = (
            msg("layer"),
            msg("top (m)"),
            msg("bottom (m)"),
            msg("mean σz (kPa)"),
            *limits,
            msg("Es (MPa)"),
            msg("Δs (mm)"),
        )
        return Sheet(title, columns, tuple(rows))

    def widening_cuts(self, first: float) -> Floats:
        """Depths at which to cut the sheet's slices, of which the top one is `first` thick."""
        return np.asarray(self.top + first * np.cumsum(_SLICE_GROWTH ** np.arange(40)))

    def chart(self, label: str, ratio: float | None = None) -> Chart:
        shown = self.depths <= self.stop + 0.3 * (self.stop - self.top) + 1
        depths = self.depths[shown]
        at_stop = float(np.interp(self.stop, self.depths, self.stress))
        series = [
            Series(label, self.stress[shown].tolist(), depths.tolist()),
            Series(msg("end of the sum"), [at_stop], [self.stop], "points"),
        ]
        if ratio:
            limit = (ratio * overburden(self.ground, depths)).tolist()
            series.append(
                Series(msg("{ratio:g} × overburden", ratio=ratio), limit, depths.tolist(), "dashed")
            )
        title = msg("Added stress against overburden")
        return Chart("stress", title, msg("vertical stress (kPa)"), msg("depth (m)"), tuple(series))


def equivalent_modulus(columns: Iterable[StressProfile]) -> float:
    """Es = ΣA/Σ(A/Es) in MPa, A being a layer's area of compressive stress."""
    columns = [column.compressive for column in columns]
    area = sum(column.summed_area for column in columns)
    mm = sum(column.mm for column in columns)
    if mm:
        return area / mm
    bearing = columns[0].ground.at(columns[0].top)
    require_oedometer([bearing])
    return bearing.Es / 1e3


def column_warnings(columns: Iterable[StressProfile]) -> list[str]:
    """Moduli that had to be converted, and sums that stopped before they began."""
    columns = list(columns)
    warnings = conversions((stratum for column in columns for stratum in column.strata), "Es")
    if any(column.stop <= column.top for column in columns):
        warnings.append(
            msg(
                "The added stress at the tip is already under the cut-off, so the method counts "
                "no compression of the ground there. Lower its stop_ratio to count some."
            )
        )
    return warnings


def given_or_derived(given: float | None, rule: Callable[[], float], how: str) -> tuple[float, str]:
    """A coefficient from the case if it is there, or else by the rule, and which it was."""
    return (rule(), how) if given is None else (given, msg("the case"))

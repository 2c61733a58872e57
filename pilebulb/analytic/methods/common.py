"""What several methods share: printed tables, overburden, and the pile that stands for a group."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pilebulb.analytic.methods.inputs import lacking, require
from pilebulb.analytic.results import NotApplicable, Scope
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.case import Case
from pilebulb.model.ground import Ground, Stratum
from pilebulb.model.message import join, msg

WATER = 10.0
"""Unit weight of water in kN/m3, as the Chinese codes take it."""
_END_BEARING = 0.5  # the least share of the load on the base of an end-bearing pile


@dataclass(frozen=True)
class Table:
    """A printed table of one value against another. An open end is one printed with ≤ or ≥."""

    name: str
    against: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    open_below: bool = False
    open_above: bool = False

    def at(self, x: float, warnings: list[str]) -> float:
        """Interpolate linearly. Outside the table, hold the end value and warn."""
        value, x = float(np.interp(x, self.x, self.y)), round(x, 9)
        if (x < self.x[0] and not self.open_below) or (x > self.x[-1] and not self.open_above):
            warnings.append(
                msg(
                    "{against} = {x:.4g} is outside the table's range of {low:g} to {high:g}: "
                    "{name} is held at {value:.4g}.",
                    against=self.against,
                    x=x,
                    low=self.x[0],
                    high=self.x[-1],
                    name=self.name,
                    value=value,
                )
            )
        return value


def governing_pile(case: Case) -> tuple[int, list[str]]:
    """The most heavily loaded pile, for a single-pile method, and the warning owed for a group."""
    piles = case.piles
    pile = int(piles.load.argmax())
    if len(piles) == 1:
        return pile, []
    return pile, [
        msg(
            "For one pile alone: pile {pile}, the most heavily loaded, without the other {others}.",
            pile=piles.names[pile],
            others=len(piles) - 1,
        )
    ]


def single_pile_scope(case: Case) -> Scope:
    """What a single-pile method's settlement stands for in this case."""
    return "one pile" if len(case.piles) > 1 or case.raft else "foundation"


def overburden(ground: Ground, depths: ArrayLike) -> Floats:
    """Effective vertical stress in kPa: σc = Σ γi·hi − γw·(depth under the water table)."""
    depths = np.asarray(depths, float)
    water = np.inf if ground.water_table is None else ground.water_table
    crossed = list(ground.between(0, float(depths.max())))
    require(lacking((stratum for stratum, _, _ in crossed), "unit_weight_kN_m3"))
    total = -WATER * (depths - water).clip(0)
    for stratum, top, bottom in crossed:
        weight = stratum.layer.unit_weight_kN_m3 or 0.0
        if bottom > water and weight <= WATER:
            raise NotApplicable(
                msg(
                    "{layer}.unit_weight_kN_m3 is {weight:g}, no more than water's: give the "
                    "saturated weight, not the buoyant one",
                    layer=stratum.key,
                    weight=weight,
                )
            )
        total = total + weight * (depths.clip(top, bottom) - top)
    return np.asarray(total)


def cap_numbers(case: Case) -> Ints:
    """Each pile's cap. With no raft, all the piles are one group."""
    piles, slab = case.piles, case.slab
    return case.remembered(
        "cap of each pile", lambda: slab.cap_of(piles.xy) if slab else np.zeros(len(piles), int)
    )


def root_between(rising: Callable[[float], float], low: float, high: float) -> float:
    """Where a function passes zero between two positive bounds, by bisection of the logarithm.

    SciPy's root finders take a hundred times as long to import as this takes to run.
    """
    while low < (middle := math.sqrt(low * high)) < high:
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return middle


def base_share(case: Case, warnings: list[str]) -> float:
    """The share of the load under an end-bearing pile: all of it, unless the case gives one."""
    if case.transfer and case.transfer.tip_ratio is not None:
        if (ratio := case.transfer.tip_ratio) < _END_BEARING:
            warnings.append(
                msg(
                    "The base takes only {ratio:.0%} of the load. The method is meant for "
                    "end-bearing piles: it leaves out the settlement that friction causes.",
                    ratio=ratio,
                )
            )
        return ratio
    if case.transfer:
        warnings.append(
            msg(
                "With no transfer.tip_ratio the base takes all the load here, though the fields "
                "use a derived ratio. Give tip_ratio to use one value throughout."
            )
        )
    return 1.0


def join_like_layers(ground: Ground) -> Ground:
    """The ground with neighbours joined that differ only in name and thickness."""
    strata: list[Stratum] = []
    names: list[str] = []
    ignored = {"name", "thickness_m"}
    for stratum in ground.strata:
        last, soil = strata[-1] if strata else None, stratum.layer.model_dump(exclude=ignored)
        if last and last.layer.model_dump(exclude=ignored) == soil:
            names.append(stratum.name)
            label = join(" + ", dict.fromkeys(names))
            layer = last.layer.model_copy(update={"name": label})
            strata[-1] = replace(last, bottom=stratum.bottom, layer=layer, label=label)
        else:
            strata.append(stratum)
            names = [stratum.name]
    return replace(ground, strata=tuple(strata))

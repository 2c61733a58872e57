"""Factors on a layer's qsik and qpk: for size, grouting and liquefaction (JGJ 94 5.3)."""

import math
from dataclasses import dataclass

import numpy as np

from pilebulb.analytic.methods.capacity.governing_piles import LoadedPile
from pilebulb.model.arrays import TOUCH
from pilebulb.model.case import Case
from pilebulb.model.ground import Ground, Stratum, named
from pilebulb.model.message import msg
from pilebulb.model.terms import term

LARGE_DIAMETER = 0.8  # m: 5.3.6 reduces the resistances of wider shafts and bases
DRY = ("hand_dug", "bored_dry")

_Range = tuple[float, float]
_GROUTING: dict[str, tuple[_Range, _Range | None]] = {
    "mud": ((1.2, 1.3), None),
    "clay": ((1.4, 1.8), (2.2, 2.5)),
    "silt": ((1.4, 1.8), (2.2, 2.5)),
    "sand": ((1.6, 2.0), (2.4, 2.8)),
    "medium or coarser sand": ((1.7, 2.5), (2.6, 3.5)),
    "gravel": ((2.4, 3.0), (3.2, 4.0)),
    "weathered rock": ((1.4, 1.8), (2.0, 2.4)),
}
"""The ranges of βs and βp in table 5.3.10. A case does not tell medium sand from coarse."""
_SLURRY_REACH, _DRY_REACH = 12.0, 6.0  # m of shaft that the grout from one level strengthens
_DRY_COHESIVE, _DRY_GRANULAR = 0.6, 0.8  # on βp of a pile that is made dry

_LIQUEFACTION_RATIOS = (0.6, 0.8, 1.0)  # N/Ncr up to which ψl is 0, 1/3 and 2/3 in table 5.3.12
_SHALLOW, _DEEPEST = 10.0, 20.0  # m: under the first ψl is a step higher, and the table ends
_COVER_ABOVE, _COVER_BELOW = 1.5, 1.0  # m of sound ground about the cap's underside
_DENSE_SPACING, _DENSE_ROWS, _DENSE_COUNT = 4, 5, 25  # of a group that densifies the ground
_LAMBDA = {"clay": 0.7, "silt": 0.7, "sand": 0.5}  # the low ends of table 5.4.6-2


def uplift_factor(stratum: Stratum) -> float:
    """λ: the layer's own, or else the table's. Ground that has no row takes the lowest."""
    if (given := stratum.layer.uplift_factor) is not None:
        return given
    return _LAMBDA.get(str(stratum.layer.soil), min(_LAMBDA.values()))


def has_size_effect(pile: LoadedPile) -> bool:
    """Table 5.3.6-2 is for cast piles. Those of 5.3.7 and 5.3.8 have no such factor."""
    is_precast = pile.case.typical_pile.construction in ("driven", None)
    return not (pile.shape.material == "steel" or (pile.shape.wall and is_precast))


def size_factor(pile: LoadedPile, stratum: Stratum, key: str, warnings: list[str]) -> float:
    """(0.8/diameter)^n, never over 1, for the shaft ("psi_s") or the base ("psi_p")."""
    diameter, cohesive = (pile.d, 1 / 5) if key == "psi_s" else (pile.D, 1 / 4)
    soil, given = stratum.layer.weathered_to or stratum.layer.soil, getattr(pile.options, key)
    if soil == "rock":
        return 1.0
    if given is not None:
        return float(given)
    if diameter <= LARGE_DIAMETER or not has_size_effect(pile):
        return 1.0
    if soil in ("fill", "mud"):
        warnings.append(
            msg(
                "The size factors have no row for {soil}: {layer} is taken as clay. Set "
                "methods.pier.{key} for another value.",
                soil=term(soil),
                layer=named([stratum.number]),
                key=key,
            )
        )
    return float((LARGE_DIAMETER / diameter) ** (1 / 3 if soil in ("sand", "gravel") else cohesive))


@dataclass(frozen=True)
class Grouting:
    """The spans of depth that grout strengthens, by 5.3.10. There are none if it gains nothing."""

    spans: tuple[_Range, ...] = ()
    is_dry: bool = False

    def covers(self, depth: float) -> bool:
        return any(top < depth < bottom for top, bottom in self.spans)

    def beta(self, stratum: Stratum, key: str, warnings: list[str]) -> float:
        """The layer's own "beta_s" or "beta_p", or else the low end of the table's range."""
        layer = stratum.layer
        if (given := getattr(layer, key)) is not None:
            return float(given)
        row = str(layer.soil)
        if layer.weathered_to:
            row = "weathered rock"
        elif row == "sand" and layer.grain == "coarse":
            row = "medium or coarser sand"
        if (found := _GROUTING.get(row, (None, None))[key == "beta_p"]) is None:
            warnings.append(
                msg(
                    "Table 5.3.10 has no {key} for {layer}, which gains nothing from grouting. "
                    "Give its {key}, or its soil, or for weathered rock weathered_to.",
                    key=key,
                    layer=named([stratum.number]),
                )
            )
            return 1.0
        if key == "beta_p" and self.is_dry:
            is_cohesive = (layer.weathered_to or layer.soil) in ("clay", "silt")
            return found[0] * (_DRY_COHESIVE if is_cohesive else _DRY_GRANULAR)
        return found[0]


def grouting(pile: LoadedPile, warnings: list[str]) -> Grouting:
    typical, options, tip = pile.case.typical_pile, pile.case.methods.capacity, pile.shape.tip
    if not typical.post_grouted:
        if options.grout_depths_m:
            warnings.append(
                msg("methods.capacity.grout_depths_m is not used: pile.post_grouted is not true.")
            )
        return Grouting()
    if not options.grouting_gain:
        return Grouting()
    if typical.construction == "driven" or not has_size_effect(pile):
        warnings.append(msg("JGJ 94 5.3.10 is for cast piles: no gain from grouting is counted."))
        return Grouting()
    warnings.append(
        msg(
            "The gain from grouting is an estimate by JGJ 94 5.3.10, which asks for a load test. "
            "It takes the low ends of βs and βp unless a layer gives beta_s or beta_p. If qsik_kPa "
            "and qpk_kPa include the gain already, set methods.capacity.grouting_gain = false."
        )
    )
    if typical.construction is None:
        warnings.append(
            msg("pile.construction is not given: grouting gains only as much as for a dry pile.")
        )
    levels = [z for z in options.grout_depths_m if pile.shape.head < z < tip]
    if len(levels) < len(options.grout_depths_m):
        warnings.append(
            msg("A depth in methods.capacity.grout_depths_m is off the shaft, and is not used.")
        )
    if typical.construction == "bored_slurry":
        return Grouting(tuple((z - _SLURRY_REACH, z) for z in (*levels, tip)))
    below = _DRY_REACH if typical.construction else 0.0
    return Grouting(tuple((z - _DRY_REACH, z + below) for z in (*levels, tip)), is_dry=True)


def is_liquefiable(stratum: Stratum) -> bool:
    ratio = stratum.layer.liquefaction_ratio
    return ratio is not None and ratio <= _LIQUEFACTION_RATIOS[-1]


def liquefied_spans(
    case: Case, ground: Ground, head: float, end: float, warnings: list[str]
) -> list[tuple[float, float, float]]:
    """(top, bottom, ψl) of each liquefiable span of a shaft, by 5.3.12."""
    parts = [part for part in ground.between(head, end) if is_liquefiable(part[0])]
    if not parts:
        return []
    cover = [s for s, _, _ in ground.between(head - _COVER_ABOVE, head + _COVER_BELOW)]
    if head < _COVER_ABOVE - TOUCH or any(
        is_liquefiable(s) or s.layer.soil == "mud" for s in cover
    ):
        warnings.append(
            msg(
                "Liquefiable layers take no friction (JGJ 94 5.3.12): the cap's underside lacks "
                "1.5 m above it and 1 m below it of ground that is neither liquefiable nor soft."
            )
        )
        return [(top, bottom, 0.0) for _, top, bottom in parts]
    if parts[-1][2] > _DEEPEST + TOUCH:
        warnings.append(msg("Table 5.3.12 ends 20 m deep: its last factors are held under that."))
    raised, spans = _densifies(case, warnings), []
    for stratum, top, bottom in parts:
        ratio = stratum.layer.liquefaction_ratio or 0.0
        step = sum(ratio > limit for limit in _LIQUEFACTION_RATIOS) + raised
        spans += [(top, min(bottom, _SHALLOW), step), (max(top, _SHALLOW), bottom, step + 1)]
    return [(top, bottom, min(step / 3, 1.0)) for top, bottom, step in spans if bottom > top]


def _densifies(case: Case, warnings: list[str]) -> bool:
    """Whether note 2 of table 5.3.12 is asked for, and the group meets it."""
    if not case.methods.capacity.densified:
        return False
    if case.remembered("dense group", lambda: _is_dense_group(case)):
        return True
    warnings.append(
        msg(
            "methods.capacity.densified is not used: it is for driven piles with closed tips, at "
            "most 4d apart, at least 25 of them in at least 5 rows."
        )
    )
    return False


def _is_dense_group(case: Case) -> bool:
    pile, piles = case.typical_pile, case.placed
    if pile.construction != "driven" or pile.open_end or len(piles) < _DENSE_COUNT:
        return False
    from scipy.spatial import KDTree

    # A pile's second neighbour is as far as the wider of a grid's two spacings only at a corner.
    spacing = float(KDTree(piles.xy).query(piles.xy, 3)[0][:, 2].max())
    turns = np.radians(np.arange(180))
    width = np.ptp(piles.xy @ [np.cos(turns), np.sin(turns)], axis=0).min()
    rows = 1 + width / (spacing * math.sqrt(3) / 2)  # rows are closest on a triangular grid
    is_close = spacing <= _DENSE_SPACING * piles.each("diameter").min() + TOUCH
    return bool(is_close and rows >= _DENSE_ROWS - TOUCH)

"""Which pattern the ground calls for (the paper's section 1.2), and where its knee lies."""

from itertools import groupby, pairwise

from pilebulb.analytic.methods.common import lacking, require
from pilebulb.analytic.methods.friction.classes import (
    CLASSES,
    FAIRLY_HARD,
    FAIRLY_SOFT,
    HARD,
    Profile,
    Run,
    classes,
    hardness,
    mean,
    profile,
    shaft_strata,
    unclassed,
)
from pilebulb.analytic.results import NotApplicable
from pilebulb.model.case import Case
from pilebulb.model.patterns import Named
from pilebulb.model.shape import PileShape

SHORT, LONG = 30, 60
"""l/d up to which a pile is short, and over which it is long."""
_SOFT_OR_HARD = (FAIRLY_SOFT + FAIRLY_HARD) / 2


def choose(case: Case, shape: PileShape, warnings: list[str]) -> tuple[Named, str]:
    """The first of the paper's conditions that holds, or else the nearer trapezoid."""
    runs, slenderness = classes(case, shape, warnings), shape.slenderness
    # Within one class, the finer measure of strength tells which way the ground goes.
    trend = runs if len(runs) > 1 else strength(case, shape, warnings)[0]
    grouted = ", grouted" if case.pile.post_grouted else ""
    listed = ", ".join(CLASSES[int(run.value)] for run in runs)
    facts = f"l/d = {slenderness:.4g}{grouted}; from the head: {listed}"
    if found := _by_rule(runs, trend, slenderness):
        return found[0], f"{found[1]} ({facts})"
    gain = mean(trend, 0.5, 1) - mean(trend, 0, 0.5)
    name: Named = "inverted_trapezoid" if gain < 0 else "trapezoid"
    warnings.append(
        f"None of the paper's six conditions fits this ground: {name} is only the nearest. "
        "Name a pattern under [transfer] if you know better."
    )
    return name, f"the lower half is {'' if gain < 0 else 'no '}weaker than the upper ({facts})"


def _by_rule(runs: Profile, trend: Profile, slenderness: float) -> tuple[Named, str] | None:
    slender = slenderness > SHORT
    rises = {below.value > above.value for above, below in pairwise(trend)}
    mostly_hard = round(sum(run.length for run in runs if run.value >= HARD), 8) > 0.5
    if slender and _valley(runs):
        return "peak_valley", "l/d over 30, with soft ground between hard"
    if _sudden_bottom(runs):
        return "garlic", "soft ground over a sudden hard bottom"
    if rises == {True} and not (slender and mostly_hard):
        return "trapezoid", "the ground grows stronger with depth"
    if rises == {False} and slenderness <= LONG:
        return "inverted_trapezoid", "the ground grows weaker with depth, and l/d is at most 60"
    if slender and (mostly_hard or mean(runs) >= FAIRLY_HARD):
        return "lantern", "l/d over 30 in fairly hard to very hard ground"
    weak_top = mean(runs, 0, 1 / 3) < mean(runs, 1 / 3, 1) or runs[0].value <= FAIRLY_SOFT
    if slender and len(rises) == 2 and weak_top and max(r.value for r in runs) >= FAIRLY_HARD:
        return "olive", "l/d over 30 in softer and harder layers by turns, weak on top"
    return None


def _valley(runs: Profile) -> Run | None:
    """The thickest soft stretch with hard ground above and below, each a tenth of the shaft."""
    valleys = []
    for soft, group in groupby(runs, lambda run: run.value <= FAIRLY_SOFT):
        stretch = list(group)
        top, bottom = stretch[0].top, stretch[-1].bottom
        if soft and round(min(top, bottom - top, 1 - bottom), 9) >= 0.1:
            floor = mean(runs, top, bottom)
            sides = min(mean(runs, 0, top), mean(runs, bottom, 1))
            if sides > _SOFT_OR_HARD and sides >= floor + 1:
                valleys.append(Run(top, bottom, floor))
    return max(valleys, key=lambda run: run.length, default=None)


def _hard_bottom(runs: Profile) -> float:
    """Where the hard and very hard ground that reaches the tip begins; 1 if there is none."""
    return round(max((run.bottom for run in runs if run.value < HARD), default=0.0), 9)


def _sudden_bottom(runs: Profile) -> bool:
    top = _hard_bottom(runs)
    if not 0.5 <= top < 1:
        return False
    last = [run for run in runs if run.value < HARD][-1]
    return last.value <= FAIRLY_SOFT and mean(runs, 0, top) < _SOFT_OR_HARD


def strength(case: Case, shape: PileShape, warnings: list[str]) -> tuple[Profile, str]:
    """What ranks the layers, and its name. Empty when the layers give nothing to rank them by."""
    if runs := profile(case, shape, lambda s: s.layer.qsik_kPa):
        return runs, "qsik_kPa"
    strata = shaft_strata(case, shape)
    if unclassed(strata):
        return [], ""
    if lacking(strata, "fak_kPa"):
        return classes(case, shape, warnings), "class"
    # fak is scaled far under one class, so that it only orders the layers within a class.
    grouted = case.pile.post_grouted
    return profile(
        case, shape, lambda s: (hardness(s, grouted, warnings) or 0) + 1e-5 * (s.layer.fak_kPa or 0)
    ), "class and fak_kPa"


def knee(case: Case, shape: PileShape, name: Named, warnings: list[str]) -> tuple[float, str]:
    """k, the height of the knee above the tip over the length, and where it comes from."""
    missing = unclassed(shaft_strata(case, shape))
    if not missing and name in ("garlic", "peak_valley"):
        runs = classes(case, shape, warnings)
        if name == "garlic" and 0 < (top := _hard_bottom(runs)) < 1:
            return round(1 - top, 9), "the thickness of the hard ground at the bottom"
        if name == "peak_valley" and (valley := _valley(runs)):
            return round(1 - valley.middle, 9), "the middle of the soft ground"
    runs, measure = strength(case, shape, warnings)
    if not runs and name in ("olive", "peak_valley"):
        return 0.5, "the symmetric form, as the layers have nothing to rank them by"
    if not runs:
        require(f"transfer.k or {k}" for k in lacking(shaft_strata(case, shape), "qsik_kPa"))
    if name == "garlic":
        steps = [(below.value - above.value, below.top) for above, below in pairwise(runs)]
        if not steps or max(steps)[0] <= 0:
            raise NotApplicable("needs transfer.k: the shaft has no harder layer at its bottom")
        return round(1 - max(steps)[1], 9), f"the ground under the largest rise in {measure}"
    if name == "lantern":
        where, among = "upper", [run for run in runs if run.middle <= 2 / 3]
    else:
        where = "central"
        among = [run for run in runs if round(run.top, 9) < 0.8 and round(run.bottom, 9) > 0.2]
    sign, which = (-1, "weakest") if name == "peak_valley" else (1, "strongest")
    best = max(among, key=lambda run: (sign * run.value, run.length, -abs(run.middle - 0.5)))
    return round(1 - best.middle, 9), f"the middle of the {which} {where} layer by {measure}"

"""A weak layer under a pile group, by JGJ 94-2008 5.4.1."""

import math
from collections.abc import Iterator

import numpy as np

from pilebulb.analytic.methods.checks.groups import (
    CLOSE,
    LikePiles,
    blocks,
    like_piles,
    outline,
)
from pilebulb.analytic.methods.checks.outcome import Comparison, Outcome, attempt, worst
from pilebulb.analytic.methods.checks.reactions import NO_LOAD, characteristic
from pilebulb.analytic.methods.checks.weak_layer import (
    NO_WEAK_LAYER,
    NONE_WEAK_ENOUGH,
    liquefying,
    may_be_weak,
)
from pilebulb.analytic.methods.common import cap_numbers, overburden
from pilebulb.analytic.methods.inputs import lacking, lacking_oedometer
from pilebulb.analytic.methods.resultant import capacity_loads
from pilebulb.analytic.methods.settlement.pile_groups import pile_groups
from pilebulb.analytic.results import DoesNotApply, steps
from pilebulb.model.arrays import Ints
from pilebulb.model.case import Case
from pilebulb.model.ground import Stratum, conversions
from pilebulb.model.message import msg

_WIDER = 1.25  # the step by which the distance that joins a cap's piles is sought
_RATIOS, _THICKNESSES = (1, 3, 5, 10), (0.25, 0.5)
_ANGLES = ((4, 6, 10, 20), (12, 23, 25, 30))
"""Table 5.4.1: θ in degrees by Es1/Es2, at each t/B0."""
_UNCORRECTED = 0.5  # m of depth that add nothing to faz


def block_weak_layer(case: Case) -> Comparison:
    """Every weak layer under every block; the worst governs."""
    if not any(_weak_layers(like) or any(liquefying(_below(like))) for like in like_piles(case)):
        raise DoesNotApply(NONE_WEAK_ENOUGH)
    if capacity_loads(case).each.max() <= 0:
        raise DoesNotApply(NO_LOAD)
    if not (found := list(_blocks(case))):
        raise DoesNotApply(msg("a rule for groups with piles up to 6d apart"))
    outcomes = [outcome for block, reach in found for outcome in _under(case, block, reach)]
    return characteristic(case, worst([DoesNotApply(NO_WEAK_LAYER), *outcomes]))


def _blocks(case: Case) -> Iterator[tuple[Ints, float]]:
    """Each cluster, and each whole cap whose mean spacing is within 6d, as 5.5.6 takes it.

    With each comes a distance, in diameters, that is enough to join its piles.
    """
    yield from ((block, CLOSE) for block in blocks(case))
    caps = cap_numbers(case)
    for group in pile_groups(case):
        piles, reach = group.cap.piles, float(CLOSE)
        if group.is_close and len(piles) > 1 and not np.ptp(caps[piles]):
            while not any(np.isin(piles, block).all() for block in blocks(case, reach)):
                reach *= _WIDER
            if reach > CLOSE:
                yield piles, reach


def spread_angle(ratio: float, thickness: float) -> float:
    """θ in degrees, linear in Es1/Es2 and in t/B0. There is none under the table's ranges."""
    if round(thickness, 9) < _THICKNESSES[0] or round(ratio, 9) < _RATIOS[0]:
        return 0.0
    return float(
        np.interp(thickness, _THICKNESSES, [np.interp(ratio, _RATIOS, a) for a in _ANGLES])
    )


def _below(like: LikePiles) -> list[Stratum]:
    return [stratum for stratum in like.ground.strata if stratum.top > like.bearing.top]


def _weak_layers(like: LikePiles) -> list[Stratum]:
    """Those under the tips that are weak, or that may be where fak is not given."""
    return [stratum for stratum in _below(like) if may_be_weak(stratum, like.bearing)]


def _under(case: Case, block: Ints, reach: float) -> Iterator[Outcome]:
    """Piles that reach into a layer, or past it, put no load on its top."""
    sets = like_piles(case, block)
    yield from liquefying(stratum for like in sets for stratum in _below(like))
    weak = {(like.borehole, s.top): s for like in sets for s in _weak_layers(like)}
    for (borehole, _), stratum in weak.items():
        lowest = (like for like in sets if like.borehole == borehole)
        above = [like for like in lowest if like.bearing.top < stratum.top]
        yield attempt(_pressure_on, stratum, above, block, reach)


def _pressure_on(weak: Stratum, above: list[LikePiles], block: Ints, reach: float) -> Comparison:
    """σz + γm·z ≤ faz, with σz = (F + G − 1.5(A0 + B0)·Σ qsik·li)/((A0 + 2t·tan θ)(B0 + 2t·tan θ)).

    As the commentary has it, z starts at the cap's underside, and faz has ηd = 1 and no width
    term. Of piles of several lengths, the shortest give the friction, and the longest give t.
    """
    short, long = (end(above, key=lambda like: like.shape.tip) for end in (min, max))
    case, ground, head, tip = long.case, long.ground, long.shape.head, long.shape.tip
    block = block[case.piles.each("tip")[block] < weak.top]
    between = list(ground.between(tip, weak.top))
    spreading = [*(stratum for stratum, _, _ in between), weak]
    long.require(
        lacking([weak], "fak_kPa")
        + lacking((stratum for stratum, _, _ in short.shaft), "qsik_kPa")
        + lacking((stratum for stratum, _, _ in ground.between(0, weak.top)), "unit_weight_kN_m3")
        + lacking_oedometer(spreading)
    )
    loads, plan = capacity_loads(case), outline(case, block, reach) if len(block) > 1 else None
    if plan is None:
        raise DoesNotApply(msg("a rule for groups with piles up to 6d apart"))
    totals = loads.each[:, block].sum(axis=1)
    force, t, z = float(totals.max()), weak.top - tip, weak.top - head
    holding = (part for part in short.friction() if not part[0].layer.settles)
    friction = sum(qsik * (bottom - top) for _, top, bottom, qsik in holding)
    ratio = t / sum((bottom - top) / stratum.Es for stratum, top, bottom in between) / weak.Es
    theta = spread_angle(ratio, t / plan.width)
    wider = 2 * t * math.tan(math.radians(theta))
    carried = 1.5 * (plan.length + plan.width) * friction
    added = max(force - carried, 0.0) / ((plan.length + wider) * (plan.width + wider))
    weight = float(np.diff(overburden(ground, [head, weak.top]))[0])
    faz = (weak.layer.fak_kPa or 0.0) + weight / z * max(z - _UNCORRECTED, 0.0)
    sheet = steps(
        msg("Weak layer under the group: {layer}", layer=weak.name),
        ("F + G", force, "kN", msg("on {count} piles", count=len(block))),
        ("A0", plan.length, "m", msg("to the piles' outer faces")),
        ("B0", plan.width, "m", msg("to the piles' outer faces")),
        ("Σ qsik·li", friction, "kN/m", ""),
        ("t", t, "m", msg("from the base to the layer")),
        ("θ", theta, "°", f"Es1/Es2 = {ratio:.3g}, t/B0 = {t / plan.width:.3g}"),
        ("σz", added, "kPa", "(F + G − 1.5(A0 + B0)·Σ qsik·li)/((A0 + 2t·tan θ)(B0 + 2t·tan θ))"),
        ("z", z, "m", msg("from the cap's underside to the layer")),
        ("γm·z", weight, "kPa", msg("buoyant under the water table")),
        ("faz", faz, "kPa", "fak + γm·(z − 0.5)"),
    )
    rule = msg("σz + γm·z ≤ faz on {layer}", layer=weak.name)
    first = int(block[0]) if len(block) < len(case.piles) else None
    note = long.located(rule, first, loads.names[int(totals.argmax())])
    warnings = tuple(conversions(spreading, "Es"))
    found = Comparison(added + weight, "<=", faz, "kPa", note, (sheet,), warnings)
    if not found.passes and weak.layer.soil != "mud":  # the clause may not be meant for this layer
        long.require(lacking([long.bearing], "fak_kPa"))
    return found

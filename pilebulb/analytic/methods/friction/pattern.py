"""The method `friction_pattern`: how a pile's load enters the ground, with its working."""

from dataclasses import dataclass, replace

import numpy as np

from pilebulb.analytic.methods.common import governing_pile
from pilebulb.analytic.methods.friction.classes import CLASSES, hardness
from pilebulb.analytic.methods.friction.coefficients import axis_integral, shaft_coefficients
from pilebulb.analytic.methods.friction.fit import PatternFit, fit_pattern
from pilebulb.analytic.methods.friction.parameters import recipe, shaft_force
from pilebulb.analytic.results import Cell, Chart, Result, Series, Sheet, steps
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.patterns import TAKES_A1, TAKES_K, Pattern, PileLoad
from pilebulb.model.shape import PileShape

_SOURCE = "Liu, Qiu, Qiu and Gao 2014, Chinese J. Geotech. Eng. 36(11), sections 1, 3.2, 4 (paper)"
_BELOW = (0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20)
_ASIDE = (0, 3, 6)
_POOR_FIT = 0.3


@dataclass(frozen=True, kw_only=True)
class FrictionPattern(Result):
    """The pattern of one pile. A parameter that it does not take is None."""

    pattern: str
    reason: str
    tip_ratio: float
    a1_kPa: float | None
    k: float | None
    origins: dict[str, str]
    """Where each parameter comes from, by its key."""
    mean_friction_kPa: float
    depths_m: tuple[float, ...]
    friction_kPa: tuple[float, ...]
    axial_force_kN: tuple[float, ...]
    geddes_ratio: float
    """∫σz over 10d below the tip with Geddes' trapezoid, over that with this pattern."""
    curve_scale: float | None
    """The factor on a measured curve that makes it carry the load."""
    best_fit: PatternFit | None
    """The named pattern nearest to a measured curve."""


def friction_pattern(case: Case) -> FrictionPattern:
    """Friction and axial force along the most heavily loaded pile, and their stress below it."""
    pile, warnings = governing_pile(case)
    shape, force = case.piles.shape(pile), float(case.piles.load[pile])
    made = recipe(case, shape, force)
    warnings += made.warnings
    pattern = made.under(force, warnings)
    load, mean = pattern.on(shape, force), pattern.mean_friction(shape, force)
    a1 = pattern.a1 if pattern.name in TAKES_A1 else None
    k = pattern.k if pattern.name in TAKES_K else None
    values = {"tip_ratio": pattern.tip_ratio, "a1_kPa": a1, "k": k}
    origins = {key: made.origins[key] for key, value in values.items() if value is not None}
    geddes = _geddes(case, shape, pattern, load)
    own, theirs = axis_integral(load), axis_integral(geddes)
    rows: list[tuple[str, Cell, str, str]] = [
        ("pattern", pattern.name, "", made.origins["pattern"]),
        ("load Q", force, "kN", "the case"),
        ("l/d", shape.slenderness, "", f"{shape.length:g} m over {shape.diameter:g} m"),
        *((key, values[key], "kPa" if key == "a1_kPa" else "", o) for key, o in origins.items()),
        ("mean friction m", mean, "kPa", "(1 − α)·Q/(πdl), α the tip ratio"),
        ("tip pressure", load.tip_force / shape.base_area, "kPa", "α·Q over the base's area"),
        ("∫σz, this pattern", own, "kPa·m", "on the axis, over 10d below the tip, ν = 0.35"),
        ("∫σz, Geddes", theirs, "kPa·m", "{:.4g} to {:.4g} kPa, same α".format(*geddes.friction)),
        ("Geddes ratio", theirs / own, "", "the second over the first"),
    ]
    scale = fit = None
    curves = [Series(pattern.name, load.friction.tolist(), load.depths.tolist())]
    if pattern.name == "measured":
        scale = (1 - pattern.tip_ratio) * force / shaft_force(pattern.curve, shape)
        rows.append(("scale of the curve", scale, "", "(1 − α)·Q over the force that it carries"))
        if scale > 0:
            fit = fit_pattern(load.depths, load.friction)
            rows += _fit_rows(fit, warnings)
            near = Pattern(fit.pattern, pattern.tip_ratio, fit.a1_kPa or 0.0, fit.k or 0.5)
            curves.append(_dashed(f"nearest: {fit.pattern}", near.on(shape, force)))
    curves.append(_dashed("Geddes' trapezoid", geddes))
    depths, friction, axial = _along(load, 10)
    along = tuple(zip(depths.tolist(), friction.tolist(), axial.tolist(), strict=True))
    fine, _, smooth = _along(load, 100)
    forces = Series(pattern.name, smooth.tolist(), fine.tolist())
    return FrictionPattern(
        source=_SOURCE,
        working=(
            steps("Pattern", *rows),
            _ground(case, shape),
            Sheet("Along the shaft", ("depth, m", "friction, kPa", "axial force, kN"), along),
            _coefficients(shape),
        ),
        warnings=(*warnings, *_over_ultimate(case, shape, load)),
        notes=(
            f"Geddes' trapezoid gives {theirs / own:.2f} times the stress of the {pattern.name} "
            "pattern, summed over 10d below the tip.",
        ),
        charts=(
            Chart("friction", "Shaft friction", "friction, kPa", "depth, m", tuple(curves)),
            Chart("axial_force", "Axial force", "axial force, kN", "depth, m", (forces,)),
        ),
        pattern=pattern.name,
        reason=made.origins["pattern"],
        tip_ratio=pattern.tip_ratio,
        a1_kPa=a1,
        k=k,
        origins=origins,
        mean_friction_kPa=mean,
        depths_m=tuple(depths.tolist()),
        friction_kPa=tuple(friction.tolist()),
        axial_force_kN=tuple(axial.tolist()),
        geddes_ratio=theirs / own,
        curve_scale=scale,
        best_fit=fit,
    )


def _dashed(label: str, load: PileLoad) -> Series:
    return Series(label, load.friction.tolist(), load.depths.tolist(), "dashed")


def _geddes(case: Case, shape: PileShape, pattern: Pattern, load: PileLoad) -> PileLoad:
    """The trapezoid with the pattern's tip ratio and head friction, but never top-heavy."""
    mean = pattern.mean_friction(shape, load.force)
    share = case.methods.friction.geddes_uniform_share
    a1 = float(np.clip(load.friction[0], 0, mean)) if share is None else share * mean
    ends = np.array([shape.head, shape.tip])
    return replace(load, depths=ends, friction=np.array([a1, 2 * mean - a1]))


def _along(load: PileLoad, parts: int) -> tuple[Floats, Floats, Floats]:
    """Depth, friction and axial force, at the corners and at even steps between head and tip."""
    even = np.linspace(load.depths[0], load.depths[-1], parts + 1)
    even = even[np.abs(even[:, None] - load.depths).min(axis=1) > 1e-6]
    places = np.searchsorted(load.depths, even)
    depths = np.insert(load.depths, places, even)
    friction = np.insert(load.friction, places, np.interp(even, load.depths, load.friction))
    shed = np.pi * load.radius * np.diff(depths) * (friction[:-1] + friction[1:])
    return depths, friction, load.tip_force + np.append(shed[::-1].cumsum()[::-1], 0.0)


def _fit_rows(fit: PatternFit, warnings: list[str]) -> list[tuple[str, Cell, str, str]]:
    if fit.misfit > _POOR_FIT:
        warnings.append(
            f"No named pattern is within {_POOR_FIT:.0%} of the measured curve: the nearest, "
            f"{fit.pattern}, is {fit.misfit:.0%} off. The calculations use the curve itself."
        )
    rows: list[tuple[str, Cell, str, str]] = [
        ("nearest pattern", fit.pattern, "", "same area, nearest centroid and shape"),
        ("its a1", fit.a1_kPa, "kPa", "the fit"),
        ("its k", fit.k, "", "the fit"),
        ("its misfit", fit.misfit, "", "root-mean-square difference over m"),
    ]
    return [row for row in rows if row[1] is not None]


def _ground(case: Case, shape: PileShape) -> Sheet:
    rows = []
    for stratum, top, bottom in case.ground.between(shape.head, shape.tip):
        found = hardness(stratum, case.pile.post_grouted, [])
        name = None if found is None else CLASSES[found]
        rows.append((stratum.name, top, bottom, name, stratum.layer.qsik_kPa))
    columns = ("layer", "from, m", "to, m", "class", "qsik, kPa")
    return Sheet("Ground along the shaft", columns, tuple(rows))


def _coefficients(shape: PileShape) -> Sheet:
    below = np.array(_BELOW, float)[:, None]
    table = np.hstack([below, *shaft_coefficients(shape.slenderness, _ASIDE, below)])
    return Sheet(
        f"Stress coefficients at ρ from the axis and h below the tip: l/d = {shape.slenderness:.4g}"
        ", straight pile, head at the surface, ν = 0.35",
        ("h/d", *(f"{name} {rho}d" for name in ("Kp", "Ksr", "Kst") for rho in _ASIDE)),
        tuple(map(tuple, table.tolist())),
    )


def _over_ultimate(case: Case, shape: PileShape, load: PileLoad) -> list[str]:
    """A warning for the layer where friction most exceeds what the ground can give."""
    worst, found = 0.0, []
    for stratum, top, bottom in case.ground.between(shape.head, shape.tip):
        ends = np.interp([top + 1e-7, bottom - 1e-7], load.depths, load.friction)
        peak = max([*ends, *load.friction[(load.depths > top) & (load.depths < bottom)]])
        if (limit := stratum.layer.qsik_kPa) is not None and peak - limit > worst + 1e-6:
            worst = peak - limit
            found = [
                f"Friction reaches {peak:.4g} kPa in {stratum.name}, over its ultimate "
                f"{limit:g} kPa: the pattern or the load asks more than that layer can give."
            ]
    return found

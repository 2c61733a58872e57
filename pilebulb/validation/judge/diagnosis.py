"""Naming the causes of a difference, each with its evidence and its mend.

The exact solution is first put into the result's own domain. What then remains is told apart by
where it shows: a wrong load or modulus scales the far field, a poor mesh spoils only the near one,
and stress follows the load but not the modulus.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pilebulb.model.arrays import Floats, Ints
from pilebulb.validation.judge.confinement import Confined
from pilebulb.validation.judge.evidence import Evidence
from pilebulb.validation.judge.hypotheses import (
    as_a_wall,
    fit,
    fit_two,
    under_own_weight,
    wrong_modulus,
)

_LOAD_SLIPS = {
    4: "the whole load on a quarter model",
    2: "the whole load on a half model",
    1 / 2: "half the load, as if for a half model",
    1 / 4: "a quarter of the load, as if for a quarter model",
    2 * math.pi: "the whole ring's load given per radian",
    1 / (2 * math.pi): "a load per radian given for the whole ring",
}


@dataclass(frozen=True)
class Finding:
    code: str
    message: str


class Diagnosis:
    """Effects over `threshold` are named. `explained` is the factor that they account for."""

    def __init__(self, evidence: Evidence, confined: Confined, threshold: float) -> None:
        self.evidence, self.confined, self.threshold = evidence, confined, threshold
        self.explained = 1.0
        self.findings = list(self._geostatic()) or list(self._plane_strain())
        if not self.findings:
            self.findings = [*self._boundary(), *self._scale_and_shape()]

    @cached_property
    def _nodes(self) -> Ints:
        return np.append(self.evidence.far, self.evidence.near)

    @cached_property
    def _expected(self) -> Floats:
        return self.confined.settlement(self._nodes)

    @cached_property
    def _found(self) -> Floats:
        return np.asarray(self.evidence.seen.displacement[self._nodes, 2])

    @cached_property
    def _far(self) -> tuple[float, float]:
        """The factor on the far field, and the misfit of its shape."""
        count = len(self.evidence.far)
        return fit(self._expected[:count], self._found[:count])

    @cached_property
    def _at_pile(self) -> float:
        """Their settlement over the exact one in their domain."""
        evidence = self.evidence
        return evidence.ratio * evidence.at_gauges(evidence.case) / self.confined.at_gauges

    @cached_property
    def _stresses(self) -> tuple[Ints, Floats, Floats] | None:
        """Far nodes that have stress, the stress expected there, and theirs."""
        stress, far = self.evidence.seen.vertical_stress, self.evidence.far
        if stress is None or np.isfinite(stress[far]).sum() < 4:
            return None
        far = far[np.isfinite(stress[far])]
        return far, self.confined.stress(far), stress[far]

    def _geostatic(self) -> Iterator[Finding]:
        evidence, signs = self.evidence, []
        sinking = under_own_weight(evidence.case, evidence.at(self._nodes)[:, 2], evidence.depth)
        _, weight, left = fit_two(self._expected, sinking, self._found)
        felt = weight * sinking.mean() > self.threshold * evidence.exact
        if felt and 3 < weight < 60 and left < 0.4 * fit(self._expected, self._found)[1]:
            signs.append(f"the ground sinks everywhere, as under a weight of {weight:.3g} kN/m3")
        if self._stresses:
            nodes, expected, found = self._stresses
            _, weight, left = fit_two(expected, evidence.at(nodes)[:, 2], found)
            if 3 < weight < 60 and left < 0.4 * fit(expected, found)[1]:
                signs.append(f"vertical stress grows by {weight:.3g} kPa with each metre of depth")
        if signs:
            mend = "Run the model without gravity, or export a step of self-weight alone too"
            if evidence.seen.steps > 1:
                mend = f"The file has {evidence.seen.steps} steps: subtract the self-weight step"
            yield Finding(
                "geostatic",
                f"Self-weight is left in the result: {', and '.join(signs)}. {mend}, with "
                "--subtract-step. Other causes cannot be told until then.",
            )

    def _plane_strain(self) -> Iterator[Finding]:
        evidence, misfit = self.evidence, self._far[1]
        if evidence.seen.section and misfit > 0.05:
            wall = fit(as_a_wall(self.confined, evidence.far), self._found[: len(evidence.far)])[1]
            if wall < 0.5 * misfit:
                yield Finding(
                    "plane_strain",
                    f"The trough has the shape of a wall's, to {wall:.0%}, and misses a pile's by "
                    f"{misfit:.0%}: the section was solved in plane strain. Use axisymmetric "
                    "elements (CAX, not CPE).",
                )

    def _boundary(self) -> Iterator[Finding]:
        evidence, confined = self.evidence, self.confined
        exact, base = evidence.at_gauges(evidence.case), evidence.case.ground.rigid_base
        depth = confined.over_base / exact - 1
        width = (confined.at_gauges - confined.over_base) / exact
        if max(abs(depth + width), abs(depth) / 2) <= self.threshold:
            return
        # Under a half-space's load the bottom's effect falls as one over its depth.
        toe = float(evidence.case.piles.each("tip").max())
        deep = base or max(evidence.depth, evidence.depth * abs(depth) / 0.01, 10 * toe)
        wide = max(2.5 * deep if base else deep, float(evidence.half_widths.min()))
        sides = "fixed sides" if confined.fixed_sides else "sides on rollers"
        yield Finding(
            "boundary",
            f"The model's bottom, {evidence.depth:.4g} m deep, changes the settlement by "
            f"{depth:+.1%}, and its {sides}, {evidence.half_widths.min():.4g} m out, by "
            f"{width:+.1%}. For about 1%, make it {deep:.3g} m deep"
            f"{' (the rigid base)' if base else ''} and {wide:.3g} m from the centre to each side."
            + ("" if base else " If that bottom is real rock, set site.rigid_base_m in the case."),
        )

    def _scale_and_shape(self) -> Iterator[Finding]:
        scale, (_, misfit) = self._far[0], fit(self._expected, self._found)
        local = self._at_pile / scale - 1
        if abs(self._at_pile - 1) <= self.threshold and abs(scale - 1) <= 2 * self.threshold:
            yield from self._cancelling()
            return
        if abs(local) > self.threshold or misfit > self.threshold:
            if self._at_pile < 1 and (locking := list(self._locking(local, misfit))):
                yield from locking
                return
            wrong = wrong_modulus(self.evidence, self.confined, self._nodes)
            if wrong and wrong.misfit < min(0.02, 0.4 * max(misfit, abs(local))):
                self.explained = wrong.at_gauges / self.confined.at_gauges
                yield Finding(
                    "modulus",
                    f"The result matches, to {wrong.misfit:.1%}, a model with {wrong.what}. "
                    "Check the materials against the case.",
                )
                return
            if local < -self.threshold:
                yield from self._coarse(local)
        if abs(scale - 1) > max(self.threshold, abs(local)) and self._far[1] < 0.1:
            self.explained = scale
            yield from self._scaled(scale)

    def _load_factor(self) -> float | None:
        """Their stress over the exact one, if it has the right shape to tell."""
        if not self._stresses:
            return None
        factor, misfit = fit(*self._stresses[1:])
        return factor if misfit < 0.3 else None

    def _cancelling(self) -> Iterator[Finding]:
        """A wrong load and a wrong modulus can leave the settlement right."""
        load = self._load_factor()
        if load and abs(load - 1) > max(0.1, 2 * self.threshold):
            yield from self._scaled(self._far[0])

    def _scaled(self, scale: float) -> Iterator[Finding]:
        load, both = (
            self._load_factor(),
            f"Settlement is {scale:.4g} times the exact one everywhere",
        )
        thousands = round(math.log10(abs(scale)) / 3) if scale else 0
        if thousands and abs(abs(scale) / 1000.0**thousands - 1) < 0.25:
            yield Finding(
                "units",
                f"{both}, a power of 1,000: loads, moduli and lengths are not in one system (such "
                "as kN, kPa and m, or N, MPa and mm). If only the displacement was exported in "
                "another unit, give --displacement-unit.",
            )
        elif load is None:
            unsure = (
                "Without usable stress a wrong load cannot be told from a wrong modulus: export it."
            )
            yield Finding("load", f"{both}. {self._about_load(scale)} {unsure}")
            if scale > 0:
                yield Finding("modulus", f"{both}. {self._about_modulus(1 / scale)} {unsure}")
        else:
            heavy = abs(load - 1) > max(self.threshold, 0.04)
            if heavy:
                yield Finding(
                    "load", f"Stress is {load:.3g} times the exact one. {self._about_load(load)}"
                )
            if not heavy or abs(load / scale - 1) > max(2 * self.threshold, 0.06):
                said = f"{both}, and stress {load:.3g} times."
                yield Finding(
                    "modulus", f"{said} {self._about_modulus((load if heavy else 1) / scale)}"
                )

    def _about_load(self, factor: float) -> str:
        total = float(self.evidence.case.piles.load.sum())
        slips = [
            f": {text}" for value, text in _LOAD_SLIPS.items() if abs(factor / value - 1) < 0.05
        ]
        return (
            f"That is a load of {factor * total:,.0f} kN on the whole foundation{''.join(slips)}. "
            f"It should be {total:,.0f} kN."
        )

    def _about_modulus(self, factor: float) -> str:
        case = self.evidence.case
        bearing = case.ground.at(float(case.piles.each("tip").max()))
        text = (
            f"That is ground {factor:.3g} times as stiff as the case's: "
            f"{factor * bearing.E / 1e3:.3g} MPa in {bearing.name}, for {bearing.E / 1e3:.4g}."
        )
        if abs(factor * bearing.E / bearing.Es - 1) < 0.05:
            return f"{text} It is the oedometer modulus Es typed for Young's E: enter E."
        return f"{text} Check the materials."

    @cached_property
    def _cell(self) -> float:
        """The size of the cells at the tips' rims, in base diameters."""
        evidence, piles = self.evidence, self.evidence.case.piles
        radius, tips = float(piles.each("base_radius").max()), piles.each("tip")
        depth = evidence.seen.points[:, 2]
        gap = np.hypot(evidence.distance - radius, depth - depth.clip(tips.min(), tips.max()))
        return float(np.median(evidence.seen.sizes[np.argsort(gap)[:6]]) / (2 * radius))

    def _locking(self, local: float, misfit: float) -> Iterator[Finding]:
        evidence = self.evidence
        nu = max(s.poisson for s, _, _ in evidence.case.ground.between(0, evidence.zone.depth))
        if nu >= 0.45 and evidence.seen.order != 2:
            yield Finding(
                "locking",
                f"The model is {1 - self._at_pile:.0%} too stiff and its shape is off by "
                f"{misfit:.0%}, with a Poisson ratio of {nu:g} and "
                f"{'linear' if evidence.seen.order else 'perhaps linear'} cells: they lock. Use "
                "quadratic, hybrid or reduced-integration elements.",
            )
            if self._cell > 0.5:
                yield from self._coarse(local)

    def _coarse(self, local: float) -> Iterator[Finding]:
        order = self.evidence.seen.order
        if self._cell > (0.25 if order == 2 else 0.08):
            yield Finding(
                "coarse_mesh",
                f"The pile settles {-local:.0%} less than the ground further out implies, and "
                f"the cells at its tip are {self._cell:.2g} base diameters across. Refine them "
                f"to about 0.1{'' if order == 2 else ', and use quadratic elements'}.",
            )

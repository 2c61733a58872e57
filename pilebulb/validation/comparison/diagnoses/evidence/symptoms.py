"""Sharing out a difference between its scale, the materials and the mesh.

The exact solution is first put into the result's own domain. What then remains is told apart by
where it shows. A wrong load or modulus scales the far field. A poor mesh mostly spoils the near
field, since by Saint-Venant's principle the far field depends only on the total load. One wrong
material changes the shape in a way that a variant of the case reproduces.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pilebulb.model.message import msg
from pilebulb.validation.comparison.diagnoses.evidence.fits import fit
from pilebulb.validation.comparison.diagnoses.evidence.measurements import Measurements
from pilebulb.validation.comparison.diagnoses.evidence.scale import Scale
from pilebulb.validation.comparison.diagnoses.evidence.variants import (
    Variant,
    best_variant,
    with_ground_scaled,
)

FAR_NOISE = 2  # times the noise or tolerance: the far field is known less well than the piles
_LEAST_HIDDEN_LOAD = 0.1  # a load error that shows in stress alone must clear stress's own error
_UNITS_MISFIT = 0.3  # a power of 1,000 is plain even where the shape is only roughly right
_SCALED_MISFIT = 0.15  # beyond this the far field has another shape, and its factor means nothing
_FACTOR_ERROR = 3  # times the misfit: how far an error of shape may move the fitted factor
# A mesh that stiffens the far field also bends it: by a third to a ninth as much on graded grids.
# Below this share, which leaves a margin, the mesh is not the cause.
_BENDING = 1 / 12
_VARIANT_MISFIT = 0.02  # a variant must match as closely as a correct model matches the case,
_VARIANT_LEAVES = 0.4  # and leave no more than this share of what was unexplained


@dataclass(frozen=True)
class Attribution:
    """What the difference is put down to. All is empty where nothing is wrong, or nothing fits."""

    factor: float = 1.0
    """What `scale` or `variant` does to the piles' settlement."""
    scale: Scale | None = None
    """The far field's factors, if they show a wrong load, modulus or unit."""
    variant: Variant | None = None
    """A change of moduli that reproduces the result."""
    too_stiff: str = ""
    """What is left for the mesh to explain, as the clause that begins a finding."""


class Symptoms(Measurements):
    @cached_property
    def attribution(self) -> Attribution:
        far, noise = self.far_fit.factor, self.noise
        if abs(self.pile_factor - 1) <= noise and abs(far - 1) <= FAR_NOISE * noise:
            # The settlement is right, but a wrong modulus may be hiding a wrong load.
            hidden = abs((self.scale.load or 1) - 1) > max(_LEAST_HIDDEN_LOAD, FAR_NOISE * noise)
            return Attribution(scale=self.scale if hidden else None)
        if self.scale.of_units and self.far_fit.misfit < _UNITS_MISFIT:
            ground_alone = self._scale_at_piles() if far > 1 else far
            return Attribution(self._nearer_to_piles(far, ground_alone), self.scale)
        if self.has_line_piles:  # they spoil the near field, so only the far one can be read
            return Attribution(far, self.scale) if self.far_field_is_scaled else Attribution()
        return self._scale_or_shape()

    def _scale_or_shape(self) -> Attribution:
        far, factor = self.far_fit.factor, self._scale_at_piles()
        misfit = fit(self.expected, self.found).misfit
        local = self.pile_factor / factor - 1  # the piles' error, once the scale is taken out
        left = max(misfit, min(abs(local), abs(self.pile_factor - 1)))  # with the scale, or without
        if left > self.noise and (variant := self._matching_variant(left)):
            return Attribution(variant.at_gauges / self.confined.at_gauges, variant=variant)
        by_mesh = local < 0 and self.cells.are_coarse
        if self.far_field_is_scaled and (by_mesh or abs(far - 1) > abs(local)):
            return Attribution(factor, self.scale, too_stiff=self._too_stiff(factor, misfit))
        return Attribution(too_stiff=self._too_stiff(1.0, misfit))

    def _too_stiff(self, factor: float, misfit: float) -> str:
        """What is still wrong, once `factor` on the piles' settlement has been explained."""
        if (shortfall := 1 - self.pile_factor / factor) > self.noise:
            if not self.result.case.pile:
                return msg(
                    "The raft settles {shortfall:.0%} too little, and the ground's shape is off",
                    shortfall=shortfall,
                )
            return msg(
                "The pile settles {shortfall:.0%} too little, and the ground's shape is off",
                shortfall=shortfall,
            )
        load_alone = factor != 1 and self.scale.load == self.far_fit.factor
        if load_alone and misfit > FAR_NOISE * self.noise:
            return msg(
                "A load leaves the ground's shape as it is, but that is off by {misfit:.0%}",
                misfit=misfit,
            )
        return ""

    @property
    def far_field_is_scaled(self) -> bool:
        """Whether its factor is further from 1 than the misfit of its shape could put it."""
        factor, misfit = self.far_fit
        by_mesh = 0 < factor < 1 and (self.cells.are_coarse or self.cells.may_lock)
        error = misfit / _BENDING if by_mesh else _FACTOR_ERROR * misfit
        if self.result.observed.yielded is not None:  # yielding bends it without scaling it
            error /= 2
        change = abs(np.log(factor)) if factor > 0 else np.inf
        return bool(misfit < _SCALED_MISFIT and change > max(self.noise, error))

    def _scale_at_piles(self) -> float:
        """What the far field's factor does to the piles, whose shortening ignores the ground."""
        far, load = self.far_fit.factor, self.scale.load
        softer = far / (load or 1)
        if self.result.model == "loads" or not self.far_field_is_scaled or softer <= 0:
            return far
        factor = (load or 1) * with_ground_scaled(self.confined, 1 / softer)
        return factor if load else self._nearer_to_piles(factor, far)

    def _nearer_to_piles(self, *factors: float) -> float:
        return min(factors, key=lambda factor: abs(self.pile_factor - factor))

    def _matching_variant(self, left: float) -> Variant | None:
        variant = best_variant(self.confined, self.nodes)
        limit = min(_VARIANT_MISFIT, _VARIANT_LEAVES * left)
        return variant if variant and variant.misfit < limit else None

"""Choosing the state to judge: the one with the least yielding, less what is left of that."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pilebulb.model.case import Case
from pilebulb.validation.comparison.check import Checked, check
from pilebulb.validation.comparison.diagnoses.evidence.symptoms import FAR_NOISE
from pilebulb.validation.comparison.numerical import ForeignResult
from pilebulb.validation.comparison.stages.curve import Reference
from pilebulb.validation.comparison.stages.elastic_part import Excess
from pilebulb.validation.comparison.stages.evidence import Signs, signs_of
from pilebulb.validation.comparison.stages.path import LoadPath, at_full_load
from pilebulb.validation.comparison.stages.record import Evidence
from pilebulb.validation.comparison.taken import Taken
from pilebulb.validation.comparison.verdict import LEAST_NAMED
from pilebulb.validation.foreign.observed import Observed

_TRACE = 0.1  # of what yielding adds: a sign that accounts for less is not cited
_SLIP_MARGIN = 2.0  # times its mean, which leaves out that it is greatest where friction would be
_MOSTLY = 0.7  # of what the steps add: plastic strain at nodes gives that to about a tenth
_NEARLY_ELASTIC = 0.15  # with no more than this from plastic strain, its error hides under 3%
_AS_PREDICTED = 1.6  # the factor within which an excess is that of `nonlinear`
_BY_MISFIT = 1.5  # times the misfit of its shape, as fixed sides leave, by which it may be off too
_OF_SCALE = {"boundary", "load", "modulus", "units"}  # findings that do not rest on the near field
_HIDING = {"geostatic", "plane_strain"}


@dataclass(frozen=True)
class Judged:
    """The ordinary check of a step at the last step's load, less `removed` of its settlement."""

    checked: Checked
    step: int
    share: float = 1.0
    removed: float = 0.0
    """Over the settlement that is left."""
    evidence: tuple[Evidence, ...] = ()
    signs: Signs | None = None
    """In the last step."""
    is_sure: bool = True
    """Whether so little was taken off that it could not hide a mistake."""


@dataclass(frozen=True, eq=False)
class Judge:
    """The fields are `check`'s arguments, for the last state."""

    case: Case
    taken: Taken
    tolerance: float
    model: str | None
    method: str | None

    @property
    def last(self) -> ForeignResult:
        """The state that should carry the case's load."""
        return self.taken[0]

    @property
    def least(self) -> float:
        """The least yielding that is named, over the elastic settlement."""
        return max(self.tolerance / 2, LEAST_NAMED)

    @cached_property
    def reference(self) -> Reference:
        return Reference.of(self.last)

    @cached_property
    def signs(self) -> Signs:
        return signs_of(self.last)

    def judged(self, path: LoadPath | None) -> Judged:
        if not (path and (evidence := self._along(path))):
            return self._alone()
        first = at_full_load(self.last.observed, path.first)
        signs = signs_of(replace(self.last, observed=first))
        found = self._less_signs(self._check(first), signs)
        return replace(
            found,
            step=path.first.number,
            share=path.first.share,
            evidence=evidence,
            signs=self.signs,
        )

    def _check(self, state: Observed) -> Checked:
        taken = self.taken if state is self.last.observed else None
        return check(self.case, state, self.tolerance, self.model, self.method, taken)

    def _along(self, path: LoadPath) -> tuple[Evidence, ...]:
        """What shows that the steps soften by yielding. Nothing, if they do not."""
        first = path.first
        if first.softening <= LEAST_NAMED:
            return ()
        added = abs(self.last.settlement) * (1 - first.settlement / first.share)
        # Ground that consolidates, or is given another modulus, softens far from the piles too.
        is_local = abs(first.share / first.far_field - 1) <= FAR_NOISE * self.tolerance
        if is_local or _accounted(self.signs) >= _MOSTLY * added:
            return (*_cited(self.signs, added), "curve")
        return ()

    def _alone(self) -> Judged:
        """The last state, where no earlier one is nearer to being elastic."""
        checked = self._check(self.last.observed)
        found = self._less_signs(checked, self.signs)
        symptoms, codes = checked.symptoms, {f.code for f in checked.result.findings}
        if found.removed or not symptoms or not codes <= _OF_SCALE or symptoms.has_line_piles:
            return found
        excess = Excess(symptoms, checked.numerical.observed, self.signs)
        if symptoms.attribution.variant or excess.size <= self.tolerance * excess.settlement:
            return found
        if self._is_predicted(excess):
            return self._less(excess, excess.size, ("nonlinear",))
        # A soft near field, whatever its cause, must not hide ground that is too stiff.
        stiff = 1 - max(excess.ground_factor, symptoms.far_fit.factor)
        error = max(FAR_NOISE * symptoms.noise, _BY_MISFIT * symptoms.far_fit.misfit)
        if codes <= {"boundary"} and stiff > error:
            return self._less(excess, excess.size, ())
        return found

    def _is_predicted(self, excess: Excess) -> bool:
        """Whether `nonlinear` adds about as much to the elastic settlement as the state does."""
        if (mm := self.reference.settlement_mm(self.last.case.total_load)) is None:
            return False
        predicted = 1e-3 * mm / self.last.exact_settlement - 1
        found = excess.size / (excess.settlement - excess.size)
        return predicted > self.tolerance and 1 / _AS_PREDICTED < found / predicted < _AS_PREDICTED

    def _less_signs(self, checked: Checked, signs: Signs) -> Judged:
        """No more is taken off than the signs account for, nor than the state has in excess."""
        as_it_is = Judged(checked, self.last.observed.step)
        if not checked.symptoms or _HIDING & {f.code for f in checked.result.findings}:
            return as_it_is
        excess = Excess(checked.symptoms, checked.numerical.observed, signs)
        least = self.least * excess.settlement / (1 + self.least)
        if _accounted(signs) <= least or (size := min(_accounted(signs), excess.size)) <= least:
            return as_it_is
        return self._less(excess, size, _cited(signs, size))

    def _less(self, excess: Excess, size: float, evidence: tuple[Evidence, ...]) -> Judged:
        signs = excess.signs
        state, removed = excess.less(size), size / (excess.settlement - size)
        unmeasured = (size - signs.plastic) / (excess.settlement - size)
        is_sure = removed <= max(_NEARLY_ELASTIC, self.tolerance) and unmeasured <= self.tolerance
        if not is_sure and state.vertical_stress is not None:  # the piles' forces have moved too
            in_ground = np.where(self.last.in_ground, state.vertical_stress, np.nan)
            state = replace(state, vertical_stress=in_ground)
        step = self.last.observed.step
        return Judged(self._check(state), step, 1.0, removed, evidence, signs, is_sure)


def _accounted(signs: Signs) -> float:
    """m: the most that the signs can have added."""
    return signs.plastic + _SLIP_MARGIN * signs.slip


def _cited(signs: Signs, added: float) -> tuple[Evidence, ...]:
    sizes: dict[Evidence, float] = {"plastic_strain": signs.plastic, "slip": signs.slip}
    return tuple(name for name, size in sizes.items() if size > _TRACE * added)

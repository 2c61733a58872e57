"""The case with other moduli, and the search for the change that reproduces a result."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pilebulb.analytic.methods.load_test.calibration import calibration
from pilebulb.analytic.results import NotApplicable
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.case import Case
from pilebulb.model.ground import Layer
from pilebulb.model.message import msg, msg_in
from pilebulb.model.positions import ROUNDING
from pilebulb.validation.comparison.diagnoses.evidence.fits import fit, misfit
from pilebulb.validation.comparison.diagnoses.evidence.images import Confined

_MOST_PILES = 60  # beyond this, trying moduli one by one would take minutes
_MOST_LAYERS = 40  # among more, each is too thin to be told from its neighbours
_LAYERS_TRIED = 10  # from the top: each costs a solve of the whole foundation
_DEEPEST = 4  # zone depths: a layer below this hardly moves the sampled nodes
_FINALISTS = 2  # materials whose modulus is fitted: the best first slope is not always the winner
_GAUGE_SHARE = 0.1  # in the misfit, the piles' settlement counts as this share of the sampled nodes
_TRIAL = 0.5  # the first change of compliance: large enough to stand clear of the solver's error
_SECANT_STEPS = 4  # settlement is nearly linear in compliance, so a few are enough
_MOST_FALL, _MOST_RISE = 0.8, 10  # of the compliance in a step: it must stay positive and finite
_CONVERGED = 0.01  # of the compliance: the modulus is reported to about that
_QUICK = 0.5
_PILE = -1  # the pile's place among the materials, after the layers


@dataclass(frozen=True)
class Variant:
    """A change of moduli, its misfit to the result, and its settlement at the gauges."""

    change: str
    misfit: float
    at_gauges: float


def best_variant(confined: Confined, nodes: Ints) -> Variant | None:
    """The best of: Es in place of E, one layer's modulus changed, and the pile's changed."""
    if len(confined.result.case.piles) > _MOST_PILES:
        return None
    return min(_Search(confined, nodes).variants(), key=lambda v: v.misfit, default=None)


@dataclass(frozen=True, eq=False)
class _Search:
    """Fields are vectors (nodes + 1,): the settlement at the nodes, then the weighted gauges'."""

    confined: Confined
    nodes: Ints

    @property
    def _case(self) -> Case:
        return self.confined.result.case

    @property
    def _gauge_weight(self) -> float:
        return float(np.sqrt(_GAUGE_SHARE * len(self.nodes)))

    @cached_property
    def _found(self) -> Floats:
        result = self.confined.result
        at_gauges = result.settlement_ratio * result.exact_at_gauges(self._case)
        return np.append(
            result.observed.displacement[self.nodes, 2], self._gauge_weight * at_gauges
        )

    def variants(self) -> Iterator[Variant]:
        strata = self._case.ground.strata
        if all(np.isfinite(s.Es) for s in strata):
            change = msg("the oedometer moduli Es typed for Young's E")
            yield self._judged(change, self._predicted([s.Es / s.E for s in strata], 1.0))
        start = self._field(self.confined)
        slopes = {m: (self._softened(m, 1 + _TRIAL) - start) / _TRIAL for m in self._materials()}
        ranked = sorted(slopes, key=lambda m: fit(slopes[m], self._found - start).misfit)
        for material in ranked[:_FINALISTS]:
            with suppress(NotApplicable):
                yield self._fitted(material, start, slopes[material])

    def _materials(self) -> list[int]:
        """The layers that are worth trying, and the pile if it is modelled."""
        result, strata = self.confined.result, self._case.ground.strata
        deepest = min(result.depth, _DEEPEST * result.zone.depth)
        reached = [i for i, stratum in enumerate(strata) if stratum.top < deepest]
        reached = [i for i in reached if strata[i].bottom > result.zone.floor + ROUNDING]
        layers = reached[:_LAYERS_TRIED] if 1 < len(strata) <= _MOST_LAYERS else []
        return [*layers, _PILE] if result.model == "pile" and self._case.pile else layers

    def _fitted(self, material: int, predicted: Floats, slope: Floats) -> Variant:
        """The compliance c, the case's modulus over theirs, that minimises ‖found − w(c)‖.

        Each Gauss-Newton step is Δc = s·(found − w) / s·s, with the secant s = Δw/Δc of the last.
        """
        compliance = 1.0
        for _ in range(_SECANT_STEPS):
            wanted = fit(slope, self._found - predicted).factor
            step = float(np.clip(wanted, -_MOST_FALL * compliance, _MOST_RISE * compliance))
            if abs(step) < _CONVERGED * compliance:
                break
            compliance, before = compliance + step, predicted
            predicted = self._softened(material, compliance)
            slope = (predicted - before) / step
        name: str
        if material == _PILE:
            name, E = msg_in("a material", "the pile"), self._case.piles.shapes[0].material_E
        else:
            stratum = self._case.ground.strata[material]
            name, E = stratum.name, stratum.E
        change = msg(
            "about {found:.3g} MPa in {material}, where the case has {wanted:.4g}",
            found=E / compliance / 1e3,
            material=name,
            wanted=E / 1e3,
        )
        return self._judged(change, predicted)

    def _softened(self, material: int, compliance: float) -> Floats:
        factors = np.ones(len(self._case.ground.strata) + 1)
        factors[material] = 1 / compliance
        return self._predicted(factors[:_PILE].tolist(), factors[_PILE])

    def _predicted(self, layers: Sequence[float], pile: float) -> Floats:
        variant = quick(_scaled(self._case, layers, pile))
        return self._field(replace(self.confined, ground=variant))

    def _field(self, confined: Confined) -> Floats:
        return np.append(confined.settlement(self.nodes), self._gauge_weight * confined.at_gauges)

    def _judged(self, change: str, predicted: Floats) -> Variant:
        return Variant(
            change, misfit(predicted, self._found), float(predicted[-1] / self._gauge_weight)
        )


def with_ground_scaled(confined: Confined, stiffness: float) -> float:
    """The factor on the piles' settlement when all the ground is `stiffness` times as stiff."""
    case = confined.result.case
    if stiffness != 1:
        variant = quick(_scaled(case, [stiffness] * len(case.ground.strata), 1.0))
        with suppress(NotApplicable):
            return replace(confined, ground=variant).at_gauges / confined.at_gauges
    return 1 / stiffness


def quick(case: Case) -> Case:
    """With a raft's cells twice as large: a third of the work, for 0.3% of the settlement."""
    options = case.methods.elastic
    if not case.slab or options.raft_refinement <= _QUICK:
        return case
    elastic = options.model_copy(update={"raft_refinement": _QUICK})
    return case.model_copy(update={"methods": case.methods.model_copy(update={"elastic": elastic})})


def as_calibrated(case: Case) -> Case:
    """The case with a load test's factor written into its moduli, so that variants keep it."""
    if not (case.load_test and case.load_test.calibrate):
        return case
    test = case.load_test.model_copy(update={"calibrate": False})
    factors = [calibration(case).factor] * len(case.ground.strata)
    return case.remembered(
        "as calibrated", lambda: _scaled(case, factors, 1.0).model_copy(update={"load_test": test})
    )


def _scaled(case: Case, factors: Sequence[float], pile: float) -> Case:
    """The case with a factor on each layer's modulus, and one on the pile's. The raft's stays."""
    layers: list[Layer] = []
    for stratum, factor in zip(case.ground.strata, factors, strict=True):
        rate = (stratum.layer.E_increase_MPa_m or 0.0) * factor
        update = {"E_MPa": stratum.E * factor / 1e3, "E_increase_MPa_m": rate}
        layers.append(stratum.layer.model_copy(update=update))
    sections: dict[str, Any] = {}
    if case.pile:
        E = case.piles.shapes[0].material_E * pile / 1e3
        sections["pile"] = case.pile.model_copy(update={"E_MPa": E})
    if case.raft and case.slab and pile != 1:
        sections["raft"] = case.raft.model_copy(update={"E_MPa": case.slab.E / 1e3})
    return case.on_ground(layers, **sections)

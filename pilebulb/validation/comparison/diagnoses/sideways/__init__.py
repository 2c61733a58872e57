"""Why a result differs under horizontal load, and its vertical part for the other diagnoses.

The piles' deflections, rotations and moments are set against the exact ones in the model's own box.
Each single mistake is then fitted to them, and is named only if it matches and has no rival.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from pilebulb.analytic.methods.settlement.elastic_model import solved
from pilebulb.analytic.results import Chart, Sheet
from pilebulb.model.message import msg, sentences
from pilebulb.model.pushing import is_mostly_vertical
from pilebulb.validation.comparison.diagnoses import Diagnosis, Finding
from pilebulb.validation.comparison.diagnoses.sideways import boundary, mistakes
from pilebulb.validation.comparison.diagnoses.sideways.evidence import PLAIN, Evidence
from pilebulb.validation.comparison.diagnoses.sideways.ladder import (
    deflection_ladder,
    deflection_sheet,
)
from pilebulb.validation.comparison.diagnoses.sideways.parts import Parts
from pilebulb.validation.comparison.diagnoses.sideways.response import Response
from pilebulb.validation.comparison.diagnoses.sideways.trials import Trial
from pilebulb.validation.comparison.ladder import Rung
from pilebulb.validation.comparison.numerical import ForeignResult
from pilebulb.validation.comparison.numerical.foreign_heads import ReadHeads
from pilebulb.validation.comparison.sway import Sway, sway_sheet
from pilebulb.validation.comparison.sway_piles import bending_charts, bending_sheet
from pilebulb.validation.comparison.verdict import LEAST_NAMED

_SCALES, _MESH = {"load", "modulus", "units"}, {"coarse_mesh", "locking"}
_STEPS = {
    "load": msg("their load"),
    "modulus": msg("their modulus"),
    "units": msg("their units"),
    "head": msg("their heads"),
}


class _Named(NamedTuple):
    finding: Finding
    trial: Trial | None = None


class Joined(NamedTuple):
    """The findings of both directions, the deflection's ladder, and what is left to say."""

    diagnosis: Diagnosis
    ladder: tuple[Rung, ...]
    unexplained: list[str]


@dataclass(frozen=True, eq=False)
class Sideways:
    result: ForeignResult
    sway: Sway
    tolerance: float

    @cached_property
    def _evidence(self) -> Evidence:
        heads = self.result.heads()
        assert isinstance(heads, ReadHeads)
        # Once a result differs, smaller causes are worth naming.
        threshold = self.tolerance / (1 if self.sway.agrees(self.tolerance) else 2)
        return Evidence(Response(self.result, heads), self.tolerance, max(threshold, LEAST_NAMED))

    @cached_property
    def _named(self) -> _Named | None:
        """The one mistake that the sideways response shows, besides the box."""
        evidence = self._evidence
        if evidence.is_right_in_box:
            if self.sway.agrees(self.tolerance) or not evidence.is_stiffened:
                return None
        elif trial := evidence.in_units:
            return _Named(Finding("units", mistakes.of_units(evidence, trial)), trial)
        elif evidence.unbent:
            return _Named(Finding("pile", mistakes.of_piles(evidence)))
        # Linear cells may be stiff or not, by their kind, so a mistake that matches comes first.
        if evidence.is_stiffened and not (evidence.mesh_loss > PLAIN and evidence.matches):
            return _Named(Finding(*mistakes.of_mesh(evidence)))
        if len(codes := set(map(mistakes.code_of, evidence.matches))) != 1:
            return None
        return _Named(Finding(codes.pop(), mistakes.explain(evidence)), evidence.matches[0])

    @cached_property
    def vertical(self) -> ForeignResult:
        """The result as if it had the vertical load alone, unless it is near enough to that."""
        trials, trial = self._evidence.trials, self._named and self._named.trial
        if is_mostly_vertical(self.result.case) and self._evidence.is_right_in_box:
            return self.result
        trial = trial or (trials.faultless if self._evidence.is_right_in_box else trials.scaled)
        if not trials.parts.sideways:
            is_head = self._named and self._named.finding.code == "head"
            return replace(self.result, case=trial.case) if is_head else self.result
        boxed = self._evidence.response.box.over_bottom(trial.case)
        theirs = solved(boxed, "layered").solver.under(trial.sideways)
        is_head = trial.case.fixed_heads != self.result.case.fixed_heads
        return (Parts(trial.case) if is_head else trials.parts).vertical_result(self.result, theirs)

    @property
    def in_its_box(self) -> list[str]:
        return boundary.in_its_box(self._evidence)

    @property
    def caveats(self) -> list[str]:
        """For a result whose piles were judged on its `vertical` part."""
        if self.vertical.observed is self.result.observed or len(self.result.case.piles) < 2:
            return []
        return [
            msg(
                "Each pile's settlement and force are those of the vertical load alone: the exact "
                "effect of the horizontal loads and moments has been taken off the result."
            )
        ]

    def joined(self, vertical: Diagnosis) -> Joined:
        """With what the settlement shows, so that one mistake gives one finding."""
        evidence, named = self._evidence, self._named
        found = {finding.code: finding.message for finding in vertical.findings}
        if named and self._gives_way(named, set(found)):
            named = None
        if named and named.trial and self._covers_settlement(named):
            found = {code: text for code, text in found.items() if code not in _SCALES}
            vertical = _with_step(vertical, _STEPS[named.finding.code])
        elif {"load", "modulus"} <= set(found) and self._rules_out_ground:
            del found["modulus"]
            why = msg("Here the deflection tells: it is right, so the ground's modulus is too.")
            found["load"] = sentences([found["load"], why])
            vertical = _with_step(vertical, _STEPS["load"])
        of_box = boundary.explain(evidence)
        own = [Finding("boundary", of_box)] if of_box else []
        for each in [*own, *([named.finding] if named else ())]:
            before = [found[each.code]] if each.code in found else []
            found[each.code] = sentences([*before, each.message])
        stages = []
        if named and named.trial:
            mm = 1e3 * evidence.response.deflection(named.trial.predicted)
            stages.append((_STEPS[named.finding.code], mm, msg("see the findings")))
        is_told = named or evidence.is_right_in_box or set(found) - {"boundary", "load"}
        return Joined(
            replace(vertical, findings=tuple(Finding(*each) for each in found.items())),
            deflection_ladder(evidence, stages),
            [] if is_told and (found or self.sway.agrees(self.tolerance)) else self._unexplained(),
        )

    def _gives_way(self, named: _Named, vertical: set[str]) -> bool:
        """Whether a cause that the settlement shows may well be all that is seen sideways."""
        code = named.finding.code
        if code in _MESH:
            return bool(vertical - {"boundary", code})
        if code in ("pile", "units"):
            return False
        # A wrong load is no other cause of a deflection, and comes with "modulus" when in doubt.
        others = vertical - _MESH - {"boundary", "load", code}
        if "load" in vertical or self._covers_settlement(named):
            others -= {"modulus"}
        return bool(others) and (
            code == "modulus" or self._evidence.trials.faultless.misfit < PLAIN
        )

    def _covers_settlement(self, named: _Named) -> bool:
        """Whether it is the mistake that a scaled settlement would be put down to."""
        code, trial = named.finding.code, named.trial
        if not trial or code == "head":
            return False
        if code == "modulus":
            return self._evidence.gives_settlement(trial)
        return code == "units" or self._evidence.scales_all(trial)

    @property
    def _rules_out_ground(self) -> bool:
        """Whether ground as wrong as the settlement suggests would have shown sideways."""
        evidence, trials = self._evidence, self._evidence.trials
        off = abs((trials.faultless.of_vertical or 1.0) - 1)
        shows = off > 2 * (self.tolerance + evidence.box_error) and bool(trials.parts.sideways)
        return shows and evidence.is_right_in_box and evidence.is_like_for_like

    def _unexplained(self) -> list[str]:
        evidence = self._evidence
        if not evidence.is_right_in_box and len(evidence.matches) > 1:
            rivals = msg("The result cannot tell these apart, so none is named: check each.")
            return [mistakes.matched(evidence), rivals]
        said: list[str] = [
            msg(
                "No single cause that pilebulb knows fits the sideways response. Check the "
                "horizontal loads, the heads' fixity, and the mesh and the ground near the "
                "surface. Yielding, or a gap behind the piles, would add to the deflection."
            )
        ]
        if evidence.has_beams:
            said.append(
                msg("A pile that is a beam has no width, so its deflection depends on the mesh.")
            )
        if not evidence.response.box.is_known:
            said.append(msg("Its bottom or its sides are not held, so their effect is not known."))
        return said

    def sheets(self, rungs: tuple[Rung, ...]) -> list[Sheet]:
        piles = [bending_sheet(self.sway.piles)] if self.sway.piles else []
        return [sway_sheet(self.result), *piles, *([deflection_sheet(rungs)] if rungs else ())]

    def charts(self) -> tuple[Chart, ...]:
        case, curves = self.result.case, self._evidence.response.heads.curves
        return bending_charts(case, curves, solved(case, "layered").bending())


def _with_step(vertical: Diagnosis, step: str) -> Diagnosis:
    """With the settlement's rung for a scale named after the mistake that has now been told."""
    scaled = {*_STEPS.values(), msg("their load or modulus")}
    stages = [(step if name in scaled else name, mm, note) for name, mm, note in vertical.stages]
    return replace(vertical, stages=stages)

"""A case's foundation with limits on its tractions: its curve, and its state under the loads."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from pilebulb.analytic.foundation.elements import FEWEST
from pilebulb.analytic.foundation.slip import path
from pilebulb.analytic.foundation.slip.collapse import failure_factor
from pilebulb.analytic.foundation.slip.core import hollow_flexibility
from pilebulb.analytic.foundation.slip.equations import Slipping
from pilebulb.analytic.foundation.slip.newton import solve
from pilebulb.analytic.foundation.slip.patches import BASE_PEAK, contact_law, pile_law
from pilebulb.analytic.foundation.slip.springs import Sprung
from pilebulb.analytic.foundation.slip.surface import State, Surface
from pilebulb.analytic.foundation.solve import Foundation, Solver
from pilebulb.analytic.methods.capacity.limits import bearing_limit, limits_by_shape
from pilebulb.analytic.methods.capacity.unit_resistance import UnitResistance
from pilebulb.analytic.methods.load_test.calibration import calibration
from pilebulb.analytic.methods.nonlinear.fitting import Fit, TestedPile, wants_fit
from pilebulb.analytic.methods.nonlinear.settling import ground_settlement
from pilebulb.analytic.methods.nonlinear.stiffness import Stiffness, softening_of
from pilebulb.analytic.methods.settlement.elastic_model import solved
from pilebulb.analytic.results import NotApplicable
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.combinations import Applied

_DRAGGED = 48  # elements along a shaft that ground drags: the neutral plane lies near one's end
_EXACT = 1e-7  # the tolerance for one pile, which is cheap
_UNDER_LOAD = 3e-5  # that for the state under the loads, as for the bonded raft
_ON_CURVE = 2e-3  # that for a point of a raft's curve, whose load is then right to 0.02%
_NEAR_FAILURE, _NEAR_BEARING = 0.999, 0.99  # a raft's last cells yield only after metres
_STEPS_ALONE, _STEPS, _STEPS_OF_RAFT, _STEPS_OF_MANY, _MANY = 40, 24, 12, 8, 50
_CURVE_NODES = 600  # of the plate on which a curve is followed,
_COARSEST, _FINEST_WORTH = 0.25, 0.8  # by a refinement between these, of the case's own
AT_FAILURE = 1e-4
"""A load within this share of the capacity has no settlement that means anything."""


class Analysis:
    """`limits` are by the layout's shapes, with any `fit` in them. `bonded` has the same moduli."""

    def __init__(self, case: Case) -> None:
        self.case, self.settling = case, ground_settlement(case)
        limits = limits_by_shape(case)
        self.bearing = bearing_limit(case) if case.slab and case.slab.bears else None
        stiffness, fits = Stiffness.of(case), wants_fit(case)
        self.tested = TestedPile(case, stiffness) if fits else None
        self.fit = self.tested.fitted() if self.tested else Fit()
        self.limits = [self.fit.scaled(each) for each in limits]
        is_as_elastic = not (fits or stiffness.small_strain)
        factor = calibration(case).factor if is_as_elastic else self.fit.modulus_factor
        self.stiffness = replace(stiffness, factor=factor)
        self.bonded = solved(
            case.without_transfer if is_as_elastic else self.stiffness.applied_to(case),
            "layered",
            _DRAGGED if self.settling else FEWEST,
        )
        self._hollows = [hollow_flexibility(kind.pile) for kind in self.bonded.system.pile_types]
        self.surface = self._surface(self.limits)

    def _surface(self, limits: Sequence[UnitResistance]) -> Surface:
        system, softening = self.bonded.system, self.fit.softening(softening_of(self.case))
        piles = [kind.pile for kind in system.pile_types]
        laws = [pile_law(*each, softening) for each in zip(piles, limits, strict=True)]
        cells = None
        if system.contact and self.bearing:
            cells = contact_law(system.contact, self.bearing[0])
        free_field = np.zeros(system.size)
        if self.settling:
            free_field[system.cells] = self.settling.at(np.array(self.case.head_depth))
            for kind, own in system.by_type(free_field):
                depths, means = kind.pile.elements.samples
                own[:, : len(means)] = means @ self.settling.at(depths)
        return Surface(system, laws, self._hollows, cells, self.bonded.forces, free_field)

    @cached_property
    def support_limits(self) -> tuple[Floats, Floats]:
        """kN that each pile, and then each cell, can push and can pull."""
        surface = self.surface
        return surface.by_support(surface.law.pushing), surface.by_support(surface.law.pulling)

    def failure_under(self, applied: Applied) -> float:
        """The factor on a combination at which the foundation fails."""
        return failure_factor(self.case, self.bonded.system, *self.support_limits, applied)

    @cached_property
    def failure(self) -> float:
        return self.failure_under(self.case.loading.service)

    @cached_property
    def _model(self) -> Slipping:
        cap = self.bonded.solver.cap
        return Slipping(self.surface, Sprung(cap), cap.loads(self.case.loading.service))

    @cached_property
    def _curve_model(self) -> Slipping:
        """Each step factorises a plate anew, so a curve is followed on a coarser one."""
        if raft := self.bonded.raft:
            share = 0.0 if self.case.rigid_cap else (_CURVE_NODES / len(raft.mesh.points)) ** 0.5
            if share < _FINEST_WORTH:
                coarse = raft.remeshed(max(share, _COARSEST) * raft.discretisation.refinement)
                return Slipping(
                    self.surface, Sprung(coarse), coarse.loads(self.case.loading.service)
                )
        return self._model

    @property
    def _tolerance(self) -> float:
        return _EXACT if len(self.case.piles) == 1 and not self.bearing else _UNDER_LOAD

    @cached_property
    def _states(self) -> list[State]:
        """Limit analysis shows an overload by itself, so a curve that is lost must not hide one."""
        try:
            return self._followed() if self.failure else []
        except NotApplicable:
            if self.failure >= 1 + AT_FAILURE:
                raise
            return []

    def _followed(self) -> list[State]:
        model, bonded, count = self._curve_model, self.bonded, len(self.case.piles)
        start = State(bonded.forces, bonded.movement, 1.0, 0 * self.surface.law.ratio)
        if model is not self._model:
            start = model.adopted(start, bonded=True)
        usual = _STEPS_OF_RAFT if self.bearing else _STEPS if count > 1 else _STEPS_ALONE
        steps = self.case.methods.nonlinear.steps or (_STEPS_OF_MANY if count > _MANY else usual)
        near, tolerance = (
            (_NEAR_BEARING, _ON_CURVE) if self.bearing else (_NEAR_FAILURE, self._tolerance)
        )
        states = path.to_failure(model, start, self.failure, near, steps, tolerance)
        if self.bearing or abs(states[-1].factor / self.failure - 1) > _ON_CURVE:
            return states
        # Show the plateau, as far as the settlement that defines a base's capacity.
        far = 2 * BASE_PEAK * self.case.piles.each("base_radius").max()
        times = max(far / self._foundation(model, states[-1]).settlement, 1.25)
        return [*states, path.farther(model, states, times, tolerance)]

    @cached_property
    def curve(self) -> list[tuple[float, Foundation]]:
        """The factor on the loads, and the foundation then, from rest to failure."""
        states = list(self._states)
        if len(states) > 1 and states[-1].factor > (1 + AT_FAILURE) * self.failure:
            beyond = next(i for i, state in enumerate(states) if state.factor > self.failure)
            lower, upper = states[beyond - 1 : beyond + 1]  # only bending takes it farther
            share = (self.failure - lower.factor) / (upper.factor - lower.factor)
            states[beyond:] = [lower.towards(upper, share)]
        return [(s.factor, self._foundation(self._curve_model, s)) for s in states]

    @cached_property
    def loaded(self) -> State | None:
        """Under the loads themselves, before any ground settles. None if they are too great."""
        if self.failure < 1 + AT_FAILURE:
            return None
        model, tolerance = self._curve_model, self._tolerance
        if model is self._model:
            return path.under_load(model, self._states, tolerance)
        guess = self._model.adopted(path.under_load(model, self._states, _ON_CURVE))
        return solve(self._model, guess, True, tolerance)

    @cached_property
    def final(self) -> State | None:
        """Ground drags with all its grip. A pile's capacity in tension gains nothing by that."""
        if self.loaded is None or self.settling is None:
            return self.loaded
        model = self._model
        if self.settling.settlement.max() > 0:
            gripping = [replace(each, tension=each.compression) for each in self.limits]
            model = replace(model, surface=self._surface(gripping))
        return solve(model, replace(self.loaded, settled=1.0), True, self._tolerance)

    def foundation(self, state: State) -> Foundation:
        return self._foundation(self._model, state)

    def _foundation(self, model: Slipping, state: State) -> Foundation:
        """A cell over a head presses the core, which is a part of the pile only until it slips."""
        system, solver, cap = self.bonded.system, self.bonded.solver, model.sprung.cap
        heads = system.by_pile(state.forces, lambda kind: kind.on_head)
        if system.contact and system.count:
            pushing, pulling = (limits[: system.count] for limits in self.support_limits)
            limit = np.where(heads[:, 0] < 0, pulling, pushing)
            used = np.divide(abs(heads[:, 0]), limit, out=np.ones(len(limit)), where=limit > 0)
            heads[:, 0] += (1 - used.clip(0, 1)) * system.contact.on_heads(
                state.forces[system.cells]
            )
        own: Solver = solver.with_cap(cap)
        return Foundation(own, state.forces, state.moved, cap.heads(state.moved), heads, None, 0)

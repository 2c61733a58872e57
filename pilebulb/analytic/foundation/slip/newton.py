"""One state of a foundation that slips.

It is the minimum of a convex energy within bounds. From a good guess, a semi-smooth Newton method
(Hintermüller, Ito and Kunisch 2002) finds it in a few steps. Near a mechanism, as when a cap is
about to topple, that may swing about. An interior-point method (Wright 1997) then takes over, which
is slower but needs no good guess.
"""

import numpy as np

from pilebulb.analytic.fields.kernels.blas import one_blas_thread
from pilebulb.analytic.foundation.slip.equations import Slipping
from pilebulb.analytic.foundation.slip.surface import State
from pilebulb.analytic.results import NotApplicable
from pilebulb.model.message import msg

_MOST_STEPS = 100  # of either method: the first usually takes 2 to 8, and the second 10 to 25
_PATIENCE = 4  # steps in which Newton's method must halve its least misfit
_FORCING = 0.1  # a step is solved to this share of the misfit that it is to remove
_INSIDE = 0.1  # of the room between its limits, by which an interior force starts from either
_TO_BOUNDARY = 0.99  # of the way to the nearest limit, that an interior step may go
_FINEST_INTERIOR = 1e-6  # misfit: nearer to the limits than this, the steps drown in rounding
_LEAST_ROOM = 1e-7  # of the mean force, between the limits of a patch that carries nothing


@one_blas_thread()
def solve(model: Slipping, guess: State, holds_load: bool, tolerance: float) -> State:
    """The state with the load of `guess`, or else with its displacement, to a relative misfit."""
    if found := _semi_smooth(model, guess, holds_load, tolerance):
        return found
    if found := _interior(model, guess, holds_load, max(tolerance, _FINEST_INTERIOR)):
        return found
    raise NotApplicable(
        msg(
            "the non-linear solve did not converge at {factor:.3g} times the load, so there is "
            "no result: raise methods.nonlinear.steps, or use finite elements",
            factor=guess.factor,
        )
    )


def _semi_smooth(model: Slipping, state: State, holds_load: bool, tolerance: float) -> State | None:
    """Each step takes the law's tangent at the last movement, c·t + s."""
    surface, misfits, solved_to = model.surface, list[float](), np.inf
    about = np.zeros(len(state.slips))
    for _ in range(_MOST_STEPS):
        misfits.append(model.misfit(state))
        if max(misfits[-1], solved_to) <= tolerance:
            return state
        # The guess's own misfit says nothing: it may obey the law and not follow the ground.
        if min(misfits[-_PATIENCE:]) > min(misfits[1:-_PATIENCE], default=np.inf) / 2:
            break
        # A patch that reverses starts again from rest. It could else swing between its limits.
        movement = surface.movement(state)
        about = np.where(movement * about < 0, 0.0, movement)
        solved_to = _FORCING * max(min(misfits[-1], 1), tolerance)
        try:
            state = model.step(state, surface.law.at(about), holds_load, solved_to)
        except (NotApplicable, np.linalg.LinAlgError):
            break
    return None


def _interior(model: Slipping, state: State, holds_load: bool, tolerance: float) -> State | None:
    """The slip at the upper and lower limits is z₊ − z₋. With g the gaps from t to those limits,

        z·g = m·room

    is kept nearly true while the length m falls to 0. `force` is a t that stays inside its limits.
    """
    surface, law = model.surface, model.surface.law
    force = surface.on_patches(state.forces)
    usual, signs = abs(force).mean(), np.array([[1.0], [-1.0]])
    limits = np.array([law.pushing, law.pulling]) + _LEAST_ROOM * usual
    room = np.minimum(limits.sum(axis=0), abs(force) + usual)
    force = force.clip(_INSIDE * room - limits[1], limits[0] - _INSIDE * room)
    far = max(abs(surface.movement(state)).max(), state.settled * abs(surface.free_field).max())
    z = _INSIDE * far * room / (limits - signs * force) + (signs * state.slips).clip(0)
    left, share = 1.0, 0.0  # of the start's error in the linear equations; of the last step
    for _ in range(_MOST_STEPS):
        if (error := max(model.misfit(state), left)) <= tolerance:
            return state
        gaps = limits - signs * force
        aim = max(1 - share, _FORCING) ** 0.5 / 2 * (z * gaps / room).mean() * room / gaps
        slip, tangent = law.within(force)
        slip, tangent = slip + aim[0] - aim[1], tangent + (z / gaps).sum(axis=0)
        try:
            wanted = _FORCING**2 * min(error, 1)
            stepped = model.step(state, (force, slip, tangent), holds_load, wanted)
        except (NotApplicable, np.linalg.LinAlgError):
            break
        change = surface.on_patches(stepped.forces) - force
        change = np.where(tangent > law.compliance, (stepped.slips - slip) / tangent, change)
        growth = aim - z + z / gaps * signs * change
        steepest = max((signs * change / gaps).max(), (-growth / z).max(), _TO_BOUNDARY)
        share = _TO_BOUNDARY / steepest
        state, left = state.towards(stepped, share), left * (1 - share)
        force, z = force + share * change, z + share * growth
    return None

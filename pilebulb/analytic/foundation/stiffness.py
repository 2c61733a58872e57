"""The 6 × 6 stiffness of each cap, taken as rigid, for the model of a structure."""

import numpy as np

from pilebulb.analytic.foundation.caps import supports_moving
from pilebulb.analytic.foundation.iteration import Operator, conjugate_gradients
from pilebulb.analytic.foundation.system import System
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case

_TOLERANCE = 2e-3  # on the residual: the stiffness errs by about its square
_UNRESISTED = 1e-6  # kNm of work in a unit movement: this is rounding, and nothing resists it


def origins(case: Case) -> Floats:
    """(caps, 2): the centroid of each cap's piles, or of its plan if it has none."""
    xy, slab = case.piles.xy, case.slab
    if slab is None:
        return np.array([xy.mean(axis=0)])
    homes = slab.cap_of(xy) if len(xy) else np.zeros(0)
    each = ((xy[homes == n], cap) for n, cap in enumerate(slab.caps))
    return np.array([own.mean(axis=0) if len(own) else cap.centroid.coords[0] for own, cap in each])


def cap_stiffness(case: Case, system: System) -> Floats:
    """(caps, 6, 6): the forces (F, My, Mx, Hx, Hy, T) for a unit of each freedom, about `origins`.

    With b_i = Eᵀ·(the supports' movement in freedom i), A·f_i = b_i is solved roughly, leaving the
    residual r_i. The error of K_ij = b_i·f_j − f_i·r_j is then of the second order. Where there are
    several caps, all make the same movement at once.
    """
    contact, at = system.contact, origins(case)
    places = np.vstack([case.piles.xy, *([contact.centres] if contact else [])])
    homes = case.slab.cap_of(places) if case.slab else np.zeros(len(places), int)
    motions = supports_moving(system, places - at[homes])
    wanted = np.array([system.with_supports(motion) for motion in motions.T])

    def plain(residual: Floats) -> Floats:
        return -system.precondition(residual)

    ground = system.coarse_ground
    step = ground.improved(ground.held())(plain) if ground else plain
    forces, residuals = np.array([_held(system, step, each) for each in wanted]).swapaxes(0, 1)
    owners = [np.repeat(homes[kind.members], kind.size) for kind in system.pile_types]
    owner = np.r_[*owners, np.tile(homes[system.count :], contact.components if contact else 0)]
    each = (
        wanted[:, own] @ forces[:, own].T - forces[:, own] @ residuals[:, own].T
        for own in owner == np.arange(len(at))[:, None]
    )
    return np.array([(matrix + matrix.T) / 2 for matrix in each])


def _held(system: System, step: Operator, wanted: Floats) -> tuple[Floats, Floats]:
    """The forces that give these displacements, and the residual A·f − b."""
    forces = -step(wanted)
    work, moved = float(forces @ wanted), system.apply_flexibility(forces)
    if not work > _UNRESISTED:
        return 0 * forces, 0 * wanted
    scale = work / float(forces @ moved)
    return conjugate_gradients(
        scale * forces,
        scale * moved - wanted,
        scale * work,
        system.apply_flexibility,
        step,
        lambda state, residual: (state, residual),
        _TOLERANCE,
    )[:2]

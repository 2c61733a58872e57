"""The load at which a foundation that slips fails, and the load steps that lead up to it."""

import numpy as np

from pilebulb.analytic.foundation.slip.collapse import greatest_factor
from pilebulb.analytic.methods.nonlinear.analysis import AT_FAILURE
from pilebulb.model.arrays import Floats
from pilebulb.model.case import Case
from pilebulb.model.errors import InputError
from pilebulb.model.message import msg
from pilebulb.validation.fe import rigid
from pilebulb.validation.fe.problem import Problem
from pilebulb.validation.fe.slip.springs import RAFT_OWNER, Springs
from pilebulb.validation.fe.symmetry import Part

_NO_CAPACITY = 1e-4  # of the loads: the springs' least limits alone carry less than this
_SAME_STEP = 1e-3  # of the loads: a step so near to the service load gives way to it


def collapse_factor(case: Case, part: Part, problem: Problem, springs: Springs) -> float:
    """The greatest factor on the loads that forces within the springs' limits can balance.

    This is the static theorem of limit analysis, as a linear programme for each body that is free
    to move by itself, which is a cap with its piles or else one pile:

        maximise λ  with  Rᵀt = λ Q  and  −pull ≤ t ≤ push.

    R (springs, modes) holds the body's rigid movements and Q their loads. A body can always settle.
    It can tilt only if no pile is fixed into it, since no limit lets a shaft move sideways.
    """
    mesh, slab = problem.mesh, case.slab
    loaded = np.flatnonzero(problem.forces.any(axis=1))
    on_pile = springs.owner != RAFT_OWNER
    places = mesh.points[springs.node].copy()
    if case.has_cap and not mesh.axisymmetric:
        places[on_pile, :2] = case.piles.xy[springs.owner[on_pile]]
        homes = [
            slab.cap_of(xy) if slab and len(slab.caps) > 1 else np.zeros(len(xy), int)
            for xy in (places[:, :2], mesh.points[loaded, :2])
        ]
        bodies = [(homes[0] == cap, loaded[homes[1] == cap]) for cap in np.unique(homes[1])]
    else:
        bodies = [(springs.owner == pile, problem.bodies[pile].head) for pile in part.present]
    factors = []
    for own, nodes in bodies:
        centre = np.r_[mesh.points[nodes, :-1].mean(axis=0), -case.head_depth]
        modes = [0]
        if case.has_cap and not mesh.axisymmetric and not (case.fixed_heads and on_pile[own].any()):
            cut = np.array(mesh.mirror) & np.isclose(mesh.points[nodes, :2].min(axis=0), mesh.axis)
            modes += [mode for mode, held in zip(rigid.TILTS, cut, strict=True) if not held]
        shapes = -rigid.modes(places[own] - centre)[:, -1, modes]
        loads = np.tensordot(problem.forces[nodes], rigid.modes(mesh.points[nodes] - centre), 2)
        factors.append(
            greatest_factor(shapes.T, loads[modes], springs.push[own], springs.pull[own])
        )
    if (factor := min(factors)) < _NO_CAPACITY:
        raise InputError(
            msg(
                "The foundation can carry no part of these loads: its limits are nil, or the loads "
                "lift or overturn it. Check the limits and the loads' signs."
            )
        )
    return factor


def load_factors(collapse: float, steps: int, last: float) -> Floats:
    """Rising factors on the loads, up to the share `last` of `collapse`.

    They crowd towards the end, where the curve bends. The service load, 1, is one of them unless it
    is beyond the capacity.
    """
    factors = last * collapse * np.sin(np.linspace(0, np.pi / 2, steps + 1)[1:])
    if collapse < 1 + AT_FAILURE:
        return np.asarray(factors)
    return np.union1d(factors[abs(factors - 1) > _SAME_STEP], [1.0])

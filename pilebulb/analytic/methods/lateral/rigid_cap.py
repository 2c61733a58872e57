"""Piles under a rigid cap by the displacement method, as in JGJ 94-2008 appendix C.

A head has the forces (N, My, Mx, Hx, Hy) and the movements (w, ∂w/∂x, ∂w/∂y, ux, uy). A cap has
a torsion and a spin as well. The piles' own resistance to twisting is left out.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from pilebulb.analytic.methods.common import cap_numbers
from pilebulb.analytic.results import NotApplicable
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.case import Case
from pilebulb.model.combinations import spanned
from pilebulb.model.message import msg

SHEAR, MOMENT = slice(3, 5), slice(1, 3)
"""Of a head's forces, and likewise its deflection and rotation: each along x and along y."""
_FREE = 1e-10  # of the stiffest mode, once scaled: a softer one is a mechanism
_UNBALANCED = 1e-3  # of the greatest load: more than the rounding of coordinates leaves


def caps(case: Case) -> Iterator[tuple[Ints, Any]]:
    """The piles under each cap, and its plan if it has one."""
    homes = cap_numbers(case)
    for cap in np.unique(homes):
        yield np.flatnonzero(homes == cap), case.slab.caps[cap] if case.slab else None


def solve_cap(
    case: Case,
    members: Ints,
    shared: Floats,
    stiffness: Callable[[Floats], Floats],
    sides: Floats | None = None,
) -> tuple[Floats, Floats]:
    """The heads' forces and the cap's movement at each head, both (members, 5).

    `shared` (members, 6) is any sharing of the cap's load that balances it. With T the heads'
    movements (members, 5, 6) for unit movements of the cap, Σ Tᵀ·k·T·q = Σ Tᵀ·shared. `stiffness`
    gives k·T, and `sides` (6, 6) is what the ground beside the cap adds.
    """
    xy = case.piles.xy[members] - case.piles.xy[members].mean(axis=0)
    axes = spanned(xy, case.piles.each("radius").min())
    T = np.tile(np.eye(5, 6), (len(xy), 1, 1))
    T[:, 0, 1:3], T[:, SHEAR, 5] = xy @ axes.T @ axes, xy[:, ::-1] * [-1, 1]
    unit, load = stiffness(T), np.einsum("pij,pi->j", T, shared[:, :5])
    K = np.einsum("pij,pik->jk", T, unit) + (0 if sides is None else sides)
    # Pinned heads in a row do not hold the cap across it, which matters only if it is loaded so.
    size = np.sqrt(np.diag(K)[[0, 0, 0, 3, 3, 3]])
    movement = np.linalg.pinv(K / np.outer(size, size), _FREE) @ (load / size) / size
    if abs(K @ movement - load).max() > _UNBALANCED * abs(load).max():
        raise NotApplicable(
            msg(
                "a moment acts across a row of pinned heads, or on one, and the method has nothing "
                'else to hold the cap. Set pile.head = "fixed"'
            )
        )
    return unit @ movement, T @ movement


def lateral_pairs(heads: Floats) -> Floats:
    """(piles, 2, 2, ...): (H, M) or (deflection, rotation), each along x and y."""
    return np.stack([heads[:, SHEAR], heads[:, MOMENT]], axis=1)


def from_pairs(axial: Floats, pairs: Floats) -> Floats:
    """(piles, 5, ...) again, from the vertical part and `lateral_pairs`."""
    return np.concatenate([axial[:, None], pairs[:, 1], pairs[:, 0]], axis=1)

"""The embedded solver for piles that slip: one factorisation, then work on the interface alone."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.linalg import cho_factor, cho_solve, inv
from scipy.optimize import brentq

from pilebulb.analytic.fields.kernels.jit import slices
from pilebulb.model import progress
from pilebulb.model.arrays import Floats, Ints
from pilebulb.model.errors import InputError, ToolError
from pilebulb.model.message import msg
from pilebulb.validation.fe.assembly import moduli
from pilebulb.validation.fe.elements import factorised, stiffness
from pilebulb.validation.fe.slip.problem import SlipProblem
from pilebulb.validation.fe.slip.springs import Springs

STEPS, LAST_STEP = 40, 0.9999
"""How many load steps there are unless the case says, and the last one's share of the capacity."""
MOST_UNKNOWNS = 60_000
"""In 3D. A direct solver's factors then take some minutes and over a gigabyte."""
_TOLERANCE = 1e-7  # on the sum of the unbalanced forces, over that of the springs'
_MOST_ITERATIONS = 200  # in one step; a sound one takes under 30
_SHIFT = 1e-9  # of a spring's stiffness, which it keeps when it yields, so that Newton can step
_COLUMNS = 64  # right-hand sides at once


def solve_in_steps(problem: SlipProblem, factors: Floats) -> list[Floats]:
    """The displacements (nodes, dim) under each factor λ on the loads.

    Let K be the stiffness with every spring elastic, k the springs' own at each of the m nodes that
    have any, and s = G u those nodes' slips. Static condensation (Guyan 1965, AIAA J. 3) leaves

        H s + t(s) = λ g,    F = G K⁻¹ Gᵀ,    H = F⁻¹ − k,    g = F⁻¹ G K⁻¹ f,

    where H is (m, m), and t are the springs' forces. Then K u = λ f + Gᵀ (k s − t).
    """
    elastic, springs = problem.elastic, problem.springs
    mesh, dim = elastic.mesh, elastic.mesh.simplex.dim
    free = np.flatnonzero(problem.constraints.diagonal())
    basis = problem.constraints[:, free]
    if not mesh.axisymmetric and basis.shape[1] > MOST_UNKNOWNS:
        raise InputError(
            msg(
                "In 3D the embedded solver takes piles that slip up to {most:,} unknowns, and this "
                "model has {count:,}. Use CalculiX (--solver ccx), or --preset coarse.",
                most=MOST_UNKNOWNS,
                count=basis.shape[1],
            )
        )
    nodes, index = np.unique(springs.node, return_inverse=True)
    slip = problem.slip_rows(nodes)[:, free]
    own = np.bincount(index, springs.stiffness)
    matrix = basis.T @ stiffness(mesh, *moduli(elastic)) @ basis
    solve = factorised(matrix + slip.T @ sparse.diags_array(own) @ slip)
    load = basis.T @ elastic.forces.ravel()
    condensed = inv(_flexibility(solve, slip))
    drive = condensed @ (slip @ solve(load))
    condensed = (condensed + condensed.T) / 2 - np.diag(own)

    found, slips = [], np.zeros(len(nodes))
    for factor in factors:
        balanced = _balance(condensed, factor * drive, springs, index, slips)
        if balanced is None:
            raise ToolError(
                msg(
                    "The piles that slip found no balance under {factor:.4g} times the loads, so "
                    "there is no result. Try another preset, or more methods.nonlinear.steps.",
                    factor=factor,
                )
            )
        slips = balanced
        excess = own * slips - np.bincount(index, springs.forces(slips[index]))
        found.append((basis @ solve(factor * load + slip.T @ excess)).reshape(-1, dim))
    return found


def _flexibility(solve: Callable[[Floats], Floats], slip: sparse.csr_array) -> Floats:
    columns = []
    for rows in (parts := slices(slip.shape[0], _COLUMNS)):
        columns.append(slip @ solve(slip[rows].toarray().T))
        progress.done(len(columns), len(parts))
    return np.hstack(columns)


def _balance(
    matrix: Floats, load: Floats, springs: Springs, index: Ints, slips: Floats
) -> Floats | None:
    """Solve H s + t(s) = load from `slips`, or give None. `index` is each spring's entry of s.

    The left side is the gradient of a convex energy, so Newton's method converges from anywhere if
    each step goes no further than the least energy along it.
    """

    def carried(s: Floats) -> Floats:
        return np.asarray(np.bincount(index, springs.forces(s[index])), float)

    def slope(length: float, step: Floats, start: float, growth: float) -> float:
        return float(start + length * growth + step @ carried(slips + length * step))

    for _ in range(_MOST_ITERATIONS):
        linear, forces = matrix @ slips - load, carried(slips)
        if np.abs(linear + forces).sum() < _TOLERANCE * np.abs(forces).sum():
            return slips
        trial = springs.stiffness * slips[index]
        holds = (-springs.pull <= trial) & (trial <= springs.push)
        tangent = np.bincount(index, springs.stiffness * np.where(holds, 1, _SHIFT))
        try:
            step = -cho_solve(cho_factor(matrix + np.diag(tangent)), linear + forces)
        except np.linalg.LinAlgError:
            return None
        line = step, float(step @ linear), float(step @ matrix @ step)
        overshoots = slope(0.0, *line) < 0 < slope(1.0, *line)
        slips = slips + step * (brentq(slope, 0, 1, args=line) if overshoots else 1.0)
    return None

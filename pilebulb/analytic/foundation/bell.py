"""A bell's flexibility under axial load. Its sections do not stay plane: the overhang bends.

Under a cut through the shaft, the pile is an elastic body of revolution, solved by Ritz's method.
With P_n Legendre's polynomials, ρ = r/(the base's radius), and ζ from 0 at the cut to 1 at the tip,

    w = Σ c_mn·ζ·P_m(2ρ² − 1)·P_n(2ζ − 1)        u = Σ d_mn·ρ·P_m(2ρ² − 1)·P_n(2ζ − 1)

If K is the stiffness of those terms, and G the work of each shape of traction on them, then the
flexibility is G·K⁻¹·Gᵀ.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import legder, leggauss, legvander

from pilebulb.analytic.fields.harmonics import RADIAL
from pilebulb.analytic.foundation.shapes import Shapes
from pilebulb.model.arrays import Floats

_DEGREE = 5  # each way: whole belled piles are then within 0.1% of finite elements
_X, _W = leggauss(2 * _DEGREE + 2)
_X, _W = (_X + 1) / 2, _W / 2
_SLOPES = legder(np.eye(_DEGREE + 1))  # column n is the series of the derivative of P_n
_NEGLIGIBLE = 1e-12  # stiffness of a combination of terms that lies outside the body


def cut_depth(shapes: Shapes) -> float:
    """The lowest end of an element that is a radius over the bell, where sections are plane."""
    shape, ends = shapes.elements.shape, shapes.elements.bands[:, 1]
    return float(ends[ends <= shape.tip - shape.bell_height - shape.radius].max(initial=shape.head))


def bell_flexibility(shapes: Shapes, modulus: Callable[[Floats], Floats]) -> Floats:
    """(shapes, shapes), of all that is under the `cut_depth`. `modulus` is Young's, by depth."""
    shape, cut = shapes.elements.shape, cut_depth(shapes)
    b, height = shape.base_radius, shape.tip - cut

    levels = np.unique([cut, shape.tip - shape.bell_height, shape.tip - shape.rim, shape.tip])
    z = np.concatenate([top + (bottom - top) * _X for top, bottom in pairwise(levels)])
    radii, heights = shape.radius_at(z), np.outer(np.diff(levels), _W).ravel()
    r, nu = np.outer(radii, _X), shape.poisson
    weights = (2 * np.pi * r * np.outer(radii * heights * modulus(z) / (2 + 2 * nu), _W)).ravel()
    rho, zeta = r[..., None] / b, (z[:, None, None] - cut) / height
    (across, by_r), (down, by_z) = _legendre(2 * rho**2 - 1), _legendre(2 * zeta - 1)
    by_r, by_z, none = 4 * rho * by_r / b, 2 * by_z / height, np.zeros((r.size, (_DEGREE + 1) ** 2))
    normal = [
        np.hstack([_products(across / b + rho * by_r, down), none]),
        np.hstack([_products(across / b, down), none]),
        np.hstack([none, _products(across, down / height + zeta * by_z)]),
    ]
    shear = np.hstack([_products(rho * across, by_z), _products(by_r, zeta * down)])
    volume = np.sum(normal, axis=0)
    energies = [*((2.0, e) for e in normal), (1.0, shear), (2 * nu / (1 - 2 * nu), volume)]
    stiffness = sum(factor * (strain.T * weights) @ strain for factor, strain in energies)

    bands, owner, tractions = shapes.unit_bands
    under = np.flatnonzero(bands[:, 1] >= cut)
    s0, c0, f0, s1, c1, f1 = bands[under].T[..., None]
    radial = np.array([[tractions[i] == RADIAL] for i in under])
    radii, depths = s0 + (s1 - s0) * _X, np.minimum(c0 + (c1 - c0) * _X, shape.tip)
    line = np.where(c1 > c0, f0 + (f1 - f0) * _X, f1 * (radii / s1) ** (1 + radial))
    rho, zeta = radii[..., None] / b, (depths[..., None] - cut) / height
    both = _products(_legendre(2 * rho**2 - 1)[0], _legendre(2 * zeta - 1)[0])
    moved = np.where(radial[..., None], rho, zeta) * both.reshape(len(under), len(_X), -1)
    forces = line * np.hypot(s1 - s0, c1 - c0) * _W
    by_direction = np.zeros((len(shapes), 2, both.shape[1]))
    np.add.at(by_direction, (owner[under], 1 - radial[:, 0]), (forces[:, None] @ moved)[:, 0])
    work = by_direction.reshape(len(shapes), -1)
    return np.asarray(work @ np.linalg.pinv(stiffness, _NEGLIGIBLE, hermitian=True) @ work.T)


def _legendre(x: Floats) -> tuple[Floats, Floats]:
    """P_n(x) and its derivative, for x of shape (…, 1): each is (…, degrees)."""
    values = np.asarray(legvander(x[..., 0], _DEGREE), np.float64)
    return values, values[..., :-1] @ _SLOPES


def _products(across: Floats, down: Floats) -> Floats:
    """Every product of a term in ρ and a term in ζ: (points, terms)."""
    return np.asarray(across[..., None] * down[..., None, :]).reshape(-1, (_DEGREE + 1) ** 2)

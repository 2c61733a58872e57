"""The flexibility that the ground gains when the hole that a pile stands in is really empty.

The bonded solution lets the ground run on through the pile. That core does no harm while it moves
with the pile. Once the shaft slips, it would tie the base to the shaft's ground, and make the base
half as stiff again. So its stiffness Kc is taken out of the ground's, which is S⁻¹:

    Δ = (S⁻¹ − Kc)⁻¹ − S = S·V·diag(κ/(1 − κ))·Vᵀ·S,    where    Kc·S·V = V·diag(κ),    Vᵀ·S·V = I

κ is the share of a mode's energy that is in the core. Kc is the inverse of the core's flexibility
as a free body under the same shapes of traction, from nine-node axisymmetric elements.
"""

import numpy as np
from numpy.polynomial.legendre import leggauss

from pilebulb.analytic.fields.harmonics import RADIAL
from pilebulb.analytic.foundation.beam import AXIAL
from pilebulb.analytic.foundation.elements import RINGS
from pilebulb.analytic.foundation.pile import SinglePile
from pilebulb.model.arrays import Floats, Ints

_RADII = np.union1d(RINGS, [0.994])  # of the section's radius
_OVER_BASE = np.array([0.006, 0.02, 0.06, 0.15, 0.4, 0.8, 1.4])  # base radii: more levels of nodes
_THINNEST = 1e-3  # base radii: a level this near to another is left out
_GREATEST_POISSON = 0.499
_GREATEST_SHARE = 0.95  # κ. Only a shape that the elements do not resolve has more
_NEGLIGIBLE = 1e-10  # of the greatest eigenvalue: a combination of shapes that cancel
_ALONG = ((np.arange(6)[:, None] + (leggauss(3)[0] + 1) / 2) / 6).ravel()  # a rule along a band
_WEIGHTS = np.tile(leggauss(3)[1], 6) / 12


def hollow_flexibility(pile: SinglePile) -> Floats:
    """Δ, on the pile's axial shapes: (shapes, shapes), in m/kN."""
    S, elements = pile.axial.ground.flexibility, pile.elements
    shape, b = elements.shape, elements.shape.base_radius
    levels = np.r_[elements.bands[:, [1, 4]].ravel(), shape.tip - b * _OVER_BASE]
    levels = np.unique(levels.clip(shape.head, shape.tip))
    levels = levels[np.r_[np.diff(levels) > _THINNEST * b, True]]
    is_twin = np.zeros(len(S), bool)
    is_twin[1 : len(elements)] = np.diff(elements.patch) == 0
    null_space = np.linalg.svd(pile.axial.beam.on_head[AXIAL][None, ~is_twin])[2][1:].T
    balanced, slices = np.eye(len(S))[:, ~is_twin] @ null_space, _stiffness(pile, levels)
    slices[0, 1, 1] *= 2  # a spring, which balanced loads do not stretch, holds the body up
    free = _flexibility(slices, _work(pile, levels) @ balanced)
    core = balanced @ np.linalg.pinv(free, _NEGLIGIBLE, hermitian=True) @ balanced.T
    sizes, modes = np.linalg.eigh(S)
    root = modes * np.sqrt(sizes.clip(0))
    shares, modes = np.linalg.eigh(root.T @ core @ root)
    shares, modes = shares.clip(0, _GREATEST_SHARE), root @ modes
    return np.asarray(modes * (shares / (1 - shares)) @ modes.T)


def _flexibility(slices: Floats, loads: Floats) -> Floats:
    """Fᵀ·K⁻¹·F for the loads F, by eliminating slice after slice from the top (Irons 1970).

    A slice shares its lowest level of nodes with the next. If its others have the stiffness A and
    the loads G, and B joins the two, they add Gᵀ·A⁻¹·G, and pass on −Bᵀ·A⁻¹·B and −Bᵀ·A⁻¹·G.
    Both arguments are overwritten.
    """
    n, total = slices.shape[1] // 3, np.zeros((loads.shape[1],) * 2)
    passed = np.zeros((n, n))
    for number, K in enumerate(slices):
        K[:n, :n] += passed
        F, B = loads[2 * n * number :], K[: 2 * n, 2 * n :]
        moved = np.linalg.solve(K[: 2 * n, : 2 * n], np.hstack([B, F[: 2 * n]]))
        total += F[: 2 * n].T @ moved[:, n:]
        F[2 * n : 3 * n] -= B.T @ moved[:, n:]
        passed = K[2 * n :, 2 * n :] - B.T @ moved[:, :n]
    return np.asarray(total + loads[-n:].T @ np.linalg.solve(passed, loads[-n:]))


def _parabolas(t: Floats) -> tuple[Floats, Floats]:
    """The three shape functions on [0, 1], and their slopes, along a new last axis."""
    values = [(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)]
    return np.stack(values, -1), np.stack([4 * t - 3, 4 - 8 * t, 4 * t - 1], -1)


def _nodes(row: Ints, column: Ints) -> Ints:
    """The nine nodes of each element, along a new last axis. Nodes are numbered level by level."""
    across, (down, out) = 2 * len(_RADII) - 1, np.indices((3, 3)).reshape(2, 9)
    return np.asarray((2 * row[..., None] + down) * across + 2 * column[..., None] + out)


def _size(levels: Floats) -> int:
    return 2 * (2 * len(levels) - 1) * (2 * len(_RADII) - 1)


def _stiffness(pile: SinglePile, levels: Floats) -> Floats:
    """Of each slice between two levels, on (u, w) of its three rows of nodes: (slices, 3n, 3n).

    Volume has a lesser rule, so as not to lock.
    """
    medium, radii = pile.medium, pile.shape.radius_at(levels)
    row, column = np.indices((len(levels) - 1, len(_RADII) - 1)).reshape(2, -1)
    height, width = np.diff(levels)[row, None], np.diff(_RADII)[column, None]
    flare, layer = np.diff(radii)[row, None], medium.layer((levels[1:] + levels[:-1]) / 2)[row]
    G, nu = medium.G[layer, None], medium.nu[layer, None].clip(None, _GREATEST_POISSON)

    def strains(order: int) -> tuple[Floats, Floats]:
        """εr, εθ, εz and γ as (4, elements, points, 18), and the points' volumes."""
        x, w = leggauss(order)
        s, t = (np.array(np.meshgrid(x, x, indexing="ij")).reshape(2, -1) + 1) / 2
        (down, by_s), (out, by_t) = _parabolas(s), _parabolas(t)
        N, Ns, Nt = (
            (a[:, :, None] * b[:, None]).reshape(-1, 9)
            for a, b in ((down, out), (by_s, out), (down, by_t))
        )
        section, rho = radii[row, None] + flare * s, _RADII[column, None] + width * t
        by_r = Nt / (section * width)[..., None]
        by_z = (Ns - (rho * flare)[..., None] * by_r) / height[..., None]
        B = np.zeros((4, *by_r.shape, 2))
        B[0, ..., 0], B[1, ..., 0], B[2, ..., 1] = by_r, N / (section * rho)[..., None], by_z
        B[3, ..., 0], B[3, ..., 1] = by_z, by_r
        volumes = np.pi / 2 * rho * section**2 * width * height * np.outer(w, w).ravel()
        return B.reshape(*B.shape[:3], 18), volumes

    def energy(B: Floats, weights: Floats) -> Floats:
        return np.asarray((B * weights[..., None]).swapaxes(1, 2) @ B)

    B, volumes = strains(3)
    K = sum(energy(each, f * G * volumes) for each, f in zip(B, (2, 2, 2, 1), strict=True))
    B, volumes = strains(2)
    K = K + energy(B[:3].sum(axis=0), 2 * G * nu / (1 - 2 * nu) * volumes)
    freedoms = (2 * _nodes(0 * row, column)[..., None] + [0, 1]).reshape(-1, 18).astype(int)
    n = 2 * (2 * len(_RADII) - 1)
    slices = np.zeros((len(levels) - 1, 3 * n, 3 * n))
    for place in range(len(_RADII) - 1):  # the elements of one column share no entry
        own = freedoms[place]
        slices[:, own[:, None], own] += K[column == place]
    slices[:, [0, n, 2 * n], [0, n, 2 * n]] *= 1e6  # the axis does not move radially
    return slices


def _work(pile: SinglePile, levels: Floats) -> Floats:
    """The nodal forces of a unit of each shape: (freedoms, shapes). A dish is taken as flat."""
    bands, owner, tractions = pile.axial.shapes.unit_bands
    s0, c0, f0, s1, c1, f1 = bands.T[..., None]
    radial = np.array([[traction == RADIAL] for traction in tractions])
    r, z = s0 + (s1 - s0) * _ALONG, c0 + (c1 - c0) * _ALONG
    line = np.where(c1 > c0, f0 + (f1 - f0) * _ALONG, f1 * (r / s1) ** (1 + radial))
    forces = line * np.hypot(s1 - s0, c1 - c0) * _WEIGHTS

    def located(values: Floats, edges: Floats) -> tuple[Ints, Floats]:
        place = np.interp(values, edges, np.arange(len(edges)))
        element = np.minimum(place.astype(int), len(edges) - 2)
        return element, _parabolas(place - element)[0]

    sections = np.interp(z, levels, pile.shape.radius_at(levels))
    (row, down), (column, out) = located(z, levels), located(r / sections, _RADII)
    shares = (down[..., None] * out[..., None, :]).reshape(*r.shape, 9)
    work = np.zeros((_size(levels), len(pile.axial.shapes)))
    freedoms = 2 * _nodes(row, column) + ~radial[..., None]
    np.add.at(work, (freedoms, owner[:, None, None]), forces[..., None] * shares)
    return work

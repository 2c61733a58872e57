"""Horizontal loads in layered ground, against closed forms and the laws of elasticity."""

import numpy as np
import pytest
from pytest import approx

from pilebulb.analytic.fields import harmonics as h
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.load_sets import LoadSet
from pilebulb.analytic.fields.loading import Loading
from pilebulb.analytic.fields.patches import Patches
from pilebulb.analytic.fields.polygons import Polygons
from pilebulb.analytic.fields.superposition import superpose
from pilebulb.model.ground import Ground, Layer

MOVED = [(h.U, h.COS), (h.U, h.SIN), (h.W, h.FLAT)]
STRESSED = [
    *[(h.MEAN, h.FLAT), (h.HALF, h.COS2), (h.ZZ, h.FLAT)],
    *[(h.HALF, h.SIN2), (h.RZ, h.SIN), (h.RZ, h.COS)],
]
SEEDS = range(3)
# Each direction as (x, y, down) at the azimuth t, and as turned.
DIRECTIONS = {
    h.RADIAL: lambda t, turned: (np.cos(t), np.sin(t), 0),
    h.TWISTING: lambda t, turned: (-np.sin(t), np.cos(t), 0),
    h.LATERAL: lambda t, turned: (1 - turned, turned, 0),
    h.ROCKING: lambda t, turned: (0, 0, np.cos(t - turned * np.pi / 2)),
    h.DISTORTING: lambda t, turned: (*_unit(2 * t - turned * np.pi / 2), 0),
    h.OVALLING: lambda t, turned: (*_unit(turned * np.pi / 2 - t), 0),
}


def _unit(angle):
    return np.cos(angle), np.sin(angle)


def stack(moduli, ratios, thickness, base=None):
    rows = zip(moduli, ratios, thickness, strict=True)
    layers = [Layer(E_MPa=E, poisson=nu, thickness_m=t) for E, nu, t in rows]
    return Layered(Ground.stack(layers, base, None))


def alike(poisson):
    """Five layers that differ only by rounding, so that none is merged with the next."""
    return stack(20 * (1 + 1e-9 * np.arange(5)), [poisson] * 5, [1.7] * 5)


def seeded(seed, highest=0.5):
    rng = np.random.default_rng(seed)
    moduli, ratios = 10 ** rng.uniform(0, 3, 4), rng.uniform(0, highest, 4)
    return stack(moduli, ratios, rng.uniform(0.5, 3, 4), 14.0 if seed % 2 else None), rng


def field(medium, traction, bands, points, weight=(1, 0), channels=MOVED, at=(0, 0)):
    loading = Loading(np.array(bands, float), np.array([[0.5, bands[0][1]]]), (traction,))
    a, b = np.reshape(weight, (2, 1, 1)).astype(float)
    loads = LoadSet((loading,), np.array([at], float), a, turned=b)
    return superpose(medium, [loads], np.array(points, float), channels).T


def of_force(medium, force, at, points, channels=MOVED):
    point = [[0, at[2], 1] * 2]
    return field(medium, h.LATERAL, point, points, force[:2], channels, at[:2]) + field(
        medium, h.VERTICAL, point, points, (force[2], 0), channels, at[:2]
    )


def tensor(stress):
    mean, half, zz, xy, yz, xz = np.moveaxis(stress, -1, 0)
    rows = [[mean + half, xy, xz], [xy, mean - half, yz], [xz, yz, zz]]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1))


def mindlin(points, c, G, nu):
    """Mindlin (1936): a unit force along x at the depth c."""
    x, y, z = points.T
    R1, R2 = (np.sqrt(x * x + y * y + (z + sign * c) ** 2) for sign in (-1, 1))
    k, A, S = 3 - 4 * nu, 4 * (1 - nu) * (1 - 2 * nu), R2 + z + c
    of_xx = 1 / R1**3 + k / R2**3 - 6 * c * z / R2**5 - A / (R2 * S * S)
    u = k / R1 + 1 / R2 + 2 * c * z / R2**3 + A / S + x * x * of_xx
    w = x * ((z - c) / R1**3 + k * (z - c) / R2**3 - 6 * c * z * (z + c) / R2**5 + A / (R2 * S))
    return np.column_stack([u, x * y * of_xx, w]) / (16 * np.pi * G * (1 - nu))


@pytest.mark.parametrize("seed", SEEDS)
def test_equal_layers_give_mindlins_horizontal_solution(seed):
    rng = np.random.default_rng(seed)
    nu, c = (0.0, 0.31, 0.5)[seed], rng.uniform(0.5, 7)
    points = rng.uniform([-6, -6, 0], [6, 6, 12], (30, 3))
    points[:3] = [[0, 0, c + 1], [0.01, 0.02, c], [2, 1, 0]]
    expected = mindlin(points, c, 1e4 / (1 + nu), nu)
    found = of_force(alike(nu), (1, 0, 0), (0, 0, c), points)
    assert (abs(found - expected).max(axis=1) < 1e-5 * abs(expected).max(axis=1)).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_force_on_the_surface_gives_cerrutis_stresses(seed):
    rng = np.random.default_rng(seed)
    nu, points = rng.uniform(0, 0.5), rng.uniform([-4, -4, 0.1], [4, 4, 9], (20, 3))
    (x, y, z), R = points.T, np.linalg.norm(points, axis=1)
    found = tensor(of_force(alike(nu), (1, 0, 0), (0, 0, 0), points, STRESSED))
    on_level = 3 * (x * z / R**5)[:, None] * points / (2 * np.pi)
    rest = (1 - 2 * nu) / (R + z) ** 2 * (R * R - y * y - 2 * R * y * y / (R + z))
    assert found[:, 2] == approx(on_level, abs=1e-6)
    assert found[:, 0, 0] == approx(x / (2 * np.pi * R**3) * (3 * x * x / R**2 - rest), abs=1e-6)
    on_top = of_force(alike(nu), (1, 0, 0), (0, 0, 0), [[2, 0, 0], [0, 2, 0]])
    cerruti = np.array([[1, 0, 0.5 - nu], [1 - nu, 0, 0]]) * (1 + nu) / (2 * np.pi * 1e4 * 2)
    assert on_top == approx(cerruti, abs=1e-11)


@pytest.mark.parametrize("seed", SEEDS)
def test_vertical_and_horizontal_forces_are_reciprocal(seed):
    medium, rng = seeded(seed)
    a, b = rng.uniform([-3, -3, 0], [3, 3, 9], (2, 3))
    there, back = (
        np.array([of_force(medium, force, at, [to])[0] for force in np.eye(3)])
        for at, to in ((a, b), (b, a))
    )
    assert there == approx(back.T, abs=1e-6 * abs(there).max())


@pytest.mark.parametrize("traction", DIRECTIONS)
def test_a_ring_is_a_circle_of_point_forces(traction):
    medium, _ = seeded(1)
    points, turns = [[1.9, 0.7, 2.5], [0.1, -0.2, 4.4]], np.arange(14) * 2 * np.pi / 14
    weight = {h.RADIAL: (1, 0), h.TWISTING: (0, 1)}.get(traction, (0.6, 0.8))
    for channels in (MOVED, STRESSED):
        expected = 0
        for t in turns:
            force = np.dot(weight, [DIRECTIONS[traction](t, turned) for turned in (0, 1)])
            at = (*np.multiply(0.5, _unit(t)), 3.0)
            expected += of_force(medium, force / len(turns), at, points, channels)
        found = field(medium, traction, [[0.5, 3, 1] * 2], points, weight, channels)
        assert found == approx(expected, abs=1e-4 * abs(expected).max())


@pytest.mark.parametrize("traction", [h.RADIAL, h.TWISTING, h.LATERAL, h.DISTORTING, h.OVALLING])
def test_stress_follows_hookes_law_and_is_continuous_across_a_boundary(traction):
    medium, _ = seeded(2, highest=0.45)
    bands, step = [[0.5, 0.2, 1, 0.5, 6, 3]], 1e-3
    at, weight = np.array([1.1, -0.6, medium.tops[1] + 0.2]), (0.6 * (traction != h.TWISTING), 0.8)
    weight = (1, 0) if traction == h.RADIAL else weight
    moved = field(medium, traction, bands, at + step * np.r_[np.eye(3), -np.eye(3)], weight)
    gradient, G, nu = (moved[:3] - moved[3:]) / (2 * step), medium.G[1], medium.nu[1]
    expected = -G * (gradient + gradient.T + 2 * nu / (1 - 2 * nu) * gradient.trace() * np.eye(3))
    points = [at, at - [0, 0, 0.2], at - [0, 0, 0.2 + 1e-7], at * [1, 1, 0]]
    found = tensor(field(medium, traction, bands, points, weight, STRESSED))
    assert found[0] == approx(expected, abs=1e-4 * abs(expected).max())
    assert found[1, 2] == approx(found[2, 2], abs=1e-4 * abs(found[1]).max())
    assert found[3, 2] == approx(0, abs=1e-5 * abs(found[3]).max())


@pytest.mark.parametrize("seed", SEEDS)
def test_a_level_plane_carries_the_force_above_it(seed):
    medium, _ = seeded(seed)
    r = np.geomspace(1e-3, 1e6, 400)
    shaft = Loading(np.array([[0.5, 0, 1, 0.5, 6, 1.0]]), None, (h.LATERAL,))
    shear = medium.on_grid([shaft], r, np.array([9.0]), [h.RZ_LOW])[0, 0, 0]
    assert np.trapezoid(2 * np.pi * r * r * shear, np.log(r)) == approx(6, rel=1e-3)


def test_tables_give_the_direct_sum_over_piles(tables):
    medium, rng = seeded(0)
    shaft = Loading(np.array([[0.5, 0, 2, 0.5, 6, 1.0]]), None, (h.LATERAL,))
    xy = 3.0 * np.indices((4, 4)).reshape(2, -1).T
    loads = LoadSet((shaft,), xy, rng.normal(size=(16, 1)), turned=rng.normal(size=(16, 1)))
    points = rng.uniform([-5, -5, 0], [14, 14, 9], (12_000, 3))
    for channels in (MOVED, STRESSED):
        found = superpose(medium, [loads], points, channels)[:, :8]
        expected = superpose(medium, [loads], points[:8], channels)
        assert found == approx(expected, abs=1e-4 * abs(expected).max())
    assert len(tables) == 2


@pytest.mark.parametrize("cells", [1, 6])
def test_shear_on_a_rectangle_is_its_point_forces(cells):
    nu, (x, w) = 0.3, np.polynomial.legendre.leggauss(24)
    grid = Polygons.grid(np.linspace(-1.5, 1.5, cells + 1), np.linspace(-0.5, 0.5, cells + 1))
    patch = Patches(grid, 2.0, np.zeros(cells**2), np.tile([3.0, -2.0], (cells**2, 1)))
    points = np.array([[0.4, 0.2, 2.8], [2.5, -1.0, 2.0], [-1.0, 0.9, 0.0]])
    places = np.column_stack([np.repeat(1.5 * x, 24), np.tile(0.5 * x, 24)])
    shares = 0.75 * np.outer(w, w).reshape(-1, 1)
    force = Loading(np.array([[0, 2, 1.0] * 2]), np.array([[0.1, 2.0]]), (h.LATERAL,))
    forces = LoadSet((force,), places, 3 * shares, turned=-2 * shares)
    for channels in (MOVED, STRESSED):
        expected = superpose(alike(nu), [forces], points, channels)
        found = patch.field(alike(nu), points, channels)
        assert found == approx(expected, abs=1e-3 * abs(expected).max())

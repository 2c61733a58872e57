"""The exact solution in layered ground."""

import numpy as np
import pytest
from cases import friction_case, worst
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import dblquad

import pilebulb
from pilebulb.analytic.fields.halfspace import HalfSpace
from pilebulb.analytic.fields.harmonics import COS, COS2, FLAT, HALF, MEAN, RZ, SIN, SIN2, ZZ, U, W
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.loading import Loading
from pilebulb.analytic.fields.patches import Patches
from pilebulb.analytic.fields.polygons import Polygons
from pilebulb.analytic.fields.spectra import spectra
from pilebulb.analytic.fields.transforms import SeparableLoad, invert
from pilebulb.model.ground import Ground, Layer

SHAFT = Loading.shaft(0.5, np.array([0.0, 4, 4, 11]), np.array([10.0, 40, 5, 30]))
PILE = SHAFT + Loading.disc(0.9, 11, 80)
CHANNELS = [(U, COS), (U, SIN), (W, FLAT), (MEAN, FLAT), (HALF, COS2), (ZZ, FLAT)]
CHANNELS += [(HALF, SIN2), (RZ, SIN), (RZ, COS)]
layers = st.builds(
    Layer,
    thickness_m=st.floats(0.05, 9),
    E_MPa=st.floats(0, 4).map(lambda power: 10**power),
    poisson=st.sampled_from([0, 0.2, 0.35, 0.49, 0.5]),
)
stacks = st.builds(
    lambda rows, base: Layered(Ground.stack(rows, base, None)),
    st.lists(layers, min_size=2, max_size=8),
    st.sampled_from([None, 80.0]),
)


def alike(count, poisson, thickness):
    """Layers that differ too little to matter, but enough to be kept apart."""
    rows = (
        Layer(E_MPa=20 + 1e-9 * i, poisson=poisson, thickness_m=thickness) for i in range(count)
    )
    return Layered(Ground.stack(list(rows), None, None))


@pytest.mark.parametrize("copies", [1, 3000])
@pytest.mark.parametrize("name", ["layered_disc", "layered_disc_rigid_base"])
def test_reference_fields(data, tables, name, copies):
    case = pilebulb.load_case(data / f"{name}.toml")
    rows = np.tile(np.loadtxt(data / f"{name}.csv", delimiter=",", skiprows=1), (copies, 1))
    assert pilebulb.displacement(case, rows[:, :3])[:, 2] == approx(rows[:, 3], rel=1e-4)
    assert pilebulb.vertical_stress(case, rows[:, :3]) == approx(rows[:, 4], rel=1e-4, abs=1e-6)
    assert bool(tables) == (copies > 1)


@pytest.mark.parametrize(("count", "poisson"), [(4, 0), (100, 0.35), (4, 0.5)])
def test_equal_layers_are_mindlins_half_space(count, poisson):
    rng, n = np.random.default_rng(6), 600
    r, z = (
        abs(rng.choice(near, n) + rng.choice([-1, 0, 1], n) * 10 ** rng.uniform(-3, 2, n))
        for near in ([0, 0.5, 0.9], [0, 4, 11, 12])
    )
    found, expected = (
        m.at([PILE], r, z)[0] for m in (alike(count, poisson, 16 / count), HalfSpace(2e4, poisson))
    )
    assert worst(found[:, :2], expected[:, :2]) < 1e-5
    assert worst(found[:, 2:], expected[:, 2:]) < 1e-4


@given(stacks, st.floats(0.3, 30), st.floats(0, 30), st.floats(0, 30))
def test_reciprocity(medium, r, a, b):
    there, back = (
        medium.at([Loading.disc(0, c, 1)], [r, 0.1], [z, c])[0] for c, z in ((a, b), (b, a))
    )
    assert there[0, W] == approx(
        back[0, W], rel=1e-5, abs=1e-6 * min(abs(there[1, W]), abs(back[1, W]))
    )


@given(stacks, st.floats(1, 20))
def test_traction_and_displacement_are_continuous(medium, r):
    z = np.array([z for z in medium.interfaces if abs(z - 11) > 1e-3])
    below, above = (medium.at([PILE], np.full(len(z), r), z - up)[0] for up in (0, 1e-7))
    assert below[:, [U, W]] == approx(above[:, [U, W]], abs=1e-4 * abs(below[:, :2]).max(initial=0))
    assert below[:, [ZZ, RZ]] == approx(above[:, [ZZ, RZ]], abs=1e-4 * abs(below).max(initial=0))


@given(stacks)
def test_the_surface_is_free_and_a_plane_carries_the_load(medium):
    r = np.exp(np.linspace(-8, 14, 600))
    field = np.moveaxis(medium.on_grid([PILE], r, np.array([0.0, 30.0]), [ZZ, RZ])[0], 0, -1)
    assert field[0, r > 0.6] == approx(0, abs=1e-6)
    force = np.trapezoid((2 * np.pi * r**2 * field[1, :, 0])[r < 2e4], np.log(r[r < 2e4]))
    assert force == approx(100 + 122.5 + 80, rel=5e-3)


def test_a_rigid_base_holds_and_nothing_lies_under_it():
    case = friction_case(site={"rigid_base_m": 45})
    assert pilebulb.displacement(case, [[0, 0, 45], [7, 0, 45]]) == approx(0, abs=1e-12)
    with pytest.raises(pilebulb.InputError, match="under the rigid base"):
        pilebulb.stress(case, [0, 0, 46])


def test_tables_agree_with_direct_integration_across_strong_contrasts(tables):
    moduli = [(3, 5, 0.5), (9, 5e4, 0.2), (28, 10, 0.3), (2, 900, 0.3), (5, 6, 0.49)]
    rows = [{"thickness_m": h, "E_MPa": E, "poisson": nu} for h, E, nu in moduli]
    case, rng = friction_case(layer=rows, site={"rigid_base_m": 60}), np.random.default_rng(8)
    points = np.column_stack(
        [0.52 * 10 ** rng.uniform(0, 2, 5000), np.zeros(5000), rng.uniform(0, 60, 5000)]
    )
    points[:50, 2] = rng.choice([0, 3, 12, 40, 42, 59.9], 50)
    for field in (pilebulb.stress, pilebulb.displacement):
        direct = field(case, points[:300])
        assert not tables
        assert worst(field(case, np.tile(points, (12, 1)))[:300], direct) < 1e-4
        assert tables.pop()


@given(stacks, st.floats(0, 40))
def test_zones_and_lumped_long_waves_give_the_sum_over_every_wavenumber(medium, z):
    """Each part of the load is inverted by itself, with all the wavenumbers."""
    r, components = np.array([0, 0.3, 0.7, 1.5, 60]), [U, W, ZZ, RZ]
    spans = SHAFT.bands[:, [1, 2, 4, 5]]
    parts = SeparableLoad(np.array([[0, 0.5, 1]]), spans), SeparableLoad.unit_disc(0.9, 11)
    z, expected = z + 1e-3 * (abs(z - 11) < 1e-6), 0
    for force, load in zip((1, 80), parts, strict=True):
        each = spectra(medium, load, [z], components), load.component_weights(r, components)
        expected += force * np.vstack(list(map(invert, *each))).T
    found = medium.at([PILE], r, np.full(len(r), z), components)[0]
    assert found[:, :2] == approx(expected[:, :2], abs=1e-7 * abs(expected[:, :2]).max())
    assert found[:, 2:] == approx(expected[:, 2:], abs=1e-5)


def test_gibsons_ground_settles_like_springs():
    """With ν = 0.5 and E = m·z, a surface pressure q settles by 3q/(2m), under the load only."""
    layer = Layer(E_MPa=1e-4, E_increase_MPa_m=2, poisson=0.5)
    medium = Layered(Ground.stack([layer], None, None).stepped(near=4))
    under, beside = medium.at([Loading.disc(5, 0, 100 * np.pi * 25)], [0, 10], [0, 0])[0, :, W]
    assert (under, beside) == approx((0.075, 0), abs=0.02 * 0.075)


@pytest.mark.parametrize(("depth", "cells"), [(0.0, 1), (5.0, 1), (5.0, 12)])
def test_a_rectangle_in_equal_layers_is_mindlins(depth, cells):
    points = np.random.default_rng(9).uniform([-4, -3, 0], [4, 3, 9], (200, 3))
    points[:40, 2] = depth
    x, y = np.linspace(-2, 2, cells + 1), np.linspace(-1, 1, cells + 1)
    ripple = 1 + 1e-7 * np.random.default_rng(0).random((cells, cells))
    found = (
        Patches(Polygons.grid(x, y), depth, ripple.ravel())
        .field(alike(3, 0.3, 3), points, CHANNELS)
        .T
    )
    found[:, 3], found[:, 4] = found[:, 3] + found[:, 4], found[:, 3] - found[:, 4]
    expected = HalfSpace(2e4, 0.3).rectangle(4, 2, depth, points)
    assert worst(found[:, :3], expected[:, :3]) < 1e-4
    assert worst(found[:, 3:], expected[:, 3:]) < (1e-4 if cells == 1 else 1e-3)


def test_a_rectangle_in_layers_is_the_sum_of_point_loads():
    rows = [Layer(E_MPa=5, thickness_m=3), Layer(E_MPa=200, thickness_m=1), Layer(E_MPa=20)]
    medium, force = Layered(Ground.stack(rows, 9.0, None)), Loading.disc(0, 2, 1)
    patch = Patches(Polygons.grid(np.array([0.0, 3]), np.array([0.0, 1])), 2.0, np.ones(1))
    found = patch.field(medium, np.array([[1.0, 2, 5]]), [(ZZ, FLAT)])[0, 0]
    point = lambda y, x: medium.at([force], [np.hypot(x - 1, y - 2)], [5.0])[0, 0, ZZ]  # noqa: E731
    assert found == approx(dblquad(point, 0, 3, 0, 1, epsabs=1e-6)[0], rel=1e-4)

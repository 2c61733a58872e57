"""Piles of many sizes, and a raft's many cells, against Mindlin's solution summed one by one."""

import numpy as np
import pytest
from cases import worst
from pytest import approx

from pilebulb.analytic.fields import planning
from pilebulb.analytic.fields.halfspace import HalfSpace
from pilebulb.analytic.fields.harmonics import COS, COS2, FLAT, HALF, MEAN, RZ, SIN, SIN2, ZZ, U, W
from pilebulb.analytic.fields.kernels import quadtree
from pilebulb.analytic.fields.load_sets import LoadSet
from pilebulb.analytic.fields.loading import Loading
from pilebulb.analytic.fields.patches import Patches
from pilebulb.analytic.fields.polygons import Polygons
from pilebulb.analytic.fields.superposition import superpose

MOVED = [(U, COS), (U, SIN), (W, FLAT)]
STRESSED = [(MEAN, FLAT), (HALF, COS2), (ZZ, FLAT), (HALF, SIN2), (RZ, SIN), (RZ, COS)]


def piers(count):
    """Two of each size, with friction and a bell's load in their own proportions."""
    rng, sets = np.random.default_rng(4), []
    places = 4.0 * np.indices((8, count // 8)).reshape(2, -1).T + rng.uniform(0, 0.5, (count, 2))
    for xy in rng.permutation(places).reshape(-1, 2, 2):
        radius, tip = rng.uniform(0.4, 0.6), rng.uniform(8, 14)
        shaft = Loading.shaft(radius, np.array([1, tip / 2, tip]), rng.uniform(20, 90, 3))
        modes = shaft, Loading.disc(radius + rng.uniform(0, 0.4), tip, 500)
        sets.append(LoadSet(modes, xy, rng.uniform(0.5, 2, (2, 2))))
    return sets


def one_by_one(medium, sets, points, channels):
    total = np.zeros((len(channels), len(points)))
    for each in sets:
        for xy, weights in zip(each.xy, each.weights, strict=True):
            dx, dy = (points[:, :2] - xy).T
            own = np.tensordot(weights, medium.at(each.modes, np.hypot(dx, dy), points[:, 2]), 1)
            t = np.arctan2(dy, dx)
            factors = [1, np.cos(t), np.sin(t), np.cos(2 * t), np.sin(2 * t)]
            total += [own[:, component] * factors[azimuth] for component, azimuth in channels]
    return total.T


@pytest.mark.parametrize(("poisson", "channels"), [(0.3, STRESSED), (0.5, MOVED)])
def test_piles_of_many_sizes_share_a_table(tables, poisson, channels):
    medium, sets, rng = HalfSpace(2e4, poisson), piers(40), np.random.default_rng(5)
    points = rng.uniform([-6, -6, 0], [34, 22, 25], (12_000, 3))
    points[:40, :2] = np.vstack([each.xy for each in sets]) + rng.uniform(-0.7, 0.7, (40, 2))
    points[:20, 2] = [each.extent[2] + 0.05 for each in sets[:10] for _ in each.xy]
    found = superpose(medium, sets, points, channels).T
    assert worst(found[:150], one_by_one(medium, sets, points[:150], channels)) < 1e-4
    assert tables == [sets]


def test_bounds_on_memory_change_nothing(tables, monkeypatch):
    """The sets are summed in turns, and the walk is made again with room for the pairs left."""
    monkeypatch.setattr(planning, "_LARGEST_TABLE", 2e6)
    monkeypatch.setattr(quadtree, "_LEFT_A_POINT", 0)
    medium, sets, rng = HalfSpace(2e4, 0.3), piers(16), np.random.default_rng(6)
    points = rng.uniform([-2, -2, 0], [30, 6, 20], (6000, 3))
    found = superpose(medium, sets, points, MOVED).T
    assert worst(found[:100], one_by_one(medium, sets, points[:100], MOVED)) < 1e-4
    assert len(tables) > 1 and len(tables[0]) > 1


def test_a_kept_table_serves_only_where_it_reaches(tables):
    medium, sets, rng = HalfSpace(2e4, 0.3), piers(8)[:1], np.random.default_rng(7)
    for reach, top, bottom in ((40, 5, 30), (35, 9, 15), (35, 0, 9), (400, 9, 15), (35, 20, 90)):
        points = rng.uniform([-reach, -reach, top], [reach, reach, bottom], (20_000, 3))
        found = superpose(medium, sets, points, STRESSED).T
        assert worst(found[:50], one_by_one(medium, sets, points[:50], STRESSED)) < 1e-4
    assert len(tables) == 5


@pytest.mark.parametrize("depth", [0.0, 3.0])
def test_uneven_cells_under_uneven_pressures_are_their_rectangles(tables, depth):
    medium, rng = HalfSpace(2e4, 0.3), np.random.default_rng(8)
    x, y = (half * -np.cos(np.linspace(0, np.pi, n)) for half, n in ((9, 15), (5, 9)))
    cells, pressure = Polygons.grid(x, y), rng.uniform(50, 150, 14 * 8)
    points = rng.uniform([-12, -8, 0], [12, 8, 9], (6000, 3))
    points[:20, 2], points[20:30, 2] = depth, depth + 0.1
    found = Patches(cells, depth, pressure).field(medium.layers, points, MOVED + STRESSED).T[:60]
    found[:, 3], found[:, 4] = found[:, 3] + found[:, 4], found[:, 3] - found[:, 4]
    expected = sum(
        q * medium.rectangle(*np.ptp(outline, axis=0), depth, points[:60] - [*centre, 0])
        for q, outline, centre in zip(pressure, cells.outlines, cells.centres, strict=True)
    )
    assert worst(found[:, :3], expected[:, :3]) < 1e-4
    assert found[:, 3:] == approx(expected[:, 3:], abs=1e-3 * pressure.mean())
    assert tables

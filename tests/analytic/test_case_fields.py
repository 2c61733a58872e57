"""The public field functions, by both of their paths: direct integration and tables."""

import numpy as np
import pytest
from cases import friction_case, worst
from pytest import approx

import pilebulb

FIELDS = (pilebulb.stress, pilebulb.displacement)


def in_small_batches(field, case, points):
    size = max(1, 1500 // len(case.piles))
    return np.vstack([field(case, points[i : i + size]) for i in range(0, len(points), size)])


@pytest.mark.parametrize("copies", [1, 5000])
@pytest.mark.parametrize("name", ["olive", "peak_valley"])
def test_reference_fields(data, tables, name, copies):
    case = pilebulb.load_case(data / f"field_{name}.toml")
    rows = np.tile(np.loadtxt(data / f"field_{name}.csv", delimiter=",", skiprows=1), (copies, 1))
    assert worst(pilebulb.displacement(case, rows[:, :3]), rows[:, 3:6]) < 1e-4
    assert worst(pilebulb.stress(case, rows[:, :3]), rows[:, 6:]) < 1e-4
    error = abs(pilebulb.vertical_stress(case, rows[:, :3]) - rows[:, 8])
    assert (error < 1e-4 * abs(rows[:, 6:]).max(axis=1)).all()
    assert bool(tables) == (copies > 1)


def test_printed_shaft_coefficients(data):
    """Table 3 of Liu et al. (2014), at the distances that its columns really hold.

    The row h = 0 is taken 1e-4 d under the tip, as the reference's own computed values are.
    """
    rows = np.loadtxt(data / "shaft_coefficients.csv", delimiter=",", skiprows=1)
    points = np.column_stack([rows[:, 1], 0 * rows[:, 1], 20 + rows[:, 0].clip(1e-4)])
    loads = [("uniform", 1, np.pi / 4), ("uniform", 0, 20 * np.pi), ("triangle", 0, 20 * np.pi)]
    for printed, (pattern, ratio, load) in zip(rows[:, 3:6].T, loads, strict=True):
        case = friction_case(
            transfer={"pattern": pattern, "tip_ratio": ratio},
            pile={"length_m": 20, "load_kN": load},
        )
        assert pilebulb.vertical_stress(case, points) == approx(printed, abs=3e-4)
    assert rows[:, 3:6].size == 168


@pytest.mark.parametrize("poisson", [0, 0.3, 0.46, 0.5])
@pytest.mark.parametrize(
    ("transfer", "pile"),
    [
        ({"pattern": "uniform", "tip_ratio": 1}, {}),
        ({"pattern": "lantern", "tip_ratio": 0, "k": 0.7}, {}),
        (
            {"pattern": "garlic", "tip_ratio": 0.3, "a1_kPa": 5, "k": 0.1},
            {"head_depth_m": 3, "length_m": 37, "bell": {"diameter_m": 2.5, "height_m": 2}},
        ),
    ],
)
def test_tables_agree_with_direct_integration(tables, poisson, transfer, pile):
    case, rng, n = friction_case(poisson, transfer, pile=pile), np.random.default_rng(2), 90_000
    r, z = (
        abs(rng.choice(near, n) + rng.choice([-1, 0, 1], n) * 10 ** rng.uniform(-1.7, 2.6, n))
        for near in ([0, 0.5, 1.25], [0, 3, 12, 36.3, 40])
    )
    points = np.column_stack([0.6 * r, -0.8 * r, z])
    for field in FIELDS:
        direct = in_small_batches(field, case, points[:4500])
        assert not tables
        assert worst(field(case, points)[:4500], direct) < 1e-4
        assert tables.pop()


def test_a_group_is_the_sum_of_its_piles_even_at_survey_coordinates(tmp_path, tables):
    rng, origin = np.random.default_rng(3), np.array([512_345.0, 4_123_456.0, 0])
    xy = 3.0 * np.column_stack(np.divmod(np.arange(64), 8)) + rng.integers(-32, 32, (64, 2)) / 64
    loads, lengths = rng.integers(4000, 8000, 64), rng.choice([35, 40], 64)
    rows = np.column_stack([xy + origin[:2], loads, lengths])
    np.savetxt(
        tmp_path / "p.csv", rows, "%.6f", ",", header="x_m,y_m,load_kN,length_m", comments=""
    )
    group = friction_case(group={"layout": tmp_path / "p.csv"})
    points = rng.uniform([-10, -10, 0], [30, 30, 60], (150_000, 3))
    points[:64] = np.column_stack([xy, lengths])
    points[64:128] = np.column_stack([xy + np.array([0.5, 0]), lengths / 2])
    for field in FIELDS:
        expected = sum(
            field(friction_case(pile={"load_kN": q, "length_m": length}), points[:600] - [x, y, 0])
            for (x, y), q, length in zip(xy, loads.tolist(), lengths.tolist(), strict=True)
        )
        assert worst(field(group, points + origin)[:600], expected) < 1e-4
    assert len(tables) == 4


def test_a_grid_is_centred_and_shares_a_total_load():
    group = friction_case(group={"grid": {"nx": 2, "ny": 1, "spacing_m": 4}, "load_kN": 12_000})
    single = pilebulb.vertical_stress(friction_case(), [[2, 1, 42]])
    assert pilebulb.vertical_stress(group, [[0, 1, 42]]) == approx(2 * single)


def test_a_measured_curve_is_scaled_to_carry_the_load():
    points = [[1, 0, 5], [0, 0, 41]]
    measured = {"pattern": "measured", "tip_ratio": 0.2, "friction": [[0, 0], [10, 1], [40, 4]]}
    expected = pilebulb.stress(
        friction_case(0.3, {"pattern": "triangle", "tip_ratio": 0.2}), points
    )
    assert worst(pilebulb.stress(friction_case(0.3, measured), points), expected) < 1e-5


@pytest.mark.parametrize("copies", [1, 20_000])
def test_rims_and_surfaces_are_finite(copies):
    points = np.tile([[0.5, 0, 40], [0.5, 0, 0], [0, 0, 0], [0, 0, 40], [0, 0.5, 24]], (copies, 1))
    for field in FIELDS:
        assert np.isfinite(field(friction_case(0.5), points)).all()


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([[0, 0, 1], [0, 0, -2]], r"points\[1\] is above the ground"),
        ([[0, np.nan, 1]], r"points\[0\].*not finite"),
        ([[0, 1], [2, 3]], r"shape is \(2, 2\)"),
        ("here", "not numbers"),
    ],
)
def test_bad_points(points, message):
    with pytest.raises(pilebulb.InputError, match=message):
        pilebulb.stress(friction_case(), points)


def test_no_points_and_one_point():
    assert pilebulb.stress(friction_case(), np.empty((0, 3))).shape == (0, 6)
    assert pilebulb.vertical_stress(friction_case(), [0, 0, 45]).shape == (1,)


def test_an_oedometer_modulus_is_converted_with_a_warning():
    """At ν = 0.25, E = 5/6 Es."""
    with pytest.warns(pilebulb.CaseWarning, match="converted by elasticity"):
        found = pilebulb.displacement(
            friction_case(layer=[{"Es_MPa": 30, "poisson": 0.25}]), [3, 0, 9]
        )
    assert found == approx(pilebulb.displacement(friction_case(0.25), [3, 0, 9]))


def test_mindlin_theory_takes_the_layer_below_a_tip_on_a_boundary():
    layers = [{"E_MPa": 5, "thickness_m": 40}, {"E_MPa": 25, "poisson": 0.35}]
    found = pilebulb.displacement(friction_case(layer=layers), [3, 0, 9], theory="mindlin")
    assert found == approx(pilebulb.displacement(friction_case(), [3, 0, 9]))

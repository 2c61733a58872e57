import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pilebulb import InputError
from pilebulb.model.patterns import Pattern
from pilebulb.model.shape import PileShape

SHAPE = PileShape(radius=0.5, base_radius=0.5, length=40, head=2, E=3e7, poisson=0.2)
AREA = 40 * np.pi


def by_the_papers_sum(name, m, a1, k, x):
    """Rectangles and triangles over l and over the lowest kl, as Liu et al. write them."""
    low = (x > 1 - k) * 1.0
    whole, part = 2 * x, 2 * low * (x - 1 + k) / k
    return {
        "uniform": m + 0 * x,
        "triangle": m * whole,
        "trapezoid": a1 + (m - a1) * whole,
        "inverted_trapezoid": a1 - (a1 - m) * whole,
        "olive": a1 + (m - a1) / (1 - k) * (whole - part),
        "lantern": m / (1 - k) * (whole - part),
        "garlic": a1 + (m - a1) / k * low,
        "peak_valley": a1 - a1 / 2 * whole + (m - a1 / 2) / k * part,
    }[name]


@pytest.mark.parametrize(
    "name",
    [
        "uniform",
        "triangle",
        "trapezoid",
        "inverted_trapezoid",
        "olive",
        "lantern",
        "garlic",
        "peak_valley",
    ],
)
@given(ratio=st.floats(0, 0.9), share=st.floats(0, 1), k=st.floats(0.05, 0.95))
def test_every_pattern_is_the_papers_and_carries_its_load(name, ratio, share, k):
    mean = (1 - ratio) * 5000 / AREA
    a1 = mean * (share + (name == "inverted_trapezoid"))
    load = Pattern(name, ratio, a1, k).on(SHAPE, 5000)
    x = np.arange(0.013, 1, 0.0417)
    expected = by_the_papers_sum(name, mean, a1, k, x)
    assert np.interp(2 + 40 * x, load.depths, load.friction) == approx(expected, abs=1e-6)
    assert (load.force, load.tip_force) == approx((5000, 5000 * ratio), rel=1e-9)
    assert load.friction.min() > -1e-9


@pytest.mark.parametrize(
    ("name", "a1", "allowed"),
    [
        ("trapezoid", 31, "0 to 30"),
        ("inverted_trapezoid", 29, "30 to 60"),
        ("inverted_trapezoid", 61, "30 to 60"),
        ("olive", 31, "0 to 30"),
        ("garlic", 31, "0 to 30"),
        ("peak_valley", 49, "0 to 48"),
    ],
)
def test_a_head_friction_against_the_name_gets_the_valid_range(name, a1, allowed):
    with pytest.raises(InputError, match=f"a1_kPa from {allowed},"):
        Pattern(name, 0, a1, 0.5).on(SHAPE, 30 * AREA)


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        (((2, 5), (30, 5)), "does not extrapolate"),
        (((2, 5), (30, 5), (20, 5), (42, 5)), "must not decrease"),
        (((2, -5), (42, -5)), "carries no load"),
    ],
)
def test_bad_measured_curves(curve, message):
    with pytest.raises(InputError, match=message):
        Pattern("measured", 0.1, curve=curve).on(SHAPE, 1000)

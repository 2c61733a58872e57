from math import pi

import numpy as np
import pytest
from pytest import approx

from pilebulb import methods
from pilebulb.analytic.methods.capacity.limits import bearing_limit, limits_by_shape, pile_limits
from pilebulb.analytic.methods.common import join_like_layers
from pilebulb.analytic.results import MissingInput
from pilebulb.model.message import translated

GIVEN, DENSE, U = {"qsik_kPa": 50, "qpk_kPa": 2000}, [(20, 15, 60)], pi * 0.5
RAFT = {"raft": {"width_m": 4, "length_m": 8}}


def friction(limits, depth):
    i = np.searchsorted(limits.edges, depth) - 1
    return limits.compression[i], limits.tension[i]


@pytest.mark.parametrize(
    ("keys", "factor"), [({}, 0.7), ({"soil": "sand"}, 0.5), ({"uplift_factor": 0.9}, 0.9)]
)
def test_given_limits_win_as_they_stand(sounded, keys, factor):
    limits = pile_limits(sounded(GIVEN | keys, cpt=DENSE), 0)
    assert (limits.shaft_kN, limits.tension_kN) == approx((500 * U, factor * 500 * U))
    assert (limits.base, limits.warnings, len(limits.edges)) == (2000, (), 2)


def test_a_bell_an_open_end_and_a_lesser_quk(sounded):
    pile = {"diameter_m": 1, "construction": "hand_dug", "bell": {"diameter_m": 2, "height_m": 1}}
    limits = pile_limits(sounded(GIVEN | {"soil": "sand"}, pile=pile), 0)
    assert limits.ultimate_kN == approx(7 * 50 * pi + 2000 * pi)
    assert "JGJ 94's Quk is only" in limits.warnings[0]
    tube = {"material": "steel", "wall_m": 0.02, "open_end": True}
    limits = pile_limits(sounded(GIVEN | {"thickness_m": 9, "qpk_kPa": 1}, GIVEN, pile=tube), 0)
    assert limits.base == approx(2000 * 0.16 * 1 / 0.5)


def test_a_sounding_alone_gives_the_recommended_capacity(sounded):
    case = sounded(cpt=[(4, 1.2, 60), (14, 15, 60)])
    limits, result = pile_limits(case, 0), methods.capacity_cpt(case)
    assert (limits.shaft_kN, limits.base_kN) == approx((result.shaft_kN, result.base_kN))
    assert limits.source.startswith("the sounding")
    with pytest.raises(MissingInput, match=r"qpk_kPa .* all the way from"):
        pile_limits(sounded(cpt=[(8, 15, 60)]), 0)


def test_each_layer_takes_the_best_that_it_has(sounded):
    layers = [
        {"soil": "sand", "thickness_m": 2, "qsik_kPa": 11},
        {"soil": "sand", "thickness_m": 2, "phi_deg": 35},
        {"soil": "clay", "thickness_m": 3, "su_kPa": 10, "spt_n": 20},
        {"soil": "clay", "spt_n": 10},
    ]
    limits = pile_limits(sounded(*layers, cpt=[(4, 15, 60)]), 0)
    assert friction(limits, 1) == approx((11, 5.5)) and friction(limits, 3)[0] > 50
    assert friction(limits, 6) == approx((10, 10)) and friction(limits, 9)[0] == approx(38)
    assert limits.base == approx(1000)
    assert all(word in limits.source for word in ("qsik", "sounding", "α and β", "Decourt"))
    with pytest.raises(MissingInput, match="qsik_kPa in layer 2"):
        pile_limits(sounded(layers[0], {"qpk_kPa": 900}), 0)


@pytest.mark.parametrize(
    ("layer", "cpt", "kPa"),
    [
        ({"fak_kPa": 150, "su_kPa": 10}, (), 300),
        ({"su_kPa": 50, "qsik_kPa": 1}, (), 5.14 * 1.1 * 50),
        ({"phi_deg": 30}, (), 0.5 * 10 * 4 * 20.09 * 0.85),  # Nγ of EN 1997-1 at 30°
        ({"soil": "sand"}, DENSE, 1500),
        ({"qsik_kPa": 40}, (), 5.14 * 40),
    ],
)
def test_the_pressure_under_a_raft(sounded, layer, cpt, kPa):
    limit, _, warnings = bearing_limit(sounded(layer, cpt=cpt, **RAFT))
    assert limit == approx(kPa, rel=1e-3) and bool(warnings) == ([*layer] == ["qsik_kPa"])


def test_soft_clay_under_a_crust_limits_a_raft(sounded):
    soft = {"su_kPa": 10}
    limit, source, _ = bearing_limit(sounded({"phi_deg": 38, "thickness_m": 2}, soft, **RAFT))
    assert limit == approx(5.14 * 1.12 * 10 * 60 / 32, rel=1e-3) and "layer 2" in source
    limit, _, warnings = bearing_limit(sounded({"fak_kPa": 200, "thickness_m": 2}, soft, **RAFT))
    assert limit == 400 and "layer 2" in warnings[0]
    with pytest.raises(MissingInput, match="fak_kPa in layer 1"):
        bearing_limit(sounded({}, **RAFT))


def test_a_small_cap_does_not_hide_the_soft_clay_under_a_wide_one(sounded):
    outline = [[[-10, -10], [10, -10], [10, 10], [-10, 10]], [[20, 0], [22, 0], [22, 2], [20, 2]]]
    layers = {"su_kPa": 150, "thickness_m": 3}, {"su_kPa": 10}
    limit, _, _ = bearing_limit(sounded(*layers, raft={"outline": outline}))
    assert limit == approx(5.14 * 1.2 * 10 * 23**2 / 20**2, rel=1e-3)


@pytest.mark.parametrize(("pit", "beside"), [(6, (20 - 10) * 6), (None, 0)])
def test_a_basement_bears_the_weight_that_was_dug_out_too(sounded, pit, beside):
    """Skempton: Nc·su + q. The water's part of q is taken off the loads."""
    given = {"site": {"excavation_m": pit}, "pile": {"head_depth_m": 6, "load_kN": 5000}}
    limit, _, _ = bearing_limit(sounded({"su_kPa": 20}, **given, **RAFT))
    assert limit == approx(5.14 * 1.1 * 20 + beside, rel=1e-3)


@pytest.mark.parametrize(("sand_ends", "is_warned"), [(9.9, True), (9.0, False)])
def test_a_tip_just_through_sand_is_warned_of(sounded, sand_ends, is_warned):
    said = pile_limits(sounded(cpt=[(sand_ends, 15, 60), (15, 0.6, 25)]), 0).warnings
    assert any("just above the tip" in warning for warning in said) == is_warned


def test_joined_layers_are_named_in_the_readers_language(sounded):
    (stratum,) = join_like_layers(sounded({"thickness_m": 2}, {}).ground).strata
    name = translated(stratum.name, lambda _, text: text.replace("layer", "couche"))
    assert name == "couche 1 + couche 2"


def test_many_sizes_with_a_lesser_quk_warn_once_of_the_worst(sounded, tmp_path):
    """JGJ 94's factor for size falls as the diameter grows."""
    (layout := tmp_path / "piles.csv").write_text("x_m,y_m,diameter_m\n0,0,1.5\n9,0,2\n18,0,1.2")
    pile = {"construction": "bored_dry"}
    case = sounded(GIVEN | {"soil": "sand"}, pile=pile, group={"layout": layout})
    (said,) = (text for limits in limits_by_shape(case) for text in limits.warnings)
    assert "and 2 m wide" in said and "worst of 3" in said

"""Which columns of a sweep share a panel."""

from pilebulb.plugin.sweep.plot import _quantity


def test_a_foundation_s_failure_load_is_not_drawn_as_a_pile_s_characteristic_capacity():
    assert _quantity("pier_footing.capacity_kN") == _quantity("pier_pile.Ra_kN")
    assert "failure" in _quantity("nonlinear.capacity_kN")

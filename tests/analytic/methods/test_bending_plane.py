"""The charts of a pile that bends show the moment that the tables quote."""

import numpy as np
from pytest import approx

import pilebulb
from pilebulb.analytic.methods.settlement.elastic_model import solved
from pilebulb.analytic.methods.settlement.sideways import Sideways


def test_the_chart_reaches_the_largest_moment_when_the_head_moves_another_way():
    """A force along x and a moment across it: the head's moment is the one that is applied."""
    case = pilebulb.Case(
        layer=[{"E_MPa": 30.0, "poisson": 0.3}],
        pile={"diameter_m": 1.0, "length_m": 10.0, "concrete": "C30"},
        load=[{"horizontal_kN": [100.0, 0.0], "moment_kNm": [400.0, 0.0]}],
    )
    deflection, *_, moment = Sideways(case, solved(case, "layered"), case.loading.service).charts(
        ""
    )
    assert np.abs(moment.series[0].x).max() == approx(400, rel=0.01)
    assert deflection.series[0].x[0] > 0

from math import factorial

import numpy as np
import pytest

from pilebulb.mesh.cells import SIMPLICES, gauss_rule


@pytest.mark.parametrize("powers", [(5,), (2, 3), (4, 0), (1, 2, 2), (0, 0, 0)])
def test_gauss_rules_integrate_monomials(powers):
    points, weights = gauss_rule(len(powers))
    exact = np.prod([factorial(p) for p in powers]) / factorial(sum(powers) + len(powers))
    assert np.prod(points**powers, axis=1) @ weights == pytest.approx(exact, rel=1e-13)


@pytest.mark.parametrize("name", SIMPLICES)
def test_shape_functions_interpolate_and_have_their_gradients(name):
    simplex = SIMPLICES[name]
    assert simplex.values(simplex.nodes) == pytest.approx(np.eye(len(simplex.nodes)))
    local = gauss_rule(simplex.dim)[0]
    for i, step in enumerate(1e-3 * np.eye(simplex.dim)):
        slope = (simplex.values(local + step) - simplex.values(local - step)) / 2e-3
        assert simplex.gradients(local)[..., i] == pytest.approx(slope, abs=1e-10)

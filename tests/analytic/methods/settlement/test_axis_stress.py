"""The neighbours' stress on each pile's axis, against a direct sum over the pairs."""

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from pytest import approx

from pilebulb.analytic.methods.settlement.axis_stress import _TERMS, _moments


def test_moments_count_each_neighbour_within_its_own_reach():
    rng = np.random.default_rng(1)
    xy, weights = rng.uniform(0, 40, (60, 2)), rng.normal(size=(60, 2))
    reach = np.where(np.arange(60) % 5, rng.uniform(0, 30, 60), np.inf)
    r = np.linalg.norm(xy[:, None] - xy, axis=2)
    nearest = r[r > 0].min()
    span = np.log(r.max() / nearest)
    terms = chebvander(2 * np.log(r.clip(nearest) / nearest) / span - 1, _TERMS - 1)
    expected = np.einsum("ij,jm,ijk->imk", (r > 0) & (r <= reach[:, None]), weights, terms)
    sources = np.column_stack([xy, weights])[xy[:, 0].argsort()].T.copy()
    found = np.zeros_like(expected)
    _moments(np.column_stack([xy, reach]), sources, nearest, span, found)
    assert found == approx(expected, abs=1e-10)

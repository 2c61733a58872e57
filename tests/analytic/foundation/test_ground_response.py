"""A pile's shapes of traction, all at once, against each by itself and against Mindlin."""

import numpy as np
import pytest
from pytest import approx

from pilebulb.analytic.fields import harmonics as h
from pilebulb.analytic.fields.halfspace import HalfSpace
from pilebulb.analytic.fields.influence import Loads, Probes, influence
from pilebulb.analytic.fields.layered import Layered
from pilebulb.analytic.fields.loading import Loading
from pilebulb.analytic.fields.transforms import bessel_of
from pilebulb.analytic.foundation.pile import SinglePile
from pilebulb.model.ground import Ground, Layer
from pilebulb.model.shape import PileShape

HARMONICS = {
    "axial": (h.VERTICAL, h.RADIAL),
    "torsion": (h.TWISTING,),
    "bending": (h.LATERAL, h.ROCKING, h.DISTORTING),
    "ovalling": (h.OVALLING,),
}
THIN = np.random.default_rng(0).lognormal(3, 1, 60)
GROUNDS = {
    "on a rigid base": ([5, 3000, 40], [0.5, 0.1, 0.3], [2, 1.5, 9], 8.0),
    "a stiff crust": ([9000, 1], [0.2, 0.49], [7, 1], None),
    "thin layers": (THIN, np.linspace(0, 0.5, 60), [0.11] * 60, None),
}


def stack(moduli, ratios, thickness, base=None):
    rows = zip(moduli, ratios, thickness, strict=True)
    layers = [Layer(E_MPa=E, poisson=nu, thickness_m=t) for E, nu, t in rows]
    return Layered(Ground.stack(layers, base, None))


@pytest.mark.parametrize("harmonic", HARMONICS)
@pytest.mark.parametrize("ground", GROUNDS)
def test_two_sweeps_give_what_each_load_gives_by_itself(ground, harmonic):
    """Two hats and a ring on a boundary, read above, beside and under them, and far off."""
    medium, tractions = stack(*GROUNDS[ground]), HARMONICS[harmonic]
    spans = np.array([[0.5, 0, 1.7, 1], [1.7, 1, 4, 0], [1.7, 0, 4, 2], [2, 3, 2, 3]], float)
    owner, radii = np.array([0, 0, 1, 2]), np.array([0.4, 0.4, 0.9])
    r = np.array([0.2, 0.6, 1.5, 0.6, 0.1, 0.45, 2.0, 0.6, 30.0])
    z = np.array([0.0, 0.5, 1.0, 2.0, 2.0, 3.9, 4.0, 7.5, 0.3])
    loads, loadings = [], []
    for traction in tractions:
        plans = [((1.0, (traction.order, False), s),) for s in (0.4, 0.9)]
        loads.append(Loads(traction, spans, owner, plans, np.array([0, 0, 1])))
        for i, s in enumerate(radii):
            bands = np.insert(spans[owner == i], [0, 2], s, axis=1)
            loadings.append(Loading(bands, None, (traction,) * len(bands)))
    m = tractions[0].harmonic
    components = [h.U, h.W, h.ZZ, h.RZ, *([h.U_LOW, h.RZ_LOW] if m else [])]
    probes = []
    for component in components:
        n, sign = bessel_of(component, m)
        plans = [((sign, (n, False), each),) for each in r]
        probes.append(Probes(component, z, plans, np.arange(len(r))))
    expected = medium.rough.at(loadings, r, z, components).T
    readings = influence(medium, loads, probes)
    for component, found, each in zip(components, readings, expected, strict=True):
        if harmonic == "torsion" and component in (h.W, h.ZZ):
            assert not found.any()
        else:
            assert found == approx(each, abs=1e-5 * abs(each).max())


def test_the_shafts_flexibility_is_mindlins_solution_at_the_gauss_points():
    pile = SinglePile(stack([30], [0.3], [1]), PileShape(0.6, 0.6, 4.0, 0.0, 3e7, 0.2))
    elements, (depths, means) = pile.elements, pile.elements.samples
    hats = np.unique(elements.owner[elements.bands[:, 1] < elements.bands[:, 4]])
    loadings = [Loading(elements.bands[elements.owner == hat]) for hat in hats]
    settled = HalfSpace(30e3, 0.3).at(loadings, np.full(len(depths), 0.6), depths, [h.W])[..., 0]
    expected = means[hats] @ settled.T
    found = pile.axial.ground.flexibility[np.ix_(hats, hats)]
    assert found == approx((expected + expected.T) / 2, rel=3e-4)


def test_the_share_under_a_depth_and_its_moment_are_sums_over_the_bands():
    """On a buried pier with a flat bell and a dish, among layers that give its hats twins."""
    shape = PileShape(0.4, 1.3, 5.5, 0.7, 3e7, 0.2, bell_height=0.9, rim=0.2, dish=0.2)
    elements = SinglePile(stack(*GROUNDS["thin layers"]), shape).elements
    assert len(elements) > elements.patch[-1] + 1
    s0, c0, f0, s1, c1, f1 = elements.bands.T[..., None]
    t = (np.arange(2000) + 0.5) / 2000
    z, forces = c0 + (c1 - c0) * t, (f0 + (f1 - f0) * t) * np.hypot(s1 - s0, c1 - c0) / len(t)
    depths = np.array([0.7, 0.93, 3.3, 5.61, 6.2, 6.5])
    for depth, share, moment in zip(
        depths, elements.below(depths), elements.moment_below(depths), strict=True
    ):
        lower = forces * (z > depth)
        assert share == approx(np.bincount(elements.owner, lower.sum(axis=1)), abs=1e-3)
        arms = (lower * (z - depth)).sum(axis=1)
        assert moment == approx(np.bincount(elements.owner, arms), abs=1e-6)

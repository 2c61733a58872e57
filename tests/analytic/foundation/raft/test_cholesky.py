"""The plate's factorisation against dense algebra, and its overlaps against shapely's."""

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy import sparse
from scipy.spatial import Delaunay, KDTree

from pilebulb.analytic.foundation.raft import cholesky
from pilebulb.analytic.foundation.raft.plan_mesh import PlanMesh


@pytest.fixture(scope="module")
def network():
    """Springs between neighbours in two clouds of points, and from each to the ground."""
    rng = np.random.default_rng(0)
    places = rng.uniform(0, 1, (900, 2)) + np.outer(np.arange(900) % 2, [3, 1])
    i, j = KDTree(places).query_pairs(0.09, output_type="ndarray").T
    links = sparse.csr_array((rng.uniform(1, 2, len(i)), (i, j)), (900, 900))
    links = links + links.T
    return sparse.csr_array(sparse.diags_array(links.sum(axis=1) + 0.01) - links), places


@pytest.mark.parametrize("threads_from", [0, np.inf])
def test_it_solves_and_condenses_as_the_dense_inverse_does(network, monkeypatch, threads_from):
    monkeypatch.setattr(cholesky, "_WORTH_THREADS", threads_from)
    (matrix, places), rng = network, np.random.default_rng(1)
    free, loads = rng.uniform(size=900) > 0.05, rng.normal(size=900)
    border = sparse.csr_array(rng.normal(size=(900, 7)) * (rng.uniform(size=(900, 7)) < 0.02))
    inverse = np.zeros((900, 900))
    inverse[np.ix_(free, free)] = np.linalg.inv(matrix.toarray()[np.ix_(free, free)])
    factor = cholesky.Cholesky(matrix, free, places, border)
    assert factor.solve(loads) == approx(inverse @ loads, abs=1e-10)
    assert factor.condensed == approx(border.T @ inverse @ border.toarray(), abs=1e-10)


@pytest.mark.parametrize("joined", [False, True], ids=["four caps", "a U"])
def test_threads_share_a_plan_whose_halves_are_cut_through_gaps(monkeypatch, joined):
    """Two long strips, side by side, are joined at one end or parted in the middle."""
    monkeypatch.setattr(cholesky, "_WORTH_THREADS", 0)
    places = np.indices((61, 7)).reshape(2, -1).T.astype(float)
    x, y = places.T
    places = places[(y != 3) | (x > 45) if joined else (y != 3) & (x != 30)]
    i, j = KDTree(places).query_pairs(1.1, output_type="ndarray").T
    links = sparse.csr_array((np.ones(len(i)), (i, j)), (len(places),) * 2)
    matrix = sparse.csr_array(4.1 * sparse.eye_array(len(places)) - links - links.T)
    loads = np.random.default_rng(0).normal(size=len(places))
    factor = cholesky.Cholesky(matrix, np.full(len(places), True), places)
    assert matrix @ factor.solve(loads) == approx(loads, abs=1e-10)


def test_a_matrix_that_is_not_positive_definite_is_refused(network):
    matrix, places = network
    with pytest.raises(np.linalg.LinAlgError):
        cholesky.Cholesky(
            sparse.csr_array(matrix - sparse.eye_array(900)), np.full(900, True), places
        )


def test_overlaps_are_shapelys_even_along_the_triangles_own_sides():
    points = np.indices((9, 9)).reshape(2, -1).T.astype(float)
    mesh = PlanMesh(points, Delaunay(points).simplices, np.zeros(81, int))
    shapes = [
        shapely.box(1, 1, 4, 3),
        shapely.Polygon([(0, 0), (5, 5), (0, 5)]),
        shapely.Point(4.3, 4.1).buffer(3).difference(shapely.box(3.5, 3.5, 5, 6)),
        shapely.union(shapely.box(0.2, 6.1, 0.3, 6.2), shapely.box(6.5, -2, 12, 1.5)),
    ]
    found, triangles = mesh.overlaps(shapes), shapely.polygons(points[mesh.triangles])
    for number, shape in enumerate(shapes):
        pieces, own = shapely.intersection(shape, triangles), found.owner == number
        areas = np.bincount(found.triangle[own], found.areas[own], len(triangles))
        assert areas == approx(shapely.area(pieces), abs=1e-12)
        centres = shapely.get_coordinates(shapely.centroid(pieces[found.triangle[own]]))
        assert found.centres[own] == approx(centres, abs=1e-9)

"""The embedded solver's linear algebra, against dense arithmetic and SuperLU."""

from dataclasses import replace

import numpy as np
import pytest
from fe_cases import ANY_WAY, SLAB, make_case, pushed, pushed_problem
from pytest import approx
from scipy import sparse
from scipy.spatial import Delaunay

from pilebulb import ToolError
from pilebulb.mesh.sizing import Domain
from pilebulb.model import progress
from pilebulb.validation.fe.assembly import constraint_matrix, moduli
from pilebulb.validation.fe.build import build_problem
from pilebulb.validation.fe.elements import factorised, stiffness
from pilebulb.validation.fe.embedded import solve
from pilebulb.validation.fe.linear import blocks, incomplete
from pilebulb.validation.fe.linear.cholesky import Cholesky, unknowns_of

RNG = np.random.default_rng(0)
POINTS = RNG.random((200, 3)) + np.repeat([[0, 0, 0], [5, 0, 0]], 100, axis=0)
# Two clouds that share no cell, so that one separator is empty.
CELLS = np.vstack([Delaunay(POINTS[:100]).simplices, 100 + Delaunay(POINTS[100:]).simplices])
ROOTS = RNG.normal(size=(len(CELLS), 12, 12))
MATRICES = ROOTS @ ROOTS.swapaxes(1, 2)
LOAD = RNG.normal(size=600)


def dense():
    whole = np.zeros((600, 600))
    for cell, matrix in zip(CELLS, MATRICES, strict=True):
        whole[np.ix_(unknowns_of(cell), unknowns_of(cell))] += matrix
    return whole


def assembled(basis=None):
    a, b = np.triu_indices(4)

    def terms(cells):
        by_node = MATRICES[cells].reshape(-1, 4, 3, 4, 3).swapaxes(2, 3)
        i, j = (CELLS[cells][:, k].astype(np.int32).ravel() for k in (a, b))
        yield i, j, np.ascontiguousarray(by_node[:, a, b])

    return blocks.assembled(CELLS, terms, sparse.eye_array(600) if basis is None else basis)


@pytest.mark.parametrize("threads", [1, 7])
def test_sums_and_products_are_the_dense_ones_in_any_number_of_threads(threads, monkeypatch):
    monkeypatch.setattr(blocks, "cores", lambda: threads)
    monkeypatch.setattr(blocks, "_LEAST_SHARE", 1)
    basis = 0.5 * np.eye(600, 90, -30) + RNG.normal(size=(600, 90)) * (RNG.random((600, 90)) < 0.01)
    basis[:, 6:9] = 0  # a node that nothing reaches
    matrix, expected = assembled(), basis.T @ dense() @ basis
    assert matrix.times(LOAD) == approx(dense() @ LOAD, abs=1e-9)
    for found in (assembled(sparse.csr_array(basis)), matrix.projected(sparse.csr_array(basis))):
        assert abs(found.whole().toarray() - expected).max() < 1e-9


@pytest.mark.parametrize("last", [[], [3, 150]])
def test_the_exact_factor_solves_to_single_precision(last):
    factor = Cholesky(assembled(), POINTS, np.isin(np.arange(200), last))
    expected = np.linalg.solve(dense(), LOAD)
    assert factor.solve(LOAD) == approx(expected, abs=1e-6 * abs(expected).max())


def test_an_incomplete_factor_that_drops_nothing_is_exact(monkeypatch):
    monkeypatch.setattr(incomplete, "_ATTEMPTS", [(0.0, 0.0)])
    monkeypatch.setattr(incomplete, "_ROOM", 20)
    expected = np.linalg.solve(dense(), LOAD)
    found = incomplete.Incomplete(assembled()).solve(LOAD)
    assert found == approx(expected, abs=1e-5 * abs(expected).max())


def test_an_incomplete_factor_that_outgrows_its_room_starts_again_and_is_definite(monkeypatch):
    monkeypatch.setattr(incomplete, "_ATTEMPTS", [(0.0, 0.0), incomplete._ATTEMPTS[-1]])
    monkeypatch.setattr(incomplete, "_ROOM", 1)
    inverse = np.array(list(map(incomplete.Incomplete(assembled()).solve, np.eye(600))))
    # With whole norms added to the diagonal, the factor's matrix exceeds the true one.
    values = np.linalg.eigvals(inverse @ dense()).real
    assert values.min() > 0 and values.max() <= 1


def test_a_matrix_that_is_not_definite_has_no_factor():
    matrix = assembled()
    matrix.blocks[matrix.starts[5], [0, 1], [1, 0]] = 1e6
    with pytest.raises(blocks.NotDefinite):
        Cholesky(matrix, POINTS, np.zeros(200, bool))
    with pytest.raises(blocks.NotDefinite):
        incomplete.Incomplete(matrix)


def test_a_model_with_no_supports_gives_no_number():
    problem = pushed_problem(pushed(nx=1))
    with pytest.raises(ToolError):
        solve(replace(problem, fixed=np.zeros_like(problem.fixed)))


def one_pile(*ground, **keys):
    case = make_case(*ground, pile={"length_m": 3.0}, **keys)
    return build_problem(case, "pile", "coarse", Domain(30.0, 8.0), "3d")


HARD = {
    "undrained mud": (lambda: one_pile([], [0.3], poisson=0.499), 200),
    "a layer 1 mm thick": (lambda: one_pile([2.0, 2.001], [30.0, 3000.0, 10.0]), 60),
    "a pinned slab": (lambda: pushed_problem(pushed(ANY_WAY, head="pinned", raft=SLAB)), 30),
}


@pytest.mark.parametrize("name", HARD)
def test_hard_models_take_few_iterations_to_the_direct_solution(name):
    make, most = HARD[name]
    problem, steps = make(), []
    with progress.watched_by(lambda *step: steps.append(step)):
        found = solve(problem).displacement.ravel()
    basis = constraint_matrix(problem)
    basis = basis[:, np.flatnonzero(basis.diagonal())]
    direct = factorised(basis.T @ stiffness(problem.mesh, *moduli(problem)) @ basis)
    expected = basis @ direct(basis.T @ problem.forces.ravel())
    assert abs(found - expected).max() < 1e-5 * abs(expected).max()
    assert 0 < len(steps) < most

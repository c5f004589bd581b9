"""SQP's kernels against plain NumPy, moocore and SciPy."""

import moocore
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize

from lsmoea.algorithms.own.sqp import kernels, quadratic
from lsmoea.algorithms.own.sqp.active_set import active_set_saddle_point

every_solver = pytest.mark.parametrize("solver", [quadratic.saddle_point, active_set_saddle_point])


def hessian_of(diagonal, terms):
    up, down = np.split(terms, 2)
    return np.diag(diagonal) + up.T @ up - down.T @ down


def random_pairs(rng, count, n):
    root = rng.normal(size=(n, n))
    moves = rng.normal(size=(count, n))
    return moves, moves @ (root @ root.T / n + np.eye(n))


def test_products_with_a_table():
    rng = np.random.default_rng(0)
    table, left, right = rng.normal(size=(5, 19)), rng.normal(size=5), rng.normal(size=19)
    assert_allclose(quadratic.combination(left, table), left @ table)
    assert_allclose(quadratic.products(table, right), table @ right)


def test_bfgs_terms_give_the_textbook_update():
    rng = np.random.default_rng(1)
    diagonal = rng.uniform(1, 2, 11)
    moves, changes = random_pairs(rng, 5, 11)
    changes[2] = -moves[2]  # Negative curvature is passed over.
    B = np.diag(diagonal)
    for s, y in zip(np.delete(moves, 2, 0), np.delete(changes, 2, 0), strict=True):
        B += np.outer(y, y) / (y @ s) - np.outer(B @ s, B @ s) / (s @ B @ s)
    assert_allclose(hessian_of(diagonal, quadratic.bfgs_terms(diagonal, moves, changes)), B)


@every_solver
@pytest.mark.parametrize(("n", "m", "density"), [(12, 3, 1), (4, 15, 1), (40, 12, 0.08), (9, 0, 1)])
def test_the_saddle_point_solves_the_quadratic_programme(solver, n, m, density):
    rng = np.random.default_rng(n)
    diagonal, g = rng.uniform(0.1, 2, n), 3 * rng.normal(size=n)
    terms = quadratic.bfgs_terms(diagonal, *random_pairs(rng, 3, n))
    A = rng.normal(size=(m, n)) * (rng.random((m, n)) < density)
    c = -rng.uniform(0, 0.3, m)
    is_equality = np.arange(m) == 0
    c[is_equality] = 0
    B = hessian_of(diagonal, terms)
    low, high = np.append(-np.ones(n), -1e4 * is_equality), np.append(np.ones(n), np.full(m, 1e4))
    w = solver(diagonal, np.vstack([A, terms]), np.append(g, c), low, high)

    constraints = [
        {"type": "eq", "fun": lambda d: A[:1] @ d},
        {"type": "ineq", "fun": lambda d: -c[1:] - A[1:] @ d},
    ]
    expected = minimize(
        lambda d: (g @ d + d @ B @ d / 2, g + B @ d),
        np.zeros(n),
        jac=True,
        method="SLSQP",
        bounds=[(-1, 1)] * n,
        constraints=constraints if m else [],
        options={"ftol": 1e-14, "maxiter": 500},
    )
    assert_allclose(w[:n], expected.x, atol=1e-5)
    assert_allclose((g + B @ w[:n] + w[n:] @ A)[abs(w[:n]) < 1], 0, atol=1e-6)


@every_solver
def test_a_constraint_that_cannot_be_met_is_a_penalty(solver):
    linear, low, high = np.array([[0.0, 5.0], [-1, 0], [1, 100]])
    w = solver(np.ones(1), np.ones((1, 1)), linear, low, high)
    assert w.tolist() == [-1, 100]


@pytest.mark.parametrize("curvature", [1, 1e-7])
def test_the_active_set_meets_the_conditions_for_a_saddle_point(curvature):
    """With repeated rows, equalities, and penalties too low to enforce their constraints."""
    rng = np.random.default_rng(6)
    for _ in range(40):
        n, m = rng.integers(2, 30, 2)
        A, c = rng.uniform(-1, 1, (m, n)), rng.uniform(-1, 0.3, m)
        A[0], c[0] = A[-1], c[-1]
        diagonal, g = curvature * rng.uniform(0.1, 2, n), rng.normal(size=n)
        penalties = rng.choice([0.1, 1e4], m)
        low = np.append(-rng.random(n), -penalties * (rng.random(m) < 0.1))
        high = np.append(rng.random(n), penalties)
        w = active_set_saddle_point(diagonal, A, np.append(g, c), low, high)
        descent = np.append(-g - diagonal * w[:n] - w[n:] @ A, c + A @ w[:n])
        assert_allclose(np.clip(w + descent, low, high), w, rtol=0, atol=1e-6)


def test_the_active_set_gives_up_on_an_indefinite_hessian():
    terms = np.array([[0.0], [2.0]])
    ones = np.ones(1)
    assert not len(active_set_saddle_point(ones, terms, ones, -ones, ones))


def test_merits_of_pairs_of_steps():
    rng = np.random.default_rng(2)
    values = rng.normal(size=3)
    effects = rng.normal(size=(6, 3))
    coefficients = rng.normal(size=(4, 3))
    a, b = rng.integers(6, size=(2, 10))
    V = values + effects[a] + effects[b]
    weights, penalties, upper, lower = coefficients
    expected = V @ weights + (np.maximum(V - upper, 0) + np.maximum(lower - V, 0)) @ penalties
    assert_allclose(kernels.pair_merits(values, effects, coefficients, a, b), expected)


def test_ray_volumes_are_in_proportion_to_the_hypervolume():
    rng = np.random.default_rng(3)
    points = 1.2 * rng.random((30, 3))
    inverse_rays = 1 / rng.dirichlet(np.ones(3), 20_000).T.copy()
    table, unit_box = (
        kernels.ray_volumes(depths, inverse_rays) for depths in (1 - points, np.ones((1, 3)))
    )
    share = table.max(axis=0).sum() / unit_box.sum()
    assert share == pytest.approx(moocore.hypervolume(points, ref=1), rel=0.02)


def test_the_cover_is_greedy():
    table = np.random.default_rng(4).random((30, 200))
    chosen = [7, 3]
    while len(chosen) < 12:
        chosen.append(np.maximum(table, table[chosen].max(axis=0)).sum(axis=1).argmax())
    assert kernels.greedy_cover(table, np.array([7, 3]), 12).tolist() == chosen


def test_nondominated_rows_and_neighbours():
    old, new = np.random.default_rng(5).integers(6, size=(2, 12, 3)).astype(float)
    assert_array_equal(
        kernels.not_dominated(old, new), (old[:, None] > new).any(axis=2).all(axis=0)
    )
    squares = np.square(new[:, None] - new).sum(axis=2)
    linked = np.triu(squares <= (squares[:, None] + squares).min(axis=2), 1)
    assert_array_equal(kernels.gabriel_graph(new), linked)

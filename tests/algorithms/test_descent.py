"""Descent: its kernels against NumPy and SciPy, and the rules that make it a fair control."""

import tracemalloc
import warnings

import numpy as np
import oracles
import pytest
import scipy.optimize
from numpy.testing import assert_allclose, assert_array_equal

import lsmoea
from lsmoea.algorithms.own import basins, kernels
from lsmoea.algorithms.own.anchor import Anchor
from lsmoea.algorithms.own.coordinate_search import CoordinateSearch
from lsmoea.algorithms.own.descent.gradients import LBFGS
from lsmoea.algorithms.own.descent.kernels import quasi_newton_direction
from lsmoea.algorithms.own.mixtures import mixtures
from lsmoea.study.statistics import rank_sum_p


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def anchor_on(problem):
    run = lsmoea.Run(problem, 10**6, seed=1)
    return Anchor(run, run.initial_population(1), np.arange(run.n_var), np.ones(run.n_obj))


def twice(function, n_var):
    """A problem with the function as both objectives."""
    return lsmoea.Problem(lambda X: np.stack([function(X)] * 2, axis=1), -2, 3, n_var=n_var)


@pytest.mark.parametrize("compiled", [True, False])
def test_a_probe_changes_one_variable(compiled, rng):
    inner = lsmoea.get_problem("DTLZ2", 3, 21)
    anchor = anchor_on(inner if compiled else lsmoea.Problem(inner.evaluate, 0, 1, n_var=21))
    axes, values = rng.integers(21, size=30), rng.uniform(-0.2, 1.2, 30)
    X = np.tile(anchor.x, (30, 1))
    X[np.arange(30), axes] = values.clip(0, 1)
    assert_array_equal(anchor.probe(axes, values), inner.evaluate(X))


def test_mixtures(rng):
    run = lsmoea.Run(lsmoea.get_problem("DTLZ2", 2, 13), 100, seed=1)
    members = run.initial_population(9)
    terms, shares = rng.integers(9, size=(20, 5)), rng.uniform(-1, 1, (20, 2))
    X = members.X[terms]
    expected = X[:, 0] + (shares[:, :, None] * (X[:, 1::2] - X[:, 2::2])).sum(axis=1)
    assert_allclose(mixtures(run, members.rows[terms], shares).X, expected.clip(0, 1), atol=1e-15)


def test_the_quasi_newton_direction_is_that_of_the_dense_bfgs_update(rng):
    gradient, inverse, weights = rng.normal(size=11), rng.uniform(1, 2, 11), np.array([0.3, 0.7])
    moves, order = rng.normal(size=(4, 11)), np.array([2, 3, 0, 1])
    changes = moves[:, None] * rng.uniform(1, 5, (2, 11))
    Y = np.einsum("kmj,m->kj", changes, weights)
    H = np.diag(inverse) * (moves[1] @ Y[1]) / (Y[1] * inverse @ Y[1])
    for s, y in zip(moves[order], Y[order], strict=True):
        V = np.eye(11) - np.outer(y, s) / (s @ y)
        H = V.T @ H @ V + np.outer(s, s) / (s @ y)
    found = quasi_newton_direction(gradient, inverse, moves, changes, weights, order)
    assert_allclose(found, -H @ gradient)


@pytest.mark.parametrize("n_obj", [2, 3])
def test_farthest_first(n_obj, rng):
    points = rng.random((45, n_obj))
    chosen = list(dict.fromkeys(points.argmin(axis=0)))
    while len(chosen) < 20:
        chosen.append(np.square(points[:, None] - points[chosen]).sum(axis=2).min(axis=1).argmax())
    assert_array_equal(kernels.farthest_first(points, 20, 0.0), chosen)


def test_mean_advance(rng):
    old, new = rng.random((30, 3)), rng.random((13, 3))
    margins = (old[:, None] - new).min(axis=2).max(axis=1)
    assert kernels.mean_advance(old, new) == pytest.approx(margins.clip(0).mean())


def test_newton_reaches_scipys_minimum_in_the_box(rng):
    A, centre = rng.normal(size=(40, 25)), rng.uniform(-4, 5, 25)

    def loss(X):
        return np.square((X - centre) @ A.T).sum(axis=-1)

    best = scipy.optimize.minimize(loss, np.zeros(25), bounds=[(-2, 3)] * 25, tol=1e-14)
    assert 3 < np.isin(best.x, [-2, 3]).sum() < 22
    newton = LBFGS(anchor := anchor_on(twice(loss, 25)))
    for _ in range(60):
        newton.step()
    assert_allclose(anchor.x, best.x, atol=1e-3)


@pytest.mark.parametrize(
    "shape",
    [np.square, abs, lambda z: z * z - np.cos(4 * np.pi * z)],
    ids=["smooth", "kinked", "many basins"],
)
def test_a_scan_finds_what_a_fine_grid_finds(shape, rng):
    centre, grid = rng.uniform(-2.5, 3.5, 40), np.linspace(-2, 3, 5001)
    anchor = anchor_on(twice(lambda X: shape(X - centre).sum(axis=1), 40))
    list(CoordinateSearch(anchor, 4000).complete())
    best = grid[shape(grid[:, None] - centre).argmin(axis=0)]
    assert (abs(anchor.x - best) < 0.01).mean() >= 0.9
    assert anchor.run.evaluations < 4100


def test_a_scan_keeps_within_its_tables_on_axes_of_countless_basins(rng):
    centre = rng.uniform(-2, 3, 200)
    scan = CoordinateSearch(
        anchor_on(twice(lambda X: np.sin(300 * (X - centre)).sum(axis=1), 200)), 10**6
    )
    list(scan.complete())
    assert scan._states[:, basins.BASINS].max() == basins.MOST_BASINS


def test_position_variables_are_told_from_the_others():
    for name, n_obj in [("DTLZ2", 3), ("LSMOP1", 2), ("WFG4", 3)]:
        scan = CoordinateSearch(anchor_on(lsmoea.get_problem(name, n_obj, 200)), 5000)
        assert_array_equal(scan.position_variables(), range(n_obj - 1))


def _igds(problem, algorithm, front):
    runs = (lsmoea.minimize(problem, algorithm, evaluations=4000, seed=s) for s in range(12))
    return [lsmoea.igd(run.F, front) for run in runs]


@pytest.mark.parametrize(
    ("algorithm", "name", "alike"),
    [("Descent", "LSMOP1", True), ("Descent", "DTLZ7", True), ("LSMOEA-DVS", "DTLZ7", False)],
)
def test_reflecting_and_permuting_variables_changes_nothing(algorithm, name, alike, rng):
    """LSMOEA-DVS shows that the comparison can tell."""
    home = lsmoea.get_problem(name, 2, 60)
    order, flipped = rng.permutation(60), rng.random(60) < 0.5

    def moved(X):
        X = X[:, np.argsort(order)]
        return home.evaluate(np.where(flipped, home.upper - X, X))

    away = lsmoea.Problem(moved, 0, home.upper[order], n_obj=2)
    samples = (_igds(problem, algorithm, home.pareto_front()) for problem in (home, away))
    assert (rank_sum_p(*samples) > 0.01) == alike


@pytest.mark.parametrize("name", ["LSMOP5", "Heating"])
def test_it_has_a_usable_front_early_and_returns_a_small_one(name):
    problem = lsmoea.get_problem(name, 2, 200)
    result = lsmoea.minimize(
        problem, lsmoea.Descent(population_size=40), evaluations=60_000, seed=1
    )
    early = next(at for at in result.history if at.evaluations >= 30_000)
    assert lsmoea.igd(early.F, problem.pareto_front()) < 0.05
    assert max(len(at.F) for at in result.history) == len(result.F) == 40
    assert not oracles.dominates(result.F).any()
    assert 60_000 <= result.evaluations < 61_000


def test_the_middle_of_a_front_is_found_when_the_first_anchor_slides_to_an_end():
    problem = lsmoea.get_problem("Heating", 2, 500)
    result = lsmoea.minimize(problem, "Descent", evaluations=75_000, seed=1006)
    assert lsmoea.igd(result.F, problem.pareto_front()) < 0.01


def test_memory_grows_in_proportion_to_the_variables():
    def peak(n_var):
        problem = lsmoea.get_problem("DTLZ2", 2, n_var)
        tracemalloc.start()
        lsmoea.minimize(problem, "Descent", evaluations=30 * n_var, seed=1)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    peak(50)
    assert peak(4000) < 4.4 * peak(1000)


ODD_FUNCTIONS = {
    "steps": lambda X: np.floor(3 * X),
    "huge": lambda X: 1e300 * X,
    "tiny": lambda X: 1e-300 * X,
    "ragged": lambda X: np.sin(1e9 * X),
    "holes": lambda X: np.where(np.sin(50 * X[:, :1]) > 0.5, np.nan, X),
    "flat": np.zeros_like,
}


@pytest.mark.parametrize("kind", ODD_FUNCTIONS)
@pytest.mark.parametrize(("n_obj", "n_var"), [(2, 1), (3, 2), (2, 30), (6, 12)])
def test_odd_functions_cause_no_numerical_fault(kind, n_obj, n_var):
    def function(X):
        assert np.isfinite(X).all()
        centres = np.linspace(0.2, 0.9, n_obj)
        return np.stack([ODD_FUNCTIONS[kind](abs(X - c)).mean(axis=1) for c in centres], axis=1)

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.filterwarnings("ignore", ".*treated as worst")
        problem = lsmoea.Problem(function, 0, 1, n_var=n_var)
        result = lsmoea.minimize(problem, "Descent", evaluations=5000, seed=n_var)
    assert_array_equal(result.F, function(result.X))
    assert not oracles.dominates(result.F).any()

"""The engineering problems' exact fronts, against enumeration and SciPy."""

import itertools

import moocore
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize

import lsmoea
from lsmoea.problems.engineering import SUITE


@pytest.mark.parametrize(("name", "n_var"), [("Knapsack", 10), ("Sensors", 10), ("Staffing", 3)])
def test_whole_number_fronts_are_those_of_enumeration(name, n_var):
    problem = lsmoea.get_problem(name, n_var=n_var)
    levels = np.arange(problem.lower[0], problem.upper[0] + 1)
    X = np.array(list(itertools.product(levels, repeat=n_var)))
    F = problem.evaluate(X[(problem.evaluate_constraints(X) <= 0).all(axis=1)])
    expected = moocore.filter_dominated(F, maximise=bool(problem.maximize.all()))
    assert_allclose(problem.pareto_front(), np.unique(expected, axis=0))


@pytest.mark.parametrize("name", ["Portfolio", "Dispatch", "Cantilever"])
def test_smooth_fronts_are_feasible_and_optimal(name):
    problem = lsmoea.get_problem(name, n_var=8)
    assert (problem.evaluate_constraints(problem.pareto_set()) < 1e-9).all()
    signs, width = np.where(problem.maximize, -1, 1), problem.upper - problem.lower
    front = signs * problem.pareto_front()

    def values(place):
        return problem._values(problem.lower + width * place[None])[0]

    rule = {"type": "ineq" if name == "Cantilever" else "eq", "fun": lambda p: -values(p)[2:]}
    for mix in (0.05, 0.5, 0.95):
        weights = [mix, 1 - mix] / np.ptp(front, axis=0)
        best = minimize(
            lambda p, w=weights: w @ (signs * values(p)[:2]),
            np.full(8, 0.7),
            bounds=[(0, 1)] * 8,
            constraints=rule,
            options={"ftol": 1e-10, "maxiter": 500},
        )
        assert (front @ weights).min() == pytest.approx(best.fun, abs=1e-4)


def test_no_feasible_commitment_beats_the_front_and_some_come_close():
    problem, rng = lsmoea.get_problem("Commitment", n_var=6), np.random.default_rng(0)
    on = rng.integers(2, size=(50_000, 3))
    outputs = on * np.minimum(rng.uniform(0, 2, on.shape), 1) * problem.upper[3:]
    outputs *= (1 + 1e-12) * problem._demand / np.maximum(outputs.sum(axis=1, keepdims=True), 1e-9)
    X = np.c_[on, outputs]
    F = problem.evaluate(X[(problem._values(X)[:, 2:] <= 0).all(axis=1)])
    margins = (F / problem.pareto_front()[:, None] - 1).max(axis=2).min(axis=1)
    assert margins.min() > -1e-4
    assert margins.max() < 0.01


@pytest.mark.parametrize("name", SUITE)
def test_a_vector_has_the_same_bits_in_any_batch(name):
    problem = lsmoea.get_problem(name)
    X = np.random.default_rng(0).uniform(problem.lower, problem.upper, (9, problem.n_var))
    assert_array_equal(problem.evaluate(X), [problem.evaluate(x) for x in X])


def test_refusals():
    with pytest.raises(lsmoea.InputError, match="2 objectives, not 3"):
        lsmoea.get_problem("Portfolio", 3)
    with pytest.raises(lsmoea.InputError, match="at most 300 variables"):
        lsmoea.get_problem("Knapsack", n_var=1000).pareto_front()

"""The moved and the practical problems, against plain statements of what they are."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize as scipy_minimize
from scipy.signal import convolve2d, lfilter

import lsmoea
from lsmoea.problems import PROBLEMS
from lsmoea.problems.practical import digits
from lsmoea.problems.practical.kernels import BLUR, INERTIA

CONVEX = [("Deblurring", 100), ("Deblurring", 256), ("Heating", 203), ("Classifier", 640)]


def inside(problem, count=11):
    return np.random.default_rng(1).uniform(problem.lower, problem.upper, (count, problem.n_var))


@pytest.mark.parametrize("name", [name for name in PROBLEMS if name.endswith("-mirrored")])
@pytest.mark.parametrize("n_obj", [2, 3])
def test_a_mirrored_problem_is_its_twin_with_half_the_distance_variables_reflected(name, n_obj):
    mirrored, plain = (lsmoea.get_problem(n, n_obj, 70) for n in (name, name.split("-")[0]))
    assert not mirrored.reflected[: n_obj - 1].any()
    assert mirrored.reflected.sum() == (plain.n_var - n_obj + 1) // 2
    X = inside(plain)
    reflected = np.where(mirrored.reflected, plain.upper - X, X)
    assert_array_equal(mirrored.evaluate(X), plain.evaluate(reflected))


@pytest.mark.parametrize("n_var", [129, 130])
def test_the_rotated_problem_keeps_its_optimum_and_mixes_its_axes(n_var):
    rotated = lsmoea.get_problem("DTLZ1-rotated", 2, n_var)
    optimum = 0.1 + 0.8 * lsmoea.core.random.Random(0).uniform(1, n_var - 1)[0]
    assert_allclose(rotated.evaluate([0.3, *optimum]), [0.15, 0.35], atol=1e-9)
    assert_array_equal(rotated.pareto_front(), lsmoea.get_problem("DTLZ1").pareto_front())

    def g(step):
        return 2 * rotated.evaluate([0.3, *(optimum + step)]).sum() - 1

    # Near the optimum g is a sphere, which a rotation keeps. Further out one axis moves 64.
    small = 1e-5 * np.random.default_rng(1).normal(size=n_var - 1)
    assert_allclose(g(small), 100 * (1 + 200 * np.pi**2) * small @ small, rtol=1e-5)
    each = 0.08 / 8
    expected = 6400 * (1 + each**2 - np.cos(20 * np.pi * each))
    assert_allclose(g(0.08 * np.eye(n_var - 1)[5]), expected)


def squared_objectives(problem, x):
    """Up to each objective's unit."""
    if problem.name == "Deblurring":
        image = x.reshape(problem.side, -1)
        error = convolve2d(image, np.outer(BLUR, BLUR), mode="same") - problem.photograph
        return np.sum(error**2), sum(np.sum(np.diff(np.pad(image, 1), axis=k) ** 2) for k in (0, 1))
    if problem.name == "Heating":
        return np.sum(lfilter([1 - INERTIA], [1, -INERTIA], x - problem.demand) ** 2), x @ x
    images, labels = digits()
    if problem.name == "Classifier":
        error = images / 16 @ x.reshape(10, 64).T - np.eye(10)[labels]
        return np.sum(error**2) + len(images) * x @ x / 256, x @ x
    inputs = images[:30] / 16 @ x[:512].reshape(64, 8) + x[512:520]
    outputs = inputs / (1 + abs(inputs)) @ x[520:].reshape(10, 8).T
    return np.sum((outputs - np.eye(10)[labels[:30]]) ** 2), x @ x


@pytest.mark.parametrize(("name", "n_var"), [*CONVEX, ("Network", 600)])
def test_a_practical_problem_computes_what_it_says(name, n_var):
    problem = lsmoea.get_problem(name, 2, n_var)
    X = np.vstack([inside(problem), np.zeros(n_var)])
    F, stated = problem.evaluate(X), np.array([squared_objectives(problem, x) for x in X])
    assert_allclose(F**2, stated * (F[0] ** 2 / stated[0]), rtol=1e-10)
    assert_allclose(F[-1], [1, 0])


@pytest.mark.parametrize(("name", "n_var"), CONVEX)
def test_an_exact_front_is_inside_the_box_and_away_from_its_diagonal(name, n_var):
    problem = lsmoea.get_problem(name, 2, n_var)
    Z = (problem.pareto_set() - problem.lower) / (problem.upper - problem.lower)
    assert 0 < Z.min() < Z.max() < 1
    assert Z.std(axis=1).min() > 0.1
    front = problem.pareto_front()
    gaps = np.linalg.norm(np.diff(front, axis=0), axis=1)
    assert gaps.max() < 1.1 * gaps.mean()
    assert_allclose(front[-1], [1, 0], atol=1e-5)


@pytest.mark.parametrize(("name", "n_var"), [("Deblurring", 64), ("Heating", 60)])
def test_scipy_finds_a_point_of_the_exact_front(name, n_var):
    problem = lsmoea.get_problem(name, 2, n_var)
    found = scipy_minimize(lambda x: np.sum(problem.evaluate(x) ** 2), inside(problem)[0])
    assert lsmoea.igd(problem.pareto_front(), problem.evaluate(found.x)) < 1e-3


def test_the_classifiers_front_is_the_ridge_path():
    problem, (images, labels) = lsmoea.get_problem("Classifier"), digits()
    rows = np.vstack([images / 16, np.sqrt(len(images) / 256 + 300) * np.eye(64)])
    targets = np.vstack([np.eye(10)[labels], np.zeros((64, 10))])
    weights = np.linalg.lstsq(rows, targets, rcond=None)[0]
    assert lsmoea.igd(problem.pareto_front(), problem.evaluate(weights.T.ravel())) < 1e-3
    assert np.mean((images @ weights).argmax(axis=1) == labels) > 0.9


def test_noise_is_bounded_unbiased_and_a_function_of_the_vector():
    noisy, clean = (lsmoea.get_problem(name, 2, 50) for name in ("Heating-noisy", "Heating"))
    X = inside(clean, 1) + 1e-9 * inside(clean, 2000)
    errors = noisy.evaluate(X) / clean.evaluate(X) - 1
    assert 0.0099 < abs(errors).max() <= 0.01
    assert abs(errors.mean()) < 3e-4
    assert abs(np.corrcoef(errors.T)[0, 1]) < 0.07
    assert_array_equal(noisy.evaluate(X[::-1]), noisy.evaluate(X)[::-1])
    assert_array_equal(noisy.pareto_front(), clean.pareto_front())


@pytest.mark.parametrize("name", ["WFG4-mirrored", "DTLZ1-rotated", "Network"])
def test_a_problem_can_be_sent_to_another_process(name):
    problem = lsmoea.get_problem(name)
    X = inside(problem)
    assert_array_equal(pickle.loads(pickle.dumps(problem)).evaluate(X), problem.evaluate(X))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("Heating", 3), "has 2 objectives, not 3"),
        (("Classifier", 2, 500), "has 640 variables, not 500"),
        (("Deblurring", 2, 49), "needs n_var >= 50"),
    ],
)
def test_an_impossible_size_is_refused(arguments, message):
    with pytest.raises(lsmoea.InputError, match=message):
        lsmoea.get_problem(*arguments)


def test_the_network_says_how_to_score_it():
    with pytest.raises(lsmoea.InputError, match=r"reference=\[1.0, 1.0\]"):
        lsmoea.get_problem("Network").pareto_front()

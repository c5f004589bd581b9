"""The routes from `Run.evaluate` to a problem differ in speed alone."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import lsmoea


def bowls(X):
    return np.c_[(X**2).sum(axis=1), ((X - 1) ** 2).sum(axis=1)]


@pytest.mark.parametrize("algorithm", ["NSGA-II", "LSMOEA-DVS"])
def test_all_routes_give_the_same_bits(algorithm, tmp_path):
    built_in = lsmoea.get_problem("DTLZ2", 2, 8)

    def digest(problem, **options):
        return lsmoea.minimize(problem, algorithm, evaluations=1500, seed=1, **options).digest

    def own(**options):
        return lsmoea.Problem(built_in.evaluate, 0, 1, n_var=8, n_obj=2, **options)

    compiled = digest(built_in)
    assert digest(own()) == digest(own(deterministic=True)) == compiled
    assert digest(own(vectorized=False)) == digest(own(), journal=tmp_path / "log") == compiled


def test_functions_may_return_the_same_array():
    shared = np.empty((4, 2))

    def objectives(X):
        shared[: len(X)] = bowls(X)
        return shared[: len(X)]

    def constraints(X):
        shared[: len(X)] = -1
        return shared[: len(X)]

    problem = lsmoea.Problem(objectives, 0, 1, n_var=3, n_obj=2, constraints=constraints)
    X = np.random.default_rng(1).random((4, 3))
    members = lsmoea.Run(problem, budget=10, seed=1).evaluate(X)
    assert_array_equal(members.F, bowls(X))


def test_a_subclass_may_use_the_names_of_a_problems_parts():
    class Own(lsmoea.Problem):
        space = functions = batch_size = evaluator = "the user's"

    problems = [kind(bowls, 0, 1, n_var=3) for kind in (Own, lsmoea.Problem)]
    own, plain = (lsmoea.minimize(each, "NSGA-II", evaluations=300, seed=1) for each in problems)
    assert own.digest == plain.digest

"""The steps in which the two readings of LSMOEA-DVS differ; see docs/fidelity.md."""

import importlib
from functools import partial

import numpy as np
import oracles
import pytest

import lsmoea

CLOSER = {"mating_pool": "whole-fronts", "dominance_filter": "second-half"}
FIRST = {"mating_pool": "first-front", "dominance_filter": True}
THREE_FRONTS = [[1, 4], [4, 1], [2, 6], [4, 4], [6, 2], [7, 7]]


def identity_run(**options):
    return lsmoea.Run(lsmoea.Problem(lambda X: X, 0, 9, n_var=2, n_obj=2, **options), 999, seed=1)


def mating(parameters, run, points, n):
    """The pool, and the number of parents."""
    seen = []

    class Witness(lsmoea.DVS):
        def make_offspring(self, run, pool, count):
            seen.extend([pool.X.tolist(), count])
            return super().make_offspring(run, pool, count)

    Witness(**parameters).with_offspring(run, run.evaluate(points), n)
    return seen


@pytest.mark.parametrize(("n", "size"), [(2, 2), (3, 5), (5, 5), (6, 6), (10, 6)])
def test_the_pool_takes_fronts_until_it_holds_n_and_the_last_one_whole(n, size):
    assert mating(CLOSER, identity_run(), THREE_FRONTS, n) == [THREE_FRONTS[:size], size]
    assert mating(FIRST, identity_run(), THREE_FRONTS, n) == [THREE_FRONTS[:2], n]


def test_the_pool_has_no_infeasible_member_while_n_are_feasible():
    run = partial(identity_run, constraints=lambda X: X[:, :1] - 3)
    assert mating(CLOSER, run(), THREE_FRONTS, 2) == [[[1, 4], [2, 6]], 2]
    assert mating(CLOSER, run(), THREE_FRONTS, 3) == [[[1, 4], [2, 6], [4, 1]], 3]


def test_the_pool_has_no_member_that_failed():
    problem = lsmoea.Problem(lambda X: np.where(X < 5, X, np.nan), 0, 9, n_var=2, n_obj=2)
    run = lsmoea.Run(problem, 999, seed=1)
    assert mating(CLOSER, run, THREE_FRONTS, 6) == [[[1, 4], [4, 1], [4, 4]], 3]


@pytest.mark.parametrize("diversity", [True, False])
@pytest.mark.parametrize(
    ("dominance_filter", "early", "late"),
    [("second-half", True, False), (True, False, False), (False, True, True)],
)
def test_when_dominated_candidates_survive(dominance_filter, early, late, diversity):
    """The first generation past half of the budget counts as late, though it began before."""
    algorithm = lsmoea.DVS(dominance_filter=dominance_filter, diversity=diversity)
    problem = lsmoea.get_problem("DTLZ7", 2, 30)
    steps = lsmoea.minimize(problem, algorithm, evaluations=12_000, seed=1).history[1:-1]
    found = {(used > 6000, oracles.ranks(F).max() > 1) for used, F in steps}
    assert found == {(False, early), (True, late)}


@pytest.mark.parametrize(
    ("dominance_filter", "ranges"), [("second-half", [3, 3]), (True, [6, 6]), (False, [6, 6])]
)
def test_adaptation_ignores_dominated_survivors(dominance_filter, ranges):
    survivors = identity_run().evaluate(THREE_FRONTS)
    vectors = lsmoea.DVS(dominance_filter=dominance_filter).adapted_vectors(survivors, [[1, 1]])
    assert vectors.tolist() == [ranges]


def test_the_filter_takes_its_word_in_any_case_and_no_other():
    assert lsmoea.DVS(dominance_filter="Second-Half").dominance_filter == "second-half"
    for value in ("first-half", "True", None, 0.5):
        with pytest.raises(lsmoea.InputError, match="True or False, or 'second-half'"):
            lsmoea.DVS(dominance_filter=value)


def test_each_reading_has_a_name():
    assert lsmoea.DVS() == lsmoea.DVS(**CLOSER) == lsmoea.get_algorithm("LSMOEA-DVS")
    assert lsmoea.DVS(**FIRST) == lsmoea.get_algorithm("LSMOEA-DVS-first-reading")


@pytest.mark.parametrize("suffix", ["", "-r", "-two", "-c", "-i"])
def test_the_race_starts_from_the_default(suffix, root, monkeypatch):
    monkeypatch.syspath_prepend(root / "benchmarks/fidelity")
    raced = importlib.import_module("readings").build(f"LSMOEA-DVS{suffix}", {})
    solve = partial(lsmoea.minimize, lsmoea.get_problem("DTLZ7", 3, 30), evaluations=9000, seed=1)
    assert solve(raced).digest == solve(f"LSMOEA-DVS{suffix}").digest

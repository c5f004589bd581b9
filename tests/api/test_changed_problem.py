"""A result as x0, after the problem has changed or has not."""

import warnings

import numpy as np
import pytest
from cases import Counted, assert_same, bowls, problem
from numpy.testing import assert_array_equal

import lsmoea
from lsmoea import InputError, minimize

RUN = {"algorithm": "NSGA-II", "evaluations": 300, "seed": 1}
pytestmark = pytest.mark.filterwarnings("error")


def limited(most, function=bowls, **options):
    return problem(function, constraints=lambda X: X.sum(axis=1) - most, **options)


def hinged(most):
    return problem(constraints=lambda X: np.maximum(X.sum(axis=1) - most, 0))


def on_a_plane(tolerance):
    return problem(equalities=lambda X: X[:, 0] - X[:, 1], equality_tolerance=tolerance)


def noisy(X, seeds):
    return bowls(X) + [np.random.default_rng(seed).normal(0, 0.1, 2) for seed in seeds]


def huge(X):
    return 1e15 * bowls(X)


CHANGES = {
    "a limit": (limited(12), limited(6)),
    "a limit that shows only where it is broken": (hinged(12), hinged(8)),
    "a limit beside huge objectives": (limited(12, huge), limited(11.9, huge)),
    "a tolerance": (on_a_plane(1), on_a_plane(0.1)),
    "an objective": (problem(), problem(lambda X: bowls(X) + np.array([0, 0.01]))),
    "one more constraint": (limited(12), problem(constraints=lambda X: X[:, :2] - 2)),
    "a built-in problem": (lsmoea.get_problem("DTLZ2", 2, 6), lsmoea.get_problem("DTLZ3", 2, 6)),
}


@pytest.mark.parametrize(("before", "after"), CHANGES.values(), ids=CHANGES)
def test_stale_values_are_computed_again(before, after):
    first = minimize(before, **RUN)
    with pytest.warns(RuntimeWarning, match="problem seems to have changed") as caught:
        result = minimize(after, **RUN, x0=first)
    assert caught[0].filename == __file__
    assert_same(result, minimize(after, **RUN, x0=first.X))
    assert_array_equal(result.G, after.evaluate_constraints(result.X))


def test_unchanged_values_are_kept_for_four_calls():
    first, function = minimize(problem(), **RUN), Counted()
    result = minimize(problem(function), **RUN, x0=first)
    assert function.seen == 304
    assert_same(result, minimize(problem(), **RUN, x0=first.X, f0=first.F))


def test_noise_is_no_change_and_hides_none():
    first = minimize(limited(12, noisy, seeded=True), **RUN)
    minimize(limited(12, noisy, seeded=True), **RUN, x0=first)
    shifted = limited(12, lambda X, seeds: noisy(X, seeds) + 100, seeded=True)
    for changed in (limited(6, noisy, seeded=True), shifted):
        with pytest.warns(RuntimeWarning, match="problem seems to have changed"):
            minimize(changed, **RUN, x0=first)


@pytest.mark.parametrize("most", [12, 6])
def test_the_check_is_within_a_strict_budget_and_resumes(most, tmp_path):
    warnings.filterwarnings("ignore", "The problem seems")
    function = Counted()
    run = RUN | {"x0": minimize(limited(12), **RUN), "strict_budget": True}
    unbroken = minimize(limited(most, function), **run)
    assert function.seen == unbroken.evaluations == 300
    run["journal"] = tmp_path / "j"
    minimize(limited(most), **run, callback=lambda at: at.generation == 1)
    assert_same(minimize(limited(most), **run), unbroken)


def test_a_journal_without_records_does_not_vouch_for_x0(tmp_path):
    run = RUN | {"x0": minimize(limited(12), **RUN), "journal": tmp_path / "j"}
    with pytest.raises(ZeroDivisionError):
        minimize(limited(12, Counted(4, ZeroDivisionError())), **run)
    with pytest.raises(InputError, match="x0 now gives other values"):
        minimize(limited(6), **run)

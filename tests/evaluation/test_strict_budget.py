"""A strict budget holds for all that the function sees, in spite of failures."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from cases import assert_same, bowls, problem

from lsmoea import minimize

RUN = {"evaluations": 600, "seed": 1, "strict_budget": True, "on_error": "skip"}
pytestmark = pytest.mark.filterwarnings("ignore:.*treated as worst", "ignore:The front")


def failing(is_bad, seen, **options):
    def function(X):
        seen.extend(rows := np.atleast_2d(X).copy())
        if is_bad(rows).any():
            raise ValueError("the mesh failed")
        return bowls(X)

    return problem(function, n_obj=2, **options)


def rarely(X):
    return X[:, 0] > 4.5


def mostly(X):
    """So often that streaks of failures are checked for an outage."""
    return np.sin(1e5 * X.sum(axis=1)) > -0.97


@pytest.mark.parametrize("algorithm", ["NSGA-II", "LSMOEA-DVS", "auto"])
@pytest.mark.parametrize("is_bad", [rarely, mostly])
@pytest.mark.parametrize("vectorized", [True, False])
def test_the_function_sees_the_budget_and_no_more(algorithm, is_bad, vectorized):
    seen = []
    result = minimize(failing(is_bad, seen, vectorized=vectorized), algorithm, **RUN)
    assert (len(seen), result.evaluations, result.stopped_by) == (600, 600, "budget")
    assert not is_bad(result.X).any()


@pytest.mark.parametrize("is_bad", [rarely, mostly])
def test_so_too_with_workers(is_bad):
    seen = []
    with ThreadPoolExecutor(3) as pool:
        minimize(failing(is_bad, seen), "NSGA-II", **RUN, workers=pool)
    assert len(seen) == 600


def test_a_resumed_run_ends_where_an_unbroken_one_does(tmp_path):
    task, run = failing(mostly, []), RUN | {"algorithm": "NSGA-II", "journal": tmp_path / "j"}
    minimize(task, **run, callback=lambda at: at.generation == 2)
    for _ in range(2):
        assert_same(minimize(task, **run), minimize(task, "NSGA-II", **RUN))


def test_an_outage_is_still_noticed():
    seen = []
    with pytest.raises(RuntimeError, match="outage"):
        minimize(failing(lambda X: np.array(len(seen) > 150), seen), "NSGA-II", **RUN)
    assert len(seen) == 150 + 20 + 3

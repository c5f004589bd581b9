"""Starting from designs, with their values or without."""

import numpy as np
import pandas as pd
import pytest
from cases import Counted, assert_same, bowls, every_algorithm, limits, problem
from numpy.testing import assert_array_equal

import lsmoea
from lsmoea import InputError, hv, minimize

RUN = {"algorithm": "NSGA-II", "evaluations": 300, "seed": 1}
FRONT = np.linspace([1.0] * 4, [3.0] * 4, 100)
X0 = np.random.default_rng(0).uniform(0, 4, (30, 4))


@every_algorithm
@pytest.mark.parametrize("n_obj", [2, 3])
def test_a_warm_start_is_never_worse_than_x0(algorithm, n_obj):
    centres = np.array([[1, 1, 1, 1], [3, 3, 3, 3], [3, 1, 3, 1]])[:n_obj]
    x0 = FRONT if n_obj == 2 else np.random.default_rng(0).dirichlet([1] * 3, 90) @ centres
    task = problem(lambda X: ((X[:, None] - centres) ** 2).sum(axis=2) * [1, 100, 10][:n_obj])
    result, start = minimize(task, algorithm, evaluations=2000, seed=1, x0=x0), task.evaluate(x0)
    corner = start.max(axis=0) + 0.1 * np.ptp(start, axis=0)
    assert hv(result.F, reference=corner) >= hv(start, reference=corner)
    assert_array_equal(result.F, task.evaluate(result.X))
    assert len(result.F) <= 200


def test_a_start_that_is_improved_on_changes_nothing(monkeypatch):
    result = minimize(problem(), **RUN, x0=[[1, 1, 1, 1], *X0])
    monkeypatch.setattr("lsmoea.api.outcome.no_worse_than", lambda start, final, size: final)
    assert_same(result, minimize(problem(), **RUN, x0=[[1, 1, 1, 1], *X0]))


@every_algorithm
@pytest.mark.filterwarnings("ignore:The front")
def test_a_finished_run_is_continued_without_paying_again(algorithm, tmp_path):
    shape = {"constraints": limits, "maximize": [False, True]}
    minimize(problem(**shape), **RUN | {"evaluations": 900}).save(tmp_path / "first")
    first, function = lsmoea.Result.load(tmp_path / "first"), Counted()
    run = {"evaluations": 150, "seed": 2, "strict_budget": True, "x0": first}
    second = minimize(problem(function, **shape), algorithm, **run)
    assert function.seen == second.evaluations == 150
    assert len(function.batches[0]) == 4  # the sample that is checked
    assert {*map(bytes, function.batches[1])} - {*map(bytes, first.X)}
    assert_array_equal(second.F, bowls(second.X))
    assert_array_equal(second.G, limits(second.X))
    scale = {"reference": [20, 0], "maximize": first.maximize}
    assert hv(second.non_dominated()[1], **scale) >= hv(first.non_dominated()[1], **scale)


def test_values_that_are_handed_in_give_the_run_that_evaluated_them(tmp_path):
    shape = {"constraints": limits, "equalities": lambda X: X[:, 0] * 1e-6, "n_obj": 2}
    values = {"f0": bowls(X0), "g0": limits(X0), "h0": X0[:, 0] * 1e-6}
    function, run = Counted(), RUN | {"x0": X0, "evaluations": 270, "journal": tmp_path / "j"}
    result = minimize(problem(function, **shape), **run, **values)
    assert function.seen == result.evaluations == 270
    assert not {*map(bytes, X0)} & {*map(bytes, function.batches[0])}
    assert_array_equal(result.H, result.X[:, :1] * 1e-6)
    assert_same(minimize(problem(**shape), **run, **values), result)
    with pytest.raises(InputError, match="values of x0"):
        minimize(problem(**shape), **run, **values | {"f0": bowls(X0) + 1})


def test_handed_in_tables_are_matched_by_their_index():
    x0 = pd.DataFrame(X0, index=[f"design {i}" for i in range(30)])
    f0 = pd.DataFrame(bowls(X0), index=x0.index).sample(frac=1, random_state=0)
    assert_same(
        minimize(problem(), **RUN, x0=x0, f0=f0), minimize(problem(), **RUN, x0=X0, f0=bowls(X0))
    )
    with pytest.raises(InputError, match="index of f0"):
        minimize(problem(), **RUN, x0=X0, f0=f0)


@pytest.mark.parametrize(
    ("shape", "given", "message"),
    [
        ({}, {"f0": bowls(X0)}, "give x0 and f0"),
        ({}, {"x0": X0, "f0": bowls(X0)[1:]}, r"f0 must have the shape \(30, k\)"),
        ({}, {"x0": X0, "f0": X0}, r"must have the shape|Earlier vectors had 4"),
        ({"n_obj": 2}, {"x0": X0, "f0": X0}, "4 objectives .* has 2"),
        ({}, {"x0": X0, "f0": bowls(X0), "g0": limits(X0)}, "3 constraints .* has 0"),
        ({"constraints": limits}, {"x0": X0, "f0": bowls(X0)}, "0 constraints .* has some"),
        ({"constraints": limits}, {"x0": X0, "f0": bowls(X0), "g0": X0 < 1}, "True and False"),
        ({"integrality": True}, {"x0": X0, "f0": bowls(X0)}, "must be whole"),
        ({"maximize": True}, {"x0": "result"}, "not those of this problem"),
        ({}, {"x0": "result", "f0": bowls(X0)}, "brings its own values"),
    ],
)
def test_refusals_name_the_cause(shape, given, message):
    if isinstance(given.get("x0"), str):
        given = given | {"x0": minimize(problem(), **RUN)}
    with pytest.raises(InputError, match=message):
        minimize(problem(**shape), **RUN, **given)

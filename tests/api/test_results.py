"""Choosing from a result, tables with an index, equalities, and the user's derivatives."""

import numpy as np
import pandas as pd
import pymoo.problems
import pytest
from cases import assert_same, bowls, limits, problem
from numpy.testing import assert_allclose, assert_array_equal
from pymoo.constraints.as_obj import ConstraintsAsObjective

import lsmoea
from lsmoea import InputError, Optimizer, minimize
from lsmoea.algorithms import ALGORITHMS

RUN = {"algorithm": "NSGA-II", "evaluations": 300, "seed": 1}
T = np.linspace(0, 1, 101)


def result_of(*columns, **fields):
    F = np.column_stack(columns)
    return lsmoea.Result(np.arange(len(F))[:, None] + 0.0, F, 0, [], "a", "p", 1, **fields)


@pytest.mark.parametrize(
    ("second", "knee"),
    [(np.interp(T, [0, 0.1, 1], [1, 0.3, 0]), 10), (1 - T, 50), (np.sqrt(1 - T**2), 71)],
)
def test_the_knee_does_not_depend_on_units_or_direction(second, knee):
    x, f = result_of(T * 1e6 + 5, -second, maximize=[False, True]).pick()
    assert (x.tolist(), f.tolist()) == ([knee], [T[knee] * 1e6 + 5, -second[knee]])


def test_weights_pick_among_the_feasible():
    result = result_of(T**2, 100 * (1 - T) ** 2)
    picked = [result.pick(weights)[0][0] for weights in ([1, 0], [3, 1], [1, 1], [0, 5])]
    assert picked == [0, 25, 50, 100]
    assert result_of(T, 1 - T, G=0.2 - T[:, None]).pick([1, 0])[0] == 20
    assert result_of([1.0], [2.0]).pick()[1].tolist() == [1, 2]
    for weights in ([1], [0, 0], [-1, 2], [np.nan, 1], [np.inf, 1], "knee"):
        with pytest.raises(InputError, match="weights must be"):
            result.pick(weights)
    with pytest.raises(InputError, match="No member is feasible"):
        result_of(T, 1 - T, G=np.ones((101, 1))).pick()


def plane(X):
    return X[..., 2] - X[..., 3]


def test_equalities_in_each_form_and_in_the_frame(tmp_path):
    loose = {"equality_tolerance": 0.5, "n_obj": 2}
    task = problem(constraints=limits, equalities=plane, **loose)
    minimize(task, **RUN).save(tmp_path / "r")
    result = lsmoea.Result.load(tmp_path / "r")
    X, h = result.X, plane(result.X)[:, None]
    assert_array_equal(result.G, np.hstack([limits(X), abs(h) - 0.5]))
    assert_array_equal(task.evaluate_constraints(X), result.G)
    assert (result.failures, h.min() < 0 < h.max()) == (0, True)
    frame = result.to_frame()
    assert " ".join(frame) == "x1 x2 x3 x4 f1 f2 g1 g2 g3 h1"
    assert_array_equal(frame, np.hstack([X, bowls(X), limits(X), h]))
    joint = problem(
        lambda X: np.column_stack([bowls(X), plane(X)]), constraints=limits, equalities=1, **loose
    )
    assert_same(minimize(joint, **RUN), result)
    assert_array_equal(joint.evaluate_constraints(X), result.G)
    with Optimizer(-1, 5, n_var=4, constraints=3, equalities=1, **loose, **RUN) as optimizer:
        while not optimizer.done:
            optimizer.tell(bowls(X := optimizer.ask()), limits(X), plane(X))
    assert_same(optimizer.result, result)


def shuffled(table):
    return table.sample(frac=1, random_state=0)


def test_tell_follows_an_index_or_refuses_it():
    with Optimizer(-1, 5, n_var=4, n_obj=2, constraints=1, **RUN) as optimizer:
        while not optimizer.done:
            F, G = pd.DataFrame(bowls(X := optimizer.ask())), pd.Series(X[:, 0] - 2)
            with pytest.raises(InputError, match="index of F"):
                optimizer.tell(shuffled(F.set_axis(F.index + 1)), G)
            in_order = F.set_axis(F.index + 500)
            optimizer.tell(
                shuffled(F) if len(X) % 2 == 0 and X[0, 0] > 1 else in_order, shuffled(G)
            )
    expected = minimize(problem(constraints=lambda X: X[:, 0] - 2), **RUN)
    assert_same(optimizer.result, expected)


def test_a_function_may_not_return_a_shuffled_frame():
    with pytest.raises(InputError, match="out of order"):
        minimize(problem(lambda X: shuffled(pd.DataFrame(bowls(X)))), **RUN)
    looked_up = problem(lambda X: pd.DataFrame(bowls(X), index=X[:, 0]))
    assert_same(minimize(looked_up, **RUN), minimize(problem(), **RUN))


def test_pymoos_constraints_as_objective():
    source = ConstraintsAsObjective(inner := pymoo.problems.get_problem("bnh"))
    result = minimize(source, **RUN)
    F, G = inner.evaluate(result.X)
    assert_allclose(result.F[:, 1:], F)
    assert_array_equal(result.F[:, 0] > 0, (G > 0).any(axis=1))


def slopes(X):
    return np.stack([2 * (X - 1), 2 * (X - 3)], axis=-2)


class Steepest(lsmoea.Algorithm):
    def search(self, run):
        population = run.initial_population(5)
        while True:
            yield population
            population = run.evaluate(population.X - 0.1 * run.jacobian(population)[:, 0])


@pytest.mark.parametrize("vectorized", [True, False])
def test_a_jacobian_is_charged_and_journaled(vectorized, tmp_path):
    calls = []
    task = problem(
        lambda X: -bowls(X),
        jacobian=lambda X: calls.extend(np.atleast_2d(X)) or -slopes(X),
        maximize=True,
        vectorized=vectorized,
    )
    run = {"evaluations": 505, "seed": 1, "journal": tmp_path / "j"}
    minimize(task, Steepest(), **run, callback=lambda at: at.generation == 9)
    result = minimize(task, Steepest(), **run)
    assert len(calls) == 250
    assert_allclose(result.X, 1, atol=1e-4)


@pytest.mark.parametrize(
    ("jacobian", "message"),
    [
        (None, "has no jacobian"),
        (lambda X: slopes(X)[:, 0], r"shape \(5, n_obj, n_var\)"),
        (lambda X: slopes(X).transpose(0, 2, 1), "each of the 4 variables"),
        (lambda X: slopes(X)[:, :1], "must give 2 rows"),
    ],
)
def test_a_jacobian_of_the_wrong_shape_is_refused(jacobian, message):
    with pytest.raises(InputError, match=message):
        minimize(problem(jacobian=jacobian), Steepest(), evaluations=50)


def test_a_journal_keeps_the_choice_that_a_later_release_would_not_make(tmp_path):
    class Chooser(lsmoea.NSGA2):
        def choose(self, task):
            assert task == (4, None, 0, False, False, 300)
            return ALGORITHMS[names.pop()]

    names, run = ["LMOCSO", "FDV"], RUN | {"algorithm": Chooser(), "journal": tmp_path / "j"}
    minimize(problem(), **run, callback=lambda at: at.generation == 1)
    result = minimize(problem(), **run)
    assert result.algorithm == "FDV"
    assert_same(result, minimize(problem(), **RUN | {"algorithm": "FDV"}))

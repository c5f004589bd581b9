"""A label is never ignored: whatever the order of labelled values, the result is the same."""

import collections
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import lsmoea
from lsmoea import InputError, Problem, minimize

VARIABLES, OBJECTIVES = ["width", "height", "holes"], ["cost", "gain", "sag"]
RUN = {"algorithm": lsmoea.NSGA2(population_size=6), "evaluations": 18, "seed": 1}
X0 = np.array([[0.1, 2.9, 1], [0.5, 2.2, 3]])
TABLES = {
    "frame": pd.DataFrame,
    "dict": dict,
    "dict of series": lambda columns: {name: pd.Series(x) for name, x in columns.items()},
    "rows": lambda columns: pd.DataFrame(columns).to_dict("records"),
    "records": lambda columns: pd.DataFrame(columns).to_records(index=False),
}
VECTORS = {
    "series": pd.Series,
    "dict": dict,
    "named tuple": lambda values: collections.namedtuple("Values", values)(**values),
}


def objectives(X):
    return X * [1, 10, 100] + X[..., ::-1]


def limits(X):
    return X[..., :2] - [0.9, 2.95]


class Labeller:
    """Gives arrays labels, in an order that is drawn anew each time."""

    def __init__(self, random, table, vector):
        self.random, self.forms = random, {2: table, 1: vector}

    def __call__(self, names, values):
        values = np.asarray(values)
        order = self.random.sample(range(len(names)), len(names))
        return self.forms[values.ndim]({names[k]: values[..., k][()] for k in order})


def everything(label, vectorized):
    """All that a user can hand in with labels, and all that comes of it."""
    box = {"lower": label(VARIABLES, [0, 2, 0]), "upper": label(VARIABLES, [1, 3, 5])}
    box |= {"integrality": label(VARIABLES, [0, 0, 1]), "maximize": label(OBJECTIVES, [0, 1, 0])}
    box |= {"variables": VARIABLES, "objectives": OBJECTIVES}
    problem = Problem(
        lambda X: label(OBJECTIVES, objectives(X)),
        constraints=limits,
        vectorized=vectorized,
        pareto_front=label(OBJECTIVES, objectives(X0)),
        **box,
    )
    starts = {"x0": label(VARIABLES, X0), "f0": label(OBJECTIVES, objectives(X0))}
    result = minimize(problem, **RUN, **starts, g0=limits(X0))
    with lsmoea.Optimizer(n_obj=3, **box, **RUN) as optimizer:
        while not optimizer.done:
            optimizer.tell(label(OBJECTIVES, objectives(optimizer.ask())))
    chosen = result.pick(label(OBJECTIVES, [1, 0, 5]))[1]
    evaluated = problem.evaluate(label(VARIABLES, X0[0]))
    return result.X, result.F, optimizer.result.F, chosen, evaluated, problem.pareto_front()


@settings(max_examples=20)
@given(
    st.randoms(use_true_random=True),
    st.sampled_from(list(TABLES)),
    st.sampled_from(list(VECTORS)),
    st.booleans(),
)
def test_the_order_of_labels_changes_nothing(random, table, vector, vectorized):
    plain = everything(lambda _, values: np.asarray(values), vectorized)
    labelled = everything(Labeller(random, TABLES[table], VECTORS[vector]), vectorized)
    for found, expected in zip(labelled, plain, strict=True):
        assert_array_equal(found, expected)


def line(X):
    return np.column_stack([X[:, 0], 1 - X[:, 0] + X[:, 1]])


def test_columns_in_another_order():
    problem = Problem(
        lambda X: pd.DataFrame({"yield": 100 * X[:, 0], "cost": X.sum(axis=1)}),
        [0, 0],
        [1, 1],
        objectives=["cost", "yield"],
        maximize=[False, True],
    )
    assert minimize(problem, **RUN).to_frame()["cost"].max() <= 2


def test_a_start_and_weights_in_another_order():
    seen = []
    names = {"variables": ["width", "height"], "objectives": ["mass", "sag"]}
    problem = Problem(lambda X: seen.append(X.copy()) or line(X), 0, 1, **names)
    x0 = pd.DataFrame({"height": [0.9], "width": [0.1]})
    result = minimize(problem, "NSGA-II", evaluations=600, seed=1, x0=x0)
    assert seen[0][0].tolist() == [0.1, 0.9]
    assert result.pick(weights=pd.Series({"sag": 0, "mass": 1}))[1][0] < 0.01


def test_a_result_as_x0_is_matched_by_its_names():
    first = minimize(Problem(line, 0, 1, variables=["a", "b"], objectives=["p", "q"]), **RUN)
    names = {"variables": ["b", "a"], "objectives": ["q", "p"]}
    turned = Problem(lambda X: line(X[:, ::-1])[:, ::-1], 0, 1, **names)
    with warnings.catch_warnings(action="error"):  # Its stored values are confirmed.
        again = minimize(turned, **RUN, x0=first)
    assert_array_equal(again.history[0].F, first.F[:, ::-1])


def test_without_names_labelled_values_agree_with_each_other():
    problem = Problem(line, pd.Series({"b": 0, "a": 2}), pd.Series({"a": 3, "b": 1}))
    assert problem.upper.tolist() == [1, 3]
    assert_array_equal(problem.evaluate({"a": 2.5, "b": 0.5}), problem.evaluate([0.5, 2.5]))

    def fickle(X):
        columns = [("p", X[:, 0]), ("q", 5 + X[:, 1])]
        return dict(columns[:: 1 if len(X) == 1 else -1])

    assert (minimize(Problem(fickle, [0, 0], [1, 1]), **RUN).F[:, 1] >= 5).all()
    F, front = pd.DataFrame({"p": [0], "q": [4]}), pd.DataFrame({"q": [1], "p": [0]})
    assert lsmoea.igd(F, front) == 3
    assert lsmoea.hv(F, reference={"q": 5, "p": 7}) == 7


def test_constraints_may_stand_anywhere_among_named_objectives():
    def function(X):
        return pd.DataFrame({"stress": X[:, 0] - 9, "q": X[:, 1] + 5, "p": X[:, 0]})

    problem = Problem(function, [0, 0], [1, 1], objectives=["p", "q"], constraints=1)
    assert problem.evaluate([1, 1]).tolist() == [1, 6]
    assert problem.evaluate_constraints([1, 1]).tolist() == [-8]


def test_a_jacobian_is_matched_by_both_of_its_labels():
    frame = pd.DataFrame([[4, 3], [2, 1]], index=["q", "p"], columns=["b", "a"])
    names = {"variables": ["a", "b"], "objectives": ["p", "q"]}
    run = lsmoea.Run(
        Problem(lambda x: x, 0, 1, vectorized=False, jacobian=lambda x: frame, **names), 9, 1
    )
    assert run.jacobian(run.sample(1)).tolist() == [[[1, 2], [3, 4]]]


@pytest.mark.parametrize("labels", [["cost", "Sag"], ["a", "b"], ["cost", "cost"], ["cost"]])
def test_other_labels_are_refused(labels):
    def function(X):
        return pd.DataFrame(X[:, : len(labels)], columns=labels)

    with pytest.raises(InputError, match="but the objectives are 'cost', 'sag'"):
        minimize(Problem(function, [0, 0], [1, 1], objectives=["cost", "sag"]), **RUN)


def test_stored_values_never_reorder_a_function_without_names():
    problem = Problem(lambda X: {"p": X[:, 0], "q": X[:, 1]}, [0, 0], [1, 1], maximize=[1, 0])
    with pytest.raises(InputError, match="f0 has them in the order 'q', 'p'"):
        minimize(problem, **RUN, x0=[0.5, 0.5], f0={"q": 0.5, "p": 0.5})


def test_numbered_labels_are_taken_by_their_numbers():
    box = {"x2": 10, "x1": 0}, {"x2": 20, "x1": 1}
    problem = Problem(line, *box, maximize={"f2": True, "f1": False})
    assert (problem.lower.tolist(), problem.maximize.tolist()) == ([0, 10], [False, True])
    assert lsmoea.igd(pd.DataFrame({"f2": [5], "f1": [0]}), [[0, 5]]) == 0
    outputs = {"h1": [7], "q": [2], "g1": [3], "p": [1]}
    named = Problem(lambda X: outputs, *box, objectives=["p", "q"], constraints=1, equalities=1)
    assert named.evaluate_constraints([0, 10]).round().tolist() == [3, 7]


def test_labels_count_between_failed_vectors():
    with lsmoea.Optimizer([0, 0], [1, 1], n_obj=2, objectives=["p", "q"], **RUN) as optimizer:
        rows = [pd.Series({"q": 5 + x[1], "p": x[0]}) for x in optimizer.ask()]
        optimizer.tell([np.nan, *rows[1:-1], np.nan])
        assert (optimizer.result.F[:, 1] >= 5).all()


def test_labels_that_meet_must_agree_even_without_names():
    def function(X):
        return {"cost": X[:, 0], "gain": X[:, 0] - X[:, 1]}

    for maximize in ({"Gain": True, "Cost": False}, {"gain": True, "cost": False}):
        with pytest.raises(InputError, match="has the labels 'cost', 'gain', but"):
            minimize(Problem(function, [0, 0], [1, 1], maximize=maximize), **RUN)
    result = minimize(Problem(function, [0, 0], [1, 1], maximize=[False, True]), **RUN)
    assert_array_equal(result.pick({"gain": 0, "cost": 1})[1], result.pick([1, 0])[1])

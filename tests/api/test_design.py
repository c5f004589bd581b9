"""From a result to a design: names, limits, the marked plot, and what the search reports."""

from pathlib import Path

import numpy as np
import pytest
from cases import assert_same, bowls, problem
from numpy.testing import assert_allclose, assert_array_equal
from user_files import cli, rows_of, scratch, write  # noqa: F401

import lsmoea
from lsmoea import InputError, minimize

RUN = {"algorithm": "NSGA-II", "evaluations": 300, "seed": 1}
NAMES = {"variables": ["width", "plate 2", "h1", "holes"], "objectives": ["mass", "$tre$$"]}
T = np.linspace(0, 1, 101)


def result_of(*columns, **fields):
    F = np.column_stack(columns)
    return lsmoea.Result(np.arange(len(F))[:, None] + 0.0, F, 0, [], "a", "p", 1, **fields)


def test_names_and_integers_reach_the_frame_of_a_saved_result_and_change_no_bit():
    shape = {"integrality": [0, 0, 0, 1], "equalities": lambda X: X[:, 0] * 1e-6}
    task = lsmoea.Problem(bowls, -1, 5, **shape, **NAMES)
    assert (task.n_var, task.objectives) == (4, ("mass", "$tre$$"))
    minimize(task, **RUN).save("r")
    result = lsmoea.Result.load("r")
    assert_same(result, minimize(problem(**shape), **RUN))
    frame = result.to_frame()
    assert list(frame) == [*result.variables, *result.objectives, "h1_"]
    assert list(frame)[:6] == NAMES["variables"] + NAMES["objectives"]
    assert "".join(kind.kind for kind in frame.dtypes) == "fffifff"
    assert_array_equal(frame, np.hstack([result.X, result.F, result.H]))


def test_an_optimizer_takes_names():
    with lsmoea.Optimizer(-1, 5, n_obj=2, **NAMES, **RUN) as optimizer:
        optimizer.tell(bowls(optimizer.ask()))
        assert list(optimizer.result.to_frame()) == NAMES["variables"] + NAMES["objectives"]


def test_a_subclass_may_use_the_words_for_its_own_purposes():
    class Own(lsmoea.Problem):
        def __init__(self):
            self.variables = 4
            super().__init__(self.objectives, -1, 5, n_var=self.variables)

        def objectives(self, X):
            return bowls(X)

    assert (Own().variables, minimize(Own(), **RUN).objectives) == (4, None)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"variables": "abcd"}, "list of names"),
        ({"variables": {"a", "b", "c", "d"}}, "list of names"),
        ({"objectives": ["a", 2]}, "list of names"),
        ({"variables": ["a", "b"]}, "2 names for 4 variables"),
        ({"objectives": ["a", "b"], "n_obj": 3}, "2 names for 3 objectives"),
        ({"objectives": ["a", "b"], "maximize": [1, 0, 0]}, "each of the 2 objectives"),
        ({"variables": list("abcd"), "objectives": ["e", "a"]}, "'a' is given twice"),
    ],
)
def test_bad_names_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        problem(**given)


def test_limits_are_upper_or_for_a_maximised_objective_lower():
    result = result_of(T**2, -((1 - T) ** 2), objectives=["mass", "life"], maximize=[False, True])
    assert result.pick()[0] == result.pick(limits={"mass": 0.3})[0] == 50
    assert result.pick(limits={"mass": 0.041})[0] == 20
    assert result.pick([1, 0], limits={"life": -0.091})[0] == 70
    assert result.pick([0, 1], limits={1: -0.091, np.int64(0): T[80] ** 2})[0] == 80
    refusals = {
        "with mass <= 0.041 has life >= -0.1; the best has -0.64": {"mass": 0.041, "life": -0.1},
        "Did you mean 'mass'": {"mas": 1},
        "from 0 to 1; got 2": {2: 1},
        "must be a number": {"mass": np.nan},
        "must be a dict": [1, 1],
    }
    for message, limits in refusals.items():
        with pytest.raises(InputError, match=message):
            result.pick(limits=limits)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("n_obj", [2, 3])
def test_the_plot_has_the_names_and_marks_the_choice(n_obj):
    names = ["mass", "cost in $\\of$", "stress"][:n_obj]
    result = result_of(*[T, 1 - T, T**2][:n_obj], objectives=names)
    x, f = result.pick()
    axes = result.plot("front.png", mark=f).axes[0]
    assert [getattr(axes, f"get_{letter}label")() for letter in "xyz"[:n_obj]] == names
    (chosen,) = (line for line in axes.lines if line.get_label() == "Chosen")
    assert_array_equal(np.ravel(chosen.get_data_3d() if n_obj == 3 else chosen.get_data()), f)
    with pytest.raises(InputError, match=f"design's {n_obj} objectives"):
        result.plot(mark=(x, f))


@pytest.mark.filterwarnings("error")
def test_each_of_four_objectives_has_its_own_scale():
    result = result_of(1e9 * T, 1e-3 * (1 - T), 7 + 0 * T, 5 + T, objectives=list("abcd"))
    axes = result.plot("front.png", mark=result.F[25]).axes[0]
    assert [label.get_text() for label in axes.get_xticklabels()] == list("abcd")
    assert_allclose(axes.lines[-1].get_ydata(), [0.25, 0.75, 0.5, 0.25])
    assert_allclose([np.mean(scale.get_ylim()) for scale in axes.child_axes], [5e8, 5e-4, 7, 5.5])


OWN = f"""
import lsmoea

class Noting(lsmoea.NSGA2):
    def search(self, run):
        run.note(method="Descent", restarts=run.rng.integers(3, 4))
        run.note(method="SQP", assumed_noise=False)
        yield from super().search(run)

noting = Noting()
problem = lsmoea.Problem(lambda X: X[:, :2] ** 2 - X[:, 2:], 0, 1, **{NAMES})
"""


def test_the_command_prints_and_saves_the_facts_and_uses_the_names():
    write(OWN, "own.py")
    command = ["run", "own.py:problem", "-a", "own.py:noting", "-e", 200]
    output = cli(*command, "--maximize", "mass", "--integrality", "holes", "-o", "out")
    assert "Method: SQP\nRestarts: 3\nAssumed noise: no\n" in output
    result = lsmoea.Result.load("out/result.npz")
    assert (result.method, result.assumed_noise, result.facts["restarts"]) == ("SQP", False, 3)
    assert "'method': 'SQP'" in repr(result)
    assert (result.maximize.tolist(), result.integrality.tolist()) == ([1, 0], [0, 0, 0, 1])
    assert list(rows_of("out/front.csv")[0]) == NAMES["objectives"]
    assert list(rows_of("out/solutions.csv")[0]) == NAMES["variables"]
    cli(*command, "--x0", Path("out/solutions.csv"))
    spoilt = write("0.1 0.2x 0.3 0\n0.1 0.2 0.3 0\n")
    assert "one vector of numbers" in cli(*command, "--x0", spoilt, status=1)


def test_facts_are_plain_and_an_algorithm_need_not_give_any():
    result = minimize(problem(), **RUN)
    assert (result.method, result.assumed_noise, result.facts) == (None, None, {})
    with pytest.raises(InputError, match="takes text, numbers and bools"):
        lsmoea.Run(problem(), 10, 1).note(steps=[1, 2])

"""Users' own problems, with every algorithm."""

import re

import numpy as np
import oracles
import pymoo.problems
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import lsmoea
from lsmoea import InputError, Problem, minimize
from lsmoea.algorithms import ALGORITHMS

# Each reading and each ablation is tried, but not every combination of them.
COMBINED = "-mu|-without|(written|reading)-|auto|Descent-or"
NAMES = [name for name in ALGORITHMS if not re.search(COMBINED, name)]
every_algorithm = pytest.mark.parametrize("algorithm", NAMES)
pytestmark = pytest.mark.filterwarnings("error")


def bowls(Z, n_obj=2):
    """Squared distances to n_obj points on the diagonal of the unit box."""
    return np.column_stack([((Z - c) ** 2).mean(axis=1) for c in np.linspace(0.2, 0.7, n_obj)])


def in_box(lower, upper, change=lambda F: F, n_obj=2):
    lower, upper = np.broadcast_arrays(np.asarray(lower, float), np.asarray(upper, float))
    span = np.where(upper > lower, upper - lower, 1)

    def function(X):
        assert np.isfinite(X).all()
        assert ((lower <= X) & (upper >= X)).all()
        return change(bowls((X - lower) / span, n_obj))

    return Problem(function, lower, upper)


AWKWARD = {
    "negative bounds": in_box([-9] * 10, -2),
    "negative objectives": in_box([0] * 10, 1, lambda F: F - 100),
    "unlike ranges": in_box(0, 10.0 ** np.arange(-9, 10, 3)),
    "unlike objectives": in_box([0] * 10, 1, lambda F: F * [1e-9, 1e9]),
    "equal bounds": in_box([0, 5, 0, -1, 0], [1, 5, 1, -1, 1]),
    "only equal bounds": in_box([1, 2], [1, 2]),
    "a constant objective": in_box([0] * 10, 1, lambda F: F * [1, 0] + 3),
    "only constant objectives": in_box([0] * 10, 1, lambda F: 0 * F),
    "1 variable": in_box([0], 1),
    "2 variables": in_box([0, 0], 1),
    "8 objectives": in_box([0] * 10, 1, n_obj=8),
    "float32": in_box([0] * 10, 1, lambda F: F.astype(np.float32)),
    "lists": in_box([0] * 10, 1, lambda F: F.tolist()),
}


@every_algorithm
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_problems_give_a_sound_front(algorithm, case):
    problem, starts = AWKWARD[case], []
    if (algorithm, case) == ("LMOCSO", "unlike objectives"):
        algorithm = lsmoea.LMOCSO(normalise=True)  # the setting that docs/problems.md names
    result = minimize(
        problem, algorithm, evaluations=6000, seed=1, callback=lambda at: starts.append(at.F)
    )
    assert len(result.F)
    assert ((problem.lower <= result.X) & (problem.upper >= result.X)).all()
    assert_array_equal(result.F, problem.evaluate(result.X))
    X, F = result.non_dominated()
    assert len(X) == len(np.unique(result.X[~oracles.dominates(result.F).any(axis=0)], axis=0))
    # Sound: the start does not dominate it.
    both = np.vstack([starts[0], F])
    assert not oracles.dominates(both)[: len(starts[0]), len(starts[0]) :].any(axis=0).all()


@every_algorithm
@settings(max_examples=12)
@given(
    box=st.lists(st.tuples(st.floats(-1e6, 1e6), st.floats(0, 1e6)), min_size=2, max_size=40),
    n_obj=st.integers(2, 4),
    size=st.integers(4, 60),
    budget=st.integers(1, 3000),
    seed=st.integers(0, 2**40),
)
def test_properties(algorithm, box, n_obj, size, budget, seed):
    lower, span = np.transpose(box)
    inner, seen = in_box(lower, lower + span, n_obj=n_obj), []
    problem = Problem(lambda X: seen.append(len(X)) or inner.evaluate(X), inner.lower, inner.upper)
    size = max(size, 20) if algorithm in ("MOEAD-DE", "LERD") else size  # for 11 weight vectors
    chosen = lsmoea.get_algorithm(algorithm, population_size=size)
    result = minimize(problem, chosen, evaluations=budget, seed=seed, strict_budget=True)
    assert sum(seen) == result.evaluations == budget
    assert ((inner.lower <= result.X) & (inner.upper >= result.X)).all()
    assert_array_equal(result.F, inner.evaluate(result.X))
    assert_array_equal(
        result.X, minimize(problem, chosen, evaluations=budget, seed=seed, strict_budget=True).X
    )


@pytest.mark.parametrize("algorithm", [name for name in NAMES if name != "SQP"])  # never cut short
def test_a_tiny_strict_budget_returns_the_best_found(algorithm):
    seen = []
    problem = Problem(lambda X: seen.append(bowls(X)) or seen[-1], 0, 1, n_var=3)
    result = minimize(problem, algorithm, evaluations=30, seed=1, strict_budget=True)
    F = np.vstack(seen)
    assert_array_equal(result.F, F[oracles.ranks(F) == 1])


@every_algorithm
@pytest.mark.parametrize("share", [0.3, 0.995])
def test_failed_evaluations_are_counted_and_never_returned(algorithm, share):
    def function(X):
        F, failed = bowls(X), (X[:, 0] * 1000) % 1 < share
        F[failed, 1] = np.resize([np.nan, np.inf, -np.inf], failed.sum())
        counts.append(failed.sum())
        return F

    counts = []
    with pytest.warns(RuntimeWarning) as caught:
        result = minimize(Problem(function, 0, 1, n_var=5), algorithm, evaluations=5000, seed=1)
    assert [str(w.message).split(" gave")[0] for w in caught] == [
        f"{sum(counts)} of {result.evaluations} evaluations"
    ]
    assert len(result.F)
    assert_array_equal(result.F, bowls(result.X))
    assert all(np.isfinite(snapshot.F).all() for snapshot in result.history)


@every_algorithm
def test_the_function_cannot_corrupt_the_run(algorithm):
    def vandal(x):
        output[:] = bowls(x[None])[0]
        x[:] = np.nan
        return output

    output, options = np.empty(2), {"evaluations": 1500, "seed": 1}
    one_by_one = minimize(Problem(vandal, 0, 1, n_var=6, vectorized=False), algorithm, **options)
    assert_array_equal(
        one_by_one.X, minimize(Problem(bowls, 0, 1, n_var=6, n_obj=2), algorithm, **options).X
    )


@every_algorithm
@pytest.mark.parametrize("name", ["zdt1", "dtlz2"])
def test_pymoo_problems(algorithm, name):
    problem = pymoo.problems.get_problem(name, n_var=12)
    result = minimize(problem, algorithm, evaluations=12_000, seed=1)
    assert_allclose(result.F, problem.evaluate(result.X))
    assert lsmoea.igd(result.F, problem.pareto_front()) < 0.9 * lsmoea.igd(
        result.history[0].F, problem.pareto_front()
    )


def run(function=bowls, lower=(0, 0), upper=1, algorithm="FDV", **options):
    return minimize(Problem(function, lower, upper), algorithm, **{"evaluations": 500, **options})


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: run(lambda X: bowls(X).T), r"shape \(1, n_obj\), not \(2, 1\)"),
        (lambda: run(lambda X: [1.0, 2.0]), "vectorized=False"),
        (lambda: run(lambda X: np.ones((len(X), len(X) + 1))), r"shape \(99, 2\)"),
        (lambda: run(lambda X: None), "got None"),
        (lambda: run(lambda X: X.sum(axis=1)), "one objective"),
        (lambda: run(lambda X: X * np.nan), "No solution with finite objectives"),
        (lambda: run(lower=[0, 2]), r"reversed: lower\[1\] = 2"),
        (lambda: run(upper=np.inf), "must be finite"),
        (lambda: run(upper=[1, 1, 1]), "one entry per variable"),
        (lambda: run(algorithm="LSMOEA-DSV"), "Did you mean 'LSMOEA-DVS'"),
        (lambda: run(algorithm=lsmoea.DVS), "name or an object"),
        (lambda: run(algorithm=lsmoea.NSGA2(population_size=10**9)), "GB of memory"),
        (lambda: run(evaluations=0), "evaluations must be"),
        (lambda: run(seed=-1), "seed must be"),
        (lambda: lsmoea.DVS(mue=3), "Did you mean 'mu'"),
        (lambda: lsmoea.DVS(mu=2.5), "mu must be a whole number"),
        (lambda: lsmoea.WOF(weight_search="repared"), "Did you mean 'repaired'"),
        (lambda: lsmoea.get_problem("DTLZ8"), "Unknown problem"),
        (lambda: lsmoea.get_problem("LSMOP1", 3, 10), "needs n_var >= 27"),
        (lambda: lsmoea.get_problem("DTLZ2", 2, 10**13), "GB of memory"),
        (lambda: lsmoea.get_problem("DTLZ2").evaluate(np.zeros((3, 4))), r"shape \(n, 500\)"),
        (lambda: minimize(pymoo.problems.get_problem("sphere"), evaluations=9), "one objective"),
        (lambda: lsmoea.igd([[1, 2]], [[1, 2, 3]]), "F has 2 objectives"),
    ],
)
def test_refusals_name_the_cause(action, message):
    with pytest.raises(InputError, match=message):
        action()


def test_an_exception_reaches_the_caller_unchanged():
    def function(X):
        if len(X) > 1:
            raise mine
        return bowls(X)

    mine = ValueError("mine")
    with pytest.raises(ValueError, match="mine") as caught:
        run(function)
    assert caught.value is mine


def test_callback_progress_and_history(capsys):
    result = run(evaluations=10**6, callback=lambda at: at.generation == 3, progress=True)
    assert result.evaluations == result.history[-1].evaluations == 400
    assert_array_equal(result.history[-1].F, result.F)
    assert "FDV" in capsys.readouterr().err
    assert_array_equal(
        run(evaluations=10**6, seed=result.seed, callback=lambda at: at.generation == 3).X, result.X
    )


@pytest.mark.parametrize("n_obj", [2, 3, 5])
def test_save_load_and_plot(tmp_path, n_obj):
    problem = lsmoea.get_problem("dtlz2", n_obj, 10)
    result = minimize(problem, "lmocso", evaluations=500, seed=2)
    result.save(tmp_path / "run")
    loaded = lsmoea.Result.load(tmp_path / "run")
    assert repr(loaded) == repr(result)
    np.testing.assert_equal(
        [loaded.X, loaded.F, loaded.history], [result.X, result.F, result.history]
    )
    assert loaded.plot(tmp_path / "run.png", front=problem.pareto_front()).axes[0].lines
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")
    (tmp_path / "run").write_bytes((tmp_path / "run").read_bytes()[:-40])
    with pytest.raises(InputError, match="damaged"):
        lsmoea.Result.load(tmp_path / "run")


def test_evaluate_clips_and_leaves_its_argument_alone():
    problem, X = lsmoea.get_problem("WFG1", 2, 3), np.array([[np.nan, -1, 99]])
    assert_array_equal(problem.evaluate(X), problem.evaluate([[2, 0, 6]]))
    assert_array_equal(X, [[np.nan, -1, 99]])


@pytest.mark.parametrize("number", range(1, 8))
def test_shifting_moves_the_optimum_but_not_the_front(number):
    plain, shifted = (lsmoea.get_problem(f"DTLZ{number}{end}", 3, 30) for end in ("", "-shifted"))
    optimum = 0.1 + 0.8 * lsmoea.random.Random(0).uniform(1, 28)[0]
    usual = np.append([0.3, 0.8], np.full(28, 0.5 * (number <= 5)))
    assert_array_equal(shifted.evaluate(np.append(usual[:2], optimum)), plain.evaluate(usual))
    assert shifted.evaluate(usual).sum() > plain.evaluate(usual).sum() + 1
    assert_array_equal(shifted.pareto_front(), plain.pareto_front())


def test_populations_that_an_algorithm_holds_stay_intact():
    run = lsmoea.Run(Problem(bowls, 0, 1, n_var=4, n_obj=2), 10**6, seed=1)
    held = [run.initial_population(300)[::3] for _ in range(60)]  # more than the pool reserves
    for population in held:
        assert_array_equal(population.F, bowls(population.X))


@pytest.mark.parametrize("deterministic", [False, True])
@pytest.mark.parametrize("algorithm", ["NSGA-II", "LSMOEA-DVS", "LMOCSO", "Descent"])
def test_a_function_may_overwrite_its_argument_and_reuse_its_output(algorithm, deterministic):
    output = np.empty((2000, 2))

    def tidy(X):
        return np.column_stack([(X**2).sum(axis=1), ((X - 1) ** 2).sum(axis=1)])

    def careless(X):
        output[: len(X)] = tidy(X)
        X.fill(np.nan)
        return output[: len(X)]

    found, expected = (
        lsmoea.minimize(
            lsmoea.Problem(function, -1, 2, n_var=11, n_obj=2, deterministic=deterministic),
            algorithm,
            evaluations=1500,
            seed=1,
        )
        for function in (careless, tidy)
    )
    assert np.array_equal(found.X, expected.X)
    for ours, theirs in zip(found.history, expected.history, strict=True):
        assert np.array_equal(ours.F, theirs.F)

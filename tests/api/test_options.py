"""Starting vectors, constraints, integers, directions, time limits and failures."""

import gc
import itertools
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import oracles
import pymoo.core.problem
import pymoo.problems
import pytest
from cases import ALL, Counted, assert_same, bowls, every_algorithm, limits, problem
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import lsmoea
from lsmoea import InputError, Optimizer, minimize
from lsmoea.algorithms.lmocso import less_violating_wins
from lsmoea.core.constraints import penalised, violation
from lsmoea.operators.selection import feasible_first

pytestmark = pytest.mark.filterwarnings("error")
SHORT = {"evaluations": 2500, "seed": 1}


@every_algorithm
@pytest.mark.parametrize("n_obj", [None, 2])
def test_x0_joins_the_first_population(algorithm, n_obj):
    x0, function, first = np.full((3, 4), [[1.0], [2.0], [3.0]]), Counted(), []
    minimize(
        problem(function, n_obj=n_obj),
        algorithm,
        evaluations=50,
        seed=1,
        x0=x0,
        callback=lambda at: first.append(at.X.tolist()),
    )
    has_searched = isinstance(algorithm, lsmoea.LERD)  # for 20 generations, by its first checkpoint
    assert has_searched or all(x in first[0] for x in x0.tolist())
    assert_array_equal(np.vstack(function.batches)[0], x0[0])
    assert all(x in np.vstack(function.batches)[:4].tolist() for x in x0.tolist())


def test_more_starting_vectors_than_members_are_all_tried():
    x0 = np.full((30, 4), np.append(np.full(20, 5), np.linspace(1, 3, 10))[:, None])
    result = minimize(problem(), lsmoea.NSGA2(population_size=10), evaluations=1, x0=x0)
    assert result.evaluations == 30
    assert_array_equal(result.X, x0[20:])


def test_an_algorithm_that_ignores_x0_is_told():
    class Aloof(lsmoea.Algorithm):
        def search(self, run):
            while True:
                yield run.evaluate(run.rng.random((5, 4)))

    with pytest.raises(InputError, match=r"1 vector.* of x0 unused"):
        minimize(problem(), Aloof(), evaluations=9, x0=[1, 1, 1, 1])


@every_algorithm
def test_constraints(algorithm):
    least = []
    result = minimize(
        problem(constraints=limits),
        algorithm,
        evaluations=6000,
        seed=1,
        callback=lambda at: least.append(violation(at.G).min()),
    )
    assert_array_equal(result.F, bowls(result.X))
    assert_array_equal(result.G, limits(result.X))
    assert_array_equal(result.feasible, (result.G <= 0).all(axis=1))
    assert least == sorted(least, reverse=True)
    X, F = result.non_dominated()
    assert (limits(X) <= 0).all()
    front = result.X[result.feasible][oracles.ranks(result.F[result.feasible]) == 1]
    assert len(F) == len(np.unique(front, axis=0)) >= 10
    assert F[:, 0].min() < 4.5  # the least that is feasible is 3.125
    assert_array_equal(result.history[-1].F, result.F[result.feasible])


@every_algorithm
def test_a_tiny_feasible_region_is_found(algorithm):
    def ball(X):  # a 200,000th of the box, away from the front and from the diagonal
        return ((X - [4, 0, 3, -0.5]) ** 2).sum(axis=1) - 0.04

    result = minimize(problem(constraints=ball), algorithm, evaluations=15_000, seed=1)
    assert (ball(result.non_dominated()[0]) <= 0).all()


@every_algorithm
def test_without_a_feasible_vector_the_least_violating_is_returned(algorithm):
    seen = []

    def never(X):
        seen.append(((X - 0.3) ** 2).sum(axis=1) + 1)
        return seen[-1]

    with pytest.warns(RuntimeWarning, match="No feasible solution"):
        result = minimize(problem(constraints=never), algorithm, **SHORT)
    assert not result.feasible.any()
    assert_array_equal(result.F, bowls(result.X))
    least = np.concatenate(seen[1:]).min()
    returned = never(result.non_dominated()[0])
    assert (returned == result.G.min()).all()
    assert result.G.min() == least


@every_algorithm
def test_constraints_that_never_bind_change_no_bit(algorithm):
    if isinstance(algorithm, lsmoea.SQP):
        pytest.skip("It models the constraints' values, whether or not they bind.")
    loose = minimize(problem(constraints=lambda X: X - 9), algorithm, **SHORT)
    assert_array_equal(loose.X, minimize(problem(), algorithm, **SHORT).X)


numbers = st.floats(allow_nan=False, allow_infinity=False)


@given(F=st.lists(numbers, min_size=4, max_size=4), G=st.lists(numbers, min_size=2, max_size=2))
def test_penalised_objectives_follow_debs_rule(F, G):
    F, G = np.reshape(F, (2, 2)), np.sort(G)[:, None]
    found = penalised(F, G)
    assert np.isfinite(found**2).all()
    if G[1, 0] > 0 and G[0, 0] < G[1, 0] * (1 - 1e-12):
        assert (found[0] < found[1]).all()
    if G[0, 0] <= 0 and abs(F).max() < 1e89:
        assert_array_equal(found[0], F[0])


def test_selections_by_geometry_put_feasible_members_first():
    run = lsmoea.Run(problem(constraints=lambda X: X[:, 0]), 100, seed=1)
    members = run.evaluate(np.full((5, 4), [[3], [-1], [1], [0], [2]]))
    assert members.feasible.tolist() == [False, True, False, True, False]
    assert feasible_first(members, 4, None).tolist() == [3, 1, 2, 4]
    assert feasible_first(members, 2, lambda F: F.argmin(axis=0)[:1]).tolist() == [3]
    losers, winners = less_violating_wins(members, np.array([1, 4, 0, 3]), np.array([2, 0, 2, 1]))
    assert (losers.tolist(), winners.tolist()) == ([2, 0, 0, 3], [1, 4, 2, 1])


@every_algorithm
def test_integrality(algorithm):
    function, mask, shown = Counted(), [True, False, True, False], []
    task = lsmoea.Problem(function, [-0.7, -1, 0, 0], [4.6, 5, 1, 5], integrality=mask)
    result = minimize(task, algorithm, **SHORT, callback=lambda at: shown.append(at.X))
    seen = np.vstack(function.batches)
    assert set(seen[:, 0]) == {0, 1, 2, 3, 4}
    assert set(seen[:, 2]) == {0, 1}
    for X in (result.X, *shown):
        assert np.isin(X[:, mask], range(5)).all()
        assert not np.signbit(X[:, mask]).any()
    assert (result.X[:, 1] % 1).any()
    assert_array_equal(result.F, bowls(result.X))


def test_each_whole_number_is_drawn_equally_often():
    function = Counted()
    task = lsmoea.Problem(function, 0, 2, n_var=3000, integrality=True)
    minimize(task, lsmoea.NSGA2(population_size=4), evaluations=1, seed=1)
    counts = np.unique(np.vstack(function.batches), return_counts=True)[1]
    assert abs(counts - 4000).max() < 200


@every_algorithm
@pytest.mark.parametrize("maximize", [[False, True], True])
def test_maximize_is_minimising_the_negative(algorithm, maximize, tmp_path):
    signs, shown = np.where(maximize, -1, 1), []
    plain = minimize(problem(n_obj=2), algorithm, **SHORT)
    task = problem(lambda X: bowls(X) * signs, n_obj=2, maximize=maximize)
    minimize(task, algorithm, **SHORT, callback=lambda at: shown.append(at.F)).save(tmp_path / "r")
    result = lsmoea.Result.load(tmp_path / "r")
    assert_array_equal(result.X, plain.X)
    assert_array_equal(result.F, task.evaluate(result.X))
    assert_array_equal(result.non_dominated()[1], plain.non_dominated()[1] * signs)
    assert_array_equal(shown[0], plain.history[0].F * signs)
    assert_array_equal(result.history[0].F, shown[0])


def test_a_saved_result_and_its_plot_show_constraints_and_direction(tmp_path):
    task = problem(constraints=limits, maximize=[False, True])
    result = minimize(task, "NSGA-II", evaluations=200, seed=1)
    result.save(tmp_path / "r")
    loaded = lsmoea.Result.load(tmp_path / "r")
    assert_same(loaded, result)
    assert (loaded.stopped_by, loaded.maximize.tolist()) == ("budget", [False, True])
    axes = loaded.plot().axes[0]
    assert "maximised" in axes.get_ylabel()
    good, bad = (line.get_xydata() for line in axes.lines)
    assert_array_equal(good, result.F[result.feasible])
    assert_array_equal(bad, result.F[~result.feasible])


@pytest.fixture
def clock(monkeypatch):
    """A time that moves only when a test moves it."""
    now = [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    return now


@every_algorithm
@pytest.mark.parametrize("vectorized", [True, False])
@pytest.mark.parametrize("seconds", [7, 450])
def test_the_time_limit_acts_within_a_generation(algorithm, vectorized, seconds, clock):
    def a_second_each(X):
        seen.append(np.atleast_2d(bowls(X)))
        clock[0] += len(seen[-1])
        return bowls(X)

    seen, task = [], problem(a_second_each, n_obj=2, vectorized=vectorized)
    result = minimize(task, algorithm, evaluations=10**6, seed=1, seconds=seconds)
    assert (result.stopped_by, result.evaluations, clock[0]) == ("time", seconds, seconds)
    assert_array_equal(result.F, bowls(result.X))
    if seconds == 7:
        assert_array_equal(result.F, (F := np.vstack(seen))[oracles.ranks(F) == 1])


def test_the_time_limit_cuts_a_round_of_lsmof_on_a_built_in_problem():
    task = lsmoea.get_problem("DTLZ2", 2, 100)
    minimize(task, "LSMOF", evaluations=13_000, strict_budget=True)  # loads the kernels
    result = minimize(task, "LSMOF", evaluations=10**10, seed=1, seconds=0.2)
    assert result.stopped_by == "time"
    assert result.evaluations < 10**8
    assert_array_equal(result.F, task.evaluate(result.X))


def test_what_stopped_a_run():
    assert minimize(problem(), **SHORT, seconds=1e6).stopped_by == "budget"
    assert minimize(problem(), **SHORT, strict_budget=True).stopped_by == "budget"
    assert minimize(problem(), **SHORT, callback=lambda at: True).stopped_by == "callback"


def test_the_progress_bar_moves_within_a_batch(monkeypatch, clock):
    def slow(x):
        clock[0] += 1
        return bowls(x)

    shown = []
    monkeypatch.setattr(
        "rich.progress.Progress.update", lambda *_, completed: shown.append(completed)
    )
    minimize(problem(slow, vectorized=False), "LSMOF", evaluations=300, seed=1, progress=True)
    assert shown == sorted(shown)
    assert set(shown) == set(range(1, 701))


@every_algorithm
@pytest.mark.parametrize("vectorized", [True, False])
@pytest.mark.parametrize("kind", [ValueError, KeyboardInterrupt, StopIteration])
def test_an_exception_carries_the_best_so_far(algorithm, vectorized, kind):
    function = Counted(1150, kind("mine"))
    with pytest.raises(kind) as caught:
        minimize(problem(function, vectorized=vectorized), algorithm, **SHORT)
    assert caught.value is function.error
    partial = caught.value.partial_result
    assert partial.stopped_by == ("interrupt" if kind is KeyboardInterrupt else "error")
    assert partial.evaluations == function.seen
    assert_array_equal(partial.F, bowls(partial.X))
    # Nothing that was evaluated last is lost.
    assert (partial.F.min(axis=0) <= bowls(function.batches[-1]).min(axis=0)).all()


def test_an_exception_before_any_success_carries_none():
    with pytest.raises(ZeroDivisionError) as caught:
        minimize(problem(lambda X: 1 / 0), **SHORT)
    assert caught.value.partial_result is None


def test_keeping_the_best_so_far_takes_bounded_memory():
    class Silent(lsmoea.Algorithm):
        def search(self, run):
            for _ in range(300):
                run.evaluate(run.sample(100))
            assert len(run.pool.X) <= 4096
            yield run.initial_population(5)

    minimize(problem(lambda X: X[:, :1] * [1, -1]), Silent(), evaluations=1)  # none is dominated


def _fails(X):
    return X[..., 0] * 1000 % 1 < 0.6


FAILURES = {
    "masked": (lambda X: np.ma.array(bowls(X), mask=_fails(X)[:, None] & [True, False]), {}),
    "masked rows": (lambda X: [np.ma.array(bowls(x), mask=_fails(x)) for x in X], {}),
    "lone NaN": (lambda x: np.nan if _fails(x) else bowls(x), {"vectorized": False}),
    "lone masked": (lambda x: np.ma.masked if _fails(x) else bowls(x), {"vectorized": False}),
    "a masked entry": (
        lambda x: [np.ma.masked, 0] if _fails(x) else bowls(x),
        {"vectorized": False},
    ),
    "constraint": (bowls, {"constraints": lambda X: np.where(_fails(X), np.nan, -1)}),
    "lone constraint": (
        bowls,
        {"constraints": lambda x: np.nan if _fails(x) else [-1, -1], "vectorized": False},
    ),
}


@every_algorithm
@pytest.mark.parametrize("case", FAILURES)
def test_each_kind_of_failure_is_a_row_of_nan(algorithm, case):
    (function, options), short = FAILURES[case], {"evaluations": 300, "seed": 3}
    rows = problem(lambda X: np.where(_fails(X)[:, None], np.nan, bowls(X)))
    with pytest.warns(RuntimeWarning, match="NaN or infinite"):
        expected = minimize(rows, algorithm, **short)
        result = minimize(problem(function, **options), algorithm, **short)
    assert not _fails(result.X).any()
    if "constraints" not in options and algorithm is not ALL["a user's"]:
        assert_same(result, expected)


def test_lone_failures_from_the_very_first_vector():
    calls = itertools.count()
    task = problem(lambda x: np.nan if next(calls) < 7 else bowls(x), vectorized=False)
    with pytest.warns(RuntimeWarning, match="7 of 200"):
        assert len(minimize(task, "NSGA-II", evaluations=200, seed=1).F) == 100
    with pytest.raises(InputError, match="No solution with finite objectives in 50"):
        minimize(problem(lambda x: np.nan, vectorized=False), evaluations=50)


class Knapsack(pymoo.core.problem.Problem):
    def __init__(self, vtype):
        super().__init__(n_var=5, n_obj=2, n_ieq_constr=1, n_eq_constr=1, xl=0, xu=1, vtype=vtype)

    def _evaluate(self, X, out):
        assert X.dtype.kind in "ib"
        out["F"] = np.column_stack([X @ np.arange(5), X @ -(np.arange(5) ** 2)])
        out["G"], out["H"] = X[:, 4] - 0.5, X.sum(axis=1) - 2


@pytest.mark.parametrize("vtype", [int, np.int32, bool])
def test_a_pymoo_problem_with_integers_and_an_equality(vtype):
    X, _ = minimize(Knapsack(vtype), "NSGA-II", **SHORT).non_dominated()
    assert np.isin(X, [0, 1]).all()
    assert set(X.sum(axis=1)) == {2}
    assert not X[:, 4].any()


@every_algorithm
@pytest.mark.parametrize("name", ["bnh", "welded_beam"])
def test_pymoo_problems_with_constraints(algorithm, name):
    source = pymoo.problems.get_problem(name)
    result = minimize(source, algorithm, **SHORT)
    np.testing.assert_allclose(
        np.hstack([result.F, result.G]), np.hstack(source.evaluate(result.X))
    )
    assert result.feasible.any()


def drive(optimizer, function=bowls, constraints=None, tells=np.inf):
    while not optimizer.done and (tells := tells - 1) >= 0:
        X = optimizer.ask()
        optimizer.tell(function(X), constraints and constraints(X))
    return optimizer.result


def new_optimizer(**options):
    return Optimizer(-1, 5, **{"n_var": 4, "n_obj": 2, **SHORT, **options})


@every_algorithm
def test_ask_and_tell_give_the_bits_of_minimize(algorithm):
    with new_optimizer(algorithm=algorithm) as optimizer:
        assert_same(drive(optimizer), minimize(problem(n_obj=2), algorithm, **SHORT))
    assert optimizer.result.stopped_by == "budget"


def test_an_optimizer_survives_mistakes():
    with new_optimizer(algorithm="NSGA-II") as optimizer:
        assert optimizer.result is None
        with pytest.raises(InputError, match="call ask first"):
            optimizer.tell(np.zeros((100, 2)))
        optimizer.ask()[:] = 0
        with pytest.raises(InputError, match=r"shape \(100, 2\)"):
            optimizer.tell(np.zeros((2, 100)))
        with pytest.raises(InputError, match="constraints=0"):
            optimizer.tell(np.zeros((100, 2)), np.zeros(100))
        assert drive(optimizer, tells=3).stopped_by is None
        assert_same(drive(optimizer), minimize(problem(), "NSGA-II", **SHORT))
        with pytest.raises(InputError, match="has ended"):
            optimizer.ask()


def test_an_optimizer_takes_a_lone_nan_and_raises_its_algorithms_errors():
    class Broken(lsmoea.Algorithm):
        def search(self, run):
            yield run.initial_population(2)
            raise LookupError

    optimizer = new_optimizer(algorithm=Broken())
    with pytest.raises(LookupError) as caught:
        drive(optimizer, lambda X: [np.nan, [1, 2]])
    assert caught.value.partial_result.F.tolist() == [[1, 2]]
    assert optimizer.done


@pytest.mark.parametrize("how", ["close", "drop"])
def test_an_optimizer_leaves_nothing_running_and_resumes(how, tmp_path):
    before, options = threading.active_count(), {"algorithm": "WOF", "journal": tmp_path / "j"}
    optimizer = new_optimizer(**options)
    drive(optimizer, tells=4)
    if how == "close":
        optimizer.close()
        assert (optimizer.result.stopped_by, optimizer.result.evaluations) == ("interrupt", 400)
    else:
        gc.disable()
        del optimizer
        gc.enable()
    assert threading.active_count() == before
    result = drive(new_optimizer(**options), function := Counted())
    assert function.seen == result.evaluations - 400
    assert_same(result, minimize(problem(), "WOF", **SHORT))


@every_algorithm
@pytest.mark.parametrize("seed", range(6))
def test_random_combinations(algorithm, seed, tmp_path):
    """However a run is evaluated, broken and resumed, it has the bits of the plain one."""
    rng = np.random.default_rng([seed, list(ALL.values()).index(algorithm)])

    def maybe(**choices):
        return {name: value for name, value in choices.items() if rng.random() < 0.5}

    shape = maybe(integrality=rng.random(4) < 0.5, maximize=rng.random(2) < 0.5, deterministic=True)
    task = shape | maybe(constraints=limits)
    run = {"algorithm": algorithm, "evaluations": int(rng.integers(300, 2000)), "seed": seed}
    run |= maybe(x0=rng.uniform(-1, 5, (3, 4)), strict_budget=True)
    with warnings.catch_warnings(), ThreadPoolExecutor(1) as pool:
        warnings.filterwarnings("ignore", "No feasible|The front .* single point")
        expected = minimize(problem(n_obj=2, **task), **run)
        assert_array_equal(expected.F, bowls(expected.X))
        function = Counted(rng.integers(1, 60), OSError())
        broken = problem(function, n_obj=2, **task, **maybe(vectorized=False))
        with pytest.raises(OSError):
            minimize(broken, **run, journal=tmp_path / "j", **maybe(seconds=1e6))
        again = minimize(broken, **run, journal=tmp_path / "j", **maybe(workers=pool, seconds=1e6))
        assert_same(again, expected)
        if "constraints" in task:
            assert_array_equal(expected.G, limits(expected.X))
        if "constraints" not in task or algorithm is not ALL["a user's"]:  # whose probe is extra
            optimizer = new_optimizer(**run, **shape, constraints=3 * ("constraints" in task))
            assert_same(drive(optimizer, constraints=task.get("constraints")), expected)


def short(function=bowls, **options):
    return minimize(problem(function), "NSGA-II", evaluations=300, **options)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: short(x0=[1, 1, 9, 1]), r"x0\[2\] = 9.0 is not between -1.0 and 5.0"),
        (lambda: short(x0=[[1] * 4, [np.nan] * 4]), r"x0\[1, 0\] = nan"),
        (lambda: short(x0=[1, 1]), r"x0 must have the shape \(n, 4\)"),
        (lambda: short(seconds=0), "seconds must be"),
        (lambda: short(seconds=np.nan), "seconds must be"),
        (lambda: short(seconds="60"), "seconds must be"),
        (lambda: short(workers=0), "workers must be"),
        (lambda: short(workers="2"), "workers must be"),
        (lambda: short(workers=lambda function, items: None), "must give function"),
        (lambda: short(journal=True), "journal must be the path"),
        (lambda: short(journal="."), "must be a file"),
        (lambda: problem(integrality=[0, 3]), "each of the 4 variables"),
        (lambda: problem(integrality=[0, 1, 2, 3]), "must be one bool"),
        (lambda: lsmoea.Problem(bowls, [0.2], [0.8], integrality=True), "no whole number"),
        (lambda: problem(maximize=[True] * 3, n_obj=2), "each of the 2 objectives"),
        (lambda: problem(maximize="max"), "maximize must be"),
        (lambda: minimize(problem(maximize=[True] * 3), **SHORT), r"shape \(\d+, 3\)"),
        (lambda: problem(constraints=[limits]), "one function"),
        (lambda: minimize(problem(constraints=lambda X: X.T), **SHORT), "output of constraints"),
        (lambda: minimize(problem(constraints=lambda X: None), **SHORT), "output of constraints"),
        (lambda: minimize(problem(constraints=lambda X: X @ X.T), **SHORT), "Earlier vectors"),
        (lambda: minimize(problem(constraints=lambda X: X < 3), **SHORT), "True and False"),
        (lambda: minimize(problem(constraints=2, n_obj=2), **SHORT), r"shape \(\d+, 4\)"),
        (lambda: setattr(problem(), "maximize", True), "cannot be changed"),
        (lambda: setattr(problem(), "constraints", limits), "cannot be changed"),
    ],
)
def test_refusals_name_the_cause(action, message):
    with pytest.raises(InputError, match=message):
        action()


def test_a_function_may_give_its_constraints_itself():
    joint = problem(lambda X: np.hstack([bowls(X), limits(X)]), constraints=3)
    result = minimize(joint, "LSMOF", **SHORT)
    assert_same(result, minimize(problem(constraints=limits), "LSMOF", **SHORT))
    assert_array_equal(joint.evaluate(result.X), result.F)
    assert_array_equal(joint.evaluate_constraints(result.X), result.G)

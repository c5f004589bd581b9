"""Functions that raise, hang or kill their worker, and journals of functions that have changed."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from cases import assert_same, bowls, every_algorithm, limits, problem
from numpy.testing import assert_array_equal

import lsmoea
from lsmoea import InputError, minimize

RUN = {"algorithm": lsmoea.NSGA2(population_size=20), "evaluations": 100, "seed": 1}
pytestmark = pytest.mark.filterwarnings("ignore:.*treated as worst")


def vectors_of(**run):
    seen = []
    minimize(problem(lambda X: seen.extend(X.copy()) or bowls(X), n_obj=2), **RUN | run)
    return np.array(seen)


def failing_on(bad, action, **options):
    """It needs no module of the tests, so that workers start quickly."""

    def function(X):
        if (np.atleast_2d(X) == bad).all(axis=1).any():
            action()
        return ((X[..., None, :] - np.array([[1], [3]])) ** 2).sum(axis=-1)

    return problem(function, n_obj=2, **options)


def as_nan(is_bad):
    return problem(lambda X: np.where(is_bad(X)[:, None], np.nan, bowls(X)), n_obj=2)


FAULTS = {
    "raises": (lambda: 1 / 0, ZeroDivisionError, {}),
    "raises in a worker": (lambda: 1 / 0, ZeroDivisionError, {"workers": 2}),
    "dies": (lambda: os._exit(0), ChildProcessError, {"workers": 2}),
    "exits": (lambda: sys.exit(3), ChildProcessError, {"timeout": 60}),
    "hangs": (lambda: time.sleep(600), TimeoutError, {"timeout": 1.5, "workers": 2}),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_bad_design_is_named_and_can_be_skipped(fault, tmp_path):
    (action, kind, options), bad = FAULTS[fault], vectors_of()[45]
    task, run = (
        failing_on(bad, action, vectorized=False),
        RUN | options | {"journal": tmp_path / "j"},
    )
    with pytest.raises(kind) as caught:
        minimize(task, **run)
    assert_array_equal(caught.value.vector, bad)
    assert repr(float(bad[0])) in caught.value.__notes__[0]
    assert caught.value.partial_result.evaluations >= (59 if fault == "hangs" else 45)
    with pytest.warns(RuntimeWarning, match=f"of 100 evaluations failed.*{kind.__name__}"):
        result = minimize(task, **run, on_error="skip")
    expected = minimize(as_nan(lambda X: (bad == X).all(axis=1)), **RUN)
    assert_same(result, expected)
    assert result.failures == expected.failures >= 1


def test_a_batch_that_fails_again_on_resuming_is_narrowed_to_its_vector(tmp_path):
    bad = vectors_of()[45]
    task = failing_on(bad, lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError) as first:
        minimize(task, **RUN, journal=tmp_path / "j")
    assert first.value.vector is None
    assert_array_equal(first.value.vectors, vectors_of()[40:60])
    with pytest.raises(ZeroDivisionError) as second:
        minimize(task, **RUN, journal=tmp_path / "j")
    assert_array_equal(second.value.vector, bad)
    assert second.value.partial_result.evaluations == 45


@every_algorithm
@pytest.mark.parametrize("vectorized", [True, False])
def test_a_region_that_raises_is_skipped_and_is_no_outage(algorithm, vectorized):
    def is_bad(X):
        return np.atleast_2d(X)[:, 1] < 2

    task = problem(lambda X: 1 / 0 if is_bad(X).any() else bowls(X), n_obj=2, vectorized=vectorized)
    run = {"algorithm": algorithm, "evaluations": 1000, "seed": 1}
    assert_same(minimize(task, **run, on_error="skip"), minimize(as_nan(is_bad), **run))


def test_a_wrong_output_is_never_skipped():
    with pytest.raises(InputError, match="must have the shape"):
        minimize(problem(lambda X: X, n_obj=2), **RUN, on_error="skip")


@pytest.mark.parametrize("sign", [lambda X: 1 / 0, lambda X: bowls(X) * np.nan])
@pytest.mark.parametrize("vectorized", [True, False])
@pytest.mark.parametrize("begins", [0, 60])
def test_an_outage_stops_the_run_and_costs_no_vector(sign, vectorized, begins, tmp_path):
    state = {"left": begins}

    def function(X):
        state["left"] -= len(np.atleast_2d(X))
        return sign(X) if state["left"] < 0 else bowls(X)

    task, run = problem(function, n_obj=2, vectorized=vectorized), RUN | {"evaluations": 400}
    for _ in range(2):
        with pytest.raises(RuntimeError, match="outage"):
            minimize(task, **run, journal=tmp_path / "j", on_error="skip")
    state["left"] = np.inf
    result = minimize(task, **run, journal=tmp_path / "j", on_error="skip")
    assert result.failures == 0
    assert_same(result, minimize(problem(), **run))


def test_the_time_limit_ends_a_hang_and_keeps_what_finished_beside_it(tmp_path):
    release, bad, calls = [], vectors_of()[2], []

    def function(x):
        calls.append(x.copy())
        for _ in range(3000):
            if release or (x != bad).any():
                break
            time.sleep(0.01)
        return bowls(x)

    task, run = problem(function, n_obj=2, vectorized=False), RUN | {"journal": tmp_path / "j"}
    minimize(problem(), **RUN)  # loads the kernels
    with ThreadPoolExecutor(20) as pool:
        partial = minimize(task, **run, workers=pool, seconds=0.5)
        release.append(True)
    assert (partial.stopped_by, partial.evaluations) == ("time", 19)
    assert_same(minimize(task, **run), minimize(problem(), **RUN))
    assert len(calls) == 100 + 1 + 2  # the one that hung, and the two that were checked


@pytest.mark.skipif(os.name == "nt", reason="runs `sleep`")
def test_a_timeout_ends_the_simulator_that_the_function_started(tmp_path):
    def simulate():
        simulator = subprocess.Popen(["sleep", "600"])
        (tmp_path / "pid").write_text(str(simulator.pid))
        simulator.wait()

    with pytest.raises(TimeoutError):
        minimize(failing_on(vectors_of()[0], simulate), **RUN, timeout=1.5)
    try:
        simulator = psutil.Process(int((tmp_path / "pid").read_text()))
        simulator.wait(0.5)
    except psutil.NoSuchProcess:
        pass
    except psutil.TimeoutExpired:
        assert simulator.status() == psutil.STATUS_ZOMBIE


@pytest.mark.parametrize("deterministic", [True, False])
@pytest.mark.parametrize("finished", [True, False])
def test_an_edited_input_file_is_noticed(deterministic, finished, tmp_path):
    data, run = tmp_path / "offset", RUN | {"journal": tmp_path / "j"}
    task = problem(lambda X: bowls(X) + float(data.read_text()), deterministic=deterministic)
    data.write_text("0")
    minimize(task, **run, callback=lambda at: not finished)
    data.write_text("0.001")
    before = run["journal"].read_bytes()
    with pytest.raises(InputError, match="now gives other values"):
        minimize(task, **run)
    assert run["journal"].read_bytes() == before


def test_digits_that_vary_with_the_batch_are_no_change(tmp_path):
    task = problem(lambda X: bowls(X) * (1 + 1e-7 * (len(X) == 1)), n_obj=2, deterministic=True)
    run = RUN | {"journal": tmp_path / "j"}
    assert_same(minimize(task, **run), minimize(task, **run))


def test_a_noisy_function_is_mended_and_resumed_on_the_users_word(tmp_path):
    rng, run = np.random.default_rng(1), RUN | {"journal": tmp_path / "j"}
    broken = problem(lambda X: bowls(X) + rng.random((len(X), 2)))
    first = minimize(broken, **run, callback=lambda at: at.generation == 2)
    mended = problem(lambda X: bowls(X) + abs(rng.random((len(X), 2))))
    with pytest.raises(InputError, match=r"noisy.*trust_journal=True"):
        minimize(mended, **run)
    result = minimize(mended, **run, trust_journal=True)
    assert_array_equal(result.history[2].F, first.F)
    assert result.evaluations == 100


@every_algorithm
@pytest.mark.parametrize("form", ["rows", "lone NaN", "joint"])
def test_an_infeasible_vector_needs_no_objectives(algorithm, form):
    def ball(X):  # a 2,000th of the box
        return ((X - 2) ** 2).sum(axis=-1, keepdims=True) - 0.4

    def rows(X):
        return np.where(ball(X) <= 0, bowls(X), [np.nan, -np.inf])

    task = {
        "rows": problem(rows, constraints=ball),
        "joint": problem(lambda X: np.hstack([rows(X), ball(X)]), constraints=1),
        "lone NaN": problem(
            lambda x: np.nan if ball(x) > 0 else bowls(x),
            constraints=ball,
            vectorized=False,
            n_obj=2,
        ),
    }[form]
    run = {"algorithm": algorithm, "evaluations": 1500, "seed": 1}
    result = minimize(task, **run)
    assert result.failures == 0
    assert result.feasible.any()
    assert_array_equal(result.non_dominated()[1], bowls(result.non_dominated()[0]))


def test_with_nothing_feasible_and_no_objectives_the_least_violating_is_returned(tmp_path):
    task = problem(lambda X: bowls(X) * np.nan, constraints=lambda X: limits(X) + 99)
    with pytest.warns(RuntimeWarning, match='No feasible.*Try the algorithm "auto"'):
        result = minimize(task, **RUN)
    assert limits(result.non_dominated()[0]).sum() == limits(result.X).sum(axis=1).min()
    result.plot(tmp_path / "plot.png")

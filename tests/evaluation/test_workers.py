"""Evaluating in other processes, and on other engines."""

import multiprocessing
import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pymoo.problems
import pytest
from cases import ALL, assert_same, bowls, every_algorithm, limits, problem
from numpy.testing import assert_array_equal

import lsmoea
from lsmoea import InputError, minimize

SHORT = {"evaluations": 300, "seed": 1}


def two_bowls():
    """A lambda that needs no module of the tests, as one in a notebook."""
    centres = np.array([1, 3])
    return lambda X: ((X[..., None, :] - centres[:, None]) ** 2).sum(axis=-1)


def running_workers():
    children = psutil.Process().children(recursive=True)
    return [p for p in children if p.status() != "zombie" and "popen_loky" in " ".join(p.cmdline())]


@every_algorithm
def test_processes_give_the_bits_of_one(algorithm):
    vectorized = list(ALL.values()).index(algorithm) % 2 == 0
    task = problem(two_bowls(), vectorized=vectorized, constraints=lambda X: X[..., 0] - 2)
    assert_same(minimize(task, algorithm, **SHORT, workers=2), minimize(task, algorithm, **SHORT))
    assert not running_workers()


def test_workers_share_the_work_and_do_not_load_lsmoea():
    def function(x):
        import sys

        time.sleep(0.003)
        return [os.getpid(), "lsmoea" in sys.modules]

    seen = []
    minimize(
        problem(function, vectorized=False),
        lsmoea.NSGA2(population_size=600),
        evaluations=1,
        workers=2,
        callback=lambda at: seen.extend(at.F.tolist()),
    )
    pids, loaded = map(set, zip(*seen, strict=True))
    assert len(pids - {os.getpid()}) == 2
    assert loaded == {0}


@pytest.mark.parametrize(
    "make", [lambda: lsmoea.get_problem("WFG4", 3, 30), lambda: pymoo.problems.get_problem("bnh")]
)
def test_built_in_and_pymoo_problems_travel(make):
    assert_same(minimize(make(), **SHORT, workers=2), minimize(make(), **SHORT))


def failing(action):
    """Does that once the second population is evaluated."""
    function, calls = two_bowls(), []
    return lambda X: action() if calls.append(0) or len(calls) > 2 else function(X)


def raising(error):
    def action():
        raise error

    return action


def test_a_worker_that_dies_is_an_error():
    with pytest.raises(ChildProcessError, match="worker process died") as caught:
        minimize(problem(failing(lambda: os._exit(3))), evaluations=9999, workers=2)
    assert len(caught.value.partial_result.F)
    assert not running_workers()


def test_an_exception_comes_back_from_a_worker():
    with pytest.raises(KeyError, match="mine") as caught:
        minimize(problem(failing(raising(KeyError("mine")))), evaluations=9999, workers=2)
    assert caught.value.partial_result.stopped_by == "error"
    assert not running_workers()


def test_an_exception_that_cannot_be_pickled_comes_back_as_text():
    class Odd(Exception):
        def __init__(self, first, second):
            super().__init__(first + second)

    def function(X):
        raise Odd("mi", "ne")

    with pytest.raises(RuntimeError, match="Odd: mine"):
        minimize(problem(function), **SHORT, workers=2)


def test_a_function_that_cannot_travel_is_refused_but_runs_in_threads():
    lock = threading.Lock()
    task = problem(lambda X: lock and bowls(X))
    with pytest.raises(InputError, match="cannot be sent to workers"):
        minimize(task, **SHORT, workers=2)
    with ThreadPoolExecutor(2) as pool:
        assert_same(minimize(task, **SHORT, workers=pool), minimize(task, **SHORT))


def test_the_time_limit_ends_the_workers():
    function = two_bowls()
    task = problem(lambda x: time.sleep(0.05) or function(x), vectorized=False)
    result = minimize(task, lsmoea.NSGA2(population_size=2000), **SHORT, seconds=1, workers=2)
    assert result.stopped_by == "time"
    assert result.evaluations < 100
    assert_array_equal(result.F, function(result.X))
    assert not running_workers()


def test_a_plain_map():
    task = problem(constraints=limits)
    assert_same(minimize(task, **SHORT, workers=map), minimize(task, **SHORT))


def test_a_multiprocessing_pool_takes_a_lambda_and_cannot_hang():
    task = problem(two_bowls(), vectorized=False)
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        assert_same(minimize(task, **SHORT, workers=pool), minimize(task, **SHORT))
        with pytest.raises(ChildProcessError, match="worker process died"):
            minimize(problem(lambda X: os._exit(3)), **SHORT, workers=pool)


def test_a_local_dask_cluster():
    from distributed import Client, LocalCluster

    task = problem(two_bowls(), vectorized=False, constraints=lambda x: x[0] - 2)
    expected = minimize(task, "NSGA-II", **SHORT)
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    local["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, **local) as cluster, Client(cluster) as client:
        for engine in (client, client.get_executor()):
            assert_same(minimize(task, "NSGA-II", **SHORT, workers=engine), expected)
        with pytest.raises(ZeroDivisionError):
            minimize(problem(lambda X: 1 / 0), **SHORT, workers=client)

"""Users' pools: keeping them busy, what is sent to them, and how they can go wrong."""

import contextlib
import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from cases import assert_same, bowls, problem
from numpy.testing import assert_array_equal

import lsmoea
from lsmoea import InputError, minimize

RUN = {"algorithm": "NSGA-II", "evaluations": 1000, "seed": 1}
forking = pytest.mark.skipif(not hasattr(os, "fork"), reason="forks")
pytestmark = pytest.mark.filterwarnings("ignore:.*(treated as worst|use of fork)")


@pytest.mark.parametrize("vectorized", [True, False])
@pytest.mark.parametrize(("n_var", "options"), [(4, {"seconds": 600}), (200_000, {})])
def test_all_workers_work_at_once(n_var, options, vectorized):
    """In spite of a time limit, or of the 32 MB of a batch, which are 20 of the long vectors."""
    everyone = threading.Barrier(30, timeout=20)

    def function(X):
        everyone.wait()
        return bowls(X[..., :4])

    task = problem(function, n_var=n_var, n_obj=2, vectorized=vectorized)
    with ThreadPoolExecutor(30) as pool:
        result = minimize(
            task, lsmoea.NSGA2(population_size=30), evaluations=30, **options, workers=pool
        )
    assert len(result.F) == 30


def heavy(**options):
    data = np.zeros(500_000)  # 4 MB
    return problem(lambda X: bowls(X) + data[0], **options)


class Weighing(ProcessPoolExecutor):
    sent = 0

    def submit(self, *call):
        self.sent += len(pickle.dumps(call))
        return super().submit(*call)


@forking
@pytest.mark.parametrize("vectorized", [True, False])
def test_an_executor_gets_the_data_about_once_a_worker(vectorized):
    with Weighing(2, mp_context=multiprocessing.get_context("fork")) as pool:
        result = minimize(heavy(vectorized=vectorized), **RUN, workers=pool)
    assert_same(result, minimize(problem(), **RUN))
    assert pool.sent < 5 * 4e6


def test_an_engine_whose_workers_keep_nothing_gets_the_data_in_few_chunks():
    class Forgetful:
        copies = 0

        def map(self, function, items):
            for item in items:
                self.copies += len(call := pickle.dumps((function, item))) > 4e6
                with ThreadPoolExecutor(1) as fresh:
                    yield fresh.submit(*pickle.loads(call)).result()

    engine, run = Forgetful(), RUN | {"evaluations": 200}
    assert_same(minimize(heavy(n_obj=2), **run, workers=engine), minimize(problem(), **run))
    assert engine.copies <= 2 * max(8, os.cpu_count())


def exiting(how):
    return problem(lambda x: how(0) if x[0] > 4.8 else bowls(x), n_obj=2, vectorized=False)


@forking
@pytest.mark.parametrize("tasks", [None, 5])
@pytest.mark.parametrize("how", [os._exit, sys.exit])
def test_a_pool_whose_worker_exits_does_not_hang(how, tasks):
    run = RUN | {"evaluations": 100}
    expected = minimize(exiting(lambda _: np.nan), **run)
    with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=tasks) as pool:
        with pytest.raises(ChildProcessError) as caught:
            minimize(exiting(how), **run, workers=pool.map)
        assert caught.value.vector[0] > 4.8
        assert_same(minimize(exiting(how), **run, workers=pool, on_error="skip"), expected)
        pool.close()
        pool.join()
    assert expected.failures


@forking
def test_a_pool_whose_worker_dies_while_it_receives_a_job_does_not_hang(monkeypatch):
    class Lethal:
        def __reduce__(self):
            return os._exit, (1,)

    with multiprocessing.get_context("fork").Pool(2) as pool:
        send = pool.apply_async
        monkeypatch.setattr(pool, "apply_async", lambda call, **rest: send(Lethal(), **rest))
        with pytest.raises(ChildProcessError):
            minimize(problem(), **RUN, workers=pool, on_error="skip")


def test_an_algorithm_cannot_go_on_while_jobs_of_a_failed_batch_are_out():
    class Stubborn(lsmoea.Algorithm):
        def search(self, run):
            with contextlib.suppress(InputError):
                run.initial_population(10)
            yield run.initial_population(10)

    with ThreadPoolExecutor(2) as pool, pytest.raises(InputError, match="caught an error"):
        minimize(problem(lambda X: X, n_obj=2), Stubborn(), evaluations=9, workers=pool)


@forking
def test_a_broken_executor_names_its_suspects_and_is_never_skipped():
    context = multiprocessing.get_context("fork")
    with ProcessPoolExecutor(2, context) as pool, pytest.raises(ChildProcessError) as caught:
        minimize(exiting(os._exit), **RUN, workers=pool, on_error="skip")
    assert caught.value.vectors[:, 0].max() > 4.8


@forking
def test_a_forked_pool_does_not_keep_the_journal_locked(tmp_path):
    run = RUN | {"journal": tmp_path / "j"}
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:  # forks on first use
        minimize(problem(), **run, workers=pool, callback=lambda at: True)
        assert_same(minimize(problem(), **run, workers=pool), minimize(problem(), **RUN))


def nested():
    return minimize(problem(lambda X: X[:, :2] * [1, -1]), **RUN, workers=2).F


@forking
def test_a_run_inside_a_pools_worker_may_have_workers():
    expected = minimize(problem(lambda X: X[:, :2] * [1, -1]), **RUN).F
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_array_equal(pool.apply(nested), expected)


def test_workers_need_no_joblib(monkeypatch):
    for name in ["joblib", *(name for name in sys.modules if name.startswith("joblib."))]:
        monkeypatch.setitem(sys.modules, name, None)
    task, run = problem(lambda X: X[:, :2] * [1, -1]), RUN | {"evaluations": 1}
    assert_array_equal(minimize(task, **run, workers=2).F, minimize(task, **run).F)


def test_workers_share_the_cores_among_their_blas_threads(monkeypatch):
    def function(X):
        import threadpoolctl

        threads = max(pool["num_threads"] for pool in threadpoolctl.threadpool_info())
        return np.column_stack([X[:, 0], np.full(len(X), threads)])

    for name in [name for name in os.environ if name.endswith("_THREADS")]:
        monkeypatch.delenv(name)
    result = minimize(problem(function), **RUN | {"evaluations": 1}, workers=2)
    assert result.F[:, 1].max() <= max(1, os.cpu_count() // 2)


STOPPED_EARLY = """
import time, lsmoea
problem = lsmoea.Problem(lambda x: time.sleep(0.02) or (x[0] > 0.9 and 1 / 0) or x, [0, 0], [1, 1],
                         n_obj=2, vectorized=False)
for seed in range(2):
    try:
        lsmoea.minimize(problem, "NSGA-II", evaluations=500, seed=seed, workers=2)
    except ZeroDivisionError:
        print("raised")
"""


def test_workers_that_are_ended_early_print_nothing():
    minimize(problem(), **RUN)  # or the notice of compiling would be printed
    done = subprocess.run([sys.executable, "-c", STOPPED_EARLY], capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == (["raised"] * 2, "")


def test_a_function_that_a_worker_cannot_load_is_never_skipped():
    class Unloadable:
        def __call__(self, X):
            return bowls(X)

        def __reduce__(self):
            return int, ("not a number",)

    with pytest.raises(ValueError, match="not a number"):
        minimize(problem(Unloadable()), **RUN, workers=2, on_error="skip")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"timeout": 5, "workers": map}, "Give workers a number"),
        ({"timeout": 0}, "timeout must be"),
        ({"on_error": "skp"}, "Did you mean 'skip'"),
    ],
)
def test_refusals_name_the_cause(options, message):
    with pytest.raises(InputError, match=message):
        minimize(problem(), **RUN, **options)


def test_an_engine_that_queues_does_not_overrun_the_time_limit():
    def eager(function, items):
        return [function(item) for item in items]

    minimize(problem(), **RUN)
    task = problem(lambda x: time.sleep(0.05) or bowls(x), n_obj=2, vectorized=False)
    result = minimize(task, **RUN, workers=eager, seconds=0.3)
    assert result.stopped_by == "time"
    assert result.evaluations < 20

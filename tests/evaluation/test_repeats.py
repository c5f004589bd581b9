"""Vectors that a run repeats, and the seeds of a noisy function."""

import random
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from cases import Counted, assert_same, bowls, every_algorithm, limits, problem
from numpy.testing import assert_array_equal

import lsmoea
from lsmoea import InputError, minimize

RUN = {"algorithm": lsmoea.NSGA2(population_size=20), "evaluations": 200, "seed": 1}


@every_algorithm
@pytest.mark.filterwarnings("ignore:The front")
@pytest.mark.parametrize("constraints", [None, limits])
def test_a_deterministic_function_of_integers_gets_no_vector_twice(
    algorithm, constraints, tmp_path
):
    run, function = {"algorithm": algorithm, "evaluations": 1500, "seed": 1}, Counted()
    shape = {"integrality": True, "constraints": constraints}
    task = problem(function, **shape, deterministic=True)
    minimize(task, **run, journal=tmp_path / "j", callback=lambda at: at.evaluations > 300)
    result = minimize(task, **run, journal=tmp_path / "j", trust_journal=True)
    assert function.seen == len(np.unique(np.vstack(function.batches), axis=0))
    assert_same(result, minimize(problem(**shape), **run))
    X, _ = result.non_dominated()
    assert len(X) == len(np.unique(X, axis=0))


def test_the_values_of_a_continued_run_are_remembered():
    task = problem(function := Counted(), integrality=True, deterministic=True)
    first = minimize(task, **RUN)
    function.batches.clear()
    minimize(task, **RUN | {"seed": 2}, x0=first)
    checked, *searched = function.batches
    assert len(checked) == 4
    assert not {*map(bytes, np.vstack(searched))} & {*map(bytes, first.X)}


def test_what_is_remembered_is_bounded(monkeypatch):
    monkeypatch.setattr("lsmoea.evaluation.memory.MOST_BYTES", 2000)
    function = Counted()
    result = minimize(problem(function, integrality=True, deterministic=True), **RUN)
    assert len(np.unique(np.vstack(function.batches), axis=0)) < function.seen < 200
    assert_same(result, minimize(problem(integrality=True), **RUN))


def noisy(X, seeds):
    noise = [np.random.default_rng(seed).random(2) for seed in np.atleast_1d(seeds)]
    return bowls(X) + np.reshape(noise, (*X.shape[:-1], 2))


def test_a_seeded_function_gives_the_same_bits_however_it_is_run(tmp_path):
    expected = minimize(problem(noisy, seeded=True), **RUN)
    task = problem(noisy, seeded=True, vectorized=False)
    minimize(task, **RUN, journal=tmp_path / "j", callback=lambda at: at.generation == 3)
    assert_same(minimize(task, **RUN, journal=tmp_path / "j", workers=2), expected)
    with ThreadPoolExecutor(3) as pool:
        assert_same(minimize(problem(noisy, seeded=True), **RUN, workers=pool), expected)
    assert task.evaluate([1, 1, 1, 1]).tolist() != [0, 16]


def test_each_evaluation_has_a_seed_of_its_own():
    seen = {"f": [], "g": []}
    task = problem(
        lambda X, seeds: seen["f"].extend(seeds) or bowls(X),
        constraints=lambda X, seeds: seen["g"].extend(seeds) or X - 9,
        equalities=lambda X, scale=0: X[:, 0] * scale,
        seeded=True,
    )
    total = sum(minimize(task, "LSMOF", evaluations=5000, seed=s).evaluations for s in (1, 2))
    assert seen["f"] == seen["g"]
    assert len(set(seen["f"])) == total
    assert 0 <= min(seen["f"]) < max(seen["f"]) < 2**31


class Simulator:
    def __init__(self, generator):
        self.parts = {"noise": [generator]}

    def run(self, X):
        return bowls(X)


class InThisProcess:
    map = staticmethod(map)


@pytest.mark.parametrize(
    "generator", [np.random.default_rng(), np.random.RandomState(), random.Random(), None]
)
def test_a_generator_that_is_copied_to_workers_is_warned_of(generator):
    task = problem(Simulator(generator).run)
    with warnings.catch_warnings(record=True) as caught, ThreadPoolExecutor(2) as threads:
        warnings.simplefilter("always")
        for workers in (1, threads, InThisProcess()):
            minimize(task, **RUN, workers=workers)
    found = [(each.filename, "seeded=True" in str(each.message)) for each in caught]
    assert found == ([(__file__, True)] if generator else [])


@pytest.mark.parametrize(
    ("options", "message"),
    [({}, r"must take \(X, seeds\)"), ({"function": noisy, "deterministic": True}, "not determ")],
)
def test_a_problem_that_cannot_be_seeded_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        problem(**options, seeded=True)


def test_results_keep_their_rows_when_threads_finish_out_of_order():
    with ThreadPoolExecutor(7) as pool:
        task = problem(integrality=True, deterministic=True, vectorized=False)
        result = minimize(task, **RUN, workers=pool)
    assert_array_equal(result.F, bowls(result.X))
    assert_same(result, minimize(task, **RUN))

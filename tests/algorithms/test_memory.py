"""The estimate of memory, against small runs. benchmarks/speed/scaling.py has large ones."""

import tracemalloc
from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest

import lsmoea
from lsmoea.algorithms import ALGORITHMS
from lsmoea.algorithms.dvs import brood
from lsmoea.api.driver import Driver
from lsmoea.api.memory import PROCESS_BYTES, Sizes, memory_need
from lsmoea.core import errors, population
from lsmoea.core.options import checked_options

N_VAR = 2000
BOOKKEEPING = 900_000  # bytes of history and small tables, which do not grow with D
LARGE = Sizes(100_000, 3, 200_000)


def estimate_over_use(monkeypatch, name, problem, budget):
    """Without the interpreter. Rows of the pool count once they are opened."""
    monkeypatch.setattr(population, "_SPARE_ROWS", 5)  # These three are as at D = 100,000.
    monkeypatch.setattr(population, "_CACHED_BYTES", 0)
    monkeypatch.setattr(brood, "LARGEST_STORED", brood.LARGEST_STORED * N_VAR // LARGE.n_var)
    pools = set()
    options = {"evaluations": budget, "seed": 1}
    lsmoea.minimize(problem, name, **options)  # It loads the kernels.
    tracemalloc.start()
    try:
        lsmoea.minimize(
            problem, name, callback=lambda at: pools.add(at._population.pool), **options
        )
        traced = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    (pool,) = pools
    need = memory_need(ALGORITHMS[name], Sizes.of(problem, checked_options(options)))
    assert pool._opened <= need.rows
    return (need.size - PROCESS_BYTES + BOOKKEEPING) / (traced - pool.X[pool._opened :].nbytes)


@pytest.mark.parametrize(
    ("name", "n_obj", "budget"),
    [
        *((name, 3, 20_000) for name in ("NSGA-II", "FDV", "LMOCSO", "LMOEA-DS", "WOF")),
        *((name, 2, 20_000) for name in ("FDV-swarm", "MOEAD-DE", "DGEA", "LERD")),
        ("LSMOF", 3, 10_000),
        ("LSMOEA-DVS", 3, 40_000),
        ("Descent", 3, 10 * N_VAR),
        ("Descent", 2, 200 * N_VAR),
        ("Descent", 3, 200 * N_VAR),
        ("SQP", 2, 100 * N_VAR),
    ],
)
def test_the_estimate_is_a_little_above_what_a_run_holds(monkeypatch, name, n_obj, budget):
    problem = lsmoea.get_problem("DTLZ2", n_obj, N_VAR)
    assert 1 <= estimate_over_use(monkeypatch, name, problem, budget) <= 1.5


@pytest.mark.parametrize("name", ["LSMOEA-DVS-c", "LSMOEA-DVS-first-reading-c"])
def test_dvs_without_offspring_holds_no_more_than_its_estimate(monkeypatch, name):
    """The estimate is lower only if dominated members never survive."""
    problem = lsmoea.get_problem("LSMOP1", 2, N_VAR)
    need = memory_need(lsmoea.DVS(), LARGE)
    assert memory_need(ALGORITHMS["LSMOEA-DVS-first-reading-c"], LARGE).size < 0.8 * need.size
    assert estimate_over_use(monkeypatch, name, problem, 150_000) >= 1


def test_sqp_holds_little_if_it_ends_within_its_first_model(monkeypatch):
    """Its first sample is only 20 at this budget, where a large run's is 100."""
    problem = lsmoea.get_problem("DTLZ2", 3, N_VAR)
    assert 1 <= estimate_over_use(monkeypatch, "SQP", problem, N_VAR // 2) <= 3.5


def test_a_users_function_and_what_is_kept_for_a_partial_result_count(monkeypatch):
    def function(X):
        rest = np.square(X[:, 1:]).mean(axis=1)
        return np.column_stack([X[:, 0] + rest, rest - X[:, 0]])

    monkeypatch.setattr(lsmoea.Problem, "_batch_size", 41)  # as at D = 100,000
    problem = lsmoea.Problem(function, -1, 1, n_var=N_VAR)
    assert 1 <= estimate_over_use(monkeypatch, "WOF", problem, 8000) <= 1.5


def test_16_gb_admit_descent_at_a_million_variables_unless_the_run_is_long(monkeypatch):
    monkeypatch.setattr(errors, "_installed_memory", lambda: 16e9)
    problem = lsmoea.get_problem("DTLZ2", 3, 10**6)
    for name in ("Descent", "auto"):
        driver = Driver(problem, name, checked_options({"evaluations": 200_000}))
        assert 8 * problem.n_var * driver._rows < 16e9  # Linux would refuse a larger pool.
        with pytest.raises(lsmoea.InputError, match="GB of memory"):
            Driver(problem, name, checked_options({"evaluations": 5 * 10**7}))


@pytest.mark.parametrize("base", [lsmoea.DVS, lsmoea.Descent, lsmoea.SQP, lsmoea.NSGA2])
def test_a_subclass_may_state_its_own_vectors(base):
    @dataclass(frozen=True, kw_only=True)
    class Plain(base):
        pass

    class Greedy(Plain):
        def vectors_held(self):
            return super().vectors_held() + 10**12

    class Heir(Greedy):
        pass

    class Modest(Plain):
        def vectors_held(self):
            return super().vectors_held() + 1

    class Frugal(Plain):
        def vectors_held(self):
            return 10

    built_in = memory_need(base(), LARGE)
    assert memory_need(Plain(), LARGE) == built_in
    assert memory_need(Frugal(), LARGE).size < built_in.size <= memory_need(Modest(), LARGE).size
    with pytest.raises(lsmoea.InputError, match="GB of memory"):
        lsmoea.minimize(lsmoea.get_problem("DTLZ2", 2, 10), Heir(), evaluations=100)


def test_constraints_a_jacobian_and_fixed_variables_raise_the_estimate_of_sqp():
    short = LARGE._replace(budget=50_000)
    need = partial(memory_need, lsmoea.SQP())
    assert need(LARGE) < need(LARGE._replace(n_constraints=10))
    assert need(LARGE._replace(n_constraints=10)) < need(LARGE._replace(n_constraints=None))
    assert 3 * need(short).size < need(short._replace(has_jacobian=True)).size
    assert 3 * need(short).size < need(short._replace(n_fixed=90_000)).size

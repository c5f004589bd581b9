"""Each fused kernel and each way of saving memory gives the bits of the plain steps."""

import copy
import gc
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import lsmoea
from lsmoea.algorithms.dvs import brood
from lsmoea.algorithms.dvs.kernels import nearest_per_vector
from lsmoea.algorithms.fdv.kernels import round_to_grid
from lsmoea.algorithms.lmocso import kernels as swarm
from lsmoea.algorithms.wof import Groups
from lsmoea.core.random import Random
from lsmoea.kernels import bitonic, lines, rows, sorting, variation
from lsmoea.kernels.compiler.expand import expand
from lsmoea.kernels.compiler.lanes import NARROW, WIDTH, splat, store
from lsmoea.kernels.compiler.loops import strides
from lsmoea.operators import genetic, mutate, nsga2, survive, tournament
from lsmoea.operators.lines import LOWER, UPPER, Lines
from lsmoea.operators.selection import rank
from lsmoea.operators.variation import mutate_fresh

AWKWARD = [-np.inf, -1e308, -1.0, -5e-324, -0.0, 0.0, 5e-324, 1.0, 1 + 2**-52, 1 + 2**-51, np.inf]


def twins(n_var=37):
    problem = lsmoea.get_problem("WFG4", 3, n_var)
    return [lsmoea.Run(problem, budget=10**9, seed=1) for _ in range(2)]


def assert_same(first, second):
    assert_array_equal(first.F, second.F)
    assert_array_equal(first.X, second.X)


def test_strides_count_as_range_does():
    listed = numba.njit(lambda start, stop, step: [i for i in strides(start, stop, step)])  # noqa: C416
    for limits in [(0, 0, 8), (5, 2, 1), (0, 16, 8), (0, 17, 8), (-3, 4, 2)]:
        assert listed(*limits) == list(range(*limits))


def test_expanding_into_every_choice_of_lanes():
    spread = numba.njit(lambda x, bits, out: store(out, 0, expand(x, 3, bits, splat(-1.0))))
    values, found = np.random.default_rng(1).random(3 + WIDTH), np.empty(WIDTH)
    for bits in range(2**WIDTH):
        expected, chosen = np.full(WIDTH, -1.0), bits >> np.arange(WIDTH) & 1 == 1
        expected[chosen] = values[3 : 3 + chosen.sum()]
        spread(values, np.uint64(bits), found)
        assert_array_equal(found, expected)


def test_the_network_sorts_down_columns():
    @numba.njit
    def sort(values, rows):
        bitonic.sort_narrow_columns(values)
        for row in range(len(rows)):
            store(rows, WIDTH * row, bitonic.sorted_row(values, row))

    for size in 2 ** np.arange(5, 15):
        values = np.random.default_rng(size).normal(size=size).round(3) + 0.0  # ties, but no -0
        expected, wide = np.sort(values), np.empty((size // WIDTH, WIDTH))
        sort(values, wide)
        assert_array_equal(values.reshape(-1, NARROW).T.ravel(), expected)
        assert_array_equal(wide.T.ravel(), expected)


sorted_rows = numba.njit(lambda *arguments: sorting.sorted_rows(*arguments))


@given(st.integers(0, 1000), st.sampled_from([0, 1, 31, 32, 33, 700]), st.integers(0, 2))
def test_rows_are_sorted_stably(seed, count, start):
    rng = np.random.default_rng(seed)
    table, some = rng.choice(AWKWARD, (50, 3)), rng.integers(50, size=count)
    expected = np.lexsort(table[some, start:].T[::-1])
    assert_array_equal(sorted_rows(table, some, start, 3), expected)


def test_the_pools_bookkeeping():
    ids = np.array([5, -3, 0, -9, 5, -4, 2])
    assert_array_equal(rows.unused(ids, 7), np.setdiff1d(np.arange(7), ids))
    assert rows.give_rows(ids, -4, 2, np.array([10, 11, 12])).tolist() == [1, 0]
    assert ids.tolist() == [5, 10, 0, -9, 5, 11, 2]


@pytest.mark.parametrize("n_var", [1, 7, 8, 9, 16, 30])
def test_gathering_rows_writes_nothing_else(n_var):
    X, some = np.random.default_rng(n_var).random((5, 40)), np.array([4, 0, 4])
    out = np.full((4, n_var), -1.0)
    rows.gather(X, some, out[:3])
    assert_array_equal(out, [*X[some, :n_var], [-1.0] * n_var])


def test_steps_along_lines():
    low, high, distances = np.array([[0.0, 2, 1, 3], [1, 2, 1, 7], [1, 1, 0, 1]])
    line, t = lines.draw_steps(low, high, distances, 5, Random(1).state)
    kept = np.ones((4, 5), dtype=bool)
    kept[1, 1:] = False
    assert_array_equal(line, kept.nonzero()[0])
    assert_array_equal(t, (low[:, None] + (high - low)[:, None] * Random(1).uniform(4, 5))[kept])


def test_the_nearest_point_of_each_vector():
    F, vectors = np.random.default_rng(1).random((2, 40, 3))
    gaps = F - F.min(axis=0)
    vector, length = (gaps @ oracles.unit(vectors).T).argmax(axis=1), np.linalg.norm(gaps, axis=1)
    nearest, occupied, distances = nearest_per_vector(F, vectors)
    assert_array_equal(occupied, np.unique(vector))
    assert_array_equal(nearest, [np.where(vector == k, length, 9).argmin() for k in occupied])
    assert distances == pytest.approx(length[nearest])


@pytest.mark.parametrize("lower", [0.0, -1.5])
def test_rounding_with_and_without_a_lower_bound_of_zero(lower):
    lower = np.where(np.arange(1100) == 600, lower, 0.0)
    run = lsmoea.Run(lsmoea.Problem(lambda X: X[:, :2], lower, 2.0, n_obj=2), budget=1, seed=1)
    members = run.sample(20)
    expected = oracles.rounded(members.X, lower, 2.0, 1)
    round_to_grid(run.pool.X, members.ids, run.box, 1100, 10)
    assert_array_equal(members.X, expected)


@pytest.mark.parametrize("size", [2, 11, 100])
def test_a_generation_of_nsga2(size):
    run, twin = twins()
    fused, plain = rank(run.initial_population(size)), rank(twin.initial_population(size))
    for _ in range(10):
        fused = nsga2.generation(run, fused)
        children = twin.evaluate(genetic(twin, tournament(twin, plain, size)))
        plain = survive(plain.members + children, size)
        assert_same(fused.members, plain.members)
        assert_array_equal(fused[1:], plain[1:])


def test_parents_without_objectives_are_not_ranked():
    run, _ = twins()
    parents = lsmoea.operators.Ranked(run.sample(4), np.ones(4, dtype=np.int64), np.ones(4))
    with pytest.raises(lsmoea.InputError, match="never evaluated"):
        nsga2.generation(run, parents)


def test_the_swarms_offspring():
    losers, winners = np.arange(20).reshape(2, 10)
    run, twin = twins()
    particles, velocities, free = run.initial_population(20), run.sample(20), run.sample(30)
    given = (run.pool.X, particles.ids, velocities.ids, particles.raw_F, losers, winners)
    ids, F, velocity_ids, _ = swarm.offspring(*given, free.ids, run.box, 37, run.random.state)

    particles, velocities, free = twin.initial_population(20), twin.sample(20), twin.sample(30)
    moved, faster = twin.pool.allocate(10), twin.pool.allocate(10)
    parts = (particles[losers], velocities[losers], particles[winners], moved, faster)
    swarm.follow(twin.pool.X, *(part.ids for part in parts), twin.box, 37, twin.random.state)
    children = mutate_fresh(twin, moved) + mutate(twin, particles[winners])
    assert_array_equal(run.pool.X[ids, :37], children.X)
    assert_array_equal(F, children.F)
    assert_array_equal(run.pool.X[velocity_ids, :37], (velocities + faster + velocities[winners]).X)


def test_weighted_vectors_are_evaluated_as_they_are_built():
    run, _ = twins()
    members = run.initial_population(3)
    weighted = run.evaluate(
        Groups(run, members[0]).transform(members, 2 * run.random.uniform(7, 4))
    )
    assert_same(weighted, run.evaluate(copy.copy(weighted).X))


@pytest.mark.parametrize("count", [2, 31])
def test_a_deferred_brood_is_the_stored_one(count, monkeypatch):
    found = []
    for run, limit in zip(twins(600), (2**40, 0), strict=True):
        monkeypatch.setattr(brood, "LARGEST_STORED", limit)
        stored = run.sample(4)
        rays = Lines.from_landmarks(run, [LOWER, UPPER], stored)
        members = stored + rays.sample(np.zeros(8), rays.distances, 2)
        children = run.evaluate(brood.offspring(run, members, run.random.integers(20, count)))
        assert bool(children.recipes) == (limit == 0)
        found.append((children, run.random.state))
    assert_same(found[0][0], found[1][0])
    assert_array_equal(found[0][1], found[1][1])


@pytest.mark.parametrize(
    "problem",
    [
        lsmoea.get_problem("DTLZ2", 3, 40),
        lsmoea.Problem(
            lambda X: X[:, :2] + X[:, 2:4], 0, 1, n_var=9, constraints=lambda X: 0.3 - X[:, :1]
        ),
    ],
)
@pytest.mark.parametrize("strict", [False, True])
def test_deferring_every_brood_changes_no_run(problem, strict, monkeypatch):
    def digest():
        return lsmoea.minimize(problem, evaluations=5200, seed=1, strict_budget=strict).digest

    usual = digest()
    monkeypatch.setattr(brood, "LARGEST_STORED", 0)
    assert digest() == usual


def test_a_deferred_brood_takes_few_rows(monkeypatch):
    def rows_opened():
        opened, problem = [], lsmoea.get_problem("DTLZ2", 3, 5000)
        lsmoea.minimize(
            problem,
            evaluations=60_000,
            seed=1,
            callback=lambda at: opened.append(at._population.pool._opened),
        )
        return max(opened)

    stored = rows_opened()
    monkeypatch.setattr(brood, "LARGEST_STORED", brood.LARGEST_STORED // 10)  # as at D = 50,000
    assert 100 < rows_opened() < lsmoea.DVS().vectors_held() < stored


def test_other_threads_go_on_during_a_kernel():
    """The kernel rewrites a row many times. With the GIL held, nobody could see it in between."""
    run, _ = twins(5000)
    members, seen = run.sample(1), set()
    arguments = (run.pool.X, members.ids.repeat(200_000), run.box, run.n_var, run.random.state)
    thread = threading.Thread(target=variation.fill_uniform, args=arguments)
    thread.start()
    while thread.is_alive():
        seen.add(run.pool.X[members.ids[0], 0])
        time.sleep(0)
    assert len(seen) > 3


def test_runs_in_threads_keep_their_bits():
    def digest(name):
        return lsmoea.minimize(problem, name, evaluations=10_000, seed=1).digest

    problem, names = lsmoea.get_problem("WFG9", 3, 300), ["LSMOEA-DVS", "LMOCSO", "WOF", "Descent"]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(digest, 2 * names)) == 2 * list(map(digest, names))
    assert gc.isenabled()  # Compiling turns it off for a while.

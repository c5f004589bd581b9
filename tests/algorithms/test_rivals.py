"""FDV's swarm, the filtered LMOCSO, MOEA/D-DE, DGEA and LERD: their steps, costs and quirks."""

import copy
import csv
import itertools
import runpy
from pathlib import Path

import numba
import numpy as np
import oracles
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lsmoea
from lsmoea.algorithms import lerd
from lsmoea.algorithms.dgea import kernels as dgea
from lsmoea.algorithms.fdv.kernels import swarm_offspring
from lsmoea.core.random import Random
from lsmoea.kernels.random import fill_words
from lsmoea.operators.lines import Lines

SECOND_PAPER = Path(__file__).parents[2] / "benchmarks/fidelity/second_paper.py"


def plane(n_var, lower=-1.0, upper=3.0):
    problem = lsmoea.Problem(lambda X: X[:, :2], lower, upper, n_var=n_var, n_obj=2)
    return lsmoea.Run(problem, budget=10**9, seed=1)


def checkpoints(algorithm, problem, budget):
    seen = []
    lsmoea.minimize(
        problem,
        algorithm,
        evaluations=budget,
        seed=1,
        callback=lambda at: seen.append((at.evaluations, at.F)),
    )
    return seen


def uniform_rows(random, count, n_var):
    """What a kernel draws for a whole row at once."""
    draw = numba.njit(lambda state, words, n: fill_words(state, words, n))
    words = np.empty((count, n_var + 16), np.uint64)
    for row in words:
        draw(random.state, row, n_var)
    return (words[:, :n_var] >> np.uint64(12)) / 2**52


@pytest.mark.parametrize("algorithm", ["LMOCSO-filtered", "FDV-swarm"])
def test_no_particle_of_a_filtered_swarm_is_dominated(algorithm):
    problem = lsmoea.get_problem("LSMOP1", 2, 100)
    assert not any(oracles.dominates(F).any() for _, F in checkpoints(algorithm, problem, 5000))
    assert any(oracles.dominates(F).any() for _, F in checkpoints("LMOCSO", problem, 5000))


def test_the_swarm_of_fdv_pays_three_for_a_pair_and_later_two():
    seen = checkpoints("FDV-swarm", lsmoea.get_problem("DTLZ2", 3, 30), 10_000)
    for (used, F), (later, _) in itertools.pairwise(seen):
        assert later - used == (3 if used < 8000 else 2) * max(1, len(F) // 2)


def test_the_swarm_of_fdv_rounds_winners_too():
    batches = []
    problem = lsmoea.Problem(lambda X: batches.append(X) or X[:, :2], 0, 1, n_var=20, n_obj=2)
    lsmoea.minimize(problem, "FDV-swarm", evaluations=2000, seed=1)
    early = np.concatenate(batches)[100:1200]
    assert_allclose(early, early.round(1), atol=1e-12)


def test_the_move_of_fdvs_swarm():
    n_var, random = 2003, Random(2)
    run = plane(n_var)
    members, free = run.sample(4), run.pool.allocate(5)
    x, winner, v, _ = members.X
    twin = copy.deepcopy(random)
    (r1, r2), (u,) = twin.uniform(1, 2)[0], uniform_rows(twin, 1, n_var)
    pair = members.ids[:2], members.ids[2:], np.array([0]), np.array([1])
    rows, velocities = swarm_offspring(run.pool.X, *pair, 2, free.ids, run.box, n_var, random.state)
    first, second = r1 * v + r2 * (winner - x), r1 * u + r2 * (winner - x)
    assert_array_equal(run.pool.X[velocities[2:], :n_var], [first, second, members.X[3]])
    moved = oracles.clip(np.array([x + first, x + second + r1 * (second - u), winner]), -1, 3)
    assert 0 < np.count_nonzero(run.pool.X[rows, :n_var] != moved) < 12  # the mutations


def test_the_steps_of_dgea():
    run = plane(45)
    members = run.sample(7)
    lines = Lines(run, members[[0, 0, 0]], members[1:4])
    along = oracles.unit(members.X[1:4] - members.X[0]) @ members.X.T
    assert_allclose(lines.projections(members), along)
    assert_allclose(dgea.deviations(along), along.std(axis=1, ddof=1))
    assert dgea.deviations(np.array([[np.nan]])).tolist() == [0]
    assert stats.kstest(dgea.normal(run.random.state, 50_001), "norm").pvalue > 0.001


def test_an_end_of_dgea_at_its_origin_sends_its_children_to_the_upper_corner():
    batches = []

    def agreeing(X):  # One member dominates all others, so it is the origin and soon an end too.
        batches.append(X)
        return X.sum(axis=1, keepdims=True) * [1, 1]

    lsmoea.minimize(lsmoea.Problem(agreeing, 0, 1, n_var=50), "DGEA", evaluations=600, seed=1)
    at_corner = (np.concatenate(batches) == 1).mean(axis=1) > 0.8
    assert at_corner.sum() > 0 == at_corner.sum() % 10


@pytest.mark.parametrize(
    ("n_obj", "size", "budget", "used"),
    [(3, 153, 100_000, 100_908), (2, 100, 150_000, 151_340), (3, 100, 200_000, 203_098)],
)
def test_lerd_ends_with_a_whole_cycle(n_obj, size, budget, used):
    problem, algorithm = lsmoea.get_problem("DTLZ2", n_obj, 10), lsmoea.LERD(population_size=size)
    assert lsmoea.minimize(problem, algorithm, evaluations=budget, seed=1).evaluations == used


def test_the_kernels_of_lerd():
    run, random = plane(21, 0.2), Random(3)
    members, samples = run.sample(5), run.pool.allocate(4)
    X = members.X
    ranges = lerd.kernels.variable_ranges(run.pool.X, members.ids, 21)
    assert_array_equal(ranges[:21], np.ptp(X, axis=0))

    masks = np.zeros((2, run.pool.X.shape[1]))
    masks[:, :21] = np.random.default_rng(1).random((2, 21)) < 0.5
    drawn = 0.25 * ranges[:21] * uniform_rows(copy.deepcopy(random), 4, 21)
    given = members.ids[2], masks, ranges, samples.ids, run.box, 21, random.state
    lerd.kernels.fill_samples(run.pool.X, *given)
    expected = np.where(masks[[0, 0, 1, 1], :21], drawn, X[2]).clip(0.2, 3)
    assert_array_equal(samples.X, expected)

    lerd.kernels.copy_unmasked(run.pool.X, members.ids[:4], samples.ids, masks[0], 21)
    assert_array_equal(samples.X, np.where(masks[0, :21], expected, X[:4]))


@pytest.mark.parametrize("algorithm", [lsmoea.MOEADDE, lsmoea.LERD])
def test_too_few_weight_vectors_are_refused_before_any_evaluation(algorithm):
    problem = lsmoea.Problem(lambda X: 1 / 0, 0, 1, n_var=5, n_obj=3)
    with pytest.raises(lsmoea.InputError, match="gives 10 weight vectors for 3 objectives"):
        lsmoea.minimize(problem, algorithm(population_size=14), evaluations=100)


@pytest.mark.parametrize("name", ["LSMOEA-DVS", "NSGA-II", "FDV-swarm", "MOEAD-DE", "DGEA", "LERD"])
def test_the_real_population_size_is_that_of_the_first_population(name):
    batches = []
    problem = lsmoea.Problem(lambda X: batches.append(len(X)) or X, 0, 1, n_var=10, n_obj=10)
    lsmoea.minimize(problem, name, evaluations=1, seed=1)
    size = lsmoea.get_algorithm(name).real_population_size(10)
    assert batches[0] == size == (100 if name == "NSGA-II" else 65)


@pytest.mark.parametrize("name", ["LMOEA-DS", "DGEA", "FDV", "LERD", "NSGA-II"])
def test_the_committed_runs_for_the_second_paper_are_of_this_code(name):
    script = runpy.run_path(str(SECOND_PAPER))
    cells = csv.DictReader(script["PUBLISHED"].read_text().splitlines())
    cell = next(cell for cell in cells if cell["algorithm"] == name)
    runs = script["read_runs"]()
    assert len(runs) == 180
    assert script["igd_of"](cell, 20) == pytest.approx(runs[script["key_of"](cell)][-1], rel=1e-6)

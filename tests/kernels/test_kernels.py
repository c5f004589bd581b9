"""Each kernel against a plain NumPy statement of its formula."""

import copy
import math

import moocore
import numba
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from sklearn.cluster import KMeans

import lsmoea
from lsmoea.algorithms.fdv.kernels import round_to_grid
from lsmoea.algorithms.lmocso import kernels as swarm
from lsmoea.algorithms.lsmof import kernels as weights
from lsmoea.core.random import Random
from lsmoea.kernels import angles, dominance, kmeans, maths
from lsmoea.kernels.compiler.lanes import WIDTH, load, store
from lsmoea.kernels.random import fill_words
from lsmoea.operators import variation as operators
from lsmoea.operators.lines import LOWER, UPPER, Lines

EPS = np.finfo(float).eps


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def make_run(n_var, lower=-1.0, upper=3.0):
    problem = lsmoea.Problem(lambda X: X[:, :2], lower, upper, n_var=n_var, n_obj=2)
    return lsmoea.Run(problem, budget=10**9, seed=1)


def on_lanes(function, x):
    @numba.njit
    def apply(values):
        for j in range(0, len(values), WIDTH):
            store(values, j, function(load(values, j)))
        return values

    return apply(np.resize(x, len(x) + -len(x) % WIDTH))[: len(x)]


def test_elementary_functions(rng):
    turns = np.append(rng.uniform(-30, 30, 10_000), [0, 7])
    cosines = on_lanes(maths.cos_turns, turns)
    assert_allclose(cosines, np.cos(2 * np.pi * (turns - turns.round())), rtol=0, atol=8 * EPS)
    assert cosines[-2:].tolist() == [1, 1]
    x = np.concatenate([10 ** rng.uniform(-323, 280, 5000), rng.uniform(0.5, 2, 5000), [1]])
    assert_allclose(on_lanes(maths.log2, x), np.log2(x), rtol=4 * EPS)
    t = np.append(rng.uniform(-1020, 1020, 10_000), 0)
    assert_allclose(on_lanes(maths.exp2, t), np.exp2(t), rtol=2 * EPS)
    cosine = np.append(rng.random(10_000), [0, 1, np.nan])
    assert_allclose(angles.arccosines(cosine), np.arccos(cosine), rtol=8 * EPS)


def test_scalar_functions(rng):
    @numba.njit
    def apply(x):
        return (*maths.sin_cos(x), maths.scalar_power(x, 0.02), maths.scalar_exp(-x))

    for x in [0, 1, math.pi / 2, 1e-310, *rng.uniform(0, 33, 1000)]:
        expected = [math.sin(x), math.cos(x), x**0.02, math.exp(-x)]
        assert_allclose(apply(float(x)), expected, rtol=(4 + 2 * x) * EPS)
    assert apply(math.pi / 2)[:2] == (1.0, math.cos(math.pi / 2))


def test_random_streams_are_numpys():
    streams = [np.random.SFC64(child) for child in np.random.SeedSequence(5).spawn(WIDTH + 1)]
    random, words = Random(5), np.empty(10 * WIDTH, np.uint64)
    numba.njit(lambda state, out: fill_words(state, out, len(out)))(random.state, words)
    assert_array_equal(
        words.reshape(10, WIDTH).T, [stream.random_raw(10) for stream in streams[:-1]]
    )
    singles = np.random.Generator(streams[-1])
    assert_array_equal(random.uniform(3, 4), singles.random((3, 4)))
    assert_array_equal(random.integers(7, 50), np.floor(7 * singles.random(50)))
    _, counts = np.unique(
        [random.permutation(4) for _ in range(12_000)], axis=0, return_counts=True
    )
    assert len(counts) == 24
    assert stats.chisquare(counts).pvalue > 0.001


@pytest.mark.parametrize("name", list(lsmoea.problems.PROBLEMS)[:25])
@pytest.mark.parametrize(("n_obj", "n_var"), [(2, 24), (3, 66), (4, 515), (8, 1031)])
def test_problems_at_awkward_sizes(name, n_obj, n_var, rng):
    problem = lsmoea.get_problem(name, n_obj, n_var)
    X = rng.random((3, problem.n_var)) * problem.upper
    expected = [getattr(oracles, name[:-1].lower())(int(name[-1]), n_obj, x) for x in X]
    assert_allclose(problem.evaluate(X), expected, rtol=1e-10, atol=1e-10)


@st.composite
def objective_sets(draw):
    """With many ties, and sizes on both sides of the sort's block length and a set's size."""
    rng = np.random.default_rng(draw(st.integers(0, 1000)))
    size, levels = (
        draw(st.sampled_from([1, 2, 9, 60, 257, 512, 513, 600])),
        draw(st.sampled_from([2, 8, 10**9])),
    )
    F = rng.integers(levels, size=(size, draw(st.integers(2, 5)))) / levels
    if draw(st.booleans()):
        F[:, -1] = -F[:, :-1].sum(axis=1)  # one large front
    return F


@pytest.mark.parametrize("n_obj", [2, 3])
@pytest.mark.parametrize("size", [0, 40, 520])
def test_survivors_among_failures_and_signed_zeros(size, n_obj):
    F = np.random.default_rng(size).choice([-1.0, -0.0, 0.0, 0.5, 2.0], (size, n_obj))
    F[::7] = np.inf
    for count in (0, size // 2, size, size + 1):
        found = dominance.survivors(F, count)
        assert [len(part) for part in found] == [min(count, size)] * 3
        if size:
            with np.errstate(invalid="ignore"):
                for part, expected in zip(found, oracles.survivors(F, count), strict=True):
                    assert_array_equal(part, expected)


@given(objective_sets(), st.integers(1, 300))
def test_dominance_and_crowding(F, count):
    assert_array_equal(dominance.first_front(F), np.flatnonzero(oracles.ranks(F) == 1))
    for found, expected in zip(
        dominance.survivors(F, count), oracles.survivors(F, count), strict=True
    ):
        assert_array_equal(found, expected)
    distinct = dominance.distinct_sorted(F, np.arange(len(F)), F.shape[1])
    assert_array_equal(distinct, np.unique(F, axis=0, return_index=True)[1])


@given(objective_sets(), st.integers(1, 300))
def test_leading_fronts(F, count):
    ranks = oracles.ranks(F)
    last = np.sort(ranks)[min(count, len(F)) - 1]
    assert_array_equal(dominance.leading_fronts(F, count), np.flatnonzero(ranks <= last))


def test_tournaments():
    ranks, crowding = np.array([1, 1, 1, 1, 1, 2]), np.array([np.nan, np.nan, 1, 1, np.inf, np.inf])
    pairs = Random(1).integers(6, 1000).reshape(-1, 2)
    keys = [
        (r, np.isnan(c), i if np.isnan(c) else -c)
        for i, (r, c) in enumerate(zip(ranks, crowding, strict=True))
    ]
    expected = [min(pair, key=keys.__getitem__) for pair in pairs]
    assert_array_equal(dominance.tournaments(ranks, crowding, 500, Random(1).state), expected)


@pytest.mark.parametrize("n_obj", [2, 3, 5])
def test_angles_and_swarm_selection(n_obj, rng):
    F, V = rng.random((77, n_obj)), rng.random((13, n_obj))
    F[5] = F.min(axis=0)  # its cosines are NaN
    T = F - F.min(axis=0)
    assert_array_equal(angles.translated(F, False), T)
    assert_array_equal(angles.translated(F, True), T / T.max(axis=0))
    cosines = oracles.unit(T) @ oracles.unit(V).T
    assert_allclose(angles.cosines(T, V), cosines)
    vector, cosine, length = angles.assign(T, angles.unit_rows(V))
    assert_array_equal(vector, cosines.argmax(axis=1))
    assert_allclose([cosine, length], [cosines.max(axis=1), np.linalg.norm(T, axis=1)])

    gaps = rng.random(13)
    penalised = (1 + 0.7 * np.arccos(cosine) / gaps[vector]) * length
    members = [np.flatnonzero(vector == k) for k in np.unique(vector)]
    expected = [group[np.argsort(penalised[group], kind="stable")[0]] for group in members]
    assert_array_equal(angles.best_of_each(vector, penalised, 13), expected)
    assert_array_equal(angles.least_penalised(T, angles.unit_rows(V), gaps, 0.7), expected)


@pytest.mark.parametrize("n_obj", [2, 4])
def test_competition(n_obj, rng):
    F = rng.random((21, n_obj))
    scaled = (F - F.min(axis=0)) / np.ptp(F, axis=0)
    shifted = np.linalg.norm(np.maximum(0, scaled - scaled[:, None]), axis=2)
    fitness = (shifted + np.diag([np.inf] * 21)).min(axis=1)
    assert_allclose(swarm.shifted_density(F), fitness)
    first, second = Random(1).permutation(21)[:20].reshape(2, 10)
    wins = fitness[first] >= fitness[second]
    assert_array_equal(
        swarm.compete(F, Random(1).state), np.where(wins, [second, first], [first, second])
    )
    for constant in (0, n_obj - 1):
        flat = np.where(np.arange(n_obj) == constant, 1.0, F)
        assert np.isposinf(swarm.shifted_density(flat)).all()


def test_kmeans_against_scikit_learn(rng):
    for seed in range(10):
        points = rng.random((150, 3))
        centres = kmeans.seed_centres(points, 10, Random(seed).state)
        draws = Random(seed).uniform(1, 10)[0]
        chosen = [int(draws[0] * 150)]
        for draw in draws[1:]:
            sums = ((points[:, None] - points[chosen]) ** 2).sum(axis=2).min(axis=1).cumsum()
            chosen.append(np.searchsorted(sums, draw * sums[-1]))
        assert_array_equal(centres, points[chosen])
        fit = KMeans(10, init=centres.copy(), n_init=1, tol=0).fit(points)
        assert_array_equal(kmeans.lloyd(points, centres), fit.labels_)
        assert_allclose(centres, fit.cluster_centers_)
    assert len(set(kmeans.lloyd(np.ones((5, 2)), np.ones((3, 2))))) == 3


def test_uniform_vectors():
    X = make_run(1003).sample(50).X
    assert stats.kstest(X.ravel(), stats.uniform(-1, 4).cdf).pvalue > 0.001
    assert abs(np.corrcoef(X[:, :-1].ravel(), X[:, 1:].ravel())[0, 1]) < 0.02


@pytest.mark.parametrize("rate", [0.5, 0.9])
def test_crossover_has_the_true_distribution(rate):
    run = make_run(1003, -100.0, 100.0)
    parents = run.adopt(np.repeat([[3.0], [1.0]], 1003, axis=1))[np.repeat([0, 1], 200)]
    plus, minus = np.split(operators.crossover(run, parents, 400, rate).X, 2)
    assert_allclose(plus + minus, 4)
    crossed, beta = plus != 3, plus - 2
    assert stats.binomtest(crossed.sum(), crossed.size, rate).pvalue > 0.001
    assert abs(crossed.mean(axis=0) - rate).max() < 0.16  # at every position
    assert stats.binomtest((beta < 0).sum(), crossed.sum()).pvalue > 0.001
    for side in (beta[crossed & (beta > 0)], -beta[beta < 0]):
        assert stats.kstest(side, oracles.spread_cdf).pvalue > 0.001


def test_crossover_clips_unless_told_not_to():
    run = make_run(300)
    parents = run.landmarks[:2]
    assert np.ptp(operators.crossover(run, parents, 2).X) == 4
    assert np.ptp(operators.crossover(run, parents, 2, clip=False).X) > 4


def test_mutation_has_the_true_distribution(rng):
    run = make_run(37)
    before = run.evaluate(np.zeros((20_000, 37)))
    after = operators.mutate(run, before)
    changed = after.X != 0
    assert not before.X.any()
    assert_array_equal(np.isnan(after.F[:, 0]), changed.any(axis=1))
    expected = 20_000 * np.append(
        stats.binom.pmf(range(4), 37, 1 / 37), stats.binom.sf(3, 37, 1 / 37)
    )
    assert stats.chisquare(np.bincount(changed.sum(axis=1).clip(max=4)), expected).pvalue > 0.001
    assert stats.chisquare(changed.sum(axis=0)).pvalue > 0.001
    oracle = 4 * oracles.mutated(0.25, rng.random(200_000)) - 1
    assert stats.ks_2samp(after.X[changed], oracle).pvalue > 0.001


@pytest.mark.parametrize("stage", [1, 2])
def test_rounding_keeps_the_jumps_of_the_original_formula(stage, rng):
    upper = 2.0 * np.arange(1, 502)
    run = make_run(501, 0.0, upper)
    a, b = oracles.rounded(rng.random((2, 200, 501)) * upper, 0, upper, stage)
    X = np.vstack([np.clip((a + b) / 2 + (a - b) / 2, 0, upper), rng.random((200, 501)) * upper])
    members = run.adopt(X)
    round_to_grid(run.pool.X, members.ids, run.box, 501, 10**stage)
    assert_array_equal(members.X, oracles.rounded(X, 0, upper, stage))
    assert (abs(members.X[:200] - a) > upper * 10.0**-stage / 2).any()


def test_swarm_move():
    run = make_run(29)
    x, v, winner = run.sample(3).X
    members, (r1, r2) = run.adopt([x, v, winner, x, x]), Random(2).uniform(1, 2)[0]
    swarm.follow(run.pool.X, *members.ids[:, None], run.box, 29, Random(2).state)
    faster = r1 * v + r2 * (winner - x)
    assert_array_equal(members.X[3:], [oracles.clip(x + faster + r1 * (faster - v), -1, 3), faster])


def test_points_on_lines():
    run = make_run(45)
    targets = run.sample(2) + run.landmarks[LOWER]
    lines = Lines.from_landmarks(run, [LOWER, UPPER], targets)
    origins = np.repeat([run.lower, run.upper], 3, axis=0)
    gaps = np.tile(targets.X, (2, 1)) - origins
    assert_allclose(lines.distances, np.linalg.norm(gaps, axis=1))
    t = run.diagonal * copy.deepcopy(run.random).uniform(6, 11)
    points = lines.sample(np.zeros(6), np.full(6, run.diagonal), 11).X.reshape(6, 11, 45)
    expected = origins[:, None] + t[..., None] * oracles.unit(gaps)[:, None]
    assert_allclose(points, oracles.clip(expected, -1, 3), atol=1e-14)
    assert (points[2] == 3).all()  # from L through L: 0/0 becomes U
    leaves = (4 / abs(oracles.unit(gaps))).min(axis=1)
    assert_allclose(lines.inside()[:, [0, 1, 3]], [np.zeros(3), leaves[[0, 1, 3]]])


@pytest.mark.parametrize("n_obj", [2, 3])
def test_small_hypervolumes(n_obj, rng):
    sets = rng.random((30, 20, n_obj)).round(1) * 3
    sets[0] = 9
    expected = [moocore.hypervolume((points + 1) / 3.3, ref=np.ones(n_obj)) for points in sets]
    assert_allclose(
        weights.small_hypervolumes(sets, -np.ones(n_obj), np.full(n_obj, 3.3)), expected
    )


def test_differential_evolution_of_weights(rng):
    state, W, F = Random(1).state, rng.random((30, 2000)), rng.random((30, 2000, 2))
    partners = weights.draw_partners(30, state)
    assert all(len({i, *row}) == 4 for i, row in enumerate(partners))
    stop = weights.independent_until(partners, 3)
    reads_batch = [bool(((row >= 3) & (row < i)).any()) for i, row in enumerate(partners)]
    assert stop == reads_batch.index(True)

    trials, known = weights.make_trials(W, F, partners, 0, 30, 1.0, state)
    new, (a, b, c) = trials != W, W[partners.T]
    assert_array_equal(known, np.where(new[..., None], np.nan, F))
    assert new.mean() == pytest.approx(0.2, abs=0.005)
    assert (trials.min(), trials.max()) == (0, 1)
    unclipped = new & (abs(a + 0.8 * (b - c) - 0.5) < 0.5)
    assert (
        stats.kstest(((trials - a) / (b - c))[unclipped], stats.uniform(0.2, 0.6).cdf).pvalue
        > 0.001
    )

    scores, offered = np.full(30, 0.5), np.array([0.4, 0.5, 0.6])
    expected = np.vstack([W[:7], trials[2], W[8:]])
    weights.accept_better(W, F, scores, 5, trials[:3], known[:3], offered)
    assert_array_equal(W, expected)
    assert_array_equal(F[7], known[2])
    assert scores[5:8].tolist() == [0.5, 0.5, 0.6]

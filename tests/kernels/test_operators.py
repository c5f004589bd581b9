"""The public operators beyond NSGA-II's, against plain NumPy, and their refusal of bad input."""

import numpy as np
import oracles
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lsmoea
from lsmoea import operators
from lsmoea.operators import neighbourhoods, reference_vectors, tchebycheff


def make_run(n_var=3, n_obj=3, **options):
    problem = lsmoea.Problem(lambda X: X[:, :n_obj], -1, 3, n_var=n_var, n_obj=n_obj, **options)
    return lsmoea.Run(problem, budget=100, seed=1)


@pytest.mark.parametrize("ideal", [None, [-2, -1.5, -3]])
def test_selection_by_angle(ideal):
    run = make_run()
    candidates, vectors = run.initial_population(60), reference_vectors(3, 15)
    F = candidates.F - (candidates.F.min(axis=0) if ideal is None else ideal)
    units = oracles.unit(vectors)
    angles = np.arccos(oracles.unit(F) @ units.T)
    gaps = np.arccos((units @ units.T - np.eye(15)).max(axis=1))
    nearest = angles.argmin(axis=1)
    distance = (1 + 3 * 0.6**2 * angles.min(axis=1) / gaps[nearest]) * np.linalg.norm(F, axis=1)
    expected = [np.where(nearest == k, distance, np.inf).argmin() for k in np.unique(nearest)]
    chosen = operators.select_by_angle(run, candidates, vectors, ideal)
    assert_array_equal(chosen.X, candidates.X[expected])
    assert len(operators.select_by_angle(run, candidates[:0], vectors, ideal)) == 0


def test_differential_evolution():
    run = make_run(37)
    a, b, c = (run.sample(50) for _ in range(3))
    expected = oracles.clip(a.X + 0.7 * (b.X - c.X), -1, 3)
    assert_array_equal(operators.differential(run, a, b, c, weight=0.7, rate=0).X, expected)
    mutated = expected != operators.differential(run, a, b, c, weight=0.7).X
    assert 25 < mutated.sum() < 75


@pytest.mark.parametrize("index", [0, 2.5, 100])
def test_mutation_takes_an_index_and_a_rate(index):
    run = make_run(50)
    X = operators.mutate(run, run.adopt(np.zeros((2000, 50))), index=index, rate=0.3).X
    assert stats.binomtest(np.count_nonzero(X), X.size, 0.3).pvalue > 0.001
    oracle = 4 * oracles.mutated(0.25, np.random.default_rng(1).random(200_000), index) - 1
    assert stats.ks_2samp(X[X != 0], oracle).pvalue > 0.001


def test_crossover_takes_an_index():
    problem = lsmoea.Problem(lambda X: X[:, :2], -1e6, 1e6, n_var=500, n_obj=2)
    run = lsmoea.Run(problem, budget=1, seed=1)
    parents = run.adopt(np.repeat([[3.0], [1.0]], 500, axis=1))[np.repeat([0, 1], 100)]
    plus = operators.genetic(run, parents, index=2, rate=0).X[:100]
    spreads = abs(plus[plus != 3] - 2)
    assert stats.kstest(spreads, lambda beta: oracles.spread_cdf(beta, 2)).pvalue > 0.001


def test_the_smaller_fitness_wins_a_tournament():
    run = make_run()
    members = run.initial_population(3)
    winners = operators.tournament(run, members, 9000, fitness=[np.nan, 5, -2])
    counts = [np.count_nonzero(winners.ids == row) for row in members.ids]
    assert stats.chisquare(counts, [1000, 3000, 5000]).pvalue > 0.001


def test_tchebycheff_in_both_forms():
    F, W = np.random.default_rng(1).random((2, 6, 3))
    gaps = abs(F - 0.5)[:, None]
    assert_allclose(tchebycheff(F[:, None], W, [0.5] * 3), (gaps * W).max(axis=2))
    assert_allclose(tchebycheff(F[:, None], W, [0.5] * 3, "quotient"), (gaps / W).max(axis=2))
    with_zero = tchebycheff([[1, 4], [2, 4]], [0, 2], [1, 0], "quotient")
    assert with_zero.tolist() == [2, np.inf]


def test_neighbourhoods_are_a_tenth_with_ties_to_the_lower_index():
    weights = np.column_stack([np.arange(21), 20 - np.arange(21)])
    assert neighbourhoods(weights)[[0, 7]].tolist() == [[0, 1, 2], [7, 6, 8]]
    assert neighbourhoods(weights, 2)[7].tolist() == [7, 6]


def swept_in_numpy(run, members, weights, ideal, form, cap):
    """One child at a time, through the public operators."""
    neighbours, members = neighbourhoods(weights), list(map(members.__getitem__, range(40)))
    for i in range(40):
        group = neighbours[i] if run.random.uniform(1, 1).item() < 0.9 else np.arange(40)
        pool = group[run.random.permutation(len(group))]
        parents = (members[k] for k in (i, *pool[:2]))
        child = run.evaluate(operators.differential(run, *parents))
        ideal = np.minimum(ideal, child.F[0])
        scale = weights[pool] if form == "product" else 1 / weights[pool]
        old = np.concatenate([members[k].F for k in pool])
        is_no_worse = (abs(child.F - ideal) * scale).max(1) <= (abs(old - ideal) * scale).max(1)
        for k in pool[is_no_worse][:cap]:
            members[k] = child
    return np.concatenate([member.X for member in members]), ideal


@pytest.mark.parametrize(("form", "cap"), [("product", 2), ("quotient", None)])
def test_the_sweep_is_sequential(form, cap):
    problem, weights = lsmoea.get_problem("DTLZ2", 2, 13), reference_vectors(2, 40)
    run, twin = (lsmoea.Run(problem, 1000, seed=5) for _ in range(2))
    members = run.initial_population(40)
    start = members.F.min(axis=0)
    X, ideal = swept_in_numpy(twin, twin.initial_population(40), weights, start, form, cap)
    found = operators.sweep(
        run, members, weights, neighbourhoods(weights), start, form=form, cap=cap
    )
    assert_array_equal(found[0].X, X)
    assert_array_equal(found[0].F, problem.evaluate(X))
    assert_array_equal([found[1], start], [ideal, members.F.min(axis=0)])
    assert run.evaluations == 80


def test_no_infeasible_child_replaces_a_feasible_member_even_where_a_weight_is_zero():
    run = make_run(n_obj=2, constraints=lambda X: X[:, 2] - 0.1)
    members = run.evaluate(np.column_stack([run.rng.random((12, 2)), run.rng.random(12) - 1]))
    weights, ideal = np.tile([0.0, 1.0], (12, 1)), [-5, -5]
    for _ in range(5):
        members, ideal = operators.sweep(
            run, members, weights, neighbourhoods(weights), ideal, form="quotient"
        )
        assert members.feasible.all()


WEIGHTS = reference_vectors(3, 6)
NEAR = neighbourhoods(WEIGHTS, 2)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda run, p: operators.mutate(run, p, rate=1.5), "rate must be a number from 0 to 1"),
        (lambda run, p: operators.genetic(run, p, index=-1), "index must be a number"),
        (lambda run, p: operators.differential(run, p, p, p[:2]), "not of 6, 6 and 2"),
        (lambda run, p: operators.differential(run, p, p, p, weight=np.nan), "weight must be"),
        (lambda run, p: operators.tournament(run, p, 2, [1, 2]), "each of the 6 members"),
        (lambda run, p: operators.tournament(run, p, 2), "or else a fitness"),
        (lambda run, p: operators.select_by_angle(run, p, WEIGHTS[:, :2]), r"shape \(n, 3\)"),
        (lambda run, p: operators.select_by_angle(run, p, 0 * WEIGHTS), "all zeros"),
        (lambda run, p: operators.select_by_angle(run, p, WEIGHTS, [0]), "3 finite numbers"),
        (lambda run, p: operators.select_by_angle(run, run.sample(2), WEIGHTS), "never evaluated"),
        (lambda run, p: tchebycheff(p.F, WEIGHTS[:4], [0] * 3), "do not fit"),
        (lambda run, p: tchebycheff(p.F, -WEIGHTS, [0] * 3), "not negative"),
        (lambda run, p: tchebycheff(p.F, WEIGHTS, [0] * 3, "sum"), "Unknown form"),
        (lambda run, p: neighbourhoods(WEIGHTS, 7), "cannot have 7 neighbours"),
        (lambda run, p: operators.sweep(run, p[:5], WEIGHTS, NEAR, [0] * 3), "each of 5 members"),
        (lambda run, p: operators.sweep(run, p, WEIGHTS, NEAR + 1, [0] * 3), "from 0 to 5"),
        (lambda run, p: operators.sweep(run, p, WEIGHTS, NEAR[:, :1], [0] * 3), "two or more"),
    ],
)
def test_bad_input_is_refused(call, cause):
    run = make_run()
    with pytest.raises(lsmoea.InputError, match=cause):
        call(run, run.initial_population(6))

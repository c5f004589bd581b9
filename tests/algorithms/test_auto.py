"""What "auto" chooses, and what SQP makes of the problems that it gets."""

import hard_problems
import numpy as np
import pytest
from hard_problems import LOADS
from scipy.stats import mannwhitneyu
from user_files import cli

import lsmoea
from lsmoea.algorithms.own.sqp import differences, steps, subproblem
from lsmoea.problems.engineering import SUITE

pytestmark = pytest.mark.filterwarnings("ignore:.*(failed|NaN|No feasible):RuntimeWarning")
DISPATCH = lsmoea.get_problem("Dispatch", n_var=16)
CENTRES = np.random.default_rng(0).uniform(-1, 1, (5, 20))


def share(result, front):
    """Return the result's share of the front's hypervolume, in normalized objectives."""
    signs = np.where(result.maximize, -1, 1)
    front, F = signs * front, signs * result.F[result.feasible]
    found, whole = ((points - front.min(axis=0)) / np.ptp(front, axis=0) for points in (F, front))
    reference = np.full(front.shape[1], 1.1)
    return lsmoea.hv(found, reference=reference) / lsmoea.hv(whole, reference=reference)


def solve(problem, sweeps, seed=1, **options):
    budget = sweeps * problem.n_var
    result = lsmoea.minimize(problem, "auto", evaluations=budget, seed=seed, **options)
    assert len(result.F) <= 100
    assert result.evaluations == budget or result.algorithm != "SQP"
    return result


def dispatch(change=lambda V, X: V, units=1.0, **options):
    """Return Dispatch with its values passed through `change`. The last is the surplus power."""
    return lsmoea.Problem(
        lambda X: change(DISPATCH._values(X / units), X),
        DISPATCH.lower * units,
        DISPATCH.upper * units,
        n_obj=2,
        **options,
    )


def bowls(X, n_obj=2):
    return np.square(X[:, None] - CENTRES[:n_obj].astype(X.dtype)).sum(axis=2)


def bowls_jacobian(X):
    return 2 * (X[:, None] - CENTRES[:2])


BOWLS_FRONT = bowls(np.linspace(*CENTRES[:2], 500))


@pytest.mark.parametrize(
    ("options", "budget", "name"),
    [
        ({}, 5000, "Descent-or-SQP"),
        ({}, 200, "SQP"),
        ({"constraints": lambda X: X[:, 0]}, 5000, "SQP"),
        ({"equalities": lambda X: X[:, 0]}, 5000, "SQP"),
        ({"integrality": np.arange(20) == 3}, 5000, "SQP"),
        ({"jacobian": bowls_jacobian}, 5000, "SQP"),
    ],
)
def test_the_choice_follows_what_is_declared(options, budget, name):
    problem = lsmoea.Problem(bowls, -2, 3, n_var=20, **options)
    result = lsmoea.minimize(
        problem, "auto", evaluations=budget, seed=1, callback=lambda at: at.evaluations > 99
    )
    assert result.algorithm == name


@pytest.mark.parametrize(("name", "n_obj"), [("DTLZ4", 2), ("LSMOP9", 3), ("WFG7-mirrored", 3)])
def test_position_variables_give_the_bits_of_descent(name, n_obj):
    problem = lsmoea.get_problem(name, n_obj, 100)
    ours, theirs = (
        lsmoea.minimize(problem, a, evaluations=6000, seed=1) for a in ("auto", "Descent")
    )
    assert ours.digest == theirs.digest


@pytest.mark.parametrize("name", SUITE)
def test_it_solves_the_engineering_problems(name):
    problem = lsmoea.get_problem(name, n_var=16)
    result = solve(problem, 40)
    assert result.feasible.all()
    assert 0.95 < share(result, problem.pareto_front()) < 1.005


def withheld(V, X):
    V[V[:, 2] < 0, :2] = np.nan
    return V * [1, 1, -1]


def some_failing(V, X):
    return np.where(X.sum(axis=1, keepdims=True) * 1e9 % 1 < 0.02, np.nan, V)


VARIANTS = {
    "unlike units": dispatch(units=np.geomspace(1e-6, 1e6, 16), equalities=1),
    "a huge constraint": dispatch(lambda V, X: V * [1, 1, -1e9], constraints=1),
    "equalities that repeat": dispatch(lambda V, X: V[:, [0, 1, 2, 2]], equalities=2),
    "a thin band": dispatch(lambda V, X: np.c_[V[:, :2], abs(V[:, 2]) - 0.01], constraints=1),
    "single precision": dispatch(lambda V, X: np.float32(V * [1, 1, -1]), constraints=1),
    "no objectives where infeasible": dispatch(withheld, constraints=1),
    "failures": dispatch(some_failing, equalities=1),
    "wide integers": dispatch(lambda V, X: V * [1, 1, -1], 100, constraints=1, integrality=True),
    "mixed": dispatch(equalities=1, integrality=np.arange(16) % 2),
}


@pytest.mark.parametrize("problem", VARIANTS.values(), ids=list(VARIANTS))
def test_other_statements_of_one_problem(problem):
    assert share(solve(problem, 40), DISPATCH.pareto_front()) > 0.96


def test_objectives_of_unlike_size_and_a_fixed_variable():
    lower, upper = np.append(np.full(20, -1e3), 7), np.append(np.full(20, 2e3), 7)
    problem = lsmoea.Problem(lambda X: bowls(X[:, :20]) * [1e-9, 1e9], lower, upper)
    result = solve(problem, 12)
    assert share(result, BOWLS_FRONT * [1e-9, 1e9]) > 0.96
    assert (result.X[:, 20] == 7).all()


def test_noise_under_a_constraint():
    rng = np.random.default_rng(0)
    problem = dispatch(
        lambda V, X: V * (1 + rng.normal(size=V.shape) * [3e-3, 3e-3, 0]), equalities=1
    )
    result = solve(problem, 150)
    true = lsmoea.minimize(DISPATCH, "NSGA-II", evaluations=100, x0=result.X, seed=1)
    assert share(true, DISPATCH.pareto_front()) > 0.85


def test_a_concave_front_is_covered():
    def function(X):
        return np.c_[
            X[:, :2], 1 - np.square(X[:, :2]).sum(axis=1) + np.square(X[:, 2:]).sum(axis=1)
        ]

    angles = np.linspace(0, np.pi / 2, 500)
    result = solve(lsmoea.Problem(function, [0, 0, -1, -2], 2, n_obj=2, constraints=1), 200)
    assert share(result, np.c_[np.cos(angles), np.sin(angles)]) > 0.95


def test_four_objectives_reach_their_pareto_set():
    result = solve(lsmoea.Problem(lambda X: bowls(X, 4), -2, 3, n_var=20), 40)
    mixes, residuals, *_ = np.linalg.lstsq(CENTRES[:4].T, result.X.T)
    assert len(result.F) == 100
    assert np.median(residuals) < 0.01
    assert mixes.max(axis=1).min() > 0.95


def test_a_jacobian_replaces_differences():
    seen = []
    problem = lsmoea.Problem(
        lambda X: seen.append(len(X)) or bowls(X) * [1, -1],
        -2,
        3,
        n_var=20,
        maximize=[False, True],
        jacobian=lambda X: bowls_jacobian(X) * [[1], [-1]],
    )
    assert share(solve(problem, 5), BOWLS_FRONT * [1, -1]) > 0.95
    assert max(seen) < 20


@pytest.mark.parametrize(("row", "variable", "factor"), [(0, 0, -1), (1, 13, 2), (1, 19, 0)])
def test_a_wrong_entry_of_the_jacobian_is_named(row, variable, factor):
    factors = np.ones((2, 20))
    factors[row, variable] = factor
    problem = lsmoea.Problem(bowls, -2, 3, n_var=20, jacobian=lambda X: bowls_jacobian(X) * factors)
    with pytest.raises(lsmoea.InputError, match=rf"wrong in entry \[{row}, {variable}\]"):
        solve(problem, 50)


def test_a_right_jacobian_passes_in_single_precision_and_at_kinks():
    coarse = lsmoea.Problem(
        lambda X: bowls(np.float32(X)), -2, 3, n_var=20, jacobian=bowls_jacobian
    )
    kinked = lsmoea.Problem(
        lambda X: abs(X[:, None] - CENTRES[:2]).sum(axis=2),
        -2,
        3,
        n_var=20,
        jacobian=lambda X: np.sign(X[:, None] - CENTRES[:2]),
    )
    for seed in range(5):
        assert len(solve(coarse, 4, seed).F) > 1
        assert len(solve(kinked, 4, seed, x0=CENTRES[0]).F) > 1


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", ["Cantilever", "Commitment"])
def test_any_budget_is_kept(name):
    problem = lsmoea.get_problem(name, n_var=6)
    for budget in (1, 2, 5, 7, 12, 13, 19, 30, 47):
        assert lsmoea.minimize(problem, "auto", evaluations=budget, seed=1).evaluations == budget


def test_permuting_and_reflecting_variables_changes_nothing_but_luck():
    beam = lsmoea.get_problem("Cantilever", n_var=12)
    rng = np.random.default_rng(0)
    order, signs = rng.permutation(12), rng.choice([-1, 1], 12)
    box = np.sort([beam.lower[order] * signs, beam.upper[order] * signs], axis=0)
    moved = lsmoea.Problem(
        lambda X: beam._values((X * signs)[:, order.argsort()]), *box, n_obj=2, constraints=12
    )
    plain, other = (
        [share(solve(problem, 12, seed), beam.pareto_front()) for seed in range(12)]
        for problem in (beam, moved)
    )
    assert mannwhitneyu(plain, other).pvalue > 0.05


def test_only_the_nearest_of_too_many_constraints_are_held(monkeypatch):
    monkeypatch.setattr(differences, "MOST_ENTRIES", 1)
    angles = np.linspace(0, 2 * np.pi, 400)
    normals = np.c_[np.cos(angles), np.sin(angles)]
    problem = lsmoea.Problem(lambda X: X, -3, 3, n_var=2, constraints=lambda X: X @ normals.T - 1)
    assert share(solve(problem, 300), normals[200:300]) > 0.95


def test_coordinate_search_finds_a_feasible_region_that_gradients_do_not_lead_to():
    from pymoo.problems import get_problem

    found = [
        lsmoea.minimize(get_problem("mw1"), "auto", evaluations=1500, seed=s) for s in range(3)
    ]
    assert all(result.feasible.all() for result in found)


def test_three_objectives_reach_every_edge_of_their_front():
    problem = lsmoea.Problem(
        lambda X: np.sqrt(X + 0.01),
        0,
        1,
        n_var=3,
        maximize=True,
        constraints=lambda X: X.sum(axis=1) - 1,
    )
    X = solve(problem, 300).X
    for first, second in [(0, 1), (0, 2), (1, 2)]:
        assert np.minimum(X[:, first], X[:, second]).max() > 0.4


def test_the_command_suggests_it_for_a_problem_of_your_own(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    own, short = f"{root}/examples/smoothing.py:problem", ("-e", 200, "--strict-budget")
    assert cli("run", own, *short).count("try -a auto") == 1
    assert "-a auto" not in cli("run", own, "-a", "LSMOEA-DVS", *short)
    assert "-a auto" not in cli("run", "DTLZ2", "-D", 10, *short)


def noisy(problem):
    rng = np.random.default_rng(0)
    return lambda X: problem.evaluate(X) + rng.normal(0, 1e-3, (len(X), 2))


@pytest.mark.parametrize(
    ("problem", "budget", "method", "is_noisy"),
    [
        (lsmoea.get_problem("DTLZ2", 2, 12), 1000, "Descent", False),
        (lsmoea.Problem(bowls, -2, 3, n_var=20), 1300, "SQP", False),
        (lsmoea.get_problem("Heating-noisy", n_var=24), 300, "SQP", True),
        (
            lsmoea.Problem(noisy(lsmoea.get_problem("DTLZ2", 2, 12)), 0, 1, n_var=12),
            1000,
            "Descent",
            True,
        ),
    ],
)
def test_the_result_says_what_ran_and_whether_it_assumed_noise(problem, budget, method, is_noisy):
    result = lsmoea.minimize(problem, "auto", evaluations=budget, seed=1)
    assert (result.method, result.assumed_noise) == (method, is_noisy)


def reflected(problem):
    """Every other variable runs from its upper bound to its lower one."""
    is_turned = np.arange(problem.n_var) % 2 == 0
    total = problem.lower + problem.upper
    return lsmoea.Problem(
        lambda X: problem.evaluate(np.where(is_turned, total - X, X)), problem.lower, problem.upper
    )


SPARSE = {
    "plain": hard_problems.sparse_recovery(),
    "signed": hard_problems.sparse_recovery(lower=-2),
    "a high threshold": hard_problems.sparse_recovery(threshold=0.1),
    "reflected": reflected(hard_problems.sparse_recovery()),
    "constrained": hard_problems.sparse_recovery(constraints=lambda X: X.sum(axis=1) - 5),
}


@pytest.mark.parametrize("problem", SPARSE.values(), ids=list(SPARSE))
def test_a_sparse_signal_is_recovered(problem):
    counts, residuals = solve(problem, 100).F.T
    assert len(set(counts[counts <= 4])) >= 4
    assert residuals[counts <= 4].min() < 0.2 * residuals.max()


def test_the_jumps_of_a_count_pass_neither_for_noise_nor_for_local_minima():
    for seed in range(12):
        result = solve(SPARSE["a high threshold"], 60, seed, callback=lambda at: at.generation > 2)
        assert (result.method, result.assumed_noise) == ("SQP", False)


def test_a_rounded_objective_is_not_taken_for_a_count():
    problem = lsmoea.Problem(
        lambda X: np.c_[bowls(X)[:, 0].round(1), bowls(X)[:, 1]], -2, 3, n_var=20
    )
    assert share(solve(problem, 60), BOWLS_FRONT) > 0.9


def test_a_layout_is_not_scanned_axis_by_axis(monkeypatch):
    monkeypatch.delattr(steps, "CoordinateSearch")
    assert len(solve(hard_problems.layout(), 75).F) > 20


def test_a_maximum_of_many_terms():
    levels = np.linspace(LOADS.max() - 1, LOADS.max(), 200)
    front = np.c_[levels, np.square(np.maximum(LOADS - levels[:, None], 0)).sum(axis=1)]
    shares = [share(solve(hard_problems.peak_shaving(), 100, seed), front) for seed in range(5)]
    assert np.median(shares) > 0.88


def test_an_objective_that_explodes_leaves_most_designs_in_the_useful_part():
    for seed in range(3):
        deflections = solve(hard_problems.exploding(), 100, seed).F[:, 1]
        assert (deflections < 1000).sum() > 60
        assert deflections.max() > 1e7


def test_dense_constraints_seldom_need_the_interior_point_method(monkeypatch):
    slow = subproblem.saddle_point
    sizes = []
    monkeypatch.setattr(subproblem, "saddle_point", lambda *a: sizes.append(len(a[1])) or slow(*a))
    result = solve(hard_problems.dense_constraints(), 15)
    assert result.feasible.sum() > 50
    assert sum(size >= 60 for size in sizes) <= 1

"""A subclass of LSMOEA-DVS may replace any step, with public names alone."""

from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from user_files import cli

import lsmoea
from lsmoea.operators import genetic, mutate, non_dominated, survive

BUDGET = 1200


def differences(self, run, pool, count):
    a, b, c = pool.X[run.rng.integers(len(pool), size=(3, count))]
    return run.evaluate(mutate(run, run.adopt(a + (b - c) / 2)))


def near_the_elites(self, run, lines, low, high):
    line = np.arange(len(lines)).repeat(self.samples)
    return run.evaluate(lines.points(line, run.rng.normal(lines.distances[line], 0.3)))


def around_the_elites(self, run, candidates, vectors):
    X = self.choose_elites(run, candidates, vectors).X.repeat(self.samples, axis=0)
    return run.evaluate(run.rng.normal(X, 0.1))


STEPS = {
    "uniform_vectors": lambda self, n_obj: [[k, 11 - k] for k in range(12)],
    "choose_elites": lambda self, run, candidates, vectors: survive(candidates, self.mu).members,
    "convergence_samples": around_the_elites,
    "diversity_samples": around_the_elites,
    "sample": near_the_elites,
    "with_offspring": lambda self, run, candidates, n: (
        candidates + run.evaluate(genetic(run, survive(candidates, n).members))
    ),
    "make_offspring": differences,
    "select": lambda self, candidates, vectors: survive(candidates, len(vectors) // 2).members,
    "adapts": lambda self, run, n: False,
    "adapted_vectors": lambda self, population, uniform: uniform**2,
    "regenerated_vectors": lambda self, run, population, vectors: run.rng.random(vectors.shape),
    "finish": lambda self, population: non_dominated(population)[:5],
}


def variant(**steps):
    small = {"population_size": 10, "mu": 3, "samples": 4, "adaptation": "every-generation"}
    return type("Variant", (lsmoea.DVS,), steps)(**small)


def bowls(X):
    """It fails in a part of the box."""
    rest = np.square(X[:, 1:] - 0.4).sum(axis=1)
    return np.where(X[:, 1:2] > 0.5, np.nan, np.c_[X[:, 0] + rest, 1 - X[:, 0] + rest])


def solve(algorithm, function=bowls, seed=1, **options):
    problem = lsmoea.Problem(function, 0, 1, n_var=6, constraints=lambda X: X[:, 2:3] - 0.3)
    with pytest.warns(RuntimeWarning, match="treated as worst"):
        return lsmoea.minimize(problem, algorithm, evaluations=BUDGET, seed=seed, **options)


def test_every_public_step_is_tried_here():
    own = {name for name, item in vars(lsmoea.DVS).items() if callable(item) and name[0] != "_"}
    assert own - {"search", "real_population_size"} == STEPS.keys()


@pytest.mark.parametrize("step", STEPS)
class TestAReplacedStep:
    def test_changes_the_result_and_keeps_seeds_and_constraints(self, step):
        algorithm = variant(**{step: STEPS[step]})
        result = solve(algorithm)
        assert result.digest == solve(algorithm).digest
        assert result.digest not in (solve(algorithm, seed=2).digest, solve(variant()).digest)
        assert (result.X[:, 2] <= 0.3).all()
        assert_array_equal(result.F, bowls(result.X))

    def test_keeps_a_strict_budget_and_resumes_a_journal(self, step, tmp_path):
        algorithm, calls = variant(**{step: STEPS[step]}), []

        def counted(X):
            calls.append(len(X))
            return bowls(X)

        whole = solve(algorithm, counted, strict_budget=True)
        assert sum(calls) == whole.evaluations == BUDGET
        options = {"strict_budget": True, "journal": tmp_path / "journal"}
        part = solve(algorithm, counted, callback=lambda at: at.evaluations > 700, **options)
        calls.clear()
        assert solve(algorithm, counted, **options).digest == whole.digest
        assert sum(calls) < BUDGET - part.evaluations + 10  # A few are checked again.


def test_what_a_subclass_yields_does_not_feed_back():
    seen = {}

    @dataclass(frozen=True, kw_only=True)
    class Shortened(lsmoea.DVS):
        shown: int

        def search(self, run):
            for population in super().search(run):
                seen[self.shown] = population.F
                yield population[: self.shown]

    problem = lsmoea.get_problem("DTLZ2", 2, 10)
    for shown in (3, 50):
        result = lsmoea.minimize(problem, Shortened(shown=shown), evaluations=5000, seed=1)
        assert len(result.F) == shown
    assert_array_equal(seen[3], seen[50])


def test_the_vectors_ignore_failed_survivors():
    given = []

    def select(self, candidates, vectors):
        given.append(vectors.copy())
        return survive(candidates, 10).members + candidates[np.argmax(candidates.F[:, 0])]

    problem = lsmoea.Problem(bowls, 0, 1, n_var=6)
    with pytest.warns(RuntimeWarning, match="treated as worst"):
        lsmoea.minimize(
            problem, variant(select=select, diversity=False), evaluations=BUDGET, seed=1
        )
    assert np.isfinite(given).all()


def test_no_elites_give_no_samples():
    algorithm = variant(choose_elites=lambda self, run, candidates, vectors: candidates[:0])
    result = lsmoea.minimize(lsmoea.get_problem("DTLZ2", 2, 6), algorithm, evaluations=11, seed=1)
    assert result.evaluations == 20


@pytest.mark.parametrize(
    ("step", "faulty", "message"),
    [
        ("uniform_vectors", lambda *_: np.eye(3), r"uniform_vectors .* rows of 2 .* \(3, 3\)"),
        ("uniform_vectors", lambda *_: [], "uniform_vectors must be one or more rows"),
        ("choose_elites", lambda *_: np.arange(3), "choose_elites must be given a Population"),
        ("convergence_samples", lambda _, run, *__: run.sample(4), "through run.evaluate"),
        ("diversity_samples", lambda _, run, *__: run.sample(4), "through run.evaluate"),
        ("make_offspring", lambda _, run, *__: run.sample(4), "through run.evaluate"),
        ("make_offspring", lambda _, run, pool, count: pool.X, "must be given a Population"),
        ("with_offspring", lambda _, run, members, n: members[:0], "select got .* no members"),
        ("select", lambda _, members, vectors: members[:0], "select got .* no members"),
        ("select", lambda _, members, vectors: survive(members, 5), "Use its `members`"),
        ("adapted_vectors", lambda *_: [[1, 1]], "adapted_vectors must be 10 rows of 2"),
        ("regenerated_vectors", lambda *_: None, "regenerated_vectors must be .* real numbers"),
    ],
)
def test_a_faulty_step_is_refused(step, faulty, message):
    problem = lsmoea.get_problem("DTLZ2", 2, 6)
    with pytest.raises(lsmoea.InputError, match=message):
        lsmoea.minimize(problem, variant(**{step: faulty}), evaluations=BUDGET, seed=1)


@pytest.mark.parametrize("vectors", [np.ones((4, 1)), np.ones(2), np.ones((0, 2)), 1.0])
def test_vectors_of_the_wrong_shape_reach_no_kernel(vectors):
    run, dvs = lsmoea.Run(lsmoea.get_problem("DTLZ2", 2, 6), 100, seed=1), lsmoea.DVS()
    population = run.initial_population(10)
    for step in (dvs.choose_elites, dvs.regenerated_vectors):
        with pytest.raises(lsmoea.InputError, match="rows of 2 numbers"):
            step(run, population, vectors)
    for step in (dvs.select, dvs.adapted_vectors):
        with pytest.raises(lsmoea.InputError, match="rows of 2 numbers"):
            step(population, vectors)


def test_a_variant_in_a_file_takes_its_own_and_inherited_parameters(tmp_path):
    (tmp_path / "mine.py").write_text("""
from dataclasses import dataclass
import lsmoea

@dataclass(frozen=True, kw_only=True)
class Brood(lsmoea.DVS):
    children: int = 2

    def make_offspring(self, run, pool, count):
        return super().make_offspring(run, pool, self.children)
""")
    algorithm = ["-a", f"{tmp_path / 'mine.py'}:Brood", "-p", "children=6", "-p", "mu=2"]
    output = cli("run", "DTLZ2", "-D", "6", "-e", "101", *algorithm, "-o", str(tmp_path / "out"))
    assert f"after {100 + 2 * 4 * 30 + 6} evaluations" in output

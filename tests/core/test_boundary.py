"""An algorithm's author gets an error that names a mistake, or the mistake does no harm."""

import copy
import inspect
import pickle

import numpy as np
import pymoo.core.problem
import pymoo.problems
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import lsmoea
from lsmoea import InputError
from lsmoea.algorithms.lmoea_ds import distinct
from lsmoea.operators import Ranked, genetic, mutate, non_dominated, survive, tournament
from lsmoea.operators.clustering import kmeans
from lsmoea.operators.lines import Lines
from lsmoea.operators.variation import crossover
from lsmoea.problems.foreign import as_problem
from lsmoea.study.loading import load


def objectives(X):
    return np.column_stack([(X**2).sum(axis=1), ((X - 1) ** 2).sum(axis=1)])


def new_problem(**options):
    return lsmoea.Problem(objectives, -1, 2, n_var=5, n_obj=2, **options)


def new_run(**options):
    return lsmoea.Run(new_problem(**options), 10**6, seed=1)


def stranger():
    return new_run().initial_population(6)


def minimize(search, finish=lambda population: population, **options):
    methods = {"search": staticmethod(search), "finish": staticmethod(finish)}
    algorithm = type("Mine", (lsmoea.Algorithm,), methods)()
    return lsmoea.minimize(new_problem(), algorithm, **{"evaluations": 50, "seed": 1, **options})


def forever(step):
    def search(run):
        while True:
            yield step(run, run.initial_population(10))

    return search


@pytest.mark.parametrize(
    ("search", "message"),
    [
        (forever(genetic), r"Mine.search .* never evaluated \(10 of 10\)"),
        (forever(lambda run, p: p + run.sample(1)), r"never evaluated \(1 of 11\)"),
        (forever(lambda run, p: stranger()), "another run"),
        (forever(lambda run, p: survive(p, 5)), "must yield a Population.* not Ranked"),
        (forever(lambda run, p: p[:0]), "no members"),
        (lambda run: (run.initial_population(10) for _ in range(2)), "after 20 of 50"),
        (lambda run: (run.initial_population(10) for _ in range(0)), "after 0 of 50"),
        (lambda run: run.initial_population(50), "must yield its populations"),
        (lambda run: None, "must yield its populations"),
    ],
)
def test_mistakes_in_search(search, message):
    with pytest.raises(InputError, match=message):
        minimize(search)


@pytest.mark.parametrize(
    ("finish", "message"),
    [
        (lambda p: None, "must return a Population"),
        (lambda p: p[:0], "no members"),
        (lambda p: stranger(), "another run"),
        (lambda p: p.pool.allocate(3), "never evaluated"),
    ],
)
def test_mistakes_in_finish(finish, message):
    with pytest.raises(InputError, match=f"Mine.finish.*{message}"):
        minimize(forever(lambda run, p: p), finish)


def test_a_search_may_end_by_itself_once_the_budget_is_spent():
    def search(run):
        population = run.initial_population(10)
        while run.evaluations < run.budget:
            yield population
            population = run.evaluate(mutate(run, population, in_place=True))

    result = minimize(search)
    assert result.evaluations == 50
    assert_array_equal(result.F, objectives(result.X))


def test_what_is_kept_of_a_yield_outlives_changes_to_it():
    def search(run):
        population = run.initial_population(20)
        while True:
            yield population
            run.evaluate(mutate(run, population, in_place=True))

    kept = []
    result = minimize(search, strict_budget=True, callback=lambda at: kept.append((at, at.X)))
    assert_array_equal(result.F, objectives(result.X))
    assert len(kept) == 3
    for checkpoint, X in kept:
        assert_array_equal(checkpoint.X, X)
        assert_array_equal(checkpoint.F, objectives(X))


RANKS, CROWDING = np.ones(6, dtype=np.int64), np.ones(6)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda run, p: p + stranger(), "another run"),
        (lambda run, p: p + p.X, "must be given a Population, not ndarray"),
        (lambda run, p: p + survive(p, 2), "Use its `members`"),
        (lambda run, p: run.evaluate(stranger()), "another run"),
        (lambda run, p: mutate(run, stranger()), "another run"),
        (lambda run, p: genetic(run, stranger()), "another run"),
        (lambda run, p: distinct(run, stranger()), "another run"),
        (lambda run, p: tournament(run, survive(stranger(), 3), 2), "another run"),
        (lambda run, p: Lines(run, p, stranger()), "another run"),
        (lambda run, p: tournament(run, Ranked(p, RANKS[:2], CROWDING), 4), "Ranked.ranks"),
        (lambda run, p: tournament(run, Ranked(p, RANKS, CROWDING[:2]), 4), "Ranked.crowding"),
        (lambda run, p: tournament(run, Ranked(p[:2], RANKS, CROWDING), 4), "2 members"),
        (lambda run, p: tournament(run, survive(p, 0), 4), "no members"),
        (lambda run, p: tournament(run, survive(p, 6), -1), "count must be"),
        (lambda run, p: tournament(run, p, 4), "needs a Ranked"),
        (lambda run, p: survive(p + run.sample(2), 3), "never evaluated"),
        (lambda run, p: survive(p, -1), "count must be"),
        (lambda run, p: survive(p, 2.5), "count must be"),
        (lambda run, p: non_dominated(run.sample(2)), "never evaluated"),
        (lambda run, p: non_dominated(p.F), "must be given a Population"),
        (lambda run, p: crossover(run, p, 7), "at most 6 children"),
        (lambda run, p: crossover(run, p, -1), "count must be"),
        (lambda run, p: crossover(run, p, 6, variable_rate=1), "variable_rate"),
        (lambda run, p: Lines(run, p, p[:2]), "6 origins, but 2 targets"),
        (lambda run, p: Lines(run, p, p).points(np.array([6]), np.ones(1)), "from 0 to 5"),
        (lambda run, p: Lines(run, p, p).points(np.array([0]), np.ones(2)), "a line and a t"),
        (lambda run, p: kmeans(run, p.X, 7, "compiled"), "cannot form 7"),
        (lambda run, p: run.sample(-1), "count must be"),
        (lambda run, p: run.initial_population(0), "initial population must be"),
        (lambda run, p: run.random.integers(0, 3), "n must be"),
        (lambda run, p: run.random.integers(3, -1), "count must be"),
        (lambda run, p: run.random.uniform(-2, -2), "rows must be"),
        (lambda run, p: run.random.permutation(2.5), "n must be"),
        (lambda run, p: setattr(p, "F", p.F * 2), "run.evaluate"),
        (lambda run, p: lsmoea.Run(new_problem(), 0, 1), "budget must be"),
    ],
)
def test_mistakes_with_operators(action, message):
    run = new_run()
    with pytest.raises(InputError, match=message):
        action(run, run.initial_population(6))


@pytest.mark.parametrize(
    ("make", "name"),
    [(new_problem, name) for name in ("lower", "upper", "n_var")]
    + [(new_run, name) for name in ("lower", "upper", "n_var", "n_obj", "budget", "evaluations")],
)
def test_what_is_fixed_cannot_be_assigned(make, name):
    owner = make()
    with pytest.raises(InputError, match=f"{name} cannot be changed"):
        setattr(owner, name, getattr(owner, name) + 1)


def test_what_is_fixed_cannot_be_written_to():
    problem = new_problem()
    copies = [copy.deepcopy(problem), pickle.loads(pickle.dumps(problem))]
    for array in [stranger().F, new_run().lower, *(p.upper for p in [problem, *copies])]:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_a_subclass_may_set_its_size_before_the_box():
    class Mine(lsmoea.Problem):
        def __init__(self):
            self.n_var, self.lower = 3, 0
            super().__init__(objectives, self.lower, 1, n_var=self.n_var)

    assert Mine().lower.tolist() == [0, 0, 0]


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_keeps_its_variables(duplicate):
    run = new_run()
    kept = duplicate(run.initial_population(50))
    for _ in range(20):
        run.sample(50)
    assert_array_equal(run.evaluate(kept + kept[:0]).F, kept.F)


STEPS = [
    lambda run, a, b, n: run.sample(n),
    lambda run, a, b, n: run.initial_population(n),
    lambda run, a, b, n: run.evaluate(a),
    lambda run, a, b, n: run.evaluate(a.X * n),
    lambda run, a, b, n: run.landmarks,
    lambda run, a, b, n: a + b,
    lambda run, a, b, n: a[:n],
    lambda run, a, b, n: a[run.random.integers(len(a), n)],
    lambda run, a, b, n: copy.copy(a),
    lambda run, a, b, n: mutate(run, a),
    lambda run, a, b, n: mutate(run, a, in_place=True),
    lambda run, a, b, n: genetic(run, a),
    lambda run, a, b, n: crossover(run, a, n),
    lambda run, a, b, n: distinct(run, a),
    lambda run, a, b, n: non_dominated(a),
    lambda run, a, b, n: survive(a, n).members,
    lambda run, a, b, n: tournament(run, survive(a, 9)._replace(members=b), n),
    lambda run, a, b, n: Lines(run, a, b).points(np.arange(n) % 3, np.arange(n) / 9),
]


@settings(max_examples=150)
@given(seed=st.integers(0, 10**6), deterministic=st.booleans())
def test_no_sequence_of_operators_parts_objectives_from_their_variables(seed, deterministic):
    rng, run = np.random.default_rng(seed), new_run(deterministic=deterministic)
    held = [run.initial_population(8)]
    for _ in range(40):
        a, b = (held[i] for i in rng.integers(len(held), size=2))
        others = [(p, p.copy().X) for p in held if p is not a]
        try:
            held = [*held[-5:], STEPS[rng.integers(len(STEPS))](run, a, b, rng.integers(-2, 30))]
        except InputError:
            continue
        assert all(np.array_equal(p.copy().X, X) for p, X in others)
        for population in (a, held[-1]):
            X, known = population.copy().X, ~np.isnan(population.F[:, 0])
            assert ((X >= -1) & (X <= 2)).all()
            assert np.array_equal(population.F[known], objectives(X[known]))
    assert run.landmarks.X[:, 0].tolist() == [-1, 2, 0.5]


def test_a_pymoo_problem_keeps_its_front():
    source = pymoo.problems.get_problem("zdt1")  # its front is a formula
    assert_array_equal(as_problem(source).pareto_front(), source.pareto_front())


def test_a_pymoo_front_is_asked_for_late_and_its_errors_are_ours():
    class Offline(pymoo.core.problem.Problem):
        def _calc_pareto_front(self):
            raise OSError("no route")

    shape = {"n_var": 3, "n_obj": 2, "xl": 0, "xu": 1}
    problem = as_problem(Offline(**shape))
    with pytest.raises(InputError, match="OSError: no route"):
        problem.pareto_front()
    with pytest.raises(InputError, match="no known front"):
        as_problem(pymoo.core.problem.Problem(**shape)).pareto_front()


@pytest.mark.parametrize("header", ["", "from __future__ import annotations"])
@pytest.mark.parametrize(
    ("parameter", "message"), [({"mode": "fats"}, "Did you mean 'fast'"), ({"on": 3}, "or False")]
)
def test_parameters_are_checked_however_they_are_annotated(header, parameter, message, tmp_path):
    (tmp_path / "mine.py").write_text(f"""{header}
import typing as t
from dataclasses import dataclass
import lsmoea

@dataclass(frozen=True, kw_only=True)
class Base(lsmoea.NSGA2):
    mode: t.Literal["fast", "slow"] = "fast"
    on: bool = True
    other: "NotImported" = None

class Mine(Base):
    pass
""")
    mine = load(f"{tmp_path / 'mine.py'}:Mine")
    assert mine(mode="SLOW").mode == "slow"
    with pytest.raises(InputError, match=message):
        mine(**parameter)


def test_a_problem_shows_only_what_the_manual_offers():
    shown = {name for name in dir(lsmoea.get_problem("DTLZ2")) if not name.startswith("_")}
    given = set(inspect.signature(lsmoea.Problem).parameters)
    assert shown - given == {"evaluate", "evaluate_constraints"}
    assert new_problem().as_vectors([0] * 5).shape == (1, 5)  # a released name still works


def test_a_misspelt_option_is_named():
    with pytest.raises(TypeError, match="Did you mean 'seconds'"):
        lsmoea.minimize(new_problem(), evaluations=9, second=1)
    with pytest.raises(TypeError, match="needs a budget"):
        lsmoea.minimize(new_problem())
    with pytest.raises(InputError, match="Unknown option 'workers'"):
        lsmoea.Optimizer([0], [1], n_obj=2, evaluations=9, workers=2)

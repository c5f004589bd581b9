"""Small problems, and an algorithm of a user's, for the tests of the options."""

from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import lsmoea
from lsmoea.algorithms import ALGORITHMS, Auto, DescentOrSQP


@dataclass(frozen=True, kw_only=True)
class Gaussian(lsmoea.Algorithm):
    """Knows nothing of the options, and compares objectives in NumPy."""

    def search(self, run):
        population = run.evaluate(run.sample(self.population_size))
        while True:
            yield population
            X = population.X
            children = run.evaluate(X + run.rng.normal(0, 0.05, X.shape) * (run.upper - run.lower))
            wins = (children.F <= population.F).all(axis=1)
            population = children[wins] + population[~wins]


def _one_of_each_class():
    found = {}
    for name, algorithm in ALGORITHMS.items():
        found.setdefault(type(algorithm), name)
    del found[Auto], found[DescentOrSQP]  # They only choose among the others.
    return [*found.values(), "LSMOEA-DVS-as-written", "WOF-repaired", "FDV-swarm"]


NAMES = _one_of_each_class()
ALL = {**{name: ALGORITHMS[name] for name in NAMES}, "a user's": Gaussian()}
every_algorithm = pytest.mark.parametrize("algorithm", ALL.values(), ids=list(ALL))


def bowls(X):
    """Of one vector or of many, with the same bits."""
    return np.stack([((X - 1) ** 2).sum(axis=-1), ((X - 3) ** 2).sum(axis=-1)], axis=-1)


def limits(X):
    """They cut through the unconstrained front, and leave about 3% of the box."""
    return np.stack([X[..., 0] - 1.5, 4.5 - X[..., 1] - X[..., 2], bowls(X)[..., 0] - 14], axis=-1)


def problem(function=bowls, **options):
    return lsmoea.Problem(function, -1, 5, **{"n_var": 4, **options})


class Counted:
    """`bowls`, which raises `error` in place of the call that would pass `limit` vectors."""

    def __init__(self, limit=np.inf, error=None):
        self.limit, self.error, self.batches = limit, error, []

    def __call__(self, X):
        if self.seen + len(np.atleast_2d(X)) > self.limit:
            self.limit = np.inf
            raise self.error
        self.batches.append(np.atleast_2d(X).copy())
        return bowls(X)

    @property
    def seen(self):
        return sum(map(len, self.batches))


def assert_same(first, second):
    assert first.evaluations == second.evaluations
    for name in ("X", "F", "G"):
        assert_array_equal(getattr(first, name), getattr(second, name))
    np.testing.assert_equal(first.history, second.history)

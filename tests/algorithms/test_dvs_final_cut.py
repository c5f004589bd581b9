"""LSMOEA-DVS's final cut keeps the members that its definition keeps."""

import numpy as np
import oracles
import pytest
from numpy.testing import assert_array_equal

import lsmoea
from lsmoea.algorithms.dvs import cut_by_angle
from lsmoea.kernels import angles

POINTS = {
    "random": lambda rng, shape: rng.random(shape),
    "of both signs": lambda rng, shape: rng.normal(size=shape),
    "repeated, opposite or zero": lambda rng, shape: rng.integers(-2, 3, shape),
    "in mirrored pairs": lambda rng, shape: np.vstack([F := rng.random(shape)[::2], F[:, ::-1]]),
    "with few distinct cosines": lambda rng, shape: rng.random(shape) + 1e7,
    "with all cosines 1": lambda rng, shape: rng.random(shape) + 1e12 * np.eye(shape[1])[0],
    "with infinite cosines": lambda rng, shape: (
        rng.normal(size=shape) * rng.choice([1, 1e-200], (shape[0], 1))
    ),
}


@pytest.mark.parametrize("n_obj", [2, 3, 5])
@pytest.mark.parametrize("kind", POINTS)
def test_it_drops_the_most_crowded_one_by_one(kind, n_obj):
    problem = lsmoea.Problem(lambda X: X, -1e13, 1e13, n_var=n_obj, n_obj=n_obj)
    run, rng = lsmoea.Run(problem, 1000, seed=1), np.random.default_rng(n_obj)
    for size in (2, 9, 20, 30, 31):
        population = run.evaluate(POINTS[kind](rng, (30, n_obj)))
        cosines = np.nan_to_num(angles.cosines(population.raw_F, population.raw_F), nan=-1.0)
        kept = oracles.least_crowded(cosines, size)
        assert_array_equal(cut_by_angle(population, size).ids, population.ids[kept])


@pytest.mark.parametrize(
    ("n_obj", "size", "digest"),
    [(2, 300, "1287adfb84ed8a4e"), (2, 1000, "b7e7289895d016b1"), (3, 1000, "cba8b6c247fe57ad")],
)
def test_large_populations_give_the_fronts_of_release_1_2(n_obj, size, digest):
    problem = lsmoea.get_problem("DTLZ2", n_obj, 30)
    algorithm = lsmoea.get_algorithm("LSMOEA-DVS-first-reading", population_size=size)
    sizes = []
    result = lsmoea.minimize(
        problem, algorithm, evaluations=40_000, seed=1, callback=lambda at: sizes.append(len(at.F))
    )
    assert sizes[-1] > 1.2 * len(result.F)
    assert result.digest == digest

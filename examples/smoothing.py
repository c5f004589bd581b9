"""A problem of one's own: a curve that stays near noisy data, and is smooth."""

import numpy as np
from numpy.typing import NDArray

import lsmoea

DATA = np.sin(np.linspace(0, 6, 200)) + np.random.default_rng(0).normal(0, 0.3, 200)


def misfit_and_roughness(X: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.column_stack([((X - DATA) ** 2).mean(axis=1), (np.diff(X) ** 2).mean(axis=1)])


def true_front() -> NDArray[np.float64]:
    """Both objectives are quadratic, so each weighted sum is minimised by a linear system."""
    identity = np.eye(len(DATA))
    penalty = np.diff(identity) @ np.diff(identity).T
    curves = [np.linalg.solve(identity + w * penalty, DATA) for w in np.logspace(-3, 4, 100)]
    return misfit_and_roughness(np.array(curves))


problem = lsmoea.Problem(
    misfit_and_roughness, -2, 2, n_var=len(DATA), pareto_front=true_front(), name="smoothing"
)

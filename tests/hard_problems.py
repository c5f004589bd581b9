"""Small problems that are not smooth, not convex or not well scaled.

Journals of release 1.2.0 hold their values, so they must not change. They use neither BLAS nor
libm, so that their bits are the same on any machine.
"""

import numpy as np

import lsmoea


def times(X, matrix):
    return (X[:, :, None] * matrix).sum(axis=1)


def sparse_recovery(lower=0, threshold=1e-3, **options):
    """Four of the signal's 30 entries are not 0."""
    A, signal = np.random.default_rng(0).uniform(-1, 1, (30, 20)), np.zeros(30)
    signal[[3, 11, 12, 25]] = 0.6, 1.4, lower / 2 + 0.3, 1.0

    def function(X):
        residuals = np.sqrt(np.square(times(X - signal, A)).sum(axis=1))
        return np.c_[(abs(X) > threshold).sum(axis=1), residuals]

    return lsmoea.Problem(function, lower, 2, n_var=30, **options)


def layout():
    """Eight turbines, kept apart: their narrow wakes against their distances from the centre."""
    a, b = np.triu_indices(8, 1)

    def function(X):
        along, across = X[:, a] - X[:, b], X[:, 8 + a] - X[:, 8 + b]
        wakes = (1 / (1 + 400 * across * across) + 1 / (1 + 400 * along * along)).sum(axis=1)
        return np.c_[wakes, np.square(X - 0.5).sum(axis=1), 0.02 - along * along - across * across]

    return lsmoea.Problem(function, 0, 1, n_var=16, n_obj=2, constraints=len(a))


LOADS = np.random.default_rng(1).uniform(1, 2, 20)


def peak_shaving():
    """The highest load that is left, against the cost of lowering each."""
    return lsmoea.Problem(
        lambda X: np.c_[(LOADS - X).max(axis=1), (X * X).sum(axis=1)], -1, 1, n_var=20
    )


def exploding():
    """Material against deflection, which reaches 1e8 at the thin end."""
    stiffness = np.random.default_rng(2).uniform(0.5, 2, 12)

    def function(X):
        return np.c_[X.mean(axis=1), (stiffness / (X * X * X)).mean(axis=1), X.mean(axis=1) - 0.8]

    return lsmoea.Problem(function, 0.002, 1, n_var=12, n_obj=2, constraints=1)


def dense_constraints():
    """Two profits, and 60 resources that each of 40 products uses."""
    table = np.random.default_rng(3).random((40, 62)) * np.repeat([-1, 0.2], [2, 60])
    return lsmoea.Problem(lambda X: times(X, table) - 1, 0, 1, n_var=40, n_obj=2, constraints=60)

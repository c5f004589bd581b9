"""An anchor is one solution that is improved by minimising a weighted sum of the objectives."""

from collections.abc import Iterator

import numpy as np

from lsmoea.algorithms.own import kernels
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels.arrays import Floats, Ints

PENALTY = 1e80  # An objective above this marks a vector that failed or is infeasible.
LEAST_NOISE = 1e-9
_CEILING = 1e140

Step = Iterator[None]
"""A step yields whenever the search may pause."""


def bounded(F: Floats) -> Floats:
    """Clip the objectives, so that their sums and differences stay finite."""
    return np.minimum(np.maximum(F, -_CEILING), _CEILING)


class Anchor:
    """A solution with weights for the objectives, which can evaluate points around itself.

    `x` is its vector and `f` its objectives. `axes` are the indices of the variables that may move.
    Moves are measured in widths of the box.
    """

    def __init__(self, run: Run, member: Population, axes: Ints, weights: Floats) -> None:
        self.run = run
        self.weights = weights
        self.noisy = True  # `noise` measures only if this is set.
        self.restrict(axes)
        self.move_to(member)
        self.noisy = self.noise() > LEAST_NOISE

    def restrict(self, axes: Ints) -> None:
        """Let only these variables move."""
        self.axes = axes
        self.lower, self.upper = self.run.lower[axes], self.run.upper[axes]
        self.width = self.upper - self.lower

    def seen(self, members: Population) -> Floats:
        """Return the objectives by which the anchor compares members. Subclasses may add terms."""
        return bounded(members.F)

    def move_to(self, member: Population) -> None:
        self.member = member
        self.f = self.seen(member)[0]
        row = member.rows[0]
        self._row = self.run.pool.X[row].copy()
        self.x = self._row[: self.run.n_var]

    @property
    def unit_x(self) -> Floats:
        """The variables in `axes`, scaled so that their bounds are 0 and 1."""
        return (self.x[self.axes] - self.lower) / self.width

    def excess(self, F: Floats) -> Floats:
        """Return the weighted sum of each row of `F`, minus that of the anchor."""
        return weighted_rows(bounded(F) - self.f, self.weights)

    def probe(self, axes: Ints, values: Floats) -> Floats:
        """Evaluate the objectives with one variable changed at a time: axes[i] to values[i]."""
        run = self.run
        row = self._row
        values = np.minimum(np.maximum(values, run.lower[axes]), run.upper[axes])
        probes = run.pool.defer(
            len(axes),
            lambda *where: kernels.fill_probes(row, axes, values, *where),
            lambda *what: kernels.evaluate_probes(row, axes, values, *what),
        )
        return self.seen(run.evaluate(probes))

    def moved(self, moves: Floats) -> Population:
        """Evaluate the anchor plus each row of `moves`."""
        X = np.repeat(self.x[None], len(moves), axis=0)
        X[:, self.axes] += moves * self.width
        return self.run.evaluate(X)

    def gain_over(self, before: Anchor) -> float:
        """Return the decrease of the weighted sum since an earlier copy of the anchor.

        The smaller of the decreases under the old and the new weights counts, so that a move along
        the front is no gain.
        """
        return max(0.0, min(-before.excess(self.member.F)[0], self.excess(before.member.F)[0]))

    def second_differences(self, sizes: Floats) -> Floats:
        """Return half the central second difference along a random direction of each size."""
        moves = sizes[:, None] * (2 * self.run.random.uniform(len(sizes), len(self.axes)) - 1)
        excess = self.excess(self.seen(self.moved(np.concatenate([moves, -moves]))))
        return (excess[: len(sizes)] + excess[len(sizes) :]) / 2

    def noise(self) -> float:
        """Estimate the noise of the weighted sum, from vectors that are almost equal."""
        if not self.noisy:
            return 0.0
        differences = abs(np.diff(self.second_differences(np.full(6, 1e-12))))
        return 3 * float(np.median(differences))

    def accept_best(self, members: Population) -> bool:
        """Move to the best member unless that is worse. Return whether it is strictly better."""
        excess = self.excess(self.seen(members))
        best = int(excess.argmin())
        if excess[best] <= 0:
            self.move_to(members[best : best + 1])
        return bool(excess[best] < 0)


def central_anchor(run: Run, population: Population) -> Anchor:
    """Make an anchor of the member whose worst rank in any objective is best.

    Its weights are the reciprocals of the objectives' spread in the population. Every variable
    whose bounds differ may move.
    """
    F = bounded(population.without_failures().F)
    ranks = np.argsort(np.argsort(population.F, axis=0, kind="stable"), axis=0, kind="stable")
    best = int(ranks.max(axis=1).argmin())
    F = np.sort(F[F[:, 0] < PENALTY] if F[:, 0].min() < PENALTY else F, axis=0)
    spread = np.maximum(F[len(F) * 3 // 4] - F[0], 1e-3 * (F[-1] - F[0]))
    weights = 1 / np.where(spread > 1e-100, spread, 1)
    return Anchor(run, population[best : best + 1], np.flatnonzero(run.upper > run.lower), weights)


def weighted_rows(table: Floats, weights: Floats) -> Floats:
    """Return table @ weights without BLAS, whose rounding depends on the CPU."""
    sums = table[:, 0] * weights[0]
    for m in range(1, len(weights)):
        sums += table[:, m] * weights[m]
    return sums

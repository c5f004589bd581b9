"""The problem as SQP sees it: variables in a unit box, and one row of values for each vector."""

from typing import NamedTuple

import numpy as np

from lsmoea.algorithms.own import kernels
from lsmoea.algorithms.own.sqp.switches import Switches
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels.arrays import Flags, Floats, Ints

# Values are clipped to this, so that their gradients can be squared.
LARGEST = 1e60


class BudgetSpent(Exception):
    """The budget ran out within a step."""


class Point(NamedTuple):
    """An evaluated vector.

    `position` holds its free variables, scaled to run from 0 to 1. `values` holds the objectives,
    the inequalities and the equalities, in that order and without penalties.
    """

    member: Population
    x: Floats
    position: Floats
    values: Floats
    feasible: bool
    failed: bool

    @property
    def has_objectives(self) -> bool:
        return bool(self.values[0] < LARGEST)

    def lacks_values(self, table: Floats) -> Flags:
        """Return, for each row of the table, whether it lacks values that this point has."""
        return np.asarray(table[:, 0 if self.has_objectives else -1] == LARGEST)


class UnitBox:
    """The run's problem, with its free variables scaled to the unit box.

    Attributes:
        axes: the indices of the variables whose bounds differ. Moves have one entry for each.
        integer_step: the scaled length of a step of 1 on each integer axis, and 0 on the others.
        lower_limits, upper_limits: the range in which each value is feasible.
        pending: the evaluated members that the front has not archived yet.
    """

    def __init__(self, run: Run, switches: Switches) -> None:
        self.run = run
        self.n_obj = run.n_obj
        self.switches = switches
        is_integer = np.zeros(run.n_var, bool) if run.integrality is None else run.integrality
        lower, upper = run.lower + is_integer / 2, run.upper - is_integer / 2
        self.axes = axes = np.flatnonzero(upper > lower)
        self.lower, self.upper, self.width = lower[axes], upper[axes], (upper - lower)[axes]
        self.is_integer: Flags = is_integer[axes]
        self.integer_step = np.where(self.is_integer, 1 / np.maximum(self.width, 1), 0.0)
        self.has_integers = bool(self.is_integer.any())
        self.has_reals = not self.is_integer.all()
        rows = np.arange(run.n_obj + run.pool.n_constraints)
        self.is_equality = rows >= len(rows) - run.n_equalities
        self.lower_limits = np.where(self.is_equality, -run.equality_tolerance, -np.inf)
        self.upper_limits = np.where(self.is_equality, run.equality_tolerance, 0.0)
        self.upper_limits[: run.n_obj] = np.inf
        self.pending: list[Population] = []
        self.has_feasible = False

    @property
    def evaluations_left(self) -> int:
        return self.run.budget - self.run.evaluations

    def values(self, members: Population) -> Floats:
        """Return one row of values for each member, which is LARGEST throughout if it failed.

        A function may also withhold the objectives of an infeasible vector; those are LARGEST too.
        """
        if members.details is None:
            table = members.objectives
        else:
            count = self.run.pool.n_constraints - self.run.n_equalities
            table = np.hstack([members.objectives, members.G[:, :count], members.H])
            table[~np.isfinite(table[:, : self.n_obj]).all(axis=1), : self.n_obj] = LARGEST
        table[members.raw_F[:, 0] == np.inf] = LARGEST
        return np.minimum(np.maximum(table, -LARGEST), LARGEST)

    def violations(self, values: Floats) -> Floats:
        """Return how far each value lies outside its limits, which is 0 for the objectives."""
        return np.maximum(np.maximum(values - self.upper_limits, self.lower_limits - values), 0.0)

    def point(self, members: Population, i: int | np.integer = 0) -> Point:
        """Return member i as a point."""
        member = members[np.array([i])]
        x = member.X[0]
        failed = member.raw_F[0, 0] == np.inf
        if self.has_integers:
            x[self.axes] = self._on_grid(x[self.axes], slice(None))
        position = (x[self.axes] - self.lower) / self.width
        return Point(member, x, position, self.values(member)[0], bool(member.feasible[0]), failed)

    def rounded(self, move: Floats) -> Floats:
        """Return the move with its integer variables rounded to the nearest integer."""
        return np.where(self.is_integer, np.rint(move * self.width) * self.integer_step, move)

    def _on_grid(self, x: Floats, which: Ints | slice) -> Floats:
        """Round the integers among these values of the axes `which`, and clip all to the box."""
        x = np.where(self.is_integer[which], np.rint(x), x) if self.has_integers else x
        return np.minimum(np.maximum(x, self.lower[which]), self.upper[which])

    def evaluate(self, members: Population | Floats, keep: bool = True) -> Population:
        """Evaluate the members, and raise `BudgetSpent` instead of exceeding the budget.

        With `keep`, they are offered to the front. Probes are nearly copies and need not be, but
        while nothing is feasible the least violating one is offered all the same.
        """
        if (left := self.evaluations_left) <= 0:
            raise BudgetSpent
        evaluated = self.run.evaluate(members if len(members) <= left else members[:left])
        if keep:
            self.pending.append(evaluated)
        elif not self.has_feasible and len(evaluated):
            self.pending.append(evaluated[int(evaluated.raw_F[:, 0].argmin())])
        if len(members) > left:
            raise BudgetSpent
        return evaluated

    def vectors(self, point: Point, moves: Floats) -> Floats:
        """Return the vectors at these moves from the point. Bounds are reached exactly."""
        X = np.repeat(point.x[None], len(moves), axis=0)
        positions = point.position + moves
        free = np.where(positions < 1e-14, self.lower, point.x[self.axes] + moves * self.width)
        free = np.where(positions > 1 - 1e-14, self.upper, free)
        X[:, self.axes] = self._on_grid(free, slice(None))
        return X

    def moved(self, point: Point, move: Floats) -> Point:
        """Evaluate the vector at this move from the point."""
        return self.point(self.evaluate(self.vectors(point, move[None])))

    def jacobian(self, point: Point) -> Floats | None:
        """Return the user's Jacobian, scaled to the unit box, or None if it is not finite."""
        if self.evaluations_left < 1:
            raise BudgetSpent
        given = self.run.jacobian(point.member)[0].take(self.axes, axis=1) * self.width
        return given if (abs(given) < LARGEST).all() else None

    def probe(self, point: Point, which: Ints, steps: Floats) -> tuple[Floats, Floats]:
        """Evaluate the point with axis which[i] alone moved by steps[i], for each i.

        Return the values, and the steps as they came out after rounding and clipping.
        """
        run = self.run
        axes = self.axes[which]
        row = run.pool.X[point.member.rows[0]].copy()
        ends = self._on_grid(point.x[axes] + steps * self.width[which], which)
        probes = run.pool.defer(
            len(axes),
            lambda *where: kernels.fill_probes(row, axes, ends, *where),
            lambda *what: kernels.evaluate_probes(row, axes, ends, *what),
        )
        probes = self.evaluate(probes, keep=False)
        if self.has_integers:  # A unit step may well be a solution.
            self.pending.append(probes[self.is_integer[which] & probes.feasible])
        return self.values(probes), (ends - point.x[axes]) / self.width[which]

"""The run as SQP sees it: a unit box, and one row of true values for each vector."""

from typing import NamedTuple

import numpy as np

from lsmoea.algorithms.own import kernels
from lsmoea.algorithms.own.sqp.rules import Rules
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels.arrays import Flags, Floats, Ints

LARGEST = 1e60  # Values are clipped to it, so that their slopes can be squared.


class Spent(Exception):
    """The budget ran out within a step."""


class Point(NamedTuple):
    """An evaluated vector. Its `values` are the objectives, the inequalities and the equalities."""

    member: Population
    x: Floats
    place: Floats  # on each free axis, from 0 to 1
    values: Floats
    feasible: bool
    failed: bool

    @property
    def has_objectives(self) -> bool:
        return bool(self.values[0] < LARGEST)

    def is_lost(self, table: Floats) -> Flags:
        """For each row of values, whether it lacks some that this point has."""
        return np.asarray(table[:, 0 if self.has_objectives else -1] == LARGEST)


class UnitBox:
    """`axes` are the variables that can move, and moves along them measure in widths of the box.

    `units` is the length of a step of 1 on each whole-number axis, and 0 on the others. A
    constraint is met between its entries of `floors` and `ceilings`. What has been evaluated waits
    in `found` until the front takes it.
    """

    def __init__(self, run: Run, rules: Rules) -> None:
        self.run, self.n_obj = run, run.n_obj
        self.rules = rules
        whole = np.zeros(run.n_var, bool) if run.integrality is None else run.integrality
        lower, upper = run.lower + whole / 2, run.upper - whole / 2
        self.axes = axes = np.flatnonzero(upper > lower)
        self.lower, self.upper, self.width = lower[axes], upper[axes], (upper - lower)[axes]
        self.whole: Flags = whole[axes]
        self.units = np.where(self.whole, 1 / np.maximum(self.width, 1), 0.0)
        self.has_integers, self.has_reals = bool(self.whole.any()), not self.whole.all()
        rows = np.arange(run.n_obj + run.pool.n_constraints)
        self.is_equality = rows >= len(rows) - run.n_equalities
        self.floors = np.where(self.is_equality, -run.equality_tolerance, -np.inf)
        self.ceilings = np.where(self.is_equality, run.equality_tolerance, 0.0)
        self.ceilings[: run.n_obj] = np.inf
        self.found: list[Population] = []
        self.has_feasible = False

    @property
    def left(self) -> int:
        return self.run.budget - self.run.evaluations

    def values(self, members: Population) -> Floats:
        """One row a member, which is LARGEST throughout if it failed.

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
        return np.maximum(np.maximum(values - self.ceilings, self.floors - values), 0.0)

    def point(self, members: Population, i: int | np.integer = 0) -> Point:
        member = members[np.array([i])]
        x, first = member.X[0], member.raw_F[0, 0]
        if self.has_integers:
            x[self.axes] = self._on_grid(x[self.axes], slice(None))
        place = (x[self.axes] - self.lower) / self.width
        return Point(
            member, x, place, self.values(member)[0], bool(member.feasible[0]), first == np.inf
        )

    def _on_grid(self, x: Floats, which: Ints | slice) -> Floats:
        x = np.where(self.whole[which], np.rint(x), x) if self.has_integers else x
        return np.minimum(np.maximum(x, self.lower[which]), self.upper[which])

    def evaluate(self, members: Population | Floats, keep: bool = True) -> Population:
        """As `run.evaluate`, but never beyond the budget.

        Probes need no `keep`, as they are all but copies, unless nothing is feasible yet.
        """
        if (left := self.left) <= 0:
            raise Spent
        evaluated = self.run.evaluate(members if len(members) <= left else members[:left])
        if keep:
            self.found.append(evaluated)
        elif not self.has_feasible and len(evaluated):
            self.found.append(evaluated[int(evaluated.raw_F[:, 0].argmin())])
        if len(members) > left:
            raise Spent
        return evaluated

    def vectors(self, point: Point, moves: Floats) -> Floats:
        """The vectors at these moves from the point, one a row. Bounds are reached exactly."""
        X, places = np.repeat(point.x[None], len(moves), axis=0), point.place + moves
        free = np.where(places < 1e-14, self.lower, point.x[self.axes] + moves * self.width)
        X[:, self.axes] = self._on_grid(np.where(places > 1 - 1e-14, self.upper, free), slice(None))
        return X

    def moved(self, point: Point, move: Floats) -> Point:
        return self.point(self.evaluate(self.vectors(point, move[None])))

    def jacobian(self, point: Point) -> Floats | None:
        """The user's derivatives, in widths of the box; None if some are not finite."""
        if self.left < 1:
            raise Spent
        given = self.run.jacobian(point.member)[0].take(self.axes, axis=1) * self.width
        return given if (abs(given) < LARGEST).all() else None

    def probe(self, point: Point, which: Ints, steps: Floats) -> tuple[Floats, Floats]:
        """The values with axis which[i] alone moved by steps[i], and the steps as they came out."""
        run, axes = self.run, self.axes[which]
        row = run.pool.X[point.member.rows[0]].copy()
        ends = self._on_grid(point.x[axes] + steps * self.width[which], which)
        probes = run.pool.defer(
            len(axes),
            lambda *where: kernels.fill_probes(row, axes, ends, *where),
            lambda *what: kernels.evaluate_probes(row, axes, ends, *what),
        )
        probes = self.evaluate(probes, keep=False)
        if self.has_integers:  # A unit step may well be a solution.
            self.found.append(probes[self.whole[which] & probes.feasible])
        return self.values(probes), (ends - point.x[axes]) / self.width[which]

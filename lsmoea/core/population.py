"""Populations, and the pool that holds their variables.

Selecting and joining populations moves indices, never variables. A member is either a row of
the pool, or a recipe for a vector, which is only stored if it is still wanted after evaluation.
"""

import math
import weakref
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from lsmoea.core.constraints import LARGEST_FEASIBLE
from lsmoea.core.errors import InputError, ReadOnly, whole_number
from lsmoea.kernels.arrays import Flags, Floats, Ints
from lsmoea.kernels.compiler.evaluator import Evaluator
from lsmoea.kernels.compiler.lanes import padded
from lsmoea.kernels.rows import give_rows, unused

Builder = Callable[[Ints, Floats, Ints], None]
"""build(points, out, rows) writes point points[i] of a recipe into out[rows[i]]."""
FusedBuilder = Callable[[Ints, Floats, Evaluator], None]
"""fused(points, F, evaluator) makes and evaluates those whose F is NaN, in one compiled loop."""

_RESERVED_ROWS, _RESERVED_BYTES = 4096, 2**31  # address space only: untouched rows cost nothing
# More spare rows mean fewer searches, but a pool that fits the cache worse.
_SPARE_ROWS, _SPARE_BYTES = 128, 2**22
_CACHED_BYTES = 2**18  # Short rows may be more, as so many bytes fit any second-level cache.


def aligned_rows(count: int, n_var: int, zeroed: bool = True) -> Floats:
    """Padded rows that start on cache lines."""
    size = count * padded(n_var)
    memory = np.zeros(size + 8) if zeroed else np.empty(size + 8)
    start = -memory.ctypes.data // 8 % 8
    return memory[start : start + size].reshape(count, -1)


class Recipe(NamedTuple):
    """How to build the deferred members with the negative ids `first` to first + size - 1."""

    first: int
    size: int
    build: Builder
    fused: FusedBuilder | None


class Pool:
    """Rows of variables, allocated once. A row is reused when no population refers to it."""

    def __init__(self, n_var: int) -> None:
        self.n_var = n_var
        self.n_obj = self.n_constraints = self.n_equalities = 0
        self.width = 0  # of `Population.values`
        row = 8 * padded(n_var)
        self._spare = max(2, min(_SPARE_ROWS, _SPARE_BYTES // (8 * n_var)), _CACHED_BYTES // row)
        reserved = min(_RESERVED_ROWS, 1 + _RESERVED_BYTES // (8 * n_var))
        self.X = aligned_rows(reserved, n_var, zeroed=False)
        self.populations: list[weakref.ref[Population | HeldRows]] = []
        self._opened = 0
        self._free = np.arange(0, dtype=np.int64)
        self._lowest_id = 0

    def set_widths(self, n_obj: int, n_constraints: int, n_equalities: int) -> None:
        """Set the numbers of a member's values. The equalities count among the constraints."""
        self.n_obj, self.n_constraints, self.n_equalities = n_obj, n_constraints, n_equalities
        self.width = 2 * n_obj + n_constraints + n_equalities if n_constraints else n_obj

    def reserve(self, count: int) -> None:
        """Make room for `count` rows. It is best done early, as the rows in use are copied."""
        if count > len(self.X):
            larger = aligned_rows(count, self.n_var, zeroed=False)
            larger[: self._opened] = self.X[: self._opened]
            self.X = larger

    def allocate(self, count: int) -> Population:
        """Unevaluated members whose rows the caller must fill. `X` may be a new array after it."""
        return self.unevaluated(self.take(whole_number("count", count, 0)))

    def free_rows(self, count: int) -> Ints:
        """At least `count` rows, in the order in which `take` will give them."""
        if count > len(self._free):
            self._collect(count)
        return self._free

    def take(self, count: int) -> Ints:
        """Rows that a population must refer to before any more are asked for."""
        free = self._free if count <= len(self._free) else self.free_rows(count)
        self._free = free[count:]
        return free[:count]

    def defer(self, count: int, build: Builder, fused: FusedBuilder | None = None) -> Population:
        """Unevaluated members that `build` can make at any time."""
        count = whole_number("count", count, 0)
        self._lowest_id -= count
        ids = np.arange(self._lowest_id, self._lowest_id + count, dtype=np.int64)
        recipe = Recipe(self._lowest_id, count, build, fused)
        return self.unevaluated(ids, (recipe,))

    def require_own(self, what: str, population: object) -> None:
        """Refuse anything but a population of this pool, since ids mean nothing in another."""
        if not isinstance(population, Population):
            raise not_a_population(what, population)
        if population.pool is not self:
            raise InputError(
                f"{what} got members of another run. Bring them over with run.adopt(members.X)."
            )

    def unevaluated(self, ids: Ints, recipes: tuple[Recipe, ...] = ()) -> Population:
        F = np.empty((len(ids), self.n_obj))
        F.fill(np.nan)
        details = None
        if self.n_constraints:
            details = np.full((len(ids), self.width - self.n_obj), np.nan)
        return Population(self, ids, F, recipes, details)

    def _collect(self, count: int) -> None:
        alive = [population for held in self.populations if (population := held()) is not None]
        self.populations = list(map(weakref.ref, alive))
        ids = np.concatenate([self._free[:0], *[population.ids for population in alive]])
        self._free = unused(ids, self._opened)
        if (shortage := count + self._spare - len(self._free)) > 0:
            if self._opened + shortage > len(self.X):
                self.reserve(2 * (self._opened + shortage))
            self._opened += shortage  # in this order, the pool is sound after a Ctrl-C anywhere
            self._free = np.append(self._free, np.arange(self._opened - shortage, self._opened))


class HeldRows:
    """Rows of the pool that hold something other than solutions. Its `ids` may be replaced."""

    __slots__ = ("__weakref__", "ids")

    def __init__(self, pool: Pool, ids: Ints) -> None:
        self.ids = ids
        pool.populations.append(weakref.ref(self))


class Population:
    """An ordered list of solutions, with objectives `F` and variables `X`.

    `population[indices]` selects, and `a + b` joins; duplicates stay. In `F`, a row of NaN is
    not evaluated yet, and a row of +inf is an evaluation that failed.

    `F` is read-only. `raw_F` is the writable array behind it, which kernels take.

    With constraints, an infeasible member has its violation, scaled to 1e90 or more, as every
    objective in `F`. `details` then holds the true objectives, `G` and `H`, side by side.

    Populations come from a `Run` and from the operators, which supply these arguments.

    Parameters
    ----------
    pool : Pool
        The run's store of variables.
    ids : (n,) ndarray of int
        Each member's row in the pool, or a negative number if it is not built yet.
    F : (n, n_obj) ndarray
        The objectives to search by.
    recipes : tuple, default ()
        What builds the members with negative ids.
    details : ndarray, optional
        The true values, if the problem has constraints.

    Examples
    --------
    >>> import lsmoea
    >>> run = lsmoea.Run(lsmoea.get_problem("DTLZ2", n_obj=2, n_var=5), budget=100, seed=1)
    >>> population = run.initial_population(10)
    >>> some = population[:3] + population[[0, 9]]
    >>> some.X.shape, some.F.shape
    ((5, 5), (5, 2))
    """

    __slots__ = ("__weakref__", "details", "ids", "pool", "raw_F", "recipes")

    def __init__(
        self,
        pool: Pool,
        ids: Ints,
        F: Floats,
        recipes: tuple[Recipe, ...] = (),
        details: Floats | None = None,
    ) -> None:
        self.pool = pool
        self.ids = ids
        self.raw_F = F
        self.recipes = recipes
        self.details = details
        pool.populations.append(weakref.ref(self))

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, which: Any) -> Population:
        if type(which) is np.ndarray and which.ndim == 1 and which.dtype.kind == "i":
            ids = self.ids[which]
            F = self.raw_F.take(which, 0)
            details = None if self.details is None else self.details.take(which, 0)
            return Population(self.pool, ids, F, self.recipes, details)
        return self[np.arange(len(self))[which].reshape(-1)]

    def __add__(self, other: Population) -> Population:
        if type(other) is not Population or other.pool is not self.pool:
            self.pool.require_own("a + b", other)
        ids = np.concatenate((self.ids, other.ids))
        F = np.concatenate((self.raw_F, other.raw_F))
        recipes = self.recipes
        if other.recipes:
            recipes = tuple(dict.fromkeys(recipes + other.recipes)) if recipes else other.recipes
        if self.details is None or other.details is None:
            return Population(self.pool, ids, F, recipes)
        return Population(self.pool, ids, F, recipes, np.concatenate((self.details, other.details)))

    def copy(self) -> Population:
        """Return the same members, safe from whatever is later done to this population.

        Returns
        -------
        Population
            It shares the members' variables, which never change.
        """
        details = None if self.details is None else self.details.copy()
        return Population(self.pool, self.ids.copy(), self.raw_F.copy(), self.recipes, details)

    def __deepcopy__(self, _: object = None) -> Population:
        return self.copy()  # The pool must know of a copy, or it would reuse its rows.

    __copy__ = copy

    @property
    def F(self) -> Floats:
        """The objectives, one row a member, as a read-only view."""
        view = self.raw_F.view()
        view.setflags(write=False)
        return view

    @F.setter
    def F(self, _: object) -> None:
        raise ReadOnly(
            "population.F cannot be set, as it must belong to population.X. Get objectives from "
            "run.evaluate, and compute on population.F.copy()."
        )

    @property
    def objectives(self) -> Floats:
        """A copy of `F` in which infeasible members too have their true objectives."""
        return self._details_from(0, self.pool.n_obj)

    @property
    def G(self) -> Floats:
        """A copy of the constraint values, in which an equality stands last as |h| - tolerance."""
        return self._details_from(self.pool.n_obj, self.pool.n_constraints)

    @property
    def H(self) -> Floats:
        """A copy of the equalities' values, with their signs."""
        pool = self.pool
        return self._details_from(pool.n_obj + pool.n_constraints, pool.n_equalities)

    def _details_from(self, start: int, width: int) -> Floats:
        table = self.raw_F if self.details is None else self.details
        return table[:, start : start + width].copy()

    @property
    def feasible(self) -> Flags:
        """For each member, whether it was evaluated with success and meets all constraints."""
        first = self.raw_F[:, 0]
        return first < np.inf if self.details is None else first <= LARGEST_FEASIBLE

    @property
    def values(self) -> Floats:
        """All that evaluation found, one row a member, beginning with `F`.

        An algorithm that keeps these rows may set them on new members with the same variables.
        """
        return self.raw_F if self.details is None else np.hstack((self.raw_F, self.details))

    @values.setter
    def values(self, table: Floats) -> None:
        shape = (len(self.ids), self.pool.width)
        n_obj = self.pool.n_obj
        if table.shape != shape:
            raise InputError(f"population.values must have the shape {shape}, not {table.shape}.")
        if self.details is not None:
            self.details = table[:, n_obj:].copy()
            table = table[:, :n_obj]
        self.raw_F = np.ascontiguousarray(table, dtype=np.float64)

    def stored(self) -> Population:
        """Build the deferred members now, so that selections from here share their rows.

        Returns
        -------
        Population
            This same population.
        """
        if self.recipes:
            ids = self.ids.copy()
            stored = HeldRows(self.pool, self.pool.take(int(np.count_nonzero(ids < 0))))
            rows = stored.ids
            for first, size, build, _ in self.recipes:
                if len(rows) and (count := len(points := give_rows(ids, first, size, rows))):
                    build(points, self.pool.X, rows[:count])
                    rows = rows[count:]
            self.ids = ids
            self.recipes = ()
        return self

    def write(self, member: int, out: Floats, row: int) -> None:
        """Put one member's variables into out[row], and leave it deferred if it is.

        Parameters
        ----------
        member : int
            The member's index in this population.
        out : ndarray
            Rows that are padded as the pool's are.
        row : int
            The row of `out` to write.
        """
        if (own := self.ids[member]) >= 0:
            out[row] = self.pool.X[own]
        for first, size, build, _ in self.recipes:
            if first <= own < first + size:
                build(np.array([own - first]), out, np.array([row], dtype=np.int64))

    @property
    def rows(self) -> Ints:
        """The members' rows in the pool. This builds deferred members, so read `pool.X` after."""
        return self.stored().ids

    @property
    def X(self) -> Floats:
        """A copy of the variables, one row a member."""
        rows = self.rows
        return self.pool.X[rows, : self.pool.n_var]

    def without_failures(self) -> Population:
        """Leave out the members whose evaluation failed.

        Returns
        -------
        Population
            The others, in their order.
        """
        F = self.raw_F
        if not F.size or F.item(F.argmax()) < np.inf:  # the quickest way to tell
            return self
        failed = F[:, 0] == np.inf
        return self[~failed] if np.count_nonzero(failed) else self


def concatenate(parts: list[Population]) -> Population:
    """Join one or more populations in order. Joining in pairs keeps thousands of them quick."""
    while len(parts) > 1:
        joined = [a + b for a, b in zip(parts[::2], parts[1::2], strict=False)]
        parts = joined + parts[2 * len(joined) :]
    return parts[0]


def not_a_population(what: str, found: object) -> InputError:
    is_ranked = hasattr(found, "members")
    hint = "Use its `members`." if is_ranked else "run.evaluate(X) and run.adopt(X) make one."
    return InputError(f"{what} must be given a Population, not {type(found).__name__}. {hint}")


def evaluated_F(what: str, population: Population) -> Floats:
    """`raw_F`, once it is certain that every member has been evaluated."""
    if not isinstance(population, Population):
        raise not_a_population(what, population)
    F = population.raw_F
    if F.size and math.isnan(F.item(F.argmax())):  # the quickest way to find a NaN
        raise InputError(
            f"{what} got members that were never evaluated ({np.isnan(F).any(axis=1).sum()} of "
            f"{len(F)}). Pass them through run.evaluate first."
        )
    return F

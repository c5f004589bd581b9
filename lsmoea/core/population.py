"""Populations, and the pool that holds their variables.

Selecting and joining populations moves indices, never variables. A member is either a row of
the pool, or a recipe for a vector, which is only stored if it is still wanted after evaluation.
"""

import weakref
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.evaluator import Evaluator
from lsmoea.kernels.lanes import padded

Builder = Callable[[Ints, Floats, Ints], None]
"""build(points, out, rows) writes point points[i] of a recipe into out[rows[i]]."""
FusedBuilder = Callable[[Ints, Floats, Evaluator], None]
"""fused(points, F, evaluator) makes and evaluates them in one compiled loop."""

_RESERVED_ROWS, _RESERVED_BYTES = 4096, 2**31  # address space only: untouched rows cost nothing
_SPARE_ROWS = 128  # more mean fewer searches for free rows, but a pool that fits the cache worse


def aligned_rows(count: int, n_var: int, zeroed: bool = True) -> Floats:
    """Padded rows that start on cache lines."""
    size = count * padded(n_var)
    memory = np.zeros(size + 8) if zeroed else np.empty(size + 8)
    start = -memory.ctypes.data // 8 % 8
    return memory[start : start + size].reshape(count, -1)


class Recipe(NamedTuple):
    """Members with ids first..first+size-1, all negative."""

    first: int
    size: int
    build: Builder
    fused: FusedBuilder | None


class Pool:
    """Rows of variables, allocated once. A row is reused when no population refers to it."""

    def __init__(self, n_var: int) -> None:
        self.n_var = n_var
        self.n_obj = 0
        reserved = min(_RESERVED_ROWS, 1 + _RESERVED_BYTES // (8 * n_var))
        self.X = aligned_rows(reserved, n_var, zeroed=False)
        self.populations: list[weakref.ref[Population]] = []
        self._opened = 0
        self._free = np.arange(0, dtype=np.int64)
        self._lowest_id = 0

    def allocate(self, count: int) -> "Population":
        """Unevaluated members whose rows the caller must fill. `X` may be a new array after it."""
        if count > len(self._free):
            self._collect(count)
        rows, self._free = self._free[:count], self._free[count:]
        return Population(self, rows, self._unknown(count))

    def defer(self, count: int, build: Builder, fused: FusedBuilder | None = None) -> "Population":
        """Unevaluated members that `build` can make at any time."""
        self._lowest_id -= count
        ids = np.arange(self._lowest_id, self._lowest_id + count, dtype=np.int64)
        recipe = Recipe(self._lowest_id, count, build, fused)
        return Population(self, ids, self._unknown(count), (recipe,))

    def _unknown(self, count: int) -> Floats:
        F = np.empty((count, self.n_obj))
        F.fill(np.nan)
        return F

    def _collect(self, count: int) -> None:
        alive = [population for held in self.populations if (population := held()) is not None]
        self.populations = [weakref.ref(population) for population in alive]
        free = np.ones(self._opened, dtype=bool)
        for population in alive:
            ids = population.ids
            free[ids[ids >= 0] if population.recipes else ids] = False
        self._free = free.nonzero()[0]
        if (shortage := count + _SPARE_ROWS - len(self._free)) > 0:
            self._free = np.append(self._free, np.arange(self._opened, self._opened + shortage))
            if self._opened + shortage > len(self.X):
                larger = aligned_rows(2 * (self._opened + shortage), self.n_var, zeroed=False)
                larger[: self._opened] = self.X[: self._opened]
                self.X = larger
            self._opened += shortage


class Population:
    """An ordered list of solutions, with objectives `F` and variables `X`.

    `population[indices]` selects, and `a + b` joins; duplicates stay. In `F`, a row of NaN is
    not evaluated yet, and a row of +inf is an evaluation that failed.
    """

    __slots__ = ("F", "__weakref__", "ids", "pool", "recipes")

    def __init__(self, pool: Pool, ids: Ints, F: Floats, recipes: tuple[Recipe, ...] = ()) -> None:
        self.pool, self.ids, self.F, self.recipes = pool, ids, F, recipes
        pool.populations.append(weakref.ref(self))

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, which: Any) -> "Population":
        if type(which) is np.ndarray and which.ndim == 1 and which.dtype.kind == "i":
            return Population(self.pool, self.ids[which], self.F.take(which, 0), self.recipes)
        return self[np.arange(len(self))[which].reshape(-1)]

    def __add__(self, other: "Population") -> "Population":
        ids, F = np.concatenate((self.ids, other.ids)), np.concatenate((self.F, other.F))
        recipes = self.recipes
        if other.recipes:
            recipes = tuple(dict.fromkeys(recipes + other.recipes))
        return Population(self.pool, ids, F, recipes)

    def stored(self) -> "Population":
        """Build the deferred members now, so that selections from here share their rows."""
        if self.recipes:
            ids = self.ids.copy()
            stored = self.pool.allocate(int(np.count_nonzero(ids < 0)))
            rows = stored.ids
            for first, size, build, _ in self.recipes:
                places = ((ids >= first) & (ids < first + size)).nonzero()[0]
                if len(places):
                    build(ids[places] - first, self.pool.X, rows[: len(places)])
                    ids[places], rows = rows[: len(places)], rows[len(places) :]
            self.ids, self.recipes = ids, ()
        return self

    @property
    def rows(self) -> Ints:
        """The members' rows in the pool. This builds deferred members, so read `pool.X` after."""
        return self.stored().ids

    @property
    def X(self) -> Floats:
        """A copy of the variables, one row a member."""
        rows = self.rows
        return self.pool.X[rows, : self.pool.n_var]

    def without_failures(self) -> "Population":
        """The members whose objectives are finite."""
        failed = self.F[:, 0] == np.inf
        return self[~failed] if np.count_nonzero(failed) else self

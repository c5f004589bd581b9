"""Filling in the values of a population's members, with one class for each `Route`.

`Run` counts the evaluations.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from lsmoea.core.calling import call_functions
from lsmoea.core.constraints import penalised
from lsmoea.core.errors import BadJacobian, InputError, blame
from lsmoea.core.outputs import Outputs
from lsmoea.core.population import Pool, Population, aligned_rows
from lsmoea.core.problem import Problem, evaluator_of, parts_of
from lsmoea.core.source import Deliver, Route, ValueSource
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler.evaluator import Evaluator, evaluate_rows
from lsmoea.kernels.rows import gather

_FLOAT = np.dtype(np.float64)


class Filler:
    """The general route, on which the source gives the values. Jacobians always take it."""

    evaluator: Evaluator | None = None

    def __init__(self, problem: Problem, pool: Pool, source: ValueSource) -> None:
        parts = parts_of(problem)
        self._space = parts.space
        self._functions = parts.functions
        self._n_var = problem.n_var
        self._pool = pool
        self._source = source
        self._batch_size = max(parts.batch_size, source.min_batch_size)
        # Deferred members are built here, a batch at a time, and take no rows of the pool.
        self._scratch = aligned_rows(self._batch_size, self._n_var, zeroed=False)
        self._scratch_rows = np.arange(self._batch_size, dtype=np.int64)
        self.has_failures = False  # Until a vector fails, the run need not count failures.
        self.progress = 0  # the number of evaluations that the progress bar shows

    def fill(self, members: Population) -> None:
        """Evaluate the members whose objectives are NaN, a batch at a time.

        Either all members have rows in the pool, or all are deferred and share one recipe.
        """
        unknown = np.isnan(members.raw_F[:, 0]).nonzero()[0]
        for start in range(0, len(unknown), self._batch_size):
            indices = unknown[start : start + self._batch_size]
            ids = members.ids[indices]
            if members.recipes:
                recipe = members.recipes[0]
                rows = self._scratch_rows[: len(ids)]
                recipe.build(ids - recipe.first, self._scratch, rows)
                self._fill_batch(members, indices, self._scratch, rows)
            else:
                self._fill_batch(members, indices, self._pool.X, ids)

    def _fill_batch(self, members: Population, indices: Ints, X: Floats, rows: Ints) -> None:
        """Evaluate members[indices], whose vectors are X[rows]."""
        self.request(X, rows, partial(self._receive, members, indices))

    def finished(self, members: Population) -> Population:
        """Return the members to charge for, after an exception has interrupted `fill`."""
        return members[~np.isnan(members.raw_F[:, 0])]

    def request(self, X: Floats, rows: Ints, deliver: Deliver, jacobian: bool = False) -> None:
        """Ask the source for the outputs of the vectors X[rows]."""
        self._source.evaluate(
            len(rows), lambda indices: self._vectors(X, rows[indices]), deliver, jacobian
        )

    def _vectors(self, X: Floats, rows: Ints) -> Floats:
        """Return X[rows], rounded, as a new array that a function may overwrite or keep."""
        vectors = np.empty((len(rows), self._n_var))
        gather(X, rows, vectors)
        return self._space.rounded(vectors)

    def _receive(self, members: Population, batch: Ints, indices: Ints, outputs: Outputs) -> None:
        self.store(members, batch[indices], outputs)
        if self._source.on_progress:
            self.progress += len(indices)
            self._source.on_progress(self.progress)

    def store(self, members: Population, indices: Ints, outputs: Outputs) -> None:
        """Give members[indices] their values: minimised, penalised, and +inf for a failure."""
        F, G, H = outputs
        pool = self._pool
        if not F.shape[1] and not G.shape[1]:
            members.raw_F[indices] = np.inf
            self.has_failures = True
            return
        F = F if F.shape[1] else np.full((len(F), pool.n_obj), np.nan)
        if (F.shape[1], G.shape[1]) != (pool.n_obj, pool.n_constraints):
            raise InputError(
                f"Earlier vectors had {pool.n_obj} objectives and {pool.n_constraints} "
                f"constraints, but these have {F.shape[1]} and {G.shape[1]}."
            )
        F = self._functions.minimized(F)
        if members.details is not None:
            table = np.hstack((F, G, H))  # A journal of format 1 has no H.
            members.details[indices, : table.shape[1]] = table
            F = penalised(F, G)
        if np.count_nonzero(failed := outputs.failed):
            F[failed] = np.inf
            self.has_failures = True
        is_all = len(indices) == len(members.ids)  # A slice is much quicker than indices.
        members.raw_F[slice(None) if is_all else indices] = F

    def jacobians(self, members: Population, charge: Callable[[Outputs], None]) -> Floats:
        """Return the members' Jacobians, and pass each delivery to `charge` as it arrives."""
        flat_jacobians: dict[int, Floats] = {}

        def keep(indices: Ints, outputs: Outputs) -> None:
            charge(outputs)
            if outputs.F.size:
                flat_jacobians.update(zip(indices.tolist(), outputs.F, strict=True))

        rows = members.rows
        n_obj = self._pool.n_obj
        self.request(self._pool.X, rows, keep, jacobian=True)
        heights = {len(flat) // self._n_var for flat in flat_jacobians.values()} or {n_obj}
        allowed = sorted({n_obj, n_obj + self._pool.n_constraints})
        if len(heights) > 1 or (height := heights.pop()) not in allowed:
            raise BadJacobian(
                f"jacobian must give {' or '.join(map(str, allowed))} rows for each vector: one "
                "for each objective, and then one for each constraint or none."
            )
        J = np.full((len(rows), height, self._n_var), np.nan)
        for index, flat in flat_jacobians.items():
            J[index] = flat.reshape(height, self._n_var)
        J[:, :n_obj] *= self._functions.minimized(np.ones(n_obj))[:, None]
        return J


class DirectFiller(Filler):
    """The direct route, which spares a cheap vectorized function the source's bookkeeping."""

    def __init__(self, problem: Problem, pool: Pool, source: ValueSource) -> None:
        super().__init__(problem, pool, source)
        self._task = self._functions.task
        self._deterministic = problem.deterministic

    def fill(self, members: Population) -> None:
        if self._deterministic or members.recipes or not 0 < len(members.ids) <= self._batch_size:
            super().fill(members)
        else:  # Every member is to be evaluated, and one call takes them all.
            self._fill_batch(members, None, self._pool.X, members.ids)

    def _fill_batch(self, members: Population, indices: Ints | None, X: Floats, rows: Ints) -> None:
        """Evaluate members[indices], or all members if `indices` is None."""
        roles = self._functions.roles
        calls, error = call_functions(self._task, roles, self._vectors(X, rows), None)
        if error is not None:
            raise blame(error, self._vectors(X, rows)) if isinstance(error, Exception) else error
        F = calls[0][0]
        if (  # A finite array of the right shape needs no conversion.
            type(F) is np.ndarray
            and F.dtype is _FLOAT
            and F.shape == (len(rows), self._pool.n_obj)
            and 0 not in np.isfinite(F).tobytes()  # quicker than `all`
        ):
            members.raw_F[... if indices is None else indices] = F
        else:
            indices = np.arange(len(rows)) if indices is None else indices
            self.store(members, indices, self._functions.read(roles, calls, len(rows)))


class CompiledFiller(Filler):
    """The compiled route, on which a built-in problem's kernel reads the vectors where they are."""

    evaluator: Evaluator

    def __init__(self, problem: Problem, pool: Pool, source: ValueSource) -> None:
        super().__init__(problem, pool, source)
        evaluator = evaluator_of(problem)
        assert evaluator is not None
        self.evaluator = evaluator

    def fill(self, members: Population) -> None:
        if self._source.has_deadline:
            self._source.check_clock()
        if not members.recipes:
            evaluate_rows(self._pool.X, members.ids, members.raw_F, *self.evaluator)
            return
        recipe = members.recipes[0]
        if recipe.fused:
            recipe.fused(members.ids - recipe.first, members.raw_F, self.evaluator)
        else:
            super().fill(members)

    def _fill_batch(self, members: Population, indices: Ints, X: Floats, rows: Ints) -> None:
        F = members.raw_F.take(indices, 0)
        evaluate_rows(X, rows, F, *self.evaluator)
        members.raw_F[indices] = F

    def finished(self, members: Population) -> Population:
        """No member is charged for, since the time limit stops `fill` before it begins."""
        return members[:0]


FILLERS = {Route.GENERAL: Filler, Route.DIRECT: DirectFiller, Route.COMPILED: CompiledFiller}

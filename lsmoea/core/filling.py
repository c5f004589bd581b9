"""Filling in the values of a pool's members. `Run` does the counting."""

from collections.abc import Callable
from functools import partial

import numpy as np

from lsmoea.core.constraints import penalised
from lsmoea.core.errors import BadJacobian, InputError, blame
from lsmoea.core.outputs import Outputs
from lsmoea.core.population import Pool, Population, aligned_rows
from lsmoea.core.problem import Problem
from lsmoea.core.source import Deliver, ValueSource
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler.evaluator import Evaluator, evaluate_rows
from lsmoea.kernels.rows import gather

_FLOAT = np.dtype(np.float64)


class Filler:
    has_failed = False  # Until something has, failures need not be counted.
    shown = 0  # the number of evaluations that the progress bar has reached

    def __init__(self, problem: Problem, pool: Pool, source: ValueSource) -> None:
        self._space, self._pool, self._source = problem._space, pool, source
        self._functions, self._n_var = (functions := source.functions), problem.n_var
        batch = max(problem._batch_size, source.least_batch)
        self._scratch = aligned_rows(batch, self._n_var, zeroed=False)
        self._scratch_rows = np.arange(batch, dtype=np.int64)
        has_options = functions.is_constrained or functions.seeded or functions.maximize.any()
        self._is_direct = source.is_direct and functions.vectorized and not has_options
        self._calls_all_directly = self._is_direct and not problem.deterministic

    def evaluate_deferred(self, members: Population, evaluator: Evaluator) -> None:
        """Make and evaluate a few vectors at a time, so that they never leave the cache."""
        first, _, build, fused = members.recipes[0]
        points, F, step = members.ids - first, members.raw_F, len(self._scratch)
        if fused:
            fused(points, F, evaluator)
            return
        unknown = np.isnan(F[:, 0]).nonzero()[0]
        for start in range(0, len(unknown), step):
            batch = unknown[start : start + step]
            rows, found = self._scratch_rows[: len(batch)], F.take(batch, 0)
            build(points[batch], self._scratch, rows)
            evaluate_rows(self._scratch, rows, found, *evaluator)
            F[batch] = found

    def call_functions(self, members: Population) -> None:
        """For those whose objectives are NaN, or for all unless the problem is deterministic."""
        ids, step = members.ids, len(self._scratch)
        if self._calls_all_directly and not members.recipes and 0 < len(ids) <= step:
            self._call_directly(members, None, self._pool.X, ids)
            return
        unknown = np.isnan(members.raw_F[:, 0]).nonzero()[0]
        for start in range(0, len(unknown), step):
            places = unknown[start : start + step]
            source, rows = self._pool.X, ids[places]
            if members.recipes:
                first, _, build, _ = members.recipes[0]
                points, source, rows = rows - first, self._scratch, self._scratch_rows[: len(rows)]
                build(points, source, rows)
            if self._is_direct:
                self._call_directly(members, places, source, rows)
            else:
                self.ask(source, rows, partial(self._receive, members, places))

    def _call_directly(
        self, members: Population, places: Ints | None, source: Floats, rows: Ints
    ) -> None:
        """A run without options skips the scheduler, and a flawless array needs no reading."""
        functions = self._functions
        try:
            F = functions.by_role["function"](self._vectors(source, rows))
        except Exception as error:
            blame(error, self._vectors(source, rows))
            raise
        if (
            type(F) is np.ndarray
            and F.dtype is _FLOAT
            and F.shape == (len(rows), self._pool.n_obj)
            and 0 not in np.isfinite(F).tobytes()  # the quickest way to tell
        ):
            members.raw_F[... if places is None else places] = F
        else:
            places = np.arange(len(rows)) if places is None else places
            self.store(members, places, functions.read(functions.roles, [F], len(rows)))

    def _vectors(self, source: Floats, rows: Ints) -> Floats:
        """A new array, so a function may write into it or keep it."""
        gather(source, rows, vectors := np.empty((len(rows), self._n_var)))
        return self._space.rounded(vectors)

    def ask(self, source: Floats, rows: Ints, deliver: Deliver, jacobian: bool = False) -> None:
        """For the values of these rows of `source`."""
        self._source.evaluate(
            len(rows), lambda places: self._vectors(source, rows[places]), deliver, jacobian
        )

    def jacobians(self, members: Population, charge: Callable[[Outputs], None]) -> Floats:
        found: dict[int, Floats] = {}

        def keep(places: Ints, outputs: Outputs) -> None:
            charge(outputs)
            if outputs.F.size:
                found.update(zip(places.tolist(), outputs.F, strict=True))

        rows, n_obj = members.rows, self._pool.n_obj
        self.ask(self._pool.X, rows, keep, jacobian=True)
        heights = {len(flat) // self._n_var for flat in found.values()} or {n_obj}
        allowed = sorted({n_obj, n_obj + self._pool.n_constraints})
        if len(heights) > 1 or (height := heights.pop()) not in allowed:
            raise BadJacobian(
                f"jacobian must give {' or '.join(map(str, allowed))} rows for each vector: one "
                "for each objective, and then one for each constraint or none."
            )
        J = np.full((len(rows), height, self._n_var), np.nan)
        for place, flat in found.items():
            J[place] = flat.reshape(height, self._n_var)
        J[:, :n_obj] *= self._functions.minimized(np.ones(n_obj))[:, None]
        return J

    def _receive(self, members: Population, places: Ints, some: Ints, outputs: Outputs) -> None:
        self.store(members, places[some], outputs)
        if self._source.show:
            self.shown += len(some)
            self._source.show(self.shown)

    def store(self, members: Population, places: Ints, outputs: Outputs) -> None:
        (F, G, H), pool = outputs, self._pool
        if not F.shape[1] and not G.shape[1]:
            members.raw_F[places], self.has_failed = np.inf, True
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
            members.details[places, : table.shape[1]] = table
            F = penalised(F, G)
        if np.count_nonzero(failed := outputs.failed):
            F[failed], self.has_failed = np.inf, True
        is_all = len(places) == len(members.ids)  # A slice is much quicker than indices.
        members.raw_F[slice(None) if is_all else places] = F

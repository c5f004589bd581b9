"""Sampling along lines in the decision space."""

from functools import lru_cache

import numpy as np

from lsmoea.core.errors import InputError, whole_number
from lsmoea.core.population import HeldRows, Population
from lsmoea.core.run import Run
from lsmoea.kernels import lines as kernels
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.operators.selection import one_each

LOWER, UPPER, CENTRE = range(3)  # positions in `Run.landmarks`


class Lines:
    """The lines origin + t unit(target - origin); `distances` holds each target's t.

    Quirk: a target that equals its origin gives 0/0, as in MATLAB, and clipping then turns every
    point of that line into the upper corner.
    """

    def __init__(self, run: Run, origins: Population, targets: Population) -> None:
        run.pool.require_own("Lines", origins)
        run.pool.require_own("Lines", targets)
        if len(origins) != len(targets):
            raise InputError(f"Lines got {len(origins)} origins, but {len(targets)} targets.")
        starts, ends = origins.rows, targets.rows
        self._run, self._origins = run, HeldRows(run.pool, starts)
        self._directions = HeldRows(run.pool, run.pool.take(len(starts)))
        rows = self._directions.ids
        self.distances = kernels.fill_directions(run.pool.X, starts, ends, rows, run.n_var)

    @classmethod
    def from_landmarks(cls, run: Run, landmarks: list[int], targets: Population) -> Lines:
        """Lines from the first landmark through all targets, then from the second, and so on."""
        origins, ends = _all_pairs(tuple(landmarks), len(targets))
        return cls(run, run.landmarks[origins], targets.stored()[ends])

    def __len__(self) -> int:
        return len(self.distances)

    @property
    def _table(self) -> kernels.LineTable:
        run = self._run
        return run.pool.X, self._origins.ids, self._directions.ids, run.box, run.n_var

    def inside(self) -> Floats:
        """The smallest and the largest t at which each line is in the box, as two rows."""
        return kernels.inside_intervals(self._table)

    def projections(self, members: Population) -> Floats:
        """Each member's dot product with each line's direction, in a row for each line."""
        pool = self._run.pool
        pool.require_own("Lines.projections", members)
        rows = members.rows
        return kernels.projections(pool.X, self._directions.ids, rows, pool.n_var)

    def points(self, line: Ints, t: Floats) -> Population:
        """Point i lies at t[i] on line[i], clipped to the box. It is built only when needed."""
        if t.ndim != 1 or line.shape != t.shape:
            raise InputError(f"Each point needs a line and a t; got {line.shape} and {t.shape}.")
        if len(t) and not 0 <= line.item(line.argmin()) <= line.item(line.argmax()) < len(self):
            raise InputError(f"The lines are numbered from 0 to {len(self) - 1}.")
        return self._deferred(line, t)

    def _deferred(self, line: Ints, t: Floats) -> Population:
        return self._run.pool.defer(
            len(t),
            lambda *where: kernels.fill_points(self._table, line, t, *where),
            lambda *what: kernels.evaluate_points(self._table, line, t, *what),
        )

    def sample(self, low: Floats, high: Floats, count: int) -> Population:
        """`count` uniform points with low[k] <= t < high[k] on each line k in turn.

        An interval of length 0 gives its one point once.
        """
        count = whole_number("count", count, 0)
        low = one_each("low", low, len(self), "lines").astype(np.float64)
        high = one_each("high", high, len(self), "lines").astype(np.float64)
        state = self._run.random.state
        return self._deferred(*kernels.draw_steps(low, high, self.distances, count, state))


@lru_cache(maxsize=64)
def _all_pairs(landmarks: tuple[int, ...], targets: int) -> tuple[Ints, Ints]:
    return np.repeat(landmarks, targets), np.tile(np.arange(targets), len(landmarks))

"""Sampling along lines in the decision space."""

import math

import numpy as np

from lsmoea.arrays import Floats, Ints
from lsmoea.kernels import lines as kernels
from lsmoea.population import Population
from lsmoea.run import Run

LOWER, UPPER, CENTRE = range(3)  # positions in `Run.landmarks`


class Lines:
    """The lines origin + t (target - origin), or with `unit` origin + t unit(target - origin).

    `zero` fills the unit direction of a target that equals its origin. Quirk: in MATLAB that is
    0/0, and clipping then turns every point of the line into the upper corner.
    """

    def __init__(
        self, run: Run, origins: Population, targets: Population, unit: bool, zero: float = math.nan
    ) -> None:
        self._run, self._origins = run, origins
        starts, ends = origins.rows, targets.rows
        self._directions = run.pool.allocate(len(origins))
        kernels.fill_directions(
            run.pool.X, starts, ends, self._directions.ids, run.n_var, unit, zero
        )

    @classmethod
    def from_landmarks(
        cls, run: Run, landmarks: list[int], targets: Population, zero: float = math.nan
    ) -> "Lines":
        """Unit lines from the first landmark through all targets, then from the second, and so on."""
        origins = run.landmarks[np.repeat(landmarks, len(targets))]
        return cls(
            run, origins, targets.stored()[np.arange(len(origins)) % len(targets)], True, zero
        )

    def __len__(self) -> int:
        return len(self._origins)

    def inside(self) -> Floats:
        """The smallest and the largest t at which each line is in the box, as two rows."""
        run = self._run
        return kernels.inside_intervals(
            run.pool.X, self._origins.ids, self._directions.ids, run.box, run.n_var
        )

    def points(self, line: Ints, t: Floats) -> Population:
        """Point i lies at t[i] on line[i], clipped to the box. It is built only when needed."""
        run = self._run

        def build(points: Ints, out: Floats, rows: Ints) -> None:
            origins, directions = self._origins.ids, self._directions.ids
            kernels.fill_points(
                run.pool.X, origins, directions, line, t, run.box, run.n_var, points, out, rows
            )

        return run.pool.defer(len(t), build)

    def sample(self, low: Floats, high: Floats, count: int, distinct: bool = False) -> Population:
        """`count` uniform points with low[k] <= t < high[k] on each line k in turn."""
        run = self._run
        t = (low[:, None] + (high - low)[:, None] * run.random.uniform(len(self), count)).ravel()
        line = np.repeat(np.arange(len(self)), count)
        if distinct:
            new = kernels.distinct_points(
                run.pool.X, self._origins.ids, self._directions.ids, line, t, run.box, run.n_var
            )
            line, t = line[new], t[new]
        return self.points(line, t)

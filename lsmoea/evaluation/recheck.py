"""Whether stored values are still the problem's: those of a journal, or of a result given as x0.

Each column is judged by its own scale and its own noise, so that a large or noisy objective cannot
hide a change in a constraint.
"""

from collections.abc import Callable, Sequence
from enum import Enum, auto

import numpy as np

from lsmoea.core.outputs import Outputs
from lsmoea.kernels.arrays import Floats

TOLERANCE = 1e-6  # relative to a column's scale, as a function may use single precision
# A constraint that is near 0 at every design may hold little but rounding errors. It gets a further
# hundredth of its scale, within these absolute limits.
_LEAST_ROUNDING, _MOST_ROUNDING = 1e-15, 1e-12
_NOISE_FACTOR = 20  # A search keeps the designs whose noise was luckiest, so this is generous.
_QUIET_REPEATS = 2  # A function that gives the same values so many times more has no noise.


class Finding(Enum):
    """How fresh values compare with the stored ones."""

    SAME = auto()
    NOISY = auto()  # They differ, but no more than they do from call to call.
    CHANGED = auto()


def _typical_size(values: Floats) -> float:
    sizes = abs(values[np.isfinite(values) & (values != 0)])
    return float(np.median(sizes)) if len(sizes) else 0.0


class StoredColumns:
    """The objectives and constraints of a `sample` of all that is `stored`.

    A value near 0 may be a difference of larger numbers. So its tolerance is relative to the
    typical size of its own column in all that is stored, if that is larger.
    """

    def __init__(self, sample: Outputs, stored: Sequence[Outputs]) -> None:
        self._n_obj, self._n_constraints = sample.F.shape[1], sample.G.shape[1]
        self._sample = sample
        self._stored = stored

    def table(self, outputs: Outputs) -> Floats:
        """F and G side by side. A row is NaN if its vector failed, or has more or fewer values."""
        count = len(outputs.F)
        # An infeasible vector needs no objectives.
        has_objectives = outputs.F.size and self._n_obj
        F = outputs.F if has_objectives else np.full((count, self._n_obj), np.nan)
        if (F.shape[1], outputs.G.shape[1]) != (self._n_obj, self._n_constraints):
            return np.full((count, self._n_obj + self._n_constraints), np.nan)
        return np.where(outputs.failed[:, None], np.nan, np.hstack((F, outputs.G)))

    def recheck(
        self, evaluate: Callable[[], Floats], tolerance: float, most_repeats: int
    ) -> Finding:
        """Compare the sample with the `table` that `evaluate` makes afresh."""
        expected, first = self.table(self._sample), evaluate()
        change = _largest_differences(first, expected)
        if not change.any():
            return Finding.SAME
        scales = self._scales(expected)
        allowed = tolerance * scales
        allowed[self._n_obj :] += (scales[self._n_obj :] / 100).clip(
            _LEAST_ROUNDING, _MOST_ROUNDING
        )
        if (change <= allowed).all():
            return Finding.SAME
        noise = np.zeros(len(change))
        for repeat in range(1, most_repeats + 1):
            again = evaluate()
            change = np.minimum(change, _largest_differences(again, expected))
            noise = np.maximum(noise, _largest_differences(again, first))
            if (change <= allowed + _NOISE_FACTOR * np.where(noise < np.inf, noise, 0)).all():
                return Finding.NOISY
            if repeat >= _QUIET_REPEATS and (noise <= allowed).all():
                break
        return Finding.CHANGED

    def _scales(self, expected: Floats) -> Floats:
        columns = np.concatenate([self.table(outputs) for outputs in self._stored]).T
        largest = np.where(np.isfinite(expected), abs(expected), 0).max(axis=0)
        return np.maximum(largest, [_typical_size(column) for column in columns])


def _largest_differences(first: Floats, second: Floats) -> Floats:
    """Each column's largest absolute difference; infinite if only one table lacks a value."""
    is_known = np.isfinite(first)
    differences = abs(np.where(is_known, first, 0) - np.where(np.isfinite(second), second, 0))
    return np.asarray(np.where(is_known == np.isfinite(second), differences, np.inf).max(axis=0))

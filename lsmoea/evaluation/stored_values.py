"""Whether the values that an earlier result brings as x0 are still those of the problem."""

import math
from typing import NamedTuple

import numpy as np

from lsmoea.core.options import RunOptions
from lsmoea.core.outputs import Outputs
from lsmoea.core.random import evaluation_seeds
from lsmoea.core.source import Batch
from lsmoea.evaluation.calls import Caller
from lsmoea.evaluation.scheduler import Scheduler
from lsmoea.kernels.arrays import Floats, Ints

SAMPLE_SIZE = 4
_TOLERANCE = 1e-6  # relative to a column's largest value, as a function may use single precision
_ROUNDING = 1e-12  # absolute, for a constraint that is 0 at every design
_NOISE_FACTOR = 20  # A search keeps the designs whose noise was luckiest, so this is generous.


class StartCheck(NamedTuple):
    """The number of vectors that the check evaluated, and whether the values must be dropped."""

    calls: int = 0
    is_stale: bool = False


def check_stored_values(
    X: Floats, stored: Outputs, caller: Caller, options: RunOptions
) -> StartCheck:
    """Evaluate designs spread along the front. If they differ, do so again to measure the noise."""
    count = min(SAMPLE_SIZE, len(X))
    if options.strict_budget and not (count := min(count, options.evaluations // 3)):
        return StartCheck(0, is_stale=True)
    order = np.argsort(stored.F[:, 0], kind="stable")
    rows = order[np.linspace(0, len(order) - 1, count).round().astype(int)]
    expected = np.hstack(stored.rows(rows))
    scheduler = Scheduler(caller, options, math.inf)
    functions = caller.functions

    def evaluate(first: int) -> Floats:
        """The sample's values. A row is NaN if its vector fails, or has more or fewer values."""
        table = np.full(expected.shape, np.nan)

        def keep(indices: Ints, outputs: Outputs) -> None:
            if not outputs.F.size:  # An infeasible vector needs no objectives.
                outputs = outputs._replace(F=np.full((len(indices), stored.F.shape[1]), np.nan))
            if [part.shape[1] for part in outputs] == [part.shape[1] for part in stored]:
                table[indices] = np.hstack(outputs)

        seeds = evaluation_seeds(options.seed or 0, first, count) if functions.seeded else None
        batch = Batch(first, count, lambda indices: X[rows[indices]], functions.roles, seeds)
        scheduler.run(batch, np.arange(count), keep)
        return table

    tolerance = _TOLERANCE * np.where(np.isfinite(expected), abs(expected), 0).max(axis=0)
    tolerance[stored.F.shape[1] :] += _ROUNDING
    found = evaluate(0)
    change = _largest_differences(found, expected)
    if (change <= tolerance).all():
        return StartCheck(count)
    noise = _largest_differences(found, evaluate(count))
    is_explained = np.isfinite(change) & (change <= tolerance + _NOISE_FACTOR * noise)
    return StartCheck(2 * count, is_stale=not is_explained.all())


def _largest_differences(first: Floats, second: Floats) -> Floats:
    """Each column's largest absolute difference; infinite if only one table lacks a value."""
    is_known = np.isfinite(first)
    differences = abs(np.where(is_known, first, 0) - np.where(np.isfinite(second), second, 0))
    return np.asarray(np.where(is_known == np.isfinite(second), differences, np.inf).max(axis=0))

"""Whether the values that an earlier result brings as x0 are still those of the problem."""

import math
from typing import NamedTuple

import numpy as np

from lsmoea.core.options import RunOptions
from lsmoea.core.outputs import Outputs
from lsmoea.core.random import evaluation_seeds
from lsmoea.core.source import Batch
from lsmoea.evaluation.calls import Caller
from lsmoea.evaluation.recheck import TOLERANCE, Finding, StoredColumns
from lsmoea.evaluation.scheduler import Scheduler
from lsmoea.kernels.arrays import Floats, Ints

SAMPLE_SIZE = 4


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
    scheduler = Scheduler(caller, options, math.inf)
    functions = caller.functions
    columns = StoredColumns(stored.rows(rows), [stored])
    calls = 0

    def evaluate() -> Floats:
        nonlocal calls
        tables: dict[int, Floats] = {}

        def keep(indices: Ints, outputs: Outputs) -> None:
            tables.update(zip(indices.tolist(), columns.table(outputs), strict=True))

        seeds = evaluation_seeds(options.seed or 0, calls, count) if functions.seeded else None
        batch = Batch(calls, count, lambda indices: X[rows[indices]], functions.roles, seeds)
        scheduler.run(batch, np.arange(count), keep)
        calls += count
        return np.array([tables[index] for index in range(count)])

    finding = columns.recheck(evaluate, TOLERANCE, most_repeats=1)
    return StartCheck(calls, is_stale=finding is Finding.CHANGED)

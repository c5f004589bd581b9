"""A run's values: from the journal while it has them, from memory, and else from the caller."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from lsmoea.core.options import RunOptions
from lsmoea.core.outputs import Outputs
from lsmoea.core.problem import Problem
from lsmoea.core.source import Batch, Deliver, Stopped, ValueSource, choose_route
from lsmoea.core.starts import Starts
from lsmoea.evaluation.calls import Caller
from lsmoea.evaluation.failures import OutageError
from lsmoea.evaluation.identity import SampleCheck
from lsmoea.evaluation.journal import Journal, checksums
from lsmoea.evaluation.memory import Memory, keys_of
from lsmoea.evaluation.scheduler import Scheduler
from lsmoea.kernels.arrays import Ints

ROUNDS_A_BATCH = 4  # Workers idle at the end of each batch, so it should hold several rounds.


class BatchEvaluator(ValueSource):
    """The source of a run that `minimize` or `Optimizer` makes."""

    last_jacobian = 0  # the number of the first vector in the latest batch of Jacobians

    def __init__(
        self,
        problem: Problem,
        options: RunOptions,
        caller: Caller,
        journal: Journal | None,
        deadline: float,
        on_progress: Callable[[int], None] | None,
        checks: int = 0,
    ) -> None:
        """`checks` is the number of evaluations that were made before the run, to check x0."""
        self._journal = journal
        self.scheduler = scheduler = Scheduler(caller, options, deadline)
        scheduler.charge_checks(checks)
        self.has_deadline = deadline < math.inf
        self.on_progress = on_progress
        self.min_batch_size = 1 if caller.size == 1 else ROUNDS_A_BATCH * caller.size
        # Real variables seldom repeat, so there it would not pay to look.
        repeats = problem.deterministic and problem.integrality is not None
        self._memory = Memory() if repeats else None
        self._sample: SampleCheck | None = None
        if journal:
            scheduler.on_health = journal.keep
            scheduler.names_culprit = journal.is_resumed
            if journal.is_resumed and caller.knows_function and not options.trust_journal:
                self._sample = SampleCheck(journal, problem, scheduler)
        route = choose_route(
            problem,
            # Once checks have used part of a strict budget, only the scheduler knows what is left.
            is_local=type(caller) is Caller and journal is None and not scheduler.charged_checks,
            is_monitored=bool(self.has_deadline or scheduler.skips or repeats or on_progress),
        )
        super().__init__(problem, options.seed or 0, route)

    def remember(self, starts: Starts | None) -> None:
        """Put the values that came with x0 into the memory, so that they spare later calls."""
        if self._memory and starts and starts.values and len(starts.X):
            self._memory.remember(keys_of(starts.X + 0.0), np.arange(len(starts.X)), starts.values)

    def check_clock(self) -> None:
        if self.scheduler.is_late:
            raise Stopped("time")
        self.scheduler.has_advanced = True

    def _evaluate_batch(self, batch: Batch, deliver: Deliver) -> None:
        indices = np.arange(batch.size)
        journal = self._journal
        memory = self._memory
        if "jacobian" in batch.roles:
            memory = None
            self.last_jacobian = batch.first
        if not (journal or memory):
            self.scheduler.run(batch, indices, deliver)
            return
        vectors = batch.vectors(indices)
        batch = batch._replace(vectors=vectors.__getitem__)  # Jobs copy their rows from these.
        if memory:
            keys = keys_of(vectors)
            deliver = partial(_remembering, memory, keys, deliver)
        if journal:
            sums = checksums(vectors)
            indices = self._replay(journal, batch, sums, deliver)
            deliver = partial(_recording, journal, batch.first, sums, deliver)
        if memory:
            duplicates = memory.recall(keys, indices, deliver)
            indices = np.array(list(duplicates), dtype=int)
            deliver = partial(_sharing, duplicates, deliver)
        try:
            if len(indices):
                self.scheduler.run(batch, indices, deliver)
        except OutageError:
            if journal:
                journal.retract()
            raise

    def _replay(self, journal: Journal, batch: Batch, sums: Ints, deliver: Deliver) -> Ints:
        """Deliver the journal's values, and return the indices for which it has none."""
        is_new = np.ones(batch.size, dtype=bool)
        for indices, outputs in journal.replay(batch.first, sums):
            if self._sample:
                self._sample.check(batch, indices, outputs)
            self.scheduler.note_replayed(batch, indices, outputs)
            deliver(indices, journal.as_it_was_read(outputs))
            is_new[indices] = False
        return is_new.nonzero()[0]


def _remembering(
    memory: Memory, keys: list[bytes], deliver: Deliver, indices: Ints, outputs: Outputs
) -> None:
    memory.remember(keys, indices, outputs)
    deliver(indices, outputs)


def _recording(
    journal: Journal, first: int, sums: Ints, deliver: Deliver, indices: Ints, outputs: Outputs
) -> None:
    try:
        journal.append(first + indices, sums[indices], outputs)
    finally:
        deliver(indices, journal.as_it_was_read(outputs))


def _sharing(
    duplicates: dict[int, list[int]], deliver: Deliver, indices: Ints, outputs: Outputs
) -> None:
    """Deliver the outputs of each vector to all of its duplicates in the batch."""
    groups = [duplicates[index] for index in indices.tolist()]
    rows = np.repeat(np.arange(len(groups)), list(map(len, groups)))
    all_indices = np.concatenate(groups)
    order = all_indices.argsort()
    deliver(all_indices[order], outputs.rows(rows[order]))

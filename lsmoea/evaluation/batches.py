"""A run's values: from the journal while it has them, from memory, and else from the caller."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from lsmoea.core.options import RunOptions
from lsmoea.core.outputs import Outputs
from lsmoea.core.problem import Problem
from lsmoea.core.source import Batch, Deliver, Stopped, ValueSource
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
    last_jacobian = 0  # the number of the first vector in the latest batch of Jacobians

    def __init__(
        self,
        problem: Problem,
        options: RunOptions,
        caller: Caller,
        journal: Journal | None,
        deadline: float,
        show: Callable[[int], None] | None,
        checks: int = 0,
    ) -> None:
        """`checks` is the number of evaluations that were made before the run, to check x0."""
        super().__init__(problem._functions, options.seed or 0)
        self.scheduler, self._journal = Scheduler(caller, options, deadline), journal
        self.scheduler.charge_checks(checks)
        is_short = self.scheduler.charged_checks > 0  # Only the scheduler knows what is left.
        self.is_plain = type(caller) is Caller and journal is None and not is_short
        self.has_deadline = deadline < math.inf
        self.least_batch = 1 if caller.size == 1 else ROUNDS_A_BATCH * caller.size
        # Real variables seldom repeat, so there it would not pay to look.
        repeats = problem.deterministic and problem.integrality is not None
        self._memory, self._sample = Memory() if repeats else None, None
        needs_scheduler = self.has_deadline or self.scheduler.skips or repeats or show
        self.is_direct, self.show = self.is_plain and not needs_scheduler, show
        if journal:
            self.scheduler.on_health, self.scheduler.names_culprit = (
                journal.keep,
                journal.is_resumed,
            )
            if journal.is_resumed and caller.knows_function and not options.trust_journal:
                self._sample = SampleCheck(journal, problem, self.scheduler)

    def remember(self, starts: Starts | None) -> None:
        """Values that came with x0 spare later calls too."""
        if self._memory and starts and starts.values and len(starts.X):
            self._memory.remember(keys_of(starts.X + 0.0), np.arange(len(starts.X)), starts.values)

    def check_clock(self) -> None:
        if self.scheduler.is_late:
            raise Stopped("time")
        self.scheduler.has_advanced = True

    def _supply(self, batch: Batch, deliver: Deliver) -> None:
        places, journal = np.arange(batch.size), self._journal
        memory = self._memory
        if "jacobian" in batch.roles:
            memory = None
            self.last_jacobian = batch.first
        if not (journal or memory):
            self.scheduler.run(batch, places, deliver)
            return
        vectors = batch.vectors(places)
        if memory:
            deliver = partial(_remembering, memory, keys := keys_of(vectors), deliver)
        if journal:
            marks = checksums(vectors)
            places = self._replay(journal, batch, marks, deliver)
            deliver = partial(_recording, journal, batch.first, marks, deliver)
        if memory:
            twins = memory.recall(keys, places, deliver)
            places, deliver = np.array(list(twins), dtype=int), partial(_sharing, twins, deliver)
        del vectors
        try:
            if len(places):
                self.scheduler.run(batch, places, deliver)
        except OutageError:
            if journal:
                journal.retract()
            raise

    def _replay(self, journal: Journal, batch: Batch, marks: Ints, deliver: Deliver) -> Ints:
        """Return the places that the journal has no values for."""
        is_new = np.ones(batch.size, dtype=bool)
        for places, outputs in journal.replay(batch.first, marks):
            if self._sample:
                self._sample.check(batch, places, outputs)
            self.scheduler.note_replayed(batch, places, outputs)
            deliver(places, journal.as_it_was_read(outputs))
            is_new[places] = False
        return is_new.nonzero()[0]


def _remembering(
    memory: Memory, keys: list[bytes], deliver: Deliver, places: Ints, outputs: Outputs
) -> None:
    memory.remember(keys, places, outputs)
    deliver(places, outputs)


def _recording(
    journal: Journal, first: int, marks: Ints, deliver: Deliver, places: Ints, outputs: Outputs
) -> None:
    try:
        journal.append(first + places, marks[places], outputs)
    finally:
        deliver(places, journal.as_it_was_read(outputs))


def _sharing(twins: dict[int, list[int]], deliver: Deliver, places: Ints, outputs: Outputs) -> None:
    groups = [twins[place] for place in places.tolist()]
    rows = np.repeat(np.arange(len(groups)), list(map(len, groups)))
    order = (everywhere := np.concatenate(groups)).argsort()
    deliver(everywhere[order], outputs.rows(rows[order]))

"""Sharing a batch out among a caller's workers, within the time limit and in spite of failures."""

import math
import time
from collections import deque
from collections.abc import Callable

import numpy as np

from lsmoea.core.errors import InputError, blame
from lsmoea.core.options import RunOptions
from lsmoea.core.outputs import Outputs
from lsmoea.core.source import Batch, Deliver, Stopped
from lsmoea.evaluation import failures
from lsmoea.evaluation.calls import Caller, Job, Reply
from lsmoea.evaluation.in_worker import REPORT_SECONDS
from lsmoea.kernels.arrays import Ints

GRACE_SECONDS = 1.0  # what jobs get to finish in, beyond twice the longest so far


class Scheduler:
    """Splits each batch into jobs for a caller, and keeps the time limit and a strict budget."""

    has_advanced = False  # No run is late before it has, so that each resume gets further.
    names_culprit = False  # whether a batch that raises is tried again, one vector at a time
    first_error: BaseException | None = None  # the first of the errors that were skipped
    on_health: Callable[[], None] | None = None  # called when failures so far were no outage
    charged_checks = 0  # evaluations outside the search that a strict budget has paid for

    def __init__(self, caller: Caller, options: RunOptions, deadline: float) -> None:
        self._caller = caller
        self.deadline = deadline
        self.skips = options.on_error == "skip"
        self._calls_left = options.evaluations if options.strict_budget else math.inf
        # An abandoned job loses all its vectors, so where that may happen a job has only one.
        may_abandon = deadline < math.inf and caller.size > 1 and not caller.functions.vectorized
        # So does a job that fails, if the budget has no room to try its vectors again.
        cannot_retry = self.skips and options.strict_budget
        self._one_per_job = options.timeout is not None or may_abandon or cannot_retry
        self._seconds_each = math.inf  # per vector, in the last job
        self._longest_job = 0.0  # in seconds
        self._streak = 0  # the number of consecutive failures
        self._work: _Work | None = None
        self._last_error: BaseException | None = None
        self._last_success: Job | None = None

    @property
    def is_late(self) -> bool:
        return self.has_advanced and time.perf_counter() >= self.deadline

    def run(self, batch: Batch, indices: Ints, deliver: Deliver) -> None:
        """Evaluate the vectors at `indices`. Finished ones are delivered before any error."""
        if self._work and self._work.pending:  # Their replies would be taken for this batch's.
            raise InputError("The algorithm caught an error from run.evaluate; let it end the run.")
        self._work = work = _Work(batch, indices, deliver)
        caller = self._caller
        submitted = 0.0
        while work.pending or work.has_more or self._suspects_outage:
            halts = bool(work.error) or self.is_late
            if halts or self._suspects_outage:
                self._calls_left += work.take_back(caller.cancel())
            else:
                while work.pending < caller.capacity and work.has_more and self._calls_left > 0:
                    chunk = self._affordable(self._next_chunk(work), work)
                    caller.submit(self._job(batch, chunk, is_first=not work.pending))
                    work.pending += 1
                    submitted = time.perf_counter()
            if work.pending:
                replies = caller.collect()
                for reply in replies:
                    self._receive(work, reply)
                grace_ends = submitted + 2 * self._longest_job + GRACE_SECONDS
                if halts and not replies and time.perf_counter() > grace_ends:
                    break
            elif self._suspects_outage and not work.error:
                self._rule_out_an_outage()
            else:
                break
        self.names_culprit = False
        self._work = work if work.pending else None
        if error := work.error or work.unexplained:
            raise error
        if work.pending or work.has_more:
            raise Stopped("time" if work.pending or self._calls_left > 0 else "budget")

    def charge_checks(self, count: int) -> None:
        """Take evaluations that are no part of the search out of a strict budget."""
        if self._calls_left < math.inf:
            self._calls_left -= count
            self.charged_checks += count

    def _affordable(self, chunk: Ints, work: _Work) -> Ints:
        """Charge for as much of the chunk as a strict budget allows, and put the rest back."""
        count = int(min(len(chunk), self._calls_left))
        if count < len(chunk):
            work.chunks.appendleft(chunk[count:])
        self._calls_left -= count
        return chunk[:count]

    def _job(self, batch: Batch, indices: Ints, is_first: bool = True) -> Job:
        expires = math.inf
        if self.deadline < math.inf and (self.has_advanced or not is_first):
            # An engine may queue jobs, and one that is still queued at the deadline is dropped.
            expires = time.time() + self.deadline - time.perf_counter() + GRACE_SECONDS / 10
        seeds = None if batch.seeds is None else batch.seeds[indices]
        return Job(indices, batch.roles, batch.vectors(indices), seeds, expires)

    def _next_chunk(self, work: _Work) -> Ints:
        """The next job's indices. Workers get equal shares, short enough to be waited for."""
        if not work.chunks:
            caller = self._caller
            seconds = math.inf
            if not caller.functions.vectorized:
                seconds = REPORT_SECONDS
            if self.deadline < math.inf and caller.knows_function:
                seconds = min(seconds, (self.deadline - time.perf_counter()) / 2)
            length = seconds / self._seconds_each if seconds < math.inf else math.inf
            length = 1 if self._one_per_job else max(1, int(min(length, len(work.left))))
            share = work.left[: length * caller.size]
            work.left = work.left[len(share) :]
            if caller.size == 1:
                return share
            work.chunks.extend(np.array_split(share, min(len(share), caller.size)))
        return work.chunks.popleft()

    def _receive(self, work: _Work, reply: Reply) -> None:
        work.pending -= 1
        indices = reply.job.indices
        done = 0
        if reply.outputs is not None:
            done = len(reply.outputs.F)
            self.has_advanced = True
            self._seconds_each = max(reply.seconds, 1e-9) / done
            self._longest_job = max(self._longest_job, reply.seconds)
            work.deliver(indices[:done], reply.outputs)
            if self.skips:
                self._update_streak(work.batch, indices[:done], reply.outputs)
        elif reply.error is None:  # The job had expired, by the worker's clock.
            self.deadline = -math.inf
        if len(rest := indices[done + reply.suspects :]):
            work.chunks.appendleft(rest)
            self._calls_left += len(rest)
        if reply.error is not None:
            self._handle_error(work, reply, reply.error, indices[done : done + reply.suspects])

    def _handle_error(
        self, work: _Work, reply: Reply, error: BaseException, suspects: Ints
    ) -> None:
        if not isinstance(error, Exception) or not len(suspects):  # such as Ctrl-C
            raise error
        if reply.is_fatal:  # A broken executor fails all its jobs, so each of them is a suspect.
            work.lost = np.concatenate((work.lost, suspects))
            advice = "With a number of workers in index of the pool, the run could go on."
            work.error = blame(error, work.batch.vectors(work.lost), advice)
            return
        blamed = blame(error, work.batch.vectors(suspects))
        # A chunk for a function of one vector is brief, so trying it again costs little.
        retries_singly = self.skips or self.names_culprit or not self._caller.functions.vectorized
        if len(suspects) > 1 and retries_singly:
            if not self.skips:
                work.left = work.left[:0]
                work.unexplained = work.unexplained or blamed
            work.chunks.extendleft(suspects[::-1, None])
        elif self.skips:
            self.first_error = self.first_error or blamed
            self._last_error = blamed
            self._streak += 1
            self.has_advanced = True
            work.deliver(suspects, Outputs.of_failures(1))
        else:
            work.error = work.error or blamed

    def _update_streak(self, batch: Batch, indices: Ints, outputs: Outputs) -> None:
        if self._note_successes(batch, indices, outputs):
            self._end_streak()
        else:
            self._streak += len(indices)

    def note_replayed(self, batch: Batch, indices: Ints, outputs: Outputs) -> None:
        """Charge what a journal's values once cost, with the checks that their failures caused."""
        self._calls_left -= len(indices)
        if not self.skips:
            return
        if self._note_successes(batch, indices, outputs):
            self._streak = 0
        elif self._last_success and self._calls_left < math.inf:
            checks, self._streak = divmod(self._streak + len(indices), failures.STREAK)
            self.charge_checks(checks)

    def _note_successes(self, batch: Batch, indices: Ints, outputs: Outputs) -> bool:
        """Remember the last vector that succeeded, and return whether there was any."""
        if len(good := indices[~outputs.failed]):
            self._last_success = self._job(batch, good[-1:])
        return bool(len(good))

    def _end_streak(self) -> None:
        self._streak = 0
        self._last_error = None
        if self.on_health:
            self.on_health()

    @property
    def _suspects_outage(self) -> bool:
        if self._last_success is None:
            return self._streak >= failures.FIRST_STREAK
        return self._streak >= failures.STREAK and self._calls_left > 0

    def _rule_out_an_outage(self) -> None:
        """Evaluate the last success again, and raise an OutageError if it fails too.

        A search can linger where all designs fail, so a streak alone proves nothing.
        """
        streak = f"{self._streak} vectors failed in a row"
        if self._last_success is None:
            finding = f"{streak}, and none has succeeded (if few can, give one as x0)"
            raise failures.outage(finding, self._last_error)
        for _ in range(int(min(failures.TRIES, self._calls_left))):
            self.charge_checks(1)
            if not self._evaluate_single(self._last_success, tries=1).failed[0]:
                self._end_streak()
                return
        raise failures.outage(f"{streak}, as does one that succeeded", self._last_error)

    def again(self, batch: Batch, index: Ints, has_succeeded: bool) -> Outputs:
        """Evaluate one vector outside the run's count."""
        tries = failures.TRIES if self.skips else 1
        outputs = self._evaluate_single(self._job(batch, index), tries)
        if self.skips and has_succeeded and outputs.failed[0]:
            raise failures.outage("a vector that once succeeded now fails", self._last_error)
        return outputs

    def _evaluate_single(self, job: Job, tries: int) -> Outputs:
        for _ in range(tries):
            self._caller.submit(job._replace(vectors=job.vectors.copy(), expires=math.inf))
            while not (replies := self._caller.collect()):
                pass
            outputs, error = replies[0].outputs, replies[0].error
            self._last_error = error or self._last_error
            if error and not isinstance(error, Exception):
                raise error
            if error and (replies[0].is_fatal or not self.skips):
                raise blame(error, job.vectors, "It was a check of a recorded value.")
            if outputs is not None and not outputs.failed[0]:
                break
        return Outputs.of_failures(1) if outputs is None else outputs


class _Work:
    """What remains to be done of one batch."""

    pending = 0  # the number of jobs that were submitted and have not replied
    error: BaseException | None = None  # to raise once those have replied
    unexplained: BaseException | None = None  # to raise unless a single vector fails too

    def __init__(self, batch: Batch, indices: Ints, deliver: Deliver) -> None:
        self.batch = batch
        self.deliver = deliver
        self.left = indices  # those that are in no chunk yet
        self.lost = indices[:0]  # those that a broken executor took with it
        self.chunks: deque[Ints] = deque()

    @property
    def has_more(self) -> bool:
        return bool(self.chunks) or len(self.left) > 0

    def take_back(self, jobs: list[Job]) -> int:
        """Queue these jobs again, and return the number of their vectors."""
        self.pending -= len(jobs)
        self.chunks.extend(job.indices for job in jobs)
        return sum(len(job.indices) for job in jobs)

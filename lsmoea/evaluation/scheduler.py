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
    has_advanced = False  # Until then it is never late, so that each resume gets further.
    names_culprit = False  # whether a batch that raises is tried again, one vector at a time
    first_error: BaseException | None = None  # of those that were skipped
    on_health: Callable[[], None] | None = None  # called when failures so far were no outage
    charged_checks = 0  # evaluations outside the search that a strict budget has paid for

    def __init__(self, caller: Caller, options: RunOptions, deadline: float) -> None:
        self._caller, self.deadline = caller, deadline
        self.skips = options.on_error == "skip"
        self._calls_left = options.evaluations if options.strict_budget else math.inf
        # A job that is given up loses all its vectors, so where that may happen it has only one.
        may_leave = deadline < math.inf and caller.size > 1 and not caller.functions.vectorized
        # So does a job that fails, if the budget has no room to try its vectors again.
        cannot_retry = self.skips and options.strict_budget
        self._goes_singly = options.timeout is not None or may_leave or cannot_retry
        self._seconds_each, self._longest = math.inf, 0.0
        self._streak = 0
        self._work: _Work | None = None
        self._last_error: BaseException | None = None
        self._control: Job | None = None  # the last vector that succeeded

    @property
    def is_late(self) -> bool:
        return self.has_advanced and time.perf_counter() >= self.deadline

    def run(self, batch: Batch, places: Ints, deliver: Deliver) -> None:
        """Evaluate these places. What has finished is delivered before anything is raised."""
        if self._work and self._work.out:  # Their replies would be taken for this batch's.
            raise InputError("The algorithm caught an error from run.evaluate; let it end the run.")
        self._work = work = _Work(batch, places, deliver)
        caller = self._caller
        submitted = 0.0
        while work.out or work.has_more or self._is_in_doubt:
            halts = bool(work.error) or self.is_late
            if halts or self._is_in_doubt:
                self._calls_left += work.take_back(caller.cancel())
            else:
                while work.out < caller.capacity and work.has_more and self._calls_left > 0:
                    chunk = self._affordable(self._next_chunk(work), work)
                    caller.submit(self._job(batch, chunk, is_first=not work.out))
                    work.out, submitted = work.out + 1, time.perf_counter()
            if work.out:
                replies = caller.collect()
                for reply in replies:
                    self._take(work, reply)
                patience = submitted + 2 * self._longest + GRACE_SECONDS
                if halts and not replies and time.perf_counter() > patience:
                    break
            elif self._is_in_doubt and not work.error:
                self._rule_out_an_outage()
            else:
                break
        self.names_culprit, self._work = False, work if work.out else None
        if error := work.error or work.unexplained:
            raise error
        if work.out or work.has_more:
            raise Stopped("time" if work.out or self._calls_left > 0 else "budget")

    def charge_checks(self, count: int) -> None:
        """Take evaluations that are no part of the search out of a strict budget."""
        if self._calls_left < math.inf:
            self._calls_left -= count
            self.charged_checks += count

    def _affordable(self, chunk: Ints, work: "_Work") -> Ints:
        """Charge for as much of the chunk as a strict budget allows, and put the rest back."""
        count = int(min(len(chunk), self._calls_left))
        if count < len(chunk):
            work.chunks.appendleft(chunk[count:])
        self._calls_left -= count
        return chunk[:count]

    def _job(self, batch: Batch, places: Ints, is_first: bool = True) -> Job:
        expires = math.inf
        if self.deadline < math.inf and (self.has_advanced or not is_first):
            # An engine may queue jobs, and one that is still queued at the deadline is dropped.
            expires = time.time() + self.deadline - time.perf_counter() + GRACE_SECONDS / 10
        seeds = None if batch.seeds is None else batch.seeds[places]
        return Job(places, batch.roles, batch.vectors(places), seeds, expires)

    def _next_chunk(self, work: "_Work") -> Ints:
        """A round gives each worker an equal share, of a length that it is safe to wait for."""
        if not work.chunks:
            caller, seconds = self._caller, math.inf
            if not caller.functions.vectorized:
                seconds = REPORT_SECONDS
            if self.deadline < math.inf and caller.knows_function:
                seconds = min(seconds, (self.deadline - time.perf_counter()) / 2)
            length = seconds / self._seconds_each if seconds < math.inf else math.inf
            length = 1 if self._goes_singly else max(1, int(min(length, len(work.left))))
            share, work.left = work.left[: length * caller.size], work.left[length * caller.size :]
            if caller.size == 1:
                return share
            work.chunks.extend(np.array_split(share, min(len(share), caller.size)))
        return work.chunks.popleft()

    def _take(self, work: "_Work", reply: Reply) -> None:
        work.out -= 1
        places, done = reply.job.places, 0
        if reply.outputs is not None:
            done, self.has_advanced = len(reply.outputs.F), True
            self._seconds_each = max(reply.seconds, 1e-9) / done
            self._longest = max(self._longest, reply.seconds)
            work.deliver(places[:done], reply.outputs)
            if self.skips:
                self._count(work.batch, places[:done], reply.outputs)
        elif reply.error is None:  # It had expired, by the worker's clock.
            self.deadline = -math.inf
        if len(rest := places[done + reply.suspects :]):
            work.chunks.appendleft(rest)
            self._calls_left += len(rest)
        if reply.error is not None:
            self._fail(work, reply, reply.error, places[done : done + reply.suspects])

    def _fail(self, work: "_Work", reply: Reply, error: BaseException, suspects: Ints) -> None:
        if not isinstance(error, Exception) or not len(suspects):  # such as Ctrl-C
            raise error
        if reply.is_fatal:  # A broken executor fails all its jobs, so each of them is a suspect.
            work.lost = np.concatenate((work.lost, suspects))
            advice = "With a number of workers in place of the pool, the run could go on."
            work.error = blame(error, work.batch.vectors(work.lost), advice)
            return
        blamed = blame(error, work.batch.vectors(suspects))
        # A chunk for a function of one vector is brief, so trying it again costs little.
        narrows = self.skips or self.names_culprit or not self._caller.functions.vectorized
        if len(suspects) > 1 and narrows:
            if not self.skips:
                work.left, work.unexplained = work.left[:0], work.unexplained or blamed
            work.chunks.extendleft(suspects[::-1, None])
        elif self.skips:
            self.first_error, self._last_error = self.first_error or blamed, blamed
            self._streak, self.has_advanced = self._streak + 1, True
            work.deliver(suspects, Outputs.of_failures(1))
        else:
            work.error = work.error or blamed

    def _count(self, batch: Batch, places: Ints, outputs: Outputs) -> None:
        if self._note_successes(batch, places, outputs):
            self._end_streak()
        else:
            self._streak += len(places)

    def note_replayed(self, batch: Batch, places: Ints, outputs: Outputs) -> None:
        """Charge what a journal's values once cost, with the checks that their failures caused."""
        self._calls_left -= len(places)
        if not self.skips:
            return
        if self._note_successes(batch, places, outputs):
            self._streak = 0
        elif self._control and self._calls_left < math.inf:
            checks, self._streak = divmod(self._streak + len(places), failures.STREAK)
            self.charge_checks(checks)

    def _note_successes(self, batch: Batch, places: Ints, outputs: Outputs) -> bool:
        """Keep one of them as the control, and say whether there was any."""
        if len(good := places[~outputs.failed]):
            self._control = self._job(batch, good[-1:])
        return bool(len(good))

    def _end_streak(self) -> None:
        self._streak, self._last_error = 0, None
        if self.on_health:
            self.on_health()

    @property
    def _is_in_doubt(self) -> bool:
        if self._control is None:
            return self._streak >= failures.FIRST_STREAK
        return self._streak >= failures.STREAK and self._calls_left > 0

    def _rule_out_an_outage(self) -> None:
        """A search can linger where all designs fail, so a streak alone proves nothing."""
        streak = f"{self._streak} vectors failed in a row"
        if self._control is None:
            finding = f"{streak}, and none has succeeded (if few can, give one as x0)"
            raise failures.outage(finding, self._last_error)
        for _ in range(int(min(failures.TRIES, self._calls_left))):
            self.charge_checks(1)
            if not self._alone(self._control, tries=1).failed[0]:
                self._end_streak()
                return
        raise failures.outage(f"{streak}, as does one that succeeded", self._last_error)

    def again(self, batch: Batch, place: Ints, has_succeeded: bool) -> Outputs:
        """Evaluate one vector outside the run's count."""
        outputs = self._alone(self._job(batch, place), failures.TRIES if self.skips else 1)
        if self.skips and has_succeeded and outputs.failed[0]:
            raise failures.outage("a vector that once succeeded now fails", self._last_error)
        return outputs

    def _alone(self, job: Job, tries: int) -> Outputs:
        for _ in range(tries):
            self._caller.submit(job._replace(vectors=job.vectors.copy(), expires=math.inf))
            while not (replies := self._caller.collect()):
                pass
            outputs, self._last_error = replies[0].outputs, replies[0].error or self._last_error
            if (error := replies[0].error) and not isinstance(error, Exception):
                raise error
            if error and (replies[0].is_fatal or not self.skips):
                raise blame(error, job.vectors, "It was a check of a recorded value.")
            if outputs is not None and not outputs.failed[0]:
                break
        return Outputs.of_failures(1) if outputs is None else outputs


class _Work:
    """What remains to be done of one batch."""

    out = 0  # the number of jobs with the caller
    error: BaseException | None = None  # to raise once those are back
    unexplained: BaseException | None = None  # to raise unless a single vector fails too

    def __init__(self, batch: Batch, places: Ints, deliver: Deliver) -> None:
        self.batch, self.left, self.deliver, self.lost = batch, places, deliver, places[:0]
        self.chunks: deque[Ints] = deque()

    @property
    def has_more(self) -> bool:
        return bool(self.chunks) or len(self.left) > 0

    def take_back(self, jobs: list[Job]) -> int:
        """Queue these jobs again, and return the number of their vectors."""
        self.out -= len(jobs)
        self.chunks.extend(job.places for job in jobs)
        return sum(len(job.places) for job in jobs)

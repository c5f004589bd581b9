"""A caller takes jobs, and gives their replies. The simplest calls the functions in this thread."""

import pickle
from typing import NamedTuple

from lsmoea.core.functions import Functions
from lsmoea.core.outputs import Outputs
from lsmoea.evaluation import in_worker
from lsmoea.kernels.arrays import Floats, Ints


class Job(NamedTuple):
    """A part of a batch, for one worker."""

    indices: Ints  # of the vectors in their batch
    roles: tuple[str, ...]
    vectors: Floats  # which the functions may overwrite
    seeds: Ints | None
    expires: float  # the time of day after which the job is not begun

    @property
    def order(self) -> in_worker.Order:
        return self.roles, self.vectors, self.seeds, self.expires


class Reply(NamedTuple):
    """The outputs of a job's leading vectors, and an error due to one of the next `suspects`."""

    job: Job
    outputs: Outputs | None = None
    seconds: float = 0.0
    error: BaseException | None = None
    suspects: int = 0
    is_fatal: bool = False  # The caller can take no more jobs.


class WorkerTraceback(Exception):
    """Stands as the cause of an exception from a worker, to show where it was raised."""


def unpacked(error: tuple[bytes, str]) -> BaseException:
    raised: BaseException = pickle.loads(error[0])
    BaseException.__setattr__(raised, "__cause__", WorkerTraceback(f"\n{error[1]}"))
    return raised


def lost(job: Job, error: BaseException, is_fatal: bool = False) -> Reply:
    """Return the reply for a job whose worker gave no answer."""
    return Reply(job, error=error, suspects=len(job.indices), is_fatal=is_fatal)


def death() -> ChildProcessError:
    return ChildProcessError(
        "A worker process died while it was evaluating. The function may have crashed in compiled "
        "code, ended the process, or used too much memory."
    )


class Caller:
    """Does each job in this thread. Subclasses hand the jobs to workers, or to `tell`."""

    knows_function = True  # False if the values come from outside
    payload = b""  # the pickled functions, if workers get copies of them
    size = 1  # the number of workers
    capacity: float = 1  # the most jobs that may be out at once

    def __init__(self, functions: Functions) -> None:
        self.functions = functions
        self._task = functions.task
        self._queued: list[Job] = []

    def submit(self, job: Job) -> None:
        self._queued.append(job)

    def collect(self) -> list[Reply]:
        """Return the replies that are ready. A caller with workers waits only briefly for one."""
        job = self._queued.pop()
        if self.functions.vectorized and len(job.roles) == 1:  # `read` copies the one output.
            return [self._reply(job, in_worker.evaluate(self._task, job.order, copier=None))]
        return [self._reply(job, in_worker.evaluate(self._task, job.order))]

    def cancel(self) -> list[Job]:
        """Take back the jobs that have not begun."""
        return []

    def close(self) -> None:
        pass

    def _reply(self, job: Job, answer: in_worker.Answer) -> Reply:
        calls, done, seconds, error = answer
        functions = self.functions
        if not functions.vectorized:
            calls = [
                list(map(functions.as_output, job.roles, call, strict=False)) for call in calls
            ]
        outputs = functions.read(job.roles, calls, done) if done else None
        if error is None:
            return Reply(job, outputs, seconds)
        error = unpacked(error) if isinstance(error, tuple) else error
        left = len(job.indices) - done
        return Reply(job, outputs, seconds, error, left if functions.vectorized else min(left, 1))

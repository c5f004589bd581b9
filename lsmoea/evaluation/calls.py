"""A caller takes jobs, and gives their replies. The simplest calls the functions in this thread."""

import pickle
from typing import Any, NamedTuple

from lsmoea.core.functions import Functions
from lsmoea.core.outputs import Outputs, as_output
from lsmoea.evaluation import in_worker
from lsmoea.kernels.arrays import Floats, Ints


class Job(NamedTuple):
    places: Ints  # in the batch
    roles: tuple[str, ...]
    vectors: Floats  # which the functions may overwrite
    seeds: Ints | None
    expires: float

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
    """For a job whose worker gave no answer."""
    return Reply(job, error=error, suspects=len(job.places), is_fatal=is_fatal)


def death() -> ChildProcessError:
    return ChildProcessError(
        "A worker process died while it was evaluating. The function may have crashed in compiled "
        "code, ended the process, or used too much memory."
    )


class Caller:
    knows_function = True  # False if the values come from outside
    payload = b""  # the pickled functions, if workers get copies of them
    size = 1  # the number of workers
    capacity: float = 1  # the most jobs that may be out at once

    def __init__(self, functions: Functions) -> None:
        self.functions = functions
        self._task = functions.by_role, functions.takes_seeds, functions.vectorized
        self._queued: list[Job] = []

    def submit(self, job: Job) -> None:
        self._queued.append(job)

    def collect(self) -> list[Reply]:
        """Those that are ready. If other processes work on the jobs, it waits only briefly."""
        job, functions = self._queued.pop(), self.functions
        if functions.vectorized and len(job.roles) == 1:  # `read` copies it soon enough.
            return [self._reply(job, in_worker.evaluate(self._task, job.order, _as_it_is))]
        return [self._reply(job, in_worker.evaluate(self._task, job.order))]

    def cancel(self) -> list[Job]:
        """Take back the jobs that have not begun."""
        return []

    def close(self) -> None:
        pass

    def _reply(self, job: Job, answer: in_worker.Answer) -> Reply:
        (returned, done, seconds, error), functions = answer, self.functions
        if not functions.vectorized:
            pairs = zip(job.roles, returned, strict=True)
            returned = [[as_output(role, output) for output in rows] for role, rows in pairs]
        outputs = functions.read(job.roles, returned, done) if done else None
        if error is None:
            return Reply(job, outputs, seconds)
        error = unpacked(error) if isinstance(error, tuple) else error
        left = len(job.places) - done
        return Reply(job, outputs, seconds, error, left if functions.vectorized else min(left, 1))


def _as_it_is(_: str, output: Any) -> Any:
    return output

"""Worker processes of our own. Each has its own pipe, so one can be ended without the others."""

import math
import multiprocessing
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait

from lsmoea.core.functions import Functions
from lsmoea.evaluation import in_worker, payload
from lsmoea.evaluation.calls import Caller, Job, Reply, death, lost, unpacked

POLL_SECONDS, EXIT_SECONDS = 0.1, 5.0
_THREAD_LIMITS = ["VECLIB_MAXIMUM_THREADS"]
_THREAD_LIMITS += [f"{name}_NUM_THREADS" for name in ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMEXPR")]


@contextmanager
def _allowed_children() -> Iterator[None]:
    """Let a daemonic process, such as a pool's worker, start our workers, which end with it."""
    process = multiprocessing.current_process()
    was_daemon = process.daemon
    process.daemon = False
    try:
        yield
    finally:
        process.daemon = was_daemon


class _Worker:
    job: Job | None = None
    deadline = math.inf

    def __init__(self, environment: dict[str, str]) -> None:
        from loky.backend import get_context

        self.pipe, theirs = multiprocessing.Pipe()
        # Unlike "spawn", this way of starting does not run the user's script again in the worker.
        self.process = get_context("loky").Process(
            target=in_worker.serve, args=(theirs, os.getpid()), env=environment
        )
        with theirs, _allowed_children():
            self.process.start()

    def end(self, grace_seconds: float = 0.0) -> None:
        if grace_seconds:
            self.process.join(grace_seconds)
        if self.process.is_alive():
            in_worker.kill_with_children(self.process.pid)
        self.pipe.close()
        self.process.join()


class Processes(Caller):
    """Worker processes that last for the run. One that dies or overruns `timeout` is replaced."""

    def __init__(self, functions: Functions, size: int, timeout: float | None) -> None:
        from loky import cpu_count

        super().__init__(functions)
        self.size = self.capacity = cpu_count() if size == -1 else size
        self._timeout = timeout or math.inf
        self.payload = payload.pickled(self._task)
        is_limited = any(name in os.environ for name in _THREAD_LIMITS)
        threads = str(max(1, cpu_count() // self.size))
        self._environment = {} if is_limited else dict.fromkeys(_THREAD_LIMITS, threads)
        self._workers: list[_Worker] = []

    def submit(self, job: Job) -> None:
        for worker in [each for each in self._workers if not each.job]:
            if worker.process.is_alive():
                break
            self._dismiss(worker)  # It died while idle, so no vector is to blame.
        else:
            worker = self._start_missing()[0]
        worker.job = job
        worker.deadline = time.monotonic() + self._timeout
        with suppress(OSError):  # `collect` will find that it has died.
            worker.pipe.send(job.order)

    def _start_missing(self) -> list[_Worker]:
        """Start the missing workers and let them load the function, which no timeout counts."""
        first = len(self._workers)
        while len(self._workers) < self.size:
            self._workers.append(_Worker(self._environment))
        new = self._workers[first:]
        try:
            for worker in new:
                worker.pipe.send_bytes(self.payload)
            errors = [error for worker in new if (error := worker.pipe.recv())]
        except EOFError, OSError:
            raise ChildProcessError("A worker process died before it had the function.") from None
        if errors:
            raise unpacked(errors[0])
        return new

    def collect(self) -> list[Reply]:
        busy = [(each, each.job) for each in self._workers if each.job]
        wait([worker.pipe for worker, _ in busy], POLL_SECONDS)
        replies = []
        for worker, job in busy:
            is_alive = worker.process.is_alive()
            is_late = time.monotonic() > worker.deadline
            if worker.pipe.poll():
                try:
                    answer = worker.pipe.recv()
                except EOFError, OSError:
                    is_alive = False
                else:
                    worker.job = None
                    replies.append(self._reply(job, answer))
                    continue
            if is_late or not is_alive:
                overrun = TimeoutError(f"The function took more than timeout={self._timeout:g} s.")
                replies.append(lost(job, overrun if is_alive else death()))
                self._dismiss(worker)
        return replies

    def _dismiss(self, worker: _Worker) -> None:
        worker.end()
        self._workers.remove(worker)

    def close(self) -> None:
        for worker in self._workers:
            worker.pipe.close()  # An idle one then ends by itself, and flushes what it printed.
        for worker in self._workers:
            worker.end(0.0 if worker.job else EXIT_SECONDS)

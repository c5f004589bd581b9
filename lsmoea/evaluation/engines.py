"""Evaluating on the user's executor, pool or `map`, which is left running afterwards."""

import itertools
import math
import multiprocessing.pool
import operator
import os
import pickle
import tempfile
import uuid
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

import cloudpickle
import psutil

from lsmoea.core.calling import Task
from lsmoea.core.errors import InputError
from lsmoea.core.functions import Functions
from lsmoea.evaluation import in_worker, payload
from lsmoea.evaluation.calls import Caller, Job, Reply, death, lost

ASSUMED_WORKERS = 64  # of an engine whose size is not known
SMALL_PAYLOAD = 2**16  # bytes; such a function goes with every job
FIRST_ROUND = 2**25  # bytes of payloads for an engine whose size is not known
POLL_SECONDS = 0.1


class _ByValue:
    """Stands for `evaluate_sent`, and makes any pickler send that function's code."""

    @staticmethod
    @cache
    def __reduce__() -> tuple[Any, ...]:
        return pickle.loads, (cloudpickle.dumps(in_worker.evaluate_sent),)


class _Call:
    """Evaluates a job: with the function itself in this process, and with a copy in any other."""

    def __init__(self, task: Task, job: Job, sent: Callable[[], tuple[Any, ...]]) -> None:
        self._task = task
        self._order = job.order
        self._sent = sent  # returns the arguments of `evaluate_sent`

    def __call__(self) -> in_worker.Answer:
        return in_worker.evaluate(self._task, self._order)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial, (_ByValue(), *self._sent())


def _size_of(engine: Any) -> int | None:
    if hasattr(client := getattr(engine, "_client", engine), "nthreads"):  # Dask
        return sum(client.nthreads().values()) or None
    sizes = (getattr(engine, name, None) for name in ("_max_workers", "_processes", "size"))
    return next((size for size in sizes if isinstance(size, int) and size > 0), None)


class _Engine(Caller, ABC):
    """A caller that uses the user's workers. Each job that it sends has a number, its ticket.

    A large function goes with one job for each worker, and again if a worker lacks it.
    """

    def __init__(self, functions: Functions, engine: Any) -> None:
        super().__init__(functions)
        self._engine = engine
        self._key = uuid.uuid4().hex  # by which a worker knows whether it has these functions
        local = ThreadPoolExecutor | multiprocessing.pool.ThreadPool
        if not isinstance(engine, local) and engine is not map:
            with suppress(InputError):  # It may be an engine that pickles nothing.
                self.payload = payload.pickled(self._task)
        self._is_small = len(self.payload) <= SMALL_PAYLOAD
        affordable = max(os.cpu_count() or 1, FIRST_ROUND // (len(self.payload) or 1))
        self.size = _size_of(engine) or min(ASSUMED_WORKERS, affordable)
        # An engine of another kind may grow, so it gets all jobs at once where that is cheap.
        is_fixed = hasattr(engine, "_max_workers") or hasattr(engine, "_processes")
        self.capacity = self.size if is_fixed or not self._is_small else math.inf
        self._tickets = itertools.count()
        self._pending: dict[int, Job] = {}

    def submit(self, job: Job, with_payload: bool = False) -> None:
        ticket = next(self._tickets)
        self._pending[ticket] = job
        carries = with_payload or self._is_small or ticket < self.size

        def sent() -> tuple[Any, ...]:
            data = (self.payload or payload.pickled(self._task)) if carries else None
            return self._key, data, job.order, self._pid_file(ticket)

        self._send(ticket, _Call(self._task, job, sent))

    @abstractmethod
    def _send(self, ticket: int, call: _Call) -> None: ...

    def _pid_file(self, ticket: int) -> str:
        return ""

    def _received(self, ticket: int, answer: Any) -> list[Reply]:
        if (job := self._pending.pop(ticket, None)) is None:
            return []
        if isinstance(answer, BaseException):  # The engine failed, not the function.
            has_died = isinstance(answer, BrokenExecutor) or "KilledWorker" in repr(answer)
            error = death() if has_died else answer
            error.__cause__ = answer if has_died else answer.__cause__
            return [lost(job, error, is_fatal=isinstance(answer, BrokenExecutor) or not has_died)]
        if isinstance(answer, str) and answer == self._key:
            self.submit(job, with_payload=True)
            return []
        if not isinstance(answer, tuple | list) or len(answer) != 4:
            raise InputError(
                "workers.map(function, items) must give function(item) for each item in turn; "
                f"got {answer!r:.80}."
            )
        return [self._reply(job, (answer[0], answer[1], answer[2], answer[3]))]


class Mapping(_Engine):
    """An engine that offers only `map`, and so replies in order."""

    def __init__(self, functions: Functions, engine: Any) -> None:
        super().__init__(functions, engine)
        self._unsent: dict[int, _Call] = {}
        self._sent: list[int] = []
        self._answers: Iterator[Any] = iter(())

    def _send(self, ticket: int, call: _Call) -> None:
        self._unsent[ticket] = call

    def collect(self) -> list[Reply]:
        if not self._sent:
            calls = self._unsent
            self._unsent = {}
            mapping = getattr(self._engine, "map", self._engine)
            self._answers = iter(mapping(operator.call, list(calls.values())) or ())
            self._sent = list(reversed(calls))
        answer = next(self._answers, None)
        answer = answer.result() if answer and hasattr(answer, "result") else answer
        return self._received(self._sent.pop(), answer)

    def cancel(self) -> list[Job]:
        jobs = [self._pending.pop(ticket) for ticket in self._unsent]
        self._unsent = {}
        return jobs


class Executor(_Engine):
    """An engine in the manner of `concurrent.futures`. Its replies are taken as they come."""

    def __init__(self, functions: Functions, engine: Any) -> None:
        super().__init__(functions, engine)
        self._futures: dict[int, Future[Any]] = {}
        self._finished: SimpleQueue[int] = SimpleQueue()

    def _send(self, ticket: int, call: _Call) -> None:
        try:
            future = self._future_of(ticket, call)
        except BrokenExecutor as error:
            future = Future()
            future.set_exception(error)
        self._futures[ticket] = future
        future.add_done_callback(lambda _: self._finished.put(ticket))

    def _future_of(self, ticket: int, call: _Call) -> Future[Any]:
        future: Future[Any] = self._engine.submit(call)
        return future

    def collect(self) -> list[Reply]:
        try:
            ticket = self._finished.get(timeout=POLL_SECONDS)
        except Empty:
            return []
        if (future := self._futures.pop(ticket, None)) is None:
            return []
        return self._received(ticket, future.exception() or future.result())

    def cancel(self) -> list[Job]:
        if self.capacity == self.size:  # Each job that is out has a worker.
            return []
        queued = list(self._futures)[self.size :]  # Dask would cancel running ones too.
        tickets = [ticket for ticket in queued if self._futures[ticket].cancel()]
        for ticket in tickets:
            del self._futures[ticket]
        return [self._pending.pop(ticket) for ticket in tickets]

    def close(self) -> None:
        for future in self._futures.values():
            future.cancel()


class WatchedPool(Executor):
    """A pool of `multiprocessing` would wait for ever for a worker that has died.

    So a worker notes its pid in a file when it begins a job, and that process is watched.
    """

    def __init__(self, functions: Functions, engine: Any) -> None:
        super().__init__(functions, engine)
        self._folder = tempfile.TemporaryDirectory(prefix="lsmoea-", ignore_cleanup_errors=True)
        self._results: dict[int, Any] = {}
        self._gone: set[int] = set()  # tickets
        self._seen_dead: set[int] = set()  # pids
        self._processes: set[Any] = set()

    def _pid_file(self, ticket: int) -> str:
        return os.path.join(self._folder.name, str(ticket))

    def _future_of(self, ticket: int, call: _Call) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_running_or_notify_cancel()
        if not isinstance(self._engine, multiprocessing.pool.ThreadPool):
            self._processes.update(getattr(self._engine, "_pool", ()))
        report = {"callback": future.set_result, "error_callback": future.set_exception}
        self._results[ticket] = self._engine.apply_async(call, **report)
        return future

    def collect(self) -> list[Reply]:
        replies = super().collect()
        for ticket in self._results.keys() - self._pending.keys():
            del self._results[ticket]
            Path(self._pid_file(ticket)).unlink(missing_ok=True)
        if replies or not self._finished.empty():
            return replies
        # A worker may also retire after its job, so its reply gets one more turn to arrive.
        pids = {ticket: self._pid_of(ticket) for ticket in self._pending}
        gone = {ticket for ticket, pid in pids.items() if pid and _has_ended(pid)}
        crashed = {process.pid for process in self._processes if process.exitcode}
        self._processes = {process for process in self._processes if process.exitcode is None}
        # One that died outside a job may have taken a job, or the queue's lock, with it.
        is_broken = bool(crashed - {*pids.values(), *self._seen_dead})
        dead = set(pids) if is_broken else gone & self._gone
        self._gone = gone
        self._seen_dead |= {pids[ticket] for ticket in gone}
        for ticket in dead:
            replies.append(lost(self._pending.pop(ticket), death(), is_fatal=is_broken))
            with suppress(AttributeError, KeyError):  # Or `pool.join` would wait for it too.
                self._results[ticket]._set(0, (False, death()))
        return replies

    def _pid_of(self, ticket: int) -> int:
        """Return the pid of the worker that has begun the job, or 0 if none has."""
        with suppress(FileNotFoundError):
            if (text := Path(self._pid_file(ticket)).read_text()).endswith("\n"):
                return int(text)
        return 0

    def close(self) -> None:
        self._folder.cleanup()


def _has_ended(pid: int) -> bool:
    try:
        return bool(psutil.Process(pid).status() == psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return True

"""Evaluating in worker processes, or through another engine's `map`."""

import math
import multiprocessing.pool
import os
import pickle
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from concurrent.futures import BrokenExecutor
from contextlib import closing
from functools import cached_property, partial
from importlib.machinery import PathFinder
from types import ModuleType
from typing import Any

import cloudpickle
import numpy as np

from lsmoea.core.errors import InputError
from lsmoea.core.functions import Functions
from lsmoea.core.outputs import OUTPUT_NAMES, Outputs, as_output
from lsmoea.evaluation import in_worker
from lsmoea.evaluation.calls import REPORT_SECONDS, Caller
from lsmoea.kernels.arrays import Floats

ASSUMED_WORKERS = 64  # of an engine whose size is not known
_DIED = (
    "A worker process died while it was evaluating. The function may have crashed in compiled "
    "code, ended the process, or used too much memory."
)

cloudpickle.register_pickle_by_value(in_worker)


def caller_for(functions: Functions, workers: Any) -> Caller:
    """`workers` is a number of processes, -1 for one a core, an object with `map`, or a map."""
    if hasattr(workers, "map") or callable(workers):
        return _Mapping(functions, workers)
    is_whole = isinstance(workers, int | np.integer) and not isinstance(workers, bool)
    if not is_whole or (workers < 1 and workers != -1):
        raise InputError(
            "workers must be a number of processes, -1 for one a core, or an object with a `map` "
            f"method; got {workers!r}."
        )
    return Caller(functions) if workers == 1 else _Processes(functions, int(workers))


def _loaded_from_a_path() -> list[ModuleType]:
    """The modules that a worker could not import by name, such as the FILE.py of `lsmoea run`."""
    return [
        module
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType
        and "." not in name
        and name == vars(module).get("__name__") != "__main__"
        and name not in sys.stdlib_module_names
        and str(vars(module).get("__file__")).endswith(".py")
        and "__path__" not in vars(module)
        and PathFinder.find_spec(name) is None
    ]


class _Task:
    """Evaluates a chunk. Any pickler can send it, even if the function is a lambda."""

    def __init__(self, functions: Functions) -> None:
        self._evaluate = partial(
            in_worker.evaluate, functions.callables, functions.vectorized, os.getpid()
        )

    def __call__(self, vectors: Floats) -> in_worker.Reply:
        return self._evaluate(vectors)

    @cached_property
    def pickled(self) -> bytes:
        already = cloudpickle.list_registry_pickle_by_value()
        modules = [module for module in _loaded_from_a_path() if module.__name__ not in already]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            return bytes(cloudpickle.dumps(self._evaluate))
        except Exception as error:
            raise InputError(
                f"The function cannot be sent to workers ({error}). Open files, locks and "
                "connections inside it, or pass a ThreadPoolExecutor as `workers`."
            ) from error
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)

    def __reduce__(self) -> tuple[Any, ...]:
        return pickle.loads, (self.pickled,)


class _Parallel(Caller, ABC):
    def __init__(self, functions: Functions, size: int) -> None:
        super().__init__(functions)
        self._task, self._size = _Task(functions), size
        self._seconds_each = math.inf

    def call(self, vectors: Floats, deliver: Callable[[Outputs], None]) -> None:
        chunks = np.array_split(vectors, self._chunk_count(len(vectors)))
        try:
            with closing(self._replies(chunks)) as replies:  # An executor then cancels the rest.
                for chunk in chunks:
                    deliver(self._read(next(replies, None), len(chunk)))
        except BrokenExecutor as error:
            raise ChildProcessError(_DIED) from error

    def _read(self, reply: Any, count: int) -> Outputs:
        if not isinstance(reply, tuple | list) or len(reply) != 2:
            raise InputError(
                "workers.map(function, items) must give function(item) for each item in turn; "
                f"got {reply!r:.80}."
            )
        returned, seconds = reply
        if not self.functions.vectorized:
            returned = [
                [as_output(what, output) for output in outputs]
                for what, outputs in zip(OUTPUT_NAMES, returned, strict=False)
            ]
        self._seconds_each = seconds / count
        return self.functions.read(returned, count)

    def _chunk_count(self, count: int) -> int:
        """One a worker; for a slow function of one vector more, which evens out their load."""
        if self.functions.vectorized:
            return min(count, self._size)
        rounds = count * min(self._seconds_each / REPORT_SECONDS, 1) / self._size
        return min(count, self._size * max(1, math.ceil(rounds)))

    @abstractmethod
    def _replies(self, chunks: list[Floats]) -> Generator[Any, None, None]: ...


class _Processes(_Parallel):
    """Processes of our own, which live as long as the run."""

    def __init__(self, functions: Functions, size: int) -> None:
        from joblib.externals import loky

        super().__init__(functions, loky.cpu_count() if size == -1 else size)
        self._executor = loky.ProcessPoolExecutor(
            self._size, initializer=in_worker.start, initargs=(self._task.pickled, os.getpid())
        )
        self._futures: list[Any] = []

    def _replies(self, chunks: list[Floats]) -> Generator[Any, None, None]:
        self._futures = []
        for chunk in chunks:
            self._futures.append(self._executor.submit(in_worker.evaluate_kept, chunk))
        for future in self._futures:
            yield future.result()

    def close(self) -> None:
        self._executor.shutdown(kill_workers=not all(future.done() for future in self._futures))


class _Mapping(_Parallel):
    """The user's engine, which is left running."""

    def __init__(self, functions: Functions, engine: Any) -> None:
        super().__init__(functions, ASSUMED_WORKERS)
        self._engine = engine

    def _replies(self, chunks: list[Floats]) -> Generator[Any, None, None]:
        if isinstance(self._engine, multiprocessing.pool.Pool):
            yield from self._watched(chunks)
            return
        for reply in getattr(self._engine, "map", self._engine)(self._task, chunks) or ():
            yield reply.result() if hasattr(reply, "result") else reply  # Dask gives futures.

    def _watched(self, chunks: list[Floats]) -> Generator[Any, None, None]:
        """A multiprocessing pool would wait for ever for the reply of a worker that has died."""
        processes = list(getattr(self._engine, "_pool", []))
        replies, left = self._engine.imap(self._task, chunks), len(chunks)
        while left:
            try:
                reply, left = replies.next(timeout=0.2), left - 1
            except multiprocessing.TimeoutError:
                if any(process.exitcode for process in processes):
                    raise ChildProcessError(_DIED) from None
            else:
                yield reply

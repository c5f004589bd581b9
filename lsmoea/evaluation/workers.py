"""The caller for each kind of `workers`."""

import concurrent.futures
import multiprocessing.pool
from typing import Any

import numpy as np

from lsmoea.core.errors import InputError
from lsmoea.core.functions import Functions
from lsmoea.evaluation.calls import Caller
from lsmoea.evaluation.engines import Executor, Mapping, WatchedPool
from lsmoea.evaluation.payload import warn_of_generators
from lsmoea.evaluation.processes import Processes

_KNOWN = concurrent.futures.Executor | multiprocessing.pool.Pool


def caller_for(functions: Functions, workers: Any, timeout: float | None) -> Caller:
    """The caller for a number of processes (-1 for one a core), an object with `map`, or a map."""
    if (caller := _caller(functions, workers, timeout)).payload:
        warn_of_generators(functions)
    return caller


def _caller(functions: Functions, workers: Any, timeout: float | None) -> Caller:
    if not (hasattr(workers, "map") or callable(workers)):
        is_integer = isinstance(workers, int | np.integer) and not isinstance(workers, bool)
        if not is_integer or (workers < 1 and workers != -1):
            raise InputError(
                "workers must be a number of processes, -1 for one a core, or an object with a "
                f"`map` method; got {workers!r}."
            )
        is_serial = workers == 1 and timeout is None
        return Caller(functions) if is_serial else Processes(functions, int(workers), timeout)
    if timeout is not None:
        raise InputError(
            "timeout needs workers that the run may end. Give workers a number, not a pool."
        )
    if isinstance(owner := getattr(workers, "__self__", None), _KNOWN):  # as in `pool.map`
        workers = owner
    if hasattr(workers, "get_executor"):  # a Dask client
        workers = workers.get_executor(pure=False)
    if isinstance(workers, multiprocessing.pool.Pool):
        return WatchedPool(functions, workers)
    # A subclass of Executor may offer `map` alone.
    submit = getattr(type(workers), "submit", None)
    if isinstance(workers, _KNOWN) and submit is not concurrent.futures.Executor.submit:
        return Executor(functions, workers)
    return Mapping(functions, workers)

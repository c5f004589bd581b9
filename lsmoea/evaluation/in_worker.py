"""What runs in a worker. It is sent there by value, so a worker need not load lsmoea or Numba."""

import copy
import multiprocessing
import os
import pickle
import signal
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

Reply = tuple[list[Any], float]  # what each function returned, and the seconds that it all took


def evaluate(
    functions: Sequence[Callable[[Any], Any]], vectorized: bool, home: int, vectors: Any
) -> Reply:
    """Outputs are copied at once, as a function may reuse its array. `home` is the run's pid."""
    started = time.perf_counter()
    try:
        if vectorized:
            returned = [copy.deepcopy(function(vectors.copy())) for function in functions]
        else:
            rows = [[copy.deepcopy(function(x.copy())) for function in functions] for x in vectors]
            returned = [list(column) for column in zip(*rows, strict=True)]
    except Exception as error:
        if os.getpid() != home and not _can_travel(error):
            raise RuntimeError(f"{type(error).__name__}: {error}") from error
        raise
    return returned, time.perf_counter() - started


def _can_travel(error: Exception) -> bool:
    """An exception that cannot be unpickled breaks a pool, or makes it hang."""
    import cloudpickle

    try:
        pickle.loads(cloudpickle.dumps(error))
    except Exception:
        return False
    return True


def start(task: bytes, home: int) -> None:
    """Keep the task, so that it is sent only once, and leave Ctrl-C to the run."""
    vars(multiprocessing.current_process())["lsmoea_task"] = task
    signal.signal(signal.SIGINT, lambda *_: None)
    threading.Thread(target=_end_with, args=[home], daemon=True).start()


def _end_with(home: int) -> None:
    """A run that is killed cannot end its workers."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        run = psutil.Process(home)
        while run.is_running() and run.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


def evaluate_kept(vectors: Any) -> Any:
    kept = vars(multiprocessing.current_process())
    if isinstance(kept["lsmoea_task"], bytes):  # not in `start`, whose errors reach nobody
        kept["lsmoea_task"] = pickle.loads(kept["lsmoea_task"])
    return kept["lsmoea_task"](vectors)

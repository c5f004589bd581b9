"""What runs in a worker. It is sent there by value, so a worker need not load lsmoea or Numba."""

import copy
import multiprocessing
import os
import pickle
import signal
import threading
import time
import traceback
from contextlib import suppress
from typing import Any

from lsmoea.core.calling import Calls, Copier, Task, call_functions

REPORT_SECONDS = 0.05  # A function of one vector reports its outputs about this often.

Order = tuple[tuple[str, ...], Any, Any, float]
"""The roles to call, the vectors, their seeds, and the time of day after which not to begin."""
Answer = tuple[Calls, int, float, Any]
"""What the functions returned, for how many vectors, the seconds taken, and any exception."""


def _deep_copy(_: str, output: Any) -> Any:
    return copy.deepcopy(output)


def evaluate(task: Task, order: Order, copier: Copier | None = _deep_copy) -> Answer:
    """Do and time one job. Functions of one vector may get through only its leading vectors."""
    roles, vectors, seeds, expires = order
    if time.time() > expires:
        return [], 0, 0.0, None
    started = time.perf_counter()
    stop_at = started + 2 * REPORT_SECONDS
    calls, error = call_functions(task, roles, vectors, seeds, copier, stop_at)
    _, _, vectorized = task
    done = len(vectors) if vectorized and calls else len(calls)
    return calls, done, time.perf_counter() - started, error


def _packed(error: BaseException) -> tuple[bytes, str]:
    """Pickle an exception, with its traceback. One that cannot be unpickled would break a pool."""
    import cloudpickle

    text = "".join(traceback.format_exception(error))
    if isinstance(error, SystemExit):
        error = ChildProcessError(f"A worker process died: the function called exit({error.code}).")
    try:
        pickle.loads(packed := cloudpickle.dumps(error))
    except Exception:
        packed = pickle.dumps(RuntimeError(f"{type(error).__name__}: {error}"))
    return packed, text


def _answer(task: Task, order: Order) -> Answer:
    calls, done, seconds, error = evaluate(task, order)
    return calls, done, seconds, None if error is None else _packed(error)


def evaluate_sent(key: str, payload: bytes | None, order: Order, pid_file: str) -> Answer | str:
    """Do one job in a worker of a user's pool.

    Each thread keeps the last task that it was sent. A thread that lacks this one returns its key.
    """
    if pid_file:
        with open(pid_file, "w") as file:
            file.write(f"{os.getpid()}\n")
    kept = vars(multiprocessing.current_process()).setdefault("lsmoea_tasks", threading.local())
    if getattr(kept, "key", None) != key:
        if payload is None:
            return key
        kept.task = pickle.loads(payload)
        kept.key = key
    return _answer(kept.task, order)


def serve(connection: Any, run_pid: int) -> None:
    """Be one of our own workers: load the task, then answer orders. Ctrl-C is left to the run."""
    signal.signal(signal.SIGINT, lambda *_: None)
    threading.Thread(target=_end_with, args=[run_pid], daemon=True).start()
    with suppress(EOFError, ConnectionError):
        payload = connection.recv_bytes()
        try:
            task = pickle.loads(payload)
        except Exception as error:
            connection.send(_packed(error))
            return
        del payload
        connection.send(None)
        while True:
            connection.send(_answer(task, connection.recv()))


def kill_with_children(pid: int) -> None:
    """Kill a worker, with any simulator that the function has started in it."""
    import psutil

    with suppress(psutil.Error):
        process = psutil.Process(pid)
        children = process.children(recursive=True)
        for each in [*children, process] if pid == os.getpid() else [process, *children]:
            with suppress(psutil.Error):
                each.kill()


def _end_with(run_pid: int) -> None:
    """End this worker once the run's process is gone, since a killed run cannot end it."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        run = psutil.Process(run_pid)
        while run.is_running() and run.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    kill_with_children(os.getpid())

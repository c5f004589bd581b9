"""What runs in a worker. It is sent there by value, so a worker need not load lsmoea or Numba."""

import copy
import multiprocessing
import os
import pickle
import signal
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any

REPORT_SECONDS = 0.05  # A function of one vector is heard from about this often.

Task = tuple[dict[str, Callable[..., Any]], dict[str, bool], bool]
"""The functions by role, whether each takes seeds, and whether they are vectorized."""
Order = tuple[tuple[str, ...], Any, Any, float]
"""The roles to call, the vectors, their seeds, and the time of day after which not to begin."""
Answer = tuple[list[Any], int, float, Any]
"""What each function returned, for how many vectors, the seconds taken, and any exception."""


def _deep_copy(_: str, output: Any) -> Any:
    return copy.deepcopy(output)


def evaluate(task: Task, order: Order, keep: Callable[[str, Any], Any] = _deep_copy) -> Answer:
    """Functions of one vector may get through only the leading ones.

    `keep` copies an output at once, as a function may reuse its array.
    """
    (functions, takes_seeds, vectorized), (roles, vectors, seeds, expires) = task, order
    started, done, error = time.perf_counter(), 0, None
    found: list[list[Any]] = [[] for _ in roles]
    if time.time() > expires:
        return found, 0, 0.0, None
    try:
        for given in [vectors] if vectorized else vectors:
            for role, outputs in zip(roles, found, strict=True):
                arguments = [given if role == roles[-1] else given.copy()]
                if takes_seeds[role]:
                    arguments.append(seeds.copy() if vectorized else int(seeds[done]))
                outputs.append(keep(role, functions[role](*arguments)))
            done += 1
            if time.perf_counter() - started > 2 * REPORT_SECONDS:
                break
    except BaseException as raised:
        error = raised
    seconds = time.perf_counter() - started
    if vectorized and done:
        return [outputs[0] for outputs in found], len(vectors), seconds, error
    return [outputs[:done] for outputs in found], done, seconds, error


def _packed(error: BaseException) -> tuple[bytes, str]:
    """An exception that cannot be unpickled would break a pool, or make it hang."""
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
    returned, done, seconds, error = evaluate(task, order)
    return returned, done, seconds, None if error is None else _packed(error)


def evaluate_sent(key: str, payload: bytes | None, order: Order, pid_file: str) -> Answer | str:
    """In a user's pool. Each thread keeps the last task; one that lacks it returns the key."""
    if pid_file:
        with open(pid_file, "w") as file:
            file.write(f"{os.getpid()}\n")
    kept = vars(multiprocessing.current_process()).setdefault("lsmoea_tasks", threading.local())
    if getattr(kept, "key", None) != key:
        if payload is None:
            return key
        kept.task, kept.key = pickle.loads(payload), key
    return _answer(kept.task, order)


def serve(connection: Any, home: int) -> None:
    """In a process of our own: take the task, then answer orders. Ctrl-C is left to the run."""
    signal.signal(signal.SIGINT, lambda *_: None)
    threading.Thread(target=_end_with, args=[home], daemon=True).start()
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
    """A simulator that the function has started must not outlive it."""
    import psutil

    with suppress(psutil.Error):
        process = psutil.Process(pid)
        children = process.children(recursive=True)
        for each in [*children, process] if pid == os.getpid() else [process, *children]:
            with suppress(psutil.Error):
                each.kill()


def _end_with(home: int) -> None:
    """A run that is killed cannot end its workers."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        run = psutil.Process(home)
        while run.is_running() and run.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    kill_with_children(os.getpid())

"""Compiling on two cores. While a first run compiles its early kernels, a second process compiles
its late ones into the cache. A lock for each kernel keeps any two processes from the same work.
"""

import atexit
import multiprocessing
import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba import types

from lsmoea.kernels.compiler.cache import ForgivingCache, cache_folder

PATIENCE_SECONDS = 20.0  # The holder of a lock may be suspended.
_REAL, _INTEGER = types.float64, types.int64
_TABLE, _REALS = types.Array(_REAL, 2, "C"), types.Array(_REAL, 1, "C")
_LIST, _STREAM = types.Array(_INTEGER, 1, "C"), types.Array(types.uint64, 2, "C")
_LINES = types.Tuple((_TABLE, _LIST, _LIST, _TABLE, _INTEGER))
_POINTS = (_LINES, _LIST, _REALS, _LIST, _TABLE)
_VARIATION = (_INTEGER, _REAL, _REAL, _STREAM)  # n_var, rate, index, state
# What the default algorithm calls last, with the slowest first. The rest go backwards through a
# run, so that the two processes meet wherever their speeds take them.
LATE_KERNELS: dict[str, tuple[Any, ...]] = {
    "dominance.leading_fronts": (_TABLE, _INTEGER),
    "dominance.first_front": (_TABLE,),
    "variation.mutate_rows": (_TABLE, _LIST, _TABLE, *_VARIATION),
    "variation.crossover": (_TABLE, _LIST, _LIST, _LIST, _LIST, _TABLE, *_VARIATION),
    "angles.cosines": (_TABLE, _TABLE),
    "random.integers": (_STREAM, _INTEGER, _INTEGER),
    "lines.fill_points": (*_POINTS, _LIST),
    "rows.give_rows": (_LIST, _INTEGER, _INTEGER, _LIST),
    "lines.evaluate_points": (*_POINTS, types.Tuple((_INTEGER, _LIST, _TABLE))),
}
_PROGRAM = """
import gc, os, sys, threading
gc.disable()
# The parent never writes, so this read returns when the parent ends, however it does.
threading.Thread(target=lambda: (os.read(0, 1), os._exit(0)), daemon=True).start()
from importlib.util import find_spec, module_from_spec
from pkgutil import resolve_name
sys.modules["lsmoea"] = module_from_spec(find_spec("lsmoea"))  # It need not import every layer.
for name, signature in resolve_name("lsmoea.kernels.compiler.ahead:LATE_KERNELS").items():
    resolve_name(f"lsmoea.kernels.{name}").compile(signature)
os._exit(0)
"""
_lock_files: dict[str, Path] = {}  # by the kernel's full name


def _lock(file: Path, seconds: float) -> int | None:
    """A descriptor that holds the lock until it is closed or its process ends, if one is had."""
    if sys.platform == "win32":
        return None
    deadline = time.monotonic() + seconds
    with suppress(OSError):
        descriptor = os.open(file, os.O_WRONLY | os.O_CREAT, 0o666)
        with suppress(OSError):  # Some file systems have no locks.
            while True:
                with suppress(BlockingIOError, PermissionError):
                    os.lockf(descriptor, os.F_TLOCK, 0)
                    return descriptor
                if time.monotonic() >= deadline:
                    break
                time.sleep(0.01)
        os.close(descriptor)
    return None


def _is_worthwhile() -> bool:
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    # In a frozen or embedded program, the executable is the program itself.
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    files = (_lock_files.get(f"lsmoea.kernels.{name}") for name in LATE_KERNELS)
    return (
        cores > 1
        and is_python
        and os.environ.get("LSMOEA_COMPILE_AHEAD") != "0"
        and multiprocessing.current_process().name == "MainProcess"
        and any(file and not file.exists() for file in files)  # No process has begun that one.
    )


@cache
def start_second_process() -> subprocess.Popen[bytes] | None:
    """At most one for each cache, as this process keeps the lock for as long as it lives."""
    with suppress(OSError):
        if not _is_worthwhile() or _lock(cache_folder() / "ahead.lock", 0.0) is None:
            return None
        environment = os.environ | {
            "LSMOEA_CACHE": str(cache_folder().parent),
            "LSMOEA_COMPILE_AHEAD": "0",
            "OPENBLAS_NUM_THREADS": "1",  # Its idle threads would spin on the run's core.
            "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
        }
        process = subprocess.Popen(
            [sys.executable, "-PB" if sys.dont_write_bytecode else "-P", "-c", _PROGRAM],
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        atexit.register(_end, process)
        return process
    return None


def _end(process: subprocess.Popen[bytes]) -> None:
    with process:
        process.kill()  # Numba writes by rename, so no file is left half written.


class SharedCache(ForgivingCache):
    """The cache of one of our kernels. It is locked from a miss until the kernel is stored."""

    def __init__(self, inner: Any, function: Callable[..., Any]) -> None:
        super().__init__(inner, function)
        name = f"{function.__module__}.{function.__name__}"
        self._lock_file = _lock_files[name] = Path(inner.cache_path, f"{name}.lock")
        self._descriptor: int | None = None

    def load_overload(self, *arguments: Any) -> Any:
        if (found := super().load_overload(*arguments)) is None:
            start_second_process()
            self._unlock()  # The last compile may have been interrupted.
            self._descriptor = _lock(self._lock_file, PATIENCE_SECONDS)
            if (found := super().load_overload(*arguments)) is not None:
                self._unlock()
        return found

    def save_overload(self, *arguments: Any) -> None:
        super().save_overload(*arguments)
        self._unlock()

    def _unlock(self) -> None:
        descriptor, self._descriptor = self._descriptor, None
        if descriptor is not None:
            with suppress(OSError):  # A daemon may have closed all of its files.
                os.close(descriptor)

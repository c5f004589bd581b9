"""How kernels are compiled."""

import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, NoReturn, cast

import numba
import numba.extending
import numpy as np
from numba.core import event

from lsmoea.kernels.compiler.ahead import SharedCache
from lsmoea.kernels.compiler.cache import ForgivingCache, cache_folder, caching, checksummed
from lsmoea.kernels.garbage import collector_paused

_numba: Any = numba
OPTIONS: dict[str, Any] = {"error_model": "numpy"}

# Numba compiles a function once more for each literal that it is called with; these hide one.
any_int: Any = np.int64
any_bool: Any = np.bool_
intrinsic: Any = numba.extending.intrinsic  # untyped, as callers leave out the first argument


def refuse_without_compiler(*_: object) -> NoReturn:
    raise OSError("lsmoea runs only when compiled, but NUMBA_DISABLE_JIT is set. Unset it.")


def _is_ours(function: Callable[..., Any]) -> bool:
    return str(function.__module__).startswith("lsmoea.")


def kernel[Function: Callable[..., Any]](function: Function) -> Function:
    """Compile on the first call, and cache on disk. There is no `fastmath`: it changes the bits."""
    if _numba.config.DISABLE_JIT:
        return cast(Function, refuse_without_compiler)
    options = OPTIONS | {"nogil": True, "no_cfunc_wrapper": True}
    with suppress(RuntimeError), caching(function) as folder:  # raised if no folder is writable
        dispatcher = _numba.njit(**options, cache=True)(function)
        # If ours is read-only, Numba picks a folder in which an edit would go unnoticed.
        if dispatcher.stats.cache_path.startswith(folder):
            if inner := getattr(dispatcher, "_cache", None):
                wrapper = SharedCache if _is_ours(function) else ForgivingCache
                dispatcher._cache = wrapper(inner, function)  # Numba has no public hook for this.
            return cast(Function, dispatcher)
    return cast(Function, _numba.njit(**options)(function))


def c_function(function: Callable[..., None], signature: Any) -> Any:
    """Compile now, as a kernel that has an `address`."""
    if _numba.config.DISABLE_JIT:
        refuse_without_compiler()
    twin: Any = kernel(function)  # It is never compiled, but knows the cache's folder.
    if folder := twin.stats.cache_path:
        with suppress(Exception), caching(function), checksummed(folder, function):
            return _numba.cfunc(signature, **OPTIONS, cache=True)(function)
    return _numba.cfunc(signature, **OPTIONS)(function)


def _compile_for_kernels[Function: Callable[..., Any]](
    function: Function, **options: bool
) -> Function:
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, _numba.njit(**OPTIONS, **wrappers, **options)(function))


def helper[Function: Callable[..., Any]](function: Function) -> Function:
    """A function that only compiled code may call."""
    return _compile_for_kernels(function)


def lean[Function: Callable[..., Any]](function: Function) -> Function:
    """A helper that cannot allocate, and so need not count references to the arrays it slices."""
    return _compile_for_kernels(function, _nrt=False)


def inline[Function: Callable[..., Any]](function: Function) -> Function:
    """A helper that is always inlined, so that its lanes stay in registers. It cannot allocate."""
    return _compile_for_kernels(function, forceinline=True, _nrt=False)


class _WhileCompiling(event.Listener):
    """Pauses the garbage collector, and tells the user, once, why the process is slow."""

    def __init__(self) -> None:
        self._has_told = False
        self._pauses: list[ExitStack] = []  # A kernel compiles its helpers, so the events nest.

    def on_start(self, started: Any) -> None:
        self._pauses.append(ExitStack())
        if _is_ours(started.data["dispatcher"].py_func):
            self._pauses[-1].enter_context(collector_paused())
            if not self._has_told:
                self._has_told = True
                notice = "lsmoea: compiling kernels that no earlier run needed. They are kept in"
                print(notice, cache_folder(), file=sys.stderr, flush=True)

    def on_end(self, ended: Any) -> None:
        if self._pauses:  # There is none if this module was imported during a compile.
            self._pauses.pop().close()


event.register("numba:compile", _WhileCompiling())

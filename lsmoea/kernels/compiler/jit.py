"""How kernels are compiled."""

import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn, TypeVar, cast

import numba
import numba.extending
import numpy as np
from numba.core import event

from lsmoea.kernels.compiler.ahead import SharedCache
from lsmoea.kernels.compiler.cache import ForgivingCache, cache_folder, caching, checksummed

Function = TypeVar("Function", bound=Callable[..., Any])
_numba: Any = numba
OPTIONS: dict[str, Any] = {"error_model": "numpy"}
# The shortcuts in `pipeline` only save time in compiling and loading. Other versions go without.
HAS_SHORTCUTS = numba.__version__.startswith("0.68.")
if HAS_SHORTCUTS:
    from lsmoea.kernels.compiler import pipeline

    OPTIONS["pipeline_class"] = pipeline.Pipeline

# Numba compiles a function once more for each literal that it is called with; these hide one.
any_int: Any = np.int64
any_bool: Any = np.bool_
intrinsic: Any = numba.extending.intrinsic  # untyped, as callers leave out the first argument


def refuse_without_compiler(*_: object) -> NoReturn:
    raise OSError("lsmoea runs only when compiled, but NUMBA_DISABLE_JIT is set. Unset it.")


def _wrapped(cache: Any, function: Callable[..., Any]) -> ForgivingCache:
    load = type(cache).load_overload
    if not function.__module__.startswith("lsmoea."):
        return ForgivingCache(cache, load, function)
    return SharedCache(cache, pipeline.load_quickly if HAS_SHORTCUTS else load, function)


def kernel(function: Function) -> Function:
    """Compile on the first call, and cache on disk. There is no `fastmath`: it changes the bits."""
    if _numba.config.DISABLE_JIT:
        return cast(Function, refuse_without_compiler)
    options = OPTIONS | {"nogil": True, "no_cfunc_wrapper": True}
    with suppress(RuntimeError), caching(function) as folder:  # raised if no folder is writable
        dispatcher = _numba.njit(**options, cache=True)(function)
        # If ours is read-only, Numba picks a folder in which an edit would go unnoticed.
        if dispatcher.stats.cache_path.startswith(folder):
            if inner := getattr(dispatcher, "_cache", None):
                dispatcher._cache = _wrapped(inner, function)
            return cast(Function, dispatcher)
    return cast(Function, _numba.njit(**options)(function))


def c_function(function: Callable[..., None], signature: Any) -> Any:
    """Compile now, as a kernel that has an `address`."""
    if _numba.config.DISABLE_JIT:
        refuse_without_compiler()
    twin: Any = kernel(function)  # It is never compiled, but shares the cache.
    if HAS_SHORTCUTS:
        return pipeline.c_function(function, signature, twin._cache)
    if folder := twin.stats.cache_path:
        with suppress(Exception), caching(function), checksummed(folder, function):
            return _numba.cfunc(signature, **OPTIONS, cache=True)(function)
    return _numba.cfunc(signature, **OPTIONS)(function)


def _compile_for_kernels(function: Function, **options: bool) -> Function:
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, _numba.njit(**OPTIONS, **wrappers, **options)(function))


def helper(function: Function) -> Function:
    """A function that only compiled code may call."""
    return _compile_for_kernels(function)


def lean(function: Function) -> Function:
    """A helper that cannot allocate, and so need not count references to the arrays it slices."""
    return _compile_for_kernels(function, _nrt=False)


def inline(function: Function) -> Function:
    """A helper that is always inlined, so that its lanes stay in registers. It cannot allocate."""
    return _compile_for_kernels(function, forceinline=True, _nrt=False)


class _CompileNotice(event.Listener):
    """Says once a process why it is slow."""

    said = False

    def on_start(self, started: Any) -> None:
        module = started.data["dispatcher"].py_func.__module__
        if not self.said and str(module).startswith("lsmoea."):
            self.said = True
            notice = "lsmoea: compiling kernels that no earlier run needed. They are kept in"
            print(notice, cache_folder(), file=sys.stderr, flush=True)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())

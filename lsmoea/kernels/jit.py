"""How kernels are compiled and cached."""

import os
import platform
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import binding
from numba.core import event
from numba.core.codegen import get_host_cpu_features

from lsmoea.sources import short_hash, text_hash

Function = TypeVar("Function", bound=Callable[..., Any])
_settings: Any = numba.config
_njit: Any = numba.njit

# Numba compiles a function once more for each literal that it is called with; these hide one.
any_int: Any = np.int64
any_bool: Any = np.bool_


def _cache_root() -> Path:
    """The first folder that can be written to; a private temporary one as a last resort."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for choice in (os.environ.get("LSMOEA_CACHE"), _settings.CACHE_DIR, f"{user_cache}/lsmoea"):
        if choice:
            try:
                Path(choice).mkdir(parents=True, exist_ok=True)
            except OSError:
                continue
            if os.access(choice, os.W_OK):
                return Path(choice)
    return Path(tempfile.mkdtemp(prefix="lsmoea-"))


@cache
def cache_folder() -> Path:
    """One folder per kind of CPU and compiler, so that unlike machines can share a disk."""
    cpu = _settings.CPU_NAME or binding.get_host_cpu_name()
    features = _settings.CPU_FEATURES
    features = get_host_cpu_features() if features is None else features
    versions = (numba.__version__, sys.version_info[:2], platform.machine())
    return _cache_root() / f"{cpu}-{short_hash(features, versions)}"


@contextmanager
def caching(function: Callable[..., Any]) -> Iterator[None]:
    """While Numba sets up the function's cache, point it to the right folder.

    Numba misses an edit to a function inlined from another file, so the folder is named after
    the function's file and all that it imports.
    """
    source = Path(function.__code__.co_filename)
    usual_folder = _settings.CACHE_DIR
    _settings.CACHE_DIR = str(cache_folder() / f"{source.stem}-{text_hash(source)}")
    try:
        yield
    finally:
        _settings.CACHE_DIR = usual_folder


def kernel(function: Function) -> Function:
    """Compile on the first call, and cache on disk. There is no `fastmath`: it changes the bits."""
    with caching(function):
        options = {"cache": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        return cast(Function, _njit(**options)(function))


def _compile_for_kernels(function: Function, **options: bool) -> Function:
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, _njit(error_model="numpy", **wrappers, **options)(function))


def helper(function: Function) -> Function:
    """A function that only compiled code may call."""
    return _compile_for_kernels(function)


def inline(function: Function) -> Function:
    """A helper that is always inlined, so that its lanes stay in registers. It cannot allocate."""
    return _compile_for_kernels(function, forceinline=True, _nrt=False)


class _CompileNotice(event.Listener):
    """Says once why a first run is slow."""

    said = False

    def on_start(self, started: Any) -> None:
        module = started.data["dispatcher"].py_func.__module__
        if not self.said and str(module).startswith("lsmoea."):
            self.said = True
            notice = "lsmoea: compiling kernels for this CPU (once; a minute at most) into"
            print(notice, cache_folder(), file=sys.stderr, flush=True)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())

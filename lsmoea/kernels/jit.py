"""How kernels are compiled and cached."""

import hashlib
import os
import platform
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, NoReturn, TypeVar, cast

import numba
import numpy as np
from llvmlite import binding
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.codegen import get_host_cpu_features
from numba.core.runtime import rtsys

from lsmoea.kernels.pipeline import Pipeline

Function = TypeVar("Function", bound=Callable[..., Any])
_settings: Any = numba.config
_njit: Any = numba.njit
OPTIONS = {"error_model": "numpy", "pipeline_class": Pipeline}

# Numba compiles a function once more for each literal that it is called with; these hide one.
any_int: Any = np.int64
any_bool: Any = np.bool_


def _hash(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # `os.access` does not know Windows's permissions.
        (probe := folder / f".{os.urandom(8).hex()}.probe").touch()
        probe.unlink()
    except OSError:
        return False
    return True


def _temporary_root() -> Path:
    """The same folder for all of a user's processes, unless someone else could write to it."""
    if sys.platform == "win32":  # There the temporary folder is the user's own.
        return Path(tempfile.gettempdir(), "lsmoea")
    folder = Path(tempfile.gettempdir(), f"lsmoea-{os.getuid()}")
    with suppress(OSError):
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:
            return folder
    return Path(tempfile.mkdtemp(prefix="lsmoea-"))


def _cache_root() -> Path:
    """The first folder that can be written to."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for choice in (os.environ.get("LSMOEA_CACHE"), _settings.CACHE_DIR, f"{user_cache}/lsmoea"):
        if choice and _writable(Path(choice)):
            return Path(choice)
    return _temporary_root()


@cache
def cache_folder() -> Path:
    """One folder per kind of CPU and compiler, so that unlike machines can share a disk."""
    cpu = _settings.CPU_NAME or binding.get_host_cpu_name()
    features = _settings.CPU_FEATURES
    features = get_host_cpu_features() if features is None else features
    versions = (numba.__version__, sys.version_info[:2], platform.machine())
    return _cache_root() / f"{cpu}-{_hash(features, versions)}"


@cache
def _sources_hash() -> str:
    return _hash(*sorted(path.read_bytes() for path in Path(__file__).parent.glob("[!.]*.py")))


def refuse_without_compiler(*_: object) -> NoReturn:
    raise OSError("lsmoea runs only when compiled, but NUMBA_DISABLE_JIT is set. Unset it.")


@contextmanager
def caching(function: Callable[..., Any]) -> Iterator[None]:
    """While Numba sets up the function's cache, point it to the right folder.

    Numba misses an edit to a function inlined from another file, so the folder is named after
    the text of all kernels. They import nothing else of the package.
    """
    usual_folder = _settings.CACHE_DIR
    _settings.CACHE_DIR = str(cache_folder() / _sources_hash())
    try:
        yield
    finally:
        _settings.CACHE_DIR = usual_folder


class Cache(FunctionCache):
    """Numba's cache, in our folder and quicker to open."""

    def __init__(self, function: Callable[..., Any]) -> None:
        with caching(function):
            super().__init__(function)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first import its whole compiler, which our kernels do not need to run."""
        if not self._py_func.__module__.startswith("lsmoea."):
            return super().load_overload(signature, context)
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def kernel(function: Function) -> Function:
    """Compile on the first call, and cache on disk. There is no `fastmath`: it changes the bits."""
    if _settings.DISABLE_JIT:
        return cast(Function, refuse_without_compiler)
    dispatcher = _njit(**OPTIONS, nogil=True, no_cfunc_wrapper=True)(function)
    dispatcher._cache = Cache(function)
    return cast(Function, dispatcher)


def _compile_for_kernels(function: Function, **options: bool) -> Function:
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, _njit(**OPTIONS, **wrappers, **options)(function))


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

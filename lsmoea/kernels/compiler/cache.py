"""Where compiled kernels are kept, and for which processor."""

import hashlib
import os
import platform
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding

from lsmoea.kernels.compiler.imports import PACKAGE, ROOT_MODULE, imported_files

_settings: Any = numba.config
_CHECKSUM_BYTES = 4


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
    with suppress(OSError):
        return _temporary_root()
    return Path(user_cache, "lsmoea")  # Nothing will be kept.


def processor() -> str:
    return f"{platform.machine()} {binding.get_host_cpu_name()}"


@cache
def cache_folder() -> Path:
    """One folder per kind of CPU and compiler, so that unlike machines can share a disk."""
    cpu = _settings.CPU_NAME or binding.get_host_cpu_name()
    features = _settings.CPU_FEATURES
    if features is None:
        with suppress(RuntimeError):  # LLVM cannot tell on every system.
            features = binding.get_host_cpu_features().flatten(), _settings.ENABLE_AVX
    versions = (numba.__version__, sys.version_info[:2], platform.machine())
    return _cache_root() / f"{cpu}-{_hash(features, versions)}"


@cache
def _sources_hash(file: Path) -> str:
    """Of the file and all that it imports, however indirectly."""
    files = [file if file.is_relative_to(PACKAGE) else ROOT_MODULE]
    for reached in files:
        files += sorted(imported_files(reached).difference(files))
    return _hash(*map(_text_hash, files))


@cache
def _text_hash(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).digest()


@contextmanager
def caching(function: Callable[..., Any]) -> Iterator[str]:
    """While Numba sets up the function's cache, point it to the folder that this yields.

    Numba misses an edit to a function inlined from another file, so the folder is named after
    the text of every file that the function's own can reach.
    """
    usual_folder = _settings.CACHE_DIR
    _settings.CACHE_DIR = str(cache_folder() / _sources_hash(Path(function.__code__.co_filename)))
    try:
        yield _settings.CACHE_DIR
    finally:
        _settings.CACHE_DIR = usual_folder


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECKSUM_BYTES, "little")


def _unverified_files(folder: str, function: Callable[..., Any]) -> Iterator[Path]:
    """The function's cached files that do not end in the checksum of their content.

    Numba runs machine code unchecked. Its files are pickles, which ignore what is appended.
    """
    part = f".{function.__name__.strip('<>')}-"
    for name in os.listdir(folder) if os.path.isdir(folder) else []:
        if part in name and name.endswith((".nbi", ".nbc")):
            content = (file := Path(folder, name)).read_bytes()
            body, end = content[:-_CHECKSUM_BYTES], content[-_CHECKSUM_BYTES:]
            if not body or end != _checksum(body):
                yield file


@contextmanager
def checksummed(folder: str, function: Callable[..., Any]) -> Iterator[None]:
    """Delete the function's damaged files, and add a checksum to those that the block writes."""
    for file in _unverified_files(folder, function):
        file.unlink(missing_ok=True)
    yield
    for file in _unverified_files(folder, function):
        with file.open("r+b") as stream:
            stream.write(_checksum(stream.read()))


class ForgivingCache:
    """Numba's cache of one function, except that a damaged file or a full disk costs a compile."""

    def __init__(self, inner: Any, function: Callable[..., Any]) -> None:
        self._inner = inner
        self._function = function

    def __getattr__(self, name: str) -> Any:
        return getattr(self._inner, name)

    def load_overload(self, *arguments: Any) -> Any:
        with suppress(Exception):
            if not any(_unverified_files(self._inner.cache_path, self._function)):
                return self._inner.load_overload(*arguments)
        return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception), checksummed(self._inner.cache_path, self._function):
            self._inner.save_overload(*arguments)

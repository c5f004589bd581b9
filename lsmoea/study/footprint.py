"""The files that users' code has used, as observed while it ran.

Reading its imports in advance would miss computed imports, other folders and data files. So each
run of users' code stores its footprint, and is reused only while that still holds.
"""

import glob
import hashlib
import os
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from lsmoea.evaluation.fingerprints import package_folders
from lsmoea.kernels.compiler.cache import cache_folder
from lsmoea.study.sources import PACKAGE, short_hash

Footprint = dict[str, str]  # a fingerprint for each file, installed package or search for files
RESULTS = Path("results")
_SEARCH = "glob:"  # A search's key is this prefix and its pattern.

_opened: Footprint = {}
_watchers: list[tuple[Footprint, Path]] = []  # with the working folder, which users' code may leave


@cache
def _folders() -> tuple[list[Path], list[Path]]:
    """Return the folders of installed packages, and those of lsmoea, Python and the system."""
    system = [sysconfig.get_path("stdlib"), f"{sys.base_prefix}/DLLs", "/proc", "/sys", "/dev"]
    return [*map(Path, package_folders())], [PACKAGE, cache_folder(), *map(Path, system)]


def _tracked_path(file: str) -> Path | None:
    """Return what is fingerprinted for this file: itself, its installed package, or nothing."""
    path = os.path.abspath(file)
    installed, ignored = _folders()
    if _below(PACKAGE, path) or path.endswith((".pyc", ".nbi", ".nbc")):
        return None
    for folder in installed:
        if rest := _below(folder, path):
            return folder / rest.partition(os.sep)[0]
    is_ignored = any(_below(folder, path) for folder in ignored)
    return None if is_ignored or not os.path.isfile(path) else Path(path)


def _below(folder: Path, path: str) -> str:
    """Return the part of a path below the folder, if any. A job asks this of every module."""
    start = f"{folder}{os.sep}"
    return path[len(start) :] if os.path.normcase(path).startswith(os.path.normcase(start)) else ""


@cache
def _package_fingerprint(folder: Path) -> str:
    files = []
    for parent, inner, names in os.walk(folder):  # Path.rglob takes several times as long.
        inner[:] = sorted(set(inner) - {"__pycache__"})
        for name in sorted(names):
            status = os.stat(os.path.join(parent, name))
            files.append((name, status.st_size, status.st_mtime_ns))
    return short_hash(*files)


def _glob_matches(pattern: str, cwd: Path) -> list[str]:
    """Return the pattern's matches, without the files that the workflow and Python write."""
    found = map(Path, glob.glob(pattern, root_dir=cwd, recursive=True))
    kept = (p for p in found if not p.is_relative_to(RESULTS) and "__pycache__" not in p.parts)
    return sorted(path.as_posix() for path in kept)


def _fingerprint(name: str, cwd: Path) -> str:
    if name.startswith(_SEARCH):
        return short_hash(*_glob_matches(name.removeprefix(_SEARCH), cwd))
    path = cwd / name
    try:
        if path.is_dir():
            return _package_fingerprint(path)
        status = path.stat()
        return _content_hash(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    except OSError:
        return "missing"


@cache
def _content_hash(path: Path, *status: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:12]


def _record(name: Path | None, found: Footprint, cwd: Path, prefix: str = "") -> None:
    if name is None:
        return
    # The key is relative where it can be, so that a study's folder may be moved.
    base = Path(glob.escape(str(cwd))) if prefix else cwd
    key = prefix + (name.relative_to(base) if name.is_relative_to(base) else name).as_posix()
    if key not in found:
        found[key] = ""  # Taking the fingerprint raises the same event again.
        found[key] = _fingerprint(key, cwd)


def _search_pattern(folder: Any, pattern: Any) -> Path | None:
    """Return the absolute pattern of a search, or None if it is outside the user's files."""
    start = glob.escape(os.path.abspath(os.fsdecode(folder or ".")))
    path = Path(start, os.fsdecode(pattern))
    installed, ignored = _folders()
    return None if any(map(path.is_relative_to, installed + ignored)) else path


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if not _watchers or not arguments or isinstance(arguments[0], int):  # a file descriptor
        return
    if event == "open" and not arguments[2] & (os.O_WRONLY | os.O_TRUNC):
        _record(_tracked_path(os.fsdecode(arguments[0])), *_watchers[-1])
    elif event == "glob.glob/2":
        _record(_search_pattern(arguments[2], arguments[0]), *_watchers[-1], _SEARCH)
    elif event in ("pathlib.Path.glob", "pathlib.Path.rglob"):
        pattern = Path("**", arguments[1]) if event.endswith("rglob") else arguments[1]
        _record(_search_pattern(arguments[0], pattern), *_watchers[-1], _SEARCH)
    elif event in ("os.listdir", "os.scandir"):
        # Imports list folders too, and so do the searches above, whose patterns say more.
        caller = sys._getframe(1)
        module = str(caller.f_globals.get("__name__"))
        if module != "glob" and "importlib" not in module and caller.f_code.co_name != "_scandir":
            _record(_search_pattern(arguments[0], "*"), *_watchers[-1], _SEARCH)


@cache
def _install_audit_hook() -> None:
    _folders()  # Finding them may open files, which the hook must not see.
    sys.addaudithook(_on_event)


@contextmanager
def watching() -> Iterator[None]:
    """Record the files that are read, except those that change meanwhile, such as a log."""
    _install_audit_hook()
    read = Footprint()
    _watchers.append((read, Path.cwd()))
    try:
        yield
    finally:
        _watchers.pop()
    for name, fingerprint in read.items():
        if name.endswith(".py") or holds({name: fingerprint}):
            _opened.setdefault(name, fingerprint)


def footprint() -> Footprint:
    """Return the fingerprints of all that was read while watching, and of every loaded module."""
    files = {_file_of(module) for module in list(sys.modules.values())} - {""}
    for path in set(map(_tracked_module, files)):
        _record(path, _opened, Path.cwd())
    return dict(_opened)


@cache
def _tracked_module(file: str) -> Path | None:
    """A module's file stays where it is, so each seed of a job need not look for it again."""
    return _tracked_path(file)


def _file_of(module: object) -> str:
    """Return a module's file. `getattr` is avoided, as it makes a lazy module load itself."""
    try:
        return str(object.__getattribute__(module, "__dict__").get("__file__") or "")
    except AttributeError:
        return ""


def holds(recorded: Footprint) -> bool:
    """Whether every file, package and search in a footprint is unchanged."""
    return all(_fingerprint(name, Path()) == value for name, value in recorded.items())

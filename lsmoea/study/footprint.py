"""The files that users' code has used, as observed while it ran.

Reading its imports in advance would miss computed imports, other folders and data files. So each
run of users' code stores its footprint, and is reused only while that still holds. A file is
fingerprinted at the moment when it is read, so that a later edit cannot pass for an earlier one.
"""

import glob
import hashlib
import os
import sys
import sysconfig
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from lsmoea.core.errors import InputError
from lsmoea.evaluation.fingerprints import package_folders
from lsmoea.kernels.compiler.cache import cache_folder
from lsmoea.study.sources import PACKAGE, short_hash, users_code_hash

Footprint = dict[str, str]  # a fingerprint for each file, installed package or search for files
RESULTS = Path("results")
_SEARCH = "glob:"  # A search's key is this prefix and its pattern.
_EDITED = "edited while it was in use"  # a fingerprint that never holds


@dataclass
class _Watch:
    """What has been read and written since `started`. Keys are as in a footprint."""

    cwd: Path  # which users' code may leave
    started: int = field(default_factory=time.time_ns)
    read: Footprint = field(default_factory=dict)
    changed_at: dict[str, int] = field(default_factory=dict)  # of each file, when first read
    written: set[str] = field(default_factory=set)
    has_spawned: bool = False  # whether another program was started


_opened: Footprint = {}
_watchers: list[_Watch] = []  # at most one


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
    is_special = os.path.exists(path) and not os.path.isfile(path)  # A missing file does count.
    return None if is_ignored or is_special else Path(path)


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
    if path.suffix == ".py":
        with suppress(InputError, ValueError):
            return users_code_hash(path)
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:12]


def _key(name: Path, cwd: Path, prefix: str = "") -> str:
    """It is relative where it can be, so that a study's folder may be moved."""
    base = Path(glob.escape(str(cwd))) if prefix else cwd
    return prefix + (name.relative_to(base) if name.is_relative_to(base) else name).as_posix()


def _changed_at(path: Path) -> int:
    """When a file last changed, in nanoseconds; 0 for anything else."""
    with suppress(OSError):
        if path.is_file():
            return max((status := path.stat()).st_mtime_ns, status.st_ctime_ns)
    return 0


def _note_read(watch: _Watch, name: Path | None, prefix: str = "") -> None:
    """What the code has written itself before it reads it is no input."""
    if name and (key := _key(name, watch.cwd, prefix)) not in watch.changed_at:
        watch.changed_at[key] = 0  # What follows raises the same event again.
        files = _glob_matches(key.removeprefix(prefix), watch.cwd) if prefix else [key]
        watch.changed_at[key] = max((_changed_at(watch.cwd / file) for file in files), default=0)
        if key not in watch.written:
            watch.read[key] = _fingerprint(key, watch.cwd)


def _note_written(watch: _Watch, file: Any) -> None:
    watch.written.add(_key(Path(os.path.abspath(os.fsdecode(file))), watch.cwd))


def _search_pattern(folder: Any, pattern: Any) -> Path | None:
    """Return the absolute pattern of a search, or None if it is outside the user's files."""
    start = glob.escape(os.path.abspath(os.fsdecode(folder or ".")))
    path = Path(start, os.fsdecode(pattern))
    installed, ignored = _folders()
    return None if any(map(path.is_relative_to, installed + ignored)) else path


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    watch = next(iter(_watchers), None)
    if not watch or not arguments or isinstance(arguments[0], int):  # a file descriptor
        return
    if event == "open":
        if not arguments[2] & (os.O_WRONLY | os.O_TRUNC):
            _note_read(watch, _tracked_path(os.fsdecode(arguments[0])))
        if arguments[2] & (os.O_WRONLY | os.O_RDWR):
            _note_written(watch, arguments[0])
    elif event == "sqlite3.connect":  # SQLite opens the file itself, and may write to it.
        file = os.fsdecode(arguments[0]).removeprefix("file:").partition("?")[0]
        _note_read(watch, _tracked_path(file))
        _note_written(watch, file)
    elif event in ("os.rename", "os.mkdir"):
        _note_written(watch, arguments[1 if event == "os.rename" else 0])
    elif event in ("subprocess.Popen", "os.system", "os.posix_spawn"):
        watch.has_spawned = True
    elif event == "exec":  # An import may read cached bytecode, and not the module's own file.
        if os.path.isfile(file := getattr(arguments[0], "co_filename", "")):
            _note_read(watch, _tracked_path(file))
    elif event == "glob.glob/2":
        _note_read(watch, _search_pattern(arguments[2], arguments[0]), _SEARCH)
    elif event in ("pathlib.Path.glob", "pathlib.Path.rglob"):
        pattern = Path("**", arguments[1]) if event.endswith("rglob") else arguments[1]
        _note_read(watch, _search_pattern(arguments[0], pattern), _SEARCH)
    elif event in ("os.listdir", "os.scandir"):
        # Imports list folders too, and so do the searches above, whose patterns say more.
        caller = sys._getframe(1)
        module = str(caller.f_globals.get("__name__"))
        if module != "glob" and "importlib" not in module and caller.f_code.co_name != "_scandir":
            _note_read(watch, _search_pattern(arguments[0], "*"), _SEARCH)


@cache
def _install_audit_hook() -> None:
    _folders()  # Finding them may open files, which the hook must not see.
    sys.addaudithook(_on_event)


def _may_be_product(watch: _Watch, key: str) -> bool:
    """Whether the code itself, or a program that it has started, may have changed this."""
    is_written = key in watch.written
    if key.startswith(_SEARCH):
        is_written = any(Path(file).full_match(key.removeprefix(_SEARCH)) for file in watch.written)
    if not watch.changed_at[key]:  # Nothing was there yet.
        return is_written or watch.has_spawned
    return is_written or watch.changed_at[key] >= watch.started


def _inputs(watch: _Watch) -> Iterator[tuple[str, str]]:
    """The fingerprints of what was read, without the code's own products, such as a log."""
    for key, fingerprint in list(watch.read.items()):
        if key.endswith(".py"):  # A module is read once, so a later edit does not reach the run.
            yield key, fingerprint
        elif _may_be_product(watch, key):
            if _fingerprint(key, watch.cwd) == fingerprint:
                yield key, fingerprint
        elif key.startswith(_SEARCH):
            yield key, fingerprint
        else:  # A file may have been read again, even if its edit was then undone.
            is_untouched = _changed_at(watch.cwd / key) == watch.changed_at[key]
            yield key, fingerprint if is_untouched else _EDITED


@contextmanager
def watching() -> Iterator[None]:
    """Record the files that are read. Within another such context it does nothing."""
    if _watchers:
        yield
        return
    _install_audit_hook()
    _watchers.append(watch := _Watch(Path.cwd()))
    # Cached bytecode would miss an edit that is made within the same second.
    writes_no_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield
    finally:
        sys.dont_write_bytecode = writes_no_bytecode
        _watchers.clear()
        _opened.update(joined(_opened, dict(_inputs(watch))))


def joined(first: Footprint, second: Footprint) -> Footprint:
    """Both footprints in one, which cannot hold if they saw a file in different states."""
    return first | {k: v if first.get(k, v) == v else _EDITED for k, v in second.items()}


def observed() -> Footprint:
    """Return the fingerprints of all that was read while watching."""
    return dict(_opened)


def footprint() -> Footprint:
    """Return `observed`, with every module that was loaded before or without watching."""
    files = {_file_of(module) for module in list(sys.modules.values())} - {""}
    cwd = Path.cwd()
    for path in filter(None, set(map(_tracked_module, files))):
        if (key := _key(path, cwd)) not in _opened:
            _opened[key] = _fingerprint(key, cwd)
    return observed()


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

"""Users' own algorithms and problems, named as `file.py:name`."""

import ast
import importlib.util
import sys
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from lsmoea.core.errors import InputError, unknown
from lsmoea.study.footprint import watching
from lsmoea.study.sources import own_code_hash, short_hash, syntax_tree


def is_file_source(source: str) -> bool:
    return ":" in source or source.endswith(".py")


def _split(source: str) -> tuple[Path, str]:
    file, _, name = source.rpartition(":")
    if not file.endswith(".py") or not name:
        raise InputError(f"{source!r} must have the form file.py:name.")
    if not Path(file).is_file():
        raise InputError(f"There is no file {file!r} (looked from {Path.cwd()}).")
    return Path(file).resolve(), name


@cache
def _module(path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(f"lsmoea_user_{short_hash(path)}", path)
    assert spec is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    sys.path.append(str(path.parent))  # for the files beside it
    # The file is compiled here, because cached bytecode misses an edit made within the same second.
    with watching():
        exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    return module


def load(source: str) -> Any:
    """Run the file, and return what it calls `name`."""
    path, name = _split(source)
    try:
        names = vars(_module(path))
    except SyntaxError as error:
        raise InputError(f"{error.filename}, line {error.lineno}: {error.msg}.") from None
    if name not in names:
        raise unknown(f"name in {path.name}:", name, (key for key in names if key[0] != "_"))
    return names[name]


def source_hash(source: str) -> str:
    """Hash which object of which file this is, and its code. Equal code may read other data."""
    path, name = _split(source)
    cwd = Path.cwd().resolve()
    place = path.relative_to(cwd) if path.is_relative_to(cwd) else path  # The study may move.
    return short_hash(place.as_posix(), name, own_code_hash(source_files(source)))


def source_files(source: str) -> list[Path]:
    """Return the user's file, and the modules beside it that it names in imports.

    Any other file that it uses is found by `footprint`, during a run.
    """
    files = [_split(source)[0]]
    for file in files:
        for node in _imports(file):
            for name in [getattr(node, "module", None), *(alias.name for alias in node.names)]:
                top = files[0].parent / str(name).split(".")[0]
                package = top.rglob("*.py") if top.name != "lsmoea" else []
                beside = [top.with_suffix(".py"), *package]
                files += [new for new in beside if new.is_file() and new not in files]
    return files


def _imports(file: Path) -> list[ast.Import | ast.ImportFrom]:
    nodes = ast.walk(syntax_tree(file))
    return [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]


def may_use_numba(source: str) -> bool:
    """Whether a user's file imports anything besides NumPy, lsmoea and plain parts of Python."""
    if not is_file_source(source):
        return False
    nodes = _imports(_split(source)[0])
    names = (getattr(node, "module", None) or alias.name for node in nodes for alias in node.names)
    plain = {"numpy", "lsmoea", *sys.stdlib_module_names} - {"importlib", "runpy", "pkgutil"}
    return not plain.issuperset(name.partition(".")[0] for name in names)

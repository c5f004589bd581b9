"""Hashes of source code, which keep stale kernels and stale results from being used."""

import ast
import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent
_IMPORT = re.compile(r"^from lsmoea((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)


def short_hash(*parts: object) -> str:
    """Twelve hex digits that change with any of the parts."""
    return hashlib.sha256("\0".join(map(str, parts)).encode()).hexdigest()[:12]


@cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")


@cache
def _imported_files(path: Path) -> list[Path]:
    """The modules of this package that a file imports.

    `__init__` files are left out: they list everything, and would tie each algorithm to all.
    """
    candidates = []
    for module, names in _IMPORT.findall(_text(path)):
        base = PACKAGE.joinpath(*module.split("."))
        candidates += [base, *(base / name for name in re.findall(r"\w+", names))]
    files = (candidate.with_suffix(".py") for candidate in candidates)
    return [file for file in files if file.is_file()]


def with_imports(paths: Iterable[Path]) -> set[Path]:
    """The given files, and every module of this package that they import directly or not."""
    found: set[Path] = set()
    pending = list(paths)
    while pending:
        path = pending.pop()
        if path not in found:
            found.add(path)
            pending += _imported_files(path)
    return found


def text_hash(path: Path) -> str:
    """Changes with any character of the file or of what it imports."""
    return short_hash(*sorted(_text(file) for file in with_imports([path])))


def _structure(node: object) -> object:
    """A syntax tree as nested lists, without docstrings and alike in every Python version."""
    if isinstance(node, list):
        return [_structure(item) for item in node if not _is_docstring(item)]
    if isinstance(node, ast.AST):
        fields = ((name, value) for name, value in ast.iter_fields(node) if value not in (None, []))
        return [type(node).__name__, [(name, _structure(value)) for name, value in fields]]
    return node


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


@cache
def _file_code_hash(path: Path) -> str:
    return short_hash(_structure(ast.parse(_text(path))))


def code_hash(*paths: Path) -> str:
    """Changes with the code of the files or of what they import, but not with comments."""
    return short_hash(*sorted(_file_code_hash(file) for file in with_imports(paths)))

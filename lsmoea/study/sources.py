"""Hashes of source code, which keep stale results from being used.

Nothing here traces what a run imports, since that can miss. All of the package counts, less the
parts that a run is known not to reach: the layers above it, which the layer check keeps out, and
the other algorithms' files.
"""

import ast
import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from lsmoea.core.errors import InputError
from lsmoea.core.files import visible

PACKAGE = Path(__file__).parents[1]
_ABOVE_RUNS = {"io", "study", "paper", "cli", "_compat", "__init__", "__main__"}
_BELOW_ALGORITHMS = ("lsmoea.kernels", "lsmoea.core", "lsmoea.operators")
_IMPORT_MACHINERY = {"importlib", "sys", "runpy", "pkgutil", "__import__", "exec", "eval"}


def short_hash(*parts: object) -> str:
    """Twelve hex digits that change with any of the parts."""
    return hashlib.sha256("\0".join(map(str, parts)).encode()).hexdigest()[:12]


def package_files(*suffixes: str) -> list[Path]:
    """The package's files of these kinds, without the workflow that a wheel ships inside it."""
    found = (path for suffix in suffixes for path in visible(PACKAGE, f"**/*{suffix}"))
    return [path for path in found if _part(path) != "shipped"]


def shipped() -> Path:
    """Where the workflow and the archive are: inside a wheel's package, or beside a checkout's."""
    return PACKAGE / "shipped" if (PACKAGE / "shipped").is_dir() else PACKAGE.parent


def syntax_tree(path: Path) -> ast.Module:
    """From the bytes, so that a byte-order mark or a coding line is honoured."""
    try:
        return ast.parse(path.read_bytes(), str(path))
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}.") from None


def _part(path: Path) -> str:
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


@cache
def _code_without(*parts: str) -> list[Path]:
    return [path for path in package_files(".py") if _part(path) not in parts]


def _stands_alone(path: Path) -> bool:
    """Whether an algorithm's file plainly uses only the layers below it. In doubt, it does not."""
    for node in ast.walk(syntax_tree(path)):
        if isinstance(node, ast.ImportFrom):
            if str(node.module).startswith(_BELOW_ALGORITHMS):
                continue
            names = ["lsmoea" if node.level else str(node.module)]
        elif isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        else:
            names = [node.id] if isinstance(node, ast.Name) else []
        if {name.partition(".")[0] for name in names} & {"lsmoea", *_IMPORT_MACHINERY}:
            return False
    return True


def algorithm_hash(path: Path) -> str:
    """For the built-in algorithm in this file."""
    if not _stands_alone(path):
        return own_code_hash([path])
    return code_hash(path, *_code_without(*_ABOVE_RUNS, "algorithms", "problems"))


@cache
def problems_hash() -> str:
    """For the built-in problems, their reference sets and the indicators."""
    data = (path.read_bytes() for path in visible(PACKAGE / "problems", "data/*.gz"))
    return short_hash(code_hash(*_code_without(*_ABOVE_RUNS, "algorithms")), *data)


def own_code_hash(paths: Iterable[Path]) -> str:
    """For users' files, which may reach any part of the package."""
    return short_hash(code_hash(*paths, *_code_without()), problems_hash())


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
    return short_hash(path.name, _structure(syntax_tree(path)))


def code_hash(*paths: Path) -> str:
    """Changes with the code of the files, but not with their comments or their folder."""
    return short_hash(*sorted(map(_file_code_hash, paths)))


def with_imports(paths: Iterable[Path]) -> set[Path]:
    """The given files, and every module of this package that they could import."""
    return {*paths, *_code_without()}


def text_hash(path: Path) -> str:
    """Changes with any character of the file or of the package."""
    return short_hash(*sorted(file.read_bytes() for file in with_imports([path])))

"""Hashes of source code, which keep stale results from being used.

A unit is one file or folder in `algorithms/`, `algorithms/own/` or `problems/`, and counts with the
units that it imports. An edit to it makes its runs stale. Shared code is judged by `short_runs`.
"""

import ast
import hashlib
import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from lsmoea.core.errors import InputError
from lsmoea.core.files import visible, write_text
from lsmoea.kernels.compiler.cache import cache_folder
from lsmoea.kernels.compiler.imports import PACKAGE, imported_files

_OUT_OF_REACH = ["io", "study", "paper", "cli", "api/drawing.py", "__main__.py"]
_ABOVE_RUNS = [*_OUT_OF_REACH, "_compat", "__init__.py"]
_OF_UNITS = PACKAGE / "algorithms", PACKAGE / "algorithms/own", PACKAGE / "problems"
_IMPORT_MACHINERY = re.compile(r"'(importlib|sys|runpy|pkgutil|__import__|exec|eval)['.]")


def short_hash(*parts: object) -> str:
    """Return twelve hex digits that change with any of the parts."""
    return hashlib.sha256("\0".join(map(str, parts)).encode()).hexdigest()[:12]


def package_files(*suffixes: str) -> list[Path]:
    """Return the package's files of these kinds, without the workflow shipped in a wheel."""
    found = []
    for folder, inner, names in os.walk(PACKAGE):
        inner[:] = sorted(n for n in inner if n[0] != "." and n not in ("shipped", "__pycache__"))
        found += [Path(folder, n) for n in sorted(names) if n[0] != "." and n.endswith(suffixes)]
    return found


def package_hash(*parts: str) -> str:
    """Hash the bytes of these folders and files of the package, or of all of it.

    This is the quick test for any edit. The other hashes parse the code, and ignore comments.
    """
    starts = tuple(str(PACKAGE / part) for part in parts or [""])
    files = package_files(".py", ".gz", ".csv", ".md", ".html", ".js", ".css")
    texts = (path.read_bytes() for path in files if str(path).startswith(starts))
    return hashlib.sha256(b"\0".join(texts)).hexdigest()[:12]


def shipped() -> Path:
    """Return the folder with the workflow and the archive, in a wheel or in a checkout."""
    return PACKAGE / "shipped" if (PACKAGE / "shipped").is_dir() else PACKAGE.parent


def syntax_tree(path: Path) -> ast.Module:
    """Parse a file from its bytes, so that a byte-order mark or a coding line is honoured."""
    try:
        return ast.parse(path.read_bytes(), str(path))
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}.") from None


@cache
def _shared_files() -> frozenset[Path]:
    """Return the files outside the units that a run may reach. `lint-imports` bars the rest."""
    left_out = {*_OF_UNITS, *(PACKAGE / part for part in _ABOVE_RUNS)}
    files = (path for path in package_files(".py") if left_out.isdisjoint([path, *path.parents]))
    return frozenset([*files, PACKAGE / "problems/foreign.py", PACKAGE / "problems/benchmark.py"])


@cache
def shared_hash() -> str:
    """Hash all the code that a short run can reach, apart from its own unit.

    This hash makes no run stale. It tells when the short runs must be made again.
    """
    scoring = [PACKAGE / "study/scoring.py", *visible(PACKAGE / "study/short_runs", "*.py")]
    return code_hash(*_shared_files(), PACKAGE / "problems/__init__.py", *scoring)


def _unit_files(path: Path) -> list[Path]:
    """Return the code and the data of the unit that holds this file."""
    unit = next(part for part in (path, *path.parents) if part.parent in (*_OF_UNITS, PACKAGE))
    files = [unit] if unit.is_file() else filter(Path.is_file, visible(unit, "**/*"))
    return [file for file in files if file.suffix != ".md" and "__pycache__" not in file.parts]


@cache
def unit_hash(path: Path) -> str:
    """Hash the unit that holds this file, and the units that it imports.

    If its imports cannot be followed, the whole package counts.
    """
    files = _unit_files(path)
    shared = _shared_files()
    for file in (file for file in files if file.suffix == ".py"):
        if _IMPORT_MACHINERY.search(_code_of(file)):
            return package_code_hash()
        for imported in imported_files(file) - shared:
            if imported.parent in (PACKAGE, *_OF_UNITS) and imported.stem == "__init__":
                return package_code_hash()  # Its table leads to every unit.
            files += [new for new in _unit_files(imported) if new not in files]
    return code_hash(*files)


@cache
def package_code_hash(*left_out: str) -> str:
    """Hash the code and the data of the whole package, apart from these folders and files."""
    skipped = {PACKAGE / part for part in left_out}
    files = package_files(".py", ".gz")
    return code_hash(*(path for path in files if skipped.isdisjoint([path, *path.parents])))


def own_code_hash(paths: Iterable[Path]) -> str:
    """Hash a user's files, and all of the package that `import lsmoea` lets a run reach."""
    return short_hash(*sorted(map(users_code_hash, paths)), package_code_hash(*_OUT_OF_REACH))


def users_code_hash(path: Path) -> str:
    """Hash a user's Python file without its comments.

    If it imports a part of the package that runs do not otherwise reach, that counts too.
    """
    tree = syntax_tree(path)
    imported = (
        f"{getattr(node, 'module', '') or ''}.{alias.name}".strip(".").split(".")
        for node in ast.walk(tree)
        if isinstance(node, ast.Import | ast.ImportFrom)
        for alias in node.names
    )
    files = ("/".join(parts[1:end]) for parts in imported if parts[0] == "lsmoea" for end in (2, 3))
    reaches = not {part.removesuffix(".py") for part in _OUT_OF_REACH}.isdisjoint(files)
    return short_hash(_structure(tree), package_code_hash() if reaches else "")


def _structure(node: object) -> object:
    """Convert a syntax tree to nested lists, without docstrings and alike in every Python."""
    if isinstance(node, list):
        return [_structure(item) for item in node if not _is_docstring(item)]
    if isinstance(node, ast.AST):
        fields = ((name, value) for name, value in ast.iter_fields(node) if value not in (None, []))
        return [type(node).__name__, [(name, _structure(value)) for name, value in fields]]
    return node


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


@cache
def _code_of(path: Path) -> str:
    return str(_structure(syntax_tree(path)) if path.suffix == ".py" else path.read_bytes())


@cache
def _file_code_hash(path: Path) -> str:
    """Parsing the whole package takes seconds, so each hash is kept under that of the bytes."""
    name = path.relative_to(PACKAGE).as_posix()
    texts = b"\0".join([name.encode(), path.read_bytes(), Path(__file__).read_bytes()])
    return kept(
        f"code/{hashlib.sha256(texts).hexdigest()}", lambda: short_hash(name, _code_of(path))
    )


def kept(name: str, compute: Callable[[], str]) -> str:
    """Return the short hash that is kept under this name, beside the kernels, or compute it."""
    path = cache_folder() / name
    with suppress(OSError, ValueError):
        if re.fullmatch("[0-9a-f]{12}", found := path.read_text()):
            return found
    found = compute()
    with suppress(OSError):
        write_text(path, found)
    return found


def code_hash(*paths: Path) -> str:
    """Hash the code of these files, ignoring their comments and the package's location."""
    return short_hash(*sorted(map(_file_code_hash, paths)))

"""Which files of the package a file imports. The hashes of kernels and of runs follow them."""

import re
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[2]
ROOT_MODULE = PACKAGE / "__init__.py"  # It imports all that a run can reach.
# Parsing the files instead would make `import lsmoea` a fifth slower.
_IMPORT = re.compile(r"^ *(?:lazy +)?(?:from +(\S+) +)?import +(\([^)]*\)|.*)", re.MULTILINE)


def _file_of(module: str) -> Path | None:
    path = PACKAGE.joinpath(*module.split(".")[1:])
    return next((p for p in (path / "__init__.py", path.with_suffix(".py")) if p.is_file()), None)


@cache
def imported_files(path: Path) -> frozenset[Path]:
    """An import that is not of the form `from lsmoea.a.b import c` counts as the root module."""
    files: set[Path] = set()
    for module, names in _IMPORT.findall(path.read_text("utf-8", "replace")):
        if module.startswith("lsmoea."):
            file = _file_of(module) or ROOT_MODULE
            members = re.findall(r"(\w+|\*)(?: as \w+)?", names) if file.stem == "__init__" else []
            files |= {_file_of(f"{module}.{name}") or file for name in members} or {file}
        elif module.startswith(".") or re.search(r"\blsmoea\b", module or names):
            files.add(ROOT_MODULE)
    return frozenset(files)

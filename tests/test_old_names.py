"""Our own code uses today's names. Those that `_compat` forwards are for users' programs alone."""

import ast
import importlib.util
from pathlib import Path

import pytest

from lsmoea._compat.table import MODULES, NAMES

ROOT = Path(__file__).parents[1]
RENAMED = [f"{module}.{name}" for module, names in NAMES.items() for name in names]
OLD = {f"lsmoea.{name}" for name in ["_compat", *MODULES, *RENAMED]}


def old_names_in(source, package=""):
    """The old names that the source imports, or reads as attributes of what it imports."""
    nodes = list(ast.walk(ast.parse(source)))
    used = set()
    imported = {}  # local name: full name
    for node in nodes:
        if isinstance(node, ast.Import):
            for alias in node.names:
                used.add(alias.name)
                top = alias.name.partition(".")[0]
                imported[alias.asname or top] = alias.name if alias.asname else top
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                used.add(f"{module}.{alias.name}")
                imported[alias.asname or alias.name] = f"{module}.{alias.name}"
    for node in nodes:
        if isinstance(node, ast.Attribute):
            first, _, rest = ast.unparse(node).partition(".")
            if first in imported:
                used.add(f"{imported[first]}.{rest}")
    return {old for old in OLD for name in used if f"{name}.".startswith(f"{old}.")}


def python_in(path):
    """The file's source, or only the imports of a file of rules, which is not Python."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".py":
        return text
    lines = map(str.strip, text.splitlines())
    return "\n".join(line for line in lines if line.startswith(("import lsmoea", "from lsmoea")))


@pytest.mark.parametrize(
    "pattern",
    [
        "lsmoea/**/*.py",
        "workflow/**/*.py",
        "workflow/**/*.smk",
        "benchmarks/**/*.py",
        "examples/*.py",
    ],
)
def test_our_code_uses_no_old_name(pattern):
    paths = [path.relative_to(ROOT) for path in ROOT.glob(pattern)]
    assert paths
    found = {
        f"{path.as_posix()}: {name}"
        for path in paths
        if "_compat" not in path.parts
        for name in old_names_in(python_in(ROOT / path), ".".join(path.parent.parts))
    }
    assert found <= {"lsmoea/__init__.py: lsmoea._compat"}  # It installs the forwarding.


@pytest.mark.parametrize(
    ("source", "old"),
    [
        ("import lsmoea.errors", "errors"),
        ("from lsmoea.study import stopwatch", "study.stopwatch"),
        ("from ..study.stopwatch import anything", "study.stopwatch"),
        ("def late():\n    from lsmoea.api.driver import Search", "api.driver.Search"),
        ("from lsmoea.paper.design import layout as paper\npaper.SIX", "paper.design.layout.SIX"),
        ("import lsmoea\nlsmoea.errors.InputError", "errors"),
        ("from lsmoea._compat.sheets import Sheet", "_compat"),
    ],
)
def test_each_way_to_use_an_old_name_is_seen(source, old):
    assert old_names_in(source, "lsmoea.paper") == {f"lsmoea.{old}"}

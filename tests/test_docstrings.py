"""Each public name has a whole NumPy-style docstring, and docs/api.md is made of them."""

import ast
import doctest
import importlib
import inspect
import json
import runpy
import textwrap
import types
from pathlib import Path

import numpy as np
import pytest
from numpydoc.validate import validate

import lsmoea
from lsmoea.study.sources import PACKAGE, package_files

API = types.SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[1] / "docs/make_api.py")))
MEMBERS = {f"{name}.{key}": item for name in API.PUBLIC for key, item in API.members(name).items()}
EVERYTHING = API.PUBLIC | MEMBERS
OPTIONAL = {"ES01", "SA01"}  # an extended summary, and See Also
MODULES = [
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in package_files(".py")
    if b">>> " in path.read_bytes()
]


def faults(name):
    """numpydoc's complaints. A method needs no example, and a record may list Attributes."""
    item, found = EVERYTHING[name], dict(validate(f"lsmoea.{name}")["errors"])
    if inspect.isclass(item) and found.keys() & {"PR01", "PR02"}:
        doc, taken = API.parsed(item), API.signature_of(item).parameters
        parameters, attributes = (
            {key for field in doc[title] for key in field.name.split(", ")}
            for title in ("Parameters", "Attributes")
        )
        if all(key in parameters | attributes or key[0] == "_" for key in taken):
            found.pop("PR01", None)
        if parameters <= taken.keys():
            found.pop("PR02", None)
    excused = OPTIONAL | {"EX01"} if name in MEMBERS else OPTIONAL
    return [f"{code}: {text}" for code, text in found.items() if code not in excused]


def can_raise(item, owner, seen):
    """Whether its code raises, or that of a function, class or method of ours that it calls."""
    if inspect.isclass(item):
        steps = (getattr(item, name, None) for name in ("__init__", "__post_init__"))
        return any(can_raise(step, item, seen) for step in steps)
    function = inspect.unwrap(getattr(item, "__func__", item)) if callable(item) else None
    if not inspect.isfunction(function) or function in seen:
        return False
    if not Path(function.__code__.co_filename).is_relative_to(PACKAGE):
        return False
    seen.add(function)
    for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(function)))):
        match node:
            case ast.Raise(exc=error) if error and "NotImplemented" not in ast.unparse(error):
                return True
            case ast.Call(func=ast.Name(id=name)):
                if can_raise(function.__globals__.get(name), None, seen):
                    return True
            case ast.Call(func=ast.Attribute(value=ast.Name(id="self"), attr=name)):
                if can_raise(getattr(owner, name, None), owner, seen):
                    return True
    return False


@pytest.mark.parametrize("name", EVERYTHING)
def test_its_docstring_is_whole(name):
    item, found = EVERYTHING[name], faults(name)
    doc = API.parsed(item)
    if can_raise(item, API.PUBLIC.get(name.partition(".")[0]), set()) and not doc["Raises"]:
        found.append("It raises, but has no section Raises.")
    if name in API.PUBLIC and not doctest.DocTestParser().get_examples("\n".join(doc["Examples"])):
        found.append("It has no example that runs.")
    if name in API.BUILT_IN and not doc["References"]:
        found.append("An algorithm needs References.")
    assert not found, "\n".join(found)


def test_raising_is_seen_through_calls():
    assert can_raise(lsmoea.igd, None, set()) and can_raise(lsmoea.FDV, None, set())
    assert not can_raise(lsmoea.Snapshot, None, set())


def test_the_reference_gives_the_format_of_a_saved_result(tmp_path):
    lsmoea.minimize(lsmoea.get_problem("DTLZ2", 2, 5), "NSGA-II", evaluations=100).save(
        tmp_path / "a.npz"
    )
    with np.load(tmp_path / "a.npz") as saved:
        assert [name for name in saved.files if f"`{name}`" not in API.CHAPTERS["Results"][0]] == []
        assert (
            f"of format {json.loads(str(saved['about']))['format']}," in API.CHAPTERS["Results"][0]
        )


def test_the_reference_is_whole_and_current():
    assert sorted(name for _, names in API.CHAPTERS.values() for name in names) == sorted(
        API.PUBLIC
    )
    current = API.PAGE.read_text(encoding="utf-8") == API.page()
    assert current, "Run: python docs/make_api.py"


@pytest.mark.parametrize("name", MODULES)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(importlib.import_module(name))
    assert (failed, attempted > 0) == (0, True)

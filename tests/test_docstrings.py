"""Every public name has an example, and every example in the package runs."""

import doctest
import importlib

import pytest

import lsmoea
from lsmoea.study.sources import PACKAGE, package_files

PUBLIC = [
    getattr(module, name)
    for module in (lsmoea, lsmoea.operators)
    for name in module.__all__
    if name != "operators"
]
MODULES = [
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in package_files(".py")
    if b">>> " in path.read_bytes()
]


@pytest.mark.parametrize("public", PUBLIC, ids=lambda public: public.__name__)
def test_it_has_an_example(public):
    assert ">>> " in public.__doc__


@pytest.mark.parametrize("name", MODULES)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(importlib.import_module(name))
    assert (failed, attempted > 0) == (0, True)

"""Keeps the import paths in `table` working."""

import importlib.abc
import sys
from functools import partial
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from operator import attrgetter
from types import CodeType, ModuleType
from typing import Any

from lsmoea._compat.table import MODULES, NAMES, PROBLEM_ATTRIBUTES
from lsmoea.core.problem import Problem

_MOVED = {f"lsmoea.{old}": f"lsmoea.{new}" for old, new in MODULES.items()}
_RENAMED = {f"lsmoea.{module}": names for module, names in NAMES.items()}


def _renamed(module: str, name: str) -> Any:
    if name not in _RENAMED[module]:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    home, _, new_name = _RENAMED[module][name].rpartition(":")
    return getattr(importlib.import_module(f"lsmoea.{home}" if home else module), new_name)


def _of_problem(problem: Problem, name: str) -> Any:
    if name not in PROBLEM_ATTRIBUTES:
        return object.__getattribute__(problem, name)  # raises the usual error
    return attrgetter(PROBLEM_ATTRIBUTES[name])(problem)


class _WithOldNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_renamed, self.name)


class _Forwarder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def find_spec(self, name: str, path: Any = None, target: object = None) -> ModuleSpec | None:
        if name in _MOVED:
            return ModuleSpec(name, self)
        if spec := PathFinder.find_spec(name, path) if name in _RENAMED else None:
            spec.loader = _WithOldNames(name, str(spec.origin))
        return spec

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(_MOVED[module.__name__])

    def get_code(self, name: str) -> CodeType:
        """For `python -m`, which workflows laid out by an earlier `lsmoea init` use."""
        program = f"import runpy; runpy.run_module({_MOVED[name]!r}, run_name='__main__')"
        return compile(program, name, "exec")


def forward_old_names() -> None:
    """Modules that `import lsmoea` has loaded also become attributes, as in `lsmoea.errors`."""
    Problem.__getattr__ = _of_problem  # type: ignore[attr-defined]
    sys.meta_path.insert(0, _Forwarder())
    for module in _RENAMED.keys() & sys.modules.keys():
        vars(sys.modules[module])["__getattr__"] = partial(_renamed, module)
    for old, new in _MOVED.items():
        if new in sys.modules:
            importlib.import_module(old)

"""Modules that have moved stay importable under their released names."""

import importlib
import importlib.abc
import importlib.util
import sys
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType

MOVED = {
    "lsmoea.algorithms.base": "lsmoea.core.algorithm",
    "lsmoea.arrays": "lsmoea.kernels.arrays",
    "lsmoea.errors": "lsmoea.core.errors",
    "lsmoea.files": "lsmoea.core.files",
    "lsmoea.inputs": "lsmoea.io.inputs",
    "lsmoea.jobs": "lsmoea.paper.jobs",
    "lsmoea.lattice": "lsmoea.core.lattice",
    "lsmoea.population": "lsmoea.core.population",
    "lsmoea.problems.base": "lsmoea.core.problem",
    "lsmoea.random": "lsmoea.core.random",
    "lsmoea.run": "lsmoea.core.run",
    "lsmoea.sheets": "lsmoea.io.sheets",
    "lsmoea.sources": "lsmoea.study.sources",
}


class _Forwarder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return importlib.util.spec_from_loader(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])

    def get_code(self, name: str) -> CodeType:
        """For `python -m`, which workflows laid out by an earlier `lsmoea init` use."""
        program = f"import runpy; runpy.run_module({MOVED[name]!r}, run_name='__main__')"
        return compile(program, name, "exec")


def forward_old_names() -> None:
    """Those that `import lsmoea` has loaded also become attributes, as in `lsmoea.errors`."""
    sys.meta_path.append(_Forwarder())
    for old, new in MOVED.items():
        if new in sys.modules:
            importlib.import_module(old)

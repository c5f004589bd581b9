"""Walking the objects that a function refers to, to hash their code or find a random generator."""

import hashlib
import random
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from functools import cache, partial
from itertools import islice
from pathlib import Path
from types import BuiltinMethodType, CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

BYTECODE = sys.implementation.cache_tag  # Digests of code compare only within one such kind.
_MOST_PARTS = 200_000
_PLAIN = (type(None), bool, int, float, complex, str, bytes)


def digest_of(*parts: object) -> str:
    """A short SHA-256 digest of plain values and arrays."""
    digest = hashlib.sha256()
    for part in parts:
        is_array = isinstance(part, np.ndarray)
        digest.update(np.asarray(part, "<f8").tobytes() if is_array else ascii(part).encode())
    return digest.hexdigest()[:16]


def code_of(thing: object) -> str:
    """A digest of the user's code that a function, class or object reaches. Journals record it."""
    return hashlib.sha256(b"".join(own for _, own in _walk(thing, False))).hexdigest()[:16]


def carries_generator(thing: object) -> bool:
    generators = np.random.Generator | np.random.RandomState | random.Random
    return any(
        isinstance(part.__self__ if type(part) is BuiltinMethodType else part, generators)
        for part, _ in _walk(thing, with_data=True)
    )


def _walk(root: object, with_data: bool) -> Iterator[tuple[Any, bytes]]:
    """Each object that is reachable from `root`, with the bytes of its code."""
    waiting = [root]
    seen: dict[int, object] = {}  # It keeps the objects alive, so that no id is reused.
    while waiting and len(seen) < _MOST_PARTS:
        if type(thing := waiting.pop()) not in _PLAIN and id(thing) not in seen:
            seen[id(thing)] = thing
            own, parts = _parts(thing, with_data)
            yield thing, own
            waiting += parts


def _parts(thing: Any, with_data: bool) -> tuple[bytes, Iterable[object]]:
    """The bytes to hash of the object itself, and the objects to visit next."""
    if isinstance(thing, FunctionType):
        return _of_function(thing)
    if isinstance(thing, type):
        own = [] if _is_library(thing.__module__) else [*vars(thing).values(), *thing.__bases__]
        return thing.__qualname__.encode(), own
    if isinstance(thing, ModuleType):
        return thing.__name__.encode(), []
    if isinstance(thing, MethodType):
        return b"", [thing.__func__, thing.__self__]
    if isinstance(thing, partial):
        return b"", [thing.func, thing.args, thing.keywords]
    if isinstance(thing, property):
        return b"", [thing.fget]
    if isinstance(thing, staticmethod | classmethod):
        return b"", [thing.__func__]
    if isinstance(thing, tuple):
        return b"", thing
    fields = getattr(thing, "__dict__", None)
    if isinstance(fields, dict) and "__wrapped__" in fields:  # compiled or cached
        return b"", [fields["__wrapped__"]]
    if not with_data:
        return b"", [] if _is_library(type(thing).__module__) else [type(thing)]
    if isinstance(thing, list | dict):  # A long one is data, so its first items suffice.
        return b"", islice(thing.values() if isinstance(thing, dict) else thing, 1000)
    is_own = callable(thing) or type(thing) is SimpleNamespace
    return b"", [type(thing), fields] if is_own or not _is_library(type(thing).__module__) else []


def _of_function(function: FunctionType) -> tuple[bytes, list[object]]:
    parts: list[object] = [function.__defaults__, function.__kwdefaults__]
    for cell in function.__closure__ or ():
        try:
            parts.append(cell.cell_contents)
        except ValueError:  # not assigned yet
            continue
    if _is_library(function.__module__):
        return function.__qualname__.encode(), parts
    codes = [function.__code__]
    text = []
    names: list[str] = []
    for code in codes:
        codes += [value for value in code.co_consts if isinstance(value, CodeType)]
        constants = [
            sorted(map(ascii, value)) if isinstance(value, frozenset) else value
            for value in code.co_consts
            if not isinstance(value, CodeType)
        ]
        names += code.co_names
        text.append((code.co_code, code.co_names, constants))
    parts += [function.__globals__[name] for name in names if name in function.__globals__]
    for part in list(parts):  # as in `settings.LOAD`
        if isinstance(part, ModuleType) and not _is_library(part.__name__):
            parts += [vars(part)[name] for name in names if name in vars(part)]
    return ascii(text).encode(), parts


@cache
def _is_library(module: str | None) -> bool:
    """Whether a module is part of Python, of lsmoea or of an installed package."""
    if str(module).partition(".")[0] in {"lsmoea", *sys.stdlib_module_names} - {"__main__"}:
        return True
    file = getattr(sys.modules.get(str(module)), "__file__", None)
    installed = package_folders()
    return (
        module != "__main__" and bool(file) and any(map(Path(str(file)).is_relative_to, installed))
    )


def package_folders() -> list[str]:
    """Where packages are installed. On Windows, `site` also lists the whole environment."""
    folders = [*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("purelib")]
    return [folder for folder in folders if folder.endswith("-packages")]

"""Fingerprints of live functions and classes, by which a journal knows whose it is."""

import hashlib
import pickle
import site
import sys
import sysconfig
from collections.abc import Iterable
from functools import cache, partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_MOST_PARTS = 200_000
_PLAIN = (type(None), bool, int, float, complex, str, bytes)


def digest_of(*parts: object) -> str:
    """Of plain values and arrays."""
    digest = hashlib.sha256()
    for part in parts:
        is_array = isinstance(part, np.ndarray)
        digest.update(np.asarray(part, "<f8").tobytes() if is_array else ascii(part).encode())
    return digest.hexdigest()[:16]


def code_of(thing: object) -> str:
    """Of the user's code that a function, a class or an object reaches."""
    return str(_walk(thing, with_data=False))


def code_and_data_of(thing: object) -> str | None:
    """Of that code and all the data that it refers to; None if there is too much to tell."""
    return _walk(thing, with_data=True)


def _walk(root: object, with_data: bool) -> str | None:
    digest, waiting = hashlib.sha256(), [root]
    seen: dict[int, object] = {}  # It holds them, so that no id is used twice.
    for _ in range(_MOST_PARTS):
        if not waiting:
            return digest.hexdigest()[:16]
        if type(thing := waiting.pop()) in _PLAIN:
            digest.update(ascii(thing).encode() if with_data else b"")
        elif id(thing) not in seen:
            seen[id(thing)] = thing
            own, parts = _parts(thing, with_data)
            digest.update(own)
            waiting += parts
    return None


def _parts(thing: Any, with_data: bool) -> tuple[bytes, Iterable[object]]:
    """What to hash of the thing itself, and what to visit next."""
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
    if isinstance(thing, list | dict):
        return str(len(thing)).encode(), thing.items() if isinstance(thing, dict) else thing
    if isinstance(thing, set | frozenset):
        return b"", sorted(thing, key=repr)
    if isinstance(thing, np.ndarray) and not thing.dtype.hasobject:
        return f"{thing.dtype}{thing.shape}".encode() + thing.tobytes(), [fields]
    if fields and (callable(thing) or not _is_library(type(thing).__module__)):
        return b"", [type(thing), fields]
    try:
        return pickle.dumps(thing, protocol=5), []
    except Exception:  # a lock, a connection, or something that holds a lambda
        return b"", [type(thing), fields]


def _of_function(function: FunctionType) -> tuple[bytes, list[object]]:
    parts: list[object] = [function.__defaults__, function.__kwdefaults__]
    for cell in function.__closure__ or ():
        try:
            parts.append(cell.cell_contents)
        except ValueError:  # not assigned yet
            continue
    if _is_library(function.__module__):
        return function.__qualname__.encode(), parts
    codes, text = [function.__code__], []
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
    """Whether it is part of Python, of lsmoea or of an installed package."""
    if str(module).partition(".")[0] in {"lsmoea", *sys.stdlib_module_names} - {"__main__"}:
        return True
    file = getattr(sys.modules.get(str(module)), "__file__", None)
    folders = [*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("purelib")]
    installed = [folder for folder in folders if folder.endswith("-packages")]
    return (
        module != "__main__" and bool(file) and any(map(Path(str(file)).is_relative_to, installed))
    )

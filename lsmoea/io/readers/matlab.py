"""MATLAB's files: matrices, also inside cells and structures, and PlatEMO's results."""

import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy  # It loads scipy.io, which is slow, on first use.

from lsmoea.core.errors import InputError
from lsmoea.io import limits
from lsmoea.io.readers import platemo, text
from lsmoea.io.readers.arrays import named_tables
from lsmoea.io.table import RawTable

_HEADER = 128  # bytes
_MATRIX, _COMPRESSED = 14, 15  # types of element
_PLAIN = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}  # the types that hold numbers or letters
_CONTAINERS = {1, 2, 3, 16, 17}  # the classes of matrix that hold other matrices
_SPARSE, _COMPLEX = 5, 0x800


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:  # A small element shares eight bytes with its tag.
            yield kind & 0xFFFF, data[at + 4 : at + 8]
            size = 0
        elif at + 8 + size > len(data):
            raise ValueError("it ends too early")
        else:
            yield kind, data[at + 8 : at + 8 + size]
        at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _check_matrix(data: memoryview, order: str) -> None:
    if not (parts := list(_elements(data, order))):
        return
    (flags,) = struct.unpack_from(f"{order}I", parts[0][1])
    container = flags & 0xFF in _CONTAINERS
    expected = (6 if flags & 0xFF == _SPARSE else 4) + (1 if flags & _COMPLEX else 0)
    if not container and len(parts) != expected:
        raise ValueError("a matrix is incomplete")
    for kind, part in parts:
        if kind == _MATRIX and container:
            _check_matrix(part, order)
        elif kind not in _PLAIN:
            raise ValueError(f"an element has type {kind}")


def _require_intact(path: Path, order: str) -> None:
    """Check the file's checksums or its structure, since SciPy crashes on some damaged files."""
    total = 0
    for kind, data in _elements(memoryview(path.read_bytes())[_HEADER:], order):
        if kind != _COMPRESSED:
            _check_matrix(data, order)
            continue
        unpacker = zlib.decompressobj()
        for at in range(0, len(data), 2**14):
            total += len(unpacker.decompress(data[at : at + 2**14]))
            limits.require_unpacked(path, total)


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Every array, under the name by which MATLAB would reach it."""
    if type(value).__name__ == "MatlabOpaque" or not isinstance(value, np.ndarray):
        yield name, np.empty(0)
    elif value.dtype.names:
        for k, item in enumerate(value.ravel("F"), 1):
            owner = f"{name}({k})" if value.size > 1 else name
            for key in value.dtype.names:
                yield from _flattened(f"{owner}.{key}", item[key])
    elif value.dtype.hasobject:
        for k, item in enumerate(value.ravel("F"), 1):
            yield from _flattened(f"{name}{{{k}}}", item)
    else:  # MATLAB's users stack runs along the last axis
        yield name, np.moveaxis(value, 2, 0) if value.ndim == 3 else value


def read(path: Path) -> Iterator[RawTable]:
    with path.open("rb") as file:
        header = file.read(_HEADER)
    if header.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError(
            f"{path} is in MATLAB's format 7.3, which is not read. In MATLAB, with PlatEMO on the "
            "path if it made the file, save it again: s = load(f); save(f, '-struct', 's', '-v7')"
        )
    if b"\0" not in header:  # save -ascii
        yield text.read_table(path)
        return
    if header.endswith((b"IM", b"MI")):
        _require_intact(path, "<" if header.endswith(b"IM") else ">")
    variables = {} if platemo.FILE_NAME.fullmatch(path.name) else scipy.io.loadmat(path)
    names = [name for name in variables if not name.startswith("__")]
    if platemo.FILE_NAME.fullmatch(path.name) or set(names) == {"result", "metric"}:
        yield from platemo.read(path)
    else:
        platemo.require_no_indicator_array(path, variables)
        arrays = dict(pair for name in names for pair in _flattened(name, variables[name]))
        yield from named_tables(path, arrays)

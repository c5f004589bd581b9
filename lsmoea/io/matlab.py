"""MATLAB's files: matrices, also inside cells and structures, and PlatEMO's results."""

import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from lsmoea.core.errors import InputError
from lsmoea.io import limits, platemo, text
from lsmoea.io.arrays import named_tables
from lsmoea.io.table import Table

_HEADER = 128  # bytes
_COMPRESSED = 15  # the type of a packed variable


def _require_small(path: Path, order: str) -> None:
    """Each packed variable starts with its own size, so nothing more need be unpacked."""
    total = 0
    with path.open("rb") as file:
        file.seek(_HEADER)
        while len(tag := file.read(8)) == 8:
            kind, size = struct.unpack(f"{order}II", tag)
            end = file.tell() + size
            if kind == _COMPRESSED:
                tag = zlib.decompressobj().decompress(file.read(1024), 8)
            total += struct.unpack(f"{order}II", tag)[1]
            file.seek(end)
    limits.require_unpacked(path, total)


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Every array, under the name by which MATLAB would reach it."""
    if type(value).__name__ == "MatlabOpaque" or not isinstance(value, np.ndarray):
        yield name, np.empty(0)
    elif value.dtype.names:
        for k, item in enumerate(value.ravel("F"), 1):
            for key in value.dtype.names:
                yield from _flattened(f"{name}{f'({k})' * (value.size > 1)}.{key}", item[key])
    elif value.dtype.hasobject:
        for k, item in enumerate(value.ravel("F"), 1):
            yield from _flattened(f"{name}{{{k}}}", item)
    else:  # MATLAB's users stack runs along the last axis
        yield name, np.moveaxis(value, 2, 0) if value.ndim == 3 else value


def read(path: Path) -> Iterator[Table]:
    from scipy.io import loadmat

    with path.open("rb") as file:
        header = file.read(_HEADER)
    if header.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError(
            f"{path} is in MATLAB's format 7.3, which is not read. In MATLAB, with PlatEMO on the "
            "path if it made the file, save it again: s = load(f); save(f, '-struct', 's', '-v7')"
        )
    if b"\0" not in header:  # save -ascii
        yield from text.read(path)
        return
    if header.endswith((b"IM", b"MI")):
        _require_small(path, "<" if header.endswith(b"IM") else ">")
    if platemo.FILE_NAME.fullmatch(path.name):
        yield from platemo.read(path)
        return
    variables = {name: value for name, value in loadmat(path).items() if name[:2] != "__"}
    if variables.keys() == {"result", "metric"}:
        yield from platemo.read(path)
        return
    yield from named_tables(
        path, dict(pair for name, value in variables.items() for pair in _flattened(name, value))
    )

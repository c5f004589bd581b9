"""NumPy's files, lsmoea's own results, and named arrays from any format."""

import io
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from lsmoea.api.result import Result
from lsmoea.core.errors import InputError
from lsmoea.io import limits
from lsmoea.io.array_table import ArrayTable
from lsmoea.io.inference.columns import part_role
from lsmoea.io.readers.compressed import read_bytes
from lsmoea.io.table import RawTable
from lsmoea.kernels.arrays import Floats


def _table(path: Path, part: str, columns: Sequence[Any], names: Sequence[str] = ()) -> RawTable:
    length = len(columns[0]) if len(columns) else 0
    limits.require_shape(path, length, length * len(columns))
    return ArrayTable(path, columns, part, names)


def population(path: Path, F: Floats, feasible: Any, metadata: dict[str, str]) -> RawTable:
    """A table of the points `F`. `feasible` says whether each meets its constraints."""
    columns = {f"f{k + 1}": column for k, column in enumerate(F.T)}
    columns |= {} if feasible.all() else {"feasible": feasible}
    table = _table(path, "", list(columns.values()), list(columns))
    table.metadata = metadata
    return table


def _matrix(path: Path, part: str, array: Any, arrays: Mapping[str, Any]) -> RawTable:
    if array.dtype.names:
        return _table(path, part, [array.ravel()[n] for n in array.dtype.names], array.dtype.names)
    if array.ndim not in (2, 3) or array.dtype.kind not in "iuf" or not array.size:
        return RawTable(path, [], part)
    limits.require_shape(path, array.size // array.shape[-1], array.size)
    if array.ndim == 3:
        runs, points, n_obj = array.shape
        if points < n_obj:
            raise InputError(
                f"{path} would hold {runs} runs of {points} points with {n_obj} objectives, "
                "so its axes may be in another order. Save each run as an array of its own."
            )
        table = _table(path, part, array.reshape(-1, n_obj).T)
        table.run_starts = list(range(points, runs * points, points))
        return table
    constraints = [
        other.reshape(len(array), -1)
        for name, other in arrays.items()
        if part_role(name) == "constraint" and other.shape[:1] == array.shape[:1] and other.size
    ]
    if constraints and part_role(part) == "objective":
        feasible = (np.hstack(constraints) <= 0).all(axis=1)
        table = population(path, array, feasible, {})
        table.part = part
        return table
    return _table(path, part, array.T)


def named_tables(path: Path, arrays: Mapping[str, Any]) -> Iterator[RawTable]:
    """One table a matrix. If there are only vectors of one length, they are a table's columns."""
    vectors = {
        name: array.ravel()
        for name, array in arrays.items()
        if array.size > 1 and array.size in array.shape and not array.dtype.names
    }
    sizes = {array.size for array in arrays.values()} - {0, 1}
    named = any(part_role(name) == "objective" for name in vectors)
    if len(vectors) > 1 and len(sizes) == 1 and not named:
        yield _table(path, "", list(vectors.values()), list(vectors))
        return
    for name, array in arrays.items():
        if part_role(name) in ("variable", "constraint") and len(arrays) > 1:
            yield RawTable(path, [], name)
        else:
            lone_point = array.ndim == 1 and (len(arrays) == 1 or part_role(name) == "objective")
            yield _matrix(path, name, array[None] if lone_point else array, arrays)


def _own_result(path: Path) -> RawTable:
    result = Result.load(path)
    metadata = {
        "algorithm": result.algorithm,
        "problem": result.problem,
        "m": str(result.F.shape[1]),
        "d": str(result.X.shape[1]),
        "run": str(result.seed),
        "evaluations": str(result.evaluations),
        "maximize": ",".join(str(k + 1) for k in np.flatnonzero(result.maximize)),
    }
    return population(path, result.F, result.feasible, metadata)


def _load(path: Path, file: Any) -> Any:
    """One array, or None if it holds Python objects, which could run code when they are read."""
    version = np.lib.format.read_magic(file)
    header = np.lib.format.read_array_header_1_0 if version == (1, 0) else None
    shape, _, dtype = (header or np.lib.format.read_array_header_2_0)(file)
    if dtype.hasobject:
        return None
    limits.require_unpacked(path, int(np.prod(shape, dtype=object)) * dtype.itemsize)
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)


def _pickled(source: object) -> InputError:
    return InputError(
        f"{source} holds pickled objects, which are never read because they can run code. "
        "Save arrays of numbers, one for each run."
    )


def read_npy(path: Path) -> Iterator[RawTable]:
    if (array := _load(path, io.BytesIO(read_bytes(path, limits.LARGEST_UNPACKED)))) is None:
        raise _pickled(path)
    yield from named_tables(path, {"": array})


def read_npz(path: Path) -> Iterator[RawTable]:
    arrays = {}
    with zipfile.ZipFile(path) as archive:
        limits.require_small_zip(path, archive)
        if {"about.npy", "history_F.npy"} <= set(archive.namelist()):
            yield _own_result(path)
            return
        for name in archive.namelist():
            with archive.open(name) as file:
                arrays[name.removesuffix(".npy")] = _load(path, file)
    pickled = [name for name, array in arrays.items() if array is None]
    if pickled and not any(part_role(n) == "objective" for n in arrays.keys() - pickled):
        raise _pickled(f"{path}[{pickled[0]}]")
    yield from named_tables(path, arrays | dict.fromkeys(pickled, np.empty(0)))

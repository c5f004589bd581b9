"""PlatEMO's result files, such as Data/LMOCSO/LMOCSO_DTLZ2_M2_D500_1.mat.

`result` has a row for each saved population: the evaluations so far, and the solutions. `metric`
has a value a population for each indicator that anyone has asked for, which may be none.
"""

import os
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import scipy  # It loads scipy.io, which is slow, on first use.

from lsmoea.io.readers.arrays import population
from lsmoea.io.readers.matlab_objects import HIDDEN, properties
from lsmoea.io.table import RawTable, Unsuitable
from lsmoea.problems import PROBLEMS

FILE_NAME = re.compile(r"(.+_.+)_M(\d{1,4})(?:_D(\d{1,9}))?_(\d{1,9})\.mat", re.IGNORECASE)
_METRICS = {"IGD": "igd", "HV": "hv", "IGDp": "igd+"}
_CONSTRAINED = re.compile(r"D?C\d", re.IGNORECASE)  # the start of a problem such as C1_DTLZ1
_INDICATOR_ARRAYS = {*_METRICS, "GD", "DeltaP", "Spacing", "Spread", "runtime"}


def require_no_indicator_array(path: Path, variables: dict[str, Any]) -> None:
    for name, array in variables.items():
        if name in _INDICATOR_ARRAYS and getattr(array, "ndim", 0) == 3:
            raise Unsuitable(
                f"{path} is PlatEMO's array of {name}, by problems, algorithms and runs "
                f"({' x '.join(map(str, array.shape))}). It holds no fronts, and names neither "
                "problems nor algorithms. Give `lsmoea compare` PlatEMO's folder Data instead."
            )


@lru_cache(maxsize=1)
def _plain_problems(folder: Path, _changed: int) -> frozenset[str]:
    """The built-in problems, and those of the folder's files whose names have but one reading."""
    named = (match[1] for file in os.listdir(folder) if (match := FILE_NAME.fullmatch(file)))
    plain = (names.partition("_")[2] for names in named if names.count("_") == 1)
    return frozenset(name.casefold() for name in [*PROBLEMS, *plain])


def _end_of_algorithm(names: str, folder: Path) -> int:
    """Where `algorithm_problem` parts. Either may have underscores, as Swarm_v2 and C1_DTLZ1 do."""
    algorithm, _, problem = names.rpartition("_")
    if names.casefold().startswith(f"{folder.name.casefold()}_"):  # as PlatEMO saves them
        return len(folder.name)
    if "_" in algorithm and problem.casefold() in _plain_problems(
        folder, folder.stat().st_mtime_ns
    ):
        start, _, last = algorithm.rpartition("_")
        return len(start if _CONSTRAINED.fullmatch(last) else algorithm)
    return names.index("_")


def _named_metadata(path: Path) -> dict[str, str]:
    if not (match := FILE_NAME.fullmatch(path.name)):
        return {"run": path.stem}
    names = match[1]
    cut = _end_of_algorithm(names, path.absolute().parent)
    named = {"algorithm": names[:cut], "problem": names[cut + 1 :], "m": match[2], "run": match[4]}
    return named | ({"d": match[3]} if match[3] else {})


def _saved_metadata(variables: dict[str, Any]) -> dict[str, str]:
    metadata = {}
    metric, result = variables.get("metric", np.empty(0)), variables.get("result", np.empty(0))
    for name, role in _METRICS.items():
        if name in (metric.dtype.names or ()) and (values := metric[name].ravel()[0]).size:
            metadata[role] = str(float(values.ravel()[-1]))
    if result.dtype == object and result.size and result.shape[1] == 2:
        metadata["evaluations"] = str(int(result[-1, 0].ravel()[0]))
    return metadata


def _solutions(path: Path, last: Any) -> list[dict[str, Any]]:
    if "obj" in (last.dtype.names or ()):  # plain structures, as Octave saves objects
        return [{name: item[name] for name in last.dtype.names} for item in last.ravel()]
    return properties(last, scipy.io.loadmat(path, variable_names=[HIDDEN])[HIDDEN])


def read(path: Path) -> Iterator[RawTable]:
    """Yield the metadata, which often suffice, and then the last population, which is slow."""
    variables = scipy.io.loadmat(path, variable_names=["result", "metric"])
    metadata = _named_metadata(path) | _saved_metadata(variables)
    yield RawTable(path, [], metadata=metadata)
    try:
        solutions = _solutions(path, variables["result"][-1, -1])
        F = np.vstack([solution["obj"] for solution in solutions]).astype(float)
        G = np.vstack([solution.get("con", [0]) for solution in solutions]).astype(float)
    except ValueError, LookupError, TypeError:
        raise Unsuitable(
            f"{path} holds no population that can be read. To save IGD and HV in it, show them in "
            "PlatEMO's experiment module; or export the front with "
            "writematrix(result{end}.objs, 'front.csv')."
        ) from None
    yield population(path, F, (G <= 0).all(axis=1), metadata)

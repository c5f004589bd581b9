"""PlatEMO's result files, such as Data/LMOCSO/LMOCSO_DTLZ2_M2_D500_1.mat.

`result` has a row for each saved population: the evaluations so far, and the solutions. `metric`
has a value a population for each indicator that anyone has asked for, which may be none.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy  # It loads scipy.io, which is slow, on first use.

from lsmoea.io.readers.arrays import population
from lsmoea.io.readers.matlab_objects import HIDDEN, properties
from lsmoea.io.table import RawTable, Unsuitable

FILE_NAME = re.compile(r"(.+_.+)_M(\d{1,4})(?:_D(\d{1,9}))?_(\d{1,9})\.mat", re.IGNORECASE)


def _named_metadata(path: Path) -> dict[str, str]:
    if not (match := FILE_NAME.fullmatch(path.name)):
        return {"run": path.stem}
    # Either name may have underscores, as C1_DTLZ1 has. The folder is named after the algorithm.
    names, folder = match[1], path.absolute().parent.name
    in_folder = names.casefold().startswith(f"{folder.casefold()}_")
    cut = len(folder) if in_folder else names.index("_")
    named = {"algorithm": names[:cut], "problem": names[cut + 1 :], "m": match[2], "run": match[4]}
    return named | ({"d": match[3]} if match[3] else {})


def _saved_metadata(variables: dict[str, Any]) -> dict[str, str]:
    metadata = {}
    metric, result = variables.get("metric", np.empty(0)), variables.get("result", np.empty(0))
    for name in ("IGD", "HV"):
        if name in (metric.dtype.names or ()) and (values := metric[name].ravel()[0]).size:
            metadata[name.lower()] = str(float(values.ravel()[-1]))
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

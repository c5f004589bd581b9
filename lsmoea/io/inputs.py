"""One front, or one table of runs, with nothing said about the file."""

import warnings
from pathlib import Path

from lsmoea.core.errors import InputError
from lsmoea.io.fronts import read_fronts
from lsmoea.io.runs import Runs, RunValues, as_one_algorithm
from lsmoea.kernels.arrays import Floats


def read_front(path: Path) -> Floats:
    """One row per point. `read_fronts` also takes several runs, and says what it skipped."""
    fronts = read_fronts(Path(path)).fronts
    if len(fronts) > 1:
        raise InputError(f"{path} holds {len(fronts)} runs; lsmoea.io.fronts.read_fronts has each.")
    return fronts[0].F


def read_run_values(path: Path, algorithm: str | None = None) -> RunValues:
    """Each indicator's values by cell. `algorithm` names the rows, which must be of one."""
    runs = Runs({"algorithm": algorithm} if algorithm else {}).read([Path(path)])
    runs.require_some()
    if runs.unknown_problems:
        warnings.warn(runs.summary(), stacklevel=2)
    return as_one_algorithm(runs, algorithm) if algorithm else runs.values

"""The outcome of a run."""

import hashlib
import json
import os
import zipfile
import zlib
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from lsmoea.core.constraints import violation
from lsmoea.core.errors import InputError
from lsmoea.core.files import replacing
from lsmoea.kernels.arrays import Flags, Floats, Ints
from lsmoea.kernels.dominance import first_front

FORMAT = 2  # Format 1 lacks G, maximize and stopped_by.
_ABOUT = ("evaluations", "algorithm", "problem", "seed", "stopped_by")
_UNSET: Any = None


class Snapshot(NamedTuple):
    """The objectives of the population's feasible members at a checkpoint.

    >>> import lsmoea
    >>> result = lsmoea.minimize(lsmoea.get_problem("DTLZ2", 2, 10), "NSGA-II", evaluations=300)
    >>> [(at.evaluations, len(at.F)) for at in result.history]
    [(100, 100), (200, 100), (300, 100)]
    """

    evaluations: int
    F: Floats


def digest(F: Floats) -> str:
    """The first 16 hex digits of the SHA-256 of F as C-ordered little-endian float64."""
    return hashlib.sha256(np.ascontiguousarray(F, dtype="<f8").tobytes()).hexdigest()[:16]


@dataclass(frozen=True, eq=False)
class Result:
    """The final population of a run.

    Attributes:
        X, F: its variables and objectives. As in the paper, some members may be dominated.
            `F` has the signs that the function gave it.
        evaluations: the number charged, which may exceed a budget that is not strict.
        history: a `Snapshot` at most every hundredth of the budget; the last one is the result.
        algorithm, problem, seed: what was run.
        G: the members' constraint values. It has no columns if the problem has no constraints.
        maximize: one bool an objective.
        stopped_by: "budget", "time", "callback", "error" or "interrupt". It is None for a run
            that is still going, and for one saved in format 1.

    >>> import lsmoea
    >>> result = lsmoea.minimize(lsmoea.get_problem("DTLZ2", 2, 10), "NSGA-II", evaluations=300)
    >>> result.X.shape, result.F.shape, result.stopped_by
    ((100, 10), (100, 2), 'budget')
    >>> X, F = result.non_dominated()
    """

    X: Floats = field(repr=False)
    F: Floats = field(repr=False)
    evaluations: int
    history: list[Snapshot] = field(repr=False)
    algorithm: str
    problem: str
    seed: int
    G: Floats = field(default=_UNSET, repr=False)
    maximize: Flags = field(default=_UNSET, repr=False)
    stopped_by: str | None = None

    def __post_init__(self) -> None:
        count, n_obj = np.shape(self.F)
        if self.G is None:
            object.__setattr__(self, "G", np.empty((count, 0)))
        directions = np.zeros(n_obj) if self.maximize is None else self.maximize
        object.__setattr__(self, "maximize", np.array(directions, dtype=bool))

    @property
    def feasible(self) -> Flags:
        """For each member, whether all of its constraint values are at most 0."""
        return violation(self.G) == 0

    def minimized(self, F: Floats) -> Floats:
        """Rows of objectives with the maximised ones negated, as IGD and HV need them."""
        return np.where(self.maximize, np.negative(F), F)

    @property
    def digest(self) -> str:
        """A fingerprint of `F`, as in the archive."""
        return digest(self.F)

    def non_dominated(self) -> tuple[Floats, Floats]:
        """X and F of the feasible members that no other dominates; failing any, of those that
        violate the constraints least.
        """
        front = self.front_indices()
        return self.X[front], self.F[front]

    def front_indices(self) -> Ints:
        """Where the members of `non_dominated()` stand in `X`, `F` and `G`."""
        violations = violation(self.G)
        best = (violations == violations.min(initial=np.inf)).nonzero()[0]
        return best[first_front(self.minimized(self.F[best]))]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write everything to one NumPy `.npz` file, at exactly this path."""
        about = {name: getattr(self, name) for name in _ABOUT}
        with replacing(path) as temporary, temporary.open("wb") as file:
            np.savez_compressed(
                file,
                about=json.dumps({"format": FORMAT, **about}),
                X=self.X,
                F=self.F,
                G=self.G,
                maximize=self.maximize,
                history_evaluations=[snapshot.evaluations for snapshot in self.history],
                history_sizes=[len(snapshot.F) for snapshot in self.history],
                history_F=np.concatenate([snapshot.F for snapshot in self.history]),
            )

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Result":
        """Read a file written by `save`. Nothing in it is executed."""
        try:
            with open(path, "rb") as file, np.load(file, allow_pickle=False) as saved:
                about = json.loads(str(saved["about"]))
                if (version := about.pop("format")) not in (1, FORMAT):
                    raise InputError(f"{path} has format {version}; it needs a newer lsmoea.")
                fronts = np.split(saved["history_F"], np.cumsum(saved["history_sizes"])[:-1])
                history = list(map(Snapshot, saved["history_evaluations"].tolist(), fronts))
                arrays = ("X", "F") if version == 1 else ("X", "F", "G", "maximize")
                return cls(history=history, **{name: saved[name] for name in arrays}, **about)
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
            raise InputError(f"{path} is damaged, or is not a result saved by lsmoea.") from None

    def plot(
        self, path: str | os.PathLike[str] | None = None, *, front: Floats | None = None
    ) -> Any:
        """Draw the objectives, over a true `front` if given. Returns the Matplotlib figure."""
        from lsmoea.api.drawing import plot_result

        title = f"{self.algorithm} on {self.problem}"
        return plot_result(self.F, front, title, path, self.feasible, self.maximize)

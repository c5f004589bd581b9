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

    Attributes
    ----------
    evaluations : int
        The number charged up to the checkpoint.
    F : (n, n_obj) ndarray
        The objectives, with the function's signs.

    Examples
    --------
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

    Attributes
    ----------
    X, F : ndarray
        The members' variables and objectives, one row each. As in the paper, some may be dominated.
        `F` has the signs that the function gave it.
    evaluations : int
        The number charged, which may exceed a budget that is not strict.
    history : list of Snapshot
        One at most every hundredth of the budget. The last is the result.
    algorithm, problem : str
        The names of what was run.
    seed : int
        The seed that gives this result again.
    G : ndarray
        The members' constraint values. It has no columns if the problem has no constraints.
    maximize : (n_obj,) ndarray of bool
        The objectives that were maximised.
    stopped_by : str or None
        "budget", "time", "callback", "error" or "interrupt". It is None for a run that is still
        going, and for one saved in format 1.

    Examples
    --------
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
        """Negate the maximised objectives, so that lower is better in all.

        Parameters
        ----------
        F : (n, n_obj) array_like
            Objectives with the function's signs.

        Returns
        -------
        (n, n_obj) ndarray
            A new array.
        """
        return np.where(self.maximize, np.negative(F), F)

    @property
    def digest(self) -> str:
        """A fingerprint of `F`, as in the archive."""
        return digest(self.F)

    def non_dominated(self) -> tuple[Floats, Floats]:
        """Return the feasible members that no other dominates.

        If none is feasible, those that violate the constraints least take their place.

        Returns
        -------
        X, F : ndarray
            Their variables and their objectives.
        """
        front = self.front_indices()
        return self.X[front], self.F[front]

    def front_indices(self) -> Ints:
        """Return where the members of `non_dominated` stand.

        Returns
        -------
        ndarray of int
            Their rows in `X`, `F` and `G`.
        """
        violations = violation(self.G)
        best = (violations == violations.min(initial=np.inf)).nonzero()[0]
        return best[first_front(self.minimized(self.F[best]))]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write everything to one NumPy `.npz` file.

        Parameters
        ----------
        path : str or path-like
            The file, to whose name nothing is added.
        """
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
        """Read a file that `save` wrote, in this release or an earlier one.

        Parameters
        ----------
        path : str or path-like
            The file. Nothing in it is executed.

        Returns
        -------
        Result
            All that was saved.

        Raises
        ------
        InputError
            If the file is damaged, or is of a later release's format.
        """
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
        """Draw the members' objectives.

        Parameters
        ----------
        path : str or path-like, optional
            A picture file to write.
        front : (n, n_obj) ndarray, optional
            A true front to draw beneath them.

        Returns
        -------
        matplotlib.figure.Figure
            The drawing.
        """
        from lsmoea.api.drawing import plot_result

        title = f"{self.algorithm} on {self.problem}"
        return plot_result(self.F, front, title, path, self.feasible, self.maximize)

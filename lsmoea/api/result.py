"""The outcome of a run."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

import hashlib
import json
import os
import zipfile
import zlib
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.constraints import violation
from lsmoea.core.errors import InputError
from lsmoea.core.files import replacing
from lsmoea.core.outputs import as_numbers
from lsmoea.kernels.arrays import Flags, Floats, Ints
from lsmoea.kernels.dominance import first_front

FORMAT = 3
_ARRAYS = {1: ("X", "F"), 2: ("X", "F", "G", "maximize"), 3: ("X", "F", "G", "maximize", "H")}
_ABOUT = ("evaluations", "algorithm", "problem", "seed", "stopped_by", "failures")
_UNSET: Any = None
_LEAST_BULGE = 0.05  # of a front that has a knee, below the plane through its ends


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
        The names of what was run. For "auto" it is the algorithm that was chosen.
    seed : int
        The seed that gives this result again.
    G : ndarray
        The members' constraint values. It has no columns if the problem has no constraints.
        Each equality h stands last, as ``abs(h) - equality_tolerance``.
    maximize : (n_obj,) ndarray of bool
        The objectives that were maximised.
    stopped_by : str or None
        "budget", "time", "callback", "error" or "interrupt". It is None for a run that is still
        going, and for one saved in format 1.
    failures : int or None
        The number of evaluations that failed. It is None for a run saved in format 1 or 2.
    H : ndarray
        The members' values of the equalities, with their signs.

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
    failures: int | None = None
    H: Floats = field(default=_UNSET, repr=False)

    def __post_init__(self) -> None:
        count, n_obj = np.shape(self.F)
        for name in ("G", "H"):
            if getattr(self, name) is None:
                object.__setattr__(self, name, np.empty((count, 0)))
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
        """Return the feasible members that no other dominates, each design once.

        If none is feasible, those that violate the constraints least take their place.

        Returns
        -------
        X : (n, n_var) ndarray
            Their variables.
        F : (n, n_obj) ndarray
            Their objectives.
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
        F = self.minimized(self.F[best])  # An infeasible member's may be undefined.
        front = best[first_front(np.where(np.isfinite(F), F, np.inf))].tolist()
        firsts = {(self.X[row] + 0.0).tobytes(): row for row in reversed(front)}
        return np.array(sorted(firsts.values()), dtype=np.int64)

    def pick(self, weights: ArrayLike | None = None) -> tuple[Floats, Floats]:
        """Choose one design from the feasible front.

        Each objective is first scaled to run from 0 at its best on the front to 1 at its worst.
        The knee is the design with the least sum of those. A front that is flat or bulges away
        from the ideal has no knee, and there it is the design whose worst objective is least.

        Parameters
        ----------
        weights : (n_obj,) array_like, optional
            How much each objective matters. The design with the least weighted sum is then chosen,
            which on a front without a knee is one of its ends.

        Returns
        -------
        x : (n_var,) ndarray
            Its variables.
        f : (n_obj,) ndarray
            Its objectives, with the function's signs.

        Raises
        ------
        InputError
            If no member is feasible, or the weights are negative, all 0 or too few.

        Examples
        --------
        >>> import lsmoea
        >>> problem = lsmoea.Problem(lambda X: (X - [0, 4]) ** 2, [0], [4], integrality=True)
        >>> result = lsmoea.minimize(problem, "NSGA-II", evaluations=200, seed=1)
        >>> result.pick()[0].tolist(), result.pick(weights=[3, 1])[0].tolist()
        ([2.0], [1.0])
        """
        if not self.feasible.any():
            raise InputError("No member is feasible. non_dominated() gives the least infeasible.")
        X, F = self.non_dominated()
        costs = self.minimized(F)
        span = np.ptp(costs, axis=0)
        scaled = (costs - costs.min(axis=0)) / np.where(span > 0, span, 1)
        if weights is None:
            sums = scaled.sum(axis=1)
            has_knee = sums.min() < 1 - _LEAST_BULGE
            best = (sums if has_knee else scaled.max(axis=1)).argmin()
            return X[best], F[best]
        given = as_numbers("weights", weights)
        if given.shape != span.shape or not (given.min() >= 0 and 0 < given.max() < np.inf):
            raise InputError(
                f"weights must be {len(span)} numbers from 0 up, and not all 0; got {weights!r}."
            )
        best = (scaled * given).sum(axis=1).argmin()
        return X[best], F[best]

    def to_frame(self) -> Any:
        """Return all members as a table, in the order of `X`.

        Returns
        -------
        pandas.DataFrame
            The columns are x1, x2, ... for the variables, f1, ... for the objectives, g1, ... for
            the inequalities and h1, ... for the equalities.

        Examples
        --------
        >>> import lsmoea
        >>> result = lsmoea.minimize(lsmoea.get_problem("DTLZ2", 2, 3), evaluations=500, seed=1)
        >>> list(result.to_frame().iloc[result.front_indices()])
        ['x1', 'x2', 'x3', 'f1', 'f2']
        """
        import pandas as pd

        inequalities = self.G[:, : self.G.shape[1] - self.H.shape[1]]
        tables = {"x": self.X, "f": self.F, "g": inequalities, "h": self.H}
        names = [f"{x}{j + 1}" for x, table in tables.items() for j in range(table.shape[1])]
        return pd.DataFrame(np.hstack(list(tables.values())), columns=names)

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
                **{name: getattr(self, name) for name in _ARRAYS[FORMAT]},
                history_evaluations=[snapshot.evaluations for snapshot in self.history],
                history_sizes=[len(snapshot.F) for snapshot in self.history],
                history_F=np.concatenate([snapshot.F for snapshot in self.history]),
            )

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Result:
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
                if (version := about.pop("format")) not in _ARRAYS:
                    raise InputError(f"{path} has format {version}; it needs a newer lsmoea.")
                fronts = np.split(saved["history_F"], np.cumsum(saved["history_sizes"])[:-1])
                history = list(map(Snapshot, saved["history_evaluations"].tolist(), fronts))
                arrays = _ARRAYS[version]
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

"""The outcome of a run."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

import hashlib
import json
import os
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.api.choosing import ratings, within_limits
from lsmoea.core.constraints import violation
from lsmoea.core.errors import InputError
from lsmoea.core.files import replacing
from lsmoea.core.labels import Labels
from lsmoea.core.names import Names, numbered
from lsmoea.core.run import Fact
from lsmoea.kernels.arrays import Flags, Floats, Ints
from lsmoea.kernels.dominance import first_front

FORMAT = 4
_ARRAYS: dict[int, tuple[str, ...]] = {1: ("X", "F"), 2: ("X", "F", "G", "maximize")}
_ARRAYS[3] = (*_ARRAYS[2], "H")
_ARRAYS[4] = (*_ARRAYS[3], "integrality")
_ABOUT = ["evaluations", "algorithm", "problem", "seed", "stopped_by", "failures"]
_ABOUT += ["variables", "objectives", "facts"]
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
    variables, objectives : tuple of str, or None
        The names that the problem gave them.
    integrality : (n_var,) ndarray of bool
        The variables that are integers. A run saved in format 1, 2 or 3 marks none.
    facts : dict
        What the algorithm has reported of its search, through `Run.note`.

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
    variables: Names = field(default=None, repr=False)
    objectives: Names = field(default=None, repr=False)
    integrality: Flags = field(default=_UNSET, repr=False)
    facts: dict[str, Fact] = field(default_factory=dict)
    _labels: Names = field(default=None, repr=False)  # on the function's output; they are not saved

    def __post_init__(self) -> None:
        count, n_obj = np.shape(self.F)
        for name in ("G", "H"):
            if getattr(self, name) is None:
                object.__setattr__(self, name, np.empty((count, 0)))
        for name, size in {"maximize": n_obj, "integrality": np.shape(self.X)[-1]}.items():
            flags = np.zeros(size) if getattr(self, name) is None else getattr(self, name)
            object.__setattr__(self, name, np.array(flags, dtype=bool))
        for name in ("variables", "objectives"):  # JSON gives lists.
            object.__setattr__(self, name, tuple(getattr(self, name) or ()) or None)

    @property
    def method(self) -> str | None:
        """Which of "Descent" and "SQP" did the search; None if the algorithm does not say."""
        return cast(str | None, self.facts.get("method"))

    @property
    def assumed_noise(self) -> bool | None:
        """Whether the search took the function for noisy; None if the algorithm does not say."""
        return cast(bool | None, self.facts.get("assumed_noise"))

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
        F = self._in_order("F", F)
        return np.where(self.maximize, np.negative(F), F)

    def _in_order(self, what: str, values: Any) -> Any:
        """Values that are labelled by objective, in the order of `F`."""
        names = self.objectives or self._labels or numbered("f", self.F.shape[1])
        return Labels("objectives", names).ordered(what, values, is_one=True)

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

    def pick(
        self, weights: ArrayLike | None = None, *, limits: Mapping[Any, float] | None = None
    ) -> tuple[Floats, Floats]:
        """Choose one design from the feasible front.

        Each objective is first scaled to run from 0 at its best on the front to 1 at its worst.
        The knee is the design with the least sum of those. A front that is flat or bulges away
        from the ideal has no knee, and there it is the design whose worst objective is least.

        Parameters
        ----------
        weights : (n_obj,) array_like or dict, optional
            How much each objective matters, in order or by name. The design with the least weighted
            sum is then chosen, which on a front without a knee is one of its ends.
        limits : dict, optional
            The worst value that is acceptable, by an objective's name or its index from 0. That is
            an upper limit, or a lower one if the objective is maximised. The scales stay those of
            the whole front, so a limit that the choice meets anyway changes nothing.

        Returns
        -------
        x : (n_var,) ndarray
            Its variables.
        f : (n_obj,) ndarray
            Its objectives, with the function's signs.

        Raises
        ------
        InputError
            If no member is feasible and within the limits, a limit is of no objective, or the
            weights are negative, all 0 or too few.

        Examples
        --------
        >>> import lsmoea
        >>> problem = lsmoea.Problem(lambda X: (X - [0, 4]) ** 2, [0], [4], integrality=True)
        >>> result = lsmoea.minimize(problem, "NSGA-II", evaluations=200, seed=1)
        >>> result.pick()[0].tolist(), result.pick(weights=[3, 1])[0].tolist()
        ([2.0], [1.0])
        >>> result.pick(limits={"f2": 1})[0].tolist()
        [3.0]
        """
        if not self.feasible.any():
            raise InputError("No member is feasible. non_dominated() gives the least infeasible.")
        X, F = self.non_dominated()
        rated = ratings(self.minimized(F), self._in_order("weights", weights))
        if limits is not None:
            names = self.objectives or numbered("f", F.shape[1])
            rated[~within_limits(F, limits, names, self.maximize)] = np.inf
        return X[best := rated.argmin()], F[best]

    def to_frame(self) -> Any:
        """Return all members as a table, in the order of `X`.

        Returns
        -------
        pandas.DataFrame
            The variables and the objectives under their names, or else as x1, ... and f1, ...,
            then the inequalities g1, ... and the equalities h1, .... Such a heading gets a
            trailing underscore if it is one of your names. Integer variables have the type int64.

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
        given = {"x": self.variables, "f": self.objectives}
        taken = {*(self.variables or ()), *(self.objectives or ())}
        names: list[str] = []
        for letter, table in tables.items():
            usual = numbered(letter, table.shape[1])
            names += given.get(letter) or [f"{name}_" if name in taken else name for name in usual]
        frame = pd.DataFrame(np.hstack(list(tables.values())), columns=names)
        integers = np.flatnonzero(self.integrality & (abs(self.X) < 2**63).all(axis=0))
        return frame.astype({names[j]: np.int64 for j in integers}) if len(integers) else frame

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
                history = list(
                    map(Snapshot, saved["history_evaluations"].tolist(), fronts, strict=True)
                )
                arrays = _ARRAYS[version]
                return cls(history=history, **{name: saved[name] for name in arrays}, **about)
        except InputError:
            raise
        except ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error:
            raise InputError(f"{path} is damaged, or is not a result saved by lsmoea.") from None

    def plot(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        front: Floats | None = None,
        mark: ArrayLike | None = None,
    ) -> Any:
        """Draw the members' objectives. Beyond three, each has a parallel axis with its own scale.

        Parameters
        ----------
        path : str or path-like, optional
            A picture file to write.
        front : (n, n_obj) ndarray, optional
            A true front to draw beneath them, for two or three objectives.
        mark : (n_obj,) or (n, n_obj) array_like, optional
            The objectives of designs to mark, such as the one from `pick`.

        Returns
        -------
        matplotlib.figure.Figure
            The drawing.

        Raises
        ------
        InputError
            If `mark` has the wrong shape, or the path's suffix is not .png, .pdf or .svg.
        """
        from lsmoea.api.drawing import plot_result

        title = f"{self.algorithm} on {self.problem}"
        front, mark = self._in_order("front", front), self._in_order("mark", mark)
        return plot_result(
            self.F, front, title, path, self.feasible, self.maximize, self.objectives, mark
        )

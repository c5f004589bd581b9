"""The outcome of a run."""

import hashlib
import json
import os
import zipfile
import zlib
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from lsmoea.core.errors import InputError
from lsmoea.core.files import replacing
from lsmoea.kernels.arrays import Floats
from lsmoea.kernels.dominance import first_front

FORMAT = 1


class Snapshot(NamedTuple):
    """The population's objectives at a checkpoint."""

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
        evaluations: the number charged, which may exceed a budget that is not strict.
        history: a `Snapshot` at most every hundredth of the budget; the last one is the result.
        algorithm, problem, seed: what was run.
    """

    X: Floats = field(repr=False)
    F: Floats = field(repr=False)
    evaluations: int
    history: list[Snapshot] = field(repr=False)
    algorithm: str
    problem: str
    seed: int

    @property
    def digest(self) -> str:
        """A fingerprint of `F`, as in the archive."""
        return digest(self.F)

    def non_dominated(self) -> tuple[Floats, Floats]:
        """X and F of the members that no other dominates."""
        front = first_front(self.F)
        return self.X[front], self.F[front]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write everything to one NumPy `.npz` file, at exactly this path."""
        about = {
            name: getattr(self, name) for name in ("evaluations", "algorithm", "problem", "seed")
        }
        with replacing(path) as temporary, temporary.open("wb") as file:
            np.savez_compressed(
                file,
                about=json.dumps({"format": FORMAT, **about}),
                X=self.X,
                F=self.F,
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
                if (version := about.pop("format")) != FORMAT:
                    raise InputError(f"{path} has format {version}; it needs a newer lsmoea.")
                fronts = np.split(saved["history_F"], np.cumsum(saved["history_sizes"])[:-1])
                history = list(map(Snapshot, saved["history_evaluations"].tolist(), fronts))
                return cls(X=saved["X"], F=saved["F"], history=history, **about)
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
            raise InputError(f"{path} is damaged, or is not a result saved by lsmoea.") from None

    def plot(
        self, path: str | os.PathLike[str] | None = None, *, front: Floats | None = None
    ) -> Any:
        """Draw the objectives, over a true `front` if given. Returns the Matplotlib figure."""
        from lsmoea.drawing import plot_result

        return plot_result(self.F, front, f"{self.algorithm} on {self.problem}", path)

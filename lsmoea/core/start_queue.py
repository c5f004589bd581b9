"""Handing the vectors of x0 to an algorithm."""

from lsmoea.core.errors import InputError
from lsmoea.core.population import Population
from lsmoea.core.starts import Starts


class StartQueue:
    """The state of x0 in one run. The run takes vectors from it, and the result is held to them."""

    def __init__(self, starts: Starts) -> None:
        self.given = starts
        self.X = starts.X  # empty once the initial population has taken the vectors
        self.n_sampled = 0  # the number of leading vectors that `Run.sample` has given out
        self.evaluated: Population | None = None

    @property
    def n_left(self) -> int:
        """The number of vectors that the algorithm has not been given."""
        return len(self.X) - self.n_sampled

    def note_sample(self, count: int) -> None:
        self.n_sampled = min(len(self.X), self.n_sampled + count)

    def clear(self) -> None:
        self.X = self.X[:0]
        self.n_sampled = 0

    def close(self, method: str, first_population: Population) -> None:
        """Check that the algorithm has taken all of x0 by its first checkpoint."""
        if self.n_left:
            raise InputError(
                f"{method} left {self.n_left} vector(s) of x0 unused. They come in through "
                "run.initial_population or run.sample, before the first yield."
            )
        if self.evaluated is None:
            self.evaluated = first_population

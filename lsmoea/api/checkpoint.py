"""What a callback sees."""

from dataclasses import dataclass, field

from lsmoea.core.population import Population
from lsmoea.core.problem import Problem, parts_of
from lsmoea.kernels.arrays import Flags, Floats


@dataclass(frozen=True)
class Checkpoint:
    """The state of a run after a generation, as `minimize` shows it to a callback.

    Attributes
    ----------
    generation : int
        The number of checkpoints before this one.
    evaluations, budget : int
        The evaluations that were charged so far, and those that the run may use.

    Examples
    --------
    >>> import lsmoea
    >>> def good_enough(at):
    ...     return at.F.sum(axis=1).min() < 1.1
    >>> problem = lsmoea.get_problem("DTLZ2", n_obj=2, n_var=10)
    >>> lsmoea.minimize(problem, evaluations=10**6, seed=1, callback=good_enough).stopped_by
    'callback'
    """

    generation: int
    evaluations: int
    budget: int
    _population: Population
    _problem: Problem = field(repr=False)

    @property
    def X(self) -> Floats:
        """A copy of the members' variables."""
        return parts_of(self._problem).space.rounded(self._population.X)

    @property
    def F(self) -> Floats:
        """A copy of the members' objectives, with the function's signs."""
        return parts_of(self._problem).functions.minimized(self._population.objectives)

    @property
    def G(self) -> Floats:
        """A copy of the members' constraint values."""
        return self._population.G

    @property
    def feasible(self) -> Flags:
        """For each member, whether it meets all constraints."""
        return self._population.feasible

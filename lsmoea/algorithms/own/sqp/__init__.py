"""SQP: sequential quadratic programming towards many places on the front.

It is not one of the paper's algorithms. It joins known ideas: quasi-Newton steps on finite
differences, an exact penalty with second-order corrections, marginal analysis for whole numbers,
and Descent's other steps where those models do not fit.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from lsmoea.algorithms.own.anchor import Step
from lsmoea.algorithms.own.sqp.differences import Differences
from lsmoea.algorithms.own.sqp.front import ScaledFront
from lsmoea.algorithms.own.sqp.newton import Newton
from lsmoea.algorithms.own.sqp.rules import Rules
from lsmoea.algorithms.own.sqp.space import LARGEST, Spent, UnitBox
from lsmoea.algorithms.own.sqp.steps import SQPSteps
from lsmoea.algorithms.own.sqp.targets import Targets
from lsmoea.core.algorithm import Algorithm
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels.arrays import Floats

FIRST_SAMPLE, LAST_FILLING, FILLING = 0.02, 0.15, 0.03  # the largest shares of the budget for these
LEAST_SAMPLE = 4


@dataclass(frozen=True, kw_only=True)
class SQP(Rules, Algorithm):
    """Sequential quadratic programming, for constraints, whole numbers and tight budgets.

    It uses a problem's `jacobian` if there is one, and never exceeds the budget. It treats all
    variables, and both directions of each, alike. It is this package's own; see docs/auto.md.

    Parameters
    ----------
    population_size : int, default 100
        The most solutions that it returns, at least 4. They are non-dominated.
    detect_counts : bool, default True
        Whether an objective that counts the variables in use is told from a noisy one, and is
        traded for the others by hard thresholding.
    screen_scans : bool, default True
        Whether the scan of the axes is kept for objectives that prove separable.
    screen_momentum : bool, default True
        Whether momentum steps at kinks are kept for problems with a separable objective that is no
        quadratic, such as an L1 norm.
    trim_front : bool, default True
        Whether an end of the front at which an objective explodes is left out of its scale.
    active_set : bool, default True
        Whether steps under many dense constraints use an active-set method, and fewer are taken
        on old models, to save time. With all five False, it has the bits of release 1.2.0.

    Raises
    ------
    InputError
        If a parameter is unknown, of the wrong type or out of range. In a run, if the Jacobian
        disagrees with differences.

    References
    ----------
    .. [1] J. Nocedal and S. J. Wright, "Numerical Optimization", 2nd edition, chapter 18,
       Springer, 2006.

    Examples
    --------
    >>> import lsmoea
    >>> problem = lsmoea.get_problem("Dispatch", n_var=30)
    >>> result = lsmoea.minimize(problem, lsmoea.SQP(), evaluations=600, seed=1)
    >>> len(result.F) > 50, bool(result.feasible.all())
    (True, True)
    """

    def search(self, run: Run) -> Iterator[Population]:
        run.note(method="SQP")
        size = min(self.population_size, max(LEAST_SAMPLE, int(FIRST_SAMPLE * run.budget)))
        sample = run.initial_population(min(size, run.budget))
        yield from self.search_from(run, sample)

    def search_from(self, run: Run, sample: Population) -> Iterator[Population]:
        """The search, from these evaluated members."""
        space, sample = UnitBox(run, self), sample.without_failures()
        spread = _spread(space.values(sample))
        front = ScaledFront(space, sample, self.population_size, spread[: run.n_obj])
        if space.left > 0:
            yield front.archive.spread_subset()
        with suppress(Spent):
            for _ in self.improve(space, front, sample, spread):
                if space.left <= 0:
                    break
                yield front.archive.spread_subset()
        front.take_found()
        yield front.final_selection()

    def improve(
        self, space: UnitBox, front: ScaledFront, sample: Population, spread: Floats
    ) -> Step:
        run = space.run
        while not len(space.axes):
            space.evaluate(run.sample(self.population_size))
        # Begin with the member that violates least, and then has the best worst rank.
        values = space.values(sample)
        ranks = values[:, : run.n_obj].argsort(axis=0, kind="stable").argsort(axis=0, kind="stable")
        violations = (space.violations(values) / spread).sum(axis=1)
        start = space.point(sample, int(np.lexsort((ranks.max(axis=1), violations))[0]))
        newton = Newton(space, Differences(space, start, spread))
        steps = SQPSteps(newton, front, Targets(space, front, start), sample)
        run.note(assumed_noise=newton.differences.is_noisy)
        most = 5 * front.archive.size * (run.n_obj - 1) ** 2 // 2
        steps.reserve = min(int(LAST_FILLING * run.budget), most)
        yield from steps.begin()

        # Always take the step that pays best, and now and then fill the front.
        filled = 0
        while steps.left >= newton.differences.cost:
            yield from steps.take_best()
            if filled + front.archive.size < FILLING * run.evaluations:
                before = run.evaluations
                yield from steps.fill(steps.centre)
                filled += run.evaluations - before
        yield from steps.finish()


def _spread(values: Floats) -> Floats:
    """How much each column varies, with little heed to its worst rows."""
    lowest = values.min(axis=0)
    values = np.where(values < LARGEST, values, np.where(lowest < LARGEST, lowest, 0))
    ordered = np.sort(values, axis=0)
    spread = np.maximum(ordered[len(values) * 3 // 4] - ordered[0], 1e-3 * np.ptp(values, axis=0))
    return np.where(spread > 1e-60, spread, np.where(abs(ordered[0]) > 1e-60, abs(ordered[0]), 1))

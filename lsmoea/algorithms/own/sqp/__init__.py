"""SQP: sequential quadratic programming on several scalarizations of the objectives.

It is not one of the paper's algorithms. It joins known ideas: quasi-Newton steps on finite
differences, an l1 merit function with second-order corrections, a local search over the integers,
and Descent's derivative-free and momentum steps where smooth models do not fit.

`SQP.improve` is the main loop. A *target* is one scalarization with its own iterate. `solver`
takes one SQP iteration for a target, and `steps` decides which target, or which other kind of
step, gets the next evaluations.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from lsmoea.algorithms.own.anchor import Step
from lsmoea.algorithms.own.sqp.differences import Differences
from lsmoea.algorithms.own.sqp.front import ScaledFront
from lsmoea.algorithms.own.sqp.solver import LocalSolver
from lsmoea.algorithms.own.sqp.space import LARGEST, BudgetSpent, Point, UnitBox
from lsmoea.algorithms.own.sqp.steps import SQPSteps
from lsmoea.algorithms.own.sqp.switches import Switches
from lsmoea.algorithms.own.sqp.targets import Targets
from lsmoea.core.algorithm import Algorithm
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels.arrays import Floats

# The largest shares of the budget for the first sample, and for interpolating on the front.
SAMPLE_SHARE, FINAL_INTERPOLATION_SHARE, INTERPOLATION_SHARE = 0.02, 0.15, 0.03
LEAST_SAMPLE = 4


@dataclass(frozen=True, kw_only=True)
class SQP(Switches, Algorithm):
    """Sequential quadratic programming, for constraints, integers and tight budgets.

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
        Whether the coordinate search is tried only if the objectives prove separable.
    screen_momentum : bool, default True
        Whether momentum steps at kinks are tried only if some objective is separable but not
        quadratic, as an L1 norm is.
    trim_front : bool, default True
        Whether an end of the front at which an objective explodes is left out of its scale.
    active_set : bool, default True
        Whether subproblems with many dense constraints are solved by an active-set method, and
        less often on extrapolated models. With all five False, results equal release 1.2.0's.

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
        size = min(self.population_size, max(LEAST_SAMPLE, int(SAMPLE_SHARE * run.budget)))
        sample = run.initial_population(min(size, run.budget))
        yield from self.search_from(run, sample)

    def search_from(self, run: Run, sample: Population) -> Iterator[Population]:
        """Search from an evaluated sample, and yield the front after every step."""
        space = UnitBox(run, self)
        sample = sample.without_failures()
        spread = _spread(space.values(sample))
        front = ScaledFront(space, sample, self.population_size, spread[: run.n_obj])
        if space.evaluations_left > 0:
            yield front.archive.spread_subset()
        with suppress(BudgetSpent):
            for _ in self.improve(space, front, sample, spread):
                if space.evaluations_left <= 0:
                    break
                yield front.archive.spread_subset()
        front.archive_pending()
        yield front.final_selection()

    def improve(
        self, space: UnitBox, front: ScaledFront, sample: Population, spread: Floats
    ) -> Step:
        """Run the main loop, which raises `BudgetSpent` when no evaluation is left."""
        run = space.run
        while not len(space.axes):  # The bounds fix every variable, so there is nothing to improve.
            space.evaluate(run.sample(self.population_size))

        # Measure the noise at the starting point, and set the central target.
        start = _starting_point(space, sample, spread)
        solver = LocalSolver(space, Differences(space, start, spread))
        steps = SQPSteps(solver, front, Targets(space, front, start), sample)
        run.note(assumed_noise=solver.differences.is_noisy)

        # Reserve evaluations for the end. Then seek feasibility, and head for the front's ends.
        wanted = 5 * front.archive.size * (run.n_obj - 1) ** 2 // 2
        steps.reserve = min(int(FINAL_INTERPOLATION_SHARE * run.budget), wanted)
        yield from steps.initialize()

        # Take the step that promises most hypervolume per evaluation, for as long as the budget
        # allows new gradients. Now and then, interpolate between the solutions found.
        interpolated = 0
        while steps.evaluations_left >= solver.differences.cost:
            yield from steps.take_best_step()
            if interpolated + front.archive.size < INTERPOLATION_SHARE * run.evaluations:
                before = run.evaluations
                yield from steps.interpolate(steps.centre)
                interpolated += run.evaluations - before

        # Spend the reserve on interpolation, and on other steps that need no new gradients.
        yield from steps.finish()


def _starting_point(space: UnitBox, sample: Population, spread: Floats) -> Point:
    """Return the least violating member. Ties go to the one whose worst rank is best."""
    values = space.values(sample)
    ranks = values[:, : space.n_obj].argsort(axis=0, kind="stable").argsort(axis=0, kind="stable")
    violations = (space.violations(values) / spread).sum(axis=1)
    return space.point(sample, int(np.lexsort((ranks.max(axis=1), violations))[0]))


def _spread(values: Floats) -> Floats:
    """Return a robust scale for each column: from its minimum to its upper quartile."""
    lowest = values.min(axis=0)
    values = np.where(values < LARGEST, values, np.where(lowest < LARGEST, lowest, 0))
    ordered = np.sort(values, axis=0)
    spread = np.maximum(ordered[len(values) * 3 // 4] - ordered[0], 1e-3 * np.ptp(values, axis=0))
    return np.where(spread > 1e-60, spread, np.where(abs(ordered[0]) > 1e-60, abs(ordered[0]), 1))

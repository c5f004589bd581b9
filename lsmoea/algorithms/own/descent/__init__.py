"""Descent, an optimiser with no bias towards a corner or the centre of the box.

It is not one of the paper's algorithms. It improves a few solutions, the anchors, and fills the
front by interpolating between them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from lsmoea.algorithms.own.anchor import PENALTY, Step, central_anchor
from lsmoea.algorithms.own.archive import ParetoArchive
from lsmoea.algorithms.own.coordinate_search import CoordinateSearch
from lsmoea.algorithms.own.descent.pareto_set import PositionModel
from lsmoea.algorithms.own.descent.steps import Steps
from lsmoea.core.algorithm import Algorithm
from lsmoea.core.population import Population
from lsmoea.core.run import Run

FIRST_SCAN = 0.65  # the largest share of the budget that the first coordinate search may take
FILLING = 0.03  # the share that fills the front while the anchors are being improved


@dataclass(frozen=True, kw_only=True)
class Descent(Algorithm):
    """Coordinate search and quasi-Newton steps, for smooth or separable problems.

    It needs a budget of some 50 evaluations a variable or more. It treats all variables, and both
    directions of each, alike. It is this package's own, and docs/beyond.md describes it. It joins
    known ideas: coordinate search, steps along gradients within a population as in MOCGDE
    (which takes conjugate gradients), and the analysis of variables of MOEA/DVA.

    Parameters
    ----------
    population_size : int, default 100
        The most solutions that it returns, at least 4. They are non-dominated and evenly spread.

    Raises
    ------
    InputError
        If a parameter is unknown, of the wrong type or out of range.

    References
    ----------
    .. [1] Y. Tian, H. Chen, H. Ma, X. Zhang, K. C. Tan and Y. Jin, "Integrating Conjugate Gradients
       Into Evolutionary Algorithms for Large-Scale Continuous Multi-Objective Optimization",
       IEEE/CAA Journal of Automatica Sinica, 9(10), 1801-1817, 2022.
    .. [2] X. Ma, F. Liu, Y. Qi, X. Wang, L. Li, L. Jiao, M. Yin and M. Gong, "A Multiobjective
       Evolutionary Algorithm Based on Decision Variable Analyses for Multiobjective Optimization
       Problems With Large-Scale Variables", IEEE Transactions on Evolutionary Computation, 20(2),
       275-298, 2016.

    Examples
    --------
    >>> import lsmoea
    >>> problem = lsmoea.get_problem("LSMOP1-mirrored", n_obj=2, n_var=200)
    >>> result = lsmoea.minimize(problem, lsmoea.Descent(), evaluations=15_000, seed=1)
    >>> lsmoea.igd(result.F, problem.pareto_front()) < 0.005
    True
    """

    def search(self, run: Run) -> Iterator[Population]:
        population = run.initial_population(self.population_size)
        front = ParetoArchive(population, self.population_size)
        yield front.spread_subset()
        steps = Steps(front, central_anchor(run, population))

        def current_front() -> Population:
            is_last = run.evaluations >= run.budget
            return front.final_selection(steps.anchors()) if is_last else front.spread_subset()

        # Improve the anchors, and now and then bring the front up to date.
        filled = 0
        for _ in self.improve(steps, population):
            if filled < FILLING * run.evaluations:
                filled += 2 * front.size
                steps.add(steps.model.fill(front.size) + steps.model.renew(front.spread_subset()))
            yield current_front()

        # Finally renew the whole front from the anchors, and fill its gaps.
        steps.add(steps.model.renew(front.members))
        while True:
            yield current_front()
            steps.add(steps.model.fill(front.capacity // 2))

    def improve(self, steps: Steps, sample: Population) -> Step:
        """Improve the anchors until only the budget for the last filling of the front is left."""
        first = steps.first
        front = steps.front
        if not len(first.axes):
            return
        # If the whole sample is infeasible, first minimise the constraint violation.
        if first.f[0] >= PENALTY:
            yield from CoordinateSearch(first, steps.left // 3).complete()

        # Scan every axis. The few that trade one objective for another are position variables.
        scan = self.first_scan(steps, sample)
        if len(positions := scan.position_variables()):
            steps.model = PositionModel(first, front, positions, scan.others_trade)
            steps.add(steps.model.fill(front.size))
        steps.model.reweigh(first)
        yield from scan.complete()

        # Then always take the step that gains fastest, at the anchor where it does.
        steps.begin()
        while steps.left > 0:
            yield from steps.take_best()

    def first_scan(self, steps: Steps, sample: Population) -> CoordinateSearch:
        return CoordinateSearch(steps.first, int(FIRST_SCAN * steps.left))

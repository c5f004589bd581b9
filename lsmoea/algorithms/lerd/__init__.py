"""LERD, reformulated variable analysis (He, Cheng, Li, Tan and Jin, 2024), as in PlatEMO 4.15."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from lsmoea.algorithms.lerd import kernels
from lsmoea.core.algorithm import Algorithm, at_least
from lsmoea.core.population import Population, concatenate
from lsmoea.core.run import Run
from lsmoea.kernels import dominance
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler.lanes import padded
from lsmoea.kernels.variation import mutation_sites
from lsmoea.operators.decomposition import neighbourhoods, sweep, sweep_weights, tchebycheff
from lsmoea.operators.selection import survive, tournament
from lsmoea.operators.variation import differential

SWEEPS = 20  # at the start, and in each cycle besides those that match the cost of the analysis


@dataclass(frozen=True, kw_only=True)
class LERD(Algorithm):
    """LERD, which evolves masks that split the variables in two, and optimises each part in turn.

    A run can end only between cycles, each of which costs some 5,000 evaluations. Give `minimize`
    ``strict_budget=True`` to stay within a budget. Over half of the evaluations are made one at a
    time, so workers help little.

    Parameters
    ----------
    population_size : int, default 100
        It is rounded down to a number of weight vectors, which must be at least 11.
    masks : int, default 10
        The number of masks that evolve.
    mask_generations : int, default 20
        The generations of masks in each cycle.
    samples : int, default 3
        The evaluations that score one mask.

    Raises
    ------
    InputError
        If a parameter is unknown, of the wrong type or out of range.

    References
    ----------
    .. [1] C. He, R. Cheng, L. Li, K. C. Tan and Y. Jin, "Large-Scale Multiobjective Optimization
       via Reformulated Decision Variable Analysis", IEEE Transactions on Evolutionary Computation,
       28(1), 47-61, 2024.

    Examples
    --------
    >>> import lsmoea
    >>> problem = lsmoea.get_problem("DTLZ2", n_obj=2, n_var=30)
    >>> lsmoea.minimize(problem, lsmoea.LERD(), evaluations=5000, seed=1).evaluations
    7430
    """

    masks: int = at_least(1, default=10)
    mask_generations: int = at_least(0, default=20)
    samples: int = at_least(1, default=3)

    def real_population_size(self, n_obj: int) -> int:
        return len(sweep_weights(n_obj, self.population_size))

    def search(self, run: Run) -> Iterator[Population]:
        vectors = sweep_weights(run.n_obj, self.population_size)
        n = len(vectors)
        population = decompose(run, run.initial_population(n), vectors, SWEEPS)
        masks = np.zeros((self.masks, padded(run.n_var)))
        masks[:, : run.n_var] = run.random.uniform(self.masks, run.n_var) < 0.5
        while True:
            yield population
            before = run.evaluations
            masks, population = self._analyse(run, population, masks)
            extra_sweeps = math.ceil((run.evaluations - before) / n)
            for mask in masks:
                population = generation(run, population, mask)
                population = generation(run, population, 1.0 - mask)
            population = decompose(run, population, vectors, SWEEPS + extra_sweeps)

    def _analyse(
        self, run: Run, population: Population, masks: Floats
    ) -> tuple[Floats, Population]:
        """Evolve the masks by NSGA-II. All samples that scored them compete with the population."""
        closeness = closeness_for(population)
        best = int(population.rows[closeness(population).argmin()])
        ranges = kernels.variable_ranges(run.pool.X, population.rows, run.n_var)
        candidates = [population]

        def score(masks: Floats) -> Floats:
            """The closeness of each mask's best sample, and the number of its set bits."""
            samples, state = run.pool.allocate(self.samples * len(masks)), run.random.state
            kernels.fill_samples(
                run.pool.X, best, masks, ranges, samples.ids, run.box, run.n_var, state
            )
            candidates.append(run.evaluate(samples))
            nearest = closeness(samples).reshape(len(masks), -1).min(axis=1)
            return np.column_stack((nearest, masks.sum(axis=1)))

        scores = score(masks)
        _, ranks, crowding = dominance.survivors(scores, self.masks)
        for _ in range(self.mask_generations):
            parents = dominance.tournaments(ranks, crowding, 2 * self.masks, run.random.state)
            children = _child_masks(run, masks, parents)
            scores = np.concatenate((scores, score(children)))
            kept, ranks, crowding = dominance.survivors(scores, self.masks)
            masks, scores = np.concatenate((masks, children))[kept], scores[kept]
        return masks, survive(concatenate(candidates), len(population)).members


def closeness_for(population: Population) -> Callable[[Population], Floats]:
    """The sum of objectives that are scaled by their ranges in this population. Less is better."""
    F = population.without_failures().F
    lowest, spans = F.min(axis=0), np.ptp(F, axis=0) + 1e-6
    # `cumsum` adds from left to right, so its bits are portable.
    return lambda members: ((members.F - lowest) / spans).cumsum(axis=1)[:, -1]


def _child_masks(run: Run, masks: Floats, parents: Ints) -> Floats:
    """One child for each pair, by one-point crossover. Each bit flips with probability 1 / D."""
    first, second = parents.reshape(2, -1)
    children, n_var = masks[second], run.n_var
    for i, last in enumerate(run.random.integers(n_var, len(first))):
        children[i, : last + 1] = masks[first[i], : last + 1]
    flipped = np.divmod(mutation_sites(len(first) * n_var, 1 / n_var, run.random.state), n_var)
    children[flipped] = 1.0 - children[flipped]
    return children


def generation(run: Run, population: Population, mask: Floats) -> Population:
    """Children copy the winners of tournaments, but take the masked variables from DE.

    Quirk: the base of child i is member i and not its winner, and mutation almost never fires.
    An empty mask still charges a copy of each winner.
    """
    n, n_masked = len(population), int(mask[: run.n_var].sum())
    winners = tournament(run, population, n, closeness_for(population)(population))
    first, second = (population[run.random.integers(n, n)] for _ in range(2))
    rate = min(1.0, run.n_obj / (2 * max(n_masked, 1) * run.n_var))
    children = differential(run, population, first, second, rate=rate)
    kernels.copy_unmasked(run.pool.X, winners.ids, children.ids, mask, run.n_var)
    return survive(population + run.evaluate(children), n).members


def decompose(run: Run, population: Population, vectors: Floats, sweeps: int) -> Population:
    """Sweeps of MOEA/D, with weights that are scaled to the population's ranges.

    Quirk: one child may replace all members, and a range may be 0.
    """
    F = population.without_failures().F
    weights, ideal = vectors * np.ptp(F, axis=0), F.min(axis=0)
    values = tchebycheff(population.F[:, None], weights, ideal, "quotient")
    population = population[_matched(values)]
    neighbours = neighbourhoods(weights)
    for _ in range(sweeps):
        population, ideal = sweep(run, population, weights, neighbours, ideal, form="quotient")
    return population


def _matched(values: Floats) -> Ints:
    """Each weight's member. In turn, member i takes the free weight k of least values[i, k]."""
    holders = np.full(len(values), -1)
    for member, preferences in enumerate(np.argsort(values, axis=1, kind="stable")):
        holders[preferences[holders[preferences] < 0][0]] = member
    return holders

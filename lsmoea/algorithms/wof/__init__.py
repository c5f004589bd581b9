"""WOF, the weighted optimisation framework (Zille, Ishibuchi, Mostaghim and Nojima, 2018).

It embeds NSGA-II throughout, as in PlatEMO 3.5 with the random choice of optimiser turned off.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from lsmoea.algorithms.wof import kernels
from lsmoea.core.algorithm import Algorithm, at_least, share
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels import angles, dominance, variation
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler.lanes import padded
from lsmoea.operators import nsga2
from lsmoea.operators.selection import rank, survive, tournament
from lsmoea.operators.variation import genetic

GROUPS = 4
WEIGHT_INDIVIDUALS = 10
LARGEST_WEIGHT = 2.0


@dataclass(frozen=True, kw_only=True)
class WOF(Algorithm):
    """NSGA-II in turn with a search for four weights, each of which scales a group of variables.

    Parameters
    ----------
    population_size : int, default 100
        The number of members, at least 4.
    block_evaluations : int, default 1000
        The length of a block of NSGA-II, which the authors call t1.
    search_evaluations : int, default 500
        The allowance of a search for weights (t2), at least 10.
    first_phase : float, default 0.5
        The share of the budget after which only NSGA-II runs (delta), in (0, 1].
    weight_search : {"platemo", "repaired"}, default "platemo"
        The default has the fault that the LSMOEA-DVS paper's numbers contain, and tries one point a
        generation. "repaired" is NSGA-II on the weights, as WOF's authors describe.

    Raises
    ------
    InputError
        If a parameter is unknown, of the wrong type or out of range.

    References
    ----------
    .. [1] H. Zille, H. Ishibuchi, S. Mostaghim and Y. Nojima, "A Framework for Large-Scale
       Multiobjective Optimization Based on Problem Transformation", IEEE Transactions on
       Evolutionary Computation, 22(2), 260-275, 2018.

    Examples
    --------
    >>> import lsmoea
    >>> problem = lsmoea.get_problem("DTLZ2", n_obj=2, n_var=30)
    >>> result = lsmoea.minimize(problem, lsmoea.WOF(first_phase=0.3), evaluations=1000, seed=1)
    >>> result.X.shape[1], result.F.shape[1]
    (30, 2)
    """

    block_evaluations: int = at_least(1, default=1000)
    search_evaluations: int = at_least(WEIGHT_INDIVIDUALS, default=500)
    first_phase: float = share(default=0.5)
    weight_search: Literal["platemo", "repaired"] = "platemo"

    def search(self, run: Run) -> Iterator[Population]:
        population = run.initial_population(self.population_size)
        while run.evaluations < self.first_phase * run.budget:
            population = self.block(run, population)
            yield population
            candidates = population
            for pivot in pick(population.raw_F):
                candidates = candidates + self.weighted(run, population, population[pivot])
            population = survive(self.merge(run, candidates), self.population_size).members.stored()
            yield population
        while True:
            yield population
            population = self.block(run, population)

    def block(self, run: Run, population: Population) -> Population:
        ranked, end = rank(population), run.evaluations + self.block_evaluations
        while run.evaluations < end:
            ranked = nsga2.generation(run, ranked)
        return ranked.members

    def weighted(self, run: Run, population: Population, pivot: Population) -> Population:
        """The population under the best weights found for a pivot, and the pivot under all."""
        groups = Groups(run, pivot)
        weights, solutions = self.search_weights(run, groups, pivot)
        best = np.repeat(weights[pick(solutions.raw_F)], len(population), axis=0)
        everyone = population[np.arange(len(best)) % len(population)]
        return run.evaluate(groups.transform(everyone, best)) + run.evaluate(solutions)

    def search_weights(
        self, run: Run, groups: Groups, pivot: Population
    ) -> tuple[Floats, Population]:
        """NSGA-II on weights; returns them, and the pivot under each.

        Quirk: in PlatEMO each child is handed the whole brood as its genes. Its weights are then
        the first weight of the brood's first four rows, so all children are the same point, and
        the mating pool grows up to tenfold a generation. Only that first column is kept here.
        """
        faulty, size, state = self.weight_search == "platemo", WEIGHT_INDIVIDUALS, run.random.state
        weights = LARGEST_WEIGHT * run.random.uniform(size, GROUPS)
        genes = list(weights[:, None, :1] if faulty else weights[:, None])
        first = run.evaluate(groups.transform(pivot, weights))
        values, (_, ranks, crowding) = first.values, dominance.survivors(first.raw_F, size)
        end = run.evaluations + self.search_evaluations - size
        while run.evaluations < end:
            winners = dominance.tournaments(ranks, crowding, size, state)
            parents = np.concatenate([genes[i] for i in winners])
            brood = genetic_on_table(run, parents, LARGEST_WEIGHT, mutation_rate=1 / GROUPS)
            if faulty:
                trials = np.repeat(brood[:GROUPS].T, len(brood), axis=0)
                child = run.evaluate(groups.transform(pivot, trials[:1]))
                children = child + run.evaluate(child[np.zeros(len(brood) - 1, dtype=np.int64)])
                genes += [brood] * len(brood)
            else:
                trials, children = brood, run.evaluate(groups.transform(pivot, brood))
                genes += list(brood[:, None])
            weights = np.concatenate([weights, trials])
            values = np.concatenate([values, children.values])
            F = np.ascontiguousarray(values[:, : run.n_obj])
            kept, ranks, crowding = dominance.survivors(F, size)
            weights, values, genes = weights[kept], values[kept], [genes[i] for i in kept]
        solutions = groups.transform(pivot, weights)
        solutions.values = values
        return weights, solutions

    def merge(self, run: Run, candidates: Population) -> Population:
        """One candidate per objective vector, refilled with children if too few are left."""
        everyone = np.arange(len(candidates))
        candidates = candidates[dominance.distinct_sorted(candidates.raw_F, everyone, run.n_obj)]
        if (missing := self.population_size - len(candidates)) > 0:
            children = genetic(run, tournament(run, rank(candidates), missing + 1))
            candidates = candidates + run.evaluate(children)[:missing]
        return candidates


def pick(F: Floats) -> Ints:
    """The member nearest in angle to each axis, and to the diagonal.

    Quirk: the objectives are raw, dominance is ignored, and a member may be picked repeatedly.
    """
    directions = np.vstack([np.eye(F.shape[1]), np.ones(F.shape[1])])
    return np.nan_to_num(angles.cosines(directions, F), nan=-np.inf).argmax(axis=1)


class Groups:
    """The variables in four groups, ordered by their value in a pivot. Quirk: the raw value."""

    def __init__(self, run: Run, pivot: Population) -> None:
        self.run, self.group_of = run, np.zeros(run.box.shape[1])
        sizes = [run.n_var // GROUPS] * (GROUPS - 1)
        order = np.argsort(pivot.X[0], kind="stable")
        self.group_of[order] = np.repeat(range(GROUPS), [*sizes, run.n_var - sum(sizes)])

    def transform(self, members: Population, weights: Floats) -> Population:
        """psi of each member (or of the only one) under each row of weights.

        A weight below 1 moves its group toward the lower bound, and one above toward the upper.
        """
        run, members = self.run, members.stored()

        def table() -> kernels.Transformation:  # The pool's array may be replaced as it grows.
            return run.pool.X, members.ids, weights, self.group_of, run.box, run.n_var

        return run.pool.defer(
            len(weights),
            lambda *where: kernels.apply_weights(table(), *where),
            lambda *what: kernels.evaluate_weighted(table(), *what),
        )


def genetic_on_table(run: Run, parents: Floats, upper: float, mutation_rate: float) -> Floats:
    """`genetic` for rows of numbers in [0, upper]. Each half of the table is one long vector."""
    half, columns = len(parents) // 2, parents.shape[1]
    length, state, rows = half * columns, run.random.state, np.arange(4)
    memory = np.zeros((6, padded(length)))
    X, box = memory[:4], memory[4:]
    X[:2, :length], box[1] = parents[: 2 * half].reshape(2, length), upper
    first, second, plus, minus = rows[:, None]
    rate, index = variation.CROSSOVER_RATE, variation.INDEX
    variation.crossover(X, first, second, plus, minus, box, length, rate, index, state)
    variation.mutate_rows(X, rows[2:], box, length, mutation_rate, index, state)
    return X[2:, :length].reshape(2 * half, columns)

"""Simulated binary crossover (SBX) and polynomial mutation (PM). Children are not evaluated."""

import numpy as np

from lsmoea.core.population import Population, aligned_rows
from lsmoea.core.run import Run
from lsmoea.kernels import dominance, variation
from lsmoea.kernels.arrays import Floats


def crossover(
    run: Run, parents: Population, count: int, variable_rate: float = 0.5, clip: bool = True
) -> Population:
    """Mate the first half of the parents with the second half.

    The children are the first `count` of this list: each pair's c+, then each pair's c-.
    """
    rows, half = parents.rows, len(parents) // 2
    children = run.pool.allocate(count)
    box = run.box if clip else np.repeat([[-np.inf], [np.inf]], run.box.shape[1], axis=1)
    variation.crossover(
        run.pool.X,
        rows[:half],
        rows[half:],
        children.ids[:half],
        children.ids[half:],
        box,
        run.n_var,
        variable_rate,
        run.random.state,
    )
    return children


def mutate(run: Run, members: Population, in_place: bool = False) -> Population:
    """Mutate each variable with probability 1/D. A member left as it was keeps its objectives."""
    rows, state = members.rows, run.random.state
    sites = variation.mutation_sites(len(rows) * run.n_var, 1 / run.n_var, state)
    if not in_place:
        changed = variation.members_hit(sites, run.n_var)
        copies = run.pool.allocate(len(changed))
        variation.copy_clipped(run.pool.X, rows[changed], copies.ids, run.box, run.n_var)
        members = Population(run.pool, rows.copy(), members.F.copy())
        members.ids[changed], members.F[changed] = copies.ids, np.nan
    variation.mutate(run.pool.X, members.ids, sites, run.box, run.n_var, state)
    return members


def genetic(run: Run, parents: Population) -> Population:
    """SBX, clipping and PM: two children for each pair of parents."""
    return mutate(run, crossover(run, parents, len(parents) // 2 * 2), in_place=True)


def genetic_on_table(run: Run, parents: Floats, upper: float, mutation_rate: float) -> Floats:
    """`genetic` for rows of numbers in [0, upper]. Each half of the table is one long vector."""
    half, columns = len(parents) // 2, parents.shape[1]
    length, state, rows = half * columns, run.random.state, np.arange(4)
    X, box = aligned_rows(4, length), aligned_rows(2, length)
    X[:2, :length], box[1] = parents[: 2 * half].reshape(2, length), upper
    variation.crossover(X, rows[:1], rows[1:2], rows[2:3], rows[3:], box, length, 0.5, state)
    sites = variation.mutation_sites(2 * length, mutation_rate, state)
    variation.mutate(X, rows[2:], sites, box, length, state)
    return X[2:, :length].reshape(2 * half, columns)


def distinct(run: Run, members: Population) -> Population:
    """One of each distinct vector, in lexicographic order."""
    rows = members.rows
    return members[dominance.distinct_sorted(run.pool.X, rows, run.n_var)]

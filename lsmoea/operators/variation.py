"""Simulated binary crossover (SBX) and polynomial mutation (PM). Children are not evaluated."""

from functools import lru_cache

import numpy as np

from lsmoea.core.errors import InputError, whole_number
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels import variation
from lsmoea.kernels.arrays import Floats
from lsmoea.kernels.variation import CROSSOVER_RATE


def crossover(
    run: Run,
    parents: Population,
    count: int,
    variable_rate: float = CROSSOVER_RATE,
    clip: bool = True,
) -> Population:
    """Mate the first half of the parents with the second half.

    The children are the first `count` of this list: each pair's c+, then each pair's c-.
    """
    run.pool.require_own("crossover", parents)
    half = len(parents.ids) // 2
    if whole_number("count", count, 0) > 2 * half:
        raise InputError(f"{len(parents)} parents have at most {2 * half} children, not {count}.")
    if not 2**-53 <= variable_rate < 1:
        raise InputError(f"variable_rate must be above 0 and below 1, not {variable_rate!r}.")
    rows, children = parents.rows, run.pool.allocate(count)
    plus, minus, state = children.ids[:half], children.ids[half:], run.random.state
    box = run.box if clip else _unbounded(run.box.shape[1])
    variation.crossover(
        run.pool.X, rows, rows[half:], plus, minus, box, run.n_var, variable_rate, state
    )
    return children


@lru_cache(maxsize=1)
def _unbounded(length: int) -> Floats:
    return np.repeat([[-np.inf], [np.inf]], length, axis=1)


def mutate(run: Run, members: Population, in_place: bool = False) -> Population:
    """Apply polynomial mutation, of index 20, to each variable with probability 1 / `n_var`.

    Parameters
    ----------
    run : Run
        The run whose members these are, and whose random numbers are used.
    members : Population
        The members to mutate.
    in_place : bool, default False
        Whether `members` itself becomes the result. No other population changes either way.

    Returns
    -------
    Population
        The mutants, to be evaluated. One that is left as it was keeps its objectives.

    Raises
    ------
    InputError
        If the members belong to another run.

    Examples
    --------
    >>> import lsmoea
    >>> run = lsmoea.Run(lsmoea.get_problem("DTLZ2", n_obj=2, n_var=5), budget=100, seed=1)
    >>> parents = run.initial_population(10)
    >>> len(run.evaluate(lsmoea.operators.mutate(run, parents)))
    10
    """
    run.pool.require_own("mutate", members)
    mutants = members.stored().copy()
    pool, state = run.pool, run.random.state
    rows, spare = mutants.ids, pool.free_rows(len(mutants.ids))
    moved = variation.mutate_copies(pool.X, rows, mutants.raw_F, spare, run.box, run.n_var, state)
    pool.take(moved)
    if mutants.details is not None:
        mutants.details[mutants.ids != members.ids] = np.nan
    if not in_place:
        return mutants
    members.ids, members.raw_F, members.details = mutants.ids, mutants.raw_F, mutants.details
    return members


def mutate_fresh(run: Run, children: Population) -> Population:
    """`mutate` without copying, for rows just written, which no other population refers to."""
    n_var = run.n_var
    variation.mutate_rows(run.pool.X, children.ids, run.box, n_var, 1 / n_var, run.random.state)
    return children


def genetic(run: Run, parents: Population) -> Population:
    """Breed by simulated binary crossover, clipping and polynomial mutation.

    Parameters
    ----------
    run : Run
        The run whose members these are, and whose random numbers are used.
    parents : Population
        Of n parents, number i mates with number i + n // 2. An odd last one is left out.

    Returns
    -------
    Population
        Two children for each pair, not yet evaluated.

    Raises
    ------
    InputError
        If the parents belong to another run.

    Examples
    --------
    >>> import lsmoea
    >>> run = lsmoea.Run(lsmoea.get_problem("DTLZ2", n_obj=2, n_var=5), budget=100, seed=1)
    >>> parents = run.initial_population(11)
    >>> len(run.evaluate(lsmoea.operators.genetic(run, parents)))
    10
    """
    run.pool.require_own("genetic", parents)
    return mutate_fresh(run, crossover(run, parents, len(parents.ids) // 2 * 2))

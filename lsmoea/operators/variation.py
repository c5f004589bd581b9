"""Simulated binary crossover (SBX), differential evolution and polynomial mutation (PM).

Children are not evaluated.
"""

import math
from functools import lru_cache

import numpy as np

from lsmoea.core.errors import InputError, real_number, whole_number
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels import variation
from lsmoea.kernels.arrays import Floats
from lsmoea.kernels.variation import CROSSOVER_RATE, DIFFERENTIAL_WEIGHT, INDEX

_LARGEST_INDEX = 1e6


def crossover(
    run: Run,
    parents: Population,
    count: int,
    variable_rate: float = CROSSOVER_RATE,
    clip: bool = True,
    index: float = INDEX,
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
    index = real_number("index", index, 0, _LARGEST_INDEX)
    rows, children = parents.rows, run.pool.allocate(count)
    plus, minus, state = children.ids[:half], children.ids[half:], run.random.state
    box = run.box if clip else _unbounded(run.box.shape[1])
    variation.crossover(
        run.pool.X, rows, rows[half:], plus, minus, box, run.n_var, variable_rate, index, state
    )
    return children


@lru_cache(maxsize=1)
def _unbounded(length: int) -> Floats:
    return np.repeat([[-np.inf], [np.inf]], length, axis=1)


def _mutation(run: Run, rate: float | None, index: float) -> tuple[float, float]:
    """The checked rate and index of polynomial mutation."""
    rate = 1 / run.n_var if rate is None else real_number("rate", rate, 0, 1)
    return rate, real_number("index", index, 0, _LARGEST_INDEX)


def mutate(
    run: Run,
    members: Population,
    in_place: bool = False,
    *,
    index: float = INDEX,
    rate: float | None = None,
) -> Population:
    """Apply polynomial mutation.

    Parameters
    ----------
    run : Run
        The run whose members these are, and whose random numbers are used.
    members : Population
        The members to mutate.
    in_place : bool, default False
        Whether `members` itself becomes the result. No other population changes either way.
    index : float, default 20
        The distribution index, from 0 up. A larger one gives smaller steps.
    rate : float, optional
        The probability that a variable mutates. The default is 1 / `n_var`.

    Returns
    -------
    Population
        The mutants, to be evaluated. One that is left as it was keeps its objectives.

    Raises
    ------
    InputError
        If the members belong to another run, or a number is out of range.

    Examples
    --------
    >>> import lsmoea
    >>> run = lsmoea.Run(lsmoea.get_problem("DTLZ2", n_obj=2, n_var=5), budget=100, seed=1)
    >>> parents = run.initial_population(10)
    >>> len(run.evaluate(lsmoea.operators.mutate(run, parents)))
    10
    """
    run.pool.require_own("mutate", members)
    settings = _mutation(run, rate, index)
    mutants = members.stored().copy()
    pool, state = run.pool, run.random.state
    rows, spare = mutants.ids, pool.free_rows(len(mutants.ids))
    moved = variation.mutate_copies(
        pool.X, rows, mutants.raw_F, spare, run.box, run.n_var, *settings, state
    )
    pool.take(moved)
    if mutants.details is not None:
        mutants.details[mutants.ids != members.ids] = np.nan
    if not in_place:
        return mutants
    members.ids, members.raw_F, members.details = mutants.ids, mutants.raw_F, mutants.details
    return members


def mutate_fresh(
    run: Run, children: Population, rate: float | None = None, index: float = INDEX
) -> Population:
    """`mutate` without copying, for rows just written, which no other population refers to."""
    settings = _mutation(run, rate, index)
    variation.mutate_rows(run.pool.X, children.ids, run.box, run.n_var, *settings, run.random.state)
    return children


def genetic(
    run: Run,
    parents: Population,
    *,
    index: float = INDEX,
    rate: float | None = None,
    mutation_index: float | None = None,
) -> Population:
    """Breed by simulated binary crossover, clipping and polynomial mutation.

    Parameters
    ----------
    run : Run
        The run whose members these are, and whose random numbers are used.
    parents : Population
        Of n parents, number i mates with number i + n // 2. An odd last one is left out.
    index : float, default 20
        The distribution index, from 0 up. A larger one keeps children nearer to their parents.
    rate : float, optional
        The probability that a variable mutates. The default is 1 / `n_var`.
    mutation_index : float, optional
        The distribution index of the mutation, if it differs from that of the crossover.

    Returns
    -------
    Population
        Two children for each pair, not yet evaluated.

    Raises
    ------
    InputError
        If the parents belong to another run, or a number is out of range.

    Examples
    --------
    >>> import lsmoea
    >>> run = lsmoea.Run(lsmoea.get_problem("DTLZ2", n_obj=2, n_var=5), budget=100, seed=1)
    >>> parents = run.initial_population(11)
    >>> len(run.evaluate(lsmoea.operators.genetic(run, parents)))
    10
    """
    run.pool.require_own("genetic", parents)
    children = crossover(run, parents, len(parents.ids) // 2 * 2, index=index)
    return mutate_fresh(run, children, rate, index if mutation_index is None else mutation_index)


def differential(
    run: Run,
    base: Population,
    first: Population,
    second: Population,
    *,
    weight: float = DIFFERENTIAL_WEIGHT,
    index: float = INDEX,
    rate: float | None = None,
) -> Population:
    """Breed by differential evolution: base + weight (first - second), clipped and mutated.

    Every variable moves, so the crossover rate is 1. The three parents need not differ.

    Parameters
    ----------
    run : Run
        The run whose members these are, and whose random numbers are used.
    base, first, second : Population
        Equally many parents. Child i is made of member i of each.
    weight : float, default 0.5
        The factor F of the difference, from 0 up.
    index : float, default 20
        The distribution index of the polynomial mutation.
    rate : float, optional
        The probability that a variable mutates. The default is 1 / `n_var`, and 0 mutates none.

    Returns
    -------
    Population
        One child for each member of `base`, not yet evaluated.

    Raises
    ------
    InputError
        If the parents are another run's or not equally many, or a number is out of range.

    Examples
    --------
    >>> import lsmoea
    >>> run = lsmoea.Run(lsmoea.Problem(lambda X: X, 0, 9, n_var=2, n_obj=2), budget=100, seed=1)
    >>> a, b, c = run.adopt([1, 8]), run.adopt([5, 5]), run.adopt([3, 1])
    >>> lsmoea.operators.differential(run, a, b, c, rate=0).X.tolist()
    [[2.0, 9.0]]
    """
    parents = base, first, second
    for part in parents:
        run.pool.require_own("differential", part)
    if not len(base) == len(first) == len(second):
        sizes = f"{len(base)}, {len(first)} and {len(second)}"
        raise InputError(f"differential needs three populations of one size, not of {sizes}.")
    weight = real_number("weight", weight, 0, math.inf)
    a, b, c = (part.rows for part in parents)
    children = run.pool.allocate(len(base))
    variation.differential(run.pool.X, a, b, c, children.ids, weight, run.box, run.n_var)
    return mutate_fresh(run, children, rate, index)

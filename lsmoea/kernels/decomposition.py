"""Tchebycheff's function, and MOEA/D's sweep, in which each child depends on the last."""

import numpy as np

from lsmoea.kernels.arrays import Bits, Floats, Ints
from lsmoea.kernels.compiler.evaluator import Evaluator, call_evaluator
from lsmoea.kernels.compiler.jit import inline, kernel
from lsmoea.kernels.compiler.lanes import minimum
from lsmoea.kernels.random import draw, permutation
from lsmoea.kernels.variation import DIFFERENTIAL_WEIGHT, INDEX, differential, mutate_rows

LOCAL_SHARE = 0.9  # of the children, whose parents and rivals are the member's neighbours
Breeding = tuple[Ints, Floats, int, Bits]  # neighbours, box, n_var, state
# weights, ideal, whether the weights divide, cap, and the largest objective of a feasible member
Replacing = tuple[Floats, Floats, bool, int, float]


@inline
def _value(F: Floats, i: int, weights: Floats, k: int, ideal: Floats, divides: bool) -> float:
    """Tchebycheff's function of F[i] and weights[k]. Quirk: it skips a term that is 0/0."""
    largest = -1.0
    for m in range(len(ideal)):
        gap = abs(F[i, m] - ideal[m])
        term = gap / weights[k, m] if divides else gap * weights[k, m]
        largest = term if term > largest else largest
    return largest if largest >= 0.0 else np.nan


@kernel
def tchebycheff(F: Floats, weights: Floats, ideal: Floats, divides: bool) -> Floats:
    """The value of each row of F with the same row of the weights."""
    values = np.empty(len(F))
    for i in range(len(F)):
        values[i] = _value(F, i, weights, i, ideal, divides)
    return values


@kernel
def make_child(X: Floats, members: Ints, i: int, child: Ints, breeding: Breeding) -> Ints:
    """Write the child of member i into the one row `child`, and return its shuffled mating pool."""
    neighbours, box, n_var, state = breeding
    if draw(state) < LOCAL_SHARE:
        pool = permutation(state, neighbours.shape[1])
        for k in range(len(pool)):
            pool[k] = neighbours[i, pool[k]]
    else:
        pool = permutation(state, len(members))
    first, second = members[pool[0] :], members[pool[1] :]
    differential(X, members[i:], first, second, child, DIFFERENTIAL_WEIGHT, box, n_var)
    mutate_rows(X, child, box, n_var, 1 / n_var, INDEX, state)
    return pool


@kernel
def replace(holders: Ints, F: Floats, child: int, pool: Ints, replacing: Replacing) -> None:
    """Update the ideal point with F[child], and let it take the weights for which it is no worse.

    holders[k] is the row of F that holds weight k. If either is infeasible, less violation wins.
    """
    weights, ideal, divides, cap, largest_feasible = replacing
    if F[child, 0] == np.inf:
        return
    for m in range(len(ideal)):
        ideal[m] = minimum(F[child, m], ideal[m])
    taken = 0
    for k in pool:
        new, old = F[child, 0], F[holders[k], 0]
        if max(new, old) <= largest_feasible:
            new = _value(F, child, weights, k, ideal, divides)
            old = _value(F, holders[k], weights, k, ideal, divides)
        if new <= old and taken < cap:
            holders[k] = child
            taken += 1


@kernel
def sweep(
    X: Floats,
    rows: Ints,
    F: Floats,
    holders: Ints,
    breeding: Breeding,
    replacing: Replacing,
    evaluator: Evaluator,
) -> None:
    """Make and evaluate all children. `rows` and F list the members, and then their children."""
    address, settings, tables = evaluator
    n = len(holders)
    members = rows[:n].copy()
    for i in range(n):
        child = rows[n + i : n + i + 1]
        pool = make_child(X, members, i, child, breeding)
        call_evaluator(address, X, child, F[n + i : n + i + 1], settings, tables)
        replace(holders, F, n + i, pool, replacing)
        for k in pool:
            members[k] = rows[holders[k]]

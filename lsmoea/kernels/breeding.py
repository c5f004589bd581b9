"""Whole steps of a genetic algorithm, each one call from Python."""

import numpy as np

from lsmoea.kernels.arrays import Bits, Floats, Ints
from lsmoea.kernels.compiler.jit import kernel
from lsmoea.kernels.dominance import tournaments
from lsmoea.kernels.variation import crossover, mutate_rows


@kernel
def breed(
    X: Floats,
    members: Ints,
    ranks: Ints,
    crowding: Floats,
    children: Ints,
    n_obj: int,
    box: Floats,
    n_var: int,
    state: Bits,
) -> Floats:
    """One tournament per member, then crossover and mutation. Returns objectives of NaN."""
    parents, half = tournaments(ranks, crowding, len(members), state), len(members) // 2
    for k in range(len(parents)):
        parents[k] = members[parents[k]]
    crossover(X, parents, parents[half:], children[:half], children[half:], box, n_var, 0.5, state)
    mutate_rows(X, children, box, n_var, 1 / n_var, state)
    unknown = np.empty(len(children) * n_obj)
    for k in range(len(unknown)):
        unknown[k] = np.nan
    return unknown.reshape((len(children), n_obj))

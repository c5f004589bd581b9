"""New solutions as linear combinations of known ones."""

import numpy as np

from lsmoea.algorithms.own import kernels
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels.arrays import Floats, Ints


def mixtures(run: Run, terms: Ints, shares: Floats) -> Population:
    """Make one member for each row of `terms`, by the formula of `kernels.fill_mixtures`."""
    members = run.pool.allocate(len(terms))
    kernels.fill_mixtures(run.pool.X, terms, shares, run.box, members.ids)
    return members


def differential(run: Run, members: Population, count: int) -> Population:
    """Make members by differential mutation; every second one moves towards another member."""
    terms = members.rows[run.random.integers(len(members), 3 * count).reshape(count, 3)]
    terms[::2, 2] = terms[::2, 0]
    return mixtures(run, terms, np.square(run.random.uniform(count, 1)))

"""New solutions as linear combinations of known ones."""

import numpy as np

from lsmoea.algorithms.own import kernels
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.kernels.arrays import Floats, Ints


def mixtures(run: Run, terms: Ints, shares: Floats) -> Population:
    """Member i is row terms[i, 0] of the pool, plus shares of the differences of pairs of rows."""
    members = run.pool.allocate(len(terms))
    kernels.fill_mixtures(run.pool.X, terms, shares, run.box, members.ids)
    return members


def differential(run: Run, members: Population, count: int) -> Population:
    """Members moved by a share of the difference of two others, or towards one other."""
    terms = members.rows[run.random.integers(len(members), 3 * count).reshape(count, 3)]
    terms[::2, 2] = terms[::2, 0]
    return mixtures(run, terms, np.square(run.random.uniform(count, 1)))

"""A generation of NSGA-II, which LSMOF, WOF and FDV embed."""

import numpy as np

from lsmoea.core.population import Population, evaluated_F
from lsmoea.core.run import Run
from lsmoea.kernels import dominance, variation
from lsmoea.operators.selection import Ranked, survive, tournament
from lsmoea.operators.variation import genetic

_DTYPES = np.dtype(np.int64), np.dtype(np.float64)


def breed(run: Run, parents: Ranked) -> Population:
    """One tournament per member, then crossover and mutation."""
    if _is_plain(run, parents):
        return _breed_plain(run, parents)
    return genetic(run, tournament(run, parents, len(parents.members)))


def replace(run: Run, parents: Ranked, children: Population) -> Ranked:
    """Evaluate the children, and keep the best of both generations."""
    members, children = parents.members, run.evaluate(children)
    if children.recipes or not _is_plain(run, parents):
        return survive(members + children, len(members))
    return _survive_plain(members, children)


def generation(run: Run, parents: Ranked) -> Ranked:
    """Breed children from the parents, and keep the best of both."""
    return replace(run, parents, breed(run, parents))


def _breed_plain(run: Run, parents: Ranked) -> Population:
    (members, ranks, crowding), pool = parents, run.pool
    rows = pool.take(len(members.ids) // 2 * 2)
    F = variation.breed(
        pool.X,
        members.ids,
        ranks,
        crowding,
        rows,
        pool.n_obj,
        run.box,
        pool.n_var,
        run.random.state,
    )
    return Population(pool, rows, F)


def _survive_plain(members: Population, children: Population) -> Ranked:
    ids, F, ranks, crowding = dominance.survivors_of_both(
        members.ids, evaluated_F("survive", members), children.ids, children.raw_F
    )
    return Ranked(Population(members.pool, ids, F), ranks, crowding)


def _is_plain(run: Run, parents: Ranked) -> bool:
    """Whether one kernel can do a whole step: for stored survivors with no constraint values."""
    if type(parents) is not Ranked:
        return False
    members, ranks, crowding = parents
    return (
        type(members) is Population
        and type(ranks) is type(crowding) is np.ndarray
        and ranks.shape == crowding.shape == members.ids.shape
        and (ranks.dtype, crowding.dtype) == _DTYPES
        and members.pool is run.pool
        and members.details is None
        and not members.recipes
    )

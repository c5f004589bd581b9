"""A generation of NSGA-II, which LSMOF, WOF and FDV embed."""

from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.operators.selection import Ranked, survive, tournament
from lsmoea.operators.variation import genetic


def breed(run: Run, parents: Ranked) -> Population:
    """One tournament per member, then crossover and mutation."""
    return genetic(run, tournament(run, parents, len(parents.members)))


def replace(run: Run, parents: Ranked, children: Population) -> Ranked:
    """Evaluate the children, and keep the best of both generations."""
    return survive(parents.members + run.evaluate(children), len(parents.members))


def generation(run: Run, parents: Ranked) -> Ranked:
    return replace(run, parents, breed(run, parents))

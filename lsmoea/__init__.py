"""Large-scale multi-objective optimisation: LSMOEA-DVS, its baselines and their benchmarks."""

from lsmoea import operators
from lsmoea.algorithms import DVS, FDV, LMOCSO, LMOEADS, LSMOF, NSGA2, WOF, Algorithm, get_algorithm
from lsmoea.errors import InputError
from lsmoea.indicators import hv, igd
from lsmoea.optimize import Checkpoint, minimize
from lsmoea.population import Population
from lsmoea.problems import Problem, get_problem
from lsmoea.result import Result, Snapshot
from lsmoea.run import Run

__version__ = "1.0.0"

__all__ = [
    "DVS",
    "FDV",
    "LMOCSO",
    "LMOEADS",
    "LSMOF",
    "NSGA2",
    "WOF",
    "Algorithm",
    "Checkpoint",
    "InputError",
    "Population",
    "Problem",
    "Result",
    "Run",
    "Snapshot",
    "get_algorithm",
    "get_problem",
    "hv",
    "igd",
    "minimize",
    "operators",
]

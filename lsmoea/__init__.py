"""Large-scale multi-objective optimisation: LSMOEA-DVS, its baselines and their benchmarks."""

from lsmoea import _compat, operators
from lsmoea.algorithms import (
    DGEA,
    DVS,
    FDV,
    LERD,
    LMOCSO,
    LMOEADS,
    LSMOF,
    MOEADDE,
    NSGA2,
    SQP,
    WOF,
    Algorithm,
    Auto,
    Descent,
    get_algorithm,
)
from lsmoea.api.ask_tell import Optimizer
from lsmoea.api.checkpoint import Checkpoint
from lsmoea.api.indicators import hv, igd, igd_plus
from lsmoea.api.optimize import minimize
from lsmoea.api.result import Result, Snapshot
from lsmoea.core.errors import InputError
from lsmoea.core.population import Population
from lsmoea.core.run import Run
from lsmoea.problems import Problem, get_problem

__version__ = "1.4.0"

_compat.forward_old_names()

__all__ = [
    "DGEA",
    "DVS",
    "FDV",
    "LERD",
    "LMOCSO",
    "LMOEADS",
    "LSMOF",
    "MOEADDE",
    "NSGA2",
    "SQP",
    "WOF",
    "Algorithm",
    "Auto",
    "Checkpoint",
    "Descent",
    "InputError",
    "Optimizer",
    "Population",
    "Problem",
    "Result",
    "Run",
    "Snapshot",
    "get_algorithm",
    "get_problem",
    "hv",
    "igd",
    "igd_plus",
    "minimize",
    "operators",
]

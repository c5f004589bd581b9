"""pymoo's NSGA-II, with the operators that its manual gives for each kind of variable."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.pm import PM
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize

import lsmoea
from lsmoea.kernels.arrays import Floats


class Wrapped(Problem):
    """A run's values: minimised, with equalities as inequalities, and failures as infeasible."""

    def __init__(self, run: lsmoea.Run) -> None:
        count = run.pool.n_constraints + 1
        super().__init__(run.n_var, run.n_obj, count, xl=run.lower.copy(), xu=run.upper.copy())
        self._run = run

    def _evaluate(self, X: Floats, out: dict[str, Any], *_: Any, **__: Any) -> None:
        members = self._run.evaluate(X.astype(float))
        G = np.column_stack([members.G, 1e30 * (members.F[:, 0] == np.inf)])
        out["F"], out["G"] = (
            np.nan_to_num(V, nan=1e30, posinf=1e30) for V in (members.objectives, G)
        )


class Rounding(Repair):
    def __init__(self, whole: Any) -> None:
        super().__init__()
        self._whole = whole

    def _do(self, problem: Problem, X: Floats, **_: Any) -> Floats:
        return np.where(self._whole, np.clip(np.rint(X), problem.xl + 0.5, problem.xu - 0.5), X)


def nsga2(problem: lsmoea.Problem, budget: int, seed: int) -> Floats:
    """The feasible objectives of its last population, which is smaller on a small budget."""
    whole, options = problem.integrality, {}
    if (
        whole is not None
        and whole.all()
        and (problem.lower == 0).all()
        and (problem.upper == 1).all()
    ):
        sampling, crossover = BinaryRandomSampling(), TwoPointCrossover()
        options = {"sampling": sampling, "crossover": crossover, "mutation": BitflipMutation()}
    elif whole is not None:
        options = {"crossover": SBX(eta=3.0), "mutation": PM(eta=3.0), "repair": Rounding(whole)}
    size = min(100, max(10, budget // 20))
    wrapped, stop = Wrapped(lsmoea.Run(problem, budget, seed)), ("n_gen", budget // size)
    F = minimize(wrapped, NSGA2(pop_size=size, **options), stop, seed=seed).F
    return np.empty((0, problem.n_obj)) if F is None else F

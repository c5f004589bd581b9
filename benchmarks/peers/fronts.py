"""Means to state the peers' problems, and to find their fronts without our optimisers."""

from collections.abc import Callable
from typing import Any

import moocore
import numpy as np
from pymoo.problems import get_problem as pymoo_problem
from scipy.optimize import milp, minimize

import lsmoea
from lsmoea.kernels.arrays import Floats
from lsmoea.problems.foreign import as_problem

T = np.linspace(0, 1, 1001)
Maker = Callable[[], lsmoea.Problem]


def columns(*parts: Floats) -> Floats:
    return np.column_stack(parts)


def with_front(source: object, front: Callable[[], Floats]) -> lsmoea.Problem:
    """pymoo would download these fronts."""
    problem = as_problem(source)
    problem.pareto_front = lambda: moocore.filter_dominated(front())
    return problem


def coarse(problem: lsmoea.Problem, difference: float) -> lsmoea.Problem:
    """Tell SciPy's loop, and no other method, which step suits the problem's precision."""
    problem.difference = difference
    return problem


def by_limits(problem: lsmoea.Problem, starts: int = 6, points: int = 150) -> Floats:
    """A small problem's front, by SLSQP from many starts under limits on the second objective."""
    rng, width = np.random.default_rng(0), problem.upper - problem.lower

    def F(x: Floats) -> Floats:
        return problem.evaluate(problem.lower + x * width)

    def G(x: Floats) -> Floats:
        return problem.evaluate_constraints(problem.lower + x * width)

    def least(weights: Floats, limit: float, solutions: list[Floats]) -> Floats:
        rules = [{"type": "ineq", "fun": lambda p: np.append(-G(p), 1 - F(p)[1] / limit)}]
        box, options = [(0, 1)] * problem.n_var, {"ftol": 1e-12, "maxiter": 300}
        ends = [
            minimize(lambda p: weights @ F(p), p, bounds=box, constraints=rules, options=options).x
            for p in solutions
        ]
        met = [p for p in ends if G(p).max() < 1e-6 and F(p)[1] < limit * (1 + 1e-6)]
        return min(met or solutions[:1], key=lambda p: weights @ F(p))

    scale = abs(F(np.full(problem.n_var, 0.5)))
    first, last = (
        least(weights / scale, 1e30, list(rng.random((5 * starts, problem.n_var))))
        for weights in np.array([[1, 1e-7], [1e-7, 1]])
    )
    solutions = [first]
    for limit in np.geomspace(F(first)[1], F(last)[1], points)[1:-1]:
        guesses = [solutions[-1], *rng.random((starts * (len(solutions) % 10 == 0), problem.n_var))]
        solutions.append(least(np.array([1 / scale[0], 0]), limit, guesses))
    return np.array([F(x) for x in [*solutions, last]])


def linear(
    costs: Floats, rows: Floats, limits: Floats, equalities: int, upper: Floats, integrality: Any
) -> lsmoea.Problem:
    """Two linear costs, with rows @ x <= limits, of which the last are equalities, and x >= 0.

    `milp` gives its front: exactly if the costs are integers, and otherwise at 100 limits.
    """
    table, offsets, count = (
        np.vstack([costs, rows]),
        np.append([0, 0], limits),
        len(rows) - equalities,
    )
    problem = lsmoea.Problem(
        lambda X: X @ table.T - offsets, 0, upper, n_var=table.shape[1], n_obj=2,
        constraints=count, equalities=equalities, integrality=integrality,
    )  # fmt: skip
    floors = np.append(-np.inf, np.where(np.arange(len(rows)) < count, -np.inf, limits))

    def least(weights: list[float], limit: float) -> Floats:
        rules = (table[1:], floors, np.append(limit, limits))
        return (
            costs
            @ milp(weights @ costs, integrality=integrality, bounds=(0, upper), constraints=rules).x
        )

    def front() -> Floats:
        points, last = [least([1, 1e-4], np.inf)], least([1e-4, 1], np.inf)
        step = 0.5 if np.all(integrality) else (points[0][1] - last[1]) / 100
        while points[-1][1] - step > last[1]:
            points.append(least([1, 1e-4], points[-1][1] - step))
        return moocore.filter_dominated(np.array([*points, last]))

    problem.pareto_front = front
    return problem


def mw_front(source: object, position: Callable[[Floats], Floats]) -> Floats:
    """The best feasible points of a fine grid of the first variable and the distance function."""
    found = []
    for distance in np.linspace(1, 1.7, 1401):
        X = np.repeat(position(T)[:, None], source.n_var, axis=1)
        source.g1 = source.g2 = source.g3 = lambda X, g=distance: np.full(len(X), g)
        F, G = source.evaluate(X, return_values_of=["F", "G"])
        found.append(F[(G <= 1e-12).all(axis=1)])
    return np.vstack(found)


def mw(number: int, position: Callable[[Floats], Floats] = lambda t: t) -> Maker:
    name = f"mw{number}"
    return lambda: with_front(pymoo_problem(name), lambda: mw_front(pymoo_problem(name), position))

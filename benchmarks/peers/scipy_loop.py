"""The rival that an engineer would write: SciPy's solvers on weighted sums, with warm starts.

It solves for each end of the front, then for the widest gap from the middle of its neighbours, and
spends the rest on the lines between neighbours. Variables, objectives and constraints are scaled,
one probe serves all functions, and every feasible vector that it evaluates counts for its front.
"""

from contextlib import suppress

import numpy as np
from scipy.optimize import minimize

import lsmoea
from lsmoea.kernels.arrays import Floats

MARGIN = 1e-6  # SLSQP ends a little outside its inequalities.
END_WEIGHT = 0.003
FILLING, MOST_FILLED, SHARE_OF_A_SOLVE = 0.2, 300, 0.28


class Spent(Exception):
    """The evaluations of a solve are used up."""


class Loop:
    def __init__(self, problem: lsmoea.Problem, budget: int, seed: int, step: float) -> None:
        self.run = lsmoea.Run(problem, budget, seed)
        self.step = step
        self.limit = budget
        self.width = self.run.upper - self.run.lower
        self.found = []
        self.n_inequalities = self.run.pool.n_constraints - self.run.n_equalities
        sample = self.run.rng.random((max(4, min(20, budget // 50)), problem.n_var))
        values = self.values(sample)
        self.scale = np.where(np.ptp(values, axis=0) > 0, np.ptp(values, axis=0), 1)
        self.start = sample[(values / self.scale)[:, : self.run.n_obj].sum(axis=1).argmin()]

    def values(self, points: Floats, keep: bool = True) -> Floats:
        if self.run.evaluations + len(points) > self.limit:
            raise Spent
        self.last = members = self.run.evaluate(self.run.lower + points * self.width)
        if keep:
            self.found.append(members.objectives[members.feasible])
        table = np.hstack([members.objectives, members.G[:, : self.n_inequalities], members.H])
        failed = ~np.isfinite(table).all(axis=1)
        table[failed] = 1e6 * getattr(self, "scale", 1e-6)
        return table

    def jacobian(self, point: Floats, values: Floats) -> Floats:
        if self.run.has_jacobian:
            if self.run.evaluations >= self.limit:
                raise Spent
            return self.run.jacobian(self.last)[0] * self.width
        steps = np.where(point + self.step <= 1, self.step, -self.step)
        return (self.values(point + np.diag(steps), keep=False) - values).T / steps

    def solve(self, weights: Floats, start: Floats) -> tuple[Floats, Floats]:
        """The last iterate and its objectives, for these weights of the objectives."""
        n_obj = self.run.n_obj
        known = {}  # each point's values and Jacobian
        last = [start]
        split = n_obj + self.n_inequalities

        def at(point: Floats) -> Floats:
            if point.tobytes() not in known:
                known[point.tobytes()] = [self.values(point[None])[0], None]
            return known[point.tobytes()][0]

        def jacobian_at(point: Floats) -> Floats:
            values, entry = at(point), known[point.tobytes()]
            last[0] = point.copy()
            if entry[1] is None:
                entry[1] = self.jacobian(point, values)
            return entry[1]

        def constraint(kind: str, rows: slice, margin: float) -> dict:
            return {
                "type": kind,
                "fun": lambda point: -at(point)[rows] / sizes[rows] - margin,
                "jac": lambda point: -jacobian_at(point)[rows] / sizes[rows, None],
            }

        at(start)
        with suppress(Spent):
            sizes = np.maximum(np.linalg.norm(jacobian_at(start), axis=1), 1e-12)
            weights = weights / (weights * sizes[:n_obj]).sum() * np.sqrt(len(start))
            constraints = [constraint("ineq", slice(n_obj, split), MARGIN)] * (split > n_obj)
            constraints += [constraint("eq", slice(split, None), 0)] * (split < len(sizes))
            answer = minimize(
                lambda point: weights @ at(point)[:n_obj],
                start,
                jac=lambda point: weights @ jacobian_at(point)[:n_obj],
                method="SLSQP" if constraints else "L-BFGS-B",
                bounds=[(0, 1)] * len(start),
                constraints=constraints,
                options={"maxiter": 10**6, "ftol": 1e-6 if constraints else 1e-10},
            )
            at(answer.x)
            last[0] = answer.x
        return last[0], known[last[0].tobytes()][0][:n_obj]


def neighbours(F: Floats) -> list[tuple[float, int, int]]:
    """The pairs of rows with no third between them, the farthest apart first."""
    F = F / np.maximum(np.ptp(F, axis=0), 1e-100)
    squares = np.square(F[:, None] - F).sum(axis=2)
    linked = np.triu(squares <= (squares[:, None] + squares).min(axis=2), 1)
    return sorted(((squares[a, b] ** 0.5, a, b) for a, b in np.argwhere(linked)), reverse=True)


def weighted_sums(problem: lsmoea.Problem, budget: int, seed: int) -> Floats:
    """The minimised objectives of all feasible vectors that the loop evaluates.

    A coarse or noisy problem names the step of its differences in `difference`.
    """
    loop = Loop(problem, budget, seed, getattr(problem, "difference", 1e-7))
    run = loop.run
    end = budget - min(int(FILLING * budget), MOST_FILLED * (problem.n_obj - 1))
    points, rows, mixes, tried = [], [], [], set()

    def add(weights: Floats, start: Floats) -> None:
        allowance = max(SHARE_OF_A_SOLVE * budget * 3 / (run.n_obj + 1), run.n_var + 3)
        loop.limit = min(budget, run.evaluations + allowance, max(end, run.evaluations + 1))
        point, row = loop.solve(weights, start)
        points.append(point)
        rows.append(row)
        mixes.append(weights)

    for mix in np.maximum(np.eye(run.n_obj), END_WEIGHT):
        add(mix / loop.scale[: run.n_obj], points[-1] if points else loop.start)
    while run.evaluations + run.n_var < end:
        if not (gaps := [gap for gap in neighbours(np.array(rows)) if gap[1:] not in tried]):
            break
        _, a, b = gaps[0]
        tried.add((a, b))
        extent, change = np.maximum(np.ptp(rows, axis=0), 1e-100), rows[a] - rows[b]
        if run.n_obj == 2 and change[0] * change[1] < 0:
            weights = abs(change[::-1])
        else:
            weights = sum(mixes[i] / (mixes[i] @ extent) for i in (a, b))
        add(weights, (points[a] + points[b]) / 2)

    loop.limit = budget
    gaps = neighbours(np.array(rows))
    if count := min(budget - run.evaluations, 2000):
        lengths, ends = np.array([gap[0] + 1e-12 for gap in gaps]), np.array(gaps)[:, 1:]
        edges = np.append(0, lengths.cumsum())
        chosen, shares = np.divmod(
            np.interp((np.arange(count) + 0.5) / count * edges[-1], edges, range(len(edges))), 1
        )
        a, b = np.array(points)[ends[chosen.astype(int)].astype(int).T]
        loop.values(a + shares[:, None] * (b - a))
    return np.vstack(loop.found)

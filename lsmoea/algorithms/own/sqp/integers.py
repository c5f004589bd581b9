"""Whole numbers: rounding a move, and walking by unit steps and swaps."""

import numpy as np

from lsmoea.algorithms.own.anchor import Step
from lsmoea.algorithms.own.sqp.goal import CAP_PRICE, Target
from lsmoea.algorithms.own.sqp.kernels import pair_merits
from lsmoea.algorithms.own.sqp.quadratic import products
from lsmoea.algorithms.own.sqp.space import LARGEST
from lsmoea.algorithms.own.sqp.subproblem import HIGHEST_PRICE, Proposal, Subproblem
from lsmoea.kernels.arrays import Floats, Ints

SWAPPED = 48  # Swaps are sought among so many unit steps: those of least reduced cost.
MOST_REPAIRS, DIVES, DIVE_ROUNDS = 30, 2, 3
TRIED_AT_ONCE = 3
_FIRST, _SECOND = np.triu_indices(SWAPPED, 1)


class UnitSteps:
    """What each step of ±1 would do to the model's values, if their effects add up.

    Step k raises whole-number axis k, and step k + count lowers it. The last does nothing.
    """

    def __init__(self, problem: Subproblem, plan: Proposal) -> None:
        space, model, goal, n_obj = problem.space, problem.model, problem.goal, problem.space.n_obj
        self._axes = axes = np.flatnonzero(space.whole)
        self._units, self._start = space.units[axes], model.point.place[axes]
        self.move, self._multipliers = plan.move.copy(), plan.multipliers
        self.values = model.values + products(model.slopes, self.move)
        self.values += products(model.curvatures, space.whole * self.move * self.move / 2)
        rises = (model.slopes + model.curvatures * self.move)[:, axes].T * self._units[:, None]
        self._bends = model.curvatures[:, axes].T * np.square(self._units[:, None])
        nothing = np.zeros((1, len(model.rows)))
        self._effects = np.vstack([self._bends / 2 + rises, self._bends / 2 - rises, nothing])
        self._effects = np.ascontiguousarray(self._effects)
        slack = 1e-12 * abs(model.slopes).sum(axis=1)  # for rounding in these sums
        limits = space.ceilings[model.rows] + slack, space.floors[model.rows] - slack
        self._prices = np.array([0 * slack, HIGHEST_PRICE * problem.prices, *limits])
        self._prices[:3, :n_obj] = goal.weights, CAP_PRICE * goal.weights, goal.caps
        self._least_gain = 1e-9 * (goal.weights * abs(rises[:, :n_obj]).max(axis=0)).sum()

    def merits(self, values: Floats) -> Floats:
        rows = np.arange(len(values))
        table = np.vstack([values, 0 * self.values])
        return pair_merits(0 * self.values, table, self._prices, rows, 0 * rows + len(values))

    def best(self, count: int) -> list[tuple[int, int]]:
        """Up to `count` steps or pairs of steps that would pay, the best first."""
        size, place = len(self._axes), self._start + self.move[self._axes]
        steps = np.flatnonzero(np.concatenate([1 - place, place]) > np.tile(self._units, 2) / 2)
        costs = products(self._effects, self._multipliers)[steps]
        likely = steps[np.argsort(costs, kind="stable")[:SWAPPED]]
        a, b = likely[_FIRST[len(likely) > _SECOND]], likely[_SECOND[len(likely) > _SECOND]]
        apart = abs(a - b) != size
        a = np.concatenate([[2 * size], steps, a[apart]])
        b = np.concatenate([np.full(len(steps) + 1, 2 * size), b[apart]])
        merits = pair_merits(self.values, self._effects, self._prices, a, b)
        # A pair is worth a try only if it needs both of its steps.
        alone = np.zeros(2 * size + 1)
        alone[steps] = merits[1 : len(steps) + 1] < merits[0] - self._least_gain
        pays = (merits < merits[0] - self._least_gain) & (
            (b == 2 * size) | (alone[a] + alone[b] == 0)
        )
        order = np.flatnonzero(pays)[np.argsort(merits[pays], kind="stable")[:count]]
        return list(zip(a[order].tolist(), b[order].tolist(), strict=True))

    def _real(self, pair: tuple[int, int]) -> list[int]:
        return [step for step in pair if step < 2 * len(self._axes)]

    def move_with(self, pair: tuple[int, int]) -> Floats:
        move = self.move.copy()
        for step in self._real(pair):
            lowers, k = divmod(step, len(self._axes))
            move[self._axes[k]] += -self._units[k] if lowers else self._units[k]
        return move

    def learn(self, pair: tuple[int, int], values: Floats) -> None:
        """Correct the steps' effects, so that they add up to the values that were found."""
        steps = self._real(pair)
        self._effects[steps] += (values - self.values - self._effects[steps].sum(axis=0)) / len(
            steps
        )

    def take(self, pair: tuple[int, int]) -> None:
        size, self.move = len(self._axes), self.move_with(pair)
        for step in self._real(pair):
            self.values = self.values + self._effects[step]
            self._effects[(step + size) % (2 * size)] = -self._effects[step]
            self._effects[step] += self._bends[step % size]


def rounded(problem: Subproblem, plan: Proposal, low: Floats, high: Floats) -> Proposal:
    """The plan with the nearest whole numbers, mended by unit steps, and reals to suit them."""
    space = problem.space
    nearest = np.where(space.whole, np.rint(plan.move * space.width) * space.units, plan.move)
    steps = UnitSteps(problem, Proposal(nearest, plan.multipliers))
    for _ in range(MOST_REPAIRS):
        if not (pairs := steps.best(1)):
            break
        steps.take(pairs[0])
    options = [problem.solve(*(np.where(space.whole, steps.move, end) for end in (low, high)))]
    # Unit steps suffice under one constraint, but seldom find their way between several.
    binding = (abs(plan.multipliers) > 1e-9 * problem.prices)[space.n_obj :].sum()
    if (space.has_reals or binding > 1) and len(_fractional(problem, plan)):
        options += [_dive(problem, plan, low, high) for _ in range(DIVES)]
    return Proposal(min((option.move for option in options), key=problem.cost), plan.multipliers)


def _fractional(problem: Subproblem, plan: Proposal) -> Ints:
    counts = plan.move * problem.space.width
    return np.flatnonzero(problem.space.whole & (abs(counts - np.rint(counts)) > 1e-4))


def _dive(problem: Subproblem, plan: Proposal, low: Floats, high: Floats) -> Proposal:
    """Round some fractions at random and solve for the rest; at last round all that are left."""
    space, random = problem.space, problem.space.run.random
    for turn in range(DIVE_ROUNDS + 1):
        open_axes = _fractional(problem, plan)
        is_last = turn == DIVE_ROUNDS or not len(open_axes)
        counts = np.rint(plan.move * space.width)
        chances = random.uniform(1, len(open_axes))[0]
        counts[open_axes] = np.floor(plan.move[open_axes] * space.width[open_axes] + chances)
        half = open_axes[random.permutation(len(open_axes))[: (len(open_axes) + 1) // 2]]
        fixed, low, high = np.flatnonzero(space.whole) if is_last else half, low.copy(), high.copy()
        low[fixed] = high[fixed] = (counts * space.units)[fixed]
        plan = problem.solve(low, high)
        if is_last:
            break
    return plan


def walk(problem: Subproblem, multipliers: Floats, target: Target, allowance: int) -> Step:
    """Try the unit steps and swaps of most marginal gain, and learn from each, while any pays."""
    space, model = problem.space, problem.model
    steps, end = (
        UnitSteps(problem, Proposal(0 * problem.gradient, multipliers)),
        space.left - allowance,
    )
    while space.left > end and (pairs := steps.best(TRIED_AT_ONCE)):
        moves = np.array([steps.move_with(pair) for pair in pairs])
        members = space.evaluate(space.vectors(model.point, moves))
        values = space.values(members).take(model.rows, axis=1)
        merits = steps.merits(np.vstack([values, steps.values]))
        merits[:-1][values[:, 0] == LARGEST] = np.inf
        best = int(merits.argmin())
        for i in [*range(best + 1, len(pairs)), *range(min(best + 1, len(pairs)))]:
            steps.learn(pairs[i], values[i])
        if merits[best] < merits[-1]:
            steps.take(pairs[best])
            target.point = space.point(members, best)
    yield

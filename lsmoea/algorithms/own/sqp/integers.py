"""Integer variables: rounding the QP's solution, and a local search by unit steps and swaps."""

import numpy as np

from lsmoea.algorithms.own.anchor import Step
from lsmoea.algorithms.own.sqp.kernels import pair_merits
from lsmoea.algorithms.own.sqp.quadratic import products
from lsmoea.algorithms.own.sqp.scalarization import CAP_PENALTY, Target
from lsmoea.algorithms.own.sqp.space import LARGEST
from lsmoea.algorithms.own.sqp.subproblem import ELASTIC_PENALTY, QPSolution, Subproblem
from lsmoea.kernels.arrays import Floats, Ints

SWAP_CANDIDATES = 48  # Swaps are sought among so many unit steps: those of least reduced cost.
MOST_REPAIRS = 30
DIVES = 2
DIVE_ROUNDS = 3
TRIED_AT_ONCE = 3
_FIRST, _SECOND = np.triu_indices(SWAP_CANDIDATES, 1)


class UnitSteps:
    """The predicted effect of each step of ±1 on the model's values, taken to be additive.

    With n integer axes, step k raises axis k, step k + n lowers it, and step 2n does nothing. A
    candidate is a pair of steps, so a single step is paired with step 2n.
    """

    def __init__(self, qp: Subproblem, solution: QPSolution) -> None:
        space = qp.space
        model = qp.model
        scalarization = qp.scalarization
        n_obj = qp.space.n_obj
        self._axes = axes = np.flatnonzero(space.is_integer)
        self._integer_step = space.integer_step[axes]
        self._start = model.point.position[axes]
        self.move = solution.move.copy()
        self._multipliers = solution.multipliers
        self.values = model.values + products(model.gradients, self.move)
        self.values += products(model.curvatures, space.is_integer * self.move * self.move / 2)
        gradients = model.gradients + model.curvatures * self.move
        linear_effects = gradients[:, axes].T * self._integer_step[:, None]
        self._curvatures = model.curvatures[:, axes].T * np.square(self._integer_step[:, None])
        nothing = np.zeros((1, len(model.rows)))
        self._effects = np.vstack(
            [self._curvatures / 2 + linear_effects, self._curvatures / 2 - linear_effects, nothing]
        )
        self._effects = np.ascontiguousarray(self._effects)
        # The slack allows for rounding errors in these sums.
        slack = 1e-12 * abs(model.gradients).sum(axis=1)
        limits = space.upper_limits[model.rows] + slack, space.lower_limits[model.rows] - slack
        self._coefficients = np.array([0 * slack, ELASTIC_PENALTY * qp.row_scales, *limits])
        self._coefficients[:3, :n_obj] = (
            scalarization.weights,
            CAP_PENALTY * scalarization.weights,
            scalarization.caps,
        )
        self._least_reduction = (
            1e-9 * (scalarization.weights * abs(linear_effects[:, :n_obj]).max(axis=0)).sum()
        )

    def merits(self, values: Floats) -> Floats:
        """Return the l1 merit function of each row of values."""
        rows = np.arange(len(values))
        table = np.vstack([values, 0 * self.values])
        return pair_merits(0 * self.values, table, self._coefficients, rows, 0 * rows + len(values))

    def best(self, count: int) -> list[tuple[int, int]]:
        """Return up to `count` pairs of steps that should reduce the merit, the best first."""
        size = len(self._axes)
        position = self._start + self.move[self._axes]
        steps = np.flatnonzero(
            np.concatenate([1 - position, position]) > np.tile(self._integer_step, 2) / 2
        )
        costs = products(self._effects, self._multipliers)[steps]
        likely = steps[np.argsort(costs, kind="stable")[:SWAP_CANDIDATES]]
        a, b = likely[_FIRST[len(likely) > _SECOND]], likely[_SECOND[len(likely) > _SECOND]]
        apart = abs(a - b) != size
        a = np.concatenate([[2 * size], steps, a[apart]])
        b = np.concatenate([np.full(len(steps) + 1, 2 * size), b[apart]])
        merits = pair_merits(self.values, self._effects, self._coefficients, a, b)
        # A pair is worth a try only if it needs both of its steps.
        improves_alone = np.zeros(2 * size + 1)
        improves_alone[steps] = merits[1 : len(steps) + 1] < merits[0] - self._least_reduction
        improves = (merits < merits[0] - self._least_reduction) & (
            (b == 2 * size) | (improves_alone[a] + improves_alone[b] == 0)
        )
        order = np.flatnonzero(improves)[np.argsort(merits[improves], kind="stable")[:count]]
        return list(zip(a[order].tolist(), b[order].tolist(), strict=True))

    def _without_null(self, pair: tuple[int, int]) -> list[int]:
        return [step for step in pair if step < 2 * len(self._axes)]

    def move_with(self, pair: tuple[int, int]) -> Floats:
        """Return the move so far, extended by this pair of steps."""
        move = self.move.copy()
        for step in self._without_null(pair):
            lowers, k = divmod(step, len(self._axes))
            move[self._axes[k]] += -self._integer_step[k] if lowers else self._integer_step[k]
        return move

    def learn(self, pair: tuple[int, int], values: Floats) -> None:
        """Correct the steps' effects, so that they add up to the values that were found."""
        steps = self._without_null(pair)
        residual = values - self.values - self._effects[steps].sum(axis=0)
        self._effects[steps] += residual / len(steps)

    def take(self, pair: tuple[int, int]) -> None:
        """Add the pair to the move, and update the values and the effects of further steps."""
        size = len(self._axes)
        self.move = self.move_with(pair)
        for step in self._without_null(pair):
            self.values = self.values + self._effects[step]
            self._effects[(step + size) % (2 * size)] = -self._effects[step]
            self._effects[step] += self._curvatures[step % size]


def rounded(qp: Subproblem, solution: QPSolution, low: Floats, high: Floats) -> QPSolution:
    """Round a relaxed solution, repair it by unit steps, and solve for the real variables.

    Where that may not suffice, diving heuristics compete with the result.
    """
    space = qp.space
    steps = UnitSteps(qp, QPSolution(space.rounded(solution.move), solution.multipliers))
    for _ in range(MOST_REPAIRS):
        if not (pairs := steps.best(1)):
            break
        steps.take(pairs[0])
    options = [qp.solve(*(np.where(space.is_integer, steps.move, end) for end in (low, high)))]
    # Unit steps suffice under one constraint, but seldom find their way between several.
    n_active = (abs(solution.multipliers) > 1e-9 * qp.row_scales)[space.n_obj :].sum()
    if (space.has_reals or n_active > 1) and len(_fractional(qp, solution)):
        options += [_dive(qp, solution, low, high) for _ in range(DIVES)]
    return QPSolution(min((option.move for option in options), key=qp.cost), solution.multipliers)


def _fractional(qp: Subproblem, solution: QPSolution) -> Ints:
    """Return the integer axes on which the solution is fractional."""
    counts = solution.move * qp.space.width
    return np.flatnonzero(qp.space.is_integer & (abs(counts - np.rint(counts)) > 1e-4))


def _dive(qp: Subproblem, solution: QPSolution, low: Floats, high: Floats) -> QPSolution:
    """Dive: round half of the fractional variables at random, solve for the rest, and repeat.

    The last round fixes all integer variables.
    """
    space = qp.space
    random = qp.space.run.random
    for turn in range(DIVE_ROUNDS + 1):
        fractional = _fractional(qp, solution)
        is_last = turn == DIVE_ROUNDS or not len(fractional)
        counts = np.rint(solution.move * space.width)
        chances = random.uniform(1, len(fractional))[0]
        counts[fractional] = np.floor(solution.move[fractional] * space.width[fractional] + chances)
        half = fractional[random.permutation(len(fractional))[: (len(fractional) + 1) // 2]]
        fixed = np.flatnonzero(space.is_integer) if is_last else half
        low = low.copy()
        high = high.copy()
        low[fixed] = high[fixed] = (counts * space.integer_step)[fixed]
        solution = qp.solve(low, high)
        if is_last:
            break
    return solution


def integer_search(qp: Subproblem, multipliers: Floats, target: Target, allowance: int) -> Step:
    """Move the target by unit steps and swaps, for as long as the model predicts a reduction.

    Every evaluation corrects the predicted effects. About `allowance` evaluations may be spent.
    """
    space = qp.space
    model = qp.model
    steps = UnitSteps(qp, QPSolution(0 * qp.gradient, multipliers))
    end = space.evaluations_left - allowance
    while space.evaluations_left > end and (pairs := steps.best(TRIED_AT_ONCE)):
        moves = np.array([steps.move_with(pair) for pair in pairs])
        members = space.evaluate(space.vectors(model.point, moves))
        values = space.values(members).take(model.rows, axis=1)
        merits = steps.merits(np.vstack([values, steps.values]))
        merits[:-1][values[:, 0] == LARGEST] = np.inf
        best = int(merits.argmin())
        # The best pair is learnt last, so that its effects are exact when it is taken.
        for i in [*range(best + 1, len(pairs)), *range(min(best + 1, len(pairs)))]:
            steps.learn(pairs[i], values[i])
        if merits[best] < merits[-1]:
            steps.take(pairs[best])
            target.point = space.point(members, best)
    yield

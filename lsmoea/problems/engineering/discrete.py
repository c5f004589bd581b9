"""Integer problems. Dynamic programming or SciPy's `milp` gives their exact fronts."""

import numpy as np

from lsmoea.kernels.arrays import Floats
from lsmoea.problems.engineering.base import Engineering, draws, totals


class Knapsack(Engineering):
    """Choose items of at most half of the total weight, for a high sum of each of two values."""

    SIZE, LARGEST_EXACT = 100, 300

    def __init__(self, n_obj: int, n_var: int) -> None:
        self._items = np.floor(draws(n_var, (5, 50), (10, 100), (3, 30)))  # two values, a weight
        self._capacity = int(self._items[2].sum()) // 2
        super().__init__(n_obj, 0, 1, n_var=n_var, constraints=1, integrality=True, maximize=True)

    def _values(self, X: Floats) -> Floats:
        first, second, weight = (totals(X, row) for row in self._items)
        return np.column_stack([first, second, weight - self._capacity])

    def _exact_front(self) -> Floats:
        """best[w, v] is the highest second value of a choice of weight w and first value v."""
        best = np.full((self._capacity + 1, int(self._items[0].sum()) + 1), -(2**30), np.int32)
        best[0, 0] = 0
        for first, second, weight in self._items.T.astype(int).tolist():
            taken = best[:-weight, :-first] + second
            np.maximum(best[weight:, first:], taken, out=best[weight:, first:])
        second = best.max(axis=0)
        return np.column_stack([np.arange(len(second)), second])[second >= 0]


class Staffing(Engineering):
    """Give each site 1 to 30 staff, and 10 on average at most: wages against waiting time."""

    SIZE, LARGEST_EXACT, MOST = 40, 150, 30

    def __init__(self, n_obj: int, n_var: int) -> None:
        wages, demand = draws(n_var, (2, 10), (1, 10))
        self._wages, self._work, self._staff = np.floor(wages), demand * demand, 10 * n_var
        super().__init__(n_obj, 1, self.MOST, n_var=n_var, constraints=1, integrality=True)

    def _values(self, X: Floats) -> Floats:
        waiting = totals(1 / (X + 2), self._work)
        return np.column_stack([totals(X, self._wages), waiting, X.sum(axis=1) - self._staff])

    def _exact_front(self) -> Floats:
        """best[n, c] is the least waiting with n staff whose wages add up to c."""
        best = np.full((self._staff + 1, int(self._wages.max()) * self._staff + 1), np.inf)
        best[0, 0] = 0
        for wage, work in zip(self._wages.astype(int), self._work, strict=True):
            before, best = best, np.full_like(best, np.inf)
            for n in range(1, self.MOST + 1):
                after = best[n:, n * wage :]
                np.minimum(after, before[:-n, : -n * wage] + work / (n + 2), out=after)
        waiting = best.min(axis=0)
        return np.column_stack([np.arange(len(waiting)), waiting])[waiting < np.inf]


class Sensors(Engineering):
    """Choose sites for sensors in a square: their cost against the worth of the targets unseen.

    Their ranges overlap, so what a sensor adds depends on the others.
    """

    SIZE, LARGEST_EXACT = 60, 200

    def __init__(self, n_obj: int, n_var: int) -> None:
        *coordinates, costs, worth = draws(4 * n_var, (0, 1), (0, 1), (1, 5), (1, 10))
        self._costs, self._worth = np.floor(costs[:n_var]), np.floor(worth[n_var:])
        across, along = (np.square(axis[n_var:, None] - axis[:n_var]) for axis in coordinates)
        self._sees = across + along < (0.6 + 0.4 * self._costs) / n_var  # targets by sensors
        super().__init__(n_obj, 0, 1, n_var=n_var, integrality=True)

    def _values(self, X: Floats) -> Floats:
        seen = np.array([self._sees[:, x > 0].any(axis=1) for x in X])
        return np.column_stack([totals(X, self._costs), totals(1.0 - seen, self._worth)])

    def _exact_front(self) -> Floats:
        """For each cost in turn, the most that can be seen."""
        from scipy.optimize import milp

        count, points = len(self._worth), [self._values(np.zeros((1, self.n_var)))[0]]
        rows = np.block([[-1.0 * self._sees, np.eye(count)], [self._costs, np.zeros(count)]])
        gains = np.append(np.zeros(self.n_var), self._worth)
        while points[-1][1] > self._worth[~self._sees.any(axis=1)].sum():
            limits = (rows, -np.inf, np.append(np.zeros(count), len(points)))
            x = milp(-gains, integrality=gains == 0, bounds=(0, 1), constraints=limits).x
            points.append(self._values(np.rint(x[None, : self.n_var]))[0])
        return np.array(points)


class Commitment(Engineering):
    """Switch generators on, and set their outputs in MW to meet a demand: cost against emissions.

    The switches come first; `n_var` is rounded up to an even number. A generator that is on has a
    fixed cost, and one that is off may give nothing.
    """

    SIZE, LARGEST_EXACT, POINTS = 40, 100, 150

    def __init__(self, n_obj: int, n_var: int) -> None:
        count = (n_var + 1) // 2
        most, fixed, fuel, dirt = draws(count, (50, 300), (300, 2000), (15, 45), (0, 0.5))
        self._most, self._demand = most, 0.4 * float(most.sum())
        self._prices = np.array([np.append(fixed, fuel), np.append(0 * most, dirt + 12 / fuel)])
        upper, switches = np.append(np.ones(count), most), np.arange(2 * count) < count
        super().__init__(n_obj, 0, upper, constraints=count + 1, integrality=switches)

    def _values(self, X: Floats) -> Floats:
        on, output = np.split(X, 2, axis=1)
        sums = [totals(X, prices) for prices in self._prices]
        return np.column_stack([*sums, output - on * self._most, self._demand - output.sum(axis=1)])

    def _exact_front(self) -> Floats:
        """The least cost under each of a series of limits on the emissions."""
        from scipy.optimize import milp

        at_zero = self._values(np.zeros((1, self.n_var)))[0]
        rows = (self._values(np.eye(self.n_var)) - at_zero).T

        def least(prices: Floats, emissions: float) -> Floats:
            limits = (rows[1:], -np.inf, np.append(emissions, -at_zero[2:]))
            box = (self.lower, self.upper)
            x = milp(prices, integrality=self.integrality, bounds=box, constraints=limits).x
            return np.asarray(rows[:2] @ x)

        ends = least(rows[1], np.inf)[1] * (1 + 1e-9), least(rows[0], np.inf)[1]
        return np.array([least(rows[0], limit) for limit in np.linspace(*ends, self.POINTS)])

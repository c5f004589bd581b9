"""Smooth problems with constraints. All are convex, so weighted sums give their exact fronts."""

from abc import abstractmethod

import numpy as np

from lsmoea.kernels.arrays import Floats
from lsmoea.problems.engineering.base import FRONT_POINTS, Engineering, draws, totals


class Smooth(Engineering):
    @abstractmethod
    def _best(self, price: float) -> Floats:
        """The vector that minimises the first objective plus `price` times the second."""

    def pareto_set(self) -> Floats:
        """Solutions of weighted sums, about evenly spread along the front."""
        exponents = np.linspace(-8, 8, FRONT_POINTS // 4)
        F = self._values(np.array([self._best(10**e) for e in exponents]))[:, :2]
        steps = np.linalg.norm(np.diff(F / np.ptp(F, axis=0), axis=0), axis=1) + 1e-9
        length = np.append(0, steps.cumsum())
        even = np.interp(np.linspace(0, length[-1], FRONT_POINTS), length, exponents)
        return np.array([self._best(10**e) for e in even])

    def _exact_front(self) -> Floats:
        return self._values(self.pareto_set())[:, :2]


class Portfolio(Smooth):
    """Markowitz's problem: shares that add up to 1, for a low variance and a high return.

    The assets follow five common factors, and each has a risk of its own.
    """

    SIZE, LARGEST_EXACT = 100, 1000

    def __init__(self, n_obj: int, n_var: int) -> None:
        luck, own, *loadings = draws(n_var, (0, 0.06), (0.1, 0.4), (0.05, 0.25), *[(-0.1, 0.1)] * 4)
        self._own, self._loadings = own, np.array(loadings)
        self._returns = luck + 0.3 * loadings[0] + 0.1 * own
        super().__init__(n_obj, 0, 1, n_var=n_var, equalities=1, maximize=[False, True])

    def _values(self, X: Floats) -> Floats:
        variance = np.square(X * self._own).sum(axis=1)
        for loading in self._loadings:
            variance += np.square(totals(X, loading))
        return np.column_stack([variance, totals(X, self._returns), X.sum(axis=1) - 1])

    def _best(self, price: float) -> Floats:
        """Non-negative least squares, in which a heavy row holds the sum at 1."""
        from scipy.optimize import nnls

        heavy, price = 1e6, min(price, 1e3)
        rows = np.vstack([np.full(self.n_var, heavy), np.diag(self._own), self._loadings])
        pull = price * (self._returns - self._returns.max()) / (2 * self._own)
        x = nnls(rows, np.concatenate([[heavy], pull, np.zeros(len(self._loadings))]))[0]
        return np.asarray(x / x.sum())


class Dispatch(Smooth):
    """The outputs of generators, in MW, must meet a demand: fuel cost against emissions."""

    SIZE, LARGEST_EXACT = 100, 100_000

    def __init__(self, n_obj: int, n_var: int) -> None:
        lower, upper, *terms = draws(
            n_var, (10, 50), (150, 500), (15, 40), (0.01, 0.08), (0.2, 1), (0.0005, 0.004)
        )
        self._cost, self._emission = np.array(terms[:2]), np.array(terms[2:])
        self._demand = 0.45 * float(upper.sum())
        super().__init__(n_obj, lower, upper, equalities=1)

    def _values(self, X: Floats) -> Floats:
        sums = [(X * (a + b * X)).sum(axis=1) for a, b in (self._cost, self._emission)]
        return np.column_stack([*sums, X.sum(axis=1) - self._demand])

    def _best(self, price: float) -> Floats:
        """All generators that are not at a limit have the same marginal cost."""
        from scipy.optimize import brentq

        a, b = (self._cost + price * self._emission) / (1 + price)

        def outputs(marginal: float) -> Floats:
            return np.asarray(np.clip((marginal - a) / (2 * b), self.lower, self.upper))

        return outputs(brentq(lambda m: outputs(m).sum() - self._demand, 0, 200, xtol=1e-14))


class Cantilever(Smooth):
    """A steel beam of 5 m, with 50 kN at its tip: volume against deflection, both in metres.

    The variables are the widths of its segments, then their heights; `n_var` is rounded up to an
    even number. Each segment has two constraints: on its stress, and on its slenderness.
    """

    SIZE, LARGEST_EXACT = 40, 100_000
    LENGTH, LOAD, MODULUS, STRENGTH, SLENDERNESS = 5.0, 5e4, 2e11, 1.4e8, 20.0
    WIDTHS, HEIGHTS = (0.005, 0.06), (0.1, 0.8)

    def __init__(self, n_obj: int, n_var: int) -> None:
        count = (n_var + 1) // 2
        arms = self.LENGTH * np.arange(count, -1, -1) / count
        self._piece, self._bending = self.LENGTH / count, 6 * self.LOAD * arms[:-1] / self.STRENGTH
        self._sag = -4 * self.LOAD / self.MODULUS * np.diff(arms * arms * arms)
        lower, upper = np.repeat([self.WIDTHS, self.HEIGHTS], count, axis=0).T
        super().__init__(n_obj, lower, upper, constraints=2 * count)

    def _values(self, X: Floats) -> Floats:
        width, height = np.split(X, 2, axis=1)
        area = width * height
        volume, deflection = self._piece * area.sum(axis=1), totals(1 / area / height**2, self._sag)
        stress, slenderness = self._bending / (area * height), height / (self.SLENDERNESS * width)
        return np.column_stack([volume, deflection, stress - 1, slenderness - 1])

    def _best(self, price: float) -> Floats:
        """Each segment is as slender as it may be, and grows wider once it is as high as it may."""
        pull, slender, top = price * self._sag / self._piece, self.SLENDERNESS, self.HEIGHTS[1]
        wanted = np.maximum((2 * pull * slender**2) ** (1 / 6), np.cbrt(slender * self._bending))
        height = np.clip(wanted, *self.HEIGHTS)
        width = np.maximum(height / slender, np.where(height < top, 0, np.sqrt(pull) / top**2))
        return np.append(np.clip(width, *self.WIDTHS), height)

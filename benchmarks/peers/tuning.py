"""The problems on which "auto" was tuned. Their fronts come from formulas or from SciPy."""

import families
import moocore
import numpy as np
from fronts import Maker, T, by_limits, coarse, columns, linear, mw, with_front
from pymoo.problems import get_problem as pymoo_problem
from scipy.optimize import brentq, least_squares

import lsmoea
from lsmoea.core.lattice import das_dennis
from lsmoea.kernels.arrays import Floats
from lsmoea.problems.engineering import SUITE
from lsmoea.problems.foreign import as_problem


def assignment(jobs: int = 15, machines: int = 4) -> lsmoea.Problem:
    """Each job goes to exactly one machine, and each machine has a capacity."""
    *costs, loads = np.random.default_rng(6).integers(3, 20, (3, jobs * machines))
    rows = np.vstack(
        [np.tile(np.eye(machines), jobs) * loads, np.repeat(np.eye(jobs), machines, 1)]
    )
    limits = np.append(np.full(machines, 12 * jobs // machines), np.ones(jobs))
    return linear(np.array(costs), rows, limits, jobs, 1, True)


def depots(sites: int = 6, towns: int = 9) -> lsmoea.Problem:
    """Open depots, and share each town's demand among them: cost against distance."""
    rng = np.random.default_rng(7)
    demand, distance = rng.uniform(1, 3, towns), rng.uniform(1, 10, sites * towns)
    freight = np.append(rng.uniform(10, 30, sites), rng.uniform(1, 6, sites * towns))
    capacity = np.hstack([-8 * np.eye(sites), np.kron(np.eye(sites), demand)])
    served = np.hstack([np.zeros((towns, sites)), np.tile(np.eye(towns), sites)])
    costs, limits = (
        np.array([freight, np.append(np.zeros(sites), distance)]),
        [0] * sites + [1] * towns,
    )
    whole = np.arange(len(freight)) < sites
    return linear(costs, np.vstack([capacity, served]), np.array(limits), towns, 1, whole)


def control(steps: int = 25) -> lsmoea.Problem:
    """The states and the inputs of an unstable system are all variables, tied by its dynamics."""

    def function(X: Floats) -> Floats:
        states, inputs = np.split(X, 2, axis=1)
        before = columns(np.ones(len(X)), states[:, :-1])
        drift = before + 0.1 * np.sin(before) + 0.2 * inputs
        return columns((states**2).sum(axis=1), (inputs**2).sum(axis=1), states - drift)

    def best(price: float) -> Floats:
        def values(states: Floats) -> Floats:
            before = np.append(1, states[:-1])
            return np.append(states, (states - before - 0.1 * np.sin(before)) / 0.2)

        weights = np.repeat([1, np.sqrt(price)], steps)
        return values(
            least_squares(lambda s: weights * values(s), np.zeros(steps), bounds=(-2, 2)).x
        )

    problem = lsmoea.Problem(
        function, *np.repeat([[-2, -7], [2, 7]], steps, 1), n_obj=2, equalities=steps
    )
    problem.pareto_front = lambda: function(
        np.array([best(p) for p in np.geomspace(1e-4, 1e4, 150)])
    )[:, :2]
    return problem


def welded_beam() -> lsmoea.Problem:
    source = pymoo_problem("welded_beam")
    return with_front(source, lambda: by_limits(as_problem(source)))


def zdt_moved(number: int, n_var: int = 30) -> lsmoea.Problem:
    """Each distance variable has its optimum at a random point inside the box."""
    rng = np.random.default_rng(number)
    best = rng.uniform(-3, 3, n_var - 1) if number == 4 else rng.uniform(0.2, 0.8, n_var - 1)

    def zdt4(X: Floats) -> Floats:
        Z = X[:, 1:] - best
        g = 1 + (Z * Z + 10 - 10 * np.cos(4 * np.pi * Z)).sum(axis=1)
        return columns(X[:, 0], g - np.sqrt(X[:, 0] * g))

    def zdt6(X: Floats) -> Floats:
        first = 1 - np.exp(-4 * X[:, 0]) * np.sin(6 * np.pi * X[:, 0]) ** 6
        g = 1 + 9 * abs(X[:, 1:] - best).mean(axis=1) ** 0.25
        return columns(first, g - first * first / g)

    function, box = (zdt4, (-5, 5)) if number == 4 else (zdt6, (0, 1))
    lower, upper = (np.append(own, np.full(n_var - 1, end)) for own, end in enumerate(box))
    front = moocore.filter_dominated(function(columns(T, np.tile(best, (len(T), 1)))))
    return lsmoea.Problem(function, lower, upper, n_obj=2, pareto_front=front)


def ellipsoids(n_var: int, condition: float, jacobian: bool = False) -> lsmoea.Problem:
    """Two quadratics with the same turned axes, whose curvatures come in different orders."""
    from scipy.fft import dct, idct

    rng = np.random.default_rng(1)
    signs, centres = rng.choice([-1.0, 1.0], n_var), rng.uniform(-1, 1, (2, 1, n_var))
    bends = np.array([rng.permutation(np.geomspace(1 / condition, 1, n_var)) for _ in range(2)])
    turned = dct(centres * signs, norm="ortho")

    def function(X: Floats) -> Floats:
        return (np.square(dct(X * signs, norm="ortho") - turned) * bends[:, None]).sum(axis=2).T

    def slopes(X: Floats) -> Floats:
        pulls = 2 * (dct(X * signs, norm="ortho") - turned) * bends[:, None]
        return (idct(pulls, norm="ortho") * signs).transpose(1, 0, 2)

    ratios = np.geomspace(1e-3 / condition, 1e3 * condition, 1001)[:, None]
    best = (bends[0] * turned[0] + ratios * bends[1] * turned[1]) / (bends[0] + ratios * bends[1])
    front = function(idct(best, norm="ortho") * signs)
    extra = {"jacobian": slopes} if jacobian else {}
    return lsmoea.Problem(function, -4, 5, n_var=n_var, n_obj=2, pareto_front=front, **extra)


def valleys(n_var: int = 50) -> lsmoea.Problem:
    """Two of Rosenbrock's valleys, on pairs of variables, that end at different minima."""
    ends = np.random.default_rng(2).uniform([[0.5], [-1.0]], [[1.2], [0.0]], (2, n_var // 2))

    def function(X: Floats) -> Floats:
        walls = 100 * np.square(X[:, 1::2] - np.square(X[:, ::2])).sum(axis=1)
        return columns(*(walls + np.square(X[:, ::2] - end).sum(axis=1) for end in ends))

    front = columns(T * T, (1 - T) ** 2) * np.square(ends[0] - ends[1]).sum()
    return lsmoea.Problem(function, -2, 2.5, n_var=n_var, n_obj=2, pareto_front=front)


def bowls(n_var: int, n_obj: int = 2, kind: type = np.float64) -> lsmoea.Problem:
    """Squared distances from random centres, computed in this precision."""
    centres = np.random.default_rng(3).uniform(-1, 1, (n_obj, n_var)).astype(kind)

    def function(X: Floats) -> Floats:
        return columns(*(np.square(X.astype(kind) - centre).mean(axis=1) for centre in centres))

    front = function(das_dennis(n_obj, 1000) @ centres)
    return lsmoea.Problem(function, -2, 3, n_var=n_var, n_obj=n_obj, pareto_front=front)


def kinks(n_var: int = 50) -> lsmoea.Problem:
    """The L1 distance from one point against the largest distance from another."""
    a, b = np.random.default_rng(4).uniform(-1, 1, (2, n_var))

    def function(X: Floats) -> Floats:
        return columns(abs(X - a).sum(axis=1), abs(X - b).max(axis=1))

    reach = T[:, None] * abs(a - b).max()
    front = function(np.clip(a, b - reach, b + reach))
    return lsmoea.Problem(function, -2, 3, n_var=n_var, n_obj=2, pareto_front=front)


def arc(n_var: int = 30) -> lsmoea.Problem:
    """A concave front on a curved equality: two positive sums of squares, on a sphere."""
    first = np.arange(n_var) % 2 == 0
    prices = np.random.default_rng(5).uniform(1, 3, n_var)

    def function(X: Floats) -> Floats:
        sums = [np.sqrt((prices * X * X)[:, part].sum(axis=1)) for part in (first, ~first)]
        return columns(*sums, (X * X).sum(axis=1) - 1)

    radii = np.sqrt([prices[first].min(), prices[~first].min()])
    front = radii * columns(np.cos(T * np.pi / 2), np.sin(T * np.pi / 2))
    return lsmoea.Problem(function, -1, 2, n_var=n_var, n_obj=2, equalities=1, pareto_front=front)


def channels(n_var: int = 45) -> lsmoea.Problem:
    """Three users share a transmitter's power, and each wants the highest rate on its channels."""
    gains, user = np.random.default_rng(14).exponential(3, n_var), np.arange(n_var) % 3

    def function(X: Floats) -> Floats:
        return columns(np.log1p(gains * X) @ np.eye(3)[user], X.sum(axis=1) - 10)

    def water_filling(weights: Floats) -> Floats:
        def powers(level: float) -> Floats:
            return np.clip(level * weights[user] - 1 / gains, 0, 10)

        return powers(brentq(lambda level: powers(level).sum() - 10, 0, 1e3))

    front = function(np.array([water_filling(w) for w in das_dennis(3, 3000)]))[:, :3]
    options = {"constraints": 1, "maximize": True, "pareto_front": front}
    return lsmoea.Problem(function, 0, 10, n_var=n_var, n_obj=3, **options)


def crashing(n_var: int = 30) -> lsmoea.Problem:
    """Two bowls, whose function fails beyond a plane that hides the whole of their Pareto set."""
    *centres, normal = np.random.default_rng(19).uniform(-1, 1, (3, n_var))
    normal /= np.linalg.norm(normal)
    edge = (centres @ normal).min() - 0.5

    def function(X: Floats) -> Floats:
        F = np.square(X[:, None] - centres).sum(axis=2)
        return np.where(X @ normal[:, None] > edge + 1e-9, np.nan, F)

    line = np.linspace(*centres, len(T))
    front = function(line - (line @ normal - edge)[:, None] * normal)
    return lsmoea.Problem(function, -2, 3, n_var=n_var, n_obj=2, pareto_front=front)


TUNING: dict[str, Maker] = {
    **{name: lambda name=name: lsmoea.get_problem(name) for name in SUITE},
    "Assignment": assignment,
    "Depots": depots,
    "Control": control,
    "Channels": channels,
    "Arc": arc,
    "MW1": mw(1),
    "MW2": mw(2),
    "MW3": mw(3),
    "MW7": mw(7, lambda t: np.sin(t * np.pi / 2)),
    "Welded beam": welded_beam,
    "ZDT4, moved": lambda: zdt_moved(4),
    "ZDT6, moved": lambda: zdt_moved(6),
    "Ellipsoids": lambda: ellipsoids(100, 1e3),
    "Valleys": valleys,
    "Single precision": lambda: coarse(bowls(200, kind=np.float32), 1e-3),
    "Kinks": kinks,
    "Five objectives": lambda: bowls(50, 5),
    "Crashing": crashing,
    "Heating-noisy": lambda: coarse(lsmoea.get_problem("Heating-noisy", n_var=96), 0.1),
    "Ellipsoids, Jacobian": lambda: ellipsoids(1000, 1e4, jacobian=True),
    "Sparse 120": lambda: families.sparse_recovery(120, 50, 8),
    "Sparse 80, noisy": lambda: families.sparse_recovery(80, 40, 10, noise=0.02, power=2),
    "Sparse 60, signed": lambda: families.sparse_recovery(60, 30, 6, threshold=0.05, box=(-2, 2)),
    "Wind farm 16": lambda: families.wind_farm(16, 4, 0.12, 0.5 + 0.5j),
    "Circuit board 14": lambda: families.circuit_board(14),
    "Masts 12": lambda: families.masts(12, 40),
    "Low pass 24": lambda: families.low_pass(24, 0.3, 0.33),
    "Chebyshev fit 40": lambda: families.chebyshev_fit(40, 120),
    "Antenna 32": lambda: families.antenna(32, 0.05),
}

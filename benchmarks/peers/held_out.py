"""Other kinds and instances of problems, on which "auto" was not tuned."""

import itertools

import families
import moocore
import numpy as np
from fronts import Maker, T, by_limits, columns, linear, mw, with_front
from pymoo.problems import get_problem as pymoo_problem
from scipy.optimize import minimize

import lsmoea
from lsmoea.core.lattice import das_dennis
from lsmoea.kernels.arrays import Floats


def transport(plants: int = 6, markets: int = 10) -> lsmoea.Problem:
    """A linear programme: each market gets its demand, and each plant has a capacity."""
    rng = np.random.default_rng(11)
    costs, demand = rng.uniform(1, 10, (2, plants * markets)), rng.uniform(20, 60, markets)
    rows = np.vstack([np.repeat(np.eye(plants), markets, 1), np.tile(np.eye(markets), plants)])
    limits = np.append(np.full(plants, 1.3 * demand.sum() / plants), demand)
    return linear(costs, rows, limits, markets, 60, False)


def budgets(n_var: int = 40) -> lsmoea.Problem:
    """Choose projects for two kinds of benefit, within five budgets."""
    table = np.random.default_rng(12).integers(1, 20, (7, n_var))
    return linear(-table[:2], table[2:], table[2:].sum(axis=1) // 3, 0, 1, True)


def set_cover(n_var: int = 60, needs: int = 80) -> lsmoea.Problem:
    """Each need must be met by at least one chosen set."""
    rng = np.random.default_rng(13)
    meets = rng.permuted(np.tile(np.arange(n_var) < 5, (needs, 1)), axis=1)
    return linear(rng.integers(1, 20, (2, n_var)), -1.0 * meets, -np.ones(needs), 0, 1, True)


def truss() -> lsmoea.Problem:
    """The ten-bar truss, in inches and kips: weight against compliance, under limits on stress."""
    nodes = 360.0 * np.array([[2, 1], [2, 0], [1, 1], [1, 0], [0, 1], [0, 0]])
    bars = np.array(
        [[4, 2], [2, 0], [5, 3], [3, 1], [2, 3], [0, 1], [4, 3], [5, 2], [2, 1], [3, 0]]
    )
    spans = nodes[bars[:, 1]] - nodes[bars[:, 0]]
    lengths, ends = np.linalg.norm(spans, axis=1), np.eye(6)[bars[:, 1]] - np.eye(6)[bars[:, 0]]
    strains = (ends[:, :4, None] * spans[:, None]).reshape(10, 8) / lengths[:, None] ** 2
    load = -100.0 * np.isin(np.arange(8), [3, 7])

    def function(X: Floats) -> Floats:
        moves = np.linalg.solve(strains.T * (1e4 * X * lengths)[:, None] @ strains, load)
        stress = 1e4 * moves @ strains.T
        return columns(0.1 * X @ lengths, moves @ load, stress - 25, -25 - stress)

    problem = lsmoea.Problem(function, 0.1, 35, n_var=10, n_obj=2, constraints=20)
    problem.pareto_front = lambda: by_limits(problem, starts=2, points=100)
    return problem


def few_assets(count: int = 12) -> lsmoea.Problem:
    """A portfolio of at most three assets, each of which has at least a tenth if it is held."""
    rng = np.random.default_rng(15)
    root, returns = rng.normal(0.03, 0.08, (count, count)), rng.uniform(0.02, 0.15, count)

    def function(X: Floats) -> Floats:
        held, shares = np.split(X, 2, axis=1)
        rules = shares - held, 0.1 * held - shares, held.sum(axis=1) - 3, shares.sum(axis=1) - 1
        return columns(np.square(shares @ root).sum(axis=1), -shares @ returns, *rules)

    def front() -> Floats:
        grid = np.rint(100 * das_dennis(3, 5151)) / 100
        grid, found = grid[((grid == 0) | (grid >= 0.1)).all(axis=1)], []
        for chosen in itertools.combinations(np.eye(count), 3):
            shares = grid @ chosen
            found.append(moocore.filter_dominated(function(columns(shares > 0, shares))[:, :2]))
        return moocore.filter_dominated(np.vstack(found))

    options = {"constraints": 2 * count + 1, "integrality": np.arange(2 * count) < count}
    problem = lsmoea.Problem(function, 0, 1, n_var=2 * count, n_obj=2, equalities=1, **options)
    problem.pareto_front = front
    return problem


def redundancy(n_var: int = 25) -> lsmoea.Problem:
    """Stages in series, each of 1 to 6 parallel parts: cost against the chance of a failure."""
    rng = np.random.default_rng(16)
    prices, chances = rng.integers(1, 10, n_var), rng.uniform(0.05, 0.3, n_var)
    front, counts = np.array([[0.0, -1.0]]), np.arange(1, 7)
    for price, chance in zip(prices, chances, strict=True):
        options = [columns(front[:, 0] + n * price, front[:, 1] * (1 - chance**n)) for n in counts]
        front = moocore.filter_dominated(np.vstack(options))
    return lsmoea.Problem(
        lambda X: columns(X @ prices, -(1 - chances**X).prod(axis=1)), 1, 6, n_var=n_var, n_obj=2,
        integrality=True, pareto_front=front,
    )  # fmt: skip


def binary_quadratics(n_var: int = 20) -> lsmoea.Problem:
    """Every pair of bits interacts, so there are many local optima. Enumeration gives the front."""
    tables = np.random.default_rng(17).integers(-50, 51, (2, n_var, n_var)).astype(float)

    def function(X: Floats) -> Floats:
        return ((X @ tables) * X).sum(axis=2).T

    def front() -> Floats:
        codes = np.arange(2**n_var).reshape(64, -1, 1)
        parts = [function(1.0 * (part >> np.arange(n_var) & 1)) for part in codes]
        return moocore.filter_dominated(np.vstack(parts))

    problem = lsmoea.Problem(function, 0, 1, n_var=n_var, n_obj=2, integrality=True)
    problem.pareto_front = front
    return problem


def lasso(n_var: int = 60) -> lsmoea.Problem:
    """A regression's squared error against the L1 norm of its coefficients."""
    rng = np.random.default_rng(18)
    A = rng.normal(size=(100, n_var)) + 0.5 * rng.normal(size=(100, 1))
    b = A @ (rng.normal(size=n_var) * (rng.random(n_var) < 0.25)) + rng.normal(size=100)
    both = np.hstack([A, -A])

    def function(X: Floats) -> Floats:
        return columns(np.square(X @ A.T - b).sum(axis=1), abs(X).sum(axis=1))

    def best(price: float) -> Floats:
        def cost(parts: Floats) -> tuple[float, Floats]:
            errors = both @ parts - b
            return errors @ errors + price * parts.sum(), 2 * errors @ both + price

        box, options = [(0, None)] * 2 * n_var, {"ftol": 1e-14}
        parts = minimize(cost, np.zeros(2 * n_var), jac=True, bounds=box, options=options).x
        return parts[:n_var] - parts[n_var:]

    problem = lsmoea.Problem(function, -4, 5, n_var=n_var, n_obj=2)
    prices = 2 * abs(b @ A).max() * np.geomspace(1e-5, 1, 300)
    problem.pareto_front = lambda: function(np.array([best(price) for price in prices]))
    return problem


def osy() -> lsmoea.Problem:
    """Its Pareto set is five segments (Deb, 2001)."""
    source = pymoo_problem("osy")
    segments = [
        ([5, 1, 1, 0, 5, 0], [5, 1, 5, 0, 5, 0]),
        ([5, 1, 1, 0, 1, 0], [5, 1, 5, 0, 1, 0]),
        ([4, 2 / 3, 1, 0, 1, 0], [5, 1, 1, 0, 1, 0]),
        ([0, 2, 1, 0, 1, 0], [0, 2, 4, 0, 1, 0]),
        ([0, 2, 1, 0, 1, 0], [1, 1, 1, 0, 1, 0]),
    ]
    X = np.vstack([np.linspace(*segment, 400) for segment in segments])
    return with_front(source, lambda: source.evaluate(X, return_values_of=["F"]))


def tnk() -> lsmoea.Problem:
    """Its front is the feasible part of a wavy circle."""
    angles = T * np.pi / 2
    X = np.sqrt(1 + 0.1 * np.cos(16 * angles))[:, None] * columns(np.sin(angles), np.cos(angles))
    return with_front(pymoo_problem("tnk"), lambda: X[np.square(X - 0.5).sum(axis=1) <= 0.5])


def c2_dtlz2() -> lsmoea.Problem:
    """Three objectives, and four separate patches of a sphere."""
    source = pymoo_problem("c2dtlz2")
    return with_front(source, lambda: source.pareto_front(das_dennis(3, 5000)))


HELD_OUT: dict[str, Maker] = {
    "Transport": transport,
    "Truss": truss,
    "OSY": osy,
    "TNK": tnk,
    "MW6": mw(6, lambda t: 1.1 * np.sin(t * np.pi / 2)),
    "MW9": mw(9),
    "C2-DTLZ2": c2_dtlz2,
    "Budgets": budgets,
    "Set cover": set_cover,
    "Redundancy": redundancy,
    "Binary quadratics": binary_quadratics,
    "Few assets": few_assets,
    "Lasso": lasso,
    "Sparse 200": lambda: families.sparse_recovery(200, 70, 14, noise=0.01),
    "Sparse 50, coarse": lambda: families.sparse_recovery(50, 25, 5, threshold=0.02, box=(0, 1)),
    "Sparse 100, signed": lambda: families.sparse_recovery(100, 50, 8, box=(-1, 1), power=2),
    "Wind farm 20": lambda: families.wind_farm(20, 8, 0.1, 0.1j),
    "Circuit board 18": lambda: families.circuit_board(18),
    "Masts 16": lambda: families.masts(16, 60),
    "Low pass 40": lambda: families.low_pass(40, 0.5, 0.53),
    "Antenna 48": lambda: families.antenna(48, 0.04),
    "Worst case 30": lambda: families.worst_case(30, 50),
}

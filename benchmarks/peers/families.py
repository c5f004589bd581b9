"""Families of problems that are not smooth or not convex: sparse recovery, layouts, and minimax.

Other instances of each are in the tuning set and in the held-out set. The fronts of the first two
families are the best that a long search finds, and may not be exact.
"""

from collections.abc import Callable

import moocore
import numpy as np
from fronts import columns
from scipy.optimize import lsq_linear, minimize

import lsmoea
from lsmoea.kernels.arrays import Floats

Terms = Callable[[Floats], tuple[Floats, Floats, Floats]]
"""For each vector: the terms of each of two objectives, and the constraints."""


def sparse_recovery(
    n_var: int,
    measurements: int,
    entries: int,
    *,
    noise: float = 0.0,
    threshold: float = 1e-3,
    box: tuple[float, float] = (0, 2),
    power: int = 1,
) -> lsmoea.Problem:
    """The number of entries above a threshold, against a power of the residual's norm."""
    rng = np.random.default_rng([n_var, entries])
    A = rng.normal(size=(measurements, n_var)) / np.sqrt(measurements)
    support = rng.choice(n_var, entries, replace=False).tolist()
    signs = rng.choice([-1, 1], entries) if box[0] < 0 else 1
    y = A[:, support] @ (signs * box[1] * rng.uniform(0.25, 0.75, entries))
    y += noise * rng.normal(size=measurements)

    def function(X: Floats) -> Floats:
        return columns((abs(X) > threshold).sum(1), np.linalg.norm(X @ A.T - y, axis=1) ** power)

    def residual(chosen: list[int]) -> float:
        return np.linalg.norm(lsq_linear(A[:, chosen], y, box, "bvls").fun if chosen else y)

    def front() -> Floats:
        """Up to the signal's own count: drop its entries in turn, or add the best of all."""
        shrunk, grown = [support], [[]]
        for _ in range(entries):
            shrunk.append(
                min(([j for j in shrunk[-1] if j != i] for i in shrunk[-1]), key=residual)
            )
            others = set(range(n_var)) - set(grown[-1])
            grown.append(min(([*grown[-1], j] for j in others), key=residual))
        points = [(len(chosen), residual(chosen) ** power) for chosen in shrunk + grown]
        return moocore.filter_dominated(np.array(points))

    problem = lsmoea.Problem(function, *box, n_var=n_var, n_obj=2)
    problem.pareto_front = front
    return problem


def of_terms(terms: Terms, lower: float, upper: float, n_var: int, starts: int) -> lsmoea.Problem:
    """Each objective is its largest smooth term. A limit gets `starts` random starts."""

    def function(X: Floats) -> Floats:
        first, second, constraints = terms(X)
        return columns(first.max(axis=1), second.max(axis=1), constraints)

    def least(weights: Floats, limit: float, x: Floats) -> Floats:
        """By SLSQP, with a bound variable for each objective and a limit on the second."""

        def slacks(Z: Floats) -> Floats:
            first, second, constraints = terms(Z[:, 2:])
            return np.hstack([Z[:, :1] - first, Z[:, 1:2] - second, -constraints])

        def jacobian(z: Floats) -> Floats:
            return (slacks(z + 1e-7 * np.eye(len(z))) - slacks(z[None])).T / 1e-7

        return minimize(
            lambda z: (weights @ z[:2], np.append(weights, np.zeros(n_var))),
            np.append(function(x[None])[0, :2], x),
            jac=True,
            bounds=[(None, None), (None, limit), *[(lower, upper)] * n_var],
            constraints={"type": "ineq", "fun": lambda z: slacks(z[None])[0], "jac": jacobian},
            options={"ftol": 1e-7, "maxiter": 150},
        ).x[2:]

    def front() -> Floats:
        rng, found = np.random.default_rng(0), []

        def best() -> tuple[Floats, Floats]:
            V = function(X := np.array(found))
            X, F = (table[(V[:, 2:] < 1e-5).all(axis=1)] for table in (X, V[:, :2]))
            kept = moocore.is_nondominated(F)
            return X[kept], F[kept]

        def drawn(count: int) -> list[Floats]:
            return list(rng.uniform(lower, upper, (count, n_var)))

        for weights in np.array([[1, 1e-3], [1e-3, 1]]):
            found += [least(weights, np.inf, x) for x in drawn(1 + 4 * starts)]
        low, high = np.sort(best()[1][:, 1])[[0, -1]]
        for share in rng.permutation(np.linspace(0, 1, 32)[1:-1]):
            X, F = best()
            limit = low + share * share * (high - low)
            guesses = [X[abs(F[:, 1] - limit).argmin()], *drawn(starts)]
            found += [least(np.array([1.0, 0]), limit, x) for x in guesses]
        return best()[1]

    count = terms(np.full((1, n_var), upper))[2].shape[1]
    problem = lsmoea.Problem(
        function, lower, upper, n_var=n_var, n_obj=2, constraints=count or None
    )
    problem.pareto_front = front
    return problem


def layout(objectives: Callable[..., tuple[Floats, Floats]], radii: Floats) -> lsmoea.Problem:
    """Discs in the unit square, which must not overlap.

    `objectives` gets their centres as complex numbers, and the offset between each pair.
    """
    a, b = np.triu_indices(len(radii), 1)

    def terms(X: Floats) -> tuple[Floats, Floats, Floats]:
        centres = X[:, ::2] + 1j * X[:, 1::2]
        offsets = centres[:, a] - centres[:, b]
        first, second = objectives(centres, offsets)
        return first[:, None], second[:, None], radii[a] + radii[b] - abs(offsets)

    return of_terms(terms, 0, 1, 2 * len(radii), starts=1)


def wind_farm(turbines: int, winds: int, spacing: float, station: complex) -> lsmoea.Problem:
    """The loss in Gaussian wakes, against the length of the cables to a substation."""
    rng = np.random.default_rng([turbines, winds])
    directions, shares = np.exp(2j * np.pi * rng.random(winds)), rng.dirichlet(np.full(winds, 3))

    def objectives(centres: Floats, offsets: Floats) -> tuple[Floats, Floats]:
        turned = offsets[..., None] * directions
        widths = 0.03 + 0.1 * abs(turned.real)
        wakes = np.square(0.03 / widths) * np.exp(-np.square(turned.imag / widths) / 2)
        return (wakes @ shares).sum(axis=1), abs(centres - station).sum(axis=1)

    return layout(objectives, np.full(turbines, spacing / 2))


def circuit_board(parts: int) -> lsmoea.Problem:
    """Parts of unlike size: the length of the wires between them, against their mutual heating."""
    rng, pairs = np.random.default_rng(parts), parts * (parts - 1) // 2
    wires, heat = rng.random(pairs) < 3 / parts, rng.exponential(1, pairs)

    def objectives(_: Floats, offsets: Floats) -> tuple[Floats, Floats]:
        return abs(offsets) @ wires, np.exp(-np.square(abs(offsets) / 0.3)) @ heat

    return layout(objectives, rng.uniform(0.04, 0.09, parts))


def masts(count: int, towns: int) -> lsmoea.Problem:
    """The towns that no mast reaches, against the nuisance to the towns that are near one."""
    rng = np.random.default_rng([count, towns])
    sites, sizes = rng.random((towns, 2)) @ [1, 1j], rng.exponential(1, towns)

    def objectives(centres: Floats, _: Floats) -> tuple[Floats, Floats]:
        squares = np.square(abs(centres[..., None] - sites))
        unreached = (1 - 0.9 * np.exp(-squares / 0.02)).prod(axis=1)
        return unreached @ sizes, (1 / (1 + squares / 0.003)).sum(axis=1) @ sizes

    return layout(objectives, np.full(count, 0.07))


def minimax(first: Callable, second: Callable, bound: float, n_var: int) -> lsmoea.Problem:
    return of_terms(lambda X: (first(X), second(X), X[:, :0]), -bound, bound, n_var, starts=0)


def both_signs(errors: Floats) -> Floats:
    return np.hstack([errors, -errors])


def low_pass(taps: int, passed: float, stopped: float) -> lsmoea.Problem:
    """A linear-phase filter's largest error in the pass band, against that in the stop band."""
    bands = np.linspace(0, passed, 2 * taps), np.linspace(stopped, 1, 3 * taps)
    low, high = (np.cos(np.pi * np.outer(np.arange(taps), band)) for band in bands)
    return minimax(lambda X: both_signs(X @ low - 1), lambda X: both_signs(X @ high), 1, taps)


def chebyshev_fit(n_var: int, points: int) -> lsmoea.Problem:
    """A regression's largest error, against the squared norm of its coefficients."""
    rng = np.random.default_rng([n_var, points])
    A = rng.normal(size=(n_var, points)) / np.sqrt(n_var)
    y = rng.uniform(-1, 1, n_var) @ A + rng.uniform(-0.2, 0.2, points)
    return minimax(
        lambda X: both_signs(X @ A - y), lambda X: (X * X).mean(axis=1, keepdims=True), 2, n_var
    )


def antenna(elements: int, beam: float) -> lsmoea.Problem:
    """An uneven array's highest side lobe, against its error in the main direction plus noise."""
    positions = np.random.default_rng(elements).uniform(0.35, 0.65, elements).cumsum()
    phases = np.exp(2j * np.pi * np.outer(positions, np.linspace(beam, 1, 4 * elements)))

    def error(X: Floats) -> Floats:
        return columns(np.square(X.mean(axis=1) - 0.5) + 0.02 * (X * X).mean(axis=1))

    return minimax(lambda X: abs(X @ phases) / elements, error, 1, elements)


def worst_case(n_var: int, scenarios: int) -> lsmoea.Problem:
    """The largest of many quadratic losses, against the distance from a nominal design."""
    rng = np.random.default_rng([n_var, scenarios])
    nominal, *centres = rng.uniform(-1, 1, (scenarios + 1, n_var))
    centres, weights = np.array(centres) - nominal / 2, rng.uniform(0.3, 2, (scenarios, n_var))
    return minimax(
        lambda X: (weights * np.square(X[:, None] - centres)).mean(axis=2),
        lambda X: np.square(X - nominal).mean(axis=1, keepdims=True),
        2,
        n_var,
    )

"""The formulas behind the kernels, in plain and slow NumPy."""

import numpy as np
from numpy import cos, floor, pi, sin

SHAPES = {
    "linear": (lambda t: t, lambda t: 1 - t),
    "spherical": (lambda t: cos(pi * t / 2), lambda t: sin(pi * t / 2)),
    "concave": (lambda t: sin(pi * t / 2), lambda t: cos(pi * t / 2)),
    "convex": (lambda t: 1 - cos(pi * t / 2), lambda t: 1 - sin(pi * t / 2)),
}


def shape(kind, p):
    a, b = SHAPES[kind]
    return np.array([a(p).prod(), *(a(p[:k]).prod() * b(p[k]) for k in reversed(range(len(p))))])


def split(p, g):
    return np.append(p, (1 + g) * (len(p) + 1 - (p * (1 + sin(3 * pi * p))).sum() / (1 + g)))


def dtlz(number, n_obj, x):
    p, tail = x[: n_obj - 1], x[n_obj - 1 :]
    if number == 7:
        return split(p, 1 + 9 * tail.mean())
    g = (tail**0.1).sum() if number == 6 else ((tail - 0.5) ** 2).sum()
    if number in (1, 3):
        g = 100 * (len(tail) + g - cos(20 * pi * (tail - 0.5)).sum())
    if number == 1:
        return (1 + g) * shape("linear", p) / 2
    if number >= 5:
        p = np.append(p[0], (1 + 2 * g * p[1:]) / (2 + 2 * g))
    return (1 + g) * shape("spherical", p**100 if number == 4 else p)


BLOCK_FUNCTIONS = {
    "sphere": lambda v: (v**2).sum(),
    "schwefel": lambda v: abs(v).max(),
    "rosenbrock": lambda v: (100 * (v[:-1] ** 2 - v[1:]) ** 2 + (v[:-1] - 1) ** 2).sum(),
    "rastrigin": lambda v: (v**2 - 10 * cos(2 * pi * v) + 10).sum(),
    "griewank": lambda v: (v**2).sum() / 4000 - cos(v / np.sqrt(np.arange(len(v)) + 1)).prod() + 1,
    "ackley": lambda v: (
        20 - 20 * np.exp(-0.2 * np.sqrt((v**2).mean())) - np.exp(cos(2 * pi * v).mean()) + np.e
    ),
}
ODD = "sphere griewank rastrigin ackley sphere rosenbrock ackley griewank sphere"
EVEN = "sphere schwefel rosenbrock griewank sphere schwefel rosenbrock sphere ackley"


def lsmop(number, n_obj, x):
    j, p, chaos = np.arange(1, len(x) + 1) / len(x), x[: n_obj - 1], [0.1]
    y = ((1 + (j if number <= 4 else cos(pi * j / 2))) * x - 10 * x[0])[n_obj - 1 :]
    for _ in range(n_obj):
        chaos.append(3.8 * chaos[-1] * (1 - chaos[-1]))
    g = []
    for m, size in enumerate(floor(np.array(chaos[1:]) / sum(chaos[1:]) * len(y) / 5).astype(int)):
        function = BLOCK_FUNCTIONS[(EVEN if m % 2 else ODD).split()[number - 1]]
        g.append(sum(map(function, y[: 5 * size].reshape(5, size))) / (5 * size))
        y = y[5 * size :]
    g = np.array(g)
    if number == 9:
        return split(p, 1 + g.sum())
    if number <= 4:
        return (1 + g) * shape("linear", p)
    return (1 + g + np.append(g[1:], 0)) * shape("spherical", p)


def shift(y):
    return abs(y - 0.35) / abs(floor(0.35 - y) + 0.35)


def flat(y):
    low = np.minimum(0, floor(y - 0.75)) * 0.8 * (0.75 - y) / 0.75
    high = np.minimum(0, floor(0.85 - y)) * 0.2 * (y - 0.85) / 0.15
    return floor(1e4 * (0.8 + low - high) + 0.5) / 1e4


def multi(y, hill):
    w = abs(y - 0.35) / (2 * (floor(0.35 - y) + 0.35))
    return (1 + cos(122 * pi * (0.5 - w)) + 4 * hill * w**2) / (hill + 2)


def decept(y, a=0.35, b=0.001, c=0.05):
    left = floor(y - a + b) * (1 - c + (a - b) / b) / (a - b)
    right = floor(a + b - y) * (1 - c + (1 - a - b) / b) / (1 - a - b)
    return 1 + (abs(y - a) - b) * (left + right + 1 / b)


def bias(y, u, eta=0.98 / 49.98):
    return y ** (0.02 + 49.98 * (eta - (1 - 2 * u) * abs(floor(0.5 - u) + eta)))


def nonsep(v):
    half = -(-len(v) // 2)
    return (v.sum() + abs(v[:, None] - v).sum()) / (half * (1 + 2 * len(v) - 2 * half))


def wfg(number, n_obj, x):
    k, weights = n_obj - 1, 2.0 * np.arange(1, len(x) + 1)
    z = x / weights
    w = np.append([bias(z[j], z[j + 1 :].mean()) for j in range(len(z) - 1)], z[-1])
    head = {1: z**0.02, 4: multi(z, 10), 5: decept(z), 7: w, 9: decept(w)}.get(number, z)[:k]
    y = shift(z[k:])
    if number in (2, 3):
        distance = ((y[::2] + y[1::2] + 2 * abs(y[::2] - y[1::2])) / 3).mean()
    else:
        distance = {
            1: np.average(flat(y) ** 0.02, weights=weights[k:]),
            4: multi(z[k:], 10).mean(),
            5: decept(z[k:]).mean(),
            6: nonsep(y),
            7: y.mean(),
            8: np.mean([shift(bias(z[j], z[:j].mean())) for j in range(k, len(z))]),
            9: nonsep(multi(w[k:], 95)),
        }[number]
    p = np.maximum(distance, (np.arange(k) == 0) | (number != 3)) * (head - 0.5) + 0.5
    h = shape("convex" if number <= 2 else "linear" if number == 3 else "concave", p)
    if number == 1:
        h[-1] = 1 - p[0] - cos(10 * pi * p[0] + pi / 2) / (10 * pi)
    if number == 2:
        h[-1] = 1 - p[0] * cos(5 * pi * p[0]) ** 2
    return distance + weights[:n_obj] * h


def dominates(F):
    """[i, k] is True if point i dominates point k."""
    return (F[:, None] <= F).all(axis=2) & (F[:, None] < F).any(axis=2)


def ranks(F):
    beats, result = dominates(F), np.zeros(len(F), dtype=int)
    while (left := result == 0).any():
        result[left & ~beats[left].any(axis=0)] = result.max() + 1
    return result


def survivors(F, count):
    rank, crowding = ranks(F), np.zeros(len(F))
    for front in (np.flatnonzero(rank == r) for r in range(1, rank.max() + 1)):
        for f in F.T:
            order = front[np.argsort(f[front], kind="stable")]
            with np.errstate(invalid="ignore"):
                crowding[order[1:-1]] += (f[order[2:]] - f[order[:-2]]) / (
                    f[order[-1]] - f[order[0]]
                )
            crowding[order[[0, -1]]] = np.inf
    chosen = np.sort(np.lexsort((-np.nan_to_num(crowding), ~np.isnan(crowding), rank))[:count])
    return chosen, rank[chosen], crowding[chosen]


def unit(A):
    with np.errstate(invalid="ignore"):
        return A / np.linalg.norm(A, axis=1, keepdims=True)


def clip(X, lower, upper):
    return np.fmax(np.fmin(X, upper), lower)


def spread_cdf(beta, index=20):
    """Of SBX's |beta|."""
    return np.where(beta <= 1, beta ** (index + 1) / 2, 1 - beta ** -(index + 1.0) / 2)


def mutated(z, u, index=20):
    power = index + 1
    down = (2 * u + (1 - 2 * u) * (1 - z) ** power) ** (1 / power) - 1
    up = 1 - (2 * (1 - u) + (2 * u - 1) * z**power) ** (1 / power)
    return z + np.where(u <= 0.5, down, up)


def rounded(X, lower, upper, stage):
    step, t = (upper - lower) * 10.0**-stage, 10**stage * (1 / (upper - lower)) * (X - lower)
    below, above = lower + step * floor(t), lower + step * np.ceil(t)
    with np.errstate(divide="ignore"):
        return clip(np.where(1 / (X - below) > 1 / (above - X), below, above), lower, upper)


def least_crowded(cosines, size):
    """The indices that are left, if the largest sorted list of cosines goes again and again."""
    kept = list(range(len(cosines)))
    while len(kept) > size:
        kept.remove(
            max(kept, key=lambda i: sorted((cosines[i, k] for k in kept if k != i), reverse=True))
        )
    return kept

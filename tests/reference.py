"""The inputs behind the values in tests/data, rebuilt from their formulas."""

import csv
from pathlib import Path

import numpy as np


def rows(name):
    with (Path(__file__).parent / "data" / name).open() as file:
        return list(csv.DictReader(file))


def u(j, k):
    j = np.asarray(j, dtype=np.int64)
    return ((1237 * k * j**2 + 4421 * j + 2903 * k**2) % 10007) / 10007


def optimum(name, n_obj, upper):
    n_var = len(upper)
    j = np.arange(1, n_var + 1)
    z, head, number = u(j, 4), n_obj - 1, int(name[-1])
    if name.startswith("DTLZ"):
        z[head:] = 0.5 if number <= 5 else 0
    elif name.startswith("LSMOP"):
        linkage = 1 + (j / n_var if number <= 4 else np.cos(np.pi * j / (2 * n_var)))
        return np.concatenate([z[:head], 10 * z[0] / linkage[head:]])
    else:
        z[head:] = 0.35
    if name == "WFG8":
        eta = 0.98 / 49.98
        for i in range(head, n_var):
            mean = z[:i].mean()
            exponent = 0.02 + 49.98 * (eta - (1 - 2 * mean) * abs(np.floor(0.5 - mean) + eta))
            z[i] = 0.35 ** (1 / exponent)
    if name == "WFG9":
        for i in range(n_var - 2, head - 1, -1):
            z[i] = 0.35 ** (1 / (0.02 + 1.96 * z[i + 1 :].mean()))
    return z * upper


def vectors(name, n_obj, upper):
    j, best = np.arange(1, len(upper) + 1), optimum(name, n_obj, upper)
    return {
        **{f"r{k}": u(j, k) * upper for k in (1, 2, 3)},
        "lower": 0 * upper,
        "upper": upper,
        "centre": upper / 2,
        "corner": upper * (j % 2),
        "opt": best,
        "near1": best + 0.01 * (2 * u(j, 5) - 1) * upper,
        "near2": best + 0.0001 * (2 * u(j, 6) - 1) * upper,
        "clip": (3 * u(j, 7) - 1) * upper,
    }


def point_set(kind, name, n_obj):
    V = np.column_stack([u(np.arange(1, 25), 10 + m) for m in range(1, n_obj + 1)])
    A, B = V / V.sum(axis=1, keepdims=True), V / np.linalg.norm(V, axis=1, keepdims=True)
    points = {
        "plane": A,
        "shell": B,
        "cloud": 0.2 + 1.1 * V,
        "repeats": np.vstack([A[:5]] * 3 + [A[:5] + 0.25]),
        "shadow": np.vstack([0.5 * A, B]),
        "outside": 1.2 + V,
        "negative": np.vstack([1.25 * A - 0.125, [-0.5] + [3] * (n_obj - 1)]),
        "single": np.eye(n_obj)[-1:],
    }[kind]
    if name.startswith("WFG"):
        return points * 2 * np.arange(1, n_obj + 1)
    if name in ("DTLZ7", "LSMOP9"):
        return points * ([1] * (n_obj - 1) + [2 * n_obj])
    return points * (0.5 if name == "DTLZ1" else 1)

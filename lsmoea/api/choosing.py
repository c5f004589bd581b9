"""Choosing one design from a front, for `Result.pick`."""

from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.errors import InputError, unknown
from lsmoea.core.outputs import as_numbers
from lsmoea.kernels.arrays import Flags, Floats

_KNEE_DEPTH = 0.05  # how far below the hyperplane through a front's extremes a knee must lie


def ratings(costs: Floats, weights: ArrayLike | None) -> Floats:
    """Rate each row of a front of minimised objectives. Lower is better."""
    span = np.ptp(costs, axis=0)
    scaled = (costs - costs.min(axis=0)) / np.where(span > 0, span, 1)
    if weights is None:
        sums = scaled.sum(axis=1)
        has_knee = sums.min() < 1 - _KNEE_DEPTH
        return np.asarray(sums if has_knee else scaled.max(axis=1))
    given = as_numbers("weights", weights)
    if given.shape != span.shape or not (given.min() >= 0 and 0 < given.max() < np.inf):
        raise InputError(
            f"weights must be {len(span)} numbers from 0 up, and not all 0; got {weights!r}."
        )
    return np.asarray((scaled * given).sum(axis=1))


def within_limits(
    F: Floats, limits: Mapping[Any, float], names: Sequence[str], maximize: Flags
) -> Flags:
    """Which rows of a front, in the function's signs, meet all limits. At least one must."""
    if not isinstance(limits, Mapping):
        raise InputError(f"limits must be a dict, such as {{{names[0]!r}: 10}}; got {limits!r}.")
    meets = np.ones(len(F), dtype=bool)
    earlier = ""
    for key, limit in limits.items():
        m = _objective_index(key, names)
        if not isinstance(limit, Real) or np.isnan(float(limit)):
            raise InputError(f"The limit on {names[m]} must be a number, not {limit!r}.")
        sign, relation = (-1, ">=") if maximize[m] else (1, "<=")
        costs = sign * F[:, m]
        bound = sign * float(limit)
        condition = f"{names[m]} {relation} {float(limit):.10g}"
        if (least := costs[meets].min()) > bound:
            best = f"the best has {sign * least:.10g}"
            raise InputError(f"No design of the front{earlier} has {condition}; {best}.")
        meets &= costs <= bound
        earlier += f" {'and' if earlier else 'with'} {condition}"
    return meets


def _objective_index(key: Any, names: Sequence[str]) -> int:
    if isinstance(key, Integral) and not isinstance(key, bool):
        if not 0 <= int(key) < len(names):
            raise InputError(f"limits counts the objectives from 0 to {len(names) - 1}; got {key}.")
        return int(key)
    if key not in names:
        raise unknown("objective", key, names)
    return names.index(key)

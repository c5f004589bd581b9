"""The designs that a run starts from, and their values if the user has them."""

from typing import Any, NamedTuple

import numpy as np

from lsmoea.core.errors import InputError
from lsmoea.core.functions import Functions
from lsmoea.core.labels import index_of
from lsmoea.core.options import RunOptions
from lsmoea.core.outputs import Outputs
from lsmoea.core.problem import Problem, parts_of
from lsmoea.kernels.arrays import Floats

_ROLES = {"f0": "function", "g0": "constraints", "h0": "equalities"}


class Starts(NamedTuple):
    X: Floats
    values: Outputs | None = None
    is_result: bool = False  # A result's values are checked, whereas f0 is trusted.


def starts_of(problem: Problem, options: RunOptions) -> Starts | None:
    """Check x0, f0, g0 and h0 against the problem."""
    parts = parts_of(problem)
    functions = parts.functions
    x0: Any = options.x0
    given = {name: getattr(options, name) for name in ("f0", "g0", "h0")}
    has_values = any(values is not None for values in given.values())
    if is_result := hasattr(x0, "non_dominated"):
        if has_values:
            raise InputError("A result given as x0 brings its own values; leave out f0, g0 and h0.")
        inequalities = x0.G[:, : x0.G.shape[1] - x0.H.shape[1]]
        variables = parts.space.labels.positions("The result in x0", x0.variables)
        objectives = functions.labels["function"].positions("The result in x0", x0.objectives)
        given = {"f0": x0.F[:, objectives], "g0": inequalities, "h0": x0.H}
    elif has_values and (x0 is None or given["f0"] is None):
        raise InputError("f0, g0 and h0 are the values of the vectors in x0; give x0 and f0 too.")
    elif not has_values:
        return None if x0 is None else Starts(parts.space.as_starts(x0))
    X = parts.space.as_starts(x0.X[:, variables] if is_result else x0)
    if (parts.space.rounded(X.copy()) != X).any():
        raise InputError("x0 comes with values, so its integer variables must be whole numbers.")
    counts = functions.counts
    widths = {"f0": functions.n_obj, "g0": counts["constraints"], "h0": counts["equalities"]}
    F, G, H = (_table(functions, name, given[name], x0, len(X), widths[name]) for name in given)
    if F.shape[1] < 2 or (is_result and np.any(x0.maximize[objectives] != problem.maximize)):
        raise InputError("The values of x0 are not those of this problem's objectives.")
    values = functions.joined(F, G, H)
    return Starts(X, values._replace(G=x0.G.copy()) if is_result else values, is_result)


def _table(
    functions: Functions, name: str, values: Any, x0: Any, count: int, width: int | None
) -> Floats:
    """f0, g0 or h0 as a checked table. `width` is None if the problem has not said how many."""
    table = np.empty((count, 0))
    if values is not None:
        table = functions.as_table(_ROLES[name], name, values, count, rows=index_of(x0))
    if table.shape[1] != width and (width is not None or not table.size):
        what = {"f0": "objectives", "g0": "constraints", "h0": "equalities"}[name]
        raise InputError(
            f"x0 comes with the values of {table.shape[1]} {what} ({name}), but the problem has "
            f"{'some' if width is None else width}. Give the vectors alone to have them evaluated."
        )
    return table

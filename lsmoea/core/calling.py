"""The one routine that calls a user's functions, in the run's own thread or in a worker.

Workers receive this module by value, so it must import nothing from lsmoea.
"""

import math
import time
from collections.abc import Callable
from typing import Any

Task = tuple[dict[str, Callable[..., Any]], dict[str, bool], bool]
"""The functions by role, whether each takes seeds, and whether they are vectorized."""
Calls = list[list[Any]]
"""What each function returned: one list for each vector, or one for all if they are vectorized."""
Copier = Callable[[str, Any], Any]
"""copy(role, output) copies an output at once, since a function may reuse its array."""


def call_functions(
    task: Task,
    roles: tuple[str, ...],
    vectors: Any,
    seeds: Any,
    copy: Copier | None = None,
    stop_at: float = math.inf,
) -> tuple[Calls, BaseException | None]:
    """Call the functions that have these roles on `vectors`, which they may overwrite.

    Returns the finished calls, and the exception that ended them, if any. Functions of one vector
    also leave the remaining vectors once `time.perf_counter()` has passed `stop_at`.
    """
    functions, takes_seeds, vectorized = task
    calls: Calls = []
    try:
        for argument in (vectors,) if vectorized else vectors:
            outputs = []
            for role in roles:
                x = argument if role == roles[-1] else argument.copy()
                if takes_seeds[role]:
                    seed = seeds.copy() if vectorized else int(seeds[len(calls)])
                    output = functions[role](x, seed)
                else:
                    output = functions[role](x)
                outputs.append(copy(role, output) if copy else output)
            calls.append(outputs)
            if not vectorized and time.perf_counter() > stop_at:
                break
    except BaseException as error:
        return calls, error
    return calls, None

"""The built-in problems, by name."""

from functools import partial
from typing import Any

from lsmoea.core.errors import InputError, match_name, require_memory, whole_number
from lsmoea.core.problem import Problem
from lsmoea.problems.dtlz import DTLZ
from lsmoea.problems.lsmop import LSMOP
from lsmoea.problems.wfg import WFG

MOST_OBJECTIVES = 100

PROBLEMS: dict[str, partial[Any]] = {
    **{f"DTLZ{number}": partial(DTLZ, number) for number in range(1, 8)},
    **{f"LSMOP{number}": partial(LSMOP, number) for number in range(1, 10)},
    **{f"WFG{number}": partial(WFG, number) for number in range(1, 10)},
    **{f"DTLZ{number}-shifted": partial(DTLZ, number, shifted=True) for number in range(1, 8)},
}


def get_problem(name: str, n_obj: int = 2, n_var: int = 500) -> Problem:
    """A built-in problem: DTLZ1-7, LSMOP1-9, WFG1-9, or DTLZ1-shifted to DTLZ7-shifted.

    WFG2 and WFG3 take one more variable if `n_var - n_obj + 1` is odd.
    """
    create: partial[Problem] = PROBLEMS[match_name("problem", name, PROBLEMS)]
    n_obj = whole_number("n_obj", n_obj, 2)
    if n_obj > MOST_OBJECTIVES:
        raise InputError(f"n_obj may be at most {MOST_OBJECTIVES}, not {n_obj}.")
    n_var = whole_number("n_var", n_var, n_obj)
    require_memory(f"A problem with {n_var:,} variables", 100 * 8 * n_var)
    return create(n_obj, n_var)

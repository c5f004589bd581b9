"""The built-in problems, by name."""

from functools import partial
from typing import Any

from lsmoea.core.errors import InputError, match_name, require_memory, whole_number
from lsmoea.core.problem import Problem
from lsmoea.problems import dtlz, lsmop, moved, practical, wfg

MOST_OBJECTIVES = 100
USUAL_N_VAR = 500

PROBLEMS: dict[str, partial[Any]] = {
    **dtlz.SUITE,
    **lsmop.SUITE,
    **wfg.SUITE,
    **dtlz.SHIFTED_SUITE,
    **moved.SUITE,
    **practical.SUITE,
}


def get_problem(name: str, n_obj: int = 2, n_var: int | None = None) -> Problem:
    """A built-in problem, with 500 variables unless `n_var` is given or its size is fixed.

    The benchmarks are DTLZ1-7, LSMOP1-9 and WFG1-9; WFG2 and WFG3 take one more variable if
    `n_var - n_obj + 1` is odd. Their twins with a moved optimum are named like DTLZ1-shifted,
    LSMOP1-mirrored and WFG1-mirrored, and there is DTLZ1-rotated. The practical problems have two
    objectives: Deblurring, Heating, Heating-noisy, Classifier (640 variables) and Network (600).

    >>> from lsmoea import get_problem
    >>> get_problem("wfg4-mirrored", 3, 1000)
    <Problem WFG4-mirrored: 3 objectives, 1000 variables>
    >>> get_problem("Classifier").n_var
    640
    """
    create: partial[Problem] = PROBLEMS[match_name("problem", name, PROBLEMS)]
    if n_var is None:
        n_var = getattr(create.func, "SIZE", USUAL_N_VAR)
    n_obj = whole_number("n_obj", n_obj, 2)
    if n_obj > MOST_OBJECTIVES:
        raise InputError(f"n_obj may be at most {MOST_OBJECTIVES}, not {n_obj}.")
    n_var = whole_number("n_var", n_var, n_obj)
    require_memory(f"A problem with {n_var:,} variables", 100 * 8 * n_var)
    return create(n_obj, n_var)

"""The built-in problems, by name."""

from functools import partial
from typing import Any

from lsmoea.core.errors import InputError, match_name, require_memory, whole_number
from lsmoea.core.problem import Problem
from lsmoea.problems import dtlz, engineering, lsmop, moved, practical, wfg

MOST_OBJECTIVES = 100
USUAL_N_VAR = 500

PROBLEMS: dict[str, partial[Any]] = {
    **dtlz.SUITE,
    **lsmop.SUITE,
    **wfg.SUITE,
    **dtlz.SHIFTED_SUITE,
    **moved.SUITE,
    **practical.SUITE,
    **engineering.SUITE,
}


def get_problem(name: str, n_obj: int = 2, n_var: int | None = None) -> Problem:
    """Return a built-in problem by its name.

    The benchmarks are DTLZ1-7, LSMOP1-9 and WFG1-9. Their twins with a moved optimum are named like
    DTLZ1-shifted, LSMOP1-mirrored and WFG1-mirrored, and there is DTLZ1-rotated. The practical
    problems have two objectives: Deblurring, Heating, Heating-noisy, Classifier and Network.
    So have the engineering problems, with constraints or integer variables: Portfolio, Dispatch,
    Cantilever, Knapsack, Staffing, Sensors and Commitment.

    Parameters
    ----------
    name : str
        The name, in any case. `lsmoea list` prints them all.
    n_obj : int, default 2
        The number of objectives, from 2 to 100.
    n_var : int, optional
        The number of variables, 500 by default. Classifier always has 640, and Network 600. WFG2
        and WFG3 take one more if `n_var - n_obj + 1` is odd, and Deblurring rounds up to a square.
        The engineering problems have 40 to 100 by default.

    Returns
    -------
    Problem
        The problem. All but Network know their `pareto_front()`.

    Raises
    ------
    InputError
        If the name is unknown, if the problem cannot have that size, or if memory is too small.

    Examples
    --------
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

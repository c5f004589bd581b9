"""Accepting a pymoo problem, without importing pymoo."""

from typing import Any

from lsmoea.core.errors import InputError
from lsmoea.core.problem import Problem


def as_problem(problem: Any) -> Problem:
    """A `Problem` as it is, or one that calls a pymoo problem."""
    if isinstance(problem, Problem):
        return problem
    if not all(hasattr(problem, field) for field in ("evaluate", "n_var", "n_obj", "xl", "xu")):
        raise InputError(
            "problem must come from lsmoea.get_problem or lsmoea.Problem, or be a pymoo problem; "
            f"got {problem!r}."
        )
    name = type(problem).__name__
    if constraints := getattr(problem, "n_ieq_constr", 0) + getattr(problem, "n_eq_constr", 0):
        raise InputError(
            f"{name} has {constraints} constraint(s); these algorithms handle only bounds."
        )
    if getattr(problem, "vars", None) is not None or getattr(problem, "vtype", None) in (int, bool):
        raise InputError(
            f"{name} has mixed or discrete variables; these algorithms need real ones."
        )
    if problem.xl is None or problem.xu is None:
        raise InputError(f"{name} has no bounds; set its xl and xu.")
    return Problem(
        lambda X: problem.evaluate(X, return_values_of=["F"]),
        problem.xl,
        problem.xu,
        n_var=problem.n_var,
        n_obj=problem.n_obj,
        name=name,
    )

"""Accepting a pymoo problem, without importing pymoo."""

from typing import Any

from lsmoea.core.errors import InputError
from lsmoea.core.problem import Problem, as_numbers
from lsmoea.kernels.arrays import Floats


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
    return _FromPymoo(problem)


class _FromPymoo(Problem):
    def __init__(self, source: Any) -> None:
        self._source = source
        super().__init__(
            lambda X: source.evaluate(X, return_values_of=["F"]),
            source.xl,
            source.xu,
            n_var=source.n_var,
            n_obj=source.n_obj,
            name=type(source).__name__,
        )

    def pareto_front(self) -> Floats:
        """Asked for only when needed, since pymoo computes or downloads it."""
        if self._front is None:
            try:
                front = self._source.pareto_front()
            except Exception as error:
                raise InputError(
                    f"{self.name}.pareto_front() failed with {type(error).__name__}: {error}"
                ) from error
            if front is None:
                raise InputError(f"{self.name} has no known front; give it a _calc_pareto_front.")
            self._front = as_numbers(f"{self.name}.pareto_front()", front)
        return self._front.copy()

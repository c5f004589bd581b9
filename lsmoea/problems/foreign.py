"""Accepting a pymoo problem, without importing pymoo."""

from typing import Any

import numpy as np

from lsmoea.core.errors import InputError, UnknownFront
from lsmoea.core.outputs import as_numbers
from lsmoea.core.problem import Problem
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
    if getattr(problem, "vars", None) is not None:
        raise InputError(
            f"{name} has variables of mixed kinds in `vars`. Give it xl, xu and a vtype instead, "
            "or use lsmoea.Problem with `integrality`."
        )
    if problem.xl is None or problem.xu is None:
        raise InputError(f"{name} has no bounds; set its xl and xu.")
    return _FromPymoo(problem)


def _kind(source: Any) -> type:
    """The type of the variables that a pymoo problem expects."""
    try:
        letter = np.dtype(getattr(source, "vtype", None)).kind
    except TypeError:
        return float
    return {"b": bool, "i": int, "u": int}.get(letter, float)


class _FromPymoo(Problem):
    def __init__(self, source: Any) -> None:
        self._source = source
        counts = {"G": getattr(source, "n_ieq_constr", 0), "H": getattr(source, "n_eq_constr", 0)}
        wanted, kind = ["F", *(key for key in counts if counts[key])], _kind(source)

        def function(X: Floats) -> Any:
            # Some of pymoo's wrappers rely on being asked for all three, as its algorithms do.
            asked = {"return_values_of": ["F", "G", "H"], "return_as_dictionary": True}
            found = source.evaluate(X.astype(kind, copy=False), **asked)
            return np.column_stack([found[key] for key in wanted])

        super().__init__(
            function,
            source.xl,
            source.xu,
            n_var=source.n_var,
            n_obj=source.n_obj,
            name=type(source).__name__,
            constraints=counts["G"],
            equalities=counts["H"],
            integrality=kind is not float,
        )

    def _reference_set(self) -> Floats:
        """The front that pymoo computes or downloads."""
        try:
            front = self._source.pareto_front()
        except Exception as error:
            raise InputError(
                f"{self.name}.pareto_front() failed with {type(error).__name__}: {error}"
            ) from error
        if front is None:
            raise UnknownFront(f"{self.name} has no known front; give it a _calc_pareto_front.")
        points = as_numbers(f"{self.name}.pareto_front()", front)
        if points.shape[1:] != (self.n_obj,) or not len(points):
            raise InputError(
                f"{self.name}.pareto_front() must have the shape (n, {self.n_obj}), "
                f"not {points.shape}."
            )
        return points

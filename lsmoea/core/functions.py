"""A problem's functions: what the user declared of them, and checking what they return."""

import inspect
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.calling import Calls, Task, call_functions
from lsmoea.core.errors import InputError, whole_number
from lsmoea.core.labels import Labels, index_of
from lsmoea.core.names import Names
from lsmoea.core.outputs import Outputs, as_flags, as_output, as_table, output_of, stacked
from lsmoea.core.space import Space
from lsmoea.kernels.arrays import Floats, Ints

Function = Callable[..., Any]
CONSTRAINTS = ("constraints", "equalities")


class Functions:
    """A problem's functions. The *role* of each is the name of its argument of `Problem`.

    `roles` names the functions that one evaluation calls. For "constraints" and "equalities",
    `counts` has the number of such values that `function` returns after its objectives, or None if
    they have a function of their own.
    """

    def __init__(
        self,
        given: dict[str, Any],
        space: Space,
        vectorized: bool,
        seeded: bool,
        n_obj: int | None,
        maximize: ArrayLike,
        tolerance: Any,
        names: Names = None,
    ) -> None:
        for role, value in given.items():
            _check_role(role, value)
        self.by_role = {role: value for role, value in given.items() if callable(value)}
        self.roles = tuple(role for role in self.by_role if role != "jacobian")
        self.counts = {
            role: None if role in self.by_role else whole_number(role, given[role] or 0, 0)
            for role in CONSTRAINTS
        }
        self.is_constrained = any(count != 0 for count in self.counts.values())
        self._extra_columns = [count or 0 for count in self.counts.values()]
        self.n_var = space.n_var
        self.vectorized = vectorized
        self.seeded = bool(seeded)
        self.takes_seeds = {
            role: self.seeded and _takes_seeds(role, function)
            for role, function in self.by_role.items()
        }
        if not (isinstance(tolerance, Real) and 0 <= float(tolerance) < np.inf):
            raise InputError(f"equality_tolerance must be a number from 0 up, not {tolerance!r}.")
        self.tolerance = float(tolerance)
        n_obj = None if n_obj is None else _checked_n_obj(n_obj)
        if names and n_obj not in (None, len(names)):
            raise InputError(f"objectives has {len(names)} names for {n_obj} objectives.")
        self.names = names
        n_obj = _checked_n_obj(len(names)) if names else n_obj
        self.labels = {role: Labels(role) for role in CONSTRAINTS}  # of each role's columns
        self.labels |= {"function": Labels("objectives", names), "jacobian": space.labels}
        maximize = self.labels["function"].suggest("maximize", maximize, is_one=True)
        self.maximize = flags = as_flags("maximize", maximize, "objective", n_obj)
        self.declared_n_obj = self.n_obj = _checked_n_obj(len(flags)) if flags.ndim else n_obj
        self._signs = np.where(flags, -1.0, 1.0) if flags.any() else None

    @property
    def callables(self) -> tuple[Function, ...]:
        return tuple(self.by_role[role] for role in self.roles)

    @property
    def task(self) -> Task:
        """The functions in the form that `call_functions` takes, and that workers are sent."""
        return self.by_role, self.takes_seeds, self.vectorized

    def minimized(self, F: Floats) -> Floats:
        """Return a copy of F with the maximised objectives negated. This is its own inverse."""
        return np.array(F) if self._signs is None else F * self._signs

    def outputs(self, roles: tuple[str, ...], vectors: Floats, seeds: Ints | None) -> Outputs:
        """Call the functions with these roles in this thread. They may overwrite `vectors`."""
        calls, error = call_functions(self.task, roles, vectors, seeds, self.as_output)
        if error is not None:
            raise error
        return self.read(roles, calls, len(vectors))

    def as_output(self, role: str, values: Any) -> Floats:
        """What the function with this role has returned, as numbers in the problem's order."""
        if type(values) is not np.ndarray or values.dtype.names:
            is_one = not self.vectorized
            what = output_of(role)
            values = self.labels[role].ordered(
                what, values, is_one=is_one, remember=role != "jacobian"
            )
            if role == "jacobian":
                values = self._rows_in_order(values)
        return as_output(role, values)

    def _rows_in_order(self, jacobian: Any) -> Any:
        """A Jacobian that is a DataFrame, or a list of them, may label its rows too."""
        if type(jacobian) in (list, tuple):
            return [*map(self._rows_in_order, jacobian)]
        if index_of(jacobian) is None or jacobian.ndim == 1:
            return jacobian
        return self.labels["function"].ordered(output_of("jacobian"), jacobian.T, is_one=False).T

    def as_table(
        self, role: str, name: str, values: Any, count: int, width: int = -1, rows: Any = None
    ) -> Floats:
        """Values that the user hands in, in place of those of the function with this role."""
        ordered = self.labels[role].suggest(name, values, is_one=count == 1)
        return as_table(name, ordered, count, width, rows)

    def read(self, roles: tuple[str, ...], calls: Calls, count: int) -> Outputs:
        """Check what the functions returned for `count` vectors, and arrange it as F, G and H.

        The outputs of functions of one vector must have passed through `as_output` already.
        """
        if self.vectorized:
            tables = {role: self.as_output(role, calls[0][i]) for i, role in enumerate(roles)}
        else:
            tables = {
                role: stacked(role, [call[i] for call in calls]) for i, role in enumerate(roles)
            }
        F = G = H = np.empty((count, 0))
        if "jacobian" in tables:
            return Outputs(self._flat_jacobians(tables["jacobian"], count), G, H)
        if "function" in tables and (self.vectorized or tables["function"].shape != F.shape):
            F, G, H = self._split(tables["function"], count)
        elif "function" in tables and any(self._extra_columns):
            # Each call returned a single NaN, so the constraints are unknown too.
            return Outputs.of_failures(count)
        if not self.is_constrained:
            return Outputs(F, G, H)
        own = {role: _columns(role, tables[role], count) for role in CONSTRAINTS if role in tables}
        if not (self.vectorized or all(table.size for table in own.values())):
            return Outputs.of_failures(count)
        return self.joined(F, own.get("constraints", G), own.get("equalities", H))

    def joined(self, F: Floats, G: Floats, H: Floats) -> Outputs:
        """Return outputs in which each equality h also stands in G, as |h| - tolerance."""
        return Outputs(F, np.hstack((G, abs(H) - self.tolerance)) if H.size else G, H)

    def _split(self, table: Floats, count: int) -> tuple[Floats, Floats, Floats]:
        """Split the output of `function` into objectives, constraints and equalities."""
        extra = sum(self._extra_columns)
        if table.shape in ((count,), (count, 1)) and self.n_obj is None:
            _checked_n_obj(1)
        width = self.n_obj and self.n_obj + extra
        if table.ndim != 2 or len(table) != count or table.shape[1] != (width or table.shape[1]):
            unknown = f"n_obj + {extra}" if extra else "n_obj"
            raise InputError(
                f"For {count} vector(s) the function's output must have the shape "
                f"({count}, {width or unknown}), not {table.shape}. "
                "Return one row per vector (np.column_stack), or pass vectorized=False for a "
                "function of one vector."
            )
        self.n_obj = n_obj = self.n_obj or _checked_n_obj(table.shape[1] - extra)
        end = n_obj + self._extra_columns[0]
        return table[:, :n_obj], table[:, n_obj:end], table[:, end:]

    def _flat_jacobians(self, table: Floats, count: int) -> Floats:
        if table.shape != (count, 0) and (table.ndim != 3 or len(table) != count):
            raise InputError(
                f"For {count} vector(s) the output of jacobian must have the shape "
                f"({count}, n_obj, n_var), not {table.shape}. Return a list with one dense or "
                "sparse matrix for each vector, or pass vectorized=False."
            )
        if table.ndim == 3 and table.shape[2] != self.n_var:
            raise InputError(
                f"The output of jacobian must have a row for each objective and a column for each "
                f"of the {self.n_var} variables, not the shape {table.shape[1:]}."
            )
        return table.reshape(count, -1)

    def widened(self, outputs: Outputs) -> Outputs:
        """Return the outputs with full rows of NaN, if every call returned a single NaN."""
        if outputs.F.size:
            return outputs
        if self.n_obj is None:
            raise InputError("The function gave a lone NaN, which hides n_obj; give it to Problem.")
        widths = self.n_obj, sum(self._extra_columns), self._extra_columns[1]
        return Outputs(*(np.full((len(outputs.F), width), np.nan) for width in widths))


def _check_role(role: str, value: Any) -> None:
    if role in CONSTRAINTS and not (value is None or callable(value) or isinstance(value, Real)):
        raise InputError(
            f"{role} must be one function that gives all of their values, or their number; "
            f"got {type(value).__name__}."
        )
    if not callable(value) and (role == "function" or (role == "jacobian" and value is not None)):
        raise InputError(f"{role} must be callable, not {type(value).__name__}.")


def _takes_seeds(role: str, function: Function) -> bool:
    """Whether to pass seeds: always to `function`, and to others that have a parameter for them."""
    try:
        signature = inspect.signature(function)
    except TypeError, ValueError:  # A compiled function may have no signature.
        return role == "function"
    try:
        second = list(signature.bind(0, 0).arguments)[-1]
    except TypeError:
        if role == "function":
            raise InputError("With seeded=True the function must take (X, seeds).") from None
        return False
    is_required = signature.parameters[second].default is inspect.Parameter.empty
    return role == "function" or is_required or "seed" in second


def _columns(role: str, table: Floats, count: int) -> Floats:
    if table.ndim not in (1, 2) or len(table) != count:
        raise InputError(
            f"For {count} vector(s) the output of {role} must have the shape "
            f"({count}, k), or ({count},) for one constraint, not {table.shape}."
        )
    return table[:, None] if table.ndim == 1 else table


def _checked_n_obj(n_obj: object) -> int:
    if n_obj == 1:
        raise InputError(
            "The problem has one objective; these algorithms need at least two objectives."
        )
    return whole_number("n_obj", n_obj, 2)

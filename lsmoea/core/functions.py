"""A problem's functions: calling them, and checking what they return."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.errors import InputError, whole_number
from lsmoea.core.outputs import OUTPUT_NAMES, Outputs, as_flags, as_numbers, as_output, stacked
from lsmoea.kernels.arrays import Floats

Function = Callable[..., Any]


class Functions:
    """`callables` are called for each vector: the function, and that of the constraints if any."""

    def __init__(
        self,
        function: Function,
        constraints: Function | int | None,
        vectorized: bool,
        n_obj: int | None,
        maximize: ArrayLike,
    ) -> None:
        if not callable(function):
            raise InputError(f"function must be callable, not {type(function).__name__}.")
        if not (constraints is None or callable(constraints) or isinstance(constraints, Real)):
            raise InputError(
                "constraints must be one function that gives all constraint values, or their "
                f"number; got {type(constraints).__name__}."
            )
        self.callables = (function, constraints) if callable(constraints) else (function,)
        self.vectorized = vectorized
        self.declared_n_constraints = (
            None if callable(constraints) else whole_number("constraints", constraints or 0, 0)
        )
        n_obj = None if n_obj is None else _checked_n_obj(n_obj)
        self.maximize = flags = as_flags("maximize", maximize, "objective", n_obj)
        self.declared_n_obj = self.n_obj = _checked_n_obj(len(flags)) if flags.ndim else n_obj
        self._signs = np.where(flags, -1.0, 1.0) if flags.any() else None

    def minimized(self, F: Floats) -> Floats:
        """A copy of rows of objectives with the maximised ones negated; twice gives them back."""
        return np.array(F) if self._signs is None else F * self._signs

    def call(self, which: int, vectors: Floats) -> Any:
        """What one of `callables` returns; a list of arrays if it takes one vector at a time."""
        if self.vectorized:
            return self.callables[which](vectors.copy())
        return [as_output(OUTPUT_NAMES[which], self.callables[which](x)) for x in vectors.copy()]

    def outputs(self, vectors: Floats, count: int | None = None) -> Outputs:
        """From the first `count` callables, or from all."""
        returned = [self.call(which, vectors) for which in range(count or len(self.callables))]
        return self.read(returned, len(vectors))

    def read(self, returned: list[Any], count: int) -> Outputs:
        """Check what the functions returned for `count` vectors; a list of arrays if one by one."""
        what, extra = OUTPUT_NAMES[0], self.declared_n_constraints or 0
        table = as_numbers(what, returned[0]) if self.vectorized else stacked(what, returned[0])
        nothing = np.empty((count, 0))
        if table.shape == nothing.shape and not self.vectorized:
            return Outputs(nothing, nothing)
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
        self.n_obj = n_obj = _checked_n_obj(table.shape[1] - extra)
        if len(returned) == 1:
            return Outputs(table[:, :n_obj], table[:, n_obj:])
        G = self.constraint_table(returned[1], count)
        return Outputs(table, G) if G.size or self.vectorized else Outputs(nothing, nothing)

    def constraint_table(self, returned: Any, count: int) -> Floats:
        what = OUTPUT_NAMES[1]
        G = as_output(what, returned) if self.vectorized else stacked(what, returned)
        if G.ndim not in (1, 2) or len(G) != count:
            raise InputError(
                f"For {count} vector(s) the output of constraints must have the shape "
                f"({count}, k), or ({count},) for one constraint, not {G.shape}."
            )
        return G[:, None] if G.ndim == 1 else G

    def widened(self, outputs: Outputs) -> Outputs:
        """With rows of NaN in place of lone ones."""
        if outputs.F.size:
            return outputs
        if self.n_obj is None:
            raise InputError("The function gave a lone NaN, which hides n_obj; give it to Problem.")
        widths = self.n_obj, self.declared_n_constraints or 0
        return Outputs(*(np.full((len(outputs.F), width), np.nan) for width in widths))


def _checked_n_obj(n_obj: object) -> int:
    if n_obj == 1:
        raise InputError(
            "The problem has one objective; these algorithms need at least two objectives."
        )
    return whole_number("n_obj", n_obj, 2)

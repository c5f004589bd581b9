"""A problem: a box, and a function to minimise in it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.errors import InputError, require_memory, set_once, whole_number
from lsmoea.core.population import aligned_rows
from lsmoea.kernels import variation
from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.evaluator import Evaluator

LARGEST_BOUND = 1e150  # beyond it, the squared length of the box's diagonal could overflow
_MAKE_ANOTHER = "Make a new Problem instead."


def as_numbers(what: str, values: object) -> Floats:
    """A new float64 array, or an error that says what `values` should have been."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cSU" or values is None:
            raise TypeError(f"got {'None' if values is None else array.dtype}")
        return np.array(array, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be a regular array of real numbers ({error}).") from None


def _checked_bounds(lower: ArrayLike, upper: ArrayLike, n_var: int | None) -> tuple[Floats, Floats]:
    low, high = as_numbers("lower", lower), as_numbers("upper", upper)
    shapes = {bound.shape for bound in (low, high) if bound.ndim}
    if n_var is not None:
        shapes.add((whole_number("n_var", n_var, 1),))
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1 or not shape[0]:
        raise InputError(
            "lower and upper need one entry per variable, or may be numbers if n_var is given; "
            f"got shapes {low.shape} and {high.shape}, and n_var={n_var}."
        )
    require_memory(f"A problem with {shape[0]:,} variables", 100 * 8 * shape[0])
    low, high = np.broadcast_to(low, shape), np.broadcast_to(high, shape)
    faults = {
        "must be finite": ~(np.isfinite(low) & np.isfinite(high)),
        f"must lie within ±{LARGEST_BOUND}": np.maximum(abs(low), abs(high)) > LARGEST_BOUND,
        "are reversed": low > high,
    }
    for fault, where in faults.items():
        if where.any():
            j = int(where.argmax())
            raise InputError(f"The bounds {fault}: lower[{j}] = {low[j]}, upper[{j}] = {high[j]}.")
    return low, high


class Problem:
    """Minimise all objectives of `function` for lower <= x <= upper.

    Args:
        function: maps an (n, n_var) array to (n, n_obj) objectives. It gets its own copy of
            finite vectors inside the box. A NaN or infinite objective marks a failed vector.
        lower, upper: one bound per variable; a number serves all variables.
        n_var: needed only if both bounds are numbers.
        n_obj: found from the first evaluation if not given.
        vectorized: False if `function` maps one vector to its objectives.
        deterministic: True lets LSMOF, WOF and LMOCSO skip the call for a vector they repeat.
            Repeats count as evaluations either way.
        pareto_front: points of the true front, which IGD and HV need.
        name: a label for plots and saved results.
    """

    can_fail = True
    n_var: int = set_once(_MAKE_ANOTHER)
    lower: Floats = set_once(_MAKE_ANOTHER)
    upper: Floats = set_once(_MAKE_ANOTHER)
    box: Floats = set_once(_MAKE_ANOTHER)  # both bounds as padded rows, for kernels

    def __init__(
        self,
        function: Callable[[Floats], Any],
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        n_var: int | None = None,
        n_obj: int | None = None,
        vectorized: bool = True,
        deterministic: bool = False,
        pareto_front: ArrayLike | None = None,
        name: str | None = None,
    ) -> None:
        if not callable(function):
            raise InputError(f"function must be callable, not {type(function).__name__}.")
        low, high = _checked_bounds(lower, upper, n_var)
        self._set_box(low, high)
        self.name = name or str(getattr(function, "__name__", "problem"))
        self.deterministic = deterministic
        self.declared_n_obj = self._n_obj = None if n_obj is None else _checked_n_obj(n_obj)
        self._function, self._vectorized = function, vectorized
        self._front = None if pareto_front is None else as_numbers("pareto_front", pareto_front)

    def _set_box(self, low: Floats, high: Floats) -> None:
        box = aligned_rows(2, len(low))
        box[:, : len(low)] = low, high
        lower, upper = box[:, : len(low)]
        lower.flags.writeable = upper.flags.writeable = False
        vars(self).update(n_var=len(low), box=box, lower=lower, upper=upper)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Copying or pickling would leave bounds that can be written to, with no effect."""
        vars(self).update(state)
        self._set_box(self.lower, self.upper)

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self._n_obj or '?'} objectives, {self.n_var} variables>"

    @property
    def n_obj(self) -> int:
        """The number of objectives. If it is not known yet, the box's centre is evaluated."""
        return self._n_obj or self.evaluate([(self.lower + self.upper) / 2]).shape[1]

    @property
    def evaluator(self) -> Evaluator | None:
        """The compiled form of the function, if it has one."""
        return None

    @property
    def batch_size(self) -> int:
        """The most vectors that the function gets at once: 32 MB of them."""
        return min(1024, max(1, 2**22 // self.n_var))

    def pareto_front(self) -> Floats:
        """The reference set for IGD and HV."""
        if self._front is None:
            raise InputError(f"{self.name} has no known front; give Problem a pareto_front.")
        return self._front.copy()

    def as_vectors(self, X: ArrayLike) -> Floats:
        """X as a new (n, n_var) array."""
        vectors = as_numbers("X", X)
        if vectors.ndim not in (1, 2) or vectors.shape[-1] != self.n_var:
            raise InputError(f"X must have the shape (n, {self.n_var}), not {vectors.shape}.")
        return vectors.reshape(-1, self.n_var)

    def evaluate(self, X: ArrayLike) -> Floats:
        """The objectives of the rows of X, or of one vector, once clipped. X is untouched."""
        vectors = self.as_vectors(X)
        if not len(vectors):
            return np.empty((0, self.n_obj))
        clipped, rows = aligned_rows(len(vectors), self.n_var), np.arange(len(vectors))
        clipped[:, : self.n_var] = vectors
        variation.copy_clipped(clipped, rows, rows, self.box, self.n_var)
        F = self._objectives(clipped, rows)
        return F[0] if np.ndim(X) == 1 else F

    def fill(self, X: Floats, rows: Ints, F: Floats) -> None:
        """Fill each row i of F that is NaN from the padded vector X[rows[i]]; +inf if it fails."""
        unknown = np.isnan(F[:, 0]).nonzero()[0]
        for start in range(0, len(unknown), self.batch_size):
            batch = unknown[start : start + self.batch_size]
            values = self._objectives(X, rows[batch])
            values[~np.isfinite(values).all(axis=1)] = np.inf
            F[batch] = values

    def _objectives(self, X: Floats, rows: Ints) -> Floats:
        vectors = X[rows, : self.n_var]
        if self._vectorized:
            output = self._function(vectors)
        else:  # Copied at once, as the function may reuse its output array.
            output = [as_numbers("The function's output", self._function(x)) for x in vectors]
        F = as_numbers("The function's output", output)
        if F.shape in ((len(rows),), (len(rows), 1)) and self._n_obj is None:
            _checked_n_obj(1)
        if F.ndim != 2 or len(F) != len(rows) or F.shape[1] != (self._n_obj or F.shape[1]):
            raise InputError(
                f"For {len(rows)} vector(s) the function's output must have the shape "
                f"({len(rows)}, {self._n_obj or 'n_obj'}), not {F.shape}. Return one row per "
                "vector (np.column_stack), or pass vectorized=False for a function of one vector."
            )
        self._n_obj = _checked_n_obj(F.shape[1])
        return F


def _checked_n_obj(n_obj: object) -> int:
    if n_obj == 1:
        raise InputError(
            "The problem has one objective; these algorithms need at least two objectives."
        )
    return whole_number("n_obj", n_obj, 2)

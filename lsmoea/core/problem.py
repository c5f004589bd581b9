"""A problem: a box, a function to optimise in it, and any constraints."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.errors import InputError, require_memory, set_once, whole_number
from lsmoea.core.outputs import OUTPUT_NAMES, Outputs, as_numbers, as_output, stacked
from lsmoea.core.population import aligned_rows
from lsmoea.kernels import variation
from lsmoea.kernels.arrays import Flags, Floats, Ints
from lsmoea.kernels.compiler.evaluator import Evaluator

LARGEST_BOUND = 1e150  # beyond it, the squared length of the box's diagonal could overflow
_MAKE_ANOTHER = "Make a new Problem instead."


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


def _flags(what: str, values: ArrayLike, each: str, count: int | None) -> Flags:
    """One bool for all, or one for each; 0 and 1 count as bools."""
    numbers = as_numbers(what, values)
    fits = numbers.ndim == 0 or numbers.shape == (count or numbers.size,)
    if not fits or not ((numbers == 0) | (numbers == 1)).all():
        whom = f"of the {count} {each}s" if count else each
        raise InputError(
            f"{what} must be one bool, or one for each {whom}; "
            f"got {np.array2string(numbers, threshold=8)}."
        )
    return _read_only(numbers.astype(bool))


def _read_only(flags: Flags) -> Flags:
    flags.flags.writeable = False
    return flags


class Problem:
    """Minimise all objectives of `function` for lower <= x <= upper.

    Args:
        function: maps an (n, n_var) array to (n, n_obj) objectives. It gets its own copy of
            finite vectors inside the box. A NaN, infinite or masked value marks a failed vector.
        lower, upper: one bound per variable; a number serves all variables.
        n_var: needed only if both bounds are numbers.
        n_obj: found from the first evaluation if not given.
        vectorized: False if `function` maps one vector to its objectives.
        deterministic: True lets LSMOF, WOF and LMOCSO skip the call for a vector they repeat.
            Repeats count as evaluations either way.
        pareto_front: points of the true front, which IGD and HV need.
        name: a label for plots and saved results.
        constraints: a function like `function` that gives k values for each vector, which is
            feasible if all are at most 0. Or the number k, if `function` gives those values
            itself, after the objectives.
        integrality: one bool a variable, or one for all. The functions see whole numbers there.
        maximize: one bool an objective, or one for all. Results keep the function's signs.

    >>> import lsmoea
    >>> problem = lsmoea.Problem(
    ...     lambda X: X, [0, 0], [5, 5], constraints=lambda X: X.sum(axis=1) - 6,
    ...     integrality=[True, False], maximize=True,
    ... )
    >>> problem.evaluate([2.2, 2.2]).tolist(), problem.evaluate_constraints([5, 5]).tolist()
    ([2.0, 2.2], [4.0])
    """

    can_fail = True
    n_var: int = set_once(_MAKE_ANOTHER)
    lower: Floats = set_once(_MAKE_ANOTHER)
    upper: Floats = set_once(_MAKE_ANOTHER)
    box: Floats = set_once(_MAKE_ANOTHER)  # both bounds as padded rows, for kernels
    integrality: Flags | None = set_once(_MAKE_ANOTHER)
    maximize: Flags = set_once(_MAKE_ANOTHER)
    constraints: Callable[[Floats], Any] | int | None = set_once(_MAKE_ANOTHER)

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
        constraints: Callable[[Floats], Any] | int | None = None,
        integrality: ArrayLike | None = None,
        maximize: ArrayLike = False,
    ) -> None:
        if not callable(function):
            raise InputError(f"function must be callable, not {type(function).__name__}.")
        low, high = _checked_bounds(lower, upper, n_var)
        self._set_box(low, high)
        self.given_name = name
        self.name = name or str(getattr(function, "__name__", "problem"))
        self.deterministic = deterministic
        self.declared_n_obj = self._n_obj = None if n_obj is None else _checked_n_obj(n_obj)
        self._function, self.vectorized = function, vectorized
        self._set_constraints(constraints)
        self._set_integrality(integrality)
        self._set_directions(maximize)
        self._front = None if pareto_front is None else as_numbers("pareto_front", pareto_front)

    def _set_box(self, low: Floats, high: Floats) -> None:
        box = aligned_rows(2, len(low))
        box[:, : len(low)] = low, high
        lower, upper = box[:, : len(low)]
        lower.flags.writeable = upper.flags.writeable = False
        vars(self).update(n_var=len(low), box=box, lower=lower, upper=upper)

    def _set_constraints(self, constraints: Any) -> None:
        self._constraint_function = constraints if callable(constraints) else None
        if not (constraints is None or callable(constraints) or isinstance(constraints, Real)):
            raise InputError(
                "constraints must be one function that gives all constraint values, or their "
                f"number; got {type(constraints).__name__}."
            )
        self.declared_n_constraints = (
            None if callable(constraints) else whole_number("constraints", constraints or 0, 0)
        )
        vars(self)["constraints"] = constraints

    def _set_integrality(self, integrality: ArrayLike | None) -> None:
        flags = _flags(
            "integrality", False if integrality is None else integrality, "variable", self.n_var
        )
        mask = np.broadcast_to(flags, self.n_var) if flags.any() else None
        vars(self)["integrality"] = mask
        if mask is not None:
            self._whole_bounds = np.ceil(self.lower[mask]), np.floor(self.upper[mask])
            if (empty := np.greater(*self._whole_bounds)).any():
                j = mask.nonzero()[0][empty.argmax()]
                raise InputError(
                    f"integrality[{j}] is true, but no whole number lies between "
                    f"lower[{j}] = {self.lower[j]} and upper[{j}] = {self.upper[j]}."
                )

    def _set_directions(self, maximize: ArrayLike) -> None:
        flags = vars(self)["maximize"] = _flags("maximize", maximize, "objective", self._n_obj)
        if flags.ndim:
            self.declared_n_obj = self._n_obj = _checked_n_obj(len(flags))
        self._signs = np.where(flags, -1.0, 1.0) if flags.any() else None

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Copying or pickling would leave bounds that can be written to, with no effect."""
        vars(self).update(state)
        self._set_box(self.lower, self.upper)
        self._set_integrality(self.integrality)
        _read_only(self.maximize)

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self._n_obj or '?'} objectives, {self.n_var} variables>"

    @property
    def n_obj(self) -> int:
        """The number of objectives. If it is not known yet, the box's centre is evaluated."""
        return self._n_obj or self.evaluate([(self.lower + self.upper) / 2]).shape[1]

    @property
    def functions(self) -> tuple[Callable[[Floats], Any], ...]:
        """What is called for each vector: the function, and that of the constraints if any."""
        if self._constraint_function is None:
            return (self._function,)
        return self._function, self._constraint_function

    @property
    def search_box(self) -> Floats:
        """`box`, widened or narrowed so that an equal share of it rounds to each whole number."""
        if self.integrality is None:
            return self.box
        box, (low, high) = aligned_rows(2, self.n_var), self._whole_bounds
        box[:] = self.box
        box[:, self.integrality.nonzero()[0]] = low - 0.5, high + 0.5
        return box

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

    def as_vectors(self, X: ArrayLike, what: str = "X") -> Floats:
        """X as a new (n, n_var) array."""
        vectors = as_numbers(what, X)
        if vectors.ndim not in (1, 2) or vectors.shape[-1] != self.n_var:
            shapes = f"(n, {self.n_var}) or ({self.n_var},)"
            raise InputError(f"{what} must have the shape {shapes}, not {vectors.shape}.")
        return vectors.reshape(-1, self.n_var)

    def as_starts(self, x0: ArrayLike) -> Floats:
        """x0 as a new (n, n_var) array of vectors in the box."""
        vectors = self.as_vectors(x0, "x0")
        if len(outside := np.argwhere(~((self.lower <= vectors) & (vectors <= self.upper)))):
            i, j = outside[0]
            raise InputError(
                f"x0 must lie in the box, but x0[{f'{i}, ' * (np.ndim(x0) == 2)}{j}] = "
                f"{vectors[i, j]} is not between {self.lower[j]} and {self.upper[j]}."
            )
        return vectors

    def rounded(self, vectors: Floats) -> Floats:
        """The same array, with its whole-number variables rounded."""
        if (mask := self.integrality) is not None:
            whole = np.clip(np.rint(vectors[:, mask]), *self._whole_bounds)
            vectors[:, mask] = whole + 0.0  # turns -0 into 0
        return vectors

    def minimized(self, F: Floats) -> Floats:
        """A copy of rows of objectives with the maximised ones negated; twice gives them back."""
        return np.array(F) if self._signs is None else F * self._signs

    def evaluate(self, X: ArrayLike) -> Floats:
        """The objectives of the rows of X, or of one vector, once clipped. X is untouched."""
        vectors = self.as_vectors(X)
        if not len(vectors):
            return np.empty((0, self.n_obj))
        F = self._objectives(*self._clipped(vectors))
        return F[0] if np.ndim(X) == 1 else F

    def evaluate_constraints(self, X: ArrayLike) -> Floats:
        """The constraint values, as `evaluate` gives the objectives."""
        vectors = self.as_vectors(X)
        G = np.empty((len(vectors), self.declared_n_constraints or 0))
        if self.declared_n_constraints != 0 and len(vectors):
            returned = self._returned(len(self.functions) - 1, *self._clipped(vectors))
            if self._constraint_function:
                G = self._constraint_table(returned, len(vectors))
            else:
                G = self._widened(self.read([returned], len(vectors))).G
        return G[0] if np.ndim(X) == 1 else G

    def fill(self, X: Floats, rows: Ints, F: Floats) -> None:
        """Fill each row i of F that is NaN from the padded vector X[rows[i]]; +inf if it fails."""
        unknown = np.isnan(F[:, 0]).nonzero()[0]
        for start in range(0, len(unknown), self.batch_size):
            batch = unknown[start : start + self.batch_size]
            values = self._objectives(X, rows[batch])
            values[~np.isfinite(values).all(axis=1)] = np.inf
            F[batch] = values

    def read(self, returned: list[Any], count: int) -> Outputs:
        """Check what the functions returned for `count` vectors; a list of arrays if one by one."""
        what, extra = OUTPUT_NAMES[0], self.declared_n_constraints or 0
        table = as_numbers(what, returned[0]) if self.vectorized else stacked(what, returned[0])
        nothing = np.empty((count, 0))
        if table.shape == nothing.shape and not self.vectorized:
            return Outputs(nothing, nothing)
        if table.shape in ((count,), (count, 1)) and self._n_obj is None:
            _checked_n_obj(1)
        width = self._n_obj and self._n_obj + extra
        if table.ndim != 2 or len(table) != count or table.shape[1] != (width or table.shape[1]):
            raise InputError(
                f"For {count} vector(s) the function's output must have the shape "
                f"({count}, {width or 'n_obj' + f' + {extra}' * bool(extra)}), not {table.shape}. "
                "Return one row per vector (np.column_stack), or pass vectorized=False for a "
                "function of one vector."
            )
        self._n_obj = n_obj = _checked_n_obj(table.shape[1] - extra)
        if len(returned) == 1:
            return Outputs(table[:, :n_obj], table[:, n_obj:])
        G = self._constraint_table(returned[1], count)
        return Outputs(table, G) if G.size or self.vectorized else Outputs(nothing, nothing)

    def _constraint_table(self, returned: Any, count: int) -> Floats:
        what = OUTPUT_NAMES[1]
        G = as_output(what, returned) if self.vectorized else stacked(what, returned)
        if G.ndim not in (1, 2) or len(G) != count:
            raise InputError(
                f"For {count} vector(s) the output of constraints must have the shape "
                f"({count}, k), or ({count},) for one constraint, not {G.shape}."
            )
        return G[:, None] if G.ndim == 1 else G

    def _clipped(self, vectors: Floats) -> tuple[Floats, Ints]:
        clipped, rows = aligned_rows(len(vectors), self.n_var), np.arange(len(vectors))
        clipped[:, : self.n_var] = vectors
        variation.copy_clipped(clipped, rows, rows, self.box, self.n_var)
        return clipped, rows

    def _returned(self, which: int, X: Floats, rows: Ints) -> Any:
        function, vectors = self.functions[which], self.rounded(X[rows, : self.n_var])
        if self.vectorized:
            return function(vectors)
        return [as_output(OUTPUT_NAMES[which], function(x)) for x in vectors]

    def _widened(self, outputs: Outputs) -> Outputs:
        """With rows of NaN in place of lone ones."""
        if outputs.F.size:
            return outputs
        if self._n_obj is None:
            raise InputError("The function gave a lone NaN, which hides n_obj; give it to Problem.")
        widths = self._n_obj, self.declared_n_constraints or 0
        return Outputs(*(np.full((len(outputs.F), width), np.nan) for width in widths))

    def _objectives(self, X: Floats, rows: Ints) -> Floats:
        F = self._widened(self.read([self._returned(0, X, rows)], len(rows))).F
        return np.ascontiguousarray(F)


def _checked_n_obj(n_obj: object) -> int:
    if n_obj == 1:
        raise InputError(
            "The problem has one objective; these algorithms need at least two objectives."
        )
    return whole_number("n_obj", n_obj, 2)

"""The decision space: a box, and which of its variables are integers."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lsmoea.core.errors import InputError, require_memory, whole_number
from lsmoea.core.labels import Labels
from lsmoea.core.names import Names
from lsmoea.core.outputs import as_flags, as_numbers
from lsmoea.core.population import aligned_rows
from lsmoea.kernels import variation
from lsmoea.kernels.arrays import Floats, Ints

LARGEST_BOUND = 1e150  # beyond it, the squared length of the box's diagonal could overflow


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


class Space:
    """The bounds, integrality and names of the variables.

    `box` holds both bounds as padded rows, for kernels; `lower` and `upper` are views of it.
    """

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        n_var: int | None,
        integrality: ArrayLike | None,
        names: Names = None,
    ) -> None:
        self.labels = labels = Labels("variables", names)
        lower, upper = labels.declare("lower", lower), labels.declare("upper", upper)
        integrality = labels.declare("integrality", integrality)
        if names and n_var is None and np.isscalar(lower) and np.isscalar(upper):
            n_var = len(names)
        low, high = _checked_bounds(lower, upper, n_var)
        if names and len(names) != len(low):
            raise InputError(f"variables has {len(names)} names for {len(low)} variables.")
        self.names = names
        self.n_var = len(low)
        self.box = aligned_rows(2, self.n_var)
        self.box[:, : self.n_var] = low, high
        self.lower, self.upper = self.box[:, : self.n_var]
        self.lower.flags.writeable = self.upper.flags.writeable = False
        given = False if integrality is None else integrality
        flags = as_flags("integrality", given, "variable", self.n_var)
        self.integrality = mask = np.broadcast_to(flags, self.n_var) if flags.any() else None
        if mask is not None:
            self._integer_bounds = np.ceil(low[mask]), np.floor(high[mask])
            if (empty := np.greater(*self._integer_bounds)).any():
                j = mask.nonzero()[0][empty.argmax()]
                raise InputError(
                    f"integrality[{j}] is true, but no whole number lies between "
                    f"lower[{j}] = {low[j]} and upper[{j}] = {high[j]}."
                )

    def __reduce__(self) -> tuple[Any, ...]:
        """Copy through the constructor, so that the bounds stay read-only views of the box."""
        return (
            Space,
            (self.lower, self.upper, None, self.integrality, self.names),
            {"labels": self.labels},
        )

    @property
    def search_box(self) -> Floats:
        """`box`, widened or narrowed so that an equal share of it rounds to each integer."""
        if self.integrality is None:
            return self.box
        low, high = self._integer_bounds
        box = aligned_rows(2, self.n_var)
        box[:] = self.box
        box[:, self.integrality.nonzero()[0]] = low - 0.5, high + 0.5
        return box

    def in_order(self, X: Any, what: str = "X") -> Any:
        """Vectors with labelled variables, in the problem's order; any others as they are."""
        return self.labels.ordered(what, X, is_one=True)

    def as_vectors(self, X: ArrayLike, what: str = "X") -> Floats:
        """X as a new (n, n_var) array."""
        vectors = as_numbers(what, self.in_order(X, what))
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
                f"x0 must lie in the box, but x0[{f'{i}, {j}' if np.ndim(x0) == 2 else j}] = "
                f"{vectors[i, j]} is not between {self.lower[j]} and {self.upper[j]}."
            )
        return vectors

    def rounded(self, vectors: Floats) -> Floats:
        """The same array, with its integer variables rounded."""
        if (mask := self.integrality) is not None:
            integers = np.clip(np.rint(vectors[:, mask]), *self._integer_bounds)
            vectors[:, mask] = integers + 0.0  # turns -0 into 0
        return vectors

    def clipped(self, vectors: Floats) -> tuple[Floats, Ints]:
        """A copy of the vectors in padded rows, clipped to the box, and the indices of its rows."""
        rows = np.arange(len(vectors))
        clipped = aligned_rows(len(vectors), self.n_var)
        clipped[:, : self.n_var] = vectors
        variation.copy_clipped(clipped, rows, rows, self.box, self.n_var)
        return clipped, rows

"""WOF's transformation of groups of variables by weights."""

from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler.evaluator import Evaluator, call_evaluator
from lsmoea.kernels.compiler.jit import any_int, inline, kernel
from lsmoea.kernels.compiler.lanes import WIDTH, gather, load, store, where
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.maths import aligned_empty, clip, count_to

# X, sources, weights, groups, box, n_var
Transformation = tuple[Floats, Ints, Floats, Floats, Floats, int]


@inline
def _write_weighted(
    source: Floats, weight: Floats, groups: Floats, box: Floats, n_var: int, target: Floats
) -> None:
    for j in strides(0, n_var, WIDTH):
        x, w = load(source, j), gather(weight, load(groups, j))
        low, high = load(box, j), load(box, box.shape[1] + j)
        moved = where(w > 1.0, x + (w - 1.0) * (high - x), low + w * (x - low))
        store(target, j, clip(moved, low, high))


@kernel
def apply_weights(table: Transformation, points: Ints, out: Floats, rows: Ints) -> None:
    """Write point points[i] into out[rows[i]]. Point p is a source (cycled) under weights[p]."""
    X, sources, weights, groups, box, n_var = table
    for i, point in enumerate(points):
        source = X[sources[point % len(sources)]]
        _write_weighted(source, weights[point], groups, box, n_var, out[rows[i]])


@kernel
def evaluate_weighted(table: Transformation, points: Ints, F: Floats, evaluator: Evaluator) -> None:
    """Fill each F[i] that is NaN from point points[i]."""
    X, sources, weights, groups, box, n_var = table
    address, settings, tables = evaluator
    scratch, row = aligned_empty(X.shape[1]).reshape((1, X.shape[1])), count_to(any_int(1))
    for i, point in enumerate(points):
        if F[i, 0] != F[i, 0]:
            source = X[sources[point % len(sources)]]
            _write_weighted(source, weights[point], groups, box, n_var, scratch[0])
            call_evaluator(address, scratch, row, F[i : i + 1], settings, tables)

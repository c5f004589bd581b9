"""FDV's rounding of variables to a grid."""

import numpy as np

from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler import lanes
from lsmoea.kernels.compiler.jit import inline, kernel
from lsmoea.kernels.compiler.lanes import WIDTH, Lanes, ceil, floor, load, store, to_bits, where
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.maths import STRETCH, aligned_empty, clip


@inline
def _nearer(x: Lanes, below: Lanes, above: Lanes) -> Lanes:
    """Quirk: FDV takes `below` if 1 / (x - below) > 1 / (above - x), so a value that rounding put
    just outside [below, above] jumps a whole step. Comparing the two differences as unsigned
    integers makes the same choice without dividing: a negative one is then the larger.
    """
    return where(to_bits(x - below) < to_bits(above - x), below, above)


@kernel
def round_to_grid(X: Floats, rows: Ints, box: Floats, n_var: int, cells: int) -> None:
    """FDV's rounding to `cells` steps per range, in place."""
    lower, upper = box[0], box[1]
    steps, densities = aligned_empty(X.shape[1]), aligned_empty(X.shape[1])
    for j in strides(0, n_var, WIDTH):
        span = load(upper, j) - load(lower, j)
        store(steps, j, span * (1.0 / cells))
        store(densities, j, where(span > 0.0, cells * (1.0 / span), 0.0))
    for start in strides(0, n_var, STRETCH):
        stop, off_zero = min(start + STRETCH, n_var), np.uint64(0)
        for j in strides(start, stop, WIDTH):
            off_zero |= lanes.lane_bits(to_bits(load(lower, j)) != 0)
        for row in rows:
            x = X[row]
            if off_zero:
                for j in strides(start, stop, WIDTH):
                    value, low, step = load(x, j), load(lower, j), load(steps, j)
                    t = load(densities, j) * (value - low)
                    rounded = _nearer(value, low + step * floor(t), low + step * ceil(t))
                    store(x, j, clip(rounded, low, load(upper, j)))
            else:  # The same, in two thirds of the time.
                for j in strides(start, stop, WIDTH):
                    value, step = load(x, j), load(steps, j)
                    t = load(densities, j) * value
                    rounded = _nearer(value, step * floor(t), step * ceil(t))
                    store(x, j, clip(rounded, 0.0, load(upper, j)))

"""FDV's rounding of variables to a grid, and the move of its swarm."""

import numpy as np

from lsmoea.kernels.arrays import Bits, Floats, Ints
from lsmoea.kernels.compiler import lanes
from lsmoea.kernels.compiler.jit import inline, kernel
from lsmoea.kernels.compiler.lanes import WIDTH, Lanes, ceil, floor, load, store, to_bits, where
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.maths import STRETCH, aligned_empty, clip
from lsmoea.kernels.random import draw, fill_words, unit_interval
from lsmoea.kernels.variation import INDEX, copy_clipped, mutate_rows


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


@kernel
def swarm_offspring(
    X: Floats,
    particles: Ints,
    velocities: Ints,
    losers: Ints,
    winners: Ints,
    per_loser: int,
    free: Ints,
    box: Floats,
    n_var: int,
    state: Bits,
) -> tuple[Ints, Ints]:
    """The losers' first children, their second ones if `per_loser` is 2, and the winners' copies.

    Returns the rows of these, mutated, and the velocities of the particles followed by theirs.
    `free` has a row for each child, and then one for each new velocity.
    """
    n, pairs, stride = len(particles), len(losers), X.shape[1]
    moved = per_loser * pairs
    children, new_velocities = free[: moved + pairs], free[moved + pairs :]
    all_velocities, leaders = np.empty(n + moved + pairs, np.int64), np.empty(pairs, np.int64)
    words = np.empty(stride, np.uint64)
    for i in range(n):
        all_velocities[i] = velocities[i]
    for i in range(moved):
        all_velocities[n + i] = new_velocities[i]
    for k in range(pairs):
        leaders[k], all_velocities[n + moved + k] = particles[winners[k]], velocities[winners[k]]
        loser, winner = X[particles[losers[k]]], X[leaders[k]]
        r1, r2 = draw(state), draw(state)
        # Quirk: the first child lacks LMOCSO's further term r1 (v' - v).
        velocity, position, faster = X[velocities[losers[k]]], X[children[k]], X[new_velocities[k]]
        for j in strides(0, n_var, WIDTH):
            x = load(loser, j)
            v = r1 * load(velocity, j) + r2 * (load(winner, j) - x)
            store(faster, j, v)
            store(position, j, clip(x + v, load(box, j), load(box, stride + j)))
        if per_loser == 2:
            # Quirk: a uniform u in [0, 1) stands for the velocity, neither centred nor scaled.
            fill_words(state, words, n_var)
            position, faster = X[children[pairs + k]], X[new_velocities[pairs + k]]
            for j in strides(0, n_var, WIDTH):
                x, u = load(loser, j), unit_interval(load(words, j))
                v = r1 * u + r2 * (load(winner, j) - x)
                store(faster, j, v)
                store(position, j, clip(x + v + r1 * (v - u), load(box, j), load(box, stride + j)))
    copy_clipped(X, leaders, children[moved:], box, n_var)
    mutate_rows(X, children, box, n_var, 1 / n_var, INDEX, state)
    return children, all_velocities

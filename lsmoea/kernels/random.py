"""SFC64 generators, as in NumPy: one stream per lane, and one more for single draws.

`state` has the four words of a stream in a column. Column WIDTH is the stream for single draws.
"""

import numpy as np

from lsmoea.kernels.arrays import Bits, Floats, Ints
from lsmoea.kernels.compiler.jit import inline, kernel
from lsmoea.kernels.compiler.lanes import WIDTH, Lanes, Words, from_bits, load, store
from lsmoea.kernels.compiler.loops import strides
from lsmoea.kernels.maths import ONE_BITS

STREAMS = WIDTH + 1
_1, _3, _11, _24, _40 = (np.uint64(n) for n in (1, 3, 11, 24, 40))
_STEP = 1 / 2**53


@inline
def _advance(a: Words, b: Words, c: Words, counter: Words) -> tuple[Words, ...]:
    word = a + b + counter
    return word, b ^ (b >> _11), c + (c << _3), ((c << _24) | (c >> _40)) + word, counter + _1


@inline
def fill_words(state: Bits, words: Bits, count: int) -> None:
    """At least `count` random words; WIDTH at a time."""
    a, b = load(state, 0), load(state, STREAMS)
    c, counter = load(state, 2 * STREAMS), load(state, 3 * STREAMS)
    for j in strides(0, count, WIDTH):
        word, a, b, c, counter = _advance(a, b, c, counter)
        store(words, j, word)
    store(state, 0, a)
    store(state, STREAMS, b)
    store(state, 2 * STREAMS, c)
    store(state, 3 * STREAMS, counter)


@inline
def unit_interval(words: Words) -> Lanes:
    """Uniform in [0, 1), from the upper 52 bits."""
    return from_bits((words >> 12) | ONE_BITS) - 1.0


@inline
def draw(state: Bits) -> float:
    """One number, uniform in [0, 1)."""
    word, a, b, c, counter = _advance(
        state[0, WIDTH], state[1, WIDTH], state[2, WIDTH], state[3, WIDTH]
    )
    state[0, WIDTH], state[1, WIDTH], state[2, WIDTH], state[3, WIDTH] = a, b, c, counter
    return np.int64(word >> _11) * _STEP


@inline
def draw_index(state: Bits, n: int) -> int:
    return int(draw(state) * n)


@kernel
def uniform(state: Bits, count: int) -> Floats:
    values = np.empty(count)
    for i in range(count):
        values[i] = draw(state)
    return values


@kernel
def integers(state: Bits, n: int, count: int) -> Ints:
    values = np.empty(count, np.int64)
    for i in range(count):
        values[i] = draw_index(state, n)
    return values


@kernel
def permutation(state: Bits, n: int) -> Ints:
    order = np.empty(n, np.int64)
    for i in range(n):
        j = draw_index(state, i + 1)
        order[i] = order[j]
        order[j] = i
    return order

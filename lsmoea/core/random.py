"""The one source of randomness of a run."""

import numpy as np

from lsmoea.core.errors import whole_number
from lsmoea.kernels import random as kernels
from lsmoea.kernels.arrays import Floats, Ints


class Random:
    """A seeded generator whose draws are the same on every CPU and with every NumPy."""

    def __init__(self, seed: int) -> None:
        streams = np.random.SeedSequence(whole_number("seed", seed, 0)).spawn(kernels.STREAMS)
        states = [np.random.SFC64(stream).state["state"]["state"] for stream in streams]
        self.state = np.ascontiguousarray(np.transpose(states))

    def uniform(self, rows: int, columns: int) -> Floats:
        """A table of draws from [0, 1)."""
        rows, columns = whole_number("rows", rows, 0), whole_number("columns", columns, 0)
        return kernels.uniform(self.state, rows * columns).reshape(rows, columns)

    def integers(self, n: int, count: int) -> Ints:
        """`count` draws from 0..n-1, with replacement."""
        count = whole_number("count", count, 0)
        return kernels.integers(self.state, whole_number("n", n, 1 if count else 0), count)

    def permutation(self, n: int) -> Ints:
        """0..n-1 in random order."""
        return kernels.permutation(self.state, whole_number("n", n, 0))


def evaluation_seeds(seed: int, first: int, count: int) -> Ints:
    """The seeds of a run's evaluations from number `first` on.

    A seed has 31 bits, which any simulator takes. The hash is a bijection, so no seed comes twice.
    """
    seeds = np.arange(first, first + count, dtype=np.int64)
    for key in np.random.SeedSequence(seed).generate_state(3).tolist():
        seeds = (seeds ^ key) % 2**31 * 0x2C1B3C6D % 2**31
        seeds ^= seeds >> 15
    return seeds

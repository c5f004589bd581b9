"""The compiler's shortcuts give what NumPy and Numba give, and leave Numba as it was."""

import sys

import numba
import numpy as np
import pytest

from lsmoea.kernels.compiler.jit import HAS_SHORTCUTS, OPTIONS

pytestmark = pytest.mark.skipif(not HAS_SHORTCUTS, reason="This Numba goes without the shortcuts.")


def as_ours(function):
    function.__module__ = "lsmoea.kernels"
    return numba.njit(**OPTIONS)(function)


@pytest.mark.parametrize(
    "pairs", [[(3, -2)], [(2, -0.5)], [(np.nan, 1.0), (1.0, np.nan), (0.0, -0.0), (-0.0, 0.0)]]
)
def test_extremes_are_numbas(pairs):
    def extremes(a, b):
        return min(a, b), max(a, b), min(a, b, 1), int(-2.5), int(a > b)

    usual, ours = numba.njit(extremes), as_ours(extremes)
    assert [repr(ours(*pair)) for pair in pairs] == [repr(usual(*pair)) for pair in pairs]


def test_arrays_and_views_are_numpys():
    def arrays(x):
        table, filled = np.zeros((2, 3), np.int64), np.empty(len(x), x.dtype)
        filled[:] = 2.0
        views = x.view(np.uint64), x[1:].view(np.uint8), table.view(np.float64)
        return table, np.zeros(3), np.zeros(2, dtype=np.bool_), filled, *views

    x = np.arange(4.0)
    for found, expected in zip(as_ours(arrays)(x), arrays(x), strict=True):
        np.testing.assert_array_equal(found, expected, strict=True)


def test_references_are_counted():
    def last(x):
        kept = x.view(np.int64)
        for i in range(3):
            kept = x[i:].view(np.int64)
        return kept

    x, compiled = np.zeros(4), as_ours(last)
    compiled(np.zeros(4))
    before, result = sys.getrefcount(x), compiled(x)
    assert sys.getrefcount(x) == before + 1
    del result
    assert sys.getrefcount(x) == before


def test_a_negative_size_is_refused():
    with pytest.raises(ValueError, match="negative"):
        as_ours(lambda n: np.empty(n))(-1)


def test_numba_is_left_as_it_was():
    as_ours(lambda x: x + 1)(1)
    assert numba.types.Function.get_call_type is numba.types.BaseFunction.get_call_type
    assert numba.np.linalg.ensure_blas.__name__ == "ensure_blas"

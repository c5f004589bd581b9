"""Calling a problem's kernel by its address, so that samplers and problems compile apart.

An evaluator is `evaluate(X, rows, F, settings, tables)`. It fills each row i of F that is NaN with
the objectives of X[rows[i]]; `settings` and `tables` describe the problem.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from llvmlite import ir
from numba import types

from lsmoea.kernels.arrays import Floats, Ints
from lsmoea.kernels.compiler.jit import c_function, intrinsic, kernel

Evaluator = tuple[int, Ints, Floats]  # address, settings, tables
_TABLE, _LIST = types.Array(types.float64, 2, "C"), types.Array(types.int64, 1, "C")
_ARGUMENTS = (_TABLE, _LIST, _TABLE, _LIST, _TABLE)


@cache
def compiled(function: Callable[..., None]) -> Any:
    return c_function(function, types.void(*_ARGUMENTS))


def evaluator(function: Callable[..., None], settings: Ints, tables: Floats) -> Evaluator:
    """Compile the function if need be. The address is valid in this process only."""
    return compiled(function).address, settings, tables


@intrinsic
def call_evaluator(_: Any, at: Any, X: Any, rows: Any, F: Any, settings: Any, tables: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(context.get_value_type(types.none), [v.type for v in values[1:]])
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), values[1:])

    return types.none(types.int64, *_ARGUMENTS), emit


@kernel
def evaluate_rows(
    X: Floats, rows: Ints, F: Floats, address: int, settings: Ints, tables: Floats
) -> None:
    call_evaluator(address, X, rows, F, settings, tables)

"""A shortcut that emits `min`, `max`, `int`, `np.empty`, `np.zeros` and `view` where they are used.

Numba compiles each as a function of its own, for every signature, only for LLVM to inline it.
"""

import operator
from functools import cache
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils, ir, ir_utils
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.dispatcher import Dispatcher
from numba.extending import intrinsic

# The emitters import parts of Numba late, because a cached kernel runs without them.


def _extreme(comparison: Any) -> Any:
    def choose(typing: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            from numba.cpython.builtins import do_minmax

            return do_minmax(context, builder, signature.args, values, comparison)

        return typing.unify_types(left, right)(left, right), emit

    return intrinsic(choose)


@intrinsic
def _whole(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.cast(builder, values[0], value, signature.return_type)

    return (value if isinstance(value, types.Integer) else types.intp)(value), emit


def _allocator(is_zeroed: bool) -> Any:
    def allocate(_: Any, shape: Any, dtype: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            from numba.np.arrayobj import _empty_nd_impl, _parse_empty_args

            layout = _parse_empty_args(context, builder, signature, values)
            array = _empty_nd_impl(context, builder, *layout)
            if is_zeroed:
                cgutils.memset(builder, array.data, builder.mul(array.itemsize, array.nitems), 0)
            return array._getvalue()

        ndim = len(shape) if isinstance(shape, types.BaseTuple) else 1
        return types.Array(dtype.dtype, ndim, "C")(shape, dtype), emit

    return intrinsic(allocate)


@intrinsic
def _view(_: Any, source: Any, dtype: Any) -> Any:
    target = source.copy(dtype=dtype.dtype)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        from numba.np.arrayobj import populate_array

        old_size, size = (context.get_abi_sizeof(context.get_data_type(a.dtype)) for a in kinds)
        if source.ndim != 1 or source.layout != "C" or old_size % size:
            return context.get_function("array.view", signature)(builder, values)
        old = context.make_array(source)(context, builder, values[0])
        new = context.make_array(target)(context, builder)
        whole = old.nitems.type
        length, step = builder.mul(old.nitems, whole(old_size // size)), whole(size)
        data = builder.bitcast(old.data, new.data.type)
        populate_array(new, data, [length], [step], step, old.meminfo, old.parent)
        if context.enable_nrt:
            context.nrt.incref(builder, source, values[0])
        return new._getvalue()

    kinds = source, target
    return target(source, dtype), emit


_EMPTY, _ZEROS = _allocator(is_zeroed=False), _allocator(is_zeroed=True)
_STAND_INS = {  # by name and number of arguments
    ("builtins.min", 2): _extreme(operator.lt),
    ("builtins.max", 2): _extreme(operator.gt),
    ("builtins.int", 1): _whole,
    ("numpy.empty", 1): _EMPTY,
    ("numpy.empty", 2): _EMPTY,
    ("numpy.zeros", 1): _ZEROS,
    ("numpy.zeros", 2): _ZEROS,
    ("view", 1): _view,
}


def _is_kernel(value: Any) -> bool:
    return isinstance(value, Dispatcher) and not value.targetoptions.get("no_cpython_wrapper")


@cache
def _without_wrapper(kernel: Any) -> Any:
    """A kernel that another calls is copied into it, so its own machine code would be wasted."""
    options = kernel.targetoptions | {"no_cpython_wrapper": True}
    return type(kernel)(kernel.py_func, {}, options, kernel._compiler.pipeline_class)


def _name(code: Any, callee: Any) -> str:
    if isinstance(callee, ir.Global) and callee.name in ("min", "max", "int"):
        return f"{getattr(callee.value, '__module__', '')}.{callee.name}"
    if isinstance(callee, ir.Expr) and callee.op == "getattr":
        owner = ir_utils.guard(ir_utils.get_definition, code, callee.value)
        is_numpy = isinstance(owner, ir.Global) and owner.value is np
        return f"numpy.{callee.attr}" if is_numpy else callee.attr
    return ""


def _redirect(code: Any, block: Any, statement: Any) -> None:
    def constant(value: Any) -> Any:
        variable = block.scope.redefine("$direct", call.loc)
        definition = ir.Global("direct", value, call.loc)
        code._definitions[variable.name] = [definition]
        block.body.append(ir.Assign(definition, variable, call.loc))
        return variable

    call = statement.value
    callee = ir_utils.guard(ir_utils.get_definition, code, call.func)
    stand_in = _STAND_INS.get((_name(code, callee), len(call.args)))
    if stand_in and not call.kws and not call.vararg:
        if stand_in is _view:
            call.args = [callee.value, *call.args]
        elif stand_in in (_EMPTY, _ZEROS) and len(call.args) == 1:
            call.args = [*call.args, constant(np.float64)]
        call.func = constant(stand_in)
    elif isinstance(callee, ir.Global) and _is_kernel(callee.value):
        call.func = constant(_without_wrapper(callee.value))


@register_pass(mutates_CFG=False, analysis_only=False)
class DirectCalls(FunctionPass):
    _name = "lsmoea_direct_calls"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            statements, block.body = block.body, []
            for statement in statements:
                if getattr(getattr(statement, "value", None), "op", None) == "call":
                    _redirect(state.func_ir, block, statement)
                block.body.append(statement)
        return True

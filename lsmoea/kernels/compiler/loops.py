"""A plain counting loop. Numba's `range` with a step keeps a second counter, and divides first."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.extending import lower_builtin, models, register_model

from lsmoea.kernels.compiler.jit import intrinsic


class _Strides(types.SimpleIteratorType):
    def __init__(self) -> None:
        super().__init__("lsmoea.strides", types.int64)


@register_model(_Strides)
class _StridesModel(models.StructModel):
    def __init__(self, manager: Any, kind: _Strides) -> None:
        position = types.EphemeralPointer(types.int64)
        members = [("position", position), ("stop", types.int64), ("step", types.int64)]
        super().__init__(manager, kind, members)


@intrinsic
def strides(_: Any, start: Any, stop: Any, step: Any) -> Any:
    """range(start, stop, step), for a positive step."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        loop = context.make_helper(builder, signature.return_type)
        loop.position = cgutils.alloca_once_value(builder, values[0])
        loop.stop, loop.step = values[1:]
        return loop._getvalue()

    return _Strides()(types.int64, types.int64, types.int64), emit


@lower_builtin("iternext", _Strides)
@iternext_impl(RefType.UNTRACKED)
def _next(context: Any, builder: Any, signature: Any, values: Any, result: Any) -> None:
    loop = context.make_helper(builder, signature.args[0], values[0])
    position = builder.load(loop.position)
    result.set_valid(builder.icmp_signed("<", position, loop.stop))
    result.yield_(position)
    builder.store(builder.add(position, loop.step, flags=["nsw"]), loop.position)

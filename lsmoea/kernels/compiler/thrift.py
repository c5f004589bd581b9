"""Shortcuts that spare Numba work which leaves no trace in the machine code."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba import types
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering

_Function: Any = types.Function
_search = _Function.get_call_type
_signatures: dict[Any, Any] = {}


def _call_type(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
    if keywords:
        return _search(function, context, arguments, keywords)
    key = function, tuple(arguments)
    if (signature := _signatures.get(key)) is None:
        signature = _search(function, context, arguments, keywords)
        # An overload is left out, as Numba compiles one for each caller's options.
        if function.get_impl_key(signature) is function.typing_key:
            _signatures[key] = signature
    else:
        function._impl_keys[signature.args] = function.typing_key  # as the search would
    return signature


@contextmanager
def remembering_types() -> Iterator[None]:
    """Numba tries dozens of rules for the type of each `+` or index, several times over."""
    usual, _Function.get_call_type = _Function.get_call_type, _call_type
    try:
        yield
    finally:
        _Function.get_call_type = usual


class _Lower(Lower):
    """To count a reference, Numba unpacks every field of any value, for LLVM to drop again."""

    def _is_counted(self, kind: Any) -> bool:
        context: Any = self.context
        return context.enable_nrt and context.data_model_manager[kind].contains_nrt_meminfo()

    def _count(self, change: Any, kind: Any, value: Any) -> None:
        if self._is_counted(kind):
            if isinstance(kind, types.Array):
                builder: Any = self.builder
                kind, value = types.MemInfoPointer(kind.dtype), builder.extract_value(value, 0)
            change(kind, value)

    def incref(self, kind: Any, value: Any) -> None:
        self._count(super().incref, kind, value)

    def decref(self, kind: Any, value: Any) -> None:
        self._count(super().decref, kind, value)

    def delvar(self, name: str) -> None:
        if self._is_counted(self.typeof(name)):
            super().delvar(name)


@register_pass(mutates_CFG=True, analysis_only=False)
class ThriftyLowering(NativeLowering):
    _name = "lsmoea_lowering"
    lowering_class = _Lower

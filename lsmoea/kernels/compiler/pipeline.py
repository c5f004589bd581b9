"""Shortcuts through Numba's private API, for the versions on which they are tested.

Numba optimises each function three times, and again within each caller. Here a function is
optimised once: an inlined one within its caller, and any other by itself.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import CodeType, SimpleNamespace
from typing import Any

from llvmlite import binding
from numba.core import codegen, compiler
from numba.core.ccallback import CFunc
from numba.core.runtime import rtsys
from numba.core.typed_passes import NativeLowering, NopythonRewrites
from numba.core.untyped_passes import InlineClosureLikes, LiteralPropagationSubPipelinePass

from lsmoea.kernels.compiler.direct import DirectCalls
from lsmoea.kernels.compiler.thrift import ThriftyLowering, remembering_types


class _Library(codegen.JITCodeLibrary):
    def __init__(self, generator: Any, name: str, is_inlined: bool) -> None:
        super().__init__(generator, name)
        self.is_inlined = is_inlined
        self._called: dict[_Library, None] = {}  # a set in a fixed order

    def add_linking_library(self, library: Any) -> None:
        if isinstance(library, _Library) and not library.is_inlined and not self.is_inlined:
            self._called[library] = None
        else:
            super().add_linking_library(library)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        module = self._final_module
        # This short pipeline prepares Numba's pass that drops needless counting of references.
        passes, builder = self._codegen._module_pass_manager(opt=0, cost="cheap")
        passes.run(module, builder)
        tuning = binding.create_pipeline_tuning_options(speed_level=1 if self.is_inlined else 2)
        tuning.loop_unrolling = tuning.loop_vectorization = not self.is_inlined
        tuning.slp_vectorization = False
        builder = binding.create_pass_builder(self._codegen._tm, tuning)
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(module, builder)
        for library in self._called:
            module.link_in(library._get_module_for_linking(), preserve=True)
        passes = binding.create_new_module_pass_manager()
        passes.add_global_dead_code_eliminate_pass()
        passes.run(module, binding.create_pass_builder(self._codegen._tm, tuning))


class _HelperLibrary(_Library):
    """A function that is only ever copied into its callers needs no machine code of its own."""

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


@contextmanager
def _no_collecting() -> Iterator[None]:
    """Looking for garbage takes a tenth of the compiler's time."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


@cache
def _import_array_maths() -> None:
    """Numba would import SciPy's linear algebra, only to learn that it is installed."""
    if find_spec("scipy"):
        linalg: Any = import_module("numba.np.linalg")
        check, linalg.ensure_blas = linalg.ensure_blas, lambda: None
        try:
            import_module("numba.np.arraymath")
        finally:
            linalg.ensure_blas = check


class Pipeline(compiler.Compiler):
    def __init__(self, *arguments: Any) -> None:
        with _no_collecting():  # The first one imports the rest of the compiler.
            _import_array_maths()
            super().__init__(*arguments)

    def define_pipelines(self) -> Any:
        (manager,) = super().define_pipelines()
        state: Any = self.state
        function = state.func_id.func
        if str(function.__module__).startswith("lsmoea."):
            # Our kernels have no chains of operations on whole arrays for Numba to fuse.
            dropped: list[Any] = [NopythonRewrites, NativeLowering]
            if not any(isinstance(each, CodeType) for each in function.__code__.co_consts):
                dropped.append(InlineClosureLikes)
            manager.add_pass_after(ThriftyLowering, NativeLowering)
            manager.passes = [each for each in manager.passes if each[0] not in dropped]
            manager.add_pass_after(DirectCalls, LiteralPropagationSubPipelinePass)
            manager.finalize()
        return [manager]

    def compile_extra(self, function: Any) -> Any:
        state: Any = self.state
        generator, is_inlined = state.targetctx.codegen(), state.flags.forceinline
        is_helper = state.flags.no_cpython_wrapper and state.flags.no_cfunc_wrapper
        kind = _HelperLibrary if is_helper else _Library
        state.library = kind(generator, function.__qualname__, is_inlined)
        state.library.enable_object_caching()
        with _no_collecting(), remembering_types():
            return super().compile_extra(function)


def load_quickly(cache: Any, signature: Any, context: Any) -> Any:
    """Numba would first import its whole compiler, which our kernels do not need to run."""
    rtsys.initialize(context)
    return cache._load_overload(signature, context)


def c_function(function: Any, signature: Any, cache: Any) -> Any:
    """`numba.cfunc`, with this cache."""
    types = signature.args, signature.return_type
    native: Any = CFunc(function, types, {}, {"error_model": "numpy"}, Pipeline)
    native._cache = cache
    native.compile()
    return native

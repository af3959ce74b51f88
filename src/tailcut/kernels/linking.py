"""Compiling with less work than Numba would do, which is most of the time of a first call.

Numba makes machine code and a Python wrapper for every function, and then optimises it and makes the machine
code again inside each caller. Here a callee stops at LLVM's intermediate form. It is optimised once, together
with the callees that are always inlined, and all are joined only in the function that Python calls.

The methods overridden below are private to Numba, which is one reason why its version has an upper limit.
"""

import gc
from collections.abc import Callable
from functools import update_wrapper
from types import SimpleNamespace
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# Numba's passes for what no kernel has: `with`, closures, `raise`, literals, and arithmetic on whole arrays.
_IDLE_PASSES = {
    "DeadBranchPrune",
    "FindLiterallyCalls",
    "InlineClosureLikes",
    "InlineInlinables",
    "LiteralPropagationSubPipelinePass",
    "LiteralUnroll",
    "MakeFunctionToJitFunction",
    "NopythonRewrites",
    "RewriteDynamicRaises",
    "RewriteSemanticConstants",
    "WithLifting",
}


class _Library(JITCodeLibrary):
    """The code of a function that Python calls."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        # Direct or not, and each before its callers.
        self.callees: dict[_Callee, None] = {}

    def add_linking_library(self, library: Any) -> None:
        if isinstance(library, _Callee):
            self.callees |= library.callees | {library: None}
        else:
            super().add_linking_library(library)

    def _optimize_functions(self, module: Any) -> None:
        """Numba would optimise each function alone first, but the passes over the module do all of that."""
        module.data_layout = self._codegen._data_layout

    def _join(self, module: Any, inline_only: bool = False) -> Any:
        """LLVM takes only the functions that the module calls so far, so callers go first."""
        for callee in reversed(self.callees):
            if callee.inline or not inline_only:
                module.link_in(JITCodeLibrary._get_module_for_linking(callee), preserve=True)
        return module

    def _optimize_with_inlined(self) -> None:
        self._join(self._final_module, inline_only=True)
        super()._optimize_final_module()

    def _optimize_final_module(self) -> None:
        self._optimize_with_inlined()
        self._join(self._final_module)


class _Callee(_Library):
    """The code of a function that compiled code calls."""

    inline = False

    def _optimize_final_module(self) -> None:
        if not self.inline:
            self._optimize_with_inlined()

    def _get_module_for_linking(self) -> Any:
        """For a caller that was not compiled here, and so expects the callees to come along."""
        return self._join(super()._get_module_for_linking().clone())

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """Numba would store the function's Python objects in its machine code. Kernels use none."""
        return SimpleNamespace(set_env=lambda name, environment: None)


class _Compiler(Compiler):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        flags, codegen = self.state.flags, self.state.targetctx.codegen()
        if flags.no_cpython_wrapper:
            self.state.library = _Callee(codegen, "callee")
            self.state.library.inline = flags.forceinline
        else:
            self.state.library = _Library(codegen, "entry")
            self.state.library.enable_object_caching()

    def define_pipelines(self) -> Any:
        pipelines = super().define_pipelines()
        for pipeline in pipelines:
            pipeline.passes = [pair for pair in pipeline.passes if pair[0].__name__ not in _IDLE_PASSES]
            pipeline.finalize()
        return pipelines

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        """Compiling makes millions of objects, which the collector would search again and again."""
        collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if collecting:
                gc.enable()


class Compiled:
    """A function that is compiled in full when Python calls it, and for linking when compiled code does."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        update_wrapper(self, function)
        self.entry = numba.njit(function, pipeline_class=_Compiler, **options)
        self._callee = numba.njit(function, pipeline_class=_Compiler, no_cpython_wrapper=True, **options)
        self._numba_type_ = numba.typeof(self._callee)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.entry(*arguments, **keywords)

    def __getattr__(self, name: str) -> Any:
        """Numba's own attributes, such as `py_func` and `inspect_asm`."""
        return getattr(self.entry, name)

    def __reduce__(self) -> str:
        return self.__qualname__

"""Compiling a function for its callers alone, without making machine code of it.

Numba makes machine code and a Python wrapper for every function, and then makes the machine code again inside
each caller. Here a callee stops at LLVM's intermediate form, and only what Python calls goes further. A
callee is still optimised on its own first, unless it is always inlined: without that, results change in their
last digit, which a simplex that finds no maximum magnifies.

The methods overridden below are private to Numba. If a release renames them, compiling is only slower.
"""

from collections.abc import Callable
from functools import update_wrapper
from types import SimpleNamespace
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _LinkOnlyLibrary(JITCodeLibrary):
    inline = False

    def _optimize_final_module(self) -> None:
        if not self.inline:
            super()._optimize_final_module()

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


class _LinkOnlyCompiler(Compiler):
    def __init__(self, typing_context: Any, target_context: Any, library: Any, *rest: Any) -> None:
        library = _LinkOnlyLibrary(target_context.codegen(), "callee")
        super().__init__(typing_context, target_context, library, *rest)
        library.inline = self.state.flags.forceinline


class Compiled:
    """A function that is compiled in full when Python calls it, and for linking when compiled code does."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        update_wrapper(self, function)
        self.entry = numba.njit(function, **options)
        self._callee = numba.njit(
            function, pipeline_class=_LinkOnlyCompiler, no_cpython_wrapper=True, **options
        )
        self._numba_type_ = numba.typeof(self._callee)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.entry(*arguments, **keywords)

    def __getattr__(self, name: str) -> Any:
        """Numba's own attributes, such as `py_func` and `inspect_asm`."""
        return getattr(self.entry, name)

    def __reduce__(self) -> str:
        return self.__qualname__

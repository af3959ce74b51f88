"""The two decorators that compile a function with Numba, on its first call.

Sums may be reordered and fused, which lets loops use vector instructions. NaN and infinity keep their
meaning. With `exact=True` the arithmetic is done as written.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, overload

import numba
import numpy as np

from tailcut.kernels.cache import folder_for
from tailcut.kernels.linking import Compiled

F = TypeVar("F", bound=Callable[..., Any])

# Numba would compile a function once more for a literal 0 as its argument.
ZERO: Any = np.int64(0)


def _options(exact: bool) -> dict[str, Any]:
    return {
        "fastmath": False if exact else {"reassoc", "contract", "nsz"},
        "error_model": "numpy",
        "no_cfunc_wrapper": True,
    }


@overload
def kernel(function: F, /) -> F: ...
@overload
def kernel(*, exact: bool) -> Callable[[F], F]: ...
def kernel(function: Any = None, /, *, exact: bool = False) -> Any:
    """An entry point: Python calls it, it is cached on disk, and it lets other threads run."""
    if function is None:
        return partial(kernel, exact=exact)
    if numba.config.DISABLE_JIT:
        return function
    compiled = Compiled(function, nogil=True, **_options(exact))
    folder = folder_for(function.__code__.co_filename)
    if folder is not None:
        # Numba reads this setting when caching is switched on, and never again.
        before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled.entry.enable_caching()
        finally:
            numba.config.CACHE_DIR = before
    return compiled


@overload
def step(function: F, /) -> F: ...
@overload
def step(*, exact: bool = False, allocates: bool = True, inline: bool = False) -> Callable[[F], F]: ...
def step(
    function: Any = None, /, *, exact: bool = False, allocates: bool = True, inline: bool = False
) -> Any:
    """An inner function: it is cached as a part of the kernels that call it.

    `allocates=False` promises that it makes no array, and spares it the counting of references.
    `inline=True` copies it into its callers, as a loop needs in order to be vectorised.
    """
    if function is None:
        return partial(step, exact=exact, allocates=allocates, inline=inline)
    if numba.config.DISABLE_JIT:
        return function
    return Compiled(function, _nrt=allocates, forceinline=inline, **_options(exact))

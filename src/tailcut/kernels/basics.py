"""Stand-ins for `int`, `max`, `min` and `np.empty`, and a fused multiplication and addition.

Numba compiles each of those four as a function of its own, again for each type and each set of options. These
are a few instructions in place. The arithmetic takes vectors as well as numbers.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from tailcut.kernels.lanes import Lanes, alike, call, suffix

whole: Callable[[Any], int] = np.int64  # type: ignore[assignment]
real: Callable[[Any], float] = np.float64

# Vectors load and store faster where they do not straddle a cache line.
_ALIGNMENT = 64


def _common(typing_context: Any, *kinds: Any) -> Any:
    return next((kind for kind in kinds if isinstance(kind, Lanes)), None) or typing_context.unify_types(
        *map(types.unliteral, kinds)
    )


def _extreme(relation: str) -> Any:
    def choose(typing_context: Any, first: Any, second: Any) -> Any:
        kind = _common(typing_context, first, second)

        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            a, b = alike(context, builder, arguments, signature.args, kind)
            whole_numbers = isinstance(getattr(kind, "dtype", kind), types.Integer)
            compare = builder.icmp_signed if whole_numbers else builder.fcmp_ordered
            return builder.select(compare(relation, b, a), b, a)

        return kind(first, second), build

    return intrinsic(choose)


# As in Python, the first is kept if either is NaN. Integers are compared as signed.
larger = _extreme(">")
smaller = _extreme("<")


def _fused(builder: Any, a: Any, b: Any, c: Any) -> Any:
    return call(builder, f"llvm.fmuladd.{suffix(a.type)}", a.type, a, b, c)


@intrinsic
def multiply_add(typing_context: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c, fused where the CPU can."""
    kind = _common(typing_context, a, b, c)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _fused(builder, *alike(context, builder, arguments, signature.args, kind))

    return kind(a, b, c), build


@intrinsic
def polynomial(typing_context: Any, coefficients: Any, x: Any) -> Any:
    """Horner's rule, for a tuple of coefficients with that of the highest power first."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value, *rest = alike(context, builder, cgutils.unpack_tuple(builder, arguments[0]), coefficients, x)
        for coefficient in rest:
            value = _fused(builder, value, arguments[1], coefficient)
        return value

    return x(coefficients, x), build


@intrinsic
def empty(typing_context: Any, size: Any, dtype: Any) -> Any:
    """A new array of this many items. The size is not checked."""
    kind = types.Array(dtype.instance_type, 1, "C")

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        item = context.get_data_type(kind.dtype)
        width = context.get_constant(types.intp, context.get_abi_sizeof(item))
        memory = context.nrt.meminfo_alloc_aligned(builder, builder.mul(arguments[0], width), _ALIGNMENT)
        items = builder.bitcast(context.nrt.meminfo_data(builder, memory), item.as_pointer())
        array = context.make_array(kind)(context, builder)
        context.populate_array(
            array, data=items, shape=arguments[:1], strides=[width], itemsize=width, meminfo=memory
        )
        return array._getvalue()

    return kind(types.intp, dtype), build

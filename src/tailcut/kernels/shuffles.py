"""Loads and stores that move values between places, for a resample that is laid out in sorted order."""

from itertools import accumulate
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from tailcut.kernels.lanes import INT, LONG, SINGLES, Lanes, pick, pointer_to, spread

GROUP = 3
"""How many values `store_runs` takes."""
RUN = 8
"""How many places it writes."""


def _item(context: Any, builder: Any, array_type: Any, array: Any, place: Any) -> Any:
    """An item of an array of integers that are not negative."""
    items = context.make_array(array_type)(context, builder, array).data
    return builder.zext(builder.load(builder.gep(items, [place])), LONG)


def _places(context: Any, builder: Any, array_type: Any, array: Any, start: Any, count: int) -> list[Any]:
    return [_item(context, builder, array_type, array, builder.add(start, LONG(k))) for k in range(count)]


@intrinsic
def neighbours(typing_context: Any, array: Any, places: Any, start: Any) -> Any:
    """array[p] and array[p + 1], of singles, for the 16 unsigned places p = places[start : start + 16]."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        found = _places(context, builder, places, arguments[1], arguments[2], SINGLES)
        # In this order of loading, the pairs are parted without crossing the halves of a register.
        slots = [k & 9 | (k & 2) << 1 | (k & 4) >> 1 for k in range(SINGLES)]
        pairs = ir.Constant(ir.VectorType(ir.DoubleType(), SINGLES), ir.Undefined)
        for slot, place in zip(slots, found, strict=True):
            address = pointer_to(context, builder, array, arguments[0], place, 2)
            pair = builder.load(builder.bitcast(address, ir.DoubleType().as_pointer()), align=1)
            pairs = builder.insert_element(pairs, pair, INT(slot))
        flat = builder.bitcast(pairs, ir.VectorType(ir.FloatType(), 2 * SINGLES))
        both = [pick(builder, flat, flat, [2 * slot + side for slot in slots]) for side in (0, 1)]
        return context.make_tuple(builder, signature.return_type, both)

    return types.UniTuple(Lanes(types.float32, SINGLES), 2)(array, places, types.intp), build


@intrinsic
def ends_of_runs(typing_context: Any, counts: Any, places: Any, start: Any) -> Any:
    """The running sums of counts[p] over p = places[start : start + GROUP]."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        found = _places(context, builder, places, arguments[1], arguments[2], GROUP)
        sums = accumulate(
            (_item(context, builder, counts, arguments[0], place) for place in found), builder.add
        )
        return context.make_tuple(builder, signature.return_type, list(sums))

    return types.UniTuple(types.int64, GROUP)(counts, places, types.intp), build


@intrinsic
def store_runs(typing_context: Any, out: Any, filled: Any, values: Any, start: Any, ends: Any) -> Any:
    """Fill RUN places from out[filled] on with values[start], values[start + 1], ..., each up to its end.

    No end but the last may be above RUN. The last value fills what is left.
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        # From its place RUN - k on, this marks the first k lanes.
        marks = cgutils.global_constant(builder, "marks", ir.ArrayType(INT, 2 * RUN)([-1] * RUN + [0] * RUN))
        items = context.make_array(values)(context, builder, arguments[2]).data
        *first, runs = (
            spread(builder, builder.load(builder.gep(items, [builder.add(arguments[3], LONG(k))])), RUN)
            for k in range(len(ends))
        )
        for value, end in reversed(
            list(zip(first, cgutils.unpack_tuple(builder, arguments[4]), strict=False))
        ):
            window = builder.gep(marks, [LONG(0), builder.sub(LONG(RUN), end)])
            mask = builder.load(builder.bitcast(window, ir.VectorType(INT, RUN).as_pointer()), align=4)
            runs = builder.select(builder.icmp_signed("<", mask, mask.type(None)), value, runs)
        builder.store(runs, pointer_to(context, builder, out, arguments[0], arguments[1], RUN), align=1)
        return context.get_dummy_value()

    return types.none(out, types.intp, values, types.intp, ends), build

"""Short vectors as values in a kernel: 16 or 8 singles or 8 doubles, with + - * / and abs, or 16 words.

LLVM maps them to the widest registers that the CPU has. The hottest loops are a few dozen vectors long, and
written this way they need none of the remainder loops that would take half their time. Nothing here checks
bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

SINGLES = 16
HALF = SINGLES // 2
DOUBLES = 8
WORDS = 16
REPEATS = 4
BATCH = 8

_INT = ir.IntType(32)
_LONG = ir.IntType(64)
_MANTISSA_BITS = 52


class _Lanes(types.Type):
    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Lanes({dtype}, {count})")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.count))


_SINGLES = _Lanes(types.float32, SINGLES)
_HALF = _Lanes(types.float32, HALF)
_DOUBLES = _Lanes(types.float64, DOUBLES)
_WORDS = _Lanes(types.uint32, WORDS)


def _pick(builder: Any, first: Any, second: Any, places: Any) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INT, len(places)), list(places)))


def _spread(builder: Any, value: Any, count: int) -> Any:
    empty = ir.Constant(ir.VectorType(value.type, count), ir.Undefined)
    return _pick(builder, builder.insert_element(empty, value, _INT(0)), empty, [0] * count)


def _address(context: Any, builder: Any, array_type: Any, array: Any, start: Any, count: int) -> Any:
    """A pointer to `count` items from `start` on."""
    first = builder.gep(context.make_array(array_type)(context, builder, array).data, [start])
    return builder.bitcast(first, ir.VectorType(context.get_data_type(array_type.dtype), count).as_pointer())


def _listed(context: Any, builder: Any, array_type: Any, array: Any, start: Any, count: int) -> list[Any]:
    """`count` unsigned items from `start` on, each loaded alone, to be used as places."""
    first = builder.gep(context.make_array(array_type)(context, builder, array).data, [start])
    return [builder.zext(builder.load(builder.gep(first, [_LONG(k)])), _LONG) for k in range(count)]


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _suffix(vector: Any) -> str:
    return f"v{vector.count}{vector.element.intrinsic_name}"


def _define(operation: Callable[[Any, Any], Any], on_floats: str | None, on_words: str | None) -> None:
    """Let the operation take two vectors, or a vector and a number, by naming LLVM's instruction for it."""

    def instruction(lanes: _Lanes) -> str | None:
        return on_words if lanes == _WORDS else on_floats

    def typer(a: Any, b: Any) -> Any:
        lanes, other = (a, b) if isinstance(a, _Lanes) else (b, a)
        known = isinstance(lanes, _Lanes) and instruction(lanes)
        return lanes if known and (other == lanes or isinstance(other, types.Number)) else None

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = signature.return_type
        operands = [
            value
            if kind == lanes
            else _spread(builder, context.cast(builder, value, kind, lanes.dtype), lanes.count)
            for value, kind in zip(arguments, signature.args, strict=True)
        ]
        return getattr(builder, str(instruction(lanes)))(*operands)

    type_callable(operation)(lambda context: typer)
    for pair in ((_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes)):
        lower_builtin(operation, *pair)(build)


_define(operator.add, "fadd", None)
_define(operator.iadd, "fadd", None)
_define(operator.sub, "fsub", "sub")
_define(operator.mul, "fmul", None)
_define(operator.truediv, "fdiv", None)
_define(operator.and_, None, "and_")
_define(operator.or_, None, "or_")
_define(operator.xor, None, "xor")
_define(operator.lshift, None, "shl")
_define(operator.rshift, None, "lshr")


@type_callable(abs)
def _type_of_abs(context: Any) -> Any:
    return lambda value: value if isinstance(value, _Lanes) else None


@lower_builtin(abs, _Lanes)
def _build_abs(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _call(builder, f"llvm.fabs.{_suffix(arguments[0].type)}", arguments[0].type, arguments[0])


def _filled(lanes: _Lanes) -> Any:
    def fill(typing_context: Any, value: Any) -> Any:
        return lanes(lanes.dtype), lambda context, builder, _, given: _spread(builder, given[0], lanes.count)

    return intrinsic(fill)


all_singles = _filled(_SINGLES)
all_half = _filled(_HALF)
all_doubles = _filled(_DOUBLES)


def _loader(lanes: _Lanes) -> Any:
    def load(typing_context: Any, array: Any, start: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            address = _address(context, builder, array, arguments[0], arguments[1], lanes.count)
            loaded = builder.load(address, align=1)
            return (
                builder.sitofp(loaded, context.get_value_type(lanes))
                if array.dtype == types.int32
                else loaded
            )

        return lanes(array, types.intp), build

    return intrinsic(load)


# Each is f(array, start): the next 16 singles or 8 singles (which the array may hold as int32), or 16 words.
singles = _loader(_SINGLES)
half = _loader(_HALF)
words = _loader(_WORDS)


@intrinsic
def doubles(typing_context: Any, array: Any, start: Any, stop: Any) -> Any:
    """array[start : start + 8], of singles or doubles, with zeros from `stop` on, where nothing is read."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, array, arguments[0], arguments[1], DOUBLES)
        vector = address.type.pointee
        left = builder.sub(arguments[2], arguments[1])
        slot = cgutils.alloca_once(builder, vector)
        with builder.if_else(builder.icmp_signed(">=", left, left.type(DOUBLES)), likely=True) as (
            whole,
            part,
        ):
            with whole:
                builder.store(builder.load(address, align=1), slot)
            with part:
                places = ir.Constant(ir.VectorType(_INT, DOUBLES), list(range(DOUBLES)))
                inside = builder.icmp_signed(
                    "<", places, _spread(builder, builder.trunc(left, _INT), DOUBLES)
                )
                name = f"llvm.masked.load.{_suffix(vector)}.p0"
                builder.store(_call(builder, name, vector, address, _INT(1), inside, vector(None)), slot)
        loaded = builder.load(slot)
        return (
            builder.fpext(loaded, context.get_value_type(_DOUBLES))
            if array.dtype == types.float32
            else loaded
        )

    return _DOUBLES(array, types.intp, types.intp), build


@intrinsic
def store(typing_context: Any, array: Any, start: Any, lanes: Any) -> Any:
    """Write the vector to the array from `start` on."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, array, arguments[0], arguments[1], lanes.count)
        builder.store(arguments[2], address, align=1)
        return context.get_dummy_value()

    return types.none(array, types.intp, lanes), build


@intrinsic
def count_below(typing_context: Any, lanes: Any, limit: Any) -> Any:
    """How many of the words are below the limit."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        below = builder.icmp_unsigned("<", arguments[0], _spread(builder, arguments[1], WORDS))
        return builder.zext(builder.ctpop(builder.bitcast(below, ir.IntType(WORDS))), _LONG)

    return types.int64(_WORDS, types.uint32), build


@intrinsic
def neighbours(typing_context: Any, array: Any, places: Any, start: Any) -> Any:
    """array[p] and array[p + 1], of singles, for the 16 unsigned places p = places[start : start + 16]."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = ir.Constant(ir.VectorType(ir.DoubleType(), SINGLES), ir.Undefined)
        for lane, place in enumerate(_listed(context, builder, places, arguments[1], arguments[2], SINGLES)):
            address = _address(context, builder, array, arguments[0], place, 2)
            pair = builder.load(builder.bitcast(address, ir.DoubleType().as_pointer()), align=1)
            pairs = builder.insert_element(pairs, pair, _INT(lane))
        flat = builder.bitcast(pairs, ir.VectorType(ir.FloatType(), 2 * SINGLES))
        both = [_pick(builder, flat, flat, range(side, 2 * SINGLES, 2)) for side in (0, 1)]
        return context.make_tuple(builder, signature.return_type, both)

    return types.UniTuple(_SINGLES, 2)(array, places, types.intp), build


@intrinsic
def picked(typing_context: Any, array: Any, places: Any, start: Any) -> Any:
    """The tuple of array[p] for the 8 unsigned places p = places[start : start + 8]."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        items = context.make_array(array)(context, builder, arguments[0]).data
        found = _listed(context, builder, places, arguments[1], arguments[2], BATCH)
        loaded = [builder.load(builder.gep(items, [place])) for place in found]
        return context.make_tuple(builder, signature.return_type, loaded)

    return types.UniTuple(array.dtype, BATCH)(array, places, types.intp), build


@intrinsic
def store_repeats(typing_context: Any, array: Any, start: Any, value: Any) -> Any:
    """array[start : start + 4] = value."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, array, arguments[0], arguments[1], REPEATS)
        builder.store(_spread(builder, arguments[2], REPEATS), address, align=1)
        return context.get_dummy_value()

    return types.none(array, types.intp, array.dtype), build


def _reduction(instruction: str) -> Any:
    def reduce(typing_context: Any, lanes: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            value = arguments[0]
            while (count := value.type.count) > 1:
                halves = (range(count // 2), range(count // 2, count))
                value = getattr(builder, instruction)(*(_pick(builder, value, value, h) for h in halves))
            return context.cast(builder, builder.extract_element(value, _INT(0)), lanes.dtype, types.float64)

        return types.float64(lanes), build

    return intrinsic(reduce)


total = _reduction("fadd")
product = _reduction("fmul")


@intrinsic
def split_exponent(typing_context: Any, lanes: Any) -> Any:
    """For positive doubles 2^e m with m in [1, 2): m and e."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        floats, longs = arguments[0].type, ir.VectorType(_LONG, DOUBLES)
        bits = builder.bitcast(arguments[0], longs)
        fraction = builder.and_(bits, longs([(1 << _MANTISSA_BITS) - 1] * DOUBLES))
        mantissa = builder.bitcast(builder.or_(fraction, longs([1023 << _MANTISSA_BITS] * DOUBLES)), floats)
        biased = builder.trunc(
            builder.lshr(bits, longs([_MANTISSA_BITS] * DOUBLES)), ir.VectorType(_INT, DOUBLES)
        )
        exponent = builder.sitofp(builder.sub(biased, biased.type([1023] * DOUBLES)), floats)
        return context.make_tuple(builder, signature.return_type, [mantissa, exponent])

    return types.UniTuple(_DOUBLES, 2)(_DOUBLES), build

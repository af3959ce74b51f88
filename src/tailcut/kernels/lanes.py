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

from tailcut.kernels.cache import cpu_features

SINGLES = 16
REGISTER = SINGLES if "+avx512f" in cpu_features() else SINGLES // 2
"""How many singles a loop with many sums takes at once, so that each sum stays in one register."""
DOUBLES = 8
WIDE = 16
WORDS = 16

INT = ir.IntType(32)
LONG = ir.IntType(64)
MANTISSA_BITS = 52
BIAS = 1023


class Lanes(types.Type):
    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Lanes({dtype}, {count})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.count))


_SINGLES = Lanes(types.float32, SINGLES)
_REGISTER = Lanes(types.float32, REGISTER)
_DOUBLES = Lanes(types.float64, DOUBLES)
_WIDE = Lanes(types.float64, WIDE)
_LONGS = Lanes(types.int64, DOUBLES)
_WORDS = Lanes(types.uint32, WORDS)


def pick(builder: Any, first: Any, second: Any, places: Any) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(INT, len(places)), list(places)))


def spread(builder: Any, value: Any, count: int) -> Any:
    empty = ir.Constant(ir.VectorType(value.type, count), ir.Undefined)
    return pick(builder, builder.insert_element(empty, value, INT(0)), empty, [0] * count)


def pointer_to(context: Any, builder: Any, array_type: Any, array: Any, start: Any, count: int) -> Any:
    """A pointer to `count` items from `start` on."""
    first = builder.gep(context.make_array(array_type)(context, builder, array).data, [start])
    return builder.bitcast(first, ir.VectorType(context.get_data_type(array_type.dtype), count).as_pointer())


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def suffix(kind: Any) -> str:
    """How the names of LLVM's own functions spell this type."""
    return (
        f"v{kind.count}{kind.element.intrinsic_name}"
        if isinstance(kind, ir.VectorType)
        else kind.intrinsic_name
    )


def alike(context: Any, builder: Any, values: Any, kinds: Any, wanted: Any) -> list[Any]:
    """The values as the wanted type, which is that of a number or of a vector."""
    if not isinstance(wanted, Lanes):
        return [context.cast(builder, value, kind, wanted) for value, kind in zip(values, kinds, strict=True)]
    return [
        value
        if kind == wanted
        else spread(builder, context.cast(builder, value, kind, wanted.dtype), wanted.count)
        for value, kind in zip(values, kinds, strict=True)
    ]


def _define(operation: Callable[[Any, Any], Any], on_floats: str | None, on_integers: str | None) -> None:
    """Let the operation take two vectors, or a vector and a number, by naming LLVM's instruction for it."""

    def instruction(lanes: Lanes) -> str | None:
        return on_integers if isinstance(lanes.dtype, types.Integer) else on_floats

    def typer(a: Any, b: Any) -> Any:
        lanes, other = (a, b) if isinstance(a, Lanes) else (b, a)
        known = isinstance(lanes, Lanes) and instruction(lanes)
        return lanes if known and (other == lanes or isinstance(other, types.Number)) else None

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = signature.return_type
        operands = alike(context, builder, arguments, signature.args, lanes)
        return getattr(builder, str(instruction(lanes)))(*operands)

    type_callable(operation)(lambda context: typer)
    for pair in ((Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)):
        lower_builtin(operation, *pair)(build)


_define(operator.add, "fadd", "add")
_define(operator.iadd, "fadd", "add")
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
    return lambda value: value if isinstance(value, Lanes) else None


@lower_builtin(abs, Lanes)
def _build_abs(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return call(builder, f"llvm.fabs.{suffix(arguments[0].type)}", arguments[0].type, arguments[0])


def _filled(lanes: Lanes) -> Any:
    def fill(typing_context: Any, value: Any) -> Any:
        return lanes(lanes.dtype), lambda context, builder, _, given: spread(builder, given[0], lanes.count)

    return intrinsic(fill)


all_singles = _filled(_SINGLES)
all_register = _filled(_REGISTER)
all_doubles = _filled(_DOUBLES)
all_longs = _filled(_LONGS)


@intrinsic
def rising_words(typing_context: Any, first: Any) -> Any:
    """The 16 words first, first + 1, ..."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        same = spread(builder, arguments[0], WORDS)
        return builder.add(same, same.type(list(range(WORDS))))

    return _WORDS(types.uint32), build


def _loader(lanes: Lanes) -> Any:
    def load(typing_context: Any, array: Any, start: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            address = pointer_to(context, builder, array, arguments[0], arguments[1], lanes.count)
            loaded = builder.load(address, align=1)
            return (
                builder.sitofp(loaded, context.get_value_type(lanes))
                if array.dtype == types.int32
                else loaded
            )

        return lanes(array, types.intp), build

    return intrinsic(load)


# Each is f(array, start), and gives the next vector. The array may hold singles as int32.
singles = _loader(_SINGLES)
register = _loader(_REGISTER)
words = _loader(_WORDS)
wide = _loader(_WIDE)


@intrinsic
def doubles(typing_context: Any, array: Any, start: Any, stop: Any) -> Any:
    """array[start : start + 8], of singles or doubles, with zeros from `stop` on, where nothing is read."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = pointer_to(context, builder, array, arguments[0], arguments[1], DOUBLES)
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
                places = ir.Constant(ir.VectorType(INT, DOUBLES), list(range(DOUBLES)))
                inside = builder.icmp_signed("<", places, spread(builder, builder.trunc(left, INT), DOUBLES))
                name = f"llvm.masked.load.{suffix(vector)}.p0"
                builder.store(call(builder, name, vector, address, INT(1), inside, vector(None)), slot)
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
        address = pointer_to(context, builder, array, arguments[0], arguments[1], lanes.count)
        builder.store(arguments[2], address, align=1)
        return context.get_dummy_value()

    return types.none(array, types.intp, lanes), build


@intrinsic
def count_below(typing_context: Any, lanes: Any, limit: Any) -> Any:
    """How many of the words are below the limit."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        below = builder.icmp_unsigned("<", arguments[0], spread(builder, arguments[1], WORDS))
        return builder.zext(builder.ctpop(builder.bitcast(below, ir.IntType(WORDS))), LONG)

    return types.int64(_WORDS, types.uint32), build


def _reduction(combine: Callable[[Any, Any, Any], Any]) -> Any:
    def reduce(typing_context: Any, lanes: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            value = arguments[0]
            while (count := value.type.count) > 1:
                halves = (range(count // 2), range(count // 2, count))
                value = combine(builder, *(pick(builder, value, value, h) for h in halves))
            return context.cast(builder, builder.extract_element(value, INT(0)), lanes.dtype, types.float64)

        return types.float64(lanes), build

    return intrinsic(reduce)


total = _reduction(lambda builder, a, b: (builder.add if a.type.element == LONG else builder.fadd)(a, b))
product = _reduction(lambda builder, a, b: builder.fmul(a, b))
highest = _reduction(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))


@intrinsic
def split_exponent(typing_context: Any, lanes: Any) -> Any:
    """For positive doubles 2^e m with m in [1, 2): m, and e as an integer."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        longs = context.get_value_type(_LONGS)
        bits = builder.bitcast(arguments[0], longs)
        fraction = builder.and_(bits, longs((1 << MANTISSA_BITS) - 1))
        mantissa = builder.bitcast(builder.or_(fraction, longs(BIAS << MANTISSA_BITS)), arguments[0].type)
        both = [mantissa, builder.sub(builder.lshr(bits, longs(MANTISSA_BITS)), longs(BIAS))]
        return context.make_tuple(builder, signature.return_type, both)

    return types.Tuple([_DOUBLES, _LONGS])(_DOUBLES), build

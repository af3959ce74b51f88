"""Logarithms and exponentials that a loop can run in vector registers, which Numba's own cannot.

They are accurate to a few units in the last place. `log` needs a positive normal number; `exp` and `expm1`
clip their argument to [-708, 709]. Each takes a double, or a vector of them.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from tailcut.kernels.basics import larger, multiply_add, polynomial, smaller
from tailcut.kernels.compiler import step
from tailcut.kernels.lanes import BIAS, INT, LONG, MANTISSA_BITS

LN2 = math.log(2)
# ln 2 in two parts, the first with so few digits that its multiples are exact.
_LN2_HIGH = 0.6931471803691238
_LN2_LOW = 1.9082149292705877e-10
_SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
# Adding this rounds a double to an integer, which then stands in its lowest bits.
_ROUNDER = 1.5 * 2.0**52
# Taylor coefficients, highest first: of 2 artanh(s) / s in s^2, and of (expm1(r) - r) / r^2 in r.
_ARTANH = tuple(2 / (2 * k + 1) for k in range(9, -1, -1))
_EXPM1 = tuple(1 / math.factorial(k) for k in range(13, 1, -1))


def _shaped_like(value: Any, item: Any) -> Any:
    return ir.VectorType(item, value.type.count) if isinstance(value.type, ir.VectorType) else item


@intrinsic
def _split(typing_context: Any, x: Any) -> Any:
    """m and e, where x = 2^e m and m lies between the roots of a half and of two."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        floats, longs = arguments[0].type, _shaped_like(arguments[0], LONG)
        bits, shift = builder.bitcast(arguments[0], longs), longs(MANTISSA_BITS)
        exponent = builder.ashr(builder.sub(bits, longs(_SQRT_HALF_BITS)), shift)
        mantissa = builder.bitcast(builder.sub(bits, builder.shl(exponent, shift)), floats)
        exponent = builder.sitofp(builder.trunc(exponent, _shaped_like(exponent, INT)), floats)
        return context.make_tuple(builder, signature.return_type, [mantissa, exponent])

    return types.UniTuple(x, 2)(x), build


@intrinsic
def _power_of_two(typing_context: Any, shifted: Any) -> Any:
    """2^k, from the double whose lowest bits hold k."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        longs = _shaped_like(arguments[0], LONG)
        biased = builder.add(builder.bitcast(arguments[0], longs), longs(BIAS))
        return builder.bitcast(builder.shl(biased, longs(MANTISSA_BITS)), arguments[0].type)

    return shifted(shifted), build


@step(exact=True, allocates=False, inline=True)
def log(x: float) -> float:
    """With x = 2^e m and m near 1, the sum of e ln 2 and 2 artanh((m - 1) / (m + 1))."""
    mantissa, exponent = _split(x)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    return multiply_add(exponent, LN2, s * polynomial(_ARTANH, s * s))


@step(exact=True, allocates=False, inline=True)
def log1p(x: float) -> float:
    """log(1 + x), with a correction for what rounding the sum lost."""
    rounded = 1.0 + x
    return log(rounded) + (x - (rounded - 1.0)) / rounded


@step(exact=True, allocates=False, inline=True)
def _reduced(x: float) -> tuple[float, float]:
    """2^k and expm1(r), where x = k ln 2 + r and r is small."""
    x = larger(smaller(x, 709.0), -708.0)
    shifted = multiply_add(x, 1 / LN2, _ROUNDER)
    k = shifted - _ROUNDER
    r = multiply_add(k, -_LN2_LOW, multiply_add(k, -_LN2_HIGH, x))
    return _power_of_two(shifted), multiply_add(polynomial(_EXPM1, r), r * r, r)


@step(exact=True, allocates=False, inline=True)
def expm1(x: float) -> float:
    """exp(x) - 1."""
    power, rest = _reduced(x)
    return multiply_add(power, rest, power - 1.0)


@step(exact=True, allocates=False, inline=True)
def exp(x: float) -> float:
    """e to the power x."""
    power, rest = _reduced(x)
    return multiply_add(power, rest, power)

"""Logarithms and exponentials that a loop can run in vector registers, which Numba's own cannot.

They are accurate to a few units in the last place. `log` needs a positive normal number; `exp` and `expm1`
clip their argument to [-708, 709].
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from tailcut.kernels.compiler import step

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


def _reinterpretation(source: Any, target: Any) -> Any:
    def cast(typing_context: Any, value: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.bitcast(arguments[0], context.get_value_type(target))

        return target(source), build

    return intrinsic(cast)


_bits = _reinterpretation(types.float64, types.int64)
_from_bits = _reinterpretation(types.int64, types.float64)


@intrinsic
def _multiply_add(typing_context: Any, *operands: Any) -> Any:
    """a * b + c, fused where the CPU can."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        double = ir.DoubleType()
        fused = builder.module.declare_intrinsic(
            "llvm.fmuladd", [double], ir.FunctionType(double, [double] * 3)
        )
        return builder.call(fused, [builder.extract_value(arguments[0], k) for k in range(3)])

    return types.float64(types.StarArgTuple.from_types(operands)), build


@step(exact=True, allocates=False, inline=True)
def log(x: float) -> float:
    """With x = 2^e m and m near 1, the sum of e ln 2 and 2 artanh((m - 1) / (m + 1))."""
    bits = _bits(x)
    exponent = (bits - _SQRT_HALF_BITS) >> 52
    mantissa = _from_bits(bits - (exponent << 52))
    s = (mantissa - 1.0) / (mantissa + 1.0)
    series = _ARTANH[0]
    for k in range(1, len(_ARTANH)):
        series = _multiply_add(series, s * s, _ARTANH[k])
    return _multiply_add(float(np.int32(exponent)), LN2, s * series)


@step(exact=True, allocates=False, inline=True)
def log1p(x: float) -> float:
    """log(1 + x), with a correction for what rounding the sum lost."""
    rounded = 1.0 + x
    return log(rounded) + (x - (rounded - 1.0)) / rounded


@step(exact=True, allocates=False, inline=True)
def _reduced(x: float) -> tuple[float, float]:
    """2^k and expm1(r), where x = k ln 2 + r and r is small."""
    x = 709.0 if x > 709.0 else x
    x = -708.0 if x < -708.0 else x
    shifted = _multiply_add(x, 1 / LN2, _ROUNDER)
    k = shifted - _ROUNDER
    r = _multiply_add(k, -_LN2_LOW, _multiply_add(k, -_LN2_HIGH, x))
    series = _EXPM1[0]
    for j in range(1, len(_EXPM1)):
        series = _multiply_add(series, r, _EXPM1[j])
    return _from_bits((_bits(shifted) + 1023) << 52), _multiply_add(series, r * r, r)


@step(exact=True, allocates=False, inline=True)
def expm1(x: float) -> float:
    """exp(x) - 1."""
    power, rest = _reduced(x)
    return _multiply_add(power, rest, power - 1.0)


@step(exact=True, allocates=False, inline=True)
def exp(x: float) -> float:
    """e to the power x."""
    power, rest = _reduced(x)
    return _multiply_add(power, rest, power)

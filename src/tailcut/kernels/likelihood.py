"""The GPD's profile likelihood in t = shape / scale, and Newton's method on it.

For a given t the best scale is s(t) = mean(log(1 + t y)) / t, and the log-likelihood for each excess is
-log s(t) - t s(t) - 1. So s and its two derivatives are all that a fit needs: see docs/performance.md.
"""

import math
from typing import Any

from tailcut._types import FloatArray
from tailcut.kernels.basics import larger, multiply_add
from tailcut.kernels.compiler import ZERO, step
from tailcut.kernels.lanes import (
    DOUBLES,
    all_doubles,
    all_longs,
    doubles,
    product,
    split_exponent,
    total,
)
from tailcut.kernels.simd import LN2

# The derivatives of s lose their digits at t = 0, so they are never taken where |t| max(y) is under this.
GAP = 1e-3
# A step can triple t, so this many cross any range of excesses that doubles can square.
_MAX_STEPS = 320
# The product of this many factors stays in range, if each is under the limit. Rounding keeps one above 1e-33.
_FOLD = 8
_FOLDED_FACTOR = 1e30
# A polynomial that stands in for some of the excesses: coefficients, centre, and how far it may be trusted.
TERMS = 9
Series = tuple[tuple[float, ...], float, float]
NO_SERIES: Series = ((0.0,) * TERMS, 0.0, math.inf)


@step(exact=True, allocates=False)
def sum_of_logs(y: FloatArray, t: float, largest: float) -> float:
    """The sum of log(1 + t y), as the log of a product whose exponent is taken out before it can overflow."""
    mantissas, exponents = all_doubles(1.0), all_longs(0)
    i = ZERO
    while i < y.size:
        if i + _FOLD * DOUBLES <= y.size and t * largest < _FOLDED_FACTOR:
            for k in range(_FOLD):
                at = i + k * DOUBLES
                mantissas = mantissas * multiply_add(t, doubles(y, at, at + DOUBLES), 1.0)
            i += _FOLD * DOUBLES
        else:
            mantissas = mantissas * multiply_add(t, doubles(y, i, y.size), 1.0)
            i += DOUBLES
        mantissas, exponent = split_exponent(mantissas)
        exponents += exponent
    return multiply_add(total(exponents), LN2, math.log(product(mantissas)))


@step(allocates=False, inline=True)
def _exact_part(y: Any, start: int, stop: int, t: float) -> tuple[float, float, float]:
    """The sum of log(1 + t y) / t over y[start:stop], and its two derivatives."""
    mantissas, exponents = all_doubles(1.0), all_longs(0)
    ratios, squares = all_doubles(0.0), all_doubles(0.0)
    for i in range(start, stop, DOUBLES):
        values = doubles(y, i, stop)
        factors = 1.0 + t * values
        mantissas, exponent = split_exponent(mantissas * factors)
        exponents += exponent
        ratio = values / factors
        ratios += ratio
        squares += ratio * ratio
    inverse = 1.0 / t
    value = multiply_add(total(exponents), LN2, math.log(product(mantissas))) * inverse
    slope = (total(ratios) - value) * inverse
    return value, slope, -(total(squares) + 2.0 * slope) * inverse


@step(allocates=False, inline=True)
def _series_part(series: Series, t: float) -> tuple[float, float, float]:
    """The polynomial in (centre - t), and its two derivatives in t."""
    coefficients, centre, _ = series
    value, slope, half_curve = coefficients[TERMS - 1], 0.0, 0.0
    for k in range(TERMS - 2, -1, -1):
        half_curve = half_curve * (centre - t) + slope
        slope = slope * (centre - t) + value
        value = value * (centre - t) + coefficients[k]
    return value, -slope, 2.0 * half_curve


@step(allocates=False)
def profile_at(y: FloatArray, t: float) -> tuple[float, float, float]:
    """The slope of the profile likelihood at t, and the means u of 1 / (1 + t y) and v of 1 + log(1 + t y).

    The slope has the sign of u v - 1. As t rises, u falls and v rises.
    """
    value, slope, _ = _exact_part(y, ZERO, y.size, t)
    ratio = (value + t * slope) / y.size
    return -slope / value - ratio, 1.0 - t * ratio, 1.0 + t * value / y.size


@step(allocates=False)
def climb(
    y: Any, start: int, stop: int, largest: float, series: Series, t: float, tolerance: float
) -> tuple[float, float]:
    """The scale and shape at the local maximum uphill of t, or NaNs if there is none or the series fails.

    The excesses are y[:stop], and `series` stands in for those before `start`. Steps are taken in
    log(t - edge), where the edge -1 / max(y) ends the support, and bisect once they leave their bracket.
    """
    edge, gap, share = -1.0 / largest, GAP / largest, 1.0 / stop
    low, high, t = edge, math.inf, larger(t, edge * (1.0 - 1e-12))
    for _ in range(_MAX_STEPS):
        if abs(t) < gap:
            t = math.copysign(gap, t)
        if not abs(t - series[1]) <= series[2]:
            break
        exact, rest = _exact_part(y, start, stop, t), _series_part(series, t)
        scale, slope = (exact[0] + rest[0]) * share, (exact[1] + rest[1]) * share
        curve = (exact[2] + rest[2]) * share
        inverse = 1.0 / scale
        gradient = -slope * inverse - scale - t * slope
        hessian = (slope * slope * inverse - curve) * inverse - 2.0 * slope - t * curve
        if gradient > 0.0:
            low = t
        elif t * scale <= -1.0 and low == edge:
            break
        else:
            high = t
        room = t - edge
        bend = -(hessian * room + gradient)
        if bend > abs(gradient):
            # Newton's step in log(room) is gradient / bend; this is room times its expm1, to second order.
            move = room * gradient / (bend - 0.5 * gradient)
            if abs(move) < tolerance * room or (abs(t) == gap and abs(t + move) <= gap):
                scale += move * (slope + 0.5 * move * curve)
                return scale, (t + move) * scale
        else:
            move = 2.0 * room if gradient > 0.0 else -room / 1.5
        t = t + move if low < t + move < high else 0.5 * (low + high)
    return math.nan, math.nan

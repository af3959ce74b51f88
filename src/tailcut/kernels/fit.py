"""The maximum likelihood fit of the GPD, over shapes of -1 or more."""

import math

import numpy as np

from tailcut._types import FloatArray
from tailcut.kernels.basics import empty, larger, smaller
from tailcut.kernels.compiler import ZERO, kernel, step
from tailcut.kernels.lanes import DOUBLES, all_doubles, doubles, highest, store
from tailcut.kernels.likelihood import GAP, NO_SERIES, climb, profile_at

# Newton's last step is under this, so its error is about the square.
TOLERANCE = 1e-5
# The scan multiplies 1 + t max(y) by this at each step.
_SCAN_FACTOR = 1.5
# Bounds on the slope leave this much room for rounding.
_SAFETY = 1e-6
# A second maximum beyond this t max(y) is a spike on excesses that are only rounding errors.
_ROUNDING_SPIKE = 1e10


@step(allocates=False)
def largest_of(y: FloatArray) -> float:
    """The maximum of doubles that are not negative."""
    tops = all_doubles(0.0)
    for i in range(0, y.size, DOUBLES):
        tops = larger(tops, doubles(y, i, y.size))
    return highest(tops)


@step(allocates=False)
def sum_of(y: FloatArray) -> float:
    """The sum, in an order that suits the CPU."""
    summed = 0.0
    for i in range(y.size):
        summed += y[i]
    return summed


@step(allocates=False)
def divide(y: FloatArray, divisor: float, out: FloatArray) -> None:
    """Fill `out`, which may be y itself, with y / divisor."""
    whole_vectors = y.size - y.size % DOUBLES
    for i in range(0, whole_vectors, DOUBLES):
        store(out, i, doubles(y, i, y.size) / divisor)
    for i in range(whole_vectors, y.size):
        out[i] = y[i] / divisor


@step(allocates=False, inline=True)
def log_likelihood_each(scale: float, shape: float) -> float:
    """The log-likelihood for each excess, at a point of the profile."""
    return -math.log(scale) - shape - 1.0


@step(allocates=False)
def best_maximum(y: FloatArray) -> tuple[float, float]:
    """The highest local maximum, or NaNs, for excesses whose largest is 1.

    The profile can have several, so its slope is scanned from the edge of the support up to where it must
    stay negative, which is once t min(y) > log(1 + t). Most of the way, bounds on `profile_at`'s u and v
    give the slope's sign without a pass over the excesses.
    """
    smallest = 1.0
    for i in range(y.size):
        smallest = smaller(smallest, y[i])
    best, best_scale, best_shape = -math.inf, math.nan, math.nan
    room, rising_at = 3e-4 / y.size, math.nan
    rises_until, falls_until = 0.3 / math.sqrt(y.size) - 1.0, -1.0
    if not profile_at(y, rises_until)[1] * profile_at(y, room - 1.0)[2] > 1.0 + _SAFETY:
        rises_until = -1.0
    while room < (1e150 if best == -math.inf else _ROUNDING_SPIKE):
        t = room - 1.0 if abs(room - 1.0) >= GAP else GAP
        if t <= rises_until:
            rising_at = t
        elif t > falls_until:
            slope, u, v = profile_at(y, t)
            if slope > 0.0:
                rising_at = t
            elif not math.isnan(rising_at):
                scale, shape = climb(y, ZERO, y.size, 1.0, NO_SERIES, rising_at, TOLERANCE)
                if log_likelihood_each(scale, shape) > best:
                    best, best_scale, best_shape = log_likelihood_each(scale, shape), scale, shape
                rising_at = math.nan
            elif t > 0.0:
                # From here on, v rises by less than log t does.
                falls_until = t * math.exp(1.0 / (u + _SAFETY) - v)
        if t > 0.0 and t * smallest > math.log1p(t):
            break
        room *= _SCAN_FACTOR
    return best_scale, best_shape


@kernel
def maximum_likelihood(y: FloatArray) -> tuple[float, float, bool]:
    """The scale and shape for positive excesses, and whether they are the boundary's: max(y) and -1."""
    largest = largest_of(y)
    scaled = empty(y.size, np.float64)
    divide(y, largest, scaled)
    scale, shape = best_maximum(scaled)
    if log_likelihood_each(scale, shape) > 0.0:
        return scale * largest, shape, False
    return largest, -1.0, True


@step(allocates=False)
def nearest_maximum(y: FloatArray, largest: float, guess: float) -> tuple[float, float]:
    """The local maximum uphill of the guess at t, or NaNs. A guess outside the support is moved into it."""
    start = guess if guess * largest > -0.99 else -0.99 / largest
    return climb(y, ZERO, y.size, largest, NO_SERIES, start, TOLERANCE)

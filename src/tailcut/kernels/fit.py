"""The maximum likelihood fit of the GPD, over shapes of -1 or more."""

import math

import numpy as np

from tailcut._types import FloatArray
from tailcut.kernels.compiler import ZERO, kernel, step
from tailcut.kernels.likelihood import GAP, NO_SERIES, climb, profile_at

# Newton's last step is under this, so its error is about the square.
TOLERANCE = 1e-5
# The scan multiplies 1 + t max(y) by this at each step.
_SCAN_FACTOR = 1.5
# A second maximum beyond this t max(y) is a spike on excesses that are only rounding errors.
_ROUNDING_SPIKE = 1e10


@step(allocates=False)
def largest_of(y: FloatArray) -> float:
    """The maximum of positive doubles, which are ordered as their bits are."""
    bits = y.view(np.int64)
    top = 0
    for i in range(bits.size):
        top = max(top, bits[i])
    return float(np.int64(top).view(np.float64))


@step(allocates=False, inline=True)
def log_likelihood_each(scale: float, shape: float) -> float:
    """The log-likelihood for each excess, at a point of the profile."""
    return -math.log(scale) - shape - 1.0


@step(allocates=False)
def best_maximum(y: FloatArray) -> tuple[float, float]:
    """The highest local maximum, or NaNs, for excesses whose largest is 1.

    The profile can have several, so its slope is scanned from the edge of the support up to where it must
    stay negative, which is once t min(y) > log(1 + t).
    """
    smallest = 1.0
    for i in range(y.size):
        smallest = min(smallest, y[i])
    best, best_scale, best_shape = -math.inf, math.nan, math.nan
    room, rising_at = 3e-4 / y.size, math.nan
    while room < (1e150 if best == -math.inf else _ROUNDING_SPIKE):
        t = room - 1.0 if abs(room - 1.0) >= GAP else GAP
        if profile_at(y, t)[1] > 0.0:
            rising_at = t
        elif not math.isnan(rising_at):
            scale, shape = climb(y, ZERO, y.size, 1.0, NO_SERIES, rising_at, TOLERANCE)
            if log_likelihood_each(scale, shape) > best:
                best, best_scale, best_shape = log_likelihood_each(scale, shape), scale, shape
            rising_at = math.nan
        if t > 0.0 and t * smallest > math.log1p(t):
            break
        room *= _SCAN_FACTOR
    return best_scale, best_shape


@kernel
def maximum_likelihood(y: FloatArray) -> tuple[float, float, bool]:
    """The scale and shape for positive excesses, and whether they are the boundary's: max(y) and -1."""
    largest = largest_of(y)
    scaled = np.empty(y.size)
    for i in range(y.size):
        scaled[i] = y[i] / largest
    scale, shape = best_maximum(scaled)
    if log_likelihood_each(scale, shape) > 0.0:
        return scale * largest, shape, False
    return largest, -1.0, True


@step(allocates=False)
def nearest_maximum(y: FloatArray, largest: float, guess: float) -> tuple[float, float]:
    """The local maximum uphill of the guess at t, or NaNs. A guess outside the support is moved into it."""
    start = guess if guess * largest > -0.99 else -0.99 / largest
    return climb(y, ZERO, y.size, largest, NO_SERIES, start, TOLERANCE)

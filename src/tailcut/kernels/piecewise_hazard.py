"""The cumulative hazard of one piece of Northrop and Coleman's (2014) model, and its shape derivatives.

Within a piece the reciprocal of the hazard is scale + shape * s, at a distance s above the piece's threshold.
"""

import math

from tailcut.kernels.compiler import step

_SERIES_BELOW = 0.01
_SERIES_TERMS = 9


@step(allocates=False)
def cumulative_hazard(z: float, shape: float, growth: float) -> tuple[float, float, float]:
    """H = log(1 + shape z) / shape, then -dH/dshape and d2H/dshape2, at z = s / scale.

    `growth` is 1 + shape z, which the caller may know more exactly than this sum gives it.
    """
    t = shape * z
    if abs(t) < _SERIES_BELOW:
        value, slope, bend = 0.0, 0.0, 0.0
        for k in range(_SERIES_TERMS, 0, -1):
            value = 1.0 / k - t * value
            slope = k / (k + 1.0) - t * slope
            bend = k * (k + 1.0) / (k + 2.0) - t * bend
    else:
        value = math.log(growth) / t
        slope = (value - 1.0 / growth) / t
        bend = (2.0 * slope - 1.0 / (growth * growth)) / t
    return z * value, z * z * slope, z * z * z * bend

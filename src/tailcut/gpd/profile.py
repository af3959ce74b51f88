"""Profile-likelihood intervals for the shape."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtri

from tailcut._types import FloatArray
from tailcut.kernels.fit import maximum_likelihood


def _profile(y: FloatArray, shape: float) -> float:
    """The greatest log-likelihood at this shape, for excesses whose largest is 1."""
    if shape <= -1 + 1e-9:
        return 0.0
    if abs(shape) < 1e-9:
        return -y.size * (math.log(y.mean()) + 1)
    # A scale of `lowest` + exp(v) keeps every excess inside the support. Its score falls with v.
    lowest = max(-shape, 0.0)
    offsets = lowest + shape * y

    def score(v: float) -> float:
        return float((1 + shape) * np.mean(y / (math.exp(v) + offsets)) - 1)

    room = math.exp(brentq(score, math.log(1e-12 * y.min() / y.size), math.log(2 + abs(shape)), xtol=1e-10))
    scale = lowest + room
    return float(-y.size * math.log(scale) - (1 + 1 / shape) * np.sum(np.log((room + offsets) / scale)))


def shape_interval(excesses: FloatArray, confidence_level: float = 0.95) -> tuple[float, float]:
    """The shapes on each side of the estimate where the deviance reaches its chi-squared point, or -1."""
    y = excesses / excesses.max()
    estimate = maximum_likelihood(y)[1]
    floor = _profile(y, estimate) - chdtri(1, 1 - confidence_level) / 2

    def limit(direction: int) -> float:
        inside, distance = estimate, max(1 + estimate, 0.5) / math.sqrt(y.size)
        while inside > -1 or direction > 0:
            outside = max(inside + direction * distance, -1.0)
            if _profile(y, outside) < floor:
                return float(brentq(lambda shape: _profile(y, shape) - floor, inside, outside, xtol=1e-7))
            inside, distance = outside, 2 * distance
        return -1.0

    return limit(-1), limit(1)

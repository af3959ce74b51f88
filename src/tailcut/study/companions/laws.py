"""The three laws that both of Northrop's papers simulate from: exponential, normal and hybrid.

The hybrid is uniform on (0, 1) and GPD above, with a continuous density.
"""

import numpy as np
from scipy.special import ndtri

from tailcut import gpd
from tailcut._types import FloatArray

HYBRID_JOIN = 0.75
_HYBRID_SHAPE = 0.1


def draw(law: str, n: int, rng: np.random.Generator) -> FloatArray:
    """A sample."""
    if law == "exponential":
        return rng.standard_exponential(n)
    if law == "normal":
        return rng.standard_normal(n)
    return upper_quantile(law, 1 - rng.random(n))


def upper_quantile(law: str, probability: FloatArray) -> FloatArray:
    """The value that is exceeded with each probability."""
    if law == "exponential":
        return -np.log(probability)
    if law == "normal":
        return -ndtri(probability)
    tail = 1 - HYBRID_JOIN
    above = 1 + gpd.isf(np.minimum(probability / tail, 1), tail / HYBRID_JOIN, _HYBRID_SHAPE)
    return np.where(probability >= tail, (1 - probability) / HYBRID_JOIN, above)

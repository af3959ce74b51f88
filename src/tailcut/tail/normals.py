"""Quasi-random normal vectors, which fill their space more evenly than random ones."""

from functools import cache

import numpy as np
from scipy.special import ndtri

from tailcut._types import FloatArray, WordArray

_BITS = 15


def quasi_normals(dimensions: int, count: int, generator: np.random.Generator) -> FloatArray:
    """Richtmyer's sequence with a random shift, as standard normal values.

    Any run of columns is evenly spread, and most evenly in the first rows.

    Parameters
    ----------
    dimensions, count : int
        The numbers of rows, at most 168, and of columns.
    generator : numpy.random.Generator
        The source of the shift.

    Returns
    -------
    ndarray
    """
    strides, quantiles = _tables()
    points = np.multiply.outer(strides[:dimensions], np.arange(count, dtype=np.uint32))
    points += generator.integers(2**32, size=(dimensions, 1), dtype=np.uint32)
    return quantiles.take(points >> (32 - _BITS))


@cache
def _tables() -> tuple[WordArray, FloatArray]:
    primes = [p for p in range(2, 1000) if all(p % d for d in range(2, min(p, 32)))]
    strides = (np.sqrt(primes) % 1 * 2**32).astype(np.uint32)
    return strides, ndtri((np.arange(2**_BITS) + 0.5) / 2**_BITS)

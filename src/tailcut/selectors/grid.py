"""Candidate thresholds as sample quantiles.

The arithmetic is R's, to the last bit, because it decides whether an observation exceeds its own quantile.
"""

import numpy as np

from tailcut._types import FloatArray


def grid_levels(start: float, step: float, stop: float) -> FloatArray:
    """The probabilities start, start + step, ... up to and including stop."""
    count = int((stop - start) / step + 1e-10) + 1
    return np.minimum(start + np.arange(count, dtype=np.float64) * step, stop)


def sample_quantiles(sorted_x: FloatArray, levels: FloatArray, snap: bool = False) -> FloatArray:
    """Linear interpolation between order statistics: type 7 of Hyndman and Fan (1996).

    With `snap`, a level that misses an observation only by rounding gives that observation. Otherwise the
    data's unit could decide whether the observation is an excess.
    """
    position = 1 + (sorted_x.size - 1) * np.asarray(levels, dtype=np.float64)
    if snap:
        whole = np.rint(position)
        position = np.where(np.abs(position - whole) < 1e-12 * whole, whole, position)
    below = np.floor(position)
    fraction = position - below
    low = sorted_x[below.astype(np.int64) - 1]
    high = sorted_x[np.ceil(position).astype(np.int64) - 1]
    return np.where(low == high, low, (1 - fraction) * low + fraction * high)


DEFAULT_LEVELS = grid_levels(0, 0.05, 0.95)

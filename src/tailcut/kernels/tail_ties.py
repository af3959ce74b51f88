"""Spreading tied values over the step that they were rounded to."""

import numpy as np

from tailcut._types import FloatArray, IntArray
from tailcut.kernels.compiler import kernel

_ALIKE = 3
_REACH = 10


@kernel(exact=True)
def spread_ties(ordered: FloatArray, firsts: IntArray) -> FloatArray:
    """Spread each run of ties evenly. `firsts` has where each of two or more runs starts, then the size.

    A run's step reaches to the nearest run that is at least a third as long, so that a heap at a round number
    spreads over the finer values around it. It reaches past no more than ten times its own length, and not
    past either end of the sample, but always to the nearest value.
    """
    spread, last = np.empty(ordered.size), firsts.size - 2
    for run in range(last + 1):
        start, count = firsts[run], firsts[run + 1] - firsts[run]
        value, nearest, step = ordered[start], np.inf, np.inf
        for direction in (-1, 1):
            other, passed = run, 0
            while 0 <= other + direction <= last and passed < _REACH * count:
                other += direction
                nearest = min(nearest, abs(ordered[firsts[other]] - value))
                length = firsts[other + 1] - firsts[other]
                passed += length
                if _ALIKE * length >= count:
                    break
            step = min(step, abs(ordered[firsts[other]] - value))
        for place in range(count):
            spread[start + place] = value + ((place + 0.5) / count - 0.5) * max(step, nearest)
    return spread

"""The bootstrap of EQD at each candidate threshold: resample the excesses, fit, and compare quantiles."""

import math
from typing import NamedTuple

import numpy as np

from tailcut._types import FloatArray, IntArray, SingleArray, WordArray
from tailcut.kernels.basics import empty, larger, real, whole
from tailcut.kernels.compiler import ZERO, step
from tailcut.kernels.discrepancy import (
    PADDING,
    POLYNOMIAL_RANGE,
    evaluation_points,
    exact_discrepancy,
    single_sum,
)
from tailcut.kernels.fit import divide, nearest_maximum, sum_of
from tailcut.kernels.lanes import SINGLES
from tailcut.kernels.likelihood import NO_SERIES, Series, climb
from tailcut.kernels.resample import Counts, descend, draw_counts, expand
from tailcut.kernels.series import body_size, body_terms, resample_series, trusted_radius
from tailcut.kernels.simplex import IRREGULAR_SHAPE, simplex_fit
from tailcut.kernels.twister import index_mask

# Newton's last step is under this, and its error about the square.
_TOLERANCE = 2e-3
# Excesses of more than this many scales are beyond single precision.
_SINGLE_RANGE = 1e30


class Variant(NamedTuple):
    """Which of EQD's relatives to compute, and how."""

    exponential: bool
    """Compare on the exponential scale, as Varty does."""
    observed: bool
    """Compare each resample's fit with the observed excesses."""
    resample: bool
    """If false, the one "resample" is the observed excesses."""
    as_published: bool
    always_simplex: bool


@step
def _excesses(x: FloatArray, ranking: IntArray, threshold: float, n: int) -> tuple[FloatArray, WordArray]:
    """The n excesses in rising order, padded, and the place of each among the excesses in sample order."""
    places = empty(x.size, np.uint32)
    seen = 0
    for i in range(x.size):
        places[i] = seen
        seen += x[i] > threshold
    y, order = empty(n + PADDING, np.float64), empty(n, np.uint32)
    for rank in range(n):
        at = np.uint64(ranking[np.uint64(x.size - n + rank)])
        y[rank], order[rank] = x[at] - threshold, places[at]
    for rank in range(n, y.size):
        y[rank] = 0.0
    return y, order


@step(allocates=False)
def _fit_parent(y: FloatArray) -> tuple[float, float]:
    """Express the rising excesses in units of their fitted scale. Returns that unit and the shape, or NaN."""
    largest = y[y.size - 1]
    divide(y, largest, y)
    scale, shape = nearest_maximum(y, 1.0, 0.1 * y.size / sum_of(y))
    if math.isnan(shape):
        return largest, shape
    divide(y, scale, y)
    return scale * largest, shape


@step(allocates=False, inline=True)
def _fit_resample(
    y: SingleArray,
    counts: Counts,
    order: WordArray,
    body: int,
    lowest: int,
    series: Series,
    sample: SingleArray,
) -> tuple[float, float]:
    """The maximum near the parent's, with the series for y[:body] if that holds, and else without.

    The resample is laid out in `sample`, from the place `lowest` up at least.
    """
    n = order.size
    top = descend(counts, order, (n, n), body, n)
    rank, filled = descend(counts, order, top, body, lowest) if 2 * lowest > n else (ZERO, ZERO)
    expand(y, counts, order, rank, n, sample, filled)
    largest, t0 = real(sample[n - 1]), series[1]
    scale, shape = climb(sample, top[1], n, largest, series, t0, _TOLERANCE)
    if math.isnan(shape) and top[1] > 0:
        if filled:
            expand(y, counts, order, ZERO, n, sample, ZERO)
        return climb(sample, ZERO, n, largest, NO_SERIES, t0, _TOLERANCE)
    return scale, shape


@step
def _fit_by_simplex(
    y: FloatArray, unit: float, start: tuple[float, float], as_published: bool
) -> tuple[float, float]:
    """The paper's fit, from its parent's unless that has a negative shape. All are in multiples of `unit`."""
    own, divisor = empty(y.size, np.float64), 1.0 / unit if as_published else sum_of(y) / y.size
    divide(y, divisor, own)
    scale, shape = simplex_fit(
        own, start[0] / divisor if start[1] >= 0.0 else math.nan, start[1], as_published
    )
    return scale * divisor, shape


@step(inline=True)
def candidate_discrepancies(
    x: FloatArray,
    ranking: IntArray,
    threshold: float,
    n: int,
    probabilities: tuple[float, float, int],
    variant: Variant,
    state: WordArray,
    out: FloatArray,
    progress: tuple[int, float],
    bound: float,
    pause: int,
) -> tuple[int, float]:
    """Fill `out` with the discrepancies of resamples of the n excesses of the threshold.

    `progress` and the result say how many are done, and their sum. The work stops once the sum is above
    `bound`, or at `pause` resamples if their mean shows that it will stay below.
    """
    padded, order = _excesses(x, ranking, threshold, n)
    y = padded[:n]
    unit, parent_shape = _fit_parent(y)
    # Where a resample's simplex starts. The paper's start takes a simplex itself, so it waits for the need.
    start = (1.0, parent_shape) if variant.resample else (math.nan, math.nan)
    start_waits = variant.as_published and variant.resample
    points, single_points = evaluation_points(n, *probabilities)
    highest_log = points[2][probabilities[2] - 1]

    counts = empty(larger(index_mask(n) + 1, SINGLES), np.int32)
    resample = empty(padded.size, np.float64)
    single_y, single_resample = empty(padded.size, np.float32), empty(padded.size, np.float32)
    for i in range(padded.size):
        single_y[i] = single_resample[i] = resample[i] = padded[i]

    t0 = -0.5 if math.isnan(parent_shape) else parent_shape
    body = body_size(y, t0)
    z, last = body_terms(single_y[:n], order, body, t0)
    radius = trusted_radius(y[body - 1], t0) if body else math.inf
    in_singles = y[n - 1] < _SINGLE_RANGE and variant.resample and not variant.always_simplex

    # The lowest place at which a resample in singles is compared with its fit.
    lowest = n if variant.observed or variant.exponential else whole(points[0][0])

    b, summed = progress
    while b < out.size and not summed > bound and not (b == pause and summed * out.size < bound * b):
        if variant.resample:
            draw_counts(state, counts, n, n)
        scale = shape = reach = math.nan
        if in_singles:
            series = resample_series(counts, z, last, t0, radius)
            scale, shape = _fit_resample(single_y, counts, order, body, lowest, series, single_resample)
            if variant.as_published and shape < IRREGULAR_SHAPE:
                shape = math.nan
            reach = abs(shape) * highest_log

        if reach <= POLYNOMIAL_RANGE and not variant.exponential:
            sample = single_y if variant.observed else single_resample
            out[b] = unit * single_sum(sample, single_points, scale, shape, reach) / probabilities[2]
        else:
            # The exact path: no maximum, a very large shape, Varty's scale, or no resampling.
            if variant.resample:
                expand(padded, counts, order, ZERO, n, resample, ZERO)
            if not (in_singles or variant.as_published):
                scale, shape = nearest_maximum(resample[:n], resample[n - 1], t0)
            if math.isnan(shape):
                if start_waits:
                    start = _fit_by_simplex(y, unit, (math.nan, math.nan), variant.as_published)
                    start_waits = False
                scale, shape = _fit_by_simplex(resample[:n], unit, start, variant.as_published)
            exact = padded if variant.observed else resample
            out[b] = exact_discrepancy(exact, points, scale, shape, variant.exponential)
            out[b] *= 1.0 if variant.exponential else unit
        b, summed = b + 1, summed + out[b]
    return b, summed

"""The mean distance between a GPD's quantiles and a sample's: d_b(u) in equation (2) of the paper."""

import numpy as np

from tailcut._types import FloatArray, SingleArray, WordArray
from tailcut.kernels import simd
from tailcut.kernels.basics import empty, larger, polynomial
from tailcut.kernels.compiler import step
from tailcut.kernels.lanes import SINGLES, all_singles, singles, total
from tailcut.kernels.shuffles import RUN, neighbours

# For each probability p: the order statistic below it, the weight of the next one, and -log(1 - p).
Points = tuple[WordArray, FloatArray, FloatArray]
SinglePoints = tuple[WordArray, SingleArray, SingleArray]
# A sorted sample is followed by this many places, of which the last two hold zeros.
PADDING = RUN + 2

_DIRECT_RANGE = 2.0
_DOUBLINGS = 3
POLYNOMIAL_RANGE = _DIRECT_RANGE * 2**_DOUBLINGS


def _relative_expm1_polynomial() -> tuple[float, ...]:
    """Chebyshev's interpolant of expm1(x) / x over the direct range, highest power first. It errs by 6e-8."""
    curve = np.polynomial.Chebyshev.interpolate(lambda x: np.expm1(x) / x, 9, [-_DIRECT_RANGE, _DIRECT_RANGE])
    return tuple(curve.convert(kind=np.polynomial.Polynomial).coef[::-1].tolist())


_POLYNOMIAL = _relative_expm1_polynomial()


@step
def evaluation_points(n: int, first: float, spacing: float, count: int) -> tuple[Points, SinglePoints]:
    """Evenly spaced probabilities for a sample of n, in doubles and in singles.

    The singles are padded to whole vectors with points at which model and sample are both zero.
    """
    padded = count + -count % SINGLES
    places, weights, logs = empty(padded, np.uint32), empty(count, np.float64), empty(count, np.float64)
    single_weights, single_logs = empty(padded, np.float32), empty(padded, np.float32)
    for j in range(count):
        position = (n - 1) * (first + j * spacing)
        places[j] = np.int32(position)
        single_weights[j] = weights[j] = position - np.int32(position)
    for j in range(count):
        single_logs[j] = logs[j] = -simd.log(1.0 - (first + j * spacing))
    for j in range(count, padded):
        places[j], single_weights[j], single_logs[j] = n + RUN, 0.0, 0.0
    return (places, weights, logs), (places, single_weights, single_logs)


@step(allocates=False)
def exact_discrepancy(
    sample: FloatArray, points: Points, scale: float, shape: float, exponential: bool
) -> float:
    """In double precision, on the data's scale or, for Varty's method, on the standard exponential's."""
    places, weights, logs = points
    shape = shape if abs(shape) > 1e-100 else 1e-100
    t, summed = shape / scale, 0.0
    if exponential:
        for j in range(logs.size):
            low = simd.log1p(larger(t * sample[places[j]], 1e-16 - 1.0))
            high = simd.log1p(larger(t * sample[places[j] + np.uint64(1)], 1e-16 - 1.0))
            summed += abs(shape * logs[j] - low - weights[j] * (high - low))
        return summed / (abs(shape) * logs.size)
    inverse = scale / shape
    for j in range(logs.size):
        low, high = sample[places[j]], sample[places[j] + np.uint64(1)]
        summed += abs(inverse * simd.expm1(shape * logs[j]) - low - weights[j] * (high - low))
    return summed / logs.size


@step(allocates=False, inline=True)
def _summed_gaps(
    sample: SingleArray, points: SinglePoints, scale: float, shape: float, doublings: int
) -> float:
    """A model quantile is scale L E(shape L), for L = -log(1 - p) and E(x) = expm1(x) / x."""
    places, weights, logs = points
    gaps = all_singles(0.0)
    for j in range(0, logs.size, SINGLES):
        level = singles(logs, j)
        x = level * (shape / (1 << doublings))
        ratio = polynomial(_POLYNOMIAL, x)
        for _ in range(doublings):
            ratio = ratio + ratio * ratio * (0.5 * x)
            x = x + x
        low, high = neighbours(sample, places, j)
        gaps += abs(scale * level * ratio - (low + singles(weights, j) * (high - low)))
    return total(gaps)


@step(allocates=False)
def single_sum(sample: SingleArray, points: SinglePoints, scale: float, shape: float, reach: float) -> float:
    """The sum of the distances in single precision, for reach = |shape| max(L) up to POLYNOMIAL_RANGE."""
    if reach <= _DIRECT_RANGE:
        return _summed_gaps(sample, points, scale, shape, 0)
    return _summed_gaps(sample, points, scale, shape, _DOUBLINGS)

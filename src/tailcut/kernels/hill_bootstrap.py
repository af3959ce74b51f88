"""The double bootstrap of Danielsson and others (2001), in time linear in the sample's size."""

import numpy as np

from tailcut._types import FloatArray, WordArray
from tailcut.kernels.compiler import ZERO, kernel, step
from tailcut.kernels.resample import Counts, draw_counts, expand
from tailcut.kernels.shuffles import RUN


@step(allocates=False)
def _add_errors(
    logs: FloatArray, size: int, sums: FloatArray, squares: FloatArray, errors: FloatArray
) -> None:
    """Add (M_2 - 2 M_1^2)^2 to errors[k - 1], for the falling logs[:size]."""
    summed = squared = 0.0
    for i in range(np.uint64(size)):
        summed += logs[i]
        squared += logs[i] * logs[i]
        sums[i], squares[i] = summed, squared
    for i in range(size - 1):
        share = 1.0 / np.int32(i + 1)
        mean = sums[i] * share
        first_moment = mean - logs[i + 1]
        # M_2 is M_1^2 plus the variance of the top logs.
        errors[i] += (squares[i] * share - mean * mean - first_moment * first_moment) ** 2


@kernel
def summed_errors(
    logs: FloatArray,
    order: WordArray,
    n: int,
    counts: Counts,
    n_bootstraps: int,
    state: WordArray,
    errors: tuple[FloatArray, FloatArray],
) -> None:
    """Draw resamples of the two sizes in turn, and sum their squared errors at each k.

    `logs` are those of the positive values, falling, and `order` their places among all n values. A resample
    is one longer than its `errors`, which become NaN at the k for which some resample has too few positives.
    """
    room = errors[0].size + 1 + RUN
    resample, sums, squares = np.empty(room), np.empty(room), np.empty(room)
    for _ in range(n_bootstraps):
        for summed in errors:
            draw_counts(state, counts, n, summed.size + 1)
            positives = expand(logs, counts, order, ZERO, logs.size, resample, ZERO)
            _add_errors(resample, positives, sums, squares, summed)
            for i in range(max(positives - 1, 0), summed.size):
                summed[i] = np.nan

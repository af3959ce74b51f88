"""Estimators of the shape from the largest values, at k = 1 ... max_k. They are NaN where undefined.

`falling` is the sample in falling order, X(1) >= X(2) >= ...
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tailcut._types import FloatArray, IntArray


def _pickands(falling: FloatArray, max_k: int) -> FloatArray:
    k = np.arange(1, max_k + 1)
    upper, lower = falling[k - 1] - falling[2 * k - 1], falling[2 * k - 1] - falling[4 * k - 1]
    return np.log2(_positive(upper)) - np.log2(_positive(lower))


def _hill(falling: FloatArray, max_k: int) -> FloatArray:
    logs = _logs(falling, max_k)
    return _running_mean(logs[:-1]) - logs[1:]


def _moment(falling: FloatArray, max_k: int) -> FloatArray:
    # M1 + 1 - 1 / (2 (1 - M1^2 / M2)), written with the variance M2 - M1^2, which ties make exactly 0.
    logs = _logs(falling, max_k)
    mean = _running_mean(logs[:-1])
    first, variance = mean - logs[1:], _running_mean(logs[:-1] ** 2) - mean**2
    return first + 0.5 - 0.5 * first**2 / _positive(variance)


def _positive(values: FloatArray) -> FloatArray:
    return np.where(values > 0, values, np.nan)


def _logs(falling: FloatArray, max_k: int) -> FloatArray:
    logs = np.log(_positive(falling[: max_k + 1]))
    return logs - logs[0]


def _running_mean(values: FloatArray) -> FloatArray:
    return np.cumsum(values) / np.arange(1, values.size + 1)


class Estimator(NamedTuple):
    """An estimator, which at k uses the `stride * k + offset` largest values."""

    label: str
    along_k: Callable[[FloatArray, int], FloatArray]
    stride: int
    offset: int
    first_k: int
    undefined_where: str

    def largest_k(self, n: int) -> int:
        """The last k that a sample of n values allows."""
        return (n - self.offset) // self.stride

    def thresholds(self, falling: FloatArray, k: IntArray) -> FloatArray:
        """The lowest value that the estimate uses at each k."""
        return falling[self.stride * k + self.offset - 1]


ESTIMATORS = {
    "moment": Estimator(
        "moment", _moment, 1, 1, 2, "the k + 1 largest values are not all positive, or k of them tie"
    ),
    "pickands": Estimator(
        "Pickands", _pickands, 4, 0, 1, "the 2k-th largest value ties with the k-th or the 4k-th"
    ),
    "hill": Estimator("Hill", _hill, 1, 1, 1, "the k + 1 largest values are not all positive"),
}

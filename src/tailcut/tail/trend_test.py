"""A test for a trend in the extremes of a series, which clusters and seasons do not set off."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtr

from tailcut._checks import check_sample
from tailcut._types import FloatArray, IntArray

LEVEL = 0.03
"""Under 5%, since the blocks' means are skewed and not quite independent."""
_BLOCKS = 25
_MIN_BLOCKS = 6
_MIN_VALUES = 25
_YEAR = np.timedelta64(31_556_952, "s")


@dataclass(frozen=True)
class TrendTest:
    """The two-sided `p_value` of no trend, and whether the extremes are `rising`."""

    p_value: float
    rising: bool

    @property
    def found(self) -> bool:
        """Whether to warn of a trend."""
        return self.p_value < LEVEL


def trend_in_extremes(x: ArrayLike, times: ArrayLike | None = None) -> TrendTest | None:
    """Test whether a series' high values grow commoner or larger, or the reverse.

    The top 5% of the values (at least 100, or half) score their depth past that level. The scores' means over
    some 25 blocks are regressed on time, with an allowance for correlation between neighbouring blocks.

    Parameters
    ----------
    x : array_like
        The series in time order, before any declustering.
    times : array_like of datetime64, optional
        With them the blocks are whole years, so that seasons cancel.

    Returns
    -------
    TrendTest or None
        None if there are under 25 values or six years, or if undated values are sorted by size.
    """
    values = check_sample(x)
    steps = np.diff(values)
    if values.size < _MIN_VALUES or (times is None and (steps.min() >= 0 or steps.max() <= 0)):
        return None
    blocks = np.arange(values.size) * _BLOCKS // values.size if times is None else _years(times, values.size)
    kept = blocks >= 0
    counts = np.bincount(blocks[kept])
    when = np.flatnonzero(counts)
    if when.size < _MIN_BLOCKS:
        return None
    means = np.bincount(blocks[kept], _scores(values[kept]))[when] / counts[when]
    weights = counts[when] / counts.sum()
    time, score = (np.sqrt(weights) * (column - weights @ column) for column in (when, means))
    if np.ptp(means) < 1e-12:
        return TrendTest(1.0, False)
    slope = time @ score / (time @ time)
    left = score - slope * time
    square = max(left @ left, 1e-300)
    lagged = np.clip(left[1:] @ left[:-1] / square, 0, 0.9)
    error = np.sqrt(square / (when.size - 2) / (time @ time) * (1 + lagged) / (1 - lagged))
    return TrendTest(float(2 * stdtr(when.size - 2, -abs(slope) / error)), bool(slope > 0))


def _years(times: ArrayLike, n: int) -> IntArray:
    """Each time's block of whole years, or -1 in a last year that the record does not nearly fill."""
    stamps = np.asarray(times)
    if stamps.dtype.kind != "M" or stamps.shape != (n,) or np.isnat(stamps).any():
        raise ValueError(f"times must be {n:,} dates, one for each value, with none missing")
    seconds = stamps.astype("datetime64[s]")
    elapsed = (seconds - seconds.min()) / _YEAR
    whole = int(elapsed.max() + 0.05)
    return np.where(elapsed < whole, elapsed.astype(np.int64) // max(whole // _BLOCKS, 1), -1)


def _scores(values: FloatArray) -> FloatArray:
    """Each value's depth past the level, from its rank. Tied values share the middle one."""
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks = values.size - np.cumsum(counts) + (counts + 1) / 2
    high = max(values.size / 20, min(values.size / 2, 100))
    return np.clip(np.log(high / ranks), 0, 2.5)[which]

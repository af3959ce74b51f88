"""Recursive segmentation and permutation (RS/P), after Capizzi and Masarotto (2013)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from tailcut._checks import MAX_BOOTSTRAPS, check_integer, check_probability, check_sample
from tailcut._types import FloatArray, IntArray
from tailcut.kernels.segmentation import split_gains
from tailcut.streams import RandomSource, Stream, as_stream

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MIN_LENGTH = 10  # two segments of five
_MIN_PERMUTATIONS = 20
_MAX_SPLITS = 1_000
_ROUNDING = 1e-12  # relative differences below this are not data


@dataclass(frozen=True, eq=False)
class Segmentation:
    """A series with its piecewise constant level and scale.

    Attributes
    ----------
    series : numpy.ndarray
        The values.
    level, scale : numpy.ndarray
        The mean, and the mean absolute residual, of each value's segment.
    level_changes, scale_changes : numpy.ndarray
        The index, from 0, of the first value of each new segment.
    level_p_value, scale_p_value : float
        They test that there is no change, and are adjusted for each other by Holm's rule.
    """

    series: FloatArray
    level: FloatArray
    scale: FloatArray
    level_changes: IntArray
    scale_changes: IntArray
    level_p_value: float
    scale_p_value: float

    @property
    def changes(self) -> IntArray:
        """The changes of either kind, in order."""
        return np.union1d(self.level_changes, self.scale_changes)

    def plot(self, ax: "Axes | None" = None, *, part: Literal["level", "scale"] = "level") -> "Axes":
        """Draw the series with its steps.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.
        part : {"level", "scale"}, default "level"
            The series with its fitted level, or the absolute residuals with their fitted mean.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from tailcut.plots.top_k import segmentation_plot

        return segmentation_plot(self, part=part, ax=ax)


def rsp(
    series: ArrayLike,
    *,
    n_permutations: int = 1000,
    alpha: float = 0.05,
    max_splits: int | None = None,
    min_length: int | None = None,
    rng: RandomSource = None,
) -> Segmentation:
    """Find steps in the level and in the scale of a series, by recursive segmentation and permutation.

    Parameters
    ----------
    series : array_like
        Any m values, in order.
    n_permutations : int, default 1000
        For each test of a change.
    alpha : float, default 0.05
        The chance of finding any step in independent data.
    max_splits : int, optional
        By default m / 15, and at most 50.
    min_length : int, optional
        The shortest segment. By default m / 10, kept between 5 and 10.
    rng : int, numpy.random.Generator or RStream, optional
        The source of the permutations. None means seed 1.

    Returns
    -------
    Segmentation
    """
    values = check_sample(series, "series", MIN_LENGTH)
    n_permutations, alpha = check_test_options(n_permutations, alpha)
    if max_splits is not None:
        max_splits = check_integer(max_splits, "max_splits", 1, _MAX_SPLITS)
    if min_length is not None:
        min_length = check_integer(min_length, "min_length", 2, values.size // 2)
    return segment(values, n_permutations, alpha, as_stream(rng), max_splits, min_length)


def check_test_options(n_permutations: Any, alpha: Any) -> tuple[int, float]:
    """The two options of the permutation test, checked."""
    count = check_integer(n_permutations, "n_permutations", _MIN_PERMUTATIONS, MAX_BOOTSTRAPS)
    return count, check_probability(alpha, "alpha")


def segment(
    series: FloatArray,
    n_permutations: int,
    alpha: float,
    stream: Stream,
    max_splits: int | None = None,
    min_length: int | None = None,
) -> Segmentation:
    """`rsp` without its checks."""
    shortest = min_length or max(5, min(10, round(series.size / 10)))
    n_splits = min(max_splits or min(50, round(series.size / 15)), series.size // shortest - 1)
    none = np.empty(0, dtype=np.int64)
    noise = _ROUNDING * np.abs(series).max()

    def search(deviations: FloatArray, for_scale: bool) -> tuple[float, IntArray]:
        size = np.abs(deviations).max()
        if size <= noise:
            return 1.0, none
        values = deviations / size
        if for_scale:
            values = values**2 / np.mean(values**2)
        totals, places = np.empty((n_permutations + 1, n_splits)), np.empty(n_splits, dtype=np.int64)
        split_gains(values, for_scale, shortest, stream.state, totals, places)
        p_value, n_kept = _permutation_test(totals)
        kept = places[:n_kept]
        return p_value, np.sort(kept[kept >= 0])

    level_p, level_changes = search(series - series.mean(), False)
    residuals = series - _segment_means(series, level_changes if level_p <= alpha else none)
    scale_p, scale_changes = search(residuals, True)

    smaller = min(2 * min(level_p, scale_p), 1.0)
    level_p, scale_p = max(level_p, smaller), max(scale_p, smaller)
    level_changes = level_changes if level_p <= alpha else none
    scale_changes = scale_changes if scale_p <= alpha else none
    level = _segment_means(series, level_changes)
    scale = _segment_means(np.abs(series - level), scale_changes)
    return Segmentation(series, level, scale, level_changes, scale_changes, level_p, scale_p)


def _permutation_test(totals: FloatArray) -> tuple[float, int]:
    """The p-value of the first row among the others, and the number of splits at which it stands out most."""
    mean, spread = totals[1:].mean(axis=0), totals[1:].std(axis=0, ddof=1)
    standardised = (totals - mean) / np.where(spread > _ROUNDING * mean, spread, np.inf)
    largest = standardised.max(axis=1)
    # Ties in the series make permutations that equal it, up to the order of summing.
    return float(np.mean(largest[1:] >= largest[0] - 1e-6)), int(standardised[0].argmax()) + 1


def _segment_means(values: FloatArray, changes: IntArray) -> FloatArray:
    starts = np.append(0, changes)
    lengths = np.diff(starts, append=values.size)
    return np.repeat(np.add.reduceat(values, starts) / lengths, lengths)

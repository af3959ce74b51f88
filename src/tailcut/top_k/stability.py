"""The rule for k*: the start of the longest stretch of estimates without a change in level or scale."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tailcut._checks import check_choice, check_integer
from tailcut._types import FloatArray, IntArray
from tailcut.errors import SelectionError
from tailcut.streams import Stream
from tailcut.top_k.estimators import ESTIMATORS
from tailcut.top_k.segmentation import MIN_LENGTH, Segmentation, check_test_options, segment


class Stretch(NamedTuple):
    """The k at which the estimator is defined, and the positions among them of the longest stable stretch."""

    k: IntArray
    thresholds: FloatArray
    segmentation: Segmentation
    start: int
    end: int
    n_undefined: int


def longest_segment(change_points: Iterable[int], *, first: int, last: int) -> tuple[int, int]:
    """The longest of the segments into which some change points cut a range.

    As in the paper, a segment's length is its end less its start, and it ends at the next change point or at
    `last`. Of equally long ones the earliest is taken.

    Parameters
    ----------
    change_points : iterable of int
        Where the new segments start.
    first, last : int
        The ends of the range.

    Returns
    -------
    start, end : int

    Examples
    --------
    >>> longest_segment([12, 26, 33, 65], first=1, last=125)
    (65, 125)
    """
    first = check_integer(first, "first")
    last = check_integer(last, "last", first)
    starts = sorted({first, *(check_integer(k, "a change point", first, last) for k in change_points)})
    return max(zip(starts, [*starts[1:], last], strict=True), key=lambda ends: ends[1] - ends[0])


def stable_stretch(
    falling: FloatArray, estimator: str, max_k: int | None, n_permutations: int, alpha: float, stream: Stream
) -> Stretch:
    """Segment the estimates from a sample in falling order. The options are checked, the sample is not."""
    method = ESTIMATORS[check_choice(estimator, "estimator", ESTIMATORS)]
    n_permutations, alpha = check_test_options(n_permutations, alpha)
    if max_k is None:
        max_k = min((falling.size + 1) // 4, method.largest_k(falling.size))
    else:
        max_k = check_integer(max_k, "max_k", MIN_LENGTH + method.first_k - 1)
    if max_k > method.largest_k(falling.size):
        raise SelectionError(
            f"max_k is {max_k:,}, but {falling.size:,} values allow the {method.label} estimator "
            f"at most k = {method.largest_k(falling.size):,}"
        )
    possible = max_k - method.first_k + 1
    if possible < MIN_LENGTH:
        raise SelectionError(
            f"the sample is too short for the top-k rule: its {falling.size} values give {max(possible, 0)} "
            f"{method.label} estimates, and the search for change points needs {MIN_LENGTH}"
        )
    estimates = method.along_k(falling, max_k)
    k = np.flatnonzero(np.isfinite(estimates)) + 1
    if k.size < MIN_LENGTH:
        raise SelectionError(
            f"the {method.label} estimator is defined at only {k.size} of k = {method.first_k} to {max_k:,}, "
            f"and the search for change points needs {MIN_LENGTH}; "
            f"it is undefined where {method.undefined_where}"
        )
    found = segment(estimates[k - 1], n_permutations, alpha, stream)
    start, end = longest_segment(found.changes, first=0, last=k.size - 1)
    return Stretch(k, method.thresholds(falling, k), found, start, end, possible - k.size)

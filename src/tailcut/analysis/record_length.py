"""How long a record is: the time that its stamps cover, less its gaps."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tailcut._types import BoolArray, FloatArray
from tailcut.io.dates import TimeArray

DAYS_A_YEAR = 365.25

_WINDOW = 15  # intervals, for the local step
_SAME_STEP = 0.12  # February is this much shorter than March
_STEADY_SHARE = 0.6
_GAP_STEPS = 1.5
_EVENT_GAP = 10  # times the 90% quantile of the intervals: 23 mean intervals of a Poisson process
_LONG_WEEKEND = 5  # days


@dataclass(frozen=True)
class Coverage:
    """The time that a record covers."""

    first: np.datetime64
    last: np.datetime64
    years: float
    gap_years: float
    n_gaps: int
    steady: bool
    """Whether the stamps follow a step, as a logger's do, rather than mark events."""
    step_ratio: float
    """The longest usual step over the shortest."""
    weekdays: bool = False


def coverage(times: TimeArray, present: BoolArray) -> Coverage | None:
    """The coverage of rising stamps, of which those `present` have a value. None if all are the same.

    Each stamp covers the time to the next. Before a gap, and at the end, it covers one usual interval;
    without a value it covers nothing.
    """
    starts = np.flatnonzero(np.concatenate([[True], times[1:] > times[:-1]]))
    if starts.size < 2:
        return None
    stamps, has_value = times[starts], np.logical_or.reduceat(present, starts)
    intervals = np.diff(stamps) / np.timedelta64(1, "D")
    step = pd.Series(intervals).rolling(_WINDOW, center=True, min_periods=1).quantile(0.5, "lower").to_numpy()
    on_step = np.abs(intervals / step - 1) <= _SAME_STEP
    # Claims and storms fall on any day, and often several on one.
    shared = np.diff(starts, append=times.size)
    steady = on_step.mean() >= _STEADY_SHARE and np.mean(shared != np.median(shared)) < 0.2
    weekdays = bool(steady and _weekdays_only(stamps))
    if steady:
        is_gap = intervals > np.maximum(_GAP_STEPS * step, _LONG_WEEKEND * weekdays)
        usual = step
    else:
        is_gap = intervals > _EVENT_GAP * np.quantile(intervals, 0.9, method="lower")
        usual = np.full(intervals.size, intervals[~is_gap].mean())
    covered = np.append(np.where(is_gap, usual, intervals), usual[-1])

    inside = np.flatnonzero(has_value)
    kept = slice(inside[0], inside[-1] + 1)
    whole = (stamps[inside[-1]] - stamps[inside[0]]) / np.timedelta64(1, "D") + covered[inside[-1]]
    days = covered[has_value].sum()
    breaks = has_value[kept][:-1] & (is_gap[inside[0] : inside[-1]] | ~has_value[kept][1:])
    return Coverage(
        stamps[inside[0]],
        stamps[inside[-1]],
        float(days / DAYS_A_YEAR),
        float((whole - days) / DAYS_A_YEAR) if breaks.any() else 0.0,
        int(breaks.sum()),
        bool(steady),
        _step_ratio(step, covered[:-1]) if steady else 1.0,
        weekdays,
    )


def _weekdays_only(stamps: TimeArray) -> bool:
    """Whether the record runs for over ten weeks and never on a Saturday or Sunday, as market prices do."""
    days = np.unique(stamps.astype("datetime64[D]"))
    return days.size > 50 and bool(np.is_busday(days).all()) and np.median(np.diff(days).astype(int)) == 1


def _step_ratio(step: FloatArray, covered: FloatArray) -> float:
    short, long = np.quantile(step, [0.05, 0.95], method="inverted_cdf", weights=covered)
    return float(long / short)

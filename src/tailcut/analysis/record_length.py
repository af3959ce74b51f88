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
_NIGHTLY = 0.25  # the share of days; readings lost at random repeat one break on at most 15%
_OFF_SEASON = 30  # days
_PATCHY = 0.3  # the share of intervals that are the shortest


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
    series_years: float | None = None
    """For a list of events that could also be a series with many rows absent: its length as such."""


def coverage(times: TimeArray, present: BoolArray) -> Coverage | None:
    """The coverage of rising stamps, of which those `present` have a value. None if all are the same.

    Each stamp covers the time to the next. Before a gap, and at the end, it covers one usual interval;
    without a value it covers nothing. In a list of events, each row has an equal share of the time.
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
        is_gap &= ~_nights(stamps, intervals, is_gap)
        covered = np.append(np.where(is_gap, step, intervals), step[-1])
    else:
        is_gap, covered = _between_events(stamps, intervals)

    inside = np.flatnonzero(has_value)
    kept = slice(inside[0], inside[-1] + 1)
    whole = (stamps[inside[-1]] - stamps[inside[0]]) / np.timedelta64(1, "D") + covered[inside[-1]]
    rows = present[starts[inside[0]] : starts[inside[-1]] + shared[inside[-1]]]
    days = covered[has_value].sum() if steady else covered[kept].sum() * rows.mean()
    breaks = has_value[kept][:-1] & (is_gap[inside[0] : inside[-1]] | ~has_value[kept][1:])
    n_gaps = int(breaks.sum()) or int(not steady and not rows.all())
    patchy = not steady and shared.max() == 1 and np.mean(intervals == intervals.min()) >= _PATCHY
    return Coverage(
        stamps[inside[0]],
        stamps[inside[-1]],
        float(days / DAYS_A_YEAR),
        float((whole - days) / DAYS_A_YEAR) if n_gaps else 0.0,
        n_gaps,
        bool(steady),
        _step_ratio(step, covered[:-1]) if steady else 1.0,
        weekdays,
        float(inside.size * intervals.min() / DAYS_A_YEAR) if patchy else None,
    )


def _nights(stamps: TimeArray, intervals: FloatArray, is_gap: BoolArray) -> BoolArray:
    """Breaks that come at the same hours day after day, as with readings at 7, 13 and 19."""
    days = stamps.astype("datetime64[D]")
    short = np.flatnonzero(is_gap & (intervals < 1))
    hours = np.round(24 * np.array([(stamps - days)[short] / np.timedelta64(1, "D"), intervals[short]]))
    _, kind, times = np.unique(25 * hours[0] + hours[1], return_inverse=True, return_counts=True)
    nights = np.zeros(intervals.size, bool)
    nights[short] = (times[kind] >= max(_NIGHTLY * np.unique(days).size, 10)) & (hours[1] >= 4)
    return nights


def _between_events(stamps: TimeArray, intervals: FloatArray) -> tuple[BoolArray, FloatArray]:
    """Which intervals are gaps, and the time that each stamp covers."""
    limit = _EVENT_GAP * np.quantile(intervals, 0.9, method="lower")
    is_gap = intervals > limit
    elapsed = (stamps - stamps[0]) / np.timedelta64(1, "D")
    in_year = np.sort(elapsed % DAYS_A_YEAR)
    lulls = np.diff(in_year, append=DAYS_A_YEAR)
    quiet = lulls.max()
    if quiet > _OFF_SEASON and (intervals[is_gap] >= quiet).sum() >= 2:
        # Storms keep to a season. The quiet months belong to the record, so only whole years are gaps.
        season = (elapsed - in_year[lulls.argmax()] - quiet / 2) // DAYS_A_YEAR
        lost = np.where(is_gap, np.maximum(np.diff(season) - 1, 0), 0) * DAYS_A_YEAR
        rest = (season[-1] - season[0] + 1) * DAYS_A_YEAR - elapsed[-1]
        return lost > 0, np.append(intervals - lost, rest)
    # Where events come in bursts most intervals are short, but most of the time passes in long ones.
    capped = np.minimum(intervals, limit)
    is_gap &= intervals > _EVENT_GAP * np.quantile(capped, 0.5, method="inverted_cdf", weights=capped)
    usual = intervals[~is_gap].mean()
    return is_gap, np.append(np.where(is_gap, usual, intervals), usual)


def _weekdays_only(stamps: TimeArray) -> bool:
    """Whether the record runs for over ten weeks and never on a Saturday or Sunday, as market prices do."""
    days = np.unique(stamps.astype("datetime64[D]"))
    return days.size > 50 and bool(np.is_busday(days).all()) and np.median(np.diff(days).astype(int)) == 1


def _step_ratio(step: FloatArray, covered: FloatArray) -> float:
    short, long = np.quantile(step, [0.05, 0.95], method="inverted_cdf", weights=covered)
    return float(long / short)

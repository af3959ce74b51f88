"""How long a record is: the time that its stamps cover, less its gaps."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from tailcut._types import BoolArray, FloatArray
from tailcut._wording import option
from tailcut.analysis.seasons import OFF_SEASON, in_seasons, own_steps
from tailcut.io.dates import TimeArray
from tailcut.io.model_calendars import YEAR_DAYS, Calendar, even_times, skips_leap_days
from tailcut.io.record import Sampling

DAYS_A_YEAR = YEAR_DAYS["standard"]

_WINDOW = 15  # intervals, for the local step
_SAME_STEP = 0.12  # February is this much shorter than March
_STEADY_SHARE = 0.6
_GAP_STEPS = 1.5
_EVENT_GAP = 10  # times the 90% quantile of the intervals: 23 mean intervals of a Poisson process
_LONG_WEEKEND = 5  # days
_SKIPPING = 0.01  # the share of values followed by an empty row, below which none has its own step
_NIGHTLY = 0.25  # the share of days; readings lost at random repeat one break on at most 15%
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
    basis: Literal["dates", "seasons", "stated", "count"] = "dates"
    """Whether `years` is the time covered, a number of seasons, the file's period, or a count."""
    calendar: Calendar = "standard"
    shared: bool = False
    """Whether this is the whole record's coverage, given to one of its groups."""


def measure(times: TimeArray, present: BoolArray, sampling: Sampling) -> Coverage | None:
    """The coverage of rising stamps, by what their file states or else by the stamps themselves."""
    if sampling.kind == "annual_maxima":
        first, last = times[present][[0, -1]]
        return Coverage(first, last, float(present.sum()), 0.0, 0, False, 1.0, basis="count")
    if sampling.period is not None:
        return _stated(times, present, sampling)
    calendar = sampling.calendar
    if calendar == "standard" and skips_leap_days(times):
        calendar = "no_leap"
    found = coverage(even_times(times, calendar), present, YEAR_DAYS[calendar])
    if found is None or calendar == "standard":
        return found
    return replace(found, first=times[present][0], last=times[present][-1], calendar=calendar)


def _stated(times: TimeArray, present: BoolArray, sampling: Sampling) -> Coverage:
    """The stated period less its gaps, which may overlap. Peaks without a value shorten it in proportion."""
    start, end = np.array(sampling.period, "datetime64[D]")
    watched = np.ones(int((end - start).astype(int)), bool)
    for gap in np.array(sampling.gaps, "datetime64[D]"):
        watched[slice(*np.maximum((gap - start).astype(int), 0))] = False
    if not watched.any():
        raise ValueError(f"the stated gaps fill the whole of the stated period: give {option('years')}")
    day = (times.astype("datetime64[D]") - start).astype(int)
    counted = present | ((day >= 0) & (day < watched.size) & watched[np.clip(day, 0, watched.size - 1)])
    years = float(watched.sum() * present[counted].mean() / DAYS_A_YEAR)
    n_gaps = int((np.diff(watched.astype(int), prepend=1) < 0).sum()) or int(not present[counted].all())
    lost = watched.size / DAYS_A_YEAR - years
    return Coverage(start, end - 1, years, lost, n_gaps, False, 1.0, basis="stated")


def coverage(times: TimeArray, present: BoolArray, year: float = DAYS_A_YEAR) -> Coverage | None:
    """The coverage of rising stamps, of which those `present` have a value. None if all are the same.

    Each stamp covers the time to the next. Before a gap, and at the end, it covers one usual interval;
    without a value it covers nothing. In a list of events, each row has an equal share of the time.
    `year` is in days.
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
        is_gap, covered = _between_events(stamps, intervals, year)

    inside = np.flatnonzero(has_value)
    elapsed = (stamps[inside] - stamps[inside[0]]) / np.timedelta64(1, "D")
    breaks = is_gap[inside[:-1]] | (np.diff(inside) > 1)
    step_ratio = _step_ratio(step, covered[:-1]) if steady else 1.0
    if steady and np.mean(np.diff(inside, append=0) > 1) > _SKIPPING:
        waits = np.diff(elapsed)
        regular, own_step, longest = own_steps(waits, step[inside[:-1]])
        breaks[regular] = (waits > longest)[regular]
        covered[inside[:-1][regular]] = np.where(breaks, own_step, waits)[regular]
        if regular[-1]:
            covered[inside[-1]] = own_step[-1]
        if regular.any():
            step_ratio = _step_ratio(own_step, covered[inside[:-1]])
    whole = elapsed[-1] + covered[inside[-1]]
    rows = present[starts[inside[0]] : starts[inside[-1]] + shared[inside[-1]]]
    days = covered[has_value].sum() if steady else covered[inside[0] : inside[-1] + 1].sum() * rows.mean()
    n_gaps = int(breaks.sum()) or int(not steady and not rows.all())
    seasons = in_seasons(elapsed, covered[inside], year) if steady and n_gaps else None
    if seasons is not None:
        # A first or last season that is cut short has no gap, and the months between seasons are none.
        days, whole = seasons.sum() * year, (seasons.size - 2 + seasons[0] + seasons[-1]) * year
        n_gaps -= int(((seasons[:-1] > 0) & (seasons[1:] > 0)).sum())
    patchy = not steady and shared.max() == 1 and np.mean(intervals == intervals.min()) >= _PATCHY
    return Coverage(
        stamps[inside[0]],
        stamps[inside[-1]],
        float(days / year),
        float((whole - days) / year) if n_gaps else 0.0,
        n_gaps,
        bool(steady),
        step_ratio,
        weekdays,
        float(inside.size * intervals.min() / year) if patchy else None,
        "dates" if seasons is None else "seasons",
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


def _between_events(stamps: TimeArray, intervals: FloatArray, year: float) -> tuple[BoolArray, FloatArray]:
    """Which intervals are gaps, and the time that each stamp covers."""
    limit = _EVENT_GAP * np.quantile(intervals, 0.9, method="lower")
    is_gap = intervals > limit
    elapsed = (stamps - stamps[0]) / np.timedelta64(1, "D")
    in_year = np.sort(elapsed % year)
    lulls = np.diff(in_year, append=year)
    quiet = lulls.max()
    if quiet > OFF_SEASON and (intervals[is_gap] >= quiet).sum() >= 2:
        # Storms keep to a season. The quiet months belong to the record, so only whole years are gaps.
        season = (elapsed - in_year[lulls.argmax()] - quiet / 2) // year
        lost = np.where(is_gap, np.maximum(np.diff(season) - 1, 0), 0) * year
        rest = (season[-1] - season[0] + 1) * year - elapsed[-1]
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

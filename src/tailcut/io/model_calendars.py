"""The calendars of climate models: years of 365 days, and of twelve months of 30 days.

A time stamp cannot hold 30 February. So the 360-day calendar's last days of February share the last real
day of that month, in order, and `even_times` spreads them out again wherever lengths of time are measured.
"""

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from tailcut._types import IntArray

Calendar = Literal["standard", "no_leap", "360_day"]
Stamps = NDArray[np.datetime64]

YEAR_DAYS = {"standard": 365.25, "no_leap": 365.0, "360_day": 360.0}

_DAY = 86_400_000_000  # microseconds
_NEVER = np.datetime64("NaT", "us")


def even_from_parts(year: IntArray, month: IntArray, day: IntArray, seconds: Any = 0.0) -> Stamps:
    """Times on a scale where every month has 30 days; NaT where the 360-day calendar has no such day."""
    real = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 30) & np.isfinite(seconds)
    days = (year - 1970) * 360 + (month - 1) * 30 + day - 1
    ticks = days * _DAY + np.round(np.nan_to_num(seconds) * 1e6).astype(np.int64)
    return np.where(real, ticks.astype("datetime64[us]"), _NEVER)


def has_30_day_februaries(even: Stamps) -> bool:
    """Whether these times from `even_from_parts` fall on 29 or 30 February too often for a slip."""
    days = np.unique(even[~np.isnat(even)].astype(np.int64) // _DAY)
    return np.isin(days % 360, (58, 59)).sum() >= 2


def as_real_stamps(even: Stamps) -> Stamps:
    """The times from `even_from_parts` as stamps that show the same dates, where those exist."""
    months, within = np.divmod(np.where(np.isnat(even), 0, even.astype(np.int64)), 30 * _DAY)
    start, last_day, squeeze = _months(months.astype("datetime64[M]"))
    within = np.where(within > last_day, last_day + (within - last_day) // squeeze, within)
    return np.where(np.isnat(even), _NEVER, start + within.astype("timedelta64[us]"))


def even_times(stamps: Stamps, calendar: Calendar) -> Stamps:
    """Times whose differences are those of the calendar."""
    if calendar == "standard":
        return stamps
    months = stamps.astype("datetime64[M]")
    if calendar == "no_leap":
        return stamps - np.searchsorted(_leap_days(stamps), stamps).astype("timedelta64[D]")
    start, last_day, squeeze = _months(months)
    within = (stamps - start).astype(np.int64)
    within = np.where(within > last_day, last_day + (within - last_day) * squeeze, within)
    return (months.astype(np.int64) * 30 * _DAY + within).astype("datetime64[us]")


def skips_leap_days(stamps: Stamps) -> bool:
    """Whether rising stamps step over every 29 February, where chance would not explain it."""
    days = stamps.astype("datetime64[D]")
    days = days[np.append(True, days[1:] > days[:-1])]
    leaps = _leap_days(days)
    leaps = leaps[(leaps > days[0]) & (leaps < days[-1])]
    if not leaps.size or np.isin(leaps, days).any():
        return False
    skipped = int((np.isin(leaps - 1, days) & np.isin(leaps + 1, days)).sum())
    other_breaks = int((np.diff(days).astype(int) > 1).sum()) - skipped
    return skipped > 0 and (other_breaks / days.size) ** skipped < 1e-4


def _months(months: Stamps) -> tuple[Stamps, IntArray, IntArray]:
    """Each month's start, when its last real day starts, and how many of 30 days must share that day."""
    start = months.astype("datetime64[D]")
    length = np.minimum(((months + 1).astype("datetime64[D]") - start).astype(np.int64), 30)
    return start.astype("datetime64[us]"), (length - 1) * _DAY, 31 - length


def _leap_days(stamps: Stamps) -> Stamps:
    years = np.arange(stamps.min().astype("datetime64[Y]"), stamps.max().astype("datetime64[Y]") + 1)
    februaries = years.astype("datetime64[M]") + 1
    days = februaries.astype("datetime64[D]") + 28
    return days[days.astype("datetime64[M]") == februaries]

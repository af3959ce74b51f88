"""The largest value of each year that has enough data."""

import calendar
from dataclasses import dataclass

import numpy as np

from tailcut._types import BoolArray, FloatArray, IntArray
from tailcut.analysis.events import Events

ENOUGH = 0.8  # of a full year's data
MOST_EMPTY = 0.1  # the share of a list's years that may have no event


@dataclass(frozen=True, eq=False)
class AnnualMaxima:
    """The maxima, negated for a lower tail, and how many years of the record's span gave none."""

    values: FloatArray
    n_left_out: int = 0
    first_month: int | None = None
    """None if the values were annual maxima already."""

    @property
    def years_run(self) -> str:
        """Which months make a year, as in "October to September"."""
        assert self.first_month is not None
        return " to ".join(calendar.month_name[(self.first_month - back) % 12 + 1] for back in (1, 2))


def annual_maxima(events: Events, first_month: int) -> AnnualMaxima:
    """The maxima of the years that start in `first_month`. A ValueError says why the record has none."""
    x, covered = events.sign * events.values, events.coverage
    if events.annual_maxima:
        return AnnualMaxima(x)
    if events.times is None or covered is None:
        raise ValueError("the values have no dates")
    days = events.times.astype("datetime64[D]")
    ends = np.array([covered.first, covered.last], "datetime64[D]")
    first_year, last_year = _year(np.array([min(days[0], ends[0]), max(days[-1], ends[1])]), first_month)
    year, n_years = _year(days, first_month) - first_year, int(last_year - first_year) + 1
    maxima = np.full(n_years, -np.inf)
    np.maximum.at(maxima, year, x)

    if covered.steady:
        # A full year is judged from the record, which may be monthly, or keep to a season.
        counts = np.bincount(year[np.append(True, days[1:] > days[:-1])], minlength=n_years)
        full = counts >= ENOUGH * np.quantile(counts[counts > 0], 0.9, method="lower")
    else:
        full = _watched(events, ends, first_month, int(first_year), n_years)
        unstated_gaps = 0 if covered.basis == "stated" else round(covered.gap_years)
        empty = int((full & np.isinf(maxima)).sum()) - unstated_gaps
        if empty > MOST_EMPTY * full.sum():
            raise ValueError(
                f"{empty} of the {full.sum()} years have no event in this list, so their maxima are unknown"
            )
    kept = full & np.isfinite(maxima)
    return AnnualMaxima(maxima[kept], int((~kept).sum()), first_month)


def _year(days: np.ndarray, first_month: int) -> IntArray:
    return (days.astype("datetime64[M]").astype(np.int64) - (first_month - 1)) // 12


def _watched(events: Events, ends: np.ndarray, first_month: int, first_year: int, n_years: int) -> BoolArray:
    """The years in which a list of events was kept for long enough."""
    days = np.arange(ends[0], ends[1] + 1)
    for start, end in np.array(events.gaps, "datetime64[D]").reshape(-1, 2):
        days = days[(days < start) | (days >= end)]
    return np.bincount(_year(days, first_month) - first_year, minlength=n_years) >= ENOUGH * 365

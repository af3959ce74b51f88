"""A column of time stamps, as datetime64 in microseconds, which reaches far beyond 1677 and 2262."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tailcut._types import BoolArray, FloatArray, IntArray
from tailcut._wording import Note, option, quoted
from tailcut.io.calendar import STAMP, Date, clock_seconds, split_date
from tailcut.io.grid import TYPED, mask
from tailcut.io.model_calendars import Calendar, as_real_stamps, even_from_parts, has_30_day_februaries
from tailcut.io.numbers import missing_cells

TimeArray = NDArray[np.datetime64]
Place = Callable[[int], str]
Build = Callable[..., TimeArray]
"""From years, months, days and seconds to times, in one calendar."""

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
COUNTS = {
    "year": "years",
    "excel": "a spreadsheet's day numbers",
    "unix": "seconds since 1970",
    "unix-ms": "milliseconds since 1970",
}
_RANGES = {"year": (1000, 2500), "excel": (10_000, 60_000), "unix": (1e8, 5e9), "unix-ms": (1e11, 5e12)}
_DAY = 86_400


@dataclass(frozen=True, eq=False)
class Times:
    """A column's time stamps, NaT where missing or unreadable."""

    stamps: TimeArray
    unreadable: BoolArray
    notes: list[str] = field(default_factory=list)
    calendar: Calendar = "standard"


def read_times(cells: pa.Array, place: Place, date_format: str | None = None) -> Times:
    """Read a column. `date_format` is one of `ORDERS` or `COUNTS`, or a pattern for `strptime`."""
    if date_format is not None and "%" not in date_format and date_format not in ORDERS | COUNTS:
        raise ValueError(
            f"{option('date_format')} must be one of {', '.join(ORDERS | COUNTS)}, or a pattern such as "
            f"'%d/%m/%Y', not {date_format!r}"
        )
    cells = pc.utf8_ltrim(cells, TYPED)
    present = ~missing_cells(cells)
    positions = np.flatnonzero(present)

    def read(build: Build) -> Times:
        stamps = np.full(len(cells), np.datetime64("NaT", "us"))
        notes: list[str] = []
        if positions.size:
            some = cells.filter(present)
            stamps[present] = _read(some, lambda i: place(positions[i]), date_format, notes, build)
        return Times(stamps, present & np.isnat(stamps), notes)

    return in_its_calendar(read)


def in_its_calendar(read: Callable[[Build], Times]) -> Times:
    """Times in the real calendar; or in a model's of 360 days, if only that one holds them all."""
    times = read(from_parts)
    if not 0 < times.unreadable.sum() < 0.1 * times.unreadable.size:
        return times
    try:
        model = read(even_from_parts)
    except ValueError:
        return times
    if model.unreadable.any() or not has_30_day_februaries(model.stamps):
        return times
    return Times(as_real_stamps(model.stamps), model.unreadable, model.notes, "360_day")


def _read(
    cells: pa.Array, place: Place, date_format: str | None, notes: list[str], build: Build
) -> TimeArray:
    if date_format is not None and "%" in date_format:
        return np.array([_by_pattern(cell, date_format) for cell in cells.to_pylist()], "datetime64[us]")
    numeric = mask(pc.match_substring_regex(cells, r"^-?[0-9]+([.,][0-9]+)?(e\+?[0-9]+)?$"))
    if numeric.mean() > 0.5:
        stamps = np.full(len(cells), np.datetime64("NaT", "us"))
        numbers = pc.cast(pc.replace_substring(cells.filter(numeric), ",", "."), pa.float64()).to_numpy()
        stamps[numeric] = _from_numbers(numbers, place(int(numeric.argmax())), date_format, notes, build)
        return stamps
    if (years := _water_years(cells)) is not None:
        notes.append("The dates were read as years that straddle New Year, such as water years.")
        return from_parts(years, np.ones_like(years), np.ones_like(years))
    try:
        pc.cast(cells[:100], pa.timestamp("us"))  # failing on a whole column is slow
        return pc.cast(cells, pa.timestamp("us")).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return _from_text(cells, place, date_format, notes, build)


def _water_years(cells: pa.Array) -> IntArray | None:
    """The first year of each of 1999/00, 2000/01 and so on, which one by one could be months."""
    pattern = r"^(?P<first>[0-9]{4})[-/](?P<next>[0-9]{2}|[0-9]{4})$"
    if not all(mask(pc.match_substring_regex(some, pattern)).all() for some in (cells[:1], cells)):
        return None
    parts = pc.extract_regex(cells, pattern)
    first, following = (pc.cast(pc.struct_field(parts, i), pa.int64()).to_numpy() for i in (0, 1))
    return first if ((following - first) % 100 == 1).all() and np.unique(first).size > 2 else None


def _by_pattern(cell: str, pattern: str) -> datetime.datetime | None:
    try:
        stamp = datetime.datetime.strptime(cell, pattern)
    except ValueError:
        return None
    except re.error:
        raise ValueError(
            f"{option('date_format', pattern)} has a part twice: %m is the month, %M the minute"
        ) from None
    return stamp.replace(tzinfo=None) - (stamp.utcoffset() or datetime.timedelta())


def from_parts(year: IntArray, month: IntArray, day: IntArray, seconds: Any = 0.0) -> TimeArray:
    """Stamps from the calendar's parts; NaT where there is no such day."""
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    real = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months) & np.isfinite(seconds)
    return np.where(real, days + _duration(np.nan_to_num(seconds)), np.datetime64("NaT", "us"))


def _duration(seconds: Any) -> NDArray[np.timedelta64]:
    return np.round(np.asarray(seconds) * 1e6).astype(np.int64).astype("timedelta64[us]")


def _from_numbers(
    numbers: FloatArray, here: str, kind: str | None, notes: list[str], build: Build
) -> TimeArray:
    if kind not in COUNTS:
        if (stamps := _from_digits(numbers, build)) is not None:
            return stamps
        hundredths = np.round(numbers * 100, 6)
        monthly = np.unique(hundredths % 100).size > 2 and np.isin(hundredths % 100, np.arange(1, 13)).all()
        if monthly and (stamps := _from_digits(hundredths, build)) is not None:
            notes.append(f"The dates were read as year.month; {option('date_format', 'year')} changes that.")
            return stamps
        low, high = numbers.min(), numbers.max()
        kind = next((name for name, (least, most) in _RANGES.items() if least <= low and high <= most), None)
        if kind is None:
            raise ValueError(
                f"cannot tell what dates the numbers from {low:.12g} to {high:.12g} (from {here}) stand for. "
                f"Give {option('date_format')} with one of {', '.join(COUNTS)}, or a pattern such as '%Y%j'; "
                f"or, if they are no dates, {option('years')} without {option('time_column')}"
            )
        notes.append(f"The dates were read as {COUNTS[kind]}; {option('date_format')} changes that.")
    unit = {"year": 365.25 * _DAY, "excel": _DAY, "unix": 1, "unix-ms": 1e-3}[str(kind)]
    if np.abs(numbers).max() * unit > 100_000 * 365.25 * _DAY:
        raise ValueError(f"as {COUNTS[str(kind)]}, the dates (from {here}) lie over 100,000 years away")
    if kind == "year":
        year = np.floor(numbers).astype(np.int64)
        start, end = (from_parts(y, np.ones_like(y), np.ones_like(y)) for y in (year, year + 1))
        return start + _duration((numbers - year) * ((end - start) / np.timedelta64(1, "s")))
    if kind == "excel":
        return np.datetime64("1899-12-30", "us") + _duration(np.round(numbers * _DAY))
    return np.datetime64("1970-01-01", "us") + _duration(numbers * unit)


def _from_digits(numbers: FloatArray, build: Build) -> TimeArray | None:
    """YYYYMM, YYYYMMDD and so on down to seconds, if nearly all the numbers are such dates."""
    length = len(f"{np.median(numbers):.0f}")
    if length not in (6, 8, 10, 12, 14) or (numbers % 1).any() or np.abs(numbers).max() >= 1e14:
        return None
    padded = numbers.astype(np.int64) * 10 ** (14 - length) + (1_000_000 if length == 6 else 0)
    month, day, hour, minute, second = (padded // 10**power % 100 for power in (8, 6, 4, 2, 0))
    possible = (hour <= 24) & (minute < 60) & (second < 60) & (padded >= 10**13) & (padded < 10**14)
    seconds = np.where(possible, 3600 * hour + 60 * minute + second, np.nan)
    stamps = build(np.clip(padded // 10**10, 0, 9999), month, day, seconds)
    return stamps if np.isnat(stamps).mean() < 0.1 else None


def _from_text(cells: pa.Array, place: Place, order: str | None, notes: list[str], build: Build) -> TimeArray:
    text = pc.utf8_lower(pc.utf8_normalize(cells, "NFKC"))
    text = pc.replace_substring_regex(text, r"\s\s+", " ")
    for compact, spelt in (
        (r"([0-9])t([0-9]{2})([0-9]{2})([0-9]{2})(z|[-+][0-9]{4})?$", r"\1 \2:\3:\4\5"),
        (r"([0-9])t([0-9]{2})([0-9]{2})z?$", r"\1 \2:\3"),
        (r"([0-9])t([0-9]{2})z?$", r"\1 \2:00"),
        (r"^([0-9]{8}) ([0-9]{2})([0-9]{2})$", r"\1 \2:\3"),
        (r"^([0-9]{8})([0-9]{2}:[0-9]{2})$", r"\1 \2"),
        (r"([0-9]) ([0-9]{1,2})h([0-9]{2})$", r"\1 \2:\3"),
    ):
        text = pc.replace_substring_regex(text, compact, spelt)
    parts = pc.extract_regex(text, STAMP)
    before, clock, after = (pc.struct_field(parts, name) for name in ("before", "clock", "after"))
    # Days and times of day recur, so each spelling is taken apart once.
    days = pc.coalesce(pc.binary_join_element_wise(before, after, " "), text).dictionary_encode()
    clocks = pc.fill_null(clock, "").dictionary_encode()
    which = days.indices.to_numpy()

    def example(index: int) -> str:
        position = int((which == index).argmax())
        return f"{quoted(cells[position].as_py())} ({place(position)})"

    dates = [split_date(" ".join(day.split())) for day in days.dictionary.to_pylist()]
    seconds = np.array([clock_seconds(time) for time in clocks.dictionary.to_pylist()])
    seconds = seconds[clocks.indices.to_numpy()]
    midnights = _midnights(dates, example, order if order in ORDERS else None, notes, build)[which]
    return np.where(np.isnan(seconds), np.datetime64("NaT"), midnights + _duration(np.nan_to_num(seconds)))


def _midnights(
    dates: list[Date | None], example: Place, order: str | None, notes: list[str], build: Build
) -> TimeArray:
    numbers = np.array([date[:3] if date else (0, 0, 0) for date in dates], np.int64)
    short = np.array([bool(date and date.short_year) for date in dates])
    unsettled = np.array([bool(date and len(date.orders) > 1) for date in dates])
    _check_not_half_converted(numbers, unsettled, example)

    def read_as(order: str) -> TimeArray:
        parts = np.where(unsettled[:, None], numbers[:, [order.index(part) for part in "ymd"]], numbers)
        year, month, day = parts.T
        return build(_with_century(year, short), month, day)

    if order is None and unsettled.any():
        allowed = {name for date in dates if date and len(date.orders) > 1 for name in date.orders}
        order = _settle({name: read_as(name) for name in ORDERS if name in allowed}, example)
        notes.append(
            Note(
                f"The dates were read {ORDERS[order]}, the only way that fits them.", f"dates {ORDERS[order]}"
            )
        )
    stamps = read_as(order or "ymd")
    if (known := stamps[short & ~np.isnat(stamps)].astype("datetime64[Y]")).size:
        notes.append(f"Two-digit years were read as {known.min()} to {known.max()}.")
    return stamps


def _check_not_half_converted(numbers: IntArray, unsettled: BoolArray, example: Place) -> None:
    """A spreadsheet set to the other order swaps day and month where it can, and leaves the rest as text."""
    settled = ~unsettled & numbers.any(axis=1)
    days = numbers[settled, 2]
    if min(days.size, unsettled.sum()) < 5 or np.unique(days).size < 2 or days.max() > 12:
        return
    if (numbers[unsettled, :2].max(axis=1) > 12).all():
        raise ValueError(
            f"only dates with a day up to 12 are written like {example(int(settled.argmax()))}, and the "
            f"others like {example(int(unsettled.argmax()))}. A spreadsheet has probably swapped "
            "day and month in the first kind: import the original file again, with the dates as text"
        )


def _settle(readings: dict[str, TimeArray], example: Place) -> str:
    """The one order in which the dates exist."""
    failed = {name: np.isnat(stamps) for name, stamps in readings.items()}
    hopeless = np.logical_and.reduce(list(failed.values()))
    fitting = [name for name in readings if not (failed[name] & ~hopeless).any()]
    if not fitting:
        clashes = (f"{example(int((failed[n] & ~hopeless).argmax()))} is not {ORDERS[n]}" for n in readings)
        raise ValueError(f"the dates are not all written one way: {', and '.join(clashes)}")
    differ = np.logical_or.reduce([readings[name] != readings[fitting[0]] for name in fitting]) & ~hopeless
    if differ.any():
        first = int(differ.argmax())
        choices = (
            f"{option('date_format', name)} for {ORDERS[name]} ({readings[name][first].astype('M8[D]')})"
            for name in fitting
        )
        raise ValueError(f"the dates are ambiguous, such as {example(first)}. Give {', or '.join(choices)}")
    return fitting[0]


def _with_century(year: IntArray, short: BoolArray) -> IntArray:
    """Two-digit years as the shortest stretch that holds them all, ending no later than this year."""
    used = np.unique(year[short] % 100)
    if not used.size:
        return year
    now = datetime.date.today().year
    ages = np.sort((now - used) % 100)
    # The record ends just before its longest run of unused years.
    end = now - ages[np.diff(ages, prepend=ages[-1] - 100).argmax()]
    return np.where(short, end - (end - year) % 100, year)

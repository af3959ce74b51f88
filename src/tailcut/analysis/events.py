"""From a raw series to the independent events whose tail is fitted."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tailcut._checks import check_flag, check_number, check_probability, check_sample, check_varies
from tailcut._types import FloatArray, IntArray
from tailcut._wording import Note, count, option
from tailcut.analysis.covariate import Covariate
from tailcut.analysis.decluster import Window, as_window, run_peaks
from tailcut.analysis.record_length import Coverage, measure
from tailcut.io.codes import missing_codes
from tailcut.io.dates import TimeArray
from tailcut.io.model_calendars import YEAR_DAYS, even_times
from tailcut.io.record import Record, Span
from tailcut.tail.trend import moving_quantile

DEFAULT_DECLUSTER_QUANTILE = 0.9
SIGNS_CHANGED = " (for the lower tail, this speaks of the values with their signs changed)"


@dataclass(frozen=True)
class Preparation:
    """What to do to a series before its tail is fitted."""

    years: float | None = None
    per_year: float | None = None
    decluster: Any = None
    decluster_quantile: float | None = None
    lower_tail: bool = False
    annual_maxima: bool = False
    trend: bool = False

    def __post_init__(self) -> None:
        for name in ("years", "per_year"):
            if getattr(self, name) is not None:
                check_number(getattr(self, name), _name(name), positive=True)
        if self.years is not None and self.per_year is not None:
            raise ValueError(f"give {option('years')} or {option('per_year')}, not both")
        check_flag(self.lower_tail, "lower_tail")
        check_flag(self.annual_maxima, "annual_maxima")
        check_flag(self.trend, "trend")
        if self.decluster is not None:
            as_window(self.decluster)
        if self.decluster_quantile is not None:
            check_probability(self.decluster_quantile, _name("decluster_quantile"))
            if self.decluster is None:
                raise ValueError(f"{option('decluster_quantile')} needs {option('decluster')}")


def _name(keyword: str) -> str:
    return option(keyword).rstrip("=")


@dataclass(frozen=True, eq=False)
class Events:
    """A series in time order without its missing values, and which of its values are analysed."""

    name: str
    unit: str
    values: FloatArray = field(repr=False)
    times: TimeArray | None = field(repr=False)
    peaks: IntArray | None = field(repr=False)
    """Positions in `values`; None if all are analysed."""
    sign: int
    """-1 for the lower tail."""
    n_missing: int
    n_undated: int
    reordered: bool
    years: float | None
    years_given: bool
    coverage: Coverage | None
    window: Window | None
    run_quantile: float
    run_level: float | None
    annual_maxima: bool = False
    notes: tuple[str, ...] = ()
    """What was done to the series, or assumed of it."""
    gaps: tuple[Span, ...] = ()
    """The gaps that the file states."""
    covariate: Covariate | None = None
    """What the tail moves with. The level that forms the runs does too, and `run_level` is its mean."""

    def analysed(self, each: np.ndarray) -> np.ndarray:
        """Of an array with an entry for each of `values`, those of the sample."""
        return each if self.peaks is None else each[self.peaks]

    @property
    def x(self) -> FloatArray:
        """The sample, negated for the lower tail."""
        return self.sign * self.analysed(self.values) + 0.0

    @property
    def n(self) -> int:
        """The sample's size."""
        return self.values.size if self.peaks is None else self.peaks.size

    @property
    def noun(self) -> str:
        """What one member of the sample is."""
        return "value" if self.peaks is None else "event"

    @property
    def side(self) -> str:
        """Where the tail lies."""
        return "above" if self.sign > 0 else "below"

    def checked(self, minimum: int) -> FloatArray:
        """`x`, unless it is too short or constant. The errors call it by the user's name for it."""
        name = repr(self.name) if self.peaks is None else "the sample of declustered events"
        x = check_sample(self.x, name, minimum)
        check_varies(self.sign * x, name)
        return x

    @contextmanager
    def sign_explained(self) -> Iterator[None]:
        """The methods see a lower tail negated, and their errors speak of it so."""
        try:
            yield
        except ValueError as error:
            words = ("threshold", "positive", "knot", "its least")
            if self.sign < 0 and any(word in str(error) for word in words):
                error.args = (f"{error}{SIGNS_CHANGED}",)
            raise


def seconds(times: TimeArray) -> FloatArray:
    """Seconds since the first stamp."""
    return (times - times[0]) / np.timedelta64(1, "s")


@contextmanager
def codes_explained(values: FloatArray) -> Iterator[None]:
    """An error inside the block also tells of any code for a missing value, which is its likely cause."""
    try:
        yield
    except ValueError as error:
        if codes := missing_codes(values):
            error.args = (f"{error}. {' '.join(codes).removesuffix('.')}",)
        raise


def prepare(record: Record, how: Preparation, watch: Coverage | None = None) -> Events:
    """Sort by time, measure the record, drop what is missing, and decluster.

    `watch` is the coverage of a whole record of which this one is a group, to be used in place of its own.
    """
    sampling = replace(record.sampling, kind="annual_maxima") if how.annual_maxima else record.sampling
    annual = sampling.kind == "annual_maxima"
    values, times, along, notes = record.values, record.times, record.covariate, []
    if along is not None:
        if how.trend:
            raise ValueError(f"give {option('trend', True)} or {option('covariate')}, not both")
        if lacking := int((np.isnan(along) & ~np.isnan(values)).sum()):
            notes.append(f"Took {count(lacking, 'value')} with no {record.covariate_name!r} as missing.")
        if np.isnan(along).all():
            raise ValueError(f"the covariate {record.covariate_name!r} has no values")
        values = np.where(np.isnan(along), np.nan, values)
    n_missing, n_undated, reordered = int(np.isnan(values).sum()), 0, False
    if n_missing == values.size:
        raise ValueError(f"there are no values: all {values.size:,} of {record.name!r} are missing")
    if times is not None:
        dated = np.flatnonzero(~np.isnat(times))
        reordered = bool((np.diff(times[dated]) < np.timedelta64(0)).any())
        order = dated[np.argsort(times[dated], kind="stable")]
        n_undated = int((np.isnat(times) & ~np.isnan(values)).sum())
        values, times, along = values[order], times[order], None if along is None else along[order]
        if np.isnan(values).all():
            raise ValueError("no value has a time stamp")
    present = ~np.isnan(values)
    covered = watch or (None if times is None else measure(times, present, sampling))
    values, times = (
        check_sample(values[present], repr(record.name)),
        None if times is None else times[present],
    )

    covariate = Covariate.of_times(times) if how.trend else None
    if along is not None:
        covariate = Covariate(record.covariate_name, along[present]).checked()

    years = how.years if how.per_year is None else values.size / how.per_year
    given = years is not None
    if years is None and (annual or covered is not None):
        years = values.size if covered is None else covered.years

    sign = -1 if how.lower_tail else 1
    quantile = DEFAULT_DECLUSTER_QUANTILE if how.decluster_quantile is None else how.decluster_quantile
    window = None if how.decluster is None or annual else as_window(how.decluster)
    peaks = level = None
    if window is not None:
        even = None if times is None else even_times(times, covered.calendar if covered else "standard")
        when = clock(window, even, np.flatnonzero(present))
        # Under a fixed level, a trend would become a changing rate of events, and be lost.
        x = sign * values
        top = (
            np.quantile(x, quantile) if covariate is None else moving_quantile(x, covariate.values, quantile)
        )
        peaks, level = run_peaks(x, when, top, window.length), sign * float(np.mean(top)) + 0.0
        if peaks.size < 2:
            ways = f"shorten {option('decluster')}, or change" if peaks.size else "lower"
            with codes_explained(values):
                raise ValueError(
                    f"declustering leaves {count(peaks.size, 'event')} beyond {level:g}: {ways} "
                    f"{option('decluster_quantile')}"
                )
    return Events(
        name=record.name,
        unit=record.unit,
        values=values,
        times=times,
        peaks=peaks,
        sign=sign,
        n_missing=n_missing,
        n_undated=n_undated,
        reordered=reordered,
        years=None if years is None else float(years),
        years_given=given,
        coverage=covered,
        window=window,
        run_quantile=quantile,
        run_level=level,
        annual_maxima=annual,
        notes=(*notes, *_notes(how, None if given else covered, annual, reordered)),
        gaps=sampling.gaps,
        covariate=covariate,
    )


def _notes(how: Preparation, covered: Coverage | None, annual: bool, reordered: bool) -> Iterator[str]:
    if reordered:
        yield Note("The rows were put in time order.", "rows put in time order")
    if annual and how.decluster is not None:
        yield f"Annual maxima are never declustered, so {_name('decluster')} was not used."
    if how.lower_tail and (quantile := how.decluster_quantile) is not None and quantile < 0.5:
        yield (
            f"In the lower tail, {option('decluster_quantile')} counts from the largest value down. For runs "
            f"below the {100 * quantile:g}% quantile, give {1 - quantile:g}."
        )
    if covered is not None and covered.calendar != "standard":
        yield f"The dates follow a model's calendar, whose years have {YEAR_DAYS[covered.calendar]:g} days."
    if covered is not None and covered.basis == "seasons":
        yield (
            "The values keep to one season a year, so each whole season counts as a year, and the levels are "
            f"those of that season. {_name('years')} sets another length."
        )


def clock(window: Window, times: TimeArray | None, rows: IntArray) -> FloatArray:
    """When each value came, in the window's unit."""
    if times is None:
        if window.timed:
            raise ValueError(
                f"{option('decluster', window.text)} needs dates, and none were found. If a column holds "
                f"them, name it with {option('time_column')}. If the values are in time order and evenly "
                f"spaced, give a number of rows, as in {option('decluster', 2)}"
            )
        return rows.astype(np.float64)
    when = seconds(times)
    waits = np.diff(when)
    if not window.timed:
        closest = waits.min() if waits.size else 0.0
        joining = [
            unit for unit, length in (("h", 3_600), ("d", 86_400)) if window.length * length >= closest
        ]
        examples = [f"{window.length:g}{unit}" for unit in joining] or [f"{np.ceil(closest / 86_400):g}d"]
        ways = " or ".join(option("decluster", example) for example in examples)
        raise ValueError(f"with dates, {option('decluster')} needs a unit, as in {ways}")
    if waits.size and waits.min() > window.length:
        raise ValueError(
            f"{option('decluster', window.text)} would join nothing: the closest time stamps are "
            f"{waits.min() / 3600:g} hours apart. Give a longer time, or leave it out"
        )
    return when

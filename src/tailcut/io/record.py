"""One series, with what its file says of how it was sampled: all that reading hands to the analysis."""

from dataclasses import dataclass, replace
from typing import Literal

from tailcut._types import FloatArray, IntArray
from tailcut.io.dates import TimeArray
from tailcut.io.model_calendars import Calendar

Span = tuple[str, str]
"""Two dates in ISO form: the first day of a stretch of time, and the day after its last."""


@dataclass(frozen=True)
class Sampling:
    """What a file states that its values and dates cannot show. It is plain text, to fit a Series' attrs.

    Attributes
    ----------
    kind : {"unstated", "peaks", "annual_maxima"}
        What the values are.
    period : tuple of str, optional
        When a list of peaks was watched for.
    gaps : tuple of tuple of str
        When, within that period, it was not.
    calendar : {"standard", "no_leap", "360_day"}
        The calendar of the dates.
    """

    kind: Literal["unstated", "peaks", "annual_maxima"] = "unstated"
    period: Span | None = None
    gaps: tuple[Span, ...] = ()
    calendar: Calendar = "standard"


@dataclass(frozen=True, eq=False)
class Record:
    """One series in the file's order, with NaN and NaT where a value or its time is missing."""

    values: FloatArray
    times: TimeArray | None = None
    name: str = "value"
    unit: str = ""
    sampling: Sampling = Sampling()
    covariate: FloatArray | None = None
    covariate_name: str = "covariate"

    def take(self, rows: IntArray) -> "Record":
        """These rows alone."""
        return replace(
            self,
            values=self.values[rows],
            times=None if self.times is None else self.times[rows],
            covariate=None if self.covariate is None else self.covariate[rows],
        )

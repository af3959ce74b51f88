"""What a tail may move with: the time in years, or a number that the user gives for each value."""

import numbers
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tailcut._checks import check_number, check_sample, check_varies
from tailcut._types import FloatArray
from tailcut._wording import option
from tailcut.io.dates import TimeArray


@dataclass(frozen=True, eq=False)
class Covariate:
    """A number for each value of a series, in its order."""

    name: str
    values: FloatArray
    is_time: bool = False

    @classmethod
    def of_times(cls, times: TimeArray | None) -> "Covariate":
        """The time, in years."""
        if times is None:
            raise ValueError(
                f"{option('trend', True)} needs dates, and none were found. If a column holds them, name it "
                f"with {option('time_column')}; or give any number for each value as {option('covariate')}"
            )
        return cls("time", decimal_years(times), is_time=True).checked()

    def checked(self) -> "Covariate":
        """Itself, unless it is constant or not finite."""
        name = f"the covariate {self.name!r}"
        values = check_sample(self.values, name)
        check_varies(values, name)
        return replace(self, values=values)

    def ends(self, since: Any, at: Any) -> tuple[float, float]:
        """The two values that are compared. By default the record's start and, for a trend, its end."""
        if at is None and not self.is_time:
            raise ValueError(
                f"{option('covariate')} needs {option('at')}, the value of {self.name!r} at which the levels "
                f"are wanted. In the record it runs from {self.values.min():g} to {self.values.max():g}"
            )
        return self._number(since, "since", self.values[0]), self._number(at, "at", self.values[-1])

    def text(self, value: float) -> str:
        """One of its values, for a reader."""
        if self.is_time:
            return f"{np.floor(10 * value + 1e-6) / 10:.1f}".removesuffix(".0")
        return f"{self.name} = {value:.6g}"

    def _number(self, given: Any, name: str, default: float) -> float:
        if given is None:
            return float(default)
        if isinstance(given, numbers.Real) or not self.is_time:
            return check_number(given, option(name).rstrip("="))
        try:
            return check_number(decimal_years(np.array([str(given)], "datetime64[us]"))[0], name)
        except ValueError:
            raise ValueError(
                f"{option(name)} takes a year or a date, such as 2020.5 or 2020-07-01, not {given!r}"
            ) from None


def decimal_years(times: TimeArray) -> FloatArray:
    """Each time as its year and the share of it that has passed: 2020.0 is the start of 2020."""
    years = times.astype("datetime64[Y]")
    start, end = years.astype(times.dtype), (years + 1).astype(times.dtype)
    return 1970 + years.astype(np.int64) + (times - start) / (end - start)

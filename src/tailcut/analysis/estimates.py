"""The numbers of an analysis that needs no threshold, in the data's own units and sign."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tailcut._checks import check_numbers
from tailcut._types import FloatArray
from tailcut.analysis import doubts
from tailcut.analysis.answers import Finding
from tailcut.analysis.comparisons import GEVCheck, gev_check
from tailcut.analysis.events import Events
from tailcut.analysis.question import Question, aep_of
from tailcut.io.output import plain
from tailcut.tail import TailFit
from tailcut.tail.fit import fit_quietly
from tailcut.tail.knots import MIN_VALUES

METHOD = "drift"
PERIODS = ["period", "period_lower", "period_upper", "period_predictive"]
PERIODS_BEFORE = ["period_before", "period_before_lower", "period_before_upper"]
CHANGES = ["change", "change_lower", "change_upper"]


def fit_events(events: Events, question: Question) -> TailFit:
    """The events' tail. It raises no warning, so threads may call it."""
    x, covariate = events.checked(MIN_VALUES), events.covariate
    with events.sign_explained():
        along = None if covariate is None else events.analysed(covariate.values)
        return fit_quietly(x, covariate=along, rng=question.rng)


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(Finding):
    """A tail whose shape drifts, its return levels, and the periods of given values."""

    tail: TailFit
    """The fit to the analysed values, which are negated for a lower tail."""
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _events: Events
    _question: Question
    _odd_probability: float | None = None
    """For a pooled station, the chance that its shape is unrelated to the region's."""

    @cached_property
    def _ends(self) -> tuple[float, float] | None:
        """The covariate's values `since` and `at`, if there is one."""
        covariate, asked = self._events.covariate, self._question
        return None if covariate is None else covariate.ends(asked.since, asked.at)

    @cached_property
    def _now(self) -> TailFit:
        """The tail that the levels are for."""
        return self.tail if self._ends is None else self.tail.at(self._ends[1])

    @cached_property
    def _negated_levels(self) -> pd.DataFrame:
        asked, now = self._question.targets(self._events), self._now
        with self._events.sign_explained():
            table = now.return_levels(**asked, years=self.years, confidence_level=self._confidence)
        if self._ends is not None:
            then, outside = self.tail.at(self._ends[0]).paths, (1 - self._confidence) / 2
            changes = (now.paths.level(chance) - then.level(chance) for chance in table["probability"])
            table[CHANGES] = [now.paths.quantiles(drawn, [0.5, outside, 1 - outside]) for drawn in changes]
        return table

    @cached_property
    def values(self) -> pd.DataFrame:
        """A row for each value whose period was asked for, with NaN for one that is short of the tail."""
        asked = self._question.value
        given = np.empty(0) if asked is None else check_numbers(asked, "value")
        columns = dict(zip(["probability", *PERIODS], self._periods(self._now, given), strict=True))
        columns["aep"] = aep_of(columns["period"], self._events.annual_maxima)
        if self.years is None:
            columns["aep"][:] = np.nan
        if self._ends is not None:
            before = self._periods(self.tail.at(self._ends[0]), given)[1:4]
            columns |= zip(PERIODS_BEFORE, before, strict=True)
        return pd.DataFrame({"value": given, **columns})

    def _periods(self, tail: TailFit, given: FloatArray) -> FloatArray:
        """In rows: each value's probability, and its period's estimate, limits and predictive."""
        levels, found = self._events.sign * given, np.full((5, given.size), np.nan)
        if (inside := levels >= tail.knots.values[0]).any():
            table = tail.return_period(levels[inside], years=self.years, confidence_level=self._confidence)
            found[:, inside] = table[["probability", "estimate", "lower", "upper", "predictive"]].to_numpy().T
        return found

    @property
    def _doubts(self) -> doubts.Doubts:
        values = None if self._question.value is None else self.values
        found = doubts.about_estimate(self._events, self.tail, self._negated_levels, values)
        return found | doubts.about_options(self._events, self._ends, self._odd_probability)

    @cached_property
    def _gev(self) -> GEVCheck | str:
        return gev_check(self._events, self._question.water_year_start or 1)

    @property
    def _resolution(self) -> float:
        widths = self._levels["upper"] - self._levels["lower"]
        return float(np.min(widths[widths > 0].to_numpy(), initial=self.tail.knots.unit))

    @property
    def _rows(self) -> pd.DataFrame:
        if self._question.value is None:
            return self.table
        return pd.concat([self.table, self.values.drop(columns=[] if self._by_aep else "aep")])

    def _fit(self) -> dict[str, Any]:
        n, years = self._events.n, self.years
        found = {"n": n, "years": years, "events_per_year": None if years is None else n / years}
        if self._ends is not None:
            found |= {"since": self._ends[0], "at": self._ends[1]}
        if self._odd_probability is not None:
            found["odd_probability"] = self._odd_probability
        return found

    def _cells(self) -> Iterator[tuple[str, float]]:
        yield from super()._cells()
        for row in self.values.to_dict("records"):
            names = [name for name in row if name.startswith("period")]
            yield from ((f"{name}_{row['value']:.12g}", row[name]) for name in names)

    def to_dict(self) -> dict[str, Any]:
        """Everything that `--json` prints."""
        gev, aep, covariate = self._gev, self._levels["aep"].to_numpy(), self._events.covariate
        found = self._about(METHOD) | {"covariate": covariate and covariate.name, "values": self.values}
        return plain(found | {"gev": {"error": gev} if isinstance(gev, str) else gev.to_dict(aep)})

"""The numbers of an analysis that needs no threshold, in the data's own units and sign."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tailcut._checks import check_numbers
from tailcut._wording import option
from tailcut.analysis.answers import Finding
from tailcut.analysis.comparisons import GEVCheck, gev_check
from tailcut.analysis.events import Events
from tailcut.analysis.question import Question, aep_of
from tailcut.io.output import plain
from tailcut.tail import TailFit

METHOD = "drift"
_OF_A_PERIOD = {
    "estimate": "period",
    "lower": "period_lower",
    "upper": "period_upper",
    "predictive": "period_predictive",
}


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(Finding):
    """A tail whose shape drifts, its return levels, and the periods of given values."""

    tail: TailFit
    """The fit to the analysed values, which are negated for a lower tail."""
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _events: Events
    _question: Question

    @cached_property
    def _negated_levels(self) -> pd.DataFrame:
        targets = self._question.targets(self._events)
        with self._events.sign_explained():
            return self.tail.return_levels(**targets, years=self.years, confidence_level=self._confidence)

    @cached_property
    def values(self) -> pd.DataFrame:
        """A row for each value whose period was asked for."""
        events, asked = self._events, self._question.value
        if asked is None:
            return pd.DataFrame(columns=["value", "probability", *_OF_A_PERIOD.values(), "aep"], dtype=float)
        given = check_numbers(asked, "value")
        if (least := (events.sign * given).min()) < (start := self.tail.knots.values[0]):
            raise ValueError(
                f"{option('value', float(events.sign * least))} is not in the tail, which the fit describes "
                f"only {events.side} {events.sign * start:.6g}: {(events.x > least).mean():.0%} of the "
                f"{events.noun}s pass it"
            )
        table = self.tail.return_period(
            events.sign * given, years=self.years, confidence_level=self._confidence
        ).rename(columns=_OF_A_PERIOD)
        aep = np.nan if self.years is None else aep_of(table["period"], events.annual_maxima)
        return table.assign(value=given, aep=aep)

    @cached_property
    def _gev(self) -> GEVCheck | str:
        return gev_check(self._events, self._question.water_year_start or 1)

    @property
    def _resolution(self) -> float:
        widths = self._levels["upper"] - self._levels["lower"]
        return min(float(widths[widths > 0].min()), self.tail.knots.unit) if widths.any() else 1.0

    @property
    def _rows(self) -> pd.DataFrame:
        if self._question.value is None:
            return self.table
        return pd.concat([self.table, self.values.drop(columns=[] if self._by_aep else "aep")])

    def _fit(self) -> dict[str, Any]:
        n, years = self._events.n, self.years
        return {"n": n, "years": years, "events_per_year": None if years is None else n / years}

    def _cells(self) -> Iterator[tuple[str, float]]:
        yield from super()._cells()
        for row in self.values.to_dict("records"):
            yield from ((f"{name}_{row['value']:.12g}", row[name]) for name in _OF_A_PERIOD.values())

    def to_dict(self) -> dict[str, Any]:
        """Everything that `--json` prints."""
        gev, aep = self._gev, self._levels["aep"].to_numpy()
        found = self._about(METHOD) | {"values": self.values}
        return plain(found | {"gev": {"error": gev} if isinstance(gev, str) else gev.to_dict(aep)})

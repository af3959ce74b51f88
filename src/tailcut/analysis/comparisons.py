"""What other methods make of the same events: EQD's threshold, and a GEV for the annual maxima."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from tailcut._types import FloatArray
from tailcut._wording import caught_warnings
from tailcut.analysis.annual_maxima import AnnualMaxima, annual_maxima
from tailcut.analysis.answers import Answer
from tailcut.analysis.events import Events
from tailcut.analysis.question import Question
from tailcut.analysis.threshold_fit import fit_threshold

if TYPE_CHECKING:
    from tailcut.gev import GEVFit

MOST_FOR_RESAMPLING = 2_000  # values; past this, choosing the threshold 200 times would hold up the report
GEV_FITS = {"l_moments": "L-moments", "likelihood": "maximum likelihood"}


@dataclass(frozen=True, eq=False)
class GEVCheck:
    """The GEV's fits to the annual maxima, or why each has none, and their levels."""

    maxima: AnnualMaxima
    fits: dict[str, "GEVFit | str"]
    sign: int

    def levels(self, aep: FloatArray) -> pd.DataFrame:
        """A column for each fit, in the data's own sign."""
        found = {
            name: np.nan if isinstance(fit, str) else self.sign * fit.level(aep)
            for name, fit in self.fits.items()
        }
        return pd.DataFrame({"aep": aep, **found})

    def to_dict(self, aep: FloatArray) -> dict[str, Any]:
        """The check's part of the JSON."""
        fits = {
            name: {"error": fit}
            if isinstance(fit, str)
            else {"error": None, **vars(fit), "location": self.sign * fit.location}
            for name, fit in self.fits.items()
        }
        counts = {"n_years": self.maxima.values.size, "n_years_left_out": self.maxima.n_left_out}
        start = {"water_year_start": self.maxima.first_month}
        return {"error": None, **counts, **start, **fits, "levels": self.levels(aep)}


def gev_check(events: Events, first_month: int) -> GEVCheck | str:
    """The check, or why the record allows none."""
    from tailcut import gev

    try:
        maxima = annual_maxima(events, first_month)
    except ValueError as error:
        return str(error)
    if maxima.values.size < gev.MIN_MAXIMA:
        return f"it needs {gev.MIN_MAXIMA} years with enough data, and the record has {maxima.values.size}"
    fits: dict[str, GEVFit | str] = {}
    for name, fit in zip(GEV_FITS, (gev.fit_l_moments, gev.fit_likelihood), strict=True):
        try:
            fits[name] = fit(maxima.values)
        except ValueError as error:
            fits[name] = str(error)
    return GEVCheck(maxima, fits, events.sign)


def eqd_answer(events: Events, question: Question, seed: int | None) -> Answer | str:
    """What `tailcut levels` gives for the same targets, or why it gives nothing."""
    asked = Question(
        periods=question.periods,
        aep=question.aep,
        probabilities=question.probabilities,
        uncertainty="threshold" if events.n <= MOST_FOR_RESAMPLING else "parameter",
        rng=1 if seed is None or seed < 0 else seed,
        options=question.options,
    )
    try:
        with caught_warnings([]):
            choice, levels = fit_threshold(events, asked, None)
    except ValueError as error:
        return str(error)
    return Answer(choice, levels, (), (), events, asked)

"""What is asked of a record, and how return periods and annual exceedance probabilities convert."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tailcut._checks import check_flag, check_integer, check_number, check_numbers, check_probability
from tailcut._types import FloatArray
from tailcut._wording import option
from tailcut.analysis.events import Events
from tailcut.selectors.choice import make_selector

DEFAULT_PROBABILITIES = (1e-3, 1e-4)

_TARGETS = ("periods", "aep", "probabilities")
_INTERVAL_OPTIONS = ("confidence_level", "n_jobs", "n_resamples", "n_simulations")
_OF_AN_ESTIMATE = ("value", "water_year_start", "at", "since", "pool")


def aep_of(periods: Any, annual_maxima: bool) -> FloatArray:
    """The chance that a year passes the level of each period: 1/T for annual maxima, else 1 - exp(-1/T)."""
    rates = 1 / np.asarray(periods, np.float64)
    return rates if annual_maxima else -np.expm1(-rates)


def periods_of(aep: Any, annual_maxima: bool) -> FloatArray:
    """The inverse of `aep_of`."""
    chances = np.atleast_1d(np.asarray(aep, np.float64))
    return 1 / chances if annual_maxima else -1 / np.log1p(-chances)


@dataclass(frozen=True, eq=False)
class Question:
    """What is asked of the events."""

    levels: bool = True
    periods: Any = None
    probabilities: Any = None
    threshold: float | None = None
    method: Any = "eqd"
    uncertainty: str | None = None
    rng: Any = 1
    options: Mapping[str, Any] = field(default_factory=dict)
    """The other keywords of `return_levels`, or of `select_threshold`."""
    aep: Any = None
    estimate: bool = False
    """Whether the levels come from `fit_tail`, with no threshold."""
    value: Any = None
    water_year_start: int | None = None
    at: Any = None
    since: Any = None
    pool: bool = False

    def __post_init__(self) -> None:
        asked = [name for name in _TARGETS if getattr(self, name) is not None]
        if len(asked) > 1:
            raise ValueError(f"give {option(asked[0])} or {option(asked[1])}, not both")
        for chance in () if self.aep is None else check_numbers(self.aep, "aep"):
            check_probability(chance, "each of aep")
        if check_flag(self.estimate, "estimate"):
            self._check_for_estimate()
        else:
            self._check_for_threshold()

    def _check_for_estimate(self) -> None:
        given = {
            "levels=False": self.levels is not True,
            "threshold": self.threshold is not None,
            "method": self.method != "eqd",
            "uncertainty": self.uncertainty is not None,
        }
        unused = [name for name in given if given[name]] + sorted(set(self.options) - {"confidence_level"})
        if unused:
            raise ValueError(f"{unused[0]} has no use with estimate=True, which chooses no threshold")
        check_probability(self.confidence_level, "confidence_level")
        check_flag(self.pool, "pool")
        for period in () if self.periods is None else check_numbers(self.periods, "periods"):
            check_number(float(period), "each of periods", positive=True)
        for chance in (
            () if self.probabilities is None else check_numbers(self.probabilities, "probabilities")
        ):
            check_probability(chance, "each of probabilities")
        if self.value is not None:
            check_numbers(self.value, "value")
        if self.water_year_start is not None:
            check_integer(self.water_year_start, "water_year_start", 1, 12)

    def _check_for_threshold(self) -> None:
        for name in _OF_AN_ESTIMATE:
            if (setting := getattr(self, name)) is not None and setting is not False:
                raise ValueError(f"{name} needs estimate=True")
        asked = [name for name in _TARGETS if getattr(self, name) is not None]
        if not check_flag(self.levels, "levels"):
            given = asked + ["uncertainty"] * (self.uncertainty is not None)
            if given := given + [name for name in _INTERVAL_OPTIONS if name in self.options]:
                raise ValueError(f"{given[0]} has no use with levels=False")
        if self.threshold is not None:
            check_number(self.threshold, "threshold")
            unused = [name for name in self.selector_options if name != "as_published"]
            if unused or self.method != "eqd":
                raise ValueError(
                    f"with {option('threshold')} nothing is chosen: leave out the method, its grid and "
                    "options"
                )
        if self.uncertainty != "averaged":
            make_selector(self.method, **self.selector_options)

    @property
    def selector_options(self) -> dict[str, Any]:
        """The grid and the method's options."""
        return {name: value for name, value in self.options.items() if name not in _INTERVAL_OPTIONS}

    @property
    def confidence_level(self) -> float:
        """The coverage that each interval claims."""
        return self.options.get("confidence_level", 0.95)

    @property
    def kind(self) -> str:
        """The kind of interval."""
        if self.estimate:
            return "posterior"
        return self.uncertainty or ("threshold" if self.threshold is None else "parameter")

    def check_against(self, events: Events) -> None:
        """Refuse a covariate that the question cannot use, or the lack of one that it needs."""
        if events.covariate is not None:
            if not self.estimate:
                raise ValueError("a trend or a covariate needs estimate=True")
            events.covariate.ends(self.since, self.at)
        elif self.at is not None or self.since is not None:
            name = "since" if self.at is None else "at"
            raise ValueError(f"{option(name)} needs {option('trend', True)} or {option('covariate')}")

    def targets(self, events: Events) -> dict[str, Any]:
        """The levels that are asked for, as `periods` or as `probabilities`."""
        if self.probabilities is not None:
            return {"probabilities": self.probabilities}
        if events.years is not None:
            asked = self.periods if self.aep is None else periods_of(self.aep, events.annual_maxima)
            return {"periods": asked}
        if self.periods is not None or self.aep is not None:
            raise ValueError(
                f"return periods need the record's length: give {option('years')}, {option('per_year')} or "
                f"time stamps that differ. Without it, ask for {option('probabilities')}"
            )
        return {"probabilities": DEFAULT_PROBABILITIES}

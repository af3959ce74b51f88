"""What is asked of a record, and how return periods and annual exceedance probabilities convert."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tailcut._checks import check_flag, check_number, check_numbers, check_probability
from tailcut._types import FloatArray
from tailcut._wording import option
from tailcut.analysis.events import Events
from tailcut.selectors.choice import make_selector

DEFAULT_PROBABILITIES = (1e-3, 1e-4)

_TARGETS = ("periods", "aep", "probabilities")
_INTERVAL_OPTIONS = ("confidence_level", "n_jobs", "n_resamples", "n_simulations")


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

    def __post_init__(self) -> None:
        asked = [name for name in _TARGETS if getattr(self, name) is not None]
        if len(asked) > 1:
            raise ValueError(f"give {option(asked[0])} or {option(asked[1])}, not both")
        for chance in () if self.aep is None else check_numbers(self.aep, "aep"):
            check_probability(chance, "each of aep")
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
    def kind(self) -> str:
        """The kind of interval."""
        return self.uncertainty or ("threshold" if self.threshold is None else "parameter")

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

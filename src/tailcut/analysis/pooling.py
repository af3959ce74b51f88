"""Groups that are stations of one region, and share the shape of their tails."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tailcut._wording import option
from tailcut.analysis.events import Events
from tailcut.analysis.question import Question
from tailcut.tail import PooledTails, pool_tails
from tailcut.tail.knots import MIN_VALUES


def pool_events(stations: Mapping[Any, Events], question: Question) -> PooledTails:
    """The stations' tails, fitted together. A station that cannot be fitted is among the `failures`."""
    samples, dates, failures = {}, {}, {}
    for label, events in stations.items():
        if events.covariate is not None:
            ways = f"{option('trend', True)} or {option('covariate')}"
            raise ValueError(f"{option('pool', True)} cannot be combined with {ways}")
        try:
            samples[label] = events.checked(MIN_VALUES)
        except ValueError as error:
            failures[label] = str(error)
        if events.times is not None:
            dates[label] = events.analysed(events.times)
    if len(samples) < 2 and failures:
        label, reason = next(iter(failures.items()))
        raise ValueError(f"pooling needs two stations that can be fitted. In {str(label)!r}, {reason}")
    region = pool_tails(samples, dates=dates or None, rng=question.rng)
    return replace(region, failures=failures | region.failures)

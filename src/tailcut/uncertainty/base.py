"""The one signature of a kind of interval: `interval(request) -> Interval`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tailcut._types import FloatArray, IntArray
from tailcut.selectors.choice import Selector, ThresholdChoice
from tailcut.streams import RStream, Stream

Progress = Callable[[int, int], object]


@dataclass(frozen=True, eq=False)
class Draws:
    """Bootstrap or posterior draws, with a row for each."""

    resample: IntArray
    """The resample of the data behind each draw, counting from 1. The data themselves are 0."""
    threshold: FloatArray
    rate: FloatArray
    scale: FloatArray
    shape: FloatArray
    levels: FloatArray
    """The return levels, with a column for each probability."""
    failures: Mapping[str, int] = field(default_factory=dict)
    """How many resamples gave no draw, by reason."""

    def limits(self, confidence_level: float) -> tuple[FloatArray, FloatArray]:
        """The lower and upper percentile limits for each probability."""
        lower, upper = np.quantile(
            self.levels, [(1 - confidence_level) / 2, (1 + confidence_level) / 2], axis=0
        )
        return lower, upper


@dataclass(frozen=True, eq=False)
class Request:
    """The checked arguments of `return_levels`, with the choice that it made."""

    choice: ThresholdChoice
    selector: Selector | None
    """What made the choice, or None if the threshold was given."""
    probabilities: FloatArray
    per_year: float | None
    confidence_level: float
    stream: Stream
    as_published: bool
    n_resamples: int
    n_simulations: int
    n_jobs: int
    progress: Progress | None
    options: Mapping[str, Any]

    def start(self) -> Stream:
        """The stream for one of the paper's algorithms. Its code seeds again before each."""
        if self.as_published and isinstance(self.stream, RStream):
            return RStream(self.stream.seed)
        return self.stream


@dataclass(frozen=True, eq=False)
class Interval:
    """What a kind of interval returns. Its limits are percentiles of the draws."""

    draws: Draws
    attempts: int
    """How many resamples were tried, of which `draws.failures` counts those that failed."""
    columns: Mapping[str, FloatArray] = field(default_factory=dict)
    """More columns for the table. One named "estimate" replaces the fit's."""

"""The one signature of a selector: `select(problem, *, option=default, ...) -> Selection`.

A selector raises `SelectionError` where it has no answer, and a plain `ValueError` for a bad option.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from tailcut._types import FloatArray, IntArray
from tailcut.streams import Stream

# The paper skips a candidate with fewer excesses than this.
ENOUGH_EXCESSES = 11


@dataclass(frozen=True, eq=False)
class Problem:
    """What a selector is given."""

    x: FloatArray
    """The sample, in its own order."""
    candidates: FloatArray
    """Rising. Equal ones are merged, unless `as_published`."""
    levels: FloatArray
    """Each candidate's probability on the grid, or else the share of the sample at or below it."""
    stream: Stream
    as_published: bool = False

    @cached_property
    def sorted_x(self) -> FloatArray:
        """The sample in rising order."""
        return np.sort(self.x)

    @cached_property
    def n_excesses(self) -> IntArray:
        """How many values lie strictly above each candidate."""
        return self.x.size - np.searchsorted(self.sorted_x, self.candidates, side="right")


@dataclass(frozen=True, eq=False)
class Selection:
    """What a selector returns."""

    threshold: float
    scores: FloatArray | None = None
    """The method's criterion at each candidate, NaN where it has none."""
    columns: Mapping[str, Any] = field(default_factory=dict)
    """More columns for the diagnostics, each with a value for every candidate."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """Facts about the choice as a whole."""
    candidates: FloatArray | None = None
    """The method's own rising candidates, if it does not use the problem's."""
    fit_start: tuple[float, float] | None = None
    """For `as_published` only: where the simplex starts, on however few excesses."""

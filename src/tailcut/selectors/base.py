"""The one signature of a selector: `select(problem, *, option=default, ...) -> Selection`.

A selector raises `SelectionError` where it has no answer, and a plain `ValueError` for a bad option.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from tailcut._types import FloatArray
from tailcut.candidates import Problem as Problem

# The paper skips a candidate with fewer excesses than this.
ENOUGH_EXCESSES = 11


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
    later_scores: Callable[[], FloatArray] | None = None
    """In place of `scores`, from a method that pruned: a function that computes them all."""

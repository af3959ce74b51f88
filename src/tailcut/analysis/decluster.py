"""Runs declustering, and a test of whether it is needed."""

import datetime
import numbers
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from tailcut._types import FloatArray, IntArray
from tailcut._wording import count, option

_SECONDS = {
    "s|secs?|seconds?": 1,
    "mins?|minutes?": 60,
    "h|hrs?|hours?": 3_600,
    "d|days?": 86_400,
    "w|weeks?": 604_800,
}


@dataclass(frozen=True)
class Window:
    """The longest wait between two high values of one event."""

    length: float
    """In seconds, or else in rows."""
    timed: bool
    text: str


def as_window(value: Any) -> Window:
    """From "48h", a timedelta, or a whole number of rows."""
    if isinstance(value, np.timedelta64 | datetime.timedelta):
        value = f"{np.timedelta64(value) / np.timedelta64(1, 'h'):.12g}h"
    text = str(value).strip() if isinstance(value, str | numbers.Integral) else ""
    if text.isdecimal() and int(text) > 0:
        return Window(int(text), False, count(int(text), "row"))
    for unit, seconds in _SECONDS.items():
        found = re.fullmatch(rf"(\d+\.?\d*|\.\d+) ?({unit})", text, re.IGNORECASE)
        if found and float(found[1]) > 0:
            return Window(float(found[1]) * seconds, True, text)
    raise ValueError(
        f"{option('decluster')} takes a positive time such as 90min, 48h, 3d or 1w; or, for values without "
        f"dates, a whole number of rows. It was given {value!r}"
    )


def run_peaks(x: FloatArray, when: FloatArray, level: float | FloatArray, window: float) -> IntArray:
    """Each run's first highest value. A run ends when no value tops `level` for longer than `window`."""
    above = np.flatnonzero(x > level)
    run = np.cumsum(np.diff(when[above], prepend=-np.inf) > window * (1 + 1e-9))
    by_size = np.lexsort((-x[above], run))
    return above[by_size[np.diff(run[by_size], prepend=0) > 0]]


@dataclass(frozen=True)
class Clustering:
    """The share of high values that closely follow another, and what independence would give."""

    observed: float
    expected: float
    p_value: float


def clustering(x: FloatArray, level: float, event_times: FloatArray | None = None) -> Clustering | None:
    """How often a value above `level` comes in the next row, or soon after another of `event_times`."""
    above = np.flatnonzero(x > level)
    if above.size < 10:
        return None
    waits = None if event_times is None else np.diff(event_times[above])
    if waits is None or not waits.any():
        steps = np.diff(x)
        if (steps >= 0).all() or (steps <= 0).all():
            return None  # sorted by size, so the order says nothing of time
        close, expected = np.diff(above) == 1, above.size / x.size
    else:
        tick = waits[waits > 0].min()
        soon = max(tick, waits.mean() / 20)
        close, expected = waits <= soon, -np.expm1(-(soon + tick / 2) / waits.mean())
    p_value = special.bdtrc(int(close.sum()) - 1, close.size, expected)
    return Clustering(float(close.mean()), float(expected), float(p_value))

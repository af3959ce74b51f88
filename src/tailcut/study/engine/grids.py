"""Grids of candidate thresholds, by the labels that the paper's tables use."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Any

import numpy as np

from tailcut._types import FloatArray
from tailcut.selectors.grid import grid_levels

_NUMBER = r"\d+(?:\.\d+)?"
_RANGE = re.compile(rf"({_NUMBER})\(({_NUMBER})\)({_NUMBER})")
_LIST = re.compile(rf"{_NUMBER}(?:;{_NUMBER})*")
_ABOVE_MODE = " above mode"


@dataclass(frozen=True, eq=False)
class Grid:
    """Levels of sample quantiles, as probabilities."""

    label: str
    levels: FloatArray
    above_mode: bool

    @property
    def step(self) -> float:
        """The least distance between two levels."""
        return float(np.diff(self.levels).min()) if self.levels.size > 1 else 0.0

    def data(self, x: FloatArray, scenario: Any) -> FloatArray:
        """The part of a sample that a method is given."""
        return x[x > scenario.mode] if self.above_mode else x


@cache
def parse_grid(label: str) -> Grid:
    """`start(step)stop` or `a;b;c`, in percent, perhaps followed by ` above mode`."""
    body = label.removesuffix(_ABOVE_MODE)
    if match := _RANGE.fullmatch(body):
        start, step, stop = map(_probability, match.groups())
        levels = grid_levels(start, step, stop) if step > 0 and start <= stop else np.empty(0)
    elif _LIST.fullmatch(body):
        levels = np.array([_probability(part) for part in body.split(";")])
    else:
        raise ValueError(
            f"cannot read the grid {label!r}: write it like '0(5)95', '0;10;40;70' or '0(5)95 above mode'"
        )
    if levels.size == 0 or levels[-1] >= 1 or np.any(np.diff(levels) <= 0):
        raise ValueError(f"the levels of the grid {label!r} must rise, and stay below 100 percent")
    levels.flags.writeable = False
    return Grid(label, levels, body != label)


def _probability(percent: str) -> float:
    # Divided as a decimal, so that 0.7 percent is the very double that 0.007 is.
    return float(Decimal(percent) / 100)

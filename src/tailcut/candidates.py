"""A sample with its candidate thresholds, which the models and the selectors all start from.

Candidates are sample quantiles by R's arithmetic, to the last bit, because that decides whether an
observation exceeds its own quantile.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from tailcut._checks import check_numbers, check_sample, check_varies
from tailcut._types import FloatArray, IntArray
from tailcut.streams import Stream

MIN_VALUES = 12
MAX_CANDIDATES = 10_000

Grid = tuple[FloatArray | None, FloatArray | None]
"""The candidates' probabilities, or else their values. The other is None."""


@dataclass(frozen=True, eq=False)
class Problem:
    """A checked sample, its candidate thresholds, and the stream that a method may draw from."""

    x: FloatArray
    """The sample, in its own order."""
    candidates: FloatArray
    """Rising. Equal ones are merged, unless `as_published`."""
    levels: FloatArray
    """Each candidate's probability on the grid, or else the share of the sample at or below it."""
    stream: Stream
    as_published: bool = False
    prune: bool = False
    """Whether a method may leave out work that cannot change its choice."""

    @cached_property
    def sorted_x(self) -> FloatArray:
        """The sample in rising order."""
        return np.sort(self.x)

    @cached_property
    def n_excesses(self) -> IntArray:
        """How many values lie strictly above each candidate."""
        return self.x.size - self.sorted_x.searchsorted(self.candidates, side="right")


def grid_levels(start: float, step: float, stop: float) -> FloatArray:
    """The probabilities start, start + step, ... up to and including stop."""
    count = int((stop - start) / step + 1e-10) + 1
    return np.minimum(start + np.arange(count, dtype=np.float64) * step, stop)


def sample_quantiles(sorted_x: FloatArray, levels: FloatArray, snap: bool = False) -> FloatArray:
    """Linear interpolation between order statistics: type 7 of Hyndman and Fan (1996).

    With `snap`, a level that misses an observation only by rounding gives that observation. Otherwise the
    data's unit could decide whether the observation is an excess.
    """
    levels = np.asarray(levels, dtype=np.float64)
    below, above, fraction = _positions(sorted_x.size, levels.tobytes(), snap)
    low, high = sorted_x[below], sorted_x[above]
    return np.where(low == high, low, (1 - fraction) * low + fraction * high).reshape(levels.shape)


@lru_cache(maxsize=16)
def _positions(n: int, levels: bytes, snap: bool) -> tuple[IntArray, IntArray, FloatArray]:
    """The order statistics around each level, and the upper one's weight. Resamples all share them."""
    position = 1 + (n - 1) * np.frombuffer(levels)
    if snap:
        whole = np.rint(position)
        position = np.where(np.abs(position - whole) < 1e-12 * whole, whole, position)
    below = np.floor(position)
    return below.astype(np.int64) - 1, np.ceil(position).astype(np.int64) - 1, position - below


DEFAULT_LEVELS = grid_levels(0, 0.05, 0.95)


def make_grid(quantiles: ArrayLike | None, candidates: ArrayLike | None) -> Grid:
    """The grid that the arguments `quantiles` and `candidates` ask for, checked and in rising order."""
    if quantiles is None and candidates is None:
        return DEFAULT_LEVELS.copy(), None
    if quantiles is not None and candidates is not None:
        raise ValueError("give quantiles (probabilities) or candidates (values), not both")
    name, given = ("quantiles", quantiles) if candidates is None else ("candidates", candidates)
    values = np.sort(check_numbers(given, name))
    if values.size > MAX_CANDIDATES:
        raise ValueError(f"there are {values.size:,} {name}; the limit is {MAX_CANDIDATES:,}")
    if candidates is not None:
        return None, values
    if values[0] < 0 or values[-1] > 1:
        raise ValueError(
            f"quantiles must be probabilities from 0 to 1, but run from {values[0]:g} to {values[-1]:g}: "
            "divide percentages by 100, or give thresholds as candidates"
        )
    return values, None


def check_selectable(x: ArrayLike) -> FloatArray:
    """A private copy of a sample on which a threshold can be chosen."""
    values = check_sample(x, minimum=MIN_VALUES)
    check_varies(values)
    return values


def lay_out(
    x: FloatArray, grid: Grid, stream: Stream, as_published: bool = False, prune: bool = False
) -> Problem:
    """The checked sample with its candidates on this grid."""
    (levels, candidates), sorted_x = grid, np.sort(x)
    if levels is not None:
        candidates = sample_quantiles(sorted_x, levels, not as_published)
    else:
        assert candidates is not None
        levels = np.searchsorted(sorted_x, candidates, side="right") / x.size
    if not as_published:
        distinct = np.concatenate([[True], candidates[1:] > candidates[:-1]])
        candidates, levels = candidates[distinct], levels[distinct]
    problem = Problem(np.require(x, np.float64, ["C", "W"]), candidates, levels, stream, as_published, prune)
    vars(problem)["sorted_x"] = np.asarray(sorted_x, dtype=np.float64)  # fills the cached property
    return problem

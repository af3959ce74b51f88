"""The order statistics that stand for a sample."""

from dataclasses import dataclass

import numpy as np
from scipy.special import digamma

from tailcut._types import FloatArray, IntArray
from tailcut.kernels.tail_ties import spread_ties

MIN_VALUES = 20
MIN_ABOVE_LEAST = 10
SHARE_USED = 0.75
SHARE_DRY = 0.2


@dataclass(frozen=True, eq=False)
class Knots:
    """Some 10 to 35 order statistics, from the lowest to the sample's largest.

    Attributes
    ----------
    values : ndarray
        The knots, strictly rising, in the data's unit.
    ranks : ndarray
        Their ranks from the top, which fall to 1.
    n : int
        The size of the sample.
    n_wet : int
        `n`, less the values in a heap at the least value, such as dry days.
    heap : float or None
        The value of a heap or gap that the knots were made to start above.
    """

    values: FloatArray
    ranks: IntArray
    n: int
    n_wet: int
    heap: float | None = None

    @property
    def unit(self) -> float:
        """The knots' range. The model is computed in this unit, from the lowest knot."""
        return float(self.values[-1] - self.values[0])

    @property
    def gaps(self) -> FloatArray:
        """The width of each piece, in that unit."""
        return np.diff(self.values) / self.unit

    @property
    def depths(self) -> FloatArray:
        """Each knot's expected depth, -log S(x)."""
        return digamma(self.n + 1) - digamma(self.ranks)


def place_knots(ordered: FloatArray) -> Knots:
    """The knots of a sample.

    Parameters
    ----------
    ordered : ndarray
        Finite values, rising, and not all equal.

    Returns
    -------
    Knots

    Raises
    ------
    ValueError
        If too few values lie above the least.
    """
    spread, n_wet = untie(ordered)
    ranks = knot_ranks(n_wet)
    values = spread[-ranks]
    first = _first_above_heaps(values, ranks)
    heap = float(ordered[-ranks[first - 1]]) if first else None
    return Knots(_held_apart(values[first:]), ranks[first:], ordered.size, n_wet, heap)


def untie(ordered: FloatArray) -> tuple[FloatArray, int]:
    """The rising values with their ties spread out, and how many are not in a heap at the least."""
    firsts = _first_of_each_value(ordered)
    n_least = int(firsts[1])
    n_wet = ordered.size - n_least if n_least > SHARE_DRY * ordered.size else ordered.size
    if n_wet < MIN_ABOVE_LEAST:
        raise ValueError(
            f"x has too few values above its least, {ordered[0]:g}: "
            f"it has {n_wet}, and needs at least {MIN_ABOVE_LEAST}"
        )
    return np.sort(spread_ties(ordered, firsts)), n_wet


def knot_ranks(n: int) -> IntArray:
    """The ranks from the top of the knots of `n` values: ..., 15, 10, 7, 5, 3, 2, 1."""
    lowest, widest = int(SHARE_USED * n), max(n // 10, 2)
    ranks = [1, 2, 3]
    while (following := ranks[-1] + min(max(ranks[-1] // 2, 2), widest)) < lowest - widest // 3:
        ranks.append(following)
    return np.array([lowest, *reversed(ranks)], dtype=np.int64)


def _first_of_each_value(ordered: FloatArray) -> IntArray:
    """Where each distinct value starts, then the size. Values that differ by rounding error are one."""
    bulk = ordered[int(0.9 * ordered.size)] - ordered[int(0.1 * ordered.size)]
    noise = 1e-11 * bulk + 1e-15 * np.abs(ordered[1:])
    return np.concatenate([[0], np.flatnonzero(np.diff(ordered) > noise) + 1, [ordered.size]])


def _first_above_heaps(values: FloatArray, ranks: IntArray) -> int:
    """The knot above the last jump in density that neither chance nor a shape of 2 could explain."""
    counts, lengths = -np.diff(ranks), -np.diff(digamma(ranks))
    jumps = np.abs(np.diff(np.log(np.diff(values) / lengths)))
    allowed = lengths[1:] + lengths[:-1] + np.maximum(4 * np.sqrt(1 / counts[1:] + 1 / counts[:-1]), 0.4)
    found = np.flatnonzero((jumps > allowed) & (ranks[2:] >= MIN_VALUES))
    return int(found[-1]) + 2 if found.size else 0


def _held_apart(values: FloatArray) -> FloatArray:
    """Widen a piece that is thousands of times narrower than those below it, lest rounding error swamp it."""
    gaps, decay = np.diff(values), 0.3 ** np.arange(values.size - 1)
    least = 1e-3 * decay * np.maximum.accumulate(gaps / decay)
    return values + np.concatenate([[0], np.cumsum(np.maximum(least - gaps, 0))])

"""EQD's bootstrap over all the candidates, which can leave unfinished those that cannot win.

A score is a mean of terms that are not negative, so a candidate is out once its sum passes the best total.
The best is not known at first, and the candidates must draw from the stream in rising order. So a first pass
stops each at a guess of the best total, keeps the stream's state, and skips the rest of its draws. A second
pass takes them up again, the likeliest first, and stops each only at a total that was really reached. The
guess decides how much work is done, but never the winner.
"""

import math

import numpy as np

from tailcut._types import FloatArray, IntArray, WordArray
from tailcut.kernels.basics import empty, whole
from tailcut.kernels.compiler import ZERO, kernel, step
from tailcut.kernels.eqd import Variant, candidate_discrepancies
from tailcut.kernels.resample import draw_counts

# A candidate within this factor of the best is finished too, so that near ties can be looked at.
MARGIN = 1.001
# A guess errs on the high side by this factor, since taking a candidate up again costs a few resamples.
_CAUTION = 1.02
# In the first pass, a candidate that is in the lead waits after this share of its resamples.
_PAUSE = 1 / 3


@step(allocates=False)
def _copy(state: WordArray, copy: WordArray) -> None:
    for i in range(state.size):
        copy[i] = state[i]


@step(allocates=False)
def _take_least(values: FloatArray) -> int:
    """The place of the least value, which is then marked as taken by -1. No other value is negative."""
    at = ZERO
    for k in range(values.size):
        if values[at] < 0.0 or 0.0 <= values[k] < values[at]:
            at = k
    values[at] = -1.0
    return at


@kernel
def fill_discrepancies(
    x: FloatArray,
    ranking: IntArray,
    thresholds: FloatArray,
    n_excesses: IntArray,
    probabilities: FloatArray,
    variant: Variant,
    state: WordArray,
    starts: WordArray,
    stops: WordArray,
    out: FloatArray,
    sums: FloatArray,
    done: IntArray,
) -> None:
    """Fill the first done[k] places of out[k] for each threshold, and put their sum in sums[k].

    `ranking` sorts x. A row of `probabilities` gives the first, their spacing and their number. Each row of
    `starts`, if it has any, receives the state from which that threshold's resamples were drawn. `stops` is
    room for as many states; if it has no rows, nothing is pruned.
    """
    count, size, prune = thresholds.size, out.shape[1], stops.shape[0] > 0
    guesses, no_counts = empty(count, np.float64), empty(ZERO, np.int32)
    guess = best = math.inf
    for turn in range(2 * count if prune else count):
        if turn < count:
            k, source, bound, pause = turn, state, guess * _CAUTION, whole(size * _PAUSE) + 1 if prune else -1
            sums[k], done[k] = 0.0, 0
            if starts.shape[0]:
                _copy(state, starts[k])
        else:
            k = _take_least(guesses)
            source, bound, pause = stops[k], best * MARGIN, -1
        if done[k] < size and sums[k] <= bound:
            points = probabilities[k, 0], probabilities[k, 1], whole(probabilities[k, 2])
            done[k], sums[k] = candidate_discrepancies(
                x,
                ranking,
                thresholds[k],
                n_excesses[k],
                points,
                variant,
                source,
                out[k],
                (done[k], sums[k]),
                bound,
                pause,
            )
        if done[k] == size and sums[k] < best:
            best = sums[k]
        if turn < count and prune:
            guesses[k] = sums[k] * size / done[k]
            if guesses[k] < guess:
                guess = guesses[k]
            _copy(state, stops[k])
            draw_counts(state, no_counts, n_excesses[k], n_excesses[k] * (size - done[k]))

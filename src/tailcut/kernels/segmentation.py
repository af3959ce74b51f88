"""Greedy binary segmentation of a series, and of its permutations (Capizzi and Masarotto 2013).

A split's gain is term(left part) + term(right part) - term(whole). The left half of a split segment keeps its
left terms and the right half its right terms, so each split computes one new term for each place.
"""

import numpy as np

from tailcut._types import FloatArray, IntArray, WordArray
from tailcut.kernels import simd
from tailcut.kernels.compiler import kernel, step
from tailcut.kernels.twister import fill_uniform

_LEAST_MEAN = 1e-12  # of squared residuals, whose overall mean is 1: keeps the log of a flat stretch finite
_PLACE_MASK = (1 << 24) - 1  # a series is shorter than this


@step(allocates=False, inline=True)
def _term(total: float, count: float, reciprocal: float, for_scale: bool) -> float:
    if for_scale:
        mean = total * reciprocal
        return -count * simd.log(mean if mean > _LEAST_MEAN else _LEAST_MEAN)
    return total * total * reciprocal


@step(allocates=False)
def _fill_terms(
    sums: FloatArray,
    anchor: float,
    sizes: FloatArray,
    reciprocals: FloatArray,
    for_scale: bool,
    out: FloatArray,
) -> None:
    """The terms of the parts that reach from the place whose running sum is `anchor` to those of `sums`."""
    if for_scale:
        for i in range(out.size):
            out[i] = _term(abs(sums[i] - anchor), sizes[i], reciprocals[i], True)
    else:
        for i in range(out.size):
            out[i] = _term(sums[i] - anchor, sizes[i], reciprocals[i], False)


@step(allocates=False)
def _best_place(left: FloatArray, right: FloatArray, whole: float) -> int:
    """Where the gain is greatest; the first such place, if gains agree to eight digits.

    Positive doubles are ordered as their bits are, and the maximum of integers vectorises. So the place
    rides in the gain's lowest bits.
    """
    best = _PLACE_MASK
    for i in range(left.size):
        bits = int(np.float64(left[i] + right[i] - whole).view(np.int64))
        best = max(best, (bits | _PLACE_MASK) - i)
    return _PLACE_MASK - (best & _PLACE_MASK)


@kernel
def split_gains(
    values: FloatArray, for_scale: bool, shortest: int, state: WordArray, totals: FloatArray, places: IntArray
) -> None:
    """Split the series, then random permutations of it: a row of `totals` for each, a column for each split.

    `totals` gets the sums of the gains so far. `places` gets the index at which each split of the series
    itself starts a new segment, or -1 once no segment can be split into parts of `shortest` values or more.
    For the scale, `values` are squared residuals with mean 1.
    """
    m, n_splits = values.size, totals.shape[1]
    series, uniforms = np.empty(m), np.empty(m)
    sums, left, right = np.empty(m + 1), np.empty(m + 1), np.empty(m + 1)
    # Part sizes 0 ... m, then m ... 0, so that both kinds of term are read forwards.
    sizes, reciprocals = np.empty(2 * m + 2), np.empty(2 * m + 2)
    for i in range(m + 1):
        sizes[i] = sizes[2 * m + 1 - i] = i
        reciprocals[i] = reciprocals[2 * m + 1 - i] = 1.0 / max(i, 1)
    for i in range(m):
        series[i] = values[i]
    segments = np.empty((n_splits + 1, 3), np.int64)  # start, best place, stop
    gains = np.empty(n_splits + 1)

    for row in range(totals.shape[0]):
        if row > 0:
            fill_uniform(state, uniforms)
            for i in range(m):
                other = np.uint64(np.int64(uniforms[i] * (i + 1)))
                series[i] = series[other]
                series[other] = values[i]
        running = sums[0] = 0.0
        for i in range(m):
            running += series[i]
            sums[i + 1] = running
        segments[0, 0], segments[0, 2] = 0, m
        total, chosen = 0.0, 0
        for split in range(n_splits):
            # The segment split last is now two: `chosen` is its left half, and `split` its right half.
            for side in range(0 if split > 0 else 1, 2):
                slot = split if side else chosen
                start, stop = segments[slot, 0], segments[slot, 2]
                low, high = start + shortest, stop - shortest + 1
                gains[slot] = -1.0
                if low >= high:
                    continue
                for kind in range(side if split > 0 else 0, side + 1):
                    first = shortest if kind else 2 * m + 1 - (stop - low)
                    _fill_terms(
                        sums[low:high],
                        sums[start if kind else stop],
                        sizes[first:],
                        reciprocals[first:],
                        for_scale,
                        (left if kind else right)[low:high],
                    )
                whole = _term(sums[stop] - sums[start], stop - start, reciprocals[stop - start], for_scale)
                place = low + _best_place(left[low:high], right[low:high], whole)
                segments[slot, 1] = place
                gains[slot] = max(left[place] + right[place] - whole, 0.0)
            chosen, best = 0, gains[0]
            for slot in range(1, split + 1):
                if gains[slot] > best:
                    chosen, best = slot, gains[slot]
            if best < 0.0:
                for rest in range(split, n_splits):
                    totals[row, rest] = total
                    if row == 0:
                        places[rest] = -1
                break
            total += best
            totals[row, split] = total
            place = segments[chosen, 1]
            if row == 0:
                places[split] = place
            segments[split + 1, 0], segments[split + 1, 2] = place, segments[chosen, 2]
            segments[chosen, 2] = place

"""A bootstrap resample as a count for each value, so that it never has to be sorted.

The counts are 32 bits wide, since a CPU adds to those in memory faster than to bytes.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tailcut._types import WordArray
from tailcut.kernels.basics import smaller, whole
from tailcut.kernels.compiler import step
from tailcut.kernels.lanes import WORDS, count_below, rising_words, store, words
from tailcut.kernels.shuffles import GROUP, RUN, ends_of_runs, store_runs
from tailcut.kernels.twister import BLOCK, OUTPUT, POSITION, READY, index_mask, next_try, refill, twist

Counts = NDArray[np.int32]


@step(allocates=False, inline=True)
def _count_words(state: WordArray, counts: Counts, n: int, mask: int, lacking: int) -> int:
    """Count tries of one word each, to the end of the block or of the resample. Returns how many lack."""
    at, end = OUTPUT + whole(state[POSITION]), OUTPUT + BLOCK
    first = at
    while at + WORDS <= end:
        tries = (words(state, at) >> 16) & mask
        accepted = count_below(tries, np.uint32(n))
        if accepted >= lacking:
            break
        # The rejected tries share a few places, which leaves the CPU's cache to the others.
        store(state, at, smaller(tries, rising_words(n)))
        lacking, at = lacking - accepted, at + WORDS
    ready = whole(state[READY])
    while first < at:
        if counts.size:
            for k in range(WORDS):
                counts[state[np.uint64(first + k)]] += 1
        # Counting keeps the CPU's scalar units busy, and this its vector units, so the two overlap.
        twist(state, ready)
        first, ready = first + WORDS, ready + WORDS
    while at < end and lacking > 0:
        index = np.uint64((state[np.uint64(at)] >> 16) & mask)
        if counts.size:
            counts[index] += 1
        lacking, at = lacking - whole(index < np.uint64(n)), at + 1
    state[POSITION], state[READY] = at - OUTPUT, ready
    return lacking


@step(allocates=False, inline=True)
def _count_pairs(state: WordArray, counts: Counts, n: int, mask: int, lacking: int) -> int:
    """The same for tries of two words, of which the first may straddle two blocks."""
    index = np.uint64(next_try(state, mask))
    at = OUTPUT + whole(state[POSITION])
    while True:
        if counts.size:
            counts[index] += 1
        lacking -= whole(index < np.uint64(n))
        if lacking == 0 or at + 2 > OUTPUT + BLOCK:
            state[POSITION] = at - OUTPUT
            return lacking
        index = np.uint64(((state[np.uint64(at)] & 0xFFFF0000) | (state[np.uint64(at + 1)] >> 16)) & mask)
        at += 2


@step(allocates=False)
def draw_counts(state: WordArray, counts: Counts, n: int, size: int) -> None:
    """Count how often each index below n comes up in `size` calls of `next_index`, for a size of n or less.

    `counts` has a place for rejected tries too, beyond n, so that rejection needs no branch. If it is empty,
    the stream only moves on, and `size` may be any number.
    """
    for i in range(n if counts.size else 0):
        counts[i] = 0
    mask, lacking = index_mask(n), size
    while lacking > 0:
        if state[POSITION] == BLOCK:
            refill(state)
        if mask < 0xFFFF:
            lacking = _count_words(state, counts, n, mask, lacking)
        else:
            lacking = _count_pairs(state, counts, n, mask, lacking)


@step(allocates=False)
def expand(
    values: Any, counts: Counts, order: WordArray, start: int, stop: int, out: Any, filled: int
) -> int:
    """Append values[start:stop] to out[:filled], the r-th counts[order[r]] times. Returns the new length.

    Whole vectors are written and the next overwrites the spare places, so `out` needs RUN more.
    """
    rank = start
    while rank < stop:
        while rank + 3 * GROUP <= stop:
            # A load may wait for the address of any earlier store, which hangs on a count. So loads go first.
            a = ends_of_runs(counts, order, rank)
            b = ends_of_runs(counts, order, rank + GROUP)
            c = ends_of_runs(counts, order, rank + 2 * GROUP)
            if a[-1] > RUN or b[-1] > RUN or c[-1] > RUN:
                break
            store_runs(out, filled, values, rank, a)
            store_runs(out, filled + a[-1], values, rank + GROUP, b)
            store_runs(out, filled + a[-1] + b[-1], values, rank + 2 * GROUP, c)
            rank, filled = rank + 3 * GROUP, filled + a[-1] + b[-1] + c[-1]
        # One value at a time: at the end, or where a group is too long for one store.
        last = smaller(rank + 3 * GROUP, stop)
        while rank < last:
            end = filled + counts[order[np.uint64(rank)]]
            while True:
                store_runs(out, filled, values, rank, (end,))
                filled += RUN
                if filled >= end:
                    break
            rank, filled = rank + 1, end
    return filled


@step(allocates=False, inline=True)
def descend(
    counts: Counts, order: WordArray, start: tuple[int, int], rank: int, place: int
) -> tuple[int, int]:
    """Go down the sorted resample from `start`, until at or below both this rank and this place.

    `start` and the result are each a rank, and the place at which its repeats begin.
    """
    at, filled = start
    while at > rank or filled > place:
        at -= 1
        filled -= whole(counts[order[np.uint64(at)]])
    return at, filled

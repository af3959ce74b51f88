"""A bootstrap resample as a count for each value, so that it never has to be sorted.

The counts are 32 bits wide, since a CPU adds to those in memory faster than to bytes.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tailcut._types import WordArray
from tailcut.kernels.compiler import step
from tailcut.kernels.lanes import (
    BATCH,
    REPEATS,
    WORDS,
    count_below,
    picked,
    store_repeats,
    words,
)
from tailcut.kernels.twister import BLOCK, OUTPUT, POSITION, index_mask, next_try, refill

Counts = NDArray[np.int32]


@step(allocates=False, inline=True)
def _count_words(state: WordArray, counts: Counts, n: int, mask: int, lacking: int) -> int:
    """Count tries of one word each, to the end of the block or of the resample. Returns how many lack."""
    at, end = OUTPUT + int(np.int64(state[POSITION])), OUTPUT + BLOCK
    while at + WORDS <= end:
        accepted = count_below((words(state, at) >> 16) & mask, np.uint32(n))
        if accepted >= lacking:
            break
        if counts.size:
            for k in range(WORDS):
                counts[np.uint64((state[np.uint64(at + k)] >> 16) & mask)] += 1
        lacking, at = lacking - accepted, at + WORDS
    while at < end and lacking > 0:
        index = np.uint64((state[np.uint64(at)] >> 16) & mask)
        if counts.size:
            counts[index] += 1
        lacking, at = lacking - int(index < np.uint64(n)), at + 1
    state[POSITION] = at - OUTPUT
    return lacking


@step(allocates=False, inline=True)
def _count_pairs(state: WordArray, counts: Counts, n: int, mask: int, lacking: int) -> int:
    """The same for tries of two words, of which the first may straddle two blocks."""
    index = np.uint64(next_try(state, mask))
    at = OUTPUT + int(np.int64(state[POSITION]))
    while True:
        if counts.size:
            counts[index] += 1
        lacking -= int(index < np.uint64(n))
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
    for i in range(counts.size):
        counts[i] = 0
    mask, lacking = index_mask(n), size
    while lacking > 0:
        if state[POSITION] == BLOCK:
            refill(state)
        if mask < 0xFFFF:
            lacking = _count_words(state, counts, n, mask, lacking)
        else:
            lacking = _count_pairs(state, counts, n, mask, lacking)


@step(allocates=False, inline=True)
def _repeat(out: Any, filled: int, value: float, count: int) -> int:
    store_repeats(out, filled, value)
    filled += count
    while count > REPEATS:
        count -= REPEATS
        store_repeats(out, filled - count, value)
    return filled


@step(allocates=False)
def expand(
    values: Any, counts: Counts, order: WordArray, start: int, stop: int, out: Any, filled: int
) -> int:
    """Append values[start:stop] to out[:filled], the r-th counts[order[r]] times. Returns the new length.

    Each value is written four times and the next overwrites the spare ones, so `out` needs four more places.
    """
    rank = start
    while rank + BATCH <= stop:
        # A load waits for the address of any earlier store, which here hangs on a count. So loads go first.
        drawn = picked(counts, order, rank)
        for k in range(BATCH):
            filled = _repeat(out, filled, values[np.uint64(rank + k)], drawn[k])
        rank += BATCH
    for last in range(np.uint64(rank), np.uint64(stop)):
        filled = _repeat(out, filled, values[last], counts[order[last]])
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
        filled -= int(np.int64(counts[order[np.uint64(at)]]))
    return at, filled

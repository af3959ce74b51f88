"""A bootstrap resample as a count for each value, so that it never has to be sorted.

A byte holds a count: the chance that one passes 255 is under 1e-500.
"""

from typing import Any

import numpy as np

from tailcut._types import ByteArray, WordArray
from tailcut.kernels.compiler import step
from tailcut.kernels.lanes import REPEATS, WORDS, count_below, store_repeats, words
from tailcut.kernels.twister import BLOCK, OUTPUT, POSITION, index_mask, next_try, refill


@step(allocates=False, inline=True)
def _count_words(state: WordArray, counts: ByteArray, n: int, mask: int, lacking: int) -> int:
    """Count tries of one word each, to the end of the block or of the resample. Returns how many lack."""
    at, end = OUTPUT + int(np.int64(state[POSITION])), OUTPUT + BLOCK
    while at + WORDS <= end:
        accepted = count_below((words(state, at) >> 16) & mask, np.uint32(n))
        if accepted >= lacking:
            break
        for k in range(WORDS):
            counts[np.uint64((state[np.uint64(at + k)] >> 16) & mask)] += 1
        lacking, at = lacking - accepted, at + WORDS
    while at < end and lacking > 0:
        index = np.uint64((state[np.uint64(at)] >> 16) & mask)
        counts[index] += 1
        lacking, at = lacking - int(index < np.uint64(n)), at + 1
    state[POSITION] = at - OUTPUT
    return lacking


@step(allocates=False, inline=True)
def _count_pairs(state: WordArray, counts: ByteArray, n: int, mask: int, lacking: int) -> int:
    """The same for tries of two words, of which the first may straddle two blocks."""
    index = np.uint64(next_try(state, mask))
    at = OUTPUT + int(np.int64(state[POSITION]))
    while True:
        counts[index] += 1
        lacking -= int(index < np.uint64(n))
        if lacking == 0 or at + 2 > OUTPUT + BLOCK:
            state[POSITION] = at - OUTPUT
            return lacking
        index = np.uint64(((state[np.uint64(at)] & 0xFFFF0000) | (state[np.uint64(at + 1)] >> 16)) & mask)
        at += 2


@step(allocates=False)
def draw_counts(state: WordArray, counts: ByteArray, n: int, size: int) -> None:
    """Count how often each index below n comes up in `size` calls of `next_index`, for a size of n or less.

    `counts` has a place for rejected tries too, beyond n, so that rejection needs no branch.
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


@step(allocates=False)
def expand(
    values: Any, counts: ByteArray, order: WordArray, start: int, stop: int, out: Any, filled: int
) -> int:
    """Append values[start:stop] to out[:filled], the r-th counts[order[r]] times. Returns the new length.

    Each value is written four times and the next overwrites the spare ones, so `out` needs four more places.
    """
    for rank in range(np.uint64(start), np.uint64(stop)):
        count = int(np.int64(counts[order[rank]]))
        store_repeats(out, filled, values[rank])
        filled += count
        while count > REPEATS:
            count -= REPEATS
            store_repeats(out, filled - count, values[rank])
    return filled

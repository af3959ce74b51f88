"""A bootstrap resample as a count for each value, so that it never has to be sorted.

A byte holds a count: the chance that one passes 255 is under 1e-500.
"""

from typing import Any

import numpy as np

from tailcut._types import ByteArray, WordArray
from tailcut.kernels.compiler import step
from tailcut.kernels.lanes import REPEATS, store_repeats
from tailcut.kernels.twister import BLOCK, OUTPUT, POSITION, index_mask, next_try

_BATCH = 8


@step(allocates=False, inline=True)
def _count_batches(state: WordArray, counts: ByteArray, n: int, mask: int, lacking: int, width: int) -> int:
    """Count batches of tries, of `width` words each, while neither the block nor the resample can overrun."""
    position = int(np.int64(state[POSITION]))
    while lacking >= _BATCH and position + _BATCH * width <= BLOCK:
        for k in range(_BATCH):
            at = OUTPUT + position + k * width
            bits = np.int64(state[np.uint64(at + width - 1)] >> 16)
            if width == 2:
                bits |= state[np.uint64(at)] & 0xFFFF0000
            index = np.uint64(bits & mask)
            counts[index] += 1
            lacking -= index < np.uint64(n)
        position += _BATCH * width
    state[POSITION] = position
    return lacking


@step(allocates=False)
def draw_counts(state: WordArray, counts: ByteArray, n: int, size: int) -> None:
    """Count how often each index below n comes up in `size` calls of `next_index`, for a size of n or less.

    `counts` has a place for rejected tries too, beyond n, so that rejection needs no branch.
    """
    for i in range(counts.size):
        counts[i] = 0
    mask, lacking = index_mask(n), size
    while lacking > 0:
        if mask < 0xFFFF:
            lacking = _count_batches(state, counts, n, mask, lacking, 1)
        else:
            lacking = _count_batches(state, counts, n, mask, lacking, 2)
        if lacking > 0:
            index = np.uint64(next_try(state, mask))
            counts[index] += 1
            lacking -= index < np.uint64(n)


@step(allocates=False)
def expand(
    values: Any, counts: ByteArray, order: WordArray, start: int, stop: int, out: Any, filled: int
) -> int:
    """Append values[start:stop] to out[:filled], the r-th counts[order[r]] times, and return the new length.

    Each value is written eight times and the next overwrites the spare ones, so `out` needs eight more places.
    """
    for rank in range(np.uint64(start), np.uint64(stop)):
        count = int(np.int64(counts[order[rank]]))
        store_repeats(out, filled, values[rank])
        filled += count
        while count > REPEATS:
            count -= REPEATS
            store_repeats(out, filled - count, values[rank])
    return filled

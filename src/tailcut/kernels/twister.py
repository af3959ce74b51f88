"""The Mersenne Twister of Matsumoto and Nishimura (1998), and the draws that R makes from its words.

A stream's whole state is one array: the generator's 624 words twice over (so that the recurrence never wraps
around), the current block of output words, the position in that block, the number of blocks made, and how
many of the used words have already been replaced by the next block's.
"""

import numpy as np

from tailcut._types import FloatArray, IntArray, WordArray
from tailcut.kernels.basics import smaller, whole
from tailcut.kernels.compiler import kernel, step
from tailcut.kernels.lanes import WORDS, store, words

BLOCK = 624
OUTPUT = 2 * BLOCK
POSITION = 3 * BLOCK
BLOCKS_MADE = POSITION + 1
READY = BLOCKS_MADE + 1
STATE_SIZE = READY + 1

_LAG = 397
_WORD_TO_UNIFORM = 2.3283064365386963e-10
_UNIFORM_OF_ZERO = 0.5 / (2**32 - 1)


@step(allocates=False, inline=True)
def twist(state: WordArray, k: int) -> None:
    """Make 16 of the next block's words, from the k-th on, in the place of this block's."""
    following = words(state, k + 1)
    joined = (words(state, k) & 0x80000000) | (following & 0x7FFFFFFF)
    word = words(state, k + _LAG) ^ (joined >> 1) ^ ((0 - (following & 1)) & 0x9908B0DF)
    store(state, k, word)
    store(state, k + BLOCK, word)
    word = word ^ (word >> 11)
    word = word ^ ((word << 7) & 0x9D2C5680)
    # The last step of tempering leaves the top half as it is, and so waits for `_uniform`.
    store(state, k + OUTPUT, word ^ ((word << 15) & 0xEFC60000))


@step(allocates=False)
def refill(state: WordArray) -> None:
    """Finish the next block of output words, and go to its start."""
    for k in range(whole(state[READY]), BLOCK, WORDS):
        twist(state, k)
    state[POSITION] = state[READY] = 0
    state[BLOCKS_MADE] += 1


@step(allocates=False, inline=True)
def next_word(state: WordArray) -> int:
    """32 random bits, of which the lower half is not yet R's."""
    if state[POSITION] == BLOCK:
        refill(state)
    position = state[POSITION]
    state[POSITION] = position + 1
    return whole(state[np.uint64(OUTPUT + position)])


@step(exact=True, allocates=False, inline=True)
def _uniform(word: int) -> float:
    word ^= word >> 18
    return word * _WORD_TO_UNIFORM if word != 0 else _UNIFORM_OF_ZERO


@step(allocates=False, inline=True)
def next_uniform(state: WordArray) -> float:
    """A uniform strictly between 0 and 1."""
    return _uniform(next_word(state))


@step(allocates=False, inline=True)
def index_mask(n: int) -> int:
    """The least 2^b - 1 that is at least n - 1, for n up to 2^31."""
    mask = n - 1
    for shift in (1, 2, 4, 8, 16):
        mask |= mask >> shift
    return mask


@step(allocates=False, inline=True)
def next_try(state: WordArray, mask: int) -> int:
    """A number from 0 to `mask`, from the top half of one word, or of two once 16 bits are needed."""
    bits = next_word(state) >> 16
    if mask >= 0xFFFF:
        bits = bits << 16 | next_word(state) >> 16
    return bits & mask


@step(allocates=False, inline=True)
def next_index(state: WordArray, n: int) -> int:
    """A whole number below n, by rejection."""
    mask = index_mask(n)
    while True:
        index = next_try(state, mask)
        if index < n:
            return index


@kernel
def fill_uniform(state: WordArray, out: FloatArray) -> None:
    """Fill `out` with uniforms."""
    done = 0
    while done < out.size:
        if state[POSITION] == BLOCK:
            refill(state)
        position = whole(state[POSITION])
        count = smaller(out.size - done, BLOCK - position)
        for k in range(count):
            out[np.uint64(done + k)] = _uniform(state[np.uint64(OUTPUT + position + k)])
        state[POSITION] = position + count
        done += count


@kernel
def fill_indices(state: WordArray, n: int, out: IntArray) -> None:
    """Fill `out` with whole numbers below n."""
    mask = index_mask(n)
    done = 0
    while done < out.size:
        index = next_try(state, mask)
        out[done] = index
        done += index < n


@kernel
def fill_without_replacement(state: WordArray, left: IntArray, out: IntArray) -> None:
    """Fill `out` with items of `left`, whose last item moves into each hole."""
    for k in range(out.size):
        hole = next_index(state, left.size - k)
        out[k] = left[hole]
        left[hole] = left[left.size - k - 1]


@kernel
def skip_words(state: WordArray, words: int) -> None:
    """Move on as if so many words had been used."""
    position = whole(state[POSITION]) + words
    while position > BLOCK:
        refill(state)
        position -= BLOCK
    state[POSITION] = position

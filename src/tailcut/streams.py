"""Random streams. Every kind of `rng` becomes the one Mersenne Twister that the kernels draw from."""

import copy
import numbers
from typing import Self

import numpy as np

from tailcut._checks import check_integer, check_number
from tailcut._types import FloatArray, IntArray, WordArray
from tailcut.kernels import twister
from tailcut.kernels.binomial import fill_binomial

__all__ = ["RStream"]

DEFAULT_SEED = 1
_MAX_INTEGER = 2**31 - 1
_MAX_WORDS = 10**12


class Stream:
    """A serial source of draws, made from uniforms by R's recipes. It moves on as it is used."""

    def __init__(self, words: WordArray) -> None:
        # Vector stores are faster where they do not straddle a cache line.
        room = np.zeros(twister.STATE_SIZE + 16, dtype=np.uint32)
        self.state = room[-room.ctypes.data % 64 // 4 :][: twister.STATE_SIZE]
        self.state[: twister.BLOCK] = words
        self.state[twister.POSITION] = twister.BLOCK

    @property
    def words_used(self) -> int:
        """How many 32-bit words have been drawn since seeding."""
        blocks, position = int(self.state[twister.BLOCKS_MADE]), int(self.state[twister.POSITION])
        return (blocks - 1) * twister.BLOCK + position

    def skip(self, words: int) -> None:
        """Move on as if so many words had been drawn.

        Parameters
        ----------
        words : int
            How many 32-bit words to pass over. A uniform takes one.
        """
        if check_integer(words, "words", 0, _MAX_WORDS):
            twister.skip_words(self.state, int(words))

    def copy(self) -> Self:
        """A separate stream at the same place."""
        return copy.deepcopy(self)

    def uniform(self, size: int) -> FloatArray:
        """Uniforms between 0 and 1, as R's `runif(size)`.

        Parameters
        ----------
        size : int
            How many to draw.

        Returns
        -------
        numpy.ndarray
        """
        out = np.empty(check_integer(size, "size"))
        twister.fill_uniform(self.state, out)
        return out

    def normal(self, size: int) -> FloatArray:
        """As R's `rnorm(size)`: the inverse distribution function at a uniform made from two.

        Parameters
        ----------
        size : int
            How many to draw.

        Returns
        -------
        numpy.ndarray
        """
        from scipy.special import ndtri

        pairs = self.uniform(2 * check_integer(size, "size"))
        return ndtri((np.floor(2.0**27 * pairs[::2]) + pairs[1::2]) / 2.0**27)

    def indices(self, n: int, size: int) -> IntArray:
        """As R's `sample(n, size, replace = TRUE) - 1`.

        Parameters
        ----------
        n : int
            The draws are whole numbers from 0 to n - 1.
        size : int
            How many to draw.

        Returns
        -------
        numpy.ndarray
        """
        out = np.empty(check_integer(size, "size"), dtype=np.int64)
        twister.fill_indices(self.state, check_integer(n, "n", 1, _MAX_INTEGER), out)
        return out

    def without_replacement(self, n: int, size: int) -> IntArray:
        """As R's `sample(n, size) - 1`.

        Parameters
        ----------
        n : int
            The draws are whole numbers from 0 to n - 1.
        size : int
            How many to draw.

        Returns
        -------
        numpy.ndarray
        """
        left = np.arange(check_integer(n, "n", 1, _MAX_INTEGER), dtype=np.int64)
        out = np.empty(check_integer(size, "size", 0, n), dtype=np.int64)
        twister.fill_without_replacement(self.state, left, out)
        return out

    def beta_1_2(self, size: int) -> FloatArray:
        """As R's `rbeta(size, 1, 2)`: algorithm BC of Cheng (1978), which takes two uniforms a try.

        Parameters
        ----------
        size : int
            How many to draw.

        Returns
        -------
        numpy.ndarray
        """
        out = np.empty(0)
        # No more tries are made at once than values are lacking, so the stream never runs ahead.
        while (lacking := check_integer(size, "size") - out.size) > 0:
            first, second = self.uniform(2 * lacking).reshape(-1, 2).T
            kept = first[second <= 27 * first / (4 * (1 + first) ** 3)]
            out = np.concatenate([out, (1 - kept) / (1 + kept)])
        return out

    def binomial(self, n: int, p: float, size: int) -> IntArray:
        """As R's `rbinom(size, n, p)`.

        Parameters
        ----------
        n : int
            The number of trials.
        p : float
            The chance of success in each.
        size : int
            How many to draw.

        Returns
        -------
        numpy.ndarray
        """
        if not 0 <= check_number(p, "p") <= 1:
            raise ValueError(f"p must lie between 0 and 1, not {p:g}")
        out = np.empty(check_integer(size, "size"), dtype=np.int64)
        fill_binomial(self.state, check_integer(n, "n", 0, _MAX_INTEGER), float(p), out)
        return out

    def generator(self) -> np.random.Generator:
        """A NumPy generator, seeded by the next four words."""
        return np.random.default_rng(np.rint(self.uniform(4) * 2.0**32).astype(np.uint32))


class RStream(Stream):
    """The random numbers of R 3.6 or later after `set.seed(seed)`.

    Pass it as `rng` to get the very resamples that R would draw. It moves on as it is used.

    Parameters
    ----------
    seed : int
        R's seed.
    words_used : int, default 0
        How many 32-bit words have been drawn already. With the seed, it names a place in the stream.

    Examples
    --------
    >>> import tailcut
    >>> stream = tailcut.RStream(1)
    >>> stream.uniform(2).round(4).tolist()
    [0.2655, 0.3721]
    >>> stream
    RStream(1, words_used=2)
    """

    def __init__(self, seed: int, words_used: int = 0) -> None:
        self.seed = check_integer(seed, "seed", -_MAX_INTEGER, _MAX_INTEGER)
        # R keeps steps 52 to 675 of x -> a x + 1, modulo 2^32. Step k gives a^k x + a^(k-1) + ... + a + 1.
        powers = np.cumprod(np.full(51 + twister.BLOCK, 69069), dtype=np.uint32)
        lower = np.cumsum(powers, dtype=np.uint32) - powers + 1
        super().__init__((powers * np.uint32(self.seed % 2**32) + lower)[51:])
        self.skip(check_integer(words_used, "words_used", 0, _MAX_WORDS))

    def __repr__(self) -> str:
        return f"RStream({self.seed}, words_used={self.words_used})"


RandomSource = int | np.random.Generator | Stream | None


def as_stream(rng: RandomSource) -> Stream:
    """`rng` itself if it is a stream, or else a new one that a NumPy generator seeds. None means seed 1."""
    if isinstance(rng, Stream):
        return rng
    if rng is None or isinstance(rng, numbers.Integral):
        rng = np.random.default_rng(check_integer(DEFAULT_SEED if rng is None else rng, "rng"))
    if not isinstance(rng, np.random.Generator):
        raise ValueError(f"rng must be an integer, a NumPy Generator or an RStream, not {rng!r}")
    return Stream(rng.integers(2**32, size=twister.BLOCK, dtype=np.uint32))

"""Random streams for studies. A seed belongs to a replicate, so no value depends on how the work is split."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from tailcut.streams import RStream, Stream, as_stream

# A prime above the largest number of replicates, so that neighbouring seeds share no stream.
_SEED_STRIDE = 1_000_003


def fresh_generator(seed: int, *labels: str | int) -> np.random.Generator:
    """A NumPy generator for this seed and these labels, independent of that of any others."""
    text = "\x1f".join(map(str, (seed, *labels)))
    return np.random.default_rng(int.from_bytes(hashlib.sha256(text.encode()).digest()))


def fresh_stream(seed: int, *labels: str | int) -> Stream:
    """`fresh_generator`, as a stream."""
    return as_stream(fresh_generator(seed, *labels))


@dataclass(frozen=True)
class Seeding:
    """R's streams (`"r"`; with seed 0 they are the paper's) or NumPy's (`"fresh"`)."""

    stream: str = "r"
    seed: int = 0

    def start(self, scenario: Any, replicate: int, purpose: str = "sample") -> Stream:
        """A replicate's stream. As in the paper, R's starts at the same place for every purpose."""
        if self.stream == "fresh":
            return fresh_stream(self.seed, scenario.name, scenario.n, replicate, purpose)
        return self.r_stream(getattr(scenario, "r_seed", replicate))

    def r_stream(self, number: int) -> Stream:
        """R's stream after `set.seed(number)`, or another in its place if the study's seed is not 0."""
        return RStream((number + _SEED_STRIDE * self.seed) % 2**31)

"""The top-k rule on Exp(1) samples, whose true shape is 0, and RS/P on independent series."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from tailcut._types import FloatArray
from tailcut.errors import SelectionError
from tailcut.study.engine.laws import LAWS
from tailcut.study.engine.seeds import fresh_generator, fresh_stream
from tailcut.top_k.estimators import ESTIMATORS
from tailcut.top_k.segmentation import segment
from tailcut.top_k.stability import stable_stretch


def draw(n: int, number: int, seed: int) -> FloatArray:
    """A replicate's sample."""
    return LAWS["exponential"].sample(n, fresh_generator(seed, "top_k", "sample", n, number))


def choices(number: int, n: int, seed: int, n_permutations: int, alpha: float) -> Iterator[dict[str, Any]]:
    """A row for each estimator: k*, its estimate, and the estimates at two fixed k.

    Those are max(5, n / 500), which the paper cites from Vermaat and others (2003), and the last k.
    """
    falling = np.sort(draw(n, number, seed))[::-1]
    for estimator in ESTIMATORS:
        stream = fresh_stream(seed, "top_k", estimator, n, number)
        try:
            stretch = stable_stretch(falling, estimator, None, n_permutations, alpha, stream)
        except SelectionError:
            yield {"estimator": estimator}
            continue
        estimates = stretch.segmentation.series
        row = {"estimator": estimator, "k": stretch.k[stretch.start], "estimate": estimates[stretch.start]}
        row |= {"change_points": stretch.segmentation.changes.size, "at_last_k": estimates[-1]}
        yield row | {"at_vermaat_k": estimates[np.searchsorted(stretch.k, max(5, n // 500))]}


def alarm(number: int, law: str, length: int, seed: int, n_permutations: int, alpha: float) -> list[dict]:
    """Whether RS/P finds a change in independent values."""
    rng = fresh_generator(seed, "top_k", "independent", law, length, number)
    series, stream = getattr(rng, f"standard_{law}")(length), fresh_stream(seed, "top_k", law, length, number)
    return [{"alarm": segment(series, n_permutations, alpha, stream).changes.size > 0}]

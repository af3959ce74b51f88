"""The top-k rule on Exp(1) samples, whose true shape is 0, and RS/P on independent series."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tailcut._types import FloatArray
from tailcut.errors import SelectionError
from tailcut.study.seeds import fresh_generator, fresh_stream
from tailcut.top_k.estimators import ESTIMATORS
from tailcut.top_k.segmentation import segment
from tailcut.top_k.stability import stable_stretch


def draw(n: int, replicate: int, seed: int) -> FloatArray:
    """A replicate's sample."""
    return fresh_generator(seed, "top_k", "sample", n, replicate).standard_exponential(n)


def choices(
    n: int, replicates: Sequence[int], *, seed: int, n_permutations: int, alpha: float
) -> pd.DataFrame:
    """A row for each replicate and estimator: k*, its estimate, and the estimates at two fixed k.

    Those are max(5, n / 500), which the paper cites from Vermaat and others (2003), and the last k.
    """
    rows = []
    for replicate in replicates:
        falling = np.sort(draw(n, replicate, seed))[::-1]
        for estimator in ESTIMATORS:
            row: dict[str, object] = {"n": n, "replicate": replicate, "estimator": estimator}
            stream = fresh_stream(seed, "top_k", estimator, n, replicate)
            try:
                stretch = stable_stretch(falling, estimator, None, n_permutations, alpha, stream)
            except SelectionError:
                rows.append(row)
                continue
            estimates = stretch.segmentation.series
            row |= {"k": stretch.k[stretch.start], "estimate": estimates[stretch.start]}
            row |= {"change_points": stretch.segmentation.changes.size, "at_last_k": estimates[-1]}
            rows.append(row | {"at_vermaat_k": estimates[np.searchsorted(stretch.k, max(5, n // 500))]})
    return pd.DataFrame(rows)


def false_alarms(
    length: int, replicates: Sequence[int], *, seed: int, n_permutations: int, alpha: float
) -> pd.DataFrame:
    """A row for each replicate and law: whether RS/P finds a change in independent values."""
    rows = []
    for replicate in replicates:
        for law in ("normal", "exponential", "cauchy"):
            rng = fresh_generator(seed, "top_k", "independent", law, length, replicate)
            series = getattr(rng, f"standard_{law}")(length)
            found = segment(
                series, n_permutations, alpha, fresh_stream(seed, "top_k", law, length, replicate)
            )
            rows.append((law, length, replicate, found.changes.size > 0))
    return pd.DataFrame(rows, columns=["law", "length", "replicate", "alarm"])

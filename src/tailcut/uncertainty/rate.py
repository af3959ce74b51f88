"""Algorithm 1b of Murphy, Tawn and Varty: Algorithm 1 with a binomial number of excesses."""

import numpy as np
from numpy.typing import ArrayLike

from tailcut.errors import SelectionError
from tailcut.gpd import MIN_EXCESSES, GPDFit
from tailcut.streams import Stream
from tailcut.uncertainty.base import Draws, Interval, Request
from tailcut.uncertainty.parameter import at_threshold, refits


def interval(request: Request) -> Interval:
    """The interval that takes the threshold as known, but not the rate."""
    fit, count = request.choice.fit, request.n_simulations
    return Interval(draw(fit, request.probabilities, request.start(), count, request.as_published), count)


def draw(fit: GPDFit, probabilities: ArrayLike, stream: Stream, count: int, as_published: bool) -> Draws:
    """The draws of `count` simulations. The published form keeps the original rate in its levels."""
    sizes, rows, failures = [], [], {}
    for _ in range(count):
        size = int(stream.binomial(fit.n, fit.rate, 1)[0])
        if size >= MIN_EXCESSES:
            sizes.append(size)
            rows.append(refits(fit, size, 1, stream, as_published, as_published))
    if not rows:
        raise SelectionError(f"every drawn number of excesses was under {MIN_EXCESSES}")
    if len(rows) < count:
        failures[f"the drawn number of excesses was under {MIN_EXCESSES}"] = count - len(rows)
    rates = np.full(len(rows), fit.rate) if as_published else np.array(sizes) / fit.n
    return at_threshold(fit.threshold, rates, np.concatenate(rows), probabilities, failures)

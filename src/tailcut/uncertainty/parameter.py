"""Algorithm 1 of Murphy, Tawn and Varty: simulate excesses from the fit, and fit again."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from tailcut._types import FloatArray
from tailcut.gpd import GPDFit, return_level
from tailcut.kernels.parametric import refit_simulations
from tailcut.streams import Stream
from tailcut.uncertainty.base import Draws, Interval, Request


def interval(request: Request) -> Interval:
    """The interval that takes the threshold and the rate as known."""
    fit, count = request.choice.fit, request.n_simulations
    return Interval(draw(fit, request.probabilities, request.start(), count, request.as_published), count)


def draw(fit: GPDFit, probabilities: ArrayLike, stream: Stream, count: int, as_published: bool) -> Draws:
    """The draws of `count` simulations."""
    fits = refits(fit, fit.n_excesses, count, stream, as_published, as_published)
    return at_threshold(fit.threshold, np.full(count, fit.rate), fits, probabilities, {})


def refits(fit: GPDFit, size: int, count: int, stream: Stream, published: bool, simplex: bool) -> FloatArray:
    """The scale and shape fitted to each of `count` samples of this size from the fit."""
    out = np.empty((count, 2))
    refit_simulations(stream.state, size, fit.scale, fit.shape, published, simplex, out)
    return out


def at_threshold(
    threshold: float,
    rates: FloatArray,
    fits: FloatArray,
    probabilities: ArrayLike,
    failures: Mapping[str, int],
) -> Draws:
    """The draws that these rates and rows of (scale, shape) make, above one threshold."""
    scale, shape = fits.T
    levels = return_level(
        np.atleast_1d(probabilities), threshold, rates[:, None], scale[:, None], shape[:, None]
    )
    resample = np.zeros(rates.size, dtype=np.int64)
    return Draws(resample, np.full(rates.size, threshold), rates, scale, shape, levels, failures)

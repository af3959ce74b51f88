"""The loop of Algorithm 1: simulate excesses from a GPD, and fit again."""

import math

import numpy as np

from tailcut._types import FloatArray, WordArray
from tailcut.kernels import simd
from tailcut.kernels.basics import empty
from tailcut.kernels.compiler import kernel, step
from tailcut.kernels.fit import largest_of, log_likelihood_each, maximum_likelihood, nearest_maximum
from tailcut.kernels.lanes import WIDE, store, wide
from tailcut.kernels.simplex import IRREGULAR_SHAPE, simplex_fit
from tailcut.kernels.twister import fill_uniform

# Samples smaller than this can have a second maximum, so their fits always search the whole profile.
_SMALL_SAMPLE = 30


@step(exact=True, allocates=False)
def _invert(y: FloatArray, scale: float, shape: float) -> None:
    """Turn whole vectors of uniforms into excesses. In one loop, the CPU could not overlap the steps."""
    for i in range(0, y.size, WIDE):
        store(y, i, simd.log(1.0 - wide(y, i)))
    for i in range(0, y.size, WIDE):
        store(y, i, scale * simd.expm1(-shape * wide(y, i)) / shape)


@kernel
def refit_simulations(
    state: WordArray,
    size: int,
    scale: float,
    shape: float,
    as_published: bool,
    always_simplex: bool,
    out: FloatArray,
) -> None:
    """Fill each row of `out` with the scale and shape fitted to `size` new excesses.

    With `as_published`, irregular samples get the paper's simplex, and with `always_simplex` all do.
    """
    room = empty(size + -size % WIDE, np.float64)
    y = room[:size]
    shape = shape if abs(shape) > 1e-100 else 1e-100
    unit = scale if as_published else 1.0
    for b in range(out.shape[0]):
        fill_uniform(state, y)
        for i in range(size, room.size):
            room[i] = 0.5
        _invert(room, unit, shape)
        largest = largest_of(y)
        fitted_scale = fitted_shape = math.nan
        if size >= _SMALL_SAMPLE and not always_simplex:
            fitted_scale, fitted_shape = nearest_maximum(y, largest, shape / unit)
        if not (
            fitted_shape > IRREGULAR_SHAPE and log_likelihood_each(fitted_scale / largest, fitted_shape) > 0
        ):
            if as_published:
                fitted_scale, fitted_shape = simplex_fit(y, math.nan, math.nan, as_published)
            else:
                fitted_scale, fitted_shape, _ = maximum_likelihood(y)
        out[b, 0], out[b, 1] = fitted_scale * (scale / unit), fitted_shape

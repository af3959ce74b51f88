"""The GPD's distribution functions. They broadcast, and keep their accuracy as the shape nears 0."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tailcut._checks import check_number
from tailcut._types import FloatArray
from tailcut.streams import RandomSource, as_stream


def _parameters(scale: ArrayLike, shape: ArrayLike) -> tuple[FloatArray, FloatArray]:
    scale, shape = np.asarray(scale, dtype=np.float64), np.asarray(shape, dtype=np.float64)
    if np.any(scale <= 0):
        raise ValueError(f"scale must be positive, not {np.nanmin(scale):g}")
    return scale, shape


def _to_exponential(y: ArrayLike, scale: ArrayLike, shape: ArrayLike) -> FloatArray:
    """-log P(Y > y)."""
    scale, shape = _parameters(scale, shape)
    reduced = np.maximum(np.asarray(y, dtype=np.float64), 0) / scale
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(np.abs(shape) < 1e-200, reduced, np.log1p(np.maximum(shape * reduced, -1)) / shape)


def _from_exponential(value: FloatArray, scale: ArrayLike, shape: ArrayLike) -> Any:
    scale, shape = _parameters(scale, shape)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return (scale * np.where(np.abs(shape) < 1e-200, value, np.expm1(shape * value) / shape))[()]


def check_probabilities(p: ArrayLike) -> FloatArray:
    """`p` as an array of numbers from 0 to 1."""
    p = np.asarray(p, dtype=np.float64)
    if np.any(outside := (p < 0) | (p > 1)):
        raise ValueError(f"a probability must lie between 0 and 1, not {p[outside].flat[0]:g}")
    return p


def sf(y: ArrayLike, scale: ArrayLike, shape: ArrayLike) -> Any:
    """The survival function, P(Y > y).

    Parameters
    ----------
    y : array_like
        Excesses of the threshold.
    scale, shape : array_like
        The parameters. The scale must be positive.

    Returns
    -------
    float or numpy.ndarray
    """
    return np.exp(-_to_exponential(y, scale, shape))


def cdf(y: ArrayLike, scale: ArrayLike, shape: ArrayLike) -> Any:
    """The distribution function, P(Y <= y).

    Parameters
    ----------
    y : array_like
        Excesses of the threshold.
    scale, shape : array_like
        The parameters. The scale must be positive.

    Returns
    -------
    float or numpy.ndarray
    """
    return -np.expm1(-_to_exponential(y, scale, shape))


def logpdf(y: ArrayLike, scale: ArrayLike, shape: ArrayLike) -> Any:
    """The log of the density, which is -inf outside the support.

    Parameters
    ----------
    y : array_like
        Excesses of the threshold.
    scale, shape : array_like
        The parameters. The scale must be positive.

    Returns
    -------
    float or numpy.ndarray
    """
    scale, shape = _parameters(scale, shape)
    y = np.asarray(y, dtype=np.float64)
    with np.errstate(invalid="ignore"):
        decay = np.where((shape == -1) & ~np.isnan(y), 0, (1 + shape) * _to_exponential(y, scale, shape))
        return np.where((y < 0) | (shape * y < -scale), -np.inf, -np.log(scale) - decay)[()]


def pdf(y: ArrayLike, scale: ArrayLike, shape: ArrayLike) -> Any:
    """The density.

    Parameters
    ----------
    y : array_like
        Excesses of the threshold.
    scale, shape : array_like
        The parameters. The scale must be positive.

    Returns
    -------
    float or numpy.ndarray
    """
    return np.exp(logpdf(y, scale, shape))


def ppf(p: ArrayLike, scale: ArrayLike, shape: ArrayLike) -> Any:
    """The excess y with P(Y <= y) = p.

    Parameters
    ----------
    p : array_like
        Probabilities, from 0 to 1.
    scale, shape : array_like
        The parameters. The scale must be positive.

    Returns
    -------
    float or numpy.ndarray
    """
    with np.errstate(divide="ignore"):
        return _from_exponential(-np.log1p(-check_probabilities(p)), scale, shape)


def isf(p: ArrayLike, scale: ArrayLike, shape: ArrayLike) -> Any:
    """The excess y with P(Y > y) = p.

    Parameters
    ----------
    p : array_like
        Probabilities, from 0 to 1.
    scale, shape : array_like
        The parameters. The scale must be positive.

    Returns
    -------
    float or numpy.ndarray
    """
    with np.errstate(divide="ignore"):
        return _from_exponential(-np.log(check_probabilities(p)), scale, shape)


def sample(size: int, scale: float, shape: float, rng: RandomSource = None) -> FloatArray:
    """Random excesses, each the quantile of one uniform.

    Parameters
    ----------
    size : int
        How many to draw.
    scale, shape : float
        The parameters. The scale must be positive.
    rng : int, numpy.random.Generator or RStream, optional
        The source of random numbers. None means seed 1.

    Returns
    -------
    numpy.ndarray
    """
    scale, shape = check_number(scale, "scale"), check_number(shape, "shape")
    return ppf(as_stream(rng).uniform(size), scale, shape)


def return_level(
    probability: ArrayLike, threshold: ArrayLike, rate: ArrayLike, scale: ArrayLike, shape: ArrayLike
) -> Any:
    """The level that one observation exceeds with this probability, if it exceeds the threshold at this rate.

    A probability above the rate gives a level below the threshold, where the model does not apply.

    Parameters
    ----------
    probability : array_like
        The chance that one observation exceeds the level.
    threshold, rate : array_like
        The threshold, and the chance that one observation exceeds it.
    scale, shape : array_like
        The parameters. The scale must be positive.

    Returns
    -------
    float or numpy.ndarray
    """
    with np.errstate(divide="ignore"):
        rarity = np.log(check_probabilities(rate) / check_probabilities(probability))
    return np.asarray(threshold, dtype=np.float64) + _from_exponential(rarity, scale, shape)

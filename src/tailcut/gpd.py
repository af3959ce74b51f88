"""The generalised Pareto distribution of excesses, its fit, and return levels.

P(Y > y) = (1 + shape y / scale)^(-1 / shape), so a positive shape is a heavy tail. It is SciPy's `genpareto`
with `c=shape`. The distribution functions broadcast, and keep their accuracy as the shape nears 0.
"""

import math
import warnings
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tailcut._checks import check_number, check_sample, check_varies
from tailcut._types import FloatArray
from tailcut.errors import BoundaryWarning, SelectionError, TailcutWarning
from tailcut.kernels.fit import maximum_likelihood
from tailcut.kernels.simplex import simplex_fit
from tailcut.streams import RandomSource, as_stream

__all__ = ["GPDFit", "cdf", "fit_gpd", "isf", "logpdf", "pdf", "ppf", "return_level", "sample", "sf"]

MIN_EXCESSES = 2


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


def _probabilities(p: ArrayLike) -> FloatArray:
    p = np.asarray(p, dtype=np.float64)
    if np.any(outside := (p < 0) | (p > 1)):
        raise ValueError(f"a probability must lie between 0 and 1, not {p[outside].flat[0]:g}")
    return p


def sf(y: ArrayLike, scale: ArrayLike, shape: ArrayLike) -> Any:
    """P(Y > y)."""
    return np.exp(-_to_exponential(y, scale, shape))


def cdf(y: ArrayLike, scale: ArrayLike, shape: ArrayLike) -> Any:
    """P(Y <= y)."""
    return -np.expm1(-_to_exponential(y, scale, shape))


def logpdf(y: ArrayLike, scale: ArrayLike, shape: ArrayLike) -> Any:
    """The log of the density, which is -inf outside the support."""
    scale, shape = _parameters(scale, shape)
    y = np.asarray(y, dtype=np.float64)
    with np.errstate(invalid="ignore"):
        decay = np.where((shape == -1) & ~np.isnan(y), 0, (1 + shape) * _to_exponential(y, scale, shape))
        return np.where((y < 0) | (shape * y < -scale), -np.inf, -np.log(scale) - decay)[()]


def pdf(y: ArrayLike, scale: ArrayLike, shape: ArrayLike) -> Any:
    """The density."""
    return np.exp(logpdf(y, scale, shape))


def ppf(p: ArrayLike, scale: ArrayLike, shape: ArrayLike) -> Any:
    """The excess y with P(Y <= y) = p."""
    with np.errstate(divide="ignore"):
        return _from_exponential(-np.log1p(-_probabilities(p)), scale, shape)


def isf(p: ArrayLike, scale: ArrayLike, shape: ArrayLike) -> Any:
    """The excess y with P(Y > y) = p."""
    with np.errstate(divide="ignore"):
        return _from_exponential(-np.log(_probabilities(p)), scale, shape)


def sample(size: int, scale: float, shape: float, rng: RandomSource = None) -> FloatArray:
    """Random excesses, each the quantile of one uniform."""
    scale, shape = check_number(scale, "scale"), check_number(shape, "shape")
    return ppf(as_stream(rng).uniform(size), scale, shape)


def return_level(
    probability: ArrayLike, threshold: ArrayLike, rate: ArrayLike, scale: ArrayLike, shape: ArrayLike
) -> Any:
    """The level that one observation exceeds with this probability, if it exceeds the threshold at this rate.

    A probability above the rate gives a level below the threshold, where the model does not apply.
    """
    with np.errstate(divide="ignore"):
        rarity = np.log(_probabilities(rate) / _probabilities(probability))
    return np.asarray(threshold, dtype=np.float64) + _from_exponential(rarity, scale, shape)


@dataclass(frozen=True, eq=False)
class GPDFit:
    """A GPD fitted to the values above a threshold."""

    threshold: float
    scale: float
    shape: float
    n_excesses: int
    n: int
    """The size of the whole sample."""
    excesses: FloatArray = field(repr=False)
    """x - threshold for each x strictly above the threshold, in the sample's order."""
    at_boundary: bool = False
    """Whether the likelihood has no maximum with shape above -1."""

    @property
    def rate(self) -> float:
        """The share of the sample above the threshold."""
        return self.n_excesses / self.n

    @cached_property
    def log_likelihood(self) -> float:
        """The log-likelihood of the excesses."""
        return float(np.sum(logpdf(self.excesses, self.scale, self.shape)))

    @cached_property
    def covariance(self) -> FloatArray:
        """The inverse of the observed information for (scale, shape); NaN where it has none.

        Below a shape of -0.5 the estimates are not asymptotically normal, and it should not be trusted.
        """
        if not self.at_boundary and self.n_excesses:
            information = _observed_information(self.excesses / self.scale, self.shape)
            if information[0, 0] > 0 and np.linalg.det(information) > 0:
                return np.linalg.inv(information) * np.outer([self.scale, 1], [self.scale, 1])
        return np.full((2, 2), np.nan)

    @property
    def scale_se(self) -> float:
        """The standard error of the scale."""
        return math.sqrt(self.covariance[0, 0])

    @property
    def shape_se(self) -> float:
        """The standard error of the shape."""
        return math.sqrt(self.covariance[1, 1])

    def return_level(self, probability: ArrayLike) -> Any:
        """The level that one observation exceeds with this probability, which may not be above `rate`."""
        if np.any(_probabilities(probability) > self.rate * (1 + 1e-12)):
            raise ValueError(
                f"the probability of exceeding a level must be at most {self.rate:.3g}, that of exceeding "
                f"the threshold, not {np.nanmax(probability):g}: the fit says nothing below the threshold"
            )
        return return_level(probability, self.threshold, self.rate, self.scale, self.shape)


def _observed_information(y: FloatArray, shape: float) -> FloatArray:
    """Minus the Hessian of the log-likelihood in (scale, shape), at a scale of 1."""
    w = shape * y
    z = y / (1 + w)
    # The second derivative of log(1 + shape y) / shape. Its closed form cancels for small w.
    small = np.abs(w) < 0.01
    curve = np.empty_like(y)
    curve[small] = y[small] ** 3 * np.polyval(
        [(k + 1) * (k + 2) / (k + 3) for k in range(8, -1, -1)], -w[small]
    )
    ratio = shape * z[~small]
    curve[~small] = (2 * np.log1p(w[~small]) - 2 * ratio - ratio**2) / shape**3
    scale_scale = np.sum((1 + shape) * z * (2 - shape * z) - 1)
    scale_shape = np.sum((1 + shape) * z**2 - z)
    return np.array([[scale_scale, scale_shape], [scale_shape, np.sum(curve - z**2)]])


def fit_above(
    x: FloatArray, threshold: float, as_published: bool = False, start: tuple[float, float] | None = None
) -> GPDFit:
    """`fit_gpd` for a sample that is already checked, with no warning.

    With `as_published` it is the paper's simplex, which from a given `start` takes any number of excesses.
    """
    excesses = x[x > threshold] - threshold
    if excesses.size < MIN_EXCESSES and start is None:
        raise SelectionError(
            f"the threshold {threshold:g} leaves {excesses.size} of the {x.size} values above it (the "
            f"largest is {x.max():g}), and a fit needs at least {MIN_EXCESSES}"
        )
    if as_published:
        scale, shape = simplex_fit(excesses, *(start or (math.nan, math.nan)), True)
        at_boundary = shape <= -1
    else:
        scale, shape, at_boundary = maximum_likelihood(excesses)
    return GPDFit(float(threshold), scale, shape, excesses.size, x.size, excesses, at_boundary)


def _count_rounding_errors(fit: GPDFit) -> int:
    """How many excesses are tiny beside both the threshold and the other excesses, or 0 if under 1% are."""
    few = max(1, fit.n_excesses / 100)
    tiny = fit.excesses[fit.excesses < 2e-7 * abs(fit.threshold)]
    if tiny.size <= few:
        return 0
    count = np.count_nonzero(tiny < 1e-4 * np.quantile(fit.excesses, 0.9))
    return int(count) if count > few else 0


def warn_if_doubtful(fit: GPDFit) -> None:
    """Tell the caller of a public function if the fit is no maximum, or rests on rounding errors."""
    if count := _count_rounding_errors(fit):
        warnings.warn(
            f"{count} of the {fit.n_excesses} excesses differ from the threshold {fit.threshold:g} only by "
            "rounding errors, which distorts the fit: round the data to their real precision",
            TailcutWarning,
            stacklevel=3,
        )
    if fit.at_boundary:
        warnings.warn(
            f"the likelihood of the {fit.n_excesses} excesses of {fit.threshold:g} has no maximum with "
            f"shape above -1: the fit has shape {fit.shape:.3g}, ends at the largest value, and has no "
            "standard errors",
            BoundaryWarning,
            stacklevel=3,
        )


def fit_gpd(x: ArrayLike, threshold: float) -> GPDFit:
    """The maximum likelihood fit to the excesses of `x` over `threshold`.

    If the likelihood has no maximum with shape above -1, this warns and returns the fit at -1.
    """
    values = check_sample(x, minimum=MIN_EXCESSES)
    check_varies(values)
    fit = fit_above(values, check_number(threshold, "threshold"))
    warn_if_doubtful(fit)
    return fit

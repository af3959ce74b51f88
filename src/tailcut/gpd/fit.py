"""The maximum likelihood fit of a GPD to the values above a threshold."""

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
from tailcut.gpd.functions import check_probabilities, logpdf, return_level
from tailcut.kernels.fit import maximum_likelihood
from tailcut.kernels.simplex import simplex_fit

MIN_EXCESSES = 2


@dataclass(frozen=True, eq=False)
class GPDFit:
    """A GPD fitted to the values above a threshold.

    Attributes
    ----------
    threshold, scale, shape : float
        The model. A positive shape is a heavy tail.
    n_excesses, n : int
        How many values lie above the threshold, and how many the whole sample has.
    excesses : numpy.ndarray
        x - threshold for each x strictly above the threshold, in the sample's order.
    at_boundary : bool
        Whether the likelihood has no maximum with shape above -1.

    Examples
    --------
    >>> import tailcut
    >>> fit = tailcut.fit_gpd(tailcut.datasets.nidd(), threshold=70)
    >>> fit.n_excesses, round(fit.rate, 2)
    (138, 0.9)
    """

    threshold: float
    scale: float
    shape: float
    n_excesses: int
    n: int
    excesses: FloatArray = field(repr=False)
    at_boundary: bool = False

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
        """The level that one observation exceeds with this probability.

        Parameters
        ----------
        probability : array_like
            At most `rate`, since the fit says nothing below the threshold.

        Returns
        -------
        float or numpy.ndarray
        """
        if np.any(check_probabilities(probability) > self.rate * (1 + 1e-12)):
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
    """Fit a generalised Pareto distribution (GPD) by maximum likelihood to the values above a threshold.

    Parameters
    ----------
    x : array_like
        Independent, finite values. They are not changed.
    threshold : float
        At least two values must lie strictly above it.

    Returns
    -------
    GPDFit

    Warns
    -----
    BoundaryWarning
        If the likelihood has no maximum with shape above -1. The fit at -1 is returned.
    TailcutWarning
        If many excesses are only rounding errors.

    Examples
    --------
    >>> import tailcut
    >>> fit = tailcut.fit_gpd(tailcut.datasets.nidd(), threshold=70)
    >>> print(f"shape {fit.shape:.2f}, standard error {fit.shape_se:.2f}")
    shape 0.32, standard error 0.11
    """
    values = check_sample(x, minimum=MIN_EXCESSES)
    check_varies(values)
    fit = fit_above(values, check_number(threshold, "threshold"))
    warn_if_doubtful(fit)
    return fit

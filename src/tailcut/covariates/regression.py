"""The generalised Pareto regression of excesses on covariates: Minkah and de Wet, equations (2) and (3)."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.linalg import block_diag
from scipy.special import exprel, ndtr, ndtri

from tailcut._checks import check_number, check_numbers, check_probability
from tailcut._types import BoolArray, FloatArray
from tailcut.covariates.model import STATUSES, Link, Model, make_model
from tailcut.covariates.rate import Rate, fit_rate
from tailcut.covariates.terms import Data, check_data
from tailcut.covariates.thresholds import (
    CovariateThreshold,
    Curve,
    check_form,
    given_threshold,
    threshold_for,
)
from tailcut.errors import BoundaryWarning, SelectionError, TailcutWarning

if TYPE_CHECKING:
    from matplotlib.axes import Axes

EXCESSES_PER_COEFFICIENT = 10  # with fewer, normal standard errors deserve a warning

_FAILURES = {
    "shape_minus_one": "the likelihood has no maximum with the shape above -1 at every excess",
    "not_converged": "the search for the likelihood's maximum did not converge",
    "collinear": "the covariates do not vary enough among the excesses to tell their effects apart",
}


@dataclass(frozen=True, eq=False)
class GPDRegression:
    """A fitted regression. Standard errors are from the observed information, given the threshold.

    Attributes
    ----------
    threshold : CovariateThreshold
        The curve above which the excesses lie.
    n, n_excesses : int
        How many values there are in all, and above the curve.
    scale_link, shape_link : str
        As they were given to `fit_regression`.
    log_likelihood : float
        That of the excesses.
    at_boundary : bool
        Whether, under the log link, the shape is zero for some or all of the excesses. There are then no
        standard errors.
    """

    threshold: CovariateThreshold
    n: int
    n_excesses: int
    scale_link: str
    shape_link: str
    log_likelihood: float
    at_boundary: bool
    _data: Data = field(repr=False)
    _model: Model = field(repr=False)
    _estimates: FloatArray = field(repr=False)
    _covariance: FloatArray = field(repr=False)
    _degree: int = field(repr=False)

    @property
    def coefficients(self) -> pd.DataFrame:
        """The columns parameter, term, estimate (on the link's scale), se, and Wald's p_value for zero."""
        covariance = self.covariance
        estimate, se = self._to_original @ self._estimates, np.sqrt(np.diag(covariance))
        labels = covariance.index.to_frame(index=False)
        return labels.assign(estimate=estimate, se=se, p_value=2 * ndtr(-np.abs(estimate / se)))

    @property
    def covariance(self) -> pd.DataFrame:
        """The coefficients' covariance, indexed both ways by parameter and term."""
        labels = [("scale", term) for term in self._model.scale_terms.labels]
        labels += [("shape", term) for term in self._model.shape_terms.labels]
        index = pd.MultiIndex.from_tuples(labels, names=["parameter", "term"])
        return pd.DataFrame(self._to_original @ self._covariance @ self._to_original.T, index, index)

    @property
    def residuals(self) -> FloatArray:
        """The excesses, transformed so that they are standard exponential if the model holds."""
        design = self._model.design(self._data.x[:, self._exceeds])
        z = self.threshold.residuals[self._exceeds] / self._predict("scale", design)[0]
        t = z * self._predict("shape", design)[0]
        return z * np.divide(np.log1p(t), t, out=np.ones_like(t), where=t != 0)

    def parameters(self, at: Any, *, confidence_level: float = 0.95) -> pd.DataFrame:
        """The threshold, the chance of exceeding it, the scale and the shape at some points.

        Parameters
        ----------
        at : array_like, DataFrame or dict
            New values of the covariates, in any form that `fit_threshold` takes.
        confidence_level : float, default 0.95
            The coverage of each interval.

        Returns
        -------
        pandas.DataFrame
            A row for each point: `threshold`, `rate`, and `scale` and `shape`, each with `_se`, `_lower` and
            `_upper`. `extrapolated` marks a point at which some covariate is outside its range among the
            excesses.
        """
        points, z = self._data.points(at), normal_limit(confidence_level)
        columns: dict[str, Any] = {
            "threshold": self.threshold(points.T),
            "rate": self._rate.predict(points)[0],
        }
        for name in ("scale", "shape"):
            labels = name, f"{name}_se", f"{name}_lower", f"{name}_upper"
            columns.update(zip(labels, self._predict(name, self._model.design(points), z), strict=True))
        return self._data.table(
            points, {**columns, "extrapolated": self._data.outside(points, self._exceeds)}
        )

    def quantiles(self, at: Any, probabilities: Any, *, confidence_level: float = 0.95) -> pd.DataFrame:
        """The levels that y exceeds with some probabilities, at some points.

        The limits are the delta method's, and allow for the error in the rate. The model says nothing of a
        level under the threshold: that is NaN, with a warning.

        Parameters
        ----------
        at : array_like, DataFrame or dict
            New values of the covariates, in any form that `fit_threshold` takes.
        probabilities : array_like
            The chances that y exceeds each level.
        confidence_level : float, default 0.95
            The coverage of each interval.

        Returns
        -------
        pandas.DataFrame
            A row for each point and probability: the covariates, `probability`, `estimate`, `se`, `lower`,
            `upper` and `extrapolated`.
        """
        given = check_numbers(probabilities, "probabilities")
        chances = [check_probability(chance, "probabilities") for chance in given]
        points = self._data.points(at)
        probability, points = np.tile(chances, points.shape[1]), np.repeat(points, len(chances), axis=1)
        columns = self._levels(points, probability, confidence_level)
        missing = int(np.isnan(columns["estimate"]).sum())
        if missing:
            message = (
                f"{missing} of {probability.size} quantiles are not estimated: they lie under the threshold, "
                "or the scale is not positive there. A probability is the chance of exceeding the level, "
                "such as 0.01"
            )
            warnings.warn(message, TailcutWarning, stacklevel=2)
        columns = {
            "probability": probability,
            **columns,
            "extrapolated": self._data.outside(points, self._exceeds),
        }
        return self._data.table(points, columns)

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        covariate: str | None = None,
        probabilities: Any = (0.01,),
        confidence_level: float = 0.95,
    ) -> "Axes":
        """Draw the data, the threshold and conditional quantiles against one covariate.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.
        covariate : str, optional
            The covariate on the horizontal axis, by default the first. The others are at their medians.
        probabilities : array_like
            The chances that y exceeds each level.
        confidence_level : float, default 0.95
            The coverage of each interval.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from tailcut.plots.covariates import regression_plot

        return regression_plot(
            self, ax=ax, covariate=covariate, probabilities=probabilities, confidence_level=confidence_level
        )

    def _levels(
        self, points: FloatArray, probability: FloatArray, confidence_level: float
    ) -> dict[str, FloatArray]:
        design, z = self._model.design(points), normal_limit(confidence_level)
        scale, shape = self._predict("scale", design)[0], self._predict("shape", design)[0]
        rate, rate_variance = self._rate.predict(points)
        with np.errstate(all="ignore"):
            depth = np.log(np.where((probability <= rate) & (scale > 0), rate / probability, np.nan))
            t = shape * depth
            excess = scale * depth * exprel(t)
            exprel_slope = np.where(np.abs(t) < 1e-4, 1 / 2 + t / 3, (np.exp(t) - exprel(t)) / t)
            by_scale = excess if self.scale_link == "log" else excess / scale
            by_shape = scale * depth**2 * exprel_slope * (shape if self.shape_link == "log" else 1)
            split = self._model.split
            gradient = np.vstack([design[:split] * by_scale, design[split:] * by_shape])
            variance = np.einsum("im,ij,jm->m", gradient, self._covariance, gradient)
            se = np.sqrt(variance + (scale * np.exp(t)) ** 2 * rate_variance)
            # Symmetric in log(excess + scale): skewed far out, yet sound at the threshold.
            estimate, size = self.threshold(points.T) + excess, excess + scale
            lower, upper = (estimate + size * np.expm1(side * z * se / size) for side in (-1, 1))
        return {"estimate": estimate, "se": se, "lower": lower, "upper": upper}

    def _predict(self, parameter: str, design: FloatArray, z: float = 0.0) -> tuple[FloatArray, ...]:
        return self._model.predict(parameter, design, self._estimates, self._covariance, z)

    @property
    def _exceeds(self) -> BoolArray:
        return self.threshold.residuals > 0

    @property
    def _to_original(self) -> FloatArray:
        return block_diag(self._model.scale_terms.to_original(), self._model.shape_terms.to_original())

    @cached_property
    def _rate(self) -> Rate:
        # One degree more than the curve, since what the curve misses shows in the rate.
        return fit_rate(self._data, self._exceeds, self._degree + 1)


def normal_limit(confidence_level: Any) -> float:
    """How many standard errors either side make an interval of this level."""
    return float(ndtri((1 + check_probability(confidence_level, "confidence_level")) / 2))


def fit_regression(
    y: Any,
    covariates: Any,
    threshold: Curve | float = "quantile",
    *,
    n_excesses: int | None = None,
    level: float | None = None,
    degree: int = 1,
    log_response: bool = False,
    scale_covariates: Sequence[str] | None = None,
    shape_covariates: Sequence[str] | None = None,
    scale_link: Link = "log",
    shape_link: Link = "identity",
) -> GPDRegression:
    """Set a threshold, and fit its excesses by a GPD whose scale and shape depend on the covariates.

    Parameters
    ----------
    y, covariates
        As in `fit_threshold`.
    threshold : {"quantile", "expectile", "constant"} or float, default "quantile"
        A method of `fit_threshold`, or a constant height.
    n_excesses, level, degree, log_response
        As in `fit_threshold`.
    scale_covariates, shape_covariates : sequence of str, optional
        The covariates in each linear predictor. By default all; `[]` makes the parameter constant.
    scale_link : {"log", "identity"}, default "log"
        The function of the scale that is linear in them.
    shape_link : {"identity", "log"}, default "identity"
        The same for the shape. Minkah and de Wet's is "log", which suits heavy tails only.

    Returns
    -------
    GPDRegression

    Raises
    ------
    SelectionError
        If the fit has any status but "ok" or "shape_zero": see `ShapePath`.

    Warns
    -----
    BoundaryWarning
        If the status is "shape_zero". The fit is returned without standard errors.
    """
    data = check_data(y, covariates)
    model = make_model(data, scale_covariates, shape_covariates, scale_link, shape_link)
    degree, log_response = check_form(data, degree, log_response)
    if isinstance(threshold, str):
        curve = threshold_for(data, threshold, n_excesses, level, degree, log_response)
    elif n_excesses is None and level is None:
        curve = given_threshold(data, check_number(threshold, "threshold"))
    else:
        raise ValueError(f"the threshold is given as {threshold!r}, so n_excesses and level cannot be")
    if curve.n_excesses < model.minimum:
        raise SelectionError(
            f"too few excesses: the threshold leaves {curve.n_excesses}, "
            f"and {model.size} coefficients need at least {model.minimum}"
        )
    design, status = model.design(data.x), "collinear"
    if model.is_identified(design[:, curve.residuals > 0]):
        statuses, estimates, covariances, likelihoods = model.fit(curve.residuals[None, :], design)
        status = STATUSES[statuses[0]]
    if status in _FAILURES:
        raise SelectionError(
            f"{_FAILURES[status]}: use more excesses than {curve.n_excesses:,}, "
            "or fewer terms, such as a constant shape"
        )
    fit = GPDRegression(
        threshold=curve,
        n=data.y.size,
        n_excesses=curve.n_excesses,
        scale_link=scale_link,
        shape_link=shape_link,
        log_likelihood=float(likelihoods[0]),
        at_boundary=status == "shape_zero",
        _data=data,
        _model=model,
        _estimates=estimates[0],
        _covariance=covariances[0],
        _degree=degree,
    )
    _warn_of_doubts(fit, design[:, curve.residuals > 0])
    return fit


def _warn_of_doubts(fit: GPDRegression, design: FloatArray) -> None:
    if fit.at_boundary:
        message = (
            "under the log link the shape falls to zero for some or all of the excesses: there are no "
            "standard errors, and the fit must not be extrapolated. The tail may be light: try the identity "
            "link for the shape"
        )
        warnings.warn(message, BoundaryWarning, stacklevel=3)
    lowest = fit._predict("shape", design)[0].min()
    if lowest < -0.5:
        message = f"the shape falls to {lowest:.2f}, and standard errors are unreliable below -0.5"
        warnings.warn(message, TailcutWarning, stacklevel=3)
    if fit.n_excesses < EXCESSES_PER_COEFFICIENT * len(design):
        message = (
            f"{fit.n_excesses} excesses are few for {len(design)} coefficients: standard errors are rough"
        )
        warnings.warn(message, TailcutWarning, stacklevel=3)

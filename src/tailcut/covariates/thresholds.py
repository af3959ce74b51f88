"""Constant, regression quantile and regression expectile thresholds: Minkah and de Wet, Section 2."""

import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, get_args

import numpy as np
import pandas as pd

from tailcut._checks import check_choice, check_flag, check_integer, check_probability
from tailcut._types import FloatArray, IntArray
from tailcut.covariates.terms import Data, Terms, check_data, make_terms
from tailcut.errors import SelectionError, TailcutWarning
from tailcut.kernels.expectiles import expectile_curves
from tailcut.kernels.regression_quantiles import quantile_curves

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Curve = Literal["constant", "quantile", "expectile"]
METHODS: tuple[Curve, ...] = get_args(Curve)
MAX_DEGREE = 5
DEFAULT_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class CovariateThreshold:
    """A threshold u(x). Call it with values of the covariates to get its height there.

    Attributes
    ----------
    method : str
        "constant", "quantile" or "expectile".
    level : float
        The quantile's or expectile's p. For a constant, the share of the data not above it.
    n_excesses : int
        How many values lie strictly above the curve.
    log_response : bool
        Whether the curve was fitted to log y.
    residuals : numpy.ndarray
        y - u(x), exactly zero for a point on the curve.
    """

    method: str
    level: float
    n_excesses: int
    log_response: bool
    residuals: FloatArray = field(repr=False)
    _data: Data = field(repr=False)
    _terms: Terms = field(repr=False)
    _curve: FloatArray = field(repr=False)

    @property
    def coefficients(self) -> pd.Series:
        """The coefficients of u(x), or of log u(x) with `log_response`."""
        return pd.Series(self._terms.to_original() @ self._curve, index=self._terms.labels, name="threshold")

    def __call__(self, at: Any) -> FloatArray:
        height = self._curve @ self._terms.design(self._data.points(at))
        return np.exp(height) if self.log_response else height

    def plot(self, ax: "Axes | None" = None, *, covariate: str | None = None) -> "Axes":
        """Draw the data and the threshold against one covariate.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.
        covariate : str, optional
            The covariate on the horizontal axis, by default the first. The others are at their medians.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from tailcut.plots.covariates import threshold_curve_plot

        return threshold_curve_plot(self, ax=ax, covariate=covariate)


def fit_threshold(
    y: Any,
    covariates: Any,
    method: Curve = "quantile",
    *,
    n_excesses: int | None = None,
    level: float | None = None,
    degree: int = 1,
    log_response: bool = False,
) -> CovariateThreshold:
    """Fit a threshold that depends on covariates.

    Parameters
    ----------
    y : array_like
        The response.
    covariates : array_like, DataFrame or dict
        A vector, a matrix, or up to 30 named numeric columns. Give a factor as indicator columns, and a
        product, a harmonic or a power as a column of its own. Series must share one index.
    method : {"quantile", "expectile", "constant"}, default "quantile"
        A regression quantile, solved exactly by the simplex method; a regression expectile, by asymmetric
        least squares; or the (k + 1)-th largest value. On heavy tails use an expectile only with
        `log_response`, since a few huge values tilt it otherwise.
    n_excesses : int, optional
        The paper's k: the curve's level is set to leave this many values strictly above it. By default a
        tenth of the data.
    level : float, optional
        The quantile's or expectile's level p, in place of `n_excesses`.
    degree : int, default 1
        The curve is a polynomial of this degree, up to 5, in each covariate, without products.
    log_response : bool, default False
        Whether to fit the curve to log y. The excesses are still y - u(x).

    Returns
    -------
    CovariateThreshold

    Warns
    -----
    TailcutWarning
        If ties, or for an expectile values within about 1e-8 of a tie, leave fewer than k values above the
        curve. There are never more.
    """
    return threshold_for(check_data(y, covariates), method, n_excesses, level, degree, log_response)


def threshold_for(
    data: Data, method: str, n_excesses: int | None, level: float | None, degree: int, log_response: bool
) -> CovariateThreshold:
    """`fit_threshold`, on checked data."""
    method = check_choice(method, "threshold method", METHODS)
    degree, log_response = check_form(data, degree, log_response)
    terms = make_terms(data, 0 if method == "constant" else degree)
    if level is None:
        wanted = max(1, round(DEFAULT_SHARE * data.y.size)) if n_excesses is None else n_excesses
        count, level = check_integer(wanted, "n_excesses", 1, data.y.size - len(terms.labels)), np.nan
    elif n_excesses is None:
        count, level = 0, check_probability(level, "level")
    else:
        raise ValueError("give n_excesses or level, not both")
    levels, curves, residuals = threshold_curves(
        data.y, terms.design(data.x), method, np.array([count]), log_response, level
    )
    if np.isnan(levels[0]):
        goal = f"that leaves k = {count:,} values above it" if count else f"at level {level:g}"
        raise SelectionError(f"found no regression {method} {goal}: try another, or a lower degree")
    found = int((residuals > 0).sum())
    if found < count:
        message = f"ties leave {found:,} excesses of the {method} threshold, not the {count:,} asked for"
        warnings.warn(message, TailcutWarning, stacklevel=3)
    logged = log_response and method != "constant"
    return CovariateThreshold(method, float(levels[0]), found, logged, residuals[0], data, terms, curves[0])


def given_threshold(data: Data, height: float) -> CovariateThreshold:
    """A constant threshold at a height of the user's choosing."""
    found = int((data.y > height).sum())
    level, terms = 1 - found / data.y.size, make_terms(data, 0)
    return CovariateThreshold(
        "constant", level, found, False, data.y - height, data, terms, np.array([height])
    )


def check_form(data: Data, degree: Any, log_response: Any) -> tuple[int, bool]:
    """Check the options that set the curve's form."""
    if check_flag(log_response, "log_response") and data.y.min() <= 0:
        raise ValueError(f"log_response needs a positive response, but its least value is {data.y.min():g}")
    return check_integer(degree, "degree", 1, MAX_DEGREE), bool(log_response)


def threshold_curves(
    y: FloatArray,
    design: FloatArray,
    method: str,
    counts: IntArray,
    log_response: bool,
    level: float = np.nan,
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Levels, coefficients and residuals, a row a count. A count of zero asks for the curve at `level`.

    Where no curve is found the level and the residuals are NaN. A constant ignores the design and the log.
    """
    if method == "constant":
        heights = np.sort(y)[::-1][counts] if counts.all() else np.quantile(y, [level], method="inverted_cdf")
        residuals = y - heights[:, None]
        return (residuals <= 0).mean(axis=1), heights[:, None], residuals
    response = np.log(y) if log_response else y
    centre = np.median(response)
    unit = np.abs(response - centre).mean()
    solve = quantile_curves if method == "quantile" else expectile_curves
    levels, curves, residuals = solve((response - centre) / unit, design, counts, level)
    curves *= unit
    curves[:, 0] += centre
    residuals *= unit
    residuals[np.isnan(levels)] = np.nan
    return levels, curves, -y * np.expm1(-residuals) if log_response else residuals

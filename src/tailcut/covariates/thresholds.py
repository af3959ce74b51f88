"""Constant, regression quantile and regression expectile thresholds: Minkah and de Wet, Section 2."""

import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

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

METHODS = ("constant", "quantile", "expectile")
MAX_DEGREE = 5
DEFAULT_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class CovariateThreshold:
    """A threshold u(x). Call it with values of the covariates to get its height there.

    `level` is the quantile's or expectile's p; for a constant, the share of the data not above it.
    `residuals` is y - u(x), exactly zero for a point on the curve.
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
        """The data and the threshold against one covariate, by default the first."""
        from tailcut.plots.covariates import threshold_curve_plot

        return threshold_curve_plot(self, ax=ax, covariate=covariate)


def fit_threshold(
    y: Any,
    covariates: Any,
    method: str = "quantile",
    *,
    n_excesses: int | None = None,
    level: float | None = None,
    degree: int = 1,
    log_response: bool = False,
) -> CovariateThreshold:
    """A "constant", "quantile" or "expectile" threshold with `n_excesses` (k) values strictly above it.

    The default is a tenth of the data. Give `level` (p) instead for the curve at that level. The curve is a
    polynomial of this `degree` in each covariate, fitted to y, or to log y with `log_response`. Ties can
    leave fewer than k values above, with a warning, but never more.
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

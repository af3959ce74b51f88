"""Plots of thresholds and tails that depend on covariates."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from tailcut._checks import check_choice, check_integer, check_probability
from tailcut._types import FloatArray
from tailcut.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, get_axes

if TYPE_CHECKING:
    from tailcut.covariates import CovariateThreshold, GPDRegression, ShapePath
    from tailcut.covariates.terms import Data

__all__ = ["regression_plot", "regression_residual_plot", "shape_path_plot", "threshold_curve_plot"]

THRESHOLD_STYLES: dict[str, dict[str, Any]] = {
    "constant": {"color": BLACK, "linestyle": "-"},
    "quantile": {"color": BLUE, "linestyle": "--"},
    "expectile": {"color": VERMILION, "linestyle": "-."},
}
_WILD_SHAPE = 5.0  # the log link can give far more, beyond the excesses; such values run off the axis
_LEVEL_COLOURS = (GREEN, PURPLE, ORANGE, SKY)


def threshold_curve_plot(
    *thresholds: "CovariateThreshold", ax: Axes | None = None, covariate: str | None = None
) -> Axes:
    """The data against one covariate, under one or more of their thresholds.

    Parameters
    ----------
    *thresholds : CovariateThreshold
        If there is only one, its excesses are marked.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.
    covariate : str, optional
        The covariate on the horizontal axis, by default the first. The others are at their medians.

    Returns
    -------
    matplotlib.axes.Axes
    """
    if not thresholds:
        raise ValueError("give at least one threshold to plot")
    data = thresholds[0]._data
    row, points = _sweep(data, covariate)
    ax = get_axes(ax)
    dots: dict[str, Any] = {"s": 7, "linewidths": 0, "rasterized": True}
    marked = (thresholds[0].residuals > 0) & (len(thresholds) == 1)
    ax.scatter(data.x[row, ~marked], data.y[~marked], color=GREY, alpha=0.45, **dots)
    if marked.any():
        ax.scatter(
            data.x[row, marked], data.y[marked], color=BLACK, label=f"{marked.sum():,} excesses", **dots
        )
    for threshold in thresholds:
        label = f"{threshold.method} threshold"
        if threshold.method != "constant":
            label += f", p = {threshold.level:.3g}" if threshold.level < 0.999 else ", p > 0.999"
        ax.plot(points[row], threshold(points.T), label=label, **THRESHOLD_STYLES[threshold.method])
    others = " (curves: other covariates at their medians)" if len(data.names) > 1 else ""
    ax.set_xlabel(data.names[row] + others, parse_math=False)
    ax.set_ylabel(data.response, parse_math=False)
    ax.legend()
    return ax


def regression_plot(
    fit: "GPDRegression",
    *,
    ax: Axes | None = None,
    covariate: str | None = None,
    probabilities: Any = (0.01,),
    confidence_level: float = 0.95,
) -> Axes:
    """The data, the threshold, and conditional quantiles with pointwise bands.

    The axis is logarithmic if the levels would dwarf the data.

    Parameters
    ----------
    fit : GPDRegression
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
    chances = [check_probability(chance, "probabilities") for chance in np.atleast_1d(probabilities).tolist()]
    ax = threshold_curve_plot(fit.threshold, ax=ax, covariate=covariate)
    row, points = _sweep(fit._data, covariate)
    bands = []
    for number, chance in enumerate(chances):
        levels = fit._levels(points, np.array(chance), confidence_level)
        colour = _LEVEL_COLOURS[number % len(_LEVEL_COLOURS)]
        ax.plot(points[row], levels["estimate"], color=colour, label=f"exceeded with probability {chance:g}")
        bands.append((levels["lower"], levels["upper"], colour))
    if fit._data.y.min() > 0 and ax.get_ylim()[1] > 3 * fit._data.y.max():
        ax.set_yscale("log")
    limits = ax.get_ylim()
    for lower, upper, colour in bands:
        ax.fill_between(points[row], lower, upper, color=colour, alpha=0.15, linewidth=0)
    ax.set_ylim(limits)
    ax.legend()
    return ax


def regression_residual_plot(fit: "GPDRegression", *, ax: Axes | None = None) -> Axes:
    """The residuals against exponential quantiles, with a pointwise 95% band that ignores the fitting.

    Parameters
    ----------
    fit : GPDRegression
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    from scipy.stats import beta

    ax = get_axes(ax)
    residuals = np.sort(fit.residuals)
    ranks = np.arange(1, residuals.size + 1)
    expected = -np.log1p(-ranks / (ranks.size + 1))
    lower, upper = -np.log1p(-beta.ppf([[0.025], [0.975]], ranks, ranks[::-1]))
    ax.fill_between(expected, lower, upper, color=GREY, alpha=0.2, linewidth=0, label="pointwise 95% band")
    ax.plot(expected, expected, color=GREY)
    ax.plot(expected, residuals, "o", color=BLUE, markersize=2.5, rasterized=True)
    ax.set(xlabel="Exponential quantile", ylabel="Transformed excess")
    ax.legend()
    return ax


def shape_path_plot(path: "ShapePath", *, ax: Axes | None = None, point: int = 0) -> Axes:
    """The shape against k at one point, by threshold.

    A cross marks a fit whose shape is zero at some excesses, and a gap one with no estimate.

    Parameters
    ----------
    path : ShapePath
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.
    point : int, default 0
        The row of `points`.

    Returns
    -------
    matplotlib.axes.Axes
    """
    point = check_integer(point, "point", 0, len(path.points) - 1)
    ax = get_axes(ax)
    table = path.table[path.table["point"] == point]
    curves = [(table[table["method"] == method], method) for method in THRESHOLD_STYLES]
    curves = [(rows, method) for rows, method in curves if len(rows)]
    for rows, method in curves:
        style = THRESHOLD_STYLES[method]
        ax.plot(rows["k"], rows["shape"], label=method, marker=".", **style)
        limit = rows[rows["status"] == "shape_zero"]
        ax.plot(limit["k"], limit["shape"], "x", color=style["color"], markersize=5)
    # A few bands are vast: the axis shows the estimates and a typical band.
    if table["lower"].notna().any():
        ax.update_datalim([(table["k"].min(), table[side].median()) for side in ("lower", "upper")])
        ax.autoscale_view()
    limits = ax.get_ylim()
    if limits[1] > _WILD_SHAPE > table["shape"].min():
        tame = table["shape"][table["shape"] < _WILD_SHAPE]
        limits = min(tame.min(), 0.0) - 0.05, 1.2 * max(tame.max(), 0.5)
    for rows, method in curves:
        colour = THRESHOLD_STYLES[method]["color"]
        ax.fill_between(rows["k"], rows["lower"], rows["upper"], color=colour, alpha=0.1, linewidth=0)
    title = ", ".join(f"{name} = {value:.4g}" for name, value in path.points.iloc[point].items())
    ax.set(xlabel="Number of excesses, k", ylabel="Shape", ylim=limits)
    ax.set_title(title, parse_math=False)
    ax.legend()
    return ax


def _sweep(data: "Data", covariate: str | None) -> tuple[int, FloatArray]:
    """The covariate's row, and points that cross its range with the others at their medians."""
    row = 0 if covariate is None else data.names.index(check_choice(covariate, "covariate", data.names))
    points = np.repeat(np.median(data.x, axis=1, keepdims=True), 200, axis=1)
    points[row] = np.linspace(data.x[row].min(), data.x[row].max(), 200)
    return row, points

"""Plots of a fitted tail: quantile against quantile, and return levels."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from tailcut.diagnostics import check_kind, quantile_quantile, return_level_curve
from tailcut.gpd import GPDFit
from tailcut.plots.style import BLACK, BLUE, GREY, get_axes
from tailcut.uncertainty.levels import ReturnLevels

_BANDS = {
    "parameter": "threshold taken as known",
    "rate": "allowing for the exceedance rate",
    "threshold": "allowing for the threshold",
    "averaged": "averaged over thresholds",
}


def qq_plot(fit: GPDFit, *, confidence_level: float = 0.95, ax: Axes | None = None) -> Axes:
    """The observations above the threshold against the fitted quantiles, with a pointwise tolerance band.

    Parameters
    ----------
    fit : GPDFit
        The fit to check.
    confidence_level : float, default 0.95
        The coverage of the band at each point.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    table = quantile_quantile(fit, confidence_level=confidence_level)
    ax = get_axes(ax)
    band = f"{100 * confidence_level:g}% tolerance band"
    ax.fill_between(table["model"], table["lower"], table["upper"], color=BLUE, alpha=0.2, lw=0, label=band)
    ax.plot(table["model"], table["model"], color=GREY, linewidth=1, label="Perfect fit")
    ax.plot(table["model"], table["observed"], "o", color=BLACK, markersize=2.5, label="Observations")
    # A heavy tail's band ends far above the data, and would flatten them.
    bottom, top = fit.threshold, max(table["model"].max(), table["observed"].max())
    if table["upper"].max() - bottom > 2.5 * (top - bottom):
        ax.set_ylim(bottom - 0.1 * (top - bottom), bottom + 2.5 * (top - bottom))
    ax.set(xlabel="Model quantile", ylabel="Sample quantile")
    ax.legend(loc="upper left")
    return ax


def return_level_plot(result: ReturnLevels, *, ax: Axes | None = None) -> Axes:
    """Return level against period, with the result's interval, Algorithm 1's inside it, and the observations.

    The period is in years if the result has them, and else in observations: one over the probability.

    Parameters
    ----------
    result : ReturnLevels
        What `return_levels` gave.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    check_kind(result, "result", ReturnLevels, "that of return_levels")
    fit = result.choice.fit
    unit = 1.0 if result.years is None else result.years / fit.n
    asked = result.table["probability"].to_numpy(dtype=np.float64)
    likeliest = min(max(fit.rate / 2, asked.max()), fit.rate)
    grid = np.geomspace(min(asked.min(), 1 / (fit.n + 1), likeliest / 10), likeliest, 60)
    curve = return_level_curve(result, np.union1d(grid.clip(max=likeliest), asked[asked <= likeliest]))
    period = unit / curve["probability"]

    ax = get_axes(ax)
    percent = f"{100 * result.confidence_level:g}%"
    label = f"{percent}, {_BANDS[result.uncertainty]}"
    ax.fill_between(period, curve["lower"], curve["upper"], color=BLUE, alpha=0.18, lw=0, label=label)
    if result.uncertainty != "parameter":
        lower, upper = curve["lower_known_threshold"], curve["upper_known_threshold"]
        label = f"{percent}, {_BANDS['parameter']}"
        ax.fill_between(period, lower, upper, color=BLUE, alpha=0.35, lw=0, label=label)
    ax.plot(period, curve["estimate"], color=BLUE, label="Estimate")
    points = quantile_quantile(fit)
    chance = fit.rate * points["rank"] / (fit.n_excesses + 1)
    shown = chance <= likeliest
    ax.plot(unit / chance[shown], points["observed"][shown], "o", color=BLACK, ms=2.5, label="Observations")
    ax.set(xscale="log", ylabel="Return level")
    ax.set_xlabel("Return period (observations)" if result.years is None else "Return period (years)")
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
    ax.legend(loc="lower right" if fit.shape < -0.2 else "upper left")
    return ax

"""Plots of posteriors, threshold weights and predictions, after Northrop, Attalides and Jonathan (2017)."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter
from numpy.typing import ArrayLike

from tailcut._checks import check_numbers
from tailcut.plots.style import BLACK, BLUE, GREY, PALETTE, SKY, VERMILION, get_axes

if TYPE_CHECKING:
    from tailcut.bayes import Posterior, ThresholdAverage

__all__ = ["maximum_plot", "posterior_plot", "prediction_plot", "weight_plot"]

_LEVEL_LABEL = "Threshold's sample quantile (%)"
_CONTOURS = (0.01, 0.1, 0.5, 0.9)
_MOST_DOTS = 10_000
_CURVE_POINTS = 80


def posterior_plot(posterior: "Posterior", *, ax: Axes | None = None) -> Axes:
    """Draws of the scale and shape, with contours of their density as shares of its value at the mode.

    The dashed line is the edge of the support. The outermost 0.1% of draws on each side may be out of view.

    Parameters
    ----------
    posterior : Posterior
        What `sample_posterior` gave.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = get_axes(ax)
    dots = (posterior.scale[:_MOST_DOTS], posterior.shape[:_MOST_DOTS])
    ax.plot(*dots, ".", color=SKY, markersize=1.5, markeredgewidth=0, alpha=0.6, rasterized=True)
    limits = np.quantile([posterior.scale, posterior.shape], [0.001, 0.999], axis=1).T
    limits += np.outer(np.ptp(limits, axis=1), [-0.08, 0.15])
    side = int(np.clip(np.sqrt(2e7 / posterior.n_excesses), 25, 200))
    scales, shapes = np.meshgrid(*(np.linspace(low, high, side) for low, high in limits))
    heights = posterior.log_density(scales, shapes)
    ax.contour(scales, shapes, np.exp(heights - heights.max()), _CONTOURS, colors=BLACK, linewidths=0.7)
    ax.plot([], [], color=BLACK, linewidth=0.7, label=f"Density {', '.join(map(str, _CONTOURS))}")
    mode = np.argmax(heights)
    ax.plot(scales.flat[mode], shapes.flat[mode], "x", color=BLACK, markersize=5, label="Mode, density 1")
    across = np.maximum(scales[0], 0)
    edge = np.maximum(-across / posterior.excesses[-1], posterior.prior.lowest_shape)
    if edge.max() > limits[1, 0]:
        ax.plot(across, edge, "--", color=VERMILION, linewidth=1, label="Edge of the support")
    ax.set(xlabel="Scale", ylabel="Shape", xlim=(max(limits[0, 0], 0), limits[0, 1]), ylim=limits[1])
    ax.legend(loc="upper right")
    return ax


def weight_plot(average: "ThresholdAverage", *, ax: Axes | None = None, label: str | None = None) -> Axes:
    """Each threshold's weight. Call it again on the same axes to compare validation thresholds or priors.

    Parameters
    ----------
    average : ThresholdAverage
        What `average_thresholds` gave.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.
    label : str, optional
        The curve's name in the legend.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = get_axes(ax)
    label = label or f"Validation above {average.validation:.4g}"
    ax.plot(100 * average.levels, average.weights, marker="o", label=label)
    ax.update_datalim([(100 * average.levels[0], 0)])
    ax.autoscale_view()
    ax.set(xlabel=_LEVEL_LABEL, ylabel="Weight")
    ax.legend()
    return ax


def prediction_plot(
    average: "ThresholdAverage", periods: ArrayLike = (100, 1000, 10_000), *, ax: Axes | None = None
) -> Axes:
    """At each threshold, the N-year maximum's median (solid) and the predictive return level (dashed).

    Parameters
    ----------
    average : ThresholdAverage
        What `average_thresholds` gave.
    periods : array_like, default (100, 1000, 10000)
        The values of N, in years.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    years = check_numbers(periods, "periods")
    medians = np.array([one.maximum_quantile(years) for one in average.posteriors])
    levels = np.array([one.return_level(years) for one in average.posteriors])
    ax = get_axes(ax)
    for j, period in enumerate(years):
        colour = PALETTE[j % len(PALETTE)]
        ax.plot(100 * average.levels, medians[:, j], color=colour, marker=".", label=f"{period:,g} years")
        ax.plot(100 * average.levels, levels[:, j], "--", color=colour)
    ax.plot([], [], "--", color=GREY, label="Predictive return level")
    ax.plot([], [], color=GREY, marker=".", label="Median of the maximum")
    if 0 < 10 * min(medians.min(), levels.min()) < levels.max():
        ax.set_yscale("log")
        if levels.max() < 1000 * medians.min():
            ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
            ax.yaxis.set_minor_formatter(NullFormatter())
    ax.set(xlabel=_LEVEL_LABEL, ylabel="Level")
    ax.legend()
    return ax


def maximum_plot(
    prediction: "Posterior | ThresholdAverage",
    period: float,
    *,
    ax: Axes | None = None,
    label: str | None = None,
    colour: str = BLUE,
    singles: bool = True,
) -> Axes:
    """The predictive distribution function of the largest value in `period` years.

    Parameters
    ----------
    prediction : Posterior or ThresholdAverage
        It must know the length of the record.
    period : float
        In years.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.
    label : str, optional
        The curve's name in the legend.
    colour : str, optional
        The curve's colour.
    singles : bool, default True
        For an average, whether to add each threshold's curve in grey. Turn it off to add a second curve.

    Returns
    -------
    matplotlib.axes.Axes
    """
    low, high = (prediction.maximum_quantile(period, probability=p) for p in (0.001, 0.9))
    parts = getattr(prediction, "posteriors", ())
    ax = get_axes(ax)
    levels = low + (high - low) * np.linspace(-0.1, 1.6, _CURVE_POINTS)
    if ax.lines and not singles:
        levels = np.linspace(ax.dataLim.x0, ax.dataLim.x1, _CURVE_POINTS)
    for i, one in enumerate(parts if singles else ()):
        chances = one.maximum_cdf(levels, period=period)
        ax.plot(levels, chances, color="#bbbbbb", linewidth=0.6, label="_" if i else "Single thresholds")
    label = label or ("Averaged" if parts else "Predictive")
    ax.plot(levels, prediction.maximum_cdf(levels, period=period), color=colour, label=label)
    ax.set(xlabel="Level", ylabel=f"P({period:,g}-year maximum ≤ level)", ylim=(-0.02, 1.02))
    ax.legend(loc="lower right")
    return ax

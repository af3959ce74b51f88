"""Plots against the threshold: a method's score, the fitted shape, the mean excess."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from tailcut._checks import check_number
from tailcut.diagnostics import ShapeInterval, check_kind, mean_excess, shape_stability
from tailcut.gpd import GPDFit
from tailcut.plots.style import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    PURPLE,
    VERMILION,
    get_axes,
    method_colour,
    method_label,
)
from tailcut.selectors.choice import ThresholdChoice
from tailcut.selectors.registry import METHODS

_MOST_MARKERS = 120
# The threshold's line spans the axes, so a legend cannot always avoid it.
_BACKED: dict[str, Any] = {"frameon": True, "framealpha": 0.85, "edgecolor": "none"}
_INTERVAL_LINES = {
    "delta": ("delta method", VERMILION, "--"),
    "profile": ("profile likelihood", PURPLE, "-."),
    "bootstrap": ("bootstrap", BLUE, ":"),
}


def selection_plot(choice: ThresholdChoice, *, ax: Axes | None = None) -> Axes:
    """The method's score at each candidate, and the threshold that it chose.

    For a method without scores, the fitted shape at each candidate stands in their place.

    Parameters
    ----------
    choice : ThresholdChoice
        What `select_threshold` gave.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    check_kind(choice, "choice", ThresholdChoice, "that of select_threshold")
    table = choice.diagnostics
    scored = bool(np.isfinite(table["score"]).any())
    values = table["score" if scored else "shape"].to_numpy(dtype=np.float64)
    values = np.where(np.isfinite(values), values, np.nan)
    label = METHODS[choice.method].score_label if choice.method in METHODS else "Score"
    is_p_value = scored and label.endswith("p-value")

    ax = get_axes(ax)
    marker = "o" if len(table) <= _MOST_MARKERS else ""
    ax.plot(table["threshold"], values, marker=marker, color=method_colour(choice.method))
    how = "Given" if choice.method == "given" else method_label(choice.method)
    mark_threshold(ax, choice.threshold, f"{how} threshold: {choice.threshold:.6g}")
    if is_p_value:
        ax.set_ylim(-0.03, 1.03)
        if "alpha" in choice.details:
            alpha = choice.details["alpha"]
            ax.axhline(alpha, color=GREY, linestyle=":", label=f"Significance level {alpha:g}")
    elif scored and np.nanmin(values) > 0 and np.nanmax(values) > 30 * np.nanmin(values):
        ax.set_yscale("log")  # or else the minimum is lost on the axis
    ax.set(xlabel="Threshold", ylabel=label if scored else "Shape estimate")
    ax.legend(**_BACKED)
    return ax


def stability_plot(
    x: ArrayLike,
    *,
    quantiles: ArrayLike | None = None,
    candidates: ArrayLike | None = None,
    intervals: ShapeInterval | Sequence[ShapeInterval] = "profile",
    confidence_level: float = 0.95,
    n_simulations: int = 200,
    threshold: float | None = None,
    rng: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """The fitted shape against the threshold. It is constant, but for noise, above a valid threshold.

    Parameters
    ----------
    x : array_like
        Independent, finite values. They are not changed.
    quantiles : array_like, optional
        The candidate thresholds as probabilities. By default 0, 0.05, ..., 0.95.
    candidates : array_like, optional
        The candidate thresholds as values, in place of `quantiles`.
    intervals : {"profile", "delta", "bootstrap"} or a sequence of them, default "profile"
        Profile likelihood; the observed information, which a fit at shape -1 lacks; or percentiles of
        parametric bootstrap fits.
    confidence_level : float, default 0.95
        The coverage of each interval.
    n_simulations : int, default 200
        The number of bootstrap fits at each candidate.
    threshold : float, optional
        A threshold to mark by a line.
    rng : int, numpy.random.Generator or RStream, optional
        The source of random numbers. None means seed 1.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    marked = None if threshold is None else check_number(threshold, "threshold")
    table = shape_stability(
        x,
        quantiles=quantiles,
        candidates=candidates,
        intervals=intervals,
        confidence_level=confidence_level,
        n_simulations=n_simulations,
        rng=rng,
    )
    ax = get_axes(ax)
    marker = "o" if len(table) <= _MOST_MARKERS else ""
    ax.plot(table["threshold"], table["shape"], marker=marker, color=BLACK, label="Estimate")
    for kind, (name, colour, dashes) in _INTERVAL_LINES.items():
        if f"{kind}_lower" in table:
            limits = table[[f"{kind}_lower", f"{kind}_upper"]].to_numpy()
            look: dict[str, Any] = {"color": colour, "linestyle": dashes, "marker": "_" * (len(table) == 1)}
            ax.plot(table["threshold"], limits, **look)[0].set_label(f"{100 * confidence_level:g}%, {name}")
    edge = table[table["at_boundary"]]
    if len(edge):
        label = "No maximum above -1"
        ax.plot(edge["threshold"], edge["shape"], "o", color=BLACK, mfc="white", ms=5, label=label)
    if marked is not None:
        mark_threshold(ax, marked, f"Threshold {marked:.6g}")
    ax.set(xlabel="Threshold", ylabel="Shape")
    ax.legend(**_BACKED)
    return ax


def mean_excess_plot(
    x: ArrayLike, *, fit: GPDFit | None = None, confidence_level: float = 0.95, ax: Axes | None = None
) -> Axes:
    """The mean excess against the threshold. It is a straight line, but for noise, above a valid threshold.

    Parameters
    ----------
    x : array_like
        Independent, finite values. They are not changed.
    fit : GPDFit, optional
        Adds its threshold and, if its shape is below 1 so that the mean exists, its line.
    confidence_level : float, default 0.95
        The coverage of each interval.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    if fit is not None:
        check_kind(fit, "fit", GPDFit, "choice.fit")
    table = mean_excess(x, confidence_level=confidence_level)
    # The lowest values say nothing of the upper tail, and a long lower tail would squeeze it out.
    shown = table["n_excesses"] <= 0.99 * table["n_excesses"].max() + 10
    table = table[shown | (table["threshold"] >= (np.inf if fit is None else fit.threshold))]
    ax = get_axes(ax)
    band = f"{100 * confidence_level:g}% interval"
    ax.fill_between(
        table["threshold"], table["lower"], table["upper"], color=BLUE, alpha=0.2, lw=0, label=band
    )
    marker = "o" if len(table) <= 30 else ""
    ax.plot(table["threshold"], table["mean_excess"], marker=marker, color=BLUE, label="Observed")
    if fit is not None:
        top = table["threshold"].iloc[-1]
        if fit.shape < 1 and top > fit.threshold:
            ends = np.array([fit.threshold, top])
            line = (fit.scale + fit.shape * (ends - fit.threshold)) / (1 - fit.shape)
            ax.plot(ends, line, color=VERMILION, linestyle="-.", label="Fitted model")
        mark_threshold(ax, fit.threshold, f"Threshold {fit.threshold:.6g}")
    ax.set(xlabel="Threshold", ylabel="Mean excess")
    ax.legend(**_BACKED)
    return ax


def mark_threshold(ax: Axes, threshold: float, label: str) -> None:
    """The upright line that marks a threshold in every plot."""
    ax.axvline(threshold, color=GREEN, linestyle="--", linewidth=1.1, label=label)

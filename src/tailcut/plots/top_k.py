"""Estimates of the shape along k, and their segmentation."""

from typing import TYPE_CHECKING, Literal

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from tailcut._checks import check_choice
from tailcut.plots.style import BLACK, BLUE, GREY, SKY, VERMILION, get_axes
from tailcut.top_k.estimators import ESTIMATORS

if TYPE_CHECKING:
    from tailcut.top_k import Segmentation, TopKChoice

_WILD = 4  # the first few estimates can be thousands of times the rest


def top_k_plot(choice: "TopKChoice", *, ax: Axes | None = None) -> Axes:
    """The estimates against k, with the pooled change points, the longest segment and k* at its start.

    Parameters
    ----------
    choice : TopKChoice
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = get_axes(ax)
    ax.plot(choice.table["k"], choice.table["shape"], color=BLUE)
    ax.axvspan(choice.k, choice.stable_until, color=SKY, alpha=0.2, linewidth=0, label="Longest segment")
    for i, k in enumerate(choice.change_points):
        ax.axvline(k, color=GREY, linestyle="--", linewidth=0.8, label=None if i else "Change points")
    label = f"k* = {choice.k:,}, estimate {choice.shape:.4f}"
    ax.plot(choice.k, choice.shape, "o", color=VERMILION, markersize=6, label=label)
    _zoom(ax, choice.table["shape"].to_numpy(), choice.shape)
    ax.set(xlabel="k", ylabel=f"Shape, {ESTIMATORS[choice.estimator].label} estimator")
    ax.legend(frameon=True, framealpha=0.9, edgecolor="none")
    return ax


def segmentation_plot(
    segmentation: "Segmentation",
    *,
    part: Literal["level", "scale"] = "level",
    at: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A series with its steps in level or in scale.

    Parameters
    ----------
    segmentation : Segmentation
    part : {"level", "scale"}, default "level"
        The series with its fitted level, or the absolute residuals with their fitted mean.
    at : array_like, optional
        Each value's place on the horizontal axis, such as its k. By default its index.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
    """
    check_choice(part, "part", ("level", "scale"))
    ax = get_axes(ax)
    series = segmentation.series
    places = np.arange(series.size) if at is None else np.asarray(at)
    if part == "level":
        shown, fit, p_value = series, segmentation.level, segmentation.level_p_value
    else:
        shown, fit, p_value = (
            np.abs(series - segmentation.level),
            segmentation.scale,
            segmentation.scale_p_value,
        )
    count = (segmentation.level_changes if part == "level" else segmentation.scale_changes).size
    found = {0: "no change found", 1: "1 change"}.get(count, f"{count} changes")
    test = "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"
    ax.plot(places, shown, color=BLUE, linewidth=1)
    ax.step(places, fit, "--", where="post", color=BLACK, label=f"Fitted {part}: {found} ({test})")
    _zoom(ax, shown, fit.min(), fit.max())
    ax.set(xlabel="Index", ylabel="Value" if part == "level" else "Absolute residual")
    ax.legend()
    return ax


def _zoom(ax: Axes, values: np.ndarray, *kept: float) -> None:
    """If the first values would flatten the rest, let them run off the plot, and say so."""
    rest = np.append(values[_WILD:], kept)
    low, high, span = rest.min(), rest.max(), np.ptp(rest)
    if 0 < 4 * span < np.ptp(values):
        low, high = (
            max(low - span / 2, min(values.min(), low) - span / 10),
            min(high + span / 2, max(values.max(), high) + span / 10),
        )
        ax.set_ylim(low, high)
        outside = ", ".join(f"{value:.3g}" for value in values[(values < low) | (values > high)])
        ax.set_title(f"Off the scale, at the start: {outside}", loc="left", fontsize="small", color=GREY)

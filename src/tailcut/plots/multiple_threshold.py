"""The multiple-threshold diagnostic plot of Northrop and Coleman (2014)."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from tailcut.plots.style import BLUE, GREY, VERMILION, get_axes
from tailcut.plots.thresholds import mark_threshold

if TYPE_CHECKING:
    from tailcut.multiple_threshold import ShapeTest

_LOOKS = {"score": ("Score", BLUE, "o"), "likelihood_ratio": ("Likelihood ratio", VERMILION, "s")}
_COUNT_GAP = 0.07  # of the range of thresholds


def p_value_plot(
    result: "ShapeTest",
    *,
    ax: Axes | None = None,
    label: str | None = None,
    colour: str | None = None,
    counts: bool = True,
    chosen: bool = True,
) -> Axes:
    """P-values against the lowest threshold: solid from chi-squared, dashed from simulation.

    A dotted line marks the size of the tests.

    Parameters
    ----------
    result : ShapeTest
        What `shape_test` gave.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.
    label : str, optional
        The curve's name in the legend.
    colour : str, optional
        The curve's colour.
    counts, chosen : bool, default True
        Whether to put the numbers of excesses on the upper axis, and to mark the threshold. Turn both off to
        add a second result to the same axes.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = get_axes(ax)
    table = result.table
    name, own_colour, marker = _LOOKS[result.test]
    label, colour = label or name, colour or own_colour
    if "p_simulated" in table:
        ax.plot(table["threshold"], table["p_chi_squared"], color=colour, marker=marker, label=f"{label}, χ²")
        ax.plot(table["threshold"], table["p_simulated"], "--", color=colour, label=f"{label}, simulated")
    else:
        ax.plot(table["threshold"], table["p_chi_squared"], color=colour, marker=marker, label=label)
    ax.axhline(result.alpha, color=GREY, linestyle=":", linewidth=1)
    if chosen:
        mark_threshold(ax, result.threshold, f"Chosen: {result.threshold:.6g}")
    if counts:
        count_axis(ax, table["threshold"].to_numpy(), table["n_excesses"].to_numpy())
    ax.set(xlabel="Lowest threshold", ylabel="p-value", ylim=(-0.03, 1.03))
    ax.legend()
    return ax


def count_axis(ax: Axes, thresholds: np.ndarray, counts: np.ndarray) -> None:
    """Put the numbers of excesses on the upper axis, as many as fit."""
    shown = [0]
    for i in range(1, thresholds.size):
        if thresholds[i] - thresholds[shown[-1]] >= _COUNT_GAP * np.ptp(thresholds):
            shown.append(i)
    ax.update_datalim([(thresholds[0], 0), (thresholds[-1], 0)])
    ax.autoscale_view()
    top = ax.secondary_xaxis("top")
    top.set_xticks(thresholds[shown], [f"{count:,}" for count in counts[shown]], fontsize="small")
    top.set_xlabel("Number of excesses")

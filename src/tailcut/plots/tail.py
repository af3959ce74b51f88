"""Plots of a tail whose shape drifts: its levels, its local shape, and its trend."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter
from numpy.typing import ArrayLike

from tailcut._checks import check_number, check_probability
from tailcut.plots.style import BLACK, BLUE, GREY, PALETTE, VERMILION, get_axes
from tailcut.tail import TailFit


def tail_level_plot(
    tail: TailFit,
    *,
    years: float | None = None,
    at: float | None = None,
    confidence_level: float = 0.95,
    rarest: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The level against the return period, with its band, the predictive level and the observations.

    Parameters
    ----------
    tail : TailFit
    years : float, optional
        The length of the record. Without it, periods count observations.
    at : float, optional
        The covariate's value, which a fit with a covariate needs. The observations are moved there too.
    confidence_level : float, default 0.95
    rarest : float, optional
        The probability at which the curves end. By default that is at ten times the record's length.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes
    """
    tail = tail._at(at)
    interval = 1.0 if years is None else check_number(years, "years", positive=True) / tail.n
    rarest = 0.1 / tail.n if rarest is None else min(check_probability(rarest, "rarest"), 1 / (tail.n + 1))
    chances = np.geomspace(tail.max_probability, rarest, 50)
    curve = tail.return_levels(probabilities=chances, confidence_level=confidence_level)
    periods = interval / chances

    ax = get_axes(ax)
    band = f"{100 * confidence_level:g}% interval"
    ax.fill_between(periods, curve["lower"], curve["upper"], color=BLUE, alpha=0.2, lw=0, label=band)
    ax.plot(periods, curve["estimate"], color=BLUE, label="Estimate")
    ax.plot(periods, curve["predictive"], color=VERMILION, linestyle="--", label="Predictive level")
    # Every one of the largest values, and as many of the crowd below them as can be told apart.
    ranks = np.unique(np.geomspace(1, tail.knots.ranks[0], 1000).round().astype(int))
    ax.plot(
        interval * (tail.n + 1) / ranks, tail.values[-ranks], "o", color=BLACK, ms=2.5, label="Observations"
    )
    # A heavy tail's band ends far above the rest, and would flatten it.
    bottom, top = curve["lower"].min(), max(curve["predictive"].max(), tail.values[-1])
    if curve["upper"].max() - bottom > 2 * (top - bottom):
        ax.set_ylim(bottom - 0.1 * (top - bottom), bottom + 2 * (top - bottom))
    unit = "observations" if years is None else "years"
    ax.set(xscale="log", xlabel=f"Return period ({unit})", ylabel="Return level")
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    ax.legend(loc="best")
    return ax


def local_shape_plot(tail: TailFit, *, confidence_level: float = 0.95, ax: Axes | None = None) -> Axes:
    """The local shape against depth, with its band. A threshold takes it as constant from some depth on.

    Parameters
    ----------
    tail : TailFit
    confidence_level : float, default 0.95
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes
    """
    table = tail.local_shape(confidence_level=confidence_level)
    ax = get_axes(ax)
    band = f"{100 * confidence_level:g}% interval"
    ax.fill_between(table["depth"], table["lower"], table["upper"], color=BLUE, alpha=0.2, lw=0, label=band)
    ax.plot(table["depth"], table["estimate"], color=BLUE, label="Estimate")
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.axvline(tail.knots.depths[-1], color=BLACK, linestyle=":", label="Largest value")
    ax.set(xlabel="Depth in the tail, -log(probability of exceeding)", ylabel="Local shape")
    # The band is far wider in the bulk and far out, and would flatten the part that decides the levels.
    deciding = table[table["depth"].between(tail.knots.depths[0] + 1.5, tail.knots.depths[-1] + 5)]
    low, high = min(deciding["lower"].min(), 0), max(deciding["upper"].max(), 0)
    ax.set_ylim(low - 0.25 * (high - low), high + 0.25 * (high - low))
    ax.legend(loc="best")
    return ax


def trend_plot(
    tail: TailFit,
    periods: ArrayLike | None = None,
    *,
    years: float | None = None,
    probabilities: ArrayLike | None = None,
    confidence_level: float = 0.95,
    ax: Axes | None = None,
) -> Axes:
    """The levels against the covariate, over the largest 2,000 observations. The likeliest has its band.

    Parameters
    ----------
    tail : TailFit
        A fit with a covariate.
    periods, years, probabilities, confidence_level
        As for `TailFit.return_levels`.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes
    """
    if tail.trend is None:
        raise ValueError("a trend plot needs a tail that was fitted with a covariate")
    x, covariate = tail.trend.x, tail.trend.covariate
    grid = np.linspace(covariate.min(), covariate.max(), 11)
    tables = [
        tail.return_levels(
            periods, years=years, probabilities=probabilities, at=at, confidence_level=confidence_level
        )
        for at in grid
    ]
    ax = get_axes(ax)
    shown = np.argsort(x)[-min(tail.knots.ranks[0], 2000) :]
    ax.plot(covariate[shown], x[shown], "o", color=GREY, ms=1.5, label="Largest observations")
    for place, row in enumerate(np.argsort(-tables[0]["probability"].to_numpy())):
        period, chance = tables[0].loc[row, ["period", "probability"]]
        estimate, lower, upper = np.transpose(
            [table.loc[row, ["estimate", "lower", "upper"]] for table in tables]
        )
        colour = PALETTE[place % len(PALETTE)]
        label = f"Probability {chance:.3g}" if years is None else f"{period:,.4g}-year level"
        ax.plot(grid, estimate, color=colour, label=label)
        if place == 0:
            band = f"Its {100 * confidence_level:g}% interval"
            ax.fill_between(grid, lower, upper, color=colour, alpha=0.2, lw=0, label=band)
    ax.set(xlabel="Covariate", ylabel="Level")
    ax.legend(loc="best")
    return ax

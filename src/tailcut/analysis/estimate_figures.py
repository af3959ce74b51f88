"""The figures of an estimate. They draw a lower tail negated, and `figures` restores its sign."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from tailcut import gpd, plots
from tailcut.analysis.answers import Answer
from tailcut.analysis.comparisons import GEV_FITS
from tailcut.analysis.data_plot import data_plot
from tailcut.analysis.estimate_tables import when
from tailcut.analysis.estimates import Estimate
from tailcut.analysis.question import aep_of
from tailcut.plots.style import BLACK, BLUE, GREEN, ORANGE, PURPLE

_MOST_LEVELS = 4

Figure = tuple[str, str, str, Callable[[Axes], object]]
"""A title, a caption, the axes that hold values, and the function that draws."""


def estimate_figures(result: Estimate, eqd: Answer | None) -> Iterator[Figure]:
    """The figures in the order of the page."""
    moved = f" All are moved to {when(result)} along the trend." if result._ends else ""
    if result._ends:
        eqd = None
        caption = "The levels along the covariate, over the most extreme observations."
        yield "Trend", caption, "y", partial(_trend, result)
    yield (
        "Return levels",
        "The level that is passed once in each period, on average. The observations should follow the "
        f"estimate, though the last few may stray.{moved}",
        "y",
        partial(_levels, result, eqd),
    )
    yield (
        "Local shape",
        "How heavy the tail is at each depth: positive is heavy, and negative is bounded. A threshold takes "
        "the shape as constant from some depth on. Past the data, the band allows for the "
        "drift going on.",
        "",
        partial(_shape, result, eqd),
    )
    yield (
        "Data",
        "The record. Look for a trend, a step or a stray value.",
        "y",
        partial(data_plot, result._events),
    )
    if not isinstance(result._gev, str) and not result._ends:
        yield (
            f"Annual {'maxima' if result._events.sign > 0 else 'minima'}",
            "Each year's most extreme value, with the two GEV fits and this estimate. They should agree "
            "where there are data.",
            "y",
            partial(_annual, result),
        )


def _rarest(result: Estimate) -> float:
    return min(float(result._levels["probability"].min()), 0.5 / result.tail.n)


def _levels(result: Estimate, eqd: Answer | None, ax: Axes) -> None:
    tail, rarest = result._now, _rarest(result)
    plots.tail_level_plot(tail, years=result.years, confidence_level=result._confidence, rarest=rarest, ax=ax)
    if eqd is not None:
        fit, limits = eqd.choice.fit, ax.get_ylim()
        chances = np.geomspace(min(fit.rate, tail.max_probability), rarest, 50)
        levels = fit.threshold + gpd.isf(np.minimum(chances / fit.rate, 1), fit.scale, fit.shape)
        ax.plot((result.years or tail.n) / tail.n / chances, levels, color=GREEN, ls="-.", label="EQD")
        ax.set_ylim(limits)


def _trend(result: Estimate, ax: Axes) -> None:
    events, rows = result._events, result._levels
    assert events.covariate is not None
    chances = np.sort(rows["probability"].to_numpy())[-_MOST_LEVELS:]
    result.tail.plot_trend(ax, probabilities=chances, years=result.years, confidence_level=result._confidence)
    if events.covariate.is_time:
        ax.set_xlabel("Year")
        ax.ticklabel_format(axis="x", style="plain", useOffset=False)


def _shape(result: Estimate, eqd: Answer | None, ax: Axes) -> None:
    plots.local_shape_plot(result.tail, confidence_level=result._confidence, ax=ax)
    if eqd is not None:
        fit = eqd.choice.fit
        depths = [-np.log(fit.rate), ax.dataLim.x1]
        label = "EQD, from its threshold on"
        ax.plot(depths, [fit.shape] * 2, color=GREEN, ls="-.", marker="o", markevery=[0], label=label)


def _annual(result: Estimate, ax: Axes) -> None:
    gev, events, tail = result._gev, result._events, result.tail
    assert not isinstance(gev, str) and events.years is not None
    maxima, interval = np.sort(gev.maxima.values)[::-1], events.years / tail.n
    shortest = max(1.05 if events.annual_maxima else 0.35, interval / tail.max_probability)
    periods = np.geomspace(shortest, max(interval / _rarest(result), 2 * maxima.size), 40)
    aep = aep_of(periods, events.annual_maxima)
    ours = tail.return_levels(periods, years=events.years, confidence_level=result._confidence)
    ax.plot(1 / aep, ours["estimate"], color=BLUE, label="Estimate")
    for (name, fit), colour, style in zip(gev.fits.items(), (ORANGE, PURPLE), ("--", ":"), strict=True):
        if not isinstance(fit, str):
            ax.plot(1 / aep, fit.level(aep), color=colour, ls=style, label=f"GEV, {GEV_FITS[name]}")
    ax.plot(
        (maxima.size + 1) / np.arange(1, maxima.size + 1), maxima, "o", color=BLACK, ms=2.5, label="Years"
    )
    limits = ax.get_ylim()
    ax.fill_between(1 / aep, ours["lower"], ours["upper"], color=BLUE, alpha=0.2, lw=0)
    ax.set(xscale="log", xlabel="Annual exceedance probability", ylabel="Level", ylim=limits)
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{100 / value:.3g}%"))

"""The figures of the wave heights: Figures 1, 2, 7, 8 and 13-15."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import scipy
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tailcut.plots.bayes import maximum_plot, posterior_plot, prediction_plot, weight_plot
from tailcut.plots.style import BLUE, GREY, VERMILION, new_figure
from tailcut.study.northrop.waves import GULF, PERIODS, VALIDATION_PERCENTS, Site, percents_of

_HEIGHT = "Wave height (m)"


def wave_figures(sites: Mapping[str, Site]) -> Iterator[Figure]:
    """Each figure in turn. Most have a column for each site."""
    for draw_column in (_data, _diagnostics, _by_threshold, _posteriors, _maxima):
        with new_figure(2, 2, width=7.2, height=5.8) as (figure, axes):
            for column, site in zip(axes.T, sites.values(), strict=True):
                draw_column(column, site)
                column[0].set_title(f"{site.title}{column[0].get_title()}")
        yield figure
    yield _cauchy_posteriors(sites[GULF])
    with new_figure(2, 2, width=7.2, height=5.8) as (figure, axes):
        _by_threshold(axes[:, 0], sites[GULF], "cauchy")
        _maxima(axes[:, 1], sites[GULF], "cauchy")
        figure.suptitle(f"{sites[GULF].title}, Cauchy prior")
    yield figure


def _upper_axis(ax: Axes, places: Any, labels: Sequence[str], title: str) -> None:
    top = ax.secondary_xaxis("top")
    top.set_xticks(places, labels, fontsize="small")
    top.set_xlabel(title)


def _data(axes: Sequence[Axes], site: Site) -> None:
    axes[0].plot(np.arange(1, site.x.size + 1), site.x, ".", color=BLUE)
    axes[0].set(xlabel="Storm, in the order of the file", ylabel=_HEIGHT, ylim=(0, None))
    axes[1].hist(site.x, bins=np.arange(0, site.x.max() + 0.5, 0.5).tolist(), color=BLUE, edgecolor="white")
    axes[1].set(xlabel=_HEIGHT, ylabel="Storms")
    percents = [0, 25, 50, 75, 90, 95, 99, 100]
    _upper_axis(axes[1], np.percentile(site.x, percents), list(map(str, percents)), "Sample quantile (%)")


def _diagnostics(axes: Sequence[Axes], site: Site) -> None:
    table = site.stability
    reach = [table["shape"] - table["profile_lower"], table["profile_upper"] - table["shape"]]
    axes[0].errorbar(table["percent"], table["shape"], reach, fmt="ko-", ecolor=GREY, elinewidth=1)
    axes[0].set_ylabel("Shape, with 95% interval")
    axes[1].plot(table["percent"], site.test.table["p_value"], marker="o", color=BLUE)
    axes[1].axhline(site.test.alpha, color=GREY, linestyle=":")
    axes[1].set(ylabel="p-value of a constant shape", ylim=(-0.03, 1.03))
    for ax in axes:
        ax.set(xlabel="Threshold's sample quantile (%)", xlim=(-4, 99))
        heights = [f"{threshold:.1f}" for threshold in table["threshold"][::2]]
        _upper_axis(ax, table["percent"][::2], heights, "Threshold (m)")


def _by_threshold(axes: Sequence[Axes], site: Site, prior: str = "mdi") -> None:
    for percent in VALIDATION_PERCENTS:
        weight_plot(site.averages[prior, percent], ax=axes[0], label=f"{percent}%")
    axes[0].legend(title="Highest threshold", title_fontsize=8)
    prediction_plot(site.averages[prior, VALIDATION_PERCENTS[-1]], PERIODS, ax=axes[1])
    axes[1].set_ylabel(_HEIGHT)


def _posteriors(axes: Sequence[Axes], site: Site) -> None:
    average = site.averages["mdi", 85]
    best = percents_of(average)[int(np.argmax(average.weights))]
    posterior_plot(site.posterior(best), ax=axes[0]).set_title(f": best threshold, {best}%")
    posterior_plot(site.posterior(95), ax=axes[1]).set_title("95% threshold")


def _maxima(axes: Sequence[Axes], site: Site, prior: str = "mdi") -> None:
    for ax, period in zip(axes, PERIODS[:2], strict=True):
        for percent, colour in ((95, BLUE), (85, VERMILION)):
            average, label = site.averages[prior, percent], f"Averaged up to {percent}%"
            maximum_plot(average, period, ax=ax, label=label, colour=colour, singles=percent == 95)
        ax.lines[-1].set_linestyle("--")
        ax.set(xlabel=_HEIGHT, ylabel=f"P({period:,}-year maximum ≤ height)")
        ax.legend(loc="lower right")


def _cauchy_posteriors(site: Site) -> Figure:
    with new_figure(2, 2, width=7.2, height=5.8) as (figure, axes):
        for (top, bottom), percent in zip(axes.T, (65, 95), strict=True):
            mdi, cauchy = site.posterior(percent), site.posterior(percent, "cauchy")
            low, high = np.quantile(mdi.shape, [0.001, 0.99])
            shapes = np.linspace(max(low - 0.2, -1), high + 0.2, 300)
            for one, dashes in ((cauchy, "-"), (mdi, ":")):
                top.plot(
                    shapes,
                    scipy.stats.gaussian_kde(one.shape)(shapes),
                    dashes,
                    label=f"Posterior, {one.prior}",
                )
            top.plot(shapes, cauchy.prior.density(shapes), "--", color=GREY, label="Cauchy prior")
            top.set(title=f"{percent}% threshold", xlabel="Shape", ylabel="Density")
            top.set_ylim(0, 1.4 * top.dataLim.y1)
            top.legend(loc="upper right")
            posterior_plot(cauchy, ax=bottom).set_title("Under the Cauchy prior")
        figure.suptitle(site.title)
    return figure

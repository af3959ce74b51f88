"""The figures of Minkah and de Wet."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from tailcut.plots.covariates import THRESHOLD_STYLES, threshold_curve_plot
from tailcut.plots.style import GREY, new_figure
from tailcut.study.companions.minkah import applications
from tailcut.study.companions.minkah.simulate import tail_index, variant_label, variants

LAWS = {"burr": "Burr", "pareto": "Pareto", "frechet": "Fréchet"}


def thresholds_figure(settings: Mapping[str, Any]) -> Figure:
    """Figure 1: both data sets under the three thresholds."""
    with new_figure(1, 2, width=9, height=4) as (figure, axes):
        for ax, (name, title) in zip(axes[0], applications.TITLES.items(), strict=True):
            threshold_curve_plot(*applications.thresholds(name, settings["percent"]), ax=ax)
            ax.set_title(f"{title}: thresholds that leave {settings['percent']:g}%")
            ax.set_ylim(top=1.25 * ax.get_ylim()[1])
            ax.legend(loc="upper right")
    return figure


def performance_figure(summary: pd.DataFrame, law: str, n: int, curves: Sequence[str]) -> Figure:
    """Figures 2-4 and 7-12: MAD and bias along k, a column a covariate value. The first curve is bold."""
    cells = summary[(summary["law"] == law) & (summary["n"] == n)]
    points = sorted(cells["x"].unique())
    with new_figure(2, len(points), width=9, height=5.8, sharex=True) as (figure, axes):
        for column, x in zip(axes.T, points, strict=True):
            for method, curve in variants(curves):
                rows = cells[(cells["x"] == x) & (cells["method"] == method) & (cells["curve"] == curve)]
                _draw_measures(column, rows, method, curve, ["none", *curves].index(curve))
            column[0].set_title(rf"$\gamma(x)$ = {tail_index(x):.2f}, at $x$ = {x:g}")
            column[0].set_ylim(bottom=0)
            column[1].axhline(0, color=GREY, linewidth=0.8, zorder=1)
            column[1].set_xlabel("Number of excesses, k")
        axes[0, 0].set_ylabel("Median absolute deviation")
        axes[1, 0].set_ylabel("Median bias")
        figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
        runs = cells["runs"].max()
        figure.suptitle(
            f"{LAWS[law]}, n = {n:,}: {runs:,} runs, with bands of two Monte Carlo standard errors"
        )
    return figure


def _draw_measures(column: Any, rows: pd.DataFrame, method: str, curve: str, place: int) -> None:
    style = THRESHOLD_STYLES[method]
    if place > 1:
        style = style | {
            "linestyle": "-",
            "linewidth": 0.6,
            "marker": "os^v"[(place - 2) % 4],
            "markersize": 2.2,
        }
    for ax, measure in zip(column, ("mad", "bias"), strict=True):
        value, reach = rows[measure], 2 * rows[f"{measure}_se"]
        ax.plot(rows["k"], value, label=variant_label(method, curve), **style)
        ax.fill_between(
            rows["k"], value - reach, value + reach, color=style["color"], alpha=0.13, linewidth=0
        )


def estimates_figure(name: str, settings: Mapping[str, Any]) -> Figure:
    """Figure 5: the data, and the shape at one k under each link, over the excesses' range."""
    percent = settings["percent"]
    with new_figure(1, 3, width=10, height=3.6) as (figure, axes):
        threshold_curve_plot(*applications.thresholds(name, percent), ax=axes[0, 0])
        axes[0, 0].set_ylim(top=1.3 * axes[0, 0].get_ylim()[1])
        for ax, link in zip(axes[0, 1:], applications.SHAPE_LINKS, strict=True):
            table = applications.path(name, np.linspace(0, 1, 101).tolist(), [percent], link).table
            table.loc[table["extrapolated"], ["shape", "lower", "upper"]] = np.nan
            covariate = table.columns[0]
            for method, style in THRESHOLD_STYLES.items():
                rows = table[table["method"] == method]
                status = rows["status"].iloc[0]
                note = "" if status == "ok" else f" ({status.replace('_', ' ')}, no band)"
                ax.plot(rows[covariate], rows["shape"], label=method + note, **style)
                band = {"color": style["color"], "alpha": 0.1, "linewidth": 0}
                ax.fill_between(rows[covariate], rows["lower"], rows["upper"], **band)
            if link == "log":
                ax.set_ylim(-0.03, max(1.0, 1.5 * table["shape"].max()))
            ax.set(xlabel=covariate, ylabel=r"Shape, $\gamma(x)$", title=f"{link.capitalize()} link")
            ax.legend()
        figure.suptitle(f"{applications.TITLES[name]}: k is {percent:g}% of the data; pointwise 95% bands")
    return figure


def path_figure(name: str, settings: Mapping[str, Any]) -> Figure:
    """Figure 6: the shape along k, a column a covariate value and a row a link."""
    points = settings["points"]
    with new_figure(2, len(points), width=10, height=5.4, sharex=True) as (figure, axes):
        for row, link in zip(axes, applications.SHAPE_LINKS, strict=True):
            path = applications.path(name, points, settings["percents"], link)
            for number, (ax, scaled) in enumerate(zip(row, points, strict=True)):
                path.plot(ax, point=number)
                ax.get_legend().remove()
                ax.set(
                    title=f"x = {scaled:g} ({ax.get_title()})", ylabel="" if number else f"Shape, {link} link"
                )
        for ax in axes[0]:
            ax.set_xlabel("")
        figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
        figure.suptitle(
            f"{applications.TITLES[name]}, with pointwise 95% bands. "
            "Cross: the shape is zero at some excesses. Gap: no estimate."
        )
    return figure

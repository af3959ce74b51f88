"""The figures of Minkah and de Wet."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from tailcut.covariates import ShapePath
from tailcut.covariates.model import Link
from tailcut.plots.covariates import THRESHOLD_STYLES, threshold_curve_plot
from tailcut.plots.style import GREY, new_figure
from tailcut.study.minkah import applications
from tailcut.study.minkah.simulate import tail_index


def thresholds_figure(settings: Mapping[str, Any]) -> Figure:
    """Figure 1: both data sets under the three thresholds."""
    with new_figure(1, 2, width=9, height=4) as (figure, axes):
        for ax, (name, title) in zip(axes[0], applications.TITLES.items(), strict=True):
            threshold_curve_plot(*applications.thresholds(name, settings["percent"]), ax=ax)
            ax.set_title(f"{title}: thresholds that leave {settings['percent']:g}%")
            ax.set_ylim(top=1.25 * ax.get_ylim()[1])
            ax.legend(loc="upper right")
    return figure


def performance_figure(cells: pd.DataFrame, title: str, readings: Sequence[tuple[str, str]]) -> Figure:
    """Figures 2-4 and 7-12: MAD and bias along k, a column an x, and two rows for each scale and curve."""
    points, count = sorted(cells["x"].unique()), len(readings)
    with new_figure(2 * count, len(points), width=9, height=4.2 * count, sharex=True) as (figure, axes):
        for block, (scale, curve) in zip(np.split(axes, count), readings, strict=True):
            own = cells[(cells["scale"] == scale) & cells["curve"].isin([curve, "none"])]
            for (top, bottom), (x, rows) in zip(block.T, own.groupby("x"), strict=True):
                for ax, measure in ((top, "mad"), (bottom, "bias")):
                    reach = 2 * rows[f"{measure}_se"]
                    _lines(
                        ax,
                        rows.assign(lower=rows[measure] - reach, upper=rows[measure] + reach),
                        "k",
                        measure,
                    )
                form = f"{scale.capitalize()} scale, {curve.replace('_', ' ')}"
                top.set(title=f"{form}\n$\\gamma(x)$ = {tail_index(x):.2f}", yscale="log")
                top.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}")
                top.minorticks_off()
                bottom.axhline(0, color=GREY, linewidth=0.8, zorder=1)
            block[0, 0].set_ylabel("MAD (log axis)")
            block[1, 0].set_ylabel("Median bias")
        for ax in axes[-1]:
            ax.set_xlabel("Number of excesses, k")
        figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
        figure.suptitle(f"{title}: {cells['runs'].max():,} runs, with bands of two standard errors")
    return figure


def _lines(ax: Axes, table: pd.DataFrame, across: str, up: str) -> None:
    for method, style in THRESHOLD_STYLES.items():
        rows = table[table["method"] == method]
        ax.plot(rows[across], rows[up], label=method, **style)
        ax.fill_between(rows[across], rows["lower"], rows["upper"], color=style["color"], alpha=0.12, lw=0)


def _regular(name: str, points: Any, percents: Any) -> tuple[dict[Link, ShapePath], str]:
    """The paths under the links at which most fits have a regular maximum, and a note on any other."""
    paths = {link: applications.path(name, points, percents, link) for link in applications.SHAPE_LINKS}
    poor = [link for link, path in paths.items() if (path.table["status"] == "ok").mean() < 0.5]
    if len(poor) != 1:
        return paths, ""
    failed = paths.pop(poor[0]).table["status"].mode()[0].replace("shape_", "the shape runs to ")
    return paths, f"\nThe {poor[0]} link is not drawn: in most fits {failed.replace('_', ' ')}"


def estimates_figure(name: str, settings: Mapping[str, Any]) -> Figure:
    """Figure 5: the data, and the shape at one k under each link, over the excesses' range."""
    percent = settings["percent"]
    paths, note = _regular(name, np.linspace(0, 1, 101), [percent])
    with new_figure(1, 1 + len(paths), width=10, height=3.8) as (figure, axes):
        threshold_curve_plot(*applications.thresholds(name, percent), ax=axes[0, 0])
        axes[0, 0].set_ylim(top=1.3 * axes[0, 0].get_ylim()[1])
        for ax, (link, path) in zip(axes[0, 1:], paths.items(), strict=True):
            table, covariate = path.table[~path.table["extrapolated"]], path.table.columns[0]
            _lines(ax, table, covariate, "shape")
            if link == "log":
                ax.set_ylim(-0.03, max(1.0, 1.5 * table["shape"].max()))
            ax.set(xlabel=covariate, ylabel=r"Shape, $\gamma(x)$", title=f"{link.capitalize()} link")
        figure.suptitle(
            f"{applications.TITLES[name]}: k is {percent:g}% of the data; pointwise 95% bands{note}"
        )
    return figure


def path_figure(name: str, settings: Mapping[str, Any]) -> Figure:
    """Figure 6: the shape along k, a column a covariate value and a row a link."""
    points = settings["points"]
    paths, note = _regular(name, points, settings["percents"])
    with new_figure(len(paths), len(points), width=10, height=1.2 + 2.3 * len(paths)) as (figure, axes):
        for row, (link, path) in zip(axes, paths.items(), strict=True):
            for number, (ax, scaled) in enumerate(zip(row, points, strict=True)):
                path.plot(ax, point=number).legend().remove()
                ax.set(title=f"x = {scaled:g} ({ax.get_title()})", ylabel="")
            row[0].set_ylabel(f"Shape, {link} link")
        figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
        note = note or "\nCross: the shape is zero at some excesses. Gap: no estimate"
        figure.suptitle(f"{applications.TITLES[name]}, with pointwise 95% bands{note}")
    return figure

"""The bench in two pictures: each method's error over the best, and how often the intervals cover."""

import re
import textwrap
from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from tailcut.plots import style
from tailcut.study.beyond.entries import ALL, DEFAULT_GRID
from tailcut.study.beyond.outputs import shown_target
from tailcut.study.beyond.records import source_of

_NAMES = {
    "fit_tail": "Drifting shape (fit_tail)",
    "eqd_default": "EQD on its default grid",
    "quantile_90": "Fixed 90% quantile",
    "quantile_95": "Fixed 95% quantile",
    "averaged": "Threshold averaging",
}
_OFTEN_FAILS = 10  # percent


def error_figure(ranking: pd.DataFrame, settings: Mapping[str, Any]) -> Figure:
    """A panel for each size, on its standard grid, with the best method overall on top."""
    ranking = ranking[(ranking["target"] == ALL) & (ranking["measure"] == "median")]
    methods, designs = list(ranking.loc[ranking["grid"] == ALL, "method"]), settings["designs"]
    size = {"width": 3 + 2.2 * len(designs), "height": 1.8 + 0.22 * len(methods)}
    with style.new_figure(1, len(designs), sharey=True, sharex=True, **size) as (figure, axes):
        for ax, design in zip(axes[0], designs, strict=True):
            here = ranking[(ranking["n"] == str(design["n"])) & (ranking["grid"] == design["grids"][0])]
            for fails, label in (
                (False, "Nearly always answers"),
                (True, "Often fails, and is then scored as the 90% quantile"),
            ):
                rows = here[(here["failure_percent"] >= _OFTEN_FAILS) == fails]
                look = {"fmt": "o", "color": style.BLUE, "mfc": "white" if fails else None, "ms": 5}
                places = [methods.index(name) for name in rows["method"]]
                ax.errorbar(rows["mean_ratio"], places, xerr=2 * rows["mean_ratio_se"], label=label, **look)
            ax.axvline(1, color=style.BLACK, linewidth=0.8)
            ax.xaxis.set_major_formatter(FormatStrFormatter("%g"))
            ax.set(title=f"{design['n']:,} values", xlabel="Error over the best method's")
        ax.set_yticks(range(len(methods)), map(_name, methods))
        ax.invert_yaxis()
        figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
        figure.suptitle(
            "Median absolute error: a geometric mean over laws and targets, with two standard errors"
        )
    return figure


def coverage_figure(coverage: pd.DataFrame, settings: Mapping[str, Any]) -> Figure:
    """A panel for each size and a line for each law, with the intervals that were made on many laws."""
    target, laws, designs = shown_target(settings["targets"]), settings["laws"], settings["designs"]
    is_default = (coverage["uncertainty"] == "threshold") & (coverage["grid"] == DEFAULT_GRID)
    shown = coverage[(is_default | (coverage["uncertainty"] == "own")) & (coverage["target"] == target)]
    names, methods = [name for name in laws if name in set(shown["distribution"])], shown["method"].unique()
    size = {"width": 4 + 2.1 * len(designs), "height": 1.8 + 0.26 * len(names)}
    with style.new_figure(1, len(designs), sharey=True, sharex=True, **size) as (figure, axes):
        for ax, design in zip(axes[0], designs, strict=True):
            for number, method in enumerate(methods):
                rows = shown[(shown["n"] == design["n"]) & (shown["method"] == method)]
                places = [
                    names.index(name) + 0.5 * ((number + 0.5) / len(methods) - 0.5)
                    for name in rows["distribution"]
                ]
                label = "EQD with Algorithm 2 (few samples)" if method == "eqd" else _name(method)
                look = {"fmt": "osD^v"[number % 5], "linewidth": 0.7, "label": label}
                ax.errorbar(rows["coverage_percent"], places, xerr=rows["coverage_percent_se"], **look)
            ax.axvline(settings["intervals"]["confidence"], color=style.BLACK, linewidth=0.8, linestyle="--")
            ax.set(title=f"{design['n']:,} values", xlabel="Coverage (%)")
        titles = (re.split(r"[;:]| \(tail", source_of(laws[name]).description)[0] for name in names)
        ax.set_yticks(range(len(names)), [textwrap.shorten(title, 58, placeholder="…") for title in titles])
        ax.set_ylim(max(len(names), 1) - 0.4, -0.6)
        figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=3)
        figure.suptitle(f"How often the interval covers the {target} quantile, with one standard error")
    return figure


def _name(method: str) -> str:
    return _NAMES.get(method, style.method_label(method))

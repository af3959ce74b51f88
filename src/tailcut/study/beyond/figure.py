"""The bench in one picture: each method's error over the best, and the coverage of the intervals."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import SubFigure

from tailcut.plots import style
from tailcut.study.beyond.outputs import shown_target
from tailcut.study.beyond.plan import ALL
from tailcut.study.beyond.report import interval_label, short_ratio
from tailcut.study.beyond.scores import MEASURES
from tailcut.study.chunks import PathName

_OFTEN_FAILS = 10  # percent
_DARKEST = 4.0
_MARKERS = "osD^vP*X"


def write_figure(
    tables: Mapping[str, pd.DataFrame], settings: Mapping[str, Any], paths: Sequence[PathName]
) -> None:
    """A row of panels for each measure, one for each size on its standard grid; then the coverage."""
    designs, coverage = settings["designs"], tables["coverage"]
    heights = [1.3 + 0.2 * len(settings["methods"])] * len(MEASURES) + [2.9] * (not coverage.empty)
    width = max(1.3 + len(designs) * (0.1 + 0.29 * len(settings["distributions"])), 9.0)
    with style.new_figure(width=width, height=sum(heights) + 0.3) as (figure, unused):
        unused[0, 0].remove()
        parts = figure.subfigures(len(heights), 1, height_ratios=heights, squeeze=False)[:, 0]
        for part, measure in zip(parts, MEASURES, strict=False):
            _draw_ratios(part, tables, settings, measure)
        if not coverage.empty:
            _draw_coverage(parts[-1], coverage[coverage["uncertainty"] != "parameter"], settings)
        style.save_figure(figure, *paths, dpi=150)


def _draw_ratios(
    part: SubFigure, tables: Mapping[str, pd.DataFrame], settings: Mapping[str, Any], measure: str
) -> None:
    target, names = shown_target(settings["targets"]), [entry["name"] for entry in settings["distributions"]]
    ranking = tables["ranking"]
    overall = (ranking["grid"] == ALL) & (ranking["target"] == ALL) & (ranking["measure"] == measure)
    methods = ranking.loc[overall, "method"].tolist()
    cells = tables["errors"].query("target == @target and measure == @measure")
    cells = cells.merge(tables["choices"], on=["distribution", "n", "grid", "method"])
    axes = part.subplots(1, len(settings["designs"]), sharey=True, squeeze=False)[0]
    for ax, design in zip(axes, settings["designs"], strict=True):
        here = cells[(cells["n"] == design["n"]) & (cells["grid"] == design["grids"][0])]
        ratios, failures = (
            here.pivot(index="method", columns="distribution", values=name).loc[methods, names].to_numpy()
            for name in ("ratio", "failure_percent")
        )
        _draw_cells(ax, ratios, failures)
        ax.set_xticks(range(len(names)), names, rotation=45, ha="right", rotation_mode="anchor")
        ax.set_yticks(range(len(methods)), methods)
        ax.set_title(f"n = {design['n']:,}, grid {design['grids'][0]}")
    name = MEASURES[measure]
    part.suptitle(
        f"{name[0].upper()}{name[1:]} of the {target} quantile, over the best method's (bold). "
        f"Best overall on top. * fails on {_OFTEN_FAILS}% or more",
        fontsize="medium",
        fontweight="bold",
    )


def _draw_cells(ax: Axes, ratios: Any, failures: Any) -> None:
    ax.imshow(np.minimum(ratios, _DARKEST), norm=LogNorm(1, _DARKEST), cmap="Oranges", aspect="auto")
    for (row, column), ratio in np.ndenumerate(ratios):
        ax.text(
            column,
            row,
            short_ratio(ratio) + "*" * bool(failures[row, column] >= _OFTEN_FAILS),
            ha="center",
            va="center",
            fontsize=6.3,
            color="white" if ratio > 2.5 else "black",
            fontweight="bold" if ratio == 1 else "normal",
        )
    ax.grid(False)
    ax.tick_params(length=0, labelsize=8)
    ax.spines[:].set_visible(False)


def _draw_coverage(part: SubFigure, coverage: pd.DataFrame, settings: Mapping[str, Any]) -> None:
    intervals, names = settings["intervals"], list(coverage["distribution"].unique())
    axes = part.subplots(1, len(settings["targets"]), sharey=True, squeeze=False)[0]
    for ax, target in zip(axes, settings["targets"], strict=True):
        kinds = coverage[coverage["target"] == target].groupby(["method", "grid", "uncertainty"], sort=False)
        for number, ((method, grid, kind), rows) in enumerate(kinds):
            ax.errorbar(
                rows["distribution"].map(names.index) + 0.7 * ((number + 0.5) / len(kinds) - 0.5),
                rows["coverage_percent"],
                2 * rows["coverage_percent_se"],
                fmt=_MARKERS[number % len(_MARKERS)],
                color=style.PALETTE[number % len(style.PALETTE)],
                markersize=4.5,
                linewidth=0.9,
                label=interval_label(method, grid, kind, intervals["grid"]),
            )
        ax.axhline(intervals["confidence"], color=style.BLACK, linewidth=0.8, linestyle="--")
        ax.set_xticks(range(len(names)), names)
        ax.grid(False, axis="x")
        ax.set_title(f"The {target} quantile")
    axes[0].set_ylabel("Coverage (%)")
    axes[-1].legend(loc="center left", bbox_to_anchor=(1, 0.5))
    part.suptitle(
        f"Coverage of {intervals['confidence']:g}% intervals at n = {intervals['n']:,} on the grid "
        f"{intervals['grid']}, with two standard errors",
        fontsize="medium",
        fontweight="bold",
    )

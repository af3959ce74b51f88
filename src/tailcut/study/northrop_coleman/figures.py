"""Northrop and Coleman's Figures 1 to 5."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy.special import ndtri

from tailcut import datasets, gpd
from tailcut.multiple_threshold import ShapeTest
from tailcut.plots.fit import qq_plot
from tailcut.plots.multiple_threshold import count_axis, p_value_plot
from tailcut.plots.style import BLACK, BLUE, GREEN, GREY, PALETTE, VERMILION, new_figure

_LAW_COLOURS = {"exponential": BLUE, "normal": VERMILION, "hybrid": GREEN}
_DASHES = ("-", "--", ":", "-.")
_FLOW = "threshold (m³/s)"


def stability(fits: pd.DataFrame) -> Figure:
    """Figure 1."""
    with new_figure(1, 2) as (figure, axes):
        for ax, name in zip(axes[0], ("modified_scale", "shape"), strict=True):
            half_width = ndtri(0.975) * fits[f"{name}_se"]
            ax.errorbar(fits["threshold"], fits[name], half_width, fmt="o-", color=BLUE, elinewidth=0.7)
            ax.set(xlabel=_FLOW.capitalize(), ylabel=name.replace("_", " ").capitalize())
            count_axis(ax, fits["threshold"].to_numpy(), fits["n_excesses"].to_numpy())
    return figure


def power(rates: pd.DataFrame, main_m: int) -> Figure:
    """Figure 2. Each panel has a colour for each law, and a kind of line for each N or m."""
    score = rates[rates["test"] == "score"]
    largest = rates["n"].max()
    panels = (
        (score[score["m"] == main_m], "n", "N", f"m = {main_m}"),
        (score[(score["n"] == largest) & (score["law"] != "exponential")], "m", "m", f"N = {largest:,}"),
    )
    with new_figure(1, 2, width=7.6, height=3.6, sharey=True) as (figure, axes):
        for ax, (shown, varied, symbol, title) in zip(axes[0], panels, strict=True):
            dashes = dict(zip(sorted(set(shown[varied]), reverse=varied == "n"), _DASHES * 9, strict=False))
            for (law, value), line in shown.groupby(["law", varied]):
                ax.plot(line["percent"], line["rejected"], color=_LAW_COLOURS[law], linestyle=dashes[value])
            keys = [
                Line2D([], [], color=_LAW_COLOURS[law], label=law.title()) for law in shown["law"].unique()
            ]
            keys += [Line2D([], [], color=GREY, ls=ls, label=f"{symbol} = {v:,}") for v, ls in dashes.items()]
            ratio = rates.query(
                "test == 'likelihood_ratio' and law == 'normal' and n == @largest and m == m.min()"
            )
            if varied == "m" and len(ratio):
                label = f"Normal, LR, m = {ratio['m'].iloc[0]}"
                keys += ax.plot(ratio["percent"], ratio["rejected"], "x-", color=BLACK, lw=0.8, label=label)
            ax.axhline(rates["alpha"].iloc[0], color=GREY, linewidth=0.8, zorder=1)
            ax.set(xlabel="Lowest threshold (% quantile)", title=title, ylim=(0, 1.03))
            ax.legend(handles=keys, loc="upper right")
        axes[0, 0].set_ylabel("Proportion rejected")
    return figure


def null_distribution(rows: pd.DataFrame) -> Figure:
    """Figure 3."""
    sizes, percents = sorted(set(rows["n"])), sorted(set(rows["percent"]))
    colours = dict(zip(sorted(set(rows["m"])), PALETTE, strict=False))
    shape = len(sizes), len(percents)
    with new_figure(*shape, width=3.4 * shape[1], height=3.2 * shape[0]) as (figure, axes):
        for (n, percent), panel in rows.groupby(["n", "percent"]):
            ax = axes[sizes.index(n), percents.index(percent)]
            ax.plot([0.9, 1], [0.9, 1], color=GREY, linewidth=0.8)
            for dashes, (m, cell) in zip(_DASHES * 2, panel.groupby("m"), strict=False):
                limit = np.sort(1 - cell["p_value"].dropna())
                empirical = np.arange(1, limit.size + 1) / (limit.size + 1)
                shown = empirical > 0.88
                ax.plot(empirical[shown], limit[shown], dashes, color=colours[m], label=f"m = {m}")
            title = f"N = {n:,}, q = {percent:g}: {round(n * (1 - percent / 100)):,} excesses"
            ax.set(xlim=(0.9, 1), ylim=(0.9, 1), aspect="equal", title=title)
            ax.set(xlabel="Empirical probability", ylabel="Chi-squared probability")
            ax.legend(loc="upper left")
    return figure


def nidd_p_values(tests: Mapping[str, ShapeTest], grids: Sequence[ShapeTest]) -> Figure:
    """Figure 4."""
    with new_figure(1, 2, width=7.6, height=3.6, sharey=True) as (figure, axes):
        left, right = axes[0]
        for i, result in enumerate(tests.values()):
            p_value_plot(result, ax=left, counts=i == 0, chosen=False)
        for result, colour in zip(sorted(grids, key=lambda grid: len(grid.table)), PALETTE[2:], strict=False):
            p_value_plot(
                result, ax=right, label=f"m = {len(result.table)}", colour=colour, counts=False, chosen=False
            )
        left.legend(loc="upper left")
        right.legend(loc="upper left")
        right.set(ylabel="", xlim=left.get_xlim())
        for ax in (left, right):
            ax.set_xlabel(f"Lowest {_FLOW}")
    return figure


def nidd_qq(thresholds: Sequence[float]) -> Figure:
    """Figure 5."""
    with new_figure(1, len(thresholds), width=3.5 * len(thresholds), height=3.4) as (figure, axes):
        for ax, threshold in zip(axes[0], thresholds, strict=True):
            fit = gpd.fit_gpd(datasets.nidd(), threshold)
            qq_plot(fit, ax=ax).set_title(f"Threshold {threshold:g} m³/s: shape {fit.shape:.2f}")
    return figure

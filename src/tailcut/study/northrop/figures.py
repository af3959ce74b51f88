"""The figures of the priors and of the two simulation studies: Figures 3-6 and 9-12."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from tailcut._types import FloatArray
from tailcut.plots.style import BLACK, BLUE, GREY, VERMILION, new_figure
from tailcut.study.northrop import tables
from tailcut.study.northrop.simulate import AVERAGED, BEST, CONTROL, METHODS, PLUG_IN, PRIORS
from tailcut.study.northrop.tables import Design

LAWS = {"exponential": "Exponential", "normal": "Normal", "hybrid": "Uniform-GPD hybrid"}
_STRATEGIES = {AVERAGED: "Averaged over thresholds", BEST: "Best threshold"}
_MARKERS = "os^vD<>p"


def study_figures(deciles: pd.DataFrame, strategies: pd.DataFrame, design: Design) -> Iterator[Figure]:
    """Figures 3-6 and 9-12. Figure 4 has the first shape and rate, and Figure 5 the last."""
    cases = list(deciles[["shape", "rate"]].drop_duplicates().itertuples(index=False, name=None))
    yield _priors()
    yield _deciles(deciles, [(*cases[0], method) for method in ("flat", "mdi", "jeffreys", PLUG_IN)])
    yield _deciles(deciles, [(*cases[-1], method) for method in ("flat", "mdi", CONTROL, PLUG_IN)])
    yield _deciles(deciles, [(*case, "mdi_0.6") for case in cases])
    yield from (_medians(strategies, law, design) for law in LAWS)
    yield _weights(strategies, design)


def _priors() -> Figure:
    shapes = np.linspace(-1, 3, 801)
    with new_figure(width=5, height=3.3) as (figure, axes):
        ax = axes[0, 0]
        for name, dashes in (("jeffreys", "-"), ("mdi", "--"), ("mdi_0.6", "-.")):
            inside = shapes[shapes >= PRIORS[name].lowest_shape]
            ax.plot(inside, PRIORS[name].density(inside), dashes, label=METHODS[name])
        ax.set(xlabel="Shape", ylabel="Prior density", ylim=(0, 2))
        ax.legend()
    return figure


def _deciles(table: pd.DataFrame, panels: Sequence[tuple]) -> Figure:
    """The panels share their limits, but for the plug-in's, which needs wider ones."""
    cells = table.groupby(["shape", "rate", "method"])
    margin = 1.96 * np.sqrt(0.09 / table["runs"].max())
    gaps = [abs(cells.get_group(panel)["share"] - 0.1).max() for panel in panels if panel[2] != PLUG_IN]
    reach = 1.15 * np.nanmax([margin, *gaps])
    with new_figure(2, 2, height=5.4) as (figure, axes):
        for ax, (shape, rate, method) in zip(axes.flat, panels, strict=True):
            ax.axhspan(0.1 - margin, 0.1 + margin, color=GREY, alpha=0.2, linewidth=0, label="95% tolerance")
            ax.axhline(0.1, color=GREY, linewidth=0.8)
            lines = cells.get_group((shape, rate, method)).groupby("period")
            for marker, (period, line) in zip(_MARKERS, lines, strict=False):
                ax.plot(line["decile"], line["share"], marker=marker, linewidth=1, label=f"N = {period:,g}")
            ax.set(xticks=range(1, 11), title=f"{METHODS[method]}\nshape {shape:g}, rate {rate:g}")
            ax.set_ylim((0, None) if method == PLUG_IN else (0.1 - reach, 0.1 + reach))
            ax.set(xlabel="Decile of the predicted N-year maximum", ylabel="Share of runs")
        _legend_below(figure, axes[0, 0])
    return figure


def _medians(rows: pd.DataFrame, law: str, design: Design) -> Figure:
    periods, truth = np.array(design["periods"]), tables.true_medians(law, design)
    found = tables.values_by(rows[rows["law"] == law], "strategy")
    low = min(truth.min(), *(np.nanmin(values) for values in found.values()))
    high = max(truth.max(), *(np.nanpercentile(values, 97.5, axis=0).max() for values in found.values()))
    with new_figure(2, 2, height=5.4, sharex=True, sharey=True) as (figure, axes):
        for ax, (name, values) in zip(axes.flat, found.items(), strict=True):
            _runs(ax, periods, values)
            ax.plot(periods, truth, color=VERMILION, linewidth=1.6, label="True median")
            ax.set(title=_STRATEGIES.get(name, f"{name} threshold"), xscale="log")
            ax.set(xlabel="N (years)", ylabel="Predictive median", ylim=(low, high + 0.1 * (high - low)))
            ax.xaxis.set_major_formatter("{x:,g}")
            ax.label_outer()
        figure.suptitle(f"{LAWS[law]}: the median of the N-year maximum")
        _legend_below(figure, axes[0, 0])
    return figure


def _weights(rows: pd.DataFrame, design: Design) -> Figure:
    percents, table = tables.percents(design), tables.weights(rows, design)
    with new_figure(2, len(LAWS), height=5, sharex=True, sharey="row") as (figure, axes):
        for (top, bottom), law in zip(axes.T, LAWS, strict=True):
            own = table[table["law"] == law]
            _runs(top, percents, tables.weights_of(rows, law))
            top.plot(percents, own["mean"], color=VERMILION, linewidth=1.6, label="Mean")
            top.set(title=LAWS[law], ylabel="Weight", ylim=(0, min(2 * table["percentile_95"].max(), 1)))
            width = 0.7 * np.diff(percents).min()
            bottom.bar(percents, own["greatest"], width, color=BLUE, yerr=1.96 * own["greatest_mc_se"])
            bottom.set(xlabel="Threshold's quantile (%)", ylabel="Share of runs won")
        for ax in axes.flat:
            ax.label_outer()
        _legend_below(figure, axes[0, 0])
    return figure


def _runs(ax: Axes, across: FloatArray, values: FloatArray) -> None:
    """A grey line for each run, under the percentiles."""
    lines = [np.column_stack([across, run]) for run in values]
    ax.add_collection(LineCollection(lines, colors=GREY, linewidths=0.3, alpha=0.2, rasterized=True))
    ax.plot([], [], color=GREY, linewidth=0.5, label="One run")
    percentiles = np.nanpercentile(values, tables.PERCENTILES, axis=0).T
    drawn = ax.plot(across, percentiles, "--", color=BLACK, linewidth=0.9)
    drawn[0].set_label(f"Percentiles {', '.join(map(str, tables.PERCENTILES))}")


def _legend_below(figure: Figure, ax: Axes) -> None:
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=5)

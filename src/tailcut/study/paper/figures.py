"""Figures 1 and S.1-S.8. Those that show a sample show the study's first replicate."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tailcut._types import FloatArray
from tailcut.errors import TailcutWarning
from tailcut.multiple_threshold import shape_test
from tailcut.plots import stability_plot
from tailcut.plots.multiple_threshold import p_value_plot
from tailcut.plots.style import BLACK, BLUE, GREY, PALETTE, SKY, new_figure
from tailcut.plots.thresholds import mark_threshold
from tailcut.selectors.choice import make_selector
from tailcut.selectors.eqd import discrepancies
from tailcut.streams import Stream
from tailcut.study.engine.cases import SCENARIOS
from tailcut.study.engine.declaration import figure_files
from tailcut.study.engine.grids import parse_grid
from tailcut.study.engine.seeds import Seeding, fresh_stream
from tailcut.study.paper.simulate import draw
from tailcut.study.paper.tables import data_label

FIGURE_CAPTIONS = {
    "1": "The fitted shape against the threshold, with pointwise 95% intervals: Case 4, and the River Nidd.",
    "2": "The River Nidd: QQ plot, and return levels with the intervals of Algorithms 1 (dark) and 2.",
    "S.1": "The fitted shape against the threshold, with pointwise 95% intervals: Cases 1-3.",
    "S.2": "Northrop and Coleman's p-values: Cases 1 and 2.",
    "S.3": "The true densities of Cases 1-4.",
    "S.4": "The true return levels of Cases 1-4. Cases 1 and 2 have the same law.",
    "S.5": "EQD's discrepancies over 100 resamples, with m = 500 and m = n_u: Case 1.",
    "S.6": "The effect of m on each resample's discrepancy, relative to the metric: Case 1.",
    "S.7": "EQD's discrepancies over 100 resamples, with m = 500 and m = n_u: Gaussian data.",
    "S.8": "The effect of m on each resample's discrepancy, relative to the metric: Gaussian data.",
}
FILES = figure_files(*(f"figures/figure_{name}" for name in FIGURE_CAPTIONS if name != "2"))
FLOW = "(m³/s)"
_SEED = 12345
_CASES = ("case1", "case2", "case3", "case4")
_TRUTH = "True threshold"


def figure_stream(seeding: Seeding, purpose: str) -> Stream:
    """The stream that the paper's figures start from, or a fresh one."""
    return seeding.r_stream(_SEED) if seeding.stream == "r" else fresh_stream(seeding.seed, "figure", purpose)


def _sample(name: str, seeding: Seeding) -> FloatArray:
    return draw(SCENARIOS[name], 1, seeding)[0]


def _title(name: str) -> str:
    return data_label(name, SCENARIOS[name].grid)


def _stability(grids: Mapping[str, str], seeding: Seeding, height: float) -> Figure:
    with new_figure(1, len(grids), height=height) as (figure, axes):
        for ax, (name, grid) in zip(axes[0], grids.items(), strict=True):
            stability_plot(
                _sample(name, seeding),
                quantiles=parse_grid(grid).levels,
                intervals=("delta", "profile", "bootstrap"),
                rng=figure_stream(seeding, name),
                ax=ax,
            )
            if SCENARIOS[name].simulated:
                mark_threshold(ax, SCENARIOS[name].true_threshold, _TRUTH)
                ax.set_title(f"{_title(name)} (n = {SCENARIOS[name].n})")
            else:
                ax.set(title="River Nidd (n = 154)", xlabel=f"Threshold {FLOW}")
        _one_legend(figure)
    return figure


def _one_legend(figure: Figure) -> None:
    """One legend under the panels, in place of theirs."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
        if (legend := ax.get_legend()) is not None:
            legend.remove()
    figure.legend(handles=list(entries.values()), loc="outside lower center", ncols=5, columnspacing=1.2)


def _p_values(seeding: Seeding) -> Figure:
    with new_figure(1, 2, height=3.5) as (figure, axes):
        for ax, name in zip(axes[0], _CASES[:2], strict=True):
            with warnings.catch_warnings(action="ignore", category=TailcutWarning):  # of a choice not shown
                result = shape_test(_sample(name, seeding))
            p_value_plot(result, ax=ax, label="Score test", chosen=False)
            mark_threshold(ax, SCENARIOS[name].true_threshold, _TRUTH)
            ax.plot([], [], ":", color=GREY, linewidth=1, label="p = 0.05")
            ax.child_axes[0].tick_params(labelrotation=90)
            ax.set_title(_title(name))
        _one_legend(figure)
    return figure


def _densities(seeding: Seeding) -> Figure:
    x = np.linspace(0, 4, 4001)
    with new_figure(2, 2, height=4.8, sharex=True, sharey=True) as (figure, axes):
        for ax, name in zip(axes.flat, _CASES, strict=True):
            ax.plot(x, SCENARIOS[name].density(x), color=BLUE, label="Density")
            mark_threshold(ax, SCENARIOS[name].true_threshold, _TRUTH)
            ax.set(title=_title(name), xlabel="x", ylabel="Density")
            ax.label_outer()
        _one_legend(figure)
    return figure


def _true_levels(seeding: Seeding) -> Figure:
    period = np.geomspace(2, 1e6, 200)
    with new_figure(width=5.0, height=3.4) as (figure, axes):
        ax = axes[0, 0]
        # Cases 1 and 2 differ only in their sample size, so the second is dashed over the first.
        looks = zip(
            _CASES, (SKY, BLACK, *PALETTE[1:3]), ("-", ":", "--", "-."), (3, 1.3, 1.3, 1.3), strict=True
        )
        for name, colour, dashes, width in looks:
            levels = SCENARIOS[name].true_quantile(1 / period)
            ax.plot(period, levels, color=colour, linestyle=dashes, linewidth=width, label=_title(name))
        ax.set(xscale="log", xlabel="Return period (observations)", ylabel="True return level")
        ax.legend()
    return figure


def _discrepancies(name: str, seeding: Seeding) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The candidates, and d_b(u) of the same resamples with m = 500 and with m = n_u."""
    selector = make_selector("eqd", quantiles=parse_grid(SCENARIOS[name].grid).levels, as_published=True)
    fixed, varying = (
        selector.problem(_sample(name, seeding), figure_stream(seeding, name)) for _ in range(2)
    )
    return fixed.candidates, discrepancies(fixed), discrepancies(varying, quantiles_per_excess=1)


def _boxes(ax: Axes, candidates: FloatArray, values: FloatArray) -> None:
    ax.boxplot(
        values.T,
        patch_artist=True,
        boxprops={"facecolor": "#d5e8f3", "edgecolor": BLUE, "linewidth": 0.8},
        medianprops={"color": BLUE},
        whiskerprops={"color": BLUE, "linewidth": 0.8},
        capprops={"color": BLUE, "linewidth": 0.8},
        flierprops={"markersize": 2, "markeredgecolor": GREY, "markeredgewidth": 0.5},
    )
    places = np.arange(1, len(candidates) + 1)
    ax.plot(
        places, values.mean(axis=1), "o", color=BLACK, markersize=3, zorder=3, label="Mean over resamples"
    )
    ax.set_xticks(places, [f"{u:z.2f}" for u in candidates], rotation=90, fontsize="small")
    ax.set_xlabel("Candidate threshold u")
    ax.grid(axis="x", visible=False)


def _metric(name: str, seeding: Seeding) -> Figure:
    candidates, fixed, varying = _discrepancies(name, seeding)
    with new_figure(1, 2, height=3.4, sharey=True) as (figure, axes):
        for ax, values, m in zip(axes[0], (fixed, varying), ("500", "n_u"), strict=True):
            _boxes(ax, candidates, values)
            ax.set_title(f"{_title(name)}, $m = {m}$")
        axes[0, 0].set_ylabel("Quantile discrepancy $d_b(u)$")
        _one_legend(figure)
    return figure


def _metric_difference(name: str, seeding: Seeding) -> Figure:
    candidates, fixed, varying = _discrepancies(name, seeding)
    with new_figure(width=5.0, height=3.4) as (figure, axes):
        ax = axes[0, 0]
        ax.axhline(0, color=GREY, linewidth=0.8, zorder=1)
        _boxes(ax, candidates, (fixed - varying) / fixed.mean(axis=1, keepdims=True))
        ax.set(title=_title(name), ylabel="$(d_b^{500}(u) - d_b^{n_u}(u))\\ /\\ d_E(u)$")
        _one_legend(figure)
    return figure


FIGURES: dict[str, Callable[[Seeding], Figure]] = {
    "1": lambda seeding: _stability({"case4": "0(5)95", "nidd": "0(4)92"}, seeding, 3.4),
    "S.1": lambda seeding: _stability(dict.fromkeys(_CASES[:3], "0(5)95"), seeding, 2.9),
    "S.2": _p_values,
    "S.3": _densities,
    "S.4": _true_levels,
    "S.5": lambda seeding: _metric("case1", seeding),
    "S.6": lambda seeding: _metric_difference("case1", seeding),
    "S.7": lambda seeding: _metric("gaussian", seeding),
    "S.8": lambda seeding: _metric_difference("gaussian", seeding),
}


def draw_all(seeding: Mapping[str, Any]) -> dict[str, Figure]:
    """Each figure under its path."""
    return {f"figures/figure_{name}": make(Seeding(**seeding)) for name, make in FIGURES.items()}

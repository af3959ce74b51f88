"""The top-k paper's Figures 1 to 4, and the spread of its choice."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from tailcut.plots.style import BLACK, PALETTE, new_figure
from tailcut.plots.top_k import segmentation_plot, top_k_plot
from tailcut.top_k import TopKChoice
from tailcut.top_k.estimators import ESTIMATORS

_WIDEST = 0.75


def segmentation(choice: TopKChoice) -> Figure:
    """Figures 1 and 3."""
    with new_figure(2, 1, width=6, height=4.6, sharex=True) as (figure, axes):
        segmentation_plot(choice.segmentation, part="level", at=choice.table["k"], ax=axes[0, 0])
        segmentation_plot(choice.segmentation, part="scale", at=choice.table["k"], ax=axes[1, 0])
        axes[0, 0].set(xlabel="", ylabel=f"Shape, {ESTIMATORS[choice.estimator].label} estimator")
        axes[1, 0].set(xlabel="k")
    return figure


def stable_point(choice: TopKChoice) -> Figure:
    """Figures 2 and 4."""
    with new_figure(width=6, height=3.4) as (figure, axes):
        ax = axes[0, 0]
        ax.axhline(0, color=BLACK, linewidth=0.8, label="True shape")
        top_k_plot(choice, ax=ax)
    return figure


def spread(rows: pd.DataFrame) -> Figure:
    """Histograms, with a row of panels for each sample size."""
    count = rows["n"].nunique()
    with new_figure(count, 2, height=2.7 * count) as (figure, axes):
        for (left, right), (n, panel) in zip(axes, rows.dropna().groupby("n"), strict=False):
            k_bins = np.linspace(0, (n + 1) // 4, 26)
            estimate_bins = np.linspace(-_WIDEST, _WIDEST, 51)
            for colour, (name, method) in zip(PALETTE, ESTIMATORS.items(), strict=False):
                part = panel[panel["estimator"] == name]
                label = method.label[0].upper() + method.label[1:]
                for ax, column, bins in ((left, "k", k_bins), (right, "estimate", estimate_bins)):
                    ax.hist(part[column], bins, histtype="step", color=colour, linewidth=1.3, label=label)
            right.axvline(0, color=BLACK, linewidth=0.8)
            left.set(xlabel="k*", ylabel="Samples", title=f"n = {n:,}")
            outside = (panel["estimate"].abs() > _WIDEST).sum()
            right.set(
                xlabel="Estimate at k*", title=f"n = {n:,}; {outside:,} of {len(panel):,} off the scale"
            )
            right.legend(loc="upper left")
    return figure

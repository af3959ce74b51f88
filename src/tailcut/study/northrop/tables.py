"""Summaries of the two simulation studies."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from tailcut._types import FloatArray
from tailcut.study.engine import measures
from tailcut.study.engine.grids import parse_grid
from tailcut.study.engine.laws import LAWS

PERCENTILES = (5, 25, 50, 75, 95)

Design = Mapping[str, Any]


def values_by(rows: pd.DataFrame, label: str) -> dict[str, FloatArray]:
    """For each method or strategy, its `values`: a row for each replicate, and a column for each period."""
    return {name: np.stack(group["values"].to_list()) for name, group in rows.groupby(label, sort=False)}


def decile_of(values: FloatArray) -> FloatArray:
    """From 1 to 10, or NaN."""
    return np.minimum(np.floor(10 * values), 9) + 1


def deciles(rows: pd.DataFrame, design: Design) -> pd.DataFrame:
    """The share of future maxima in each decile of each method's prediction, among the runs that worked."""
    table, labels = [], ["shape", "rate", "method"]
    for cell, group in rows.groupby(labels, sort=False):
        counts = len(group), *((group["status"] == name).sum() for name in ("failed", "at_boundary"))
        found = decile_of(np.stack(group["values"].to_list()))[(group["status"] != "failed").to_numpy()]
        for period, column in zip(design["periods"], found.T, strict=True):
            table += [(*cell, period, d, *measures.proportion(column == d), *counts) for d in range(1, 11)]
    columns = ["period", "decile", "share", "mc_se", "runs", "failed", "at_boundary"]
    return pd.DataFrame(table, columns=[*labels, *columns])


def true_medians(law: str, design: Design) -> FloatArray:
    """The median of the N-year maximum, for each period."""
    return LAWS[law].upper_quantile(
        -np.expm1(np.log(0.5) / (design["per_year"] * np.array(design["periods"])))
    )


def medians(rows: pd.DataFrame, design: Design) -> pd.DataFrame:
    """Percentiles, over the runs, of each strategy's predictive median."""
    table = []
    for (law, strategy), group in rows.groupby(["law", "strategy"], sort=False):
        found = np.stack(group["values"].to_list())
        for period, truth, column in zip(design["periods"], true_medians(law, design), found.T, strict=True):
            row = {"law": law, "strategy": strategy, "period": period, "truth": truth}
            for percent in PERCENTILES:
                estimate = measures.percentile(column[~np.isnan(column)], percent)
                row[f"percentile_{percent}"], row[f"percentile_{percent}_mc_se"] = estimate
            table.append(row | {"runs": column.size, "failed": int(np.isnan(column).sum())})
    return pd.DataFrame(table)


def percents(design: Design) -> FloatArray:
    """The thresholds' levels."""
    return np.round(100 * parse_grid(design["grid"]).levels, 6)


def weights_of(rows: pd.DataFrame, law: str) -> FloatArray:
    """A row for each run that worked, and a column for each threshold."""
    return np.stack(rows.loc[rows["law"] == law, "weights"].dropna().to_list())


def weights(rows: pd.DataFrame, design: Design) -> pd.DataFrame:
    """Each threshold's weight over the runs, and how often it is the greatest."""
    table = []
    for law in design["laws"]:
        found = weights_of(rows, law)
        for j, percent in enumerate(percents(design)):
            shares = *measures.mean(found[:, j]), *measures.proportion(found.argmax(axis=1) == j)
            table.append((law, percent, *shares, *np.percentile(found[:, j], PERCENTILES)))
    columns = ["law", "percent", "mean", "mean_mc_se", "greatest", "greatest_mc_se"]
    return pd.DataFrame(table, columns=[*columns, *(f"percentile_{p}" for p in PERCENTILES)])

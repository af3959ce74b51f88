"""Summaries of the two simulation studies."""

import numpy as np
import pandas as pd

from tailcut._types import FloatArray
from tailcut.study import measures
from tailcut.study.companions.laws import upper_quantile
from tailcut.study.companions.northrop.simulate import AVERAGED, CELLS, Design, cell_of, values_of
from tailcut.study.grids import parse_grid

PERCENTILES = (5, 25, 50, 75, 95)


def decile_of(values: FloatArray) -> FloatArray:
    """From 1 to 10, or NaN."""
    return np.minimum(np.floor(10 * values), 9) + 1


def deciles(rows: pd.DataFrame, design: Design) -> pd.DataFrame:
    """The share of future maxima in each decile of each method's prediction, among the runs that worked."""
    table = []
    for cell, group in rows.groupby(CELLS["priors"], sort=False):
        counts = {name: int((group["status"] == name).sum()) for name in ("failed", "at_boundary")}
        found = decile_of(np.stack(group["values"].to_list()))[(group["status"] != "failed").to_numpy()]
        for period, column in zip(design["periods"], found.T, strict=True):
            for decile in range(1, 11):
                share = measures.proportion(column == decile)
                table.append((*cell, period, decile, *share, len(group), *counts.values()))
    columns = ["period", "decile", "share", "mc_se", "runs", "failed", "at_boundary"]
    return pd.DataFrame(table, columns=[*CELLS["priors"], *columns])


def true_medians(law: str, design: Design) -> FloatArray:
    """The median of the N-year maximum, for each period."""
    return upper_quantile(law, -np.expm1(np.log(0.5) / (design["per_year"] * np.array(design["periods"]))))


def medians(rows: pd.DataFrame, design: Design) -> pd.DataFrame:
    """Percentiles, over the runs, of each strategy's predictive median."""
    table = []
    for (law, strategy), group in rows.groupby(CELLS["strategies"], sort=False):
        found = values_of(group, law=law)
        for period, truth, column in zip(design["periods"], true_medians(law, design), found.T, strict=True):
            row = {"law": law, "strategy": strategy, "period": period, "truth": truth}
            for percent in PERCENTILES:
                estimate = measures.percentile(column[~np.isnan(column)], percent)
                row[f"percentile_{percent}"], row[f"percentile_{percent}_mc_se"] = estimate
            table.append(row | {"runs": column.size, "failed": int(np.isnan(column).sum())})
    return pd.DataFrame(table)


def weights_of(rows: pd.DataFrame, law: str) -> FloatArray:
    """A row for each run that worked, and a column for each threshold."""
    return np.stack(cell_of(rows, law=law, strategy=AVERAGED, status="ok")["weights"].to_list())


def weights(rows: pd.DataFrame, design: Design) -> pd.DataFrame:
    """Each threshold's weight over the runs, and how often it is the greatest."""
    table = []
    for law in design["laws"]:
        found = weights_of(rows, law)
        for j, level in enumerate(parse_grid(design["grid"]).levels):
            row = {"law": law, "percent": round(100 * level, 6)}
            row["mean"], row["mean_mc_se"] = measures.mean(found[:, j])
            row["greatest"], row["greatest_mc_se"] = measures.proportion(found.argmax(axis=1) == j)
            table.append(row | {f"percentile_{p}": np.percentile(found[:, j], p) for p in PERCENTILES})
    return pd.DataFrame(table)

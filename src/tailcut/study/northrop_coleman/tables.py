"""Rejection rates from the replicates, and the tests and fits of the River Nidd."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from tailcut import datasets, gpd
from tailcut.gpd import piecewise
from tailcut.gpd.profile import shape_interval
from tailcut.multiple_threshold import ShapeTest
from tailcut.study.engine import measures

_CELL = ["law", "n", "test", "m", "percent"]


def rejection_rates(rows: pd.DataFrame, alphas: Iterable[float]) -> pd.DataFrame:
    """The share of p-values at or below each alpha, among the replicates that have one."""
    records = []
    for labels, cell in rows.groupby(_CELL):
        untested = [
            (cell["status"] == status).sum() for status in (piecewise.IRREGULAR, piecewise.NO_MAXIMUM)
        ]
        for alpha in sorted(alphas):
            rate = measures.proportion(cell["p_value"].dropna() <= alpha)
            records.append((*labels, alpha, *rate, len(cell), *untested))
    columns = ["alpha", "rejected", "mc_se", "replicates", "irregular", "no_maximum"]
    return pd.DataFrame(records, columns=[*_CELL, *columns])


def nidd_table(results: Mapping[str, ShapeTest]) -> pd.DataFrame:
    """The fit above each threshold, and both tests side by side."""
    table = results["score"].table[["threshold", "n_excesses", "scale", "shape", "df"]].copy()
    for test, result in results.items():
        for column in ("statistic", "p_chi_squared", "p_simulated", "failed_simulations"):
            table[f"{test}_{column}"] = result.table[column]
    return table


def nidd_fits(thresholds: Iterable[float]) -> pd.DataFrame:
    """The shape and modified scale at each threshold, with standard errors and a profile interval."""
    records = []
    for threshold in thresholds:
        fit, contrast = gpd.fit_gpd(datasets.nidd(), threshold), np.array([1, -threshold])
        modified = contrast @ (fit.scale, fit.shape), np.sqrt(contrast @ fit.covariance @ contrast)
        shape = fit.shape, fit.shape_se, *shape_interval(fit.excesses, 0.95)
        records.append((threshold, fit.n_excesses, *modified, *shape))
    columns = ["modified_scale", "modified_scale_se", "shape", "shape_se", "profile_lower", "profile_upper"]
    return pd.DataFrame(records, columns=["threshold", "n_excesses", *columns])

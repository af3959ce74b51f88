"""Rejection rates from the replicates, and the tests and fits of the River Nidd."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tailcut import datasets, gpd, piecewise
from tailcut.multiple_threshold import ShapeTest, shape_test
from tailcut.profile import shape_interval
from tailcut.study import measures
from tailcut.study.seeds import fresh_stream

CELL = ["law", "n", "test", "m", "percent"]


def rejection_rates(rows: pd.DataFrame, alphas: Sequence[float]) -> pd.DataFrame:
    """The share of p-values at or below each alpha, among the replicates that have one."""
    records = []
    for labels, cell in rows.groupby(CELL):
        p_values = cell["p_value"].dropna()
        for alpha in alphas:
            rate, se = measures.proportion(p_values <= alpha)
            records.append(
                dict(zip(CELL, labels, strict=True))
                | {"alpha": alpha, "rejected": rate, "mc_se": se, "replicates": len(cell)}
                | {"irregular": (cell["status"] == piecewise.IRREGULAR).sum()}
                | {"no_maximum": (cell["status"] == piecewise.NO_MAXIMUM).sum()}
            )
    return pd.DataFrame(records)


def nidd_tests(settings: Mapping[str, Any], alpha: float, seed: int) -> dict[str, ShapeTest]:
    """Both tests on the first of the grids, with simulated p-values."""
    return {
        test: shape_test(
            datasets.nidd(),
            candidates=nidd_grid(settings, settings["steps"][0]),
            test=test,
            alpha=alpha,
            n_null=settings["simulations"],
            rng=fresh_stream(seed, "northrop_coleman", "nidd"),
        )
        for test in piecewise.TESTS
    }


def nidd_grids(settings: Mapping[str, Any], alpha: float) -> list[ShapeTest]:
    """The score test on each of the grids."""
    grids = (nidd_grid(settings, step) for step in settings["steps"])
    return [shape_test(datasets.nidd(), candidates=grid, alpha=alpha) for grid in grids]


def nidd_grid(settings: Mapping[str, Any], step: float) -> np.ndarray:
    """Thresholds from the lowest to the highest, this far apart."""
    return np.arange(settings["lowest"], settings["highest"] + 1e-9, step)


def nidd_table(results: Mapping[str, ShapeTest]) -> pd.DataFrame:
    """The fit above each threshold, and both tests side by side."""
    table = results["score"].table[["threshold", "n_excesses", "scale", "shape", "df"]].copy()
    for test, result in results.items():
        for column in ("statistic", "p_chi_squared", "p_simulated", "failed_simulations"):
            table[f"{test}_{column}"] = result.table[column]
    return table


def nidd_fits(thresholds: np.ndarray) -> pd.DataFrame:
    """The shape and modified scale at each threshold, with standard errors and a profile interval."""
    records = []
    for threshold in thresholds:
        fit = gpd.fit_gpd(datasets.nidd(), threshold)
        contrast = np.array([1, -threshold])
        lower, upper = shape_interval(fit.excesses, 0.95)
        records.append(
            {"threshold": threshold, "n_excesses": fit.n_excesses}
            | {"modified_scale": fit.scale - fit.shape * threshold}
            | {"modified_scale_se": np.sqrt(contrast @ fit.covariance @ contrast)}
            | {"shape": fit.shape, "shape_se": fit.shape_se, "profile_lower": lower, "profile_upper": upper}
        )
    return pd.DataFrame(records)

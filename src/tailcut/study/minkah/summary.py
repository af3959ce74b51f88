"""Minkah and de Wet's measures, equations (9) and (10), with Monte Carlo standard errors."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tailcut.study.engine import measures
from tailcut.study.minkah.simulate import tail_index

_CELL = ["scale", "law", "n", "method", "curve", "k"]
_MEASURES = ["x", "mad", "mad_se", "bias", "bias_se", "mean_x", "mean_x_se"]


def summarise(rows: pd.DataFrame, points: Sequence[float]) -> pd.DataFrame:
    """A row a scale, threshold, k and covariate value: the median absolute deviation and the median bias.

    Of the `runs`, those that `failed` are left out. Those at `shape_zero` have an estimate, and count.
    `short` runs left fewer than k excesses.
    """
    records = []
    for labels, fits in rows.groupby(_CELL):
        intercept, slope = fits[["intercept", "slope"]].dropna().to_numpy().T
        at_zero, short = (fits["status"] == "shape_zero").sum(), (fits["n_excesses"] < fits["k"]).sum()
        shared = (*measures.mean(fits["mean_x"].dropna()), len(fits), len(fits) - slope.size, at_zero, short)
        for x in points:
            errors = np.exp(np.minimum(intercept + slope * x, 600)) - tail_index(x)
            records.append((*labels, x, *measures.median(np.abs(errors)), *measures.median(errors), *shared))
    # The search stops within about 1e-6 of the maximum, so further digits would differ between processors.
    return pd.DataFrame(records, columns=[*_CELL, *_MEASURES, "runs", "failed", "shape_zero", "short"]).round(
        5
    )

"""Minkah and de Wet's measures, equations (9) and (10), with Monte Carlo standard errors."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tailcut._types import FloatArray
from tailcut.study.chunks import read_rows
from tailcut.study.companions.minkah.simulate import tail_index


def summarise_files(chunks: Sequence[Mapping[str, Any]], runs: int, points: Sequence[float]) -> pd.DataFrame:
    """`summarise` for each entry's `law`, `n` and chunk `files`, which must hold every run once."""
    tables = []
    for entry in chunks:
        rows = read_rows(entry["files"], replicates=runs, by=["method", "curve", "k"], check_place=True)
        tables.append(summarise(rows, entry["law"], entry["n"], points))
    return pd.concat(tables, ignore_index=True)


def summarise(rows: pd.DataFrame, law: str, n: int, points: Sequence[float]) -> pd.DataFrame:
    """A row a threshold, k and covariate value: the median absolute deviation and the median bias.

    Of the `runs`, those that `failed` are left out. Those at `shape_zero` have an estimate, and count.
    `short` runs left fewer than k excesses.
    """
    records = []
    for (method, curve, k), fits in rows.groupby(["method", "curve", "k"]):
        kept = fits.dropna(subset="intercept")
        shared = {
            "mean_x": fits["mean_x"].mean(),
            "mean_x_se": fits["mean_x"].sem(),
            "runs": len(fits),
            "failed": len(fits) - len(kept),
            "shape_zero": int((fits["status"] == "shape_zero").sum()),
            "short": int((fits["n_excesses"] < k).sum()),
        }
        for x in points:
            with np.errstate(over="ignore"):
                errors = np.exp(kept["intercept"].to_numpy() + kept["slope"].to_numpy() * x) - tail_index(x)
            labels = {"law": law, "n": n, "method": method, "curve": curve, "k": k, "x": x}
            values = (*median_with_error(np.abs(errors)), *median_with_error(errors))
            records.append(
                labels | dict(zip(("mad", "mad_se", "bias", "bias_se"), values, strict=True)) | shared
            )
    # The search stops within about 1e-6 of the maximum, so further digits would differ between processors.
    return pd.DataFrame(records).round(5)


def median_with_error(values: FloatArray) -> tuple[float, float]:
    """The median, and its standard error from the width of the order statistics' 95% interval.

    The study has thousands of medians, too many to bootstrap each.
    """
    if values.size == 0:
        return np.nan, np.nan
    reach = min(0.5, 1.96 * 0.5 / np.sqrt(values.size))
    lower, median, upper = np.quantile(np.minimum(values, 1e300), [0.5 - reach, 0.5, 0.5 + reach])
    return median, (upper - lower) / (2 * 1.96) if values.size > 1 else np.nan

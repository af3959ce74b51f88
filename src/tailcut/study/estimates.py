"""What rows of selections estimate, and how far that lies from the truth."""

from typing import Any

import numpy as np
import pandas as pd

from tailcut._types import FloatArray
from tailcut.gpd import return_level
from tailcut.study.targets import probability


def quantile_estimates(rows: pd.DataFrame, target: str) -> FloatArray:
    """Each row's estimate of the quantile `target`, such as "1/10n". NaN where the method failed."""
    rate = rows["n_excesses"] / rows["n"]
    chance = probability(target, 1) / rows["n"]
    return return_level(chance, rows["threshold"], rate, rows["scale"], rows["shape"])


def errors(rows: pd.DataFrame, scenario: Any, target: str) -> FloatArray:
    """Estimate minus truth for "threshold" or a quantile. NaN where the method failed."""
    if target == "threshold":
        return rows["threshold"].to_numpy(dtype=np.float64) - scenario.true_threshold
    return quantile_estimates(rows, target) - scenario.true_quantile(probability(target, scenario.n))

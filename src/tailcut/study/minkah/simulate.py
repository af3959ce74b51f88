"""The replicates of Minkah and de Wet's Section 3.1: the tail index above each threshold, along k."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from tailcut._types import FloatArray
from tailcut.covariates.model import STATUSES, make_model
from tailcut.covariates.terms import Data, make_terms
from tailcut.covariates.thresholds import threshold_curves
from tailcut.kernels.gpd_regression import SHAPE_ZERO
from tailcut.study.engine.seeds import fresh_generator

SCALES: dict[str, Any] = {"identity": ("identity", None), "log": ("log", None), "constant": ("log", [])}
"""The models for the scale, which the paper leaves open: its link, and its covariates."""


def tail_index(x: Any) -> FloatArray:
    """The true shape, gamma(x) of equation (8)."""
    return np.exp(-0.05 - 2 * np.asarray(x))


def upper_quantile(law: str, probability: FloatArray, shape: FloatArray, burr_lambda: float) -> FloatArray:
    """The level exceeded with this probability, in a law of this tail index.

    The Burr's survival function is (1 + y^tau)^-lambda, with tau = 1 / (lambda shape).
    """
    if law == "burr":
        return np.expm1(-np.log(probability) / burr_lambda) ** (burr_lambda * shape)
    return {"pareto": probability, "frechet": -np.log1p(-probability)}[law] ** -shape


def draw(law: str, n: int, number: int, seed: int, burr_lambda: float) -> Data:
    """One replicate's pairs, with x uniform on (0, 1)."""
    rng = fresh_generator(seed, "minkah", law, n, number)
    x, probability = rng.uniform(np.finfo(float).tiny, 1, (2, n))
    return Data(upper_quantile(law, probability, tail_index(x), burr_lambda), x[None, :], ("x",))


def replicate(
    number: int,
    law: str,
    n: int,
    seed: int,
    burr_lambda: float,
    percents: list[float],
    curves: dict[str, Any],
) -> pd.DataFrame:
    """A row a threshold, model for the scale and k: the fit's status, and log gamma(x) = intercept + slope x.

    A fit that failed has no coefficients. One whose shape ran to zero keeps those at which the search ended.
    `mean_x` is the mean covariate of the excesses. The constant threshold needs no curve.
    """
    data = draw(law, n, number, seed, burr_lambda)
    counts = np.unique(np.rint(np.asarray(percents) * n / 100).astype(np.int64))[::-1].copy()
    models = {scale: make_model(data, names, None, link, "log") for scale, (link, names) in SCALES.items()}
    designs, parts = {scale: model.design(data.x) for scale, model in models.items()}, []
    for curve, method in [("none", "constant"), *product(curves, ("quantile", "expectile"))]:
        form = curves.get(curve, {"degree": 0, "log_response": False})
        curve_design = make_terms(data, form["degree"]).design(data.x)
        residuals = threshold_curves(data.y, curve_design, method, counts, form["log_response"])[2]
        found = np.count_nonzero(residuals > 0, axis=1)
        mean_x = (residuals > 0) @ data.x[0] / np.where(found > 0, found, np.nan)
        for scale, model in models.items():
            statuses, estimates, _, _ = model.fit(residuals, designs[scale])
            estimates[statuses > SHAPE_ZERO] = np.nan
            shape = model.shape_terms.to_original() @ estimates[:, model.split :].T
            status = np.array(STATUSES)[statuses]
            parts.append(np.broadcast_arrays(scale, method, curve, counts, found, mean_x, status, *shape))
    names = ["scale", "method", "curve", "k", "n_excesses", "mean_x", "status", "intercept", "slope"]
    return pd.DataFrame(dict(zip(names, map(np.concatenate, zip(*parts, strict=True)), strict=True)))

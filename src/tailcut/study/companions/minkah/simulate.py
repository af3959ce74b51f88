"""The replicates of Minkah and de Wet's Section 3.1: the tail index above each threshold, along k."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tailcut._types import FloatArray, IntArray
from tailcut.covariates.model import STATUSES, make_model
from tailcut.covariates.terms import Data, make_terms
from tailcut.covariates.thresholds import threshold_curves
from tailcut.kernels.gpd_regression import SHAPE_ZERO
from tailcut.study.seeds import fresh_generator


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


def draw(law: str, n: int, replicate: int, seed: int, burr_lambda: float) -> Data:
    """One replicate's pairs, with x uniform on (0, 1)."""
    rng = fresh_generator(seed, "minkah", law, n, replicate)
    x, probability = rng.uniform(np.finfo(float).tiny, 1, (2, n))
    return Data(upper_quantile(law, probability, tail_index(x), burr_lambda), x[None, :], ("x",))


def variants(curves: Iterable[str]) -> list[tuple[str, str]]:
    """The thresholds compared, as (method, curve). The constant needs no curve, and is computed once."""
    return [
        ("constant", "none"),
        *((method, curve) for curve in curves for method in ("quantile", "expectile")),
    ]


def variant_label(method: str, curve: str) -> str:
    return method if method == "constant" else f"{method}, {curve.replace('_', ' ')}"


def simulate(
    law: str,
    n: int,
    replicates: Sequence[int],
    *,
    seed: int,
    burr_lambda: float,
    percents: Sequence[float],
    curves: Mapping[str, Mapping[str, Any]],
) -> pd.DataFrame:
    """A row a replicate, threshold and k: the fit's status, and log gamma(x) = intercept + slope x.

    A fit that failed has no coefficients. One whose shape ran to zero keeps those at which the search ended.
    `mean_x` is the mean covariate of the excesses.
    """
    counts = np.unique(np.rint(np.asarray(percents) * n / 100).astype(np.int64))[::-1].copy()
    fits = [
        fit
        for replicate in replicates
        for fit in _estimate(draw(law, n, replicate, seed, burr_lambda), counts, curves)
    ]
    labels = [
        (replicate, *variant, k) for replicate in replicates for variant in variants(curves) for k in counts
    ]
    return pd.DataFrame(labels, columns=["replicate", "method", "curve", "k"]).assign(
        **{name: np.concatenate([fit[name] for fit in fits]) for name in fits[0]}
    )


def _estimate(
    data: Data, counts: IntArray, curves: Mapping[str, Mapping[str, Any]]
) -> Iterator[dict[str, Any]]:
    model = make_model(data, None, None, "log", "log")
    design = model.design(data.x)
    for method, curve in variants(curves):
        form = curves.get(curve, {"degree": 0, "log_response": False})
        curve_design = make_terms(data, form["degree"]).design(data.x)
        residuals = threshold_curves(data.y, curve_design, method, counts, form["log_response"])[2]
        statuses, estimates, _, _ = model.fit(residuals, design)
        estimates[statuses > SHAPE_ZERO] = np.nan
        intercept, slope = model.shape_terms.to_original() @ estimates[:, model.split :].T
        exceeds = residuals > 0
        found = np.count_nonzero(exceeds, axis=1)
        yield {
            "n_excesses": found,
            "mean_x": exceeds @ data.x[0] / np.where(found > 0, found, np.nan),
            "status": np.array(STATUSES)[statuses],
            "intercept": intercept,
            "slope": slope,
        }

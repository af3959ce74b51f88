"""The error of each method in each scenario, and the comparisons between them.

Standard errors come from resampling the replicates. One set of resamples serves every method and scenario, so
every ratio and difference is paired.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from tailcut._types import FloatArray, IntArray
from tailcut.study.beyond.entries import ALL, FALLBACK
from tailcut.study.engine.fits import probability, quantile_estimates
from tailcut.study.engine.laws import Law

SCENARIO = ["distribution", "n", "grid"]
MEASURES = {"median": "median absolute error", "rmse": "RMSE"}
DEFAULT = "eqd"

_RESAMPLES = 300


@dataclass(frozen=True, eq=False)
class Scores:
    """One measure of every method's error, for one scenario and target."""

    labels: dict[str, Any]
    methods: list[str]
    truth: float
    replicates: int
    values: FloatArray
    """A row for each method. The first column is the estimate, and the others are its resamples."""
    best: int

    def of(self, methods: Sequence[str]) -> FloatArray:
        """These methods' rows, or NaN if one of them did not run."""
        if not set(methods) <= set(self.methods):
            return np.array(np.nan)
        return self.values[[self.methods.index(name) for name in methods]]

    @property
    def ratios(self) -> FloatArray:
        """Each method's values over those of the method with the least estimate."""
        return self.values / self.values[self.best]


def with_estimates(rows: pd.DataFrame, targets: Sequence[str]) -> pd.DataFrame:
    """The rows with a column for each target. A fit whose level overflows counts as a failure."""
    fitted = {target: pd.Series(quantile_estimates(rows, target)) for target in targets}
    rows = rows.assign(**{target: fitted[target].fillna(rows.get(target, np.nan)) for target in targets})
    overflowed = (rows["status"] == "ok") & ~np.isfinite(rows[list(targets)]).all(axis=1)
    rows.loc[overflowed, ["status", "reason"]] = ["failed", "the fitted quantile is not finite"]
    rows.loc[overflowed, list(targets)] = np.nan
    return rows


def score(rows: pd.DataFrame, targets: Sequence[str], laws: Mapping[str, Law]) -> Iterator[Scores]:
    """A failure is scored with the fallback's answer. Where that fails too, no method's answer is scored."""
    for (name, n, grid), group in rows.groupby(SCENARIO, sort=False):
        methods = list(group["method"].unique())
        for target in targets:
            table = group.pivot(index="replicate", columns="method", values=target).dropna(subset=FALLBACK)
            truth = float(laws[name].upper_quantile(probability(target, n)))
            if table.empty or np.isnan(truth):
                continue
            own = table[methods].to_numpy().T
            errors = np.abs(np.where(np.isnan(own), table[FALLBACK].to_numpy(), own) - truth)
            for measure, values in _measures(errors).items():
                # A method that always fails ties with the fallback, which then deserves the credit.
                best = int(np.lexsort((np.isnan(own).sum(axis=1), values[:, 0]))[0])
                labels = {"distribution": name, "n": n, "grid": grid, "target": target, "measure": measure}
                yield Scores(labels, methods, truth, len(table), values, best)


def error_table(scores: Sequence[Scores]) -> pd.DataFrame:
    """Each error, its ratio to the best, and its differences from the best and from EQD."""
    frames = []
    for one in scores:
        columns = {
            **with_se("value", one.values),
            "best": one.methods[one.best],
            **with_se("ratio", one.ratios),
            **with_se("minus_best", one.values - one.values[one.best]),
            **with_se("minus_eqd", one.values - one.of([DEFAULT])),
        }
        facts = {"method": one.methods, "replicates": one.replicates, "truth": one.truth}
        frames.append(pd.DataFrame({**one.labels, **facts, **columns}))
    return pd.concat(frames, ignore_index=True)


def ranking_table(scores: Sequence[Scores], choices: pd.DataFrame) -> pd.DataFrame:
    """The geometric mean and the largest of each method's ratios, overall and for each design and target.

    A method that never gave an answer is not ranked: its ratios would be the fallback's.
    """
    designs = dict.fromkeys((one.labels["n"], one.labels["grid"]) for one in scores)
    targets = dict.fromkeys(one.labels["target"] for one in scores)
    frames, methods = [], scores[0].methods
    for n, grid in [(ALL, ALL), *designs]:
        here = choices if n == ALL else choices[(choices["n"] == n) & (choices["grid"] == grid)]
        costs = here.groupby("method").agg(
            failure_percent=("failure_percent", "mean"),
            worst_failure_percent=("failure_percent", "max"),
            milliseconds=("milliseconds", "mean"),
        )
        silent = costs.loc[list(methods), "failure_percent"].to_numpy() == 100
        for target in [ALL, *targets]:
            for measure in MEASURES:
                labels = {"n": n, "grid": grid, "target": target, "measure": measure}
                if among := _among(scores, labels):
                    ranked = _ranked(among, methods, silent)
                    frames.append(pd.DataFrame({**labels, **ranked}).join(costs, on="method"))
    return pd.concat([frame.sort_values("mean_rank", kind="stable") for frame in frames], ignore_index=True)


def grid_table(scores: Sequence[Scores], designs: Sequence[Any]) -> pd.DataFrame:
    """Each method's error on another grid over that on the standard one: a geometric mean over targets."""
    names = dict.fromkeys(one.labels["distribution"] for one in scores)
    frames, methods = [], scores[0].methods
    for n, standard, grid in ((d["n"], d["grids"][0], grid) for d in designs for grid in d["grids"][1:]):
        for name in [ALL, *names]:
            for measure in MEASURES:
                labels = {"distribution": name, "n": n, "grid": grid, "measure": measure}
                pairs = zip(
                    _among(scores, labels), _among(scores, {**labels, "grid": standard}), strict=False
                )
                if ratios := [one.values / other.values for one, other in pairs]:
                    columns = {"standard_grid": standard, **with_se("ratio", geometric_mean(ratios))}
                    frames.append(pd.DataFrame({**labels, "method": methods, **columns}))
    columns_if_none = [*SCENARIO, "measure", "method", "standard_grid", "ratio", "ratio_se"]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=columns_if_none)


def _ranked(scores: Sequence[Scores], methods: Sequence[str], silent: Any) -> dict[str, Any]:
    ratios = np.array([one.ratios for one in scores])
    ratios[:, silent] = np.nan
    mean, worst = geometric_mean(ratios), ratios.max(axis=0)
    places = [scores[at].labels for at in ratios[:, :, 0].argmax(axis=0)]
    return {
        "method": methods,
        "mean_rank": pd.Series(mean[:, 0]).rank(method="min").astype("Int64"),
        **with_se("mean_ratio", mean),
        **with_se("over_eqd", mean / (mean[methods.index(DEFAULT)] if DEFAULT in methods else np.nan)),
        "worst_rank": pd.Series(worst[:, 0]).rank(method="min").astype("Int64"),
        **with_se("worst_ratio", worst),
        "worst_case": np.where(
            silent, "", ["{distribution} {n} {grid} {target}".format(**at) for at in places]
        ),
    }


def _among(scores: Sequence[Scores], labels: Mapping[str, Any]) -> list[Scores]:
    return [one for one in scores if all(value in (ALL, one.labels[key]) for key, value in labels.items())]


def geometric_mean(ratios: Any) -> FloatArray:
    """Along the first axis."""
    return np.exp(np.log(ratios).mean(axis=0))


def with_se(name: str, values: FloatArray) -> dict[str, FloatArray]:
    """The first column, and the standard deviation of its resamples in the others."""
    return {name: values[:, 0], f"{name}_se": values[:, 1:].std(axis=1, ddof=1)}


def _measures(errors: FloatArray) -> dict[str, FloatArray]:
    indices = _resamples(errors.shape[1])
    measures = {
        "median": np.array([np.median(row[indices], axis=1) for row in errors]),
        "rmse": np.sqrt([np.square(row)[indices].mean(axis=1) for row in errors]),
    }
    if errors.shape[1] == 1:
        for values in measures.values():
            values[:, 1:] = np.nan  # one replicate has no standard error
    return measures


@cache
def _resamples(size: int) -> IntArray:
    """The replicates themselves, then their resamples."""
    return np.vstack([np.arange(size), np.random.default_rng(0).integers(size, size=(_RESAMPLES, size))])

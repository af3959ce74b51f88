"""What the methods chose, how often they failed and why, and how their intervals covered."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from tailcut.study.beyond.entries import DEFAULT_GRID
from tailcut.study.beyond.scores import DEFAULT, SCENARIO
from tailcut.study.engine import measures
from tailcut.study.engine.fits import probability
from tailcut.study.engine.laws import Law

INTERVAL = [*SCENARIO, "method", "uncertainty", "target"]

_NUMBER = r"-?\d[\d.,e+-]*"


def choice_table(rows: pd.DataFrame, target: str, laws: Mapping[str, Law]) -> pd.DataFrame:
    """For each scenario and method: failures, time, the typical choice, and how often `target` fell short."""
    records = []
    for (name, n, grid, method), group in rows.groupby([*SCENARIO, "method"], sort=False):
        answered = group[group["status"] == "ok"]
        truth = laws[name].upper_quantile(probability(target, n))
        records.append(
            {
                **dict(zip([*SCENARIO, "method"], (name, n, grid, method), strict=True)),
                "replicates": len(group),
                **_percent("failure_percent", group["status"] != "ok"),
                **_named("milliseconds", measures.mean(1000 * group["seconds"])),
                "median_level_percent": (100 * (1 - answered["n_excesses"] / n)).median(),
                "median_excesses": answered["n_excesses"].median(),
                "median_shape": answered["shape"].median(),
                **_percent("too_low_percent", [] if np.isnan(truth) else answered[target] < truth),
            }
        )
    return pd.DataFrame(records)


def failure_table(stages: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Each method's reasons for failing. Those that differ only in their numbers stand under the first."""
    records = []
    for stage, rows in stages.items():
        for method, own in rows.groupby("method", sort=False):
            reasons = own.loc[own["status"] != "ok", "reason"].astype(str)
            for _, alike in reasons.groupby(reasons.str.replace(_NUMBER, "", regex=True), sort=False):
                records.append((stage, method, len(alike), len(own), alike.iloc[0]))
    return pd.DataFrame(records, columns=["stage", "method", "failures", "runs", "example"])


def all_limits(answers: pd.DataFrame, limits: pd.DataFrame, settings: Mapping[str, Any]) -> pd.DataFrame:
    """The rows of intervals, with those that estimators gave beside their levels on the standard grids."""
    standard = answers["n"].map({design["n"]: design["grids"][0] for design in settings["designs"]})
    parts = []
    for target in (target for target in settings["targets"] if f"{target} lower" in answers):
        has_limits = answers.groupby("method")[f"{target} lower"].transform("count") > 0
        rows = answers[has_limits & (answers["grid"] == standard)]
        rows = rows.rename(columns={f"{target} {side}": side for side in ("lower", "upper")})
        parts.append(rows.assign(uncertainty="own", target=target, failed_resamples=0))
    columns = [*INTERVAL, "replicate", "lower", "upper", "status", "failed_resamples", "seconds"]
    return pd.concat([limits, *parts], ignore_index=True).reindex(columns=columns)


def coverage_table(rows: pd.DataFrame, laws: Mapping[str, Law], settings: Mapping[str, Any]) -> pd.DataFrame:
    """Coverage and width among the replicates that have an interval, with the share that have none.

    The paired columns compare with Algorithm 2 on EQD: on the intervals' grid, and on the library's default.
    """
    alpha = 1 - settings["intervals"]["confidence"] / 100
    groups = {labels: group.set_index("replicate") for labels, group in rows.groupby(INTERVAL, sort=False)}
    records = []
    for labels, group in groups.items():
        name, n, *_, target = labels
        truth = float(laws[name].upper_quantile(probability(target, n)))
        if np.isnan(truth):
            continue
        own = _outcomes(group, truth, alpha)
        default, usual = (
            _outcomes(groups.get((name, n, grid, DEFAULT, "threshold", target), group[:0]), truth, alpha)
            for grid in (settings["intervals"]["grid"], DEFAULT_GRID)
        )
        both = own.index.intersection(usual.index)
        gain = 100 * (own["covers"] - default["covers"]).dropna()
        records.append(
            {
                **dict(zip(INTERVAL, labels, strict=True)),
                "replicates": len(group),
                "truth": truth,
                **_percent("coverage_percent", own["covers"]),
                "too_low_percent": 100 * own["too_low"].mean(),
                **_named("coverage_minus_eqd", measures.mean(gain)),
                **_named("median_width", measures.percentile(own["width"], 50)),
                **_named(
                    "width_over_eqd", measures.percentile((own["width"] / default["width"]).dropna(), 50)
                ),
                "failure_percent": 100 * (1 - len(own) / len(group)),
                "failed_resamples": int(group["failed_resamples"].sum()),
                "seconds": group["seconds"].mean(),
                "width_over_default": (own["width"] / usual["width"]).median(),
                "score_over_default": own["score"][both].mean() / np.float64(usual["score"][both].mean()),
            }
        )
    return pd.DataFrame(records) if records else pd.DataFrame(columns=INTERVAL)


def _outcomes(rows: pd.DataFrame, truth: float, alpha: float) -> pd.DataFrame:
    """`score` is Gneiting and Raftery's interval score: the width, plus 2 / alpha times any miss."""
    lower, upper = (rows.loc[rows["status"] == "ok", side] for side in ("lower", "upper"))
    miss = (lower - truth).clip(lower=0) + (truth - upper).clip(lower=0)
    outcomes = {"covers": miss == 0, "too_low": upper < truth, "width": upper - lower}
    return pd.DataFrame(outcomes | {"score": upper - lower + 2 / alpha * miss}, dtype=np.float64)


def _named(name: str, measure: measures.Measure) -> dict[str, float]:
    return {name: measure[0], f"{name}_se": measure[1]}


def _percent(name: str, flags: Any) -> dict[str, float]:
    return _named(name, measures.percent(flags))

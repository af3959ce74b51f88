"""What the methods chose, how often they failed and why, and how their intervals covered."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from tailcut.study import measures
from tailcut.study.beyond.distributions import Distribution
from tailcut.study.beyond.scores import DEFAULT, SCENARIO
from tailcut.study.targets import probability

INTERVAL = [*SCENARIO, "method", "uncertainty", "target"]

_NUMBER = r"-?\d[\d.,e+-]*"


def choice_table(rows: pd.DataFrame, target: str, laws: Mapping[str, Distribution]) -> pd.DataFrame:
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
                **_percent("too_low_percent", answered[target] < truth),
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


def coverage_table(rows: pd.DataFrame, laws: Mapping[str, Distribution], standard_grid: str) -> pd.DataFrame:
    """Coverage and width among the replicates that have an interval, with the share that have none.

    The paired columns compare with Algorithm 2 on EQD on the standard grid.
    """
    groups = {labels: group.set_index("replicate") for labels, group in rows.groupby(INTERVAL, sort=False)}
    records = []
    for labels, group in groups.items():
        name, n, *_, target = labels
        truth = float(laws[name].upper_quantile(probability(target, n)))
        own = _outcomes(group, truth)
        default = _outcomes(
            groups.get((name, n, standard_grid, DEFAULT, "threshold", target), group[:0]), truth
        )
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
            }
        )
    return pd.DataFrame(records)


def _outcomes(rows: pd.DataFrame, truth: float) -> pd.DataFrame:
    lower, upper = (rows.loc[rows["status"] == "ok", side] for side in ("lower", "upper"))
    covers = (lower <= truth) & (truth <= upper)
    return pd.DataFrame(
        {"covers": covers, "too_low": upper < truth, "width": upper - lower}, dtype=np.float64
    )


def _named(name: str, measure: measures.Measure) -> dict[str, float]:
    return {name: measure[0], f"{name}_se": measure[1]}


def _percent(name: str, flags: Any) -> dict[str, float]:
    share, se = measures.proportion(flags)
    return _named(name, (100 * share, 100 * se))

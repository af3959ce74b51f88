"""From the bench's rows to its tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tailcut.study.beyond import scorecard, scores, tallies
from tailcut.study.beyond.records import source_of

TABLES = (
    "ranking",
    "errors",
    "grids",
    "choices",
    "coverage",
    "applications",
    "failures",
    "error_card",
    "interval_card",
)
FILES = [f"results/beyond/{name}.csv" for name in TABLES]

_DIGITS = 5  # far finer than any standard error here
_FIT = ["threshold", "scale", "shape", "n_excesses"]


def make(
    answers: pd.DataFrame, limits: Any, real: Any, settings: Mapping[str, Any]
) -> dict[str, pd.DataFrame]:
    """Every table under its path. `limits` and `real` are empty if the config asks for none."""
    targets, laws = settings["targets"], {name: source_of(law) for name, law in settings["laws"].items()}
    rows = scores.with_estimates(answers.reindex(columns=answers.columns.union(_FIT, sort=False)), targets)
    stages, limits = {"selections": rows}, pd.DataFrame(limits)
    if len(limits):
        first_target = (limits["target"] == targets[0]) & (limits["uncertainty"] != "parameter")
        stages["intervals"] = limits[first_target]
    columns = ["series", "grid", "method", *_FIT, "status", "reason", "n", "return_level"]
    real = pd.DataFrame(real).rename(columns={"series_name": "series"}).reindex(columns=columns)
    stages["applications"] = real.astype({"n_excesses": "Int64"})
    with np.errstate(all="ignore"):  # a wild estimate may overflow, and its error is then infinite
        scored = list(scores.score(rows, targets, laws))
        ran = rows["distribution"].unique()
        if unscored := [name for name in ran if all(one.labels["distribution"] != name for one in scored)]:
            raise ValueError(
                f"the fixed 90% quantile has no answer on any sample of {unscored[0]!r}, so nothing can be "
                f"scored: {rows.loc[rows['distribution'].eq(unscored[0]), 'reason'].iloc[-1]}"
            )
        # Methods are ranked on the laws on which they all ran.
        part = "first" if "first" in settings["parts"].values() else next(iter(settings["parts"].values()))
        names = [name for name in settings["parts"] if settings["parts"][name] == part]
        ranked = [one for one in scored if one.labels["distribution"] in names]
        choices = tallies.choice_table(rows, shown_target(targets), laws)
        coverage = tallies.coverage_table(tallies.all_limits(rows, limits, settings), laws, settings)
        tables = {
            "errors": scores.error_table(scored),
            "ranking": scores.ranking_table(ranked, choices[choices["distribution"].isin(names)]),
            "grids": scores.grid_table(ranked, settings["designs"]),
            "choices": choices,
            "coverage": coverage,
            "applications": stages["applications"],
            "failures": tallies.failure_table(stages),
            "error_card": scorecard.error_card(scored, settings),
            "interval_card": scorecard.interval_card(coverage, settings),
        }
    return {path: _rounded(tables[name]) for name, path in zip(TABLES, FILES, strict=True)}


def shown_target(targets: Sequence[str]) -> str:
    """The one target that is shown where there is room for one: the middle of the list."""
    return targets[len(targets) // 2]


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(**table.select_dtypes("float").map(lambda value: float(f"{value:.{_DIGITS}g}")))

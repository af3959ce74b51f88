"""From the bench's chunks to its tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tailcut.study.beyond import scores, tallies
from tailcut.study.beyond.entries import distribution_of
from tailcut.study.chunks import PathName, read_rows
from tailcut.study.writers import write_csv

_DIGITS = 5  # far finer than any standard error here


def make_tables(
    chunks: Mapping[str, Sequence[PathName]], settings: Mapping[str, Any]
) -> dict[str, pd.DataFrame]:
    """Every table by its name, from the chunks of each stage and `Bench.summary`."""
    methods, targets = settings["methods"], settings["targets"]
    laws = {entry["name"]: distribution_of(entry) for entry in settings["distributions"]}
    by = [*scores.SCENARIO, "method"]
    rows = read_rows(chunks["selections"], replicates=settings["replicates"], by=by, check_place=True)
    rows = scores.with_estimates(rows, targets)
    stages = {"selections": rows}
    with np.errstate(all="ignore"):  # a wild estimate may overflow, and its error is then infinite
        scored = list(scores.score(rows, methods, targets, laws))
        if unscored := [name for name in laws if all(one.labels["distribution"] != name for one in scored)]:
            raise ValueError(
                f"the fixed 90% quantile has no answer on any sample of {unscored[0]!r}, so nothing can be "
                f"scored: {rows.loc[rows['distribution'].eq(unscored[0]), 'reason'].iloc[-1]}"
            )
        choices = tallies.choice_table(rows, shown_target(targets), laws)
        tables = {
            "errors": scores.error_table(scored, methods),
            "ranking": scores.ranking_table(scored, methods, choices),
            "grids": scores.grid_table(scored, methods, settings["designs"]),
            "choices": choices,
            "coverage": pd.DataFrame(columns=tallies.INTERVAL),
            "applications": pd.DataFrame(columns=["series", "grid", "method"]),
        }
    if chunks["intervals"]:
        count = settings["interval_replicates"]
        limits = read_rows(chunks["intervals"], replicates=count, by=tallies.INTERVAL, check_place=True)
        named = [{"name": name} for name in settings["intervals"]["distributions"]]
        laws = {entry["name"]: distribution_of(entry) for entry in named} | laws
        tables["coverage"] = tallies.coverage_table(limits, laws, settings["intervals"]["grid"])
        stages["intervals"] = limits[
            (limits["target"] == targets[0]) & (limits["uncertainty"] != "parameter")
        ]
    if chunks["applications"]:
        tables["applications"] = stages["applications"] = read_rows(chunks["applications"], check_place=True)
    return {**tables, "failures": tallies.failure_table(stages)}


def shown_target(targets: Sequence[str]) -> str:
    """The one target that is shown where there is room for one: the middle of the list."""
    return targets[len(targets) // 2]


def write_tables(tables: Mapping[str, pd.DataFrame], paths: Mapping[str, PathName]) -> None:
    """Write each table as CSV."""
    for name, table in tables.items():
        numbers = table.select_dtypes("float").map(lambda value: float(f"{value:.{_DIGITS}g}"))
        write_csv(table.assign(**numbers), paths[name])

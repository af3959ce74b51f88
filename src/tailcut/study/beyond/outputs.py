"""From the bench's chunks to its tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from tailcut.study.beyond import scores, tallies
from tailcut.study.beyond.entries import Entry, distribution_of, draw
from tailcut.study.chunks import PathName, read_rows
from tailcut.study.writers import write_csv

_DIGITS = 5  # far finer than any standard error here

_CHECKED_VALUES = 100_000
_CHECKED_PROBABILITIES = (0.01, 0.001)
_BY_CHANCE = 1e-6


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


def plugin_failures(failures: pd.DataFrame, plugins: Sequence[str]) -> list[str]:
    """A line for each way in which a plug-in failed."""
    return [
        f"Plug-in {row.method!r} failed in {row.failures:,} of {row.runs:,} {row.stage}, "
        f"like this: {row.example}"
        for row in failures[failures["method"].isin(plugins)].itertuples()
    ]


def plugin_warnings(tables: Mapping[str, pd.DataFrame], settings: Mapping[str, Any]) -> list[str]:
    """All that the author of a plug-in should know before reading its numbers."""
    own = [entry for entry in settings["distributions"] if "file" in entry]
    return [
        *plugin_failures(tables["failures"], settings["plugins"]),
        *_lost_resamples(tables["coverage"], settings),
        *(line for entry in own for line in _disagreement(entry, settings)),
    ]


def _lost_resamples(coverage: pd.DataFrame, settings: Mapping[str, Any]) -> Iterator[str]:
    """A selector can answer on every sample and fail on most resamples, which have ties."""
    first_target = (coverage["uncertainty"] == "threshold") & (coverage["target"] == settings["targets"][0])
    for name, rows in coverage[first_target & coverage["method"].isin(settings["plugins"])].groupby("method"):
        if lost := int(rows["failed_resamples"].sum()):
            intervals = int((rows["replicates"] * (1 - rows["failure_percent"] / 100)).round().sum())
            resamples = intervals * settings["intervals"]["n_resamples"]
            yield (
                f"Plug-in {name!r} failed in {lost:,} of {resamples:,} resamples of Algorithm 2, "
                "so its intervals rest on the others."
            )


def _disagreement(entry: Entry, settings: Mapping[str, Any]) -> Iterator[str]:
    """Whether the samples exceed the true quantiles as often as they should.

    It is no error if they do not: the data may be rounded, contaminated or dependent on purpose.
    """
    law, n = distribution_of(entry), max(design["n"] for design in settings["designs"])
    replicates = range(1, -(-_CHECKED_VALUES // n) + 1)
    x = np.concatenate([draw(law, entry["name"], n, number, settings["seed"])[0] for number in replicates])
    for chance in _CHECKED_PROBABILITIES:
        level = law.upper_quantile(chance)
        above, reaching = np.count_nonzero(x > level), np.count_nonzero(x >= level)
        if min(special.bdtrc(above - 1, x.size, chance), special.bdtr(reaching, x.size, chance)) < _BY_CHANCE:
            yield (
                f"Plug-in {entry['name']!r}: {above:,} of {x.size:,} sampled values exceed "
                f"upper_quantile({chance:g}), where about {chance * x.size:,.0f} should. Unless that is "
                "meant, its errors and coverages are measured from a wrong truth."
            )
            return

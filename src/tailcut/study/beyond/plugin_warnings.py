"""What went wrong with a plug-in in a finished run, in words for its author."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from tailcut.study.beyond.simulate import draw
from tailcut.study.engine.plugins import Entry, law_of

_CHECKED_VALUES = 100_000
_CHECKED_PROBABILITIES = (0.01, 0.001)
_BY_CHANCE = 1e-6


def plugin_failures(failures: pd.DataFrame, plugins: Sequence[str]) -> list[str]:
    """A line for each way in which a plug-in failed."""
    return [
        f"Plug-in {row.method!r} failed in {row.failures:,} of {row.runs:,} {row.stage}, "
        f"like this: {row.example}"
        for row in failures[failures["method"].isin(plugins)].itertuples()
    ]


def plugin_warnings(tables: Mapping[str, pd.DataFrame], settings: Mapping[str, Any]) -> list[str]:
    """All that the author of a plug-in should know before reading its numbers."""
    own = [entry for entry in settings["laws"].values() if "file" in entry]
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
    law, n = law_of(entry), max(design["n"] for design in settings["designs"])
    replicates = range(1, -(-_CHECKED_VALUES // n) + 1)
    x = np.concatenate([draw(entry, n, number, settings["seed"])[0] for number in replicates])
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

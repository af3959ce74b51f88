"""Every table and figure of the study, from its replicates."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from tailcut.plots.style import save_figure
from tailcut.study import measures
from tailcut.study.companions.findings import write_captions, write_findings
from tailcut.study.companions.top_k import figures, findings, simulate
from tailcut.study.seeds import fresh_stream
from tailcut.study.writers import write_csv, write_text
from tailcut.top_k import select_k
from tailcut.top_k.estimators import ESTIMATORS

_NOTES = """\
{runs:,} samples of Exp(1) at each size, and as many independent series of each law for the false alarms; \
{n_permutations:,} permutations a test. The paper shows one sample, so the repeats are ours.

- The moment estimator is undefined at k = 1, so its series starts at 2. Of equally long segments we take \
the earliest.
- Now and then the first segment is the longest, and the moment estimate at k = 2 can be in the thousands. \
So verdicts rest on absolute errors and their medians; the tables give the RMSE too.
- RS/P tests the scale on the residuals of the fitted level, so a false step in the level can make a \
second alarm that Holm's rule does not allow for. Very heavy tails show this.
- Hill's estimator is in the tables for comparison. It needs a positive shape, and is biased upwards here.
"""


def spread_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The distribution of k* and of the estimate, with Monte Carlo standard errors."""
    records = []
    for (n, estimator), runs in rows.groupby(["n", "estimator"]):
        answered = runs.dropna()
        found = {
            (column, f"percentile_{q}"): measures.percentile(answered[column], q)
            for column in ("k", "estimate")
            for q in (5, 25, 50, 75, 95)
        }
        for column in ("estimate", "at_vermaat_k", "at_last_k"):
            found[column, "bias"] = measures.mean(answered[column])
            found[column, "rmse"] = measures.rmse(answered[column])
            found[column, "median_absolute_error"] = measures.percentile(answered[column].abs(), 50)
        found["k", "first_k_share"] = measures.proportion(answered["k"] == ESTIMATORS[estimator].first_k)
        found["change_points", "mean"] = measures.mean(answered["change_points"])
        found["k", "failure_share"] = measures.proportion(runs["k"].isna())
        records += [(n, estimator, *labels, *measure, len(runs)) for labels, measure in found.items()]
    return pd.DataFrame(
        records, columns=["n", "estimator", "target", "measure", "value", "mc_se", "replicates"]
    )


def alarm_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The share of independent series in which RS/P finds a change."""
    records = [
        (*labels, *measures.proportion(runs["alarm"]), len(runs))
        for labels, runs in rows.groupby(["law", "length"])
    ]
    return pd.DataFrame(records, columns=["law", "length", "false_alarms", "mc_se", "replicates"])


def write_outputs(
    choices: pd.DataFrame,
    independent: pd.DataFrame,
    settings: Mapping[str, Any],
    seed: int,
    results: Path,
    pictures: Path,
) -> None:
    """Write the tables and findings to `results`, and the figures to `pictures`."""
    n, options = settings["sizes"][0], {name: settings[name] for name in ("n_permutations", "alpha")}
    examples = [
        select_k(simulate.draw(n, 1, seed), name, **options, rng=fresh_stream(seed, "top_k", name, n, 1))
        for name in ("pickands", "moment")
    ]
    example = pd.concat(
        choice.table.assign(estimator=choice.estimator, chosen=choice.table["k"] == choice.k)
        for choice in examples
    )
    alarms = alarm_table(independent)
    write_csv(example, results / "example.csv")
    write_csv(spread_table(choices), results / "spread.csv")
    write_csv(alarms, results / "false_alarms.csv")
    write_findings(findings.judge(choices, alarms, settings["alpha"]), results / "findings.csv")
    write_text(_NOTES.format(runs=choices["replicate"].max(), **options), results / "notes.md")

    drawn = [draw(choice) for choice in examples for draw in (figures.segmentation, figures.stable_point)]
    for stem, figure in zip(figures.CAPTIONS, [*drawn, figures.spread(choices)], strict=True):
        save_figure(figure, pictures / f"{stem}.png", pictures / f"{stem}.pdf")
    write_captions(figures.CAPTIONS, results / "figures.csv")

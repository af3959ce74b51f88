"""The top-k rule's example, the spread of its choice, and the false alarms of RS/P, declared."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from tailcut.study.engine import measures
from tailcut.study.engine.config import without_chunk_sizes
from tailcut.study.engine.declaration import Cells, Context, Output, Study
from tailcut.study.engine.seeds import fresh_stream
from tailcut.study.top_k import figures, simulate
from tailcut.study.words import Part
from tailcut.top_k import select_k
from tailcut.top_k.estimators import ESTIMATORS

PART = Part("top_k")


def declare(context: Context) -> Iterator[Study]:
    """The independent series are as long as the first size's series of estimates."""
    own = context.config["top_k"]
    config = without_chunk_sizes(own) | {"runs": context.runs(own["runs"]), "seed": context.config["seed"]}
    shared = (
        {key: config[key] for key in ("seed", "n_permutations", "alpha")},
        config["runs"],
        own["chunk_size"],
    )
    series = [
        {"law": law, "length": (own["sizes"][0] + 1) // 4} for law in ("normal", "exponential", "cauchy")
    ]
    needs = {
        "choices": [Cells("top_k_choices", simulate.choices, [{"n": n} for n in own["sizes"]], *shared)],
        "alarms": [Cells("top_k_alarms", simulate.alarm, series, *shared)],
    }
    output = Output("top_k_outputs", outputs, PART.files(), needs, {"config": config})
    yield Study("top_k", config, [output], {"top_k": [output]})


def outputs(choices: pd.DataFrame, alarms: pd.DataFrame, config: dict[str, Any]) -> dict[str, Any]:
    """Every table and figure. The example is the first replicate of the first size."""
    n, seed = config["sizes"][0], config["seed"]
    x, options = simulate.draw(n, 1, seed), {name: config[name] for name in ("n_permutations", "alpha")}
    examples, drawn = [], []
    for name in ("pickands", "moment"):
        choice = select_k(x, name, **options, rng=fresh_stream(seed, "top_k", name, n, 1))
        examples.append(choice.table.assign(estimator=name, chosen=choice.table["k"] == choice.k))
        drawn += [figures.segmentation(choice), figures.stable_point(choice)]
    tables = pd.concat(examples), spread_table(choices), alarm_table(alarms)
    return PART.contents(tables, [*drawn, figures.spread(choices)], choices, config)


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

"""From rows of replicates to the long table of performance measures."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tailcut._types import FloatArray
from tailcut.study.engine import hashing, measures, provenance
from tailcut.study.engine.declaration import Files
from tailcut.study.engine.fits import probability, quantile_estimates
from tailcut.study.engine.grids import parse_grid
from tailcut.study.engine.measures import Measure
from tailcut.study.engine.writers import format_number, paragraphs, to_markdown
from tailcut.study.paper.scenarios import Laws, scenario_of

FILES = ["results/summary.csv", "results/manifest.json"]
CELL = ["scenario", "grid", "method"]
COLUMNS = [*CELL, "target", "measure", "value", "mc_se", "replicates"]

_LEVEL_PERCENTILES = {"median": 50, "lower_2.5": 2.5, "upper_97.5": 97.5}

Entry = tuple[str, str, Measure]


def errors(rows: pd.DataFrame, scenario: Any, target: str) -> FloatArray:
    """Estimate minus truth for "threshold" or a quantile. NaN where the method failed."""
    if target == "threshold":
        return rows["threshold"].to_numpy(dtype=np.float64) - scenario.true_threshold
    return quantile_estimates(rows, target) - scenario.true_quantile(probability(target, scenario.n))


def summarise_selections(rows: pd.DataFrame, targets: Sequence[str], laws: Laws) -> pd.DataFrame:
    """The measures of each scenario, grid and method, over the replicates in which the method answered."""
    return _table(
        (cell, len(group), _selection_entries(group, scenario_of(cell[0], laws), cell[1], targets))
        for cell, group in rows.groupby(CELL, sort=False)
    )


def summarise_intervals(rows: pd.DataFrame, laws: Laws, reference: str = "alg1") -> pd.DataFrame:
    """Coverage and width, and the mean ratio of the width to that of the algorithm `reference`."""
    same = ["scenario", "grid", "selector", "replicate", "target", "confidence"]
    rows = rows.assign(width=rows["upper"] - rows["lower"])
    widths = rows.loc[rows["algorithm"] == reference, [*same, "width"]]
    rows = rows.merge(widths, on=same, how="left", suffixes=("", "_of_reference"))
    return _table(
        (cell, group["replicate"].nunique(), _interval_entries(group, scenario_of(cell[0], laws), reference))
        for cell, group in rows.groupby(CELL, sort=False)
    )


def make(
    rows: pd.DataFrame, files: Sequence[str], runs: Sequence[Any], targets: Sequence[str], laws: Laws
) -> dict[str, Any]:
    """A batch's rows, measures and page. A method that ran only to move a stream on is left out."""
    order = {tuple(run): position for position, run in enumerate(runs)}
    rows = rows.assign(position=[order.get(run) for run in zip(*(rows[name] for name in CELL), strict=True)])
    rows = rows.dropna(subset="position").sort_values(["position", "replicate"], kind="stable")
    labels = [name for name in (*CELL, "selector", "algorithm", "replicate") if name in rows]
    rows = rows[[*labels, *rows.columns.drop([*labels, "position", "timed"], errors="ignore")]]
    table = (
        summarise_intervals(rows, laws) if "algorithm" in rows else summarise_selections(rows, targets, laws)
    )
    return dict(zip(files, (rows, table, _page(table, laws)), strict=True))


def join(files: Files, config: Mapping[str, Any]) -> dict[str, Any]:
    """Every batch's measures in one table, and the record of what made it."""
    manifest = provenance.manifest(config, hashing.package_digest())
    return dict(zip(FILES, (summary_in(files), manifest), strict=True))


def read_summary(*paths: Path) -> pd.DataFrame:
    """The rows of these summary files."""
    types = {**dict.fromkeys(COLUMNS[:5], str), "value": float, "mc_se": float, "replicates": int}
    frames = []
    for path in paths:
        try:
            frames.append(pd.read_csv(path, usecols=COLUMNS, dtype=types)[COLUMNS])
        except ValueError as error:
            raise ValueError(f"cannot read {path} as a summary: {error}") from None
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=COLUMNS)


def summary_in(files: Files) -> pd.DataFrame:
    """The measures of the batches among these files."""
    return read_summary(*(files[name] for name in files if Path(name).match("summaries/*.csv")))


def rows_in(files: Files, kind: str) -> pd.DataFrame:
    """The replicates of the batches of selections, or of intervals, among these files."""
    frames = [pd.read_parquet(files[name]) for name in files if Path(name).match(f"{kind}/*.parquet")]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=[*CELL, "seconds"])


def _page(table: pd.DataFrame, laws: Laws) -> str:
    blocks = ["A cell has the measure, and its Monte Carlo standard error in brackets."]
    errors = table["mc_se"].map(lambda se: "" if math.isnan(se) else f" ({format_number(se)})")
    table = table.assign(text=table["value"].map(format_number) + errors).query("measure != 'variance_n'")
    for (name, grid), rows in table.groupby(["scenario", "grid"], sort=False):
        scenario = scenario_of(name, laws)
        law = f"{scenario.law.description}. " if name in laws else ""
        blocks += [
            f"## {name}, grid {grid}",
            f"{law}{rows['replicates'].max()} samples of {scenario.n} values.",
        ]
        wide = rows.pivot(index=["target", "measure"], columns="method", values="text").fillna("")
        order = rows[["target", "measure"]].drop_duplicates().itertuples(index=False, name=None)
        blocks.append(to_markdown(wide.loc[list(order), rows["method"].unique()].reset_index()))
    return paragraphs(*blocks)


def _table(cells: Iterable[tuple[Any, int, Iterable[Entry]]]) -> pd.DataFrame:
    rows = [
        (*cell, target, name, *measure, replicates)
        for cell, replicates, entries in cells
        for target, name, measure in entries
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def _selection_entries(
    rows: pd.DataFrame, scenario: Any, grid: str, targets: Sequence[str]
) -> Iterator[Entry]:
    yield "threshold", "failure_percent", measures.percent(rows["status"] != "ok")
    if not scenario.simulated:
        yield "threshold", "estimate", (rows["threshold"].iloc[0], math.nan)
        yield "level_percent", "median", (100 * rows["level"].iloc[0], math.nan)
        return
    rows = rows[rows["status"] == "ok"]
    for target in targets if scenario.true_threshold is None else ["threshold", *targets]:
        error = errors(rows, scenario, target)
        yield target, "rmse", measures.rmse(error)
        yield target, "bias", measures.mean(error)
        yield target, "variance", measures.variance(error)
        yield target, "variance_n", measures.variance(error, ddof=0)
    # A percentile of levels on a grid moves in whole steps, which a bootstrap can miss altogether.
    half_step = 50 * parse_grid(grid).step
    for name, q in _LEVEL_PERCENTILES.items():
        value, se = measures.percentile(100 * rows["level"], q)
        yield "level_percent", name, (value, float(np.maximum(se, half_step)))


def _interval_entries(rows: pd.DataFrame, scenario: Any, reference: str) -> Iterator[Entry]:
    each = rows.drop_duplicates("replicate")
    yield "threshold", "failure_percent", measures.percent(each["status"] != "ok")
    yield "threshold", "failed_resamples", measures.mean(each.loc[each["status"] == "ok", "failed_resamples"])
    compared = rows["algorithm"].iloc[0] != reference and rows["width_of_reference"].notna().any()
    for (target, confidence), group in rows.groupby(["target", "confidence"], sort=False):
        group = group[group["status"] == "ok"]
        if scenario.simulated:
            truth = scenario.true_quantile(probability(target, scenario.n))
            covers = (group["lower"] <= truth) & (truth <= group["upper"])
            yield target, f"coverage_{confidence:g}", measures.proportion(covers)
        yield target, f"width_{confidence:g}", measures.mean(group["width"])
        if compared:
            ratios = (group["width"] / group["width_of_reference"]).dropna()
            yield target, f"width_ratio_{confidence:g}", measures.mean(ratios)

"""From rows of replicates to the long table of performance measures."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tailcut._files import atomic_path
from tailcut.study import measures
from tailcut.study.chunks import PathName, read_rows, write_rows
from tailcut.study.estimates import errors
from tailcut.study.grids import parse_grid
from tailcut.study.measures import Measure
from tailcut.study.scenarios import SCENARIOS
from tailcut.study.targets import probability

CELL = ["scenario", "grid", "method"]
COLUMNS = [*CELL, "target", "measure", "value", "mc_se", "replicates"]

_LEVEL_PERCENTILES = {"median": 50, "lower_2.5": 2.5, "upper_97.5": 97.5}

Entry = tuple[str, str, Measure]


def summarise_selections(rows: pd.DataFrame, targets: Sequence[str]) -> pd.DataFrame:
    """The measures of each scenario, grid and method, over the replicates in which the method answered."""
    return _table(
        (cell, len(group), _selection_entries(group, SCENARIOS[cell[0]], cell[1], targets))
        for cell, group in rows.groupby(CELL, sort=False)
    )


def summarise_intervals(rows: pd.DataFrame, reference: str = "alg1") -> pd.DataFrame:
    """Coverage and width, and the mean ratio of the width to that of the algorithm `reference`."""
    same = ["scenario", "grid", "selector", "replicate", "target", "confidence"]
    rows = rows.assign(width=rows["upper"] - rows["lower"])
    widths = rows.loc[rows["algorithm"] == reference, [*same, "width"]]
    rows = rows.merge(widths, on=same, how="left", suffixes=("", "_of_reference"))
    return _table(
        (cell, group["replicate"].nunique(), _interval_entries(group, SCENARIOS[cell[0]], reference))
        for cell, group in rows.groupby(CELL, sort=False)
    )


def summarise(task: Mapping[str, Any], rows_path: PathName, path: PathName) -> None:
    """Join a batch's chunks, each replicate exactly once, and write its rows and its measures."""
    intervals = task["kind"] == "intervals"
    keys = [*CELL, "target", "confidence"] if intervals else CELL
    parts = [
        read_rows(part["chunks"], replicates=part["replicates"], by=keys, check_place=True)
        for part in task["parts"]
    ]
    rows = pd.concat(parts, ignore_index=True)
    order = {tuple(cell): position for position, cell in enumerate(task["cells"])}
    positions = [order[cell] for cell in zip(*(rows[name] for name in CELL), strict=True)]
    rows = rows.iloc[np.lexsort((rows["replicate"], positions))]
    rows = rows.drop(columns="stream", errors="ignore")
    write_rows(rows, rows_path)
    write_summary(
        summarise_intervals(rows) if intervals else summarise_selections(rows, task["targets"]), path
    )


def read_summary(*paths: PathName) -> pd.DataFrame:
    """The rows of these summary files."""
    types = {**dict.fromkeys(COLUMNS[:5], str), "value": float, "mc_se": float, "replicates": int}
    return pd.concat([pd.read_csv(path, dtype=types) for path in paths], ignore_index=True)


def write_summary(summary: pd.DataFrame, path: PathName) -> None:
    """Write eight digits: more than any table prints, and too few to show how a CPU rounds."""
    with atomic_path(path) as partial:
        summary[COLUMNS].to_csv(partial, index=False, float_format="%.8g", lineterminator="\n")


def _table(cells: Iterable[tuple[Any, int, Iterable[Entry]]]) -> pd.DataFrame:
    rows = [
        (*cell, target, name, *measure, replicates)
        for cell, replicates, entries in cells
        for target, name, measure in entries
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def _failure_percent(rows: pd.DataFrame) -> Measure:
    share, se = measures.proportion(rows["status"] != "ok")
    return 100 * share, 100 * se


def _selection_entries(
    rows: pd.DataFrame, scenario: Any, grid: str, targets: Sequence[str]
) -> Iterator[Entry]:
    yield "threshold", "failure_percent", _failure_percent(rows)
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
    yield "threshold", "failure_percent", _failure_percent(each)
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
